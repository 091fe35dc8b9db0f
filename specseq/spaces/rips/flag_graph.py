"""Building the FlagGraph of a Graph: the form in which the kernels read it. `kernels/graph.py` describes its fields."""

from __future__ import annotations

from functools import lru_cache, partial
from math import comb
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees, Indices, Offsets
from ...base.work import concurrently
from ...linalg.indexing import degree_order, offsets
from ..simplicial.graph import Graph
from .kernels.graph import NEVER, FlagGraph, fill_table, list_neighbours

_NUMBER_BITS = 62  # the number of a simplex is an int64, with a bit to spare
_BUCKETS_PER_NEIGHBOUR = 3  # at least; so a search of a hash table seldom tries a second bucket
_ENTRIES_PER_BUCKET = 2  # a neighbour and its edge
_SQUARE_ALLOWANCE = 4  # a square matrix is quicker than hash tables, so it may take so many times their memory
_LONG_GATHER = 500_000  # edges; so many miss the cache, and two threads can wait for memory at once
_SMALL_SQUARE = 2**14  # entries; so few are quickly filled, however sparse the graph is


def can_number(graph: Graph, max_dim: int) -> bool:
    """Tell whether the numbers of all simplices up to dim `max_dim` + 1 fit an int64."""
    if max_dim >= _NUMBER_BITS:
        return False
    valence = int(graph.valences().max(initial=0))
    largest_star = comb(valence, min(max_dim, valence // 2))
    return (len(graph.low) + 1) * largest_star < 2**_NUMBER_BITS


class NumberedGraph(NamedTuple):
    """A FlagGraph, with the `lengths` of its edges, which rise."""

    graph: FlagGraph
    lengths: Degrees


def numbered_graph(whole: Graph, max_dim: int, max_edge: float = np.inf) -> NumberedGraph:
    """Return the FlagGraph for the simplices up to dim `max_dim` + 1 that enter by `max_edge`.

    A simplex gets the same number whatever `max_edge` is.
    """
    graph = whole if max_edge == np.inf else whole.until(max_edge)
    ends, lengths = _edges_by_length(graph)
    valences = graph.valences()
    starts = offsets(valences)
    table_starts = _table_starts(valences)

    # NumPy makes the arrays, since it asks the system for large pages, and scattered reads are far quicker in those.
    neighbours = np.empty(len(ends), np.int32)
    edges = np.empty(len(ends), np.int32)
    list_neighbours(ends, starts.copy(), neighbours, edges)
    table = np.full(_ENTRIES_PER_BUCKET * table_starts[-1] if len(table_starts) else graph.size**2, NEVER, np.int32)
    fill_table(starts, neighbours, edges, table_starts, table)

    valence_bound = int(whole.valences().max(initial=0)) + 1
    centre, horizon = _centre_and_horizon(valences, starts, edges)
    flag_graph = FlagGraph(
        ends=ends,
        starts=starts,
        neighbours=neighbours,
        edges=edges,
        table=table,
        table_starts=table_starts,
        binomials=_binomials(max_dim, valence_bound).ravel(),
        valence_bound=valence_bound,
        centre=centre,
        horizon=horizon,
    )
    return NumberedGraph(read_only(flag_graph), lengths)


def read_only(graph: FlagGraph) -> FlagGraph:
    """Make the arrays of a graph read-only, which is the only kind that the kernels are compiled for."""
    for field in graph:
        if isinstance(field, np.ndarray):
            field.setflags(write=False)
    return graph


def _edges_by_length(graph: Graph) -> tuple[Indices, Degrees]:
    """Return the two ends of one edge after another, and their lengths. Edges of equal length keep their order."""
    order = degree_order(graph.lengths).astype(np.intp)
    ends = np.empty((len(order), 2), np.int32)
    ends[:, 0] = graph.low
    ends[:, 1] = graph.high
    if len(order) <= _LONG_GATHER:
        return ends.take(order, axis=0).ravel(), graph.lengths.take(order)
    gathers = [partial(ends.take, order, axis=0), partial(graph.lengths.take, order)]
    sorted_ends, sorted_lengths = concurrently(gathers)
    return sorted_ends.ravel(), sorted_lengths


def _table_starts(valences: Array) -> Offsets:
    """Return the first bucket of each vertex's hash table and the total, or nothing for a square matrix."""
    if len(valences) ** 2 <= _SMALL_SQUARE:
        return np.empty(0, np.int64)
    _, exponents = np.frexp(_BUCKETS_PER_NEIGHBOUR * valences)  # of the next powers of two
    starts = offsets(2 ** exponents.astype(np.int64))
    square_entries = len(valences) ** 2
    hashed_entries = _ENTRIES_PER_BUCKET * starts[-1]
    return starts if square_entries > _SQUARE_ALLOWANCE * hashed_entries else starts[:0]


@lru_cache(maxsize=32)  # for those who take many small complexes of one size
def _binomials(max_k: int, size: int) -> Array:
    """Return the table with C(i, k) in row k and column i, for k up to `max_k` and i below `size`."""
    binomials = np.ones((max_k + 1, size), np.int64)
    for k in range(1, max_k + 1):
        binomials[k] = binomials[k - 1].cumsum() - binomials[k - 1]  # C(i, k) is the sum of C(j, k - 1) over j < i
    return binomials


def _centre_and_horizon(valences: Array, starts: Offsets, edges: Indices) -> tuple[int, int]:
    """Return the first vertex to be joined to all others, and the edge after its last.

    From that edge on the complex is a cone, so nothing there needs searching. Without such a vertex, return -1 and the
    number of edges.
    """
    joined_to_all = (valences == len(valences) - 1).nonzero()[0]
    if not len(joined_to_all) or not len(edges):
        return -1, len(edges) // 2
    last_edges = edges[starts[joined_to_all + 1] - 1]
    first = last_edges.argmin()
    return int(joined_to_all[first]), int(last_edges[first]) + 1
