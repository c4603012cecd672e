"""Reading an SVG as other programs draw it, into flat paths with plain paint."""
