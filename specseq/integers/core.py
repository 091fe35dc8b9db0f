"""The pages of a small filtered complex of free abelian groups, from their definition.

Let Z^r_p be the chains of F_p whose boundaries lie in F_{p-r}. The *lead* of a chain of F_p is its terms of level p.
Taking leads divides out F_{p-1}, so that

    E^r_p = (the leads of Z^r_p) / (the leads of the boundaries of Z^{r-1}_{p+r-1}).

If all levels are 0, then E^1 is the homology. Vectors are rows here, as in `lattices.py`.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array
from .complex import FreeComplex
from .lattices import check_dense, coordinates, identity, product, smith, where_zero
from .matrix import IntegerMatrix, from_dense


def span_of(levels: Array, lowest: float, highest: float) -> Array:
    """Return the places at which some rising levels lie from `lowest` to `highest`."""
    return np.arange(np.searchsorted(levels, lowest), np.searchsorted(levels, highest, side="right"))


class CoreEntry:
    """The entry E^r of a complex at the level p and in dim n, for r ≥ 1.

    Attributes:
        orders: The order of each generator, with 0 for an infinite one, as `Smith` has them.
        chains: A column for each generator, with its chain in Z^r_p.
    """

    def __init__(self, complex_: FreeComplex, r: int, p: int, n: int) -> None:
        self._complex = complex_
        self._n = n
        levels = complex_.levels_in(n)
        self._at_level = span_of(levels, p, p)
        lead_size = len(self._at_level)

        # A chain of Z^r_p needs no terms in F_{p-r}. With its lead written first, the chains of an echelon basis that
        # have a lead come first, and those leads are an echelon basis of all leads.
        generators = np.concatenate([self._at_level, span_of(levels, p - r + 1, p - 1)])
        check_dense(len(generators) ** 2)
        boundaries = _boundaries(complex_, n, generators, lowest=p - r + 1, highest=p)
        basis = where_zero(boundaries, identity(len(generators)))
        basis = basis[(basis[:, :lead_size] != 0).any(axis=1)]
        self._leads = basis[:, :lead_size]

        sources = span_of(complex_.levels_in(n + 1), p, p + r - 1)
        dead_leads = where_zero(
            conditions=_boundaries(complex_, n + 1, sources, lowest=p + 1, highest=p + r - 1),
            values=_boundaries(complex_, n + 1, sources, lowest=p, highest=p),
        )
        quotient = smith(coordinates(dead_leads, self._leads).quotients)
        self._projection = quotient.projection
        self.orders = quotient.orders
        self.chains = from_dense(product(quotient.generators, basis).T).place_rows(generators, len(levels))

    def classes(self, chains: IntegerMatrix) -> Array:
        """Return a column with the class of each of some chains of Z^r_p. A finite order bounds its row."""
        leads = chains.take(rows=self._at_level).dense().T
        classes = product(coordinates(leads, self._leads).quotients, self._projection).T
        for row, order in zip(classes, self.orders, strict=True):
            if order:
                row %= order
        return classes

    def differential(self, target: CoreEntry) -> Array:
        """Return the matrix of d^r, given the entry at which it ends."""
        return target.classes(self._complex.boundary(self._n).times(self.chains))


def _boundaries(complex_: FreeComplex, n: int, generators: Array, *, lowest: int, highest: int) -> Array:
    """Return a row for each of some generators of dim n, with its boundary on the levels from `lowest` to `highest`."""
    faces = span_of(complex_.levels_in(n - 1), lowest, highest)
    check_dense(len(generators) * len(faces))
    return complex_.boundary(n).take(faces, generators).dense().T
