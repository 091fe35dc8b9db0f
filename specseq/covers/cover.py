"""Covers of a complex by subcomplexes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ..display import spaces, text
from ..immutable import Immutable, Known, frozen
from ..limits import check_size
from ..linalg.arrays import Array
from ..linalg.conversion import as_degree, as_integer
from ..linalg.indexing import offsets
from ..spaces.arguments import as_numbered_points, as_points, as_vertex_points, fits_rows, point_rows
from ..spaces.cells import space_of
from ..spaces.containers import has_index
from ..spaces.owners import Owners
from ..spaces.simplices import Simplices, number_vertices
from ..spaces.simplicial import SimplicialComplex, as_complex, known_space
from .nerve import Nerve
from .partition import boxes, graph_parts, principal_coordinates
from .pieces import as_spans, as_vertex_pieces


class Cover(Immutable):
    """Pieces that cover a complex. `pieces[i]` holds the vertices of piece i. Build one with a method below.

    >>> cover = ss.Cover.from_vertices([[0, 1], [1, 2], [2, 0]])
    >>> cover.nerve().barcode(1).tolist()
    [[0.0, inf]]
    """

    pieces: tuple[Array, ...]
    points: Array | None
    overlap: float | None

    def __init__(self, layout: Known[Layout] | None = None) -> None:
        if not isinstance(layout, Known):
            raise TypeError(
                "build a cover with Cover.grid, Cover.partition, Cover.from_vertices or Cover.from_simplices"
            )
        self._layout = known = layout.value
        self.pieces, self.points, self.overlap = tuple(map(frozen, known.pieces)), known.points, known.overlap

    @staticmethod
    def from_vertices(pieces: Iterable[Iterable[Any]]) -> Cover:
        """The full subcomplexes on these sets of vertices.

        A piece may be a boolean mask: a Series by vertex, or a list or an array indexed by vertex number.
        """
        members, mask_length = as_vertex_pieces(pieces)
        return known_cover(members, mask_length=mask_length)

    @staticmethod
    def from_simplices(pieces: Iterable[Any]) -> Cover:
        """The subcomplexes that these lists of simplices span. A piece may also be a complex."""
        spans = as_spans(pieces)
        return known_cover([span.labels for span in spans], spans=spans)

    @staticmethod
    def grid(points: Any, divisions: Sequence[int], overlap: float, *, balanced: bool = True) -> Cover:
        """Boxes around points, where vertex i is row i. Neighbouring closed boxes share the width `overlap`.

        `divisions` has a count for each axis; with fewer counts than coordinates, the principal axes are cut. Each slab
        is cut at its own quantiles, or with `balanced=False` evenly. An overlap of `max_edge` covers a Rips complex.
        """
        points, overlap = as_numbered_points(points), as_degree(overlap, "the overlap")
        if not isinstance(divisions, Iterable) or isinstance(divisions, str):
            raise TypeError(f"divisions must have a count for each axis, such as (2, 2, 2), not {divisions!r}")
        counts = [as_integer(count, "a number of divisions", 1) for count in divisions]
        points = points if len(points) else np.empty((0, max(len(counts), 1)))
        if not 1 <= len(counts) <= points.shape[1]:
            raise ValueError(
                f"there are {len(counts)} divisions for {points.shape[1]} coordinates: give 1 to {points.shape[1]}"
            )
        if overlap < 0:
            raise ValueError(f"the overlap must be at least 0, not {overlap}")
        check_size(prod(counts), "the grid would have {} pieces", "Use fewer divisions", "intersections")
        axes = points if len(counts) == points.shape[1] else principal_coordinates(points, len(counts))
        # Rounding must never push out an edge whose length is exactly the overlap.
        rounding = 16 * np.finfo(float).eps * points.shape[1] * (np.abs(points).max(initial=0) + overlap)
        return known_cover(
            boxes(axes, counts, overlap / 2 + rounding, balanced), points=points, overlap=overlap, axes=axes
        )

    @staticmethod
    def partition(space: Any, pieces: int) -> Cover:
        """A cover of any simplicial complex or networkx graph, from a partition of its graph into parts of even weight.

        Piece i is the full subcomplex on part i and its neighbours in later parts.
        """
        count = as_integer(pieces, "the number of pieces", 1)
        check_size(count, "the cover would have {} pieces", "Use fewer", "intersections")
        space = as_complex(space)
        low, high = edges_of(space)
        parts = graph_parts(len(space.vertices), low, high, count)
        size, later = max(len(parts), 1), np.where(parts[low] < parts[high], high, low)
        keys = np.unique(
            np.r_[parts * size + np.arange(len(parts)), np.minimum(parts[low], parts[high]) * size + later]
        )
        members = np.split(space.vertices[keys % size], np.searchsorted(keys, size * np.arange(1, count)))
        is_numbered = space.points is not None and fits_rows(space.vertices, len(space.points))
        return known_cover(members, points=space.points if is_numbered else None)

    def __len__(self) -> int:
        return len(self.pieces)

    def _numbered(self) -> tuple[Array, list[Array]]:
        """The labels of all vertices, and the pieces as places among them."""
        labels, numbers = number_vertices(np.concatenate([np.empty(0, np.int64), *self.pieces]))
        return labels, np.split(numbers, offsets([len(piece) for piece in self.pieces])[1:-1])

    def nerve(self, max_dim: int | None = None) -> SimplicialComplex:
        """The complex of the sets of pieces that meet, up to `max_dim`. Its vertices are the numbers of the pieces."""
        labels, members = self._numbered()
        top = None if max_dim is None else as_integer(max_dim, "max_dim", 0)
        simplices = Nerve(Owners.of(members, len(labels)), top).simplices
        return known_space(simplices, [np.zeros(len(table)) for table in simplices.faces])

    def nerve_graph(self) -> Any:
        """The edges of the nerve as a networkx graph. A node's `size` is its number of vertices."""
        import networkx

        nerve, graph = self.nerve(1), networkx.Graph()
        graph.add_nodes_from((i, {"size": len(self.pieces[i])}) for i in nerve.vertices.tolist())
        graph.add_edges_from(nerve.simplices(1).tolist())
        return graph

    def plot(self, points: Any = None, *, ax: Any = None) -> Any:
        """Draw the points by piece, under the nerve; without points, the nerve alone. Returns the matplotlib axes."""
        pieces: Sequence[Array] = self.pieces
        if has_index(points) and self.overlap is None:  # the vertices of a grid are row numbers
            labels, members = self._numbered()
            points = as_vertex_points(points, Simplices(labels, ()))
            pieces = [point_rows(labels, points)[numbers] for numbers in members]
        else:
            points = self.points if points is None else as_points(points)
            if points is not None and not all(fits_rows(piece, len(points)) for piece in pieces):
                raise ValueError(f"with {len(points)} points, the vertices must be their row numbers")
        return spaces.cover(points, pieces, self.nerve(1).simplices(1), ax)

    def __repr__(self) -> str:
        sizes = [f"{len(piece):,}" for piece in self.pieces[:12]]
        return f"Cover by {text.count(len(self), 'piece')}" + (
            f", of {text.listing(sizes, len(self))} vertices" if sizes else ""
        )


class Layout(NamedTuple):
    """All that a cover knows of its pieces."""

    pieces: Sequence[Array]
    spans: Sequence[Simplices] | None = None  # the simplices of the pieces, unless those are full subcomplexes
    points: Array | None = None
    overlap: float | None = None
    axes: Array | None = None  # the coordinates that a grid cut
    mask_length: int | None = None  # of the masks that gave the pieces, to be checked against the complex


def layout_of(cover: Cover) -> Layout:
    return cover._layout  # noqa: SLF001


def known_cover(*parts: Any, **named: Any) -> Cover:
    """The cover of a `Layout` with these fields."""
    return Cover(Known(Layout(*parts, **named)))


def edges_of(space: SimplicialComplex) -> tuple[Array, Array]:
    """The edges by vertex number. A Rips complex builds no other cell for this."""
    graph = space_of(space).edges()
    return graph.low, graph.high
