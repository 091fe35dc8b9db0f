"""Metric spaces, as far as a Rips complex needs them: the pairs within `max_edge`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..display.text import exact
from ..immutable import Caching, cached
from ..limits import check_size
from ..linalg.arrays import Array, Degrees, Indices
from ..linalg.conversion import as_floats, is_sparse
from ..linalg.indexing import locate, offsets, ranges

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
        return Graph(
            len(vertices), low[inside].astype(np.int32), high[inside].astype(np.int32), self.lengths[edges[inside]]
        )

    def around(self, vertices: Array) -> Array:
        """These vertices and their neighbours."""
        starts, neighbours = self._neighbours
        return np.union1d(vertices, neighbours[ranges(starts[vertices], starts[vertices + 1])[1]])

    def check_cliques(self, max_dim: int, most: int) -> None:
        if _may_exceed(np.bincount(self.low, minlength=self.size), max_dim, most):
            starts, neighbours = self._neighbours

            def near(v: int, among: Array | None) -> Array:
                found = neighbours[starts[v] : starts[v + 1]]
                return found if among is None else among[np.isin(among, found)]

            _check_estimate(self.size, np.arange(self.size), np.diff(starts), near, max_dim, most)


class PointCloud:
    def __init__(self, points: Array, max_edge: float) -> None:
        self.points, self.max_edge, self.size = points, max_edge, len(points)
        self._tree: Any = None

    def tree(self) -> Any:
        from scipy.spatial import KDTree

        if self._tree is None:
            self._tree = KDTree(self.points)
        return self._tree

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_tree": None}

    def lengths(self, low: Any, high: Array) -> Degrees:
        squares = np.zeros(len(high))
        for coordinate in np.ascontiguousarray(self.points.T):  # summed in order, to agree with other tools bit for bit
            squares += (coordinate[low] - coordinate[high]) ** 2
        return np.sqrt(squares)

    def check_cliques(self, max_dim: int, most: int) -> None:
        """Refuse from a sample, before even the edges are listed."""
        tree, reach = self.tree(), self.max_edge * _SLACK
        sample = np.random.default_rng(0).choice(
            self.size, min(self.size, 50 + min(self.size // 50, 450)), replace=False
        )
        counts = tree.query_ball_point(self.points[sample], reach, return_length=True) - 1

        def near(v: int, among: Array | None) -> Array:
            among = np.array(tree.query_ball_point(self.points[v], reach)) if among is None else among
            return among[(np.linalg.norm(self.points[among] - self.points[v], axis=1) <= reach) & (among != v)]

        if _may_exceed(counts, max_dim, most * len(sample) / max(self.size, 1)):
            _check_estimate(self.size, sample, counts, near, max_dim, most)

    def graph(self, max_dim: int, most: int) -> Graph:
        tree, reach = self.tree(), self.max_edge * _SLACK
        if self.size * (self.size - 1) // 2 > _FEW_PAIRS:
            self.check_cliques(max_dim, most)
        pairs = tree.query_pairs(reach, output_type="ndarray")
        low, high = np.divmod(np.sort(pairs[:, 0] * self.size + pairs[:, 1]), max(self.size, 1))
        lengths = self.lengths(low, high)
        short = lengths <= self.max_edge
        return Graph(self.size, low[short].astype(np.int32), high[short].astype(np.int32), lengths[short])

    def restrict(self, vertices: Array) -> PointCloud:
        return PointCloud(self.points[vertices], self.max_edge)

    def around(self, vertices: Array) -> Array:
        """These vertices and their neighbours, and perhaps some that are only just too far."""
        inner, reach = self.points[vertices], self.max_edge * _SLACK + 1e-150
        margin = reach + 1e-9 * np.abs(inner).max(axis=0)
        boxed = ((self.points >= inner.min(axis=0) - margin) & (self.points <= inner.max(axis=0) + margin)).all(axis=1)
        nearest = self.restrict(vertices).tree().query(self.points[boxed], distance_upper_bound=reach)[0]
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


def _check_estimate(
    size: int, sample: Array, counts: Array, near: Callable[[int, Array | None], Array], max_dim: int, most: int
) -> None:
    """Knuth's estimate of the number of cliques, by growing some at random. Crowded vertices start more often."""
    if not counts.any():
        return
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
    if total > 2 * most:  # closer to the limit, an exact count decides
        check_size(float(f"{total:.2g}"), "the Rips complex would have about {} cells", SMALLER, most=most)


def as_graph(distances: Any, max_edge: float) -> Graph:
    """The edges of a dense or sparse distance matrix. In a sparse one, a stored zero is an edge."""
    matrix: Any = distances.tocoo() if is_sparse(distances) else as_floats(distances, "the distances")
    shape = (0, 0) if matrix.shape == (0,) else matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f'metric="precomputed" needs a square matrix, not one of shape {shape}')
    size = shape[0]
    check_size(size, "the distance matrix has {} points", SMALLER)
    if is_sparse(distances):
        rows, columns, lengths = matrix.row, matrix.col, as_floats(matrix.data, "the distances")
    else:
        matrix = matrix.reshape(shape)
        wanted = ~(matrix > max_edge) & (matrix != np.inf)
        wanted |= wanted.T
        np.fill_diagonal(wanted, True)
        check_size(int(wanted.sum()) // 2, "the Rips complex would have at least {} cells", SMALLER)
        rows, columns = wanted.nonzero()
        lengths = matrix[rows, columns]
    for unfit, rule in (
        (np.isnan(lengths), "replace it, with inf for no edge"),
        (lengths < 0, "so that edge would enter before its vertices, which have degree 0"),
        ((rows == columns) & (lengths != 0), "but the diagonal must be 0"),
    ):
        if unfit.any():
            i = int(np.argmax(unfit))
            raise ValueError(f"the distance at ({rows[i]}, {columns[i]}) is {exact(lengths[i])}: {rule}")
    keys = np.minimum(rows, columns).astype(np.int64) * size + np.maximum(rows, columns)
    order = np.argsort(keys, kind="stable")
    (low, high), lengths = np.divmod(keys[order], max(size, 1)), lengths[order]
    repeated = np.r_[False, np.diff(keys[order]) == 0][: len(keys)]
    differs = repeated & (lengths != np.roll(lengths, 1))
    if differs.any():
        i = int(np.argmax(differs))
        raise ValueError(
            f"the distance between {low[i]} and {high[i]} is both {exact(lengths[i - 1])} and {exact(lengths[i])}: "
            "the matrix must be symmetric. For a dense triangle or rounding noise, pass np.maximum(D, D.T)."
        )
    keep = ~repeated & (low < high) & (lengths <= max_edge) & (lengths < np.inf)
    return Graph(size, low[keep].astype(np.int32), high[keep].astype(np.int32), lengths[keep])
