"""The routes that long arrays take through the sorts, against NumPy's plain ones."""

import numpy as np
import pytest

from specseq.linalg import indexing
from specseq.linalg.indexing import _as_keys, _is_comparing_quicker


@pytest.mark.parametrize("has_vector_sort", [False, True])
def test_both_sorts_give_the_stable_order(rng, monkeypatch, has_vector_sort):
    monkeypatch.setattr(indexing, "_KEYS_IN_CACHE", 0)
    monkeypatch.setattr(indexing, "_has_vector_sort", lambda: has_vector_sort)
    values = np.r_[rng.normal(size=900), 0.0, -0.0, np.inf, 1 + np.arange(9) * np.finfo(float).eps]
    degrees = rng.choice(values, 5000)
    assert _is_comparing_quicker(_as_keys(degrees)) == has_vector_sort
    assert indexing.degree_order(degrees).tolist() == np.argsort(degrees, kind="stable").tolist()


@pytest.mark.parametrize("runs", range(1, 7))
def test_sorted_runs_are_merged_with_ties_in_order(rng, runs):
    degrees = np.sort(rng.integers(0, 99, (runs, 2500))).ravel().astype(float)
    order = indexing.degree_order(degrees)
    assert order.dtype == np.int32
    assert order.tolist() == sorted(range(len(degrees)), key=degrees.__getitem__)


@pytest.mark.parametrize("values", [[0], [0, 1], range(12), range(3000), [0, 5, 2**31 - 2], range(10**6, 10**6 + 9)])
@pytest.mark.parametrize("rows_per_group", [1, 500])
def test_a_table_in_groups_has_the_same_distinct_rows(rng, monkeypatch, values, rows_per_group):
    monkeypatch.setattr(indexing, "_WORTH_DIVIDING", 1)
    monkeypatch.setattr(indexing, "_ROWS_PER_GROUP", rows_per_group)
    rows = rng.choice(values, (3000, 4)).astype(np.int32)[rng.integers(0, 3000, 6000)]
    given = rows.copy()
    _, first_places, ranks = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    found = indexing.distinct_rows(rows)
    assert found.first_places.tolist() == first_places.tolist()
    assert found.ranks.tolist() == ranks.ravel().tolist()
    assert np.array_equal(rows, given)
