"""The homology and the pages of a filtered complex over the integers, from a direct sum of three kinds of summand.

First the pairs within one level are split off (`splitting.py`). They are gone from E^1, and on real data they are
nearly all generators. What is left is the *model*. Splitting that again leaves

    pairs       whose levels are some g apart. Each is two copies of Z up to the page E^g, on which d^g joins them;
    lone        generators, which have no entry at all. Each is a copy of Z on every page, and in the homology;
    the core    which is all the others. It is empty unless some pivot is no unit, and only it needs normal forms.

An entry lists its generators from the pairs and the lone ones first, which are called *plain*, and then the core's.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from ..base.arrays import Array
from ..base.forms import Chain
from ..base.immutable import Caching, Known, cached, remembered
from ..base.limits import check_size
from ..linalg.indexing import as_indices
from .complex import FreeComplex, Snapshot
from .core import CoreEntry, span_of
from .groups import AbelianGroup
from .matrix import IntegerMatrix, packed, unit_vectors
from .splitting import Splitting

_IN_CORE = -1  # in place of the last page of a generator


class Decomposition(Caching):
    """A complex at one degree, split as above. Its `core` is a complex of its own."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._first = Splitting(snapshot.complex, within_levels=True)
        self._second = Splitting(self._first.rest, within_levels=False)
        self._model = self._first.rest
        self._is_in_core = _has_entries(self._second.rest)
        self.core = self._second.rest.restricted(self._is_in_core)
        self.dims = sorted(self._model.levels)
        self._core_entries: dict[tuple[int, int, int], CoreEntry] = {}

    def homology(self, n: int) -> AbelianGroup:
        """Return H_n. The pairs add nothing to it."""
        core = CoreEntry(self._core_without_levels, r=1, p=0, n=n)
        lone = np.flatnonzero(~self._is_in_core[n]) if n in self.dims else np.empty(0, np.int64)
        return _group(len(lone), core, partial(self._cycles, n, lone, core))

    @cached
    def _core_without_levels(self) -> FreeComplex:
        return FreeComplex({n: np.zeros(self.core.size(n), np.int64) for n in self.dims}, self.core.boundaries)

    def _cycles(self, n: int, lone: Array, core: CoreEntry, generators: Array) -> list[Chain]:
        """Return the cycles of some rising generators of H_n."""
        is_lone = generators < len(lone)
        of_lone = unit_vectors(lone[generators[is_lone]], self._second.rest.size(n))
        cycles = self._written(n, self._second.include(n, of_lone))
        return cycles + self._core_chains(n, core, generators[~is_lone] - len(lone))

    def _core_chains(self, n: int, core: CoreEntry, generators: Array) -> list[Chain]:
        in_rest = as_indices(self._is_in_core[n])
        chains = core.chains.take(columns=generators).place_rows(in_rest, self._second.rest.size(n))
        return self._written(n, self._second.include(n, chains))

    def _written(self, n: int, chains: IntegerMatrix) -> list[Chain]:
        """Turn chains of the model into chains on the user's cells."""
        return self._snapshot.write(n, self._first.include(n, chains)) if chains.width else []

    @cached
    def _last_pages(self) -> dict[int, Array]:
        """For each generator of the model, the last page that it is on as a plain one."""
        last_pages = {n: np.full(self._model.size(n), np.inf) for n in self.dims}
        for n, pairs in self._second.pairs.items():
            last_pages[n][self._second.kept[n][self._is_in_core[n]]] = _IN_CORE
            if len(pairs.killers):
                last_pages[n][pairs.killers] = self._gaps(n)
                last_pages[n - 1][pairs.starters] = self._gaps(n)
        return last_pages

    def _gaps(self, n: int) -> Array:
        """Return for each pair whose killer has the dim n how far apart its levels are."""
        pairs = self._second.pairs[n]
        return self._model.levels_in(n)[pairs.killers] - self._model.levels_in(n - 1)[pairs.starters]

    def _plain(self, r: int, p: int, n: int) -> Array:
        """Return the plain generators of an entry, as rising places in the model."""
        at_level = span_of(self._model.levels_in(n), p, p)
        return at_level[self._last_pages[n][at_level] >= r] if len(at_level) else at_level

    def _core_entry(self, r: int, p: int, n: int) -> CoreEntry:
        if not len(span_of(self.core.levels_in(n), p, p)):
            return self._zero_entry
        return remembered(self._core_entries, (r, p, n), partial(CoreEntry, self.core, r, p, n))

    @cached
    def _zero_entry(self) -> CoreEntry:
        return CoreEntry(FreeComplex({}, {}), r=1, p=0, n=0)

    def entry(self, r: int, p: int, n: int) -> AbelianGroup:
        """Return the entry of E^r at the level p and in dim n."""
        plain = self._plain(r, p, n)
        core = self._core_entry(r, p, n)
        return _group(len(plain), core, partial(self._entry_chains, n, plain, core))

    def _entry_chains(self, n: int, plain: Array, core: CoreEntry, generators: Array) -> list[Chain]:
        """Return the chains of some rising generators of an entry."""
        is_plain = generators < len(plain)
        chains = []
        for generator in plain[generators[is_plain]].tolist():
            chains += self._written(n, self._second.basis_vector(n, generator))
        return chains + self._core_chains(n, core, generators[~is_plain] - len(plain))

    def occupied_levels(self, r: int, n: int) -> list[int]:
        """Return the levels at which E^r is not zero in one of the `dims`."""
        of_plain = np.unique(self._model.levels[n][self._last_pages[n] >= r]).tolist()
        of_core = [p for p in self._core_levels(n) if self._core_entry(r, p, n).orders]
        return sorted({*of_plain, *of_core})

    def _core_levels(self, n: int) -> list[int]:
        return np.unique(self.core.levels_in(n)).tolist()

    def differential(self, r: int, p: int, n: int) -> Array:
        """Return the matrix of d^r from the level p in dim n. It holds machine integers if those are large enough."""
        sources = self._plain(r, p, n)
        targets = self._plain(r, p - r, n - 1)
        on_core = self._core_differential(r, p, n)
        height = len(targets) + on_core.shape[0]
        width = len(sources) + on_core.shape[1]
        check_size(height * width, "the matrix of the differential would have {} entries", "Use a lower degree")

        matrix = np.zeros((height, width), object if packed(on_core).dtype.hasobject else np.int64)
        matrix[len(targets) :, len(sources) :] = on_core
        if len(sources):
            pairs = self._second.pairs[n]
            is_joined = (self._gaps(n) == r) & (self._model.levels[n][pairs.killers] == p)
            rows = np.searchsorted(targets, pairs.starters[is_joined])
            columns = np.searchsorted(sources, pairs.killers[is_joined])
            matrix[rows, columns] = 1
        return matrix

    def _core_differential(self, r: int, p: int, n: int) -> Array:
        source = self._core_entry(r, p, n)
        target = self._core_entry(r, p - r, n - 1)
        if not source.orders or not target.orders:
            return np.zeros((len(target.orders), len(source.orders)), object)
        return source.differential(target)

    @cached
    def arrows(self) -> dict[int, set[tuple[int, int]]]:
        """For each page r ≥ 1 that has a differential, the level and the dim of each entry from which one starts."""
        arrows: dict[int, set[tuple[int, int]]] = {}
        for n in self.dims:
            levels = self._model.levels[n][self._second.pairs[n].killers]
            of_pairs = np.unique(np.column_stack([self._gaps(n), levels]), axis=0).tolist()
            for r, p in of_pairs + self._core_arrows(n):
                if r > 0:
                    arrows.setdefault(r, set()).add((p, n))
        return arrows

    def _core_arrows(self, n: int) -> list[list[int]]:
        """Return the page and the level of each differential of the core from dim n that is not zero."""
        arrows = []
        target_levels = self._core_levels(n - 1)
        for p in self._core_levels(n):
            for r in (p - level for level in reversed(target_levels) if level < p):
                if not self._core_entry(r, p, n).orders:  # then it is zero on all later pages too
                    break
                if self._core_differential(r, p, n).any():
                    arrows.append([r, p])
        return arrows


def _has_entries(complex_: FreeComplex) -> dict[int, Array]:
    """Mark in each dim the generators that have a boundary, or lie in one."""
    marks = {}
    for n in complex_.levels:
        marks[n] = np.diff(complex_.boundary(n).indptr) > 0
        marks[n][complex_.boundary(n + 1).indices] = True
    return marks


def _group(plain_count: int, core: CoreEntry, chains_of: partial[list[Chain]]) -> AbelianGroup:
    """Return the sum of so many copies of Z and of an entry of the core."""
    rank = plain_count + core.orders.count(0)
    torsion = [order for order in core.orders if order]
    return AbelianGroup(Known((rank, torsion, chains_of)))
