"""Substitution to tiles: planning, descent, blocks and the lattice."""
