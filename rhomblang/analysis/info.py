"""Everything that can be said about a rule without building a patch."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

from rhomblang.analysis.algebra import Inflation, Perron
from rhomblang.analysis.bragg import bragg_test, pisot_family
from rhomblang.analysis.matrices import EdgeMatrices, Mixing, circulant, signed_counts
from rhomblang.compiler.rules.paper import paper_rule
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.planning.siting import whole_generation
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.errors import RuleError
from rhomblang.model.rules.prototiles import Edge, directions, in_subset
from rhomblang.model.rules.substitution import VARIANTS, PaperForm, Substitution
from rhomblang.model.settings import Settings


def describe(rule: Substitution, settings: Settings) -> dict[str, Any]:
    hierarchy = Hierarchy(rule, settings.start)
    generations = whole_generation(hierarchy, settings)
    inflation = (
        Inflation(directions(rule.edges[0].steps), rule.n, rule.halves) if rule.unit_edges else Perron(hierarchy)
    )
    shapes = hierarchy.shapes(0)
    by_type: Counter[str] = Counter()
    by_shape: Counter[str] = Counter()
    counts = signed_counts(hierarchy, generations)
    mirrored = sum(count for kind, count in counts.items() if rule.prototiles[kind].mirrored)
    for kind, count in counts.items():
        by_type[rule.prototiles[kind].label] += count
        by_shape[shapes.describe(shapes.shape(kind))] += count
    mixing = Mixing(hierarchy)
    bragg = bragg_test(hierarchy, square_is_pisot=inflation.square_is_pisot(), primitive=mixing.primitive)
    children: dict[str, Counter[str]] = {}
    counts_hands = _blocks_agree(rule)

    def name_of(kind: int) -> str:
        return rule.prototiles[kind if counts_hands else rule.prototiles[kind].base].name

    for parent, family in hierarchy.census.families.items():
        row = children[name_of(parent)] = Counter()
        for (kind, sign), count in family.items():
            row[name_of(kind)] += sign * count
    return {
        "name": settings.name,
        "n": rule.n,
        "inflation": rule.inflation,
        "minimal_polynomial": inflation.minimal_polynomial(),
        "conjugates": inflation.conjugates(),
        "pisot": inflation.is_pisot(),
        "pisot_family": pisot_family(hierarchy, inflation.square_is_pisot()),
        "bragg_peaks_possible": bragg.possible,
        "diffraction": bragg.reason,
        "edges": [_edge(rule, edge) for edge in rule.unit_edges],
        "edge_lengths": _lengths(rule),
        "children": {name: dict(row) for name, row in children.items()},
        "signed": hierarchy.census.signed,
        "primitive": mixing.primitive,
        "frequencies": _frequencies(hierarchy, mixing) or None,
        "closed_subsets": _closed_subsets(rule, rule.paper),
        "variants_that_keep_parity": None
        if rule.paper is None
        else [v for v in VARIANTS if len(_closed_subsets(rule, attrs.evolve(rule.paper, schedule=v, whole=False))) > 1],
        "start": attrs.evolve(settings.start, plane=None).written(rule.prototiles[settings.start.kind].label),
        "generations": generations,
        "counts": dict(by_type),
        "counts_by_shape": dict(by_shape),
        "total": by_type.total(),
        "mirrored": mirrored if counts_hands else None,
        "weights": _weights(rule),
    }


def _blocks_agree(rule: Substitution) -> bool:
    """Say whether all the blocks of each tile hold equally many mirror images, so that no count is left to chance."""
    return all(
        fixed.dissections.tally(kind) == rule.dissections.tally(kind)
        for fixed in rule.by_block[1:]
        for kind in rule.kinds
    )


def _weights(rule: Substitution) -> dict[str, list[float]] | None:
    """Return the probability of each block of a random rule, by prototile."""
    by_name = {rule.prototiles[kind].name: rule.weights(kind) for kind in rule.written_kinds} if rule.is_random else {}
    return {name: [float(weight / sum(own)) for weight in own] for name, own in by_name.items()} or None


def _frequencies(hierarchy: Hierarchy, mixing: Mixing) -> dict[str, float]:
    """Return the frequencies of the types that are drawn."""
    rule = hierarchy.rule
    holds = hierarchy.census.holds
    # The start may lead to a prototile only as its mirror image, which holds the same types.
    by_base = {rule.prototiles[kind].base: held for kind, held in holds.items()} | holds
    shares: dict[str, float] = {}
    for kind, share in zip(mixing.kinds, () if mixing.frequencies is None else mixing.frequencies, strict=False):
        for held, count in by_base[kind].items():
            label = rule.prototiles[held].label
            shares[label] = shares.get(label, 0) + float(share) * count
    total = sum(shares.values()) if rule.finish_levels else 1
    return {label: share / total for label, share in shares.items()} if total else shares


def _lengths(rule: Substitution) -> dict[str, float]:
    """Return the lengths of the edge types that the file names."""
    ruler = rule.ruler(rule.finish_levels)
    typed = [edge for edge in rule.typed_edges if not rule.edges[edge].mirrored]
    lengths = np.abs(rule.space.floats(ruler.steps(np.array(typed, int), np.zeros(len(typed), int))))
    return {rule.edges[edge].name: length for edge, length in zip(typed, lengths.tolist(), strict=True)}


def _edge(rule: Substitution, edge: Edge) -> dict[str, Any]:
    matrices = EdgeMatrices(directions(edge.steps), rule.n, rule.halves)
    size = len(matrices.m)
    ks = {Fraction(j - size * (j > size // 2), 1 + rule.halves): int(m) for j, m in enumerate(matrices.m) if m}
    return {
        "name": edge.name,
        "m": {str(k): ks[k] for k in sorted(ks)},
        "paired": matrices.paired,
        "n_t": matrices.n_t.tolist(),
        "M": circulant(matrices.m).tolist(),
        "S": circulant(matrices.s).tolist(),
        "M_eigenvalues": (pairs(matrices.eigenvalues).round(12) + 0.0).tolist(),
        "S_eigenvalues": (np.abs(matrices.eigenvalues) ** 2).round(12).tolist(),
        "n_prime": matrices.reduced().tolist(),
        "n_double_prime": matrices.by_shape().tolist(),
    }


def _closed_subsets(rule: Substitution, form: PaperForm | None) -> list[str]:
    return [subset for subset in rule.subsets if _closed(rule, form, subset)]


def _closed(rule: Substitution, form: PaperForm | None, subset: str) -> bool:
    if form is None:
        members = {k for k in rule.kinds if in_subset(rule.prototiles[k].angle(rule.n), subset)}
        return bool(members) and all(kind in members for k in members for kind, _ in rule.dissections.tally(k))
    try:
        if (form, subset) != (rule.paper, rule.subset):
            paper_rule(rule.n, rule.halves, form, subset, {})
    except RuleError:
        return False
    return True
