"""The cochains of a filtered complex at one degree, as a filtered complex of cochains.

At one degree the chains of a dim are a vector space: the generators that have entered, modulo the relations that have.
Each independent relation determines its generator of highest level by the others. The other generators are *kept*.
They are a basis that respects the filtration, and the cochains have the dual basis.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple, NoReturn

import numpy as np

from ..base.arrays import Array, Indices
from ..base.immutable import Caching, remembered
from ..complexes.chain import known_complex
from ..complexes.diagonal import Cuts, Geometric, cuts_of
from ..complexes.filtered import FilteredComplex, as_filtered_chains, known_filtration
from ..complexes.truncation import truncation_of
from ..linalg.indexing import as_indices, key_order, positions
from ..linalg.matrix import GradedMatrix
from ..linalg.reduction import Reduction
from ..modules.module import free_module
from .turning.by_pairing import PagesByPairing


class _VectorSpace(NamedTuple):
    """The chains of one dim at one degree."""

    kept: Indices
    incoming: GradedMatrix  # the boundary from the dim above, with the relations used to clear all rows but the kept


class Cochains(Caching):
    """The dual of the filtered complex `original` at one `degree`.

    Attributes:
        complex: The cochains, each of which has the dim and the level of the generator that it is dual to.
        route: The route to its pages.
        truncation: That of the original.
    """

    def __init__(self, original: FilteredComplex, degree: float) -> None:
        self.original = original
        self.degree = degree
        self.truncation = truncation_of(original)
        spaces = {n: _vector_space(original, n, degree) for n in original.modules}
        self.complex = _dual(original, spaces)
        self.route = PagesByPairing(as_filtered_chains(self.complex))
        self._kept = {n: space.kept for n, space in spaces.items()}
        self._cuts: dict[tuple[int, int], Cuts] = {}

    def cuts(self, m: int, n: int) -> Cuts:
        """Return the cuts of the kept cells into a front of dim m and a back of dim n, by places among the kept.

        Raises ValueError if the cup product gives the sequence no product.
        """
        return remembered(self._cuts, (m, n), partial(self._checked_cuts, m, n))

    def _checked_cuts(self, m: int, n: int) -> Cuts:
        if not isinstance(self.original, Geometric):
            raise ValueError(
                "this sequence has no product: its complex is algebra alone, and a cup product needs cells. "
                "The sequences of leray, mayer_vietoris and cover_complex have one."
            )
        if not all(dim in self._kept for dim in (m, n, m + n)):
            nothing = np.empty(0, np.int64)
            return Cuts(cells=nothing, fronts=nothing, backs=nothing, minus=nothing)
        cuts = cuts_of(self.original, m, n)
        cells = self._among_kept(m + n, cuts.cells)
        is_kept = cells >= 0
        # F^p F^p' lies in F^(p + p') exactly if no cell has a lower level than its front and back together.
        levels = self.original.levels
        is_too_low = is_kept & (levels[m + n][cuts.cells] < levels[m][cuts.fronts] + levels[n][cuts.backs])
        if is_too_low.any():
            self._refuse_cut(m, n, cuts, int(np.argmax(is_too_low)))
        return Cuts(
            cells=cells[is_kept],
            fronts=self._among_kept(m, cuts.fronts[is_kept]),
            backs=self._among_kept(n, cuts.backs[is_kept]),
            minus=cuts.minus[is_kept],
        )

    def _among_kept(self, n: int, generators: Array) -> Array:
        """Return the place of each of these generators of dim n among the kept ones, or -1."""
        return positions(self._kept[n], len(self.original.levels[n]))[generators]

    def _refuse_cut(self, m: int, n: int, cuts: Cuts, i: int) -> NoReturn:
        front = self._described(m, int(cuts.fronts[i]))
        back = self._described(n, int(cuts.backs[i]))
        cell = self._described(m + n, int(cuts.cells[i]))
        raise ValueError(
            "this sequence has no product, because levels do not add up under the cup product: "
            f"{front} times {back} is {cell}. They do for leray, for covers and for skeleta."
        )

    def _described(self, n: int, generator: int) -> str:
        return f"{self.original.modules[n].names.label(generator)} at level {self.original.levels[n][generator]}"


def _vector_space(original: FilteredComplex, n: int, degree: float) -> _VectorSpace:
    module = original.modules[n]
    relations = module.matrix.take(columns=module.relations <= degree)
    span = Reduction(relations, rows=key_order(original.levels[n]), track=False)
    entered = np.flatnonzero(module.generators <= degree)
    kept = as_indices(np.setdiff1d(entered, span.pivot_rows))
    boundary = original.boundaries[n + 1].matrix
    past_all_degrees = np.full(boundary.shape[1], np.inf)  # so that each of those relations applies to each column
    return _VectorSpace(kept, span.remainder(boundary.with_degrees(columns=past_all_degrees)))


def _dual(original: FilteredComplex, spaces: dict[int, _VectorSpace]) -> FilteredComplex:
    """Transpose the boundaries between the kept generators. All generators of the result have the degree 0."""
    modules = {}
    levels = {}
    for n, space in spaces.items():
        names = original.modules[n].names.take(space.kept)
        modules[n] = free_module(np.zeros(len(space.kept)), original.field, names)
        levels[n] = original.levels[n][space.kept]
    coboundaries = {}
    for n, space in spaces.items():
        if n + 1 in spaces:
            transposed = space.incoming.take(rows=space.kept, columns=spaces[n + 1].kept).T
            coboundaries[n] = transposed.with_degrees(rows=modules[n + 1].generators, columns=modules[n].generators)
    return known_filtration(known_complex(modules, coboundaries, original.field, cochain=True), levels)
