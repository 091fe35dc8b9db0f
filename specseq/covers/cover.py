"""The Cover that users hold, and the ways to build one.

A cover is a list of pieces, and belongs to no space. Whether it fits one is found when a merge lays it over that space.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import as_degree, as_integer, is_sparse
from ..base.arrays import Array
from ..base.forms import Points, SimplexList, VertexValues
from ..base.immutable import Immutable, Known, frozen
from ..base.labelled import as_table
from ..base.limits import check_size
from ..display import images, interval_covers, spaces, text
from ..display.canvas import Axes
from ..spaces.cell_complex import CellComplex
from ..spaces.core.arguments import as_numbered_points, as_points, as_vertex_points, fits_rows, point_rows
from ..spaces.core.containers import has_index
from ..spaces.core.space import Space
from ..spaces.cubical.blocks import Blocks
from ..spaces.door import refuse_algebra
from ..spaces.kinds import covering_of
from ..spaces.simplicial.complex import SimplicialComplex, as_complex, known_space
from ..spaces.simplicial.simplices import Simplices
from .dividing import box_layout, graph_layout, grid_layout
from .functions import function_layout
from .layout import CoverFunction, Layout
from .metis import metis_parts
from .owned import meeting_degrees, owned_vertices
from .partition import graph_parts
from .pieces import SimplexPieces, VertexPieces, as_spans, as_vertex_pieces

if TYPE_CHECKING:
    import networkx

_SHOWN_SIZES = 12  # pieces whose sizes a repr gives


class Cover(Immutable):
    """Pieces that cover a complex. Build one with `Cover.blocks`, or with another of the static methods below.

    Attributes:
        pieces: The vertices of each piece. For an image each piece is a tuple of slices, so that
            `array[cover.pieces[i]]` is block i.
        points: The coordinates that were divided, or None.
        overlap: The width that the boxes of a grid share, or None.
        intervals: For a cover by a function, an array with the ends (low, high) of each piece's interval. Otherwise
            None.

    >>> cover = ss.Cover.from_vertices([[0, 1], [1, 2], [2, 0]])
    >>> cover.nerve().barcode(1).tolist()
    [[0.0, inf]]
    """

    pieces: tuple[Any, ...]  # arrays, or for blocks tuples of slices
    points: Array | None
    overlap: float | None
    intervals: Array | None

    def __init__(self, layout: Known[Layout] | None = None) -> None:
        if not isinstance(layout, Known):
            raise TypeError(
                "build a cover with Cover.grid, Cover.blocks, Cover.partition, Cover.from_function, "
                "Cover.from_vertices or Cover.from_simplices"
            )
        self._layout = layout.value
        blocks = self._layout.blocks
        if blocks is None:
            self.pieces = tuple(frozen(piece) for piece in self._layout.pieces)
        else:
            self.pieces = tuple(blocks.slices())
        self.points = self._layout.points
        self.overlap = self._layout.overlap
        function = self._layout.function
        self.intervals = None if function is None else frozen(function.intervals.ends)

    @staticmethod
    def from_vertices(pieces: VertexPieces) -> Cover:
        """Cover a complex by the full subcomplexes on sets of vertices.

        Args:
            pieces: The vertices of each piece. A piece may be a boolean mask: a Series by vertex, or a list or an array
                indexed by vertex number.

        Returns:
            A Cover.

        >>> ss.Cover.from_vertices([[0, 1, 2], [2, 3, 0]])
        Cover by 2 pieces, of 3, 3 vertices
        """
        labels, mask_length = as_vertex_pieces(_with_tables(pieces))
        return known_cover(labels, mask_length=mask_length)

    @staticmethod
    def from_simplices(pieces: SimplexPieces) -> Cover:
        """Cover a complex by subcomplexes that need not be full.

        Args:
            pieces: For each piece, a complex or a list of the simplices that span it.

        Returns:
            A Cover.

        >>> ss.Cover.from_simplices([[[0, 1], [1, 2]], [[0, 2]]])
        Cover by 2 pieces, of 3, 2 vertices
        """
        refuse_algebra(pieces, "each piece")
        spans = as_spans(pieces)
        return known_cover([span.labels for span in spans], spans=spans)

    @staticmethod
    def from_function(
        space: CellComplex[Space] | SimplexList,
        values: VertexValues,
        intervals: int | ArrayLike,
        *,
        period: float | None = None,
    ) -> Cover:
        """Cover a complex by the preimages of closed intervals under a function, as Mapper does.

        Piece i is the full subcomplex on the vertices whose values lie in interval i. Every cell lies in some piece.

        Args:
            space: Any complex, or a networkx graph. The cells of an image are listed, and those of a Rips complex not.
            values: A number for each vertex: an array, a Series, a dict or a function. For an image, an array with a
                number for each voxel or for each vertex.
            intervals: A number of equal intervals, which are then widened just enough to hold every cell. Or a list of
                pairs (low, high), which are taken as they are, and refused if they miss a cell.
            period: For a function to a circle, such as an angle, the length of the circle.

        Returns:
            A Cover.

        >>> path = ss.SimplicialComplex([[0, 1], [1, 2], [2, 3]])
        >>> cover = ss.Cover.from_function(path, [0, 2, 5, 8], 2)
        >>> cover.intervals.tolist(), [piece.tolist() for piece in cover.pieces]
        ([[0.0, 5.0], [4.0, 8.0]], [[0, 1, 2], [2, 3]])
        """
        return Cover(Known(function_layout(_as_space(space), values, intervals, period)))

    @staticmethod
    def grid(points: Points, divisions: Sequence[int], overlap: float, *, balanced: bool = True) -> Cover:
        """Cover points by overlapping boxes. An overlap of `max_edge` is enough to cover their Rips complex.

        Args:
            points: An array with a row of coordinates for each vertex.
            divisions: The number of boxes along each axis. With fewer counts than coordinates, the principal axes are
                divided.
            overlap: The width that neighbouring closed boxes share.
            balanced: Whether each slab is divided at its own quantiles, so that the boxes hold equally many points.
                Otherwise the walls are evenly spaced.

        Returns:
            A Cover.

        >>> [piece.tolist() for piece in ss.Cover.grid([[0], [1], [2], [3]], (2,), overlap=1, balanced=False).pieces]
        [[0, 1, 2], [1, 2, 3]]
        """
        coordinates = as_numbered_points(points)
        overlap = as_degree(overlap, "the overlap")
        return Cover(Known(grid_layout(coordinates, as_divisions(divisions), overlap, balanced=balanced)))

    @staticmethod
    def blocks(space: CellComplex[Space], divisions: Sequence[int]) -> Cover:
        """Cover an image, or any complex with coordinates, by boxes.

        The blocks of an image are of even size and share only their faces. Points are divided as by `grid`, and the
        overlap is chosen for you: it is the longest that an edge can be, if that is short beside the boxes. Otherwise
        each box takes in the vertices that it is joined to in later boxes.

        Args:
            space: A cubical complex, or a simplicial complex that has `points`.
            divisions: The number of boxes along each axis. The axes of an image that have no count stay whole.

        Returns:
            A Cover.

        >>> ss.Cover.blocks(ss.cubical(np.zeros((6, 4))), (2, 2)).pieces[2]
        (slice(3, 6, None), slice(0, 2, None))
        """
        counts = as_divisions(divisions)
        refuse_algebra(space)
        if not isinstance(space, CellComplex):
            raise TypeError(
                f"Cover.blocks takes a complex, not {type(space).__name__}: pass cubical(array), "
                "rips(points, max_edge) or alpha(points)"
            )
        covering = covering_of(space)
        blocks = covering.own_blocks(counts)
        if blocks is not None:
            return known_cover((), blocks=blocks)
        return Cover(Known(box_layout(covering.skeleton(), counts)))

    @staticmethod
    def partition(
        space: CellComplex[Space] | SimplexList,
        pieces: int,
        *,
        star: bool | None = None,
        method: Literal["bisection", "metis"] = "bisection",
    ) -> Cover:
        """Cover a complex that has no coordinates, by dividing its graph into parts of even weight.

        Piece i is the full subcomplex on part i and its neighbours in later parts. A hub of a network then lies in
        many pieces, and the nerve may be too large for `mayer_vietoris`. In that case the cover is a *star*: piece i is
        on part i alone, and one more piece is on the ends of all edges that join two parts.

        An image is divided into `blocks`, as near to cubes as their number allows.

        Args:
            space: Any complex, or a networkx graph.
            pieces: The number of pieces. A star has one more.
            star: Whether the cover is a star. By default it is one only if the nerve would be past the limits. On
                a network with hubs, True is far quicker even within them.
            method: What divides the graph: our own "bisection", or "metis", which cuts fewer edges and needs the extra
                `metis`.

        Returns:
            A Cover.

        >>> len(ss.Cover.partition(ss.examples.klein_bottle(6), 3))
        3
        >>> path = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5]]
        >>> ss.Cover.partition(path, 2, star=True)
        Cover by 3 pieces, of 3, 3, 2 vertices
        Its nerve is a star: the last piece has 2 of the 6 vertices, and the others are disjoint.
        """
        count = as_integer(pieces, "the number of pieces", 1)
        check_size(count, "the cover would have {} pieces", "Use fewer", "intersections")
        if not isinstance(star, bool | np.bool_ | None):
            raise TypeError(f"star must be True, False or None, not {star!r}")
        if method not in ("bisection", "metis"):
            raise ValueError(f'the method must be "bisection" or "metis", not {method!r}')
        covering = covering_of(_as_space(space))
        blocks = covering.own_partition(count)
        if blocks is not None:
            if star or method != "bisection":
                raise ValueError("an image is divided into blocks, and not by its graph: leave out star and method")
            return known_cover((), blocks=blocks)
        find_parts = metis_parts if method == "metis" else graph_parts
        layout = graph_layout(covering.skeleton(), count, find_parts, star=star, truncation=covering.space.truncation)
        return Cover(Known(layout))

    def __len__(self) -> int:
        return len(self.pieces)

    def nerve(self, max_dim: int | None = None, *, space: CellComplex[Space] | None = None) -> SimplicialComplex:
        """Build the nerve, which has a simplex for each set of pieces that meet.

        Args:
            max_dim: The highest dim of a simplex to list, or None for all.
            space: The complex that is covered. With it, a simplex enters at the degree at which the complex first has a
                vertex in all its pieces. Without it, all degrees are 0.

        Returns:
            A SimplicialComplex whose vertices are the numbers of the pieces.

        >>> circle = ss.lower_star([[0, 1], [1, 2], [0, 2]], [1, 2, 5])
        >>> ss.Cover.from_vertices([[0, 1], [1, 2], [2, 0]]).nerve(space=circle).barcode(1).tolist()
        [[5.0, inf]]
        """
        if isinstance(max_dim, CellComplex):
            raise TypeError("the first argument of nerve is max_dim: pass the complex as space=X")
        top = None if max_dim is None else as_integer(max_dim, "max_dim", 0)
        if space is None:
            simplices = self._layout.nerve(self._layout.meeting_owners(), top).simplices
            return known_space(simplices, [np.zeros(len(table)) for table in simplices.faces])
        vertices = owned_vertices(self._layout.over(covering_of(_as_space(space))))
        nerve = self._layout.nerve(vertices.owners, top)
        return known_space(nerve.simplices, meeting_degrees(nerve, vertices.degrees))

    def nerve_graph(self) -> networkx.Graph:
        """Return the edges of the nerve as a networkx graph.

        The `size` of a node is its number of vertices, or of voxels.
        """
        import networkx

        nerve = self.nerve(1)
        sizes = self._layout.sizes()
        graph = networkx.Graph()
        graph.add_nodes_from((i, {"size": sizes[i]}) for i in nerve.vertices.tolist())
        graph.add_edges_from(nerve.simplices(1).tolist())
        return graph

    def plot(self, points: Points | None = None, *, ax: Axes | None = None) -> Axes:
        """Draw the points in the colours of their pieces, with the overlaps in grey and black, under the nerve.

        Without coordinates, only the nerve is drawn. The blocks of an image are drawn as boxes. A cover by a
        function is drawn as its intervals, beside a histogram of the values, unless you pass points.

        Args:
            points: A row of coordinates for each vertex number, or a DataFrame indexed by vertex. By default they are
                those that the cover was made from.
            ax: The matplotlib axes to draw on, which may be 3-D. By default a new flat figure is made.

        Returns:
            The matplotlib axes.
        """
        if self._layout.function is not None and points is None:
            return self._plot_intervals(self._layout.function, ax)
        blocks = self._layout.blocks
        if blocks is None:
            return self._plot_points(points, ax)
        if points is not None:
            raise ValueError("the blocks of an image are drawn without points: leave them out")
        return self._plot_blocks(blocks, ax)

    def _plot_intervals(self, function: CoverFunction, ax: Axes | None) -> Axes:
        labels, members = self._layout.numbered()
        values = np.empty(len(labels))
        for numbers, on_piece in zip(members, function.values, strict=True):
            values[numbers] = on_piece
        ends, period = function.intervals
        if period is None:
            return interval_covers.on_line(values, ends, self._layout.sizes(), ax)
        return interval_covers.on_circle(values, ends, self._layout.sizes(), period, ax)

    def _plot_blocks(self, blocks: Blocks, ax: Axes | None) -> Axes:
        extents = {}
        for number, block in blocks.filled().items():
            extents[number] = [(span.low, span.high) for span in block.spans]
        return images.blocks(extents, blocks.shape, blocks.is_top, self._nerve_edges(), ax)

    def _plot_points(self, points: Points | None, ax: Axes | None) -> Axes:
        is_grid = self.overlap is not None  # the vertices of a grid are row numbers, whatever the index says
        if has_index(as_table(points)) and not is_grid:
            return self._plot_table(points, ax)
        coordinates = self.points if points is None else as_points(points)
        if coordinates is not None and not all(fits_rows(piece, len(coordinates)) for piece in self.pieces):
            raise ValueError(f"with {len(coordinates)} points, the vertices must be their row numbers")
        return spaces.cover(coordinates, self.pieces, self._nerve_edges(), ax)

    def _plot_table(self, table: Points | None, ax: Axes | None) -> Axes:
        """Draw the cover on the points of a DataFrame that is indexed by vertex."""
        labels, members = self._layout.numbered()
        coordinates = as_vertex_points(table, labels)
        assert coordinates is not None
        rows = point_rows(labels, coordinates)
        return spaces.cover(coordinates, [rows[numbers] for numbers in members], self._nerve_edges(), ax)

    def _nerve_edges(self) -> Array:
        return self.nerve(1).simplices(1)

    def __repr__(self) -> str:
        title = f"Cover by {text.count(len(self), 'piece')}"
        if not self.pieces:
            return title
        sizes = [f"{size:,}" for size in self._layout.sizes()[:_SHOWN_SIZES]]
        noun = "vertices" if self._layout.blocks is None else "voxels"
        return text.lines(f"{title}, of {text.listing(sizes, len(self))} {noun}", self._star_note())

    def _star_note(self) -> str:
        if not self._layout.is_star():
            return ""
        *part_sizes, last_size = self._layout.sizes()
        share = f"{last_size:,} of the {sum(part_sizes):,} vertices"
        return f"Its nerve is a star: the last piece has {share}, and the others are disjoint."


def _as_space(space: CellComplex[Space] | SimplexList) -> CellComplex[Space]:
    return space if isinstance(space, CellComplex) else as_complex(space)


def _with_tables(pieces: Any) -> Any:
    """Turn each piece that is a DataArray with labels into a Series, so that a mask goes by those labels."""
    refuse_algebra(pieces, "each piece")
    if (has_index(pieces) and pieces.ndim == 2) or is_sparse(pieces):
        return pieces
    return map(as_table, pieces)


def layout_of(cover: Cover) -> Layout:
    return cover._layout  # noqa: SLF001


def known_cover(
    pieces: Sequence[Array],
    spans: Sequence[Simplices] | None = None,
    points: Array | None = None,
    overlap: float | None = None,
    axes: Array | None = None,
    mask_length: int | None = None,
    blocks: Blocks | None = None,
    function: CoverFunction | None = None,
) -> Cover:
    """Return the cover whose `Layout` has these fields, without checking them."""
    layout = Layout(
        pieces,
        spans=spans,
        points=points,
        overlap=overlap,
        axes=axes,
        mask_length=mask_length,
        blocks=blocks,
        function=function,
    )
    return Cover(Known(layout))


def as_divisions(divisions: object) -> list[int]:
    """Read the number of boxes along each axis."""
    if not isinstance(divisions, Iterable) or isinstance(divisions, str):
        raise TypeError(f"divisions must have a count for each axis, such as (2, 2, 2), not {divisions!r}")
    counts = [as_integer(count, "a number of divisions", 1) for count in divisions]
    check_size(prod(counts), "the grid would have {} pieces", "Use fewer divisions", "intersections")
    return counts
