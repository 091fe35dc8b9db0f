"""The Mapper graph of a cover, which is the row q = 0 of the first page of its Mayer-Vietoris sequence.

At one degree, E^1[p, 0] has a basis of the components of the intersections of p + 1 pieces. Those of the pieces are the
nodes of the graph, those of the overlaps of two are its edges, and d^1 is its boundary. The merged model keeps only one
vertex of each component, so the components are found again here, from the vertices and edges of the space.

A vertex has a *copy* in each intersection that holds it, and the intersections of one dim are numbered by their *group*.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from statistics import fmean
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..base.arguments import as_degree
from ..base.arrays import Array
from ..base.limits import check_size, limit
from ..complexes.truncation import max_dim_of, max_edge_of, truncation_of
from ..covers.cover import Cover, layout_of
from ..covers.layout import CoverFunction
from ..covers.nerve import Incidences, Nerve
from ..covers.owned import owned_edges, owned_vertices, vertex_labels
from ..display import text
from ..linalg.indexing import distinct, key_order, offsets
from ..pages.sequence import SpectralSequence
from .plan.checks import Mergeable, overlay_of

if TYPE_CHECKING:
    import networkx

_CELLS_PER_NODE = 10  # a node or an edge of networkx takes as much memory as so many cells
_NO_INCIDENCES = Incidences(np.empty(0, np.int64), np.empty(0, np.int64))


class _Components(NamedTuple):
    """The components of the intersections of one dim, in the order of their groups and then of their first vertices.

    Attributes:
        copies: The copies of the vertices that have entered.
        of_copy: The component of each copy.
        first_copies: The first copy of each component.
    """

    copies: Incidences
    of_copy: Array
    first_copies: Array

    @property
    def groups(self) -> Array:
        return self.copies.groups[self.first_copies]

    @property
    def first_vertices(self) -> Array:
        return self.copies.cells[self.first_copies]


def mapper_graph(sequence: SpectralSequence, space: Mergeable, cover: Cover, degree: float) -> networkx.MultiGraph:
    """Return the Mapper graph at a degree, for the Mayer-Vietoris sequence of a covered space."""
    import networkx

    degree = _as_known_degree(degree, space)
    overlay = overlay_of(space, cover)
    vertices = owned_vertices(overlay)
    edges = owned_edges(overlay, degree)
    nerve = layout_of(cover).nerve(vertices.owners, top=1)
    vertex_copies = dict(enumerate(nerve.members))
    edge_copies = dict(enumerate(nerve.intersect(edges.owners)))

    def components(p: int) -> _Components:
        groups, cells = vertex_copies.get(p, _NO_INCIDENCES)
        has_entered = vertices.degrees[cells] <= degree
        entered = Incidences(groups[has_entered], cells[has_entered])
        return _components(entered, edge_copies.get(p, _NO_INCIDENCES), edges.ends)

    nodes = components(0)
    links = components(1)
    check_size(
        len(nodes.first_copies) + len(links.first_copies),
        "the Mapper graph would have {} nodes and edges",
        "Take it at a degree at which the pieces have fewer components",
        most=limit("cells") // _CELLS_PER_NODE,
    )

    labels = vertex_labels(space)
    graph = networkx.MultiGraph(degree=degree, **_loop_counts(sequence, degree))
    node_pieces = nerve.pieces(0, nodes.groups)[:, 0].tolist()
    for node, attributes in enumerate(_described(nodes, labels, vertices.degrees)):
        graph.add_node(node, piece=node_pieces[node], **attributes)
    if len(links.first_copies):
        link_pieces = nerve.pieces(1, links.groups).tolist()
        link_ends = _link_ends(links, nodes, nerve).tolist()
        for link, attributes in enumerate(_described(links, labels, vertices.degrees)):
            graph.add_edge(*link_ends[link], pieces=tuple(link_pieces[link]), **attributes)
    function = layout_of(cover).function
    if function is not None:
        _add_mean_values(graph, cover, function)
    return graph


def _as_known_degree(degree: float, space: Mergeable) -> float:
    degree = as_degree(degree, infinite=True)
    max_edge = max_edge_of(truncation_of(space))
    if max_edge < degree < np.inf:
        raise ValueError(
            f"the complex is known only up to the degree {text.exact(max_edge)}, not at {text.exact(degree)}: "
            f"pass a lower degree, or build it with a higher {text.bound_name(max_edge)}"
        )
    return degree


def _copy_places(copies: Incidences, groups: Array, vertices: Array) -> Array:
    """Return where the copy of each vertex in each group stands among the copies, which must have it."""
    base = int(copies.cells.max(initial=0)) + 1
    codes = copies.groups.astype(np.int64) * base + copies.cells  # these rise, since copies are sorted
    return np.searchsorted(codes, groups.astype(np.int64) * base + vertices)


def _components(copies: Incidences, edge_copies: Incidences, ends: Array) -> _Components:
    """Find the components of the graph on the copies of the vertices. `ends` has the two vertices of each edge."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count = len(copies.cells)
    tails = _copy_places(copies, edge_copies.groups, ends[edge_copies.cells, 0])
    heads = _copy_places(copies, edge_copies.groups, ends[edge_copies.cells, 1])
    adjacency = coo_array((np.ones(len(tails)), (tails, heads)), shape=(count, count))
    _, in_any_order = connected_components(adjacency, directed=False)

    first_copies, ranks = distinct(in_any_order)
    first_copy_of_each = first_copies[ranks]
    first_copies, of_copy = distinct(first_copy_of_each)
    return _Components(copies, of_copy, first_copies)


def _link_ends(links: _Components, nodes: _Components, nerve: Nerve) -> Array:
    """Return a row for each component of an overlap, with the components of its two pieces in which it lies."""
    piece_groups = nerve.simplices.vertices(1, links.groups)
    return nodes.of_copy[_copy_places(nodes.copies, piece_groups, links.first_vertices[:, None])]


def _described(components: _Components, labels: Array, vertex_degrees: Array) -> Iterator[dict[str, Any]]:
    """Yield the attributes that nodes and edges have in common, for one component after another."""
    members = components.copies.cells[key_order(components.of_copy)]
    starts = offsets(np.bincount(components.of_copy))
    births = np.minimum.reduceat(vertex_degrees[members], starts[:-1]).tolist()
    names = labels[members].tolist()
    for birth, (start, stop) in zip(births, pairwise(starts.tolist()), strict=True):
        yield {"vertices": names[start:stop], "size": stop - start, "birth": birth}


def _add_mean_values(graph: networkx.MultiGraph, cover: Cover, function: CoverFunction) -> None:
    """Give each node the mean of the function on its vertices. On a circle, it is taken along the node's interval."""
    period = function.intervals.period

    @cache
    def values_in(piece: int) -> dict[Any, float]:
        values = function.intervals.unrolled(piece, function.values[piece])
        return dict(zip(cover.pieces[piece].tolist(), values.tolist(), strict=True))

    for attributes in graph.nodes.values():
        mean = fmean(list(map(values_in(attributes["piece"]).__getitem__, attributes["vertices"])))
        attributes["value"] = mean if period is None else mean % period


def _loop_counts(sequence: SpectralSequence, degree: float) -> dict[str, int]:
    """Divide H_1 of the space into the loops that the graph shows and those that it hides, as far as they are known.

    No differential leaves or enters E^2[1, 0]. The last one into (0, 1) is d^2, so that entry is final on E^3.
    """
    counts = {"shown_loops": _count_alive(sequence[2][1, 0].barcode(), degree)}
    if max_dim_of(truncation_of(sequence.complex)) != 0:
        counts["hidden_loops"] = _count_alive(sequence[3][0, 1].barcode(), degree)
    return counts


def _count_alive(barcode: Array, degree: float) -> int:
    births, deaths = barcode.T
    return int(np.count_nonzero((births <= degree) & ((degree < deaths) | (deaths == np.inf))))
