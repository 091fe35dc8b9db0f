"""A cubical grid as a space that does not list its cells. Its model is the Morse complex of a discrete gradient.

The generators of the Morse complex are the critical cells. Two maps follow the paths of the gradient: the projection π
onto the critical cells (`kernels/projection.py`), and the homotopy h (`kernels/homotopy.py`). Their signs are such that
1 - ι π = ∂ h + h ∂. For a critical cell c,

    the boundary of c in the model is   π ∂ c
    the chain that c stands for is      ι c = c - h ∂ c

The key of a cell is one number, its place in the flattened grid of all cells. `gradient.codes` has a byte for each
place, which says where the cell's partner is. A `Watch` lets a kernel report its progress, and be stopped.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from ...base.arrays import Array, Degrees, Keys, Offsets, Values, Watch
from ...base.immutable import Caching, Known, cached, remembered
from ...base.rationals import Attempt, exactly
from ...base.work import concurrently, watched
from ...complexes.chain import ChainComplex, known_complex
from ...complexes.resolution import Cone
from ...linalg.fields import Field
from ...linalg.indexing import first_indices
from ...linalg.matrix import GradedMatrix, identity, values_of, zeros
from ...linalg.pairing import PairedBars
from ...modules.bars import CellBars, EndCells
from ...modules.locations import Locator
from ...modules.module import Module, free_module
from ..core.implicit import Implicit, Model
from ..core.names import CellChains, Cells, KeyedCells, Naming
from ..core.space import Space
from .flows import find_flows
from .gradient import BasinGraph, Gradient
from .grid import VoxelGrid
from .kernels.gradient import UP
from .kernels.homotopy import fill_chains
from .kernels.paths import FIRST_LABEL, list_cofaces, list_faces

T = TypeVar("T")

_QUICK_CELLS = 10**6  # on a grid with so few cells no kernel takes long, so none needs a thread


class MorseSpace(Implicit):
    """The route through the cubical space `whole` by the gradient of its `grid`."""

    def __init__(self, whole: Space, grid: VoxelGrid) -> None:
        super().__init__(whole, whole.naming)
        self.grid = grid
        self._models: dict[Field, Model] = {}

    @cached
    def gradient(self) -> Gradient:
        return Gradient(self.grid)

    def model(self, field: Field, max_dim: int | None = None) -> Model:
        return remembered(self._models, field, partial(MorseModel, self.gradient, self.naming, self.locator, field))

    def bars(self, n: int, field: Field) -> CellBars:
        below_top = len(self.grid.shape) - 1
        if n not in (0, below_top) or n not in self._union_find_bars:
            return super().bars(n, field)
        pairs = self._union_find_bars[n]
        critical = self.gradient.critical
        return CellBars(
            pairs, EndCells.of(pairs, starters=self.named(critical[n]), killers=self.named(critical[n + 1]))
        )

    @cached
    def _union_find_bars(self) -> dict[int, PairedBars]:
        """The bars that need no model and no field, by dim: 0, and in a solid box the dim below the top."""
        gradient = self.gradient
        tasks = {0: gradient.components}
        below_top = len(self.grid.shape) - 1
        if below_top > 0 and self._becomes_solid_box():  # then every cavity is filled in the end
            tasks[below_top] = gradient.cavities
        bars = concurrently(tasks.values(), is_long=len(gradient.codes) > _QUICK_CELLS)
        return dict(zip(tasks, bars, strict=True))

    def named(self, cells: Keys) -> Cells:
        return KeyedCells(cells[:, None], self.naming, self.locator)

    def tie_ranks(self, n: int, keys: Array) -> Array:
        """A cell that is paired with a face comes before the critical cells, and one with a coface after them."""
        critical = self.gradient.critical[n]
        ranks = np.where(self.gradient.codes & UP, np.int32(len(critical)), np.int32(-1))
        ranks[critical] = first_indices(len(critical))
        return ranks[keys[:, 0]]

    def _becomes_solid_box(self) -> bool:
        return not any(self.grid.periodic) and self.grid.values.max() < np.inf

    def degrees_of(self, n: int, keys: Array) -> Degrees:
        return self.grid.degrees(n, keys[:, 0])

    def faces_of(self, n: int, keys: Array) -> tuple[Array, Array]:
        face_count = 2 * n
        _, faces, minus = list_faces(self.gradient.shape, keys.ravel(), face_count)
        return faces[:, None], minus[:face_count]


class GridChains(NamedTuple):
    """Chains on the cells of the grid. Chain j has the `cells` and `values` from `starts[j]` up to `starts[j + 1]`.

    A cell may come more than once in a chain.
    """

    starts: Offsets
    cells: Keys
    values: Values

    @staticmethod
    def of(chains: CellChains) -> GridChains:
        matrix = chains.matrix
        cells = chains.cells.keys(matrix.entry_rows).ravel() if matrix.nnz else np.empty(0, np.int64)
        return GridChains(matrix.indptr, cells, values_of(matrix))

    def plus(self, other: GridChains) -> GridChains:
        """Return the sums of these chains and as many others. In each sum the terms of this chain come first."""
        places = np.repeat(other.starts[:-1], np.diff(self.starts))
        value_type = np.result_type(self.values, other.values)  # over Q, only one of them may hold fractions
        return GridChains(
            starts=self.starts + other.starts,
            cells=np.insert(other.cells, places, self.cells),
            values=np.insert(other.values.astype(value_type, copy=False), places, self.values),
        )


class MorseModel(Caching, Model):
    """The Morse complex of a gradient over one field, with the maps between it and the cells of the grid."""

    def __init__(self, gradient: Gradient, naming: Naming, locator: Locator, field: Field) -> None:
        self._locator = locator
        self._gradient = gradient
        self._naming = naming
        self._field = field
        self._top_dim = len(gradient.shape)

    @cached
    def complex(self) -> ChainComplex:
        boundaries = self._boundaries(self._top_dim)
        modules = self._modules(self._top_dim)
        cone = Cone(modules, boundaries, self._field, truncation=None, known_pairs=self._gradient.known_pairs())
        return ChainComplex(modules, Known(cone))

    def skeleton(self, top: int) -> ChainComplex:
        """Return the complex up to a positive dim, without following the paths of the cells above it."""
        if top >= self._top_dim:
            return self.complex
        return known_complex(self._modules(top), self._boundaries(top), self._field)

    def _modules(self, top: int) -> dict[int, Module]:
        gradient = self._gradient
        return {
            n: free_module(gradient.degrees[n], self._field, self._named(gradient.critical[n])) for n in range(top + 1)
        }

    def _boundaries(self, top: int) -> dict[int, GradedMatrix]:
        """Return the boundary from each dim up to `top`. Those of the middle dims take longest, so they start first."""
        middle_dims = range(2, min(top + 1, self._top_dim))
        tasks: dict[int, Callable[[Watch], GradedMatrix]] = {n: partial(self._middle_boundary, n) for n in middle_dims}
        tasks[1] = self._edge_boundary
        if top == self._top_dim > 1:
            tasks[top] = self._top_boundary
        face_count = sum(2 * n * len(self._gradient.critical[n]) for n in middle_dims)
        matrices = self._run(list(tasks.values()), total=face_count)
        return dict(zip(tasks, matrices, strict=True))

    def _edge_boundary(self, _: Watch) -> GradedMatrix:
        """Return the boundary of the critical edges: the critical vertices to which their two ends flow."""
        gradient = self._gradient
        return _incidence_matrix(
            gradient.graph, self._field, vertex_degrees=gradient.degrees[0], edge_degrees=gradient.degrees[1]
        )

    def _top_boundary(self, _: Watch) -> GradedMatrix:
        """Return the boundary of the critical top cells, as the transpose of the coboundary of the dim below.

        The paths down from a top cell branch out over its whole *basin*, the top cells that they pass. But a face has
        at most two cofaces, so at most two paths lead up from it, and they never branch.
        """
        face_degrees, top_degrees = self._gradient.degrees[-2:]
        coboundary = _incidence_matrix(
            self._gradient.dual_graph, self._field, vertex_degrees=top_degrees, edge_degrees=face_degrees
        )
        return coboundary.T.with_degrees(rows=face_degrees, columns=top_degrees)

    def _middle_boundary(self, n: int, watch: Watch) -> GradedMatrix:
        """Return π ∂ of the critical cells of dim n."""
        gradient = self._gradient
        face_count = 2 * n
        starts, faces, minus = list_faces(gradient.shape, gradient.critical[n], face_count)
        boundaries = GridChains(starts, faces, self._field.signs(minus))
        return self._projected(n - 1, boundaries, gradient.degrees[n], watch)

    def include(self, n: int, chains: GradedMatrix | None = None) -> CellChains:
        if chains is None:
            chains = identity(self.complex.modules[n].generators, self._field)
        return self._extended(n, chains, dual=False)

    def project(self, n: int, chains: CellChains) -> GradedMatrix:
        degrees = chains.matrix.column_degrees
        if chains.matrix.is_zero():
            return zeros(self.complex.modules[n].generators, degrees, self._field)
        task = partial(self._projected, n, GridChains.of(chains), degrees)
        [projected] = self._run([task], total=chains.matrix.nnz)
        return projected

    def homotopy(self, n: int, chains: CellChains) -> CellChains:
        fillings = self._filled(GridChains.of(chains), dual=False)
        return self._as_cell_chains(fillings, chains.matrix.column_degrees)

    def split(self, n: int, chains: CellChains) -> tuple[GradedMatrix, CellChains]:
        return self.project(n, chains), self.homotopy(n, chains)

    def pull_back(self, n: int, cochains: GradedMatrix, below: Degrees) -> CellChains:
        on_cells = self._extended(n, cochains, dual=True)
        keys, columns, _ = on_cells.terms()
        is_early = self._gradient.grid.degrees(n, keys[:, 0]) < below[columns]
        return CellChains(on_cells.cells, on_cells.matrix.where(is_early))

    def _projected(self, n: int, chains: GridChains, degrees: Degrees, watch: Watch) -> GradedMatrix:
        """Return π of some chains of dim n, which have these degrees."""
        field = self._field
        labels, flows = find_flows(self._gradient, n, chains.cells, field, watch)
        self._inspect_flows(flows, chains)
        # A cell with the label ±(FIRST_LABEL + j) projects to ± column j of `flows`, and any other cell to zero.
        flow_numbers = np.abs(labels) - FIRST_LABEL
        coefficients = np.where(labels < 0, field.negative(chains.values), chains.values)
        on_flows = GradedMatrix(chains.starts, flow_numbers, coefficients, flows.column_degrees, degrees, field)
        return flows @ on_flows.where(flow_numbers >= 0)

    def _inspect_flows(self, flows: GradedMatrix, chains: GridChains) -> None:
        """See π of every cell that the paths from some chains have passed. `integer_model.py` relies on all of them."""

    def _filled(self, chains: GridChains, *, dual: bool) -> GridChains:
        """Return h of some chains, or if `dual` the transpose of h of some cochains."""
        gradient = self._gradient

        def fill(watch: Watch, attempt: Attempt) -> GridChains:
            starts, cells, values = fill_chains(
                gradient.codes,
                gradient.shape,
                dual,
                chains.starts,
                chains.cells,
                attempt.encode(chains.values),
                gradient.labels(),
                watch,
                attempt.k,
            )
            return GridChains(starts, cells, attempt.decode(values))

        def fill_exactly(watch: Watch) -> GridChains:
            return exactly(partial(fill, watch), self._field.arithmetic)

        [fillings] = self._run([fill_exactly], total=len(chains.starts) - 1)
        return fillings

    def _extended(self, n: int, chains: GradedMatrix, *, dual: bool) -> CellChains:
        """Return c - h ∂ c for some chains c of the model.

        If `dual` they are cochains, and h and ∂ are transposed. The result is then the cochain c π.
        """
        # A zero chain may have a dim that the grid lacks.
        cells = self._gradient.critical[n][chains.entry_rows] if chains.nnz else np.empty(0, np.int64)
        on_critical = GridChains(chains.indptr, cells, values_of(chains))
        fillings = self._filled(self._negated_boundary(on_critical, dual=dual), dual=dual)
        return self._as_cell_chains(on_critical.plus(fillings), chains.column_degrees)

    def _negated_boundary(self, chains: GridChains, *, dual: bool) -> GridChains:
        """Return -∂ of some chains, or if `dual` minus the coboundary."""
        gradient = self._gradient
        most_adjacent = 2 * self._top_dim  # no cell has more faces, or more cofaces
        if dual:
            starts, cells, minus = list_cofaces(gradient.codes, gradient.shape, chains.cells, most_adjacent)
        else:
            starts, cells, minus = list_faces(gradient.shape, chains.cells, most_adjacent)
        values = self._field.multiply(np.repeat(chains.values, np.diff(starts)), self._field.signs(~minus))
        return GridChains(starts[chains.starts], cells, values)

    def _run(self, tasks: Sequence[Callable[[Watch], T]], total: int) -> list[T]:
        return watched(tasks, "following the gradient", total, is_long=len(self._gradient.codes) > _QUICK_CELLS)

    def _named(self, cells: Keys) -> Cells:
        return KeyedCells(cells[:, None], self._naming, self._locator)

    def _as_cell_chains(self, chains: GridChains, degrees: Degrees) -> CellChains:
        return CellChains.of_terms(self._named(chains.cells), chains.starts, chains.values, degrees, self._field)


def _incidence_matrix(
    graph: BasinGraph, field: Field, *, vertex_degrees: Degrees, edge_degrees: Degrees
) -> GradedMatrix:
    """Return the matrix with a row for each vertex of a graph and a column for each edge. The outside has no row."""
    ends = graph.ends
    starts = np.arange(0, len(ends) + 1, 2)
    signs = field.signs(np.column_stack([graph.first_is_minus, ~graph.first_is_minus]).ravel())
    both_ends = GradedMatrix(starts, ends, signs, vertex_degrees, edge_degrees, field)
    is_no_loop = ends[::2] != ends[1::2]  # the two ends of a loop cancel
    return both_ends.where((ends >= 0) & np.repeat(is_no_loop, 2))
