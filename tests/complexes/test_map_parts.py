"""Sums and composites of chain maps, and the long exact sequences of their kernels, images and cokernels."""

from itertools import pairwise

import numpy as np
import oracle
import pytest
import samples
from samples import bars, seeded

import specseq as ss
from specseq.complexes.chain import as_cochains


def null_homotopic(rng, source, target, field):
    """Return d h + h d for a random h. The source must be free."""
    h = {
        n: samples.matrix(rng, target.modules[n + 1].generators, source.modules[n].generators, field)
        for n in range(-1, 5)
    }
    maps = {n: target.boundaries[n + 1].matrix @ h[n] + h[n - 1] @ source.boundaries[n].matrix for n in source.modules}
    return ss.ChainMap(source, target, maps)


def random_map(rng, field):
    """Return a map from a free complex to one with torsion, which has a kernel, a cokernel and an induced map."""
    listed = samples.simplices(rng, count=4)
    degrees = samples.monotone(rng, listed)
    source = samples.from_dict({cell: degree + 1 for cell, degree in degrees.items()}).chains(field)
    free = samples.from_dict(degrees).chains(field)
    modules = {
        n: samples.with_relations(chains, samples.matrix(rng, chains.generators, rng.integers(2, 8, 2), field, 0.3))
        for n, chains in free.modules.items()
    }
    target = ss.ChainComplex(modules, {n: d.matrix for n, d in free.boundaries.items()}, close_relations=True)
    identities = {n: np.eye(len(module.generators), dtype=int) for n, module in modules.items()}
    return ss.ChainMap(source, target, identities) + null_homotopic(rng, source, target, field)


def as_cochain_map(f):
    return ss.ChainMap(
        as_cochains(f.source, None), as_cochains(f.target, None), {-n: g.matrix for n, g in f.maps.items()}
    )


def check_short_exact(inclusion, projection, dims):
    """The homology is exact in the middle, and the cone of the inclusion has the homology of the quotient."""
    for n in dims:
        assert ss.homology(inclusion.induced_map(n), projection.induced_map(n)).is_zero()
        assert bars(inclusion, n) == bars(projection.target, n)
    for first, second in pairwise(inclusion.long_exact_sequence()):
        assert ss.homology(first, second).is_zero()


@pytest.mark.parametrize("cochain", [False, True])
@seeded(7)
def test_kernel_image_and_cokernel_fit_the_long_exact_sequences(rng, field, cochain):
    f = random_map(rng, field)
    f = as_cochain_map(f) if cochain else f
    kernel, image, cokernel = f.kernel(), f.image(), f.cokernel()
    into_source = ss.ChainMap(kernel, f.source, {n: g.kernel_inclusion() for n, g in f.maps.items()})
    onto_image = ss.ChainMap(f.source, image, {n: g.image_projection() for n, g in f.maps.items()})
    into_target = ss.ChainMap(image, f.target, {n: g.image_inclusion() for n, g in f.maps.items()})
    onto_cokernel = ss.ChainMap(f.target, cokernel, {n: g.cokernel_projection() for n, g in f.maps.items()})
    check_short_exact(into_source, onto_image, f.source.modules)
    check_short_exact(into_target, onto_cokernel, f.source.modules)
    assert all(g.is_zero() for g in (into_target @ onto_image - f).maps.values())
    assert all(g.is_zero() for g in (f @ into_source).maps.values())
    for part in (kernel, image, cokernel):
        ss.save(part, "part.specseq")  # loading checks that it is a complex
        loaded = ss.load("part.specseq")
        for n in part.modules:
            assert bars(loaded, n) == bars(part, n)
            assert cochain or bars(part, n) == oracle.homology(part, n)


@seeded(4)
def test_homology_is_linear_and_a_functor(rng, field):
    g = random_map(rng, field)
    nothing = null_homotopic(rng, g.source, g.source, field)
    one = ss.ChainMap(g.source, g.source, {n: ss.Morphism.identity(C) for n, C in g.source.modules.items()})
    for n in g.source.modules:
        assert (g @ (one + nothing)).induced_map(n) == g.induced_map(n)
        assert (g + g - (-1) * g).induced_map(n) == g.induced_map(n) + g.induced_map(n) + g.induced_map(n)
        assert (g @ nothing).induced_map(n).is_zero()


@seeded(3)
def test_a_map_of_cochains_has_the_six_parts_of_its_negation(rng, field):
    f = random_map(rng, field)
    ss.save(as_cochain_map(f), "map.specseq")
    g = ss.load("map.specseq")
    assert g.spectral_sequence[2].support == sorted((-p, -q) for p, q in f.spectral_sequence[2])
    for n in range(5):
        assert np.array_equal(g.matching(-n), f.matching(n))
        for part, barcode in f.sixpack(n).items():
            assert np.array_equal(g.sixpack(-n)[part], barcode) and np.array_equal(g.bars(-n, part), barcode)
            assert not len(barcode) or g.bar(-n, 0, part) == f.bar(n, 0, part)


def test_the_cone_of_truncated_cochains_is_known_one_dim_less():
    cochains = ss.chain_complex(range(4), {}, dim=int, cochain=True, max_dim=3)
    f = ss.ChainMap(cochains, cochains, {})
    assert len(f.barcode(1)) == 2 and len(f.kernel().barcode(2)) == 1 and f.induced_map(2).is_zero()
    for ask in (f.barcode, f.sixpack, f.bars):
        with pytest.raises(ValueError, match="unknown at max_dim=3.*with max_dim=4"):
            ask(2)


def test_inclusions_compose_and_keep_their_cells(rng):
    points = rng.random((12, 2))
    X = ss.rips(points, 0.6, max_dim=1)
    A = X.subcomplex(range(9))
    B = A.subcomplex(range(5))
    composite = ss.relative(X, A) @ ss.relative(A, B)
    assert type(composite) is ss.ChainMap
    for n in (0, 1):
        assert bars(composite, n) == bars(composite.cokernel(), n) == bars(ss.relative(X, B), n)
        assert bars(composite.image(), n) == bars(B, n) and bars(composite.kernel(), n) == []
    assert set(ss.on_cells(composite.image().homology(0)["h0"])) <= set(B.cells(0))
    with pytest.raises(ValueError, match="above max_dim=1"):
        composite.cokernel().barcode(2)


def test_a_composite_is_known_as_far_as_both_maps_are(rng):
    points = rng.random((8, 2))
    short, long = ss.rips(points, 0.4, max_dim=1), ss.rips(points, 0.9, max_dim=1)
    whole = ss.rips(points, 0.9, max_dim=2)
    composite = ss.relative(whole, long) @ ss.relative(long, short)
    assert composite.induced_map(1).is_isomorphism() and "max_edge = 0.4" in repr(composite.target)
    through_fewer_dims = ss.relative(whole, long) @ ss.relative(long, whole)
    assert through_fewer_dims.induced_map(1).is_isomorphism()
    with pytest.raises(ValueError, match="above max_dim=1"):
        through_fewer_dims.barcode(2)


def test_maps_that_do_not_fit_are_refused():
    disc, rim = ss.SimplicialComplex([[0, 1, 2]]), ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]])
    f = ss.relative(disc, rim)
    with pytest.raises(ValueError, match="target of f must be the source of g, but in dim 2 one has 1"):
        f @ f
    with pytest.raises(ValueError, match="one source"):
        f + ss.relative(disc, disc)
    with pytest.raises(ValueError, match="mix the fields"):
        f - ss.relative(disc, rim, field=3)
    with pytest.raises(ValueError, match="cannot mix a complex of chains with one of cochains"):
        ss.ChainMap(f.source, ss.chain_complex([0], {}, dim=int, cochain=True), {})
    with pytest.raises(TypeError):
        f + 1
