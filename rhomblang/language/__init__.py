"""Text to a syntax tree, and the parts of a rule back to text."""
