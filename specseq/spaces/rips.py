"""Vietoris-Rips complexes."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..complexes.truncation import Truncation
from ..display import text
from ..immutable import cached, frozen
from ..limits import limit
from ..linalg.arrays import Array
from ..linalg.conversion import as_degree, as_integer, is_sparse
from .cliques import clique_complex
from .distances import Graph, PointCloud, as_graph
from .simplicial import Filtration, SimplicialComplex, as_points


class Rips(SimplicialComplex):
    """What `rips` returns. It builds its cells on first use."""

    def __init__(self, metric: PointCloud | Graph, max_edge: float, max_dim: int) -> None:
        self._metric, self.max_edge, self.max_dim = metric, max_edge, max_dim
        self.points = metric.points if isinstance(metric, PointCloud) else None

    @property
    def _truncation(self) -> Truncation:
        return Truncation(self.max_dim, self.max_edge)

    @cached
    def _filtration(self) -> Filtration:  # type: ignore[override]
        most = limit("cells")
        simplices, degrees = clique_complex(self._metric.graph(self.max_dim, most), self.max_dim, most)
        return simplices, tuple(map(frozen, degrees))

    @property
    def vertices(self) -> Array:
        return np.arange(self._metric.size)

    def __repr__(self) -> str:
        size = f", {text.count(len(self), 'cell')}" if "_filtration" in self.__dict__ else ""
        title = f"Rips complex on {text.count(self._metric.size, 'point')}, homology up to dim {self.max_dim}{size}."
        return text.lines(title, text.horizon(self.max_edge))


def rips(points: Any, max_edge: float, max_dim: int = 1, *, metric: str = "euclidean") -> Rips:
    """The Rips complex: an edge enters at its length, up to `max_edge`, and a clique with its longest edge.

    `max_dim` is the highest dim of homology wanted. With `metric="precomputed"`, `points` is a dense or sparse distance
    matrix; a sparse one may hold either triangle, and what it does not store is no edge.

    >>> square = ss.rips([[0, 0], [0, 3], [4, 0], [4, 3]], max_edge=10)
    >>> square.barcode(1).tolist()
    [[4.0, 5.0]]
    """
    max_edge, max_dim = as_degree(max_edge, "max_edge", infinite=True), as_integer(max_dim, "max_dim", 0)
    if max_edge < 0:
        raise ValueError(f"max_edge must be at least 0, not {max_edge}")
    if metric == "precomputed":
        return Rips(as_graph(points, max_edge), max_edge, max_dim)
    if metric != "euclidean":
        raise ValueError(f'metric must be "euclidean" or "precomputed", not {metric!r}: precompute any other')
    if is_sparse(points):
        raise ValueError('a sparse matrix of distances needs metric="precomputed"; for points, pass .toarray()')
    return Rips(PointCloud(as_points(points), max_edge), max_edge, max_dim)
