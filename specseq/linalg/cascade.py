"""A reduced boundary matrix that takes its columns in any order of degree, as a stream brings them.

A new column is reduced by older ones. If it ends with the pivot of a younger column, it takes that pivot, and the
younger column is reduced further. `kernels/cascade.py` follows that chain of repairs.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Degrees, Values
from .fields import Field
from .indexing import offsets, ranges
from .kernels.cascade import PENDING_COLUMN, POOL_END, cascade

_FIRST_ROOM = 16  # cells; the room doubles whenever it runs out
_POOL_SLACK = 8  # a new pool is so many times what it must hold, so that it is seldom moved


class CellBars(NamedTuple):
    """The cells that start a bar, with the birth and the death of each. Bars of length zero are among them."""

    cells: Array
    births: Degrees
    deaths: Degrees


class GrowingReduction:
    """The reduced boundary matrix of all dims at once. Cell j is both row j and column j.

    `degrees` and `dims` have an entry for each of the `count` cells, and then zeros as room for more. The columns lie
    in one pool, `_rows` and `_values`, each from its start to its stop.

    Ctrl-C may leave a column pending, so `append` and `bars` first finish it. For the same reason, arrays that belong
    together are all computed before any is stored.
    """

    def __init__(self, field: Field) -> None:
        self.field = field
        self.count = 0
        self.degrees = np.zeros(_FIRST_ROOM)
        self.dims = np.zeros(_FIRST_ROOM, np.int64)
        self._column_of_pivot = np.full(_FIRST_ROOM, -1, np.int32)
        self._starts = np.zeros(_FIRST_ROOM, np.int64)
        self._stops = np.zeros(_FIRST_ROOM, np.int64)
        self._rows = np.zeros(0, np.int32)
        self._values: Values = np.zeros(0, field.dtype)  # over Q, the pool holds Python's numbers
        self._state = np.zeros(2, np.int64)
        self._state[PENDING_COLUMN] = -1
        self._signs = (1, field.characteristic - 1)

    def append(self, faces: Sequence[int], degree: float) -> None:
        """Add the cell whose boundary is the alternating sum of these earlier cells."""
        self._reduce_pending()
        cell = self.count
        if cell == len(self.degrees):
            self._double_room()
        if self._state[POOL_END] + len(faces) > len(self._rows):
            self._move_pool(extra=len(faces))

        youngest_first = sorted(((self.degrees[face], face, i) for i, face in enumerate(faces)), reverse=True)
        start = int(self._state[POOL_END])
        stop = start
        for _, face, i in youngest_first:
            self._rows[stop] = face
            self._values[stop] = self._signs[i % 2]
            stop += 1

        self.dims[cell] = max(len(faces) - 1, 0)
        self.degrees[cell] = degree
        self._starts[cell] = start
        self._stops[cell] = stop
        self._state[PENDING_COLUMN] = cell
        self._state[POOL_END] = stop
        self.count = cell + 1
        self._reduce_pending()

    def bars(self) -> CellBars:
        """Return the bars of all dims. A cell starts one if its reduced column is zero."""
        self._reduce_pending()
        is_zero = self._starts == self._stops
        cells = is_zero[: self.count].nonzero()[0]
        killers = self._column_of_pivot[cells]
        deaths = np.where(killers >= 0, self.degrees[killers], np.inf)
        return CellBars(cells, births=self.degrees[cells], deaths=deaths)

    def _reduce_pending(self) -> None:
        while self._state[PENDING_COLUMN] >= 0:
            cascade(
                self.degrees,
                self._column_of_pivot,
                self._starts,
                self._stops,
                self._rows,
                self._values,
                self._state,
                self.field.arithmetic,
            )
            if self._state[PENDING_COLUMN] >= 0:  # the pool is full
                self._move_pool(extra=0)

    def _double_room(self) -> None:
        at_end = (0, len(self.degrees))
        degrees = np.pad(self.degrees, at_end)
        dims = np.pad(self.dims, at_end)
        starts = np.pad(self._starts, at_end)
        stops = np.pad(self._stops, at_end)
        column_of_pivot = np.pad(self._column_of_pivot, at_end, constant_values=-1)

        self.degrees = degrees
        self.dims = dims
        self._starts = starts
        self._stops = stops
        self._column_of_pivot = column_of_pivot

    def _move_pool(self, extra: int) -> None:
        """Move the columns to a new pool, without the stale entries between them, and with room for `extra` more."""
        live_entries = ranges(self._starts, self._stops).members
        used = len(live_entries)
        bounds = offsets(self._stops - self._starts)
        room = _POOL_SLACK * (used + len(bounds) + extra)
        rows = np.zeros(room, np.int32)
        rows[:used] = self._rows[live_entries]
        values: Values = np.zeros(room, self.field.dtype)
        values[:used] = self._values[live_entries]
        starts = bounds[:-1].copy()
        stops = bounds[1:].copy()

        self._rows = rows
        self._values = values
        self._starts = starts
        self._stops = stops
        self._state[POOL_END] = used
