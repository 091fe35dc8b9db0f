"""The primes over which a barcode differs from that over Q.

Take the degrees as levels. The pairs and the lone generators of `decomposition.py` give the same bars over every field,
so only the core matters. Its reduction over Q is also a reduction modulo each prime that divides none of its pivots
(Obayashi and Yoshiwaki, arXiv:1911.11350). For each other prime we reduce again, and compare the bars.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from .complex import FreeComplex, IntegerChains, Snapshot
from .decomposition import Decomposition
from .lattices import flint
from .matrix import IntegerMatrix

Column: TypeAlias = dict[int, int | Fraction]  # the entries that are not zero, by row


class _Pivot(NamedTuple):
    """The last entry of a reduced column."""

    row: int
    column: int
    value: int | Fraction


def exceptional_primes(chains: IntegerChains, n: int) -> list[int]:
    """Return the primes over which the barcode of dim n of a free complex is not that over Q."""
    core = Decomposition(Snapshot(chains, np.inf, levels=chains.degrees)).core
    outgoing = _pivots(core.boundary(n), p=0)
    incoming = _pivots(core.boundary(n + 1), p=0)
    numerators = {abs(pivot.value.numerator) for pivot in outgoing + incoming}
    candidates = {int(p) for numerator in numerators for p, _ in flint().fmpz(numerator).factor()}

    def bars_modulo(p: int) -> Counter[tuple[float, float]]:
        return _bars(core, n, outgoing=_pivots(core.boundary(n), p), incoming=_pivots(core.boundary(n + 1), p))

    rational_bars = _bars(core, n, outgoing=outgoing, incoming=incoming)
    return [p for p in sorted(candidates) if bars_modulo(p) != rational_bars]


def _bars(core: FreeComplex, n: int, *, outgoing: list[_Pivot], incoming: list[_Pivot]) -> Counter[tuple[float, float]]:
    """Count the bars of dim n, given the pivots of the boundaries out of that dim and into it."""
    births = core.levels_in(n)
    deaths = np.full(len(births), np.inf)
    deaths[[pivot.row for pivot in incoming]] = core.levels_in(n + 1)[[pivot.column for pivot in incoming]]
    is_bar = births < deaths
    is_bar[[pivot.column for pivot in outgoing]] = False
    return Counter(zip(births[is_bar].tolist(), deaths[is_bar].tolist(), strict=True))


def _pivots(matrix: IntegerMatrix, p: int) -> list[_Pivot]:
    """Reduce a small matrix modulo p, or for p = 0 over Q. The prime may be too large for a `Field`."""
    rows = matrix.indices.tolist()
    values = matrix.data.tolist()
    column_with_pivot: dict[int, Column] = {}
    pivots = []
    for j, (start, stop) in enumerate(pairwise(matrix.indptr.tolist())):
        column: Column = {}
        _add(column, dict(zip(rows[start:stop], values[start:stop], strict=True)), 1, p)
        while column and (row := max(column)) in column_with_pivot:
            earlier = column_with_pivot[row]
            inverse = pow(int(earlier[row]), -1, p) if p else 1 / Fraction(earlier[row])
            _add(column, earlier, -column[row] * inverse, p)
        if column:
            column_with_pivot[row] = column
            pivots.append(_Pivot(row=row, column=j, value=column[row]))
    return pivots


def _add(column: Column, other: Column, factor: int | Fraction, p: int) -> None:
    """Add a multiple of another column to a column, modulo p unless that is 0."""
    for row, value in other.items():
        total = column.get(row, 0) + factor * value
        column[row] = total % p if p else total
        if not column[row]:
            del column[row]
