"""The Mapper graph of a cover, which is the row q = 0 of the first page of its Mayer-Vietoris sequence.

At one degree, E^1[p, 0] has a basis of the components of the intersections of p + 1 pieces. Those of the pieces are the
*nodes* of the graph, those of the overlaps of two are its *links*, and d^1 is its boundary. The merged model does not
say which vertices a component has, so the components are found again, from the vertices and the edges of the space.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from statistics import fmean
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.arguments import as_degree
from ..base.arrays import Array
from ..base.limits import check_size, limit
from ..complexes.truncation import max_dim_of, max_edge_of, truncation_of
from ..covers.components import Components, Forest
from ..covers.cover import Cover, layout_of
from ..covers.layout import CoverFunction
from ..covers.nerve import Incidences
from ..covers.owned import owned_edges, owned_vertices, vertex_labels
from ..display import text
from ..pages.sequence import SpectralSequence
from .plan.checks import Mergeable, overlay_of

if TYPE_CHECKING:
    import networkx

_CELLS_PER_NODE = 10  # a node or an edge of networkx takes as much memory as so many cells
_NO_COPIES = Incidences(np.empty(0, np.int64), np.empty(0, np.int64))


class Mapper:
    """The Mapper graphs of one cover of one space. Once it is built, the graph at any degree is quick."""

    def __init__(self, space: Mergeable, cover: Cover) -> None:
        overlay = overlay_of(space, cover)
        vertices = owned_vertices(overlay)
        edges = owned_edges(overlay)
        self._cover = cover
        self._labels = vertex_labels(space)
        self._vertex_degrees = vertices.degrees
        self._nerve = layout_of(cover).nerve(vertices.owners, top=1)

        # These go by the dim in the nerve, and lack a dim in which no intersection has such a cell.
        vertex_copies = dict(enumerate(self._nerve.members))
        edge_copies = dict(enumerate(self._nerve.intersect(edges.owners)))
        self._in_pieces, self._in_overlaps = (
            Forest(vertex_copies.get(p, _NO_COPIES), vertices.degrees, edge_copies.get(p, _NO_COPIES), edges)
            for p in (0, 1)
        )

    def graph(self, degree: float) -> networkx.MultiGraph:
        import networkx

        nodes = self._in_pieces.components(degree)
        links = self._in_overlaps.components(degree)
        check_size(
            len(nodes.groups) + len(links.groups),
            "the Mapper graph would have {} nodes and edges",
            "Take it at a degree at which the pieces have fewer components",
            most=limit("cells") // _CELLS_PER_NODE,
        )
        graph = networkx.MultiGraph(degree=degree)
        self._add_nodes(graph, nodes)
        self._add_links(graph, links, nodes)
        function = layout_of(self._cover).function
        if function is not None:
            _add_mean_values(graph, self._cover, function)
        return graph

    def _add_nodes(self, graph: networkx.MultiGraph, nodes: Components) -> None:
        pieces = self._nerve.pieces(0, nodes.groups)[:, 0].tolist()
        for node, attributes in enumerate(self._described(nodes)):
            graph.add_node(node, piece=pieces[node], **attributes)

    def _add_links(self, graph: networkx.MultiGraph, links: Components, nodes: Components) -> None:
        """Let each component of an overlap join the components of its two pieces in which it lies."""
        piece_groups = self._nerve.simplices.vertices(1, links.groups)
        ends = nodes.containing(piece_groups, links.first_vertices[:, None]).tolist()
        pieces = self._nerve.pieces(1, links.groups).tolist()
        for link, attributes in enumerate(self._described(links)):
            graph.add_edge(*ends[link], pieces=tuple(pieces[link]), **attributes)

    def _described(self, components: Components) -> Iterator[dict[str, Any]]:
        """Yield the attributes that nodes and links have in common, for one component after another."""
        vertices, starts = components.members()
        births = np.minimum.reduceat(self._vertex_degrees[vertices], starts[:-1]).tolist()
        labels = self._labels[vertices].tolist()
        for birth, (start, stop) in zip(births, pairwise(starts.tolist()), strict=True):
            yield {"vertices": labels[start:stop], "size": stop - start, "birth": birth}


def as_known_degree(degree: float, space: Mergeable) -> float:
    """Read a degree at which the space is known. As in a barcode, inf stands for the last of those."""
    degree = as_degree(degree, infinite=True)
    max_edge = max_edge_of(truncation_of(space))
    if max_edge < degree < np.inf:
        raise ValueError(
            f"the complex is known only up to the degree {text.exact(max_edge)}, not at {text.exact(degree)}: "
            f"pass a lower degree, or build it with a higher {text.bound_name(max_edge)}"
        )
    return degree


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


def loop_counts(sequence: SpectralSequence, degree: float) -> dict[str, int]:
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
