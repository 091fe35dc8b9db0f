"""The diagonal of a complex of cells, which cuts each cell into a front and a back. Cup products are its dual.

The diagonal takes a cell of dim m + n to a sum of terms ± front ⊗ back, where the front has dim m and the back dim n.
Each term is a *cut*. The cup product of two cochains has on a cell the value: the sum, over its cuts, of ± the first
cochain on the front times the second on the back.

The cup product commutes only up to a homotopy, the cup-1 product, and that in turn up to the cup-2 product, and so on.
The cup-i product has *higher cuts*: those of a cell of dim m + n - i, into a front and a back that overlap in dim i.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Values
from ..base.limits import check_size
from ..linalg.indexing import entry_pairs
from ..linalg.matrix import GradedMatrix, column_lengths, from_entries, values_of
from .filtered import FilteredComplex


class Cuts(NamedTuple):
    """Cut i is the term fronts[i] ⊗ backs[i] of the diagonal of cells[i], negated where `minus` is set.

    Cells are given by their places among the generators of their dim, or by their keys in a space.
    """

    cells: Array
    fronts: Array
    backs: Array
    minus: Array


def unsigned_cuts(cell_count: int, fronts: Sequence[Array], backs: Sequence[Array]) -> Cuts:
    """Return cuts over GF(2). Each way to cut gives one array of `fronts` and one of `backs`, with a row a cell."""
    cells = np.tile(np.arange(cell_count), len(fronts))
    return Cuts(cells, fronts=np.concatenate(fronts), backs=np.concatenate(backs), minus=np.zeros(len(cells), bool))


def check_cut_count(count: int) -> None:
    check_size(count, "the cells would be cut in {} ways", "Use a smaller complex, or a lower dim")


class Geometric(FilteredComplex):
    """A filtered complex whose generators are cells."""

    @abstractmethod
    def _cuts(self, m: int, n: int) -> Cuts:
        """Return the cuts of the cells of dim m + n into a front of dim m and a back of dim n."""


def cuts_of(complex_: Geometric, m: int, n: int) -> Cuts:
    return complex_._cuts(m, n)  # noqa: SLF001


class OuterTerms(NamedTuple):
    """Terms of cup products. Each adds its value, on its cell, to the product of a left and a right cochain."""

    cells: Array
    left_cochains: Array
    right_cochains: Array
    values: Values


def outer_terms(cuts: Cuts, left: GradedMatrix, right: GradedMatrix) -> OuterTerms:
    """Return the terms of all products of a left and a right cochain, without adding them up.

    Here the cochains are the rows: `left` has a column for each front, and `right` one for each back. There is a term
    for every cut, every entry of its front, and every entry of its back.
    """
    has_terms = (column_lengths(left)[cuts.fronts] > 0) & (column_lengths(right)[cuts.backs] > 0)
    fronts = cuts.fronts[has_terms]
    backs = cuts.backs[has_terms]
    term_count = np.dot(column_lengths(left)[fronts].astype(float), column_lengths(right)[backs])
    check_size(term_count, "the products would have {} terms", "Use a smaller complex, or one with fewer bars")

    cut_of_term, left_entries, right_entries = entry_pairs(left.indptr, fronts, right.indptr, backs)
    field = left.field
    values = field.multiply(values_of(left)[left_entries], values_of(right)[right_entries])
    values = field.multiply(values, field.signs(cuts.minus[has_terms][cut_of_term]))
    return OuterTerms(
        cells=cuts.cells[has_terms][cut_of_term],
        left_cochains=left.entry_rows[left_entries],
        right_cochains=right.entry_rows[right_entries],
        values=values,
    )


def cup_products(cuts: Cuts, left: GradedMatrix, right: GradedMatrix, rows: Array) -> GradedMatrix:
    """Return the cup product of each column of `left` with each of `right`, with the second running fastest.

    `rows` has the degrees of the cells that are cut. The columns of the result all have the degree 0.
    """
    terms = outer_terms(cuts, left.T, right.T)
    columns = terms.left_cochains.astype(np.int64) * right.shape[1] + terms.right_cochains
    column_degrees = np.zeros(left.shape[1] * right.shape[1])
    return from_entries(terms.cells, columns, terms.values, rows, column_degrees, left.field)
