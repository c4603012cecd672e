"""The paper's form: from n, one edge, a schedule of variants and a subset, to a whole Substitution."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import attrs
import numpy as np

from rhomblang.compiler.children.grid import Grid, child_counts, keeps_parity, pair_counts
from rhomblang.compiler.children.whole import BlockedCorners, MissingRhomb, RhombFiller, check_size, describe
from rhomblang.compiler.children.worms import Obstacle, pair_steps
from rhomblang.errors import LimitError, RuleError, Span
from rhomblang.language.printer import edge_text
from rhomblang.model.rules.dissections import Dissection, Listed
from rhomblang.model.rules.prototiles import SUBSETS, Alias, Edge, Prototile, Step, in_subset, rhomb_directions
from rhomblang.model.rules.substitution import VARIANTS, PaperForm
from rhomblang.model.rules.unit_substitution import UnitSubstitution

MAX_PROTOTILES = 20_000

# Whether each variant reverses the odd-numbered and the even-numbered steps.
_REVERSES = {"a": (False, False), "b": (True, True), "c": (False, True), "d": (True, False)}


def varied(steps: Sequence[Step], variant: str, edge: int = 0) -> tuple[Step, ...]:
    flips = _REVERSES[variant]
    return tuple(Step(step.direction, edge, step.primed != flips[i % 2]) for i, step in enumerate(steps))


def odd_steps_primed(steps: Sequence[Step]) -> tuple[Step, ...]:
    """Prime just the odd steps. For odd n, this gives all parallel steps the same arrow, so that worms always match."""
    return tuple(Step(step.direction, 0, step.direction % 2 == 1) for step in steps)


def shortest_period(schedule: str) -> str:
    """Return the shortest word that repeats to give a schedule, such as `ab` for `abab`.

    A word first occurs again in two copies of itself after just that many letters.
    """
    return schedule[: (schedule * 2).find(schedule, 1)]


def paper_rule(n: int, halves: bool, form: PaperForm, subset: str, places: Mapping[str, Span]) -> UnitSubstitution:
    """Build a rule in the paper's form. `places` says where `edge`, `variant` and `subset` were written."""
    if 2 * n * len(form.schedule) > MAX_PROTOTILES:
        message = f"a schedule may have up to {MAX_PROTOTILES // (2 * n):,} letters when n = {n}"
        raise LimitError(message, "use a shorter schedule", places.get("variant"))
    rule = _without_children(n, halves, form, subset)
    if form.whole:
        return attrs.evolve(rule, dissections=_whole_dissections(rule, form, places))
    _check_parity(rule, form, places.get("subset"))
    return attrs.evolve(rule, dissections=Grid(n, rule.edges, _members(n, form, subset)))


def _members(n: int, form: PaperForm, subset: str) -> range:
    """Return the s of each prototile. A whole dissection has no flat or negative ones."""
    low, high = (1, n) if form.whole else (0, 2 * n)
    return range(low + (not in_subset(low, subset)), high, 1 if subset == "all" else 2)


def _without_children(n: int, halves: bool, form: PaperForm, subset: str) -> UnitSubstitution:
    members = _members(n, form, subset)
    edges: list[Edge] = []
    prototiles: list[Prototile] = []
    for phase, variant in enumerate(form.schedule):
        suffix = f".{phase + 1}" if len(form.schedule) > 1 else ""
        edges.append(Edge(f"e{suffix}", varied(form.steps, variant, (phase + 1) % len(form.schedule))))
        for s in members:
            sides = tuple(Step(d % (2 * n), phase, i >= 2) for i, d in enumerate(rhomb_directions(s, n)))
            # T_s is minus T_(−s) on the same two arrows, which makes T_0 nothing at all.
            alias = None
            if not 0 < s < n:
                positive = phase * len(members) + members.index(-s % (2 * n))
                alias = Alias(positive, s, -1 if s else 0)
            prototiles.append(Prototile(f"T{s}{suffix}", sides, kind=len(prototiles), alias=alias))
    return UnitSubstitution(
        n=n, halves=halves, edges=tuple(edges), prototiles=tuple(prototiles), subset=subset, paper=form
    )


def _check_parity(rule: UnitSubstitution, form: PaperForm, span: Span | None) -> None:
    leaking = [edge for edge in rule.edges if not keeps_parity(edge.steps, rule.n)]
    if rule.subset == "all" or not leaking:
        return
    s = 2 if rule.subset == "even" else 1
    children = np.flatnonzero(child_counts(pair_counts(leaking[0].steps, rule.n), s, rule.n)).tolist()
    stray = next(t for t in children if not in_subset(t, rule.subset))
    variants = [f"`variant = {v}`" for v in VARIANTS if keeps_parity(varied(form.steps, v), rule.n)]
    if variants:
        hint = f"{' or '.join(variants)} would keep it, or use `subset = all`"
    elif rule.n % 2:
        primed = edge_text(odd_steps_primed(form.steps), rule.halves)
        hint = f"no variant keeps it; use `subset = all`, or `variant = a` with `edge = {primed}`"
    else:
        hint = "no variant keeps it for this edge and n; use `subset = all`"
    raise RuleError(f"the rule leaves the {rule.subset} subset: T{s} has the child T{stray}", hint, span)


def _fill_all(rule: UnitSubstitution) -> tuple[list[Dissection], Obstacle | MissingRhomb | BlockedCorners | None]:
    """Return the dissections of the prototiles in order, up to the first that has none."""
    filler = RhombFiller(rule)
    dissections: list[Dissection] = []
    for kind in range(len(rule.prototiles)):
        result = filler.dissect(kind)
        if not isinstance(result, Dissection):
            return dissections, result
        dissections.append(result)
    return dissections, None


def _whole_dissections(rule: UnitSubstitution, form: PaperForm, places: Mapping[str, Span]) -> Listed:
    span = places.get("edge")
    if not rule.prototiles:
        raise RuleError(f"the {rule.subset} subset has no rhomb", "use `subset = all`", places.get("subset"))
    check_size(rule, span)
    if form.corners == "roses" and len(rule.undirected) < len(rule.edges):
        hint = "Sub Rosa's edge is a word followed by its reverse; for other edges, try `corners = stars`"
        raise RuleError("roses need an edge that reads the same both ways", hint, places.get("corners"))
    dissections, failure = _fill_all(rule)
    if failure is None:
        return Listed(tuple(dissections))
    if isinstance(failure, BlockedCorners):
        message = f"{rule.prototiles[len(dissections)].name} was not filled with {form.corners} in its corners"
        raise RuleError(message, "its edge leaves no space for them, so use `corners = any`", places.get("corners"))
    if isinstance(failure, Obstacle):
        message = describe(rule, len(dissections), failure)
    else:
        t = (failure.second.direction - failure.first.direction) % rule.order
        t = t if failure.first.primed == failure.second.primed else rule.n - t
        parent = rule.prototiles[len(dissections)].name
        message = f"the rule leaves the {rule.subset} subset: the whole dissection of {parent} needs T{t}"
        span = places.get("subset")
    raise RuleError(message, _remedy(rule, form), span)


def whole_forms(n: int, halves: bool, form: PaperForm, subsets: Sequence[str]) -> Iterator[tuple[PaperForm, str]]:
    """Yield choices of primes and subset that give these steps a whole dissection, the least changed first."""
    # Whether worms cross the wrong way does not depend on primes, and rules out most edges.
    bare = _without_children(n, halves, PaperForm(form.steps, whole=True), "all")
    blocked = [
        s
        for s, tile in enumerate(bare.prototiles, 1)
        if isinstance(pair_steps(bare.inflated(tile.sides), n, frozenset({0})), Obstacle)
    ]
    subsets = [subset for subset in subsets if not any(in_subset(s, subset) for s in blocked)]
    for change in ("nothing", "odd steps", "solved"):
        for subset in subsets:
            steps = form.steps if change == "nothing" else odd_steps_primed(form.steps)
            trial = form if change == "nothing" else PaperForm(steps, whole=True)
            if change == "solved":
                solved = _primes_along_worms(_without_children(n, halves, trial, subset))
                if solved is None:
                    continue
                trial = PaperForm(solved, whole=True)
            rule = _without_children(n, halves, trial, subset)
            if rule.prototiles and _fill_all(rule)[1] is None:
                yield trial, subset


def _primes_along_worms(rule: UnitSubstitution) -> tuple[Step, ...] | None:
    """Return primes under which both ends of every worm agree, if there are any."""
    steps = rule.edges[0].steps
    count = len(steps)
    # Round a T_s come the steps twice as written, then twice backwards with their arrows reversed.
    number = [*range(count)] * 2 + [*reversed(range(count))] * 2
    links: list[set[tuple[int, bool]]] = [set() for _ in steps]
    for tile in rule.prototiles:
        partner = pair_steps(rule.inflated(tile.sides), rule.n, frozenset({0}))
        if isinstance(partner, Obstacle):
            return None
        for place, other in enumerate(partner.tolist()):
            links[number[place]].add((number[other], (place < 2 * count) == (other < 2 * count)))
    primed: dict[int, bool] = {}
    for root in range(count):
        waiting = [] if root in primed else [(root, False)]
        while waiting:
            step, value = waiting.pop()
            if step not in primed:
                primed[step] = value
                waiting += [(other, value != differs) for other, differs in links[step]]
            elif primed[step] != value:
                return None
    return tuple(Step(step.direction, 0, primed[i]) for i, step in enumerate(steps))


def _remedy(rule: UnitSubstitution, form: PaperForm) -> str:
    subsets = sorted(SUBSETS, key=lambda subset: subset != rule.subset)
    for trial, subset in whole_forms(rule.n, rule.halves, form, subsets):
        changes = []
        if trial.steps != form.steps:
            changes.append(f"`edge = {edge_text(trial.steps, rule.halves)}`")
        if trial.schedule != form.schedule:
            changes.append("`variant = a`")
        if subset != rule.subset:
            changes.append(f"`subset = {subset}`")
        return f"it works with {' and '.join(changes)}"
    closed = rule.subset == "all" or all(keeps_parity(edge.steps, rule.n) for edge in rule.edges)
    return f"`dissection = grid`{'' if closed else ' with `subset = all`'} works, by using negative tiles"
