"""Listing edge sequences, up to reversal and reflection.

L and its conjugates depend only on how many steps go each way, so those counts are enumerated and
filtered first, and only then put in every order.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.analysis.algebra import Inflation
from rhomblang.analysis.atlas.atlas import Atlas
from rhomblang.analysis.coverage import MAX_STEPS, edge_loops
from rhomblang.compiler.keys.patch import default_start
from rhomblang.compiler.rules.paper import paper_rule, whole_forms
from rhomblang.compiler.shapes.edges import ends_on_its_line, inflates
from rhomblang.errors import Diagnostic, LimitError, spoken, warn
from rhomblang.language.printer import edge_text
from rhomblang.model.numbers.tolerances import ROUNDING
from rhomblang.model.progress import Progress
from rhomblang.model.rules.prototiles import SUBSETS, Step
from rhomblang.model.rules.substitution import VARIANTS, PaperForm, Substitution
from rhomblang.model.settings import Settings

MAX_LENGTH = 40
MAX_SETS = 3_000_000
MAX_SEQUENCES = 200_000
# For the filters that compile a rule from each sequence.
MAX_COMPILED = 60_000


@attrs.frozen
class Query:
    ns: Sequence[int]
    lengths: Sequence[int]
    halves: bool = False
    max_step: Fraction | None = None
    dents: int | None = None
    unordered: bool = False
    essential: bool = False
    pisot: bool = False
    pisot_family: bool = False
    whole: bool = False
    loop_free_to: int = 0
    non_periodic: bool = False
    pure_point: bool = False

    def turns(self, n: int) -> range:
        """Return the stored steps that are tried: by default, all without overhang."""
        bound = min(Fraction(n, 2) if self.max_step is None else self.max_step, Fraction(n))
        top = math.floor(bound - Fraction(self.halves, 2))
        return range(max(-top - self.halves, 1 - n - self.halves), top + 1)


@attrs.frozen(kw_only=True)
class Find:
    n: int
    halves: bool
    form: PaperForm
    subset: str
    inflation: float
    pisot: bool
    pisot_family: bool

    def rule(self) -> Substitution:
        return paper_rule(self.n, self.halves, self.form, self.subset, {})


def search(query: Query, progress: Progress) -> tuple[list[Find], int]:
    """Return the finds, and how many sequences that end on their line with L > 1 were looked at."""
    sizes = list(itertools.product(query.ns, query.lengths))
    sets = sum(math.comb(len(query.turns(n)) + length - 1, length) for n, length in sizes)
    _refuse_above(sets, MAX_SETS, "sets of steps")
    if query.loop_free_to:
        _refuse_above(max(query.lengths) ** query.loop_free_to, MAX_STEPS, "steps in one edge curve")
    kept: list[Find] = []
    for done, (n, length) in enumerate(sizes):
        kept += _step_sets(query, n, length)
        progress(0.2 * (done + 1) / len(sizes))
    total = len(kept) if query.unordered else sum(_count_orders(find.form.steps) for find in kept)
    _refuse_above(total, MAX_COMPILED if query.whole or query.loop_free_to else MAX_SEQUENCES, "sequences")
    finds: list[Find] = []
    examined = 0
    for base in kept:
        turns = tuple(step.direction for step in base.form.steps)
        for order in [turns] if query.unordered else _orders(turns, query.halves):
            examined += 1
            progress(min(1, 0.2 + 0.8 * examined / max(total / 4, 1)))
            if find := _refined(attrs.evolve(base, form=PaperForm(tuple(map(Step, order)))), query):
                finds.append(find)
    return finds, examined


def _refuse_above(count: int, limit: int, what: str) -> None:
    if count > limit:
        message = f"this search has {spoken(count)} {what}, over the limit of {limit:,}"
        raise LimitError(message, "use a smaller --length or --max-step, or fewer n")


def _mirrored(turns: Sequence[int], halves: bool) -> tuple[int, ...]:
    return tuple(-turn - halves for turn in turns)


def _step_sets(query: Query, n: int, length: int) -> Iterator[Find]:
    """Yield one find for each set of steps and its mirror image, with its steps in falling order."""
    sets = itertools.combinations_with_replacement(query.turns(n)[::-1], length)
    while batch := list(itertools.islice(sets, 50_000)):
        ks = np.array(batch) + query.halves / 2
        ends = np.exp(1j * np.pi * ks / n).sum(axis=1)
        likely = np.abs(ends.imag) < ROUNDING
        if query.dents is not None:
            likely &= np.count_nonzero(ks, axis=1) == 2 * query.dents
        for place in np.flatnonzero(likely).tolist():
            turns = batch[place]
            size = float(ends[place].real)
            if (
                inflates(size)
                and turns >= _mirrored(turns[::-1], query.halves)
                and ends_on_its_line(turns, n, query.halves)
            ):
                inflation = Inflation(turns, n, query.halves)
                # Such an edge belongs to a smaller n, or to the half-integer edges of n / 2.
                disguised = math.gcd(n, *(2 * turn + 1 if query.halves else turn for turn in turns)) > 1
                if query.essential and (disguised or inflation.degree == 1):
                    continue
                pisot = inflation.is_pisot()
                family = inflation.square_is_pisot()
                if (pisot or not query.pisot) and (family or not query.pisot_family):
                    yield Find(
                        n=n,
                        halves=query.halves,
                        form=PaperForm(tuple(map(Step, turns))),
                        subset="all",
                        inflation=size,
                        pisot=pisot,
                        pisot_family=family,
                    )


def _count_orders(steps: Sequence[Step]) -> int:
    return math.factorial(len(steps)) // math.prod(map(math.factorial, Counter(steps).values()))


def _permutations(turns: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """Yield the orders of some steps without repeats, unlike itertools'."""
    if not turns:
        yield ()
    for first in dict.fromkeys(turns):
        place = turns.index(first)
        yield from ((first, *rest) for rest in _permutations(turns[:place] + turns[place + 1 :]))


def _orders(turns: tuple[int, ...], halves: bool) -> Iterator[tuple[int, ...]]:
    paired = turns == _mirrored(turns[::-1], halves)
    for order in _permutations(turns):
        twins = [order[::-1]]
        if paired:
            twins += [_mirrored(order, halves), _mirrored(order[::-1], halves)]
        if order >= max(twins):
            yield order


def _refined(find: Find, query: Query) -> Find | None:
    """Return the find with the primes, subset and variant under which it passes the filters, if any."""
    options: Iterator[Find] = iter([find])
    if query.whole:
        forms = whole_forms(find.n, find.halves, attrs.evolve(find.form, whole=True), SUBSETS)
        options = (attrs.evolve(find, form=form, subset=subset) for form, subset in forms)
    elif query.loop_free_to:
        options = (attrs.evolve(find, form=attrs.evolve(find.form, schedule=variant)) for variant in VARIANTS)
    options = (option for option in options if not query.loop_free_to or _loop_free(option, query.loop_free_to))
    options = (option for option in options if not query.non_periodic or _is_non_periodic(option))
    return next((option for option in options if not query.pure_point or _is_pure_point(option)), None)


def _is_pure_point(find: Find) -> bool:
    # It is slow to load, and no other kind of search needs it.
    from rhomblang.analysis.classify.classification import Classification

    rule = find.rule()
    found = Classification(rule, Settings("", default_start(rule, None))).answer("pure_point")
    if found.value is None:
        edge = edge_text(find.form.steps, find.halves)
        warn(Diagnostic(f"n = {find.n}, {edge} with subset {find.subset} is not decided", found.reason))
    return bool(found.value)


def _is_non_periodic(find: Find) -> bool:
    rule = find.rule()
    try:
        return Atlas(rule, Settings("", default_start(rule, None))).verdict.periodic is False
    except LimitError:
        return False


def _loop_free(find: Find, generations: int) -> bool:
    rule = find.rule()
    return not any(len(edge_loops(rule, 0, generation)) for generation in range(1, generations + 1))
