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
from ..spaces.simplices import as_labels
from ..spaces.simplicial import SimplicialComplex, full_masks, require_space, restricted, vertex_numbers
from .chain_map import ChainMap
from .simplicial_maps import chain_matrices, check_not_early, skeleton_chains

_OUTSIDE = "A is not a subcomplex of X: its cell {cell} is not in X. Add it to X, or remove it from A."
_EARLY = "the cell {cell} joins A at {degree}, before it enters X at {later}: a cell cannot join A any earlier"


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


def relative(space: CellComplex, subspace: Any, *, field: FieldLike = 2) -> Pair:
    """The pair (X, A). A is a subcomplex, whose cells may join later than they enter X; or a set of vertices, for the
    full subcomplex on them at X's degrees.

    >>> X = ss.SimplicialComplex([[0, 1], [1, 2]], [1, 2])
    >>> P = ss.relative(X, {0, 2})
    >>> P.barcode(1).tolist(), P.cycle(1, 0)
    ([[2.0, inf]], {(0, 1): 1, (1, 2): 1})
    """
    field = as_field(field)
    if isinstance(space, CubicalComplex):
        matrices = _cubical_matrices(space, subspace, field)
    elif isinstance(subspace, CellComplex):
        matrices = chain_matrices(require_space(subspace, "A"), require_space(space, "X"), None, field, _OUTSIDE)
    else:
        whole = require_space(space, "X")
        return marked_pair(whole, full_masks(whole, vertex_numbers(whole, _as_vertex_set(subspace))), field)
    check_not_early(subspace, space, matrices, _EARLY)
    return Pair(skeleton_chains(subspace, len(matrices) - 1, field), space.chains(field), matrices)


def _as_vertex_set(given: Any) -> Array:
    if isinstance(given, str) or not hasattr(given, "__iter__"):
        raise TypeError(f"A must be a complex or a set of vertices, not {given!r}")
    listed = given if isinstance(given, np.ndarray) else list(given)
    if len(listed) and isinstance(listed[0], list | np.ndarray):
        raise TypeError(
            "A must be a complex or a set of vertices: for simplices, pass SimplicialComplex(simplices, degrees)"
        )
    if len(listed) and isinstance(listed[0], bool | np.bool_):
        raise TypeError("A must list its vertices, not mark them: for a mask, pass np.flatnonzero(mask)")
    return as_labels(listed)
