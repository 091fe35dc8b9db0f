"""Remainders and bars in the narrowest types that hold them exactly, for their way between machines.

On noisy data the links between the machines bound a merge as much as the work does. The degrees of a scan need one or
two bytes of a float's eight, and most places, ranks and coefficients are small.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...linalg.fields import Field
from ...linalg.indexing import offsets
from ...linalg.matrix import GradedMatrix, column_lengths, values_of
from .finishing import Ends, FinishedBars
from .fragments import Fragment, Generators

_INTEGER_TYPES = (np.uint8, np.int8, np.uint16, np.int16, np.int32)  # from the narrowest
_RANGES = [(kind, np.iinfo(kind).min, np.iinfo(kind).max) for kind in _INTEGER_TYPES]
_WORTH_NARROWING = 256  # entries; fewer travel in less time than it takes to look at them


def narrowed(numbers: Array) -> Array:
    """Return the same numbers in a narrower type, if one holds them all exactly. Fractions stay as they are."""
    if numbers.size < _WORTH_NARROWING or numbers.dtype.hasobject:
        return numbers
    if numbers.dtype.kind != "f":
        return numbers.astype(_integer_type(numbers), copy=False)
    kinds = [_integer_type(numbers), np.float32] if numbers.flat[0].is_integer() else [np.float32]
    for kind in kinds:
        with np.errstate(over="ignore", under="ignore"):
            narrow: Array = numbers.astype(kind)
        if narrow.itemsize < numbers.itemsize and np.array_equal(narrow, numbers):
            return narrow
    return numbers


def _integer_type(numbers: Array) -> type[np.generic]:
    """Return the narrowest type of integers whose range holds these numbers, or else their own type."""
    least = numbers.min().item()
    greatest = numbers.max().item()
    for kind, low, high in _RANGES:
        if low <= least and greatest <= high:
            return kind
    return numbers.dtype.type


def narrowed_bars(bars: FinishedBars) -> FinishedBars:
    """Return the same bars with narrow degrees."""
    return FinishedBars(
        births=_narrowed_ends(bars.births), deaths=_narrowed_ends(bars.deaths), essential=_narrowed_ends(bars.essential)
    )


def _narrowed_ends(by_dim: dict[int, Ends]) -> dict[int, Ends]:
    return {n: Ends(narrowed(ends.degrees), ends.cells) for n, ends in by_dim.items()}


class _Columns(NamedTuple):
    """A boundary matrix without its degrees, which the generators have: the length of each column, and the entries."""

    lengths: Array
    rows: Array
    values: Array


class Parcel(NamedTuple):
    """A fragment whose arrays are narrow. It is of no use until it is `opened`."""

    generators: dict[int, Generators]
    boundaries: dict[int, _Columns]
    field: Field

    @staticmethod
    def of(fragment: Fragment) -> Parcel:
        generators = {n: _narrowed_generators(of_dim) for n, of_dim in fragment.generators.items()}
        boundaries = {
            n: _Columns(
                narrowed(column_lengths(matrix)), rows=narrowed(matrix.indices), values=narrowed(values_of(matrix))
            )
            for n, matrix in fragment.boundaries.items()
        }
        return Parcel(generators, boundaries, fragment.field)

    def opened(self) -> Fragment:
        """Return the fragment, in the types that the kernels take."""
        generators = {n: _widened_generators(of_dim) for n, of_dim in self.generators.items()}
        boundaries = {}
        for n, columns in self.boundaries.items():
            boundaries[n] = GradedMatrix(
                indptr=offsets(columns.lengths.astype(np.int64)),
                indices=columns.rows.astype(np.int32, copy=False),
                data=columns.values if columns.values.dtype.hasobject else columns.values.astype(np.int32, copy=False),
                rows=generators[n - 1].degrees,
                columns=generators[n].degrees,
                field=self.field,
            )
        return Fragment(generators, boundaries, self.field)

    def count_bytes(self) -> int:
        records = [*self.generators.values(), *self.boundaries.values()]
        return sum(array.nbytes for record in records for array in record if array is not None)


def _narrowed_generators(generators: Generators) -> Generators:
    return Generators(
        ids=narrowed(generators.ids),
        degrees=narrowed(generators.degrees),
        first_ranks=narrowed(generators.first_ranks),
        last_ranks=narrowed(generators.last_ranks),
        cells=generators.cells,
    )


def _widened_generators(generators: Generators) -> Generators:
    return Generators(
        ids=generators.ids.astype(np.int64, copy=False),
        degrees=generators.degrees.astype(np.float64, copy=False),
        first_ranks=generators.first_ranks.astype(np.int32, copy=False),
        last_ranks=generators.last_ranks.astype(np.int32, copy=False),
        cells=generators.cells,
    )
