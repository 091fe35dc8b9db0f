"""A model over the integers of a pair of images: the cone of the map between their Morse complexes.

`inclusion.py` finds that map in a field, and `relative_cycles.py` explains the cycles of its cone. Here both use
models that check all that they compute to be the residues of small integers.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ...base.forms import Chain
from ...base.immutable import cached
from ...complexes.retract import Retract
from ...integers.complex import IntegerChains, dims_for, integer_chains
from ...integers.matrix import IntegerMatrix, from_graded
from ...integers.residues import exactly
from ...linalg.fields import Field
from ...spaces.core.names import CellChains
from ...spaces.core.space import Space
from ...spaces.cubical.integer_model import CheckedModel
from ...spaces.cubical.morse_model import MorseSpace
from ...spaces.cubical.space import CubicalSpace
from .inclusion import Inclusion


class _CheckedInclusion(Inclusion):
    """An inclusion whose map between the models is exact over Z, or else raises `TooLarge`."""

    @cached
    def subspace_model(self) -> Retract[CellChains]:  # type: ignore[override]
        return _checked_model(self.subspace, self.field)

    @cached
    def whole_model(self) -> Retract[CellChains]:  # type: ignore[override]
        return _checked_model(self.whole, self.field)


def _checked_model(space: Space, field: Field) -> Retract[CellChains]:
    if isinstance(space, CubicalSpace) and isinstance(space.route, MorseSpace):
        return CheckedModel(space.route, field)
    return space.stored.model(field)  # whose maps do no arithmetic


def cone_of_images(whole: CubicalSpace, subspace: Space, n: int) -> IntegerChains:
    """Return a free complex that has the homology H_n(X, A) at all degrees."""

    def cone_over(field: Field) -> IntegerChains:
        on_models = _CheckedInclusion(subspace, whole, field).on_models
        cone = on_models.double_complex.total()
        dims = dims_for(n, size=lambda m: len(cone.modules[m].generators))
        write = partial(_write, whole, subspace, len(on_models.target.modules[n].generators))
        return replace(integer_chains(cone.modules, cone.boundaries, dims), write=write)

    return exactly(cone_over)


def _write(whole: Space, subspace: Space, x_count: int, n: int, cycles: IntegerMatrix) -> list[Chain]:
    """Take each cycle (x, a) of the cone, whose first `x_count` rows are x, to the relative cycle ι x - h ι a."""
    is_of_x = np.arange(cycles.height) < x_count

    def write_over(field: Field) -> list[Chain]:
        inclusion = _CheckedInclusion(subspace, whole, field)
        x = cycles.take(rows=is_of_x).over(field)
        a = cycles.take(rows=~is_of_x).over(field)
        rim = inclusion.forward.renamed_chains(inclusion.subspace_model.include(n - 1, a))
        chains = (inclusion.whole_model.include(n, x) + -inclusion.whole_model.homotopy(n - 1, rim)).collected()
        return from_graded(chains.matrix).by_name(chains.cells)

    return exactly(write_over)
