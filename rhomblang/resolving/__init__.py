"""Signed tiles to pieces: what is left when negative tiles have cut the positive ones."""
