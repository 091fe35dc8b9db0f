"""The graph of a flag complex, as its kernels read it.

Edges are numbered in the order in which they enter, so kernels compare those numbers and never see a length.

Each vertex has a *list* of its neighbours, in the order in which they are joined to it. The lists lie end to end. A
*slot* is an index into all of them together, and a *place* is an index into one list.

Indices are cast to `np.uint64` in the hottest loops, which spares Numba its test for a negative index.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....base.arrays import Array, Indices, Offsets, WritableIndices, WritableOffsets
from ....base.jit import inner_step, kernel, step

NEVER = 2**31 - 1  # the edge between two vertices that have none, and from a vertex to itself; it is after all others
_GOLDEN_MULTIPLIER = 2654435761  # near 2^32 over the golden ratio, so that it scatters consecutive integers


class FlagGraph(NamedTuple):
    """A graph whose edges are numbered in the order in which they enter. Its arrays must be read-only.

    `table` gives the edge between two vertices, in one of two forms. If `table_starts` is empty, it is a square
    matrix, row after row. Otherwise vertex u has a hash table of its neighbours, in the buckets from `table_starts[u]`
    up to `table_starts[u + 1]`. Their number is a power of two. Bucket i holds a neighbour in `table[2 i]` and the edge
    to it in `table[2 i + 1]`, or NEVER in both.
    """

    ends: Indices  # edge e joins ends[2 e] < ends[2 e + 1]
    starts: Offsets  # the list of vertex u has the slots from starts[u] up to starts[u + 1]
    neighbours: Indices  # the neighbour in each slot
    edges: Indices  # the edge to the neighbour in each slot; these increase along a list
    table: Indices
    table_starts: Offsets
    binomials: Offsets  # C(i, k) is at k * valence_bound + i
    valence_bound: int  # more than the length of any list
    centre: int  # the first vertex to be joined to all others, or -1 if none ever is
    horizon: int  # the edge after the last of the centre, or the number of edges. From it on no bar starts or ends


@inner_step
def hashed(key: int) -> int:
    """Return a hash of an integer below 2^31, whose low bits are well mixed."""
    return (np.int64(key) * _GOLDEN_MULTIPLIER) >> 15


@inner_step
def edge_between(graph: FlagGraph, u: int, v: int) -> int:
    """Return the edge that joins two vertices, or NEVER."""
    if len(graph.table_starts) == 0:  # a square matrix
        vertex_count = len(graph.starts) - 1
        return graph.table[np.uint64(np.int64(u) * vertex_count + v)]
    first_bucket = graph.table_starts[np.uint64(u)]
    mask = graph.table_starts[np.uint64(u + 1)] - first_bucket - 1
    probe = hashed(v)
    while True:
        bucket = first_bucket + (probe & mask)
        neighbour = graph.table[np.uint64(2 * bucket)]
        if (neighbour == v) | (neighbour == NEVER):
            return graph.table[np.uint64(2 * bucket + 1)]
        probe += 1


@step
def first_at_least(items: Array, start: int, stop: int, wanted: int) -> int:
    """Return the first index in [start, stop) whose item is at least `wanted`, or `stop`. Those items are sorted."""
    while start < stop:
        middle = (start + stop) >> 1
        if items[middle] < wanted:
            start = middle + 1
        else:
            stop = middle
    return start


@kernel
def list_neighbours(
    ends: Indices, next_slots: WritableOffsets, neighbours: WritableIndices, edges: WritableIndices
) -> None:
    """Fill in the `neighbours` and `edges` of a FlagGraph. `next_slots` has the first free slot of each list.

    The edges are taken in order, so each list comes out sorted.
    """
    for i in range(len(ends)):
        vertex = np.uint64(ends[i])
        slot = next_slots[vertex]
        neighbours[np.uint64(slot)] = ends[i ^ 1]  # the other end of the edge
        edges[np.uint64(slot)] = i >> 1
        next_slots[vertex] = slot + 1


@kernel
def fill_table(
    starts: Offsets, neighbours: Indices, edges: Indices, table_starts: Offsets, table: WritableIndices
) -> None:
    """Enter the edges of the lists in the `table` of a FlagGraph, which is all NEVER so far."""
    vertex_count = len(starts) - 1
    for u in range(vertex_count):
        for slot in range(starts[u], starts[u + 1]):
            v = neighbours[slot]
            if len(table_starts) == 0:  # a square matrix
                table[u * vertex_count + v] = edges[slot]
                continue
            mask = table_starts[u + 1] - table_starts[u] - 1
            probe = hashed(v)
            while table[2 * (table_starts[u] + (probe & mask))] != NEVER:
                probe += 1
            bucket = table_starts[u] + (probe & mask)
            table[2 * bucket] = v
            table[2 * bucket + 1] = edges[slot]
