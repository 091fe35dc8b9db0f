"""A number for each simplex of a flag complex, from which its vertices can be worked out. No simplex is stored.

A simplex enters with its last edge e = (a, b), a < b. The simplices that enter with e are the *star* of e. Each is e
together with some *neighbours*: other vertices, that are joined to a, to b and to each other before e. A neighbour is
known by its place in the list of a, and it is *first* or *last* by that place. The simplex whose k neighbours have the
places p_1 < ... < p_k gets the number

    e * C(longest list, k) + C(p_1, 1) + ... + C(p_k, k).

The sum is the rank of the places in the combinatorial number system, and is less than the factor of e. So the numbers
order the simplices of one dim by their last edges, and hence by degree. Within a star they order them by their last
neighbours, then by the ones before, and so on. An edge has no neighbours, and keeps its own number.

The *width* of a simplex is how many vertices it has. A step takes a simplex as the first `width` entries of an array of
vertices, in any order.
"""

from __future__ import annotations

from ....base.arrays import Array, Keys, WritableIndices, WritableOffsets
from ....base.jit import inner_step, kernel, step
from .graph import NEVER, FlagGraph, edge_between, first_at_least


@inner_step
def star_size(graph: FlagGraph, width: int) -> int:
    """Return how many numbers each edge has for its simplices of this width. Most of them stand for no simplex."""
    longest_list = graph.valence_bound - 1
    return graph.binomials[(width - 2) * graph.valence_bound + longest_list]


@step
def last_edge(graph: FlagGraph, simplex: Array, width: int) -> int:
    """Return the edge with which a simplex enters, or NEVER if its vertices are no clique."""
    last = -1
    for i in range(width):
        for j in range(i):
            last = max(last, edge_between(graph, simplex[j], simplex[i]))
    return last


@step
def number_of(graph: FlagGraph, simplex: Array, width: int, edge: int, places: Array) -> int:
    """Return the number of a simplex whose last edge is `edge`.

    `places` is room to work in. Its first `place_count` entries are the places of the neighbours so far, sorted.
    """
    a = graph.ends[2 * edge]
    b = graph.ends[2 * edge + 1]
    place_count = 0
    for i in range(width):
        if simplex[i] != a and simplex[i] != b:
            list_start = graph.starts[a]
            slot = first_at_least(graph.edges, list_start, graph.starts[a + 1], edge_between(graph, a, simplex[i]))
            place = slot - list_start
            gap = place_count
            while gap > 0 and places[gap - 1] > place:
                places[gap] = places[gap - 1]
                gap -= 1
            places[gap] = place
            place_count += 1
    number = edge * star_size(graph, width)
    for j in range(place_count):
        number += graph.binomials[(j + 1) * graph.valence_bound + places[j]]
    return number


@step
def write_vertices(graph: FlagGraph, number: int, width: int, simplex: Array) -> int:
    """Write the vertices of a numbered simplex into `simplex`, and return its last edge.

    They are a, b, and then the neighbours from the last to the first. The place p_k is the largest for which C(p_k, k)
    does not pass what remains of the rank.
    """
    edge = number // star_size(graph, width)
    rank = number - edge * star_size(graph, width)
    simplex[0] = graph.ends[2 * edge]
    simplex[1] = graph.ends[2 * edge + 1]
    for k in range(width - 2, 0, -1):
        row = k * graph.valence_bound
        if k == 1:
            place = rank
        else:
            first_too_large = first_at_least(graph.binomials, row, row + graph.valence_bound, rank + 1) - row
            place = first_too_large - 1
        simplex[width - k] = graph.neighbours[graph.starts[simplex[0]] + place]
        rank -= graph.binomials[row + place]
    return edge


@step
def has_minus_sign(simplex: Array, width: int, vertex: int) -> bool:
    """Tell whether the face without `vertex` has a minus sign in the boundary of the simplex with it.

    A simplex is oriented by the numbers of its vertices. `simplex` may be either of the two.
    """
    is_odd = False
    for i in range(width):
        is_odd ^= simplex[i] < vertex
    return is_odd


@kernel
def write_numbers(
    graph: FlagGraph, vertices: WritableIndices, width: int, places: WritableOffsets, numbers: WritableOffsets
) -> None:
    """Write the number of each simplex, or -1 if it is no clique. Their `vertices` lie end to end.

    The width is at least 2, and `places` is room for `number_of`.
    """
    for i in range(len(numbers)):
        simplex = vertices[i * width :]
        edge = last_edge(graph, simplex, width)
        numbers[i] = number_of(graph, simplex, width, edge, places) if edge < NEVER else -1


@kernel
def write_all_vertices(graph: FlagGraph, numbers: Keys, width: int, vertices: WritableIndices) -> None:
    """Write the vertices of one numbered simplex after another. Those of a simplex are not sorted."""
    for i in range(len(numbers)):
        write_vertices(graph, numbers[i], width, vertices[i * width :])
