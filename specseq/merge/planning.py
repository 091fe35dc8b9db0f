"""A cover laid over a complex: checked, and cut into batches of intersections that a worker can build alone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..complexes.truncation import Truncation
from ..covers.cover import Cover, edges_of
from ..covers.nerve import Nerve, Owners
from ..display import text
from ..limits import LimitError, limit
from ..linalg.arrays import Array
from ..linalg.indexing import locate
from ..spaces.cliques import clique_complex
from ..spaces.distances import Copies, Graph, PointCloud
from ..spaces.rips import Rips
from ..spaces.simplices import Simplices
from ..spaces.simplicial import SimplicialComplex, known_space, require_space
from .executors import too_large

_SMALL_BATCH = 1000  # vertices; below this a task costs more than its work


class Unbuilt(NamedTuple):
    """A Rips complex as it travels. The limit goes with it, since a worker has limits of its own."""

    metric: PointCloud | Graph | Copies
    max_dim: int
    most: int

    def build(self) -> SimplicialComplex:
        simplices, degrees = clique_complex(self.metric.graph(self.max_dim, self.most), self.max_dim, self.most)
        return known_space(simplices, degrees, None, Truncation(self.max_dim))


@dataclass(frozen=True)
class Batch:
    """The disjoint union of some intersections of dim p. Its vertex i is `vertices[i]` in intersection `groups[i]`."""

    p: int
    groups: Array
    vertices: Array
    space: SimplicialComplex | Unbuilt

    def build(self) -> SimplicialComplex:
        return self.space.build() if isinstance(self.space, Unbuilt) else self.space


@dataclass(frozen=True)
class CoverCheck:
    """The task of finding a simplex that no piece holds, around some vertices of a Rips complex."""

    space: Unbuilt
    vertices: Array
    owners: Owners

    def __call__(self) -> Array | None:
        simplices = self.space.build()._simplices
        missed = first_missed(simplices, self.owners.spread(simplices))
        return None if missed is None else self.vertices[missed]


def first_missed(simplices: Simplices, owners: Iterator[Owners]) -> Array | None:
    for n, found in enumerate(owners):
        if not found.counts().all():
            return simplices.vertices(n, np.array([np.argmin(found.counts())]))[0]
    return None


class Intersections:
    """The intersections of the pieces. In a complex that is cut off at dim m, those of total dim up to m + 2."""

    def __init__(self, space: SimplicialComplex, cover: Cover) -> None:
        if not isinstance(cover, Cover):
            raise TypeError(f"the cover must be a Cover, not {type(cover).__name__}: use Cover.from_vertices(pieces)")
        self.space, self.cover, self.truncation = require_space(space), cover, space._truncation
        self._rips = space if isinstance(space, Rips) and cover._spans is None else None
        labels = Simplices(space.vertices, ()) if self.is_lazy else space._simplices
        self._members = [self._numbers(labels, i) for i in range(len(cover))]
        self.owners = Owners.of(self._members, len(space.vertices))
        if not self.owners.counts().all():
            raise self.refusal(np.array([np.argmin(self.owners.counts())]))
        self.nerve = Nerve(self.owners, None if self.truncation is None else self.truncation.max_dim + 2)
        self._cells = (
            [] if self._rips is not None else [list(self.nerve.intersect(found)) for found in self._cell_owners()]
        )

    @property
    def is_lazy(self) -> bool:
        """Do the workers build the cells, from points or distances?"""
        return self._rips is not None

    def _numbers(self, labels: Simplices, i: int) -> Array:
        piece = self.cover.pieces[i]
        numbers = labels.numbers(piece)
        if (numbers < 0).any() and self.cover.overlap is None:  # a grid may hold points that the complex left out
            raise ValueError(
                f"piece {i} has the vertex {piece[numbers < 0].tolist()[0]!r}, which is not in the complex"
            )
        return np.sort(numbers[numbers >= 0])

    def _cell_owners(self) -> list[Owners]:
        simplices, spans = self.space._simplices, self.cover._spans
        if spans is None:
            owners = list(self.owners.spread(simplices))
        else:
            top = (
                max((len(span.faces) for span in spans), default=0)
                if self.truncation is None
                else self.truncation.max_dim + 2
            )
            dims = range(max(top, len(simplices.faces)))
            owners = [
                Owners.of([self._find(i, span, n) for i, span in enumerate(spans)], simplices.count(n)) for n in dims
            ]
        missed = first_missed(simplices, iter(owners))
        if missed is not None:
            raise self.refusal(missed)
        return owners

    def _find(self, i: int, span: Simplices, n: int) -> Array:
        simplices = self.space._simplices
        places = simplices.find(np.sort(simplices.numbers(span.labels)[span.vertices(n)], axis=1))
        if (places < 0).any():
            raise ValueError(
                f"piece {i} has the simplex {span.name(n, int(np.argmin(places)))}, which is not in the complex"
            )
        return places

    def refusal(self, missed: Array) -> ValueError:
        """The error for a simplex, by vertex numbers, that no piece holds."""
        axes, labels = self.cover._axes, self.space.vertices
        remedy = "Add it to a piece, or use Cover.partition"
        if axes is not None and len(missed) == 1:
            remedy = "Build the grid on the same points as the complex"
        elif isinstance(self.space, Rips) and self.space.points is not None and self.space.max_edge < np.inf:
            remedy = f"Cover.grid on its points with overlap={text.exact(self.space.max_edge)}, its max_edge, covers it"
        elif axes is not None:
            low, high = (axes[labels[ends]] for ends in edges_of(self.space))
            remedy = f"The grid covers it with overlap={text.exact(np.abs(low - high).max())}"
        return ValueError(
            f"the cover misses the simplex {text.label(tuple(labels[missed].tolist()))}: no piece holds it. {remedy}."
        )

    def checks(self) -> Iterator[tuple[int, CoverCheck]]:
        """For a Rips complex, by piece: check the stars of the vertices that no earlier piece holds."""
        rips, cover = self._rips, self.cover
        if rips is None:
            return
        is_wide = cover.overlap is not None and cover.overlap >= rips.max_edge
        if (
            is_wide
            and cover.points is not None
            and rips.points is not None
            and np.array_equal(cover.points, rips.points)
        ):
            return  # a simplex is no wider than max_edge, so the box that holds its middle holds all of it
        home = self.owners.pieces[self.owners.starts[:-1]]
        for i, members in enumerate(self._members):
            if (home[members] == i).any():
                around = rips._metric.around(members[home[members] == i])
                if (locate(members, around) < 0).any():
                    unbuilt = Unbuilt(rips._metric.restrict(around), rips.max_dim, limit("cells"))
                    yield i, CoverCheck(unbuilt, around, self.owners.take(around))

    def check_largest_piece(self) -> None:
        """The pieces come last, so refuse one that is far too large before the overlaps take their time."""
        if self._rips is not None and len(self.nerve.members):
            i = int(np.argmax(list(map(len, self._members))))
            try:
                self._rips._metric.restrict(self._members[i]).check_cliques(self._rips.max_dim, limit("cells"))
            except LimitError as error:
                raise too_large(f"piece {i}", error) from None

    def max_dim(self, p: int) -> int | None:
        """The highest dim of homology that the intersections of dim p must have right."""
        return None if self.truncation is None else min(self.truncation.max_dim, self.truncation.max_dim + 2 - p)

    def top(self, p: int) -> int:
        """The highest q in column p."""
        return (
            self.space.dim
            if self.truncation is None
            else min(self.truncation.max_dim + 1, self.truncation.max_dim + 2 - p)
        )

    def total_truncation(self) -> Truncation | None:
        if self.truncation is None:
            return None
        return Truncation(
            self.truncation.max_dim, self.truncation.max_edge, (0, int(self.owners.counts().max(initial=1)) - 1)
        )

    def ranges(self, p: int) -> list[tuple[int, int]]:
        """The intersections of each task: a piece alone, or several small overlaps. No executor changes this."""
        sizes = np.bincount(self.nerve.members[p][0])
        room = max(_SMALL_BATCH, len(self.nerve.members[0][0]) // self.nerve.simplices.count(0))
        filled = np.cumsum(sizes) - sizes
        share = sizes.sum() / np.ceil(sizes.sum() / room)
        starts = np.unique(filled // share, return_index=True)[1] if p else np.arange(len(sizes))
        return list(zip(starts.tolist(), [*starts[1:].tolist(), len(sizes)], strict=True))

    def batch(self, p: int, first: int, stop: int) -> Batch:
        def part(groups: Array, cells: Array) -> tuple[Array, Array]:
            span = slice(*np.searchsorted(groups, [first, stop]))
            return groups[span], cells[span]

        (groups, vertices), max_dim = part(*self.nerve.members[p]), self.max_dim(p)
        if self._rips is not None and max_dim is not None:
            distinct, numbers = np.unique(vertices, return_inverse=True)
            metric = self._rips._metric.restrict(distinct)
            copies = metric if stop == first + 1 else Copies(metric, groups, numbers)
            return Batch(p, groups, vertices, Unbuilt(copies, max_dim, limit("cells")))
        whole = self.space._simplices
        faces, degrees = [np.empty((len(vertices), 0), np.int32)], [self.space.degrees(0)[vertices]]
        keys = groups * whole.count(0) + vertices
        for n in range(1, self.space.dim + 1 if max_dim is None else min(self.space.dim, max_dim + 1) + 1):
            if p >= len(self._cells[n]):
                break
            inside, cells = part(*self._cells[n][p])
            faces.append(
                np.searchsorted(keys, inside[:, None] * whole.count(n - 1) + whole.faces[n][cells]).astype(np.int32)
            )
            degrees.append(self.space.degrees(n)[cells])
            keys = inside * whole.count(n) + cells
        union = known_space(
            Simplices(np.arange(len(vertices)), faces), degrees, None, None if max_dim is None else Truncation(max_dim)
        )
        return Batch(p, groups, vertices, union)

    def describe(self, p: int, first: int, stop: int) -> str:
        low, high = (text.label(tuple(row)) for row in self.nerve.pieces(p, np.array([first, stop - 1])).tolist())
        if p == 0:
            return f"piece {low[1:-1]}"
        return f"the overlap of pieces {low}" if low == high else f"the overlaps of pieces {low} to {high}"
