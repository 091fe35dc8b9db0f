"""The Morse complex of an image over the integers.

A gradient pairs cells whose entry is 1 or -1, so the Morse complex is defined over Z. The kernels compute in a prime
field, and `integers/residues.py` says when that gives the integers themselves:

- The projection of a cell is a signed sum of the projections of the other faces of its partner. So by induction they
  are all exact, if all those on the way are small. The projection of a chain is a combination of them.
- `include` and `homotopy` add cells that are paired with a face, until a boundary is zero on all cells that are paired
  with a coface. Only one chain does that. If the lift of the result is small, it does so over Z, and is that chain.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ...base.arrays import Offsets
from ...base.forms import Chain
from ...base.immutable import Caching, remembered
from ...integers.complex import IntegerChains, dims_for, integer_chains
from ...integers.matrix import IntegerMatrix, from_graded
from ...integers.residues import exactly, lifted
from ...linalg.fields import Field
from ...linalg.matrix import GradedMatrix
from ..core.names import CellChains
from .morse_model import GridChains, MorseModel, MorseSpace


class CheckedModel(MorseModel):
    """A Morse complex whose entries and maps are the residues of small integers, or else raise `TooLarge`."""

    def __init__(self, space: MorseSpace, field: Field) -> None:
        super().__init__(space.gradient, space.naming, space.locator, field)
        self._most_faces = 2 * self._top_dim  # of a cell, which has no more cofaces either

    def include(self, n: int, chains: GradedMatrix | None = None) -> CellChains:
        return self._checked(super().include(n, chains))

    def homotopy(self, n: int, chains: CellChains) -> CellChains:
        return self._checked(super().homotopy(n, self._checked(chains)))

    def _checked(self, chains: CellChains) -> CellChains:
        """Return some chains if they and their boundaries are small, however often a chain repeats a cell."""
        lifted(chains.matrix.data, self._field, terms=self._most_faces * _longest(chains.matrix.indptr))
        return chains

    def _inspect_flows(self, flows: GradedMatrix, chains: GridChains) -> None:
        largest_factor = int(np.abs(lifted(chains.values, self._field)).max(initial=0))
        lifted(flows.data, self._field, terms=max(self._most_faces, largest_factor * _longest(chains.starts)))


def _longest(starts: Offsets) -> int:
    """Return the number of terms of the longest among some chains."""
    return int(np.diff(starts).max(initial=0))


class IntegerMorseModel(Caching):
    """The Morse complex over Z of an image that is not listed."""

    def __init__(self, space: MorseSpace) -> None:
        self._space = space
        self._skeleta: dict[int, IntegerChains] = {}

    def chains(self, n: int) -> IntegerChains:
        """Return the dims of the complex that H_n needs."""
        critical = dict(enumerate(self._space.gradient.critical))
        dims = dims_for(n, size=lambda m: len(critical.get(m, ())))
        top = 1 if n <= 0 else max(critical)  # the boundary of the edges follows no path that branches
        skeleton = remembered(self._skeleta, top, partial(exactly, partial(self._skeleton, top)))
        degrees = {m: of_dim for m, of_dim in skeleton.degrees.items() if m in dims}
        boundaries = {m: skeleton.boundaries[m] for m in degrees if m - 1 in degrees}
        return IntegerChains(degrees, boundaries, skeleton.write)

    def _skeleton(self, top: int, field: Field) -> IntegerChains:
        skeleton = CheckedModel(self._space, field).skeleton(top)
        return replace(integer_chains(skeleton.modules, skeleton.boundaries, range(top + 1)), write=self._write)

    def _write(self, n: int, cycles: IntegerMatrix) -> list[Chain]:
        """Turn cycles of the model into cycles on the user's cubes."""
        return exactly(partial(self._write_over, n, cycles))

    def _write_over(self, n: int, cycles: IntegerMatrix, field: Field) -> list[Chain]:
        on_cells = CheckedModel(self._space, field).include(n, cycles.over(field)).collected()
        return from_graded(on_cells.matrix).by_name(on_cells.cells)
