"""Syntax tree to Rule: validation, the grid, and the searches for children."""
