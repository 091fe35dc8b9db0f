"""The connected components of the intersections of one dim in a nerve, at any degree.

A vertex or an edge has a *copy* in each intersection that holds it, and the intersections go by their *group* (see
`nerve.py`). The copies form one graph, the disjoint union of those of all intersections. Its minimum spanning forest
has the same components at every degree, so only that is kept.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Degrees
from ..linalg.fields import as_field
from ..linalg.indexing import as_indices, degree_order, distinct, first_indices, key_order, offsets
from ..linalg.matrix import GradedMatrix
from ..linalg.pairing import pivot_pairs
from .nerve import Incidences
from .owned import OwnedEdges


class Components(NamedTuple):
    """The components at one degree, in the order of their groups and then of their first vertices.

    Attributes:
        copies: The copies of the vertices that have entered.
        of_copy: The component of each copy.
        groups: The intersection of each component.
        first_vertices: The lowest vertex number in each component.
    """

    copies: Incidences
    of_copy: Array
    groups: Array
    first_vertices: Array

    def containing(self, groups: Array, vertices: Array) -> Array:
        """Return the component of each vertex within the intersection beside it, which must hold it."""
        return self.of_copy[_copy_places(self.copies, groups, vertices)]

    def members(self) -> tuple[Array, Array]:
        """Return the vertices of one component after another, and where each component starts among them."""
        return self.copies.cells[key_order(self.of_copy)], offsets(np.bincount(self.of_copy))


class Forest:
    """The minimum spanning forest of the copies of some `edges`, on the copies of vertices with these degrees."""

    def __init__(self, copies: Incidences, vertex_degrees: Degrees, edge_copies: Incidences, edges: OwnedEdges) -> None:
        self._copies = copies
        self._copy_degrees = vertex_degrees[copies.cells]
        ends = _copy_places(copies, edge_copies.groups[:, None], edges.ends[edge_copies.cells])
        degrees = edges.degrees[edge_copies.cells]
        kept = _joining_edges(ends, degrees, self._copy_degrees)
        self._ends = ends[kept]
        self._edge_degrees = degrees[kept]

    def components(self, degree: float) -> Components:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        tails, heads = self._ends[self._edge_degrees <= degree].T
        size = len(self._copy_degrees)
        adjacency = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
        _, in_any_order = connected_components(adjacency, directed=False)

        # Leave out the copies that have not entered, and number the components by their first copies.
        has_entered = self._copy_degrees <= degree
        copies = Incidences(self._copies.groups[has_entered], self._copies.cells[has_entered])
        first_copy_of_component, component_of_copy = distinct(in_any_order[has_entered])
        first_copy_beside = first_copy_of_component[component_of_copy]  # for each copy, the first of its component
        first_copies, of_copy = distinct(first_copy_beside)
        return Components(
            copies, of_copy, groups=copies.groups[first_copies], first_vertices=copies.cells[first_copies]
        )


def _copy_places(copies: Incidences, groups: Array, vertices: Array) -> Array:
    """Return where the copy of each vertex in the group beside it stands among the copies, which must have it."""
    base = int(copies.cells.max(initial=0)) + 1
    codes = copies.groups.astype(np.int64) * base + copies.cells  # these rise, since copies are sorted
    return np.searchsorted(codes, groups.astype(np.int64) * base + vertices)


def _joining_edges(ends: Array, edge_degrees: Degrees, vertex_degrees: Degrees) -> Array:
    """Return the edges of a graph that join two components as they enter. They are the pivots of its boundary."""
    field = as_field(2)
    starts = np.arange(0, ends.size + 1, 2)
    boundary = GradedMatrix(
        starts, as_indices(ends.ravel()), field.ones(ends.size), vertex_degrees, edge_degrees, field
    )
    by_degree = degree_order(edge_degrees)
    is_loop = ends[:, 0] == ends[:, 1]  # as on a periodic axis of one voxel
    return pivot_pairs(
        boundary, rows=first_indices(len(vertex_degrees)), columns=by_degree[~is_loop[by_degree]]
    ).killers
