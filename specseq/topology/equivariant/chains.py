"""The Borel complex F ⊗_G C(X), for a resolution F of the field over a group G that acts on X.

It has a generator e ⊗ c for each generator e of F_p and each cell c of dim q. That has the level p, the dim p + q, and
the degree of c. Since g e ⊗ c = e ⊗ g⁻¹c, a boundary d e = Σ a g e' in F gives

    d(e ⊗ c) = Σ a e' ⊗ g⁻¹c + (-1)^p e ⊗ ∂c.

The first term is called *horizontal*, and the second *vertical*.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Degrees
from ...base.limits import check_size
from ...complexes.chain import known_complex
from ...complexes.filtered import FilteredComplex, known_filtration
from ...complexes.truncation import Truncation
from ...linalg.fields import Field
from ...linalg.indexing import join
from ...linalg.matrix import GradedMatrix, block_diagonal, blocks, from_entries
from ...modules.module import Module, free_module
from ...modules.names import Joined
from .actions import Action
from .coinvariants import coinvariants, has_only_coinvariants
from .resolutions import periodic_resolution, resolution_by_kernels

_SMALLER = "Lower max_dim, or use a smaller space or a subgroup"


def borel_complex(action: Action, truncation: Truncation, field: Field) -> FilteredComplex:
    """Return the Borel complex up to the dim `max_dim` + 1 of a truncation, filtered by the dim in the resolution."""
    group = action.group
    if has_only_coinvariants(group, field):
        return coinvariants(action, truncation, field)
    length = truncation.max_dim + 1
    if group.cyclic_generator is None:
        resolution = resolution_by_kernels(group, length, field)
    else:
        resolution = periodic_resolution(group.order, group.cyclic_generator, length, field)
    return tensor_with_resolution(action, resolution, truncation, field)


def tensor_with_resolution(
    action: Action, resolution: Sequence[GradedMatrix], truncation: Truncation, field: Field
) -> FilteredComplex:
    """Return the Borel complex that a given resolution makes."""
    return _Tensor(action, resolution, field).total(truncation)


class _Tensor:
    """F ⊗_G C(X), in blocks (p, q). Within a block, the generators go by e and then by c."""

    def __init__(self, action: Action, resolution: Sequence[GradedMatrix], field: Field) -> None:
        self._action = action
        self._field = field
        self._resolution = dict(enumerate(resolution, 1))
        self._ranks = [1, *(boundary.shape[1] for boundary in resolution)]
        self._top_dim = len(resolution)
        self._check_size()
        self._moves = [action.moves(q) for q in range(min(len(action.degrees), self._top_dim))]

    def _levels(self, n: int) -> range:
        """Return the p of each block of dim n."""
        return range(max(n + 1 - len(self._action.degrees), 0), n + 1)

    def _check_size(self) -> None:
        generator_count = 0
        term_count = 0
        for n in range(self._top_dim + 1):
            for p in self._levels(n):
                cell_count = len(self._action.degrees[n - p])
                generator_count += self._ranks[p] * cell_count
                term_count += self._resolution[p].nnz * cell_count if p else 0
        check_size(generator_count, "the Borel complex would have {} generators", _SMALLER)
        check_size(term_count, "the action would add {} terms to the boundary of the Borel complex", _SMALLER)

    def total(self, truncation: Truncation) -> FilteredComplex:
        dims = [n for n in range(self._top_dim + 1) if self._levels(n)]
        modules = {n: self._module(n) for n in dims}
        boundaries = {n: self._boundary(n) for n in dims[1:]}
        levels = {}
        for n in dims:
            block_sizes = [len(self._degrees(p, n - p)) for p in self._levels(n)]
            levels[n] = np.repeat(np.array(self._levels(n), np.int64), block_sizes)
        return known_filtration(known_complex(modules, boundaries, self._field, truncation), levels)

    def _degrees(self, p: int, q: int) -> Degrees:
        return np.tile(self._action.degrees[q], self._ranks[p])

    def _module(self, n: int) -> Module:
        """The generator e ⊗ c is named (e, c)."""
        cells = []
        tags = []
        for p in self._levels(n):
            rank = self._ranks[p]
            cells += [self._action.stored.cells[n - p]] * rank
            tags += [f"e{p}"] if rank == 1 else [f"e{p}_{i}" for i in range(rank)]
        degrees = join((self._degrees(p, n - p) for p in self._levels(n)), np.float64)
        return free_module(degrees, self._field, Joined(cells, tags))

    def _boundary(self, n: int) -> GradedMatrix:
        sources = self._levels(n)
        targets = self._levels(n - 1)
        nonzero_blocks = {}
        for column, p in enumerate(sources):
            if p - 1 in targets:
                nonzero_blocks[targets.index(p - 1), column] = self._horizontal(p, n - p)
            if p in targets:
                nonzero_blocks[targets.index(p), column] = self._vertical(p, n - p)
        row_degrees = [self._degrees(p, n - 1 - p) for p in targets]
        column_degrees = [self._degrees(p, n - p) for p in sources]
        return blocks(nonzero_blocks, row_degrees, column_degrees, self._field)

    def _vertical(self, p: int, q: int) -> GradedMatrix:
        boundary = self._action.boundary(q, self._field)
        return block_diagonal([-boundary if p % 2 else boundary] * self._ranks[p], self._field)

    def _horizontal(self, p: int, q: int) -> GradedMatrix:
        """Each term a g e_i of a boundary d e_j gives an entry for each cell. The tables go by term and by cell."""
        field = self._field
        group = self._action.group
        term_rows, j, a = self._resolution[p].entries()
        i, g = np.divmod(term_rows, group.order)
        places, flips = self._moves[q]
        cell_count = places.shape[1]
        inverses = group.inverses[g]
        rows = i[:, None] * cell_count + places[inverses]
        columns = j[:, None] * cell_count + np.arange(cell_count)
        values = field.multiply(np.repeat(a, cell_count), field.signs(flips[inverses].ravel()))
        return from_entries(rows.ravel(), columns.ravel(), values, self._degrees(p - 1, q), self._degrees(p, q), field)
