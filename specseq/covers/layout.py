"""What a cover knows of its pieces, before it meets a space."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..linalg.indexing import offsets
from ..spaces.core.arguments import fits_rows
from ..spaces.core.covering import Covering, VertexSets
from ..spaces.core.overlay import Overlay
from ..spaces.core.owners import Owners
from ..spaces.cubical.blocks import Blocks
from ..spaces.simplicial.simplices import Simplices, number_vertices
from .intervals import Intervals
from .nerve import THINNER, THINNER_GRID, Nerve

_CENTRE_SAMPLE = 500  # vertices, from which the centre of a piece is found


class NumberedPieces(NamedTuple):
    """The labels of all vertices of a cover, and the vertices of each piece as places among those."""

    labels: Array
    members: list[Array]


class CoverFunction(NamedTuple):
    """A function whose preimages of the `intervals` are the pieces. `values[i]` has its values on piece i."""

    values: Sequence[Array]
    intervals: Intervals


class Layout(NamedTuple):
    """The pieces of a cover, in one of three forms: by their vertices, by their simplices as well, or as blocks."""

    pieces: Sequence[Array]  # the distinct labels of the vertices of each piece
    spans: Sequence[Simplices] | None = None  # the simplices of each piece, unless the pieces are full subcomplexes
    points: Array | None = None  # the coordinates that were divided
    overlap: float | None = None  # the width that the boxes of a grid share
    axes: Array | None = None  # the coordinates of the points along the axes of the boxes
    mask_length: int | None = None  # the length of the masks that marked the pieces, to be checked against the complex
    blocks: Blocks | None = None  # the blocks of an image, in place of `pieces`
    function: CoverFunction | None = None  # the function that the pieces come from

    def over(self, covering: Covering[Blocks]) -> Overlay:
        """Lay the pieces over a space, which refuses a form that it cannot take."""
        if self.blocks is not None:
            return covering.by_blocks(self.blocks)
        sets = VertexSets(
            labels=self.pieces, points=self.points, overlap=self.overlap, axes=self.axes, mask_length=self.mask_length
        )
        if self.spans is not None:
            return covering.by_simplices(sets, self.spans)
        return covering.by_vertices(sets)

    def numbered(self) -> NumberedPieces:
        labels, numbers = number_vertices(np.concatenate([np.empty(0, np.int64), *self.pieces]))
        starts = offsets([len(piece) for piece in self.pieces])
        return NumberedPieces(labels, np.split(numbers, starts[1:-1]))

    def meeting_owners(self) -> Owners:
        """Return the owners of enough vertices to tell which pieces meet: all of them, or the corners of blocks."""
        if self.blocks is not None:
            return self.blocks.corner_owners()
        labels, members = self.numbered()
        return Owners.of(members, len(labels))

    def nerve(self, vertex_owners: Owners, top: int | None) -> Nerve:
        """Return the nerve up to dim `top`. If it is too large, only a grid is told to lessen its overlap."""
        return Nerve(vertex_owners, top, remedy=THINNER_GRID if self.overlap else THINNER)

    def is_star(self) -> bool:
        """Are there several disjoint pieces, and then a last one that has vertices of theirs and no others?"""
        if len(self.pieces) < 3 or not len(self.pieces[-1]):
            return False
        labels, members = self.numbered()
        owner_counts = np.bincount(np.concatenate(members[:-1]), minlength=len(labels))
        return bool((owner_counts == 1).all())

    def centres(self, numbers: Array) -> Array:
        """Return the mean of the points of each of these pieces, none of which is empty.

        Without a row of coordinates for every vertex, the number of a piece stands in, which suits `Cover.partition`.
        """
        if self.axes is None or not len(numbers):
            return numbers[:, None]
        members = [self.pieces[piece] for piece in numbers.tolist()]
        samples = [vertices[:: len(vertices) // _CENTRE_SAMPLE + 1] for vertices in members]
        sampled = np.concatenate(samples)
        if not fits_rows(sampled, len(self.axes)):
            return numbers[:, None]
        sizes = np.array([len(sample) for sample in samples])
        sums = np.add.reduceat(self.axes.take(sampled, axis=0), offsets(sizes)[:-1])
        return sums / sizes[:, None]

    def sizes(self) -> list[int]:
        """Return the number of vertices of each piece, or of voxels of each block."""
        if self.blocks is None:
            return [len(piece) for piece in self.pieces]
        return [_voxel_count(box) for box in self.blocks.slices()]


def _voxel_count(box: tuple[slice, ...]) -> int:
    return prod(side.stop - side.start for side in box)
