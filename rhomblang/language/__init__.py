"""Text to syntax tree, and rules back to text."""
