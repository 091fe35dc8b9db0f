"""The retract (ι, π, h) of one batch of intersections on its minimal model, for chains that are given as terms.

These are the three maps from which `perturbation.py` builds its formulas. They compose two retracts: from the cells to
the space's own model, and from that to the minimal model, in which no bar of length zero is left.

In the double complex, the boundary within the intersections of dim p has the sign (-1)^p. So h has that sign too.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees
from ...complexes.elimination import cancel_empty_bars
from ...complexes.retract import Composite
from ...linalg.fields import Field
from ...linalg.indexing import distinct, locate_rows
from ...linalg.matrix import GradedMatrix, from_entries, values_of
from ...spaces.core.names import CellChains, Cells
from ..plan.planning import Batch
from .shares import GeneratorCells, count_bars
from .terms import Terms

_CHANGED = "the pieces no longer shrink as they did when this sequence was made: merge again for cycles"


class ModelEntries(NamedTuple):
    """Chains of a minimal model, entry by entry: the place of a generator, the number of a chain, and a coefficient."""

    rows: Array
    columns: Array
    values: Array


class Step(NamedTuple):
    """What becomes of the chains y that arrive in a batch."""

    projected: ModelEntries  # π y
    passed_on: Terms | None  # -h y, one dim higher; None if it is zero or was not asked for


class Landing(NamedTuple):
    """What becomes of the chains y that arrive in a piece: π y, and for each term of h y its chain and its cell."""

    projected: ModelEntries
    numbers: Array
    keys: Array  # in the whole space
    degrees: Degrees


class _NumberedChains(NamedTuple):
    """Chains as the columns of a matrix. Column j is the chain with the number `numbers[j]`."""

    matrix: GradedMatrix
    numbers: Array


class BatchRetract:
    """A batch, built: its disjoint union `space`, and the minimal `model` of that.

    With `listed`, the model comes from listing all cells, whichever route the space would take.
    """

    def __init__(self, batch: Batch, field: Field, *, listed: bool = False) -> None:
        self._p = batch.p
        self._recipe = batch.recipe
        self._field = field
        self.space = batch.recipe.build().with_few_cells(batch.few_cells)
        if listed:
            self.space = self.space.stored
        self._to_first_model = self.space.model(field)
        self._retract = Composite(self._to_first_model, cancel_empty_bars(self._to_first_model.complex))
        self.model = self._retract.complex

    def count_bars(self) -> int:
        return count_bars(self._to_first_model.complex)  # its pairs are known already

    def generator_cells(self, q: int) -> GeneratorCells:
        """Return the cells that name the generators of dim q of the model."""
        cells = self.model.modules[q].names
        assert isinstance(cells, Cells)
        groups, keys = self._recipe.outward(cells.keys(np.arange(len(cells))))
        return GeneratorCells(groups, keys)

    def include_generators(self, q: int, numbers: Array) -> Terms | None:
        """Return ι of each generator of dim q, as the chains with these numbers."""
        return self._as_terms(self._retract.include(q), numbers)

    def include(self, q: int, x: Terms) -> Terms | None:
        """Return ι x, for chains of the model that are written on the cells that name its generators."""
        generators = self.generator_cells(q)
        table = np.column_stack([generators.groups, generators.keys])
        rows = locate_rows(table, np.column_stack([x.groups, x.keys]))
        chains = self._as_matrix(x, rows, self.model.modules[q].generators)
        return self._as_terms(self._retract.include(q, chains.matrix), chains.numbers)

    def _split(self, q: int, y: Terms) -> tuple[ModelEntries, CellChains, Array]:
        """Return π y, the space's own homotopy of y, and the number of each chain of that."""
        cells, cell_degrees, rows = self.space.locate(q, self._recipe.inward(y.groups, y.keys))
        chains = self._as_matrix(y, rows, cell_degrees)
        projection, homotopy = self._retract.split(q, CellChains(cells, chains.matrix))
        projected = ModelEntries(projection.entry_rows, chains.numbers[projection.entry_columns], values_of(projection))
        return projected, homotopy, chains.numbers

    def step(self, q: int, y: Terms, *, pass_on: bool = True) -> Step:
        """Return π y and, if it is to be passed on, -h y, for chains y of dim q."""
        projected, homotopy, numbers = self._split(q, y)
        if not pass_on:
            return Step(projected, passed_on=None)
        minus_h = homotopy if self._p % 2 else -homotopy  # h is (-1)^p times the space's own homotopy
        return Step(projected, passed_on=self._as_terms(minus_h, numbers))

    def land(self, q: int, y: Terms) -> Landing:
        """Return π y and the cells of h y, for chains y of dim q."""
        projected, homotopy, numbers = self._split(q, y)
        if homotopy.matrix.is_zero():
            no_keys = np.empty((0, self.key_width(q + 1)), np.int32)
            return Landing(projected, numbers=numbers[:0], keys=no_keys, degrees=np.empty(0))
        matrix = homotopy.matrix
        first_terms, places = distinct(matrix.entry_rows)  # many chains run through the same cells
        keys_in_union = homotopy.cells.keys(matrix.entry_rows[first_terms])
        degrees = self.space.degrees_of(q + 1, keys_in_union)
        _, keys = self._recipe.outward(keys_in_union)
        return Landing(projected, numbers=numbers[matrix.entry_columns], keys=keys[places], degrees=degrees[places])

    def key_width(self, n: int) -> int:
        """Return how many integers the key of a cell of dim n has."""
        no_keys, _ = self.space.naming.keys(n, [])
        return no_keys.shape[1]

    def on_generator_cells(self, q: int, chains: ModelEntries) -> Terms:
        """Write chains of dim q of the model on the cells that name its generators."""
        generators = self.generator_cells(q)
        return Terms(generators.groups[chains.rows], generators.keys[chains.rows], chains.columns, chains.values)

    def _as_matrix(self, terms: Terms, rows: Array, row_degrees: Degrees) -> _NumberedChains:
        """Put each term in its row of a matrix, which has columns only for the chains that have a term here."""
        if (rows < 0).any():
            raise ValueError(_CHANGED)
        first_terms, columns = distinct(terms.columns)
        column_degrees = np.full(len(first_terms), np.inf)  # ι, π and h ignore the degree of a chain
        matrix = from_entries(rows, columns, terms.values, row_degrees, column_degrees, self._field)
        return _NumberedChains(matrix, numbers=terms.columns[first_terms])

    def _as_terms(self, chains: CellChains, numbers: Array) -> Terms | None:
        """Write chains on the disjoint union as terms with these numbers, or return None if all are zero."""
        if chains.matrix.is_zero():
            return None
        keys_in_union, columns, values = chains.terms()
        groups, keys = self._recipe.outward(keys_in_union)
        return Terms(groups, keys, numbers[columns], values)
