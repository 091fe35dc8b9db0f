"""What the task of a piece or of a batch of overlaps finds for a pair (X, A).

A cover of X covers A too, so both have merged models, and the inclusion becomes a chain map f between those. The matrix
of f is a sum of fragments, as the two boundaries are, and keeps the same rule (`chains/fragments.py`): only the pieces
in a generator's range of ranks have an entry in its row or its column.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...linalg.fields import Field
from ...linalg.matrix import GradedMatrix
from ...modules.locations import SUBSPACE, WHOLE
from ..chains.fragments import Fragment, Generators, add_fragments, union_of
from ..chains.shares import Leaving, Share
from ..running.report import Counts


class Band(NamedTuple):
    """The generators of one dim in one of the two models. The side is WHOLE for X, and SUBSPACE for A."""

    side: int
    dim: int


class Sparse(NamedTuple):
    """Some entries of a matrix whose rows and columns are generators, each by increasing id."""

    rows: Generators
    columns: Generators
    entries: GradedMatrix

    def as_fragment(self) -> Fragment:
        """Return the same entries as a boundary from dim 1 to dim 0, so that what serves fragments serves them."""
        return Fragment({0: self.rows, 1: self.columns}, {1: self.entries}, self.entries.field)

    @staticmethod
    def of(fragment: Fragment, n: int = 1) -> Sparse:
        """Return the boundary of a fragment from dim n."""
        return Sparse(rows=fragment.of_dim(n - 1), columns=fragment.of_dim(n), entries=fragment.boundary(n))


def add_sparse(summands: Sequence[Sparse]) -> Sparse:
    """Return the sum of one or more matrices, on the unions of their rows and of their columns."""
    fragments = [summand.as_fragment() for summand in summands]
    return Sparse.of(add_fragments(fragments, fragments[0].field))


# An *arrow* is ∂ or f from one band to another. Arrows go by (the band of their rows, the band of their columns).
Arrows = dict[tuple[Band, Band], Sparse]


class PairFragment(NamedTuple):
    """Some generators of the two models, with their cells, and some entries of the two boundaries and of f."""

    generators: dict[Band, Generators]
    arrows: Arrows

    def rows_starting_at(self, rank: int) -> PairFragment:
        """Return what an overlap hands to the piece of this rank, as `Fragment.rows_starting_at` does."""
        generators = {band: of_band.take(of_band.first_ranks == rank) for band, of_band in self.generators.items()}
        arrows = {ends: Sparse.of(arrow.as_fragment().rows_starting_at(rank)) for ends, arrow in self.arrows.items()}
        reached = [{source: arrow.columns} for (_, source), arrow in arrows.items()]
        return PairFragment(unite_bands([generators, *reached]), arrows)


def pair_fragment(whole: Fragment, subspace: Fragment, maps: Mapping[int, Sparse]) -> PairFragment:
    """Put together a fragment of the model of X, one of the model of A, and entries of f by dim."""
    generators = {}
    arrows = {}
    for side, fragment in ((WHOLE, whole), (SUBSPACE, subspace)):
        for n, of_dim in fragment.generators.items():
            generators[Band(side, n)] = of_dim
        for n in fragment.boundaries:
            arrows[Band(side, n - 1), Band(side, n)] = Sparse.of(fragment, n)
    for n, f in maps.items():
        arrows[Band(WHOLE, n), Band(SUBSPACE, n)] = f
    mapped = {Band(SUBSPACE, n): f.columns for n, f in maps.items()}
    nonzero_arrows = {ends: arrow for ends, arrow in arrows.items() if not arrow.entries.is_zero()}
    return PairFragment(unite_bands([generators, mapped]), nonzero_arrows)


def unite_bands(all_generators: Iterable[Mapping[Band, Generators]]) -> dict[Band, Generators]:
    """Unite several sets of generators, band by band. A band without generators is left out."""
    sets: dict[Band, list[Generators]] = {}
    for generators in all_generators:
        for band, of_band in generators.items():
            if len(of_band.ids):
                sets.setdefault(band, []).append(of_band)
    return {band: of_band[0] if len(of_band) == 1 else union_of(of_band).generators for band, of_band in sets.items()}


def add_pair_fragments(fragments: Sequence[PairFragment], field: Field) -> PairFragment:
    """Return the sum of fragments, in which every arrow has all generators of its two bands."""
    generators = unite_bands(fragment.generators for fragment in fragments)
    summands: dict[tuple[Band, Band], list[Fragment]] = {}
    for fragment in fragments:
        for ends, arrow in fragment.arrows.items():
            if not arrow.entries.is_zero():
                summands.setdefault(ends, []).append(arrow.as_fragment())
    arrows = {}
    for (target, source), of_arrow in summands.items():
        whole_bands = Fragment({0: generators[target], 1: generators[source]}, {}, field)
        arrows[target, source] = Sparse.of(add_fragments([whole_bands, *of_arrow], field))
    return PairFragment(generators, arrows)


class Sweep(NamedTuple):
    """What a batch of overlaps hands to the batches of one piece fewer (`batches.py`).

    `whole` and `subspace` are the shares of X and of A. They have their generators and the chains that leave them,
    but no entries. `mapped` has the chains in X that stem from generators of A, and `sources` those generators by dim.
    """

    whole: Share
    subspace: Share
    mapped: Leaving
    sources: dict[int, Generators]


class PairShare(NamedTuple):
    """What a task finds. A block of an image has no `sweep`, and only that of a batch of overlaps is ever used."""

    fragment: PairFragment
    counts: Counts
    sweep: Sweep | None = None
