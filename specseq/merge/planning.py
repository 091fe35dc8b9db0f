"""A cover laid over a space: checked, and cut into batches of intersections that a worker can build alone."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from math import comb
from typing import NamedTuple, cast

import numpy as np

from ..complexes.truncation import Truncation
from ..covers.cover import Cover, layout_of
from ..covers.nerve import Nerve
from ..display import text
from ..limits import LimitError, check_size, limit
from ..linalg.arrays import Array
from ..spaces.cells import space_of
from ..spaces.owners import Owners
from ..spaces.region import Region
from ..spaces.simplicial import SimplicialComplex, require_space
from ..spaces.simplicial_space import SimplicialSpace
from ..spaces.space import Piece
from ..spaces.stored import Members
from ..spaces.vertex_sets import row_counts
from .checks import is_wide_grid, refusal, span_owners, star_checks
from .executors import Runner, too_large

SMALLER_COMPLEX = "Use mayer_vietoris, which never builds it, or a cover with less overlap"
_SMALL_BATCH = 1000  # vertices; below this a task costs more than its work
_SAMPLE = 4000  # cells of each dim, from which the size of the double complex is estimated


class Batch(NamedTuple):
    """The intersections of dim p with the numbers from `first` up to `stop`, as one disjoint union."""

    p: int
    first: int
    stop: int
    piece: Piece


class Plan:
    """The intersections of the pieces. In a complex that is truncated at dim m, those of total dim up to m + 2.

    With `at_once`, all intersections will be held together, so the limit on cells applies to their total.
    """

    def __init__(self, complex_: SimplicialComplex, cover: Cover, at_once: bool = False) -> None:
        if not isinstance(cover, Cover):
            raise TypeError(f"the cover must be a Cover, not {type(cover).__name__}: use Cover.from_vertices(pieces)")
        self.complex, self.cover, self._space = complex_, cover, space_of(require_space(complex_))
        self._truncation, spans = self._space.truncation, layout_of(cover).spans
        self._check_masks()
        self._members = [self._numbers(i) for i in range(len(cover))]
        self.owners = Owners.of(self._members, len(complex_.vertices))
        if not self.owners.counts().all():
            raise refusal(complex_, cover, np.array([np.argmin(self.owners.counts())]))
        self.is_full = spans is None  # are the pieces the full subcomplexes on their vertices?
        if at_once and self.is_full:
            self._check_total(self._sampled_owners())
        self.nerve = Nerve(self.owners, None if self._truncation is None else self._truncation.max_dim + 2)
        listed = [] if spans is None else span_owners(complex_, cover, spans)
        if at_once:
            self._check_total((owners.counts(), 1.0) for owners in listed)
        self._listed = [list(self.nerve.intersect(owners)) for owners in listed]  # by the dims of cell and nerve

    def _check_masks(self) -> None:
        length, labels = layout_of(self.cover).mask_length, self.complex.vertices
        if length is not None and length not in row_counts(labels, self.complex.points):
            raise ValueError(
                f"the cover was built from masks of length {length}, which go by vertex number, but the vertices of "
                f"the complex are not 0 to {length - 1}: pass X.vertices[mask] for each piece, with masks of length "
                f"{len(labels)}"
            )

    def _sampled_owners(self) -> Iterable[tuple[Array, float]]:
        """By dim: in how many pieces some random cells lie, and for how many cells each of them stands."""
        space, random = self._space, np.random.default_rng(0)
        if self._truncation is not None:  # a copy, so that a Rips complex does not keep its cells
            everything = Region.of(np.arange(len(self.complex.vertices)))
            space = cast(SimplicialSpace, space.piece(everything, self.max_dim(0)).build())
        simplices = space.stored.simplices
        chosen = [np.zeros(len(faces), bool) for faces in simplices.faces]
        for mask in chosen:
            mask[random.choice(len(mask), min(len(mask), _SAMPLE), replace=False)] = True
        closed = simplices.close([mask.copy() for mask in chosen])
        spread = self.owners.take(closed[0].nonzero()[0]).spread(simplices.restrict(closed)) if closed else ()
        for owners, mask, present in zip(spread, chosen, closed, strict=True):
            yield owners.counts()[mask[present]], max(len(mask) / _SAMPLE, 1)

    def _check_total(self, by_dim: Iterable[tuple[Array, float]]) -> None:
        """A cell that lies in m pieces has a copy for each set of them, as far as the truncation goes."""
        total = 0.0
        for q, (counts, weight) in enumerate(by_dim):
            most = 64 if self._truncation is None else self._truncation.max_dim + 3 - q
            for m, many in zip(*(part.tolist() for part in np.unique(counts, return_counts=True)), strict=True):
                total += weight * many * min(sum(comb(m, k) for k in range(1, min(m, most) + 1)), 10**100)
        if total > 1.1 * limit("cells"):  # closer to the limit, the exact count decides
            check_size(total, "the double complex would have about {} generators", SMALLER_COMPLEX)

    def _numbers(self, i: int) -> Array:
        piece = self.cover.pieces[i]
        numbers = self._space.vertices.numbers(piece)
        if (numbers < 0).any() and self.cover.overlap is None:  # a grid may hold points that the complex left out
            raise ValueError(
                f"piece {i} has the vertex {piece[numbers < 0].tolist()[0]!r}, which is not in the complex"
            )
        return np.sort(numbers[numbers >= 0])

    def check(self, runner: Runner) -> None:
        """The pieces come last, so refuse one that is far too large before the overlaps take their time."""
        if not self.is_full or not self.nerve.members:
            return
        i = int(np.argmax(list(map(len, self._members))))
        try:
            self._space.piece(Region.of(self._members[i]), self.max_dim(0)).build().check_size()
        except LimitError as error:
            raise too_large(f"piece {i}", error) from None
        checks = () if is_wide_grid(self.complex, self.cover) else star_checks(self._space, self._members, self.owners)
        for missed in runner.run((f"the check around piece {i}", check) for i, check in checks):
            if missed is not None:
                raise refusal(self.complex, self.cover, missed)

    def max_dim(self, p: int) -> int | None:
        """The highest dim of homology that the intersections of dim p must have right."""
        return None if self._truncation is None else self._truncation.max_dim - max(p - 2, 0)

    def top(self, p: int) -> int | None:
        """The highest q in column p, if the complex is truncated."""
        return None if self._truncation is None else self._truncation.max_dim + min(1, 2 - p)

    def total_truncation(self) -> Truncation | None:
        return self._truncation and replace(self._truncation, columns=(0, int(self.owners.counts().max(initial=1)) - 1))

    def ranges(self, p: int) -> list[tuple[int, int]]:
        """The intersections of each task: a piece alone, or several small overlaps. No executor changes this."""
        sizes = np.bincount(self.nerve.members[p][0])
        room = max(_SMALL_BATCH, len(self.nerve.members[0][0]) // self.nerve.simplices.count(0))
        filled = np.cumsum(sizes) - sizes
        share = sizes.sum() / np.ceil(sizes.sum() / room)
        starts = np.unique(filled // share, return_index=True)[1] if p else np.arange(len(sizes))
        return list(zip(starts.tolist(), [*starts[1:].tolist(), len(sizes)], strict=True))

    def earlier_owners(self, group: int) -> Owners:
        """For the vertices of a piece, the pieces of lower number that hold them."""
        i = self.nerve.simplices.labels[group]
        return self.owners.take(self._members[i], i)

    def batch(self, p: int, first: int, stop: int) -> Batch:
        def part(groups: Array, cells: Array) -> Members:
            span = slice(*np.searchsorted(groups, [first, stop]))
            return groups[span], cells[span]

        max_dim = self.max_dim(p)
        if self.is_full:
            return Batch(p, first, stop, self._space.piece(Region(*part(*self.nerve.members[p])), max_dim))
        listed = self._listed[: None if max_dim is None else max_dim + 2]
        members = [part(*by_column[p]) for by_column in listed if p < len(by_column)]
        return Batch(p, first, stop, self._space.stored.union(members, max_dim))

    def describe(self, p: int, first: int, stop: int) -> str:
        low, high = (text.label(tuple(row)) for row in self.nerve.pieces(p, np.array([first, stop - 1])).tolist())
        if p == 0:
            return f"piece {low[1:-1]}"
        return f"the overlap of pieces {low}" if low == high else f"the overlaps of pieces {low} to {high}"
