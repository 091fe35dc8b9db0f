"""A point cloud, as far as a Rips complex needs it: the pairs within `max_edge`.

A k-d tree finds them if they are a small share of all pairs. Otherwise all pairs are compared: in one square matrix if
the cloud is small, which needs no compiled code, and else in a loop. All three routes sum the coordinates in the same
order, so a length does not depend on which of them found it.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base.arrays import Array, Degrees, Indices, Watch
from ...base.work import watched
from ...linalg.kernels.sorting import sort_above
from ..simplicial.clique_estimates import may_exceed, sampled_cliques, to_two_digits
from ..simplicial.graph import Graph, check_cell_estimate
from .kernels.short_edges import short_edges

if TYPE_CHECKING:  # SciPy is slow to import
    from scipy.spatial import KDTree

_SLACK = 1 + 1e-9  # the tree rounds in its own way, so it looks a little further and our own lengths decide
_LEAST_REACH = 1e-150  # the tree wants a bound whose square is not 0
_BOX_ROUNDING = 1e-9  # as a share of a coordinate; more than adding to it can round away

_FEW_PAIRS = 5_000_000  # so few edges are listed without an estimate first
_ALWAYS_COMPARED = 20_000  # pairs; so few never go to the tree, as choosing would cost more than it saves
_SMALL_MATRIX = 10**6  # entries times axes; NumPy goes through so many in a millisecond or two
_ENTRIES_PER_CALL = 2000  # a call to NumPy costs as much as so many entries
_TREE_COST = 300  # the tree spends about as long on an edge as the loop does on so many coordinates
_SAMPLED_PAIRS = 4000
_MANY_POINTS = 100_000  # among so many, even the neighbours of a sample may take long to count
_FEWEST_SAMPLED_EDGES = 8  # fewer say too little of their share
_FAR_PAST = 10  # an estimate from so few edges must pass a bound so many times over
_PAIRS_PER_TASK = 2**17
_FEW_TASKS = 8  # so few need no threads


class PointCloud:
    """Points with an edge wherever their distance is at most `max_edge`, in the norm with this `power`: 1, 2 or inf.

    `degrees` are those of the vertices, or None if all are 0. The methods that a Graph also has mean the same here.
    """

    def __init__(self, points: Array, max_edge: float, power: float = 2, degrees: Degrees | None = None) -> None:
        self.points = points
        self.size = len(points)
        self.max_edge = max_edge
        self.power = power
        self.degrees = degrees
        self._tree: KDTree | None = None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_tree": None}

    def tree(self) -> KDTree:
        from scipy.spatial import KDTree

        if self._tree is None:
            self._tree = KDTree(self.points)
        return self._tree

    @property
    def reach(self) -> float:
        """No edge is longer than this in the Euclidean norm."""
        if self.power == np.inf:
            diagonal = np.sqrt(self.points.shape[1]) * _SLACK
            return self.max_edge * diagonal
        return self.max_edge

    def with_vertex_degrees(self, degrees: Degrees | None) -> PointCloud:
        return PointCloud(self.points, self.max_edge, self.power, degrees)

    def until(self, max_edge: float) -> PointCloud:
        return PointCloud(self.points, min(self.max_edge, max_edge), self.power, self.degrees)

    def restrict(self, vertices: Array) -> PointCloud:
        degrees = None if self.degrees is None else self.degrees[vertices]
        return PointCloud(self.points[vertices], self.max_edge, self.power, degrees)

    def around(self, vertices: Array) -> Array:
        """Return these vertices and their neighbours, and perhaps some that are only just too far."""
        inner = self.restrict(vertices)
        reach = self.max_edge * _SLACK + _LEAST_REACH
        margin = reach + _BOX_ROUNDING * np.abs(inner.points).max(axis=0)
        low_corner = inner.points.min(axis=0) - margin
        high_corner = inner.points.max(axis=0) + margin
        in_box = ((self.points >= low_corner) & (self.points <= high_corner)).all(axis=1).nonzero()[0]
        distances, _ = inner.tree().query(self.points[in_box], p=self.power, distance_upper_bound=reach)
        return in_box[distances <= reach]

    def estimate_cliques(self, max_dim: int, bound: float) -> float:
        """Return about how many cliques there are up to dim `max_dim` + 1, or 0 if plainly at most `bound`.

        It looks only around a sample of the points, so it may be asked before the edges are found.
        """
        if max_dim == 0 and self.size > _MANY_POINTS:
            share = self._share_of_edges()
            edge_count = share * self.size * (self.size - 1) / 2
            if share * _SAMPLED_PAIRS >= _FEWEST_SAMPLED_EDGES and edge_count > _FAR_PAST * bound:
                return to_two_digits(edge_count)
        sample_size = min(self.size, 50 + self.size // 50, 500)  # a fiftieth of the points, from 50 up to 500
        sample = np.random.default_rng(0).choice(self.size, sample_size, replace=False)
        reach = self.max_edge * _SLACK
        valences = self.tree().query_ball_point(self.points[sample], reach, self.power, return_length=True) - 1
        bound_for_sample = bound * len(sample) / max(self.size, 1)
        if not may_exceed(valences, max_dim, bound_for_sample):
            return 0
        return sampled_cliques(self.size, sample, valences, self._neighbours_among, max_dim)

    def _neighbours_among(self, vertex: int, among: Array | None) -> Array:
        reach = self.max_edge * _SLACK
        if among is None:
            among = np.array(self.tree().query_ball_point(self.points[vertex], reach, self.power))
        distances = np.linalg.norm(self.points[among] - self.points[vertex], self.power, axis=1)
        return among[(distances <= reach) & (among != vertex)]

    def graph(self, max_dim: int, cell_limit: int) -> Graph:
        """Find the edges, unless their cliques up to dim `max_dim` + 1 would be far past the limit."""
        pair_count = self.size * (self.size - 1) // 2
        if pair_count > _FEW_PAIRS:
            check_cell_estimate(self.estimate_cliques(max_dim, cell_limit), cell_limit)
        if pair_count > _ALWAYS_COMPARED and not self._is_loop_quicker():
            graph = self._graph_by_tree()
        elif (self.size**2 + _ENTRIES_PER_CALL) * self.points.shape[1] <= _SMALL_MATRIX or not pair_count:
            graph = self._graph_by_matrix()
        else:
            graph = self._graph_by_loop()
        return graph.with_vertex_degrees(self.degrees)

    def _share_of_edges(self) -> float:
        """Return the share of the edges in a sample of the pairs. It needs no tree."""
        first, second = np.random.default_rng(0).integers(self.size, size=(2, _SAMPLED_PAIRS))
        distances = np.linalg.norm(self.points[first] - self.points[second], self.power, axis=1)
        return float(np.mean(distances <= self.max_edge))

    def _is_loop_quicker(self) -> bool:
        """Tell from a sample whether so many pairs are edges that comparing all is quicker than the tree."""
        loop_cost = min(self.points.shape[1] + 2, 10)  # of a pair; with many axes, the tree slows down as much
        return _TREE_COST * self._share_of_edges() > loop_cost

    def _graph_by_matrix(self) -> Graph:
        vertices = np.arange(self.size, dtype=np.int32)
        lengths = self._norms((axis[:, None] - axis for axis in self._axes()), shape=(self.size, self.size))
        is_edge = (lengths <= self.max_edge) & (vertices[:, None] < vertices)
        low, high = is_edge.nonzero()
        return Graph(self.size, low.astype(np.int32), high.astype(np.int32), lengths[is_edge])

    def _graph_by_loop(self) -> Graph:
        axes = self._axes()
        rows_per_task = _PAIRS_PER_TASK // self.size + 1

        def edges_from(first: int, watch: Watch) -> tuple[Indices, Indices, Degrees]:
            watch[1] += 1
            return short_edges(axes, first, min(first + rows_per_task, self.size), self.max_edge, self.power)

        tasks = [partial(edges_from, first) for first in range(0, self.size, rows_per_task)]
        blocks = watched(tasks, "finding edges", len(tasks), is_long=len(tasks) > _FEW_TASKS)
        lows, highs, lengths = zip(*blocks, strict=True)
        return Graph(self.size, np.concatenate(lows), np.concatenate(highs), np.concatenate(lengths))

    def _graph_by_tree(self) -> Graph:
        pairs = self.tree().query_pairs(self.max_edge * _SLACK, self.power, output_type="ndarray")
        keys = pairs[:, 0] * self.size + pairs[:, 1]
        sort_above(keys, 0)
        low, high = np.divmod(keys, max(self.size, 1))
        lengths = self.lengths_between(low, high)
        is_short = lengths <= self.max_edge
        return Graph(self.size, low[is_short].astype(np.int32), high[is_short].astype(np.int32), lengths[is_short])

    def lengths_between(self, low: Array, high: Array) -> Degrees:
        """Return the distances between pairs of points, whatever the degrees of the vertices are."""
        return self._norms((axis.take(low) - axis.take(high) for axis in self._axes()), shape=(len(high),))

    def _axes(self) -> Array:
        """Return the coordinates, with a row for each axis."""
        return np.ascontiguousarray(self.points.T)

    def _norms(self, gaps_by_axis: Iterable[Array], shape: tuple[int, ...]) -> Degrees:
        """Return the norms of vectors, from a fresh array of their coordinates for each axis, which is overwritten."""
        total = np.zeros(shape)
        for gaps in gaps_by_axis:  # summed in order, to agree with other tools bit for bit
            if self.power == 2:
                total += np.square(gaps, out=gaps)
            elif self.power == 1:
                total += np.abs(gaps, out=gaps)
            else:
                np.maximum(total, np.abs(gaps, out=gaps), out=total)
        return np.sqrt(total, out=total) if self.power == 2 else total
