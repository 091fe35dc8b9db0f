"""The persistence pairs in the lowest and the highest dim of a grid, which a union-find gives over every field.

Both functions take the `ends` of a graph, with the two vertices of one edge after another, and -1 for the outside.
`kernels/basins.py` describes the two graphs. Of two vertices with one degree, that with the lower number enters first.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Degrees, Indices
from ...linalg.pairing import PivotPairs
from .kernels.basins import join_basins

_NO_ORDER = np.empty(0, np.int32)


def lowest_pairs(ends: Indices, *, edge_order: Indices, vertex_degrees: Degrees) -> PivotPairs:
    """Return the vertices that die and the edges that kill them, in the order in which the edges enter."""
    born, killers = join_basins(ends, edge_order, vertex_degrees, False, _NO_ORDER)
    return PivotPairs(born, killers)


def highest_pairs(ends: Indices, *, face_order: Indices, top_degrees: Degrees, top_order: Indices) -> PivotPairs:
    """Return the cells of the dim below the top that die and their killers, in the `top_order` of the killers.

    By duality these are the pairs of the components of what has not entered yet, with time running backwards. So the
    graph has the top cells as its vertices, and their faces as its edges.
    """
    backwards = face_order[::-1].copy()
    born, killers = join_basins(ends, backwards, top_degrees, True, top_order)
    return PivotPairs(born, killers)
