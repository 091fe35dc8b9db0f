"""Lists of integers, whichever of the quick ways reads them."""

import pytest

import specseq as ss


@pytest.mark.parametrize("label", [-(2**31) - 1, -1, 2**31 - 1, 2**31, 2**32 - 1, 2**32])
def test_no_label_wraps_around(label):
    space = ss.SimplicialComplex([[0, 1], [1, label]], [0.5, 1.5])
    assert space.vertices.tolist() == sorted([0, 1, label])
    assert sorted(space.degrees(1)) == [0.5, 1.5]
