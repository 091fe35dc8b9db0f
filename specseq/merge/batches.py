"""The work on one batch of intersections: its minimal model, and one step of the perturbation lemma."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from ..complexes.chain import exact_dims, resolution_of
from ..complexes.elimination import cancel_empty_bars
from ..complexes.retract import Composite
from ..linalg.arrays import Array, Degrees
from ..linalg.fields import Field
from ..linalg.indexing import distinct
from ..linalg.matrix import GradedMatrix, from_entries
from ..spaces.names import CellChains, Cells
from ..spaces.owners import Owners
from ..spaces.simplicial_space import SimplicialSpace
from .planning import Batch
from .terms import Terms

Entries = tuple[Array, Array, Array]  # rows, columns, values


class BatchRetract:
    """The retract (ι, π, h) of a batch on its minimal model, for chains that are given as terms.

    With `listed`, it is the model that comes from listing all cells, whichever route the space would take.
    """

    def __init__(self, batch: Batch, field: Field, listed: bool = False) -> None:
        self.p, self.field, self._piece, space = batch.p, field, batch.piece, batch.piece.build()
        self.space = cast(SimplicialSpace, space.stored if listed else space)
        self._first_model = first = self.space.model(field)
        self._retract = Composite(first, cancel_empty_bars(first.complex))
        self.model = self._retract.complex

    def bars(self) -> int:
        chains = self._first_model.complex  # its pairs are known already
        pairing = resolution_of(chains).listed.pairing
        return sum(int(np.less(*pairing.intervals(q)).sum()) for q in exact_dims(chains))

    def generators(self, q: int) -> tuple[Array, Array]:
        """The intersections and the keys of the generators of the model."""
        cells = cast(Cells, self.model.modules[q].names)
        return self._piece.outward(cells.keys(np.arange(len(cells))))

    def include(self, q: int, chains: GradedMatrix | None = None, numbers: Array | None = None) -> Terms | None:
        """ι, by default of the generators. The chains have these `numbers`."""
        return self._terms(self._retract.include(q, chains), numbers)

    def step(self, q: int, arriving: Terms, pass_on: bool = True) -> tuple[Entries, Terms | None]:
        """π and -h of the chains that arrive in dim q.

        The vertical maps of column p, and so h, have the sign (-1)^p.
        """
        cells, degrees, places = self.space.locate(q, self._piece.inward(arriving.groups, arriving.keys))
        chains, numbers = added_up(arriving, places, degrees, self.field)
        projected, homotopy = self._retract.split(q, CellChains(cells, chains))
        rows, columns, values = projected.entries()
        passed_on = homotopy if self.p % 2 else -homotopy
        return (rows, numbers[columns], values), self._terms(passed_on, numbers) if pass_on else None

    def _terms(self, chains: CellChains, numbers: Array | None) -> Terms | None:
        if chains.matrix.is_zero():
            return None
        keys, columns, values = chains.terms()
        return Terms(*self._piece.outward(keys), columns if numbers is None else numbers[columns], values)


def added_up(terms: Terms, places: Array, degrees: Degrees, field: Field) -> tuple[GradedMatrix, Array]:
    """The chains of terms that stand at these places, and their numbers. The maps that they meet ignore the degree."""
    if (places < 0).any():
        raise ValueError("the pieces no longer shrink as they did when this sequence was saved: merge again for cycles")
    first, columns = distinct(terms.columns)
    return from_entries(places, columns, terms.values, degrees, np.full(len(first), np.inf), field), terms.columns[
        first
    ]


class Generators(NamedTuple):
    """The generators of one dim of a batch's model."""

    groups: Array
    keys: Array
    degrees: Degrees


class BatchModel(NamedTuple):
    """What a task returns, by the dim q."""

    generators: dict[int, Generators]
    boundaries: dict[int, Entries]  # within the model, with the sign of the total complex
    included: dict[int, Terms]  # ι of the generators, if they have somewhere to go
    projected: dict[int, Entries]  # π of the chains that arrived in dim q
    passed_on: dict[int, Terms]  # -h of the chains that arrived in dim q - 1
    cells: int
    own_cells: int
    bars: int
    is_listed: bool
    seconds: float


@dataclass(frozen=True)
class BatchTask:
    """The task of one batch. `earlier` lists the pieces of lower number at each vertex, to count every cell once."""

    batch: Batch
    field: Field
    top: int | None
    arriving: dict[int, Terms]
    earlier: Owners | None

    def __call__(self) -> BatchModel:
        start, p, retract = time.perf_counter(), self.batch.p, BatchRetract(self.batch, self.field)
        generators, boundaries, included, projected, passed_on = {}, {}, {}, {}, {}
        for q, boundary in retract.model.boundaries.items():
            if self.top is None or q <= self.top:
                generators[q] = Generators(*retract.generators(q), boundary.source.generators)
                boundaries[q] = (-boundary.matrix if p % 2 else boundary.matrix).entries()
                if p and (terms := retract.include(q)):
                    included[q] = terms
        for q, arriving in self.arriving.items():
            projected[q], terms = retract.step(q, arriving, pass_on=p > 0)
            if terms:
                passed_on[q + 1] = terms
        nobody = Owners.of([], len(retract.space.vertices.labels))
        cells, own, _ = retract.space.census(self.earlier or nobody)
        counts = cells, own if self.earlier else 0, retract.bars(), retract.space.is_listed
        return BatchModel(generators, boundaries, included, projected, passed_on, *counts, time.perf_counter() - start)
