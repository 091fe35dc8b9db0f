"""The order of an image's cells. They have no degree that no voxel has, so only the voxels are sorted by comparing.

The *rank* of a voxel or a cell is the place of its degree among the distinct degrees of the image.
"""

from __future__ import annotations

import numpy as np

from ....base.arrays import Array, Degrees, Indices
from ....base.jit import kernel, step, unsigned


@kernel
def rank_voxels(values: Degrees, order: Indices) -> tuple[Degrees, Indices]:
    """Return the distinct values, from the least, and the rank of each voxel. `order` sorts the voxels."""
    distinct = np.empty(len(values), np.float64)
    ranks = np.empty(len(values), np.int32)
    rank = -1
    previous = np.nan  # which equals nothing
    for i in range(len(order)):
        value = values[unsigned(order[i])]
        rank += 1 if value != previous else 0
        distinct[rank] = value
        ranks[unsigned(order[i])] = rank
        previous = value
    return distinct[: rank + 1], ranks


@kernel
def sort_by_rank(cells: Indices, ranks: Indices, rank_count: int) -> Indices:
    """Return some cells in the stable order of `ranks[cell]`, which lie below `rank_count`."""
    order = np.empty(len(cells), np.int32)
    _write_sorted(cells, ranks, np.empty(rank_count, np.int32), order)
    return order


@kernel
def sorted_bars_of_pairs(
    born: Indices, killers: Indices, born_ranks: Indices, killer_ranks: Indices, degrees: Degrees
) -> tuple[Array, Indices, Indices]:
    """Return the `PairedBars` of some pairs. Those come in the order of their killers, and last any with the killer -1.

    The two arrays of ranks are those of all cells of the two dims, and `degrees` are the distinct ones.
    """
    pairs = np.empty(len(born), np.int32)  # those that are not empty
    births = np.empty(len(born), np.int32)
    count = 0
    for pair in range(len(born)):
        births[pair] = born_ranks[unsigned(born[pair])]
        pairs[count] = pair
        if killers[pair] < 0 or births[pair] < killer_ranks[unsigned(killers[pair])]:
            count += 1

    order = np.empty(count, np.int32)
    _write_sorted(pairs[:count], births, np.empty(len(degrees), np.int32), order)
    barcode = np.empty((count, 2), np.float64)
    bar_starters = np.empty(count, np.int32)
    bar_killers = np.empty(count, np.int32)
    for row in range(count):
        killer = killers[order[row]]
        barcode[row, 0] = degrees[births[order[row]]]
        barcode[row, 1] = degrees[killer_ranks[killer]] if killer >= 0 else np.inf
        bar_starters[row] = born[order[row]]
        bar_killers[row] = killer
    return barcode, bar_starters, bar_killers


@step
def _write_sorted(items: Array, ranks: Array, places: Array, order: Array) -> None:
    """Write to `order` the items in the stable order of `ranks[item]`. `places` is scratch, with room for each rank."""
    for rank in range(len(places)):
        places[rank] = 0
    for i in range(len(items)):
        places[unsigned(ranks[unsigned(items[i])])] += 1

    total = 0
    for rank in range(len(places)):  # turn each count into the place of the first such item
        count = places[rank]
        places[rank] = total
        total += count

    for i in range(len(items)):
        rank_of_item = unsigned(ranks[unsigned(items[i])])
        order[unsigned(places[rank_of_item])] = items[i]
        places[rank_of_item] += 1
