"""Pages over Z, against their definition and against known sequences."""

import pickle
from itertools import product

import networkx as nx
import numpy as np
import pytest
from smith import check_group, kernel, random_complex, spans

import specseq as ss


def groups(page):
    return {spot: str(page[spot]) for spot in page}


def sequence_of(boundaries, levels, *, cochain=False):
    """The generator j of dim n is named (n, j). For cochains its dim and its level are negated."""
    rule = {
        (n, j): {(n - 1, i): value for i, value in enumerate(column) if value}
        for n, matrix in boundaries.items()
        for j, column in enumerate(matrix.T)
    }
    sign = -1 if cochain else 1
    dims = {(n, j): sign * n for n, j in rule}
    by_name = {(n, j): sign * int(levels[n][j]) for n, j in rule}
    return ss.SpectralSequence(ss.chain_complex(rule, rule, dim=dims, level=by_name, cochain=cochain))


def almost_cycles(boundaries, levels, r, p, n):
    """Return a basis of Z^r_p, the chains of F_p whose boundaries lie in F_{p-r}."""
    in_step = np.identity(len(levels[n]), object)[:, levels[n] <= p]
    return in_step @ kernel(boundaries[n][levels[n - 1] > p - r] @ in_step)


@pytest.mark.parametrize("rng", range(16), indirect=True)
def test_pages_differentials_and_abutment_follow_the_definition(rng, arithmetic):
    boundaries, levels = random_complex(rng, largest=int(rng.integers(1, 4)), size=7)
    R = sequence_of(boundaries, levels).integral()
    for r in range(1, 5):
        generators = {}
        zeros = {}
        for n, p in product(range(4), range(4)):
            names = [(n, j) for j in range(len(levels[n]))]
            lower = almost_cycles(boundaries, levels, r - 1, p - 1, n)
            hit = boundaries[n + 1] @ almost_cycles(boundaries, levels, r - 1, p + r - 1, n + 1)
            zeros[p, n] = np.hstack([lower, hit])
            cycles = almost_cycles(boundaries, levels, r, p, n)
            generators[p, n] = check_group(R[r][p, n - p], names, cycles, zeros[p, n])
        assert R[r].support == sorted((p, n - p) for (p, n), chains in generators.items() if chains.shape[1])
        for n, p in product(range(1, 4), range(r, 4)):
            d = R[r].differential(p, n - p)
            images = boundaries[n] @ generators[p, n]
            assert spans(zeros[p - r, n - 1], images - generators[p - r, n - 1] @ d.astype(object))
            assert ((p, n - p) in R[r].differentials) == (not spans(zeros[p - r, n - 1], images))
    assert dict(R.infinity) == dict(R[4]) == dict(R[R.collapse])
    for n in range(4):
        check_group(R.abutment(n), [(n, j) for j in range(len(levels[n]))], kernel(boundaries[n]), boundaries[n + 1])


@pytest.mark.parametrize("rng", range(3), indirect=True)
def test_cochains_have_the_same_pages_with_negated_indices(rng):
    boundaries, levels = random_complex(rng)
    R = sequence_of(boundaries, levels).integral()
    S = sequence_of(boundaries, levels, cochain=True).integral()
    for r in (1, 2, 3):
        assert dict(S[r]) == {(-p, -q): group for (p, q), group in dict(R[r]).items()}
        assert set(S[r].differentials) == {(-p, -q) for p, q in R[r].differentials}
    assert S.abutment(-1) == R.abutment(1)
    assert "E_1 over Z" in str(S)


@pytest.mark.parametrize("field", [2, 3, "Q"])
def test_the_second_differential_of_a_circle_bundle_is_its_euler_number(field):
    R = ss.leray(*ss.examples.circle_bundle(6), field=field).integral()
    assert abs(R[2].differential(2, 0)).tolist() == [[6]]
    assert groups(R[3]) == {(0, 0): "Z", (0, 1): "Z/6", (2, 1): "Z"}
    assert (R.collapse, R.abutment(1).torsion, R.has_extension(1)) == (3, [6], False)


def test_two_copies_of_z2_glue_to_z4():
    rule = {"a": {}, "b": {}, "x": {"a": 2}, "y": {"b": 2, "a": -1}}
    dims = {"a": 0, "b": 0, "x": 1, "y": 1}
    R = ss.SpectralSequence(ss.chain_complex(rule, rule, dim=dims, level={"a": 0, "x": 0, "b": 1, "y": 1})).integral()
    assert groups(R.infinity) == {(0, 0): "Z/2", (1, -1): "Z/2"}
    assert R.has_extension(0)
    assert "H_0: Z/4, an extension of Z/2, Z/2" in str(R)


@pytest.mark.parametrize("rng", range(3), indirect=True)
def test_filtrations_and_covers_have_the_rational_ranks_and_the_true_homology(rng):
    klein = ss.examples.klein_bottle()
    count = len(klein.cells(0))
    X = ss.lower_star(klein, rng.integers(3, size=count))
    levels = rng.integers(4, size=count)
    cover = ss.Cover.from_simplices([[t for i, t in enumerate(X.cells(2)) if i % 3 == k] for k in range(3)])
    for build in (
        lambda field: ss.SpectralSequence(ss.filtered(X, levels, field=field)),
        lambda field: ss.mayer_vietoris(X, cover, field=field),
        lambda field: ss.SpectralSequence(ss.cover_complex(X, cover, field=field), by="rows"),
    ):
        E = build(2)
        rational = build("Q")
        for degree in (1, 2):
            R = E.integral(degree)
            assert [R.abutment(n) for n in range(3)] == [X.integral_homology(n, degree) for n in range(3)]
            for r in (1, 2, 3):
                assert {spot: G.rank for spot, G in dict(R[r]).items() if G.rank} == rational[r].dimensions(degree)


def test_a_truncated_merge_knows_what_the_sequence_over_a_field_knows():
    points = ss.examples.torus_points(60)
    E = ss.mayer_vietoris(ss.rips(points, 0.7), ss.Cover.grid(points, (2, 1), 0.7), field=3)
    R = E.integral(0.6)
    assert {spot: G.rank for spot, G in dict(R[2]).items()} == E[2].dimensions(0.6)
    with pytest.raises(ValueError, match="unknown"):
        R[1][0, 2]
    with pytest.raises(ValueError, match="above max_dim"):
        R.abutment(2)


def test_the_antipodal_map_gives_the_homology_of_projective_space():
    R = ss.borel(ss.examples.sphere(3), lambda v: v ^ 1, max_dim=4, field=3).integral()
    assert [str(R.abutment(n)) for n in range(5)] == ["Z", "Z/2", "0", "Z", "0"]
    assert groups(R[2]) == {(0, 0): "Z", (1, 0): "Z/2", (3, 0): "Z/2", (0, 3): "Z", (1, 3): "Z/2"}
    assert R.has_extension(3)


@pytest.mark.parametrize(
    ("generators", "homology"),
    [
        ([[1, 0, 2, 3], [0, 1, 3, 2]], ["Z", "(Z/2)^2", "Z/2", "(Z/2)^3"]),
        ([[1, 0, 2], [1, 2, 0]], ["Z", "Z/2", "0", "Z/6"]),
        ([[1, 2, 0, 3], [1, 0, 3, 2]], ["Z", "Z/3", "Z/2", "Z/6"]),
    ],
)
def test_a_group_that_acts_on_a_simplex_gives_its_own_homology(generators, homology):
    R = ss.borel(ss.SimplicialComplex([sorted(generators[0])]), generators, max_dim=3, field=5).integral()
    assert [str(R.abutment(n)) for n in range(4)] == homology


def test_magnitude_path_pages_are_known_in_part():
    E = ss.magnitude_path(nx.cycle_graph(5, nx.DiGraph), 7)
    R = E.integral()
    assert groups(R[2]) == dict.fromkeys(E[2].support, "Z")
    assert "nor is the abutment" in str(R)
    with pytest.raises(ValueError, match="max_length=8"):
        R[2][7, -4]
    with pytest.raises(ValueError, match="unknown"):
        R.abutment(0)


def test_magnitude_path_with_weights_is_that_of_the_graph_at_each_degree(rng):
    graph = nx.gnp_random_graph(5, 0.5, seed=int(rng.integers(99)), directed=True)
    nx.set_edge_attributes(graph, {edge: int(rng.integers(3)) for edge in graph.edges}, "time")
    E = ss.magnitude_path(graph, 3, weight="time")
    for degree in range(3):
        so_far = nx.create_empty_copy(graph)
        so_far.add_edges_from((a, b) for a, b, time in graph.edges(data="time") if time <= degree)
        expected = ss.magnitude_path(so_far, 3).integral()
        for r in (1, 2):
            assert groups(E.integral(degree)[r]) == {s: g for s, g in groups(expected[r]).items() if s[0] + r <= 4}


def test_pages_print_draw_export_and_pickle():
    bundle, projection = ss.examples.circle_bundle(6)
    R = pickle.loads(pickle.dumps(ss.leray(bundle, projection).integral()))
    assert "q=1 |  Z/6" in str(R[3])
    assert "d^2: (2, 0) -> (0, 1), multiplication by" in str(R[2])
    assert "Z/6" in R._repr_html_()
    for package in ("tikz-cd", "spectralsequences"):
        assert r"\mathbb{Z}/6" in R[3].to_latex(package)
    ax = R[3].plot()
    ax.figure.canvas.draw()
    assert r"$\mathbb{Z}/6$" in [label.get_text() for label in ax.texts]
    assert len(R.plot().axes) == 3
    with pytest.raises(ValueError, match="at least 1"):
        R[0]


def test_a_sequence_before_its_first_cell_is_zero():
    R = ss.leray(*ss.examples.circle_bundle(1)).integral(-1)
    assert (R[1].support, R.collapse, R.abutment(0).cycles, R[1].differential(9, 9).shape) == ([], 1, [], (0, 0))
    assert "(zero)" in str(R)
    R.plot()


def test_a_saved_sequence_of_a_space_keeps_its_integers():
    for E in (ss.leray(*ss.examples.circle_bundle(2)), ss.borel(ss.examples.sphere(2), lambda v: v ^ 1, max_dim=2)):
        ss.save(E, "sequence.specseq")
        assert ss.load("sequence.specseq").integral().abutment(1).torsion == [2]
