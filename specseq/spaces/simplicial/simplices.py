"""The combinatorics of a simplicial complex, without degrees; and the complex that a list of simplices spans.

A vertex has a *label*, which the user chose, and a *number* from 0. A simplex is written as a *row* of increasing
vertex numbers, and has a *place* among the simplices of its dim. A *face* has one vertex fewer than its simplex.

A list of simplices becomes a complex in two steps: `by_dim` numbers the vertices and groups the rows by dim, and
`closure` adds the faces, from the top dim down.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, IndexTable, Indices
from ...base.forms import Vertex
from ...base.immutable import Caching, cached, frozen
from ...base.limits import check_size
from ...display import text
from ...linalg.indexing import as_indices, distinct_rows, locate, offsets, positions
from .counting import check_span
from .labels import as_labels as as_labels
from .labels import is_missing as is_missing
from .labels import number_vertices as number_vertices

_LARGEST_EXPONENT = 1000  # a higher power of 2 is past any limit too, and is not worth computing


class Simplices(Caching):
    """All simplices of a complex, each known by its faces.

    `labels[v]` is the label of vertex v, and the simplices of each dim are in the lexicographic order of their rows.
    `faces[n][j, i]` is the place in dim n - 1 of simplex j without its vertex i; `faces[0]` has no columns.

    Each face lacks a different vertex, so any two faces of a simplex hold all its vertices between them.

    The last face and the last vertex determine a simplex, and sort like it, so the tables double as a search tree.
    """

    def __init__(self, labels: Array, faces: Sequence[IndexTable]) -> None:
        self.labels = frozen(labels)
        self.faces = tuple(frozen(table) for table in faces if len(table))
        self._search_keys_by_dim: dict[int, Array] = {}

    def count(self, n: int) -> int:
        return len(self.faces[n]) if 0 <= n < len(self.faces) else 0

    def last_vertices(self, n: int, which: Array | slice = slice(None)) -> Array:
        """Return the last vertex of the n-simplices at these places, by dropping first vertices until one remains."""
        if n == 0:
            return np.arange(len(self.labels))[which]
        places = self.faces[n][which, 0]
        for m in range(n - 1, 0, -1):
            places = self.faces[m][places, 0]
        return places

    def vertices(self, n: int, which: Array | slice = slice(None)) -> IndexTable:
        """Return the rows of the n-simplices at these places. Vertex m is the last of the first m + 1 vertices."""
        if not self.count(n):
            return np.empty((0, n + 1), np.int32)
        columns_from_last = [self.last_vertices(n, which)]
        for m in range(n, 0, -1):
            which = self.faces[m][which, m]  # without the last vertex
            columns_from_last.append(self.last_vertices(m - 1, which) if m > 1 else which)
        return np.stack(columns_from_last[::-1], axis=1, dtype=np.int32, casting="unsafe")

    def find(self, rows: Array) -> Array:
        """Return the place of the simplex with each row of increasing vertex numbers, or -1 if there is none."""
        dim = rows.shape[1] - 1
        if not self.count(dim) or not len(rows):
            return np.full(len(rows), -1)
        places = rows[:, 0].astype(np.int64)
        for n in range(1, dim + 1):  # `places` goes from the simplices on the first n vertices to those on n + 1
            places = locate(self._search_keys(n), places * len(self.labels) + rows[:, n])
        return np.where(rows.min(axis=1) < 0, -1, places)

    def _search_keys(self, n: int) -> Array:
        """Return an increasing integer for each n-simplex, made of its last face and its last vertex."""
        if n not in self._search_keys_by_dim:
            last_faces = self.faces[n][:, n]
            self._search_keys_by_dim[n] = last_faces.astype(np.int64) * len(self.labels) + self.last_vertices(n)
        return self._search_keys_by_dim[n]

    @cached
    def _number_of_label(self) -> dict[Vertex, int]:
        return dict(zip(self.labels.tolist(), range(len(self.labels)), strict=True))

    def numbers(self, labels: Array) -> Array:
        """Return the number of the vertex with each label, or -1 if there is none."""
        if labels.dtype == object or self.labels.dtype == object:
            return np.fromiter(map(self._number_of_label.get, labels.tolist(), repeat(-1)), np.int64, len(labels))
        count = len(self.labels)
        labels_are_numbers = count > 0 and self.labels[0] == 0 and self.labels[-1] == count - 1
        if labels_are_numbers:
            return np.where((labels >= 0) & (labels < count), labels, -1)
        return locate(self.labels, labels)

    def name(self, n: int, place: int) -> str:
        """Return a simplex as a message shows it."""
        (row,) = self.vertices(n, np.array([place]))
        return _shown(self.labels[row])

    def spread(self, values: Array, combine: np.ufunc) -> list[Array]:
        """Combine the values on the vertices of each simplex, and return the results by dim.

        Each result comes from those on two faces, so `combine` must not mind meeting a value twice, as a maximum.
        """
        values_by_dim = [values]
        for faces in self.faces[1:]:
            on_faces = values_by_dim[-1]
            combined = on_faces[faces[:, 0]]
            combine(combined, on_faces[faces[:, 1]], out=combined)
            values_by_dim.append(combined)
        return values_by_dim[: len(self.faces)]

    def close(self, masks: list[Array]) -> list[Array]:
        """Mark the faces of the marked simplices too, in place. There is a mask for each dim."""
        for n in range(len(masks) - 1, 0, -1):
            faces_of_marked = self.faces[n][masks[n]]
            masks[n - 1][faces_of_marked] = True
        return masks

    def restrict(self, masks: Sequence[Array]) -> Simplices:
        """Return the subcomplex of the marked simplices, whose faces must be marked too."""
        if not masks:
            return Simplices(self.labels, [])
        labels = self.labels[masks[0]]
        faces = [_faces_of_vertices(len(labels))]
        for n in range(1, len(masks)):
            new_places = positions(as_indices(masks[n - 1]), len(masks[n - 1]))
            faces.append(new_places[self.faces[n][masks[n]]])
        return Simplices(labels, faces)


def _faces_of_vertices(count: int) -> IndexTable:
    return np.empty((count, 0), np.int32)


def _shown(labels: Array) -> str:
    return text.label(tuple(labels.tolist()))


class Oriented(NamedTuple):
    """Sorted `rows`, and for each whether sorting it took an odd permutation, which changes the simplex's sign."""

    rows: Array
    is_odd: Array


def oriented(rows: Array) -> Oriented:
    is_odd = np.zeros(len(rows), bool)
    for j in range(rows.shape[1]):
        for i in range(j):
            is_odd ^= rows[:, i] > rows[:, j]
    return Oriented(np.sort(rows, axis=1), is_odd)


class Nondegenerate(NamedTuple):
    """The `places` in a table of the rows that repeat no vertex, with those `rows` and `is_odd` as in `Oriented`."""

    places: Array
    rows: Array
    is_odd: Array


def nondegenerate(rows: Array) -> Nondegenerate:
    rows, is_odd = oriented(rows)
    (places,) = (rows[:, 1:] != rows[:, :-1]).all(axis=1).nonzero()
    return Nondegenerate(places, rows[places], is_odd[places])


class UnfitSimplex(ValueError):
    """An error that knows the `place` of its simplex in the user's list, so that a reader can give the line."""

    def __init__(self, message: str, place: int = 0) -> None:
        super().__init__(message)
        self.place = place


class Flat(NamedTuple):
    """A list of simplices, as the number of vertices of each and the labels of all, one simplex after another."""

    lengths: Array
    labels: Array


def check_width(lengths: Array) -> None:
    """Refuse a simplex with no vertex, or with so many that it alone spans more cells than the limit."""
    if not lengths.all():
        raise ValueError(f"simplex {int(np.argmin(lengths))} has no vertex: remove it")
    longest = int(lengths.max(initial=0))
    cells = 2 ** min(longest, _LARGEST_EXPONENT) - 1
    check_size(cells, f"a simplex with {longest} vertices has {{}} faces", "List its low faces only")


class RowsOfDim(NamedTuple):
    """The simplices of one dim in a list: their places in that list, and their rows of increasing vertex numbers."""

    in_list: Indices
    rows: IndexTable


class Grouped(NamedTuple):
    """A list of simplices, as the label of each vertex number and the simplices of each dim that has any."""

    labels: Array
    rows_by_dim: dict[int, RowsOfDim]


def by_dim(simplices: Flat) -> Grouped:
    """Check a list of simplices, number its vertices, and group it by dim."""
    lengths = simplices.lengths
    check_width(lengths)
    labels, numbers = number_vertices(simplices.labels)
    check_span(lengths, numbers)
    starts = offsets(lengths)
    rows_by_dim = {}
    for length in np.flatnonzero(np.bincount(lengths)).tolist():
        in_list = as_indices(lengths == length)
        row_starting_at = np.lib.stride_tricks.sliding_window_view(numbers, length)
        group = RowsOfDim(in_list, row_starting_at[starts[in_list]])
        _sort_rows(group, labels)
        rows_by_dim[length - 1] = group
    return Grouped(labels, rows_by_dim)


def _sort_rows(group: RowsOfDim, labels: Array) -> None:
    """Sort each row in place, and refuse one that repeats a vertex."""
    rows = group.rows
    if (rows[:, 1:] > rows[:, :-1]).all():
        return
    rows.sort(axis=1)
    has_repeat = (rows[:, 1:] == rows[:, :-1]).any(axis=1)
    if has_repeat.any():
        first = has_repeat.argmax()
        message = f"the simplex {_shown(labels[rows[first]])} repeats a vertex: list each vertex once"
        raise UnfitSimplex(message, int(group.in_list[first]))


class Places(NamedTuple):
    """Where the simplices of one dim stand in a list, and where the same ones stand in the complex that it spans."""

    in_list: Indices
    in_complex: Indices


class Closure(NamedTuple):
    """The complex that a list of simplices spans, and by dim the places of those simplices."""

    simplices: Simplices
    places: dict[int, Places]


def closure(labels: Array, rows_by_dim: dict[int, RowsOfDim]) -> Closure:
    """Build the complex that the result of `by_dim` spans. `rows_by_dim` is emptied on the way, to save memory.

    The simplices of dim n are the distinct rows among the faces of dim n + 1 and the user's own rows. The rank of each
    row among the distinct ones is its place, so the ranks of the faces are the table of faces of dim n + 1.
    """
    top_dim = max(rows_by_dim, default=-1)
    faces_from_top = []
    places = {}
    cell_count = 0
    above = np.empty((0, top_dim + 2), np.int32)  # the rows of all simplices of dim n + 1
    for n in range(top_dim, -1, -1):
        in_list, rows = rows_by_dim.pop(n) if n in rows_by_dim else _no_rows(n)
        rows = _faces_then_rows(above, rows)
        if n > 0:
            first_rows, ranks = distinct_rows(rows)
        else:  # the number of a vertex is its rank already
            first_rows = np.arange(len(labels))
            ranks = rows[:, 0]
        face_count = above.size
        faces_from_top.append(ranks[:face_count].reshape(-1, n + 2).copy())
        places[n] = Places(in_list, in_complex=ranks[face_count:].copy())
        above = np.take(rows, first_rows, axis=0)
        del rows, first_rows, ranks  # the next dim needs the room
        cell_count += len(above)
        check_size(cell_count, "the complex would have at least {} cells", "List fewer simplices")
    faces = [_faces_of_vertices(len(labels)), *reversed(faces_from_top)]
    return Closure(Simplices(labels, faces), places)


def _no_rows(n: int) -> RowsOfDim:
    return RowsOfDim(np.empty(0, np.int32), np.empty((0, n + 1), np.int32))


def _faces_then_rows(above: IndexTable, rows: IndexTable) -> IndexTable:
    """Return one table with the faces of each simplex `above`, in their order, and then the `rows`."""
    width = rows.shape[1]
    face_count = above.size
    table = np.empty((face_count + len(rows), width), np.int32)
    table[face_count:] = rows
    faces = table[:face_count].reshape(len(above), width + 1, width)
    for dropped in range(width + 1):
        for j in range(width):
            faces[:, dropped, j] = above[:, j if j < dropped else j + 1]
    return table
