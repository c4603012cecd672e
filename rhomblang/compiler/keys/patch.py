"""The keys that say which patch to make, and what to call it."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from rhomblang.compiler.keys.key import Fields, Reading
from rhomblang.compiler.keys.lengths import in_one_unit, read_polygon
from rhomblang.compiler.values import Mistakes, choice, misuse, whole_number
from rhomblang.errors import Diagnostic, RuleError, Span, printable, suggestion
from rhomblang.language.printer import bracketed, number_text, points_text, quoted
from rhomblang.language.syntax import Number, Statement, Text, Value, Values, Word
from rhomblang.model.chance import MAX_RANDOM
from rhomblang.model.lengths import lengths_of
from rhomblang.model.numbers.tolerances import FINE_TIE_PLACES
from rhomblang.model.rules.prototiles import Prototile, in_subset
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import MAX_GENERATIONS, MAX_SWEEPS, SMALLEST_CROP, Crop, Settings, Start

_SIZE_COUNTS = {"none": (0,), "disc": (0, 1), "square": (0, 1), "rect": (2,)}
CROPS = (*_SIZE_COUNTS, "polygon")
STARTS = ("tile", "star", "plane")


def read_name(statement: Statement) -> str:
    match statement.values:
        case [Text(text) | Word(text)]:
            return printable(text)
    text = " ".join(statement.value_span.text[:200].split())
    raise RuleError("a name must be one string in quotes", f"write name = {quoted(text)}", statement.value_span)


def read_generations(statement: Statement) -> int | None:
    match statement.values:
        case [Word() as word] if word.folded == "auto":
            return None
    return whole_number(statement, 0, MAX_GENERATIONS)


def default_start(rule: Substitution, span: Span | None) -> Start:
    """Return the largest tile as a start, or the first among equals."""
    if (kind := rule.largest_kind) is None:
        raise RuleError("no tile of this rule has any area", "use `subset = all`, or a larger n", span)
    return Start(kind)


def _plane_number(statement: Statement) -> int | None:
    """Read the number of the plane, or None if the start is no plane."""
    match statement.values:
        case [Word() as word] if word.folded == "plane":
            return 0
        case [Word() as word, Number(value)] if word.folded == "plane" and value.denominator == 1 and value >= 0:
            return int(value)
        case [Word() as word, *_] if word.folded == "plane":
            raise misuse(statement, "`plane`, or `plane K` for a whole number K from 0 up")
    return None


def read_start(statement: Statement, reading: Reading) -> Fields:
    """Read `start`. Without a rule, only its form can be checked."""
    if isinstance(reading.rule, Substitution):
        return {"start": _substitution_start(statement, reading.rule)}
    if reading.rule is not None:
        return {"start": _grid_start(statement)}
    if _plane_number(statement) is None:
        _split_start(statement)
    return {}


def _grid_start(statement: Statement) -> Start:
    if _plane_number(statement) != 0:
        hint = "remove it; `center` and `seed` move the crop, and other offsets give other tilings"
        raise RuleError(
            "a multigrid is one tiling of the whole plane, so its only start is `plane`", hint, statement.value_span
        )
    return Start(0, plane=0)


def _split_start(statement: Statement) -> tuple[bool, Word | Number]:
    """Say whether the start is a star, and of what."""
    match statement.values:
        case [Word() | Number() as tile] if tile.span.text.casefold() not in ("tile", "star"):
            return False, tile
        case [how, Word() | Number() as tile]:
            return choice("start", how, STARTS) == "star", tile
    raise misuse(statement, "`plane`, or `tile X` or `star X`, where X is a tile's name or its index s")


def _substitution_start(statement: Statement, rule: Substitution) -> Start:
    # A tile may be called `plane`. The whole plane is then `plane 0`.
    names = {name.casefold() for _, tile in _written_tiles(rule) for name in (tile.name, tile.label)}
    if (number := _plane_number(statement)) is not None and (len(statement.values) > 1 or "plane" not in names):
        return Start(default_start(rule, statement.value_span).kind, plane=number)
    star, tile = _split_start(statement)
    kind = _find_tile(tile, rule)
    if star:
        _check_star(rule, kind, statement.value_span)
    return Start(kind, star)


def _written_tiles(rule: Substitution) -> list[tuple[int, Prototile]]:
    return [(kind, rule.prototiles[kind]) for kind in rule.written_kinds]


def _find_tile(value: Word | Number, rule: Substitution) -> int:
    name = value.folded if isinstance(value, Word) else f"t{value.value}"
    tiles = _written_tiles(rule)
    kinds = [kind for kind, tile in tiles if name == tile.name.casefold()]
    kinds += [kind for kind, tile in tiles if name == tile.label.casefold()]
    if isinstance(value, Number):
        kinds += [kind for kind, tile in tiles if tile.is_rhomb(rule.n) and tile.angle(rule.n) == value.value]
    if kinds and rule.in_subset(kinds[0]):
        return kinds[0]
    labels = dict.fromkeys(tile.label for kind, tile in tiles if rule.in_subset(kind))
    shown = value.span.text[:40]
    is_paper_name = rule.paper and name[0] == "t" and name[1:].isdecimal() and len(name) < 6
    index = int(name[1:]) if is_paper_name else None
    if kinds or (index is not None and index < rule.order and not in_subset(index, rule.subset)):
        raise RuleError(f"tile `{shown}` is not in the {rule.subset} subset", suggestion("", labels), value.span)
    raise RuleError(f"there is no tile `{shown}`", suggestion(shown if index is None else "", labels), value.span)


def _check_star(rule: Substitution, kind: int, span: Span) -> None:
    if fault := rule.star_fault(kind):
        label = rule.prototiles[kind].label
        fitting = dict.fromkeys(
            f"`star {tile.label}`"
            for other, tile in _written_tiles(rule)
            if rule.in_subset(other) and not rule.star_fault(other)
        )
        hint = "use " + " or ".join([*list(fitting)[:3], f"`tile {label}`"])
        raise RuleError(f"a star of {label} does not fit: {fault}", hint, span)


def _numbers(values: Sequence[Value]) -> tuple[Fraction, ...] | None:
    items = values[0].items if len(values) == 1 and isinstance(values[0], Values) else values
    numbers = tuple(item.value for item in items if isinstance(item, Number))
    return numbers if len(numbers) == len(items) else None


def read_crop(statement: Statement, reading: Reading) -> Fields:
    return {"crop": _crop(statement, reading.mistakes)}


def crop_text(settings: Settings, rule: TileSource | None) -> str:
    crop = settings.crop
    if crop.shape == "none":
        return ""
    if crop.shape == "polygon":
        corners = zip(crop.size[::2], crop.size[1::2], strict=True)
        return f"polygon {points_text(corners)} {crop.unit}".strip()
    return " ".join([crop.shape, *(number_text(size) + crop.unit for size in crop.size)])


def _crop(statement: Statement, mistakes: Mistakes) -> Crop:
    first, *rest = values = statement.values
    if isinstance(first, Number):
        size, unit = _size(values)
        shape = "disc" if size and len(size) == 1 else "rect"
    elif (shape := choice("crop", first, CROPS)) == "polygon":
        return read_polygon(statement)
    else:
        size, unit = _size(rest)
    if size is None or len(size) not in _SIZE_COUNTS[shape]:
        raise misuse(statement, "`none`, `disc`, `square`, `disc R`, `rect W H` or `polygon ((x, y), …)`")
    if size and (min(size) <= 0 if unit else min(size) < SMALLEST_CROP):
        raise misuse(statement, f"at least {float(SMALLEST_CROP):f} edge lengths in size")
    if isinstance(first, Number) and shape == "disc":
        number = first.span.text[:40]
        hint = f"write `disc {number}` for that, or `square {number}` for a square"
        mistakes.warnings.append(Diagnostic(f"this is read as a disc of radius {number}", hint, first.span))
    return Crop("rect", size * 2, unit) if shape == "square" and size else Crop(shape, size, unit)


def _size(values: Sequence[Value]) -> tuple[tuple[Fraction, ...] | None, str]:
    """Read numbers, or lengths such as `40x25` or `3m 250cm`, and their unit."""
    if (numbers := _numbers(values)) is not None:
        return numbers, ""
    lengths = lengths_of(values[0].span.to(values[-1].span).text.strip("()[]"))
    return (None, "") if lengths is None else in_one_unit(lengths)


def read_center(statement: Statement, reading: Reading) -> Fields:
    """Read `center`. Numbers that are no fractions are rounded, to far less than could ever be seen."""
    for pair in statement.pairs:
        point = reading.scope().point(pair)
        x, y = (part.fraction or round(Fraction(float(part)), FINE_TIE_PLACES + 3) for part in (point.x, point.y))
        return {"center": (x, y)}
    numbers = _numbers(statement.values)
    if numbers is None or len(numbers) != 2:
        raise misuse(statement, "a point (x, y)")
    return {"center": numbers}


def center_text(settings: Settings, rule: TileSource | None) -> str:
    return bracketed([number_text(part) for part in settings.center]) if settings.center else ""


def read_seed(statement: Statement) -> int | None:
    match statement.values:
        case [Number(value)] if value.denominator == 1:
            return int(value)
        case [Word() as word] if word.folded == "none":
            return None
    raise misuse(statement, "a whole number")


def read_shuffle(statement: Statement) -> int:
    is_off = statement.value_span.text.casefold() in ("none", "no")
    return 0 if is_off else whole_number(statement, 0, MAX_SWEEPS)


def read_random(statement: Statement) -> int:
    return whole_number(statement, 0, MAX_RANDOM)


def possible_starts(rule: Substitution, most: int = 40) -> list[str]:
    tiles = [(kind, tile) for kind, tile in _written_tiles(rule) if rule.in_subset(kind) and rule.area(kind) > 0][:most]
    stars = [f"star {tile.label}" for kind, tile in tiles if not rule.star_fault(kind)]
    return list(dict.fromkeys([*(f"tile {tile.label}" for _, tile in tiles), *stars, "plane 0"]))
