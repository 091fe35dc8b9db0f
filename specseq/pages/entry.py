"""An entry of a page, as a subquotient of the chains of the filtered complex.

The classes here are the Basis behind the Subquotient `E[r][p, q]`: they carry its generators to chains, and back.

The generators of a cone or of a cover's total complex stand for cells of a space, and such a complex has a *descent*
that leads to those. The methods that end in `on_cells` follow it.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ..base.arrays import Array, Indices
from ..base.forms import Chain
from ..base.immutable import Caching, cached
from ..complexes.filtered import FilteredComplex, lowered
from ..complexes.over_cells import descent_of
from ..complexes.truncation import max_edge_of, truncation_of
from ..linalg.fields import Field
from ..linalg.indexing import as_indices
from ..linalg.matrix import GradedMatrix, unit_columns, zeros
from ..linalg.reduction import Unsolvable
from ..linalg.relations import DiagonalRelations
from ..modules.bars import EndCells
from ..modules.elements import Element
from ..modules.homology import Homology
from ..modules.module import Module, presented, relations_of
from ..modules.morphism import barcode_form
from ..modules.names import Numbered
from ..modules.subquotient import Basis, NotACycle, basis_of
from .bidegree import Bidegree, Indexing
from .turning.route import PageRoute
from .turning.zeroth_page import FilteredChains

_MOST_SHARED_BARS = 1000  # a longer barcode would be costly to hash, and to keep in the cache


class _Entry(Caching, Basis):
    """E^r at one place (p, q). Its chains lie in Z^r_p."""

    def __init__(self, complex_: FilteredComplex, r: int, at: Bidegree, indexing: Indexing) -> None:
        self._complex = complex_
        self._r = r
        self._at = at
        self._indexing = indexing
        self.max_edge = max_edge_of(truncation_of(complex_))

    def caption(self) -> str:
        return f"{self._indexing.entry_name(self._r, self._at)}: "

    @property
    def ambient(self) -> Module:
        return self._complex.modules[self._at.n]

    def cycle_on_cells(self, which: int | GradedMatrix) -> Chain:
        """Return the cycle on cells that a generator or an element stands for.

        A cycle of the total complex stands for its terms in column 0, which are a cycle of the space. Any other chain,
        and a cycle that is zero there, stands for its terms in column p.
        """
        descent = descent_of(self._complex)
        if descent is None:
            return super().cycle_on_cells(which)
        n = self._at.n
        chain = self.chain(which)
        boundary = self._complex.boundaries[n].matrix @ chain
        if self._complex.modules[n - 1].normal_form(boundary).is_zero():
            in_space = descent.column(n, chain, 0)
            if in_space:
                return in_space
        return descent.column(n, chain, self._at.p)

    def end_cells(self) -> EndCells:
        return self.cells_of(self.end_names())

    def cells_of(self, ends: EndCells) -> EndCells:
        """Return the cells that generators of the complex stand for."""
        descent = descent_of(self._complex)
        return ends if descent is None else descent.cells(ends)

    def check_cycle(self, chain: Element) -> None:
        at = self._at
        target = at.target(self._r)
        try:
            lowered(self._complex, at.n, chain.vector, at.p)
            boundary = self._complex.boundaries[at.n].matrix @ chain.vector
            lowered(self._complex, target.n, boundary, target.p)
        except Unsolvable:
            raise NotACycle(
                f"{chain} has no class in {self._indexing.entry_name(self._r, at)}: it must lie in "
                f"{self._indexing.step_name(at.p)}, and its boundary in {self._indexing.step_name(target.p)}"
            ) from None


class LaterEntry(_Entry):
    """An entry from E^1 on. It is the sum of the bars that have these `ids` on the route, and this `barcode`."""

    def __init__(
        self,
        complex_: FilteredComplex,
        r: int,
        at: Bidegree,
        indexing: Indexing,
        route: PageRoute,
        ids: Indices,
        barcode: Array,
    ) -> None:
        super().__init__(complex_, r, at, indexing)
        self._route = route
        self._ids = ids
        self.names = Numbered(len(ids), "h")
        if len(barcode) < _MOST_SHARED_BARS:
            self.relations = _shared_relations(barcode.tobytes(), complex_.field)
        else:
            self.relations = DiagonalRelations.of(barcode, complex_.field)

    @cached
    def _representatives(self) -> GradedMatrix:
        if not len(self._ids):
            return zeros(self.ambient.generators, np.empty(0), self.ambient.field)
        return self._route.chains(self._at.n, self._ids)

    def include(self, classes: GradedMatrix | None = None) -> GradedMatrix:
        return self._representatives if classes is None else self._representatives @ classes

    def project(self, cycles: GradedMatrix) -> GradedMatrix:
        if not len(self._ids):
            return zeros(np.empty(0), cycles.column_degrees, cycles.field)
        at = self._at
        within_level = lowered(self._complex, at.n, cycles, at.p)
        return self._route.classes(self._r, at.n, at.p, within_level).take(rows=self._ids)

    def end_names(self) -> EndCells:
        return self._end_names

    @cached
    def _end_names(self) -> EndCells:
        return self._route.end_names(self._at.n, self._ids)


@lru_cache(512)
def _shared_relations(barcode: bytes, field: Field) -> DiagonalRelations:
    """Build the relations of a barcode only once: with many levels, most entries are as they were a page before."""
    return DiagonalRelations.of(np.frombuffer(barcode).reshape(-1, 2), field)


class ZerothEntry(_Entry):
    """An entry F_p / F_{p-1} of E^0. Its generators are those of the complex at level p, and not one for each bar."""

    def __init__(self, complex_: FilteredComplex, at: Bidegree, indexing: Indexing, chains: FilteredChains) -> None:
        super().__init__(complex_, 0, at, indexing)
        self._generators = as_indices(chains.levels == at.p)
        relations = chains.quotients.matrix.take(rows=self._generators, columns=chains.relation_levels == at.p)
        self._module = presented(relations, chains.quotients.names.take(self._generators))
        self.relations = relations_of(self._module)
        self.names = self._module.names

    def include(self, classes: GradedMatrix | None = None) -> GradedMatrix:
        inclusion = unit_columns(self._generators, self.ambient.generators, self.ambient.field)
        return inclusion if classes is None else inclusion @ classes

    def project(self, cycles: GradedMatrix) -> GradedMatrix:
        return lowered(self._complex, self._at.n, cycles, self._at.p).take(rows=self._generators)

    @property
    def barcode_form(self) -> Basis:
        return self._bars

    @cached
    def _bars(self) -> _ZerothBars:
        homology = basis_of(barcode_form(self._module))
        assert isinstance(homology, Homology)
        return _ZerothBars(self, homology)

    def end_names(self) -> EndCells:
        return self._bars.end_names()


class _ZerothBars(Homology):
    """An entry of E^0 in barcode form. Its chains are elements of that entry, which knows their way to cells."""

    def __init__(self, entry: ZerothEntry, homology: Homology) -> None:
        super().__init__(homology.source, homology.outgoing, homology.bars)
        self._entry = entry

    def cycle_on_cells(self, which: int | GradedMatrix) -> Chain:
        return self._entry.cycle_on_cells(self.chain(which))

    def end_cells(self) -> EndCells:
        return self._entry.cells_of(super().end_cells())
