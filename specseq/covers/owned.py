"""The vertices and the edges of a covered space, with their degrees and their owners: the pieces that hold each.

A simplicial complex that is covered by sets of vertices gives them from its graph, so a Rips complex is not listed.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array, Degrees
from ..spaces.cell_complex import CellComplex, space_of
from ..spaces.core.overlay import Overlay
from ..spaces.core.owners import Owners
from ..spaces.kinds import door_of
from ..spaces.simplicial.overlays import FullOverlay
from .nerve import Nerve


class OwnedVertices(NamedTuple):
    """The degree and the owners of each vertex, by vertex number."""

    degrees: Degrees
    owners: Owners


class OwnedEdges(NamedTuple):
    """The degree and the owners of each edge. `ends` has a row for each, with the numbers of its two vertices."""

    ends: Array
    degrees: Degrees
    owners: Owners


def vertex_labels(space: CellComplex[Any]) -> Array:
    """Return what the user calls each vertex: its label, or for an image its place in the grid of all cells."""
    labels = door_of(space).vertex_labels()
    if labels is not None:
        return labels
    vertices = space_of(space).stored.cells_in(0)
    return np.fromiter(vertices.at(np.arange(len(vertices))), object, len(vertices))


def owned_vertices(overlay: Overlay) -> OwnedVertices:
    owners = overlay.vertex_owners()
    if isinstance(overlay, FullOverlay):
        return OwnedVertices(overlay.space.vertex_degrees(), owners)
    return OwnedVertices(overlay.space.stored.degrees_in(0), owners)


def owned_edges(overlay: Overlay) -> OwnedEdges:
    if isinstance(overlay, FullOverlay):
        graph = overlay.space.edges()
        ends = np.column_stack([graph.low, graph.high])
        faces_by_dim = [np.empty((graph.size, 0), np.int32), ends]
        _, owners = overlay.vertex_owners().spread(faces_by_dim)
        return OwnedEdges(ends, graph.lengths, owners)
    stored = overlay.space.stored
    if len(stored.faces) < 2:
        return OwnedEdges(np.empty((0, 2), np.int32), np.empty(0), Owners.of([], 0))
    return OwnedEdges(stored.faces[1], stored.degrees[1], overlay.cell_owners()[1])


def meeting_degrees(nerve: Nerve, vertex_degrees: Degrees) -> list[Degrees]:
    """Return, for each dim of the nerve, the degree at which each intersection gets its first vertex."""
    degrees_by_dim = []
    for p in range(len(nerve.simplices.faces)):
        groups, vertices = nerve.members[p]
        degrees = np.full(nerve.simplices.count(p), np.inf)
        np.minimum.at(degrees, groups, vertex_degrees[vertices])
        degrees_by_dim.append(degrees)
    return degrees_by_dim
