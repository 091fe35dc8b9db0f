"""The matrices of `layouts.py` as they go up the tree: how a leaf builds them, and how a node adds them.

A row or a column of such a matrix is a *line*. Its id is that of its generator, with the place of its band in the
layout in the highest bits. So the lines of one band stand together, in the order of the layout.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Keys
from ...linalg.fields import Field
from ...linalg.matrix import GradedMatrix, blocks, identity
from ...modules.locations import SUBSPACE
from ..chains.fragments import Generators
from ..chains.selection import Selection
from .layouts import COMPLEXES, PARTS_OF_MAP, Lines, MatrixKey, layout_of
from .shares import Band, PairFragment, Sparse, add_sparse, unite_bands

_ID_BITS = 61  # no generator has a longer id, and no layout has more than four bands of rows or of columns
_NO_LINES = Generators(
    ids=np.empty(0, np.int64), degrees=np.empty(0), first_ranks=np.empty(0, np.int32), last_ranks=np.empty(0, np.int32)
)


class Matrices(NamedTuple):
    """What some pieces have of all matrices, and the generators that their lines stand for, with their cells."""

    generators: dict[Band, Generators]
    by_key: dict[MatrixKey, Sparse]

    def count_generators(self) -> int:
        return sum(len(of_band.ids) for of_band in self.generators.values())

    def count_entries(self) -> int:
        return sum(matrix.entries.nnz for matrix in self.by_key.values())


def line_ids(place: int, generator_ids: Keys) -> Keys:
    """Return the ids of the lines of some generators, whose band has this place in the layout."""
    return generator_ids.astype(np.int64, copy=False) | (place << _ID_BITS)


def band_places(ids: Keys) -> Array:
    """Return for each of some lines the place of its band in the layout."""
    return ids >> _ID_BITS


def generator_ids(ids: Keys) -> Keys:
    """Return for each of some lines the id of its generator."""
    return ids & ((1 << _ID_BITS) - 1)


def by_band(all_lines: Sequence[Lines], ids: Keys) -> Iterator[tuple[Band, Keys]]:
    """Sort some rows or some columns of a layout into its bands, and yield each band with their generators' ids."""
    places = band_places(ids)
    for place, lines in enumerate(all_lines):
        in_band = places == place
        if in_band.any():
            yield lines.band, generator_ids(ids[in_band])


def matrices_of(fragment: PairFragment, rank: int, selection: Selection, field: Field) -> Matrices:
    """Build the matrices of the piece of this rank, from a fragment that `add_pair_fragments` has given."""
    top_of_cone = max((band.dim + (band.side == SUBSPACE) for band in fragment.generators), default=-1)
    by_key = {key: _matrix(key, fragment, rank, field) for key in _needed_matrices(top_of_cone, selection)}
    return Matrices(fragment.generators, by_key)


def _needed_matrices(top_of_cone: int, selection: Selection) -> list[MatrixKey]:
    """Return the matrices of the wanted dims, and those whose verdicts they need.

    The boundaries of A and of X in the dim above those serve only the leaf. They spare it columns that reduce to zero.
    """
    top = top_of_cone if selection.max_dim is None else min(top_of_cone, selection.max_dim)
    keys = [MatrixKey(part, n) for part in COMPLEXES for n in range(top + 1)]
    keys += [MatrixKey(part, n) for part in PARTS_OF_MAP for n in filter(selection.wants, range(top + 1))]
    if top < top_of_cone:
        keys += [MatrixKey("domain", top + 1), MatrixKey("codomain", top + 1)]
    return keys


def _matrix(key: MatrixKey, fragment: PairFragment, rank: int, field: Field) -> Sparse:
    layout = layout_of(key)
    rows = [fragment.generators.get(lines.band, _NO_LINES) for lines in layout.rows]
    columns = [fragment.generators.get(lines.band, _NO_LINES) for lines in layout.columns]
    nonzero_blocks = {}
    for i, j in layout.blocks:
        target = layout.rows[i].band
        source = layout.columns[j].band
        if target == source:
            nonzero_blocks[i, j] = _share_of_identity(columns[j], rank, field)
        elif (target, source) in fragment.arrows:
            nonzero_blocks[i, j] = fragment.arrows[target, source].entries
    entries = blocks(
        nonzero_blocks,
        rows=[of_band.degrees for of_band in rows],
        columns=[of_band.degrees for of_band in columns],
        field=field,
    )
    return Sparse(_as_lines(rows), _as_lines(columns), entries)


def _share_of_identity(generators: Generators, rank: int, field: Field) -> GradedMatrix:
    """Several pieces may have a generator, so its entry is left to the first of them."""
    return identity(generators.degrees, field).where(generators.first_ranks == rank)


def _as_lines(bands: Sequence[Generators]) -> Generators:
    return Generators(
        ids=np.concatenate([line_ids(place, of_band.ids) for place, of_band in enumerate(bands)]),
        degrees=np.concatenate([of_band.degrees for of_band in bands]),
        first_ranks=np.concatenate([of_band.first_ranks for of_band in bands]),
        last_ranks=np.concatenate([of_band.last_ranks for of_band in bands]),
    )


def add_matrices(summands: Sequence[Matrices]) -> Matrices:
    keys = sorted({key for summand in summands for key in summand.by_key})
    by_key = {key: add_sparse([summand.by_key[key] for summand in summands if key in summand.by_key]) for key in keys}
    return Matrices(unite_bands(summand.generators for summand in summands), by_key)


def with_generators_in_use(generators: Mapping[Band, Generators], by_key: Mapping[MatrixKey, Sparse]) -> Matrices:
    """Return the matrices that have any line left, with only the generators that have a line in one of them."""
    remaining = {key: matrix for key, matrix in by_key.items() if matrix.entries.shape != (0, 0)}
    is_in_use = {band: np.zeros(len(of_band.ids), bool) for band, of_band in generators.items()}
    for key, matrix in remaining.items():
        layout = layout_of(key)
        for band, ids in (*by_band(layout.rows, matrix.rows.ids), *by_band(layout.columns, matrix.columns.ids)):
            is_in_use[band][generators[band].places(ids)] = True
    in_use = {band: generators[band].take(mask) for band, mask in is_in_use.items() if mask.any()}
    return Matrices(in_use, remaining)
