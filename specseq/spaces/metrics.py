"""Metric spaces, as far as a Rips complex needs them: the pairs within `max_edge`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..immutable import Caching, cached
from ..limits import check_size
from ..linalg.arrays import Array, Degrees, Indices, Watch
from ..linalg.indexing import locate, offsets, ranges
from ..linalg.kernels.sorting import sort_above
from ..work import watched
from .kernels.pairs import pairs_within

SMALLER = "Lower max_edge or max_dim, or use fewer points"
_FEW_PAIRS = 5_000_000  # so few edges are listed without an estimate first
_SLACK = 1 + 1e-9  # the tree rounds in its own way, so it looks a little further and our own lengths decide


@dataclass(frozen=True, eq=False)
class Graph(Caching):
    """Edges low < high with their lengths, sorted."""

    size: int
    low: Indices
    high: Indices
    lengths: Degrees
    degrees: Degrees | None = None  # of the vertices, if not 0. No edge is shorter than that of an end

    def graph(self, max_dim: int, most: int) -> Graph:
        return self

    @cached
    def _neighbours(self) -> tuple[Array, Array]:
        """Where the list of each vertex starts, and the lists. Each is sorted."""
        ends = np.concatenate([self.high, self.low])
        order = np.argsort(ends, kind="stable")
        return offsets(np.bincount(ends, minlength=self.size)), np.concatenate([self.low, self.high])[order]

    def restrict(self, vertices: Array) -> Graph:
        return self.copies(np.zeros(len(vertices), np.int64), vertices)

    def copies(self, groups: Array, vertices: Array) -> Graph:
        """The disjoint union of the full subgraphs on groups of vertices, which come sorted by group and vertex."""
        vertices = vertices.astype(np.int32)
        low, edges = ranges(np.searchsorted(self.low, vertices), np.searchsorted(self.low, vertices, side="right"))
        high = locate(groups * self.size + vertices, groups[low] * self.size + self.high[edges])
        inside = high >= 0
        ends, degrees = (low[inside].astype(np.int32), high[inside].astype(np.int32)), _picked(self.degrees, vertices)
        return Graph(len(vertices), *ends, self.lengths[edges[inside]], degrees)

    def with_vertex_degrees(self, degrees: Degrees | None) -> Graph:
        """An edge waits for both its ends."""
        if degrees is None:
            return self
        lengths = np.maximum(self.lengths, np.maximum(degrees[self.low], degrees[self.high]))
        return Graph(self.size, self.low, self.high, lengths, degrees)

    def until(self, max_edge: float) -> Graph:
        short = self.lengths <= max_edge
        return Graph(self.size, self.low[short], self.high[short], self.lengths[short], self.degrees)

    def valences(self) -> Array:
        return np.bincount(self.low, minlength=self.size) + np.bincount(self.high, minlength=self.size)

    def vertex_degrees(self) -> Degrees:
        return np.zeros(self.size) if self.degrees is None else self.degrees

    def around(self, vertices: Array) -> Array:
        """These vertices and their neighbours."""
        starts, neighbours = self._neighbours
        return np.union1d(vertices, neighbours[ranges(starts[vertices], starts[vertices + 1])[1]])

    def has_few_cliques(self, max_dim: int, most: float) -> bool:
        """Is it plain from the valences that there are at most so many, up to dim `max_dim` + 1?"""
        return not _may_exceed(np.bincount(self.low, minlength=self.size), max_dim, most - self.size)

    def estimate_cliques(self, max_dim: int, most: float) -> float:
        """Their number up to dim `max_dim` + 1, or 0 if it is plainly at most `most`."""
        if not self.has_few_cliques(max_dim, most):
            starts, neighbours = self._neighbours

            def near(v: int, among: Array | None) -> Array:
                found = neighbours[starts[v] : starts[v + 1]]
                return found if among is None else among[np.isin(among, found)]

            return _estimate(self.size, np.arange(self.size), np.diff(starts), near, max_dim)
        return 0


def _picked(degrees: Degrees | None, vertices: Array) -> Degrees | None:
    return None if degrees is None else degrees[vertices]


class PointCloud:
    """Points under the norm with this `power`: 1, 2 or inf. A k-d tree finds their edges."""

    def __init__(self, points: Array, max_edge: float, power: float = 2, degrees: Degrees | None = None) -> None:
        self.points, self.max_edge, self.size, self.power, self.degrees = points, max_edge, len(points), power, degrees
        self._tree: Any = None

    def tree(self) -> Any:
        from scipy.spatial import KDTree

        if self._tree is None:
            self._tree = KDTree(self.points)
        return self._tree

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_tree": None}

    def lengths(self, low: Any, high: Array) -> Degrees:
        total = np.zeros(len(high))
        for coordinate in np.ascontiguousarray(self.points.T):  # summed in order, to agree with other tools bit for bit
            steps = coordinate[low] - coordinate[high]
            combine = np.maximum if self.power == np.inf else np.add
            combine(total, steps**2 if self.power == 2 else np.abs(steps), out=total)
        return np.sqrt(total) if self.power == 2 else total

    @property
    def reach(self) -> float:
        """No edge is longer than this in the Euclidean norm."""
        return self.max_edge * (np.sqrt(self.points.shape[1]) * _SLACK if self.power == np.inf else 1)

    def estimate_cliques(self, max_dim: int, most: float) -> float:
        """As for a Graph, but from a sample, before even the edges are listed."""
        tree, reach = self.tree(), self.max_edge * _SLACK
        sample = np.random.default_rng(0).choice(
            self.size, min(self.size, 50 + min(self.size // 50, 450)), replace=False
        )
        counts = tree.query_ball_point(self.points[sample], reach, self.power, return_length=True) - 1

        def near(v: int, among: Array | None) -> Array:
            among = np.array(tree.query_ball_point(self.points[v], reach, self.power)) if among is None else among
            return among[
                (np.linalg.norm(self.points[among] - self.points[v], self.power, axis=1) <= reach) & (among != v)
            ]

        if _may_exceed(counts, max_dim, most * len(sample) / max(self.size, 1)):
            return _estimate(self.size, sample, counts, near, max_dim)
        return 0

    def graph(self, max_dim: int, most: int) -> Graph:
        pairs = self.size * (self.size - 1) // 2
        if pairs > _FEW_PAIRS:
            check_cliques(self, max_dim, most)
        # A tree spends about as long on an edge as a plain loop does on 300 coordinates, and more with many axes.
        is_dense = pairs > 50_000 and 300 * self._density() > min(self.points.shape[1] + 2, 10)
        low, high, lengths = self._all_pairs() if is_dense else self._near_pairs()
        return Graph(self.size, low, high, lengths).with_vertex_degrees(self.degrees)

    def _density(self) -> float:
        """The share of all pairs that are edges, from a sample."""
        low, high = np.random.default_rng(0).integers(self.size, size=(2, 4000))
        return float(np.mean(np.linalg.norm(self.points[low] - self.points[high], self.power, axis=1) <= self.max_edge))

    def _all_pairs(self) -> tuple[Array, ...]:
        axes, step = np.ascontiguousarray(self.points.T), 2**17 // self.size + 1

        def block(first: int, watch: Watch) -> tuple[Array, ...]:
            watch[1] += 1
            return pairs_within(axes, first, min(first + step, self.size), self.max_edge, self.power)

        tasks = [partial(block, first) for first in range(0, self.size, step)]
        return tuple(
            map(np.concatenate, zip(*watched(tasks, "finding edges", len(tasks), len(tasks) > 8), strict=True))
        )

    def _near_pairs(self) -> tuple[Array, ...]:
        pairs = self.tree().query_pairs(self.max_edge * _SLACK, self.power, output_type="ndarray")
        keys = pairs[:, 0] * self.size + pairs[:, 1]
        sort_above(keys, 0)
        low, high = np.divmod(keys, max(self.size, 1))
        lengths = self.lengths(low, high)
        short = lengths <= self.max_edge
        return low[short].astype(np.int32), high[short].astype(np.int32), lengths[short]

    def with_vertex_degrees(self, degrees: Degrees | None) -> PointCloud:
        return PointCloud(self.points, self.max_edge, self.power, degrees)

    def until(self, max_edge: float) -> PointCloud:
        return PointCloud(self.points, min(self.max_edge, max_edge), self.power, self.degrees)

    def restrict(self, vertices: Array) -> PointCloud:
        return PointCloud(self.points[vertices], self.max_edge, self.power, _picked(self.degrees, vertices))

    def around(self, vertices: Array) -> Array:
        """These vertices and their neighbours, and perhaps some that are only just too far."""
        inner, reach = self.points[vertices], self.max_edge * _SLACK + 1e-150
        margin = reach + 1e-9 * np.abs(inner).max(axis=0)
        boxed = ((self.points >= inner.min(axis=0) - margin) & (self.points <= inner.max(axis=0) + margin)).all(axis=1)
        nearest = self.restrict(vertices).tree().query(self.points[boxed], p=self.power, distance_upper_bound=reach)[0]
        return boxed.nonzero()[0][nearest <= reach]


def _may_exceed(neighbours: Array, max_dim: int, most: float) -> bool:
    """Would there be too many cliques, if every set of a vertex's neighbours were one?"""
    bound, sets = 0.0, neighbours.astype(float)
    for k in range(1, min(max_dim + 1, int(neighbours.max(initial=0))) + 1):
        bound += sets.sum()
        if bound > most:
            return True
        sets *= np.maximum(neighbours - k, 0) / (k + 1)
    return False


def _estimate(
    size: int, sample: Array, counts: Array, near: Callable[[int, Array | None], Array], max_dim: int
) -> float:
    """Knuth's estimate of the number of cliques, by growing some at random. Crowded vertices start more often."""
    if not counts.any():
        return 0
    random, trials = np.random.default_rng(0), 24
    chances = (counts / counts.max()) ** min(max_dim + 1, 8)
    chances /= chances.sum()
    total = 0.0
    for start in random.choice(len(sample), trials, p=chances):
        weight, among = size / len(sample) / float(chances[start]), near(int(sample[start]), None)
        for k in range(2, min(max_dim, 30) + 3):
            weight *= len(among) / k
            total += weight / trials
            if not len(among):
                break
            among = near(int(random.choice(among)), among)
    return float(f"{total:.2g}")


def check_cliques(metric: PointCloud | Graph, max_dim: int, most: int) -> None:
    """Refuse a complex that is far too large to list. Closer to the limit, an exact count decides."""
    if (estimate := metric.estimate_cliques(max_dim, most)) > 2 * most:
        check_size(estimate, "the Rips complex would have about {} cells", SMALLER, most=most)
