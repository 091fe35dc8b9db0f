"""Homogeneous matrices over k[t]: sparse matrices over k, with a degree for each row and column.

A matrix is stored by columns. The entries of column j are numbered from `indptr[j]` up to `indptr[j + 1]`, in no
particular order of rows. `indices` holds the row of each entry, and `_values` its coefficient, which is not
zero. Over Q those may be int32 (`base/rationals.py`), so users get them through `data`, as Python's numbers.

After the class come the functions that build a matrix: from nothing or from entries, and then from other matrices.
Nothing here checks that a matrix is homogeneous; `conversion.py` does that for what users pass.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ..base.arrays import Array, Degrees, Indices, Offsets, Values
from ..base.forms import Coefficient
from ..base.immutable import Immutable, cached
from ..base.limits import check_size
from ..display import text
from ..display.algebra import MatrixView
from ..display.view import Displayed
from .fields import Field, same_field
from .indexing import as_indices, entry_pairs, first_indices, join, key_order, offsets, positions
from .kernels import sparse

_NO_INDICES = np.empty(0, np.int32)
_WORTH_SHARING = 256  # columns; a longer run of consecutive ones is taken as a view, and not copied


class GradedMatrix(Immutable, Displayed):
    """A map of free graded k[t]-modules, with a row per target generator and a column per source generator.

    The entry in row i and column j stands for a coefficient times t^(column_degrees[j] - row_degrees[i]). Only the
    coefficient is stored. Get one from `graded_matrix`, or as the `.matrix` of a module or a morphism. It has
    `@`, `+`, `-`, `==`, a scalar `*`, and `A[rows, columns]`.

    >>> A = ss.graded_matrix([[1, 0], [-1, 1]], [0, 1], [1, 3], field=3)
    >>> print(A)
       1    3
    0  t    .
    1 -1  t^2
    >>> A.toarray().tolist()
    [[1, 0], [2, 1]]
    """

    indptr: Offsets
    indices: Indices
    _values: Values
    row_degrees: Degrees
    column_degrees: Degrees
    field: Field
    __array_priority__ = 1.0  # so that NumPy leaves `scalar * matrix` to `__rmul__`

    def __init__(
        self, indptr: Offsets, indices: Indices, data: Values, rows: Degrees, columns: Degrees, field: Field
    ) -> None:
        for array in (indptr, indices, data, rows, columns):
            array.setflags(write=False)
        # Matrices are built very often, and this is quicker than six calls of `Immutable.__setattr__`.
        self.__dict__.update(
            indptr=indptr, indices=indices, _values=data, row_degrees=rows, column_degrees=columns, field=field
        )

    @cached
    def data(self) -> Values:
        """The coefficient of each entry that is not zero. Over Q these are Python's integers and Fractions."""
        return self._values.astype(self.field.dtype, copy=False)

    def __getstate__(self) -> dict[str, Any]:
        """Return what is pickled. It has the coefficients once, under the name that all releases use."""
        state = super().__getstate__()
        state["data"] = state.pop("_values")
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"_values" if name == "data" else name: value for name, value in state.items()})

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns, whose degrees are `row_degrees` and `column_degrees`."""
        return len(self.row_degrees), len(self.column_degrees)

    @property
    def nnz(self) -> int:
        """The number of non-zero entries."""
        return len(self.indices)

    def is_zero(self) -> bool:
        """Return whether all its entries are zero."""
        return not len(self.indices)

    @property
    def entry_rows(self) -> Indices:
        """The row of each entry that is not zero, in the order of `entries()`."""
        return self.indices

    @property
    def entry_columns(self) -> Indices:
        """The column of each entry that is not zero, in the order of `entries()`."""
        return first_indices(len(self.column_degrees)).repeat(column_lengths(self))

    def entries(self) -> tuple[Indices, Indices, Values]:
        """Return the rows, the columns and the coefficients of the entries that are not zero, as three arrays."""
        return self.entry_rows, self.entry_columns, self.data

    def nonzero_columns(self) -> Indices:
        """Return the columns that have an entry.

        :meta private:
        """
        return as_indices(self.indptr[1:] > self.indptr[:-1])

    def with_degrees(self, rows: Degrees | None = None, columns: Degrees | None = None) -> GradedMatrix:
        """Return the same coefficients under other degrees.

        :meta private:
        """
        row_degrees = self.row_degrees if rows is None else rows
        column_degrees = self.column_degrees if columns is None else columns
        return GradedMatrix(self.indptr, self.indices, self._values, row_degrees, column_degrees, self.field)

    def take(self, rows: ArrayLike | None = None, columns: ArrayLike | None = None) -> GradedMatrix:
        """Return the submatrix on distinct rows and any columns, each given as places or a mask.

        :meta private:
        """
        columns = first_indices(len(self.column_degrees)) if columns is None else as_indices(columns)
        if rows is None:
            if len(columns) > _WORTH_SHARING and (columns[1:] - columns[:-1] == 1).all():
                return self._run_of_columns(columns[0], columns[-1] + 1)
            new_rows = _NO_INDICES  # which tells `gather` to keep the rows
            row_degrees = self.row_degrees
        else:
            rows = as_indices(rows)
            new_rows = positions(rows, len(self.row_degrees))
            row_degrees = self.row_degrees[rows]
        indptr, indices, data = self._gathered(columns, new_rows)
        return GradedMatrix(indptr, indices, data, row_degrees, self.column_degrees[columns], self.field)

    def _gathered(self, columns: Indices, new_rows: Indices) -> sparse.Columns:
        """Return `sparse.gather` of this matrix. Compiled code cannot move Python's numbers, but can their places."""
        if not self._values.dtype.hasobject:
            return sparse.gather(self.indptr, self.indices, self._values, columns, new_rows)
        indptr, indices, places = sparse.gather(self.indptr, self.indices, first_indices(self.nnz), columns, new_rows)
        return indptr, indices, self._values[places]

    def _run_of_columns(self, start: int, stop: int) -> GradedMatrix:
        """Return the columns from `start` up to `stop`, as a matrix that shares its entries with this one."""
        entries = slice(self.indptr[start], self.indptr[stop])
        return GradedMatrix(
            indptr=self.indptr[start : stop + 1] - entries.start,
            indices=self.indices[entries],
            data=self._values[entries],
            rows=self.row_degrees,
            columns=self.column_degrees[start:stop],
            field=self.field,
        )

    def place_rows(self, places: Indices, degrees: Degrees) -> GradedMatrix:
        """Move row i to row `places[i]` of a matrix whose rows have these degrees. This undoes `take(rows=places)`.

        :meta private:
        """
        return GradedMatrix(self.indptr, places[self.indices], self._values, degrees, self.column_degrees, self.field)

    def where(self, keep: Array) -> GradedMatrix:
        """Return the matrix with only the entries that a mask keeps. The mask is in the order of `entries()`.

        :meta private:
        """
        if np.count_nonzero(keep) == len(self.indices):
            return self
        indptr = offsets(keep)[self.indptr]  # the number of entries that are kept before each column
        return GradedMatrix(
            indptr, self.indices[keep], self._values[keep], self.row_degrees, self.column_degrees, self.field
        )

    @property
    def T(self) -> GradedMatrix:
        """The dual map: the transpose, with degrees negated."""
        indptr, indices, data = transposed_columns(self)
        # Subtracting from zero keeps the degree 0.0, which a minus sign would turn into -0.0.
        return GradedMatrix(indptr, indices, data, 0.0 - self.column_degrees, 0.0 - self.row_degrees, self.field)

    def __matmul__(self, other: GradedMatrix) -> GradedMatrix:
        if not isinstance(other, GradedMatrix):
            return NotImplemented
        field = same_field(self.field, other.field)
        if len(self.column_degrees) != len(other.row_degrees):
            raise ValueError(f"cannot multiply matrices of shapes {self.shape} and {other.shape}")
        if not len(self.indices) or not len(other.indices):
            return zeros(self.row_degrees, other.column_degrees, field)
        height = len(self.row_degrees)
        indptr, indices, data = sparse.multiply(
            self.indptr,
            self.indices,
            self._values,
            other.indptr,
            other.indices,
            values_of(other),
            height,
            field.arithmetic,
        )
        return GradedMatrix(indptr, indices, data, self.row_degrees, other.column_degrees, field)

    def __add__(self, other: GradedMatrix) -> GradedMatrix:
        if not isinstance(other, GradedMatrix):
            return NotImplemented
        same_field(self.field, other.field)
        if self.shape != other.shape:
            raise ValueError(f"cannot add matrices of shapes {self.shape} and {other.shape}")
        if other.is_zero():
            return self
        # Column j of `sums` adds up the columns j of the two matrices, once these stand side by side.
        width = len(self.column_degrees)
        both = _side_by_side([self, other], [0, 0], self.row_degrees, self.field)
        sums = GradedMatrix(
            indptr=np.arange(0, 2 * width + 1, 2),
            indices=first_indices(2 * width).reshape(2, width).T.ravel(),
            data=self.field.ones(2 * width),
            rows=both.column_degrees,
            columns=self.column_degrees,
            field=self.field,
        )
        return both @ sums

    def _with_data(self, data: Values) -> GradedMatrix:
        return GradedMatrix(self.indptr, self.indices, data, self.row_degrees, self.column_degrees, self.field)

    def __neg__(self) -> GradedMatrix:
        return self if self.is_zero() else self._with_data(self.field.negative(self._values))

    def __sub__(self, other: GradedMatrix) -> GradedMatrix:
        return self + -other

    def __mul__(self, scalar: Coefficient) -> GradedMatrix:
        boxed = np.empty(1, object)  # so that NumPy neither converts the scalar, nor unpacks a list in its place
        boxed[0] = scalar
        factor = self.field.elements(boxed, "the scalar")
        data = self.field.multiply(self._values, np.repeat(factor, self.nnz))
        return self._with_data(data).where(data != 0)

    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, GradedMatrix)
            and self.field == other.field
            and np.array_equal(self.row_degrees, other.row_degrees)
            and np.array_equal(self.column_degrees, other.column_degrees)
            and (self is other or (self - other).is_zero())
        )

    def __hash__(self) -> int:
        return hash((self.shape, self.nnz, self.field))

    def __getitem__(self, key: tuple[ArrayLike | slice, ArrayLike | slice]) -> Any:
        """Return a coefficient for two integers, and otherwise a GradedMatrix."""
        if not isinstance(key, tuple) or len(key) != 2:
            raise TypeError("index a matrix by rows and columns: A[i, j], or A[:, j] for a column")
        row_key, column_key = key
        height, width = self.shape
        rows = _selected(height, row_key)
        columns = _selected(width, column_key)

        # `take` can repeat a column but not a row, so rows are repeated as columns of the transpose.
        distinct_rows, repeats = np.unique(rows, return_inverse=True)
        on_distinct_rows = self.take(distinct_rows, np.atleast_1d(columns))
        result = on_distinct_rows.T.take(columns=np.atleast_1d(repeats)).T
        is_one_entry = rows.ndim == 0 and columns.ndim == 0
        return result.toarray().item() if is_one_entry else result

    def toarray(self) -> Array:
        """Return the coefficients as a dense array of integers, or over Q of integers and Fractions."""
        check_size(self.shape[0] * self.shape[1], "the dense matrix would have {} entries", "Use to_scipy()")
        rows, columns, values = self.entries()
        dense = np.zeros(self.shape, np.int64 if self.field.characteristic else object)
        dense[rows, columns] = values
        return dense

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.asarray(self.toarray(), dtype)

    def to_scipy(self) -> Any:
        """Return the coefficients as a SciPy sparse array."""
        from scipy.sparse import csc_array

        if not self.field.characteristic:
            raise ValueError("SciPy cannot hold Fractions: over Q, use entries() or toarray()")
        arrays = (self._values.astype(np.int64), self.indices.copy(), self.indptr.copy())
        return csc_array(arrays, shape=self.shape).sorted_indices()

    def to_galois(self) -> Any:
        """Return the coefficients as an array of the galois package."""
        return self.field.galois()(self.toarray())

    def terms(self, column: int) -> list[tuple[int, Coefficient, float]]:
        """Return one column as a list of (row, coefficient, power of t), by row.

        :meta private:
        """
        entries = slice(self.indptr[column], self.indptr[column + 1])
        rows = self.indices[entries]
        coefficients = self.field.signed(self._values[entries])
        powers = self.column_degrees[column] - self.row_degrees[rows]
        return sorted(zip(rows.tolist(), coefficients, powers.tolist(), strict=True))

    def corner(
        self, row_names: Sequence[object] | None = None, column_names: Sequence[object] | None = None
    ) -> text.Corner:
        """Return what is displayed: the top left of the matrix, under names or else under degrees.

        :meta private:
        """
        height = min(len(self.row_degrees), text.MATRIX_SIDE)
        width = min(len(self.column_degrees), text.MATRIX_SIDE)
        shown = self.take(rows=range(height), columns=range(width))
        terms = {}
        for j in range(width):
            for i, coefficient, power in shown.terms(j):
                terms[i, j] = (coefficient, power)
        row_labels = _labels(self.row_degrees if row_names is None else row_names, height)
        column_labels = _labels(self.column_degrees if column_names is None else column_names, width)
        return text.Corner(terms, row_labels, column_labels, self.shape)

    def __str__(self) -> str:
        return text.matrix(self.corner())

    def _view(self) -> MatrixView:
        return MatrixView(str(self.field), self.corner())


def _selected(size: int, key: Any) -> Array:
    """Return the places that any index of NumPy's selects. For one integer, the result has no axes."""
    return np.arange(size)[key]


def _labels(names: Sequence[object] | Degrees, count: int) -> list[str]:
    return [text.label(names[i]) for i in range(count)]


def values_of(matrix: GradedMatrix) -> Values:
    """Return `matrix.data` in the type in which it is stored. Over Q that spares converting it."""
    return matrix._values  # noqa: SLF001


def entries_of(matrix: GradedMatrix) -> tuple[Indices, Indices, Values]:
    """Return `matrix.entries()`, with the coefficients in the type in which they are stored."""
    return matrix.entry_rows, matrix.entry_columns, values_of(matrix)


def column_lengths(matrix: GradedMatrix) -> Array:
    """Return the number of entries in each column."""
    return matrix.indptr[1:] - matrix.indptr[:-1]


def transposed_columns(matrix: GradedMatrix) -> sparse.Columns:
    """Return the three arrays of the transpose. Compiled code cannot move Python's numbers, but can their places."""
    height = len(matrix.row_degrees)
    if not values_of(matrix).dtype.hasobject:
        return sparse.transpose(matrix.indptr, matrix.indices, values_of(matrix), height)
    indptr, indices, places = sparse.transpose(matrix.indptr, matrix.indices, first_indices(matrix.nnz), height)
    return indptr, indices, values_of(matrix)[places]


def zeros(rows: Degrees, columns: Degrees, field: Field) -> GradedMatrix:
    """Return the zero matrix whose rows and columns have these degrees."""
    return GradedMatrix(np.zeros(len(columns) + 1, np.int64), _NO_INDICES, np.empty(0, np.int32), rows, columns, field)


def unit_columns(places: ArrayLike, rows: Degrees, field: Field, columns: Degrees | None = None) -> GradedMatrix:
    """Return the matrix whose column j is the generator `places[j]`: in its own degree, or moved up to `columns[j]`.

    `rows` has the degrees of all generators, and `places` may be a mask of them.
    """
    places = as_indices(places)
    column_degrees = rows[places] if columns is None else columns
    return GradedMatrix(np.arange(len(places) + 1), places, field.ones(len(places)), rows, column_degrees, field)


def identity(degrees: Degrees, field: Field) -> GradedMatrix:
    return unit_columns(first_indices(len(degrees)), degrees, field, degrees)


def from_entries(
    rows: Array, columns: Array, values: Values, row_degrees: Degrees, column_degrees: Degrees, field: Field
) -> GradedMatrix:
    """Return the matrix with these entries. Entries in one place add up, and zeros are dropped."""
    if not len(values):
        return zeros(row_degrees, column_degrees, field)
    by_column = key_order(columns)
    indptr = offsets(np.bincount(columns.astype(np.int64), minlength=len(column_degrees)))
    indices = rows[by_column].astype(np.int32)
    with_repeats = GradedMatrix(indptr, indices, values[by_column], row_degrees, column_degrees, field)
    return identity(row_degrees, field) @ with_repeats  # a product adds up repeats in its right factor, and drops zeros


def _side_by_side(
    matrices: Sequence[GradedMatrix], row_shifts: Sequence[int] | Array, row_degrees: Degrees, field: Field
) -> GradedMatrix:
    """Return the columns of one matrix after those of another, with each matrix moved down by its shift."""
    if not matrices:
        return zeros(row_degrees, np.empty(0), field)
    column_stops = [matrices[0].indptr]  # which brings the leading zero too
    entry_count = matrices[0].nnz
    for matrix in matrices[1:]:
        column_stops.append(matrix.indptr[1:] + entry_count)
        entry_count += matrix.nnz
    shifted_rows = [
        matrix.indices + int(shift) if shift else matrix.indices
        for matrix, shift in zip(matrices, row_shifts, strict=False)
    ]
    return GradedMatrix(
        indptr=np.concatenate(column_stops, dtype=np.int64),
        indices=np.concatenate(shifted_rows, dtype=np.int32),
        data=np.concatenate([values_of(matrix) for matrix in matrices]),
        rows=row_degrees,
        columns=np.concatenate([matrix.column_degrees for matrix in matrices], dtype=np.float64),
        field=field,
    )


def _overlay(matrices: Sequence[GradedMatrix], row_shifts: Sequence[int] | Array, row_degrees: Degrees) -> GradedMatrix:
    """Return the matrix whose column j has the entries of column j of each matrix, moved down by that one's shift.

    Where the matrices overlap, the result repeats a row within a column.
    """
    first = matrices[0]
    count = len(matrices)
    # Bring the columns j of all matrices next to each other, and then forget the bounds between them.
    interleaving = first_indices(count * first.shape[1]).reshape(count, -1).T.ravel()
    interleaved = _side_by_side(matrices, row_shifts, row_degrees, first.field).take(columns=interleaving)
    indptr = interleaved.indptr[::count].copy()
    return GradedMatrix(
        indptr, interleaved.indices, values_of(interleaved), row_degrees, first.column_degrees, first.field
    )


def hstack(first: GradedMatrix, *others: GradedMatrix) -> GradedMatrix:
    """Return matrices with the same rows, side by side."""
    matrices = [matrix for matrix in (first, *others) if len(matrix.column_degrees)]
    if not matrices:
        return first
    if len(matrices) == 1:
        return matrices[0]
    return _side_by_side(matrices, [0] * len(matrices), first.row_degrees, first.field)


def vstack(first: GradedMatrix, *others: GradedMatrix) -> GradedMatrix:
    """Return matrices with the same columns, one on top of another."""
    matrices = [first] + [matrix for matrix in others if matrix.shape[0]]
    if len(matrices) == 1:
        return first
    row_degrees = np.concatenate([matrix.row_degrees for matrix in matrices])
    first_rows = offsets([matrix.shape[0] for matrix in matrices])
    return _overlay(matrices, first_rows, row_degrees)


def block_diagonal(parts: Sequence[GradedMatrix], field: Field) -> GradedMatrix:
    """Return the direct sum of any number of matrices."""
    row_degrees = join((block.row_degrees for block in parts), np.float64)
    first_rows = offsets([block.shape[0] for block in parts])
    return _side_by_side(parts, first_rows, row_degrees, field)


def blocks(
    parts: Mapping[tuple[int, int], GradedMatrix], rows: Sequence[Degrees], columns: Sequence[Degrees], field: Field
) -> GradedMatrix:
    """Return the block matrix with `parts[i, j]` in block row i and block column j, and zero elsewhere.

    `rows` has the degrees of each block row, and `columns` those of each block column.
    """
    first_rows = offsets([len(degrees) for degrees in rows])
    row_degrees = join(rows, np.float64)
    nonzero_blocks: list[list[int]] = [[] for _ in columns]
    for (i, j), block in parts.items():
        if not block.is_zero():
            nonzero_blocks[j].append(i)

    block_columns = []
    row_shifts = []
    for j, block_rows in enumerate(nonzero_blocks):
        if not block_rows:
            block_columns.append(zeros(row_degrees, columns[j], field))
            row_shifts.append(0)
        elif len(block_rows) == 1:  # a block that is alone is moved down at the end, which saves a copy
            (i,) = block_rows
            block_columns.append(parts[i, j])
            row_shifts.append(first_rows[i])
        else:
            block_columns.append(_overlay([parts[i, j] for i in block_rows], first_rows[block_rows], row_degrees))
            row_shifts.append(0)
    matrix = _side_by_side(block_columns, row_shifts, row_degrees, field)
    return matrix.with_degrees(columns=join(columns, np.float64))


def degree_sums(a: Degrees, b: Degrees) -> Degrees:
    """Return all sums, with b running fastest. Rounding is monotone, so it keeps matrices homogeneous."""
    with np.errstate(over="ignore"):
        sums = np.add.outer(a, b).ravel()
    if not np.isfinite(sums).all():
        raise ValueError("a sum of degrees is too large for a float: rescale the degrees")
    return sums


def kronecker(a: GradedMatrix, b: GradedMatrix) -> GradedMatrix:
    """Return the tensor product of two maps of free modules. In its rows and columns, those of b run fastest."""
    field = same_field(a.field, b.field)
    a_height, a_width = a.shape
    b_height, b_width = b.shape
    size = max(a.nnz * b.nnz, a_height * b_height, a_width * b_width)
    check_size(size, "the product would have {} generators or entries", "Use minimal() modules, or drop short bars")

    a_columns, b_columns = np.divmod(np.arange(a_width * b_width), max(b_width, 1))
    _, a_entries, b_entries = entry_pairs(a.indptr, a_columns, b.indptr, b_columns)
    return GradedMatrix(
        indptr=offsets(column_lengths(a)[a_columns] * column_lengths(b)[b_columns]),
        indices=a.indices[a_entries] * np.int32(b_height) + b.indices[b_entries],
        data=field.multiply(values_of(a)[a_entries], values_of(b)[b_entries]),
        rows=degree_sums(a.row_degrees, b.row_degrees),
        columns=degree_sums(a.column_degrees, b.column_degrees),
        field=field,
    )
