"""Counting the tuples of a graph without listing them, so that a complex past the limit is refused at once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Array
from ...base.limits import check_size, limit

REMEDY = "Lower max_length, or remove edges"
_VERTICES_PER_CELL = 4  # a tuple with more vertices than a tetrahedron counts as several cells


def check_tuple_count(pairs: Sequence[tuple[Array, Array]], vertex_count: int, max_length: int) -> None:
    """Refuse a graph whose tuples up to a length pass the limit on cells.

    `pairs[d - 1]` has the tails and the heads of the pairs of vertices at the distance d. Pairs that are further apart
    may be left out, which only makes the count lower.

    The tuples of each length are counted by their last vertex. One of length l whose last two vertices are d apart is
    a tuple of length l - d, and one vertex more.
    """
    # These lists start with the last length that was counted. For each vertex, they have the number of tuples that end
    # there, and the number of vertices in those tuples.
    recent_counts = [np.ones(vertex_count)]
    recent_sizes = [np.ones(vertex_count)]
    total_count = float(vertex_count)
    total_size = float(vertex_count)
    for _ in range(max_length):
        counts = np.zeros(vertex_count)
        sizes = np.zeros(vertex_count)
        for (tails, heads), shorter_counts, shorter_sizes in zip(pairs, recent_counts, recent_sizes, strict=False):
            counts += np.bincount(heads, shorter_counts[tails], vertex_count)
            sizes += np.bincount(heads, shorter_sizes[tails] + shorter_counts[tails], vertex_count)
        if not counts.any():  # then no walk is this long
            return
        total_count += counts.sum()
        total_size += sizes.sum()
        check_size(total_count, "the magnitude-path complex would have at least {} tuples", REMEDY)
        size_limit = _VERTICES_PER_CELL * limit("cells")
        check_size(total_size, "the tuples would have at least {} vertices in all", REMEDY, most=size_limit)
        recent_counts = [counts, *recent_counts][: len(pairs)]
        recent_sizes = [sizes, *recent_sizes][: len(pairs)]
