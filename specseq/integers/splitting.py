"""Splitting pairs of generators with a unit entry off a filtered complex of free abelian groups.

Reduce the boundary of dim n by unit pivots (`division.py`). If the column x becomes a divisor with the pivot y, then x
is a *killer* and y its *starter*. All other generators are *kept*. Now change the basis:

    a killer x      becomes the chain whose boundary is its divisor, by adding earlier killers;
    a starter y     becomes that divisor;
    a kept z        gains the killers that make its boundary zero on all starters.

In the new basis the complex is the direct sum of a copy of Z → Z for each pair, and of the *rest*, on the kept
generators. That sum respects the levels, as long as no kept generator gains a killer of a higher level.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array, Indices
from ..linalg.indexing import as_indices, offsets
from .complex import FreeComplex
from .division import Reduction, divide, pivots_of, reduce
from .matrix import IntegerMatrix, unit_vectors


class Pairs:
    """The pairs in the boundary of dim n. The chains of its methods have a row for each generator of the complex.

    Attributes:
        killers: The killer of each pair, in dim n.
        starters: Its starter, in dim n - 1.
        divisors: The new basis vector of each starter.
        remainders: The boundary of the new basis vector of each kept generator. The other columns are zero.
    """

    def __init__(self, complex_: FreeComplex, n: int, columns: Indices, *, within_levels: bool) -> None:
        """Only these `columns` are reduced. With `within_levels`, a starter must have the level of its killer."""
        self._boundary = complex_.boundary(n)
        levels = complex_.levels_in(n)[columns]
        if within_levels:
            first_pivots = np.searchsorted(complex_.levels_in(n - 1), levels)
        else:
            first_pivots = np.zeros(len(columns), np.int64)
        reduction, remainders = _filtered_reduction(self._boundary.take(columns=columns), levels, first_pivots)
        self._steps = reduction.steps  # triangular: the boundaries of the killers are the divisors times this
        self.killers = columns[reduction.dividing]
        self.starters = pivots_of(reduction.divisors)
        self.divisors = reduction.divisors

        lengths = np.zeros(self._boundary.width, np.int64)
        lengths[columns[reduction.resisting]] = np.diff(remainders.indptr)
        self.remainders = remainders._replace(indptr=offsets(lengths))

    def fillings(self, combinations: IntegerMatrix) -> IntegerMatrix:
        """Return the chains on the killers whose boundaries are some combinations of the divisors."""
        on_killers = divide(combinations, self._steps).quotients
        return on_killers.place_rows(self.killers, self._boundary.width)

    def completed(self, chains: IntegerMatrix) -> IntegerMatrix:
        """Add killers to some chains on the kept generators, so that their boundaries are zero on all starters."""
        combinations = divide(self._boundary.times(chains), self.divisors).quotients
        return chains.minus_disjoint(self.fillings(combinations))


def _filtered_reduction(matrix: IntegerMatrix, levels: Array, first_pivots: Array) -> tuple[Reduction, IntegerMatrix]:
    """Reduce columns that have these levels. Return the reduction, and the remainders of the columns that resist.

    A divisor that is needed to divide a column of a lower level would spoil the filtration. Its column is then barred
    from being a divisor, and all is done again. That takes an entry that is no unit, so it is rare.
    """
    first_pivots = first_pivots.copy()
    while True:
        reduction = reduce(matrix, first_pivots)
        quotients, remainders = divide(matrix.take(columns=reduction.resisting), reduction.divisors)
        used = reduction.dividing[quotients.indices]
        divided = reduction.resisting[quotients.entry_columns]
        barred = used[levels[used] > levels[divided]]
        if not len(barred):
            return reduction, remainders
        first_pivots[barred] = matrix.height


class Splitting:
    """A complex, split into `pairs` and a `rest`, whose generators are the `kept` ones. Both tables go by dim."""

    def __init__(self, complex_: FreeComplex, *, within_levels: bool) -> None:
        self.complex = complex_
        self.pairs: dict[int, Pairs] = {}
        self.kept: dict[int, Indices] = {}
        for n in sorted(complex_.levels, reverse=True):
            is_kept = np.ones(complex_.size(n), bool)
            if n + 1 in self.pairs:  # a starter has become a boundary, so its own column is zero
                is_kept[self.pairs[n + 1].starters] = False
            self.pairs[n] = Pairs(complex_, n, as_indices(is_kept), within_levels=within_levels)
            is_kept[self.pairs[n].killers] = False
            self.kept[n] = as_indices(is_kept)

        # A remainder is a cycle, so in the new basis it has no killers. It is zero on all starters too, so its other
        # coefficients stay as they are.
        self.rest = FreeComplex(
            levels={n: complex_.levels[n][kept] for n, kept in self.kept.items()},
            boundaries={n: self.pairs[n].remainders.take(self.kept[n - 1], self.kept[n]) for n in complex_.boundaries},
        )

    def include(self, n: int, chains: IntegerMatrix) -> IntegerMatrix:
        """Take chains of the rest to the complex. This is a chain map, and it keeps levels."""
        return self.pairs[n].completed(chains.place_rows(self.kept[n], self.complex.size(n)))

    def basis_vector(self, n: int, generator: int) -> IntegerMatrix:
        """Return the chain that a generator of the complex has become, as a matrix of one column."""
        pairs = self.pairs[n]
        as_killer = np.flatnonzero(pairs.killers == generator)
        if len(as_killer):
            return pairs.fillings(unit_vectors(as_killer, len(pairs.killers)))
        if generator in self.kept[n]:
            return pairs.completed(unit_vectors(np.array([generator]), self.complex.size(n)))
        above = self.pairs[n + 1]
        return above.divisors.take(columns=above.starters == generator)
