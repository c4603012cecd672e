"""A picture or a patch to bytes and back: one file for each format, and atomic writing."""
