"""Mapping tori, against Wang's sequence at every degree."""

from itertools import combinations

import numpy as np
import pytest
import samples
from samples import as_dict, bars, seeded

import specseq as ss


def with_a_self_map(rng):
    """Return a random filtered complex, grown until a random vertex map keeps it and raises no degree."""
    f = rng.integers(0, 7, 7) if rng.random() < 0.5 else rng.permutation(7)
    degrees = {(v,): 3 for v in range(7)}
    for simplex in samples.simplices(rng, vertices=7, count=3, width=3):
        degree = int(rng.integers(0, 2)) + len(simplex)
        for _ in range(12):  # no permutation of 7 things has a higher order
            for size in range(1, len(simplex) + 1):
                for face in combinations(simplex, size):
                    degrees[face] = min(degree, degrees.get(face, degree))
            simplex = tuple(sorted(set(f[list(simplex)].tolist())))
    return samples.from_dict(degrees), f


def alive(barcode, degree):
    return sum(birth <= degree < death for birth, death in barcode)


@seeded(14)
def test_wangs_sequence_is_the_cokernel_and_the_kernel_of_one_minus_the_map(rng, field):
    X, f = with_a_self_map(rng)
    T = ss.mapping_torus(X, f)
    E = ss.leray(T, T.projection, field=field)
    induced = ss.simplicial_map(X, X, f, field=field).induced_map
    identity = ss.simplicial_map(X, X, field=field).induced_map
    below = []
    for n in range(X.dim + 2):
        difference = identity(n) - induced(n)
        cokernel, kernel = bars(difference.cokernel()), bars(difference.kernel())
        assert (bars(E[2][0, n]), bars(E[2][1, n])) == (cokernel, kernel)
        for degree in range(5):
            assert alive(bars(T, n, field), degree) == alive(cokernel + below, degree)
        below = kernel


def test_classical_examples():
    circle = [[0, 1], [1, 2], [0, 2]]
    assert ss.mapping_torus(circle, [0, 0, 0]).betti() == [1, 1, 0]
    assert ss.mapping_torus(circle, [1, 2, 0]).cup_barcode(1, 1, field=3).tolist() == [[0, np.inf]]
    twisted = ss.mapping_torus(ss.examples.sphere(2), lambda v: v ^ 1)
    assert (twisted.betti(), twisted.betti(field="Q")) == ([1, 1, 1, 1], [1, 1, 0, 0])
    assert ss.mapping_torus([], {}).betti() == []


def test_a_rotated_point_cloud_has_no_bars_of_mere_rounding():
    angles = 2 * np.pi * np.arange(12) / 12
    X = ss.rips(np.column_stack([np.cos(angles), np.sin(angles)]), 1.2, max_dim=2)
    T = ss.mapping_torus(X, np.roll(np.arange(12), 1))
    assert (T.max_dim, T.dim) == (2, 3)
    assert np.allclose(T.barcode(2), X.barcode(1)) and T.betti() == [1, 2, 1]
    with pytest.raises(ValueError, match="before its image .* tolerance="):
        ss.mapping_torus(X, np.roll(np.arange(12), 1), tolerance=0)


def test_an_image_takes_the_maps_that_keep_its_diagonals():
    ring = ss.cubical([[0, 0, 0], [0, 7, 0], [0, 0, 0]])
    T = ss.mapping_torus(ring, lambda v: v[::-1])
    assert (bars(T, 2), bars(T, 2, 3)) == ([[0, 7]], [])
    with pytest.raises(ValueError, match="mirroring one axis"):
        ss.mapping_torus(ring, lambda v: (6 - v[0], v[1]))


def test_a_saved_torus_keeps_its_projection():
    T = ss.mapping_torus([["a", "b"], ["b", "c"], ["a", "c"]], {"a": "a", "b": "c", "c": "b"})
    ss.save(T, "torus.specseq")
    loaded = ss.load("torus.specseq")
    assert as_dict(loaded) == as_dict(T) and loaded.projection == T.projection and T.projection["b", 2] == 2


def test_bad_maps_name_a_cell():
    path = ss.SimplicialComplex([["a", "b"], ["b", "c"]], [1, 2])
    with pytest.raises(ValueError, match=r"\(b,c\) goes to \(a,c\), which the space lacks"):
        ss.mapping_torus(path, {"a": "b", "b": "a", "c": "c"})
    with pytest.raises(ValueError, match=r"\(a\) enters at 1, before its image \(c\) at 2"):
        ss.mapping_torus(path, {"a": "c", "b": "b", "c": "a"})
    with pytest.raises(ValueError, match="takes the vertex 'a' to 'A', which is not a vertex"):
        ss.mapping_torus(path, str.upper)
    assert ss.mapping_torus(path, {"a": "c", "b": "b", "c": "a"}, tolerance=1).barcode(1).tolist() == [[1, np.inf]]
    torus = ss.examples.torus_mesh(4)
    size = len(ss.mapping_torus(torus, range(16)))
    ss.set_limits(cells=size - 1)
    with pytest.raises(ss.LimitError, match=f"up to {size:,} cells"):
        ss.mapping_torus(torus, range(16))
