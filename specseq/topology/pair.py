"""Persistent homology of a pair."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..complexes.chain import ChainComplex, known_complex, matrices_of
from ..complexes.cohomology import Cohomology
from ..immutable import Known, cached
from ..linalg.matrix import GradedMatrix
from ..modules.module import presented
from ..modules.subquotient import Bar, Subquotient
from .chain_map import ChainMap
from .simplicial_maps import Matrices
from .sixpack import RelativeChains, quotient_of


class Pair(ChainMap):
    """The inclusion C(A) → C(X), as `relative` returns it. It has all that a ChainMap has."""

    def __init__(
        self, source: ChainComplex, target: ChainComplex, inclusion: Matrices | Callable[[], Matrices]
    ) -> None:
        super().__init__(source, target, Known(inclusion))

    @cached
    def chains(self) -> ChainComplex:
        """C(X)/C(A): the generators are the cells of X, and a cell becomes a relation when it joins A."""
        modules = {n: presented(self.maps[n].matrix, module.names) for n, module in self.target.modules.items()}
        return known_complex(modules, matrices_of(self.target.boundaries), self.field, self._truncation)

    @cached
    def _relative(self) -> RelativeChains:
        return quotient_of(self)

    def homology(self, n: int) -> Subquotient:
        """H_n(X, A). Its representatives are relative cycles: chains of X whose boundaries lie in A."""
        return self.chains.homology(n)

    def cohomology(self, n: int) -> Cohomology:
        """H^n(X, A). Its cocycles vanish on A."""
        return self.chains.cohomology(n)

    def cycle(self, n: int, i: int) -> dict[Any, Any]:
        """The relative cycle of row i of `barcode(n)`, as {cell: coefficient}."""
        return self.homology(n).cycle(i)

    def bar(self, n: int, i: int) -> Bar:
        """Row i of `barcode(n)`, with the cells that start and end it, by entering X or by joining A."""
        return self.homology(n).bar(i)

    def _connect(self, n: int, cycles: GradedMatrix) -> GradedMatrix:
        inclusion = self.maps[n - 1].matrix  # its entries are ±1, so its transpose undoes it
        restriction = inclusion.T.with_degrees(inclusion.column_degrees, inclusion.row_degrees)
        return restriction @ (self.target.boundaries[n].matrix @ cycles)
