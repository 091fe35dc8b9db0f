"""Graphs whose edges have lengths, and the refusal of one that has too many cliques."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees, Indices, Offsets
from ...base.immutable import Caching, cached
from ...base.limits import check_size
from ...linalg.indexing import locate, offsets, ranges
from .clique_estimates import may_exceed, sampled_cliques

SMALLER = "Lower max_edge or max_dim, or use fewer points"
_ESTIMATE_MARGIN = 2  # an estimate is rough, so it must pass the limit so many times over


class _Adjacency(NamedTuple):
    """The neighbours of vertex v are `neighbours[starts[v]:starts[v + 1]]`, in increasing order."""

    starts: Offsets
    neighbours: Indices


@dataclass(frozen=True, eq=False)
class Graph(Caching):
    """A graph on the vertices 0 to `size` - 1. Edge i joins `low[i]` < `high[i]`, and enters at `lengths[i]`.

    The edges are sorted by `low`, and then by `high`.
    """

    size: int
    low: Indices
    high: Indices
    lengths: Degrees
    degrees: Degrees | None = None  # of the vertices, or None if all are 0. No edge enters before its ends

    def vertex_degrees(self) -> Degrees:
        return np.zeros(self.size) if self.degrees is None else self.degrees

    def lengths_between(self, low: Array, high: Array) -> Degrees:
        """Return the lengths of some of its edges."""
        edge_keys = self.low.astype(np.int64) * self.size + self.high
        return self.lengths[np.searchsorted(edge_keys, low.astype(np.int64) * self.size + high)]

    def valences(self) -> Array:
        """Return how many neighbours each vertex has."""
        return self._valences

    @cached
    def _valences(self) -> Array:
        if len(self.low) == self.size * (self.size - 1) // 2:  # all pairs
            return np.full(self.size, self.size - 1)
        return self.later_valences() + np.bincount(self.high, minlength=self.size)

    def later_valences(self) -> Array:
        """Return how many neighbours with higher numbers each vertex has."""
        return self._later_valences

    @cached
    def _later_valences(self) -> Array:
        first_edges = self.low.searchsorted(np.arange(self.size + 1, dtype=np.int32))
        return first_edges[1:] - first_edges[:-1]

    @cached
    def _adjacency(self) -> _Adjacency:
        ends = np.concatenate([self.high, self.low])
        order = np.argsort(ends, kind="stable")
        starts = offsets(np.bincount(ends, minlength=self.size))
        other_ends = np.concatenate([self.low, self.high])
        return _Adjacency(starts, other_ends[order])

    def around(self, vertices: Array) -> Array:
        """Return these vertices and their neighbours, sorted."""
        starts, neighbours = self._adjacency
        _, slots = ranges(starts[vertices], starts[vertices + 1])
        return np.union1d(vertices, neighbours[slots])

    def restrict(self, vertices: Array) -> Graph:
        """Return the full subgraph on some vertices, which increase. Its vertex i is `vertices[i]`."""
        return self.copies(groups=np.zeros(len(vertices), np.int64), vertices=vertices)

    def copies(self, groups: Array, vertices: Array) -> Graph:
        """Return the disjoint union of the full subgraphs on several groups of vertices.

        Its vertex i is the copy of `vertices[i]` in `groups[i]`. Those come sorted by group, and then by vertex.
        """
        vertices = vertices.astype(np.int32)
        # Each copy of a vertex takes all edges of which it is the low end, and keeps those whose group has the other.
        low, edges = ranges(np.searchsorted(self.low, vertices), np.searchsorted(self.low, vertices, side="right"))
        copy_keys = groups * self.size + vertices
        high = locate(copy_keys, groups[low] * self.size + self.high[edges])
        is_kept = high >= 0
        return Graph(
            size=len(vertices),
            low=low[is_kept].astype(np.int32),
            high=high[is_kept].astype(np.int32),
            lengths=self.lengths[edges[is_kept]],
            degrees=None if self.degrees is None else self.degrees[vertices],
        )

    def with_vertex_degrees(self, degrees: Degrees | None) -> Graph:
        """Return the graph whose vertices enter at these degrees, and whose edges wait for both their ends."""
        if degrees is None:
            return self
        lengths = np.maximum(self.lengths, np.maximum(degrees[self.low], degrees[self.high]))
        return Graph(self.size, self.low, self.high, lengths, degrees)

    def until(self, max_edge: float) -> Graph:
        """Return the graph of the edges up to this length, on all the vertices."""
        (short,) = (self.lengths <= max_edge).nonzero()
        return Graph(self.size, self.low.take(short), self.high.take(short), self.lengths.take(short), self.degrees)

    def enclosing_radius(self) -> float:
        """Return the least degree at which a vertex is joined to all others, or inf if none ever is."""
        is_joined_to_all = self.valences() == self.size - 1
        if not is_joined_to_all.any():
            return np.inf
        longest_edges = np.full(self.size, -np.inf)
        (low_ends,) = self.later_valences().nonzero()
        first_edges = offsets(self.later_valences())[low_ends]
        longest_edges[low_ends] = np.maximum.reduceat(self.lengths, first_edges)
        np.maximum.at(longest_edges, self.high, self.lengths)
        return float(longest_edges[is_joined_to_all].min())

    def has_few_cliques(self, max_dim: int, bound: float) -> bool:
        """Tell whether the valences alone show that there are at most `bound` cliques, up to dim `max_dim` + 1."""
        if self.size + len(self.low) > bound:
            return False
        return not may_exceed(self.later_valences(), max_dim, bound - self.size)

    def estimate_cliques(self, max_dim: int, bound: float) -> float:
        """Return about how many cliques there are up to dim `max_dim` + 1, or 0 if plainly at most `bound`."""
        if self.has_few_cliques(max_dim, bound):
            return 0
        valences = np.diff(self._adjacency.starts)
        return sampled_cliques(self.size, np.arange(self.size), valences, self._neighbours_among, max_dim)

    def _neighbours_among(self, vertex: int, among: Array | None) -> Array:
        starts, all_neighbours = self._adjacency
        neighbours = all_neighbours[starts[vertex] : starts[vertex + 1]]
        return neighbours if among is None else among[np.isin(among, neighbours)]


def check_cell_estimate(estimate: float, cell_limit: int) -> None:
    """Refuse a Rips complex that is far too large to list. Closer to the limit, an exact count decides."""
    if estimate > _ESTIMATE_MARGIN * cell_limit:
        check_size(estimate, "the Rips complex would have about {} cells", SMALLER, most=cell_limit)


def check_cell_count(count: int, cell_limit: int | None = None) -> None:
    """Refuse a Rips complex if the cells that were counted so far pass a limit, by default the one on cells."""
    check_size(count, "the Rips complex would have at least {} cells", SMALLER, most=cell_limit)
