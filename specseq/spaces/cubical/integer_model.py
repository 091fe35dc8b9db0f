"""The Morse complex of an image over the integers.

A gradient pairs cells whose entry is 1 or -1, so the Morse complex is defined over Z. The kernels compute in a prime
field, and `integers/residues.py` says when that gives the integers themselves:

- The projection of a cell is a signed sum of the projections of the other faces of its partner, and a boundary in the
  model is such a sum too. So by induction they are all exact, if all the projections on the way are small.
- The cycle that a cycle of the model stands for is the only one that has the same terms on the critical cells, and its
  others on cells that are paired with a face. If its lift is small, that is a cycle over Z too, and so is that one.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from ...base.arrays import Values
from ...base.forms import Chain
from ...base.immutable import Caching, remembered
from ...integers.complex import IntegerChains, dims_for, integer_chains
from ...integers.matrix import IntegerMatrix, from_graded
from ...integers.residues import exactly, lifted
from ...linalg.fields import Field
from .morse_model import MorseModel, MorseSpace


class _CheckedModel(MorseModel):
    """A Morse complex that raises `TooLarge` unless its entries are the residues of small integers."""

    def _inspect_projections(self, values: Values) -> None:
        lifted(values, self._field, terms=2 * self._top_dim)


class IntegerMorseModel(Caching):
    """The Morse complex over Z of an image that is not listed."""

    def __init__(self, space: MorseSpace) -> None:
        self._space = space
        self._most_faces = 2 * len(space.grid.shape)  # of a cell, which has no more cofaces either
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

    def _model(self, field: Field) -> MorseModel:
        return _CheckedModel(self._space.gradient, self._space.naming, self._space.locator, field)

    def _skeleton(self, top: int, field: Field) -> IntegerChains:
        skeleton = self._model(field).skeleton(top)
        return replace(integer_chains(skeleton.modules, skeleton.boundaries, range(top + 1)), write=self._write)

    def _write(self, n: int, cycles: IntegerMatrix) -> list[Chain]:
        """Turn cycles of the model into cycles on the user's cubes."""
        return exactly(partial(self._write_over, n, cycles))

    def _write_over(self, n: int, cycles: IntegerMatrix, field: Field) -> list[Chain]:
        on_cells = self._model(field).include(n, cycles.over(field)).collected()
        lifted(on_cells.matrix.data, field, terms=self._most_faces)
        return from_graded(on_cells.matrix).by_name(on_cells.cells)
