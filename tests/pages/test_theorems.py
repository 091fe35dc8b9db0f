"""The edge maps, the turn of a page and the gluing of the abutment, against the oracle and the theorems."""

from itertools import pairwise

import numpy as np
import oracle
import pytest
import samples
from samples import bars, inf, seeded

import specseq as ss

kinds = pytest.mark.parametrize("torsion", [False, True, "one degree"])


@seeded(14)
@kinds
def test_the_next_page_is_the_homology_of_this_one(rng, field, torsion):
    sequence = ss.SpectralSequence(samples.filtered(rng, field, torsion))
    for r in range(4):
        for p, q in sequence[r]:
            iso, entry = sequence[r].homology_isomorphism(p, q), sequence[r][p, q]
            ss.Morphism(iso.source, iso.target, iso.matrix)
            assert iso.is_isomorphism() and iso.target == sequence[r + 1][p, q] and iso.source.ambient == entry
            following = sequence[r + 1][p, q]
            for i, birth in enumerate(following.generators):
                here = entry.class_of(following.cycle(i), birth)
                assert iso(iso.source.class_of(here)) == following[f"h{i}"]


@seeded(14)
@kinds
def test_dimensions_and_the_edges_of_any_filtration(rng, field, torsion):
    complex_ = samples.filtered(rng, field, torsion)
    sequence = ss.SpectralSequence(complex_)
    for page in (sequence[0], sequence[2], sequence.infinity):
        for degree in (0, 1.5, 3, inf):
            sizes = {spot: page[spot].dimension(degree) for spot in page}
            assert page.dimensions(degree) == {spot: size for spot, size in sizes.items() if size}
    for n in complex_.modules:
        steps = sequence.abutment_filtration(n)
        for page in (sequence[2], sequence[3], sequence.infinity):
            inward, outward = page.edge_in(n), page.edge_out(n)
            for f in (inward, outward):
                ss.Morphism(f.source, f.target, f.matrix)
            assert bars(inward.image()) == bars(steps[min(steps)].source)
        assert inward.is_injective() and outward.is_surjective()
    with pytest.raises(ValueError, match="no edge maps"):
        sequence[0].edge_in(0)


def first_quadrant(rng, field):
    """Leray's sequence or that of a cover, both with a triangle in the base."""
    listed = {*samples.simplices(rng, 7, 9, 3), *samples.as_dict(ss.SimplicialComplex([[0, 1, 2]]))}
    space = samples.from_dict(samples.monotone(rng, sorted(listed, key=lambda cell: (len(cell), cell))))
    if rng.random() < 0.5:
        return ss.leray(space, [0, 1, 2, *rng.integers(0, 4, 4)], field=field)
    pieces = [[*ss.SimplicialComplex([[0]]).cells(0)] for _ in range(4)]
    for cell in listed:
        pieces[rng.integers(4)].append(cell)
    return ss.mayer_vietoris(space, ss.Cover.from_simplices(pieces), field=field)


@seeded(28)
def test_the_five_term_sequence_is_exact(rng, field):
    page = first_quadrant(rng, field)[2]
    maps = [page.edge_out(2), page.differential(2, 0), page.edge_in(1), page.edge_out(1)]
    assert all(ss.homology(f, g).is_zero() for f, g in pairwise(maps)) and maps[-1].is_surjective()


def test_the_edges_of_a_pair_are_its_long_exact_sequence(rng):
    pair = ss.relative(*samples.pair(rng), field=3)
    page = pair.spectral_sequence[1]
    for n in range(3):
        assert bars(page.edge_in(n).image()) == bars(pair.relative_map(n).image())
        assert bars(page.edge_out(n + 1).image()) == bars(pair.connecting_map(n + 1).image())
    with pytest.raises(ValueError, match=r"use E\[2\]"):
        ss.leray(ss.SimplicialComplex([[0, 1, 2]]), None)[1].edge_out(1)


@seeded(42)
@kinds
def test_the_stretches_tile_the_bars_and_add_up_to_e_infinity(rng, field, torsion):
    complex_ = samples.filtered(rng, field, torsion)
    sequence, expected = ss.SpectralSequence(complex_), oracle.Pages(complex_)
    for n in complex_.modules:
        gluing, homology = sequence.gluing(n), sequence.abutment(n)
        assert [[found[0][0], found[-1][1]] for found in gluing] == bars(sequence, n)
        assert all(a[1] == b[0] and a[2] > b[2] for found in gluing for a, b in pairwise(found))
        cycles = oracle.columns(homology.representatives)
        for degree in expected.degrees:
            alive = {i: p for i, found in enumerate(gluing) for start, end, p in found if start <= degree < end}
            sizes = {p: size for (p, q), size in sequence.infinity.dimensions(degree).items() if p + q == n}
            assert sizes == {p: list(alive.values()).count(p) for p in alive.values()}
            for i, p in alive.items():
                modulo = cycles[:i] + oracle.hit(complex_.boundaries[n + 1], degree)
                lies_in = [
                    expected.k.contains(modulo + expected.cycles(10**6, x, n, degree), [cycles[i]]) for x in (p - 1, p)
                ]
                assert lies_in == [False, True]


@seeded(14)
@pytest.mark.parametrize("kind", ["simplices", "rips of points", "top cubes", "alpha"])
def test_the_differentials_of_the_classical_sequence_are_the_bars(rng, field, kind):
    space = samples.SPACES[kind](rng)
    classical = ss.filtered(space, "degrees", field=field)
    sequence, value = ss.SpectralSequence(classical), classical.level_values
    found = {n: [] for n in range(5)}
    for r in range(1, sequence.collapse):
        for (p, q), d in sequence[r].differentials.items():
            found[p + q - 1] += [[value[p - r], value[p]]] * len(d.image().barcode())
    for (p, q), size in sequence.infinity.dimensions().items():
        found[p + q] += [[value[p], inf]] * size
    assert [sorted(found[n]) for n in range(2)] == [bars(space, n, field) for n in range(2)]
    assert not any(np.any(module.generators) for module in classical.modules.values())
