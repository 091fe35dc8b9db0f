"""The owners of a cell are the pieces of a cover that hold it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, IndexTable
from ...linalg.indexing import as_indices, join, key_order, offsets, ranges
from ...linalg.kernels.intersecting import intersect_pairs


class Owners(NamedTuple):
    """The owners of the cells of one dim: those of cell j are `pieces[starts[j]:starts[j + 1]]`, in rising order."""

    starts: Array
    pieces: Array

    @staticmethod
    def of(members: Sequence[Array], size: int) -> Owners:
        """Find the owners of `size` cells, where `members[i]` holds the distinct cells of piece i."""
        cells = join(members, np.int64)
        pieces = np.repeat(np.arange(len(members)), [len(piece) for piece in members])
        return Owners(offsets(np.bincount(cells, minlength=size)), pieces[key_order(cells)])

    def counts(self) -> Array:
        """Return the number of owners of each cell."""
        return self.starts[1:] - self.starts[:-1]

    def take(self, cells: Array, below: float = np.inf) -> Owners:
        """Return the owners of some of the cells, without the pieces whose numbers are `below` or more."""
        cell_numbers, slots = ranges(self.starts[cells], self.starts[cells + 1])
        is_kept = self.pieces[slots] < below
        counts = np.bincount(cell_numbers[is_kept], minlength=len(cells))
        return Owners(offsets(counts), self.pieces[slots[is_kept]])

    def spread(self, faces_by_dim: Sequence[IndexTable]) -> Iterator[Owners]:
        """Yield the owners of the cells of each dim from these, the vertices'. The pieces are full subcomplexes."""
        owners = self
        for n, faces in enumerate(faces_by_dim):
            if n > 0:
                owners = _owners_of_cofaces(owners, faces)
            yield owners


def _owners_of_cofaces(below: Owners, faces: IndexTable) -> Owners:
    """A piece holds a cell if it holds its last two faces, since those have all its vertices (see `Stored`)."""
    starts = np.ascontiguousarray(below.starts, np.int64)
    pieces = np.ascontiguousarray(below.pieces, np.int64)
    return Owners(*intersect_pairs(starts, pieces, as_indices(faces[:, -1]), as_indices(faces[:, -2])))


class Census(NamedTuple):
    """A count of the cells of a space, against a cover.

    Attributes:
        cells: The number of all cells.
        unowned: The number of cells that no piece holds.
        example: The vertex numbers of one such cell of the lowest dim, or None if there is none.
    """

    cells: int
    unowned: int
    example: Array | None
