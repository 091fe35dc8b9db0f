"""The homology of many open sets of one complex. By excision, that of (X, X minus U) needs only the cells of U.

Each open set is the union of the stars of some vertices, so it holds the cofaces of its cells. Its coboundary is then
made of whole columns of the complex's, and a kernel reduces those for one set after another, dim by dim.

Most of that work is saved by the apparent pairs of the complex: a cell and a face of the same degree, each of which is
the other's youngest face or oldest coface. They are a pair in every open set that holds the face.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees, IndexTable, Indices, Offsets, Watch
from ...linalg.fields import Field
from ...linalg.indexing import degree_order, first_indices, key_order, offsets
from ...linalg.kernels.stars import reduce_stars
from ...linalg.matrix import GradedMatrix, values_of
from ...spaces.core.stored import Stored


class _Cells(NamedTuple):
    """The cells of one dim, numbered from the youngest.

    Attributes:
        degrees: The degree of each.
        vertices: A row for each, with its vertices. In the highest dim these are not needed, and there are no rows.
        paired_faces: The face with which each is an apparent pair, or -1.
    """

    degrees: Degrees
    vertices: IndexTable
    paired_faces: Indices


class _Lists(NamedTuple):
    """Lists of cells, end to end: list i is `cells[starts[i]:starts[i + 1]]`."""

    starts: Offsets
    cells: Indices


class Stars:
    """What the open sets of a complex share, for their homology in dim n."""

    def __init__(self, stored: Stored, n: int, field: Field) -> None:
        self._field = field
        chains = stored.chains(field)
        vertex_count = len(stored.degrees[0])
        youngest_first = [degree_order(stored.degrees_in(m))[::-1] for m in range(n + 2)]
        order = youngest_first[0]
        self._cells = [_Cells(stored.degrees[0][order], stored.corners(0)[order], np.full(vertex_count, -1, np.int32))]
        self._coboundaries: list[GradedMatrix] = []
        for m in range(1, n + 2):
            boundary = chains.boundaries[m].matrix.take(youngest_first[m - 1], youngest_first[m])
            coboundary = boundary.T
            vertices = stored.corners(m)[youngest_first[m]] if m <= n else np.empty((0, 1), np.int32)
            self._cells.append(_Cells(boundary.column_degrees, vertices, _paired_faces(boundary, coboundary)))
            self._coboundaries.append(coboundary)
        self._candidates = [self._candidates_by_vertex(m, vertex_count) for m in range(n + 1)]

    def _candidates_by_vertex(self, m: int, vertex_count: int) -> _Lists:
        """List at each vertex the cells of dim m in its star that an open set around it may have to reduce.

        That leaves out a cell that is paired with a coface, and one that is paired with a face in the same star.
        """
        taken_faces = self._cells[m + 1].paired_faces
        is_free = np.ones(len(self._cells[m].degrees), bool)
        is_free[taken_faces[taken_faces >= 0]] = False
        cells = is_free.nonzero()[0]

        vertices = self._cells[m].vertices[cells]
        is_candidate = np.ones(vertices.shape, bool)  # for each cell, at each of its vertices
        if m > 0:
            faces = self._cells[m].paired_faces[cells]
            is_unpaired = (faces < 0)[:, None]
            for face_vertex in self._cells[m - 1].vertices[faces].T:
                is_candidate &= is_unpaired | (vertices != face_vertex[:, None])

        at_vertices = vertices[is_candidate]
        rows, _ = is_candidate.nonzero()
        starts = offsets(np.bincount(at_vertices, minlength=vertex_count))
        return _Lists(starts, cells[rows][key_order(at_vertices)].astype(np.int32))

    def barcodes(self, starts: Offsets, vertices: Indices, watch: Watch) -> list[Array]:
        """Return the barcode in dim n of each open set. Set i is around `vertices[starts[i]:starts[i + 1]]`."""
        cleared = _Lists(np.zeros(len(starts), np.int64), first_indices(0))
        for m in range(len(self._coboundaries)):
            reduced, pivots = self._reduce(m, starts, vertices, cleared, watch)
            # A pivot ends a bar of this dim, so it starts none in the next.
            has_pivot = pivots >= 0
            cleared = _Lists(offsets(has_pivot)[reduced.starts], pivots[has_pivot])

        births = self._cells[-2].degrees[reduced.cells]
        deaths = np.full(len(births), np.inf)
        deaths[has_pivot] = self._cells[-1].degrees[pivots[has_pivot]]
        return _barcodes_by_set(births, deaths, reduced.starts)

    def _reduce(
        self, m: int, starts: Offsets, vertices: Indices, cleared: _Lists, watch: Watch
    ) -> tuple[_Lists, Indices]:
        """Reduce the coboundary of dim m in each open set.

        Return the cells that it took, and the pivot of each or -1.
        """
        cells = self._cells[m]
        faces = self._cells[max(m - 1, 0)]  # a vertex has no paired face, so in dim 0 these are never read
        cofaces = self._cells[m + 1]
        candidates = self._candidates[m]
        coboundary = self._coboundaries[m]
        set_starts, reduced_cells, pivots = reduce_stars(
            starts,
            vertices,
            cleared.starts,
            cleared.cells,
            candidates.starts,
            candidates.cells,
            cells.paired_faces,
            faces.vertices,
            cells.vertices,
            cofaces.paired_faces,
            coboundary.indptr,
            coboundary.indices,
            values_of(coboundary),
            watch,
            self._field.arithmetic,
        )
        return _Lists(set_starts, reduced_cells), pivots


def _paired_faces(boundary: GradedMatrix, coboundary: GradedMatrix) -> Indices:
    """Return for each cell the face with which it is an apparent pair, or -1. Cells are numbered from the youngest."""
    paired_faces = np.full(boundary.shape[1], -1, np.int32)
    cells = boundary.nonzero_columns()
    if len(cells):
        youngest_faces = np.minimum.reduceat(boundary.entry_rows, boundary.indptr[cells])
        oldest_cofaces = coboundary.entry_rows[coboundary.indptr[youngest_faces + 1] - 1]  # a transpose sorts its rows
        have_one_degree = boundary.row_degrees[youngest_faces] == boundary.column_degrees[cells]
        is_pair = (oldest_cofaces == cells) & have_one_degree
        paired_faces[cells[is_pair]] = youngest_faces[is_pair]
    return paired_faces


def _barcodes_by_set(births: Degrees, deaths: Degrees, set_starts: Offsets) -> list[Array]:
    """Divide the bars of all sets, which stand end to end, into a sorted barcode for each."""
    bars = (births < deaths).nonzero()[0]
    set_of_bar = np.searchsorted(set_starts, bars, side="right") - 1
    bars = bars[np.lexsort((deaths[bars], births[bars], set_of_bar))]
    set_count = len(set_starts) - 1
    return np.split(np.column_stack([births[bars], deaths[bars]]), np.searchsorted(set_of_bar, np.arange(1, set_count)))
