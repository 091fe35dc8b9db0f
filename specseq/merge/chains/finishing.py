"""The bars that a range of pieces can finish alone, and the remainder that it must hand on.

Take the sum of the fragments of the pieces in a range of ranks. A generator is interior if its own range of ranks lies
in that one. No other piece has an entry for it then, so its row and its column are complete. Two kinds of direct
summand of the whole merged model show in such rows and columns:

    a finite bar        interior σ and τ, where σ is the youngest face of τ, and τ the oldest coface of σ
    an infinite bar     an interior generator with no entry in its row or its column

Once a pair is split off, the boundary of the other generators is the Schur complement (`linalg/splitting.py`), in which
more summands may show. The remainder is what is left when none does.

That is right although the fragment is no complex, and the entries of the other pieces are still to be added:

    The Schur complement subtracts the product of the column of τ and the row of σ, over their common entry. Both are
    complete, so it is the same before the other entries are added as after.

    The column of σ and the row of τ are simply dropped. The whole model has ∂ ∂ = 0, so they are zero in the basis in
    which the pair splits off.
"""

from __future__ import annotations

from collections.abc import Container, Mapping
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees, Indices
from ...linalg.indexing import degree_order
from ...linalg.pairing import Pairing
from ...linalg.splitting import split_in_order
from .cell_tables import plain_cells, with_stand_ins
from .fragments import Fragment, Generators
from .selection import Selection, needed_part


class Ends(NamedTuple):
    """One end of each of some bars: its degree, and its row of a table of cells."""

    degrees: Degrees
    cells: Array


class FinishedBars(NamedTuple):
    """The wanted bars that one task has finished. Each dict goes by their dim, and has only the dims with such bars.

    `births` and `deaths` are the two ends of the finite bars, and `essential` has the births of the infinite ones.
    """

    births: dict[int, Ends]
    deaths: dict[int, Ends]
    essential: dict[int, Ends]

    def count_in(self, dims: Container[int]) -> int:
        """Count the bars in some dims."""
        all_births = [*self.births.items(), *self.essential.items()]
        return sum(len(ends.degrees) for n, ends in all_births if n in dims)


class Split(NamedTuple):
    """A fragment as a direct sum of finished bars and a remainder. `dropped` counts the bars that were too short."""

    bars: FinishedBars
    dropped: int
    remainder: Fragment


class _Pairs(NamedTuple):
    """The places of some σ among the generators of their dim, and of their τ among those of the dim above."""

    sigmas: Indices
    taus: Indices


class _Paired(NamedTuple):
    """A fragment after its pairs are split off."""

    pairs: dict[int, _Pairs]  # by the dim of σ
    unpaired: Fragment  # the generators that are in no pair, with the Schur complement as their boundary


def split_off_bars(fragment: Fragment, first: int, stop: int, selection: Selection) -> Split:
    """Split the finished bars off the sum of the fragments whose ranks run from `first` up to `stop`."""
    fragment = _with_stand_ins(fragment)
    is_interior = _interior(fragment, first, stop)
    is_closed = all(mask.all() for mask in is_interior.values())
    paired = _pair_closed(fragment) if is_closed else _split_off_pairs(fragment, is_interior)
    is_isolated = _isolated(paired.unpaired, _interior(paired.unpaired, first, stop))

    bars = FinishedBars(births={}, deaths={}, essential={})
    dropped = 0
    for n in filter(selection.wants, paired.pairs):
        sigmas, taus = paired.pairs[n]
        with np.errstate(over="ignore"):  # a length past the largest float is long enough
            lengths = fragment.generators[n + 1].degrees[taus] - fragment.generators[n].degrees[sigmas]
        is_bar = lengths > 0
        is_kept = is_bar & (lengths >= selection.min_length)
        dropped += int(np.count_nonzero(is_bar & ~is_kept))
        if is_kept.any():
            bars.births[n] = _ends(fragment.generators[n], sigmas[is_kept])
            bars.deaths[n] = _ends(fragment.generators[n + 1], taus[is_kept])
    for n in filter(selection.wants, is_isolated):
        if is_isolated[n].any():
            bars.essential[n] = _ends(paired.unpaired.generators[n], is_isolated[n])

    remainder = paired.unpaired
    if any(mask.any() for mask in is_isolated.values()):
        remainder = remainder.take({n: ~mask for n, mask in is_isolated.items()})
    return Split(bars, dropped, remainder=needed_part(remainder, selection, first, stop))


def _with_stand_ins(fragment: Fragment) -> Fragment:
    filled = {}
    for n, generators in fragment.generators.items():
        assert generators.cells is not None
        filled[n] = generators._replace(cells=with_stand_ins(generators.cells, generators.degrees))
    return fragment._replace(generators=filled)


def _ends(generators: Generators, which: Array) -> Ends:
    assert generators.cells is not None
    return Ends(generators.degrees[which], plain_cells(generators.cells[which]))


def _interior(fragment: Fragment, first: int, stop: int) -> dict[int, Array]:
    """Mark the interior generators of each dim."""
    return {n: generators.are_interior(first, stop) for n, generators in fragment.generators.items()}


def _split_off_pairs(fragment: Fragment, is_interior: Mapping[int, Array]) -> _Paired:
    """Split off the pairs (σ, τ), from the highest dim down: the column of a σ then needs no reducing.

    One pass finds all. Dropping the row of a τ shows no new pair in the dim above, since a complete column there is a
    cycle. The youngest generator of a cycle is never a τ, whose boundary is no combination of older ones.
    """
    pairs = {}
    is_unpaired = {n: np.ones(len(mask), bool) for n, mask in is_interior.items()}
    by_degree = {n: degree_order(generators.degrees) for n, generators in fragment.generators.items()}
    splittings = {}
    for n in sorted(fragment.boundaries, reverse=True):
        splitting = split_in_order(
            fragment.boundaries[n],
            rows=by_degree[n - 1],
            columns=by_degree[n][is_unpaired[n][by_degree[n]]],
            whole_rows=is_interior[n - 1],
            whole_columns=is_interior[n],
        )
        splittings[n] = splitting
        pairs[n - 1] = _Pairs(sigmas=splitting.born, taus=splitting.killers)
        is_unpaired[n - 1][splitting.born] = False
        is_unpaired[n][splitting.killers] = False

    # Which rows of a boundary are paired is known only after the dim below.
    complements = {n: splitting.complement(is_unpaired[n - 1], is_unpaired[n]) for n, splitting in splittings.items()}
    unpaired = {n: generators.take(is_unpaired[n]) for n, generators in fragment.generators.items()}
    return _Paired(pairs, Fragment(unpaired, complements, fragment.field))


def _pair_closed(fragment: Fragment) -> _Paired:
    """Pair a fragment in which all generators are interior, as they are at the root.

    It is a complex, and its Schur complement will be zero. So the pivots are enough, and those are quicker to find.
    """
    pairing = Pairing({n: fragment.boundary(n) for n in fragment.generators})
    pairs = {}
    for n in sorted(fragment.boundaries, reverse=True):
        sigmas, taus = pairing.pairs(n)
        pairs[n - 1] = _Pairs(sigmas, taus)
    essential = {n: generators.take(np.sort(pairing.essential(n))) for n, generators in fragment.generators.items()}
    return _Paired(pairs, Fragment(essential, {}, fragment.field))


def _isolated(fragment: Fragment, is_interior: Mapping[int, Array]) -> dict[int, Array]:
    """Mark the interior generators of each dim that have no entry in their row or their column."""
    is_isolated = {n: mask.copy() for n, mask in is_interior.items()}
    for n, boundary in fragment.boundaries.items():
        is_isolated[n - 1][boundary.entry_rows] = False
        is_isolated[n][boundary.nonzero_columns()] = False
    return is_isolated
