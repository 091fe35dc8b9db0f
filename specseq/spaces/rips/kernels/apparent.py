"""The apparent pairs of a flag complex, each worked out from the graph when it is needed.

Simplices are ordered by their numbers (`numbering.py`). A simplex and a coface are an *apparent pair* if the coface is
the oldest of the simplex, the simplex is the youngest face of the coface, and both enter with the same edge. They are
then a bar of length zero, which takes no reduction to find (Bauer, arXiv:1908.02518).

Say that a vertex *extends* a simplex if adding it gives a simplex of the same star. The oldest coface adds the first
vertex that extends the simplex, and the youngest face drops the first neighbour. So a simplex is

    paired with a coface    if a vertex before all its neighbours extends it;
    paired with a face      if it has a first neighbour, and no vertex before that extends the face without it;
    critical                otherwise. Few simplices are.

A vertex comes before another if its edge to a does, where a is the lower end of the star's edge.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....base.arrays import Array, WritableIndices, WritableOffsets
from ....base.jit import inner_step, step
from .graph import FlagGraph, edge_between
from .numbering import has_minus_sign, number_of, write_vertices


class Scratch(NamedTuple):
    """Room to work in, for steps that may not allocate. Each array has an entry for each vertex of a simplex."""

    simplex: WritableIndices
    places: WritableOffsets  # for `number_of`


@inner_step
def _first_extension(graph: FlagGraph, simplex: Array, width: int, edge: int, before: int) -> int:
    """Return the first vertex that extends a simplex in the star of `edge`, or -1.

    Only the vertices that are joined to a before the edge `before` are tried. That edge is in the list of a.
    """
    a = graph.ends[2 * edge]
    slot = graph.starts[a]
    while graph.edges[slot] < before:
        vertex = graph.neighbours[slot]
        last_new_edge = 0
        for i in range(width):
            last_new_edge = max(last_new_edge, edge_between(graph, simplex[i], vertex))
        if last_new_edge < edge:
            return vertex
        slot += 1
    return -1


@inner_step
def is_paired_with_coface(graph: FlagGraph, simplex: Array, width: int, edge: int) -> bool:
    """Tell whether a simplex, whose last edge is `edge`, is the face in an apparent pair."""
    a = graph.ends[2 * edge]
    to_first_neighbour = edge
    for i in range(width):
        to_first_neighbour = min(to_first_neighbour, edge_between(graph, a, simplex[i]))
    return _first_extension(graph, simplex, width, edge, to_first_neighbour) >= 0


@step
def paired_face(graph: FlagGraph, number: int, width: int, scratch: Scratch) -> tuple[int, bool]:
    """Return the face that a simplex is paired with, or -1, and whether that face has a minus sign."""
    simplex, places = scratch
    edge = write_vertices(graph, number, width, simplex)
    first_neighbour = np.int64(simplex[width - 1])
    to_first_neighbour = edge_between(graph, simplex[0], simplex[width - 1])
    if _first_extension(graph, simplex, width - 1, edge, to_first_neighbour) >= 0:
        return -1, False
    is_minus = has_minus_sign(simplex, width, first_neighbour)
    return number_of(graph, simplex, width - 1, edge, places), is_minus


@step
def paired_coface(graph: FlagGraph, number: int, width: int, scratch: Scratch) -> tuple[int, bool]:
    """Return the coface that a simplex is paired with, or -1, and whether the simplex has a minus sign in it.

    From the horizon on the complex is a cone, whose apex is the centre. There a simplex is paired with its join to the
    centre instead, which leaves none critical.
    """
    simplex, places = scratch
    edge = write_vertices(graph, number, width, simplex)
    if edge < graph.horizon:
        to_first_neighbour = edge_between(graph, simplex[0], simplex[width - 1])  # for an edge, the edge itself
        vertex = np.int64(_first_extension(graph, simplex, width, edge, to_first_neighbour))
    else:
        vertex = graph.centre
        for i in range(width):
            if simplex[i] == graph.centre:
                vertex = -1
    if vertex < 0:
        return -1, False
    is_minus = has_minus_sign(simplex, width, vertex)
    simplex[width] = vertex
    return number_of(graph, simplex, width + 1, edge, places), is_minus
