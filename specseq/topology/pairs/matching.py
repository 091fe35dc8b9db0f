"""Which bar of one space is the same feature as which bar of another: Betti matching.

    H(X) ──▶ H(U) ◀── H(Y)

X and Y lie in their union U. A pair of the image of H(X) → H(U) joins the cell at which a bar of X is born to the cell
at which a bar of U dies. Two bars of X and Y match if they reach the same bar of U (Stucki, Paetzold, Shit, Menze and
Bauer, arXiv:2211.15272). A bar that never dies in U reaches the bar of its pivot in the map at the degree inf.
"""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.work import concurrently
from ...complexes.truncation import exact_dim, tightest, truncation_of
from ...linalg.fields import Field, FieldLike, as_field
from ...linalg.indexing import positions
from ...linalg.map_pairing import MapPairing
from ...modules.bars import CellBars
from ...spaces.cell_complex import space_of
from ...spaces.core.common import CommonCells, Paired, SubspaceRows
from ...spaces.door import Union
from ...spaces.kinds import SpaceLike, as_space, door_of
from ...spaces.union import checked_union
from .inclusion import Inclusion

_WORTH_THREADS = 30_000  # cells of one dim


class _Reached(NamedTuple):
    """Some `rows` of a barcode, and for each an integer that stands for the bar of U that it reaches."""

    rows: Array
    union_bars: Array


def match(
    first: SpaceLike,
    second: SpaceLike,
    n: int,
    *,
    union: SpaceLike | None = None,
    strict: bool = False,
    field: FieldLike = 2,
) -> Array:
    """Match the bars of two spaces that are the same feature, because they become the same bar in the union.

    Unlike a matching by equal or near numbers, this one is by place: two rings in different corners never match.

    Args:
        first: X, an image from `cubical`, a complex from `rips`, or any subcomplex of `union`.
        second: Y, of the same kind.
        n: The dim of the homology.
        union: A complex that holds X and Y, in which no cell enters later than in either. For two images it is by
            default their minimum, and for two Rips complexes of points that of all the points.
        strict: Whether a bar counts only if it is born before its bar of the union dies. By default it need not be, as
            in Betti matching. Then a faint feature of X still matches a clear one of Y.
        field: The coefficients: a prime, a prime power, "Q", or a galois field.

    Returns:
        An integer array of shape (k, 2). Each row has a row of X's barcode and one of Y's, and they are sorted by the
        first.

    >>> X, Y = ss.cubical([0, 9, 3, 9, 9, 9, 1]), ss.cubical([0, 9, 9, 9, 3, 9, 2])
    >>> X.barcode(0).tolist(), Y.barcode(0).tolist()
    ([[0.0, inf], [1.0, 9.0], [3.0, 9.0]], [[0.0, inf], [2.0, 9.0], [3.0, 9.0]])
    >>> ss.match(X, Y, 0).tolist()
    [[0, 0], [1, 1]]
    """
    field = as_field(field)
    complexes = (as_space(first), as_space(second))
    n = exact_dim(tightest(*map(truncation_of, complexes)), n)
    if union is None:
        both = door_of(complexes[0]).union(complexes[1], n)
    else:
        both = checked_union(as_space(union), complexes, n)
    return _Matching(both, n, field, strict=bool(strict)).pairs()


class _Matching:
    """The matching in dim n of the two `members` of a union."""

    def __init__(self, union: Union, n: int, field: Field, *, strict: bool) -> None:
        self._union = union
        self._n = n
        self._field = field
        self._strict = strict
        self._members = range(len(union.members))
        self._map_pairings: dict[int, MapPairing] = {}

    def pairs(self) -> Array:
        bars = [member.bars(self._n, self._field) for member in self._union.members]
        if not all(len(of_member.pairs.barcode) for of_member in bars):
            return np.empty((0, 2), np.int64)
        common = self._common_cells()
        if common is None:
            finite = [self._finite_on_models(i) for i in self._members]
        else:
            finite = self._finite_on_cells(common, bars)
        pairs = np.concatenate([_joined(*finite), self._infinite_pairs(bars, common)])
        return pairs[np.argsort(pairs[:, 0])]

    def _common_cells(self) -> CommonCells | None:
        """Return the cells of U to match on, or None if the small models of the spaces serve.

        A model has no pair that is born after it dies. There is none anyway if the cells of X and Y `join_at_once`,
        that is, as soon as they enter U. Images give their cells even when they are not needed, since that is quicker.
        """
        needs_late_pairs = not self._strict and not self._union.join_at_once
        return door_of(self._union.complex).common_cells(self._n, self._field, is_needed=needs_late_pairs)

    # Finite bars of U. Such a bar goes by its killer.

    def _finite_on_cells(self, common: CommonCells, bars: list[CellBars]) -> list[_Reached]:
        is_long = len(common.pairing.degrees(self._n)) > _WORTH_THREADS
        union = self._union
        find_rows = [partial(common.rows_of, union.members[i], union.inclusions[i], bars[i]) for i in self._members]
        tasks: list[Any] = [*find_rows, partial(common.pairing.pairs, self._n + 1)]
        *rows, _ = concurrently(tasks, is_long)
        return concurrently([partial(self._reduce, common, rows[i], bars[i]) for i in self._members], is_long)

    def _reduce(self, common: CommonCells, rows: SubspaceRows, bars: CellBars) -> _Reached:
        """Find the pairs of the image of one member."""
        union = common.pairing
        killers = union.pairs(self._n + 1).killers
        if not len(killers):
            return _Reached(rows=killers, union_bars=killers)
        pivots = common.pivots(rows.order)
        row_of_cell = positions(rows.starters, len(union.degrees(self._n)))
        return self._between_bars(union, row_of_cell[pivots.born], pivots.killers, births=bars.pairs.barcode[:, 0])

    def _finite_on_models(self, member: int) -> _Reached:
        pairing = self._map_pairing(member)
        pivots = pairing.image_with_ties(self._n)
        bars = pairing.source.bars(self._n)
        row_of_generator = positions(bars.starters, len(pairing.source.degrees(self._n)))
        return self._between_bars(pairing.target, row_of_generator[pivots.born], pivots.killers, bars.barcode[:, 0])

    def _between_bars(self, union: Paired, rows: Array, killers: Array, births: Array) -> _Reached:
        """Keep the pairs of an image that start a bar of the member, which has this row or -1, and end a bar of U."""
        deaths = union.degrees(self._n + 1)
        born_in_union, all_killers = union.pairs(self._n + 1)
        ends_bar = np.zeros(len(deaths), bool)
        ends_bar[all_killers] = union.degrees(self._n)[born_in_union] < deaths[all_killers]
        is_kept = (rows >= 0) & ends_bar[killers] & (deaths[killers] < np.inf)
        if self._strict:
            is_kept &= births[rows] < deaths[killers]
        return _Reached(rows[is_kept], killers[is_kept])

    # Infinite bars of U. Such a bar goes by its starter.

    def _infinite_pairs(self, bars: list[CellBars], common: CommonCells | None) -> Array:
        infinite_rows = [(of_member.pairs.killers < 0).nonzero()[0] for of_member in bars]
        if not all(map(len, infinite_rows)):
            return np.empty((0, 2), np.int64)
        if self._n == 0 and common is not None and _is_connected(common.pairing):
            # The eldest component reaches it, and bars are sorted by birth and then by the order of entry.
            return np.array([[rows[0] for rows in infinite_rows]])
        return _joined(*map(self._infinite, self._members))

    def _infinite(self, member: int) -> _Reached:
        pairing = self._map_pairing(member)
        of_union, of_member = pairing.lasting(self._n)
        row_of_generator = positions(pairing.source.bars(self._n).starters, len(pairing.source.degrees(self._n)))
        return _Reached(row_of_generator[of_member], of_union)

    def _map_pairing(self, member: int) -> MapPairing:
        if member not in self._map_pairings:
            union = self._union
            inclusion = Inclusion(
                union.members[member], space_of(union.complex), self._field, union.inclusions[member], max_dim=self._n
            )
            source, target, matrix = inclusion.model_map()
            self._map_pairings[member] = MapPairing(source.pairing, target.pairing, matrix, self._field)
        return self._map_pairings[member]


def _is_connected(union: Paired) -> bool:
    """Does the union end with one component? It may list cells that never enter, and those join nothing."""
    vertex_count = np.count_nonzero(union.degrees(0) < np.inf)
    return vertex_count - np.count_nonzero(union.degrees(1)[union.pairs(1).killers] < np.inf) == 1


def _joined(first: _Reached, second: _Reached) -> Array:
    """Return the pairs of rows that reach the same bar."""
    _, of_first, of_second = np.intersect1d(first.union_bars, second.union_bars, True, return_indices=True)
    return np.column_stack([first.rows[of_first], second.rows[of_second]]).astype(np.int64)
