"""The interface between a kind of space and all that is built on it.

    space ──retract──▶ model ──homology──▶ modules, maps, pages ──include──▶ the user's cells

The algebra never needs the cells of a space. It needs a model, and the way back.
"""

from __future__ import annotations

from abc import abstractmethod
from typing import Protocol

from ..complexes.chain import ChainComplex, resolution_of
from ..complexes.retract import Retract
from ..complexes.truncation import Truncation
from ..linalg.arrays import Array, Degrees
from ..linalg.fields import Field
from .names import CellChains, Cells
from .region import Region
from .stored import Stored


class Space(Protocol):
    """A filtered cell complex.

    A new kind needs `stored` and `piece`, and overrides the rest where it has a quicker way.
    """

    truncation: Truncation | None = None

    @property
    @abstractmethod
    def stored(self) -> Stored:
        """Every cell, with its faces and its degree. This is what meets the limit on cells."""

    def chains(self, field: Field) -> ChainComplex:
        """The chain complex on all cells."""
        return self.stored.chains(field)

    def model(self, field: Field) -> Retract[CellChains]:
        """A complex with the same homology, whose generators are cells, and the maps to and from it."""
        return self.stored.model(field)

    def pairs(self, n: int, field: Field) -> tuple[Degrees, Degrees]:
        """The births and deaths in dim n, in any order. Bars of length zero may be among them."""
        return resolution_of(self.model(field).complex).pairing.intervals(n)

    def locate(self, n: int, keys: Array) -> tuple[Cells, Degrees, Array]:
        """A list of cells of dim n that has these, its degrees, and the place in it of each key, or -1."""
        cells = self.stored.cells[n]
        return cells, self.stored.degrees[n], cells.places(keys)

    @abstractmethod
    def piece(self, region: Region, max_dim: int | None) -> Piece:
        """The disjoint union of the full subcomplexes on the sets of a region, truncated at `max_dim`."""

    def check_size(self) -> None:
        """Raise `LimitError` at once, if a quick estimate shows that the space is far too large."""
        return None


class Piece(Protocol):
    """A recipe for a part of a space. It holds only what that part needs, so it is cheap to send to a worker."""

    def build(self) -> Space:
        """A new space each time, so that its cells go when the caller lets go of it."""

    def outward(self, keys: Array) -> tuple[Array, Array]:
        """For cells of the piece, their groups and their keys in the whole space."""

    def inward(self, groups: Array, keys: Array) -> Array:
        """The keys in the piece of cells of the whole space."""
