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
_FEW_EDGES = 50_000  # so few stay in the processor's cache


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
def join_basins(
    basins: Indices, edge_order: Indices, degrees: Degrees, dual: bool, vertex_order: Indices
) -> tuple[Indices, Indices]:
    """Return the pairs (born, killers) of a graph, in the order in which the killers enter.

    `basins` has the two vertices of each edge, as `find_basins` gives them, and `degrees` are those of the vertices. An
    edge kills a vertex, or if `dual` the other way round. Only then is `vertex_order` read. The edges are added in
    `edge_order`, which for the dual graph runs backwards in time.
    """
    parents = np.empty(len(degrees) + 1, np.int32)
    killers = np.empty(len(degrees) + 1, np.int32)
    born = np.empty(len(degrees) + 1, np.int32)
    dying = np.empty(len(edge_order), np.int32)
    join_in_order(basins, edge_order, degrees, dual, parents, dying)

    count = 0  # the next pair overwrites one that is not counted, which spares a branch
    if not dual:
        for turn in range(len(edge_order)):
            born[count] = dying[turn]
            killers[count] = edge_order[turn]
            count += 1 if dying[turn] >= 0 else 0
        return born[:count], killers[:count]

    edge_of = parents  # by vertex; its last place takes the edges without a pair
    for vertex in range(len(edge_of)):
        edge_of[vertex] = -1
    for turn in range(len(edge_order)):
        edge_of[dying[turn]] = edge_order[turn]
    for i in range(len(vertex_order)):
        born[count] = edge_of[vertex_order[i]]
        killers[count] = vertex_order[i]
        count += 1 if born[count] >= 0 else 0
    return born[:count], killers[:count]


@step
def join_in_order(basins: Array, order: Array, degrees: Array, dual: bool, parents: Array, dying: Array) -> None:
    """Add the edges in this `order`, and write for each turn the vertex that is `dying` then, or -1.

    `parents` becomes a forest with a tree for each component so far, whose root is the component's eldest vertex. An
    edge between two components ends the bar of the younger root.
    """
    outside = len(degrees)  # the number of OUTSIDE here
    for vertex in range(outside + 1):
        parents[vertex] = vertex

    is_large = len(order) > _FEW_EDGES
    last_turn = len(order) - 1
    for turn in range(len(order)):
        if is_large:
            prefetch(basins, 2 * order[min(turn + 2 * _LOOK_AHEAD, last_turn)])
            coming_edge = order[min(turn + _LOOK_AHEAD, last_turn)]
            for end in range(2):
                coming_vertex = basins[2 * coming_edge + end]
                prefetch(parents, coming_vertex)
                prefetch(degrees, coming_vertex)

        u = basins[unsigned(2 * order[turn])]
        v = basins[unsigned(2 * order[turn] + 1)]
        u_root = _root(parents, u if u >= 0 else outside)
        v_root = _root(parents, v if v >= 0 else outside)
        dying[turn] = -1
        if u_root != v_root:
            # Vertices enter in the stable order by degree, or if `dual` in its reverse. The outside is the eldest.
            low = min(u_root, v_root)
            high = max(u_root, v_root)
            low_is_elder = (degrees[unsigned(low)] <= degrees[unsigned(min(high, outside - 1))]) != dual
            younger = high if low_is_elder & (high != outside) else low
            parents[unsigned(younger)] = low + high - younger
            dying[turn] = younger


@inner_step
def _root(parents: Array, start: int) -> int:
    """Return the root above a vertex, and shorten the path to it. The first steps need no test, as a root stays put."""
    vertex = np.int64(parents[unsigned(parents[unsigned(start)])])
    while parents[unsigned(vertex)] != vertex:
        grandparent = parents[unsigned(parents[unsigned(vertex)])]
        parents[unsigned(vertex)] = grandparent
        vertex = np.int64(grandparent)
    parents[unsigned(parents[unsigned(start)])] = vertex
    parents[unsigned(start)] = vertex
    return vertex
