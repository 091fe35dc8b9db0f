"""Persistent cohomology, with representative cocycles."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import as_degree
from ..base.arrays import Array
from ..base.forms import Chain, ChainLike
from ..base.immutable import Immutable, cached
from ..display import text
from ..display.plotting import Barcodes, Plotted
from ..linalg.indexing import as_indices, first_indices
from ..linalg.matrix import GradedMatrix, unit_columns
from ..linalg.reduction import Reduction
from ..modules.elements import Element
from ..modules.names import Numbered
from ..modules.subquotient import Classes, NotACycle, Subquotient, bar_index
from .resolution import Resolution


class Cohomology(Immutable, Plotted):
    """H^n of a complex. Its maps run against the degrees, and its bars are those of H_n.

    The cocycle of a bar [b, d) restricts to a cocycle at every degree below d. At any degree, those of the bars that
    are alive form a basis. In a complex with torsion they vanish on the relations, so for a pair they vanish on A.

    >>> circle = ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]], [1, 2, 3])
    >>> circle.cohomology(1).cocycle(0)
    {(0, 2): 1}
    """

    def __init__(self, resolution: Resolution, n: int, max_edge: float = np.inf) -> None:
        self.field = resolution.field
        self.dim = n
        self._resolution = resolution
        self._max_edge = max_edge
        self._cocycles = resolution.cocycles(n)
        self._births = self._cocycles.births
        self._deaths = self._cocycles.deaths

    def barcode(self) -> Array:
        """Return the bars [birth, death), as a sorted array of shape (k, 2)."""
        return np.column_stack([self._births, self._deaths])

    @cached
    def representatives(self) -> GradedMatrix:
        """A column for each bar: its cocycle's values on the generators. As in any dual, degrees are negated."""
        cocycles = self._cocycles.matrix
        # Raise the degree of each column to that of its highest row, so that the matrix is homogeneous.
        degrees = cocycles.column_degrees.copy()
        np.maximum.at(degrees, cocycles.entry_columns, cocycles.row_degrees[cocycles.entry_rows])
        return cocycles.with_degrees(columns=degrees)

    def cocycle(self, i: int) -> Chain:
        """Find the cocycle of a bar.

        Args:
            i: The row of `barcode()`.

        Returns:
            A dict {cell: value}.
        """
        return self._cocycles.cocycle(bar_index(i, len(self._deaths)))

    def class_of(self, cochain: ChainLike | ArrayLike, degree: float | None = None) -> Element:
        """Write the class of a cocycle in terms of the bars that are alive at a degree.

        Args:
            cochain: A dict {cell: value}, a list of cells, or a value for each cell. Its values on cells that enter
                after the degree do not count.
            degree: By default, the last degree at which the cochain is a cocycle.

        Returns:
            An Element of the vector space H^n at that degree, in which `h<i>` is the cocycle of bar i.

        >>> circle = ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]], [1, 2, 3])
        >>> circle.cohomology(1, field=3).class_of({(0, 1): 1})
        -h0
        """
        chains = self._resolution.listed.modules[self.dim]
        incoming = self._resolution.listed.cone_boundary(self.dim + 1)
        values = chains.element(cochain).vector
        first_failure = _first_failure(values, incoming)
        degree = as_degree(_default_degree(values, incoming, first_failure) if degree is None else degree)
        if degree >= first_failure:
            raise NotACycle(
                f"this cochain is not a cocycle at degree {text.exact(degree)}: "
                f"from degree {text.exact(first_failure)} on, it is not zero on a boundary or a relation. "
                "Check its cells and their signs, or pass a lower degree."
            )
        return self._class_at(values, degree)

    def _class_at(self, values: GradedMatrix, degree: float) -> Element:
        """Return the class of a cocycle, which is known by its values on the cycles of the bars that are alive."""
        is_alive = (self._births <= degree) & (degree < self._deaths)
        alive = as_indices(is_alive)
        bar_degrees = np.full(len(is_alive), degree)  # the class lies in a vector space, all of it at this one degree
        alive_degrees = bar_degrees[alive]

        # Find the combination of the bars' cocycles that has the same values on their cycles.
        evaluate = self._resolution.homology(self.dim).representatives.take(columns=alive).T
        of_bars = evaluate @ self.representatives.take(columns=alive)
        of_cocycle = evaluate @ values
        equations = Reduction(of_bars.with_degrees(rows=alive_degrees, columns=alive_degrees))
        coefficients = equations.solve(of_cocycle.with_degrees(rows=alive_degrees, columns=np.array([degree])))

        # The space has a generator for every bar, and a relation for each that is not alive.
        relations = unit_columns(~is_alive, bar_degrees, self.field)
        cell_names = self._resolution.listed.modules[self.dim].names
        space = Classes(relations, Numbered(len(is_alive), "h"), self.representatives, cell_names)
        return Element(space, coefficients.place_rows(alive, bar_degrees))

    def _plotted(self) -> Barcodes:
        return Barcodes({f"$H^{{{self.dim}}}$": self.barcode()}, self._max_edge)

    def __repr__(self) -> str:
        return f"Cohomology in dim {self.dim} over {self.field}: {text.bars(self.barcode())}"


class CohomologyOfCochains(Cohomology):
    """H^n of a complex whose generators are cochains already. No dual is taken, so its maps run with the degrees."""

    def __init__(self, cohomology: Subquotient, n: int) -> None:
        self.field = cohomology.field
        self.dim = n
        self._module = cohomology
        self._max_edge = np.inf

    def barcode(self) -> Array:
        return self._module.barcode()

    @cached
    def representatives(self) -> GradedMatrix:
        """A column for each bar, which holds its cocycle."""
        return self._module.representatives

    def cocycle(self, i: int) -> Chain:
        return self._module.cycle(i)

    def class_of(self, cochain: ChainLike | ArrayLike, degree: float | None = None) -> Element:
        return self._module.class_of(cochain, degree)


def _first_failure(values: GradedMatrix, incoming: GradedMatrix) -> float:
    """Return the degree from which a cochain is no cocycle, or inf if it always is one.

    It must vanish on the boundaries and on the relations, which are the columns of the cone's boundary `incoming`.
    """
    on_cone = values.place_rows(first_indices(values.shape[0]), incoming.row_degrees)
    failures = (on_cone.T @ incoming).nonzero_columns()
    return incoming.column_degrees[failures].min(initial=np.inf)


def _default_degree(values: GradedMatrix, incoming: GradedMatrix, first_failure: float) -> float:
    """Return the last degree before `first_failure` at which a row or a column of `incoming` enters.

    A cochain that fails as soon as it has any value gets `first_failure` itself, and so is refused.
    """
    first_value = values.row_degrees[values.entry_rows].min(initial=np.inf)
    if first_failure < np.inf and first_value >= first_failure:
        return first_failure
    degrees = np.concatenate([incoming.row_degrees, incoming.column_degrees])
    if not len(degrees):
        return 0.0
    return degrees[degrees < first_failure].max()
