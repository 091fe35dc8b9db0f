"""The last step of a tree of merges: the caller puts the bars that all tasks have finished into one barcode."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Indices
from ...linalg.indexing import first_indices, sorted_bars
from ...linalg.kernels.bar_sorting import sort_bars
from .finishing import Ends, FinishedBars

_WORTH_DEALING = 100_000  # bars; fewer are sorted in milliseconds anyway, and need no kernel of their own


class Collected(NamedTuple):
    """The sorted `barcode` of one dim, and the tables of cells that came with its bars.

    Row i is born at row `birth_places[i]` of the `birth_tables`, laid one after another. It dies at row
    `death_places[i]` of the `death_tables`, or for -1 never.
    """

    barcode: Array
    birth_tables: list[Array]
    birth_places: Indices
    death_tables: list[Array]
    death_places: Indices


def collect_bars(finished: Sequence[FinishedBars], n: int) -> Collected:
    """Sort the bars of dim n of all tasks. Equal finite ones stay in the order of the tasks."""
    deaths = [bars.deaths[n] for bars in finished if n in bars.deaths]
    births = [bars.births[n] for bars in finished if n in bars.births]
    essential = [bars.essential[n] for bars in finished if n in bars.essential]
    if essential:
        births.append(_by_cell(essential))
    return collect_ends(births, deaths)


def collect_ends(births: Sequence[Ends], deaths: Sequence[Ends]) -> Collected:
    """Sort the bars with these ends. The births that are left over when the deaths run out are of infinite bars."""
    barcode = np.empty((sum(len(ends.degrees) for ends in births), 2))
    finite_count = _write_degrees(deaths, barcode[:, 1])
    barcode[finite_count:, 1] = np.inf
    _write_degrees(births, barcode[:, 0])
    order = _sort_in_place(barcode)
    return Collected(
        barcode=barcode,
        birth_tables=[ends.cells for ends in births],
        birth_places=order,
        death_tables=[ends.cells for ends in deaths],
        death_places=np.where(order < finite_count, order, -1) if finite_count < len(order) else order,
    )


def _by_cell(all_ends: Sequence[Ends]) -> Ends:
    """Join some ends in the order of their cells, in which the space's own `bars` has equal infinite bars."""
    degrees = np.concatenate([ends.degrees for ends in all_ends], dtype=np.float64)
    cells = np.concatenate([ends.cells for ends in all_ends])
    order = np.lexsort(cells.T[::-1])
    return Ends(degrees[order], cells[order])


def _write_degrees(all_ends: Sequence[Ends], column: Array) -> int:
    """Write the degrees of some ends one after another into a column, and return their number."""
    count = sum(len(ends.degrees) for ends in all_ends)
    if all_ends:
        np.concatenate([ends.degrees for ends in all_ends], out=column[:count])
    return count


def _sort_in_place(barcode: Array) -> Indices:
    """Sort the rows of a barcode whose infinite bars come last, and return the old place of each."""
    if len(barcode) < _WORTH_DEALING:
        order = sorted_bars(barcode[:, 0], barcode[:, 1])
        barcode[:] = barcode[order]
        return order
    order = first_indices(len(barcode))
    sort_bars(barcode.reshape(-1), order, np.empty(barcode.size), np.empty_like(order))
    return order
