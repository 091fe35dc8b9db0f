"""The route of a pair (X, A): that of X under the cover, in which each task takes on its part of A too."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...base.arrays import Array, Indices
from ...covers.cover import Cover
from ...linalg.fields import Field
from ...modules.locations import WHOLE, Locator
from ...modules.names import InSubspace, Names
from ...spaces.cell_complex import space_of
from ...spaces.core.names import KeyedCells
from ...spaces.cubical.covering import BlockOverlay
from ...spaces.cubical.placed import CodedCubes, CodeLocator, voxel_codes
from ...spaces.cubical.space import CubicalSpace
from ...topology.pairs.pair import Spaces
from ..chains.batches import BatchTask
from ..chains.shares import key_of
from ..plan.checks import Mergeable, overlay_of
from ..routes.images import BlockTask, Images
from ..routes.rounds import Rounds
from ..routes.route import Route
from ..running.executors import Runner
from ..running.jobs import Job
from .batches import PairBatchTask, SubspaceBatches
from .blocks import PairBlockTask, PairOverlay
from .shares import Band


class PairRoute:
    """The way to the shares of a pair, up to `max_dim`. `of_whole` is the route of X, which has the pieces."""

    def __init__(self, spaces: Spaces, cover: Cover, max_dim: int | None) -> None:
        assert isinstance(spaces.whole, Mergeable)
        self._subspace = space_of(spaces.part)
        self._max_dim = max_dim
        overlay = overlay_of(spaces.whole, cover)
        self.of_whole: Route
        if isinstance(overlay, BlockOverlay):
            self.of_whole = Images(PairOverlay(overlay, self._subspace), for_pages=False, max_dim=max_dim)
        else:
            self.of_whole = Rounds(spaces.whole, cover, for_pages=False, max_dim=max_dim)
        self.home: Locator = self.of_whole.cells(0, tables=[]).locator  # of X. It pickles without an image

    def jobs(self, runner: Runner, field: Field, ranks: Indices) -> Iterator[Job]:
        """Yield the jobs of the route of X, with tasks that return a `PairShare`."""
        jobs = self.of_whole.jobs(runner, field, ranks)
        overlay = self.of_whole.overlay
        return self._block_jobs(jobs, overlay, ranks) if isinstance(overlay, PairOverlay) else self._batch_jobs(jobs)

    def _block_jobs(self, jobs: Iterator[Job], overlay: PairOverlay, ranks: Indices) -> Iterator[Job]:
        for job in jobs:
            assert isinstance(job.task, BlockTask)
            task = PairBlockTask(
                whole=job.task,
                second_block=overlay.second_block(job.task.block),
                has_mask=overlay.has_mask,
                rank=int(ranks[key_of(job).number]),
                max_dim=self._max_dim,
            )
            yield job._replace(task=task)

    def _batch_jobs(self, jobs: Iterator[Job]) -> Iterator[Job]:
        batches = SubspaceBatches(self._subspace, self.of_whole.overlay, self.of_whole.nerve, self._max_dim)
        for job in jobs:
            assert isinstance(job.task, BatchTask)
            yield job._replace(task=PairBatchTask(job.task, batches.within(job.task.batch), self._max_dim))

    def cells(self, band: Band, tables: Sequence[Array]) -> Names:
        """Return the cells of a band in the rows of some tables that came up the tree, one table after another."""
        if band.side == WHOLE:
            return self.of_whole.cells(band.dim, tables)
        return InSubspace(self._subspace_cells(np.concatenate(tables)), self.home)

    def _subspace_cells(self, table: Array) -> Names:
        space = self._subspace
        if not isinstance(space, CubicalSpace):
            return KeyedCells(table, space.naming, space.locator)
        if not isinstance(self.of_whole, Images):  # then the table has keys
            table = voxel_codes(space.grid, table[:, 0], keys=table[:, 0], shape=space.grid.shape)
        return CodedCubes(table, CodeLocator(space.grid))
