"""The verdicts of `classify`, each with a sentence that says what it means and how it was proved, or why it was not."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from rhomblang.analysis.algebra import Perron, polynomial_text
from rhomblang.analysis.atlas.atlas import Atlas
from rhomblang.analysis.atlas.marking import Marking
from rhomblang.analysis.bragg import has_infinitely_many_turns
from rhomblang.analysis.classify.cohomology import Group, cohomology_of, torus_groups
from rhomblang.analysis.classify.internal_window import WindowCloud, require_internal_plane, window_cloud
from rhomblang.analysis.classify.spectrum import OnReturns, boundary_growth, overlap_coincidence, window_dimension
from rhomblang.analysis.exact.bounds import Inapplicable, Unbounded
from rhomblang.analysis.exact.growth import Growth
from rhomblang.analysis.exact.pairing import Pairing
from rhomblang.analysis.exact.periodicity import lacks_two_periods
from rhomblang.analysis.exact.recognition import prove_recognisable
from rhomblang.analysis.exact.table import TileTable
from rhomblang.analysis.exact.tabulating import is_irreducible, table_of
from rhomblang.analysis.matrices import Mixing
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.errors import LimitError, counted
from rhomblang.model.progress import Progress, unwatched
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Settings

KEYS = ("periodic", "repetitive", "bragg_peaks", "pure_point", "window_dimension", "cohomology")
_MARKING = "tiles of one shape differ if their types, finishes or children do, but not just for being mirror images"
_MARKING_WITH_HANDS = "tiles of one shape differ if their types, finishes, children or hands do"
Stages = Callable[[str], Progress]
_Found = TypeVar("_Found")


class Answer(NamedTuple):
    """`value` is None where nothing is proved."""

    value: Any
    reason: str


def _once(work: Callable[[Classification], _Found]) -> Callable[[Classification], _Found]:
    """Keep the result of work that several answers need.

    Its failure is kept too, since that may have taken long to find.
    """

    @functools.wraps(work)
    def kept(self: Classification) -> _Found:
        if work not in self.outcomes:
            try:
                self.outcomes[work] = work(self)
            except (Inapplicable, Unbounded, LimitError) as failure:
                self.outcomes[work] = failure
        outcome = self.outcomes[work]
        if isinstance(outcome, Exception):
            raise outcome
        found: _Found = outcome
        return found

    return kept


def _polynomial_data(polynomial: Any) -> dict[str, Any]:
    if polynomial is None:
        return {"polynomial": None, "factors": None}

    def listed(own: Any) -> list[int]:
        return [int(coefficient) for coefficient in reversed(own.coeffs())]

    factors = sorted((factor.degree(), listed(factor), count) for factor, count in polynomial.factor()[1])
    return {
        "polynomial": listed(polynomial),
        "factors": "".join(f"({polynomial_text(own)})" + f"^{count}" * (count > 1) for _, own, count in factors),
    }


def _group_data(group: Group) -> dict[str, Any]:
    name = "Z" if group.rank == 1 else f"Z^{group.rank}"
    return {
        "rank": group.rank,
        **_polynomial_data(group.polynomial),
        "ranks_mod": {str(prime): rank for prime, rank in group.ranks_mod.items()},
        "torsion": group.torsion,
        "group": name if group.is_free else None,
    }


def _acting(generations: int) -> str:
    return f"polynomials are those of {counted(generations, 'generation')} of the rule"


class Classification:
    """Every verdict is about one marking, in which mirror images differ only if `hands` is set.

    `stages` is told of each long part of the work, and gives what to tell of its progress.
    """

    def __init__(
        self, rule: Substitution, settings: Settings, stages: Stages = lambda _: unwatched, *, hands: bool = False
    ) -> None:
        self.settings = settings
        self._stages = stages
        self._hierarchy = Hierarchy(rule, settings.start)
        self._hands = hands
        self.outcomes: dict[Any, Any] = {}

    @_once
    def _atlas(self) -> Atlas:
        if self._hierarchy.census.signed:
            raise Inapplicable("this rule has flat or negative tiles, so it makes no tiling")
        self._stages("closing the atlas")
        return Atlas(self._hierarchy.rule, self.settings, Marking.DESCENT_AND_HAND if self._hands else Marking.DESCENT)

    @_once
    def _table(self) -> TileTable:
        return table_of(self._hierarchy, hands=self._hands)

    @_once
    def _pairing(self) -> Pairing:
        return Pairing(self._table(), self._stages("pairing tiles"))

    @_once
    def _boundary_growth(self) -> Growth:
        return boundary_growth(self._pairing())

    def _require_finite_complexity(self) -> None:
        """Raise Inapplicable unless tiles lie side by side, and meet in finitely many ways."""
        # A bound that is met in making the tile table says nothing of complexity, so it is passed on as it is.
        self._pairing()
        try:
            self._boundary_growth()
        except Unbounded as bound:
            message = f"finite local complexity is not proved, as the search stopped at its bound of {bound}"
            raise Inapplicable(message) from None

    @_once
    def _returns(self) -> OnReturns:
        return OnReturns.of(self._table())

    @_once
    def _periodic(self) -> Answer:
        verdict = self._atlas().verdict
        meaning = {True: "it has two independent periods: ", False: "it lacks two independent periods: ", None: ""}
        return Answer(verdict.periodic, meaning[verdict.periodic] + verdict.reason)

    def _starts_from_a_tile_of_finite_complexity(self) -> bool:
        """Say whether the start is one tile, and tiles meet in finitely many ways.

        That is all that a primitive rule needs to be repetitive. The table may show it where the atlas gives up.
        """
        if self.settings.start.star:
            return False
        try:
            self._require_finite_complexity()
        except (Inapplicable, Unbounded):
            return False
        return True

    def _why_patches_recur(self) -> str:
        recurs = "every patch recurs within a bounded distance"
        if has_infinitely_many_turns(self._hierarchy):
            recurs += ", but only up to turning, as tiles take infinitely many directions. That is"
        else:
            recurs += ","
        if Mixing(self._hierarchy).primitive is False:
            mixes = "a power of the rule is primitive on the tiles of each generation, though the rule itself is not,"
        else:
            mixes = "the rule is primitive"
        return f"{recurs} since {mixes} and its start becomes legal"

    @_once
    def _repetitive(self) -> Answer:
        repetitive = self._atlas().repetitive
        if repetitive or (repetitive is None and self._starts_from_a_tile_of_finite_complexity()):
            return Answer(True, self._why_patches_recur())
        if repetitive is False:
            return Answer(False, "the start's centre never recurs; what follows is about the tilings of its supertiles")
        if not is_irreducible(self._hierarchy):
            return Answer(None, "the proof needs a primitive rule")
        if bound := self._atlas().counted.bound:
            return Answer(None, f"the atlas stopped at its bound of {bound}")
        return Answer(None, "the start is not known to be legal")

    @_once
    def _bragg_peaks(self) -> Answer:
        hierarchy = self._hierarchy
        peaks = "some weighting of the tiles has Bragg peaks"
        if self.answer("periodic").value:
            return Answer(True, f"{peaks}, since the tiling is periodic")
        if not hierarchy.census.signed and is_irreducible(hierarchy) and has_infinitely_many_turns(hierarchy):
            return Answer(False, "tiles turn in infinitely many directions, and a peak would have a copy in each")
        self._require_finite_complexity()
        if not hierarchy.rule.similar:
            if self._returns().expands_only_the_plane:
                return Answer(True, f"{peaks}, since the shapes that supertiles tend to have a Pisot expansion")
            raise Inapplicable("supertiles change shape, and the tiling is not proved to behave as their limit does")
        if Perron(hierarchy).square_is_pisot():
            return Answer(True, f"{peaks}, since L² is a Pisot number")
        no_peaks = "no weighting of the tiles has a Bragg peak but the central one"
        return Answer(False, f"{no_peaks}, since L² is no Pisot number")

    @_once
    def _pure_point(self) -> Answer:
        peaks_alone = "every weighting diffracts into Bragg peaks alone"
        if self.answer("periodic").value:
            return Answer(True, f"{peaks_alone}, since the tiling is periodic")
        if not self._bragg_peaks().value:
            return Answer(False, "there are no Bragg peaks, so all the diffraction is diffuse")
        found = overlap_coincidence(self._pairing(), self._boundary_growth())
        among = f"among {found.overlaps:,} ways in which a tile may overlap one of a shifted copy"
        if found.pure_point:
            return Answer(True, f"{peaks_alone}: {among}, each true one leads to a coincidence")
        diffuse = "some weighting has diffuse diffraction too"
        return Answer(False, f"{diffuse}: {among}, some true ones never lead to a coincidence")

    @_once
    def _window_dimension(self) -> Answer:
        if self.answer("periodic").value:
            raise Inapplicable("the tiling is periodic, so it has no internal space and no window")
        if not self._pure_point().value:
            raise Inapplicable("the spectrum is not pure point, so the tiling is no regular model set")
        require_internal_plane(self._table(), self._returns())
        meaning = "the tiling is a model set, and the boundaries of its tiles' windows have this dimension"
        return Answer(window_dimension(self._pairing()), f"{meaning}, by how fast unmatched overlaps multiply")

    def why_no_window(self) -> str:
        """Say why there is no internal window, or nothing if there is one."""
        found = self.answer("window_dimension")
        return found.reason if found.value is None else ""

    def window(self, points: int = 3_000_000) -> WindowCloud:
        return window_cloud(self._table(), self._returns(), points)

    def _require_no_period(self) -> None:
        """Raise Inapplicable unless the tiling is proved to have no period at all.

        Periods would be a lattice that the expansion keeps. So L² would be whole, and a turn would give a second.
        """
        table = self._table()
        verdict = self._atlas().verdict
        if verdict.single_period:
            raise Inapplicable("the tiling has a period, so its supertiles cannot be told from its tiles")
        if Perron(self._hierarchy).square_degree > 1 or (len(table.turns) > 2 and lacks_two_periods(self._pairing())):
            return
        try:
            prove_recognisable(table)
        except Unbounded:
            raise Inapplicable("the tiling is not proved to have no period at all") from None

    def _cohomology_of_a_torus(self) -> Answer:
        reason = "the tiling is periodic, so the space of its shifts is a torus"
        try:
            table = self._table()
        except (Inapplicable, Unbounded):
            factor = None
            generations = None
        else:
            factor = table.factor
            generations = table.generations
            reason += f"; {_acting(generations)}"
        first, second = map(_group_data, torus_groups(factor))
        return Answer({"h1": first, "h2": second, "generations": generations}, reason)

    def _cohomology(self) -> Answer:
        if self.answer("periodic").value:
            return self._cohomology_of_a_torus()
        self._require_finite_complexity()
        self._require_no_period()
        found = cohomology_of(self._table(), self._stages("collaring tiles"))
        generations = self._table().generations
        data = {"h1": _group_data(found.h1), "h2": _group_data(found.h2), "generations": generations}
        collars = f"collars of {counted(found.coronas, 'corona')}"
        how = f"from Anderson and Putnam's complex of {counted(found.faces, 'tile')}, with {collars}"
        return Answer(data, f"this is the Čech cohomology of the space of these tilings, {how}; {_acting(generations)}")

    def answer(self, key: str) -> Answer:
        questions: dict[str, Callable[[], Answer]] = {
            "periodic": self._periodic,
            "repetitive": self._repetitive,
            "bragg_peaks": self._bragg_peaks,
            "pure_point": self._pure_point,
            "window_dimension": self._window_dimension,
            "cohomology": self._cohomology,
        }
        try:
            return questions[key]()
        except Inapplicable as failure:
            return Answer(None, str(failure))
        except Unbounded as bound:
            return Answer(None, f"the search stopped at its bound of {bound}")
        except LimitError as error:
            return Answer(None, error.diagnostics[0].message)

    def as_data(self) -> dict[str, Any]:
        answers = {key: self.answer(key) for key in KEYS}
        values, reasons = ({key: answer[part] for key, answer in answers.items()} for part in (0, 1))
        is_turned = bool(values["repetitive"]) and has_infinitely_many_turns(self._hierarchy)
        return {
            "name": self.settings.name,
            "hands": self._hands,
            "marking": _MARKING_WITH_HANDS if self._hands else _MARKING,
            **values,
            "up_to_turning": is_turned,
            "reasons": reasons,
        }
