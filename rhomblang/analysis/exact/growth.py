"""How fast the paths in a graph multiply: the spectral radius of its matrix, between two proved bounds.

For any positive vector v, the radius lies between the least and the greatest of (Mv)ᵢ/vᵢ (Collatz and Wielandt). So v
may come from floats. The ratios are sums of positive terms, whose rounding is far inside the margin that is added.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import NOT_ZERO, ROUNDING

_MOST_STEPS = 3000


class Growth(NamedTuple):
    low: float
    high: float


def graph_of(tails: Array, heads: Array, count: int) -> Any:
    """Return a sparse matrix that counts the arrows from each node to each other."""
    return sparse.csr_array((np.ones(len(tails)), (tails, heads)), shape=(count, count))


def leading_to(graph: Any, targets: Array) -> Array:
    """Say whether each node is one of the targets, or has a path to one."""
    if not targets.any():
        return targets
    found: Array = np.isfinite(
        csgraph.dijkstra(graph.T, indices=np.flatnonzero(targets), unweighted=True, min_only=True)
    )
    return found


def growth_of(graph: Any, among: Array, is_enough: Callable[[Growth], bool] = lambda _: False) -> Growth:
    """Bound the growth of the paths that keep to some nodes.

    The bounds close in until they are enough, or can come no nearer.
    """
    if not among.any():
        return Growth(0, 0)
    graph = graph[among][:, among].tocoo()
    # The radius is the greatest over the strongly connected parts, and within each of those the bounds do meet.
    parts = csgraph.connected_components(graph, connection="strong")[1]
    inside = parts[graph.row] == parts[graph.col]
    nodes = np.unique(graph.row[inside])
    if not len(nodes):
        return Growth(0, 0)
    nodes = nodes[np.argsort(parts[nodes], kind="stable")]
    matrix = sparse.csr_array((graph.data[inside], (graph.row[inside], graph.col[inside])), graph.shape)[nodes][
        :, nodes
    ]
    starts = np.flatnonzero(np.diff(parts[nodes], prepend=-1))
    vector = np.ones(len(nodes))
    sizes = np.diff(starts, append=len(nodes))
    for _ in range(_MOST_STEPS):
        image = matrix @ vector
        ratios = image / vector
        bounds = Growth(np.minimum.reduceat(ratios, starts).max() * (1 - ROUNDING), ratios.max() * (1 + ROUNDING))
        if is_enough(bounds) or bounds.high - bounds.low < 4 * ROUNDING * bounds.high:
            break
        # With the vector itself added, it settles even where all cycles have lengths with a common factor.
        vector = image + vector * bounds.low / 4
        vector = np.maximum(vector / np.repeat(np.maximum.reduceat(vector, starts), sizes), NOT_ZERO)
    return bounds


def on_cycles(graph: Any) -> Array:
    """Say whether each node has a path back to itself."""
    parts = csgraph.connected_components(graph, connection="strong")[1]
    found: Array = (np.bincount(parts)[parts] > 1) | (graph.diagonal() > 0)
    return found
