"""The task of one batch of intersections: its rows of the differential of the merged model.

By the perturbation lemma that differential is ∂ + π y, where y comes from a sweep down the levels that starts with
every generator x of every minimal model (see `perturbation.py`):

    y[p] = δ z[p + 1]               what arrives at level p
    z[p] = ι x[p] - h y[p]          what leaves it

ι, π and h stay within an intersection. So a batch needs only the z of the batches one level deeper. It finds ∂ and π y,
which are the rows of its own generators, and hands on its own z. Both ∂ and h include the sign (-1)^p.

A batch is a range of the intersections of p + 1 pieces, and the number of an intersection is its *group*. Chains of dim
q in it have the total dim p + q.

Each chain of the sweep belongs to the generator that it started from, which is its column in the differential. It
carries the id of that generator as its number.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, IndexTable, Keys
from ...linalg.fields import Field
from ...linalg.matrix import from_entries
from ...spaces.core.implicit import dismantle
from ...spaces.core.overlay import CellCounter
from ..plan.planning import Batch
from ..running.report import Counts
from .batch_retract import BatchRetract, Landing, ModelEntries
from .cell_tables import unknown_cells
from .fragments import Fragment, Generators, add_fragments, union_of
from .shares import GeneratorCells, Leaving, Share
from .terms import Terms, sum_of

_IDS_PER_BATCH = 2**32  # no model has as many generators in one dim
_IDS_PER_VERTEX = 2**31  # no cover has as many batches


class _Arrival(NamedTuple):
    """The chains y of one dim that arrive in a batch, and the generators of deeper models that they started from."""

    y: Terms
    sources: Generators


@dataclass(frozen=True, slots=True)  # with slots, the names of the fields do not travel with every task
class BatchTask:
    """The task of one batch. It is called with the shares of the deeper batches that it needs."""

    batch: Batch
    field: Field
    top: int | None  # the highest dim q that is kept, if the complex is truncated. No chain arrives above it
    number: int  # its place among all batches, by level and then by group. The ids of its generators follow from it
    faces: IndexTable  # for each intersection, its faces in the nerve
    rank_ranges: IndexTable  # for each intersection, the first and the last rank of its pieces
    count_cells: CellCounter | None  # for the report: counts a piece's cells, if the space keeps no list of them
    for_tree: bool = False  # whether the generators carry their cells (`cell_tables.py`)

    def __call__(self, *deeper: Share) -> Share:
        retract = BatchRetract(self.batch, self.field)
        share = self.share_of(retract, deeper)
        dismantle(retract.space)
        return share

    def own_generators(self, share: Share, n: int) -> Generators:
        """Return the generators of total dim n in the batch's share that are its own, in the order of its model."""
        assert share.cells is not None
        generators = share.fragment.of_dim(n)
        return generators.take(generators.places(self._ids(n, share.cells[n].keys)))

    def share_of(self, retract: BatchRetract, deeper: Sequence[Share]) -> Share:
        p = self.batch.p
        cells = {p + q: retract.generator_cells(q) for q in self._kept_dims(retract)}
        model = self._minimal_model(retract, cells)  # ∂

        fragments = [model]
        minus_h_y = {}
        for q, arrival in self._arrivals(deeper).items():  # y = δ z
            if self.for_tree and p == 0:
                landing = retract.land(q, arrival.y)
                pi_y = landing.projected
                sources = _with_cells_of(landing, arrival.sources)
            else:
                pi_y, minus_h_y[q + 1] = retract.step(q, arrival.y, pass_on=p > 0)
                sources = arrival.sources
            fragments.append(self._as_fragment(p + q, pi_y, model, sources))

        z = self._leaving_chains(retract, model, minus_h_y) if p > 0 else {}  # the sweep ends at the pieces
        return Share(
            fragment=add_fragments(fragments, self.field),
            counts=self._counts(retract),
            leaving=Leaving(p=p, first=self.batch.first, faces=self.faces, chains=z),
            cells=cells,
            is_listed=retract.space.is_listed,
        )

    def _kept_dims(self, retract: BatchRetract) -> list[int]:
        return [q for q in retract.model.boundaries if self.top is None or q <= self.top]

    def _minimal_model(self, retract: BatchRetract, cells: Mapping[int, GeneratorCells]) -> Fragment:
        """Return the batch's generators by total dim, and ∂ with the sign (-1)^p that it has in the total complex."""
        p = self.batch.p
        generators = {}
        boundaries = {}
        for n, (groups, keys) in cells.items():
            q = n - p
            boundary = retract.model.boundaries[q]
            places_in_batch = groups - self.batch.first
            generators[n] = Generators(
                ids=self._ids(n, keys),
                degrees=boundary.source.generators,
                first_ranks=self.rank_ranges[places_in_batch, 0],
                last_ranks=self.rank_ranges[places_in_batch, 1],
                cells=self._cell_table(retract, n, keys),
            )
            if q > 0:
                boundaries[n] = -boundary.matrix if p % 2 else boundary.matrix
        return Fragment(generators, boundaries, self.field)

    def _ids(self, n: int, keys: Array) -> Keys:
        """Return increasing ids for the generators of total dim n, whose cells have these keys.

        Of two generators with one degree, that with the lower id is the elder. All vertices of a point cloud have one
        degree. So in the tree they go by their keys, and a component is born at the same vertex as in the whole space.
        """
        if self.for_tree and n == 0:
            return keys[:, 0].astype(np.int64) * _IDS_PER_VERTEX + self.number
        return self.number * _IDS_PER_BATCH + np.arange(len(keys))

    def _cell_table(self, retract: BatchRetract, n: int, keys: Array) -> Array | None:
        if not self.for_tree:
            return None
        return keys if self.batch.p == 0 else unknown_cells(len(keys), retract.key_width(n))

    def _arrivals(self, deeper: Sequence[Share]) -> dict[int, _Arrival]:
        """Return y = δ z by dim q, added up over the deeper batches.

        A chain may have started several levels deeper. Its generator is in the fragment of the batch that hands it on
        all the same, since `_as_fragment` keeps every source.
        """
        summands = defaultdict(list)
        for share in deeper:
            assert share.leaving is not None
            for q, y in share.leaving.toward(self.batch, self.field).items():
                candidates = share.fragment.of_dim(self.batch.p + q + 1)
                sources = candidates.take(candidates.places(np.unique(y.columns)))
                summands[q].append(_Arrival(y, sources))
        return {q: _add_arrivals(summands[q]) for q in sorted(summands)}

    def _as_fragment(self, n: int, pi_y: ModelEntries, model: Fragment, sources: Generators) -> Fragment:
        """Return π y as entries of the differential: from the `sources` in total dim n + 1 to the model in dim n.

        The sources at which π y is zero stay in the fragment, because `_arrivals` of the next level looks them up.
        """
        targets = model.of_dim(n)
        columns = sources.places(pi_y.columns)
        matrix = from_entries(pi_y.rows, columns, pi_y.values, targets.degrees, sources.degrees, self.field)
        return Fragment({n: targets, n + 1: sources}, {n + 1: matrix}, self.field)

    def _leaving_chains(
        self, retract: BatchRetract, model: Fragment, minus_h_y: Mapping[int, Terms | None]
    ) -> dict[int, Terms]:
        """Return z = ι x - h y by dim q, where x runs through the batch's own generators."""
        summands = defaultdict(list)
        for n, generators in model.generators.items():
            q = n - self.batch.p
            summands[q].append(retract.include_generators(q, numbers=generators.ids))
        for q, terms in minus_h_y.items():
            summands[q].append(terms)
        sums = {q: sum_of(summands[q]) for q in summands}
        return {q: z for q, z in sums.items() if z is not None}

    def _counts(self, retract: BatchRetract) -> Counts:
        counts = Counts(bars=retract.count_bars(), intersections=len(self.faces), dim=max(retract.model.modules))
        if self.count_cells is None:
            return counts._replace(cells=retract.space.count_cells())
        census = self.count_cells(retract.space)
        return counts._replace(cells=census.cells, own_cells=census.unowned)


def _with_cells_of(landing: Landing, sources: Generators) -> Generators:
    """Give each generator of an overlap a cell of its own degree from its chain in a piece, if that has one."""
    assert sources.cells is not None
    places = sources.places(landing.numbers)
    is_tied = landing.degrees == sources.degrees[places]
    cells = sources.cells.copy()
    cells[places[is_tied]] = landing.keys[is_tied]
    return sources._replace(cells=cells)


def _add_arrivals(arrivals: Sequence[_Arrival]) -> _Arrival:
    y = Terms.join([arrival.y for arrival in arrivals])
    sources = union_of([arrival.sources for arrival in arrivals]).generators
    return _Arrival(y, sources)
