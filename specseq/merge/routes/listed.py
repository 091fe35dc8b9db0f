"""The route to the bars of a listed complex. It needs no nerve, and no task for an overlap.

The *home* of a cell is the first piece that holds it, in the order of the ranks. The share of a piece is the boundary
of the cells that are at home in it, so the shares add up to the boundary of the complex itself.

The column of a cell is then in its home, and its row is spread over the homes of its cofaces. None of those comes
before its own, since a piece that holds a cell holds its faces. So a cell's range of ranks runs from its home to the
last home of a coface, and the cell is interior to the lowest node of the tree that has all of these.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees, IndexTable, Indices, Values
from ...covers.layout import Layout
from ...linalg.fields import Field
from ...linalg.indexing import join, offsets
from ...linalg.matrix import GradedMatrix, from_entries
from ...modules.names import Names
from ...spaces.core.overlay import Overlay
from ...spaces.core.owners import Owners
from ..chains.fragments import Fragment, Generators
from ..chains.parcels import narrowed
from ..chains.shares import JobKey, Share
from ..running.executors import Runner
from ..running.jobs import Job
from ..running.report import Counts
from .route import BarRoute


class _CellsOfPiece(NamedTuple):
    """What a piece gets of one dim: the cells that are at home in it, and the faces of those of the dim above."""

    places: Indices  # in the complex, increasing
    degrees: Degrees
    rank_ranges: Array  # a row for each cell, with its first and its last rank
    faces: IndexTable  # a row for each cell that is at home here, with the places of its faces in the complex


@dataclass(frozen=True, slots=True)
class CellsTask:
    """The task of one piece, which writes out its share. A generator's id is its cell's place in the complex."""

    rank: int
    cells: list[_CellsOfPiece]  # by dim
    signs: dict[int, list[int]]  # by dim, the coefficient of each face, which is the same for all cells
    field: Field

    def __call__(self) -> Share:
        generators = {n: _as_generators(cells) for n, cells in enumerate(self.cells)}
        boundaries = {n: self._boundary(n, generators[n - 1], generators[n]) for n in generators if n > 0}
        fragment = Fragment(generators, boundaries, self.field)
        counts = Counts(
            cells=fragment.count_generators(),
            own_cells=sum(len(cells.faces) for cells in self.cells),
            intersections=1,
            dim=len(self.cells) - 1,
        )
        return Share(fragment, counts)

    def _boundary(self, n: int, rows: Generators, columns: Generators) -> GradedMatrix:
        faces = self.cells[n].faces
        signs: Values = np.array(self.signs[n], np.int32)
        at_home = (columns.first_ranks == self.rank).nonzero()[0]
        return from_entries(
            rows=rows.places(faces.ravel()),
            columns=np.repeat(at_home, len(signs)),
            values=np.tile(signs, len(faces)),
            row_degrees=rows.degrees,
            column_degrees=columns.degrees,
            field=self.field,
        )


def _as_generators(cells: _CellsOfPiece) -> Generators:
    return Generators(
        ids=cells.places.astype(np.int64),
        degrees=cells.degrees.astype(np.float64),
        first_ranks=cells.rank_ranges[:, 0].astype(np.int32),
        last_ranks=cells.rank_ranges[:, 1].astype(np.int32),
        cells=cells.places[:, None],
    )


class _DealtCells:
    """The cells of one dim, dealt to the pieces. The arrays of all pieces lie one after another, by rank.

    `homes` has the rank of the home of each cell, and `coface_homes` that of each row of `coface_faces`, which is the
    table of faces of the dim above.
    """

    def __init__(
        self,
        degrees: Degrees,
        faces: IndexTable,
        homes: Indices,
        *,
        coface_faces: IndexTable,
        coface_homes: Indices,
        piece_count: int,
    ) -> None:
        # Where a cell is at home in a later piece than one of its faces, that piece hosts a copy of the face: a guest.
        coface_numbers, sides = (homes[coface_faces] != coface_homes[:, None]).nonzero()
        guests = coface_faces[coface_numbers, sides]
        hosts = coface_homes[coface_numbers]
        last_ranks = homes.copy()
        np.maximum.at(last_ranks, guests, hosts)

        ranks, places = _sorted_pairs(np.concatenate([homes, hosts]), np.concatenate([np.arange(len(homes)), guests]))
        rank_ranges = narrowed(np.column_stack([homes, last_ranks])).take(places, axis=0)
        at_home = places[rank_ranges[:, 0] == ranks]
        self._all = _CellsOfPiece(
            places=places.astype(np.int32),
            degrees=narrowed(degrees)[places],
            rank_ranges=rank_ranges,
            faces=faces.take(at_home, axis=0),
        )
        self._starts = np.searchsorted(ranks, np.arange(piece_count + 1)).tolist()
        self._home_starts = offsets(np.bincount(homes, minlength=piece_count)).tolist()

    def of_piece(self, rank: int) -> _CellsOfPiece:
        held = slice(self._starts[rank], self._starts[rank + 1])
        at_home = slice(self._home_starts[rank], self._home_starts[rank + 1])
        return _CellsOfPiece(
            places=self._all.places[held],
            degrees=self._all.degrees[held],
            rank_ranges=self._all.rank_ranges[held],
            faces=self._all.faces[at_home],
        )


def _sorted_pairs(ranks: Array, places: Array) -> tuple[Array, Array]:
    """Return the distinct pairs of a rank and a place, by rank and then by place."""
    pairs = ranks.astype(np.int64) << 32 | places
    pairs.sort()
    is_new = np.ones(len(pairs), bool)
    is_new[1:] = pairs[1:] != pairs[:-1]
    pairs = pairs[is_new]
    return pairs >> 32, pairs & 0xFFFFFFFF


class Listed(BarRoute):
    """The route through the cells of a listed complex. With `max_dim`, it leaves out those above the next dim."""

    def __init__(self, overlay: Overlay, layout: Layout, max_dim: int | None = None) -> None:
        self.overlay = overlay
        self._layout = layout
        self._stored = overlay.space.stored
        self._owners = overlay.required_cell_owners()
        if max_dim is not None:
            self._owners = self._owners[: max_dim + 2]
        self.pieces = np.bincount(overlay.vertex_owners().pieces).nonzero()[0]

    def centres(self) -> Array:
        return self._layout.centres(self.pieces)

    def count_cells(self) -> int:
        return self._stored.count_cells()

    def checks(self) -> Iterator[Job]:
        """Return no job. The complex has been built, and the owners of all its cells are known."""
        return iter(())

    def jobs(self, runner: Runner, field: Field, ranks: Indices) -> Iterator[Job]:
        if not len(ranks):
            return
        dealt_by_dim = self._deal(ranks)
        signs = {n: self._stored.face_signs(n, field).tolist() for n in range(1, len(dealt_by_dim))}
        for rank, place in enumerate(np.argsort(ranks).tolist()):  # the place of the piece in `pieces`
            cells = [dealt.of_piece(rank) for dealt in dealt_by_dim]
            yield Job(
                key=JobKey(stage=0, number=place),
                name=f"piece {self.pieces[place]}",
                task=CellsTask(rank=rank, cells=cells, signs=signs, field=field),
                weight=len(cells[0].places),
            )

    def _deal(self, ranks: Indices) -> list[_DealtCells]:
        rank_of_piece = np.zeros(self.pieces[-1] + 1, np.int32)
        rank_of_piece[self.pieces] = ranks
        homes = [_homes(owners, rank_of_piece) for owners in self._owners]
        faces = list(self._stored.faces[: len(homes)])

        # The highest dim has no cofaces.
        homes.append(np.empty(0, np.int32))
        faces.append(np.empty((0, 1), np.int32))
        return [
            _DealtCells(
                self._stored.degrees[n],
                faces[n],
                homes[n],
                coface_faces=faces[n + 1],
                coface_homes=homes[n + 1],
                piece_count=len(ranks),
            )
            for n in range(len(self._owners))
        ]

    def cells(self, n: int, tables: Sequence[Array]) -> Names:
        return self._stored.cells_in(n).take(join([table[:, 0] for table in tables], np.int32))


def _homes(owners: Owners, rank_of_piece: Indices) -> Indices:
    """Return the least rank among the owners of each cell. Most cells have just one."""
    ranks = rank_of_piece[owners.pieces]
    homes = ranks[owners.starts[:-1]]
    shared = (owners.counts() > 1).nonzero()[0]
    if len(shared):
        of_shared = owners.take(shared)
        homes[shared] = np.minimum.reduceat(rank_of_piece[of_shared.pieces], of_shared.starts[:-1])
    return homes
