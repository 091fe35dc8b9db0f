"""Borel's sequence, against the bar construction, quotients, the homology of groups and Smith's theory."""

import pickle
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
import samples
from samples import as_dict, bars, seeded

import specseq as ss
from specseq.topology.equivariant.maps import equivariant_matrices

sphere = ss.examples.sphere
GROUPS = {
    "Z2": [[1, 0, 3, 2, 4]],
    "Z3": [[1, 2, 0, 3, 4]],
    "Z4": [[1, 2, 3, 0, 4]],
    "Z2 x Z3": [[1, 0, 2, 3, 4], [0, 1, 3, 4, 2]],
    "Z2 x Z2": [[1, 0, 2, 3, 4], [0, 1, 3, 2, 4]],
    "S3": [[1, 0, 2, 4, 3], [1, 2, 0, 3, 4]],
}


def antipode(v):
    return v ^ 1


def betti(sequence):
    return [len(sequence.barcode(n)) for n in range(sequence.max_dim + 1)]


def invariant_complex(rng, generators):
    """Return a random filtered complex on five vertices that a group keeps."""
    elements = ss.borel([[v] for v in range(5)], generators, 0).group
    degrees = {(v,): 3 for v in range(5)}
    for simplex in samples.simplices(rng, vertices=5, count=2, width=3):
        degree = int(rng.integers(0, 3)) + len(simplex)
        for g, size in product(elements, range(1, len(simplex) + 1)):
            for face in combinations(sorted(g[list(simplex)].tolist()), size):
                degrees[face] = min(degree, degrees.get(face, degree))
    return samples.from_dict(degrees)


def by_bar_construction(space, elements, field, top):
    """Return the sequence of the chains [g_1 | ... | g_p] c, up to a total dim, built term by term."""
    elements = [tuple(g) for g in elements.tolist()]
    identity, *others = elements
    degrees = as_dict(space)

    def boundary(word, cell):
        p = len(word)
        for i in range(len(cell) if len(cell) > 1 else 0):
            yield (word, cell[:i] + cell[i + 1 :]), (-1) ** (p + i)
        if word:
            yield (word[1:], cell), 1
            for i in range(1, p):
                merged = tuple(word[i - 1][v] for v in word[i])
                if merged != identity:
                    yield ((*word[: i - 1], merged, *word[i + 1 :]), cell), (-1) ** i
            moved = [word[-1][v] for v in cell]
            yield (word[:-1], tuple(sorted(moved))), (-1) ** (p + sum(a > b for a, b in combinations(moved, 2)))

    names = [
        [(word, cell) for cell in degrees if len(cell) <= n + 1 for word in product(others, repeat=n + 1 - len(cell))]
        for n in range(top + 1)
    ]
    matrices = {}
    for n in range(1, top + 1):
        rows = {name: i for i, name in enumerate(names[n - 1])}
        matrix = np.zeros((len(rows), len(names[n])), int)
        for j, name in enumerate(names[n]):
            for face, sign in boundary(*name):
                matrix[rows[face], j] += sign
        matrices[n] = matrix % space.chains(field).field.characteristic
    modules = {n: ss.Module([degrees[cell] for _, cell in names[n]], field=field) for n in range(top + 1)}
    levels = {n: [len(word) for word, _ in names[n]] for n in range(top + 1)}
    return ss.SpectralSequence(ss.FilteredComplex(ss.ChainComplex(modules, matrices), levels))


@pytest.mark.parametrize("name", GROUPS)
@seeded(4, fields=(2, 3, 4, 5))
def test_the_pages_are_those_of_the_bar_construction(name, rng, field):
    X = invariant_complex(rng, GROUPS[name])
    E = ss.borel(X, GROUPS[name], 2, field=field)
    naive = by_bar_construction(X, E.group, field, top=3)
    for n in range(3):
        assert bars(E, n) == bars(naive, n)
        for r, p in product((2, 3, 4), range(n + 1)):
            assert bars(E[r][p, n - p]) == bars(naive[r][p, n - p])
    ss.FilteredComplex(ss.ChainComplex(E.complex.modules, E.complex.boundaries), E.complex.levels)  # which checks d∘d


def test_the_antipodal_sphere_gives_the_projective_plane_by_an_isomorphism():
    E = ss.borel(sphere(2), antipode, 4)
    assert betti(E) == [1, 1, 1, 0, 0] and E.collapse == 4
    d = E[3].differential(3, 0)
    assert bars(d.source) == bars(d.image()) == bars(d.target) == [[0, np.inf]]
    with pytest.raises(ValueError, match="max_dim"):
        E[2][5, 0]


@pytest.mark.parametrize(("n", "field"), [(1, 3), (2, 3), (3, 2), (3, "Q"), (4, "Q")])
def test_a_free_action_gives_the_quotient(n, field):
    assert betti(ss.borel(sphere(n), antipode, n, field=field)) == ss.examples.projective_space(n).betti(field=field)


@pytest.mark.parametrize(
    ("generators", "field", "expected"),
    [
        ([[1, 2, 3, 0], [0, 3, 2, 1]], 2, [1, 2, 3, 4, 5]),  # the dihedral group of order 8
        ([[1, 2, 0], [1, 0, 2]], 3, [1, 0, 0, 1, 1]),  # S_3
        ([[1, 2, 0, 3], [1, 0, 3, 2]], 4, [1, 0, 1, 2, 1]),  # A_4
        ([[1, 2, 3, 0], [1, 0, 2, 3]], 2, [1, 1, 2, 3, 3]),  # S_4
        ([[1, 2, 3, 4, 0], [1, 2, 0, 3, 4]], 5, [1, 0, 0, 1, 1]),  # A_5
        ([[1, 2, 3, 4, 0], [1, 2, 0, 3, 4]], "Q", [1, 0, 0, 0, 0]),
        ([[2, 3, 1, 0, 6, 7, 5, 4], [4, 5, 7, 6, 1, 0, 2, 3]], 2, [1, 2, 2, 1, 1]),  # the quaternions
    ],
)
def test_a_simplex_gives_the_homology_of_the_group(generators, field, expected):
    assert betti(ss.borel([range(len(generators[0]))], generators, 4, field=field)) == expected


def test_high_dims_see_only_the_fixed_points():
    """A mirror of the sphere fixes a circle, and a third of a turn fixes two poles."""
    assert betti(ss.borel(sphere(2), [1, 0, 2, 3, 4, 5], 4)) == [1, 1, 2, 2, 2]
    assert betti(ss.borel(sphere(2), [1, 0, 2, 3, 4, 5], 4, field=3)) == [1, 0, 0, 0, 0]
    assert betti(ss.borel(sphere(2), lambda v: (v + 2) % 6, 4, field=3)) == [1, 1, 2, 2, 2]


@pytest.mark.parametrize(("on", "field"), [("top", 2), ("top", 3), ("vertices", 2), ("vertices", "Q")])
def test_a_symmetric_image(on, field):
    ring = ss.cubical([[0, 0, 0], [0, 7, 0], [0, 0, 0]], on=on)
    last = 6 if on == "top" else 4
    turn, mirror = (lambda v: (v[1], last - v[0])), (lambda v: v[::-1])
    square = ss.SimplicialComplex([[0, 1], [1, 2], [2, 3], [0, 3]])
    cone = ss.join(square, ss.SimplicialComplex([[4]], [7]))
    for on_image, on_cone in (([turn], [[1, 2, 3, 0, 4]]), ([turn, mirror], [[1, 2, 3, 0, 4], [0, 3, 2, 1, 4]])):
        E, reference = ss.borel(ring, on_image, 3, field=field), ss.borel(cone, on_cone, 3, field=field)
        assert all(bars(E, n) == bars(reference, n) for n in range(4))


def symmetric_cloud():
    """Return points near a circle that a third of a turn permutes, and that permutation."""
    rng = np.random.default_rng(0)
    third = rng.uniform(0.9, 1.1, 12) * np.exp(2j * np.pi * (np.arange(12) + rng.random(12)) / 36)
    points = np.concatenate([third * np.exp(2j * np.pi * k / 3) for k in range(3)])
    return np.column_stack([points.real, points.imag]), (np.arange(36) + 12) % 36


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("build", [ss.alpha, lambda points: samples.unlisted(ss.rips(points, 0.8, max_dim=2))])
def test_rounding_in_a_symmetric_cloud_is_evened_out(build, dtype):
    points, turn = symmetric_cloud()
    X = build(points.astype(dtype))
    E = ss.borel(X, turn, 2, field=2)
    # The order of the group is a unit, so each orbit of three bars leaves one, and the long loop is its own orbit.
    assert np.allclose(E.barcode(0)[:-1], X.barcode(0)[:-3:3], rtol=1e-4)
    assert np.allclose(E.barcode(1)[np.diff(E.barcode(1)).argmax()], X.barcode(1)[np.diff(X.barcode(1)).argmax()])
    assert np.allclose(E.bars(1).evaluate(points), E.barcode(1), rtol=1e-4)
    ss.save(E, "cloud.specseq")
    assert bars(ss.load("cloud.specseq"), 1) == bars(E, 1)
    with pytest.raises(ValueError, match="before its image"):
        ss.borel(X, turn, 2, tolerance=0)


def test_the_flat_simplices_of_an_alpha_complex_may_differ_by_more():
    half = np.random.default_rng(0).normal(size=(300, 3))
    half /= np.linalg.norm(half, axis=1)[:, None]
    half *= np.linspace(0.95, 1.05, 300)[:, None]
    X = ss.alpha((np.vstack([half, -half]) + 0.3).astype(np.float32))
    swap = (np.arange(600) + 300) % 600
    with pytest.raises(ValueError, match="before its image"):
        ss.borel(X, swap, 2, tolerance=1e-3)
    E = ss.borel(X, swap, 2)
    assert [sum(birth <= 0.5 < death for birth, death in bars(E, n)) for n in range(3)] == [1, 1, 1]
    kite = ss.alpha([[0, 0], [1, 1], [1, -1], [5, 0]])
    with pytest.raises(ValueError, match="before its image"):
        ss.borel(kite, [3, 1, 2, 0], 1)


@pytest.mark.parametrize("field", [2, 3])
def test_an_equivariant_map_induces_a_map_of_sequences(field):
    """Moving the axes up includes RP^1 in RP^3."""
    line, space = (ss.borel(sphere(n), antipode, 3, field=field) for n in (1, 3))
    for vertex_map in (None, lambda v: v + 2):
        induced = ss.sequence_map(line, space, vertex_map)
        assert [len(bars(induced.abutment(n).image())) for n in range(3)] == [1, field == 2, 0]
    mirrors, half_turns = [[1, 0, 2, 3, 4, 5], [0, 1, 3, 2, 4, 5]], [[1, 0, 3, 2, 4, 5], [0, 1, 3, 2, 5, 4]]
    E = ss.borel(sphere(2), mirrors if field == 2 else half_turns, 3, field=field)
    exchange_poles = ss.sequence_map(E, E, [0, 1, 2, 3, 5, 4])
    identity = ss.sequence_map(E, E)
    assert exchange_poles.abutment(2).is_isomorphism() and exchange_poles.abutment(2) != identity.abutment(2)
    with pytest.raises(ValueError, match=r"not equivariant: at the vertex \(0\)"):
        ss.sequence_map(E, E, [2, 3, 0, 1, 4, 5])
    with pytest.raises(ValueError, match="not of one group"):
        ss.sequence_map(line, E)


@seeded(4, fields=(2, 3, 5, "Q"))
def test_the_map_of_a_projection_is_a_chain_map(rng, field):
    X = invariant_complex(rng, GROUPS["S3"])
    two_copies = ss.product(X, [[0], [1]])
    lifted = [lambda v, g=g, i=i: (g[v[0]], v[1] ^ (i == 0)) for i, g in enumerate(GROUPS["S3"])]
    source, target = ss.borel(two_copies, lifted, 2, field=field), ss.borel(X, GROUPS["S3"], 2, field=field)
    matrices = equivariant_matrices(source, target, two_copies.projections[0], missing="")
    checked = ss.ChainMap(source.complex, target.complex, matrices)
    assert bars(checked.induced_map(0).image()) == bars(target, 0)


def test_noise_is_forgiven_only_on_request():
    points, turn = symmetric_cloud()
    X = ss.rips(points + np.random.default_rng(1).normal(0, 1e-3, points.shape))
    with pytest.raises(ValueError, match=r"the cell \(\d+,\d+\) enters at .* tolerance="):
        ss.borel(X, turn, 1)
    assert np.diff(ss.borel(X, turn, 1, tolerance=0.02).barcode(1)).max() > 1
    with pytest.raises(ValueError, match="before its image"):
        ss.borel(ss.SimplicialComplex([[0], [1], [2]], [0, 10**9, 10**9 + 1]), [0, 2, 1], 1)


def test_every_form_of_an_action():
    swap, other = [1, 0, 2, 3], [0, 1, 3, 2]
    one = [swap, tuple(swap), np.array(swap), dict(enumerate(swap)), pd.Series(swap)[::-1], swap.__getitem__, [swap]]
    two = [[swap, other], np.array([swap, other]), (dict(enumerate(swap)), other.__getitem__), iter([swap, other])]
    assert all(ss.borel(sphere(1), action, 1).group.tolist() == [[0, 1, 2, 3], swap] for action in one)
    assert all(len(ss.borel(sphere(1), action, 1).group) == 4 for action in two)
    assert betti(ss.borel(sphere(1), [], 2)) == betti(ss.borel(sphere(1), range(4), 2)) == [1, 1, 0]
    assert betti(ss.borel([], [], 1)) == [0, 0]


def test_results_have_the_users_names_and_are_shown_and_saved():
    X = ss.SimplicialComplex([["a"], ["b"], ["a", "b"]], [0, 0, 2])
    E = ss.borel(X, {"a": "b", "b": "a"}, 2)
    assert bars(E, 1) == [[2, np.inf]] and E.bars(1).birth_cell == [("e0", ("a", "b"))]
    assert ("e0", ("a", "b")) in E.cycle(1, 0)
    assert E.plot().axes and r"\begin" in E[2].to_latex()
    assert E.cohomology()[2].support == [(0, 0), (1, 0), (2, 0)]
    ss.save(E, "borel.specseq")
    for copy in (ss.load("borel.specseq"), pickle.loads(pickle.dumps(E))):
        assert repr(copy) == repr(E) and as_dict(copy.space) == as_dict(X) and copy.group.tolist() == [[0, 1], [1, 0]]


def test_what_is_no_symmetry_is_named():
    path = [["a", "b"], ["b", "c"]]
    with pytest.raises(ValueError, match=r"faces of the cell \(b,c\) to \(c\), \(a\), which bound no cell"):
        ss.borel(path, {"a": "b", "b": "a", "c": "c"}, 1)
    with pytest.raises(ValueError, match=r"takes both \(a\) and \(c\) to \(a\)"):
        ss.borel(path, {"a": "a", "b": "b", "c": "a"}, 1)
    with pytest.raises(ValueError, match="map 1 of the action takes the vertex 3 to 4"):
        ss.borel(sphere(1), [antipode, lambda v: v + 1], 1)
    rectangle = [[0, 0], [2, 0], [2, 1], [0, 1]]
    with pytest.raises(ValueError, match="lie on one sphere"):
        ss.borel(ss.alpha(rectangle), [1, 0, 3, 2], 1)
    with pytest.raises(ValueError, match="raise that bound"):
        ss.borel(ss.rips([[0], [1], [2 + 1e-15]], 1), [2, 1, 0], 1)
    with pytest.raises(ValueError, match="Build it with max_dim=2"):
        ss.borel(ss.rips(rectangle), [1, 0, 3, 2], 2)
    with pytest.raises(TypeError, match="and not its array"):
        ss.borel(ss.cubical(np.zeros((2, 2))), np.rot90, 1)
    with pytest.raises(ValueError, match="needs 3 voxels"):
        ss.borel(ss.cubical([0, 0], periodic=True), lambda v: v, 1)


def test_sizes_that_explode_are_refused():
    points = [[v] for v in range(20)]
    with pytest.raises(ss.LimitError, match="group of at least"):
        ss.borel(points, [np.roll(range(20), 1), [1, 0, *range(2, 20)]], 1)
    with pytest.raises(ss.LimitError, match="Lower max_dim"):
        ss.borel(sphere(1), antipode, 10**9)
    with pytest.raises(ss.LimitError, match="Borel complex would have"):
        ss.borel(ss.examples.torus_mesh(100), lambda v: (v + 5000) % 10_000, 1000)
    swaps = [lambda v, i=i: v ^ (v // 2 == i) for i in range(6)]
    with pytest.raises(ss.LimitError, match="resolution of this group"):
        ss.borel(points, swaps, 10)


def test_a_stand_in_for_minus_infinity_forgives_no_asymmetry():
    path = ss.SimplicialComplex([([1], -1e9), ([0], 0.5), ([2], 1.5), ([0, 1], 2.5), ([1, 2], 2.5)])
    with pytest.raises(ValueError, match="does not keep the filtration"):
        ss.borel(path, {0: 2, 1: 1, 2: 0}, max_dim=1)
