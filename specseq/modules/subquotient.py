"""Modules whose generators stand for chains, and the way from their elements down to the cells of a space.

A subquotient is cycles modulo boundaries inside another module, its ambient module. Its `Basis` gives a cycle for each
generator, and the class of each cycle.

The ambient module may be made in the same way: the kernel of a map H(A) → H(X) lies in H(A), which lies in the chains
of A. So a class can be written on the generators of the ambient module, one step down, or on cells, all the way down.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Iterable
from typing import NamedTuple, Protocol

import numpy as np

from ..base.arguments import as_integer
from ..base.forms import Cell, Chain, Numbers
from ..base.immutable import Known, cached
from ..display import text
from ..display.console import printable
from ..linalg.conversion import MatrixLike
from ..linalg.fields import FieldLike
from ..linalg.indexing import positions
from ..linalg.matrix import GradedMatrix, hstack
from ..linalg.relations import ReducedRelations, Relations
from .bars import Bars, EndCells, known_bars
from .elements import Element, ElementLike, by_name
from .module import Module, horizon_of, relations_of
from .names import Joined, Names


class NotACycle(ValueError):
    """A chain has no class in a subquotient."""


class Bar(NamedTuple):
    """A bar, with the cells that start and end it and a cycle that represents it. It is a named tuple.

    Attributes:
        birth: The degree at which the bar starts.
        death: The degree at which it ends, or inf.
        birth_cell: The cell whose entry starts the bar.
        death_cell: The cell whose entry ends it, or None for an infinite bar.
        cycle: A cycle of the bar, as {cell: coefficient}.
    """

    birth: float
    death: float
    birth_cell: Cell
    death_cell: Cell | None
    cycle: Chain

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return printable(f"Bar({fields})")


class Basis(Protocol):
    """The way between the generators of a subquotient and chains: `include` and `project`, as in a retract.

    Classes and chains come as the columns of matrices. `which` is the number of a generator, or the column of a class.
    """

    relations: Relations  # of the subquotient
    names: Names  # of its generators
    max_edge: float = np.inf  # its horizon

    def caption(self) -> str:
        """Return the words that stand before the title of the subquotient."""
        return ""

    @property
    @abstractmethod
    def ambient(self) -> Module:
        """The module in which the chains lie."""

    @abstractmethod
    def include(self, classes: GradedMatrix | None = None) -> GradedMatrix:
        """Return a cycle for each class, by default for each generator."""

    @abstractmethod
    def project(self, cycles: GradedMatrix) -> GradedMatrix:
        """Return the class of each column, which must be a cycle."""

    @abstractmethod
    def check_cycle(self, chain: Element) -> None:
        """Raise `NotACycle` for a chain that has no class."""

    @abstractmethod
    def end_names(self) -> EndCells:
        """Return the names of the generators, one step down, that start and end each bar."""

    @property
    def barcode_form(self) -> Basis:
        """A basis of the same subquotient in which generator i is bar i."""
        return self

    def class_of(self, chain: ElementLike, degree: float | None) -> GradedMatrix:
        """Return the class of a chain that a user describes, after checking that it is a cycle."""
        element = self.ambient.element(chain, degree)
        self.check_cycle(element)
        return self.project(element.vector)

    def representative(self, i: int) -> GradedMatrix:
        """Return the cycle of generator i, which is column i of `include()`."""
        return self.include().take(columns=[i])

    def chain(self, which: int | GradedMatrix) -> GradedMatrix:
        """Return the cycle of a generator or of a class, as a column."""
        return self.representative(which) if isinstance(which, int) else self.include(which)

    def cycle(self, which: int | GradedMatrix) -> Chain:
        """Return the cycle of a generator or of a class, by the names of the generators of `ambient`."""
        return by_name(self.chain(which), 0, self.ambient.names)

    def cycle_on_cells(self, which: int | GradedMatrix) -> Chain:
        """Return the cycle of a generator or of a class, followed all the way down to cells."""
        return chain_on_cells(self.ambient, self.chain(which))

    def end_cells(self) -> EndCells:
        """Return the cells that start and end each bar. Override this if `end_names` does not reach cells already."""
        return self.end_names()

    def bar(self, i: int, on_cells: bool = False) -> Bar:
        """Return bar i, with its ends and its cycle one step down, or else all the way down on cells."""
        birth, death = self.relations.barcode[i].tolist()
        ends = self.end_cells() if on_cells else self.end_names()
        cycle = self.cycle_on_cells(i) if on_cells else self.cycle(i)
        return Bar(birth, death, ends.births[i], ends.deaths[i], cycle)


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

    def __init__(
        self,
        generators: Known[Basis] | None = None,
        relations: Numbers = (),
        matrix: MatrixLike | None = None,
        *,
        field: FieldLike = 2,
        names: Iterable[Hashable] | None = None,
    ) -> None:
        if not isinstance(generators, Known):  # it takes the arguments of Module only in order to say this
            raise TypeError(
                "a Subquotient is not built directly: subquotients come from ss.homology(f, g), X.homology(n), "
                "f.kernel(), f.image() and the entries E[r][p, q] of a page. For a presentation, use ss.Module."
            )
        self._basis: Basis = generators.value
        super().__init__(Known(self._basis.relations), names=self._basis.names)

    @property
    def ambient(self) -> Module:
        """The Module of the chains, in which the cycles and the boundaries lie."""
        return self._basis.ambient

    @cached
    def representatives(self) -> GradedMatrix:
        """A GradedMatrix with a column for each generator, which holds its chain on the generators of `ambient`."""
        return self._basis.include()

    def class_of(self, chain: ElementLike, degree: float | None = None) -> Element:
        """Write the class of a cycle in terms of the generators.

        Args:
            chain: A cycle, in any form that `ambient.element` takes.
            degree: The degree at which the class is taken. By default it is the first at which the chain exists.

        Returns:
            An Element of this module.
        """
        return Element(self, self._basis.class_of(chain, degree))

    def __contains__(self, chain: ElementLike) -> bool:
        """Return whether an element of `ambient` has a class here. For a kernel or an image, that is membership."""
        if isinstance(chain, Element) and chain.module is self:
            return True
        try:
            self.class_of(chain)
        except NotACycle:
            return False
        return True

    def cycle(self, i: int | Element) -> Chain:
        """Find the chain that represents a generator or an element.

        Args:
            i: The number of a generator, or an Element of this module.

        Returns:
            A dict {name: coefficient} on the generators of `ambient`. For the cells of a space, see `on_cells`.
        """
        if isinstance(i, Element):
            return self._basis.cycle(self.element(i).vector)
        return self._basis.cycle(bar_index(i, len(self.generators)))

    def bar(self, i: int, *, on_cells: bool = False) -> Bar:
        """Find the cells that start and end a bar, and its cycle.

        A cell here is a generator of the complex, or of one of the modules that the maps join. Where a relation starts
        or ends the bar, the cell is the last generator in that relation.

        Args:
            i: The row of `barcode()`.
            on_cells: Whether to follow the cells and the cycle down to those of the space, as `ss.on_cells` does.

        Returns:
            A Bar.
        """
        row = bar_index(i, len(self._relations.barcode))
        return self._basis.barcode_form.bar(row, on_cells=on_cells)

    def bars(self, *, on_cells: bool = False) -> Bars:
        """Find the cells that start and end every bar, and where they lie. This needs no cycle.

        Args:
            on_cells: Whether `birth_cell` and `death_cell` are followed down to the cells of the space, as for `bar`.
                Their locations always are.

        Returns:
            Bars, with a row for each row of `barcode()`.
        """
        basis = self._basis.barcode_form
        names = None if on_cells else basis.end_names()
        return known_bars(basis.relations.barcode, basis.end_cells(), self._horizon(), names)

    def _title(self) -> str:
        return self._basis.caption() + "Subquotient"

    def _horizon(self) -> float:
        return self._basis.max_edge


def basis_of(subquotient: Subquotient) -> Basis:
    return subquotient._basis  # noqa: SLF001


def bar_index(i: int, count: int) -> int:
    """Return the row that a user means among `count` bars. A negative number counts from the end."""
    if not -count <= as_integer(i, "the number of the bar") < count:
        raise IndexError(f"there is no bar {i}: the barcode has {text.count(count, 'bar')}, numbered from 0")
    return int(i) % count


class Cokernel(Module):
    """The cokernel of a map from `source` to `covering`, whose matrix is `images`.

    It has the generators of `covering`. Its relations are those of `covering`, followed by the image of each generator
    of `source`.
    """

    def __init__(self, source: Module, covering: Module, images: GradedMatrix) -> None:
        presentation = hstack(covering.matrix, images)
        super().__init__(Known(ReducedRelations(presentation)), names=covering.names)
        self.source = source
        self.covering = covering
        self._max_edge = min(horizon_of(source), horizon_of(covering))

    def _horizon(self) -> float:
        return self._max_edge


class Quotient(Module):
    """Chains modulo those of a subspace. Column j of the `inclusion` is a relation: that `joining[j]` has joined."""

    def __init__(self, inclusion: GradedMatrix, names: Names, joining: Names) -> None:
        super().__init__(Known(ReducedRelations(inclusion)), names=names)
        self.joining = joining


class Classes(Module):
    """A module whose generators stand for the columns of `chains`. The rows of that matrix are the `cells`."""

    def __init__(self, relations: GradedMatrix, names: Names, chains: GradedMatrix, cells: Names) -> None:
        super().__init__(Known(ReducedRelations(relations)), names=names)
        self.chains = chains
        self.cells = cells


def chain_on_cells(module: Module, vector: GradedMatrix) -> Chain:
    """Return the chain of cells that an element of a module stands for. A plain module's generators are its cells."""
    if isinstance(module, Classes):
        return by_name(module.chains @ vector, 0, module.cells)
    if isinstance(module, Subquotient):
        return basis_of(module).cycle_on_cells(vector)
    if isinstance(module, Cokernel):
        return chain_on_cells(module.covering, vector)
    return by_name(vector, 0, module.names)


def generator_cells(module: Module) -> Names:
    """Return the cell at which each generator is born."""
    if isinstance(module, Subquotient) and _generators_are_bars(module):
        return basis_of(module).end_cells().births
    if isinstance(module, Cokernel):
        return generator_cells(module.covering)
    return module.names


def relation_cells(module: Module) -> Names:
    """Return the cell at which each column of `relation_basis` sets in."""
    relations = relations_of(module)
    if isinstance(module, Cokernel):
        return _presentation_cells(module).take(relations.origins)
    if isinstance(module, Quotient):
        return module.joining.take(relations.origins)
    if isinstance(module, Subquotient) and _generators_are_bars(module):
        return basis_of(module).end_cells().deaths.take(relations.leading)
    return generator_cells(module).take(relations.leading)


def _presentation_cells(cokernel: Cokernel) -> Names:
    """Return the cell at which each column of the cokernel's presentation sets in.

    A relation of the covering module that gave no column of its `relation_basis` is redundant here too, so its place
    is never read.
    """
    inherited = relations_of(cokernel.covering)
    places_in_basis = positions(inherited.origins, len(cokernel.covering.relations))
    return Joined([relation_cells(cokernel.covering).take(places_in_basis), generator_cells(cokernel.source)])


def _generators_are_bars(subquotient: Subquotient) -> bool:
    basis = basis_of(subquotient)
    return basis.barcode_form is basis


def on_cells(element: Element) -> Chain:
    """Follow a class down to the cells of its space, however many kernels, images, cokernels and pages lie between.

    Args:
        element: An Element of any such module.

    Returns:
        Its cycle as a dict {cell: coefficient}, which `plot_cycle` draws.

    >>> disc, rim = ss.SimplicialComplex([[0, 1, 2]]), ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]])
    >>> kernel = ss.relative(disc, rim).induced_map(1).kernel()
    >>> kernel.cycle(0), ss.on_cells(kernel["h0"])
    ({'h0': 1}, {(0, 1): 1, (0, 2): 1, (1, 2): 1})
    """
    if not isinstance(element, Element):
        raise TypeError(f'on_cells takes an element of a module, such as M["h0"], not {type(element).__name__}')
    return chain_on_cells(element.module, element.vector)
