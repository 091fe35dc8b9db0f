"""A discrete gradient on a cubical grid, found one voxel at a time.

Values sit on voxels, which are the top cells or the vertices. Every cell takes its degree from one of the voxels that
it touches: the first top cell to enter, or the last vertex. The *star* of a voxel is the set of cells that take their
degree from it. These enter together, so they may be paired among themselves in any way that has no cycle (Robins, Wood
and Sheppard, 2011).

A *direction* is an axis with a sign, and a cell of a star is known by the directions in which it lies from the voxel.
We take one direction after another, and pair any two free cells that differ by that direction alone. This has no cycle.
If it had, take the first direction among its pairs. Some other step of the cycle undoes that direction, between two
cells that were both free at its turn, and so would have been paired with each other.

That takes only comparisons and masks, so it runs on a whole *row* of voxels at once: a line of them along the last
axis. `is_top` says that the voxels are the top cells.

A *wall* is a hyperplane of cells, at an even coordinate of the grid, in which a block of an image meets the next. No
cell in it is paired with one outside it, so the gradient restricts to the wall. A whole image has no walls.

The gradient is a byte for each cell of the grid, its *code*: CRITICAL, ABSENT, or the way to its partner.

Numba tests a signed index for being negative. An index in an innermost loop is made `np.uint64` to spare that test.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....base.arrays import Array, Bytes, Degrees, IndexTable, Indices, Offsets, WritableBytes, WritableOffsets
from ....base.jit import inner_step, kernel, step

CRITICAL = 0  # the cell has no partner
ABSENT = -1  # the cell never enters. All bits are set, so ABSENT | code is ABSENT

# The code of a cell with a partner is AXIS * (axis + 1), plus those of these two flags that apply.
FORWARD = 1  # the partner lies further along the axis
UP = 2  # the partner is a coface
AXIS = 4

NO_WALLS = 3  # the row of `Tile.row_walls` that is all zero


class Tile(NamedTuple):
    """A box of voxels, and where its cells lie in the grid.

    `places` and `walls` have a *section* for one axis after another. The section for an axis with m voxels has an entry
    for each of 2m + 1 coordinates of cells, of which voxel x has the number 2x + 1.
    """

    values: Degrees  # of the voxels and of a margin one voxel wide around them, flattened; inf outside the image
    ranks: Indices  # the places of the same voxels in the flattened image; of two equal values, the lower rank is first
    strides: Offsets  # of those two
    places: Offsets  # what each coordinate adds to the place of a cell in the flattened grid
    walls: Bytes  # 1 for a coordinate that is a wall: no cell in it is paired with a cell outside it
    row_length: int
    row_starts: Offsets  # for each row, the place of its first voxel in `values`
    row_centres: IndexTable  # for each row and each axis, the entry of that voxel in `places` and in `walls`
    row_walls: Bytes  # a flattened table, whose entry [offset + 1, x] marks a wall at that offset from voxel x of a row


class Neighbourhood(NamedTuple):
    """The 3 ** axes cells that touch a voxel, and may lie in its star. The number of such a cell is its *slot*."""

    offsets: IndexTable  # for each slot, -1, 0 or 1 along each axis
    dims: Indices  # for each slot, the dim of its cell
    inclusions: IndexTable  # rows (outer slot, inner slot): a star that lacks the inner cell lacks the outer one too
    pairs: IndexTable  # the pairs that may be made, in the order in which they are tried


# The columns of `Neighbourhood.pairs`.
INNER_SLOT = 0
OUTER_SLOT = 1  # one step further from the voxel than the inner slot
INNER_CODE = 2  # the codes that lead from each of the two cells to the other
OUTER_CODE = 3
PAIR_AXIS = 4
FACE_OFFSET = 5  # the offset, along that axis, of the cell that is a face of the other


class Critical(NamedTuple):
    """Room for the critical cells of a tile. Those of dim n stand from `n * room` on, and there are `counts[n]`."""

    room: int
    counts: WritableOffsets
    cells: WritableOffsets
    voxels: WritableOffsets  # the place in `Tile.values` of the voxel whose star has the cell


@kernel
def match_cells(
    tile: Tile, around: Neighbourhood, is_top: bool, gradient: WritableBytes, spare: int, critical: Critical
) -> None:
    """Write the codes of the cells in the stars of a tile's voxels, and note those cells that are `critical`.

    The counts must start at zero. If one ends above the room, then it is right, but the cells of its dim are not.

    `gradient` must start as ABSENT, since a cell in no star is never written. `gradient[spare]` is scratch.
    """
    offsets = around.offsets
    places = tile.places
    room, counts, cells, voxels = critical
    last_axis = offsets.shape[1] - 1
    codes = np.empty((len(offsets), tile.row_length), np.int8)  # by slot, and then by voxel of the row
    critical_voxels = np.empty(tile.row_length, np.int32)

    for row in range(len(tile.row_starts)):
        start = tile.row_starts[row]
        centres = tile.row_centres[row]
        _mark_stars(tile, around, is_top, start, codes)
        _pair_within_stars(tile.walls, tile.row_walls, around.pairs, centres, codes)
        for slot in range(len(offsets)):
            # The cell in this slot of voxel x has the place `base + along_row[2 * x]`.
            base = np.int64(0)
            for axis in range(last_axis):
                base += places[centres[axis] + offsets[slot, axis]]
            along_row = places[centres[last_axis] + offsets[slot, last_axis] :]
            count = _write_codes(codes, slot, base, along_row, gradient, spare, critical_voxels)

            dim = around.dims[slot]
            first = dim * room + counts[dim]
            counts[dim] += count
            if counts[dim] <= room:
                for i in range(count):
                    x = critical_voxels[i]
                    cells[np.uint64(first + i)] = base + along_row[np.uint64(2 * x)]
                    voxels[np.uint64(first + i)] = start + x


@step
def _mark_stars(tile: Tile, around: Neighbourhood, is_top: bool, start: int, codes: Array) -> None:
    """Set `codes[slot, x]` to CRITICAL if that cell is in the star of voxel x of the row, and otherwise to ABSENT.

    A cell is in the star of a top cell that enters before all its other voxels, or of a vertex that enters after them.
    """
    row_length = codes.shape[1]
    values = tile.values[start : start + row_length]
    ranks = tile.ranks[start : start + row_length]

    # First compare each voxel with one rival for each cell: the voxel that has the same offset as the cell.
    for slot in range(len(codes)):
        rival_start = start
        for axis in range(len(tile.strides)):
            rival_start += around.offsets[slot, axis] * tile.strides[axis]
        is_voxel_itself = rival_start == start
        rival_values = tile.values[rival_start : rival_start + row_length]
        rival_ranks = tile.ranks[rival_start : rival_start + row_length]
        slot_codes = codes[slot]
        for x in range(row_length):  # & and | do not branch, so this becomes vector instructions
            rival_wins_tie = (rival_values[x] == values[x]) & (rival_ranks[x] < ranks[x])
            rival_is_earlier = (rival_values[x] < values[x]) | rival_wins_tie
            keeps_cell = (rival_is_earlier != is_top) | is_voxel_itself
            slot_codes[x] = CRITICAL if (values[x] < np.inf) & keeps_cell else ABSENT

    # The other voxels of a cell are the rivals for the cells between it and the voxel. The inclusions come one axis
    # after another, so a single pass carries ABSENT outward along any number of axes.
    for i in range(len(around.inclusions)):
        outer_codes = codes[around.inclusions[i, 0]]
        inner_codes = codes[around.inclusions[i, 1]]
        for x in range(row_length):
            outer_codes[x] |= inner_codes[x]


@step
def _pair_within_stars(walls: Bytes, row_walls: Bytes, pairs: IndexTable, centres: Array, codes: Array) -> None:
    """Try each of `pairs` in all stars of a row. Make it where both cells are CRITICAL and no wall bars it."""
    last_axis = len(centres) - 1
    row_length = codes.shape[1]
    for i in range(len(pairs)):
        axis = pairs[i, PAIR_AXIS]
        face_offset = pairs[i, FACE_OFFSET]
        if axis < last_axis and walls[centres[axis] + face_offset]:
            continue
        side = face_offset + 1 if axis == last_axis else NO_WALLS
        is_barred = row_walls[side * row_length :]
        inner_codes = codes[pairs[i, INNER_SLOT]]
        outer_codes = codes[pairs[i, OUTER_SLOT]]
        to_outer = np.int8(pairs[i, INNER_CODE])
        to_inner = np.int8(pairs[i, OUTER_CODE])
        for x in range(row_length):
            inner = inner_codes[x]
            outer = outer_codes[x]
            is_free = (inner | outer | is_barred[x]) == CRITICAL
            inner_codes[x] = to_outer if is_free else inner
            outer_codes[x] = to_inner if is_free else outer


@inner_step
def _write_codes(
    codes: Array, slot: int, base: int, along_row: Offsets, gradient: Array, spare: int, critical_voxels: Array
) -> int:
    """Copy the codes of one slot to the gradient. Write down the voxels whose cell is critical, and return how many.

    The loop does not branch, as on noisy values no branch could be foreseen. The code of a cell outside the star goes
    to `spare`, and every voxel is written down, to be overwritten by the next unless it is counted.
    """
    slot_codes = codes[slot]
    count = 0
    for x in range(len(slot_codes)):
        code = slot_codes[x]
        place = base + along_row[np.uint64(2 * x)]
        gradient[np.uint64(place if code != ABSENT else spare)] = code
        critical_voxels[np.uint64(count)] = x
        count += code == CRITICAL
    return count
