"""An entry of a page, as a subquotient of the chains of the filtered complex."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..complexes.filtered import lowered
from ..complexes.minimal import MinimalModel
from ..complexes.truncation import max_edge_of, truncation_of
from ..immutable import Caching, cached
from ..linalg.arrays import Array
from ..linalg.indexing import positions
from ..linalg.matrix import GradedMatrix, zeros
from ..linalg.reduction import Unsolvable
from ..modules.elements import Element
from ..modules.homology import homology_between
from ..modules.module import Module, relations_of
from ..modules.morphism import from_zero, to_zero
from ..modules.subquotient import Basis, NotACycle
from .bidegree import Bidegree
from .schedule import Schedule
from .stage import Stage, traced, zero_stage


class Entry(Caching, Basis):
    """E^r at one place. Its chains lie in Z^r_p. The pages turn on the model, and this carries them to the original."""

    def __init__(self, schedule: Schedule, model: MinimalModel, r: int, at: Bidegree, stage: Stage) -> None:
        self._schedule, self._model, self._r, self._at, self._stage = schedule, model, r, at, stage
        self.relations, self.names = relations_of(stage.module), stage.module.names
        self.caption, self.max_edge = f"E^{r}[{at.p}, {at.q}]: ", max_edge_of(truncation_of(model.original))

    @property
    def ambient(self) -> Module:
        return self._model.original.modules[self._at.n]

    @cached
    def _representatives(self) -> GradedMatrix:
        if not len(self.names):
            return zeros(self.ambient.generators, np.empty(0), self.ambient.field)
        return self._model.include(self._at.n, traced(self._stage, "chains"))

    def include(self, classes: GradedMatrix | None = None) -> GradedMatrix:
        return self._representatives if classes is None else self._representatives @ classes

    def project(self, cycles: GradedMatrix) -> GradedMatrix:
        n = self._at.n
        return self._stage.classes(self._model.project(n, lowered(self._model.original, n, cycles, self._at.p)))

    def check_cycle(self, chain: Element) -> None:
        complex_, at, target = self._model.original, self._at, self._at.target(self._r)
        try:
            lowered(complex_, at.n, chain.vector, at.p)
            lowered(complex_, target.n, complex_.boundaries[at.n].matrix @ chain.vector, target.p)
        except Unsolvable:
            raise NotACycle(
                f"{chain} has no class in E^{self._r}[{at.p}, {at.q}]: it must lie in F_{at.p}, "
                f"and its boundary in F_{target.p}"
            ) from None

    @cached
    def barcode_form(self) -> Basis:  # type: ignore[override]
        """The entries of E^0 alone keep the generators of their complex."""
        if self._r:
            return self
        module, zero = self._stage.module, zero_stage(self.ambient.field)
        stage = self._stage.passed_to(homology_between(from_zero(module), to_zero(module)), zero, zero)
        return Entry(self._schedule, self._model, self._r, self._at, stage)

    def end_cells(self, bars: Array) -> list[tuple[Any, Any]]:
        ends, modules = traced(self._stage, "ends"), self._model.complex.modules
        endings = positions(self.relations.leading, len(self.names))[bars]
        return [
            (
                modules[n].names[i],
                None if j < 0 else modules[int(ends.relations[j, 0])].names[int(ends.relations[j, 1])],
            )
            for (n, i), j in zip(ends.generators[bars].tolist(), endings.tolist(), strict=True)
        ]
