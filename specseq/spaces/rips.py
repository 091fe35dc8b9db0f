"""Vietoris-Rips complexes."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..complexes.truncation import Truncation
from ..display import text
from ..immutable import Caching, Known, cached
from ..limits import limit
from ..linalg.arrays import Array
from ..linalg.conversion import as_degree, as_integer, is_sparse
from .arguments import as_points
from .cliques import clique_complex
from .distances import Graph, PointCloud, as_graph
from .region import Region
from .simplices import Simplices
from .simplicial import SimplicialComplex
from .simplicial_space import SimplicialPiece, SimplicialSpace, StoredSimplices
from .space import Piece


class RipsSpace(Caching, SimplicialSpace):
    """The cliques of a metric space, which are built on first use.

    `most` stands in for a worker's own limit on cells.
    """

    truncation: Truncation

    def __init__(self, metric: PointCloud | Graph, truncation: Truncation, most: int | None = None) -> None:
        self.metric, self.truncation, self._most = metric, truncation, most
        self.reach = metric.max_edge if isinstance(metric, PointCloud) else np.inf

    @property
    def _limit(self) -> int:
        return self._most or limit("cells")

    @cached
    def stored(self) -> StoredSimplices:  # type: ignore[override]
        max_dim, most = self.truncation.max_dim, self._limit
        return StoredSimplices(*clique_complex(self.metric.graph(max_dim, most), max_dim, most), self.truncation)

    @cached
    def vertices(self) -> Simplices:  # type: ignore[override]
        return Simplices(np.arange(self.metric.size), ())

    def edges(self) -> Graph:
        return self.metric.graph(0, self._limit)

    def around(self, vertices: Array) -> Array:
        return self.metric.around(vertices)

    def check_size(self) -> None:
        self.metric.check_cliques(self.truncation.max_dim, self._limit)

    def piece(self, region: Region, max_dim: int | None) -> Piece:
        distinct, numbers = np.unique(region.vertices, return_inverse=True)
        truncation = Truncation(self.truncation.max_dim if max_dim is None else max_dim)
        copies = Region(region.groups, numbers) if len(np.unique(region.groups)) > 1 else None
        return SimplicialPiece(
            region, partial(_build_piece, self.metric.restrict(distinct), copies, truncation, self._limit)
        )


def _build_piece(metric: PointCloud | Graph, copies: Region | None, truncation: Truncation, most: int) -> RipsSpace:
    return RipsSpace(metric if copies is None else metric.graph(0, most).copies(*copies), truncation, most)


class Rips(SimplicialComplex):
    """What `rips` returns. It builds its cells on first use."""

    def __init__(self, metric: PointCloud | Graph, max_edge: float, max_dim: int) -> None:
        points = metric.points if isinstance(metric, PointCloud) else None
        super().__init__(Known(RipsSpace(metric, Truncation(max_dim, max_edge))), points=points)
        self.max_edge, self.max_dim = max_edge, max_dim

    def __repr__(self) -> str:
        size = f", {text.count(len(self), 'cell')}" if "stored" in vars(self._space) else ""
        title = f"Rips complex on {text.count(len(self.vertices), 'point')}, homology up to dim {self.max_dim}{size}."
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
