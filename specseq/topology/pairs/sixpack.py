"""The six parts of a chain map f: A → X as bars with their cells, from pivots alone.

    H_{n+1}(X, A) ──▶ H_n(A) ──f──▶ H_n(X) ──▶ H_n(X, A)

The domain and the codomain are the bars of A and of X. `linalg/map_pairing.py` finds the other four, on a map between
free models of A and X. No cycle is worked out, and no map of modules: `parts.py` builds those, for whoever wants them.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.immutable import Caching, cached, remembered
from ...base.work import concurrently
from ...complexes.resolution import Cone, Resolution
from ...complexes.truncation import Truncation, exact_dim
from ...linalg.indexing import positions
from ...linalg.map_pairing import MapPairing
from ...linalg.matrix import GradedMatrix
from ...modules.bars import CellBars, EndCells
from ...modules.locations import Locator
from ...modules.names import InSubspace, Joined, Names

PARTS = ("domain", "codomain", "kernel", "image", "cokernel", "relative")
_WORTH_THREADS = 20_000  # generators of one dim


def check_part(part: str) -> None:
    if part not in PARTS:
        raise ValueError(f"the part must be one of {', '.join(PARTS)}, not {part!r}")


class ModelMap(NamedTuple):
    """A chain map between two free complexes. `matrix(n)` gives it in dim n.

    Each `Cone` stands for one complex, perhaps with torsion, as the cone of its relations. It is not the cone of the
    map.
    """

    source: Cone
    target: Cone
    matrix: Callable[[int], GradedMatrix]


class Sixpack(Caching):
    """The parts of a map from the complex `source` to `target`, whose cells have the locator `whole`.

    `on_models` gives the same map between their models. It is called only once a part needs it.
    """

    def __init__(
        self, source: Resolution, target: Resolution, on_models: Callable[[], ModelMap], whole: Locator
    ) -> None:
        self._source = source
        self._target = target
        self._on_models = on_models
        self.whole = whole
        self._bars: dict[tuple[int, str], CellBars] = {}

    @cached
    def models(self) -> ModelMap:
        return self._on_models()

    @cached
    def pairing(self) -> MapPairing:
        source, target, matrix = self.models
        return MapPairing(source.pairing, target.pairing, matrix, target.field)

    def bars(self, n: int, part: str) -> CellBars:
        check_part(part)
        return remembered(self._bars, (n, part), partial(self._find_bars, n, part))

    def _find_bars(self, n: int, part: str) -> CellBars:
        if part == "codomain":
            pairs, cells, _ = self._target.bars(n)
            return CellBars(pairs, cells)
        if part == "domain":
            pairs, cells, _ = self._source.bars(n)
            return CellBars(pairs, cells.in_subspace(self.whole))
        self._pair_both_ends(n)
        if part == "kernel":
            pairs = self.pairing.kernel(n)
            return CellBars(pairs, EndCells.of(pairs, starters=self._of_cone(n + 1), killers=self._of_source(n + 1)))
        if part == "image":
            pairs = self.pairing.image(n)
            return CellBars(pairs, EndCells.of(pairs, starters=self._of_source(n), killers=self._of_target(n + 1)))
        if part == "cokernel":
            pairs = self.pairing.cokernel(n)
            return CellBars(pairs, EndCells.of(pairs, starters=self._of_target(n), killers=self._of_cone(n + 1)))
        pairs = self.pairing.cone(n)
        return CellBars(pairs, EndCells.of(pairs, starters=self._of_cone(n), killers=self._of_cone(n + 1)))

    def _of_source(self, n: int) -> Names:
        return InSubspace(self.models.source.cells(n), self.whole)

    def _of_target(self, n: int) -> Names:
        return self.models.target.cells(n)

    def _of_cone(self, n: int) -> Names:
        return Joined([self._of_target(n), self._of_source(n - 1)])

    def _is_large(self, n: int) -> bool:
        return len(self.pairing.target.degrees(n)) > _WORTH_THREADS

    def _pair_both_ends(self, n: int) -> None:
        """Find the pairs of A and of X, which every other part needs, side by side."""
        ends = (self.pairing.target, self.pairing.source)
        concurrently([partial(pairing.pairs, n + 1) for pairing in ends], self._is_large(n))

    def barcodes(self, n: int) -> dict[str, Array]:
        """Return all six barcodes. The image comes first, since the other parts are cleared by its pivots."""
        self.bars(n, "image")
        slowest_first = ("cokernel", "kernel", "relative", "codomain", "domain")
        concurrently([partial(self.bars, n, part) for part in slowest_first], self._is_large(n))
        return {part: self.bars(n, part).pairs.barcode.copy() for part in PARTS}

    def matching(self, n: int) -> Array:
        """Return for each bar of the image the bar of A that is born with it, its own row, and its bar of X.

        A finite bar dies with its bar of X. An infinite one has that of its pivot in the map at the degree inf.
        """
        pairing = self.pairing
        image = self.bars(n, "image").pairs
        domain = pairing.source.bars(n)
        codomain = pairing.target.bars(n)
        source_count = len(pairing.source.degrees(n))
        in_domain = positions(domain.starters, source_count)[image.starters]

        is_finite = image.killers >= 0
        in_codomain = np.empty(len(is_finite), np.int64)
        row_of_killer = positions(codomain.killers, len(pairing.target.degrees(n + 1)) + 1)  # the last place is for -1
        in_codomain[is_finite] = row_of_killer[image.killers[is_finite]]

        if not is_finite.all():
            of_target, of_source = pairing.lasting(n)
            row_of_starter = positions(codomain.starters, len(pairing.target.degrees(n)))
            pivots = positions(of_source, source_count)[image.starters[~is_finite]]
            in_codomain[~is_finite] = row_of_starter[of_target[pivots]]
        return np.column_stack([in_domain, np.arange(len(is_finite)), in_codomain])


class CochainSixpack(Sixpack):
    """The parts of a map of cochains, which are those of the map `on_chains` with all dims negated."""

    def __init__(self, on_chains: Sixpack, cone_truncation: Truncation | None) -> None:
        self._on_chains = on_chains
        self._cone_truncation = cone_truncation
        self.whole = on_chains.whole

    def bars(self, n: int, part: str) -> CellBars:
        return self._on_chains.bars(-n, part)

    def barcodes(self, n: int) -> dict[str, Array]:
        return self._on_chains.barcodes(-exact_dim(self._cone_truncation, n))

    def matching(self, n: int) -> Array:
        return self._on_chains.matching(-n)
