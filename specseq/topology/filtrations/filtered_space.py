"""The chains of a space, with a level for each cell."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Array
from ...base.immutable import Known
from ...complexes.chain import regraded
from ...complexes.diagonal import Cuts, Geometric
from ...integers.residues import LARGE_FIELD
from ...linalg.fields import Field
from ...spaces.cell_complex import CellComplex, space_of
from ...spaces.cycles.products import listed_cuts
from ...spaces.simplicial.diagonal import simplex_cuts


class Recipe(NamedTuple):
    """What a FilteredSpace was built with, beside its space and its levels.

    Attributes:
        level_values: The value that each level stands for, or None if the levels are the user's own integers.
        is_flat: Whether every degree is 0, as in the classical sequence of a filtration.
        ranks: For simplices, an order of the vertices for the cup product, or None for that of their numbers.
    """

    level_values: Array | None
    is_flat: bool
    ranks: Array | None


class FilteredSpace(Geometric):
    """A FilteredComplex on the cells of its `space`, as `filtered` returns it."""

    def __init__(
        self,
        space: CellComplex[Any],
        field: Field,
        levels: Mapping[int, ArrayLike] | Known[Mapping[int, Array]],
        level_values: Array | None = None,
        is_flat: bool = False,
        ranks: Array | None = None,
    ) -> None:
        chains = space.chains(field)
        if is_flat:
            chains = regraded(chains, {n: np.zeros(len(module.generators)) for n, module in chains.modules.items()})
        super().__init__(chains, levels)
        self.space = space
        self._recipe = Recipe(level_values, is_flat, ranks)

    @property
    def level_values(self) -> Array | dict[int, int]:
        """The value that each level stands for, as an array indexed by level.

        Where the values are integers that are negative or far apart, it is a dict.
        """
        if self._recipe.level_values is not None:
            return self._recipe.level_values.copy()
        present = np.unique(np.concatenate([np.zeros(0, np.int64), *self.levels.values()]))
        highest = present.max(initial=-1)
        is_dense = present.min(initial=0) >= 0 and highest < 1000 + 10 * len(present)
        return np.arange(highest + 1) if is_dense else {level: level for level in present.tolist()}

    def _over_integers(self) -> FilteredSpace:
        return FilteredSpace(self.space, LARGE_FIELD, Known(self.levels), is_flat=self._recipe.is_flat)

    def _cuts(self, m: int, n: int) -> Cuts:
        space = space_of(self.space)
        if self._recipe.ranks is None:
            return listed_cuts(space.stored, m, n, partial(space.naming.cuts, m=m, n=n))
        return listed_cuts(space.stored, m, n, partial(simplex_cuts, m=m, ranks=self._recipe.ranks))


def recipe_of(complex_: FilteredSpace) -> Recipe:
    return complex_._recipe  # noqa: SLF001
