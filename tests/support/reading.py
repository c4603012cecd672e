"""Our files, as other programs read them."""

import ezdxf
import numpy as np
import shapely


def dxf_polygons(path, layer=None):
    lines = ezdxf.readfile(path).modelspace().query("LWPOLYLINE")
    closed = [line for line in lines if line.closed and layer in (None, line.dxf.layer)]
    return np.array([shapely.Polygon(line.get_points("xy")) for line in closed])


def dxf_texts(path):
    texts = ezdxf.readfile(path).modelspace().query("TEXT")
    return [(text.dxf.text, shapely.Point(text.dxf.align_point.vec2)) for text in texts]


def dxf_lines(path, layer):
    lines = ezdxf.readfile(path).modelspace().query(f"LWPOLYLINE[layer=='{layer}']")
    return np.array([shapely.LineString(line.get_points("xy")) for line in lines])
