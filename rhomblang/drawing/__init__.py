"""Tiles to a picture, as data: views, colours, decorations, pages and sheets."""
