"""Complexes of cochains answer in the user's own numbers, and truncated ones answer only what is determined."""

import pickle
from itertools import product

import numpy as np
import oracle
import pytest
import samples
from samples import bars, seeded

import specseq as ss


def faces(simplex):
    return {simplex[:i] + simplex[i + 1 :]: (-1) ** i for i in range(len(simplex))} if len(simplex) > 1 else {}


class Sample:
    """A random filtered complex of simplices, which builds its chains, its cochains, or its cochains negated."""

    def __init__(self, rng, field, persistent=True):
        self.cells = samples.simplices(rng, count=4)
        self.levels = samples.monotone(rng, self.cells, (0, 1, 1, 2))
        self.degrees = samples.monotone(rng, self.cells) if persistent else dict.fromkeys(self.cells, 0)
        self.field = field

    def cofaces(self, cell):
        return {other: faces(other)[cell] for other in self.cells if cell in faces(other)}

    def build(self, cochain, sign=1, max_dim=None, max_level=None):
        """With the sign -1, the cochains are built as a chain complex."""
        listed = [
            cell
            for cell in self.cells
            if (max_dim is None or len(cell) - 1 <= max_dim) and (max_level is None or self.levels[cell] <= max_level)
        ]
        return ss.chain_complex(
            listed,
            self.cofaces if cochain else faces,
            dim=lambda cell: sign * (len(cell) - 1),
            degree=lambda cell: -self.degrees[cell] if cochain else self.degrees[cell],
            level=lambda cell: sign * self.levels[cell],
            field=self.field,
            cochain=cochain and sign == 1,
            max_dim=max_dim,
            max_level=max_level,
        )


def two_cochains(**options):
    return ss.chain_complex("ab", {"a": ["b"]}, dim={"a": 1, "b": 2}, level={"a": 0, "b": 2}, cochain=True, **options)


def test_a_differential_has_the_bidegree_of_cohomology():
    E = ss.SpectralSequence(two_cochains())
    assert E[2].dimensions() == {(0, 1): 1, (2, 0): 1} and E.collapse == 3
    assert list(E[2].differentials) == [(0, 1)] and E[2].differential(0, 1).target is E[2][2, 0]
    assert E[2][2, 0].cycle(0) == {"b": 1} and list(E[2][0, 1].bars().birth_cell) == ["a"]
    assert repr(E[2][0, 1]).startswith("E_2[0, 1]: ")
    assert "d_2: (0, 1) -> (2, 0)" in repr(E) and "H^2: 0 bars" in repr(E) and "collapses at E_3" in repr(E)
    assert "degree = {#1}{1 - #1}" in E[2].to_latex("spectralsequences") and "d_{2}" in E[2].to_latex()
    assert E[2].plot().get_title() == "$E_{2}$ over GF(2)"
    with pytest.raises(ValueError, match=r"no class in E_3\[0, 1\]: it must lie in F\^0, and its boundary in F\^3"):
        E[3][0, 1].class_of(["a"])


def test_an_entry_of_a_dual_sequence_has_its_own_indices_in_its_title():
    R = ss.leray(*ss.examples.circle_bundle(1)).cohomology()
    assert repr(R[2][2, 1]).startswith("E_2[2, 1]: ")


@seeded(7)
def test_cochains_are_chains_with_negated_indices(rng, field):
    sample = Sample(rng, field)
    cochains = sample.build(cochain=True)
    negated = sample.build(cochain=True, sign=-1)
    E = ss.SpectralSequence(cochains)
    F = ss.SpectralSequence(negated)
    naive = oracle.Pages(negated)
    assert E.collapse == F.collapse
    for r in (0, 1, 2, 3):
        assert E[r].support == sorted((-p, -q) for p, q in F[r])
        assert list(E[r].differentials) == sorted((-p, -q) for p, q in F[r].differentials)
        for p, q in E[r]:
            assert bars(E[r][p, q]) == naive.entry(r, -p, -p - q)
            assert E[r].differential(p, q).target is E[r][p + r, q - r + 1]
            assert E[r].homology_isomorphism(p, q).is_isomorphism()
    for n in cochains.modules:
        assert bars(E, n) == bars(cochains.cohomology(n)) == oracle.homology(negated, -n)
        assert E.gluing(n) == [[(a, b, -p) for a, b, p in stretches] for stretches in F.gluing(-n)]
        assert E.has_extension(n) == F.has_extension(-n)
        for p, inclusion in E.abutment_filtration(n).items():
            assert bars(inclusion.source) == naive.abutment_filtration(-p, -n)
        for i in range(len(E.barcode(n))):
            cocycle = cochains.cohomology(n).cocycle(i)
            assert cocycle == E.cycle(n, i) and cochains.boundaries[n](cocycle).vector.is_zero()


@seeded(4)
def test_the_sequence_of_the_cochains_is_the_dual_one(rng, field):
    sample = Sample(rng, field, persistent=False)
    E = ss.SpectralSequence(sample.build(cochain=True))
    R = ss.SpectralSequence(sample.build(cochain=False)).cohomology()
    for r in (0, 1, 2, 3, np.inf):
        assert E[r].dimensions() == R[r].dimensions() and list(E[r].differentials) == list(R[r].differentials)


def test_the_edge_maps_of_cochains_start_at_the_base_and_end_at_the_fibre():
    places = {"1": (0, 0), "fibre": (0, 1), "base": (2, 0), "top": (2, 1)}
    E = ss.SpectralSequence(ss.double_complex(places, {}, {}, bidegree=places, cochain=True))
    assert E[2].edge_in(2).source is E[2][2, 0] and E[2].edge_in(2).is_isomorphism()
    assert E[2].edge_out(1).target is E[2][0, 1] and E[2].edge_out(1).is_isomorphism()
    arrow = ss.SpectralSequence(ss.chain_complex([0, 1], {0: [1]}, dim=int, level=int, cochain=True))
    with pytest.raises(ValueError, match=r"use E\[2\].edge_in\(0\)"):
        arrow[1].edge_in(0)


@seeded(3)
def test_cochains_are_saved_shrunk_multiplied_and_drawn(rng, field):
    sample = Sample(rng, field)
    cochains = sample.build(cochain=True)
    E = ss.SpectralSequence(cochains)
    ss.save(E, "sequence.specseq")
    assert repr(ss.load("sequence.specseq")) == repr(pickle.loads(pickle.dumps(E))) == repr(E)
    model = ss.minimal_model(cochains)
    assert repr(ss.SpectralSequence(model.complex)[2]) == repr(E[2])
    assert (cochains.boundaries[0].matrix @ model.include(0, model.complex.homology(0).representatives)).is_zero()
    square = ss.SpectralSequence(ss.tensor(two_cochains(field=field), two_cochains(field=field), levels=True))
    assert square[2].dimensions() == {(0, 2): 1, (2, 1): 2, (4, 0): 1} and square.collapse == 3
    if field == 2:
        assert "$H^{0}$" in [axes.get_title()[:7] for axes in E.plot_extension(0).axes]


def test_a_map_of_cochains_gives_a_map_of_sequences():
    lower = ss.FilteredComplex(two_cochains().chains, {1: [0], 2: [1]})
    E = ss.SpectralSequence(lower)
    F = ss.SpectralSequence(two_cochains())
    assert ss.sequence_map(E, F)[1][0, 1].is_isomorphism()
    with pytest.raises(ValueError, match=r"lowers a level: generator b of dim 2 has level 2.*F\^2"):
        ss.sequence_map(F, E)
    with pytest.raises(ValueError, match="lowers a level: generator a of dim 1"):
        ss.FilteredComplex(lower.chains, {1: [1], 2: [0]})


@pytest.mark.parametrize("cochain", [False, True])
@seeded(4, fields=(2, 3))
def test_what_a_truncated_complex_tells_is_true_of_the_whole(rng, field, cochain):
    sample = Sample(rng, field, persistent=field == 2)
    whole = ss.SpectralSequence(sample.build(cochain))
    for max_dim, max_level in ((None, 2), (None, 4), (2, None), (2, 3)):
        ss.save(sample.build(cochain, max_dim=max_dim, max_level=max_level), "part.specseq")
        part = ss.SpectralSequence(ss.load("part.specseq"))
        assert repr(part)

        def is_known(r, p, q, max_dim=max_dim, max_level=max_level):
            has_dims = max_dim is None or p + q < max_dim + (r == 0)
            return has_dims and (max_level is None or p + max(r - 1, 0) <= max_level)

        for r in range(4):
            assert part[r].support == [spot for spot in whole[r] if is_known(r, *spot)]
            for p, n in product(range(6), range(3)):
                if is_known(r, p, n - p):
                    assert bars(part[r][p, n - p]) == bars(whole[r][p, n - p])
                else:
                    with pytest.raises(ValueError, match="is unknown"):
                        part[r][p, n - p]
            expected = {
                (p, q): bars(d.image())
                for (p, q), d in whole[r].differentials.items()
                if (is_known(r + 1, p, q) if cochain else is_known(r + 1, p - r, q + r - 1))
            }
            assert {spot: bars(d.image()) for spot, d in part[r].differentials.items()} == expected


def test_the_bounds_are_told_as_the_user_gave_them():
    chains = ss.chain_complex(range(5), {}, dim=int, max_dim=3)
    assert list(chains.modules) == [0, 1, 2, 3] and len(chains.barcode(2)) == 1
    with pytest.raises(ValueError, match="dim 3 is unknown at max_dim=3.*Build it with max_dim=4"):
        chains.barcode(3)

    E = ss.SpectralSequence(two_cochains(max_level=2))
    assert E[2].support == [(0, 1)] and E.infinity.support == [] and '"?" is unknown at max_level=2' in repr(E)
    assert E[2].differential(0, 1).is_injective() and E[2].to_latex("spectralsequences").count(r"\class") == 2
    with pytest.raises(ValueError, match="Build it with max_level=3"):
        E[2][2, 0]
    for ask in (
        E[2].differential(0, 1).cokernel,
        lambda: E.barcode(1),
        lambda: E.infinity[0, 1],
        lambda: E.plot("barcode"),
        lambda: ss.tensor(E.complex, E.complex, levels=True),
        lambda: ss.FilteredComplex(E.complex.chains, {1: [0], 2: [0]}),
        lambda: ss.ChainMap(E.complex, E.complex, {}).barcode(0),
    ):
        with pytest.raises(ValueError, match="is unknown|is its cokernel"):
            ask()


def test_a_bound_on_levels_excuses_only_the_generators_past_it():
    with pytest.raises(ValueError, match="holds b, which is not among"):
        ss.chain_complex("a", {"a": ["b"]}, dim=len, level={"a": 0}, cochain=True, max_level=5)
    with pytest.raises(ValueError, match="holds b, which is not among"):
        ss.chain_complex("a", {"a": ["b"]}, dim=len, level=len, cochain=True, max_level=5)
