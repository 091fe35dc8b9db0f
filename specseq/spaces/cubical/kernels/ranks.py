"""A counting sort. The cells of an image have no more distinct degrees than it has voxels, which are sorted once."""

from __future__ import annotations

import numpy as np

from ....base.arrays import Indices
from ....base.jit import kernel, unsigned


@kernel
def sort_by_rank(cells: Indices, ranks: Indices, rank_count: int) -> Indices:
    """Return some cells in the stable order of `ranks[cell]`, which lie below `rank_count`."""
    places = np.empty(rank_count, np.int32)
    for rank in range(rank_count):
        places[rank] = 0
    for i in range(len(cells)):
        places[unsigned(ranks[unsigned(cells[i])])] += 1

    total = 0
    for rank in range(rank_count):  # turn each count into the place of the first such cell
        count = places[rank]
        places[rank] = total
        total += count

    order = np.empty(len(cells), np.int32)
    for i in range(len(cells)):
        rank_of_cell = unsigned(ranks[unsigned(cells[i])])
        order[unsigned(places[rank_of_cell])] = cells[i]
        places[rank_of_cell] += 1
    return order
