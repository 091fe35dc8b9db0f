"""Fragments of the boundary matrix of a merged model, which is the sum of the fragments that the tasks find.

The merged model is a small free complex with the persistent homology of a covered space. No task knows all of its
generators, so a fragment names its rows and columns by ids, on which all tasks agree.

For the tree of merges the pieces stand in a row, and the place of a piece in that row is its rank. Every generator
carries a range of ranks, from the first to the last of the pieces that it lies in. The tree relies on this rule: once
the overlaps have handed their rows to the pieces, only the pieces in a generator's range have an entry in its row or
its column.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees, Indices, Keys
from ...linalg.fields import Field
from ...linalg.indexing import Distinct, offsets
from ...linalg.matrix import GradedMatrix, hstack, unit_columns, values_of, zeros
from .cell_tables import best_cells


class Generators(NamedTuple):
    """Generators of one dim, by increasing id. The range of ranks of each includes its first and its last.

    For the tree they have a table of `cells` (see `cell_tables.py`).
    """

    ids: Keys
    degrees: Degrees
    first_ranks: Indices
    last_ranks: Indices
    cells: Array | None = None

    def take(self, which: Array) -> Generators:
        """Keep the generators at some places, or those that a mask marks."""
        places = which.nonzero()[0] if which.dtype == bool else which.astype(np.intp, copy=False)
        return Generators(
            ids=self.ids[places],
            degrees=self.degrees[places],
            first_ranks=self.first_ranks[places],
            last_ranks=self.last_ranks[places],
            cells=None if self.cells is None else self.cells.take(places, axis=0),
        )

    def are_interior(self, first: int, stop: int) -> Array:
        """Mark the generators that lie only in pieces whose ranks run from `first` up to `stop`."""
        return (first <= self.first_ranks) & (self.last_ranks < stop)

    def places(self, ids: Keys) -> Array:
        """Return the places of the generators with these ids, all of which must be here."""
        return np.searchsorted(self.ids, ids)


_NO_GENERATORS = Generators(
    ids=np.empty(0, np.int64), degrees=np.empty(0), first_ranks=np.empty(0, np.int32), last_ranks=np.empty(0, np.int32)
)


class Union(NamedTuple):
    """The union of several sets of generators. `places[i]` says where the members of set i stand in it."""

    generators: Generators
    places: list[Indices]


def union_of(sets: Sequence[Generators]) -> Union:
    """Unite sets of generators, in which those with the same id are the same."""
    with_repeats = Generators(
        ids=np.concatenate([generators.ids for generators in sets]),
        degrees=np.concatenate([generators.degrees for generators in sets]),
        first_ranks=np.concatenate([generators.first_ranks for generators in sets]),
        last_ranks=np.concatenate([generators.last_ranks for generators in sets]),
    )
    one_of_each, places = _distinct_in_runs(with_repeats.ids)
    set_starts = offsets([len(generators.ids) for generators in sets])
    united = with_repeats.take(one_of_each)
    tables = [generators.cells for generators in sets if generators.cells is not None]
    if tables:
        united = united._replace(cells=best_cells(np.concatenate(tables), one_of_each, places))
    return Union(united, np.split(places, set_starts[1:-1]))


def _distinct_in_runs(ids: Keys) -> Distinct:
    """Find the distinct ids in an array of a few increasing runs. NumPy's stable sort only has to merge those."""
    order = ids.argsort(kind="stable")
    in_order = ids[order]
    is_new = np.ones(len(ids), bool)
    is_new[1:] = in_order[1:] != in_order[:-1]
    ranks = np.empty(len(ids), np.int32)
    ranks[order] = is_new.cumsum(dtype=np.int32) - 1
    return Distinct(first_places=order[is_new], ranks=ranks)


class Fragment(NamedTuple):
    """Some generators of a merged model, and some entries of the boundary between them. It need not be a complex.

    `boundaries[n]` has a column for each of `generators[n]`, and a row for each of `generators[n - 1]`. A dim may be
    left out of either dict.
    """

    generators: dict[int, Generators]
    boundaries: dict[int, GradedMatrix]
    field: Field

    def of_dim(self, n: int) -> Generators:
        return self.generators.get(n, _NO_GENERATORS)

    def boundary(self, n: int) -> GradedMatrix:
        if n in self.boundaries:
            return self.boundaries[n]
        return zeros(self.of_dim(n - 1).degrees, self.of_dim(n).degrees, self.field)

    def count_generators(self) -> int:
        return sum(len(generators.ids) for generators in self.generators.values())

    def count_entries(self) -> int:
        return sum(matrix.nnz for matrix in self.boundaries.values())

    def take(self, is_kept: Mapping[int, Array]) -> Fragment:
        """Keep the generators that a mask marks in each dim, and the entries between them."""
        kept_generators = {n: generators.take(is_kept[n]) for n, generators in self.generators.items()}
        boundaries = {n: matrix.take(rows=is_kept[n - 1], columns=is_kept[n]) for n, matrix in self.boundaries.items()}
        return Fragment(kept_generators, boundaries, self.field)

    def from_dim(self, bottom: int) -> Fragment:
        """Leave out the dims below one."""
        generators = {n: of_dim for n, of_dim in self.generators.items() if n >= bottom}
        boundaries = {n: matrix for n, matrix in self.boundaries.items() if n > bottom}
        return Fragment(generators, boundaries, self.field)

    def up_to_dim(self, top: int) -> Fragment:
        """Leave out the dims above one."""
        generators = {n: of_dim for n, of_dim in self.generators.items() if n <= top}
        boundaries = {n: matrix for n, matrix in self.boundaries.items() if n <= top}
        return Fragment(generators, boundaries, self.field)

    def rows_starting_at(self, rank: int) -> Fragment:
        """Keep the generators with this first rank and their rows, with the columns in which those have entries.

        This is what an overlap hands to the piece of that rank. The boundary goes from an intersection to those of some
        of its pieces, so the rank lies in the range of each such column too.
        """
        is_kept = {n: generators.first_ranks == rank for n, generators in self.generators.items()}
        rows = {n: matrix.where(is_kept[n - 1][matrix.entry_rows]) for n, matrix in self.boundaries.items()}
        for n, matrix in rows.items():
            is_kept[n][matrix.nonzero_columns()] = True
        return Fragment(self.generators, rows, self.field).take(is_kept)


def add_fragments(fragments: Sequence[Fragment], field: Field) -> Fragment:
    """Return the sum of fragments, on the union of their generators."""
    if len(fragments) == 1:
        return fragments[0]
    dims = sorted({n for fragment in fragments for n in fragment.generators})
    unions = {n: union_of([fragment.of_dim(n) for fragment in fragments]) for n in dims}
    boundaries = {}
    for n in dims:
        summands = _nonzero_boundaries(fragments, n)
        if summands:
            boundaries[n] = _add_matrices(summands, rows=unions[n - 1], columns=unions[n])
    generators = {n: union.generators for n, union in unions.items()}
    return Fragment(generators, boundaries, field)


def _nonzero_boundaries(fragments: Sequence[Fragment], n: int) -> dict[int, GradedMatrix]:
    """Return the boundaries of dim n that have an entry, by the place of their fragment."""
    boundaries = {}
    for i, fragment in enumerate(fragments):
        if n in fragment.boundaries and not fragment.boundaries[n].is_zero():
            boundaries[i] = fragment.boundaries[n]
    return boundaries


def _add_matrices(summands: Mapping[int, GradedMatrix], rows: Union, columns: Union) -> GradedMatrix:
    """Add matrices, of which `summands[i]` has the rows and the columns of set i of each union.

    They are set side by side. One product then adds up the columns that belong to the same generator, unless each
    generator has its entries in just one of them.
    """
    row_degrees = rows.generators.degrees
    side_by_side = hstack(*(matrix.place_rows(rows.places[i], row_degrees) for i, matrix in summands.items()))
    destinations = np.concatenate([columns.places[i] for i in summands])
    column_degrees = columns.generators.degrees

    filled = side_by_side.nonzero_columns()
    source_of_column = np.full(len(column_degrees), -1, np.int32)
    source_of_column[destinations[filled]] = filled
    has_source = source_of_column >= 0
    if np.count_nonzero(has_source) == len(filled):
        without_zero_columns = side_by_side.take(columns=source_of_column[has_source])
        starts = without_zero_columns.indptr[offsets(has_source)]
        rows_of_entries = without_zero_columns.indices
        return GradedMatrix(
            starts, rows_of_entries, values_of(without_zero_columns), row_degrees, column_degrees, side_by_side.field
        )

    to_destinations = unit_columns(destinations, column_degrees, side_by_side.field, side_by_side.column_degrees)
    # The transpose is a dual map, whose degrees are negated, so they are set again.
    adding = to_destinations.T.with_degrees(rows=side_by_side.column_degrees, columns=column_degrees)
    return side_by_side @ adding
