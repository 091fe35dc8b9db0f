"""Reducing chains and cochains on the numbered simplices of a flag complex.

The *pivot* of a chain is the youngest face in its boundary, and that of a cochain is the oldest coface in its
coboundary. A pivot is *cancelled* by adding to the chain either the simplex that it is in an apparent pair with, or a
known chain that has the same pivot. Each function here is one use of the kernels that do so.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import NamedTuple, TypeVar

import numpy as np

from ...base.arrays import Array, Degrees, Keys, Offsets, Values, Watch
from ...base.limits import check_size
from ...base.rationals import Attempt, exactly
from ...base.work import watched
from ...linalg.fields import Field
from ...linalg.indexing import offsets
from ..simplicial.graph import SMALLER
from .flag import Flag
from .kernels.apparent import Scratch
from .kernels.boundaries import DIVIDE, EXTEND, LEARN, reduce_boundaries
from .kernels.coboundaries import reduce_coboundaries
from .kernels.columns import Columns
from .kernels.terms import Terms

T = TypeVar("T")

_QUICK_REDUCTION = 20_000  # by `Flag.rough_work`; a reduction of less needs no thread
_CELLS_PER_TASK = 2000  # their boundaries take a few hundredths of a second, so Ctrl-C need not reach into a task
_FIRST_ROOM = 256  # terms; enough for the chains of a small complex


class FlagChains(NamedTuple):
    """Chains or cochains of one dim. Chain j has the terms from `starts[j]` up to `starts[j + 1]`."""

    starts: Offsets
    cells: Keys  # the number of the simplex in each term
    values: Values

    @staticmethod
    def units(cells: Keys, field: Field) -> FlagChains:
        """Return each of these simplices as a chain."""
        return FlagChains(np.arange(len(cells) + 1), np.ascontiguousarray(cells), field.ones(len(cells)))

    @staticmethod
    def joined(runs: Sequence[FlagChains]) -> FlagChains:
        """Return the chains of one run after another."""
        return FlagChains(
            starts=offsets(np.concatenate([np.diff(run.starts) for run in runs])),
            cells=np.concatenate([run.cells for run in runs]),
            values=np.concatenate([run.values for run in runs]),
        )

    @property
    def chain_count(self) -> int:
        return len(self.starts) - 1


class Reduced(NamedTuple):
    """Chains or cochains with distinct pivots."""

    pivots: Keys  # -1 for a chain that has none
    leads: Values  # the coefficients of the pivots
    chains: FlagChains

    @staticmethod
    @cache
    def nothing(field: Field) -> Reduced:
        no_cells = np.empty(0, np.int64)
        return Reduced(pivots=no_cells, leads=field.ones(0), chains=FlagChains.units(no_cells, field))


class Extension(NamedTuple):
    """Chains to which all has been added that cancels a pivot, and the terms that nothing cancelled."""

    chains: FlagChains
    remainders: FlagChains  # one dim lower


def reduced_cochains(flag: Flag, n: int, cells: Keys, field: Field) -> Reduced:
    """Reduce simplices of dim n as cochains, in the order given, each until its pivot is new or it has none."""
    horizons = np.full(len(cells), flag.graph.horizon)
    units = FlagChains.units(cells, field)
    return _on_coboundaries(flag, n, Reduced.nothing(field), units, field, horizons=horizons, learn=True)


def extended_cochains(
    flag: Flag, n: int, known: Reduced, cochains: FlagChains, field: Field, *, below: Degrees
) -> FlagChains:
    """Add to cochains of dim n all that cancels a pivot. For cochain j, cofaces count below the degree `below[j]`."""
    horizons = np.minimum(flag.graph.horizon, np.searchsorted(flag.lengths, below))
    return _on_coboundaries(flag, n, known, cochains, field, horizons=horizons, learn=False).chains


def reduced_chains(flag: Flag, n: int, cells: Keys, field: Field) -> Reduced:
    """Reduce simplices of dim n > 1 as chains, in the order given, each until its pivot is new or it has none."""
    units = FlagChains.units(cells, field)
    reduced, _ = _on_boundaries(flag, n, Reduced.nothing(field), units, field, mode=LEARN, keep_chains=False)
    return reduced


def extend(flag: Flag, n: int, known: Reduced, chains: FlagChains, field: Field, *, keep_chains: bool) -> Extension:
    """Add to chains of dim n > 1 all that cancels a pivot. The remainders are what is left of their boundaries.

    Without `keep_chains` the chains come back as zero, which saves their memory.
    """
    reduced, remainders = _on_boundaries(flag, n, known, chains, field, mode=EXTEND, keep_chains=keep_chains)
    return Extension(reduced.chains, remainders)


def critical_boundaries(flag: Flag, n: int, cells: Keys, field: Field) -> FlagChains:
    """Return what is left of the boundaries of simplices of dim n > 1, once all apparent pairs are cancelled.

    No simplex waits for another, so they are shared out among threads.
    """

    def boundaries_of(some_cells: Keys, watch: Watch) -> FlagChains:
        units = FlagChains.units(some_cells, field)
        remainders = extend(flag, n, Reduced.nothing(field), units, field, keep_chains=False).remainders
        watch[1] += len(some_cells)
        return remainders

    runs = np.array_split(cells, len(cells) // _CELLS_PER_TASK + 1)
    return FlagChains.joined(watched([partial(boundaries_of, run) for run in runs], f"reducing dim {n}", len(cells)))


def divide(flag: Flag, n: int, known: Reduced, faces: FlagChains, field: Field, *, keep_chains: bool) -> Extension:
    """Return the chains of dim n > 1 whose boundaries, added to `faces`, cancel all that can be, and what is left.

    Without `keep_chains` the chains come back as zero, which saves their memory.
    """
    reduced, remainders = _on_boundaries(flag, n, known, faces, field, mode=DIVIDE, keep_chains=keep_chains)
    return Extension(reduced.chains, remainders)


def _on_coboundaries(
    flag: Flag, n: int, known: Reduced, cochains: FlagChains, field: Field, *, horizons: Offsets, learn: bool
) -> Reduced:
    """Return the new columns of `reduce_coboundaries`."""

    def reduce(watch: Watch, attempt: Attempt) -> Reduced | None:
        columns = _columns_after(known, cochains.chain_count, attempt)
        is_finished, cells, values = reduce_coboundaries(
            flag.graph, n + 1, learn, horizons, columns, _with_room(known.chains, attempt),
            cochains.starts, cochains.cells, attempt.encode(cochains.values),
            _scratch(n), flag.cell_limit, watch, attempt.k,
        )  # fmt: skip
        if not is_finished:
            return None
        return _new_columns(columns, Terms(cells, values), attempt, known_count=len(known.pivots))

    return _run(reduce, flag, n, cochains.chain_count, field)


def _on_boundaries(
    flag: Flag, n: int, known: Reduced, chains: FlagChains, field: Field, *, mode: int, keep_chains: bool
) -> tuple[Reduced, FlagChains]:
    """Return the new columns of `reduce_boundaries`, and their remainders."""

    def reduce(watch: Watch, attempt: Attempt) -> tuple[Reduced, FlagChains] | None:
        columns = _columns_after(known, chains.chain_count, attempt)
        remainder_starts = np.zeros(chains.chain_count + 1, np.int64)
        is_finished, cells, values, remainder_cells, remainder_values = reduce_boundaries(
            flag.graph, n + 1, mode, keep_chains, columns, _with_room(known.chains, attempt),
            chains.starts, chains.cells, attempt.encode(chains.values),
            remainder_starts, _scratch(n), flag.cell_limit, watch, attempt.k,
        )  # fmt: skip
        if not is_finished:
            return None
        reduced = _new_columns(columns, Terms(cells, values), attempt, known_count=len(known.pivots))
        return reduced, _chains_at(remainder_starts, Terms(remainder_cells, remainder_values), attempt)

    return _run(reduce, flag, n, chains.chain_count, field)


def _columns_after(known: Reduced, new_count: int, attempt: Attempt) -> Columns:
    """Return the known columns, followed by blank ones. The kernel enters the known ones in the hash table."""
    total = len(known.pivots) + new_count
    bucket_count = 2 ** (2 * total).bit_length()  # so at most half are ever taken
    pivots = _padded(known.pivots, new_count)
    pivots[len(known.pivots) :] = -1
    return Columns(
        pivots=pivots,
        leads=_padded(attempt.encode(known.leads), new_count),
        starts=_padded(known.chains.starts, new_count),
        by_pivot=np.full(bucket_count, -1, np.int32),
    )


def _with_room(chains: FlagChains, attempt: Attempt) -> Terms:
    """Return a copy of the terms of some chains, with room for more."""
    return Terms(_padded(chains.cells, _FIRST_ROOM), _padded(attempt.encode(chains.values), _FIRST_ROOM))


def _padded(array: Array, count: int) -> Array:
    """Return a copy of an array with so many zeros at its end."""
    result = np.zeros(len(array) + count, array.dtype)
    result[: len(array)] = array
    return result


def _scratch(n: int) -> Scratch:
    """Return room for a simplex of dim n + 1."""
    return Scratch(simplex=np.empty(n + 2, np.int32), places=np.empty(n + 2, np.int64))


def _run(reduce: Callable[[Watch, Attempt], T | None], flag: Flag, n: int, chain_count: int, field: Field) -> T:
    """Run a reduction in dim n: if it may be long, with a progress bar and open to Ctrl-C.

    `reduce` returns None if it gives up, and then this raises a `LimitError`.
    """

    def reduce_exactly(watch: Watch) -> T | None:
        return exactly(partial(reduce, watch), field.arithmetic)

    is_long = chain_count > 0 and len(flag.lengths) * flag.rough_work(n) > _QUICK_REDUCTION
    [result] = watched([reduce_exactly], f"reducing dim {n}", chain_count, is_long)
    if result is None:
        message = "reducing the Rips complex would hold at least {} cells"
        check_size(flag.cell_limit + 1, message, SMALLER, most=flag.cell_limit)
    assert result is not None
    return result


def _new_columns(columns: Columns, terms: Terms, attempt: Attempt, *, known_count: int) -> Reduced:
    """Return the columns that follow the known ones in a kernel's result."""
    chains = _chains_at(columns.starts[known_count:], terms, attempt)
    return Reduced(columns.pivots[known_count:], attempt.decode(columns.leads[known_count:]), chains)


def _chains_at(starts: Offsets, terms: Terms, attempt: Attempt) -> FlagChains:
    """Return the chains that lie between these starts, without the terms before them or the spare room after."""
    span = slice(starts[0], starts[-1])
    return FlagChains(starts - starts[0], terms.cells[span], attempt.decode(terms.values[span]))
