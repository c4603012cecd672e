"""Shuffling a patch of rhombs by flips, each of which turns over three rhombs that fill a hexagon."""
