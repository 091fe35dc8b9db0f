"""The spaces that go into a construction, its *factors*, and the truncation that its result inherits from them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ...base.arrays import Array, Degrees, IndexTable
from ...complexes.truncation import Truncation, max_dim_of, tightest, truncation_of
from ..cell_complex import space_of
from ..cubical.complex import CubicalComplex
from ..kinds import SpaceLike
from ..simplicial.complex import SimplicialComplex, as_complex, restricted
from ..simplicial.door import SimplicialDoor
from .triangulation import triangulated

SMALLER_FACTORS = "Use smaller spaces, or Rips complexes with a lower max_edge or max_dim"


class Block(NamedTuple):
    """Some simplices of one dim: a row of vertex numbers for each, and the degree at which it enters."""

    rows: IndexTable
    degrees: Degrees

    @property
    def dim(self) -> int:
        return self.rows.shape[1] - 1


class Factor(NamedTuple):
    """A listed simplicial `complex`, with the `truncation` that it shares with the other factors."""

    complex: SimplicialComplex
    truncation: Truncation | None

    @property
    def labels(self) -> Array:
        return self.complex.vertices

    @property
    def counts(self) -> list[int]:
        """The number of simplices of each dim."""
        return list(map(len, space_of(self.complex).stored.degrees))

    @property
    def points(self) -> Array | None:
        """A row of coordinates for each vertex number, if there are any."""
        coordinates = SimplicialDoor(self.complex).coordinates()
        return None if coordinates is None else coordinates.places

    def blocks(self) -> list[Block]:
        """Return all simplices, with a block for each dim."""
        stored = space_of(self.complex).stored
        return [Block(stored.corners(n), degrees) for n, degrees in enumerate(stored.degrees)]

    def keeps_dim(self, n: int) -> bool:
        """Tell whether the result of a construction has cells of dim n, or whether the truncation leaves them out."""
        max_dim = max_dim_of(self.truncation)
        return max_dim is None or n <= max_dim + 1


def as_factors(**spaces: SpaceLike) -> list[Factor]:
    """Read the arguments of a construction, by their names, and crop them to the truncation that they share."""
    complexes = [_as_simplicial(space, name) for name, space in spaces.items()]
    truncation = _shared_truncation(map(truncation_of, complexes))
    return [_cropped(Factor(complex_, truncation)) for complex_ in complexes]


def _as_simplicial(space: SpaceLike, what: str) -> SimplicialComplex:
    return triangulated(space) if isinstance(space, CubicalComplex) else as_complex(space, what)


def _shared_truncation(truncations: Iterable[Truncation | None]) -> Truncation | None:
    """Return the tightest truncation of the Rips complexes, or else that of the alpha complex which stops first."""
    present = [truncation for truncation in truncations if truncation is not None]
    if all(truncation.has_all_dims for truncation in present):
        return min(present, key=lambda truncation: truncation.max_edge, default=None)
    return tightest(*present)


def _cropped(factor: Factor) -> Factor:
    """Drop the simplices that enter after `max_edge`, or lie above the last dim. An alpha complex crops nothing."""
    truncation = factor.truncation
    if truncation is None or truncation.has_all_dims or truncation == truncation_of(factor.complex):
        return factor
    degrees_by_dim = space_of(factor.complex).stored.degrees
    masks = [(degrees <= truncation.max_edge) & factor.keeps_dim(n) for n, degrees in enumerate(degrees_by_dim)]
    return Factor(restricted(factor.complex, masks), truncation)
