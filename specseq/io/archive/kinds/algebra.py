"""The records of fields, matrices, modules, complexes and spectral sequences.

The format calls a truncation a `Cut`, and a field that holds one `cut`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from ....base.arguments import as_degrees, as_integer
from ....base.arrays import Array
from ....base.immutable import Known
from ....base.limits import check_size
from ....complexes.chain import ChainComplex, is_cochain, known_complex, matrices_of
from ....complexes.double import DoubleComplex, Spots, spots_of
from ....complexes.filtered import FilteredComplex, checked_filtration
from ....complexes.truncation import Truncation, truncation_of
from ....linalg.conversion import check_homogeneous
from ....linalg.fields import Field, as_field, prime_power
from ....linalg.matrix import GradedMatrix, from_entries
from ....linalg.polynomials import is_irreducible
from ....modules.module import Module, presented
from ....modules.morphism import Morphism
from ....modules.names import Names
from ....pages.sequence import SpectralSequence
from .common import Fields, SavedTable, V, checked_places, saved_matrices, saved_table

_Bidegree: TypeAlias = tuple[int, int]
_HexFraction: TypeAlias = tuple[str, str]  # Python refuses to write or read very long integers in decimal

_HIGHEST_FIELD_DEGREE = 30  # the order of a field is below 2^31


def field_fields(field: Field) -> Fields:
    characteristic, degree, modulus = field.arithmetic
    return {"characteristic": characteristic, "degree": degree, "modulus": modulus}


def rebuild_field(characteristic: int, degree: int, modulus: int) -> Field:
    if not 1 <= degree <= _HIGHEST_FIELD_DEGREE or (characteristic and as_field(characteristic).degree > 1):
        raise ValueError("there is no such field")
    if degree == 1:
        return as_field(characteristic or "Q")
    prime_power(characteristic**degree)  # it refuses an order that is too large
    field = Field(characteristic, degree, as_integer(modulus, "the modulus"))
    if field.modulus < characteristic**degree or not is_irreducible(field.modulus, characteristic):
        raise ValueError(f"the modulus of {field} is not an irreducible polynomial of degree {degree}")
    return field


def matrix_fields(matrix: GradedMatrix) -> Fields:
    rows, columns, values = matrix.entries()
    return {
        "field": matrix.field,
        "rows": rows,
        "columns": columns,
        "values": values if matrix.field.characteristic else list(map(_to_hex, values)),
        "row_degrees": matrix.row_degrees,
        "column_degrees": matrix.column_degrees,
    }


def rebuild_matrix(
    field: Field,
    rows: Array,
    columns: Array,
    values: Array | Sequence[_HexFraction],
    row_degrees: Array,
    column_degrees: Array,
) -> GradedMatrix:
    check_size(max(len(row_degrees), len(column_degrees)), "a matrix has {} rows or columns", "Save a smaller object")
    row_degrees = as_degrees(row_degrees, "degrees")
    column_degrees = as_degrees(column_degrees, "degrees")
    elements = field.elements(values if field.characteristic else list(map(_from_hex, values)))
    rows = checked_places(rows, len(row_degrees))
    columns = checked_places(columns, len(column_degrees))
    if not rows.shape == columns.shape == elements.shape:
        raise ValueError("the entries of a matrix differ in length")
    matrix = from_entries(rows, columns, elements, row_degrees, column_degrees, field)
    return check_homogeneous(matrix, "a matrix", row_name=str, column_name=str)


def _to_hex(value: Fraction) -> _HexFraction:
    return hex(value.numerator), hex(value.denominator)


def _from_hex(value: _HexFraction) -> Fraction:
    numerator, denominator = value
    return Fraction(int(numerator, 16), int(denominator, 16))


def module_fields(module: Module) -> Fields:
    return {"matrix": module.matrix, "names": module.names}


def rebuild_module(matrix: GradedMatrix, names: Names) -> Module:
    if not isinstance(names, Names) or len(names) != len(matrix.row_degrees):
        raise ValueError("there is not one name for each generator")
    return presented(matrix, names)


def morphism_fields(f: Morphism) -> Fields:
    return {"source": f.source, "target": f.target, "matrix": f.matrix}


def rebuild_morphism(source: Module, target: Module, matrix: GradedMatrix) -> Morphism:
    return Morphism(source, target, matrix)


def truncation_fields(truncation: Truncation) -> Fields:
    max_edge = None if truncation.max_edge == np.inf else truncation.max_edge  # JSON has no inf
    fields: Fields = {"max_dim": truncation.max_dim, "max_edge": max_edge, "columns": truncation.columns}
    if truncation.has_all_dims:
        fields["all_dims"] = True
    if truncation.max_level is not None:
        fields["max_level"] = truncation.max_level
        fields["level_argument"] = truncation.level_argument
    if truncation.spare_dims:
        fields["spare_dims"] = truncation.spare_dims
    return fields


def rebuild_truncation(
    max_dim: int,
    max_edge: float | None,
    columns: tuple[int, int] | None,
    all_dims: bool = False,
    max_level: int | None = None,
    level_argument: str = "max_level",
    spare_dims: int = 0,
) -> Truncation:
    return Truncation(
        max_dim=as_integer(max_dim, "max_dim"),
        max_edge=np.inf if max_edge is None else float(max_edge),
        columns=None if columns is None else (int(columns[0]), int(columns[1])),
        has_all_dims=bool(all_dims),
        max_level=None if max_level is None else as_integer(max_level, "max_level"),
        level_argument=str(level_argument),
        spare_dims=as_integer(spare_dims, "spare_dims", 0),
    )


def chain_complex_fields(chains: ChainComplex) -> Fields:
    fields: Fields = {
        "field": chains.field,
        "cut": truncation_of(chains),
        "modules": saved_table(chains.modules),
        "boundaries": saved_matrices(chains.boundaries),
    }
    if is_cochain(chains):
        fields["cochain"] = True
    return fields


def rebuild_chain_complex(
    field: Field,
    cut: Truncation | None,
    modules: SavedTable[int, Module],
    boundaries: SavedTable[int, GradedMatrix],
    cochain: bool = False,
) -> ChainComplex:
    """Check the complex through its constructor, then add the truncation. `field` counts only if there is no module."""
    sign = -1 if cochain else 1  # the constructor takes chains, and cochains are chains once their dims are negated
    checked = ChainComplex({sign * n: module for n, module in modules}, {sign * n: matrix for n, matrix in boundaries})
    return known_complex(
        modules={sign * n: module for n, module in checked.modules.items()},
        matrices={sign * n: boundary.matrix for n, boundary in checked.boundaries.items()},
        field=checked.field if modules else field,
        truncation=cut,
        cochain=bool(cochain),
    )


def filtered_complex_fields(filtered: FilteredComplex) -> Fields:
    return {"chains": filtered.chains, "levels": saved_table(filtered.levels)}


def rebuild_filtered_complex(chains: ChainComplex, levels: SavedTable[int, Array]) -> FilteredComplex:
    return checked_filtration(chains, dict(levels))


def double_complex_fields(double: DoubleComplex) -> Fields:
    fields: Fields = {
        "field": double.field,
        "cut": truncation_of(double),
        "modules": saved_table(double.modules),
        "horizontal": saved_matrices(double.horizontal),
        "vertical": saved_matrices(double.vertical),
    }
    if spots_of(double).is_cochain:
        fields["cochain"] = True
    if spots_of(double).has_own_names:
        fields["own_names"] = True
    return fields


def rebuild_double_complex(
    field: Field,
    cut: Truncation | None,
    modules: SavedTable[_Bidegree, Module],
    horizontal: SavedTable[_Bidegree, GradedMatrix],
    vertical: SavedTable[_Bidegree, GradedMatrix],
    cochain: bool = False,
    own_names: bool = False,
) -> DoubleComplex:
    """Check the complex through its constructor, then add the truncation. `field` counts only if there is no module."""
    sign = -1 if cochain else 1
    checked = DoubleComplex(_by_spot(modules, sign), _by_spot(horizontal, sign), _by_spot(vertical, sign))
    spots = Spots(
        modules=_by_spot(checked.modules.items(), sign),
        field=checked.field if modules else field,
        truncation=cut,
        is_cochain=bool(cochain),
        has_own_names=bool(own_names),
    )
    return DoubleComplex(
        Known(spots),
        horizontal=_by_spot(matrices_of(checked.horizontal).items(), sign),
        vertical=_by_spot(matrices_of(checked.vertical).items(), sign),
    )


def _by_spot(items: Iterable[tuple[_Bidegree, V]], sign: int) -> dict[_Bidegree, V]:
    """Return a table as a dict, with its places multiplied by a sign. The sign -1 goes between cochains and chains."""
    return {(sign * p, sign * q): value for (p, q), value in items}


def spectral_sequence_fields(sequence: SpectralSequence) -> Fields:
    return {"complex": sequence.complex}


def rebuild_spectral_sequence(complex: FilteredComplex) -> SpectralSequence:
    return SpectralSequence(complex)
