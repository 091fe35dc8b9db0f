"""The cells of a space by their keys, and chains on them."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from ..linalg.arrays import Array, Degrees
from ..linalg.indexing import as_indices
from ..linalg.matrix import GradedMatrix
from ..modules.names import Names, Picked


class Cells(Names):
    """Some cells of one dim, under the names that users know.

    Inside, a cell goes by its key, a row of integers: the vertex numbers of a simplex, or the place of a cube in its
    grid. A key needs no list of the cells. One integer would not do, as the tetrahedra on 200,000 points outnumber
    2^63.
    """

    @abstractmethod
    def keys(self, places: Array) -> Array:
        """The keys of the cells at these places, a row for each."""

    def take(self, places: Array) -> Cells:
        return PickedCells(self, places)


class AllCells(Cells):
    """Every cell of one dim, in the order of their keys."""

    @abstractmethod
    def places(self, keys: Array) -> Array:
        """The place of each key, or -1."""


class PickedCells(Picked, Cells):
    names: Cells

    def keys(self, places: Array) -> Array:
        return self.names.keys(self.places[places])

    take = Cells.take


@dataclass(frozen=True)
class CellChains:
    """Chains of one dim on a space. The matrix has a row for each of `cells`, which need not be all that there are."""

    cells: Cells
    matrix: GradedMatrix

    def terms(self) -> tuple[Array, Array, Array]:
        """The keys, the columns and the coefficients of the entries."""
        rows, columns, values = self.matrix.entries()
        return self.cells.keys(rows), columns, values

    def on(self, cells: AllCells, degrees: Degrees) -> GradedMatrix:
        """The matrix with a row for every cell of the space."""
        if self.cells is cells:
            return self.matrix
        places = cells.places(self.cells.keys(np.arange(len(self.cells))))
        if (places < 0).any():
            raise ValueError("a chain has a cell that is not in the space")
        return self.matrix.place_rows(as_indices(places), degrees)

    def __add__(self, other: CellChains) -> CellChains:
        assert self.cells is other.cells
        return CellChains(self.cells, self.matrix + other.matrix)
