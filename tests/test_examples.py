"""The generated manifolds: their homology, their cup products, and the links of their vertices."""

import numpy as np
import pytest

import specseq as ss


def is_homology_manifold(space):
    """Tell whether the link of each vertex has the homology of a sphere."""
    facets = space.simplices(space.dim).tolist()
    links = ([[w for w in facet if w != v] for facet in facets if v in facet] for v in space.vertices)
    return all(ss.SimplicialComplex(link).betti() == ss.examples.sphere(space.dim - 1).betti() for link in links)


@pytest.mark.parametrize("n", range(1, 5))
def test_spheres_and_projective_spaces(n):
    sphere, projective = ss.examples.sphere(n), ss.examples.projective_space(n)
    assert sphere.betti(field=3) == [1, *[0] * (n - 1), 1]
    assert np.array_equal(sphere.points[sphere.vertices ^ 1], -sphere.points)
    assert projective.betti() == [1] * (n + 1)
    assert projective.betti(field="Q") == [1, *[0] * (n - 1), n % 2]
    assert len(projective.cup_barcode(1, n - 1)) == 1
    assert is_homology_manifold(sphere) and is_homology_manifold(projective)


def test_dim_zero():
    assert (ss.examples.sphere(0).betti(), ss.examples.projective_space(0).betti()) == ([2], [1])


@pytest.mark.parametrize("field", [2, 3, "Q"])
def test_the_generator_of_the_complex_projective_plane_has_a_square(field):
    plane = ss.examples.complex_projective_plane()
    assert plane.betti(field=field) == [1, 0, 1, 0, 1]
    assert len(plane.cup_barcode(2, 2, field)) == 1 and is_homology_manifold(plane)


@pytest.mark.parametrize("build", [ss.examples.sphere, ss.examples.projective_space])
def test_dims_that_are_too_high_or_negative_are_refused(build):
    for n in (17, 10**12):
        with pytest.raises(ss.LimitError, match="Lower n"):
            build(n)
    with pytest.raises(ValueError, match="the dim n"):
        build(-1)
