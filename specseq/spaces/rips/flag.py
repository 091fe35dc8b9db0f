"""A flag complex that stores its graph alone.

Each simplex has a number, from which its vertices and its degree can be worked out (`kernels/numbering.py`). Nearly all
simplices are in *apparent pairs*, which are bars of length zero that the graph shows directly (`kernels/apparent.py`).
The others are *critical*, and only those are searched for and kept (`kernels/critical.py`).

The *star* of an edge is the set of simplices that enter with it. Each edge has a range of `star_size` numbers for the
simplices of one dim in its star, and most of those go unused. Kernels count a simplex by its n + 1 vertices.

A *slot* is an entry of the graph's lists of neighbours, so each edge has two. The search is divided by slots, and takes
the star of an edge once, at the slot of its lower vertex.

Once some vertex is joined to all others, the complex is a cone, and no bar starts or ends. A dense graph has many edges
after that, and sorting them would be much of the work. So they are numbered only when someone asks for a simplex that
may have one.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import comb
from typing import Any, TypeVar

import numpy as np

from ...base.arrays import Array, Degrees, IndexTable, Keys, Offsets, Watch
from ...base.immutable import Caching, cached, remembered
from ...base.limits import check_size
from ...base.work import watched
from ..core.owners import Census, Owners
from ..simplicial.clique_estimates import to_two_digits
from ..simplicial.graph import SMALLER, Graph
from .flag_graph import numbered_graph, read_only
from .flag_tour import divided_runs, tour_of
from .kernels.census import count_cliques
from .kernels.critical import critical_simplices, mark_critical_edges
from .kernels.graph import FlagGraph
from .kernels.numbering import star_size, write_all_vertices, write_numbers

T = TypeVar("T")

STEPS_PER_CELL = 2000  # the search may take so many steps, of a few nanoseconds, for each cell that the limit allows
_SAMPLED_SLOTS = 200
_MOST_SAMPLED_STEPS = 3e8  # about a second
_NO_STEP_LIMIT = 2**62

MANY_EDGES = 20_000  # fewer are all numbered at once
_QUICK_SEARCH = 400_000  # by `rough_work`; a search of less needs no threads
_FEW_EDGES = 2500  # in so small a graph `rough_work` says little, so a search is first tried without threads
_QUICK_STEPS = 3_000_000  # about a hundredth of a second; that try gives up after so many
_ROUGH_BRANCHING = 30  # each dim multiplies the work by the valence, but by no more than about this
_ROUGH_DIMS = 3  # after so many such factors, any work that matters is long


class Flag(Caching):
    """The cliques of a graph up to dim `max_dim` + 1, known by their numbers.

    The number of a vertex is the one it has in the given graph. Work that would pass `cell_limit` raises `LimitError`.
    """

    def __init__(self, graph: Graph, max_dim: int, cell_limit: int) -> None:
        self.vertex_degrees = graph.vertex_degrees()
        self.max_dim = max_dim
        self.cell_limit = cell_limit
        self._critical: dict[int, Keys] = {}
        radius = graph.enclosing_radius() if len(graph.low) >= MANY_EDGES else np.inf
        self._numbered = numbered_graph(graph, max_dim, max_edge=radius)
        self._whole_graph = graph if len(self.lengths) < len(graph.low) else None  # until all its edges are numbered

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        read_only(self.graph)  # unpickled arrays are writable

    @property
    def graph(self) -> FlagGraph:
        """The graph as the kernels read it. It has every simplex whose number was ever given out."""
        return self._numbered.graph

    @property
    def lengths(self) -> Degrees:
        """The degree of each edge of `graph`."""
        return self._numbered.lengths

    def _number_all_edges(self) -> None:
        """Put the edges that were left out into `graph`. No simplex changes its number."""
        whole_graph = self._whole_graph
        if whole_graph is not None:
            self._numbered = numbered_graph(whole_graph, self.max_dim)
            self._whole_graph = None

    @cached
    def tour(self) -> Array | None:
        """The vertices in the order in which long work visits them, or None if any order is as quick."""
        return tour_of(self.graph)

    def degrees(self, n: int, numbers: Keys) -> Degrees:
        """Return the degrees of numbered simplices of dim n."""
        if n == 0:
            return self.vertex_degrees[numbers]
        if not len(numbers):
            return np.empty(0)
        last_edges = numbers // star_size(self.graph, n + 1)
        return self.lengths[last_edges]

    def vertices(self, n: int, numbers: Keys) -> IndexTable:
        """Return a row of increasing vertices for each numbered simplex of dim n."""
        if n == 0:
            return numbers[:, None].astype(np.int32)
        rows = np.empty((len(numbers), n + 1), np.int32)
        write_all_vertices(self.graph, numbers, n + 1, rows.ravel())
        rows.sort(axis=1)
        return rows

    def numbers(self, rows: Array) -> Keys:
        """Return the number of the simplex on each row of vertices, or -1 if the complex has none."""
        numbers = np.full(len(rows), -1)
        n = rows.shape[1] - 1
        if n > self.max_dim + 1:
            return numbers
        has_known_vertices = ((rows >= 0) & (rows < len(self.vertex_degrees))).all(axis=1)
        numbers[has_known_vertices] = self._numbers_on_known_vertices(n, rows[has_known_vertices])
        return numbers

    def _numbers_on_known_vertices(self, n: int, rows: Array) -> Keys:
        if n == 0:
            return rows[:, 0]
        may_lack_edges = self._whole_graph is not None
        numbers = np.empty(len(rows), np.int64)
        write_numbers(self.graph, rows.astype(np.int32).ravel(), n + 1, np.empty(n + 1, np.int64), numbers)
        if may_lack_edges and (numbers < 0).any():
            self._number_all_edges()
            return self._numbers_on_known_vertices(n, rows)
        return numbers

    def critical(self, n: int) -> Keys:
        """Return the numbers of the critical simplices of dim n, in order. All vertices count as critical.

        Above dim 0, none enters after some vertex is joined to all others, as the complex is a cone by then.
        """
        if n == 0:
            return np.arange(len(self.vertex_degrees))
        return remembered(self._critical, n, partial(self._search, n))

    def rough_work(self, n: int) -> int:
        """Return a crude measure of the work for each edge in dim n, which serves only to decide on threads."""
        return min(self.graph.valence_bound, _ROUGH_BRANCHING) ** min(n - 1, _ROUGH_DIMS)

    def check_size(self, n: int) -> None:
        """Raise `LimitError` if a sample shows that the search in dim n would take too long, or find too much."""
        if n < 2:
            return
        valence_bound = self.graph.valence_bound
        largest_star = comb(valence_bound, min(n - 1, valence_bound // 2))
        if len(self.graph.edges) * largest_star < STEPS_PER_CELL * self.cell_limit:
            return
        message = f"the Rips complex would take as much work in dim {n} as about {{}} stored cells"
        check_size(self._sampled_work(n), message, SMALLER, most=self.cell_limit)

    def _sampled_work(self, n: int) -> float:
        """Estimate the search in dim n, as a number of cells, by searching at some random slots."""
        graph = self.graph
        slot_count = len(graph.edges)
        sample = np.random.default_rng(0).integers(slot_count, size=min(_SAMPLED_SLOTS, slot_count))
        runs = np.column_stack([sample, sample + 1]).ravel()
        scale = slot_count / len(sample)
        step_limit = int(min(STEPS_PER_CELL * self.cell_limit / scale, _MOST_SAMPLED_STEPS))
        watch = np.zeros(2, np.int64)  # a flag that would stop the kernel, and its count of finished slots
        critical, steps = critical_simplices(graph, runs, n + 1, step_limit, self.cell_limit, watch)
        finished_slots = int(watch[1])
        scale *= len(sample) / max(finished_slots, 1)
        cells_by_steps = scale * steps / STEPS_PER_CELL
        cells_found = scale * len(critical) / 2  # halved for doubt, since the search itself counts them exactly
        return to_two_digits(max(cells_by_steps, cells_found))

    def _search(self, n: int) -> Keys:
        self.check_size(n)
        critical = self._search_edges() if n == 1 else self._search_simplices(n)
        message = "the Rips complex would have at least {} critical cells"
        check_size(len(critical), message, SMALLER, most=self.cell_limit)
        return critical

    def _search_edges(self) -> Keys:
        is_critical = np.zeros(self.graph.horizon, np.int8)

        def search(graph: FlagGraph, runs: Offsets, watch: Watch) -> None:
            mark_critical_edges(graph, runs, is_critical, watch)

        self._in_runs(1, search)
        return is_critical.view(bool).nonzero()[0]

    def _search_simplices(self, n: int) -> Keys:
        if self.graph.horizon <= _FEW_EDGES:
            critical = self._search_briefly(n)
            if critical is not None:
                return np.sort(critical)

        def search(graph: FlagGraph, runs: Offsets, watch: Watch) -> Keys:
            critical, _ = critical_simplices(graph, runs, n + 1, _NO_STEP_LIMIT, self.cell_limit, watch)
            return critical

        return np.sort(np.concatenate(self._in_runs(n, search)))

    def _search_briefly(self, n: int) -> Keys | None:
        """Search all slots in dim n > 1 in this thread. Return None if that takes too many steps."""
        graph = self.graph
        all_slots = np.array([0, len(graph.edges)], np.int64)
        watch = np.zeros(2, np.int64)
        critical, steps = critical_simplices(graph, all_slots, n + 1, _QUICK_STEPS, self.cell_limit, watch)
        return critical if steps <= _QUICK_STEPS else None

    def _in_runs(self, n: int, search: Callable[[FlagGraph, Offsets, Watch], T]) -> list[T]:
        """Search all slots in dim n. A long search is divided into tasks, and each of those gives a result."""
        graph = self.graph  # read once: the slots move if another thread has all edges numbered
        slot_count = len(graph.edges)
        is_long = slot_count * self.rough_work(n) > _QUICK_SEARCH
        runs_by_task = divided_runs(graph, self.tour) if is_long else [np.array([0, slot_count], np.int64)]
        tasks = [partial(search, graph, runs) for runs in runs_by_task]
        return watched(tasks, f"searching dim {n}", slot_count, is_long=is_long)

    def census(self, owners: Owners) -> Census:
        """Count the simplices, and those that no piece of a cover holds, from the pieces that hold each vertex."""
        self._number_all_edges()
        vertex_count = len(self.vertex_degrees)
        task = partial(count_cliques, self.graph, self.max_dim + 2, owners.starts, owners.pieces)
        [(clique_count, unowned_cliques, unowned_clique)] = watched([task], "counting cells", vertex_count)
        unowned_vertices = (owners.counts() == 0).nonzero()[0]
        example = unowned_vertices[:1] if len(unowned_vertices) else np.sort(unowned_clique)
        return Census(
            cells=vertex_count + clique_count,
            unowned=len(unowned_vertices) + unowned_cliques,
            example=example if len(example) else None,
        )
