"""The cells that the generators of a merged model carry up the tree, so that a finished bar knows its two ends.

A *table* has a row of integers for each generator of dim n, which gives a cell of dim n with the generator's degree.
The route says how to read it. A generator of a piece is such a cell itself.

A generator of an overlap of p + 1 pieces is a cell of dim n - p, which will not do. It stands for a chain of dim n on
the pieces, and takes a cell of its own degree from that. Until a piece has found one, its row is *unknown*.

That chain may have no such cell. Then the generator ends a bar only as a sum with others of its degree, one of which
has a cell, and which meet it in some node. So a node lends to each unknown row a cell of the same dim and degree, as a
*stand-in*. A cell of the generator's own replaces it, if a later node brings one.

An unknown row holds -1, and a stand-in holds -2 - x for each entry x of its cell.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Array, Degrees
from ...linalg.indexing import degree_order

_UNKNOWN = -1


def unknown_cells(count: int, width: int) -> Array:
    return np.full((count, width), _UNKNOWN, np.int32)


def best_cells(with_repeats: Array, one_of_each: Array, places: Array) -> Array:
    """Return a table with the best row that each generator has in another, whose row i is that of `places[i]`."""
    best = with_repeats.take(one_of_each, axis=0)
    first_entries = with_repeats[:, 0]
    if first_entries.min(initial=0) < 0:
        for is_better in (first_entries < _UNKNOWN, first_entries >= 0):
            best[places[is_better]] = with_repeats[is_better]
    return best


def with_stand_ins(cells: Array, degrees: Degrees) -> Array:
    """Give each unknown row the cell of another generator of its degree, if there is one."""
    is_unknown = cells[:, 0] == _UNKNOWN
    if is_unknown.all() or not is_unknown.any():
        return cells
    order = degree_order(degrees)
    known = order[~is_unknown[order]]
    unknown = is_unknown.nonzero()[0]
    nearest = np.searchsorted(degrees[known], degrees[unknown])
    lenders = known[np.minimum(nearest, len(known) - 1)]
    is_tied = degrees[lenders] == degrees[unknown]
    filled = cells.copy()
    filled[unknown[is_tied]] = _flipped(plain_cells(cells[lenders[is_tied]]))
    return filled


def plain_cells(cells: Array) -> Array:
    """Return a table in which the stand-ins are written as any other cell."""
    if cells.min(initial=0) >= 0:
        return cells
    return np.where(cells < 0, _flipped(cells), cells)


def _flipped(cells: Array) -> Array:
    return -2 - cells
