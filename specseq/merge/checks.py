"""Does a cover hold every simplex?"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from ..complexes.truncation import truncation_of
from ..covers.cover import Cover, edges_of, layout_of
from ..display import text
from ..linalg.arrays import Array
from ..linalg.indexing import locate
from ..spaces.cells import space_of
from ..spaces.owners import Owners
from ..spaces.region import Region
from ..spaces.simplices import Simplices
from ..spaces.simplicial import SimplicialComplex, simplices_of
from ..spaces.simplicial_space import SimplicialSpace
from ..spaces.space import Piece


@dataclass(frozen=True)
class CoverCheck:
    """The task of finding a simplex that no piece holds, on some vertices. `owners` are those of these vertices."""

    piece: Piece
    vertices: Array
    owners: Owners

    def __call__(self) -> Array | None:
        missed = cast(SimplicialSpace, self.piece.build()).census(self.owners).example
        return None if missed is None else self.vertices[missed]


def refusal(space: SimplicialComplex, cover: Cover, missed: Array) -> ValueError:
    """The error for a simplex, by vertex numbers, that no piece holds."""
    axes, labels, reach = layout_of(cover).axes, space.vertices, space_of(space).reach
    remedy = "Add it to a piece, or use Cover.partition"
    if axes is not None and len(missed) == 1:
        remedy = "Build the grid on the same points as the complex"
    elif reach < np.inf:
        remedy = (
            f"Cover.grid on its points with overlap={text.exact(reach)}, the longest that an edge can be, covers it"
        )
    elif axes is not None:
        low, high = (axes[labels[ends]] for ends in edges_of(space))
        remedy = f"The grid covers it with overlap={text.exact(np.abs(low - high).max())}"
    return ValueError(
        f"the cover misses the simplex {text.label(tuple(labels[missed].tolist()))}: no piece holds it. {remedy}."
    )


def is_wide_grid(space: SimplicialComplex, cover: Cover) -> bool:
    """If no simplex is wider than the overlap, the box that holds its middle holds all of it."""
    if cover.overlap is None or cover.points is None or space.points is None:
        return False
    return cover.overlap >= space_of(space).reach and np.array_equal(cover.points, space.points)


def star_checks(space: SimplicialSpace, members: Sequence[Array], owners: Owners) -> Iterator[tuple[int, CoverCheck]]:
    """For pieces that are full subcomplexes: check the stars of the vertices that no earlier piece holds."""
    home, max_dim = owners.pieces[owners.starts[:-1]], None if space.truncation is None else space.truncation.max_dim
    for i, vertices in enumerate(members):
        if (home[vertices] == i).any():
            around = space.around(vertices[home[vertices] == i])
            if (locate(vertices, around) < 0).any():
                yield i, CoverCheck(space.piece(Region.of(around), max_dim), around, owners.take(around))


def span_owners(space: SimplicialComplex, cover: Cover, spans: Sequence[Simplices]) -> list[Owners]:
    """For pieces that list their simplices: the owners of the cells of each dim, of which every cell must have one."""
    simplices, truncation = simplices_of(space), truncation_of(space)

    def places(i: int, span: Simplices, n: int) -> Array:
        found = simplices.find(np.sort(simplices.numbers(span.labels)[span.vertices(n)], axis=1))
        if (found < 0).any():
            raise ValueError(
                f"piece {i} has the simplex {span.name(n, int(np.argmin(found)))}, which is not in the complex"
            )
        return found

    top = max((len(span.faces) for span in spans), default=0) if truncation is None else truncation.max_dim + 2
    dims = range(max(top, len(simplices.faces)))
    owners = [Owners.of([places(i, span, n) for i, span in enumerate(spans)], simplices.count(n)) for n in dims]
    for n, found in enumerate(owners):
        if not found.counts().all():
            raise refusal(space, cover, simplices.vertices(n, np.array([np.argmin(found.counts())]))[0])
    return owners[: len(simplices.faces)]
