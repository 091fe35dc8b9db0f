"""A model of a flag complex over the integers.

The entry of an apparent pair is 1 or -1, so those pairs cancel over Z, and leave the complex on the critical simplices.
H_n needs its dims from n - 1 to n + 1. The top one is by far the largest, and takes longest to find. But if the pairing
by cohomology has only unit pivots, the simplices that end bars already span all boundaries over Z, since their block of
the matrix is then invertible over Z, at every degree. Only those are kept. That is the rule unless the complex has
torsion, by itself or relative to an earlier degree.

The kernels compute in a prime field. Each chain that they find is defined by equations on its boundary or coboundary.
If its lift is so small that those sums are their own lifts, the equations hold over Z (`integers/residues.py`).
"""

from __future__ import annotations

from functools import partial

import numpy as np

from ...base.arrays import Keys
from ...base.forms import Chain
from ...base.immutable import Caching, remembered
from ...integers.complex import IntegerChains
from ...integers.matrix import IntegerMatrix, from_graded, packed
from ...integers.residues import LARGE_FIELD, TooLarge, exactly, lifted, residues
from ...linalg.fields import Field
from ...linalg.indexing import as_indices, first_indices, locate, offsets
from ..core.names import KeyedCells, Naming
from .flag import Flag
from .flag_pairs import FlagPairs
from .flag_reduction import Extension, FlagChains, Reduced, extend, extended_cochains, reduced_cochains


class IntegerFlagModel(Caching):
    """The complex over Z on the critical simplices of a flag complex, whose cells have this naming."""

    def __init__(self, flag: Flag, naming: Naming) -> None:
        self._flag = flag
        self._naming = naming
        self._vertex_pairs = FlagPairs(flag, LARGE_FIELD)  # only its dim 0 is used, which is the same in all fields
        self._killers: dict[int, Keys | None] = {}

    def chains(self, n: int, degree: float) -> IntegerChains:
        """Return a complex that has the homology H_n of the flag complex at all degrees up to this one."""
        if n < 0:
            return IntegerChains({}, {}, partial(self._write, np.empty(0, np.int64)))
        killers = self._unit_killers(n)
        cells = {m: self._flag.critical(m) for m in range(max(n - 1, 0), n + 1)}
        cells[n + 1] = self._flag.critical(n + 1) if killers is None else killers
        cells = {m: numbers[self._flag.degrees(m, numbers) <= degree] for m, numbers in cells.items()}
        return IntegerChains(
            degrees={m: self._flag.degrees(m, numbers) for m, numbers in cells.items()},
            boundaries={m: self._boundary(m, cells[m], cells[m - 1]) for m in cells if m - 1 in cells},
            write=partial(self._write, cells[n]),
        )

    def _unit_killers(self, n: int) -> Keys | None:
        """Return the sorted simplices that end the bars of dim n, if all pivots up to that dim are units over Z."""
        return remembered(self._killers, n, partial(self._find_unit_killers, n))

    def _find_unit_killers(self, n: int) -> Keys | None:
        if n == 0:
            killers = self._vertex_pairs.pairs(0).killers
            return np.sort(killers[killers >= 0])
        self._flag.check_size(n)  # before the lower dims take their time
        below = self._unit_killers(n - 1)
        if below is None:
            return None
        field = LARGE_FIELD
        starters = np.setdiff1d(self._flag.critical(n), below)[::-1].copy()
        reduced = reduced_cochains(self._flag, n, starters, field)
        finite = _with_pivots(reduced)

        # A reduced cochain holds all its terms, also those that apparent pairs have added, so the bound covers them.
        # The reduction keeps no cochain for an infinite bar, but that too must be a cocycle over Z.
        essential = FlagChains.units(starters[reduced.pivots < 0], field)
        no_end = np.full(essential.chain_count, np.inf)
        cocycles = extended_cochains(self._flag, n, finite, essential, field, below=no_end)
        try:
            for cochains in (finite.chains, cocycles):
                lifted(cochains.values, field, terms=n + 2)  # an entry of a coboundary has a term for each face
        except TooLarge:
            return None
        are_units = (np.abs(lifted(finite.leads, field)) == 1).all()
        return np.sort(finite.pivots) if are_units else None

    def _boundary(self, n: int, cells: Keys, faces: Keys) -> IntegerMatrix:
        """Return the boundary in the model of some critical simplices of dim n, with a row for each of some `faces`."""
        if n == 1:  # no vertex is cancelled
            edges = np.searchsorted(self._flag.critical(1), cells)
            return from_graded(self._vertex_pairs.incidence).take(rows=faces, columns=edges)
        units = FlagChains(np.arange(len(cells) + 1), cells, np.ones(len(cells), np.int32))
        remainders = exactly(partial(self._extended, n, units)).remainders
        rows = locate(faces, remainders.cells)
        is_critical = rows >= 0  # any other term is on the coface of an apparent pair, which projects to zero
        indptr = offsets(is_critical)[remainders.starts]
        return IntegerMatrix(indptr, as_indices(rows[is_critical]), packed(remainders.values[is_critical]), len(faces))

    def _extended(self, n: int, chains: FlagChains, field: Field) -> Extension:
        """Add cofaces of apparent pairs to chains of integers, until their boundaries have no face of such a pair."""
        given = chains._replace(values=residues(chains.values, field))  # this refuses what is too large for the field
        sums, remainders = extend(self._flag, n, Reduced.nothing(field), given, field, keep_chains=True)
        most_cofaces = self._flag.graph.valence_bound  # an entry of a boundary has a term for each coface
        return Extension(
            chains=sums._replace(values=lifted(sums.values, field, terms=most_cofaces)),
            remainders=remainders._replace(values=lifted(remainders.values, field)),
        )

    def _write(self, cells: Keys, n: int, cycles: IntegerMatrix) -> list[Chain]:
        """Turn cycles of the model, with a row for each of some `cells`, into cycles on the user's simplices."""
        chains = FlagChains(cycles.indptr, cells[cycles.indices], cycles.data)
        if n > 1:
            chains = exactly(partial(self._extended, n, chains)).chains
        term_count = len(chains.cells)
        names = KeyedCells(self._flag.vertices(n, chains.cells), self._naming)
        return IntegerMatrix(chains.starts, first_indices(term_count), chains.values, term_count).by_name(names)


def _with_pivots(reduced: Reduced) -> Reduced:
    """Return those reduced cochains that have a pivot. The others have no terms, so all terms stay where they are."""
    has_pivot = reduced.pivots >= 0
    starts = reduced.chains.starts[np.append(has_pivot, True)]
    return Reduced(reduced.pivots[has_pivot], reduced.leads[has_pivot], reduced.chains._replace(starts=starts))
