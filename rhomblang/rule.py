"""The library's rule."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import attrs

from rhomblang.compiler.keys.keywords import statements_of
from rhomblang.compiler.program import Program, compile_source
from rhomblang.drawing.page import Layout, PageSize
from rhomblang.engine.sources import as_grown, grow
from rhomblang.errors import RhombError, warn
from rhomblang.language.printer import print_rule
from rhomblang.language.source import path_of, read_source, source_of
from rhomblang.model.arguments import whole_number_of
from rhomblang.model.lengths import count_of
from rhomblang.model.settings import MAX_TILES, Settings
from rhomblang.patch import Patch
from rhomblang.plane import Plane
from rhomblang.resolving.net import Net


@attrs.frozen(repr=False)
class Rule:
    """A compiled rule file. Get one from `load` or `loads`; `str(rule)` is text that reads as the same rule.

    Wherever a method takes `**keys`, they are the language's keys, and override the file's.
    """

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
        return print_rule(self._program.rule, as_grown(self._program.rule, self._program.settings))

    def __repr__(self) -> str:
        return f"<Rule {self.name!r}: n = {self.n}, L = {self.inflation:.6g}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython and hypothesis would otherwise print every field."""
        printer.text(f"rhomblang.loads({str(self)!r})")

    def replace(self, **keys: Any) -> Rule:
        """The same rule with some keys changed, as in `rule.replace(variant="b")`."""
        return _compiled(self._program.overridden(statements_of(keys))) if keys else self

    def grow(
        self,
        generations: int | None = None,
        *,
        max_tiles: int = MAX_TILES,
        edge_length: str | float | None = None,
        **keys: Any,
    ) -> Patch:
        """The patch that the file asks for, as in `rule.grow(crop="disc 20")`.

        No tile is made until it is needed. A patch of over `max_tiles` is refused with a RhombError.
        With `edge_length`, the crop may be in mm, m, in or ft, and the patch is saved at that size.
        """
        if generations is not None:
            keys["generations"] = generations
        program, layout = self.replace(**keys)._program, Layout.of(edge_length=edge_length)
        return _planned(program, layout.filled(program.settings, ()), max_tiles, layout)

    def fill(
        self,
        page: PageSize,
        edge_length: str | float,
        *,
        margin: str | float | None = None,
        max_tiles: int = MAX_TILES,
        **keys: Any,
    ) -> Patch:
        """A patch that fills a page with edges of this length, and is saved at that size."""
        program, layout = self.replace(**keys)._program, Layout.of(page, margin, edge_length)
        return _planned(program, layout.filled(program.settings, keys.keys()), max_tiles, layout)

    def plane(self, k: int = 0) -> Plane:
        """One fixed tiling of the whole plane, as `start = plane k` gives. A RhombError if the rule has none."""
        keys = {"start": f"plane {whole_number_of(k, 'the number of a plane')}", "wrap": False, "seed": "none"}
        keys["generations"] = None
        return Plane(self._program.overridden(statements_of(keys)))

    def save_template(self, path: str | os.PathLike[str]) -> None:
        """Write an SVG with an outline of each type, to draw motifs on."""
        from rhomblang.formats.art.motif_files import save_template

        save_template(self._program, [path_of(path)])

    def expand(self, *, motif: str | os.PathLike[str] | None = None) -> str:
        """The rule with every child written out, and with the motifs of a drawing as blocks."""
        program = self._program
        if motif is not None:
            from rhomblang.formats.art.motif_files import blocks_from

            program = program.overridden([blocks_from(path_of(motif), program)])
        return print_rule(program.rule, as_grown(program.rule, program.settings), expanded=True)

    def info(self, **keys: Any) -> Mapping[str, Any]:
        """What `rhomblang info --json` prints."""
        from rhomblang.analysis.examining import info_of

        program = self.replace(**keys)._program
        return info_of(program.rule, program.settings)

    def atlas(self, *, marked: bool = False, **keys: Any) -> Mapping[str, Any]:
        """What `rhomblang atlas --json` prints."""
        from rhomblang.analysis.atlas.atlas import atlas_of

        program = self.replace(**keys)._program
        return atlas_of(program.substitution("an atlas"), program.settings, marked=marked)[1]

    def classify(self, *, hands: bool = False, **keys: Any) -> Mapping[str, Any]:
        """What `rhomblang classify --json` prints. With `hands`, a tile differs from its mirror image."""
        from rhomblang.analysis.classify.classification import Classification

        program = self.replace(**keys)._program
        return Classification(program.substitution("`classify`"), program.settings, hands=hands).as_data()

    def check(self, *, examples: int = 0, seed: int = 0, **keys: Any) -> Mapping[str, Any]:
        """What `rhomblang check --json` prints. `seed` seeds the random examples."""
        from rhomblang.analysis.examining import report_of

        program = self.replace(**keys)._program
        return report_of(program.rule, program.settings, examples, seed).as_data()


def _compiled(program: Program) -> Rule:
    warn(*program.warnings)
    return Rule(program)


def _planned(program: Program, settings: Settings, max_tiles: int, layout: Layout) -> Patch:
    patch, warnings = grow(program.rule, settings, count_of(max_tiles, "max_tiles"))
    warn(*warnings)
    return Patch(Net(patch), layout)


def load(file: str | os.PathLike[str], **keys: Any) -> Rule:
    """Compile a rule file, or a shipped rule such as "penrose". Raises RhombError."""
    return _compiled(compile_source(read_source(file), statements_of(keys)))


def loads(text: str | bytes, **keys: Any) -> Rule:
    """Compile the text of a rule. Raises RhombError."""
    if not isinstance(text, str | bytes):
        raise RhombError(f"loads needs the text of a rule, not a {type(text).__name__}", "use load for a path")
    return _compiled(compile_source(source_of(text, "<text>"), statements_of(keys)))
