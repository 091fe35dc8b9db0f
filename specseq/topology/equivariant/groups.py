"""A finite group of permutations, listed from its generators.

A permutation is an array with the image of each place, so `g[h]` is the product gh: first h, and then g. The elements
of a group have numbers, and the identity has 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, IndexTable
from ...base.immutable import Caching, cached
from ...base.limits import check_size
from ...linalg.indexing import as_indices, first_indices

SUBGROUP = "Use a subgroup, such as a Sylow subgroup for the characteristic of the field"


class Step(NamedTuple):
    """The way to an element: it is the product of the generator with this index and an `earlier` element."""

    generator: int
    earlier: int


class Group(Caching):
    """The group that some permutations of `size` places generate.

    Attributes:
        permutations: A row for each element.
        steps: For each element but the identity, in order, the step by which it was found.
        generators: The number of each generator as an element.
    """

    def __init__(self, generators: Sequence[Array], size: int) -> None:
        elements = [first_indices(size)]
        number_of = {elements[0].tobytes(): 0}
        self.steps: list[Step] = []
        self._times_generator: list[list[int]] = [[] for _ in generators]  # entry [i][h] is generator i times h
        for earlier, element in enumerate(elements):  # which also reaches the elements that are appended on the way
            for i, generator in enumerate(generators):
                product = as_indices(generator[element])
                number = number_of.setdefault(product.tobytes(), len(elements))
                self._times_generator[i].append(number)
                if number == len(elements):
                    elements.append(product)
                    self.steps.append(Step(i, earlier))
                    _check_order(len(elements), size)
        self.permutations = np.array(elements)
        self.generators = [products[0] for products in self._times_generator]

    @property
    def order(self) -> int:
        return len(self.permutations)

    @cached
    def table(self) -> IndexTable:
        """The multiplication table, whose entry [g, h] is the number of gh."""
        times_generator = np.array(self._times_generator, np.int32)
        rows = [first_indices(self.order)]
        for generator, earlier in self.steps:
            rows.append(times_generator[generator][rows[earlier]])
        return np.array(rows)

    @cached
    def inverses(self) -> Array:
        """The number of the inverse of each element."""
        return self.table.argmin(axis=1)  # the least entry of a row is the identity

    @cached
    def cyclic_generator(self) -> int | None:
        """An element whose powers are the whole group, or None if the group is not cyclic."""
        candidates = np.arange(self.order)
        powers = candidates
        for _ in range(1, self.order):  # a generator has no power below the order that is the identity
            is_still_possible = powers != 0
            candidates = candidates[is_still_possible]
            powers = self.table[candidates, powers[is_still_possible]]
        return int(candidates[0]) if len(candidates) else None


def _check_order(order: int, size: int) -> None:
    """Refuse a group whose multiplication table, or whose list of permutations, is past the limit."""
    what = f"the action generates a group of at least {order:,} elements, whose tables would have {{}} entries"
    check_size(order * max(order, size), what, SUBGROUP)
