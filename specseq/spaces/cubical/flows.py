"""Where the cells of a grid flow along a gradient. This makes room for `kernels/projection.py`, which finds out."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...base.arrays import Indices, Keys, Watch
from ...base.rationals import Attempt, exactly
from ...linalg.fields import Field
from ...linalg.indexing import first_indices
from ...linalg.kernels.sparse import Columns
from ...linalg.matrix import GradedMatrix
from .gradient import Gradient
from .kernels.paths import label_place
from .kernels.projection import Sum, project_cells

_FIRST_DEPTH = 4096  # of the stack, which grows as it must


def find_flows(gradient: Gradient, n: int, cells: Keys, field: Field, watch: Watch) -> tuple[Indices, GradedMatrix]:
    """Return the label of each of some cells of dim n, and the matrix of the columns that the labels refer to.

    It has a row for each critical cell, and its first columns are those cells. The degrees of its columns mean nothing.
    """
    return exactly(partial(_find_flows, gradient, n, cells, field, watch), field.arithmetic)


def _find_flows(
    gradient: Gradient, n: int, cells: Keys, field: Field, watch: Watch, attempt: Attempt
) -> tuple[Indices, GradedMatrix]:
    critical = gradient.critical[n]
    labels = gradient.labels_for(critical)
    column_count = len(critical)
    starts = np.arange(column_count + 1)
    rows = first_indices(column_count)
    values = attempt.encode(field.ones(column_count))
    total = Sum(
        values=np.empty(len(critical), values.dtype),
        is_touched=np.zeros(len(critical), np.int8),
        touched_rows=np.empty(len(critical), np.int32),
    )
    stack = np.empty(_FIRST_DEPTH, np.int64)

    remaining = cells
    is_stack_full = False
    while len(remaining):
        if is_stack_full:
            stack = np.empty(4 * len(stack), np.int64)
        else:
            starts, rows, values = _with_room((starts, rows, values), column_count)
        done, column_count, is_stack_full = project_cells(
            gradient.codes,
            gradient.shape,
            remaining,
            labels,
            starts,
            rows,
            values,
            column_count,
            total,
            stack,
            watch,
            attempt.k,
        )
        remaining = remaining[done:]

    used = starts[column_count]
    flows = GradedMatrix(
        indptr=starts[: column_count + 1],
        indices=rows[:used],
        data=attempt.decode(values[:used]),
        rows=gradient.degrees[n],
        columns=np.empty(column_count),
        field=field,
    )
    return labels[label_place(cells)], flows


def _with_room(columns: Columns, column_count: int) -> Columns:
    """Return the first columns in arrays that have room for twice as many again. The room takes no memory yet."""
    starts, rows, values = columns
    used = starts[column_count]
    new_starts = np.empty(3 * column_count + 2, np.int64)
    new_rows = np.empty(3 * used, np.int32)
    new_values = np.empty(3 * used, values.dtype)
    new_starts[: column_count + 1] = starts[: column_count + 1]
    new_rows[:used] = rows[:used]
    new_values[:used] = values[:used]
    return new_starts, new_rows, new_values
