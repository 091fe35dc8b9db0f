"""The lowest and the highest dim of a grid. There a gradient path never branches, and persistence is a union-find.

An edge has two ends, so the path from a vertex leads to a single critical vertex. The *basin* of that is all that flows
to it. The critical vertices and the critical edges between their basins form a graph.

The `dual` graph has the top cells as its vertices, and the cells of the dim below as its edges. It has one more vertex,
OUTSIDE, for all that lies beyond the border or never enters. Below, "vertex" and "edge" are those of either graph.
"""

from __future__ import annotations

import numpy as np

from ....base.arrays import Array, Bytes, Degrees, Indices, Keys, Offsets, WritableIndices
from ....base.jit import inner_step, kernel, prefetch, step, unsigned
from .gradient import ABSENT, AXIS, CRITICAL, FORWARD
from .paths import FIRST_LABEL, UNLABELLED, ZERO_LABEL, label_place

OUTSIDE = ZERO_LABEL - FIRST_LABEL  # -1, both as a cell and as the number of a critical vertex
_SHORT_PATH = 8  # steps; to walk so few again is quicker than to read or write their labels
_LOOK_AHEAD = 8  # edges; so long before its turn, the memory that an edge needs is sent for


@kernel
def find_basins(
    gradient: Bytes, shape: Offsets, strides: Offsets, dual: bool, edges: Keys, labels: WritableIndices
) -> tuple[Indices, Bytes]:
    """Return (basins, first_is_minus): where the ends of some edges flow, and the sign of each edge's first end.

    `basins[2 * i]` and `basins[2 * i + 1]` are for the lower and the upper end of edge i. Each is a place among the
    critical vertices, or OUTSIDE. At first only those have `labels`. The vertices of a long path get labels too, so
    that no later one walks it again.
    """
    meets_no_border = not dual
    for size in shape:
        meets_no_border &= size & 1 == 1  # a periodic axis has a border, at which it wraps around

    basins = np.empty(2 * len(edges), np.int32)
    first_is_minus = np.empty(len(edges), np.bool_)
    for i in range(len(edges)):
        axis = _axis_of(shape, edges[i], dual)
        first_is_minus[i] = axis & 1 == 1 or not dual  # see `paths.py`; a dual edge has intervals on all earlier axes
        for end in range(2):
            start = _moved(gradient, shape, strides, edges[i], axis, 2 * end - 1, meets_no_border)
            vertex = start
            steps = 0
            while vertex >= 0 and gradient[np.uint64(vertex)] != CRITICAL:
                if steps > _SHORT_PATH and labels[label_place(vertex)] != UNLABELLED:
                    break
                vertex = _next_vertex(gradient, shape, strides, vertex, meets_no_border)
                steps += 1
            label = labels[label_place(vertex)] if vertex >= 0 else ZERO_LABEL
            basins[2 * i + end] = label - FIRST_LABEL

            if steps > _SHORT_PATH:
                vertex = start
                for _ in range(steps):
                    labels[label_place(vertex)] = label
                    vertex = _next_vertex(gradient, shape, strides, vertex, meets_no_border)
    return basins, first_is_minus


@inner_step
def _axis_of(shape: Offsets, edge: int, dual: bool) -> int:
    """Return the axis that leads from an edge to its ends: the one of its interval, or if `dual` of its point."""
    rest = np.uint64(edge)  # unsigned division is the quicker
    for axis in range(len(shape) - 1, 0, -1):
        earlier = rest // np.uint64(shape[axis])
        x = np.int64(rest - earlier * np.uint64(shape[axis]))
        if (x & 1 == 1) != dual:
            return axis
        rest = earlier
    return 0


@inner_step
def _next_vertex(gradient: Bytes, shape: Offsets, strides: Offsets, vertex: int, meets_no_border: bool) -> int:
    """Return the other end of the edge that a vertex is paired with."""
    code = gradient[np.uint64(vertex)]
    axis = code // AXIS - 1
    move = 4 * (code & FORWARD) - 2  # 2 or -2, without a branch
    return _moved(gradient, shape, strides, vertex, axis, move, meets_no_border)


@inner_step
def _moved(
    gradient: Bytes, shape: Offsets, strides: Offsets, cell: int, axis: int, move: int, meets_no_border: bool
) -> int:
    """Return the cell that lies `move` places further along an axis, or OUTSIDE if there is none that ever enters."""
    stride = strides[np.uint64(axis)]
    if meets_no_border:
        return cell + move * stride
    size = shape[np.uint64(axis)]
    x = np.int64(np.uint64(cell) // np.uint64(stride) % np.uint64(size))
    if not 0 <= x + move < size:
        if size & 1:
            return OUTSIDE
        move += -size if move > 0 else size  # the axis is periodic
    target = cell + move * stride
    return target if gradient[np.uint64(target)] != ABSENT else OUTSIDE


@kernel
def join_basins(basins: Indices, order: Indices, degrees: Degrees, dual: bool) -> Indices:
    """Add the edges in this `order`, and return for each turn the vertex whose bar ends then, or -1.

    `basins` has the two vertices of each edge, as `find_basins` gives them, and `degrees` are those of the vertices.
    """
    parents = np.empty(len(degrees) + 1, np.int32)
    dying = np.empty(len(order), np.int32)
    join_in_order(basins, order, degrees, dual, parents, dying)
    return dying


@step
def join_in_order(basins: Array, order: Array, degrees: Array, dual: bool, parents: Array, dying: Array) -> None:
    """Write to `dying` what `join_basins` returns.

    `parents` becomes a forest with a tree for each component so far, whose root is the component's eldest vertex. An
    edge between two components ends the bar of the younger root.
    """
    outside = len(degrees)  # the number of OUTSIDE here
    for vertex in range(outside + 1):
        parents[vertex] = vertex

    last_turn = len(order) - 1
    for turn in range(len(order)):
        prefetch(basins, 2 * order[min(turn + 2 * _LOOK_AHEAD, last_turn)])
        coming_edge = order[min(turn + _LOOK_AHEAD, last_turn)]
        for end in range(2):
            coming_vertex = basins[2 * coming_edge + end]
            prefetch(parents, coming_vertex)
            prefetch(degrees, coming_vertex)

        u = basins[2 * order[turn]]
        v = basins[2 * order[turn] + 1]
        u_root = _root(parents, u if u >= 0 else outside)
        v_root = _root(parents, v if v >= 0 else outside)
        dying[turn] = -1
        if u_root != v_root:
            elder, younger = _by_age(u_root, v_root, degrees, dual)
            parents[younger] = elder
            dying[turn] = younger


@inner_step
def _root(parents: Array, vertex: int) -> int:
    """Return the root above a vertex, and halve the path to it."""
    while parents[unsigned(vertex)] != vertex:
        grandparent = parents[unsigned(parents[unsigned(vertex)])]
        parents[unsigned(vertex)] = grandparent
        vertex = grandparent
    return vertex


@inner_step
def _by_age(u: int, v: int, degrees: Degrees, dual: bool) -> tuple[int, int]:
    """Return (elder, younger) of two vertices. They enter in the stable order by degree, or if `dual` in its reverse.

    The outside, which has the number `len(degrees)`, is the eldest of all.
    """
    elder = max(u, v)
    younger = min(u, v)
    if elder < len(degrees) and (degrees[younger] <= degrees[elder]) != dual:
        elder, younger = younger, elder
    return elder, younger
