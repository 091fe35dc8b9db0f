"""The work on one batch of intersections: shrink it to its minimal model, and take one step of the zig-zag.

With the retraction (ι, π, h) of each intersection and the Čech map δ, the perturbation lemma gives the models the
differential ∂ + π δ (1 - h δ + h δ h δ - ...) ι. Chains only ever move to shallower intersections, so a batch is needed
in one round alone, and nothing of it outlives its task.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..complexes.minimal import cancel_empty_bars
from ..covers.nerve import Nerve, Owners
from ..linalg.arrays import Array, Degrees
from ..linalg.fields import Field
from ..linalg.indexing import distinct
from ..linalg.matrix import GradedMatrix, from_entries
from ..spaces.simplices import Simplices
from .planning import Batch

Entries = tuple[Array, Array, Array]  # rows, columns, values


class Terms(NamedTuple):
    """Chains of one dim on intersections of one dim, term by term. `columns` says which chain a term belongs to."""

    groups: Array
    simplices: Array  # a row of vertex numbers in the whole complex
    columns: Array
    values: Array

    @staticmethod
    def join(parts: Sequence[Terms]) -> Terms:
        return parts[0] if len(parts) == 1 else Terms(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, which: Array | slice) -> Terms:
        return Terms(*(array[which] for array in self))

    def between(self, first: int, stop: int) -> Terms:
        """Of sorted terms, those on a range of intersections."""
        return self.take(slice(*np.searchsorted(self.groups, [first, stop])))

    def cech(self, nerve: Nerve, p: int, field: Field) -> Terms:
        """δ: the alternating sum of the inclusions into the intersections of one piece fewer, sorted by those."""
        faces = nerve.simplices.faces[p][self.groups].ravel()
        order = np.argsort(faces, kind="stable")
        terms = self.take(order // (p + 1))
        values = np.where(order % (p + 1) % 2, field.negative(terms.values), terms.values)
        return terms._replace(groups=faces[order], values=values)


class Cells:
    """Translates between terms and chains on the disjoint union of a batch."""

    def __init__(self, batch: Batch, field: Field) -> None:
        self.batch, self.field, self.space = batch, field, batch.build()
        self._base = 2**31  # above every vertex number
        self._keys = batch.groups * self._base + batch.vertices

    def name(self, q: int, cells: Array | slice = slice(None)) -> tuple[Array, Array]:
        """The intersections and the simplices of cells."""
        rows = self.space._simplices.vertices(q, cells)
        return self.batch.groups[rows[:, 0]].astype(np.int32), self.batch.vertices[rows].astype(np.int32)

    def terms(self, q: int, chains: GradedMatrix, numbers: Array | None = None) -> Terms:
        cells, columns, values = chains.entries()
        return Terms(*self.name(q, cells), columns if numbers is None else numbers[columns], values)

    def find(self, terms: Terms) -> Array:
        keys = terms.groups[:, None].astype(np.int64) * self._base + terms.simplices
        return self.space._simplices.find(np.searchsorted(self._keys, keys))

    def chains(self, q: int, terms: Terms) -> tuple[GradedMatrix, Array]:
        """The chains that the terms add up to, and their numbers. The maps they meet do not depend on the degree."""
        first, columns = distinct(terms.columns)
        anytime = np.full(len(first), np.inf)
        return from_entries(
            self.find(terms), columns, terms.values, self.space.degrees(q), anytime, self.field
        ), terms.columns[first]


class Generators(NamedTuple):
    """The generators of one dim of a batch's model."""

    groups: Array
    simplices: Array
    degrees: Degrees
    boundary: Entries  # within the model, with the sign of the total complex
    chains: Terms | None  # ι of each, if it has somewhere to go


class Shrunk(NamedTuple):
    generators: dict[int, Generators]
    projected: dict[int, Entries]  # π of the chains that arrived in dim q
    passed_on: dict[int, Terms]  # -h of the chains that arrived in dim q - 1
    cells: int
    own_cells: int
    bars: int
    seconds: float


@dataclass(frozen=True)
class Shrink:
    """The task of one batch. `earlier` lists the pieces of lower number at each vertex, to count every cell once."""

    batch: Batch
    field: Field
    top: int
    arriving: dict[int, Terms]
    earlier: Owners | None

    def __call__(self) -> Shrunk:
        start = time.perf_counter()
        p, cells = self.batch.p, Cells(self.batch, self.field)
        chains = cells.space.chains(self.field)
        model = cancel_empty_bars(chains)
        generators, projected, passed_on, bars = {}, {}, {}, 0
        for q in range(min(self.top, cells.space.dim) + 1):
            kept, boundary = model.kept(q), -model.boundary(q) if p % 2 else model.boundary(q)
            included = cells.terms(q, model.include(q)) if p else None
            generators[q] = Generators(*cells.name(q, kept), cells.space.degrees(q)[kept], boundary.entries(), included)
            bars += len(kept) - len(chains._pairing.pairs(q)[1]) + model.cancelled_in(q)
        for q, terms in self.arriving.items():
            arrived, numbers = cells.chains(q, terms)
            lifted = model.homotopy(q, arrived)
            rows, columns, values = model.project(q, arrived, lifted).entries()
            projected[q] = rows, numbers[columns], values
            if p:
                passed_on[q + 1] = cells.terms(q + 1, lifted if p % 2 else -lifted, numbers)
        own = _count_unowned(cells.space._simplices, self.earlier)
        return Shrunk(generators, projected, passed_on, len(cells.space), own, bars, time.perf_counter() - start)


def _count_unowned(simplices: Simplices, earlier: Owners | None) -> int:
    return 0 if earlier is None else sum(int((owners.counts() == 0).sum()) for owners in earlier.spread(simplices))


def expand_in(batch: Batch, field: Field, q: int, own: Terms, arriving: Terms | None) -> Terms:
    """The part in dim q on one batch of chains of the merged model: ι of its own generators, and -h of what arrives."""
    cells = Cells(batch, field)
    model = cancel_empty_bars(cells.space.chains(field))
    named, own_numbers = cells.chains(q, own)
    kept = named.take(rows=model.kept(q))
    if kept.nnz != named.nnz:
        raise ValueError("the pieces no longer shrink as they did when this sequence was saved: merge again for cycles")
    parts = [cells.terms(q, model.include(q, kept), own_numbers)]
    if arriving is not None:
        arrived, numbers = cells.chains(q - 1, arriving)
        lifted = model.homotopy(q - 1, arrived)
        parts.append(cells.terms(q, lifted if batch.p % 2 else -lifted, numbers))
    return Terms.join(parts)
