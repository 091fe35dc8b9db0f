"""The bars of a flat image, found from its pixels alone. `../plane.py` explains the method and its words.

A pixel is its place in the flattened image, with a margin around it that is one pixel wide.

Each pixel has a *mark*. At first that is its *mask*, in which bit i says that neighbour i is lower. The neighbours are
numbered in reading order, and of two equal pixels the earlier one is the lower. A mark from OUTSIDE_MARK on says that
the basin of the pixel is known: FIRST_MARK + j stands for basin j, and OUTSIDE_MARK for the margin, which is basin -1.

A table of `ways` has at MOST_WAYS * m + i the step along way i of a pixel with the mask m. For OUTSIDE_MARK it has 0.

Loops that sort pixels into lists do not branch, as on noise no branch could be foreseen. They write every pixel down,
and the next one overwrites it unless it is counted.
"""

from __future__ import annotations

import numpy as np

from ....base.arrays import Array, Bytes, Degrees, FloatTable, Indices, Keys, WritableIndices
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
def mark_pixels(image: FloatTable, kinds: Bytes) -> tuple[Indices, Keys, Degrees]:
    """Return the first mark of each pixel, and the pixels that are not REGULAR, with their degrees.

    The `image` has no margin, and `kinds` go by the mark. `window` holds the last three rows that have been read, in
    turn, with NaN for the margin.
    """
    height, length = image.shape
    width = length + 2
    marks = np.empty((height + 2) * width, np.int32)
    window = np.empty(3 * width, np.float64)
    for x in range(width):
        marks[x] = marks[(height + 1) * width + x] = OUTSIDE_MARK
        window[x] = window[width + x] = window[2 * width + x] = np.nan
    critical = np.empty(height * length, np.int64)
    degrees = np.empty(height * length, np.float64)
    count = np.int64(0)

    for y in range(height + 1):
        # Row y is read as the one below. These are the places in the window at which the three rows start.
        above = (y + 1) % 3 * width
        level = (y + 2) % 3 * width
        below = y % 3 * width
        for x in range(length):
            value = np.nan
            if y < height:
                value = image[y, x] if image[y, x] < np.inf else np.inf  # a NaN of the image would lead ways in circles
            window[np.uint64(below + 1 + x)] = value
        if y == 0:
            continue
        first = y * width + 1  # the first pixel of the row that now has both its neighbours
        marks[first - 1] = marks[first + length] = OUTSIDE_MARK
        for x in range(length):  # this loop becomes vector instructions
            marks[np.uint64(first + x)] = _mask(window, above + x, level + x, below + x)
        old_count = count
        for pixel in range(first, first + length):
            critical[np.uint64(count)] = pixel
            count += 1 if kinds[np.uint64(marks[np.uint64(pixel)])] != REGULAR else 0
        for i in range(old_count, count):
            degrees[np.uint64(i)] = window[np.uint64(level + 1 + critical[np.uint64(i)] - first)]
    return marks, critical[:count], degrees[:count]


@kernel
def list_edges(marks: Indices, kinds: Bytes, critical: Keys, degrees: Degrees) -> tuple[Keys, Indices, Degrees]:
    """Return (saddles, second_ways, edge_degrees), for the edges at some pixels that have these degrees.

    Edge i lies at the pixel `saddles[i]`. It joins the first way of that to the one at `second_ways[i]` in `ways`.
    """
    saddles = np.empty((MOST_WAYS - 1) * len(critical), np.int64)
    second_ways = np.empty(len(saddles), np.int32)
    edge_degrees = np.empty(len(saddles), np.float64)
    count = 0
    for i in range(len(critical)):
        mask = marks[np.uint64(critical[i])]
        kind = kinds[np.uint64(mask)]
        for way in range(1, max(kind + 1, 2)):
            saddles[np.uint64(count)] = critical[i]
            second_ways[np.uint64(count)] = MOST_WAYS * mask + way
            edge_degrees[np.uint64(count)] = degrees[i]
            count += 1 if kind > 0 else 0
    return saddles[:count], second_ways[:count], edge_degrees[:count]


@kernel
def bars_of_basins(
    marks: WritableIndices,
    ways: Indices,
    kinds: Bytes,
    critical: Keys,
    critical_degrees: Degrees,
    saddles: Keys,
    second_ways: Indices,
    edge_degrees: Degrees,
    order: Indices,
    dual: bool,
) -> Degrees:
    """Join the basins of the minima, or if `dual` of the maxima, along the edges in this `order`.

    Return the degrees of the basin and of the edge for one bar after another, as they end. Bars of length zero are left
    out. A basin that is never joined to an elder one comes last, with the degree inf for its edge.
    """
    starting_kind = MAXIMUM if dual else MINIMUM
    degrees = np.empty(len(critical), np.float64)  # of the basins
    basin_count = 0
    for i in range(len(critical)):
        pixel = np.uint64(critical[i])
        starts_basin = kinds[np.uint64(marks[pixel])] == starting_kind
        marks[pixel] = FIRST_MARK + basin_count if starts_basin else marks[pixel]
        degrees[np.uint64(basin_count)] = critical_degrees[i]
        basin_count += 1 if starts_basin else 0

    ends = np.empty(2 * len(saddles), np.int32)  # the basins of the first and the second way of each edge
    for i in range(len(ends)):
        second_way = second_ways[np.uint64(i >> 1)]
        way = second_way if i & 1 else second_way // MOST_WAYS * MOST_WAYS
        ends[i] = _basin(marks, ways, saddles[np.uint64(i >> 1)] + ways[np.uint64(way)])

    parents = np.empty(basin_count + 1, np.int32)
    dying = np.empty(len(order), np.int32)
    join_in_order(ends, order, degrees[:basin_count], dual, parents, dying)

    bars = np.empty(2 * basin_count, np.float64)
    used = 0
    for turn in range(len(order)):
        if dying[turn] >= 0:
            bars[used] = degrees[dying[turn]]
            bars[used + 1] = edge_degrees[order[turn]]
            used += 2 if bars[used] != bars[used + 1] else 0
    for basin in range(basin_count):
        if parents[basin] == basin and degrees[basin] < np.inf:
            bars[used] = degrees[basin]
            bars[used + 1] = np.inf
            used += 2
    return bars[:used]


@inner_step
def _mask(window: Array, above: int, level: int, below: int) -> int:
    """Return the mask of the middle one of nine pixels, whose rows start at these places. A NaN is never lower."""
    value = window[np.uint64(level + 1)]
    mask = 1 if window[np.uint64(above)] <= value else 0
    mask |= 2 if window[np.uint64(above + 1)] <= value else 0
    mask |= 4 if window[np.uint64(above + 2)] <= value else 0
    mask |= 8 if window[np.uint64(level)] <= value else 0
    mask |= 16 if window[np.uint64(level + 2)] < value else 0
    mask |= 32 if window[np.uint64(below)] < value else 0
    mask |= 64 if window[np.uint64(below + 1)] < value else 0
    mask |= 128 if window[np.uint64(below + 2)] < value else 0
    return mask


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
