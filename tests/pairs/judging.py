"""Whether a file is right, by what other programs find in it and by what the command said of it."""

import csv
import json
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import ezdxf
import lib3mf
import numpy as np
import pymupdf
import pytest
import shapely
import trimesh
from klayout import db
from PIL import Image

from rhomblang.formats.table import FORMATS

# The layers of a layout that are neither a tile nor a piece of one.
NOT_PIECES = {"copies", "cell", "tray", "walls", "supertiles", "arcs", "arrows", "truchet", "straps", "motif"}
NOT_PIECES |= {"labels", "lines", "negative", "minus", "dots", "bars"}


class Sheet(NamedTuple):
    """What an SVG or a DXF holds, in millimetres. `paths` has the points of each path, by its layer."""

    size: tuple[float, float]
    paths: dict[str, list[np.ndarray]]
    texts: list[str]


def read_svg(path):
    root = ElementTree.parse(path).getroot()
    paths = {}
    for group in root.findall("{*}g"):
        rings = [ring for element in group.findall(".//{*}path") for ring in element.get("d").split("M")[1:]]
        points = [np.array(re.findall(r"([-\d.e]+),([-\d.e]+)", ring), float) for ring in rings]
        paths.setdefault(group.get("class"), []).extend(points)
    size = tuple(float(root.get(side).removesuffix("mm")) for side in ("width", "height"))
    return Sheet(size, paths, [text.text for text in root.findall(".//{*}text")])


def read_dxf(path):
    document = ezdxf.readfile(path)
    paths = {}
    for line in document.modelspace().query("LWPOLYLINE"):
        paths.setdefault(line.dxf.layer.removesuffix("-mirrored"), []).append(np.array(line.get_points("xy")))
    texts = [text.dxf.text for text in document.modelspace().query("TEXT")]
    return Sheet(document.header["$EXTMAX"][:2], paths, texts)


def numbers(pattern, text):
    return [int(number.replace(",", "")) for number in re.findall(pattern.replace("N", r"([\d,]*\d)"), text)]


class Judge:
    """`given` has the value of each input by its name, and `said` is all that the command printed."""

    def __init__(self, request, said):
        self.view = request.view
        self.given = {own.name: own.value for own in request.inputs}
        self.said = said
        self.tiles = numbers("N tiles?", said)[0]
        self.is_raw = request.view == "signed" and request.sort == "signed"
        self.is_clipped = self.given.get("border", "= clip" if "--crop-to" in self.given else "") == "= clip"
        self.is_whole = request.sort != "signed"
        # Copies of a cell are meant to run off the page, and whole tiles on a filled one may if that is said.
        self.may_bleed = "off the page" in said

    def __call__(self, path):
        getattr(self, FORMATS[path.suffix[1:]].file or path.suffix[1:])(path)

    def pdf(self, path):
        for page in pymupdf.open(path):
            image = page.get_pixmap(dpi=72)
            self._image(np.frombuffer(image.samples, np.uint8).reshape(image.height, image.width, 3)[:-1, :-1])

    def png(self, path):
        with Image.open(path) as image:
            self._image(np.asarray(image.convert("RGB")))
        sides = list(map(int, re.findall(r"\d+", self.given.get("--size", ""))))
        if len(sides) == 1:
            assert max(image.size) == sides[0]
        elif sides:
            assert list(image.size) == sides or (self.view == "parts" and np.less_equal(image.size, sides).all())

    def _image(self, pixels):
        assert (pixels != pixels[0, 0]).any(axis=2).mean() > 0.001, "the page is blank"
        rim = np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]]).astype(int)
        assert np.ptp(rim, axis=0).max() < 3 or self.may_bleed or "wrap" in self.given, "it runs off the page"

    def svg(self, path):
        self._sheet(read_svg(path))

    def dxf(self, path):
        self._sheet(read_dxf(path))

    def _sheet(self, sheet):
        points = np.concatenate([ring for name, rings in sheet.paths.items() for ring in rings if name != "copies"])
        assert np.isfinite(points).all()
        assert self.may_bleed or (points.min() >= 0 and (points.max(axis=0) <= sheet.size).all()), (
            "it runs off the page"
        )
        if "--page" in self.given and self.view != "parts":
            assert sheet.size == pytest.approx((148, 210))
        {"lines": self._lines, "parts": self._parts}.get(self.view, self._layout)(sheet)

    def _layout(self, sheet):
        pieces = [ring for name, rings in sheet.paths.items() for ring in rings if name not in NOT_PIECES]
        if "--wall" in self.given and not self.is_raw:
            assert sheet.paths["walls"] and not pieces
        elif " whole and " in self.said and not self.is_raw:
            whole, cut = (sum(numbers(f"N {word}", self.said)) for word in ("whole and", "cut"))
            # A concave room, or a negative tile, may cut one tile into several pieces.
            assert len(pieces) >= whole + cut and (cut or not self.is_whole or len(pieces) == whole)
        elif self.is_whole and "merge" not in self.given and not self.is_clipped:
            assert len(pieces) == self.tiles

    def _lines(self, sheet):
        cuts = sheet.paths["cut"]
        length = sum(shapely.LineString(stroke).length for stroke in cuts)
        assert numbers(r"cut length \S+ mm in N stroke", self.said) == [len(cuts)]
        assert float(re.search(r"cut length (\S+)", self.said)[1].replace(",", "")) == pytest.approx(length, rel=0.01)
        if holes := numbers("walls round N hole", self.said):
            faces = shapely.polygonize(shapely.get_parts(shapely.union_all(list(map(shapely.LineString, cuts)))))
            assert holes[0] == max(len(face.interiors) for face in faces.geoms) or not self.is_whole

    def _parts(self, sheet):
        captions = [found for text in sheet.texts if (found := re.fullmatch(r"\d+: ([\d,]+) × (.*)", text))]
        report = re.search("parts, with .*", self.said)[0]
        whole = [f"{count} × {name}" for count, name in (found.groups() for found in captions) if "cut " not in name]
        cut = [int(found[1]) for found in captions if "cut " in found[2]]
        assert Counter(re.findall(r"[\d,]+ × [^;]*", report)) == Counter(whole)
        assert numbers("N cut piece", report) + numbers("of N shape", report) == ([sum(cut), len(cut)] if cut else [])
        assert len(sheet.paths["cut"]) >= len(captions) > 0
        if self.is_whole and not cut and "merge" not in self.given:
            assert sum(numbers("N ×", report)) == self.tiles

    def gds(self, path):
        layout = db.Layout()
        layout.read(str(path))
        numbers_said = numbers("N for ", re.search("layers of the mask.*", self.said)[0])
        assert sorted({layer.layer for layer in layout.layer_infos()}) == numbers_said
        box = layout.top_cell().dbbox()
        assert box.area() > 0 and (self.may_bleed or "wrap" in self.given or min(box.left, box.bottom) >= 0)

    def stl(self, path):
        self._solids(trimesh.load(path))

    def threemf(self, path):
        model = lib3mf.get_wrapper().CreateModel()
        model.QueryReader("3mf").ReadFromFile(str(path))
        meshes = model.GetMeshObjects()
        assert meshes.MoveNext()
        mesh = meshes.GetCurrentMeshObject()
        vertices = [list(vertex.Coordinates) for vertex in mesh.GetVertices()]
        self._solids(trimesh.Trimesh(vertices, [list(own.Indices) for own in mesh.GetTriangleIndices()], process=False))

    def glb(self, path):
        mesh = trimesh.load(path, process=False).to_mesh()
        self._solids(trimesh.Trimesh(mesh.vertices[:, [0, 2, 1]] * [1000, -1000, 1000], mesh.faces, process=False))

    def _solids(self, mesh):
        assert mesh.is_watertight and mesh.is_winding_consistent and mesh.volume > 0
        thickness = 5 if "--thickness" in self.given else 3
        has_art = (
            "motif" in self.given or "--motif" in self.given or self.given.get("decorate") in ("= truchet", "= straps")
        )
        heights = {thickness + 1.2} if "--frame" in self.given else {thickness, thickness + 0.6 * has_art}
        top = round(mesh.bounds[1, 2], 4)
        if said := re.search(r"solids from \S+ to (\S+) mm", self.said):
            assert thickness <= top <= float(said[1]) + 1.2
        else:
            assert top > thickness if "under the roof" in self.said else top in heights
        assert mesh.bounds[0, 2] == 0
        if "--page" in self.given and "--frame" not in self.given and self.view != "parts" and not self.may_bleed:
            assert mesh.bounds.min() >= 0 and (mesh.bounds[1, :2] <= (148, 210)).all()

    def json(self, path):
        assert len(json.loads(path.read_text())["tiles"]) == self.tiles

    def npz(self, path):
        assert len(np.load(path)["tiles"]) == self.tiles

    def geojson(self, path):
        polygons = shapely.get_parts(shapely.from_geojson(path.read_text()))
        assert len(polygons) == self.tiles or ("--resolve" in self.given and len(polygons))

    def csv(self, path):
        rows = list(csv.DictReader(path.read_text().splitlines()))
        assert len(rows) == self.tiles if "--table" in self.given else {"x", "y"} < rows[0].keys()

    def xyz(self, path):
        count, _, *atoms = Path(path).read_text().splitlines()
        assert int(count) == len(atoms) > 0

    def obj(self, path):
        assert len(re.findall("^f ", path.read_text(), re.MULTILINE)) == self.tiles
