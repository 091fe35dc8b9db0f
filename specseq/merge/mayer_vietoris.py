"""The Mayer-Vietoris spectral sequence of a cover.

Tasks shrink the pieces and their overlaps in parallel, and the caller adds their shares into one filtered complex, the
merged model. It is a retract of the double complex of the cover, with the same pages from E^1 on. The cells stay with
the tasks, so a cycle on the space is found by building the pieces that it touches again.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..base.forms import Chain, ChainLike
from ..base.immutable import cached
from ..complexes.chain import matrices_of
from ..complexes.filtered import FilteredComplex
from ..complexes.over_cells import OverCells
from ..covers.cover import Cover, layout_of
from ..covers.nerve import Nerve
from ..integers.residues import LARGE_FIELD
from ..linalg.fields import FieldLike, as_field
from ..linalg.indexing import distinct_rows, first_indices
from ..linalg.matrix import GradedMatrix
from ..modules.elements import Element, by_name
from ..modules.names import Listed
from ..modules.subquotient import bar_index
from ..pages.sequence import SpectralSequence
from ..spaces.cell_complex import space_of
from ..spaces.kinds import covering_of
from .chains.descent import CoverDescent
from .chains.shares import JobKey, Share, key_of
from .chains.terms import CoverChains, OverlapNames, collect
from .mapper import Mapper, as_known_degree, loop_counts
from .plan.checks import Mergeable
from .plan.planning import Tuning, present_tuning
from .routes.choice import route_of
from .routes.double_complex import cover_complex
from .routes.route import ExecutorLike, Route, checked_run
from .running.executors import Runner, local_threads, running
from .running.jobs import Job
from .running.report import Report, report_of

if TYPE_CHECKING:
    import networkx

# What the release of format version 2 merged with. A sequence that states no tuning has this one, so it never changes.
FIRST_TUNING = Tuning(small_batch=1000, few_cells=200_000)


class _ModelDescent(CoverDescent):
    """The descent of a merged model, which must rebuild each piece by the route that the merge took.

    With `listed`, all pieces listed their cells. Otherwise each chose its route by the `tuning`.
    """

    def __init__(self, model: FilteredComplex, space: Mergeable, cover: Cover, *, listed: bool, tuning: Tuning) -> None:
        super().__init__(model, space, cover)
        self.listed = listed
        self.tuning = tuning

    @cached
    def _route(self) -> Route:
        return route_of(self.space, self.cover, for_pages=True, listed=self.listed, tuning=self.tuning)

    @property
    def nerve(self) -> Nerve:
        return self._route.nerve

    def include(self, n: int, chains: GradedMatrix) -> CoverChains:
        return self._route.include(self.model, n, chains)

    def project(self, n: int, chains: CoverChains) -> GradedMatrix:
        return self._route.project(self.model, n, chains)


class _Cycle(NamedTuple):
    """The cycle of a bar on the cells of the space, and the pieces that it runs through."""

    chain: Chain
    pieces: list[int]


class MayerVietoris(SpectralSequence):
    """The spectral sequence of a cover from E^1 on, as `mayer_vietoris` returns it.

    Its `complex` is the merged model, whose generators are named (pieces, cell), and representatives are chains of that
    model. `cycle` and `expand` carry them to the cells of the space, by rebuilding in this process the pieces that they
    touch.

    Attributes:
        space: The complex that was covered.
        cover: Its Cover.
        report: The Report of what the merge cost.
    """

    _first_page = 1

    def __init__(
        self,
        complex: FilteredComplex,
        space: Mergeable,
        cover: Cover,
        report: Report,
        threads: int = 1,
        listed: bool = True,
        *,
        tuning: Tuning = FIRST_TUNING,
    ) -> None:
        self._descent = _ModelDescent(complex, space, cover, listed=listed, tuning=tuning)
        super().__init__(OverCells(complex, self._descent))
        self.space = space
        self.cover = cover
        self.report = report
        self._thread_count = threads
        self._cycles: dict[tuple[int, int], _Cycle] = {}  # by dim and bar

    def _is_minimal(self) -> bool:
        """Have the tasks cancelled all bars of length zero? Blocks have not, since they must agree on their faces."""
        return layout_of(self.cover).blocks is None

    def _turning_threads(self) -> int:
        return self._thread_count

    def _written_out(self) -> FilteredComplex:
        return cover_complex(self.space, self.cover, field=self.field).total()

    def _over_integers(self) -> FilteredComplex:
        return cover_complex(self.space, self.cover, field=LARGE_FIELD).total()

    def _dims(self) -> Iterable[int]:
        """Return the dims to show. The model has those of the nerve too, which may be far more than the space has."""
        dims = covering_of(self.space).homology_dims()
        return super()._dims() if dims is None else dims

    def expand(self, n: int, chain: ChainLike | Element | str) -> Chain:
        """Write a chain of the merged model on the cells of the pieces and of their overlaps.

        Args:
            n: The dim of the chain.
            chain: A chain of the model, such as `E[r][p, q].cycle(i)`.

        Returns:
            A dict {(pieces, cell): coefficient}.
        """
        chains = self._descent.include(n, self.complex.modules[n].element(chain).vector)
        naming = space_of(self.space).naming
        expanded: Chain = {}
        for p, terms in sorted(chains.levels.items()):
            collected = collect(terms, np.column_stack([terms.groups, terms.keys]), chain_count=1, field=self.field)
            groups = collected.keys[:, 0]
            cell_keys = collected.keys[:, 1:]
            names = OverlapNames(self._descent.nerve.pieces(p), groups, naming, cell_keys)
            expanded |= by_name(collected.matrix, 0, names)
        return expanded

    def cycles(self, n: int, bars: Iterable[int]) -> list[Chain]:
        """Find the cycles of several bars.

        This rebuilds the pieces only once, so it is quicker than a loop over `cycle`.

        Args:
            n: The dim of the homology.
            bars: Rows of `barcode(n)`.

        Returns:
            A list with a dict {cell: coefficient} for each.
        """
        return [dict(cycle.chain) for cycle in self._remembered_cycles(n, bars)]

    def _remembered_cycles(self, n: int, bars: Iterable[int]) -> list[_Cycle]:
        bar_count = len(self.abutment(n).generators)
        rows = [bar_index(i, bar_count) for i in bars]
        new_rows = sorted({i for i in rows if (n, i) not in self._cycles})
        if new_rows:
            for i, cycle in zip(new_rows, self._find_cycles(n, new_rows), strict=True):
                self._cycles[n, i] = cycle
        return [self._cycles[n, i] for i in rows]

    def _find_cycles(self, n: int, bars: list[int]) -> list[_Cycle]:
        """Carry the cycles of bars to the double complex, and add up their chains on the pieces."""
        representatives = self.abutment(n).representatives.take(columns=bars)
        terms = self._descent.include(n, representatives).levels[0]
        on_space = collect(terms, terms.keys, chain_count=len(bars), field=self.field)
        names = Listed(space_of(self.space).naming.names(on_space.keys))

        _, term_cells = distinct_rows(terms.keys)  # as rows of `on_space`
        cells_and_groups = np.column_stack([term_cells, terms.groups])
        on_pieces = collect(terms, cells_and_groups, chain_count=len(bars), field=self.field)

        cycles = []
        for j in range(len(bars)):
            # A piece counts if its chain has a cell that does not cancel against those of the other pieces.
            cells, groups = on_pieces.keys[on_pieces.matrix.take(columns=[j]).entry_rows].T
            in_cycle = np.isin(cells, on_space.matrix.take(columns=[j]).entry_rows)
            pieces = self._descent.nerve.simplices.labels[np.unique(groups[in_cycle])]
            cycles.append(_Cycle(by_name(on_space.matrix, j, names), pieces.tolist()))
        return cycles

    def cycle(self, n: int, i: int) -> Chain:
        """Find the cycle of a bar, on the cells of the space.

        Args:
            n: The dim of the homology.
            i: The row of `barcode(n)`.

        Returns:
            A dict {cell: coefficient}.
        """
        [cycle] = self.cycles(n, [i])
        return cycle

    def pieces_crossed(self, n: int, i: int) -> list[int]:
        """Find the pieces that the cycle of a bar runs through.

        Args:
            n: The dim of the homology.
            i: The row of `barcode(n)`.

        Returns:
            The numbers of the pieces whose chains add up to `cycle(n, i)`, in a sorted list.
        """
        [cycle] = self._remembered_cycles(n, [i])
        return list(cycle.pieces)

    def mapper(self, degree: float = np.inf) -> networkx.MultiGraph:
        """Build the Mapper graph, which is the row q = 0 of E^1 at one degree.

        It has a node for each component of a piece, and an edge for each component of the overlap of two pieces. So two
        nodes may be joined more than once.

        Args:
            degree: The degree, by default past the last.

        Returns:
            A networkx MultiGraph on the nodes 0, 1, .... A node has its `piece` and an edge its two `pieces`. Both have
            their `vertices`, the number `size` of those, and the degree `birth` of the first. For a cover by a
            function, a node has its mean `value` too. `G.graph` has the `degree`, and counts the loops of the space:
            `shown_loops` are those of the graph, in E^2[1, 0], and `hidden_loops` lie within pieces, in E^∞[0, 1].
            With `max_dim=0` the second is unknown, and is left out.

        >>> angles = np.arange(24) * 15
        >>> circle = ss.SimplicialComplex([[i, (i + 1) % 24] for i in range(24)])
        >>> G = ss.mayer_vietoris(circle, ss.Cover.from_function(circle, angles, 6, period=360)).mapper()
        >>> len(G.nodes), len(G.edges), G.nodes[1]["vertices"], G.graph["shown_loops"]
        (6, 6, [4, 5, 6, 7, 8], 1)
        """
        degree = as_known_degree(degree, self.space)
        graph = self._mapper.graph(degree)
        graph.graph.update(loop_counts(self, degree))
        return graph

    @cached
    def _mapper(self) -> Mapper:
        return Mapper(self.space, self.cover)


def was_listed(sequence: MayerVietoris) -> bool:
    """Did every piece find its model by listing its cells? It must do so again for cycles, as in format version 1."""
    return sequence._descent.listed  # noqa: SLF001


def tuning_of(sequence: MayerVietoris) -> Tuning:
    return sequence._descent.tuning  # noqa: SLF001


def mayer_vietoris(
    space: Mergeable, cover: Cover, *, field: FieldLike = 2, executor: ExecutorLike = None, progress: bool | None = None
) -> MayerVietoris:
    """Compute the spectral sequence of a cover, with the pieces in parallel.

    Its E^1[p, q] is H_q of the (p + 1)-fold intersections.

    Args:
        space: A simplicial or a cubical complex.
        cover: A Cover in which every cell lies in some piece.
        field: The coefficients: a prime, a prime power, "Q", or a galois field.
        executor: None for threads on the usable cores, a `concurrent.futures.Executor`, or a Dask `Client`. The result
            is the same on all.
        progress: Whether to show a progress bar. By default a long merge shows one in a terminal or a notebook.

    Returns:
        A MayerVietoris, which is a SpectralSequence that converges to the homology of the space.

    >>> circle = ss.SimplicialComplex([[0, 1], [1, 2], [2, 3], [0, 3]], [1, 1, 2, 3])
    >>> E = ss.mayer_vietoris(circle, ss.Cover.from_vertices([[0, 1, 2], [2, 3, 0]]))
    >>> E.infinity[1, 0].barcode().tolist(), E.pieces_crossed(1, 0)
    ([[3.0, inf]], [0, 1])
    """
    start = time.time()
    field = as_field(field)
    route = route_of(space, cover, for_pages=True)
    ranks = first_indices(len(route.pieces))  # without a tree, any order of the pieces will do
    with running(executor, progress, start) as runner:
        jobs = map(_for_caller, route.jobs(runner, field, ranks))
        shares: dict[JobKey, Share] = checked_run(runner, route.overlay, route.checks(), jobs)
    model = route.model(shares, field)
    report = _report(runner, route, shares, model)
    listed = all(share.is_listed for share in shares.values())
    threads = local_threads(executor)
    tuning = present_tuning(space_of(space))
    return MayerVietoris(model, space, cover, report, threads=threads, listed=listed, tuning=tuning)


def _for_caller(job: Job) -> Job:
    """Make a job return its share to the caller. Later jobs need only the shares of overlaps."""
    is_overlap = key_of(job).stage < 0
    return job._replace(task=partial(_return_share, job.task), is_needed=is_overlap)


def _return_share(find_share: Callable[..., Share], *inputs: object) -> tuple[Share, Share]:
    """Find a share, and return it for later tasks and for the caller, each without what only the other needs."""
    share = find_share(*inputs)
    for_later_tasks = share._replace(cells=None)
    for_caller = share._replace(leaving=None)
    return for_later_tasks, for_caller


def _report(runner: Runner, route: Route, shares: Mapping[JobKey, Share], model: FilteredComplex) -> Report:
    counts = {key: share.counts for key, share in shares.items()}
    matrices = matrices_of(model.boundaries).values()
    generator_count = sum(len(matrix.column_degrees) for matrix in matrices)
    entry_count = sum(matrix.nnz for matrix in matrices)
    return report_of(runner.steps(), counts, route.count_cells(), (generator_count, entry_count))
