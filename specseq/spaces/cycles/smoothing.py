"""Shortening a cycle within its class, by the boundaries of single cells.

The length of a chain is the number of its cells. To take from an n-chain a multiple of the boundary of an (n + 1)-cell
keeps its class. The *gain* of that move is the number of cells that it cancels, less the number that it adds. Each
round finds the best multiple for every cell that might gain, and makes moves that have no face in common all at once.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Values
from ...linalg.fields import Field
from ...linalg.indexing import distinct_rows, locate_rows
from ...linalg.matrix import from_entries
from ..core.names import CellChains, KeyedCells
from ..core.space import Space


class Faces(NamedTuple):
    """The terms of the boundaries of some cells, for one cell after another."""

    keys: Array  # of the faces
    cells: Array  # the number of the cell in whose boundary each term is
    signs: Values

    def where(self, is_kept: Array) -> Faces:
        return Faces(self.keys[is_kept], self.cells[is_kept], self.signs[is_kept])


class Setting(NamedTuple):
    """Where a cycle may lie: on the cells of `space` that have entered by `degree`, with coefficients in `field`.

    For a relative cycle, `is_zero(n, keys)` marks the cells of dim n that count as zero.
    """

    space: Space
    degree: float
    field: Field
    is_zero: Callable[[int, Array], Array] | None = None

    def chains(self, keys: Array, columns: Array, values: Values, count: int) -> CellChains:
        """Return `count` chains from their terms, which may repeat a cell."""
        distinct, rows = distinct_rows(keys)
        row_degrees = np.full(len(distinct), -np.inf)
        column_degrees = np.full(count, self.degree)
        matrix = from_entries(rows, columns, values, row_degrees, column_degrees, self.field)
        return CellChains(KeyedCells(keys[distinct], self.space.naming), matrix)

    def one_chain(self, keys: Array, values: Values) -> CellChains:
        return self.chains(keys, np.zeros(len(keys), int), values, count=1)

    def units(self, keys: Array) -> CellChains:
        """Return each cell as a chain of its own."""
        return self.chains(keys, np.arange(len(keys)), self.field.ones(len(keys)), count=len(keys))

    def is_nonzero(self, n: int, keys: Array) -> Array:
        return np.ones(len(keys), bool) if self.is_zero is None else ~self.is_zero(n, keys)

    def faces(self, n: int, keys: Array) -> Faces:
        """Return the boundaries of some cells of dim n, with the faces that count as zero too."""
        face_keys, cells, signs = self.space.boundary(n, self.units(keys), self.field).terms()
        return Faces(face_keys, cells, signs)


class Chain(NamedTuple):
    """Distinct cells, none of which counts as zero, and their coefficients."""

    keys: Array
    values: Values

    @staticmethod
    def of(setting: Setting, n: int, keys: Array, values: Values) -> Chain:
        """Add up some terms of dim n, which may repeat a cell or have one that counts as zero."""
        is_kept = setting.is_nonzero(n, keys)
        keys, _, values = setting.one_chain(keys[is_kept], values[is_kept]).terms()
        return Chain(keys, values)

    @property
    def length(self) -> int:
        return len(self.keys)


class Moves(NamedTuple):
    """For each of some cells, the multiple of its boundary that is best taken from a chain, and the gain of that.

    A cell that can gain nothing has the gain 0.
    """

    factors: Values
    gains: Array


def smoothed(setting: Setting, n: int, chain: Chain) -> Chain:
    """Take boundaries of cells of dim n + 1 from a chain of dim n, for as long as that shortens it."""
    field = setting.field
    while chain.length > 1:
        cofaces = _spanned_cofaces(setting, n, chain.keys)
        if not len(cofaces):
            break
        faces = setting.faces(n + 1, cofaces)
        faces = faces.where(setting.is_nonzero(n, faces.keys))
        moves = _best_moves(chain, faces, len(cofaces), field)
        if not moves.gains.any():
            break
        is_made = _independent_moves(faces, moves.gains)
        taken = faces.where(is_made[faces.cells])
        changes = field.negative(field.multiply(taken.signs, moves.factors[taken.cells]))
        chain = Chain.of(setting, n, np.concatenate([chain.keys, taken.keys]), np.concatenate([chain.values, changes]))
    return chain


def _spanned_cofaces(setting: Setting, n: int, keys: Array) -> Array:
    """Return the cells of dim n + 1 that have entered, and have two adjacent faces among these cells of dim n."""
    faces = setting.faces(n, keys)
    _, face_numbers = distinct_rows(faces.keys)
    order = np.argsort(face_numbers, kind="stable")
    # In that order, the terms on one face are neighbours. So any two of them are less than its count apart.
    largest_count = int(np.bincount(face_numbers).max(initial=0))
    spanned = []
    for gap in range(1, largest_count):
        share_face = face_numbers[order[:-gap]] == face_numbers[order[gap:]]
        first = order[:-gap][share_face]
        second = order[gap:][share_face]
        first_cells = keys[faces.cells[first]]
        second_cells = keys[faces.cells[second]]
        spanned.append(setting.space.naming.spanned(first_cells, second_cells, faces.keys[first]))
    if not spanned:
        return keys[:0]
    cofaces = np.concatenate(spanned)
    distinct, _ = distinct_rows(cofaces)
    cofaces = cofaces[distinct]
    return cofaces[setting.space.degrees_of(n + 1, cofaces) <= setting.degree]


def _best_moves(chain: Chain, faces: Faces, cell_count: int, field: Field) -> Moves:
    """Return the best move for each of the cells with these faces. It cancels some face, so we try each face."""
    places = locate_rows(chain.keys, faces.keys)
    in_chain = places >= 0
    added_counts = np.bincount(faces.cells[~in_chain], minlength=cell_count)
    cancelling_factors = field.divide(chain.values[places], faces.signs)  # arbitrary for a face outside the chain
    first_terms = np.searchsorted(faces.cells, faces.cells)
    positions = np.arange(len(faces.cells)) - first_terms  # of each face among those of its cell

    best = Moves(factors=field.ones(cell_count), gains=np.zeros(cell_count, int))
    for position in range(int(positions.max(initial=-1)) + 1):
        is_tried = positions == position
        factors = np.ones(cell_count, cancelling_factors.dtype)
        factors[faces.cells[is_tried]] = cancelling_factors[is_tried]
        is_cancelled = in_chain & (cancelling_factors == factors[faces.cells])
        gains = np.bincount(faces.cells[is_cancelled], minlength=cell_count) - added_counts
        best = Moves(factors=np.where(gains > best.gains, factors, best.factors), gains=np.maximum(gains, best.gains))
    return best


def _independent_moves(faces: Faces, gains: Array) -> Array:
    """Mark the cells that gain, and outrank all others that gain and share a face with them. Their gains add up.

    Cells rank by gain, and then by a fixed shuffle: in their own order, a long row of equals would move one at a time.
    """
    cell_count = len(gains)
    ranks = cell_count * gains + np.random.default_rng(0).permutation(cell_count)
    term_ranks = ranks[faces.cells]
    term_gains = gains[faces.cells]
    _, face_numbers = distinct_rows(faces.keys)
    best_at_face = np.zeros(len(face_numbers), int)
    np.maximum.at(best_at_face, face_numbers[term_gains > 0], term_ranks[term_gains > 0])

    is_made = gains > 0
    is_outranked = best_at_face[face_numbers] > term_ranks
    is_made[faces.cells[is_outranked]] = False
    return is_made
