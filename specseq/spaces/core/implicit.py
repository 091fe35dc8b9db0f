"""What all spaces share that find their model without listing their cells.

The *model* of a space is a small free chain complex that is a deformation retract of its chains at every degree, with
the maps to and from those (`complexes/retract.py`). The *key* of a cell is a row of integers that names it, such as the
vertices of a simplex.

Such a kind of space has two routes. A small instance lists its cells, and a large one goes through an `Implicit` space,
which knows a cell's degree and faces from its key alone. The `Routed` space that users hold chooses between the two.

The chain complex of an implicit space has a `SpaceResolution` behind it. That answers for barcodes, homology and
cocycles from the model, and lists the cells only for a caller who asks for the modules or the boundaries.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from typing import Protocol

import numpy as np

from ...base.arrays import Array, Degrees
from ...base.forms import Chain
from ...base.immutable import Caching, Known, cached, remembered
from ...complexes.chain import Built, ChainComplex, resolution_of
from ...complexes.cocycles import Cocycles
from ...complexes.resolution import Cone, Resolution
from ...complexes.retract import Retract
from ...linalg.fields import Field
from ...linalg.indexing import distinct_rows
from ...linalg.matrix import GradedMatrix, values_of, zeros
from ...modules.bars import CellBars
from ...modules.elements import by_name
from ...modules.subquotient import Subquotient
from .homology import CellHomology, cells_of, on_generators
from .names import CellChains, Cells, KeyedCells, Naming
from .region import Region
from .space import ListedSpace, Piece, Space


class Model(Retract[CellChains], Protocol):
    """The retract of an implicit space, which can carry cochains to the cells too."""

    @abstractmethod
    def pull_back(self, n: int, cochains: GradedMatrix, below: Degrees) -> CellChains:
        """Return each cochain j of the model composed with `project`, on the cells with degrees below `below[j]`."""


class Implicit(Caching, Space):
    """A quick route through the space `whole`, which lists its cells only for those who ask for all of them.

    `whole` is the `Routed` space that users hold. It is asked only for what no route changes, such as the stored cells
    and the pieces, so the two never call each other in a circle. A subclass gives `model`, `degrees_of` and `faces_of`.
    """

    def __init__(self, whole: Space, naming: Naming) -> None:
        self.whole = whole
        self.truncation = whole.truncation
        self.naming = naming
        self.locator = whole.locator
        self._chains: dict[Field, ChainComplex] = {}

    @abstractmethod
    def model(self, field: Field, max_dim: int | None = None) -> Model:
        """Return a model whose homology is right at least up to `max_dim`, or with None wherever the space's is."""

    @abstractmethod
    def degrees_of(self, n: int, keys: Array) -> Degrees:
        """Return the degree of the cell with each key, or inf if there is no such cell in dim n."""

    @abstractmethod
    def faces_of(self, n: int, keys: Array) -> tuple[Array, Array]:
        """Return the keys of the faces of one cell after another, and a mask of the faces that have a minus sign.

        All cells of dim n have the same number of faces, with the same signs, so the mask is that of a single cell.
        """

    @property
    def is_listed(self) -> bool:
        return False

    @property
    def stored(self) -> ListedSpace:
        return self.whole.stored

    def piece(self, region: Region, max_dim: int | None) -> Piece:
        return self.whole.piece(region, max_dim)

    def chains(self, field: Field) -> ChainComplex:
        built = Built(SpaceResolution(self, field), recipe=self.chains)
        return remembered(self._chains, field, lambda: ChainComplex({}, Known(built)))

    def locate(self, n: int, keys: Array) -> tuple[Cells, Degrees, Array]:
        """Return the distinct cells among these keys, their degrees, and the place of each key among them, or -1."""
        degrees = self.degrees_of(n, keys)
        present = np.flatnonzero(degrees < np.inf)
        distinct, ranks = distinct_rows(keys[present])
        places = np.full(len(keys), -1)
        places[present] = ranks
        chosen = present[distinct]
        return KeyedCells(keys[chosen], self.naming), degrees[chosen], places

    def boundary(self, n: int, chains: CellChains, field: Field) -> CellChains:
        matrix = chains.matrix
        if n <= 0 or matrix.is_zero():
            no_cells = chains.cells.take(matrix.entry_rows[:0])
            return CellChains(no_cells, zeros(np.empty(0), matrix.column_degrees, field))
        faces, minus = self.faces_of(n, chains.cells.keys(matrix.entry_rows))
        faces_per_cell = len(minus)
        starts = faces_per_cell * matrix.indptr
        values = field.multiply(np.repeat(values_of(matrix), faces_per_cell), np.tile(field.signs(minus), matrix.nnz))
        with_repeats = CellChains.of_terms(KeyedCells(faces, self.naming), starts, values, matrix.column_degrees, field)
        return with_repeats.collected()


class Routed(Caching, Space):
    """A space that takes its stored cells or a quicker route, whichever `route` finds the better for it."""

    @property
    @abstractmethod
    def route(self) -> Space:
        """The space that does the work: the stored one, or an `Implicit` one."""

    @property
    def is_listed(self) -> bool:
        return self.route.is_listed

    def chains(self, field: Field) -> ChainComplex:
        return self.route.chains(field)

    def model(self, field: Field, max_dim: int | None = None) -> Retract[CellChains]:
        return self.route.model(field, max_dim)

    def bars(self, n: int, field: Field) -> CellBars:
        return self.route.bars(n, field)

    def tie_ranks(self, n: int, keys: Array) -> Array:
        return self.route.tie_ranks(n, keys)

    def locate(self, n: int, keys: Array) -> tuple[Cells, Degrees, Array]:
        return self.route.locate(n, keys)

    def boundary(self, n: int, chains: CellChains, field: Field) -> CellChains:
        return self.route.boundary(n, chains, field)

    def degrees_of(self, n: int, keys: Array) -> Degrees:
        return self.route.degrees_of(n, keys)


def dismantle(space: Space) -> None:
    """Let the arrays of a space go as soon as the space does. Nobody may use it afterwards.

    An implicit route and its models refer to each other. Python collects such circles only now and then, by the number
    of objects and not by their size, so a worker would hold the arrays of many finished pieces.
    """
    if isinstance(space, Routed) and isinstance(space.route, Implicit):
        vars(space.route).clear()


class SpaceResolution(Caching, Resolution):
    """What answers the questions put to the chain complex of an implicit space. Only `listed` builds the cells."""

    def __init__(self, space: Implicit, field: Field) -> None:
        self._space = space
        self.field = field
        self.truncation = space.truncation
        self._homology: dict[int, Subquotient] = {}

    @property
    def listed(self) -> Cone:
        return resolution_of(self._space.stored.chains(self.field)).listed

    def dims(self) -> Iterable[int]:
        top_dim = self._space.whole.top_dim() if self.truncation is None else self.truncation.max_dim + 1
        return range(top_dim + 1)

    def bars(self, n: int) -> CellBars:
        return self._space.bars(n, self.field)

    def free_model(self) -> Cone:
        return resolution_of(self._space.model(self.field).complex).listed

    def from_model(self, n: int, matrix: GradedMatrix) -> GradedMatrix:
        return matrix @ on_generators(self._space.model(self.field).include(n), self.listed.modules[n])

    def to_model(self, n: int, matrix: GradedMatrix) -> GradedMatrix:
        return self._space.model(self.field).project(n, CellChains(cells_of(self.listed.modules[n]), matrix))

    def homology(self, n: int) -> Subquotient:
        return remembered(self._homology, n, lambda: Subquotient(Known(CellHomology(self._space, n, self.field))))

    def cocycles(self, n: int) -> Cocycles:
        return CellCocycles(self._space, n, self.field)


class CellCocycles(Caching, Cocycles):
    """The cocycles of dim n of an implicit space: those of its model, pulled back to the cells."""

    def __init__(self, space: Implicit, n: int, field: Field) -> None:
        self._space = space
        self._n = n
        self._field = field
        self._model = space.model(field, n)
        self._on_model = resolution_of(self._model.complex).cocycles(n)
        self.births = self._on_model.births
        self.deaths = self._on_model.deaths

    @cached
    def matrix(self) -> GradedMatrix:
        module = self._space.chains(self._field).modules[self._n]
        cocycles = self._on_cells(np.arange(len(self.deaths)))
        # Cochains restrict to earlier degrees, so they are graded by minus the degree.
        dual_degrees = 0.0 - module.generators  # a bare minus sign would make -0.0
        return on_generators(cocycles, module).with_degrees(rows=dual_degrees)

    def cocycle(self, i: int) -> Chain:
        cochain = self._on_cells(np.array([i])).collected()
        return by_name(cochain.matrix, 0, cochain.cells)

    def _on_cells(self, bars: Array) -> CellChains:
        """Return the cocycles of some bars, each on the cells that enter before its bar ends."""
        return self._model.pull_back(self._n, self._on_model.matrix.take(columns=bars), self.deaths[bars])
