"""Crops that have a size and a place, and the tiles that they keep."""
