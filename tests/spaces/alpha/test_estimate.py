"""The bound that spares a small cloud the estimate of its triangulation."""

import numpy as np
import pytest

import specseq as ss
from specseq.spaces.alpha.estimate import _is_plainly_small, _most_cells

pytest.importorskip("gudhi")


@pytest.mark.parametrize(("count", "dim"), [(9, 1), (30, 2), (4, 3), (30, 3), (16, 4), (14, 5)])
def test_the_bound_holds_on_the_moment_curve_where_triangulations_are_largest(count, dim):
    points = np.linspace(0.1, 1, count)[:, None] ** np.arange(1, dim + 1)
    cells = len(ss.alpha(points))
    assert cells <= _most_cells(count, dim) <= 20 * cells


def test_only_a_cloud_that_could_pass_the_limit_is_sampled(rng):
    assert _is_plainly_small(rng.random((2000, 3)))
    assert not _is_plainly_small(rng.random((3000, 3)))
    assert not _is_plainly_small(rng.random((40, 100)))
