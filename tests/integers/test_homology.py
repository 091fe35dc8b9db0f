"""Homology over Z, against a naive Smith form and the universal coefficient theorem."""

import pickle
import sys
from fractions import Fraction
from itertools import combinations, product
from types import SimpleNamespace

import numpy as np
import pytest
import samples
from smith import check_group, kernel, random_complex, smith

import specseq as ss
from specseq.integers.groups import invariant_factors
from specseq.spaces.cell_complex import space_of

seeds = pytest.mark.parametrize("rng", range(3), indirect=True)


def by_matrices(boundaries, field="Q", **options):
    """The generator j of dim n is named (n, j)."""
    rule = {
        (n, j): {(n - 1, i): value for i, value in enumerate(column) if value}
        for n, matrix in boundaries.items()
        for j, column in enumerate(matrix.T)
    }
    return ss.chain_complex(rule, rule, dim=lambda name: name[0], field=field, **options)


def check_space(group, X, n, degree, is_zero=lambda cell: False):
    chains = X.chains("Q")
    alive = {
        m: np.array([d <= degree and not is_zero(c) for c, d in zip(X.cells(m), X.degrees(m), strict=True)], bool)
        for m in (n - 1, n, n + 1)
    }
    outgoing, incoming = (chains.boundaries[m].matrix.toarray()[alive[m - 1]][:, alive[m]] for m in (n, n + 1))
    names = [cell for cell, is_alive in zip(X.cells(n), alive[n], strict=True) if is_alive]
    check_group(group, names, kernel(outgoing), incoming)


def plane_as_distances(rng, late=2):
    """A flag complex that is RP² at the degree 1. The other edges enter later, and some of them together."""
    triangles = ["012", "023", "034", "045", "015", "124", "235", "134", "245", "135"]
    cells = sorted({frozenset(face) for t in triangles for k in (1, 2, 3) for face in combinations(t, k)}, key=sorted)
    upper = np.triu(rng.integers(late, late + 40, (len(cells), len(cells))), 1)
    distances = (upper + upper.T).astype(float)
    for (i, a), (j, b) in product(enumerate(cells), repeat=2):
        if a < b:
            distances[i, j] = distances[j, i] = rng.choice([0.5, 1])
    return distances


def plane_as_image():
    """RP² at the degree 3: the vertices of a cube of six axes stand for the sets of the six vertices of RP²."""
    triangles = ["012", "023", "034", "045", "015", "124", "235", "134", "245", "135"]
    values = np.full((2,) * 6, 5.0)
    for triangle in triangles:
        for k in (1, 2, 3):
            for face in combinations(triangle, k):
                values[tuple(int(str(axis) in face) for axis in range(6))] = k
    return ss.cubical(values, on="vertices")


def test_the_square_of_the_projective_plane():
    plane = ss.examples.projective_space(2)
    X = ss.product(plane, plane)
    assert [str(X.integral_homology(n)) for n in range(-1, 6)] == ["0", "Z", "(Z/2)^2", "Z/2", "Z/2", "0", "0"]


@pytest.mark.parametrize("rng", range(12), indirect=True)
def test_complexes_have_the_groups_of_a_naive_smith_form(rng, arithmetic):
    boundaries, _ = random_complex(rng, largest=6)
    C = by_matrices(boundaries, field=2)
    for n in range(4):
        names = [(n, j) for j in range(boundaries[n].shape[1])]
        check_group(C.integral_homology(n), names, kernel(boundaries[n]), boundaries[n + 1])


@pytest.mark.parametrize("largest", [2**15, 2**31, 2**62])
def test_entries_may_outgrow_machine_integers(rng, largest):
    matrix = np.triu(rng.integers(-largest, largest, (6, 7)), 1).astype(object)
    matrix[range(5), range(5)] = 1
    matrix = np.vstack([rng.integers(-largest, largest, (1, 7)).astype(object), matrix[:5]])
    group = by_matrices({0: np.zeros((0, 6)), 1: matrix}).integral_homology(1)
    check_group(group, [(1, j) for j in range(7)], kernel(matrix), np.zeros((7, 0), object))


def test_a_scaled_hilbert_matrix_has_its_smith_form():
    scale = int(np.lcm.reduce(np.arange(1, 28)))
    matrix = np.array([[scale // (i + j + 1) for j in range(14)] for i in range(14)], object)
    group = by_matrices({0: np.zeros((0, 14)), 1: matrix}).integral_homology(0)
    assert group.torsion == [order for order in smith(matrix) if order > 1]


@seeds
@pytest.mark.parametrize("kind", samples.SPACES)
def test_every_kind_of_space_has_the_naive_groups_and_cycles(rng, kind, never_listed):
    X = samples.SPACES[kind](rng)
    degree = rng.choice(X.degrees(1)) if len(X.degrees(1)) else np.inf
    for n in range(len(X.betti())):
        check_space(X.integral_homology(n, degree), X, n, degree)


@pytest.mark.parametrize("rng", range(2), indirect=True)
def test_a_rips_complex_that_is_not_listed_shows_torsion(rng, never_listed, arithmetic):
    X = ss.rips(plane_as_distances(rng), 3, max_dim=2, metric="precomputed")
    assert not space_of(X).is_listed
    assert X.integral_homology(1, 1).torsion == [2]
    for n, degree in [(1, 1), (1, 2), (2, 2)]:
        check_space(X.integral_homology(n, degree), X, n, degree)


def test_an_image_that_is_not_listed_shows_torsion(never_listed, arithmetic):
    X = plane_as_image()
    assert not space_of(X).is_listed
    assert X.integral_homology(1, 3).torsion == [2]
    check_space(X.integral_homology(1, 3), X, 1, 3)
    assert X.exceptional_primes(1) == [2]


@pytest.mark.parametrize("rng", range(3), indirect=True)
def test_the_universal_coefficient_theorem_holds_for_our_barcodes(rng, never_listed):
    bundle, _ = ss.examples.circle_bundle(6)
    spaces = [
        (ss.lower_star(bundle, rng.integers(5, size=len(bundle.cells(0)))), [2, 3, 4]),
        (ss.rips(plane_as_distances(rng), max_dim=2, metric="precomputed"), [1, 2, 5, 12, np.inf]),
        (ss.cubical(rng.integers(6, size=(5, 4, 4)), periodic=[True, False, True]), [2, 3, 5]),
    ]
    for X, degrees in spaces:
        for degree, p in product(degrees, [2, 3, 5]):
            groups = [X.integral_homology(n, degree) for n in range(len(X.betti()))]
            torsion = [0] + [sum(order % p == 0 for order in group.torsion) for group in groups]
            assert X.betti(degree, field=p) == [G.rank + torsion[n] + torsion[n + 1] for n, G in enumerate(groups)]


@seeds
def test_pairs_have_the_naive_groups_and_cycles(rng):
    plane = ss.examples.projective_space(2)
    X = ss.lower_star(plane, rng.integers(3, size=len(plane.cells(0))))
    vertices = {v for (v,) in X.cells(0) if rng.random() < 0.5}
    P = ss.relative(X, vertices, field=2)
    for n, degree in product(range(3), [1, 2]):
        check_space(P.integral_homology(n, degree), X, n, degree, is_zero=vertices.issuperset)


def test_a_subcomplex_counts_once_it_has_joined():
    disc = ss.SimplicialComplex([[0, 1, 2]])
    rim = ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]], [1, 1, 4])
    for P in (ss.relative(disc, rim), ss.relative(disc, rim, tolerance=0.1), ss.relative(disc, rim, modulo=[0])):
        assert [P.integral_homology(2, degree).cycles for degree in (3, 4)] == [[], [{(0, 1, 2): 1}]]


@seeds
def test_pairs_of_spaces_that_are_not_listed_have_their_betti_numbers(rng, never_listed):
    points = rng.integers(0, 4, (12, 2))
    X = ss.rips(points, 3, vertex_degrees=rng.integers(0, 3, 12))
    image = rng.integers(4, size=(4, 3, 3))
    pairs = [
        ss.relative(X, rng.random(12) < 0.5),
        ss.relative(ss.rips(points, 3, max_dim=2), ss.rips(1.5 * points[:7], 3)),
        ss.relative(ss.cubical(image), rng.random(image.shape) < 0.4),
        ss.relative(ss.cubical(image), ss.cubical(image + rng.integers(3, size=image.shape))),
    ]
    for P, degree in product(pairs, [-1, 1, 2, np.inf]):
        betti = P.betti(degree)
        assert [P.integral_homology(n, degree).rank for n in range(-1, len(betti))] == [0, *betti]


@pytest.mark.parametrize("rng", range(3), indirect=True)
def test_pairs_of_images_that_are_not_listed_have_the_naive_groups_and_cycles(rng, never_listed, arithmetic):
    values = rng.integers(3, size=(3, 3, 3))
    plane = plane_as_image()
    for X, shape, degree in [(ss.cubical(values, on="vertices"), values.shape, 1), (plane, (2,) * 6, 3)]:
        mask = rng.random(shape) < 0.3
        P = ss.relative(X, mask)
        inside = {cell for module in P.source.modules.values() for cell in module.names}
        for n in range(3):
            G = P.integral_homology(n, degree)
            cycles = [{cell: value for cell, value in cycle.items() if cell not in inside} for cycle in G.cycles]
            outside = SimpleNamespace(rank=G.rank, torsion=G.torsion, cycles=cycles)
            check_space(outside, X, n, degree, is_zero=inside.__contains__)


def test_a_square_modulo_its_rim_is_a_sphere(never_listed):
    rim = np.ones((4, 4), bool)
    rim[1:3, 1:3] = False
    assert ss.relative(ss.cubical(np.zeros((4, 4))), rim).integral_homology(2).rank == 1


def test_the_chains_of_a_space_keep_their_integers(never_listed):
    assert str(pickle.loads(pickle.dumps(ss.examples.klein_bottle().chains(2))).integral_homology(1)) == "Z ⊕ Z/2"
    assert plane_as_image().chains(2).integral_homology(1, 3).torsion == [2]


def test_cochains_have_their_torsion_one_dim_higher():
    C = ss.chain_complex("ab", {"a": {"b": 4}, "b": {}}, dim={"a": 1, "b": 2}, cochain=True)
    assert [str(C.integral_homology(n)) for n in (1, 2)] == ["0", "Z/4"]


def test_a_chain_map_over_q_has_the_homology_of_its_cone():
    C = ss.ChainComplex({0: ss.Module([0], field="Q")}, {})
    assert ss.ChainMap(C, C, {0: [[5]]}).integral_homology(0).torsion == [5]


@seeds
def test_exceptional_primes_are_those_with_another_barcode(rng, never_listed):
    bundle, _ = ss.examples.circle_bundle(int(rng.choice([4, 6, 10])))
    spaces = [
        ss.lower_star(bundle, rng.integers(4, size=len(bundle.cells(0)))),
        ss.rips(plane_as_distances(rng), 6, max_dim=2, metric="precomputed"),
    ]
    for X, n in product(spaces, range(3)):
        rational = X.barcode(n, "Q")
        assert X.exceptional_primes(n) == [p for p in (2, 3, 5, 7) if not np.array_equal(X.barcode(n, p), rational)]


def test_a_pivot_that_changes_no_bar_is_not_exceptional():
    bundle, _ = ss.examples.circle_bundle(6)
    assert [bundle.exceptional_primes(n) for n in range(5)] == [[], [2, 3], [2, 3], [], []]
    cone = ss.join(bundle, ss.SimplicialComplex([[0]]))
    assert cone.exceptional_primes(1) == []


def test_invariant_factors_are_the_smith_form_of_a_diagonal(rng):
    for _ in range(50):
        orders = rng.integers(2, 20, size=5).tolist()
        assert invariant_factors(orders) == [order for order in smith(np.diag(orders)) if order > 1]


def test_groups_compare_print_and_pickle(never_listed):
    G = plane_as_image().integral_homology(1, 3)
    copy = pickle.loads(pickle.dumps(G))
    assert copy == G == ss.examples.projective_space(2).integral_homology(1)
    assert copy.cycles == [G.cycle(0)] == [G.cycle(-1)]
    assert G._repr_latex_() == r"$\mathbb{Z}/2$"
    assert not ss.SimplicialComplex([]).integral_homology(0)
    with pytest.raises(IndexError, match="no generator 1"):
        G.cycle(1)
    with pytest.raises(TypeError, match="save the space"):
        ss.save(G, "group.specseq")


def test_mistakes_are_named():
    cell = ss.Module([0], field="Q")
    with pytest.raises(ValueError, match="dim 1 holds 1/2, which is no integer"):
        ss.ChainComplex({0: cell, 1: cell}, {1: [[Fraction(1, 2)]]}).integral_homology(0)
    with pytest.raises(ValueError, match=r'elements of GF\(3\).*field="Q"'):
        ss.ChainComplex({0: ss.Module([0], field=3)}, {}).integral_homology(0)
    with pytest.raises(ValueError, match="coefficient 1 or -1"):
        ss.ChainComplex({0: ss.Module([0], [1], [[2]], field="Q")}, {}).integral_homology(0)
    X = ss.rips([[0], [1]], 2)
    with pytest.raises(ValueError, match="above max_dim"):
        X.integral_homology(2)
    with pytest.raises(ValueError, match="stops at the degree 2"):
        X.integral_homology(0, 3)
    with pytest.raises(ValueError, match=r"Z\[t\].*integral_homology.*integral\(.*exceptional_primes"):
        X.barcode(0, field="Z")


def test_the_error_without_flint_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    with pytest.raises(ImportError, match=r"specseq\[integers\]"):
        ss.examples.sphere(1).integral_homology(1)


def test_many_separate_summands_are_reduced_one_at_a_time():
    triangles = np.array(list(ss.examples.klein_bottle().cells(2)))
    X = ss.SimplicialComplex(np.concatenate([triangles + 100 * i for i in range(300)]))
    assert str(X.integral_homology(1)) == "Z^300 ⊕ (Z/2)^300"


def test_a_normal_form_past_the_limit_is_refused(rng):
    C = by_matrices({0: np.zeros((0, 20)), 1: 2 * rng.integers(1, 9, (20, 20))})
    ss.set_limits(cells=10_000)
    with pytest.raises(ss.LimitError, match="normal form over Z"):
        C.integral_homology(0)
