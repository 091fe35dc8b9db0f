"""The distances of a directed graph, as they shrink while its edges enter.

A *hop* is an ordered pair of distinct vertices, of which the first reaches the second. A hop has one *stage* for each
distance that it takes on. A stage lasts from the degree at which the hop gets that short until it gets shorter. If all
edges enter together, each hop has one stage.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees, Offsets
from ...base.limits import check_size
from ...linalg.indexing import join, locate, offsets, ranges
from .counting import REMEDY, check_tuple_count


class Digraph(NamedTuple):
    """A directed graph without loops, on the vertices 0, 1, and so on. Edges may be parallel.

    Attributes:
        labels: The user's name for each vertex.
        first_degree: The degree at which the vertices enter.
        tails: The vertex at which each edge starts, in increasing order.
        heads: The vertex at which it ends.
        degrees: The degree at which it enters.
    """

    labels: Array
    first_degree: float
    tails: Array
    heads: Array
    degrees: Degrees


class Stages(NamedTuple):
    """The lengths that some things take on. Thing i has the stages from `starts[i]` up to `starts[i + 1]`.

    Those come from the earliest, which is the longest, to the last, whose end is inf.
    """

    starts: Offsets
    lengths: Array
    births: Degrees
    ends: Degrees


class Hops(NamedTuple):
    """The hops up to some distance, sorted by tail and then by their final distance, which is in `lengths`.

    Those from the vertex v are numbered from `starts[v]` up to `starts[v + 1]`.
    """

    starts: Offsets
    tails: Array
    heads: Array
    lengths: Array
    stages: Stages


class _Reached(NamedTuple):
    """Pairs of vertices, as sorted keys tail * vertex_count + head, each with the degree from which it is joined."""

    keys: Array
    degrees: Degrees


def hops_of(graph: Digraph, max_length: int) -> Hops:
    """Find all hops of a distance up to `max_length`, by a breadth-first search from all vertices at once.

    Round d extends by one edge the walks that round d - 1 found. It keeps those that join their ends at an earlier
    degree than any shorter walk does, and each of those is a stage of the length d. After each round, the tuples
    that the hops so far would make are held to the limit on cells.
    """
    vertex_count = len(graph.labels)
    frontier = _Reached(np.arange(vertex_count) * (vertex_count + 1), np.full(vertex_count, graph.first_degree))
    earliest = frontier
    rounds: list[_Reached] = []
    pairs_by_distance = []
    while len(rounds) < max_length and len(frontier.keys):
        candidates = _extended(frontier, graph)
        known_places = locate(earliest.keys, candidates.keys)
        is_new = known_places < 0
        is_earlier = is_new | (candidates.degrees < earliest.degrees[known_places])  # -1 reads any entry
        frontier = _Reached(candidates.keys[is_earlier], candidates.degrees[is_earlier])
        earliest = _earliest(np.append(earliest.keys, frontier.keys), np.append(earliest.degrees, frontier.degrees))
        rounds.append(frontier)
        if is_new.any():
            pairs_by_distance.append(np.divmod(candidates.keys[is_new], vertex_count))
            check_tuple_count(pairs_by_distance, vertex_count, max_length)
    return _as_hops(rounds, vertex_count)


def _extended(frontier: _Reached, graph: Digraph) -> _Reached:
    """Extend each walk by each edge that leaves its end."""
    vertex_count = len(graph.labels)
    edge_starts = offsets(np.bincount(graph.tails, minlength=vertex_count))
    tails, ends = np.divmod(frontier.keys, vertex_count)
    check_size(
        (edge_starts[ends + 1] - edge_starts[ends]).sum(), "the search for distances would take {} walks", REMEDY
    )
    walks, edges = ranges(edge_starts[ends], edge_starts[ends + 1])
    keys = tails[walks] * vertex_count + graph.heads[edges]
    return _earliest(keys, np.maximum(frontier.degrees[walks], graph.degrees[edges]))


def _earliest(keys: Array, degrees: Degrees) -> _Reached:
    """Return each key once, with its least degree."""
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return _Reached(keys[order[firsts]], np.minimum.reduceat(degrees[order], firsts))


def _as_hops(rounds: list[_Reached], vertex_count: int) -> Hops:
    """Gather the stages of each hop. `rounds[d - 1]` has the stages of the length d."""
    keys = join((reached.keys for reached in rounds), np.int64)
    births = join((reached.degrees for reached in rounds), np.float64)
    lengths = np.repeat(np.arange(1, len(rounds) + 1), [len(reached.keys) for reached in rounds])

    # The first round that found a pair has its shortest stage.
    _, shortest_stages, pair_of_stage = np.unique(keys, return_index=True, return_inverse=True)
    final_lengths = lengths[shortest_stages][pair_of_stage]
    tails, heads = np.divmod(keys, max(vertex_count, 1))
    order = np.lexsort((births, heads, final_lengths, tails))

    is_last = (lengths == final_lengths)[order]
    last_stages = order[is_last]
    stages = Stages(
        starts=np.append(0, np.flatnonzero(is_last) + 1),
        lengths=lengths[order],
        births=births[order],
        ends=np.where(is_last, np.inf, np.roll(births[order], -1)),
    )
    return Hops(
        starts=offsets(np.bincount(tails[last_stages], minlength=vertex_count)),
        tails=tails[last_stages],
        heads=heads[last_stages],
        lengths=lengths[last_stages],
        stages=stages,
    )
