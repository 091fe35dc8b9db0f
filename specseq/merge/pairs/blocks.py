"""The task of one block for a pair of images (X, A).

Each image has a gradient of its own on the block, and so a Morse complex of its own. The map f between them takes a
critical cell of A to its chain on the cells, and lets that flow to the critical cells of X. Neither gradient leads out
of a face that two blocks share. So all blocks that hold a cell agree on its image, and the first of them gives it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...base.arguments import is_dask
from ...base.arrays import Array
from ...display import text
from ...linalg.fields import Field
from ...linalg.indexing import first_indices
from ...linalg.matrix import GradedMatrix, from_entries, hstack
from ...spaces.cubical.block_model import BlockModel, read_window
from ...spaces.cubical.blocks import Block
from ...spaces.cubical.covering import BlockOverlay, BlockVoxels
from ...spaces.cubical.masked import Masked, marks_of, where_marked
from ...spaces.cubical.space import CubicalSpace
from ...spaces.cubical.voxels import Unread, as_values, cut
from ...spaces.door import Witnesses
from ...topology.pairs.relative import require_inside
from ..chains.fragments import Generators
from ..routes.images import BlockTask
from .shares import PairShare, Sparse, pair_fragment

_CELLS_PER_RUN = 30_000  # critical cells whose chains are written out at once


class PairVoxels(NamedTuple):
    """The voxels of a block of X, and those of a `second` array: the image A, or the mask that gives it."""

    whole: BlockVoxels
    second: BlockVoxels

    @property
    def nbytes(self) -> int:
        return sum(getattr(voxels, "nbytes", 0) for voxels in self)


def _as_one_if_dask(voxels: PairVoxels) -> PairVoxels | BlockVoxels:
    """Stack two arrays if one is Dask's. A cluster computes the data of a job only if that is a Dask array."""
    are_arrays = all(is_dask(block) or type(block) is np.ndarray for block in voxels)
    if are_arrays and any(map(is_dask, voxels)) and voxels.whole.shape == voxels.second.shape:
        return np.stack(voxels)
    return voxels


def read_pair_voxels(voxels: PairVoxels | BlockVoxels) -> PairVoxels:
    """Return the values of both arrays in memory, from what `PairOverlay.voxels` gives."""
    if isinstance(voxels, PairVoxels):
        return PairVoxels(read_window(voxels.whole), read_window(voxels.second))
    whole, second = read_window(voxels)
    return PairVoxels(whole, second)


class PairOverlay(BlockOverlay):
    """The blocks of X, whose voxels come with those of a `subspace` A. If A is X under a mask, X is read only once."""

    def __init__(self, overlay: BlockOverlay, subspace: CubicalSpace) -> None:
        super().__init__(overlay.space, overlay.blocks)
        voxels = subspace.grid.voxels
        self.has_mask = isinstance(voxels, Masked) and voxels.image is overlay.space.grid.voxels
        self._second = voxels.mask if isinstance(voxels, Masked) and self.has_mask else voxels
        self._second_is_top = subspace.grid.is_top

    def second_block(self, block: Block) -> Block:
        """Return the same cells as a block of the second array."""
        needs_negating = isinstance(self._second, Unread) and self._second.needs_negating
        return block._replace(is_top=self._second_is_top, needs_negating=needs_negating)

    def voxels(self, block: Block) -> PairVoxels | BlockVoxels:
        runs = self.second_block(block).runs()
        second = self._second.window(runs) if isinstance(self._second, Unread) else cut(self._second, runs)
        return _as_one_if_dask(PairVoxels(super().voxels(block), second))


@dataclass(frozen=True, slots=True)
class PairBlockTask:
    """The task of one block. It is called with the block's voxels, as `PairOverlay.voxels` gives them."""

    whole: BlockTask
    second_block: Block
    has_mask: bool
    rank: int
    max_dim: int | None  # the highest dim in which f is needed

    def __call__(self, unread: PairVoxels | BlockVoxels) -> PairShare:
        voxels = read_pair_voxels(unread)
        field = self.whole.field
        whole_degrees = _degrees(self.whole.block, voxels.whole)
        subspace_degrees = self._subspace_degrees(whole_degrees, voxels.second)
        whole_block = self.whole.block._replace(needs_negating=False)
        subspace_block = self.second_block._replace(needs_negating=False)
        whole_model = BlockModel(whole_block, whole_degrees, field, self.whole.top)
        subspace_model = BlockModel(subspace_block, subspace_degrees, field, self.whole.top)
        whole = self.whole.share_of(whole_model)
        subspace = replace(self.whole, block=subspace_block).share_of(subspace_model)

        maps = {}
        for n, generators in subspace.fragment.generators.items():
            sources = generators.take(generators.first_ranks == self.rank)
            if len(sources.ids) and (self.max_dim is None or n <= self.max_dim):
                targets = whole.fragment.of_dim(n)
                runs = np.array_split(first_indices(len(sources.ids)), len(sources.ids) // _CELLS_PER_RUN + 1)
                images = [_images(n, sources.take(run), targets, subspace_model, whole_model, field) for run in runs]
                maps[n] = Sparse(targets, sources, hstack(*images))
        return PairShare(pair_fragment(whole.fragment, subspace.fragment, maps), whole.counts)

    def _subspace_degrees(self, whole_degrees: Array, second: Array) -> Array:
        """Read the degrees of A. An image in files has not been compared with X yet, so that is done here.

        One whose values lie on other cells than those of X was read whole by `relative`, and compared there.
        """
        second_degrees = _degrees(self.second_block, second)
        if self.has_mask:
            return where_marked(whole_degrees, marks_of(second_degrees))
        if self.second_block.is_top == self.whole.block.is_top:
            name = partial(_cell_of_voxel, self.second_block)
            require_inside(Witnesses(joins=second_degrees.ravel(), enters=whole_degrees.ravel(), name=name))
        return second_degrees


def _degrees(block: Block, values: Array) -> Array:
    return as_values(values, block.runs(), negate=block.needs_negating)


def _cell_of_voxel(block: Block, voxel: int) -> str:
    """Name the cell of the whole image that has the value of a block's voxel with this flat index."""
    place = np.unravel_index(voxel, block.array_shape())
    in_image = [int(np.r_[*runs][i]) for runs, i in zip(block.runs(), place, strict=True)]
    offset = 1 if block.is_top else 0
    return text.label(tuple(2 * x + offset for x in in_image))


def _images(
    n: int, sources: Generators, targets: Generators, subspace: BlockModel, whole: BlockModel, field: Field
) -> GradedMatrix:
    """Return the columns of f for some critical cells of A of dim n."""
    count = len(sources.ids)
    on_cells = subspace.include(n, (sources.ids, np.arange(count), field.ones(count)))
    keys, columns, values = whole.project(n, on_cells)
    return from_entries(targets.places(keys), columns, values, targets.degrees, sources.degrees, field)
