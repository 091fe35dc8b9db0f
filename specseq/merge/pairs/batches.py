"""The task of one batch of intersections for a pair (X, A), and the recipes for the batches of A.

The task finds the shares of X and of A as `chains/batches.py` does, and its rows of the map f between the two merged
models. That map takes a generator a of A's model to its chain z_A on the double complex of A, includes this in that of
X, and projects it to X's model. By the perturbation lemma, the projection is one more sweep down the levels:

    y[p] = z_A[p] + δ z[p + 1]      what arrives at level p, in X
    z[p] = -h y[p]                  what leaves it

and f a is the sum of all π y[p]. Here π and h are those of X. Each chain carries the id of its a as its number.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...covers.nerve import Incidences, Nerve
from ...linalg.matrix import from_entries
from ...spaces.core.implicit import dismantle
from ...spaces.core.overlay import Overlay
from ...spaces.core.owners import Census, Owners
from ...spaces.core.region import Region
from ...spaces.core.space import Piece, Space
from ...spaces.simplicial.simplices import oriented
from ...topology.pairs.inclusion import map_by_names
from ..chains.batch_retract import BatchRetract
from ..chains.batches import BatchTask
from ..chains.fragments import Fragment, Generators, union_of
from ..chains.shares import Leaving, Share
from ..chains.terms import Terms, sum_of
from ..plan.planning import Batch
from ..running.report import Counts
from .shares import PairShare, Sparse, Sweep, pair_fragment


class _Renaming(NamedTuple):
    """The increasing numbers of some vertices in A, and the numbers that the same vertices have in X."""

    in_subspace: Array
    in_whole: Array


class SubspaceBatch(NamedTuple):
    """What a batch has of A. Without a `renaming`, a cell has the same key in A as in X."""

    recipe: Piece
    renaming: _Renaming | None


class _SubspaceShare(NamedTuple):
    """The share of A, and its chains z_A by dim q, with the keys that their cells have in X."""

    share: Share
    chains: dict[int, Terms]


@dataclass(frozen=True, slots=True)
class PairBatchTask:
    """The task of one batch. It is called with the shares of the deeper batches that it needs."""

    whole: BatchTask
    subspace: SubspaceBatch | None  # None if the batch has no cell of A
    max_dim: int | None  # the highest total dim in which f is needed

    def __call__(self, *deeper: PairShare) -> PairShare:
        sweeps = [share.sweep for share in deeper if share.sweep is not None]
        subspace, z_a = self._subspace_share([sweep.subspace for sweep in sweeps])
        retract = BatchRetract(self.whole.batch, self.whole.field)
        whole = self.whole.share_of(retract, [sweep.whole for sweep in sweeps])

        p = self.whole.batch.p
        maps = {}
        z = {}
        for q, y in self._arrivals(z_a, sweeps).items():
            pi_y, minus_h_y = retract.step(q, y, pass_on=p > 0)
            targets = self.whole.own_generators(whole, p + q)
            sources = _sources(p + q, y, subspace, sweeps)
            columns = sources.places(pi_y.columns)
            entries = from_entries(pi_y.rows, columns, pi_y.values, targets.degrees, sources.degrees, self.whole.field)
            maps[p + q] = Sparse(targets, sources, entries)
            if minus_h_y is not None:
                z[q + 1] = minus_h_y
        dismantle(retract.space)

        sweep = Sweep(
            whole=_without_entries(whole),
            subspace=_without_entries(subspace),
            mapped=self._leaving(z),
            sources={n: f.columns for n, f in maps.items()},
        )
        return PairShare(pair_fragment(whole.fragment, subspace.fragment, maps), whole.counts, sweep)

    def _leaving(self, chains: dict[int, Terms]) -> Leaving:
        return Leaving(p=self.whole.batch.p, first=self.whole.batch.first, faces=self.whole.faces, chains=chains)

    def _is_mapped(self, q: int) -> bool:
        return self.max_dim is None or self.whole.batch.p + q <= self.max_dim

    def _subspace_share(self, deeper: Sequence[Share]) -> _SubspaceShare:
        field = self.whole.field
        if self.subspace is None:
            nothing = Share(Fragment({}, {}, field), Counts(), self._leaving({}))
            return _SubspaceShare(nothing, chains={})
        task = replace(self.whole, batch=self.whole.batch._replace(recipe=self.subspace.recipe), count_cells=_uncounted)
        retract = BatchRetract(task.batch, field)
        share = task.share_of(retract, deeper)
        assert share.leaving is not None
        z_a = share.leaving.chains if task.batch.p > 0 else self._chains_in_piece(task, retract, share, deeper)
        dismantle(retract.space)
        return _SubspaceShare(share, {q: self._in_whole(terms) for q, terms in z_a.items() if self._is_mapped(q)})

    def _chains_in_piece(
        self, task: BatchTask, retract: BatchRetract, share: Share, deeper: Sequence[Share]
    ) -> dict[int, Terms]:
        """Return z_A = ι x - h y in a piece, where the sweep of A alone would have ended without it."""
        summands = defaultdict(list)
        for q in filter(self._is_mapped, retract.model.boundaries):
            summands[q].append(retract.include_generators(q, numbers=task.own_generators(share, q).ids))
        leavings = [overlap.leaving for overlap in deeper if overlap.leaving is not None]
        for q, y in _added_up([leaving.toward(task.batch, task.field) for leaving in leavings]).items():
            if self._is_mapped(q + 1):
                summands[q + 1].append(retract.step(q, y).passed_on)
        sums = {q: sum_of(of_dim) for q, of_dim in summands.items()}
        return {q: terms for q, terms in sums.items() if terms is not None}

    def _in_whole(self, terms: Terms) -> Terms:
        """Write chains of A on the keys of X, in which the vertices of a simplex may come in another order."""
        assert self.subspace is not None
        if self.subspace.renaming is None:
            return terms
        in_subspace, in_whole = self.subspace.renaming
        keys, is_turned = oriented(in_whole[np.searchsorted(in_subspace, terms.keys)])
        field = self.whole.field
        return terms._replace(keys=keys, values=field.multiply(terms.values, field.signs(is_turned)))

    def _arrivals(self, z_a: Mapping[int, Terms], sweeps: Sequence[Sweep]) -> dict[int, Terms]:
        """Return y = z_A + δ z by dim q."""
        from_deeper = [sweep.mapped.toward(self.whole.batch, self.whole.field) for sweep in sweeps]
        return _added_up([z_a, *from_deeper])


def _uncounted(_: Space) -> Census:
    """The report counts the cells of X alone."""
    return Census(cells=0, unowned=0, example=None)


def _added_up(summands: Sequence[Mapping[int, Terms]]) -> dict[int, Terms]:
    dims = sorted({q for chains in summands for q in chains})
    sums = {q: sum_of(chains.get(q) for chains in summands) for q in dims}
    return {q: terms for q, terms in sums.items() if terms is not None}


def _sources(n: int, y: Terms, subspace: Share, sweeps: Sequence[Sweep]) -> Generators:
    """Return the generators of A, of total dim n, from which the chains y started."""
    deeper = [sweep.sources[n] for sweep in sweeps if n in sweep.sources]
    candidates = union_of([subspace.fragment.of_dim(n), *deeper]).generators
    return candidates.take(candidates.places(np.unique(y.columns)))


def _without_entries(share: Share) -> Share:
    return share._replace(fragment=share.fragment._replace(boundaries={}), cells=None)


class SubspaceBatches:
    """The intersections of a cover of X, restricted to a `subspace` A. With `max_dim`, only those dims are built."""

    def __init__(self, subspace: Space, overlay: Overlay, nerve: Nerve, max_dim: int | None) -> None:
        self._subspace = subspace
        self._is_listed = overlay.is_listed
        self._max_dim = max_dim
        inclusion = map_by_names(subspace, overlay.space)
        self._vertex_numbers = inclusion.vertex_numbers
        owners_by_dim: list[Owners] = []
        if overlay.is_listed:
            dim_count = None if max_dim is None else max_dim + 2
            by_dim = zip(subspace.stored.cells[:dim_count], overlay.cell_owners(), strict=False)
            for n, (cells, owners) in enumerate(by_dim):
                places = overlay.space.stored.cells[n].places(inclusion.renamed_keys(cells.every_key()))
                owners_by_dim.append(owners.take(places))
        else:  # the pieces are known by their vertices
            assert inclusion.vertex_numbers is not None
            owners_by_dim.append(overlay.vertex_owners().take(inclusion.vertex_numbers))
        self._members = [list(nerve.intersect(owners)) for owners in owners_by_dim]  # at [q][p]

    def within(self, batch: Batch) -> SubspaceBatch | None:
        """Return what a batch of X has of A, or None if that is nothing."""
        # The homology of A must be right as far as `routes/rounds.py` has that of X right.
        max_dim = None if self._max_dim is None else self._max_dim + 1 - max(batch.p, 1)
        dim_count = None if max_dim is None else max_dim + 2
        members = [
            of_dim[batch.p].between(batch.first, batch.stop)
            for of_dim in self._members[:dim_count]
            if batch.p < len(of_dim)
        ]
        if not members or not len(members[0].cells):
            return None
        vertices = members[0]
        if self._is_listed:
            recipe = self._subspace.stored.union(members, max_dim)
        else:
            recipe = self._subspace.piece(Region(vertices.groups, vertices.cells), max_dim)
        return SubspaceBatch(recipe, self._renaming(vertices))

    def _renaming(self, vertices: Incidences) -> _Renaming | None:
        if self._vertex_numbers is None:
            return None
        in_subspace = np.unique(vertices.cells)
        return _Renaming(in_subspace, in_whole=self._vertex_numbers[in_subspace])
