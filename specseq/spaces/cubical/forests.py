"""The persistence pairs in the lowest and the highest dim of a grid, which a union-find gives over every field.

Both functions take the `ends` of a graph, with the two vertices of one edge after another, and -1 for the outside.
`kernels/basins.py` describes the two graphs. Of two vertices with one degree, that with the lower number enters first.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Degrees, Indices
from ...linalg.pairing import PivotPairs
from .kernels.basins import join_basins


def lowest_pairs(ends: Indices, *, edge_order: Indices, vertex_degrees: Degrees) -> PivotPairs:
    """Return the vertices that die and the edges that kill them, in the order in which the edges enter."""
    vertices = join_basins(ends, edge_order, vertex_degrees, False)
    (turns,) = (vertices >= 0).nonzero()
    return PivotPairs(born=vertices.take(turns), killers=edge_order.take(turns))


def highest_pairs(ends: Indices, *, face_order: Indices, top_degrees: Degrees, top_order: Indices) -> PivotPairs:
    """Return the cells of the dim below the top that die and their killers, in the `top_order` of the killers.

    By duality these are the pairs of the components of what has not entered yet, with time running backwards. So the
    graph has the top cells as its vertices, and their faces as its edges.
    """
    backwards = np.ascontiguousarray(face_order[::-1])
    killers = join_basins(ends, backwards, top_degrees, True)
    killed_by = np.full(len(top_degrees) + 1, -1, np.int32)  # a spare last place takes the faces without a pair
    killed_by.put(killers, backwards)
    killed = killed_by.take(top_order)
    is_paired = killed >= 0
    return PivotPairs(born=killed[is_paired], killers=top_order[is_paired])
