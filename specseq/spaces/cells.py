"""What simplicial and cubical complexes share: cells with degrees, and the chains on them."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..complexes.chain import ChainComplex, known_complex
from ..complexes.cohomology import Cohomology
from ..complexes.truncation import Truncation, check_dim
from ..display import text
from ..immutable import Immutable, cached
from ..linalg.arrays import Array, Degrees, IndexTable
from ..linalg.conversion import as_integer
from ..linalg.fields import Field, FieldLike, as_field
from ..linalg.matrix import GradedMatrix
from ..modules.elements import Element
from ..modules.module import free_module
from ..modules.names import Listed, Names
from ..modules.subquotient import Bar, Homology


class CellComplex(Immutable):
    """A filtered space. Every method that takes `i` means row i of `barcode(n)` over the same field."""

    @property
    def _truncation(self) -> Truncation | None:
        return None

    @property
    def _degrees(self) -> tuple[Degrees, ...]:
        raise NotImplementedError

    def _faces(self, n: int) -> tuple[IndexTable, Array]:
        """For each cell of dim n its faces, and for each column of that table whether its sign is minus."""
        raise NotImplementedError

    def _names(self, n: int) -> Names:
        raise NotImplementedError

    @property
    def dim(self) -> int:
        """The highest dim of a cell, or -1."""
        return len(self._degrees) - 1

    def __len__(self) -> int:
        return sum(map(len, self._degrees))

    def degrees(self, n: int) -> Degrees:
        """The degrees of the cells of dim n, in the order of `cells(n)`."""
        return self._degrees[n] if 0 <= as_integer(n, "the dim") <= self.dim else np.empty(0)

    def cells(self, n: int) -> Names:
        """The cells of dim n, as tuples, in the order of the generators of `chains()`."""
        return self._names(n) if 0 <= as_integer(n, "the dim") <= self.dim else Listed(())

    @cached
    def _chains(self) -> dict[Field, ChainComplex]:
        return {}

    def chains(self, field: FieldLike = 2) -> ChainComplex:
        """The free chain complex."""
        field = as_field(field)
        if field not in self._chains:
            modules = {n: free_module(degrees, field, self._names(n)) for n, degrees in enumerate(self._degrees)}
            matrices = {n: self._boundary(n, field) for n in modules if n}
            self._chains.setdefault(field, known_complex(modules, matrices, field, self._truncation))
        return self._chains[field]

    def _boundary(self, n: int, field: Field) -> GradedMatrix:
        faces, minus = self._faces(n)
        indptr, data = np.arange(0, faces.size + 1, len(minus)), np.tile(field.signs(minus), len(faces))
        return GradedMatrix(indptr, faces.ravel(), data, self._degrees[n - 1], self._degrees[n], field)

    def _chains_for(self, n: int, field: FieldLike) -> ChainComplex:
        check_dim(self._truncation, as_integer(n, "the dim"))  # before any cell is built
        return self.chains(field)

    def barcode(self, n: int, field: FieldLike = 2) -> Array:
        """The barcode of H_n."""
        return self._chains_for(n, field).barcode(n)

    def homology(self, n: int, field: FieldLike = 2) -> Homology:
        """H_n, as a Subquotient of the chains."""
        return self._chains_for(n, field).homology(n)

    def cohomology(self, n: int, field: FieldLike = 2) -> Cohomology:
        """H^n, with a cocycle for each bar."""
        return self._chains_for(n, field).cohomology(n)

    def cycle(self, n: int, i: int, field: FieldLike = 2) -> dict[Any, Any]:
        """Which cycle is this bar? Returns {cell: coefficient}."""
        return self.homology(n, field).cycle(i)

    def bar(self, n: int, i: int, field: FieldLike = 2) -> Bar:
        """Which cells made and killed this bar?"""
        return self.homology(n, field).bar(i)

    def class_of(self, n: int, cycle: Any, degree: float | None = None, field: FieldLike = 2) -> Element:
        """Which class is my cycle? It is a list of cells, or {cell: coefficient}. Generator h<i> is bar i."""
        return self.homology(n, field).class_of(cycle, degree)

    def plot(self, kind: str = "barcode", *, field: FieldLike = 2, ax: Any = None) -> Any:
        """Draw the "barcode" or the "diagram" of all dims. Returns the matplotlib axes."""
        return self.chains(field).plot(kind, ax=ax)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(degrees):,}" for degrees in self._degrees)
        return f"{type(self).__name__} with {text.count(len(self), 'cell')}" + (f" ({sizes} by dim)" if sizes else "")
