"""A cover that is too large is told only what it can change."""

from itertools import combinations

import pytest

import specseq as ss


@pytest.mark.parametrize("build", [ss.mayer_vietoris, ss.cover_complex, lambda _, cover: cover.nerve()])
def test_a_partition_is_not_told_to_lessen_its_overlap(build):
    graph = ss.SimplicialComplex(list(combinations(range(40), 2)))
    with pytest.raises(ss.LimitError, match="fewer pieces") as refusal:
        build(graph, ss.Cover.partition(graph, 40, star=False))
    assert "overlap" not in str(refusal.value)
