"""The discrete gradient of a cubical grid, and its critical cells."""

from __future__ import annotations

from functools import partial
from itertools import product
from math import prod

import numpy as np

from ..limits import check_size
from ..linalg.arrays import Array, Degrees, IndexTable, Indices, Offsets, Watch
from ..work import watched
from .grid import VoxelGrid
from .kernels.gradient import ABSENT, AXIS, FORWARD, UP, match_cells

_BLOCK = 2**18  # voxels that are converted to floats and matched at a time
_ROW = 4096  # so that the bytes of one row of voxels stay in the cache
_SPARE = 64 * 64  # bytes after the gradient, in which each thread has a cache line for the writes that do not count


class Gradient:
    """`codes` has a byte for each cell, as `kernels/gradient.py` describes. `critical` and `degrees` are by dim."""

    def __init__(self, grid: VoxelGrid) -> None:
        self.grid, self.shape, size = grid, np.array(grid.shape, np.int64), prod(grid.shape)
        self.codes = np.full(size + _SPARE, ABSENT, np.int8)
        tables, blocks = _around_a_voxel(len(grid.shape), grid.is_top), _blocks(grid.values.shape)

        def match(i: int, watch: Watch) -> tuple[Array, ...]:
            watch[1] += 1
            return match_cells(
                *_with_margin(grid, blocks[i]),
                grid.is_top,
                *tables,
                _places(grid, blocks[i]),
                self.codes,
                size + 64 * i % _SPARE,
            )

        found = watched([partial(match, i) for i in range(len(blocks))], "pairing cells", len(blocks), len(blocks) > 1)
        check_size(
            sum(len(part[0]) for part in found),
            "the image would have {} critical cells",
            "Crop, smooth or downsample it",
        )
        cells, degrees, dims = map(np.concatenate, zip(*found, strict=True))
        by_dim = [(dims == n).nonzero()[0] for n in range(len(grid.shape) + 1)]
        self.critical, self.degrees = [cells[which] for which in by_dim], [degrees[which] for which in by_dim]


def _around_a_voxel(axes: int, is_top: bool) -> tuple[IndexTable, IndexTable, IndexTable]:
    """The tables `offsets`, `inclusions` and `pairs` of `match_cells`."""
    offsets = list(product((-1, 0, 1), repeat=axes))
    number, inclusions, pairs = {offset: i for i, offset in enumerate(offsets)}, [], []
    for axis, side in product(range(axes)[::-1], (-1, 1)):
        there = AXIS * (axis + 1) + FORWARD * (side > 0) + UP * (not is_top)
        for inner in (offset for offset in offsets if offset[axis] == 0):
            outer = (*inner[:axis], side, *inner[axis + 1 :])
            inclusions.append((number[outer], number[inner]))
            pairs.append((number[inner], number[outer], there, there ^ FORWARD ^ UP))
    return np.array(offsets, np.int32), np.array(inclusions, np.int32), np.array(pairs, np.int32)


def _blocks(shape: tuple[int, ...]) -> list[tuple[range, ...]]:
    """Boxes of about `_BLOCK` voxels, which keep the later axes whole if they can.

    They do not depend on the machine.
    """
    sides, room = [min(shape[-1], _ROW)], _BLOCK
    for i, size in enumerate(shape[-2::-1], 2):
        room //= sides[0]
        sides.insert(0, min(size, max(room // 8 ** (len(shape) - i), 4)))
    cuts = [
        [range(at, min(at + side, size)) for at in range(0, size, side)]
        for size, side in zip(shape, sides, strict=True)
    ]
    return list(product(*cuts))


def _with_margin(grid: VoxelGrid, block: tuple[range, ...]) -> tuple[Degrees, Indices, Offsets]:
    """The values and ranks of a block and its neighbours, and its shape. What lies outside the array never enters."""
    sizes = grid.values.shape
    around = [np.arange(span.start - 1, span.stop + 1) for span in block]
    values, ranks = np.full([len(along) for along in around], np.inf), np.zeros(1, np.int32)
    parts = []  # along each axis: the runs of the block with its margin, and where they lie in the array
    for span, size, closed in zip(block, sizes, grid.periodic, strict=True):
        first, stop = max(span.start - 1, 0), min(span.stop + 1, size)
        parts.append([(slice(first - span.start + 1, stop - span.start + 1), slice(first, stop))])
        parts[-1] += [(slice(0, 1), slice(size - 1, size))] * (closed and span.start == 0)
        parts[-1] += [(slice(-1, None), slice(0, 1))] * (closed and span.stop == size)
    for runs in product(*parts):
        here, there = zip(*runs, strict=True)
        values[here] = grid.values[there]
    for along, size in zip(around, sizes, strict=True):
        ranks = np.add.outer(ranks * np.int32(size), (along % size).astype(np.int32))
    return values.ravel(), ranks.ravel(), np.array([len(span) for span in block], np.int64)


def _places(grid: VoxelGrid, block: tuple[range, ...]) -> Offsets:
    """A coordinate outside an axis that is not periodic belongs to no owned cell, so it may wrap too."""
    return np.concatenate(
        [
            (np.arange(2 * span.start - 1, 2 * span.stop) + grid.is_top) % size * prod(grid.shape[axis + 1 :])
            for axis, (span, size) in enumerate(zip(block, grid.shape, strict=True))
        ]
    )
