"""The way between the model of a cover, its double complex, and the cells of the space."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..complexes.filtered import FilteredComplex
from ..complexes.over_cells import Descent
from ..covers.cover import Cover
from ..covers.nerve import Nerve
from ..immutable import Caching
from ..linalg.arrays import Array
from ..linalg.fields import Field
from ..linalg.indexing import distinct_rows
from ..linalg.matrix import GradedMatrix, from_entries
from ..modules.elements import by_name
from ..spaces.cells import space_of
from ..spaces.names import KeyedCells
from .checks import Mergeable
from .terms import CoverChains, Terms, model_chains, model_terms


class CoverDescent(Caching, Descent):
    """For a double complex that is written out, and so is its own `model`."""

    def __init__(self, model: FilteredComplex, space: Mergeable, cover: Cover, nerve: Nerve | None) -> None:
        self.model, self.space, self.cover, self._nerve = model, space, cover, nerve

    @property
    def nerve(self) -> Nerve:
        assert self._nerve is not None
        return self._nerve

    def include(self, n: int, chains: GradedMatrix) -> CoverChains:
        return CoverChains(model_terms(self.model, n, chains), chains.column_degrees)

    def project(self, n: int, chains: CoverChains) -> GradedMatrix:
        return model_chains(self.model, n, chains.levels, chains.degrees)

    def column(self, n: int, chain: GradedMatrix, p: int) -> dict[Any, Any]:
        if (terms := self.include(n, chain).levels.get(p)) is None or not len(terms.values):
            return {}
        keys, sums = collect(terms.keys, terms, 1, chain.field)
        return by_name(sums, 0, KeyedCells(keys, space_of(self.space).naming))

    def cell(self, name: Any) -> Any:
        return None if name is None else name[1][1]  # the total complex has named its place too


def collect(keys: Array, terms: Terms, count: int, field: Field) -> tuple[Array, GradedMatrix]:
    """The distinct rows of `keys`, and the sums of the terms on them."""
    first, ranks = distinct_rows(keys)
    return keys[first], from_entries(ranks, terms.columns, terms.values, np.zeros(len(first)), np.zeros(count), field)
