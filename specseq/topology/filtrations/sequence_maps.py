"""From what users pass as a map of spectral sequences to its chain map."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from ...base.forms import VertexMap
from ...base.immutable import Known
from ...complexes.filtered import FilteredComplex, strict_map
from ...complexes.maps import ComplexMap
from ...complexes.truncation import truncation_of
from ...covers.over_cover import OverCover, over_cover
from ...display import text
from ...linalg.conversion import MatrixLike
from ...linalg.fields import Field, same_field
from ...linalg.matrix import GradedMatrix, entries_of, from_entries, zeros
from ...modules.morphism import Morphism
from ...modules.names import Names
from ...pages.maps import SequenceMap
from ...pages.sequence import SpectralSequence
from ...spaces.kinds import door_of
from ..equivariant.borel import Borel
from ..equivariant.maps import equivariant_matrices
from ..pairs.space_maps import Matrices, chain_matrices
from .filtered_space import FilteredSpace

MapLike: TypeAlias = ComplexMap | Mapping[int, Morphism | MatrixLike] | VertexMap

_MISSING = "{cell} goes to {image}, which is not in the target. Add it, or change the map."


def sequence_map(source: SpectralSequence, target: SpectralSequence, map: MapLike | None = None) -> SequenceMap:
    """Find the map of spectral sequences that a map of their complexes induces.

    It may raise neither a level nor a degree.

    Between the sequences of two covers, each piece of the first must lie in a piece of the second. The map depends on
    the choice of those pieces only on E^1. Between two sequences from `borel`, a vertex map must commute with the
    actions.

    Args:
        source: The SpectralSequence that the map starts from.
        target: The SpectralSequence that it goes to.
        map: A ChainMap, a dict of its matrices by dim, or for simplicial complexes a vertex map. By default each cell
            goes to the cell of the same name, which is the inclusion.

    Returns:
        A SequenceMap.

    >>> X = ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]])
    >>> E, F = (ss.SpectralSequence(ss.filtered(X, levels)) for levels in ([0, 1, 2], [0, 1, 1]))
    >>> phi = ss.sequence_map(E, F)
    >>> phi.abutment(1).is_isomorphism(), phi.infinity[2, -1].is_zero()
    (True, True)
    """
    for end in (source, target):
        if not isinstance(end, SpectralSequence):
            raise TypeError(
                f"sequence_map takes two spectral sequences, not {type(end).__name__}: use SpectralSequence(K)"
            )
    field = same_field(source.field, target.field)
    _check_truncations(source.complex, target.complex)
    if not _is_chain_map(map):
        fine = over_cover(source.complex)
        coarse = over_cover(target.complex)
        if fine is not None and coarse is not None:
            return SequenceMap(source, target, Known(_refinement(fine, coarse, map, field)))
    if isinstance(source, Borel) and isinstance(target, Borel) and not _is_chain_map(map):
        induced = equivariant_matrices(source, target, map, _MISSING)
        matrices: Matrices = {n: _regraded(source.complex, target.complex, n, matrix) for n, matrix in induced.items()}
    else:
        matrices = _read_matrices(source.complex, target.complex, map)
    strict = {n: strict_map(source.complex, target.complex, n, matrix) for n, matrix in matrices.items()}
    return SequenceMap(source, target, Known(partial(_matrix_or_zero, strict, source.complex, target.complex)))


def _check_truncations(source: FilteredComplex, target: FilteredComplex) -> None:
    """Refuse a target that has been truncated below dims that the source has."""
    of_target = truncation_of(target)
    if of_target is None or max(source.modules, default=0) <= of_target.max_dim + 1:
        return
    of_source = truncation_of(source)
    if of_source is None or of_source.max_dim > of_target.max_dim:
        raise ValueError(
            f"the target is cut off at max_dim={of_target.max_dim}, below the source: give both the same max_dim"
        )


def _matrix_or_zero(matrices: Matrices, source: FilteredComplex, target: FilteredComplex, n: int) -> GradedMatrix:
    if n in matrices:
        return matrices[n]
    return zeros(target.modules[n].generators, source.modules[n].generators, source.field)


def _is_chain_map(argument: MapLike | None) -> bool:
    """Is it a ChainMap or a dict of matrices, rather than a vertex map?"""
    if isinstance(argument, Mapping):
        return any(map(_is_matrix, argument.values()))
    return isinstance(argument, ComplexMap)


def _is_matrix(value: object) -> bool:
    return isinstance(value, Morphism | list) or len(getattr(value, "shape", ())) == 2


def _read_matrices(source: FilteredComplex, target: FilteredComplex, argument: Any) -> Matrices:
    """Return the matrices of a chain map between two complexes, from any form of it."""
    if isinstance(argument, ComplexMap):
        regraded = {n: _regraded(source, target, n, f.matrix) for n, f in argument.maps.items()}
        return _checked(source, target, regraded)
    if _is_chain_map(argument) or (isinstance(argument, Mapping) and not argument):
        return _checked(source, target, argument)
    if isinstance(source, FilteredSpace) and isinstance(target, FilteredSpace):
        cell_map = door_of(source.space).cell_map(target.space, argument)
        on_cells = chain_matrices(source.space, target.space, cell_map, source.field, _MISSING)
        return {n: _regraded(source, target, n, matrix) for n, matrix in on_cells.items()}
    if argument is None:
        return _checked(source, target, {n: _to_namesakes(source, target, n) for n in source.modules})
    raise TypeError("a vertex map needs two sequences of simplicial complexes, from filtered or leray: pass a ChainMap")


def _checked(source: FilteredComplex, target: FilteredComplex, matrices: Mapping[int, Any]) -> Matrices:
    """Check that some matrices make a chain map."""
    return {n: f.matrix for n, f in ComplexMap(source, target, matrices).maps.items()}


def _regraded(source: FilteredComplex, target: FilteredComplex, n: int, matrix: GradedMatrix) -> GradedMatrix:
    """Give a matrix the degrees of the two complexes, which are all 0 in a classical sequence."""
    columns = source.modules[n]
    rows = target.modules[n]
    if matrix.shape != (len(rows.generators), len(columns.generators)):
        raise ValueError(
            f"in dim {n} the map goes from {matrix.shape[1]:,} generators to {matrix.shape[0]:,}, but the sequences "
            f"have {len(columns.generators):,} and {len(rows.generators):,}: build it between their complexes"
        )
    regraded = matrix.with_degrees(rows.generators, columns.generators)
    _require_no_early_cell(regraded, columns.names, rows.names)
    return regraded


def _require_no_early_cell(matrix: GradedMatrix, cells: Names, images: Names) -> None:
    rows, columns, _ = entries_of(matrix)
    cell_degrees = matrix.column_degrees[columns]
    image_degrees = matrix.row_degrees[rows]
    is_early = cell_degrees < image_degrees
    if is_early.any():
        i = np.argmax(is_early)
        raise ValueError(
            f"{cells.label(int(columns[i]))} enters at {text.exact(cell_degrees[i])}, before its image "
            f"{images.label(int(rows[i]))} at {text.exact(image_degrees[i])}: "
            "raise the first degree or lower the second"
        )


def _to_namesakes(source: FilteredComplex, target: FilteredComplex, n: int) -> GradedMatrix:
    """Return the matrix that takes each generator of dim n to the generator of the same name."""
    columns = source.modules[n]
    rows = target.modules[n]
    places, flipped = rows.names.find(columns.names[:])
    if (places < 0).any():
        raise ValueError(
            f"{columns.describe_generator(int(np.argmin(places)))} of dim {n} has no namesake in the target: pass a map"
        )
    signs = source.field.signs(flipped)
    matrix = from_entries(places, np.arange(len(places)), signs, rows.generators, columns.generators, source.field)
    _require_no_early_cell(matrix, columns.names, rows.names)
    return matrix


def _refinement(fine: OverCover, coarse: OverCover, vertex_map: Any, field: Field) -> Callable[[int], GradedMatrix]:
    """Return the chain map between the total complexes of two covers, as a function of the dim."""
    source = fine.space
    target = coarse.space
    cell_map = door_of(source).cell_map(target, vertex_map)
    is_identity = source is target and vertex_map is None
    if not is_identity:  # the check lists all cells
        for n, matrix in chain_matrices(source, target, cell_map, field, _MISSING).items():
            _require_no_early_cell(matrix, source.cells(n), target.cells(n))
    return fine.refinement(coarse, cell_map.vertex_numbers)
