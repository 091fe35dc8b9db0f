"""Minimal models: cancel the pairs of generators that have one degree and one level."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..immutable import Immutable, cached
from ..linalg.arrays import Indices
from ..linalg.indexing import as_indices
from ..linalg.matrix import GradedMatrix, unit_columns
from ..linalg.pairing import NO_PAIRS, Pairing, Pairs
from ..linalg.reduction import Reduction
from ..modules.module import free_module
from ..modules.names import Picked
from .chain import ChainComplex, known_complex, require_chains
from .filtered import FilteredComplex, known_filtration


class Retraction:
    """Gaussian elimination in a free complex, with its maps: 1 - include ∘ project = ∂ homotopy + homotopy ∂.

    `cancelled[n]` holds rows A and columns B on which the boundary of dim n is invertible, and the homotopy is that
    inverse. With `top`, the chains of that dim count modulo cycles, so that only those that end a bar are kept.
    """

    def __init__(self, chains: ChainComplex, cancelled: Mapping[int, Pairs], top: int | None = None) -> None:
        self.chains, self._cancelled, self._top = chains, cancelled, top
        self._inverses: dict[int, Reduction] = {}
        self._kept: dict[int, Indices] = {}
        self._boundaries: dict[int, GradedMatrix] = {}

    def kept(self, n: int) -> Indices:
        """The generators of dim n that remain."""
        if n not in self._kept:
            keep = np.full(len(self.chains.modules[n].generators), n != self._top)
            if n == self._top:
                keep[self.chains._pairing.pairs(n)[1]] = True
            keep[self._cancelled.get(n, NO_PAIRS)[1]] = False
            keep[self._cancelled.get(n + 1, NO_PAIRS)[0]] = False
            self._kept[n] = as_indices(keep)
        return self._kept[n]

    def cancelled_in(self, n: int) -> int:
        """The number of pairs cancelled between the dims n and n - 1."""
        return len(self._cancelled.get(n, NO_PAIRS)[1])

    def homotopy(self, n: int, chains: GradedMatrix) -> GradedMatrix:
        """From dim n to dim n + 1."""
        if n + 1 not in self._inverses:
            rows, columns = self._cancelled.get(n + 1, NO_PAIRS)
            order = self.chains._pairing.order(n)
            is_row = np.zeros(len(order), bool)
            is_row[rows] = True
            self._inverses[n + 1] = Reduction(self.chains.boundaries[n + 1].matrix, order[is_row[order]], columns)
        return self._inverses[n + 1].solve(chains)

    def include(self, n: int, chains: GradedMatrix | None = None) -> GradedMatrix:
        """Chains of the model, by default its generators, as chains of the complex."""
        boundary = self.chains.boundaries[n].matrix
        cells = unit_columns(self.kept(n), boundary.column_degrees, boundary.field)
        cells = cells if chains is None else cells @ chains
        return cells - self.homotopy(n - 1, boundary @ cells)

    def project(self, n: int, chains: GradedMatrix, homotopy: GradedMatrix | None = None) -> GradedMatrix:
        """Chains of the complex as chains of the model. A caller that has their `homotopy` saves that work."""
        if n == self._top:
            below = self.project(n - 1, self.chains.boundaries[n].matrix @ chains)
            return Reduction(self.boundary(n)).solve(below)
        homotopy = self.homotopy(n, chains) if homotopy is None else homotopy
        return (chains - self.chains.boundaries[n + 1].matrix @ homotopy).take(rows=self.kept(n))

    def boundary(self, n: int) -> GradedMatrix:
        """The boundary of the model."""
        if n not in self._boundaries:
            self._boundaries[n] = self.project(n - 1, self.chains.boundaries[n].matrix.take(columns=self.kept(n)))
        return self._boundaries[n]


def cancel_empty_bars(chains: ChainComplex) -> Retraction:
    """Without levels, the pairs to cancel are the bars of length zero."""
    pairing, cancelled = chains._pairing, {}
    for n in chains.modules:
        born, killers = pairing.pairs(n)
        empty = pairing.degrees(n - 1)[born] == pairing.degrees(n)[killers]
        cancelled[n] = born[empty], killers[empty]
    return Retraction(chains, cancelled, None if chains._truncation is None else chains._truncation.max_dim + 1)


class MinimalModel(Immutable):
    """A smaller filtered `complex` with the same homology and pages from E^1 on, and the maps to and from it."""

    def __init__(self, original: FilteredComplex, cancel: bool = True) -> None:
        self.original, self.field = original, original.field
        flat = {}
        for n, boundary in original.boundaries.items() if cancel and original.is_free else ():
            matrix = boundary.matrix
            rows, columns, _ = matrix.entries()
            same = original.levels[n - 1][rows] == original.levels[n][columns]
            flat[n] = matrix.where(same & (matrix.row_degrees[rows] == matrix.column_degrees[columns]))
        pairing, is_minimal = Pairing(flat), all(matrix.is_zero() for matrix in flat.values())
        self._retraction = None if is_minimal else Retraction(original.chains, {n: pairing.pairs(n) for n in flat})

    @cached
    def complex(self) -> FilteredComplex:
        """The generators that remain, under their old names."""
        retraction, original = self._retraction, self.original
        if retraction is None:
            return original
        kept = {n: retraction.kept(n) for n in original.modules}
        modules = {
            n: free_module(module.generators[kept[n]], self.field, Picked(module.names, kept[n]))
            for n, module in original.modules.items()
        }
        chains = known_complex(modules, {n: retraction.boundary(n) for n in kept}, self.field, original._truncation)
        return known_filtration(chains, {n: original.levels[n][kept[n]] for n in kept})

    def include(self, n: int, chains: GradedMatrix) -> GradedMatrix:
        """Columns of chains of dim n, from the model to the original."""
        return chains if self._retraction is None else self._retraction.include(n, chains)

    def project(self, n: int, chains: GradedMatrix) -> GradedMatrix:
        """Columns of chains of dim n, from the original to the model."""
        return chains if self._retraction is None else self._retraction.project(n, chains)


def minimal_model(chains: ChainComplex) -> MinimalModel:
    """Cancel every pair of generators of one degree and level that an entry of ∂ joins.

    A complex with torsion is left as it is.

    >>> model = ss.minimal_model(ss.SimplicialComplex([[0, 1, 2]]).chains())
    >>> [len(module.generators) for module in model.complex.modules.values()]
    [1, 0, 0]
    """
    if isinstance(chains, FilteredComplex):
        return MinimalModel(chains)
    levels = {n: np.zeros(len(module.generators), np.int64) for n, module in require_chains(chains).modules.items()}
    return MinimalModel(known_filtration(chains, levels))
