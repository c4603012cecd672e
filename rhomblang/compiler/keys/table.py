"""Every key of the language, once.

Parsing, hints, `str(rule)`, Python's keywords, the studio's controls and the warning for no effect all follow from
these entries. Settings are printed in the order that they have here.
"""

from __future__ import annotations

from operator import attrgetter, itemgetter

from rhomblang.compiler.keys import decorations, lengths, motifs, patch, style
from rhomblang.compiler.keys.key import CompoundKey, Control, Key, NamedKey, SettingKey, SimpleKey
from rhomblang.compiler.values import ANSWERS, answer_text, yes_or_no
from rhomblang.errors import Source
from rhomblang.language.lexicon import Lexicon
from rhomblang.language.printer import length_text, motif_text, number_text, quoted
from rhomblang.language.syntax import Parsed
from rhomblang.model.aspects import Aspect
from rhomblang.model.palettes import PALETTES
from rhomblang.model.rules.prototiles import SUBSETS
from rhomblang.model.rules.substitution import CORNERS, DISSECTIONS, VARIANTS
from rhomblang.model.settings import BORDERS, DECORATIONS, HEIGHTS, SIDES, VERTICES

_KEYS: tuple[Key, ...] = (
    SimpleKey(
        "name",
        'name = "My tiling"',
        "the title of pictures and data",
        control=Control.TEXT,
        read=patch.read_name,
        write=quoted,
    ),
    # The rule.
    Key("n", "n = 5", "directions are multiples of π/n", control=Control.COUNT, is_basic=True),
    Key(
        "edge",
        "edge = (1, -1)",
        "the walk that replaces an enlarged edge; a prime reverses a step's arrow",
        is_list=True,
    ),
    Key(
        "variant",
        "variant = c",
        "which arrows to reverse: none, all, the even steps' or the odd steps'",
        words=VARIANTS,
        is_basic=True,
    ),
    Key(
        "subset",
        "subset = even",
        "which rhombs to keep, by the angle at their first corner",
        words=SUBSETS,
        is_basic=True,
    ),
    Key("dissection", "dissection = whole", "the paper's signed grid, or whole rhombs only", words=DISSECTIONS),
    Key("corners", "corners = roses", "what a whole dissection sets in the corners first", words=CORNERS),
    Key("tile", "tile thick = rhomb 2 (e, e, e', e')", "a prototile: a rhomb, an anticlockwise walk, or its corners"),
    Key("dissect", "dissect thick { thin at (0, 2) turn 3 }", "a tile's children, by their `corners` or by `at`"),
    Key("block", "block a { a b; b a }", "the squares that one square becomes, in rows from the top"),
    Key("choice", "choice domino = 2", "which of a tile's dissections to use", control=Control.COUNT),
    Key("mirrors", "mirrors = yes", "whether the search for children may reflect them", words=ANSWERS),
    Key("let", "let long = sqrt(3)", "names an exact number", is_basic=True),
    Key("inflation", "inflation = phi", "how much plain tiles are enlarged", is_list=True),
    Key("finish", "finish triangle { hat at (long*1) turn 2 mirror }", "the plain tiles that a tile finally holds"),
    Key("finish edge", "finish edge x = (long*11, short*2)", "the walk that an edge finally becomes"),
    Key("finish tile", "finish tile half = (0, 1, 2, 3)", "a plain tile, which is never divided"),
    Key(
        "multigrid",
        "multigrid = (0.1, 0.2, -0.3, 0.15, -0.15)",
        "the offsets of n grids, whose dual is the tiling",
        is_list=True,
        is_basic=True,
    ),
    Key(
        "periods",
        "periods = ((0, 3, 2, -2, -3), (-3, 0, 3, 2, -2))",
        "two rows of n indices that make a multigrid periodic",
        is_list=True,
    ),
    Key(
        "approximant",
        "approximant = 4",
        "a multigrid's periods, by their place in the usual series",
        control=Control.COUNT,
    ),
    # The patch. A start is printed along with its rule, since it names one of the rule's tiles.
    CompoundKey(
        "start",
        "start = star 2",
        "one tile, copies of it all round its first corner, or the whole `plane`",
        words=patch.STARTS,
        read=patch.read_start,
        write=lambda settings, rule: "",
    ),
    SimpleKey(
        "generations",
        "generations = 5",
        "how many times to substitute",
        words=("auto",),
        control=Control.COUNT,
        off="auto",
        read=patch.read_generations,
    ),
    CompoundKey(
        "crop",
        "crop = rect 40 30",
        "the part to keep: a disc, a square, a rectangle or a polygon",
        words=patch.CROPS,
        before_points="polygon ",
        read=patch.read_crop,
        write=patch.crop_text,
        is_basic=True,
    ),
    CompoundKey(
        "center",
        "center = (10, -2.5)",
        "where the crop is",
        spellings=("centre",),
        control=Control.POINT,
        is_list=True,
        read=patch.read_center,
        write=patch.center_text,
    ),
    SimpleKey(
        "seed", "seed = 7", "another place for a crop that has a size", control=Control.COUNT, read=patch.read_seed
    ),
    SimpleKey(
        "border",
        "border = clip",
        "what becomes of the tiles at the crop's border",
        words=BORDERS,
        affects=Aspect.CLIPPING,
    ),
    SimpleKey(
        "rotate",
        "rotate = 18",
        "turns the tiling against the crop and the page, in degrees",
        control=Control.ANGLE,
        affects=Aspect.ANGLE,
        read=lengths.read_rotation,
        write=number_text,
    ),
    SimpleKey(
        "wrap",
        "wrap = yes",
        "joins a supertile's opposite sides, for a periodic approximant",
        words=ANSWERS,
        read=yes_or_no,
        write=answer_text,
    ),
    SimpleKey(
        "vertices", "vertices = corners", "whether data keeps a vertex that is no tile's true corner", words=VERTICES
    ),
    SimpleKey(
        "shuffle",
        "shuffle = 100",
        "how many sweeps of flips to make over whole rhombs",
        control=Control.COUNT,
        read=patch.read_shuffle,
    ),
    SimpleKey(
        "random",
        "random = 7",
        "the number that seeds all chance",
        control=Control.COUNT,
        read=patch.read_random,
        is_basic=True,
    ),
    # The picture.
    SimpleKey(
        "palette",
        "palette = ocean",
        "a palette's name, or a list of colours",
        words=tuple(PALETTES),
        takes_colors=True,
        is_list=True,
        affects=Aspect.PALETTE,
        read=style.read_palette,
        write=style.palette_text,
        is_basic=True,
    ),
    NamedKey[tuple[str, str]](
        "color",
        'color thick = "#2f6690"',
        "the colour of one tile type, or of a decoration",
        spellings=("colour",),
        control=Control.COLOR,
        takes_colors=True,
        plural="colors",
        name_of=itemgetter(0),
        affects_by_item=style.aspect_of_color,
        read=style.read_named_color,
        write=style.named_color_text,
        is_basic=True,
    ),
    CompoundKey(
        "color_by",
        "color_by = orientation",
        "what decides a tile's colour",
        spellings=("colour_by",),
        words=style.COLORINGS,
        affects=Aspect.COLORING,
        read=style.read_coloring,
        write=style.coloring_text,
        is_basic=True,
    ),
    CompoundKey(
        "stroke",
        "stroke = 0.04 black",
        "the width and colour of the lines",
        control=Control.LENGTH,
        takes_colors=True,
        chief_field="stroke_width",
        affects=Aspect.LINES,
        read=style.read_stroke,
        write=style.stroke_text,
        is_basic=True,
    ),
    SimpleKey(
        "background",
        "background = white",
        "the colour behind the tiles, and in the gaps",
        control=Control.COLOR,
        takes_colors=True,
        affects=Aspect.BACKGROUND,
        read=style.read_color,
        write=quoted,
        is_basic=True,
    ),
    CompoundKey(
        "decorate",
        "decorate = arcs, dots 0.2",
        "what to draw on the tiles, in order",
        words=DECORATIONS,
        takes_colors=True,
        chief_field="decorations",
        affects_by_value=decorations.aspects_of_decorations,
        read=decorations.read_decorations,
        write=decorations.decorations_text,
        is_basic=True,
    ),
    SimpleKey(
        "outlines",
        "outlines = 2",
        "outlines the supertiles so many levels up",
        control=Control.COUNT,
        affects=Aspect.OUTLINES,
        read=style.read_levels,
    ),
    SimpleKey(
        "sides",
        "sides = jigsaw",
        "the shape of the tiles' sides",
        words=SIDES,
        affects=Aspect.SHAPE,
        read=style.read_sides,
        is_basic=True,
    ),
    NamedKey(
        "side",
        "side long = ((0, 0), (0.4, 0.15), (1, 0)) smooth",
        "a curve of your own for an edge type",
        before_points="",
        plural="curves",
        name_of=attrgetter("edge"),
        affects=Aspect.SHAPE,
        read=lengths.read_curve,
        write=lengths.curve_text,
    ),
    SimpleKey(
        "gap",
        "gap = 2mm",
        "the space between tiles",
        control=Control.LENGTH,
        affects=Aspect.SHAPE,
        read=lengths.read_gap,
        write=length_text,
        is_basic=True,
    ),
    CompoundKey(
        "merge",
        "merge = 1",
        "makes one piece of each supertile so many levels up; add `by darkness`, `detail`, `distance` or `chance`",
        control=Control.COUNT,
        affects=Aspect.SHAPE,
        read=style.read_merge,
        write=style.merge_text,
        is_basic=True,
    ),
    SimpleKey(
        "flip",
        "flip = yes",
        "the mirror image of the layout, as for cutting from the back",
        words=ANSWERS,
        affects=Aspect.SHAPE,
        read=yes_or_no,
        write=answer_text,
    ),
    SimpleKey(
        "height_by",
        "height_by = color",
        "what decides how high a solid is",
        words=HEIGHTS,
        affects=Aspect.HEIGHT,
        read=style.read_heights,
        is_basic=True,
    ),
    NamedKey(
        "motif",
        'motif hat { path "M 0 0 C 1 0 1 1 2 1" stroke 0.15 white }',
        "a drawing on every tile of one type",
        plural="motifs",
        name_of=attrgetter("type_name"),
        affects=Aspect.ART,
        read=motifs.read_motif,
        write=motif_text,
    ),
)

KEYS = {key.name: key for key in _KEYS}
SETTING_KEYS = tuple(key for key in _KEYS if isinstance(key, SettingKey))
# The names of the keys that the tiling itself depends on.
RULE_KEYS = frozenset(key.name for key in _KEYS if not isinstance(key, SettingKey))
LEXICON = Lexicon(_KEYS)


def parse(source: Source) -> Parsed:
    """Return every statement that can be read, and a diagnostic for each that cannot. lark is loaded on first use."""
    from rhomblang.language.parser import parse_source

    return parse_source(source, LEXICON)
