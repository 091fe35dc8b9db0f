"""Persistent homology of a pair."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..complexes.chain import ChainComplex, known_complex, matrices_of
from ..complexes.cohomology import Cohomology
from ..immutable import Known, cached
from ..linalg.arrays import Array
from ..linalg.fields import Field, FieldLike, as_field
from ..linalg.indexing import locate
from ..linalg.matrix import GradedMatrix, unit_columns
from ..modules.module import presented
from ..modules.subquotient import Bar, Subquotient
from ..spaces.cells import CellComplex, space_of
from ..spaces.cubical import CubicalComplex
from ..spaces.simplicial import SimplicialComplex, as_complex, full_masks, require_space, restricted
from .chain_map import ChainMap
from .simplicial_maps import as_tolerance, graded_map, simplicial_parts

_OUTSIDE = "A is not a subcomplex of X: its cell {cell} is not in X. Add it to X, or remove it from A."
_EARLY = "the cell {cell} joins A at {degree}, before it enters X at {later}: a cell cannot join A any earlier."


class Pair(ChainMap):
    """The inclusion C(A) → C(X), as `relative` returns it. It has all that a ChainMap has."""

    def __init__(self, source: ChainComplex, target: ChainComplex, inclusion: Mapping[int, GradedMatrix]) -> None:
        super().__init__(source, target, Known(inclusion))

    @cached
    def chains(self) -> ChainComplex:
        """C(X)/C(A): the generators are the cells of X, and a cell becomes a relation when it joins A."""
        modules = {n: presented(self.maps[n].matrix, module.names) for n, module in self.target.modules.items()}
        return known_complex(modules, matrices_of(self.target.boundaries), self.field, self._truncation)

    def homology(self, n: int) -> Subquotient:
        """H_n(X, A). Its representatives are relative cycles: chains of X whose boundaries lie in A."""
        return self.chains.homology(n)

    def cohomology(self, n: int) -> Cohomology:
        """H^n(X, A). Its cocycles vanish on A."""
        return self.chains.cohomology(n)

    def cycle(self, n: int, i: int) -> dict[Any, Any]:
        """The relative cycle of row i of `barcode(n)`, as {cell: coefficient}."""
        return self.homology(n).cycle(i)

    def bar(self, n: int, i: int) -> Bar:
        """Row i of `barcode(n)`, with the cells that start and end it, by entering X or by joining A."""
        return self.homology(n).bar(i)

    def _connect(self, n: int, cycles: GradedMatrix) -> GradedMatrix:
        inclusion = self.maps[n - 1].matrix  # its entries are ±1, so its transpose undoes it
        restriction = inclusion.T.with_degrees(inclusion.column_degrees, inclusion.row_degrees)
        return restriction @ (self.target.boundaries[n].matrix @ cycles)


def marked_pair(space: SimplicialComplex, masks: Sequence[Array], field: Field) -> Pair:
    inclusion = {n: unit_columns(mask, space.degrees(n), field) for n, mask in enumerate(masks) if mask.any()}
    return Pair(restricted(space, masks).chains(field), space.chains(field), inclusion)


def _cubical_matrices(space: CubicalComplex, subspace: Any, field: Field) -> dict[int, GradedMatrix]:
    if not isinstance(subspace, CubicalComplex) or space_of(subspace).shape != space_of(space).shape:
        raise ValueError("for a cubical X, A must be cubical on the same grid, with inf on the cells that never join")
    matrices, whole = {}, space_of(space).stored.flats
    for n, flat in enumerate(space_of(subspace).stored.flats):
        places, degrees = locate(whole[n] if n <= space.dim else flat[:0], flat), subspace.degrees(n)
        if (places < 0).any():
            raise ValueError(_OUTSIDE.format(cell=subspace.cells(n).label(int(np.argmin(places)))))
        matrices[n] = unit_columns(places, space.degrees(n), field, degrees)
    return matrices


def relative(space: Any, subspace: Any, *, field: FieldLike = 2, tolerance: float = 0.0) -> Pair:
    """The pair (X, A). A is a subcomplex, whose cells may join later than they enter X; or a set of vertices, for the
    full subcomplex on them at X's degrees. The set may be a boolean mask.

    Both are cut at the smaller `max_edge`. A cell that joins A within `tolerance` of entering X joins as it enters.

    >>> X = ss.SimplicialComplex([[0, 1], [1, 2]], [1, 2])
    >>> P = ss.relative(X, {0, 2})
    >>> P.barcode(1).tolist(), P.cycle(1, 0)
    ([[2.0, inf]], {(0, 1): 1, (1, 2): 1})
    """
    field, tolerance = as_field(field), as_tolerance(tolerance)
    if isinstance(space, CubicalComplex):
        return Pair(*graded_map(subspace, space, _cubical_matrices(space, subspace, field), field, tolerance, _EARLY))
    whole = as_complex(space, "X")
    if not isinstance(subspace, CellComplex):
        return marked_pair(whole, full_masks(whole, subspace, "A"), field)
    parts = simplicial_parts(require_space(subspace, "A"), whole, None, field, tolerance, _OUTSIDE)
    return Pair(*graded_map(*parts, field, tolerance, _EARLY))
