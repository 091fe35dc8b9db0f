"""The homology of a space: that of its model, carried to its cells."""

from __future__ import annotations

from typing import Any, cast

from ..immutable import Caching
from ..linalg.arrays import Array
from ..linalg.fields import Field
from ..linalg.matrix import GradedMatrix
from ..modules.elements import Element, by_name
from ..modules.homology import require_cycle
from ..modules.module import Module
from ..modules.subquotient import Basis, basis_of
from .names import AllCells, CellChains
from .space import Space


class CellHomology(Caching, Basis):
    def __init__(self, space: Space, n: int, field: Field) -> None:
        self._space, self._n, self._field, self._model = space, n, field, space.model(field)
        self._bars = basis_of(self._model.complex.homology(n))
        self.relations, self.names, self.max_edge = self._bars.relations, self._bars.names, self._bars.max_edge

    @property
    def ambient(self) -> Module:
        return self._space.chains(self._field).modules[self._n]

    def _on_cells(self, classes: GradedMatrix | None) -> CellChains:
        return self._model.include(self._n, self._bars.include(classes))

    def include(self, classes: GradedMatrix | None = None) -> GradedMatrix:
        return self._on_cells(classes).on(cast(AllCells, self.ambient.names), self.ambient.generators)

    def project(self, cycles: GradedMatrix) -> GradedMatrix:
        return self._bars.project(self._model.project(self._n, CellChains(cast(AllCells, self.ambient.names), cycles)))

    def check_cycle(self, chain: Element) -> None:
        require_cycle(chain, self._space.chains(self._field).boundaries[self._n](chain))

    def cycle(self, element: GradedMatrix) -> dict[Any, Any]:
        chain = self._on_cells(element)
        return by_name(chain.matrix, 0, chain.cells)

    def end_cells(self, bars: Array) -> list[tuple[Any, Any]]:
        return self._bars.end_cells(bars)
