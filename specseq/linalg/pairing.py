"""The persistence pairs of a free complex, by the cheapest route to the pivots of its reduction.

Reduce a boundary matrix, with its rows and columns in order of degree. A column that does not reduce to zero is a
*killer*: it ends the bar that is *born* at its pivot row. A generator that is in no pair is *essential*, and starts a
bar without end.

The pairs depend only on the ranks of the lower left corners of the matrix. So these routes all give the same ones:

    reducing the columns, which computes homology;
    reducing the transpose with both orders reversed, which computes cohomology;
    a union-find in place of either, if each column of what is reduced has at most two entries.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from ..base.arrays import Array, Degrees, Indices, Offsets, Values
from ..base.immutable import Caching
from ..base.rationals import Attempt, exactly
from .fields import Field
from .indexing import as_indices, degree_order, positions, sorted_bars
from .kernels.links import gather_links, reduce_links
from .kernels.pivots import pivots_of_columns
from .kernels.sparse import Columns
from .matrix import GradedMatrix, transposed_columns, values_of

# A complex counts as a skeleton if so many times its Euler characteristic is more than the size of its largest dim.
_SKELETON_FACTOR = 20
_FEW_ESSENTIAL = 10  # if fewer than one generator in so many is essential, sorting those beats a pass over all


class PivotPairs(NamedTuple):
    """The column `killers[i]` has its pivot in the row `born[i]`. The pairs come in the order of the columns."""

    born: Indices
    killers: Indices


Pairs: TypeAlias = tuple[Indices, Indices]  # as an argument, a plain tuple (born, killers) serves as well
NO_PAIRS = PivotPairs(np.empty(0, np.int32), np.empty(0, np.int32))


class PairedBars(NamedTuple):
    """A `barcode`, with the generators that start and end each of its bars. An infinite bar has the killer -1.

    Of two generators with the same degree, the one with the lower number enters first. Equal bars come in the order of
    their killers, or if they are infinite of their starters. That is so on every route, and in `BarcodeBasis`.
    """

    barcode: Array
    starters: Array
    killers: Array

    @staticmethod
    def sorted(births: Degrees, deaths: Degrees, starters: Array, killers: Array) -> PairedBars:
        """Sort some bars, and drop the empty ones. Equal bars keep their order."""
        order = sorted_bars(births, deaths)
        return PairedBars(np.column_stack([births[order], deaths[order]]), starters[order], killers[order])


def paired_bars(pairs: Pairs, essential: Indices, birth_degrees: Degrees, death_degrees: Degrees) -> PairedBars:
    """Return the bars of pairs that come in the order of their killers, and of essential generators in their order."""
    born, killers = pairs
    finite_deaths = death_degrees[killers]
    lasting = (birth_degrees[born] < finite_deaths).nonzero()[0]  # most pairs are empty bars, and go no further
    starters = np.concatenate([born[lasting], essential])
    deaths = np.concatenate([finite_deaths[lasting], np.full(len(essential), np.inf)])
    all_killers = np.concatenate([killers[lasting], np.full(len(essential), -1, np.int32)])
    return PairedBars.sorted(birth_degrees[starters], deaths, starters, all_killers)


class Intervals(NamedTuple):
    """The births and deaths of some bars, in any order, and perhaps with bars of length zero."""

    births: Degrees
    deaths: Degrees


def is_incidence(indptr: Offsets) -> bool:
    """Return whether every column has at most two entries, as in the incidence matrix of a graph."""
    entry_count = indptr[-1]  # this alone rules out most matrices, without a pass over their columns
    return bool(entry_count <= 2 * len(indptr) and (indptr[1:] - indptr[:-1] <= 2).all())


def pivot_pairs(matrix: GradedMatrix, rows: Indices, columns: Indices, *, dual: bool = False) -> PivotPairs:
    """Return the pivots of the reduction on these rows and columns, in these orders.

    `dual` says that the transpose is likely to be quicker. A union-find is used wherever it can be, whatever that says.
    """
    if matrix.is_zero() or not len(rows) or not len(columns):
        return NO_PAIRS
    if is_incidence(matrix.indptr):
        return _pairs_of(_pivots_of_links(matrix, rows, columns), rows, columns)

    # The transpose is reduced with both orders reversed.
    reversed_rows = rows[::-1]
    reversed_columns = columns[::-1]
    if matrix.nnz <= 2 * matrix.shape[0]:  # then perhaps no row has more than two entries
        pivots = _pivots_of_links(matrix, reversed_rows, reversed_columns, rows_are_links=True)
        if len(pivots):
            return _pairs_of_transpose(pivots, rows, columns)
    height, width = matrix.shape
    if dual:
        transposed = transposed_columns(matrix)
        pivots = _pivots(transposed, width, rows=reversed_columns, columns=reversed_rows.copy(), field=matrix.field)
        return _pairs_of_transpose(pivots, rows, columns)
    arrays = (matrix.indptr, matrix.indices, values_of(matrix))
    return _pairs_of(_pivots(arrays, height, rows, columns, matrix.field), rows, columns)


def _pivots(matrix: Columns, height: int, rows: Indices, columns: Indices, field: Field) -> Indices:
    """Return, for each of `columns`, the place in `rows` of its pivot after the reduction, or -1."""
    indptr, indices, data = matrix
    return pivots_of_columns(indptr, indices, data, columns, positions(rows, height), len(rows), field.arithmetic)


def _pairs_of(pivots: Indices, rows: Indices, columns: Indices) -> PivotPairs:
    is_killer = pivots >= 0
    return PivotPairs(born=rows[pivots[is_killer]], killers=columns[is_killer])


def _pairs_of_transpose(pivots: Indices, rows: Indices, columns: Indices) -> PivotPairs:
    """Turn the pivots of the reversed transpose round, so that the pairs come in the order of the columns."""
    row_of_reversed_column = np.full(len(columns) + 1, -1, np.int32)  # a spare last place takes the pivots -1
    row_of_reversed_column[pivots] = rows[::-1]
    row_of_column = row_of_reversed_column[:-1][::-1]
    is_killer = row_of_column >= 0
    return PivotPairs(born=row_of_column[is_killer], killers=columns[is_killer])


def _reduced_links(
    matrix: GradedMatrix, rows: Indices, columns: Indices, attempt: Attempt, *, rows_are_links: bool = False
) -> Array:
    """Return the columns, or else the rows, as a reduced table of links. It is empty if one has over two entries."""
    height, width = matrix.shape
    link_count = len(rows if rows_are_links else columns)
    node_count = len(columns if rows_are_links else rows) + 1
    values = attempt.encode(values_of(matrix))
    links = np.zeros(4 * link_count, values.dtype)
    row_position = positions(rows, height)
    column_position = positions(columns, width)
    if not gather_links(matrix.indptr, matrix.indices, values, row_position, column_position, rows_are_links, links):
        return links[:0]
    reduce_links(links, np.zeros(2 * node_count, links.dtype), attempt.k)
    return links


def _pivots_of_links(matrix: GradedMatrix, rows: Indices, columns: Indices, *, rows_are_links: bool = False) -> Indices:
    """Return the position of the pivot of each of the `_reduced_links`, or -1."""
    reduce = partial(_reduced_links, matrix, rows, columns, rows_are_links=rows_are_links)
    links = exactly(reduce, matrix.field.arithmetic)
    return np.subtract(links[::4], 1).astype(np.int32, copy=False)


def linked(graph: GradedMatrix, rows: Indices, killers: Indices) -> GradedMatrix:
    """Return the killers of an incidence matrix, each reduced to the eldest rows of the two components that it joins.

    `rows` lists all rows, in order. A column of the result is its pivot, which is the younger of those two rows, plus a
    multiple of the elder. The elder is missing if its component is zero already, as after a column with one entry.

    The result is a reduction of the killers that is quick to divide by: each step goes from a row to the eldest of the
    component that absorbed it. The plain reduction may leave the edges of a long path as they are, and then a division
    takes a step for each of them.
    """

    def reduce(attempt: Attempt) -> tuple[Indices, Values]:
        links = _reduced_links(graph, rows, killers, attempt)
        return links[::2].astype(np.int32) - 1, attempt.decode(links[1::2].copy())

    # Give every column two entries, and then drop those whose row is -1.
    places, values = exactly(reduce, graph.field.arithmetic)
    padded = GradedMatrix(
        indptr=2 * np.arange(len(killers) + 1),
        indices=rows[places],
        data=values,
        rows=graph.row_degrees,
        columns=graph.column_degrees[killers],
        field=graph.field,
    )
    return padded.where(places >= 0)


def without(order: Indices, removed: Indices, size: int) -> Indices:
    """Return an order with some of its members removed. All of them are below `size`."""
    if not len(removed):
        return order
    keep = np.ones(size, bool)
    keep[removed] = False
    return order[keep[order]]


class Pairing(Caching):
    """Which generator of dim n kills which of dim n - 1, worked out one dim at a time as it is asked for.

    `boundaries` has the boundary matrix of every dim that has generators. `known` has the pairs of some dims, if the
    caller has found them in another way.

    A generator is in at most one pair, so the pairs of one dim *clear* rows and columns of its neighbours: those are
    left out of their reductions. A column that is born in a pair would reduce to zero, and a row that is a killer is
    never a pivot, as no cycle ends in it.

    What costs most is a column that reduces to zero, and after clearing only the essential generators do. Going down
    by homology, the generators of the bottom dim are never columns. Going up by cohomology, those of the top dim never
    are. A skeleton, such as a Rips complex, has a great many essential generators in its top dim, which shows in its
    Euler characteristic. So it goes by cohomology, as does any complex for which `by_cohomology` is set.
    """

    def __init__(
        self,
        boundaries: Mapping[int, GradedMatrix],
        known: Mapping[int, Pairs] | None = None,
        by_cohomology: bool = False,
    ) -> None:
        self.boundaries = boundaries
        self._by_cohomology = by_cohomology or _is_skeleton(boundaries)
        self._orders: dict[int, Indices] = {}
        self._pairs: dict[int, PivotPairs] = {}
        if known is not None:
            self._pairs = {n: PivotPairs(born, killers) for n, (born, killers) in known.items()}

    def degrees(self, n: int) -> Degrees:
        """Return the degrees of the generators of dim n."""
        return self.boundaries[n].column_degrees if n in self.boundaries else np.empty(0)

    def order(self, n: int) -> Indices:
        """Return the generators of dim n, by degree."""
        if n not in self._orders:
            self._orders[n] = degree_order(self.degrees(n))
        return self._orders[n]

    def pairs(self, n: int) -> PivotPairs:
        """Return the generators of dim n - 1 that die, and those of dim n that kill them, in the killers' order."""
        if self._needs_reducing(n):
            for dim in self._dims_leading_to(n):
                self._reduce(dim)
        return self._pairs.get(n, NO_PAIRS)

    def essential(self, n: int) -> Indices:
        """Return the generators of dim n that start a bar without end, by degree."""
        degrees = self.degrees(n)
        is_essential = np.ones(len(degrees), bool)
        is_essential[self.pairs(n + 1).born] = False
        is_essential[self.pairs(n).killers] = False
        essential = as_indices(is_essential)
        if len(essential) * _FEW_ESSENTIAL < len(degrees):
            return essential[degree_order(degrees[essential])]
        order = self.order(n)
        return order[is_essential[order]]

    def positive(self, n: int) -> Indices:
        """Return the generators of dim n that are no killers, by degree. Each is the last of some cycle."""
        return without(self.order(n), self.pairs(n).killers, len(self.degrees(n)))

    def dying(self, n: int) -> Indices:
        """Return the generators of dim n that are killed, by degree."""
        is_killed = np.zeros(len(self.degrees(n)), bool)
        is_killed[self.pairs(n + 1).born] = True
        order = self.order(n)
        return order[is_killed[order]]

    def bars(self, n: int) -> PairedBars:
        return paired_bars(self.pairs(n + 1), self.essential(n), self.degrees(n), self.degrees(n + 1))

    def intervals(self, n: int) -> Intervals:
        """Return the bars of dim n: first one for each of `pairs(n + 1)`, and then one for each of `essential(n)`."""
        born, killers = self.pairs(n + 1)
        essential = self.essential(n)
        deaths = np.concatenate([self.degrees(n + 1)[killers], np.full(len(essential), np.inf)])
        births = self.degrees(n)[np.concatenate([born, essential])]
        return Intervals(births, deaths)

    def barcode(self, n: int) -> Array:
        return self.bars(n).barcode

    def count_bars(self, n: int) -> int:
        """Return the length of `barcode(n)`, without sorting it."""
        births, deaths = self.intervals(n)
        return int((births < deaths).sum())

    def _needs_reducing(self, n: int) -> bool:
        return n not in self._pairs and n in self.boundaries and not self.boundaries[n].is_zero()

    def _dims_leading_to(self, n: int) -> range:
        """Return the dims to reduce, so that each clears the next and n is the last.

        They start where nothing is left to reduce before them, or at a union-find, which gains nothing by clearing.
        """
        direction = 1 if self._by_cohomology else -1
        start = n
        while not is_incidence(self.boundaries[start].indptr) and self._needs_reducing(start - direction):
            start -= direction
        return range(start, n + direction, direction)

    def _reduce(self, n: int) -> None:
        """Find the pairs of dim n, without the rows and columns that the known pairs of its neighbours clear."""
        if self._needs_reducing(n - 1) and is_incidence(self.boundaries[n - 1].indptr):
            self.pairs(n - 1)  # a union-find is so cheap that it always pays to clear by it
        matrix = self.boundaries[n]
        height, width = matrix.shape
        rows = without(self.order(n - 1), self._pairs.get(n - 1, NO_PAIRS).killers, height)
        columns = without(self.order(n), self._pairs.get(n + 1, NO_PAIRS).born, width)
        born, killers = pivot_pairs(matrix, rows, columns, dual=self._by_cohomology)
        self._pairs[n] = PivotPairs(as_indices(born), as_indices(killers))


def _is_skeleton(boundaries: Mapping[int, GradedMatrix]) -> bool:
    sizes = {n: matrix.shape[1] for n, matrix in boundaries.items()}
    euler_characteristic = sum(-size if n % 2 else size for n, size in sizes.items())
    return _SKELETON_FACTOR * abs(euler_characteristic) > max(sizes.values(), default=0)
