"""The cells of a space by their keys, and chains on them.

A cell has three identifiers:

- Its *name* is what users know: a tuple of their vertex labels, or the coordinates of a cube.
- Its *key* is a row of integers: the vertex numbers of a simplex, or the one flat index of a cube in its grid. A key
  needs no list of the cells. One integer would not do, as the tetrahedra on 200,000 points outnumber 2^63.
- Its *place* is its index in a particular list of cells.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ...base.arrays import Array, Degrees, Offsets, Values
from ...complexes.diagonal import Cuts
from ...linalg.fields import Field
from ...linalg.indexing import as_indices, distinct_rows, first_indices
from ...linalg.matrix import GradedMatrix, entries_of, identity, vstack
from ...modules.locations import BY_NUMBER, Locator, Site
from ...modules.names import Names, Picked


class Cells(Names):
    """A list of some cells of one dim, which gives their names and their keys."""

    @abstractmethod
    def keys(self, places: Array) -> Array:
        """Return the keys of the cells at these places, a row for each."""

    def sites(self, places: Array) -> list[Site]:
        return [Site(np.arange(len(places)), self.locator, self.keys(places))]

    def every_key(self) -> Array:
        return self.keys(np.arange(len(self)))

    def take(self, places: Array) -> Cells:
        return PickedCells(self, places)


class AllCells(Cells):
    """The list of every cell of one dim, in the order of their keys."""

    @abstractmethod
    def places(self, keys: Array) -> Array:
        """Return the place of the cell with each key, or -1 if there is none."""


class NoCells(AllCells):
    """The cells of a dim that a space does not reach."""

    size = 0

    def keys(self, places: Array) -> Array:
        return np.empty((0, 1), np.int64)

    def places(self, keys: Array) -> Array:
        return np.full(len(keys), -1)

    def at(self, places: Array) -> list[Any]:
        return []

    def sites(self, places: Array) -> list[Site]:
        return []


class PickedCells(Picked, Cells):
    """The cells at some places of another list."""

    names: Cells

    def keys(self, places: Array) -> Array:
        return self.names.keys(self.places[places])

    take = Cells.take


class Naming(Protocol):
    """The way between the keys of cells and their names, and what geometry the keys alone determine."""

    def names(self, keys: Array) -> list[Any]:
        """Return the name of the cell with each key."""

    def keys(self, n: int, names: Sequence[Any]) -> tuple[Array, Array]:
        """Return the key of each named cell of dim n, and whether that name reverses its orientation.

        A name that fits no cell gets a key with -1 in it.
        """

    def dim(self, name: Any) -> int:
        """Return the dim of the cell with this name."""

    def ends(self, keys: Array) -> Array:
        """Return a row for each of these edges, with the keys of its tail and of its head. Short cycles need it."""

    def spanned(self, first: Array, second: Array, shared: Array) -> Array:
        """Return the keys of the cells that would have both `first` and `second` as faces. Short cycles need it.

        In each row, those two cells have the face `shared` in common.
        """

    def cuts(self, keys: Array, m: int, n: int) -> Cuts:
        """Cut cells of dim m + n into fronts of dim m and backs of dim n, given by their keys. Cup products need it."""

    def higher_cuts(self, keys: Array, m: int, n: int, i: int) -> Cuts:
        """Cut cells of dim m + n - i for the cup-i product, without signs. Steenrod squares need it."""


class KeyedCells(Cells):
    """Cells that are given by a table with the key of each. A cell may stand in it more than once."""

    def __init__(self, table: Array, naming: Naming, locator: Locator = BY_NUMBER) -> None:
        self.locator = locator
        self.table = table
        self.naming = naming
        self.size = len(table)

    def keys(self, places: Array) -> Array:
        return self.table[places]

    def at(self, places: Array) -> list[Any]:
        return self.naming.names(self.table[places])


@dataclass(frozen=True)
class CellChains:
    """Chains of one dim on a space, as the columns of a matrix that has a row for each of `cells`.

    Those need not be all the cells of the space, so such chains need no list of it. The degrees of the matrix's
    columns are those of the chains. The degrees of its rows mean nothing.
    """

    cells: Cells
    matrix: GradedMatrix

    @staticmethod
    def of_terms(cells: Cells, starts: Offsets, values: Values, degrees: Degrees, field: Field) -> CellChains:
        """Build chains from their terms. Chain j has the cells and values from `starts[j]` up to `starts[j + 1]`."""
        term_count = len(values)
        matrix = GradedMatrix(starts, first_indices(term_count), values, _no_degrees(term_count), degrees, field)
        return CellChains(cells, matrix)

    def terms(self) -> tuple[Array, Array, Array]:
        """Return for each term the key of its cell, the number of its chain, and its coefficient."""
        rows, columns, values = entries_of(self.matrix)
        return self.cells.keys(rows), columns, values

    def term_keys(self) -> Array:
        """Return the key of the cell of each term, in the order of `terms()`."""
        return self.cells.keys(self.matrix.entry_rows)

    def collected(self) -> CellChains:
        """Return the same chains on distinct cells, in the order of their keys. Terms on one cell are added up."""
        if not isinstance(self.cells, KeyedCells):  # any other list is distinct already
            return self
        first_places, ranks = distinct_rows(self.cells.table)
        row_degrees = _no_degrees(len(first_places))
        with_repeats = self.matrix.place_rows(ranks, row_degrees)
        summed = identity(row_degrees, self.matrix.field) @ with_repeats  # a product adds up entries in one place
        return CellChains(KeyedCells(self.cells.table[first_places], self.cells.naming), summed)

    def on(self, cells: AllCells, degrees: Degrees) -> GradedMatrix:
        """Return the chains as a matrix with a row for every cell of the space, given those cells and their degrees."""
        if self.cells is cells or self.matrix.is_zero():
            return self.matrix.with_degrees(rows=degrees)
        places = cells.places(self.cells.every_key())
        if (places < 0).any():
            raise ValueError("a chain has a cell that is not in the space")
        return self.matrix.place_rows(as_indices(places), degrees)

    def __neg__(self) -> CellChains:
        return CellChains(self.cells, -self.matrix)

    def __add__(self, other: CellChains) -> CellChains:
        """Add chains that one space has made. Then either both have keyed cells, or they share their list of cells."""
        if self.matrix.is_zero():
            return other
        if other.matrix.is_zero():
            return self
        if isinstance(self.cells, KeyedCells) and isinstance(other.cells, KeyedCells):
            cells = KeyedCells(np.concatenate([self.cells.table, other.cells.table]), self.cells.naming)
            return CellChains(cells, vstack(self.matrix, other.matrix)).collected()
        return CellChains(self.cells, self.matrix + other.matrix)


def _no_degrees(count: int) -> Degrees:
    """Return degrees for rows under which any matrix is homogeneous."""
    return np.broadcast_to(-np.inf, count)
