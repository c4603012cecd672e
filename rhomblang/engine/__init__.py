"""Substitution to tiles: planning, descent, repeats and the lattice."""
