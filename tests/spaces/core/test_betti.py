"""Betti numbers, against the ranks of the boundaries of the cells that have entered."""

import galois
import numpy as np
import pytest
import samples

import specseq as ss


def by_ranks(space, degree, dim_count):
    chains = space.chains(2)
    sizes = [int((space.degrees(n) <= degree).sum()) for n in range(dim_count)]
    entered = [chains.boundaries[n].matrix.toarray()[:, space.degrees(n) <= degree] for n in range(dim_count + 1)]
    ranks = [np.linalg.matrix_rank(galois.GF2(matrix)) if matrix.size else 0 for matrix in entered]
    return [sizes[n] - ranks[n] - ranks[n + 1] for n in range(dim_count)]


@pytest.mark.parametrize("kind", samples.SPACES)
def test_every_kind_of_space_has_betti_numbers(kind):
    space = samples.SPACES[kind](np.random.default_rng(3))
    last = space.betti()
    assert len(last) == space.max_dim + 1 if hasattr(space, "max_dim") else len(last) > space.dim
    assert last == by_ranks(space, np.inf, len(last)) and set(map(type, last)) == {int}
    for degree in (-np.inf, 0, 1):
        assert space.betti(degree) == by_ranks(space, degree, len(last))


def test_a_pair_has_relative_betti_numbers():
    disc = ss.SimplicialComplex([[0, 1], [1, 2], [0, 2], [0, 1, 2]], [0, 0, 0, 2])
    pair = ss.relative(disc, ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]], [1, 1, 1]))
    assert [pair.betti(degree) for degree in (0, 1, 2)] == [[1, 1, 0], [0, 0, 0], [0, 0, 1]]


def test_degrees_past_the_end_of_a_rips_complex_are_unknown():
    space = ss.rips([[0], [1], [3]], max_edge=1.5)
    assert space.betti() == space.betti(1.5) == [2, 0]
    with pytest.raises(ValueError, match="stops at the degree 1.5"):
        space.betti(2)
    with pytest.raises(ValueError, match="the degree must be one number"):
        space.betti(np.nan)
