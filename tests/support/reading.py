"""Our files, as other programs read them."""

import ezdxf
import lib3mf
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


def read_3mf(path):
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert reader.GetWarningCount() == 0 and model.GetUnit() == lib3mf.ModelUnit.MilliMeter
    meshes = model.GetMeshObjects()
    assert meshes.Count() == model.GetBuildItems().Count() == 1 and meshes.MoveNext()
    mesh = meshes.GetCurrentMeshObject()
    assert mesh.IsManifoldAndOriented()
    return model, mesh


def volumes_by_color(path):
    model, mesh = read_3mf(path)
    vertices = np.array([list(vertex.Coordinates) for vertex in mesh.GetVertices()])
    triangles = np.array([list(triangle.Indices) for triangle in mesh.GetTriangleIndices()])
    volumes = {}
    for paint, volume in zip(mesh.GetAllTriangleProperties(), np.linalg.det(vertices[triangles]) / 6, strict=True):
        color = model.GetBaseMaterialGroupByID(paint.ResourceID).GetDisplayColor(paint.PropertyIDs[0])
        name = "#" + bytes([color.Red, color.Green, color.Blue]).hex()
        volumes[name] = volumes.get(name, 0) + volume
    return volumes
