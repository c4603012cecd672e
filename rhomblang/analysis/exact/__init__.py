"""A rule as tiles up to translation, with exact offsets: what the atlas and `classify` prove things on."""
