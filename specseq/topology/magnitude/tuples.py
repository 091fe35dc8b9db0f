"""The tuples of vertices that a walk can visit in turn, with their faces.

A tuple (x_0, ..., x_n) has the dim n. Each of its vertices reaches the next and differs from it, and its length is the
sum of those distances. Face i leaves out x_i, and is zero if that brings two equal vertices together. A face may be
shorter than its tuple. It is kept all the same, since the lengths are the levels of the spectral sequence.

A tuple is its *parent* (x_0, ..., x_{n-1}) and one more hop. The hops from a vertex are sorted by distance, so the
*children* of a tuple take the first few hops from its last vertex. Hence the number of a child is that of its parent's
first child, plus the *rank* of its hop among those from that vertex. No tuple is ever searched for.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Offsets
from ...linalg.indexing import locate, offsets, ranges
from .distances import Hops


class Tuples(NamedTuple):
    """The tuples of one dim n, in the order of their parents.

    Attributes:
        vertices: A row for each tuple, with its n + 1 vertices.
        lengths: The length of each, once all edges have entered.
        faces: A row for each tuple, with the numbers of its faces in the dim below, and -1 for a face that is zero.
        last_hops: The hop from x_{n-1} to x_n. In dim 0 there is none.
        child_starts: For each tuple of the dim below, the number of its first child here.
    """

    vertices: Array
    lengths: Array
    faces: Array
    last_hops: Array
    child_starts: Offsets

    @property
    def parents(self) -> Array:
        return self.faces[:, -1]


def tuples_by_dim(hops: Hops, max_length: int) -> Iterator[Tuples]:
    """Yield the tuples up to a length, from dim 0 to the last dim that has any."""
    vertex_count = len(hops.starts) - 1
    finder = _HopFinder(hops)
    nothing = np.empty(0, np.int64)
    tuples = Tuples(
        vertices=np.arange(vertex_count, dtype=np.int32)[:, None],
        lengths=np.zeros(vertex_count, np.int64),
        faces=np.empty((vertex_count, 0), np.int32),
        last_hops=nothing,
        child_starts=nothing,
    )
    while len(tuples.lengths):
        yield tuples
        tuples = _children(tuples, hops, finder, max_length)


class _HopFinder:
    """Looks up the hops from a vertex: by their heads, or up to a distance."""

    def __init__(self, hops: Hops) -> None:
        self._vertex_count = len(hops.starts) - 1
        keys = hops.tails * self._vertex_count + hops.heads
        by_key = np.argsort(keys)
        self._keys = keys[by_key]
        ranks = np.arange(len(keys)) - hops.starts[hops.tails]
        self._ranks = np.append(ranks[by_key], -1)  # the last place is for a key that is not found

        self._longest = int(hops.lengths.max(initial=0))
        counts = np.zeros((self._vertex_count, self._longest + 1), np.int64)
        np.add.at(counts, (hops.tails, hops.lengths), 1)
        self._counts_up_to = counts.cumsum(axis=1)

    def ranks(self, tails: Array, heads: Array) -> Array:
        """Return the rank of the hop from each tail to its head, or -1 where the two are one vertex."""
        return self._ranks[locate(self._keys, tails.astype(np.int64) * self._vertex_count + heads)]

    def counts(self, tails: Array, distances: Array) -> Array:
        """Return the number of hops from each tail that are at most its distance long."""
        return self._counts_up_to[tails, np.minimum(distances, self._longest)]


def _children(tuples: Tuples, hops: Hops, finder: _HopFinder, max_length: int) -> Tuples:
    """Return the tuples of the next dim."""
    last_vertices = tuples.vertices[:, -1]
    child_counts = finder.counts(last_vertices, max_length - tuples.lengths)
    parents, ranks = ranges(np.zeros_like(child_counts), child_counts)
    last_hops = hops.starts[last_vertices[parents]] + ranks

    n = tuples.vertices.shape[1]
    vertices = np.empty((len(parents), n + 1), np.int32)
    vertices[:, :n] = np.repeat(tuples.vertices, child_counts, axis=0)
    vertices[:, n] = hops.heads[last_hops]

    faces = np.empty((len(parents), n + 1), np.int32)
    faces[:, n] = parents
    if n == 1:
        faces[:, 0] = vertices[:, 1]
    else:
        # Face i < n - 1 is the child, by the same hop, of face i of the parent.
        first_children = _first_children(tuples.faces[:, :-1], tuples.child_starts)
        faces[:, : n - 1] = _plus(np.repeat(first_children, child_counts, axis=0), ranks[:, None].astype(np.int32))
        # Face n - 1 is the child of the grandparent by the hop from x_{n-2} straight to x_n.
        shortcuts = finder.ranks(vertices[:, n - 2], vertices[:, n])
        faces[:, n - 1] = _plus(shortcuts, tuples.child_starts[tuples.parents[parents]])
    return Tuples(
        vertices=vertices,
        lengths=tuples.lengths[parents] + hops.lengths[last_hops],
        faces=faces,
        last_hops=last_hops,
        child_starts=offsets(child_counts),
    )


def _first_children(numbers: Array, child_starts: Offsets) -> Array:
    """Return the number of the first child of each of these tuples. The number -1, of a face that is zero, stays."""
    return np.append(child_starts, -1).astype(np.int32)[numbers]


def _plus(numbers: Array, shifts: Array) -> Array:
    """Add shifts to numbers, of which -1 stays as it is."""
    return np.where(numbers < 0, -1, numbers + shifts)
