"""The graph of the basins of a flat image, found from its pixels alone. `../plane.py` explains the method.

A pixel is its place in the flattened image, which has a margin of NaN around it, one pixel wide.

Each pixel has a *mark*. At first that is its *mask*, in which bit i says that neighbour i is lower. The neighbours are
numbered in reading order, and of two equal pixels the earlier one is the lower. A mark from OUTSIDE_MARK on says that
the basin of the pixel is known: FIRST_MARK + j stands for basin j, and OUTSIDE_MARK for the margin, which is basin -1.
"""

from __future__ import annotations

import numpy as np

from ....base.arrays import Array, Bytes, Degrees, Indices, IndexTable, Keys, WritableIndices
from ....base.jit import inner_step, kernel

OUTSIDE_MARK = 256
FIRST_MARK = 257
_SHORT_PATH = 4  # steps


@kernel
def mark_pixels(values: Degrees, width: int, is_critical: Bytes) -> tuple[Indices, Keys]:
    """Return the first mark of each pixel, and the pixels whose mark `is_critical`. `width` counts the margin."""
    marks = np.empty(len(values), np.int32)
    for pixel in range(width + 1):
        marks[pixel] = OUTSIDE_MARK
        marks[len(values) - 1 - pixel] = OUTSIDE_MARK
    for corner in range(len(values) - 2 * width - 2):  # this loop does not branch, and becomes vector instructions
        marks[np.uint64(corner + width + 1)] = _first_mark(values, corner, width)

    critical = np.empty(len(values), np.int64)
    count = np.int64(0)
    for pixel in range(len(values)):
        critical[np.uint64(count)] = pixel  # without a branch: the next overwrites one that is not counted
        count += is_critical[np.uint64(marks[pixel])]
    return marks, critical[:count]


@kernel
def plane_graph(
    marks: WritableIndices, critical: Keys, way_counts: Indices, ways: IndexTable
) -> tuple[Keys, Indices, Keys]:
    """Return (vertices, ends, edges): the pixel of each basin, the two basins of each edge, and the pixel of that.

    A pixel with the mask m has `way_counts[m]` ways, and `ways[m]` has the step along each. For OUTSIDE_MARK it has 0.
    All pixels that do not have exactly one way must be `critical`. A pixel with no way starts a basin, and any other
    lies in that of its first way. Each further way makes an edge.
    """
    # Number the basins. A saddle has several ways. Its mask is noted, since a path through it overwrites that.
    vertices = np.empty(len(critical), np.int64)
    saddles = np.empty(len(critical), np.int64)
    saddle_masks = np.empty(len(critical), np.int32)
    vertex_count = 0
    saddle_count = 0
    edge_room = 0
    for i in range(len(critical)):
        pixel = critical[i]
        mask = marks[np.uint64(pixel)]
        way_count = way_counts[np.uint64(mask)]
        marks[np.uint64(pixel)] = mask if way_count else FIRST_MARK + vertex_count
        vertices[np.uint64(vertex_count)] = pixel  # here too, the next overwrites one that is not counted
        vertex_count += 1 if way_count == 0 else 0
        saddles[np.uint64(saddle_count)] = pixel
        saddle_masks[np.uint64(saddle_count)] = mask
        saddle_count += 1 if way_count > 1 else 0
        edge_room += way_count - 1 if way_count else 0

    # At first the ends of an edge are pixels, and then their basins.
    starts = np.empty(2 * edge_room, np.int64)
    edges = np.empty(edge_room, np.int64)
    edge = 0
    for i in range(saddle_count):
        mask = np.uint64(saddle_masks[i])
        for way in range(1, way_counts[mask]):
            edges[edge] = saddles[i]
            starts[2 * edge] = saddles[i] + ways[mask, 0]
            starts[2 * edge + 1] = saddles[i] + ways[mask, way]
            edge += 1
    ends = np.empty(2 * edge_room, np.int32)
    for i in range(len(ends)):
        ends[i] = _basin(marks, ways, starts[i])
    return vertices[:vertex_count], ends, edges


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
def _basin(marks: Array, ways: IndexTable, start: int) -> int:
    """Return the basin of a pixel. Past its first steps the path is marked with that, so that no other walks it."""
    pixel = start
    for _ in range(_SHORT_PATH):  # on noise, no test for the end of so short a path could be foreseen
        pixel += ways[np.uint64(min(marks[np.uint64(pixel)], OUTSIDE_MARK)), 0]
    last = pixel
    while marks[np.uint64(last)] < OUTSIDE_MARK:
        last += ways[np.uint64(marks[np.uint64(last)]), 0]

    mark = marks[np.uint64(last)]
    while pixel != last:
        move = ways[np.uint64(marks[np.uint64(pixel)]), 0]
        marks[np.uint64(pixel)] = mark
        pixel += move
    return mark - FIRST_MARK
