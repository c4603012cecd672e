"""Tilings of the whole plane, of which every window is a part."""
