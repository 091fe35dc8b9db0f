"""Chain complexes with a filtration by levels."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..immutable import Table
from ..linalg.arrays import Array
from ..linalg.conversion import as_floats, as_integer
from ..linalg.indexing import as_indices, positions
from ..linalg.matrix import GradedMatrix, hstack
from ..linalg.pairing import Pairing
from ..linalg.reduction import Reduction, Unsolvable
from ..modules.elements import written
from ..modules.module import Module
from .chain import ChainComplex, require_chains, require_dict

LOWEST = np.iinfo(np.int64).min


class FilteredComplex(ChainComplex):
    """A chain complex with an integer level for each generator. F_p is what the generators of level ≤ p span.

    The boundary must not raise levels, modulo the relations. A relation may mix levels.

    >>> C = ss.SimplicialComplex([[0, 1]]).chains()
    >>> ss.FilteredComplex(C, {0: [0, 0], 1: [2]}).levels[1]
    array([2])
    """

    chains: ChainComplex
    levels: Table[int, Array]

    def __init__(self, chains: ChainComplex, levels: Mapping[int, Any]) -> None:
        given = {as_integer(n, "a dim"): listed for n, listed in require_dict(levels, "levels", "dim").items()}
        modules = require_chains(chains).modules
        levels = {n: _as_levels(given.get(n, ()), modules[n], n) for n in {*modules, *given}}
        self._filter(chains, levels)
        for n in modules:
            self._strict[n] = self._strict_boundary(n)

    def _filter(self, chains: ChainComplex, levels: Mapping[int, Array]) -> None:
        self.chains = chains.chains if isinstance(chains, FilteredComplex) else chains
        self.levels = Table({n: levels[n] for n in chains.modules}, _no_levels)
        self.modules, self.boundaries, self.field, self._truncation = (
            chains.modules,
            chains.boundaries,
            chains.field,
            chains._truncation,
        )
        self._homology = chains._homology
        self._strict: dict[int, GradedMatrix] = {}

    @property
    def _pairing(self) -> Pairing:  # type: ignore[override]
        return self.chains._pairing

    def _boundary(self, n: int) -> GradedMatrix:
        """A matrix of the boundary with no entry that raises a level."""
        return self._strict.get(n) or self.boundaries[n].matrix

    def _strict_boundary(self, n: int) -> GradedMatrix:
        matrix, levels = self.boundaries[n].matrix, self.levels[n]
        raising = top_levels(matrix, self.levels[n - 1]) > levels
        if not raising.any():
            return matrix
        parts, places = [matrix.take(columns=~raising)], [as_indices(~raising)]
        for p in np.unique(levels[raising]).tolist():
            places.append(as_indices(raising & (levels == p)))
            try:
                parts.append(self._lower(n - 1, matrix.take(columns=places[-1]), p))
            except Unsolvable as error:
                j = int(places[-1][error.column])
                raise ValueError(
                    f"the boundary raises a level: {self.modules[n].describe_generator(j)} of dim {n} has level {p}, "
                    f"but its boundary {written(matrix, j, self.modules[n - 1].names)} does not lie in F_{p}. "
                    "Raise its level, or lower those of its faces."
                ) from None
        return hstack(*parts).take(columns=positions(np.concatenate(places), len(levels)))

    def _lower(self, n: int, chains: GradedMatrix, p: int) -> GradedMatrix:
        """The same elements, on the generators of level ≤ p. Raises `Unsolvable` for one that is not in F_p."""
        above, relations = self.levels[n] > p, self.modules[n].matrix
        if not above[chains.indices].any():
            return chains
        return chains - relations @ Reduction(relations, rows=as_indices(above)).solve(chains)


def known_filtration(chains: ChainComplex, levels: Mapping[int, Array]) -> FilteredComplex:
    """For levels that no entry of the boundary raises."""
    result = FilteredComplex.__new__(FilteredComplex)
    result._filter(chains, levels)
    return result


def top_levels(chains: GradedMatrix, levels: Array) -> Array:
    """The highest level in each column."""
    tops, nonzero = np.full(chains.shape[1], LOWEST), chains.nonzero_columns()
    if len(nonzero):
        tops[nonzero] = np.maximum.reduceat(levels[chains.indices], chains.indptr[nonzero])
    return tops


def _no_levels(_: int) -> Array:
    return np.empty(0, np.int64)


def _as_levels(given: Any, module: Module, n: int) -> Array:
    levels = as_floats(given, f"the levels of dim {n}")
    if levels.shape != module.generators.shape:
        raise ValueError(
            f"dim {n} has {len(module.generators)} generators but levels of shape {levels.shape}: give one each"
        )
    unfit = (levels != np.round(levels)) | (np.abs(levels) > 2**53)
    if unfit.any():
        j = int(np.argmax(unfit))
        raise ValueError(f"{module.describe_generator(j)} of dim {n} has level {levels[j]}: use integers up to 2**53")
    return levels.astype(np.int64)
