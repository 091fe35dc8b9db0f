"""A cover laid over a space: which pieces hold each cell, and is every cell in one?

The pieces that hold a cell are its owners. An overlay does no work until it is asked, and it refuses a cover that does
not fit as soon as an answer shows that.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ...base.arrays import Array
from ...base.immutable import Caching, cached
from ...display import text
from ...modules.names import Listed, Names
from .owners import Census, Owners
from .space import Space

CellCounter: TypeAlias = Callable[[Space], Census]


class OwnerCounts(NamedTuple):
    """The number of owners of some cells of one dim. Each of these cells stands for `weight` cells of the space."""

    counts: Array
    weight: float


class Search(NamedTuple):
    """A search around a piece for a cell that no piece holds, which a worker can run alone.

    Like any task, it returns what other tasks get, which is nothing, and what the caller gets: the key of such a cell,
    or None.
    """

    piece: int
    task: Callable[[], tuple[None, Array | None]]


class Overlay(Caching, ABC):
    """The answers for one cover of one space.

    If `is_listed`, a merge takes its pieces from `cell_owners`, which lists the space and finds any cell that is
    missed. Otherwise it needs only `vertex_owners`: the space builds each piece from its vertices, and so the cells
    are left to tasks, which search and count them.
    """

    space: Space
    is_listed = True

    @abstractmethod
    def vertex_owners(self) -> Owners:
        """Return the owners of the vertices."""

    @abstractmethod
    def cell_owners(self) -> list[Owners]:
        """Return the owners of the cells of each dim. This lists the space."""

    def required_cell_owners(self) -> list[Owners]:
        """Return the owners of the cells of each dim, and refuse the cover if a cell has none."""
        owners_by_dim = self.cell_owners()
        self._require_owners(owners_by_dim)
        return owners_by_dim

    def sampled_owner_counts(self) -> Iterator[OwnerCounts]:
        """Yield a sample for each dim, unless a merge finds the owners of all cells anyway."""
        return iter(())

    def largest_piece(self) -> int | None:
        """Return the piece that is worth a `check_piece`, if the limit on cells has yet to be met."""
        return None

    def check_piece(self, piece: int) -> None:
        """Raise `LimitError` if a quick estimate shows that a piece is far too large."""
        return None

    def searches(self) -> Iterator[Search]:
        """Yield the searches that must find nothing before the cover is known to hold every cell."""
        return iter(())

    def cell_counter(self, piece: int) -> CellCounter | None:
        """Return what counts the cells of a built piece, with those that no earlier piece holds as unowned.

        The unowned cells of all pieces add up to the cells of the space. A listed space needs no such count.
        """
        return None

    def refusal(self, key: Array) -> ValueError:
        """Return the error for a cell that no piece holds."""
        [name] = self.space.naming.names(key[None])
        return ValueError(f"the cover misses the cell {text.label(name)}: no piece holds it. {self._remedy(key)}.")

    def _remedy(self, key: Array) -> str:
        return "Add its vertices to a piece"

    def _require_owners(self, owners_by_dim: Sequence[Owners]) -> None:
        """Refuse the cover if a cell has no owner. The error names the first such cell of the lowest dim."""
        for n, owners in enumerate(owners_by_dim):
            counts = owners.counts()
            if not counts.all():
                [key] = self.space.stored.cells[n].keys(np.array([np.argmin(counts)]))
                raise self.refusal(key)


class VertexOverlay(Overlay):
    """The full subcomplexes on sets of vertices, in a space of any kind. `labels` names the vertices of each piece."""

    _where_vertices_are = "the vertices of the space: list those"

    def __init__(self, space: Space, labels: Sequence[Array]) -> None:
        self.space = space
        self._labels = labels

    def vertex_owners(self) -> Owners:
        return self._owners[0] if self._owners else Owners.of([], 0)

    def cell_owners(self) -> list[Owners]:
        return self._owners

    @cached
    def _owners(self) -> list[Owners]:
        stored = self.space.stored
        vertices = stored.cells[0] if stored.cells else Listed(())
        members = [self._vertex_numbers(piece, vertices) for piece in range(len(self._labels))]
        last_two_faces = [faces[:, -2:] for faces in stored.faces]  # in any space, these hold all vertices of a cell
        owners_by_dim = list(Owners.of(members, len(vertices)).spread(last_two_faces))
        self._require_owners(owners_by_dim)
        return owners_by_dim

    def _vertex_numbers(self, piece: int, vertices: Names) -> Array:
        labels = self._labels[piece].tolist()
        numbers, _ = vertices.find(labels)
        if (numbers < 0).any():
            raise ValueError(
                f"piece {piece} has {labels[np.argmin(numbers)]!r}, which is not among X.cells(0), "
                f"{self._where_vertices_are}"
            )
        return numbers
