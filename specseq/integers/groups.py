"""Finitely generated abelian groups, as users hold them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import gcd, lcm

import numpy as np

from ..base.arguments import as_integer
from ..base.arrays import Array
from ..base.forms import Chain
from ..base.immutable import Immutable, Known
from ..display.groups import GroupView
from ..display.view import Displayed

_Contents = tuple[int, Sequence[int], Callable[[Array], list[Chain]]]  # rank, torsion, the chains of some generators


class AbelianGroup(Immutable, Displayed):
    """A homology group over the integers, or an entry of a page, as `integral_homology` and `integral` give them.

    It has a generator for each cyclic summand: first the `rank` infinite ones, and then one for each order in
    `torsion`. `==` compares groups up to isomorphism, and the zero group is false.

    Attributes:
        rank: The number of summands Z.

    >>> G = ss.examples.klein_bottle().integral_homology(1)
    >>> G, G.rank, G.torsion
    (Z ⊕ Z/2, 1, [2])
    """

    rank: int

    def __init__(self, contents: Known[_Contents]) -> None:
        if not isinstance(contents, Known):
            raise TypeError("an AbelianGroup is not built directly: get one from integral_homology or integral")
        rank, torsion, chains_of = contents.value
        self.rank = rank
        self._torsion = tuple(torsion)
        self._chains_of = chains_of

    @property
    def torsion(self) -> list[int]:
        """The invariant factors: the orders of the finite summands, each of which divides the next."""
        return list(self._torsion)

    @property
    def cycles(self) -> list[Chain]:
        """A dict {cell: integer} for each generator. They are found anew each time that this is read."""
        return self._chains_of(np.arange(self._generator_count)) if self else []

    def cycle(self, i: int) -> Chain:
        """Find the cycle of one generator. On the page E^r it is a chain whose boundary lies r levels lower.

        Args:
            i: The number of the generator.

        Returns:
            A dict {cell: integer}.
        """
        i = as_integer(i, "the number of a generator")
        count = self._generator_count
        if not -count <= i < count:
            raise IndexError(f"there is no generator {i}: the group {self} has {count}")
        [chain] = self._chains_of(np.array([i % count]))
        return chain

    @property
    def _generator_count(self) -> int:
        return self.rank + len(self._torsion)

    def __bool__(self) -> bool:
        return self._generator_count > 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AbelianGroup) and self.rank == other.rank and self.torsion == other.torsion

    def __hash__(self) -> int:
        return hash((self.rank, self._torsion))

    def _view(self) -> GroupView:
        return GroupView(self.rank, self._torsion)


def invariant_factors(orders: Iterable[int]) -> list[int]:
    """Return the `torsion` of the direct sum of cyclic groups of some finite orders."""
    factors: list[int] = []
    for order in sorted(orders):
        if factors and order % factors[-1]:  # Z/a ⊕ Z/b is Z/gcd ⊕ Z/lcm, and the lcm moves on
            for i, factor in enumerate(factors):
                factors[i] = gcd(factor, order)
                order = lcm(factor, order)
        factors.append(order)
    return [factor for factor in factors if factor > 1]
