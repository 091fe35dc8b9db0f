"""E^1, the homology of (E^0, d^0), where the turning starts.

Every later page is a subquotient of E^1 and is written in its coordinates. So this is the only place where chains
become classes, and where a class that is zero becomes a boundary again.

The *leading terms* of a chain of F_p are those on the generators of level p, and they are its image in E^0. The chains
of each dim come with their `relations`, and with `quotients`, which is E^0 in that dim. Column j of `quotients.matrix`
holds the leading terms of column j of `relations`. So a combination that is found in E^0 gives a whole relation too.

A bar of E^1 starts at a generator of dim n or at a relation of dim n - 1, and takes its level from that. It ends at a
generator of dim n + 1 or at a relation of dim n (see `ends.py`). A *cell* is a generator of the complex.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Indices
from ...base.immutable import Caching, cached
from ...linalg.indexing import degree_order, first_indices
from ...linalg.matrix import GradedMatrix, hstack, identity, zeros
from ...linalg.reduction import Reduction
from ...modules.homology import Homology, kernel
from ...modules.module import relations_of
from ...modules.subquotient import basis_of
from .bars import BarTable, Chains, EndCells, Intervals
from .ends import at_births, cells_at_deaths
from .route import NEVER
from .zeroth_page import FilteredChains, ZerothPage, leading_terms


class Filling(NamedTuple):
    """Why chains z are zero in E^1: each has the leading terms of ∂y + ρ, for a chain y and a relation ρ."""

    chains: Chains  # the y, which lie in the dim above, at the level of z
    relations: GradedMatrix  # the ρ


class FirstPage(Caching):
    """E^1 in dim n, for all levels at once. `lowest_level` is that of the generators of dim n."""

    def __init__(self, zeroth: ZerothPage, n: int) -> None:
        homology = basis_of(zeroth.chains.homology(n))
        assert isinstance(homology, Homology)
        self._homology = homology
        self._n = n
        self._above = zeroth.in_dim(n + 1)
        self._chains = zeroth.in_dim(n)
        self._below = zeroth.in_dim(n - 1)
        self._incoming_d0 = zeroth.chains.boundaries[n + 1].matrix
        self.lowest_level = _lowest_level(self._chains)

    def classes(self, chains: GradedMatrix, levels: Array) -> GradedMatrix:
        """Return the classes in E^1 of chains, each of which lies in Z^1 at its level."""
        return self._homology.project(leading_terms(chains, self._chains.levels, levels))

    def filling(self, chains: GradedMatrix, levels: Array) -> Filling:
        """Fill chains whose classes in E^1, each at its level, are zero."""
        solution = self._boundaries_and_relations.solve(leading_terms(chains, self._chains.levels, levels))
        if len(self._chains.relation_levels):
            is_generator = np.arange(solution.shape[0]) < len(self._above.levels)
            fillers = solution.take(rows=is_generator)
            relations = self._chains.relations @ solution.take(rows=~is_generator)
        else:
            fillers = solution
            relations = zeros(chains.row_degrees, chains.column_degrees, chains.field)
        return Filling(Chains(fillers, self._above.boundary @ fillers), relations)

    @cached
    def _boundaries_and_relations(self) -> Reduction:
        """The reduction of all that is zero in E^1: the columns of d^0, and after them the relations of E^0."""
        matrix = hstack(self._incoming_d0, self._chains.quotients.matrix)
        boundary_count = self._incoming_d0.shape[1]
        # The homology knows which columns of d^0 are independent, and the others would only reduce to zero. It numbers
        # the relations by a basis of its own, so all of those take part.
        independent = self._homology.bars.independent
        relations = first_indices(matrix.shape[1])[boundary_count:]
        columns = np.concatenate([independent[independent < boundary_count], relations])
        return Reduction(matrix, columns=columns[degree_order(matrix.column_degrees[columns])])

    def bars(self, *, trace_chains: bool) -> BarTable:
        """Make the table of the bars of E^1."""
        relation_levels = self._relation_levels_below()
        levels = at_births(self._homology, generators=self._chains.levels, relations_below=relation_levels)
        intervals = Intervals.of(self._homology, levels)
        return BarTable.starting_on(
            page=1,
            intervals=intervals,
            cells=self._end_cells(),
            chains=self._traced_chains(intervals) if trace_chains else self._boundaries_alone(intervals),
            first_classes=identity(intervals.births, self._incoming_d0.field),
            levels_below=self._below.levels,
        )

    def _relation_levels_below(self) -> Array:
        return self._below.levels[_last_generators(self._below)]

    def _end_cells(self) -> EndCells:
        """Find the cells that start and end each bar. The cell of a relation is the last generator in it."""
        n = self._n
        birth = at_births(
            self._homology,
            generators=_cells(n, np.arange(len(self._chains.levels))),
            relations_below=_cells(n - 1, _last_generators(self._below)),
        )
        death = cells_at_deaths(
            self._homology,
            generators_above=_cells(n + 1, np.arange(len(self._above.levels))),
            relations=_cells(n, _last_generators(self._chains)),
        )
        return EndCells(birth, death)

    def _traced_chains(self, intervals: Intervals) -> Chains:
        """Return a cycle of d^0 for each bar, with its boundary."""
        cycles = self._homology.include()
        return Chains(cycles, self._boundaries(cycles, intervals.levels))

    def _boundaries_alone(self, intervals: Intervals) -> Chains:
        """Return the boundaries that `_traced_chains` gives, without the chains.

        A bar of level p has its boundary in F_{p-1}. Where the dim below has nothing that low, the boundary is zero,
        and the bar's cycle is not worked out.
        """
        # The homology holds a cycle x as a pair (x, r), with the relation r that cancels d^0 x. So it has a row for
        # each generator of this dim, and then one for each relation below.
        row_levels = np.concatenate([self._chains.levels, self._relation_levels_below()])
        may_have_boundary = row_levels > _lowest_level(self._below)
        pairs = self._homology.bars.cycles_within(may_have_boundary)  # a column for each bar, zero at the other levels
        cycles = kernel(self._homology.outgoing).first(pairs)  # the x of each
        return Chains(None, self._boundaries(cycles, intervals.levels))

    def _boundaries(self, cycles: GradedMatrix, levels: Array) -> GradedMatrix:
        """Return the boundaries of cycles of d^0, each written on generators below the cycle's level."""
        below = self._below
        boundaries = self._chains.boundary @ cycles
        if not len(below.relation_levels):
            return boundaries
        # Where a boundary has terms at its cycle's level, they are the leading terms of a relation.
        combinations = Reduction(below.quotients.matrix).solve(leading_terms(boundaries, below.levels, levels))
        return boundaries - below.relations @ combinations


def _lowest_level(chains: FilteredChains) -> int:
    """Return the lowest level of a generator, or a number above all levels if there is none."""
    return int(chains.levels.min(initial=NEVER))


def _last_generators(chains: FilteredChains) -> Indices:
    """Return the last generator, by degree, in each relation of a reduced basis of the relations of E^0."""
    if not len(chains.relation_levels):
        return first_indices(0)
    return relations_of(chains.quotients).leading


def _cells(n: int, places: Array) -> Array:
    """Write generators of dim n as the rows (dim, place) that EndCells holds."""
    cells = np.empty((len(places), 2), np.int32)
    cells[:, 0] = n
    cells[:, 1] = places
    return cells
