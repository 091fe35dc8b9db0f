"""A flag complex as a space that does not list its simplices, and its model.

The model comes from the chain complex by Gaussian elimination, which cancels pairs of simplices of one degree: the
apparent pairs, and above dim 0 every other bar of length zero. The *kept* simplices are its generators. They are the
vertices, the edges that join components, and the two ends of each longer bar. Once some vertex is joined to all others,
the complex is a cone, and each later simplex without that vertex is cancelled against its join to it.

The face in a cancelled pair has a *filling*: a chain whose boundary has that face as its youngest. In an apparent pair
it is the coface alone, and for the other pairs it is stored. All maps of the retract add fillings, until no such face
is left:

    include     adds them to a kept simplex, to clear its boundary;
    boundary    is what is then left of that boundary, on the kept simplices;
    project     adds their boundaries to a chain, to clear the chain itself, and takes its terms on the kept simplices;
    homotopy    is minus the sum of the fillings that `project` used.

In the top dim only the simplices that end a bar are kept, so chains there count modulo cycles.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...base.arrays import Array, Degrees, Keys
from ...base.immutable import Caching, Known, cached, remembered
from ...complexes.chain import ChainComplex
from ...complexes.resolution import Cone
from ...complexes.truncation import Truncation
from ...linalg.fields import Field
from ...linalg.indexing import as_indices, locate
from ...linalg.matrix import GradedMatrix, identity, values_of, zeros
from ...linalg.reduction import Reduction
from ...modules.bars import CellBars, EndCells
from ...modules.module import Module, free_module
from ...modules.names import OrNone
from ...modules.subquotient import Subquotient
from ..core.implicit import Implicit, Model
from ..core.names import CellChains, Cells, KeyedCells
from ..core.space import Space
from .flag import Flag
from .flag_pairs import FlagPairs
from .flag_reduction import FlagChains, Reduced, divide, extend, extended_cochains, reduced_chains


class FlagSpace(Implicit):
    """The route through a Rips complex that searches its graph. The key of a simplex is its row of vertices."""

    truncation: Truncation

    def __init__(self, whole: Space, flag: Flag) -> None:
        super().__init__(whole, whole.naming)
        self.flag = flag
        self._pairs: dict[Field, FlagPairs] = {}
        self._models: dict[tuple[Field, int], Model] = {}

    def _pairs_over(self, field: Field) -> FlagPairs:
        return remembered(self._pairs, field, partial(FlagPairs, self.flag, field))

    def bars(self, n: int, field: Field) -> CellBars:
        if n < 0:
            return super().bars(n, field)
        pairs = self._pairs_over(field).bars(n)
        is_finite = pairs.killers >= 0
        deaths = OrNone(self.cells(n + 1, pairs.killers), np.where(is_finite, np.arange(len(is_finite)), -1))
        return CellBars(pairs, EndCells(births=self.cells(n, pairs.starters), deaths=deaths))

    def cells(self, n: int, numbers: Keys) -> Cells:
        return _NumberedSimplices(self, n, numbers)

    def tie_ranks(self, n: int, keys: Array) -> Array:
        return self.flag.numbers(keys)

    def model(self, field: Field, max_dim: int | None = None) -> Model:
        if max_dim is None:
            max_dim = self.truncation.max_dim
        max_dim = min(max(max_dim, 0), self.truncation.max_dim)
        return remembered(self._models, (field, max_dim), partial(FlagModel, self, self._pairs_over(field), max_dim))

    def degrees_of(self, n: int, keys: Array) -> Degrees:
        numbers = self.flag.numbers(keys)
        is_simplex = numbers >= 0
        degrees = np.full(len(keys), np.inf)
        degrees[is_simplex] = self.flag.degrees(n, numbers[is_simplex])
        return degrees

    def faces_of(self, n: int, keys: Array) -> tuple[Array, Array]:
        is_in_face = ~np.eye(n + 1, dtype=bool)  # face i has every vertex but the i-th
        _, columns = is_in_face.nonzero()
        faces = keys[:, columns].reshape(-1, n)
        is_minus = np.arange(n + 1) % 2
        return faces, is_minus


class _NumberedSimplices(Cells):
    """The simplices of dim n with some `numbers`. Their vertices are worked out when they are read."""

    def __init__(self, space: FlagSpace, n: int, numbers: Keys) -> None:
        self._flag = space.flag
        self._naming = space.naming
        self._n = n
        self._numbers = numbers
        self.size = len(numbers)
        self.locator = space.locator

    def keys(self, places: Array) -> Array:
        return self._flag.vertices(self._n, self._numbers[places])

    def at(self, places: Array) -> list[Any]:
        return self._naming.names(self.keys(places))


class FlagModel(Caching, Model):
    """The model of a flag complex whose homology is right up to `max_dim`.

    `_kept[n]` has the numbers of the kept simplices of dim n, in order. `_fillings[n]`, for n > 1, has the stored
    fillings that are chains of dim n.

    Two functions add fillings, both these and the apparent ones. `extend` adds them to chains, and its remainders are
    the boundaries of the sums. `divide` adds their boundaries to chains, and returns the fillings and the sums.
    """

    def __init__(self, space: FlagSpace, pairs: FlagPairs, max_dim: int) -> None:
        self._space = space
        self._flag = space.flag
        self._pairs = pairs
        self._field = pairs.field
        self._top_dim = max_dim + 1
        self._kept = [self._flag.critical(0)]
        self._fillings: dict[int, Reduced] = {}
        # `pairs.pairs(n)` has the two ends of each bar of dim n that is no apparent pair, in the dims n and n + 1.
        kept_killers = pairs.pairs(0).killers  # of the bars in the dim below n, with -1 for an infinite bar
        for n in range(1, self._top_dim):
            starters, killers = pairs.pairs(n)
            births, deaths = pairs.intervals(n)
            is_kept = births < deaths
            self._kept.append(np.union1d(kept_killers[kept_killers >= 0], starters[is_kept]))
            self._fillings[n + 1] = reduced_chains(self._flag, n + 1, np.sort(killers[~is_kept]), self._field)
            kept_killers = killers[is_kept]
        self._kept.append(np.sort(kept_killers[kept_killers >= 0]))

    @cached
    def complex(self) -> ChainComplex:  # type: ignore[override]
        modules: dict[int, Module] = {}
        boundaries: dict[int, GradedMatrix] = {}
        for n, kept in enumerate(self._kept):
            modules[n] = free_module(self._flag.degrees(n, kept), self._field, self._cells(n, kept))
            if n > 0:
                boundaries[n] = self._boundary(n, modules[n].generators)
        truncation = replace(self._space.truncation, max_dim=self._top_dim - 1)
        return ChainComplex(modules, Known(_ModelCone(self._space, modules, boundaries, self._field, truncation)))

    def _boundary(self, n: int, degrees: Degrees) -> GradedMatrix:
        """Return the model's boundary matrix of the kept simplices of dim n, which have these degrees."""
        if n == 1:  # no vertex is cancelled
            return self._pairs.incidence.take(columns=np.searchsorted(self._flag.critical(1), self._kept[1]))
        generators = FlagChains.units(self._kept[n], self._field)
        extension = extend(self._flag, n, self._fillings[n], generators, self._field, keep_chains=False)
        return self._on_model(n - 1, extension.remainders, degrees)

    def include(self, n: int, chains: GradedMatrix | None = None) -> CellChains:
        if chains is None:
            chains = identity(self.complex.modules[n].generators, self._field)
        if chains.is_zero():
            return self._zero_chains(n, chains.column_degrees)
        numbered = self._from_model(n, chains)
        if n > 1:
            numbered = extend(self._flag, n, self._fillings[n], numbered, self._field, keep_chains=True).chains
        return self._on_cells(n, numbered, chains.column_degrees)

    def split(self, n: int, chains: CellChains) -> tuple[GradedMatrix, CellChains]:
        return self._split(n, chains, with_homotopy=True)

    def project(self, n: int, chains: CellChains) -> GradedMatrix:
        projected, _ = self._split(n, chains, with_homotopy=False)
        return projected

    def _split(self, n: int, chains: CellChains, *, with_homotopy: bool) -> tuple[GradedMatrix, CellChains]:
        """Return the projection of chains, and their homotopy if it is wanted, or else zero."""
        degrees = chains.matrix.column_degrees
        if chains.matrix.is_zero():
            return zeros(self.complex.modules[n].generators, degrees, self._field), self._zero_chains(n + 1, degrees)
        if n == self._top_dim:
            return self._project_top(chains), self._zero_chains(n + 1, degrees)
        numbered = self._from_cells(chains)
        if n == 0:
            return self._on_model(0, numbered, degrees), self._zero_chains(1, degrees)
        known = self._fillings[n + 1]
        fillings, remainders = divide(self._flag, n + 1, known, numbered, self._field, keep_chains=with_homotopy)
        return self._on_model(n, remainders, degrees), -self._on_cells(n + 1, fillings, degrees)

    def _project_top(self, chains: CellChains) -> GradedMatrix:
        """Project chains of the top dim. The model has no cycles there, so their boundaries determine them."""
        n = self._top_dim
        boundaries = self.project(n - 1, self._space.boundary(n, chains, self._field))
        return Reduction(self.complex.boundaries[n].matrix).solve(boundaries)

    def pull_back(self, n: int, cochains: GradedMatrix, below: Degrees) -> CellChains:
        """Add to cochains of the model until their coboundaries have no cancelled coface. It is dual to `include`."""
        if n <= 0:
            return self.include(n, cochains)
        known = self._pairs.empty_bar_cochains(n)  # these are to the cancelled cofaces what fillings are to the faces
        extended = extended_cochains(self._flag, n, known, self._from_model(n, cochains), self._field, below=below)
        return self._on_cells(n, extended, cochains.column_degrees)

    # Chains take three forms: a matrix on the model's generators, FlagChains on numbers, and CellChains on keys.

    def _from_model(self, n: int, chains: GradedMatrix) -> FlagChains:
        return FlagChains(chains.indptr, self._kept[n][chains.entry_rows], values_of(chains))

    def _from_cells(self, chains: CellChains) -> FlagChains:
        matrix = chains.matrix
        numbers = self._flag.numbers(chains.cells.keys(matrix.entry_rows))
        if (numbers < 0).any():
            raise ValueError("a chain has a cell that is not in the space")
        return FlagChains(matrix.indptr, numbers, values_of(matrix))

    def _on_model(self, n: int, chains: FlagChains, degrees: Degrees) -> GradedMatrix:
        """Return the terms of chains on the kept simplices.

        No term may be on the face of a cancelled pair. Those on the coface of one are dropped, as it projects to zero.
        """
        rows = as_indices(locate(self._kept[n], chains.cells))
        row_degrees = self._flag.degrees(n, self._kept[n])
        return GradedMatrix(chains.starts, rows, chains.values, row_degrees, degrees, self._field).where(rows >= 0)

    def _on_cells(self, n: int, chains: FlagChains, degrees: Degrees) -> CellChains:
        return CellChains.of_terms(self._cells(n, chains.cells), chains.starts, chains.values, degrees, self._field)

    def _cells(self, n: int, numbers: Keys) -> Cells:
        return KeyedCells(self._flag.vertices(n, numbers), self._space.naming, self._space.locator)

    def _zero_chains(self, n: int, degrees: Degrees) -> CellChains:
        no_cells = KeyedCells(np.empty((0, max(n + 1, 1)), np.int32), self._space.naming)
        return CellChains(no_cells, zeros(np.empty(0), degrees, self._field))


class _ModelCone(Cone):
    """The resolution of a model. Its homology in dim n is that of the space's model whose `max_dim` is n.

    So the models of one space share their homology, and a bar has one cycle, whichever of them is asked.
    """

    truncation: Truncation

    def __init__(
        self,
        space: FlagSpace,
        modules: Mapping[int, Module],
        boundaries: Mapping[int, GradedMatrix],
        field: Field,
        truncation: Truncation,
    ) -> None:
        super().__init__(modules, boundaries, field, truncation)
        self._space = space

    def homology(self, n: int) -> Subquotient:
        if 0 <= n < self.truncation.max_dim:
            return self._space.model(self.field, n).complex.homology(n)
        return super().homology(n)
