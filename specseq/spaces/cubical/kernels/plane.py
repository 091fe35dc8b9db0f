"""The bars of a flat image, found from its pixels alone. `../plane.py` explains the method and its words.

A pixel is its place in the flattened image, which has a margin of NaN around it, one pixel wide.

Each pixel has a *mark*. At first that is its *mask*, in which bit i says that neighbour i is lower. The neighbours are
numbered in reading order, and of two equal pixels the earlier one is the lower. A mark from OUTSIDE_MARK on says that
the basin of the pixel is known: FIRST_MARK + j stands for basin j, and OUTSIDE_MARK for the margin, which is basin -1.

A table of `ways` has at MOST_WAYS * m + i the step along way i of a pixel with the mask m. For OUTSIDE_MARK it has 0.

Loops that sort pixels into lists do not branch, as on noise no branch could be foreseen. They write every pixel down,
and the next one overwrites it unless it is counted.
"""

from __future__ import annotations

import numpy as np

from ....base.arrays import Array, Bytes, Degrees, Indices, Keys, WritableIndices
from ....base.jit import inner_step, kernel
from .basins import join_in_order

OUTSIDE_MARK = 256
FIRST_MARK = 257
MOST_WAYS = 4

# The kinds of pixel. A saddle with w ways has the kind w - 1, which is the number of its edges.
REGULAR = 0
MINIMUM = -1
MAXIMUM = -2

_SHORT_PATH = 4  # steps


@kernel
def critical_pixels(values: Degrees, width: int, kinds: Bytes) -> tuple[Indices, Keys, Keys, Keys, Indices]:
    """Return (marks, minima, maxima, saddles, second_ways). `width` counts the margin, and `kinds` go by the mark.

    Edge i lies at the pixel `saddles[i]`. It joins the first way of that to the one at `second_ways[i]` in `ways`.
    """
    marks = np.empty(len(values), np.int32)
    for pixel in range(width + 1):
        marks[pixel] = OUTSIDE_MARK
        marks[len(values) - 1 - pixel] = OUTSIDE_MARK
    for corner in range(len(values) - 2 * width - 2):  # this loop becomes vector instructions
        marks[np.uint64(corner + width + 1)] = _first_mark(values, corner, width)

    critical = np.empty(len(values), np.int64)
    count = np.int64(0)
    for pixel in range(len(values)):
        critical[np.uint64(count)] = pixel
        count += 1 if kinds[np.uint64(marks[pixel])] != REGULAR else 0

    minima = np.empty(count, np.int64)
    maxima = np.empty(count, np.int64)
    saddles = np.empty((MOST_WAYS - 1) * count, np.int64)
    second_ways = np.empty(len(saddles), np.int32)
    minimum_count = maximum_count = edge_count = np.int64(0)
    for i in range(count):
        pixel = critical[i]
        mask = marks[np.uint64(pixel)]
        kind = kinds[np.uint64(mask)]
        minima[np.uint64(minimum_count)] = pixel
        minimum_count += 1 if kind == MINIMUM else 0
        maxima[np.uint64(maximum_count)] = pixel
        maximum_count += 1 if kind == MAXIMUM else 0
        for way in range(1, MOST_WAYS):
            saddles[np.uint64(edge_count)] = pixel
            second_ways[np.uint64(edge_count)] = MOST_WAYS * mask + way
            edge_count += 1 if way <= kind else 0
    return marks, minima[:minimum_count], maxima[:maximum_count], saddles[:edge_count], second_ways[:edge_count]


@kernel
def bars_of_basins(
    marks: WritableIndices,
    ways: Indices,
    starts: Keys,
    degrees: Degrees,
    saddles: Keys,
    second_ways: Indices,
    edge_degrees: Degrees,
    order: Indices,
    dual: bool,
) -> Degrees:
    """Join the basins of the pixels `starts`, which have these `degrees`, along the edges in this `order`.

    Return the degrees of the basin and of the edge for one bar after another, as they end. Bars of length zero are left
    out. A basin that is never joined to an elder one comes last, with the degree inf for its edge.
    """
    for basin in range(len(starts)):
        marks[starts[basin]] = FIRST_MARK + basin
    ends = np.empty(2 * len(saddles), np.int32)
    for i in range(len(ends)):
        second_way = second_ways[np.uint64(i >> 1)]
        way = second_way if i & 1 else second_way & -MOST_WAYS
        ends[i] = _basin(marks, ways, saddles[np.uint64(i >> 1)] + ways[np.uint64(way)])

    parents = np.empty(len(starts) + 1, np.int32)
    dying = np.empty(len(order), np.int32)
    join_in_order(ends, order, degrees, dual, parents, dying)

    bars = np.empty(2 * len(starts), np.float64)
    used = 0
    for turn in range(len(order)):
        if dying[turn] >= 0:
            bars[used] = degrees[dying[turn]]
            bars[used + 1] = edge_degrees[order[turn]]
            used += 2 if bars[used] != bars[used + 1] else 0
    for basin in range(len(starts)):
        if parents[basin] == basin and degrees[basin] < np.inf:
            bars[used] = degrees[basin]
            bars[used + 1] = np.inf
            used += 2
    return bars[:used]


@inner_step
def _first_mark(values: Degrees, corner: int, width: int) -> int:
    """Return the mark of the pixel whose neighbour 0 is `corner`. A NaN is not lower than anything."""
    level = corner + width
    below = level + width
    value = values[np.uint64(level + 1)]
    mask = 1 if values[np.uint64(corner)] <= value else 0
    mask |= 2 if values[np.uint64(corner + 1)] <= value else 0
    mask |= 4 if values[np.uint64(corner + 2)] <= value else 0
    mask |= 8 if values[np.uint64(level)] <= value else 0
    mask |= 16 if values[np.uint64(level + 2)] < value else 0
    mask |= 32 if values[np.uint64(below)] < value else 0
    mask |= 64 if values[np.uint64(below + 1)] < value else 0
    mask |= 128 if values[np.uint64(below + 2)] < value else 0
    return mask if value <= np.inf else OUTSIDE_MARK


@inner_step
def _basin(marks: Array, ways: Indices, start: int) -> int:
    """Return the basin of a pixel. Past its first steps the path is marked with that, so that no other walks it."""
    pixel = start
    for _ in range(_SHORT_PATH):  # on noise, no test for the end of so short a path could be foreseen
        pixel += ways[np.uint64(MOST_WAYS * min(marks[np.uint64(pixel)], OUTSIDE_MARK))]
    last = pixel
    while marks[np.uint64(last)] < OUTSIDE_MARK:
        last += ways[np.uint64(MOST_WAYS * marks[np.uint64(last)])]

    mark = marks[np.uint64(last)]
    while pixel != last:
        move = ways[np.uint64(MOST_WAYS * marks[np.uint64(pixel)])]
        marks[np.uint64(pixel)] = mark
        pixel += move
    return mark - FIRST_MARK
