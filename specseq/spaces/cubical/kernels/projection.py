"""The projection π from the cells of one dim onto the critical cells, along the paths of a gradient (see `paths.py`).

    π c = c     for a critical cell
    π c = 0     for a cell that is paired with a face
    π ∂ p = 0   for a cell c that is paired with a coface p, which gives π c from the other faces of p

Each π c is worked out once, and kept as a sparse column. Most cells flow just as one other cell does, up to sign, and
then they share its column. The *label* of a cell says what π c is: ±(FIRST_LABEL + j) for ± column j, or ZERO_LABEL.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....base.arrays import (
    Arithmetic,
    Array,
    Bytes,
    Keys,
    Offsets,
    Watch,
    WritableBytes,
    WritableIndices,
    WritableOffsets,
    WritableValues,
)
from ....base.jit import inner_step, kernel, step
from ....linalg.kernels.arithmetic import multiply_add, negative
from .paths import FIRST_LABEL, UNLABELLED, ZERO_LABEL, has_minus, label_place, moves_on, partner_of, write_faces


class Sum(NamedTuple):
    """A dense column in which sparse ones are added up. Between two sums no row is touched."""

    values: WritableValues  # by row; only those of touched rows mean anything
    is_touched: WritableBytes  # by row
    touched_rows: WritableIndices  # in the order in which they were met


@kernel
def project_cells(
    gradient: Bytes,
    shape: Offsets,
    cells: Keys,
    labels: WritableIndices,
    starts: WritableOffsets,
    rows: WritableIndices,
    values: WritableValues,
    column_count: int,
    total: Sum,
    stack: WritableOffsets,
    watch: Watch,
    k: Arithmetic,
) -> tuple[int, int, bool]:
    """Give `labels` to some cells, as far as there is room. Return (cells done, column count, is the stack full).

    `starts`, `rows` and `values` hold the `column_count` columns that labels refer to so far, and new ones are appended
    there. If those arrays or the stack are full, the caller widens them, and calls again for the remaining cells.

    The search is depth first. `stack` holds the cells whose labels are wanted, and a cell gets its label only when no
    other face of its partner waits for one. A label is final. The gradient has no cycle, so the search ends.
    """
    face_limit = 2 * len(shape)
    faces = np.empty(face_limit, np.int64)
    minus = np.empty(face_limit, np.bool_)
    summands = np.empty(face_limit, np.int32)

    for i in range(len(cells)):
        stack[0] = cells[i]
        depth = np.int64(1)
        while depth and not watch[0]:
            cell = stack[depth - 1]
            place = label_place(cell)
            if labels[place] != UNLABELLED:
                depth -= 1
                continue
            if not moves_on(gradient[cell], False):
                labels[place] = ZERO_LABEL
                depth -= 1
                continue

            if depth + face_limit > len(stack):
                return i, column_count, True
            face_count = write_faces(shape, partner_of(gradient, shape, cell), faces, minus)
            new_depth = _push_waiting_faces(gradient, labels, cell, faces, face_count, stack, depth)
            if new_depth > depth:
                depth = new_depth
                continue

            # Find the label for the signed sum of the other faces.
            summand_count = _write_summands(labels, faces, minus, face_count, summands)
            label = ZERO_LABEL
            if summand_count == 1:
                label = summands[0]
            elif summand_count > 1:
                start = starts[column_count]
                if start + len(total.values) > len(rows) or column_count + 1 == len(starts):
                    return i, column_count, False
                stop = _append_sum(summands, summand_count, starts, rows, values, start, total, k)
                if stop > start:  # not all has cancelled
                    label = FIRST_LABEL + column_count
                    column_count += 1
                    starts[column_count] = stop

            # That sum and ± π c add up to zero.
            if label != ZERO_LABEL and not has_minus(cell, faces, minus):
                label = -label
            labels[place] = label
            depth -= 1
        watch[1] += 1
    return len(cells), column_count, False


@inner_step
def _push_waiting_faces(
    gradient: Bytes, labels: Array, cell: int, faces: Array, face_count: int, stack: Array, depth: int
) -> int:
    """Push the faces other than `cell` that have no label, though a path goes on from them. Return the new depth."""
    for i in range(face_count):
        face = faces[i]
        if face != cell and labels[label_place(face)] == UNLABELLED and moves_on(gradient[face], False):
            stack[depth] = face
            depth += 1
    return depth


@inner_step
def _write_summands(labels: Array, faces: Array, minus: Array, face_count: int, summands: Array) -> int:
    """Write the labels of those faces that have a column, each times the sign of its face. Return their number."""
    count = 0
    for i in range(face_count):
        label = labels[label_place(faces[i])]
        summands[count] = -label if minus[i] else label
        count += abs(label) >= FIRST_LABEL  # without a branch: the next face overwrites one that is not counted
    return count


@step
def _append_sum(
    summands: Array, count: int, starts: Array, rows: Array, values: Array, used: int, total: Sum, k: Arithmetic
) -> int:
    """Add up the signed columns that the first `count` summands name, and append that after the `used` entries.

    Return the new number of those.
    """
    sums, is_touched, touched_rows = total
    touched_count = 0
    for i in range(count):
        label = summands[i]
        column = abs(label) - FIRST_LABEL
        for entry in range(starts[column], starts[column + 1]):
            row = rows[entry]
            if not is_touched[row]:
                is_touched[row] = 1
                sums[row] = 0
                touched_rows[touched_count] = row
                touched_count += 1
            value = negative(values[entry], k) if label < 0 else values[entry]
            sums[row] = multiply_add(value, 1, sums[row], k)

    for i in range(touched_count):
        row = touched_rows[i]
        is_touched[row] = 0
        rows[used] = row
        values[used] = sums[row]
        used += 1 if sums[row] != 0 else 0  # the next entry overwrites a zero
    return used
