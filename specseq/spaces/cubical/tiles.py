"""The input of `match_cells`: an image divided into tiles, and the tables of the cells around one voxel.

A tile is a box of voxels that is converted to floats and matched in one call. The critical cells come out tile by tile,
and their order breaks ties. Saved files depend on that order, so the tiles depend on the shape of the image alone.
"""

from __future__ import annotations

from functools import cache
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bytes, Degrees, Indices
from ...base.immutable import frozen
from .grid import VoxelGrid
from .kernels.gradient import AXIS, FORWARD, NO_WALLS, UP, Neighbourhood, Tile

Box = tuple[range, ...]  # the indices of some voxels along each axis

_TILE_VOXELS = 2**16
_ROW_VOXELS = 4096  # so that the codes of one row of voxels stay in the cache
_USUAL_SIDE = 8  # voxels; a tile leaves room for so many along each earlier axis, lest it be mostly margin
_LEAST_SIDE = 4


@cache
def neighbourhood(axes: int, *, is_top: bool) -> Neighbourhood:
    """Return the tables of the cells around a voxel. Pairs are tried from the last axis to the first."""
    offsets = list(product((-1, 0, 1), repeat=axes))
    slots = {offset: slot for slot, offset in enumerate(offsets)}
    inclusions = []
    pairs = []
    for axis, side in product(reversed(range(axes)), (-1, 1)):
        # A step away from a top cell leads to a face, and a step away from a vertex to a coface.
        inner_code = AXIS * (axis + 1)
        if side > 0:
            inner_code += FORWARD
        if not is_top:
            inner_code += UP
        outer_code = inner_code ^ FORWARD ^ UP
        face_offset = side if is_top else 0
        for inner in offsets:
            if inner[axis] == 0:
                outer = (*inner[:axis], side, *inner[axis + 1 :])
                inclusions.append((slots[outer], slots[inner]))
                pairs.append((slots[inner], slots[outer], inner_code, outer_code, axis, face_offset))
    steps = np.count_nonzero(offsets, axis=1).astype(np.int32)
    return Neighbourhood(
        offsets=frozen(np.array(offsets, np.int32)),
        dims=frozen(axes - steps if is_top else steps),
        inclusions=frozen(np.array(inclusions, np.int32)),
        pairs=frozen(np.array(pairs, np.int32)),
    )


def tile_boxes(shape: tuple[int, ...]) -> list[Box]:
    """Divide an array of this shape into boxes of about `_TILE_VOXELS`, which keep the later axes whole if they can."""
    ranges_by_axis = []
    for size, side in zip(shape, _tile_shape(shape), strict=True):
        ranges_by_axis.append([range(start, min(start + side, size)) for start in range(0, size, side)])
    return list(product(*ranges_by_axis))


def _tile_shape(shape: tuple[int, ...]) -> list[int]:
    sides = list(shape)
    sides[-1] = min(shape[-1], _ROW_VOXELS)
    room = _TILE_VOXELS
    for axis in reversed(range(len(shape) - 1)):
        room //= sides[axis + 1]  # what is left for this axis and the earlier ones
        side = max(room // _USUAL_SIDE**axis, _LEAST_SIDE)
        sides[axis] = min(shape[axis], side)
    return sides


def read_tile(grid: VoxelGrid, box: Box) -> Tile:
    """Return the voxels in a box, as `match_cells` takes them. A kernel needs a tuple's arrays to be read-only."""
    places = []
    walls: list[Bytes] = []
    for axis, (voxels, size) in enumerate(zip(box, grid.shape, strict=True)):
        first = 2 * voxels.start if grid.is_top else 2 * voxels.start - 1
        # A coordinate beyond an axis that is not periodic is in no star, so it may wrap around too.
        coordinates = np.arange(first, first + 2 * len(voxels) + 1) % size
        places.append(coordinates * prod(grid.shape[axis + 1 :]))
        walls.append(np.asarray(np.equal.outer(coordinates, grid.walls[axis]).any(axis=1), np.int8))

    sides = [len(voxels) for voxels in box]
    strides = np.array([prod(side + 2 for side in sides[axis + 1 :]) for axis in range(len(sides))])
    sections = np.array([sum(map(len, places[:axis])) for axis in range(len(sides))])
    first_voxels = np.indices((*sides[:-1], 1)).reshape(len(sides), -1).T  # of each row
    return Tile(
        values=frozen(_values_with_margin(grid, box)),
        ranks=frozen(_ranks_with_margin(grid.values.shape, box)),
        strides=frozen(strides),
        places=frozen(np.concatenate(places)),
        walls=frozen(np.concatenate(walls)),
        row_length=sides[-1],
        row_starts=frozen((first_voxels + 1) @ strides),
        row_centres=frozen(np.ascontiguousarray(sections + 2 * first_voxels + 1, np.int32)),
        row_walls=frozen(_row_walls(walls[-1])),
    )


def _row_walls(walls: Bytes) -> Bytes:
    """Return `Tile.row_walls`, from the section of the walls for the last axis."""
    table = np.zeros((NO_WALLS + 1, len(walls) // 2), np.int8)
    table[0] = walls[:-1:2]
    table[1] = walls[1::2]
    table[2] = walls[2::2]
    return table.ravel()


def _values_with_margin(grid: VoxelGrid, box: Box) -> Degrees:
    """Return the values in a box and one voxel around it, flattened. What lies outside the image never enters."""
    values = np.full([len(voxels) + 2 for voxels in box], np.inf)
    runs_by_axis = map(_runs_with_margin, box, grid.values.shape, grid.periodic)
    for runs in product(*runs_by_axis):
        in_tile, in_image = zip(*runs, strict=True)
        values[in_tile] = grid.values[in_image]
    return values.ravel()


class _Run(NamedTuple):
    """Where some consecutive voxels lie along one axis."""

    in_tile: slice  # counted from the margin
    in_image: slice


def _runs_with_margin(voxels: range, size: int, is_periodic: bool) -> list[_Run]:
    """Return the runs that make up a range of voxels and its margin, on an axis with `size` voxels."""
    margin_start = voxels.start - 1
    start = max(margin_start, 0)
    stop = min(voxels.stop + 1, size)
    runs = [_Run(in_tile=slice(start - margin_start, stop - margin_start), in_image=slice(start, stop))]
    if is_periodic and voxels.start == 0:
        runs.append(_Run(in_tile=slice(0, 1), in_image=slice(size - 1, size)))
    if is_periodic and voxels.stop == size:
        runs.append(_Run(in_tile=slice(-1, None), in_image=slice(0, 1)))
    return runs


def _ranks_with_margin(shape: tuple[int, ...], box: Box) -> Indices:
    """Return for the voxels of a box and its margin their places in the flattened image, which wraps around."""
    ranks = np.zeros(1, np.int32)
    for voxels, size in zip(box, shape, strict=True):
        indices = np.arange(voxels.start - 1, voxels.stop + 1) % size
        ranks = np.add.outer(ranks * np.int32(size), indices.astype(np.int32))
    return ranks.ravel()
