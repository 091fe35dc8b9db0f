"""Which entries to turn, and when. All caching, locking and threads of a spectral sequence are here.

After the first turn, an entry changes only on a page where its boundaries reach their top level, or where another's
reach it. So the work goes with the number of differentials, and not with levels times pages.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from operator import itemgetter
from typing import Any, TypeVar

import numpy as np

from ..complexes.filtered import FilteredComplex
from ..immutable import Lock
from ..modules.morphism import Morphism
from .bidegree import Bidegree
from .stage import Stage, first_stages, zero_stage
from .turn import differential, turn

T = TypeVar("T")
_WORTH_THREADS = 2000  # generators to an entry


class Schedule:
    """The stages of all entries of a filtered complex, turned as far as anyone has asked."""

    def __init__(self, complex_: FilteredComplex, threads: int = 1) -> None:
        self._stages: list[Stage] = []  # oldest first, so that pickling them needs no deep recursion
        self._levels, self._zero, self._lock = complex_.levels, zero_stage(complex_.field), Lock()
        self._history: dict[Bidegree, list[tuple[int, Stage]]] = {}
        self._waiting: dict[int, set[Bidegree]] = {0: set()}  # by the page on which their boundaries may reach an entry
        self._differentials: dict[int, dict[Bidegree, Morphism]] = {}
        self.settled = 0  # from this page on, nothing that has been turned changes
        for n in complex_.modules:
            for stage in first_stages(complex_, n):
                self._record(0, stage)
        self.places = sorted(self._history)
        size = sum(len(stage.layer.cells) for stage in self._stages)
        self._threads = threads if size > _WORTH_THREADS * len(self.places) else 1

    def __getstate__(self) -> dict[str, Any]:
        """A copy taken between two turns, since another thread may go on turning."""
        with self._lock:
            return vars(self) | {
                "_stages": self._stages.copy(),
                "_history": {at: stages.copy() for at, stages in self._history.items()},
                "_waiting": {r: places.copy() for r, places in self._waiting.items()},
                "_differentials": self._differentials.copy(),
            }

    def stage(self, r: int, at: Bidegree) -> Stage:
        self.turn_to(r)
        return self._stage(r, at)

    def turn_to(self, r: float) -> None:
        with self._lock:
            while self._waiting and min(self._waiting) < r:
                self._turn(min(self._waiting))

    def differentials(self, r: int) -> dict[Bidegree, Morphism]:
        """The d^r that are not zero, by their sources."""

        def unless_zero(at: Bidegree) -> Morphism | None:
            found = differential(partial(self._stage, r), r, at)
            return None if found.is_zero() else found

        with self._lock:
            self.turn_to(r)
            if r not in self._differentials and r in self._waiting:
                self._differentials[r] = {at: d for at, d in self._each(r, unless_zero, self._waiting[r]).items() if d}
            return self._differentials.get(r, {})

    def active_pages(self) -> list[int]:
        """The pages with a differential that is not zero."""
        self.turn_to(np.inf)
        return sorted(r for r, found in self._differentials.items() if found)

    def _turn(self, r: int) -> None:
        d = self.differentials(r)
        changing = self._waiting[r] | {at.target(r) for at in d} if r else self.places
        turned = self._each(r, partial(turn, partial(self._stage, r), d, r), changing)
        # Nothing is stored before all is computed, so an interrupt leaves the sequence whole.
        del self._waiting[r]
        for stage in turned.values():
            self._record(r + 1, stage)
        self.settled = r + 1

    def _record(self, r: int, stage: Stage) -> None:
        at = stage.layer.at
        self._stages.append(stage)
        self._history.setdefault(at, []).append((r, stage))
        if not stage.images.is_zero():
            top = int(self._levels[at.n - 1][stage.images.indices].max())
            self._waiting.setdefault(at.page_reaching(top), set()).add(at)

    def _stage(self, r: int, at: Bidegree) -> Stage:
        history = self._history.get(at)
        return history[bisect_right(history, r, key=itemgetter(0)) - 1][1] if history else self._zero

    def _each(self, r: int, work: Callable[[Bidegree], T], places: Iterable[Bidegree]) -> dict[Bidegree, T]:
        """The entries of a page are independent, so large ones share out over threads, the largest first."""
        if self._threads == 1:
            return {at: work(at) for at in sorted(places)}
        ordered = sorted(places, key=lambda at: (-len(self._stage(r, at).module.generators), at))
        with ThreadPoolExecutor(self._threads, "specseq") as pool:
            return dict(sorted(zip(ordered, pool.map(work, ordered), strict=True)))
