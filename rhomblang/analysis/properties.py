"""Properties that compare the engine's tiles with the outline and the matrices, on random cases."""

from __future__ import annotations

import functools
import math
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import attrs
import hypothesis
import numpy as np
import shapely
from hypothesis import strategies as st

from rhomblang.analysis.matrices import signed_counts
from rhomblang.compiler.printing import substitution_text
from rhomblang.engine.planning.substitutions import plan_patch
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.outline import MAX_OUTLINE, whole_outline
from rhomblang.engine.tiles.planned import PlannedTiles
from rhomblang.errors import counted
from rhomblang.model.numbers.columns import by_value
from rhomblang.model.numbers.geometry import ASKEW, place, windings
from rhomblang.model.numbers.tolerances import ROUNDING, SEARCH_MARGIN, TOUCH
from rhomblang.model.placed import Placed
from rhomblang.model.rules.boundary import boundary
from rhomblang.model.rules.rays import rays
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Crop, Settings, Start
from rhomblang.resolving.regions import polygons_of

_CASE_TILES = 4000
_SAMPLE_CROP = Crop("disc", (Fraction(3, 2),))


@attrs.frozen(repr=False, slots=False)
class Case:
    """A rule with a start, a generation and a sample point. `str(case)` is a rule file that reproduces it."""

    _rule: Substitution
    _settings: Settings

    def __str__(self) -> str:
        return substitution_text(self._rule, self._settings)

    __repr__ = __str__

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Hypothesis would otherwise print every field."""
        printer.text(str(self))

    @property
    def _generations(self) -> int:
        return self._settings.generations or 0

    @functools.cached_property
    def _whole(self) -> PlannedTiles:
        return plan_patch(self._rule, attrs.evolve(self._settings, crop=Crop(), center=None))[0]


def case_of(rule: Substitution, start: Start, generations: int, point: tuple[Fraction, Fraction]) -> Case:
    random = rule.chances.random if rule.chances else 0
    return Case(rule, Settings("counterexample", start, generations, crop=_SAMPLE_CROP, center=point, random=random))


def is_small(hierarchy: Hierarchy, generations: int) -> bool:
    """Say whether a case is quick to try. Tiles cost more when their points are long."""
    return generations < 2 or hierarchy.count(generations) * max(hierarchy.rule.space.degree, 8) <= 8 * _CASE_TILES


@st.composite
def cases_of(draw: st.DrawFn, rule: Substitution) -> Case:
    rule = rule.seeded(draw(st.integers(0, 999))) if rule.is_random else rule
    start = Start(draw(st.sampled_from(list(filter(rule.in_subset, rule.written_kinds)))))
    hierarchy = Hierarchy(rule, start)
    deepest = max(g for g in range(13) if is_small(hierarchy, g))
    generations = draw(st.integers(0, deepest))
    # A point near a weighted mean of the supertile's corners.
    turn = hierarchy.tiles.start_turn(start.kind)
    levels = hierarchy.levels(generations)
    corners = rule.ruler(levels).corners(rule.prototiles[start.kind].sides) * rule.space.units[turn]
    shares = np.array([draw(st.integers(1, 20)) for _ in corners[:8]])
    point = corners[:8] @ shares / shares.sum() * rule.inflation**levels
    x, y = (Fraction(round(100 * part) + draw(st.integers(-150, 150)), 100) for part in (point.real, point.imag))
    return case_of(rule, start, generations, (x, y))


def _expect(holds: bool, otherwise: str) -> None:
    # Not an assert statement, which python -O would remove.
    if not holds:
        raise AssertionError(otherwise)


def area_is_conserved(case: Case) -> None:
    """Assert that the tiles' signed area is L^(2g) times the start's, allowing for any bulges of its edges that do not
    cancel.

    Parameters
    ----------
    case : Case
        One of those that `cases` draws. An AssertionError is raised if the property fails for it.

    Examples
    --------
    >>> from hypothesis import find
    >>> case = find(rhomblang.testing.cases(rhomblang.load("chair")), lambda case: True)
    >>> rhomblang.testing.area_is_conserved(case)
    """
    patch = case._whole
    areas = patch.shapes.areas[patch.shapes.kinds(patch.tiles.code)] * patch.tiles.weight
    wanted = patch.plan.hierarchy.copies * case._rule.supertile_area(case._settings.start.kind, case._generations)
    close = math.isclose(areas.sum(), wanted, abs_tol=ROUNDING * (1 + np.abs(areas).sum()))
    _expect(close, f"the tiles' signed area is {areas.sum():.9g}, not {wanted:.9g}")


def boundary_is_the_outline(case: Case) -> None:
    """Assert that the tiles' sides add up, exactly, to the arrows that the edge rule alone gives.

    Parameters
    ----------
    case : Case
        One of those that `cases` draws. An AssertionError is raised if the property fails for it.

    Examples
    --------
    >>> from hypothesis import find
    >>> case = find(rhomblang.testing.cases(rhomblang.load("chair")), lambda case: True)
    >>> rhomblang.testing.boundary_is_the_outline(case)
    """
    hierarchy = case._whole.plan.hierarchy
    rule = hierarchy.rule
    outline = hierarchy.descend_outline(case._generations)
    if not rule.is_stone:
        outline.finished(MAX_OUTLINE)
    sides = boundary(rule, hierarchy.all_tiles(case._generations))
    if rule.corners_on_sides:
        stray = rays(rule, [(sides, 0), (-outline.items, outline.level)])
    else:
        stray = Placed.joined([sides, -outline.items]).cancelled()
    _expect(not len(stray), f"the tiles' boundary and the outline differ by {len(stray)} arrows")


def counts_match_the_matrix(case: Case) -> None:
    """Assert that the net number of tiles of each shape is what the substitution matrix says.

    Parameters
    ----------
    case : Case
        One of those that `cases` draws. An AssertionError is raised if the property fails for it.

    Examples
    --------
    >>> from hypothesis import find
    >>> case = find(rhomblang.testing.cases(rhomblang.load("chair")), lambda case: True)
    >>> rhomblang.testing.counts_match_the_matrix(case)
    """
    patch = case._whole
    kinds = patch.shapes.kinds(patch.tiles.code)
    excess: Counter[tuple[int, ...]] = Counter()
    for kind, count in signed_counts(Hierarchy(case._rule, case._settings.start), case._generations).items():
        excess[patch.shapes.shape(kind)] -= count
    for kind, places in by_value(kinds):
        excess[patch.shapes.shape(kind)] += int(patch.tiles.weight[places].sum())
    wrong = {patch.shapes.describe(shape): count for shape, count in excess.items() if count}
    _expect(not wrong, f"the engine's counts exceed the matrix's by {wrong}")


def net_count_is_the_winding_number(case: Case) -> None:
    """Assert that, round the sample point, the tiles over a point add up to the outline's winding number there.

    Parameters
    ----------
    case : Case
        One of those that `cases` draws. An AssertionError is raised if the property fails for it.

    Examples
    --------
    >>> from hypothesis import find
    >>> case = find(rhomblang.testing.cases(rhomblang.load("chair")), lambda case: True)
    >>> rhomblang.testing.net_count_is_the_winding_number(case)
    """
    patch = case._whole
    points = complex(*case._settings.center or (0, 0)) + ASKEW * np.array([SEARCH_MARGIN, 0.7, 0.7j, -0.7, -0.7j])
    polygons = patch.shapes.polygons(patch.tiles)
    winding = whole_outline(patch.plan.hierarchy, case._generations).net_counts(points)
    for point, wanted in zip(points.tolist(), winding.tolist(), strict=True):
        count = int((windings(polygons - point) * patch.tiles.weight).sum())
        _expect(count == wanted, f"the net count at {place(point)} is {count}, but the outline winds {wanted} times")


def window_is_a_cut(case: Case) -> None:
    """Assert that a window round the sample point holds just the tiles that shapely finds to meet it.

    Parameters
    ----------
    case : Case
        One of those that `cases` draws. An AssertionError is raised if the property fails for it.

    Examples
    --------
    >>> from hypothesis import find
    >>> case = find(rhomblang.testing.cases(rhomblang.load("chair")), lambda case: True)
    >>> rhomblang.testing.window_is_a_cut(case)
    """
    whole = case._whole
    window = plan_patch(case._rule, case._settings)[0]
    # Plain substitution, with none of the bounds and templates by which a window is found.
    tiles = whole.shapes.merged(whole.plan.hierarchy.all_tiles(case._generations))
    center = shapely.Point(case._settings.center or (0, 0))
    depths = float(_SAMPLE_CROP.size[0]) - shapely.distance(polygons_of(whole.shapes.polygons(tiles)), center)
    both = Placed.joined([tiles[depths > TOUCH], -window.tiles])
    # Merging turns the weights of negative prototiles round, and these have been merged once already.
    stray = whole.shapes.merged(
        attrs.evolve(both, weight=both.weight * whole.shapes.sign[whole.shapes.kinds(both.code)])
    )
    _expect(not len(stray), f"the window and the same cut from the whole patch differ by {counted(len(stray), 'tile')}")


PROPERTIES: tuple[Callable[[Case], None], ...] = (
    area_is_conserved,
    boundary_is_the_outline,
    counts_match_the_matrix,
    net_count_is_the_winding_number,
    window_is_a_cut,
)


def counterexample(rule: Substitution, examples: int, seed: int, first: Case | None = None) -> str | None:
    """Return the smallest failing case that hypothesis finds, as a rule file that says what fails."""
    failures: list[str] = []

    def examine(case: Case) -> None:
        try:
            for holds in PROPERTIES:
                holds(case)
        except AssertionError as failure:
            failures.append(f"# {holds.__name__} fails: {failure}\n{case}")
            raise

    quiet = hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        verbosity=hypothesis.Verbosity.quiet,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    try:
        quiet(hypothesis.seed(seed)(hypothesis.given(cases_of(rule))(examine)))()
        if first:
            examine(first)
    except AssertionError:
        # Hypothesis runs the shrunk case last.
        return failures[-1]
    return None
