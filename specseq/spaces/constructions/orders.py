"""The order complex of a poset, whose simplices are its chains x_0 < x_1 < ... < x_n.

Those are the cliques of the relation <. Users give only some relations, so the work is to find the rest, and to refuse
an order with too many chains before that takes long. A *path* is a chain whose steps are all among some relations.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Array, Degrees
from ...base.forms import VertexValues
from ...base.immutable import Known
from ...base.limits import check_size
from ...linalg.indexing import distinct, offsets, ranges
from ..core.arguments import vertex_values
from ..door import refuse_algebra
from ..simplicial.complex import SimplicialComplex
from .flags import Edges, flag_complex
from .relations import Poset, as_relations

_TOO_LARGE = "the order complex would have at least {} cells"
_SMALLER = "Use a poset with fewer or shorter chains. A least or a greatest element makes it a cone, so leave that out"


def order_complex(poset: Poset, degrees: VertexValues | None = None, *, weight: str | None = None) -> SimplicialComplex:
    """Build the order complex of a poset: its vertices are the elements, and its simplices are the chains.

    The order is what the given relations imply, so those of its Hasse diagram are enough. Reversing all of them gives
    the same complex.

    Args:
        poset: A networkx DiGraph without cycles; or a dict {x: the elements above x}; or pairs (x, y) with x ≤ y, in a
            list or a table.
        degrees: The degree at which each element enters, as a dict, a function, or a list indexed by element. A chain
            enters when all its elements have. By default they enter at 0, or at the least weight if that is lower.
        weight: For a DiGraph, the attribute of its edges that holds the degree at which each enters. Then x < y from
            the first degree at which a path leads from x to y.

    Returns:
        A SimplicialComplex.

    >>> divisors = {2: [6, 10], 3: [6, 15], 5: [10, 15]}
    >>> ss.order_complex(divisors).betti()
    [1, 1]
    >>> ss.order_complex(divisors, degrees=lambda x: x).barcode(1).tolist()
    [[15.0, inf]]
    """
    refuse_algebra(poset, "the poset", "Pass a networkx DiGraph, a dict, or a list of pairs.")
    labels, given = as_relations(poset, weight)
    size = len(labels)
    if degrees is None:
        vertex_degrees = np.full(size, given.degrees.min(initial=0.0, where=np.isfinite(given.degrees)))
    else:
        vertex_degrees = vertex_values(labels, degrees)
    relations = _earliest(given, size)
    _check_no_cycle(relations, labels)
    _check_paths(relations, size)
    order = _transitive_closure(relations, size)
    dim = _check_paths(order, size)
    return SimplicialComplex(Known(flag_complex(labels, vertex_degrees, order, dim)))


def _earliest(edges: Edges, size: int) -> Edges:
    """Return each distinct edge once, at the earliest of its degrees. The result is sorted by tail."""
    first_places, ranks = distinct(edges.tails.astype(np.int64) * size + edges.heads)
    degrees: Degrees = np.full(len(first_places), np.inf)
    np.minimum.at(degrees, ranks, edges.degrees)
    return Edges(edges.tails[first_places], edges.heads[first_places], degrees)


def _check_no_cycle(relations: Edges, labels: Array) -> None:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    tails, heads, _ = relations
    if not len(tails):
        return
    graph = csr_array((np.ones(len(tails), bool), (tails, heads)), shape=(len(labels), len(labels)))
    _, components = connected_components(graph, connection="strong")
    is_on_cycle = components[tails] == components[heads]
    if is_on_cycle.any():
        i = int(np.argmax(is_on_cycle))
        lower, higher = labels[[tails[i], heads[i]]].tolist()
        raise ValueError(
            f"the relations are no partial order: {lower!r} is below {higher!r}, and a path leads back. Remove a "
            "relation, or make each cycle one element, as networkx.condensation does"
        )


def _check_paths(relations: Edges, size: int) -> int:
    """Refuse relations whose paths alone make too many cells, and return the most steps of a path."""
    paths_from: Array = np.ones(size)  # for each element, the number of paths from it with so many steps
    path_count = float(size)
    steps = 0
    while True:
        paths_from = np.bincount(relations.tails, paths_from[relations.heads], minlength=size)
        if not paths_from.any():
            return steps
        steps += 1
        path_count += paths_from.sum()
        faces_of_one_path = 2 ** (steps + 1) - 1
        check_size(max(path_count, faces_of_one_path), _TOO_LARGE, _SMALLER)


def _transitive_closure(relations: Edges, size: int) -> Edges:
    """Return an edge for each pair that a path joins, at the first degree at which all steps of some path are there."""
    starts = offsets(np.bincount(relations.tails, minlength=size))
    closure = relations
    paths = relations  # the ends of the paths with some number of steps, which is one more in each round
    while len(paths.tails):
        step_starts = starts[paths.heads]
        step_stops = starts[paths.heads + 1]
        check_size((step_stops - step_starts).sum(), _TOO_LARGE, _SMALLER)  # each is a chain of three elements
        extended, steps = ranges(step_starts, step_stops)
        degrees = np.maximum(paths.degrees[extended], relations.degrees[steps])
        paths = _earliest(Edges(paths.tails[extended], relations.heads[steps], degrees), size)
        closure = _earliest(Edges._make(map(np.concatenate, zip(closure, paths, strict=True))), size)
    return closure
