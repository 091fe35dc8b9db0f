"""A Rips complex as a Space, with two routes: listing its simplices if they are few, and else searching its graph.

It holds only its *metric*: a graph, or a point cloud whose graph is found when it is needed.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from ...base.arrays import Array, Degrees
from ...base.immutable import cached, remembered
from ...base.limits import check_size, limit
from ...complexes.truncation import Truncation
from ...integers.complex import IntegerChains
from ...linalg.indexing import distinct
from ...modules.locations import BY_NUMBER, Locator
from ..core.implicit import Routed
from ..core.owners import Census, Owners
from ..core.region import Region
from ..core.space import Piece, Space
from ..simplicial.cliques import clique_complex
from ..simplicial.graph import SMALLER, Graph, check_cell_count, check_cell_estimate
from ..simplicial.locators import SubcomplexLocator, VertexLocator
from ..simplicial.names import VertexNaming
from ..simplicial.simplices import Simplices
from ..simplicial.space import SimplicialPiece, SimplicialSpace, StoredSimplices
from .flag import STEPS_PER_CELL, Flag
from .flag_graph import can_number
from .flag_model import FlagSpace
from .integer_model import IntegerFlagModel
from .point_cloud import PointCloud

Metric: TypeAlias = PointCloud | Graph

FEW_CELLS = 1000  # so few are listed about as quickly as the graph is searched, and need no kernels of their own
_PIECE_ALLOWANCE = 20  # a merge maps many chains into a piece, which favours a list: it may be so many times as long
_MANY_EDGES = 10**6  # with so many, the work is estimated before they are even sorted


class RipsSpace(Routed, SimplicialSpace):
    """The cliques of a metric, up to a truncation. Its vertices have these `labels`, by default their numbers.

    Only a piece has a `piece_limit`. It is the caller's limit on cells, which holds in place of the worker's own.
    """

    truncation: Truncation

    def __init__(
        self,
        metric: Metric,
        truncation: Truncation,
        *,
        labels: Array | None = None,
        locator: Locator | None = None,
        piece_limit: int | None = None,
        few_cells: int | None = None,
    ) -> None:
        self.metric = metric
        self.truncation = truncation
        self._piece_limit = piece_limit
        self._few_cells = few_cells
        self._vertices = Simplices(np.arange(metric.size) if labels is None else labels, ())
        self.naming = VertexNaming(self._vertices)
        self.locator = locator or BY_NUMBER
        self.reach = metric.reach if isinstance(metric, PointCloud) else np.inf

    @property
    def _cell_limit(self) -> int:
        return self._piece_limit or limit("cells")

    @property
    def few_cells(self) -> int:
        return _PIECE_ALLOWANCE * FEW_CELLS if self._few_cells is None else self._few_cells

    def with_few_cells(self, few_cells: int) -> Space:
        labels = self._vertices.labels
        return RipsSpace(
            self.metric, self.truncation, labels=labels, piece_limit=self._piece_limit, few_cells=few_cells
        )

    @cached
    def route(self) -> Space:  # type: ignore[override]
        """The list of all simplices if they are few, or cannot be numbered. Otherwise, the search of the graph."""
        self.check_size()
        graph = self.edges()
        max_dim = self.truncation.max_dim
        # A piece must choose alike each time that it is built, so only the whole complex looks at the limit.
        few_cells = self.few_cells if self._piece_limit else min(FEW_CELLS, self._cell_limit)
        if not graph.has_few_cliques(max_dim, few_cells) and can_number(graph, max_dim):
            return FlagSpace(self, Flag(graph, max_dim, self._cell_limit))
        # The route and `stored` must be one object, so this fills the cache of `stored`, from the graph at hand.
        list_cliques = partial(self._listed, graph, max(self._cell_limit, self.few_cells))
        return remembered(vars(self), "stored", list_cliques)

    @cached
    def stored(self) -> StoredSimplices:  # type: ignore[override]
        graph = _graph_of(self.metric, self.truncation.max_dim, self._cell_limit)
        return self._listed(graph, self._cell_limit)

    def _listed(self, graph: Graph, cell_limit: int) -> StoredSimplices:
        cliques, degrees = clique_complex(graph, self.truncation.max_dim, cell_limit)
        return StoredSimplices(Simplices(self._vertices.labels, cliques.faces), degrees, self.truncation, self.locator)

    @property
    def vertices(self) -> Simplices:
        return self._vertices

    def edges(self) -> Graph:
        graph = _graph_of(self.metric, 0, self._cell_limit)
        check_cell_count(graph.size + len(graph.low), self._cell_limit)
        return graph

    def around(self, vertices: Array) -> Array:
        return self.metric.around(vertices)

    def vertex_degrees(self) -> Degrees:
        return np.zeros(self.metric.size) if self.metric.degrees is None else self.metric.degrees

    def integer_model(self, n: int, degree: float) -> IntegerChains:
        if not isinstance(self.route, FlagSpace):
            return super().integer_model(n, degree)
        model = remembered(vars(self), "_integer_model", partial(IntegerFlagModel, self.route.flag, self.naming))
        return model.chains(n, degree)

    def census(self, owners: Owners) -> Census:
        if isinstance(self.route, FlagSpace):
            return self.route.flag.census(owners)
        return self.stored.census(owners)

    def count_cells(self) -> int:
        if isinstance(self.route, FlagSpace):
            no_owners = Owners.of([], self.metric.size)
            return self.route.flag.census(no_owners).cells
        return super().count_cells()

    def subcomplex(self, vertices: Array) -> SimplicialSpace:
        return self._on_vertices(vertices, self.metric.restrict(vertices), self.truncation)

    def lower_star(self, values: Degrees) -> SimplicialSpace:
        graph = self.edges()
        without_lengths = replace(graph, lengths=np.full(len(graph.low), -np.inf))  # an edge waits only for its ends
        truncation = Truncation(self.truncation.max_dim)
        labels = self._vertices.labels
        locator = VertexLocator(labels, values)
        return RipsSpace(without_lengths.with_vertex_degrees(values), truncation, labels=labels, locator=locator)

    def until(self, truncation: Truncation) -> SimplicialSpace:
        present = (self.vertex_degrees() <= truncation.max_edge).nonzero()[0]
        metric = self.metric.restrict(present).until(truncation.max_edge)
        return self._on_vertices(present, metric, truncation)

    def _on_vertices(self, vertices: Array, metric: Metric, truncation: Truncation) -> RipsSpace:
        """Return the subcomplex that has this metric on some of the vertices."""
        locator = SubcomplexLocator(self.locator, vertices)
        return RipsSpace(metric, truncation, labels=self._vertices.labels[vertices], locator=locator)

    def check_piece(self, vertices: Array) -> None:
        RipsSpace(self.metric.restrict(vertices), self.truncation).check_size()

    def check_size(self) -> None:
        """Raise `LimitError` if an estimate shows far too many edges to store, or too many simplices to search.

        The search may visit each simplex below the top dim.
        """
        cell_limit = self._cell_limit
        if self.metric.size**2 < 2 * min(cell_limit, _MANY_EDGES):  # even all pairs are few
            return
        check_cell_estimate(self.metric.estimate_cliques(0, cell_limit), cell_limit)
        max_dim = self.truncation.max_dim
        if max_dim > 1 and self.metric.estimate_cliques(0, _MANY_EDGES) > _MANY_EDGES:
            visited = self.metric.estimate_cliques(max_dim - 1, STEPS_PER_CELL * cell_limit)
            message = (
                f"the Rips complex would have about {visited:,.0f} cells up to dim {max_dim}, "
                "which is as much work as storing {}"
            )
            check_size(visited / STEPS_PER_CELL, message, SMALLER, most=cell_limit)

    def piece(self, region: Region, max_dim: int | None) -> Piece:
        """The recipe holds each vertex once, even if several groups of the region share it."""
        has_several_groups = len(region.vertices) > 0 and region.groups[0] < region.groups[-1]
        if has_several_groups:
            first_places, ranks = distinct(region.vertices)
            metric = self.metric.restrict(region.vertices[first_places])
            copies = Region(region.groups, ranks)
        else:
            metric = self.metric.restrict(region.vertices)
            copies = None
        truncation = Truncation(self.truncation.max_dim if max_dim is None else max_dim)
        return SimplicialPiece(region, partial(_build_piece, metric, copies, truncation, self._cell_limit))


def _build_piece(metric: Metric, copies: Region | None, truncation: Truncation, cell_limit: int) -> RipsSpace:
    """Return the Rips complex of a metric, or the disjoint union of those on the groups of `copies`."""
    if copies is not None:
        metric = _graph_of(metric, 0, cell_limit).copies(groups=copies.groups, vertices=copies.vertices)
    return RipsSpace(metric, truncation, piece_limit=cell_limit)


def _graph_of(metric: Metric, max_dim: int, cell_limit: int) -> Graph:
    """Return the graph of a metric. A cloud first refuses if the cliques up to dim `max_dim` + 1 are far too many."""
    return metric if isinstance(metric, Graph) else metric.graph(max_dim, cell_limit)
