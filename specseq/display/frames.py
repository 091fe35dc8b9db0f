"""Which places of a page are shown, and in which rows."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Spots = NDArray[Any]  # a row (p, q) for each
_ALWAYS_WHOLE = 12  # a range this short is shown with its empty columns or rows


class Frame(NamedTuple):
    """The columns are values of p. The rows are values of `axis`, which is "q" or "n", from the bottom up."""

    columns: NDArray[Any]
    rows: NDArray[Any]
    axis: str

    def heights(self, spots: Spots) -> NDArray[Any]:
        return spots.sum(axis=1) if self.axis == "n" else spots[:, 1]

    def spot(self, p: int, row: int) -> tuple[int, int]:
        return p, row - p if self.axis == "n" else row

    def points(self, spots: Spots) -> NDArray[Any]:
        return np.column_stack([spots[:, 0], self.heights(spots)])

    def places(self, spots: Spots) -> NDArray[Any]:
        """The number of the column and of the row of each."""
        found = np.searchsorted(self.columns, spots[:, 0]), np.searchsorted(self.rows, self.heights(spots))
        return np.column_stack(found)

    def holds(self, spots: Spots) -> NDArray[Any]:
        return np.isin(spots[:, 0], self.columns) & np.isin(self.heights(spots), self.rows)


def frame_around(spots: Spots, layout: str | None = None, side: int | None = None) -> Frame:
    """With `side`, only so many of the first columns, and of the rows that those have."""
    if layout not in (None, "pq", "pn"):
        raise ValueError(f'the layout must be "pq" or "pn", for rows of equal q or of equal n = p + q, not {layout!r}')
    is_diagonal = len(_steps(spots.sum(axis=1))) + 1 < len(_steps(spots[:, 1]))
    frame = Frame(_steps(spots[:, 0], side), spots[:0, 0], layout[1] if layout else "qn"[is_diagonal])
    return frame._replace(rows=_steps(frame.heights(spots[np.isin(spots[:, 0], frame.columns)]), side))


def _steps(values: NDArray[Any], most: int | None = None) -> NDArray[Any]:
    """The whole range of the values, or where most of that would be empty, those that occur."""
    present = np.unique(values)
    if len(present) and np.ptp(present) < (most or max(_ALWAYS_WHOLE, 2 * len(present))):
        return np.arange(present[0], present[-1] + 1)
    return present[:most]
