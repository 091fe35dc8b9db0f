"""Minimal models: cancel the pairs of generators that have one degree and one level.

An entry of the boundary is *flat* if its row and its column have the same degree and the same level. The flat entries
make a complex of their own, and its pairs are those that cancel. No flat entry is left after that.
"""

from __future__ import annotations

import numpy as np

from ..base.immutable import Immutable, cached
from ..linalg.matrix import GradedMatrix, entries_of
from ..linalg.pairing import Pairing, Pairs
from .chain import ChainComplex, as_cochains, is_cochain, matrices_of, require_chains
from .elimination import Elimination
from .filtered import FilteredComplex, as_filtered_chains, known_filtration
from .retract import Identity
from .truncation import truncation_of


class MinimalModel(Immutable):
    """A smaller filtered complex with the same homology and pages from E^1 on, as `minimal_model` returns it."""

    def __init__(self, original: FilteredComplex, cancel: bool = True) -> None:
        self.original = original
        self.field = original.field
        self._sign = (
            -1 if is_cochain(original) else 1
        )  # the retract is one of chains, with the dims of cochains negated
        filtered = as_filtered_chains(original)
        cancelled = _flat_pairs(filtered) if cancel and original.is_free else {}
        self._retract = Elimination(filtered.chains, cancelled) if cancelled else Identity(filtered.chains)

    @cached
    def complex(self) -> FilteredComplex:
        """The FilteredComplex of the generators that remain, under their old names."""
        if isinstance(self._retract, Identity):
            return self.original
        levels = {n: self.original.levels[n][self._retract.kept[self._sign * n]] for n in self.original.modules}
        chains = self._retract.complex
        if is_cochain(self.original):
            chains = as_cochains(chains, truncation_of(self.original))
        return known_filtration(chains, levels)

    def include(self, n: int, chains: GradedMatrix) -> GradedMatrix:
        """Carry chains from the model to the original complex.

        Args:
            n: The dim of the chains.
            chains: A GradedMatrix with a column for each chain, and a row for each generator of the model.

        Returns:
            A GradedMatrix with a row for each generator of the original.
        """
        return self._retract.include(self._sign * n, chains)

    def project(self, n: int, chains: GradedMatrix) -> GradedMatrix:
        """Carry chains from the original complex to the model.

        Args:
            n: The dim of the chains.
            chains: A GradedMatrix with a column for each chain, and a row for each generator of the original.

        Returns:
            A GradedMatrix with a row for each generator of the model.
        """
        return self._retract.project(self._sign * n, chains)


def _flat_pairs(complex_: FilteredComplex) -> dict[int, Pairs]:
    """Return the pairs of the flat entries of the boundary, in the dims that have any."""
    flat = {}
    for n, matrix in matrices_of(complex_.boundaries).items():
        rows, columns, _ = entries_of(matrix)
        is_flat = complex_.levels[n - 1][rows] == complex_.levels[n][columns]
        is_flat &= matrix.row_degrees[rows] == matrix.column_degrees[columns]
        flat[n] = matrix.where(is_flat)
    pairing = Pairing(flat)
    return {n: pairing.pairs(n) for n, matrix in flat.items() if not matrix.is_zero()}


def minimal_model(chains: ChainComplex) -> MinimalModel:
    """Shrink a complex, by cancelling every pair of generators of one degree and level that an entry of ∂ joins.

    Args:
        chains: A ChainComplex or a FilteredComplex. One with torsion is left as it is.

    Returns:
        A MinimalModel, which holds the smaller complex and the maps to and from it.

    >>> model = ss.minimal_model(ss.SimplicialComplex([[0, 1, 2]]).chains())
    >>> [len(module.generators) for module in model.complex.modules.values()]
    [1, 0, 0]
    """
    if isinstance(chains, FilteredComplex):
        return MinimalModel(chains)
    levels = {n: np.zeros(len(module.generators), np.int64) for n, module in require_chains(chains).modules.items()}
    return MinimalModel(known_filtration(chains, levels))
