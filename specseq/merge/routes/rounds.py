"""The route for any cover: the perturbation lemma on the minimal models of the intersections, as a graph of jobs.

There is a job for each batch (`chains/batches.py`), and a round of them for each dim p of the nerve. A batch is one
piece, or a range of overlaps of one dim, and what its job finds is its *share*. The rounds go from the deepest overlaps
to the pieces, as the sweep of the lemma does, but a job waits only for the shares that it needs. That of a batch of
overlaps is needed by

    the batches that hold a face of one of its intersections        for the chains z that leave it
    in a tree, the first piece of each of its intersections         for the rows of that intersection's generators

where the first piece is that of the lowest rank, or place among the leaves of the tree (`chains/tree.py`). Empty pieces
are left out: `ranks` and the keys of jobs go by the vertices of the nerve, and `pieces` has their numbers in the cover.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

import numpy as np

from ...base.arrays import Array, Indices
from ...complexes.filtered import FilteredComplex
from ...covers.cover import Cover, layout_of
from ...covers.nerve import Nerve
from ...linalg.fields import Field
from ...linalg.matrix import GradedMatrix
from ...modules.names import Names
from ...spaces.core.names import KeyedCells
from ...spaces.cubical.placed import CodedCubes, CodeLocator, voxel_codes
from ...spaces.cubical.space import CubicalSpace
from ..chains.batches import BatchTask
from ..chains.fragments import add_fragments
from ..chains.perturbation import Perturbed
from ..chains.shares import GeneratorCells, JobKey, Share
from ..chains.terms import CoverChains, OverlapNames, named_model
from ..plan.checks import Mergeable
from ..plan.planning import BatchRange, Plan, Tuning
from ..running.executors import Runner
from ..running.jobs import Job
from .route import Route


class Rounds(Route):
    """The route through the intersections of a cover.

    With `for_pages`, the caller gathers all shares into one `model`, for its spectral sequence. Otherwise a tree adds
    them up, for the bars alone, and with `max_dim` for those up to that dim.

    `include` and `project` rebuild batches, which must shrink to the same generators as in the jobs. `listed` says that
    every job shrank its batch from a list of all cells, and so forces that way on them.
    """

    def __init__(
        self,
        space: Mergeable,
        cover: Cover,
        *,
        for_pages: bool,
        listed: bool = False,
        tuning: Tuning | None = None,
        max_dim: int | None = None,
    ) -> None:
        if max_dim is None:
            self._plan = Plan(space, cover, for_pages=for_pages, tuning=tuning)
        else:
            self._plan = _PlanUpTo(space, cover, max_dim)
        self._space = space
        self._layout = layout_of(cover)
        self._for_pages = for_pages
        self._listed = listed
        self.overlay = self._plan.overlay
        self.pieces = self.nerve.simplices.labels

    @property
    def nerve(self) -> Nerve:
        return self._plan.nerve

    def centres(self) -> Array:
        return self._layout.centres(self.pieces)

    def count_cells(self) -> int | None:
        return len(self._space) if self.overlay.is_listed else None

    def jobs(self, runner: Runner, field: Field, ranks: Indices) -> Iterator[Job]:
        graph = _JobGraph(self._plan, field, ranks, for_tree=not self._for_pages)
        # A job comes after all that it needs, so its entry here is complete by its turn.
        needs: dict[JobKey, set[JobKey]] = defaultdict(set)
        for groups in graph.overlap_batches():
            takers = graph.batches_of_faces(groups)
            if not self._for_pages:
                takers += graph.first_pieces(groups)
            for taker in takers:
                needs[taker].add(_key(groups))
            yield graph.job(groups, needs.pop(_key(groups), set()))
        for groups in graph.piece_batches():
            yield graph.job(groups, needs.pop(_key(groups), set()))

    def cells(self, n: int, tables: Sequence[Array]) -> Names:
        space = self._plan.space
        no_keys, _ = space.naming.keys(n, [])
        keys = np.concatenate([no_keys.astype(np.int32), *tables])
        if isinstance(space, CubicalSpace):  # so that the result can be pickled without the image, as for blocks
            codes = voxel_codes(space.grid, keys[:, 0], keys=keys[:, 0], shape=space.grid.shape)
            return CodedCubes(codes, CodeLocator(space.grid))
        return KeyedCells(keys, space.naming, space.locator)

    def model(self, shares: Mapping[JobKey, Share], field: Field) -> FilteredComplex:
        whole = add_fragments([share.fragment for share in shares.values()], field)
        names = self._generator_names(shares)
        boundaries = {n: whole.boundary(n) for n in names}
        return named_model(boundaries, names, field, self._plan.total_truncation())

    def _generator_names(self, shares: Mapping[JobKey, Share]) -> dict[int, list[OverlapNames]]:
        """Return the names of the generators of each total dim in the order of their ids: by level, then by batch."""
        cells: dict[tuple[int, int], list[GeneratorCells]] = defaultdict(list)
        for key, share in sorted(shares.items()):
            assert share.cells is not None
            p = -key.stage
            for n, batch_cells in share.cells.items():
                cells[n, p].append(batch_cells)

        pieces = [self.nerve.pieces(p) for p in self._plan.nerve_dims]
        names = defaultdict(list)
        for n, p in sorted(cells):
            groups = np.concatenate([batch_cells.groups for batch_cells in cells[n, p]])
            keys = np.concatenate([batch_cells.keys for batch_cells in cells[n, p]])
            names[n].append(OverlapNames(pieces[p], groups, self._plan.space.naming, keys))
        return names

    def include(self, model: FilteredComplex, n: int, chains: GradedMatrix) -> CoverChains:
        return Perturbed(self._plan, model, listed=self._listed).include(n, chains)

    def project(self, model: FilteredComplex, n: int, chains: CoverChains) -> GradedMatrix:
        return Perturbed(self._plan, model, listed=self._listed).project(n, chains)


class _PlanUpTo(Plan):
    """The plan for the bars up to a dim that the space knows. It builds no cell of a total dim above the next one."""

    def __init__(self, space: Mergeable, cover: Cover, max_dim: int) -> None:
        self._top_dim = max_dim + 1
        super().__init__(space, cover, for_pages=False)

    @property
    def nerve_dims(self) -> range:
        return super().nerve_dims[: self._top_dim + 1]

    def max_dim(self, p: int) -> int:
        return self._top_dim - max(p, 1)

    def top(self, p: int) -> int:
        return self._top_dim - p


def _key(groups: BatchRange) -> JobKey:
    return JobKey(stage=-groups.p, number=groups.first)


class _Round:
    """The intersections of dim p: their `batches`, and arrays with an entry or a row for each intersection."""

    def __init__(self, plan: Plan, p: int, ranks: Indices) -> None:
        self.batches = plan.batch_ranges(p)
        self.faces = plan.nerve.simplices.faces[p]
        self.vertex_counts = plan.vertex_counts(p)
        piece_ranks = ranks[plan.nerve.simplices.vertices(p)]
        self.first_ranks = piece_ranks.min(axis=1)
        self.last_ranks = piece_ranks.max(axis=1)
        self._first_groups = np.array([groups.first for groups in self.batches])

    def batches_holding(self, groups: Array) -> list[BatchRange]:
        """Return the batches in which some of these intersections lie."""
        places = np.searchsorted(self._first_groups, groups, side="right") - 1
        return [self.batches[place] for place in np.unique(places).tolist()]


class _JobGraph:
    """The batches of a plan as jobs: their order, the later jobs that take each one's share, and their tasks."""

    def __init__(self, plan: Plan, field: Field, ranks: Indices, *, for_tree: bool) -> None:
        self._plan = plan
        self._for_tree = for_tree
        self._field = field
        self._pieces_by_rank = np.argsort(ranks)
        self._rounds = [_Round(plan, p, ranks) for p in plan.nerve_dims]
        all_batches = chain.from_iterable(round_.batches for round_ in self._rounds)
        self._numbers = {groups: number for number, groups in enumerate(all_batches)}

    def overlap_batches(self) -> Iterator[BatchRange]:
        """Yield the batches of overlaps, the deepest first."""
        for round_ in reversed(self._rounds[1:]):
            yield from round_.batches

    def piece_batches(self) -> Iterator[BatchRange]:
        """Yield the batch of each piece, by rank."""
        for piece in self._pieces_by_rank.tolist():
            yield self._rounds[0].batches[piece]

    def batches_of_faces(self, groups: BatchRange) -> list[JobKey]:
        """Return the jobs of the batches in which δ lands from a batch of overlaps."""
        faces = self._rounds[groups.p].faces[groups.first : groups.stop]
        return [_key(batch) for batch in self._rounds[groups.p - 1].batches_holding(faces)]

    def first_pieces(self, groups: BatchRange) -> list[JobKey]:
        """Return the jobs of the pieces that have the first rank in some intersection of a batch."""
        first_ranks = self._rounds[groups.p].first_ranks[groups.first : groups.stop]
        pieces = np.unique(self._pieces_by_rank[first_ranks])
        return [JobKey(stage=0, number=piece) for piece in pieces.tolist()]

    def job(self, groups: BatchRange, needs: set[JobKey]) -> Job:
        vertex_count = int(self._rounds[groups.p].vertex_counts[groups.first : groups.stop].sum())
        return Job(
            key=_key(groups),
            name=self._plan.describe(groups),
            task=self._task(groups),
            needs=tuple(sorted(needs)),
            weight=vertex_count,
        )

    def _task(self, groups: BatchRange) -> BatchTask:
        plan = self._plan
        round_ = self._rounds[groups.p]
        in_batch = slice(groups.first, groups.stop)
        count_cells = None
        if groups.p == 0:
            count_cells = plan.overlay.cell_counter(int(plan.nerve.simplices.labels[groups.first]))
        return BatchTask(
            batch=plan.batch(groups),
            field=self._field,
            top=plan.top(groups.p),
            number=self._numbers[groups],
            faces=round_.faces[in_batch],
            rank_ranges=np.column_stack([round_.first_ranks[in_batch], round_.last_ranks[in_batch]]),
            count_cells=count_cells,
            for_tree=self._for_tree,
        )
