"""Tiles as things to be made: with shaped sides and gaps, counted as parts, and laid out on sheets."""
