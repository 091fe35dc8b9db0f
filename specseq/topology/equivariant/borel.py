"""Borel's spectral sequence of a finite group that acts on a space."""

from __future__ import annotations

from typing import Any

from ...base.arguments import as_integer
from ...base.arrays import IndexTable
from ...base.limits import check_size, limit
from ...complexes.filtered import FilteredComplex
from ...complexes.truncation import Truncation, exact_dim, truncation_of
from ...linalg.fields import Field, FieldLike, as_field
from ...pages.sequence import SpectralSequence
from ...spaces.cell_complex import CellComplex
from ...spaces.constructions.self_maps import as_rounding_tolerance
from ...spaces.door import refuse_algebra
from ...spaces.kinds import SpaceLike, as_space
from .actions import Action, ActionLike, as_generators
from .chains import borel_complex
from .integer_resolutions import integer_borel_complex

_CELLS_PER_DIM = 50_000  # each dim has work of its own, however small the space, and counts as so many cells


class Borel(SpectralSequence):
    """The spectral sequence of a group action, as `borel` returns it.

    Attributes:
        space: The space that the group acts on.
        group: An array with a row for each element of the group, the identity first. The row has for each vertex the
            place of its image in `space.cells(0)`.
        max_dim: The highest total dim in which the entries are known.
    """

    space: CellComplex[Any]
    group: IndexTable
    max_dim: int

    def __init__(self, action: Action, max_dim: int, field: Field) -> None:
        of_space = truncation_of(action.space)
        truncation = Truncation(max_dim) if of_space is None else Truncation(max_dim, of_space.max_edge)
        super().__init__(borel_complex(action, truncation, field))
        self.space = action.space
        self.group = action.group.permutations
        self.max_dim = max_dim
        self._action = action

    def _over_integers(self) -> FilteredComplex:
        return integer_borel_complex(self._action, Truncation(self.max_dim))


def action_of(sequence: Borel) -> Action:
    """Return the action behind a sequence. It has no field, so it serves for any other coefficients."""
    return sequence._action  # noqa: SLF001


def checked_max_dim(space: CellComplex[Any], max_dim: int) -> int:
    """Return the `max_dim` of a Borel sequence, if the space has the cells for it and it is not past the limit."""
    max_dim = exact_dim(truncation_of(space), as_integer(max_dim, "max_dim", 0))
    most_dims = max(limit("cells") // _CELLS_PER_DIM, 100)
    check_size(max_dim, "the Borel complex would reach the dim {}", "Lower max_dim", most=most_dims)
    return max_dim


def borel(
    X: SpaceLike, action: ActionLike, max_dim: int, *, field: FieldLike = 2, tolerance: float | None = None
) -> Borel:
    """Build the spectral sequence of a finite group G of symmetries, with E^2[p, q] = H_p(G; H_q(X)).

    It converges to the equivariant homology of X. If G acts freely, that is the homology of the quotient X/G.

    Args:
        X: A space of any kind, or its simplices.
        action: A vertex map that permutes the cells and keeps their degrees, or a list of such maps. G is the group
            that they generate. A map is a dict or a Series by vertex, a function, or a list indexed by vertex number.
            The vertices of an image are the tuples in `X.cells(0)`.
        max_dim: The highest p + q to compute. For a Rips complex it is at most the complex's own `max_dim`.
        field: The coefficients: a prime, a prime power, "Q", or a galois field.
        tolerance: By how much a map may change a degree. Each cell then enters with the last of its orbit. By default
            only rounding is forgiven, as in a symmetric point cloud.

    Returns:
        A SpectralSequence, which keeps the `space` and the `group`. Its chains are on pairs such as ("e2", cell), of a
        generator of the resolution of G in dim 2 and a cell of X.

    >>> E = ss.borel(ss.examples.sphere(2), lambda v: v ^ 1, max_dim=3)
    >>> list(E[3].differentials), [len(E.barcode(n)) for n in range(4)]
    ([(3, 0), (4, 0)], [1, 1, 1, 0])
    """
    refuse_algebra(X)
    space = as_space(X)
    max_dim = checked_max_dim(space, max_dim)
    field = as_field(field)
    tolerance = as_rounding_tolerance(tolerance)
    return Borel(Action(space, as_generators(space, action), tolerance), max_dim, field)
