"""The bars of a six-pack that a range of pieces can finish alone, and the remainder that it must hand on.

A line is *interior* if its generator lies only in these pieces, and then it has all its entries here. Each matrix of
`layouts.py` loses interior lines in three ways, none of which changes its other pivots:

    a pivot splits off      as in `chains/finishing.py`. If its row is a birth, it is a finite bar
    a verdict clears one    it is known from the boundary of A, X or the cone that the line has no pivot
    a line is zero          if it is a birth, and known to start a bar, that bar is infinite

A Schur complement is right only for the order of rows that it was taken in. So the matrices go up the tree side by
side, each with its own, and share only verdicts. A verdict is applied to all matrices in the node that reaches it, so
none travels: a birth has had its verdict exactly if its column is gone from the boundary that judges it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Indices, Keys
from ...linalg.indexing import degree_order, locate
from ...linalg.pairing import pivot_pairs
from ...linalg.splitting import split_in_order
from ..chains.cell_tables import plain_cells, with_stand_ins
from ..chains.finishing import Ends
from ..chains.fragments import Generators
from ..chains.selection import Selection
from .layouts import BIRTHS, COMPLEXES, PARTS_OF_MAP, Lines, MatrixKey, Verdict, layout_of
from .matrices import Matrices, band_places, by_band, generator_ids, line_ids, with_generators_in_use
from .shares import Band, Sparse


class BarGroup(NamedTuple):
    """Bars of one part and dim that are born in one band and die in one. Infinite bars have None for the second."""

    key: MatrixKey
    birth_band: Band
    births: Ends
    death_band: Band | None = None
    deaths: Ends | None = None


class Split(NamedTuple):
    """The wanted bars that are finished, the number of those that were too short, and what is left."""

    bars: list[BarGroup]
    dropped: int
    remainder: Matrices


def split_off_parts(matrices: Matrices, first: int, stop: int, selection: Selection) -> Split:
    """Split the finished bars off the sum of the matrices of the pieces whose ranks run from `first` up to `stop`."""
    work = _Work(matrices, first, stop, selection)
    for part in COMPLEXES:
        boundaries = work.keys_of(part)
        for key in boundaries:  # from the highest dim down, so that each clears columns of the next
            work.clear(key)
            work.split_off_pivots(key)
        for key in boundaries:  # and now each has verdicts on the rows of the one above it
            work.clear(key)
            work.drop_columns_without_pivot(key)
    for part in PARTS_OF_MAP:
        for key in work.keys_of(part):
            work.clear(key)
            work.split_off_pivots(key)
            work.drop_columns_without_pivot(key)
    for key in work.matrices:
        work.drop_zero_rows(key)
    return work.result()


class _Work:
    """The matrices of one node as they shrink, with the verdicts and the bars that they have given so far."""

    def __init__(self, matrices: Matrices, first: int, stop: int, selection: Selection) -> None:
        self.matrices = dict(matrices.by_key)
        self._generators = {band: _with_stand_ins(of_band) for band, of_band in matrices.generators.items()}
        self._first = first
        self._stop = stop
        self._selection = selection
        self._verdicts: dict[tuple[Verdict, Band], list[Keys]] = defaultdict(list)  # the ids of generators
        self._bars: list[BarGroup] = []
        self._dropped = 0

    def keys_of(self, part: str) -> list[MatrixKey]:
        """Return the matrices of a part, from the highest dim down."""
        return sorted((key for key in self.matrices if key.part == part), reverse=True)

    def result(self) -> Split:
        max_dim = self._selection.max_dim
        needed = {key: matrix for key, matrix in self.matrices.items() if max_dim is None or key.dim <= max_dim}
        return Split(self._bars, self._dropped, remainder=with_generators_in_use(self._generators, needed))

    def _are_interior(self, lines: Generators) -> Array:
        return lines.are_interior(self._first, self._stop)

    # Verdicts

    def _record(self, verdict: Verdict, all_lines: Sequence[Lines], ids: Keys) -> None:
        """Note a verdict on the generators of some lines. The pivots of the other three parts give none."""
        if verdict.complex in COMPLEXES:
            for band, of_band in by_band(all_lines, ids):
                self._verdicts[verdict, band].append(np.sort(of_band))

    def _are_cleared(self, all_lines: Sequence[Lines], ids: Keys) -> Array:
        is_cleared = np.zeros(len(ids), bool)
        for place, lines in enumerate(all_lines):
            for verdict in lines.cleared_by:
                for judged in self._verdicts[verdict, lines.band]:
                    places = locate(ids, line_ids(place, judged))
                    is_cleared[places[places >= 0]] = True
        return is_cleared

    def clear(self, key: MatrixKey) -> None:
        """Drop the lines of a matrix that the verdicts so far leave without a pivot."""
        layout = layout_of(key)
        matrix = self.matrices[key]
        self.matrices[key] = _without(
            matrix,
            rows=self._are_cleared(layout.rows, matrix.rows.ids),
            columns=self._are_cleared(layout.columns, matrix.columns.ids),
        )

    # Pivots

    def split_off_pivots(self, key: MatrixKey) -> None:
        layout = layout_of(key)
        matrix = self.matrices[key]
        if matrix.entries.is_zero():
            return
        stages = _stages(key, matrix.rows)
        splitting = split_in_order(
            matrix.entries,
            rows=_row_order(stages, matrix.rows),
            columns=degree_order(matrix.entries.column_degrees),
            whole_rows=self._are_interior(matrix.rows),
            whole_columns=self._are_interior(matrix.columns),
        )
        born = splitting.born
        killers = splitting.killers
        self._record(Verdict(key.part, kills=False), layout.rows, matrix.rows.ids[born])
        self._record(Verdict(key.part, kills=True), layout.columns, matrix.columns.ids[killers])
        if self._selection.wants(key.dim):
            is_birth = stages[born] == BIRTHS
            self._add_finite_bars(key, matrix.rows.take(born[is_birth]), matrix.columns.take(killers[is_birth]))

        is_row_left = _all_but(born, len(stages))
        is_column_left = _all_but(killers, len(matrix.columns.ids))
        entries = splitting.complement(is_row_left, is_column_left)
        self.matrices[key] = Sparse(matrix.rows.take(is_row_left), matrix.columns.take(is_column_left), entries)

    # Lines without a pivot

    def drop_columns_without_pivot(self, key: MatrixKey) -> None:
        """Drop the interior columns that are zero.

        In the highest dim that is wanted, no boundary above gives verdicts. So there a complex also drops the interior
        columns that are combinations of older ones.
        """
        matrix = self.matrices[key]
        is_interior = self._are_interior(matrix.columns)
        if key.part in COMPLEXES and key.dim == self._selection.max_dim:
            columns = degree_order(matrix.columns.degrees)
            rows = degree_order(matrix.rows.degrees)
            independent = pivot_pairs(matrix.entries, rows, columns[is_interior[columns]]).killers
        else:
            independent = matrix.entries.nonzero_columns()
        is_dropped = is_interior & _all_but(independent, len(is_interior))
        self._record(Verdict(key.part, kills=False), layout_of(key).columns, matrix.columns.ids[is_dropped])
        self.matrices[key] = _without(matrix, rows=np.zeros(len(matrix.rows.ids), bool), columns=is_dropped)

    def drop_zero_rows(self, key: MatrixKey) -> None:
        """Drop the interior rows that are zero. A birth waits for its verdict, and is then an infinite bar."""
        matrix = self.matrices[key]
        is_dropped = self._are_interior(matrix.rows) & _all_but(matrix.entries.entry_rows, len(matrix.rows.ids))
        if self._selection.wants(key.dim):
            births = (is_dropped & (_stages(key, matrix.rows) == BIRTHS)).nonzero()[0]
            is_waiting = self._await_verdict(key, matrix.rows.ids[births])
            is_dropped[births[is_waiting]] = False
            self._add_infinite_bars(key, matrix.rows.take(births[~is_waiting]))
        self.matrices[key] = _without(matrix, rows=is_dropped, columns=np.zeros(len(matrix.columns.ids), bool))

    def _await_verdict(self, key: MatrixKey, births: Keys) -> Array:
        """Mark the births whose column is still in the boundary that judges them. They have the same ids there."""
        judge = layout_of(key).judge
        if judge not in self.matrices:
            return np.zeros(len(births), bool)
        return locate(self.matrices[judge].columns.ids, births) >= 0

    # Bars

    def _add_finite_bars(self, key: MatrixKey, rows: Generators, columns: Generators) -> None:
        with np.errstate(over="ignore"):  # a length past the largest float is long enough
            lengths = columns.degrees - rows.degrees
        is_bar = lengths > 0
        is_kept = is_bar & (lengths >= self._selection.min_length)
        self._dropped += int(np.count_nonzero(is_bar & ~is_kept))

        layout = layout_of(key)
        births = rows.ids[is_kept]
        deaths = columns.ids[is_kept]
        for i in np.unique(band_places(births)).tolist():
            for j in np.unique(band_places(deaths)).tolist():
                in_group = (band_places(births) == i) & (band_places(deaths) == j)
                if in_group.any():
                    birth_band = layout.rows[i].band
                    death_band = layout.columns[j].band
                    birth_ends = self._ends(birth_band, generator_ids(births[in_group]))
                    death_ends = self._ends(death_band, generator_ids(deaths[in_group]))
                    self._bars.append(BarGroup(key, birth_band, birth_ends, death_band, death_ends))

    def _add_infinite_bars(self, key: MatrixKey, rows: Generators) -> None:
        for band, ids in by_band(layout_of(key).rows, rows.ids):
            self._bars.append(BarGroup(key, band, self._ends(band, ids)))

    def _ends(self, band: Band, ids: Keys) -> Ends:
        generators = self._generators[band].take(self._generators[band].places(ids))
        assert generators.cells is not None
        return Ends(generators.degrees, plain_cells(generators.cells))


def _with_stand_ins(generators: Generators) -> Generators:
    assert generators.cells is not None
    return generators._replace(cells=with_stand_ins(generators.cells, generators.degrees))


def _stages(key: MatrixKey, rows: Generators) -> Array:
    stage_of_band = np.array([lines.stage for lines in layout_of(key).rows], np.int8)
    return stage_of_band[band_places(rows.ids)]


def _row_order(stages: Array, rows: Generators) -> Indices:
    """Return the rows by stage, then by degree, and then by id."""
    by_degree = degree_order(rows.degrees)
    return by_degree[np.argsort(stages[by_degree], kind="stable")]


def _all_but(places: Array, count: int) -> Array:
    mask = np.ones(count, bool)
    mask[places] = False
    return mask


def _without(matrix: Sparse, *, rows: Array, columns: Array) -> Sparse:
    """Return a matrix without the rows and the columns that two masks mark."""
    if not rows.any() and not columns.any():
        return matrix
    entries = matrix.entries.take(rows=~rows, columns=~columns)
    return Sparse(matrix.rows.take(~rows), matrix.columns.take(~columns), entries)
