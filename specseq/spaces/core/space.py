"""The interface between a kind of space and all that is built on it.

    space ──retract──▶ model ──homology──▶ modules, maps, pages ──include──▶ the user's cells

The algebra never needs the cells of a space. It needs a model, and the way back. Cells pass through this interface as
keys, which are rows of integers (see `names.py`).
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol, Self

import numpy as np

from ...base.arrays import Array, Degrees
from ...complexes.chain import ChainComplex, resolution_of
from ...complexes.retract import Retract
from ...complexes.truncation import Truncation
from ...integers.complex import IntegerChains, dims_for, integer_chains
from ...integers.residues import LARGE_FIELD
from ...linalg.fields import Field
from ...modules.bars import CellBars
from ...modules.locations import BY_NUMBER, Locator
from .cell_map import CellMap
from .names import CellChains, Cells, Naming
from .region import Region
from .stored import Members, Stored


class Space(Protocol):
    """A filtered cell complex.

    A kind of space must give `naming`, `stored` and `piece`. Every other method has a plain form here that works on
    the list of all cells, and a kind overrides it where it has a quicker way.
    """

    truncation: Truncation | None = None
    naming: Naming
    locator: Locator = BY_NUMBER

    @property
    @abstractmethod
    def stored(self) -> ListedSpace:
        """The list of every cell, with its faces and its degree. Building it is what meets the limit on cells."""

    @abstractmethod
    def piece(self, region: Region, max_dim: int | None) -> Piece:
        """Return a recipe for the disjoint union of the full subcomplexes on the vertex sets of a region.

        Its homology must be right up to `max_dim`, or with None in every dim.
        """

    @property
    def is_listed(self) -> bool:
        """Is the model the list of all cells?"""
        return True

    @property
    def few_cells(self) -> int:
        """The number of cells up to which a piece of this space lists them, or 0 if a piece has no other route."""
        return 0

    def with_few_cells(self, few_cells: int) -> Space:
        """Return a built piece, made to choose its route by another `few_cells`. Its model depends on that route."""
        return self

    def chains(self, field: Field) -> ChainComplex:
        """Return the chain complex on all cells. It may wait to list them until someone asks for its modules."""
        return self.stored.chains(field)

    def model(self, field: Field, max_dim: int | None = None) -> Retract[CellChains]:
        """Return a complex with the same homology, whose generators are cells, with the maps to and from it.

        It may be truncated at `max_dim`. Up to that dim its generators and their homology are the same as without.
        """
        return self.stored.model(field)

    def bars(self, n: int, field: Field) -> CellBars:
        """Return the bars of dim n with their cells. They are those of the model's homology, row by row."""
        return resolution_of(self.model(field, n).complex).listed.bars(n)

    def barcode(self, n: int, field: Field) -> Array:
        """Return the barcode of `bars`. It does not depend on how ties break, so it may have a route of its own."""
        return self.bars(n, field).pairs.barcode

    def integer_model(self, n: int, degree: float) -> IntegerChains:
        """Return a free complex over Z that has the homology H_n of the space at all degrees up to this one."""
        stored = self.stored
        chains = stored.chains(LARGE_FIELD)
        return integer_chains(chains.modules, chains.boundaries, dims_for(n, lambda m: len(stored.degrees_in(m))))

    def tie_ranks(self, n: int, keys: Array) -> Array:
        """Return integers that order some cells of dim n among those of their degree, as `bars` takes them to enter."""
        return self.stored.cells_in(n).places(keys)

    def locate(self, n: int, keys: Array) -> tuple[Cells, Degrees, Array]:
        """Return some cells of dim n that include those with these keys, their degrees, and the place of each key.

        A key that belongs to no cell has the place -1.
        """
        cells = self.stored.cells[n]
        return cells, self.stored.degrees[n], cells.places(keys)

    def degrees_of(self, n: int, keys: Array) -> Degrees:
        """Return the degree of the cell with each key, or inf if there is no such cell in dim n."""
        if not 0 <= n < len(self.stored.degrees):
            return np.full(len(keys), np.inf)
        places = self.stored.cells[n].places(keys)
        return np.append(self.stored.degrees[n], np.inf)[places]  # the place -1 finds the inf

    def boundary(self, n: int, chains: CellChains, field: Field) -> CellChains:
        """Return the boundaries of chains of dim n."""
        stored = self.stored
        on_all_cells = chains.on(stored.cells_in(n), stored.degrees_in(n))
        return CellChains(stored.cells_in(n - 1), stored.chains(field).boundaries[n].matrix @ on_all_cells)

    def edges_near(self, edge: Array, radius: int, degree: float, most: int) -> Array | None:
        """Return the keys of some edges that have entered by a degree, among them all within `radius` steps of `edge`.

        The result is None if it would have more than `most` edges.
        """
        entered = (self.stored.degrees[1] <= degree).nonzero()[0]
        keys = self.stored.cells[1].keys(entered)
        return keys if len(keys) <= most else None

    def listed_around(self, vertices: Callable[[], Array] | None, max_dim: int) -> Neighbourhood:
        """List a subcomplex that holds the stars of some vertices, or with None of all, up to the dim `max_dim` + 1.

        The vertices come from a function, since only a space that can list a part of itself needs to know them.
        """
        return Neighbourhood(self.stored, None)

    def map_by_names(self, target: Space) -> CellMap | None:
        """Return the map from each cell to its namesake in another space, or None if that names cells otherwise."""
        return CellMap(target.naming) if self.naming == target.naming else None

    def top_dim(self) -> int:
        """Return a dim that no cell exceeds."""
        return len(self.stored.degrees) - 1

    def count_cells(self) -> int:
        return sum(map(len, self.stored.degrees))


class ListedSpace(Stored, Space):
    """A space that is its list of cells, and so its own model."""

    @property
    def stored(self) -> Self:
        return self

    def piece(self, region: Region, max_dim: int | None) -> Piece:
        return self.union(self.spanned(region, max_dim), max_dim)

    @abstractmethod
    def union(self, members: Sequence[Members], max_dim: int | None) -> Piece:
        """Return a recipe for the disjoint union of some subcomplexes, whose cells are given by dim."""


class Neighbourhood(NamedTuple):
    """A listed subcomplex. Its vertex i is vertex `vertex_numbers[i]` of the space, or with None vertex i."""

    stored: Stored
    vertex_numbers: Array | None


class Piece(Protocol):
    """A recipe for a disjoint union of subcomplexes of a space, each of which has a number, its group.

    It holds only what those subcomplexes need, so it is cheap to send to a worker.
    """

    def build(self) -> Space:
        """Build the union. It is a new space each time, so that its cells go when the caller lets go of it."""

    def outward(self, keys: Array) -> tuple[Array, Array]:
        """Return the group of each of these cells of the union, and its key in the whole space."""

    def inward(self, groups: Array, keys: Array) -> Array:
        """Return the keys in the union of these cells of the whole space, each taken in its group."""
