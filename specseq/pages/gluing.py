"""The extension problem, solved: over which stretches of degrees each bar of the abutment lies at which level.

At one degree, H_n has two flags: that of the F_p, and that of its bars, from the eldest on. Reducing a basis of the
first against the second pairs each bar with a level. As the degree grows, classes arrive and bars die, and a bar can
only pass to a lower level. So one reduction serves all degrees, if it takes its columns as they arrive and lets a
column of lower level take a pivot from one of higher level.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Degrees, Indices
from ..complexes.filtered import LOWEST
from ..linalg.indexing import degree_order, key_order
from ..linalg.kernels.ownership import take_pivots
from ..linalg.matrix import GradedMatrix, hstack, values_of
from ..modules.module import Module


class _Moves(NamedTuple):
    """Each time that a bar passes to a level, sorted by bar and then by degree. At its death it passes to LOWEST."""

    bars: Indices
    levels: Array
    degrees: Degrees


def stretches(
    homology: Module, classes: GradedMatrix, levels: Array, sign: int
) -> list[list[tuple[float, float, int]]]:
    """Return for each bar of the abutment its stretches (start, end, level).

    `homology` is in barcode form. The columns of `classes` are elements of it, and those with `levels` ≤ p span F_p.
    The levels in the result are multiplied by `sign`, which is -1 for the user of a complex of cochains.
    """
    bar_count = len(homology.generators)
    moves = _moves(homology, classes, levels)
    has_next_move = np.diff(moves.bars, append=bar_count) == 0
    starts = moves.degrees
    ends = np.where(has_next_move, np.roll(starts, -1), np.inf)
    kept = (starts < ends) & (moves.levels != LOWEST)
    shown_levels = sign * moves.levels[kept]
    all_stretches = list(zip(starts[kept].tolist(), ends[kept].tolist(), shown_levels.tolist(), strict=True))
    bar_offsets = np.searchsorted(moves.bars[kept], np.arange(bar_count + 1)).tolist()
    return [all_stretches[start:stop] for start, stop in pairwise(bar_offsets)]


def _moves(homology: Module, classes: GradedMatrix, levels: Array) -> _Moves:
    """Reduce the relations and the classes by degree. A bar moves whenever its row becomes another column's pivot."""
    span = hstack(homology.matrix, classes)
    relation_levels = np.full(len(homology.relations), LOWEST)  # a dead bar lies in every F_p
    column_levels = np.concatenate([relation_levels, levels])
    arrivals = degree_order(span.column_degrees)
    bars, new_levels, arriving_columns = take_pivots(
        span.indptr,
        span.indices,
        values_of(span),
        arrivals,
        column_levels,
        len(homology.generators),
        span.field.arithmetic,
    )
    by_bar = key_order(bars)
    return _Moves(bars=bars[by_bar], levels=new_levels[by_bar], degrees=span.column_degrees[arriving_columns[by_bar]])
