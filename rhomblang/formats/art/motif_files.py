"""A rule's side of the round trip through a drawing program: its template, and the blocks that a drawing comes to."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import attrs

from rhomblang.compiler.program import Program
from rhomblang.drawing.fitting import page_of
from rhomblang.drawing.page import Layout
from rhomblang.drawing.picture import Paths
from rhomblang.drawing.views import Scene
from rhomblang.engine.tiles.placements import prototiles_by_type
from rhomblang.errors import RhombError, Source
from rhomblang.formats.art.inputs import motif_files_of
from rhomblang.formats.art.motif_template import template_of
from rhomblang.formats.atomic import blamed_on, format_of, replacing
from rhomblang.language.printer import motif_text
from rhomblang.model.motifs import Motif
from rhomblang.model.numbers.columns import Array
from rhomblang.model.settings import Crop, Settings
from rhomblang.option_names import option_name
from rhomblang.resolving.net import Net
from rhomblang.tilers.tiler import tiler_of


def prototiles_in(program: Program) -> dict[str, Array]:
    """Return the types that the rule's start grows into."""
    return prototiles_by_type(tiler_of(program.rule).shapes(program.settings.start))


def _shaped_outlines(program: Program) -> dict[str, Paths]:
    own = program.settings
    if not own.style.shaped:
        return {}
    style = attrs.evolve(own.style, gap=None, merge=None)
    patch = tiler_of(program.rule).grow(Settings(own.name, own.start, crop=Crop(), style=style, places=own.places))[0]
    shapes = patch.shapes
    outlines = Scene(Net(patch), page_of(patch, Layout())).workpieces.outlines
    firsts = {shapes.label(kind): kind for kind in reversed(shapes.sides) if not shapes.mirrored[kind]}
    rings = {name: Paths.of_polygons(outlines.shaped[[kind]]) for name, kind in firsts.items()}
    return {name: ring._replace(points=ring.points / shapes.halves_turn) for name, ring in rings.items()}


def save_template(program: Program, paths: Sequence[Path]) -> None:
    for path in paths:
        format_of(path, ("svg",))
    data = template_of(program.settings.name, prototiles_in(program), _shaped_outlines(program))
    with replacing(paths) as streams:
        for path, stream in zip(paths, streams, strict=True):
            with blamed_on(path):
                stream.write(data)


def motif_blocks(motifs: Sequence[Motif]) -> Source:
    """Print motifs as overrides, which take the place of a file's own motifs for those types."""
    if any(motif.bitmap for motif in motifs):
        hint = f"a rule holds only paths, so keep the bitmap beside it, and name it with {option_name('motif')}"
        raise RhombError("a bitmap cannot be written into a rule", hint)
    return Source(option_name("motif").strip("`"), "\n".join(map(motif_text, motifs)), role="option")


def blocks_from(given: object, program: Program) -> Source:
    """Return the blocks for whatever the option `motif` takes."""
    from rhomblang.formats.art.motif_reader import read_motifs

    return motif_blocks(read_motifs(motif_files_of(given), prototiles_in(program)))
