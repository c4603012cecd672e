"""The library's rule."""

from __future__ import annotations

import functools
from collections.abc import Collection, Mapping
from typing import Any, Unpack, cast

import attrs

from rhomblang.compiler.keys.keywords import statements_of
from rhomblang.compiler.program import Program, compile_source
from rhomblang.errors import RhombError, warn
from rhomblang.formats.cropping import cropped
from rhomblang.formats.option_values import read_options
from rhomblang.formats.options import SaveOptions
from rhomblang.keywords import CheckKeys, Count, FilePath, GrowKeys, Keys, MotifFiles, Number, PageSize
from rhomblang.language.source import path_of, read_source, source_of
from rhomblang.model.arguments import whole_number_of
from rhomblang.model.lengths import count_of
from rhomblang.model.settings import MAX_TILES
from rhomblang.patch import Patch, planned
from rhomblang.plane import Plane
from rhomblang.results import AtlasInfo, CheckInfo, ClassifyInfo, Info
from rhomblang.tilers.tiler import tiler_of


@attrs.frozen(repr=False)
class Rule:
    """A compiled rule file. Get one from `load` or `loads`; `str(rule)` is text that reads as the same rule."""

    _program: Program

    @property
    def name(self) -> str:
        """The file's `name`, or else its stem."""
        return self._program.settings.name

    @property
    def n(self) -> int:
        """Directions are multiples of π/n."""
        return self._program.rule.n

    @property
    def inflation(self) -> float:
        """L, the factor by which each generation enlarges the patch. It is 1 for a multigrid."""
        return self._program.rule.inflation

    def __str__(self) -> str:
        return tiler_of(self._program.rule).text(self._program.settings)

    def __repr__(self) -> str:
        return f"<Rule {self.name!r}: n = {self.n}, L = {self.inflation:.6g}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython and hypothesis would otherwise print every field."""
        printer.text(f"rhomblang.loads({str(self)!r})")

    def _with(self, keys: Mapping[str, object]) -> Program:
        return _warned(self._program.overridden(statements_of(keys))) if keys else self._program

    def replace(self, **keys: Unpack[Keys]) -> Rule:
        """Return the same rule with some keys changed.

        Parameters
        ----------
        **keys
            Keys of the language, which override the file's.

        Examples
        --------
        >>> rule = rhomblang.loads("n = 5; edge = (1, -1)")
        >>> "variant = b" in str(rule.replace(variant="b"))
        True
        """
        return Rule(self._with(keys)) if keys else self

    def grow(
        self,
        generations: Count | None = None,
        *,
        max_tiles: Number = MAX_TILES,
        edge_length: Number | None = None,
        crop_to: FilePath | None = None,
        **keys: Unpack[GrowKeys],
    ) -> Patch:
        """Return the patch that the file asks for. No tile is made until it is needed.

        Parameters
        ----------
        generations : int or "auto", optional
            How many times to substitute, in place of the file's own number.
        max_tiles : int
            A patch of more tiles than this is refused with a RhombError.
        edge_length : str or float, optional
            The real length of an edge, such as "20mm". The crop may then have units, and the patch is saved at
            that size.
        crop_to : str or path, optional
            An SVG. The crop is what it fills, at its own size.
        **keys
            Keys of the language, which override the file's.

        Examples
        --------
        >>> len(rhomblang.load("penrose").grow(8, crop="none"))
        12920
        """
        given: Mapping[str, object] = keys if generations is None else {**keys, "generations": generations}
        options = read_options({"edge_length": edge_length, "crop_to": crop_to})
        return _grown(self._with(given), options, given.keys(), max_tiles)

    def fill(
        self,
        page: PageSize,
        edge_length: Number,
        *,
        margin: Number | None = None,
        max_tiles: Number = MAX_TILES,
        **keys: Unpack[Keys],
    ) -> Patch:
        """Return a patch that fills a page, and is saved at that size.

        Parameters
        ----------
        page : str or pair
            A name such as "A3-landscape", or a size such as "600x400mm".
        edge_length : str or float
            The real length of an edge. A bare number is in millimetres.
        margin : str or float, optional
            The space to leave free all round. It is 5% of the page's shorter side by default.
        max_tiles : int
            A patch of more tiles than this is refused with a RhombError.
        **keys
            Keys of the language, which override the file's.

        Examples
        --------
        >>> poster = rhomblang.load("hat").fill("A4", "8mm", margin="10mm")
        >>> report = poster.save("poster.pdf")
        """
        options = read_options({"page": page, "margin": margin, "edge_length": edge_length})
        return _grown(self._with(keys), options, keys.keys(), max_tiles)

    def plane(self, k: int = 0) -> Plane:
        """Return one fixed tiling of the whole plane, as `start = plane k` gives.

        It is a RhombError if the rule has none.

        Parameters
        ----------
        k : int
            Which of the rule's planes, from 0 up.

        Examples
        --------
        >>> rhomblang.load("hat").plane(3)
        <Plane 3 of 'Hat'>
        """
        return Plane(self._program.as_plane(whole_number_of(k, "the number of a plane")))

    def save_template(self, path: FilePath) -> None:
        """Write an SVG with an outline of each type, to draw motifs on.

        Parameters
        ----------
        path : str or path
            The file to write, which must end in `.svg`.

        Examples
        --------
        >>> rhomblang.load("kite-dart").save_template("kites.svg")
        """
        from rhomblang.formats.art.motif_files import save_template

        save_template(self._program, [path_of(path)])

    def expand(self, *, motif: MotifFiles | None = None) -> str:
        """Return the text of the rule with every child written out.

        Parameters
        ----------
        motif : str, path or dict, optional
            A drawing, a template that has been drawn on, or a drawing for each of some types. They become
            `motif` blocks of the text.

        Examples
        --------
        >>> rhomblang.load("penrose").expand().count("dissect thick")
        1
        """
        program = self._program
        if motif is not None:
            from rhomblang.formats.art.motif_files import blocks_from

            program = program.overridden([blocks_from(motif, program)])
        return tiler_of(program.rule).text(program.settings, expanded=True)

    def info(self, **keys: Unpack[Keys]) -> Info:
        """Return the rule's matrices, inflation factor and tile counts, as `rhomblang info --json` prints them.

        Parameters
        ----------
        **keys
            Keys of the language, which override the file's.

        Examples
        --------
        >>> rhomblang.load("penrose").info(generations=8)["total"]
        12920
        """
        program = self._with(keys)
        return cast(Info, tiler_of(program.rule).info(program.settings))

    def atlas(self, *, marked: bool = False, **keys: Unpack[Keys]) -> AtlasInfo:
        """Return the vertex stars and the verdict on periods, as `rhomblang atlas --json` prints them.

        Parameters
        ----------
        marked : bool
            Whether types, arrows and hands tell tiles apart, and not only their shapes.
        **keys
            Keys of the language, which override the file's.

        Examples
        --------
        >>> len(rhomblang.load("ammann-beenker").atlas()["stars"])
        6
        """
        from rhomblang.analysis.atlas.atlas import atlas_of

        program = self._with(keys)
        _, data = atlas_of(program.fixed_substitution("an atlas"), program.settings, marked=marked)
        return cast(AtlasInfo, data)

    def classify(self, *, hands: bool = False, **keys: Unpack[Keys]) -> ClassifyInfo:
        """Return the verdicts on spectrum and cohomology, as `rhomblang classify --json` prints them.

        Parameters
        ----------
        hands : bool
            Whether a tile differs from its mirror image, even where they look alike.
        **keys
            Keys of the language, which override the file's.

        Examples
        --------
        >>> rhomblang.load("chair").classify()["pure_point"]
        True
        """
        from rhomblang.analysis.classify.classification import Classification

        program = self._with(keys)
        classification = Classification(program.fixed_substitution("`classify`"), program.settings, hands=hands)
        return cast(ClassifyInfo, classification.as_data())

    def check(self, *, examples: int = 0, seed: int = 0, **keys: Unpack[CheckKeys]) -> CheckInfo:
        """Prove that neighbours fit, look for overlaps, and return what `rhomblang check --json` prints.

        Parameters
        ----------
        examples : int
            How many random cases to try as well.
        seed : int
            The seed of those random cases.
        **keys
            Keys of the language, which override the file's.

        Examples
        --------
        >>> rhomblang.load("penrose").check()["ok"]
        True
        """
        program = self._with(keys)
        return cast(CheckInfo, tiler_of(program.rule).check(program.settings, examples, seed).data)


def _warned(program: Program) -> Program:
    warn(*program.warnings)
    return program


def _grown(program: Program, options: SaveOptions, insisted: Collection[str], max_tiles: Number) -> Patch:
    tiler = tiler_of(program.rule)
    grow = functools.partial(tiler.grow, max_tiles=count_of(max_tiles, "max_tiles"))
    return planned(grow, *cropped(tiler, program.settings, options, insisted))


def load(file: FilePath, **keys: Unpack[Keys]) -> Rule:
    """Compile a rule file. Any mistake in it is a RhombError.

    Parameters
    ----------
    file : str or path
        The path of a `.rhomb` file, or the name of a shipped rule.
    **keys
        Keys of the language, which override the file's.

    Examples
    --------
    >>> rhomblang.load("penrose", palette="ocean")
    <Rule 'Penrose rhombs': n = 5, L = 1.61803>
    """
    return Rule(_warned(compile_source(read_source(file), statements_of(keys))))


def loads(text: str | bytes, **keys: Unpack[Keys]) -> Rule:
    """Compile the text of a rule. Any mistake in it is a RhombError.

    Parameters
    ----------
    text : str or bytes
        What a `.rhomb` file would hold.
    **keys
        Keys of the language, which override the text's.

    Examples
    --------
    >>> rhomblang.loads("n = 2; edge = (0, 0, 0)").inflation
    3.0
    """
    if not isinstance(text, str | bytes):
        raise RhombError(f"loads needs the text of a rule, not a {type(text).__name__}", "use load for a path")
    return Rule(_warned(compile_source(source_of(text, "<text>"), statements_of(keys))))
