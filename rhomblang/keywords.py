"""The keywords that the library takes, typed so that an editor can offer them and a type checker can catch a slip.

Each is a key of the language or an option of `rhomblang run`, and a test holds them to the tables of those. Any value
may also be text in the language.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, SupportsFloat, SupportsIndex, TypeAlias, TypedDict

Count: TypeAlias = SupportsIndex | str
Number: TypeAlias = SupportsFloat | str
Answer: TypeAlias = bool | str
# Text, or its parts in a sequence, such as `("rect", 20, 10)`, a point, or a list of points.
Parts: TypeAlias = str | Iterable[Any]
FilePath: TypeAlias = str | os.PathLike[str]
# One file, several, or one for each of some types.
MotifFiles: TypeAlias = FilePath | Sequence[FilePath] | Mapping[str, FilePath]
PageSize: TypeAlias = str | tuple[Number, Number]


class RuleKeys(TypedDict, total=False):
    """The keys that the tiling itself depends on. A dictionary gives one statement for each name."""

    n: Count
    edge: Parts | Mapping[str, Parts]
    variant: Parts
    subset: str
    dissection: str
    corners: str
    tile: Mapping[str, str]
    choice: Mapping[str, Count]
    mirrors: Answer
    let: Mapping[str, Number]
    inflation: Number | Parts
    finish: str | Mapping[str, str] | None
    multigrid: Number | Parts
    periods: Parts
    approximant: Count


class PictureKeys(TypedDict, total=False):
    """The keys that change only how the tiles look."""

    palette: Parts
    color: Mapping[str, str | None]
    colour: Mapping[str, str | None]
    color_by: Parts
    colour_by: Parts
    stroke: Number | Parts | None
    background: str | None
    decorate: Parts | None
    outlines: Count
    sides: str | None
    side: Parts | Mapping[str, Parts]
    gap: Number | None
    merge: Count | Parts | None
    flip: Answer
    height_by: str | None


# A method that has an argument of its own for a key cannot take that key again, so the others come in several groups.
class _CommonKeys(PictureKeys, total=False):
    name: str
    centre: Parts
    border: str
    rotate: Number
    wrap: Answer
    vertices: str
    shuffle: Count | None
    random: Count


class _PlaceKeys(RuleKeys, total=False):
    start: Count | Parts
    crop: Number | Parts | None
    center: Parts


class _Generations(TypedDict, total=False):
    generations: Count | None


class _Seed(TypedDict, total=False):
    seed: Count | None


class Keys(_CommonKeys, _PlaceKeys, _Generations, _Seed):
    """Every key that a keyword can give."""


class GrowKeys(_CommonKeys, _PlaceKeys, _Seed):
    """The keys of `Rule.grow`."""


class CheckKeys(_CommonKeys, _PlaceKeys, _Generations):
    """The keys of `Rule.check`."""


class WindowKeys(_CommonKeys, _Generations, _Seed):
    """The keys of `Plane.window`."""


class SaveKeywords(PictureKeys, total=False):
    """The options of `rhomblang run`, and the picture's keys. A length that is a bare number is in millimetres."""

    size: Count | tuple[Count, Count] | None
    dpi: float | None
    page: PageSize | None
    margin: Number | None
    edge_length: Number | None
    view: str
    allowance: Number | None
    motif: MotifFiles | None
    image: FilePath | None
    wall: Number | None
    frame: Number | None
    thickness: Number | None
    rise: Number | None
    resolve: bool
    table: str
    colors: Iterable[Any] | None
