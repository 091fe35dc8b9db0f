"""The single steps of a gradient path on a cubical grid: from a cell to its partner, and on to the partner's faces.

A cell is its place in the flattened grid of all cells, which has this `shape`. An odd coordinate is an interval and an
even one a point, and an axis of even size is periodic. `gradient` has a code for each cell, as `gradient.py` describes.

A path goes from a cell up to the coface that it is paired with, down to another face of that, and so on. A *dual* path
goes down to the face that a cell is paired with, and up to another coface. So paths move chains, and dual paths move
cochains.

The upper face of a cell along an axis has the sign (-1)^j, where j counts the cell's intervals on earlier axes. The
lower face has the opposite sign.
"""

from __future__ import annotations

from typing import TypeVar

import numpy as np

from ....base.arrays import Array, Bytes, Keys, Offsets
from ....base.jit import inner_step, kernel
from .gradient import ABSENT, AXIS, FORWARD, UP

# A kernel that follows paths notes what it knows of the cells of one dim in `labels`, which start as UNLABELLED.
UNLABELLED = 0
ZERO_LABEL = 1  # the cell flows to nothing
FIRST_LABEL = 2  # the cell flows to the first critical cell; the later labels are for the later ones

_Cells = TypeVar("_Cells", int, Array)  # one cell, or outside a kernel many


@inner_step
def label_place(cell: _Cells) -> _Cells:
    """Return where the label of a cell is kept. The cells 2i and 2i + 1 differ in dim, so they can share a place."""
    return cell >> 1


@inner_step
def moves_on(code: int, dual: bool) -> bool:
    """Return whether a path goes on from a cell with this code: its partner is a coface, or if `dual` a face."""
    return code >= AXIS and (code & UP == 0) == dual


@inner_step
def partner_of(gradient: Bytes, shape: Offsets, cell: int) -> int:
    """Return the partner of a cell that has one."""
    code = gradient[cell]
    axis = code // AXIS - 1
    stride = 1
    for later_axis in range(axis + 1, len(shape)):
        stride *= shape[later_axis]
    move = 1 if code & FORWARD else -1
    size = shape[axis]
    if size & 1 == 0:  # the move may wrap around
        x = cell // stride % size
        move = (x + move) % size - x
    return cell + move * stride


@inner_step
def write_faces(shape: Offsets, cell: int, faces: Array, minus: Array) -> int:
    """Write the faces of a cell, from the last axis to the first, and which have a minus sign. Return their number."""
    count = 0
    stride = 1
    rest = np.uint64(cell)  # unsigned division is the quicker
    for axis in range(len(shape) - 1, -1, -1):
        size = shape[axis]
        earlier = rest // np.uint64(size) if axis else np.uint64(0)
        x = np.int64(rest - earlier * np.uint64(size))
        rest = earlier
        if x & 1:
            faces[count] = cell - stride
            faces[count + 1] = cell + stride if x < size - 1 else cell - x * stride
            count += 2
        stride *= size
    upper_is_minus = False
    for lower in range(count - 2, -1, -2):  # the signs alternate from the first axis on
        minus[lower] = not upper_is_minus
        minus[lower + 1] = upper_is_minus
        upper_is_minus = not upper_is_minus
    return count


@inner_step
def write_cofaces(gradient: Bytes, shape: Offsets, cell: int, cofaces: Array, minus: Array) -> int:
    """Write the cofaces of a cell that ever enter, and in which of them it has a minus sign. Return their number."""
    count = 0
    stride = 1
    rest = np.uint64(cell)
    is_odd = False  # whether the axes so far have an odd number of the cell's intervals
    for axis in range(len(shape) - 1, -1, -1):
        size = shape[axis]
        earlier = rest // np.uint64(size) if axis else np.uint64(0)
        x = np.int64(rest - earlier * np.uint64(size))
        rest = earlier
        if x & 1:
            is_odd = not is_odd
        else:
            below = cell - stride if x else cell + (size - 1) * stride
            if (x > 0 or size & 1 == 0) and gradient[below] != ABSENT:
                cofaces[count] = below
                minus[count] = is_odd
                count += 1
            if x < size - 1 and gradient[cell + stride] != ABSENT:
                cofaces[count] = cell + stride
                minus[count] = not is_odd
                count += 1
        stride *= size
    for i in range(count):  # we have counted the intervals on later axes, and the signs go by those on earlier ones
        minus[i] ^= is_odd
    return count


@inner_step
def write_adjacent(gradient: Bytes, shape: Offsets, cell: int, dual: bool, adjacent: Array, minus: Array) -> int:
    """Write the faces of a cell, or if `dual` its cofaces, with their signs. Return their number."""
    if dual:
        return write_cofaces(gradient, shape, cell, adjacent, minus)
    return write_faces(shape, cell, adjacent, minus)


@inner_step
def has_minus(cell: int, adjacent: Array, minus: Array) -> bool:
    """Return whether a cell, which must be in `adjacent`, has a minus sign there."""
    i = 0
    while adjacent[i] != cell:
        i += 1
    return minus[i]


@kernel
def list_faces(shape: Offsets, cells: Keys, width: int) -> tuple[Offsets, Keys, Bytes]:
    """Return the faces of some cells, none of which has more than `width`.

    The result is (starts, faces, minus). Those of cell i are `faces[starts[i]:starts[i + 1]]`, and `minus` marks the
    ones with that sign.
    """
    starts = np.empty(len(cells) + 1, np.int64)
    faces = np.empty(width * len(cells), np.int64)
    minus = np.empty(width * len(cells), np.bool_)
    used = 0
    for i in range(len(cells)):
        starts[i] = used
        used += write_faces(shape, cells[i], faces[used:], minus[used:])
    starts[len(cells)] = used
    return starts, faces[:used], minus[:used]


@kernel
def list_cofaces(gradient: Bytes, shape: Offsets, cells: Keys, width: int) -> tuple[Offsets, Keys, Bytes]:
    """Return the cofaces of some cells, as `list_faces` does the faces."""
    starts = np.empty(len(cells) + 1, np.int64)
    cofaces = np.empty(width * len(cells), np.int64)
    minus = np.empty(width * len(cells), np.bool_)
    used = 0
    for i in range(len(cells)):
        starts[i] = used
        used += write_cofaces(gradient, shape, cells[i], cofaces[used:], minus[used:])
    starts[len(cells)] = used
    return starts, cofaces[:used], minus[:used]
