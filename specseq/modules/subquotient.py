"""Modules that know their chains, and the one routine that makes them: kernel, then cokernel."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..display import text
from ..immutable import cached
from ..linalg.arrays import Array
from ..linalg.barcode_basis import BarcodeBasis
from ..linalg.conversion import as_integer
from ..linalg.matrix import GradedMatrix, hstack, vstack
from .elements import Element, by_name, written
from .module import Module, intervals
from .names import Joined, Names, Numbered, Picked


class Bar(NamedTuple):
    """A bar with the cells that start and end it, and its cycle as {cell: coefficient}."""

    birth: float
    death: float
    birth_cell: Any
    death_cell: Any
    cycle: dict[Any, Any]


class Subquotient(Module):
    """Cycles modulo boundaries inside the module `ambient`: a Module whose generators stand for chains.

    Homology, kernels, images and the entries of pages are subquotients. They come in barcode form, with generator i for
    row i of `barcode()`; only the entries of E^0 keep the generators of their complex.

    >>> H = ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]], [1, 2, 3]).homology(1, field=3)
    >>> H.cycle(0)
    {(0, 1): 2, (0, 2): 1, (1, 2): 2}
    >>> H.class_of([(0, 1), (1, 2), (2, 0)], 5)
    -t^2*h0
    """

    ambient: Module
    _kind = "Subquotient"

    @cached
    def representatives(self) -> GradedMatrix:
        """A column for each generator: its chain, on the generators of `ambient`."""
        return self._chains()

    def _chains(self) -> GradedMatrix:
        raise NotImplementedError("subquotients come from homology(), kernel(), image() and pages")

    def _classes(self, chains: GradedMatrix) -> GradedMatrix:
        """The class of each column, which must be a cycle."""
        raise NotImplementedError("subquotients come from homology(), kernel(), image() and pages")

    def _check_cycle(self, chain: Element) -> None:
        raise NotImplementedError("subquotients come from homology(), kernel(), image() and pages")

    def class_of(self, chain: Any, degree: float | None = None) -> Element:
        """The class of a cycle at a degree. The chain is anything that `ambient.element` takes."""
        element = self.ambient.element(chain, degree)
        self._check_cycle(element)
        return Element(self, self._classes(element.vector))

    def __contains__(self, chain: Any) -> bool:
        """Has this element of `ambient` a class here? For a kernel or an image, that is membership."""
        if isinstance(chain, Element) and chain.module is self:
            return True
        element = self.ambient.element(chain)
        try:
            self._check_cycle(element)
        except NotACycle:
            return False
        return True

    def cycle(self, i: int | Element) -> dict[Any, Any]:
        """The chain of generator i, or of an element, as {name: coefficient}."""
        if isinstance(i, Element):
            return by_name(self.representatives @ self.element(i).vector, 0, self.ambient.names)
        return by_name(self.representatives, bar_index(i, len(self.generators)), self.ambient.names)


class NotACycle(ValueError):
    pass


def bar_index(i: int, count: int) -> int:
    if not -count <= as_integer(i, "the number of the bar") < count:
        raise IndexError(f"there is no bar {i}: the barcode has {text.count(count, 'bar')}, numbered from 0")
    return int(i) % count


def with_relations(matrix: GradedMatrix, target: Module) -> GradedMatrix:
    """A map into F/R as the map (x, r) ↦ f x + r of free modules. Its kernel is the free pullback of f and R."""
    return hstack(matrix, target.relation_basis)


def into_pullback(cycles: GradedMatrix, outgoing: GradedMatrix, target: Module) -> GradedMatrix:
    """Each cycle x as the pair (x, r) in that kernel."""
    if not len(target.relations):
        return cycles
    return vstack(cycles, -target._on_relations(outgoing @ cycles))


def cone_names(module: Module, below: Module) -> Names:
    """The cells of F ⊕ R, where a relation goes by the name of its last generator."""
    if not len(below.relations):
        return module.names
    return Joined([module.names, Picked(below.names, below._leading_generators)])


class Homology(Subquotient):
    """ker(outgoing) / im(incoming), for source → ambient → target.

    The kernel is the free pullback of `outgoing` and the relations of the target. The image and the relations of the
    ambient module lift to it, and the cokernel of that lift is the homology. A chain complex has lifted everything
    already, and passes the `basis`.
    """

    def __init__(
        self,
        source: Module,
        incoming: GradedMatrix,
        ambient: Module,
        outgoing: GradedMatrix,
        target: Module,
        basis: BarcodeBasis | None = None,
        max_edge: float = np.inf,
    ) -> None:
        if basis is None:
            boundaries = into_pullback(with_relations(incoming, ambient), outgoing, target)
            basis = BarcodeBasis(boundaries, with_relations(outgoing, target))
        self._source, self.ambient, self._outgoing, self._target = source, ambient, outgoing, target
        self._basis, self._max_edge = basis, max_edge
        self._present(intervals(basis.births, basis.deaths, ambient.field), Numbered(len(basis.births), "h"))

    @property
    def _barcode(self) -> Array:  # type: ignore[override]
        return np.column_stack([self._basis.births, self._basis.deaths])

    # In barcode form the relations are diagonal, so they need no reduction.

    @property
    def relation_basis(self) -> GradedMatrix:
        return self.matrix

    @property
    def _leading_generators(self) -> Array:
        return self.matrix.indices

    def _on_relations(self, vectors: GradedMatrix) -> GradedMatrix:
        return vectors.take(rows=self._leading_generators).with_degrees(rows=self.relations)

    def normal_form(self, vectors: GradedMatrix) -> GradedMatrix:
        return self._basis.alive(vectors)

    def _chains(self) -> GradedMatrix:
        cycles, count = self._basis.cycles, len(self.ambient.generators)
        return cycles if cycles.shape[0] == count else cycles.take(rows=np.arange(count))

    def _classes(self, chains: GradedMatrix) -> GradedMatrix:
        return self._basis.coordinates(into_pullback(chains, self._outgoing, self._target))

    def _check_cycle(self, chain: Element) -> None:
        image = self._target.normal_form(self._outgoing @ chain.vector)
        if not image.is_zero():
            raise NotACycle(
                f"{chain} is not a cycle at degree {text.exact(chain.degree)}: it maps to "
                f"{written(image, 0, self._target.names)}. Check its cells and their signs."
            )

    def bar(self, i: int) -> Bar:
        """Bar i, with the cells that start and end it and its cycle."""
        i = bar_index(i, len(self.generators))
        ends = self._end_cells(np.array([i]))[0]
        return Bar(float(self._basis.births[i]), float(self._basis.deaths[i]), *ends, self.cycle(i))

    def _end_cells(self, bars: Array) -> list[tuple[Any, Any]]:
        (starters, killers), ends = (part[bars] for part in self._basis.ends), np.full(len(bars), None)
        ends[killers >= 0] = np.fromiter(cone_names(self._source, self.ambient).at(killers[killers >= 0]), object)
        return list(zip(cone_names(self.ambient, self._target).at(starters), ends, strict=True))

    def _footnote(self) -> str:
        return text.horizon(self._max_edge)
