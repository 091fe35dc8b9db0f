"""The union-find on columns or rows with two entries, against the plain reduction."""

import numpy as np
import samples
from samples import seeded

from specseq.linalg.indexing import as_indices, first_indices
from specseq.linalg.matrix import hstack
from specseq.linalg.pairing import linked, pivot_pairs
from specseq.linalg.reduction import Reduction


def with_first_entries(matrix, count):
    return matrix.where(np.arange(matrix.nnz) - matrix.indptr[matrix.entry_columns] < count)


def random_graph(rng, field):
    """A matrix with up to two entries in each column, in random rows and with any coefficients."""
    matrix = samples.matrix(rng, np.zeros(60), np.zeros(90), field, density=0.05)
    return with_first_entries(matrix, 2)


def some_in_any_order(rng, count):
    return as_indices(rng.permutation(count)[: rng.integers(count // 2, count + 1)])


@seeded(14)
def test_the_pivots_on_any_rows_and_columns_are_those_of_the_reduction(rng, field):
    graph = random_graph(rng, field)
    one_column_too_long = hstack(graph, samples.matrix(rng, np.zeros(60), np.zeros(1), field, density=0.2))
    for matrix in (graph, graph.T, one_column_too_long.T):
        rows, columns = (some_in_any_order(rng, count) for count in matrix.shape)
        expected = Reduction(matrix, rows, columns)
        for dual in (False, True):
            born, killers = pivot_pairs(matrix, rows, columns, dual=dual)
            assert born.tolist() == expected.pivot_rows.tolist()
            assert killers.tolist() == expected.pivot_columns.tolist()


@seeded(14)
def test_the_linked_killers_have_the_same_pivots_and_the_same_span(rng, field):
    graph = random_graph(rng, field)
    rows = as_indices(rng.permutation(60))
    expected = Reduction(graph, rows)
    reduced = linked(graph, rows, expected.pivot_columns)
    assert Reduction(reduced, rows, first_indices(reduced.shape[1])).pivot_rows.tolist() == expected.pivot_rows.tolist()
    assert expected.remainder(reduced).is_zero()
