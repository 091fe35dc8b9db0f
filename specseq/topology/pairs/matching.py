"""Which bar of one space is the same feature as which bar of another: Betti matching.

    H(X) ──▶ H(U) ◀── H(Y)

X and Y lie in their union U. A pair of the image of H(X) → H(U) joins the cell at which a bar of X is born to the cell
at which a bar of U dies. Two bars of X and Y match if they reach the same bar of U (Stucki, Paetzold, Shit, Menze and
Bauer, arXiv:2211.15272). A bar that never dies in U reaches the bar of its pivot in the map at the degree inf.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.work import concurrently
from ...complexes.truncation import exact_dim, tightest, truncation_of
from ...linalg.fields import Field, FieldLike, as_field
from ...linalg.indexing import positions
from ...linalg.map_pairing import MapPairing
from ...linalg.pairing import NO_PAIRS, PairedBars, PivotPairs
from ...modules.bars import CellBars
from ...spaces.cell_complex import space_of
from ...spaces.core.common import CommonCells, SubspaceRows
from ...spaces.door import Union
from ...spaces.kinds import SpaceLike, as_space, door_of
from ...spaces.union import checked_union
from .inclusion import Inclusion

_WORTH_THREADS = 30_000  # cells of one dim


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
        union_bars, reaching = self._reach_on_models() if common is None else self._reach_on_cells(common, bars)
        pairs = np.concatenate([self._finite_pairs(union_bars, reaching, bars), self._infinite_pairs(union_bars, bars)])
        return pairs.take(pairs[:, 0].argsort(), axis=0)

    def _common_cells(self) -> CommonCells | None:
        """Return the cells of U to match on, or None if the small models of the spaces serve.

        A model has no pair that is born after it dies. There is none anyway if the cells of X and Y `join_at_once`,
        that is, as soon as they enter U. Images give their cells even when they are not needed, since that is quicker.
        """
        needs_late_pairs = not self._strict and not self._union.join_at_once
        return door_of(self._union.complex).common_cells(self._n, self._field, is_needed=needs_late_pairs)

    # Finite bars of U. For each bar of U, a member has the row of its bar that is `reaching` it, or -1.

    def _reach_on_cells(self, common: CommonCells, bars: list[CellBars]) -> tuple[PairedBars, list[Array]]:
        """Return the bars of U, and for each member the rows that reach them."""
        is_long = common.count > _WORTH_THREADS
        union = self._union
        find_rows = [partial(common.rows_of, union.members[i], union.inclusions[i], bars[i]) for i in self._members]
        tasks: list[Any] = [common.union_bars, *find_rows]
        union_bars, *rows = concurrently(tasks, is_long)

        def reach(of_member: SubspaceRows) -> Array:
            pivots = common.pivots(of_member.order) if (union_bars.killers >= 0).any() else NO_PAIRS
            return _reaching(union_bars, pivots, positions(of_member.starters, common.count))

        return union_bars, concurrently([partial(reach, of_member) for of_member in rows], is_long)

    def _reach_on_models(self) -> tuple[PairedBars, list[Array]]:
        """Return the same, from the maps between the models. Both maps go to one model of U."""
        pairings = [self._map_pairing(member) for member in self._members]
        union_bars = pairings[0].target.bars(self._n)
        reaching = [_reaching(union_bars, each.image_with_ties(self._n), self._source_rows(each)) for each in pairings]
        return union_bars, reaching

    def _finite_pairs(self, union_bars: PairedBars, reaching: list[Array], bars: list[CellBars]) -> Array:
        deaths = union_bars.barcode[:, 1]
        is_matched = deaths < np.inf
        for rows, of_member in zip(reaching, bars, strict=True):
            is_matched &= rows >= 0
            if self._strict:
                is_matched &= of_member.pairs.barcode[rows, 0] < deaths
        return np.array(reaching, np.int64).T[is_matched]

    # Infinite bars of U. Such a bar goes by its starter.

    def _infinite_pairs(self, union_bars: PairedBars, bars: list[CellBars]) -> Array:
        infinite_rows = [(of_member.pairs.killers < 0).nonzero()[0] for of_member in bars]
        if not all(map(len, infinite_rows)):
            return np.empty((0, 2), np.int64)
        if self._n == 0 and np.count_nonzero(union_bars.barcode[:, 1] == np.inf) == 1:
            # The eldest component reaches it, and bars are sorted by birth and then by the order of entry.
            return np.array([[rows[0] for rows in infinite_rows]])
        (first_rows, first_reach), (second_rows, second_reach) = map(self._infinite, self._members)
        _, of_first, of_second = np.intersect1d(first_reach, second_reach, assume_unique=True, return_indices=True)
        return np.column_stack([first_rows[of_first], second_rows[of_second]]).astype(np.int64)

    def _infinite(self, member: int) -> tuple[Array, Array]:
        """Return some rows of a member's barcode, and the starter of the infinite bar of U that each reaches."""
        pairing = self._map_pairing(member)
        of_union, of_member = pairing.lasting(self._n)
        return self._source_rows(pairing)[of_member], of_union

    # The maps between the models

    def _source_rows(self, pairing: MapPairing) -> Array:
        """Return the row of the bar that each generator of a member's model starts, or -1."""
        return positions(pairing.source.bars(self._n).starters, len(pairing.source.degrees(self._n)))

    def _map_pairing(self, member: int) -> MapPairing:
        if member not in self._map_pairings:
            union = self._union
            inclusion = Inclusion(
                union.members[member], space_of(union.complex), self._field, union.inclusions[member], max_dim=self._n
            )
            source, target, matrix = inclusion.model_map()
            self._map_pairings[member] = MapPairing(source.pairing, target.pairing, matrix, self._field)
        return self._map_pairings[member]


def _reaching(union_bars: PairedBars, pivots: PivotPairs, row_of_cell: Array) -> Array:
    """Return for each bar of U the row that the pivot of its killer starts in a member's barcode, or -1."""
    last_killer = max(pivots.killers.max(initial=0), union_bars.killers.max(initial=0))
    row_of_killer = np.full(last_killer + 2, -1)  # an infinite bar has the killer -1, and finds the spare last place
    row_of_killer.put(pivots.killers, row_of_cell.take(pivots.born))
    return row_of_killer.take(union_bars.killers)
