"""The extension for Inkscape, "Fill with tiling". Its own two files only call this installation."""
