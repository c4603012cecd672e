"""The formats, by their extensions."""

CAIRO_FORMATS = ("pdf", "png")
PICTURE_FORMATS = (*CAIRO_FORMATS, "svg", "dxf")
# Those that show tiles as they are to be made.
MADE_FORMATS = (*PICTURE_FORMATS, "stl")
FORMATS = (*MADE_FORMATS, "json", "npz", "csv", "xyz", "geojson", "obj")
