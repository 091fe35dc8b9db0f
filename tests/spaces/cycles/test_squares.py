"""Steenrod squares, against their axioms and against ranks at each degree."""

from itertools import combinations, product

import numpy as np
import oracle
import pytest
import samples
from seeds import generator

import specseq as ss
from specseq.spaces.cell_complex import space_of

# The plane with six vertices: a disc of five triangles around the vertex 5, and a Möbius band of five more.
PLANE = [[5, i, (i + 1) % 5] for i in range(5)] + [[i, (i + 1) % 5, (i + 3) % 5] for i in range(5)]
SUSPENDED_PLANE = [[*triangle, pole] for triangle in PLANE for pole in (6, 7)]
FOREVER = [[0, np.inf]]


def closure(tops):
    faces = {face for top in tops for n in range(len(top)) for face in combinations(sorted(top), n + 1)}
    return sorted(faces, key=lambda face: (len(face), face))


def noisy(rng, tops, count):
    """The simplices enter at random, under shuffled labels. Then some more do, and at last all of low dim."""
    labels = rng.permutation(count)
    width = len(tops[0])
    degrees = samples.monotone(rng, closure(labels[tops].tolist()), steps=(0, 0, 1))
    everything = closure(combinations(range(count), width + 1))
    floor = {cell: degrees.get(cell, len(cell) + rng.integers(1, 6)) for cell in everything}
    return samples.monotone(rng, everything, steps=(0,), floor=floor)


def as_image(degrees):
    """The cubical subdivision of a simplicial complex, which has a vertex of the unit cube for each simplex."""
    count = max(map(max, degrees)) + 1
    values = np.full((2,) * count, np.inf)
    for simplex, degree in degrees.items():
        values[tuple(int(vertex in simplex) for vertex in range(count))] = degree
    return ss.cubical(values, on="vertices")


def as_rips(degrees, max_dim):
    """The barycentric subdivision, which is a flag complex."""
    cells = [set(cell) for cell in degrees]
    values = np.array(list(degrees.values()), float)
    are_joined = np.array([[a < b or b < a for b in cells] for a in cells])
    distances = np.where(are_joined, np.maximum.outer(values, values), np.inf)
    np.fill_diagonal(distances, 0)
    return ss.rips(distances, 100, max_dim, metric="precomputed", vertex_degrees=values)


def naive_square(k, support, cells):
    """Medina-Mardones's formula, which goes over the pairs of simplices of a cocycle (arXiv:2105.08025)."""
    square = set()
    for a, b in combinations(map(set, support), 2):
        union = tuple(sorted(a | b))
        if len(union) == len(a) + k and union in cells:
            parity = {v: (union.index(v) + j) % 2 for j, v in enumerate(sorted(a ^ b))}
            if sorted([sorted({parity[v] for v in a - b}), sorted({parity[v] for v in b - a})]) == [[0], [1]]:
                square ^= {union}
    return square


def naive_barcode(degrees, k, n):
    """Find the rank of the image of Sq^k from every degree in every earlier one, by dense linear algebra."""
    gf2 = oracle.arithmetic(2)
    steps = sorted(set(degrees.values()))

    def cells(dim, step):
        return [cell for cell in degrees if len(cell) == dim + 1 and degrees[cell] <= step]

    def coboundaries(dim, step):
        cofaces = cells(dim + 1, step)
        return [[int(set(cell) < set(coface)) for coface in cofaces] for cell in cells(dim, step)]

    def squares(step):
        here = cells(n, step)
        units = np.eye(len(here), dtype=int).tolist()
        cocycles = gf2.preimage(units, coboundaries(n, step), len(cells(n + 1, step)), [])
        supports = [[cell for cell, value in zip(here, cocycle, strict=True) if value] for cocycle in cocycles]
        return [naive_square(k, support, degrees) for support in supports]

    ranks = np.zeros((len(steps) + 1, len(steps) + 1), int)  # the last row and column stand for no degree
    squares_by_step = list(map(squares, steps))
    for i, step in enumerate(steps):
        exact = list(gf2.echelon(coboundaries(n + k - 1, step)).values())
        targets = cells(n + k, step)
        for j in range(i, len(steps)):
            restricted = [[int(cell in square) for cell in targets] for square in squares_by_step[j]]
            ranks[i, j] = gf2.rank(exact + restricted) - len(exact)
    return [
        [birth, death]
        for i, birth in enumerate(steps)
        for j, death in list(enumerate([*steps, np.inf]))[i + 1 :]
        for _ in range(ranks[i, j - 1] - ranks[i, j] - ranks[i - 1, j - 1] + ranks[i - 1, j])
    ]


def cocycles(X, n):
    cohomology = X.cohomology(n)
    return [cohomology.cocycle(i) for i in range(len(cohomology.barcode()))]


def total(*cochains):
    support = set()
    for cochain in cochains:
        support ^= set(cochain)
    return dict.fromkeys(support, 1)


def is_exact(X, n, cochain):
    return not X.cohomology(n).class_of(cochain)


def bockstein(X, n, cocycle):
    """Half the coboundary of a lift to the integers."""
    boundary = X.chains("Q").boundaries[n + 1].matrix.toarray().astype(int)
    coboundary = np.array([cell in cocycle for cell in X.cells(n)]) @ boundary
    return {cell: 1 for cell, value in zip(X.cells(n + 1), coboundary, strict=True) if value % 4 == 2}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("tops", "count", "n"), [(PLANE, 7, 1), (SUSPENDED_PLANE, 8, 2)])
def test_the_barcode_has_the_ranks_of_the_squares(tops, count, n, seed):
    rng = generator(seed)

    def check():
        degrees = noisy(rng, tops, count)
        expected = naive_barcode(degrees, 1, n)
        for X in (samples.from_dict(degrees), as_image(degrees)):
            assert X.steenrod_barcode(1, n).tolist() == expected
        return len(expected)

    samples.until_checked(check)


@pytest.mark.parametrize("seed", range(4))
def test_complexes_that_are_not_listed_have_the_same_barcode(seed):
    rng = generator(seed)

    def check():
        degrees = noisy(rng, PLANE, 6)
        expected = naive_barcode(degrees, 1, 1)
        for X in (samples.unlisted(as_rips(degrees, 2)), samples.unlisted(as_image(degrees))):
            assert X.steenrod_barcode(1, 1).tolist() == expected
            assert "stored" not in vars(space_of(X))
        return len(expected)

    samples.until_checked(check)


def test_a_rips_complex_that_is_not_listed_has_higher_products():
    degrees = samples.monotone(generator(0), closure(SUSPENDED_PLANE))
    bars = samples.unlisted(as_rips(degrees, 3)).steenrod_barcode(1, 2).tolist()
    assert bars == naive_barcode(degrees, 1, 2) == [[max(degrees.values()), np.inf]]


@pytest.mark.parametrize("seed", range(3))
def test_many_bars_at_once(seed):
    """Random triangles on a complete graph have squares that overlap and die in no simple order."""
    rng = generator(seed)
    degrees = dict.fromkeys(closure(combinations(range(12), 2)), 0)
    for step in range(1, 7):
        for triangle in rng.permutation(12)[PLANE].tolist():
            degrees.setdefault(tuple(sorted(triangle)), step)
    X = samples.from_dict(degrees)
    assert X.steenrod_barcode(1, 1).tolist() == naive_barcode(degrees, 1, 1) != []


@pytest.mark.parametrize(("k", "n"), [(1, 1), (1, 2), (2, 2), (1, 3), (2, 3), (3, 3), (2, 4), (3, 4)])
def test_the_cochain_is_that_of_the_formula_on_pairs(k, n):
    X = ss.SimplicialComplex([range(8)])
    below = {cell for cell, is_in in zip(X.cells(n - 1), generator(k).random(70) < 0.5, strict=False) if is_in}
    cocycle = [cell for cell in X.cells(n) if len(below.intersection(combinations(cell, n))) % 2]
    assert set(X.steenrod(k, cocycle)) == naive_square(k, cocycle, set(X.cells(n + k)))


@pytest.mark.parametrize(
    "X", [ss.SimplicialComplex([range(6)]), ss.cubical(np.zeros((1, 2, 3, 1)), periodic=[False, True, True, True])]
)
def test_each_cup_i_product_is_a_homotopy_of_the_one_before(X):
    """δ(a ∪_i b) = δa ∪_i b + a ∪_i δb + a ∪_{i-1} b + b ∪_{i-1} a, for any cochains."""
    space = space_of(X)
    rng = generator(0)

    def coboundary(n, a):
        return a @ X.chains().boundaries[n + 1].matrix.toarray()

    def cup(m, a, n, b, i):
        cells = space.stored.cells
        result = np.zeros(len(cells[m + n - i]), int)
        if i <= min(m, n):
            cuts = space.naming.higher_cuts(cells[m + n - i].every_key(), m, n, i)
            np.add.at(result, cuts.cells, a[cells[m].places(cuts.fronts)] * b[cells[n].places(cuts.backs)])
        return result

    for m, n, i in product(range(1, 4), repeat=3):
        if i <= min(m, n) and m + n - i < X.dim:
            a, b = (rng.integers(0, 2, len(X.cells(dim))) for dim in (m, n))
            leibniz = cup(m + 1, coboundary(m, a), n, b, i) + cup(m, a, n + 1, coboundary(n, b), i)
            commutator = cup(m, a, n, b, i - 1) + cup(n, b, m, a, i - 1)
            assert not ((coboundary(m + n - i, cup(m, a, n, b, i)) + leibniz + commutator) % 2).any()


@pytest.mark.parametrize("build", [samples.from_dict, as_image])
@pytest.mark.parametrize(("tops", "n"), [(PLANE, 1), (SUSPENDED_PLANE, 2)])
def test_the_identity_the_bockstein_and_the_cup_square(build, tops, n):
    X = build(dict.fromkeys(closure(tops), 0))
    [a] = cocycles(X, n)
    assert X.steenrod(0, a) == a
    assert X.steenrod(n, a) == X.cup(a, a)
    assert X.steenrod(n + 1, a) == {}
    assert not is_exact(X, n + 1, X.steenrod(1, a))
    assert is_exact(X, n + 1, total(X.steenrod(1, a), bockstein(X, n, a)))


def test_the_square_of_a_finite_bar_is_a_cocycle_while_it_lives():
    X = ss.SimplicialComplex(PLANE + [[*triangle, 6] for triangle in PLANE], [1] * 10 + [3] * 10)
    [a] = cocycles(X, 1)
    assert X.steenrod_barcode(1, 1).tolist() == [[1, 3]]
    assert X.cohomology(2).class_of(X.steenrod(1, a), 2)
    assert X.steenrod_barcode(0, 1).tolist() == X.barcode(1).tolist()
    assert X.steenrod_barcode(2, 1).shape == X.steenrod_barcode(3, 5).shape == (0, 2)


def test_the_second_square_tells_the_suspended_complex_plane_from_a_wedge():
    suspended = ss.suspension(ss.examples.complex_projective_plane())
    wedge = ss.wedge(ss.examples.sphere(3), ss.examples.sphere(5))
    assert all(samples.bars(suspended, n) == samples.bars(wedge, n) for n in range(6))
    assert suspended.steenrod_barcode(2, 3).tolist() == FOREVER
    assert wedge.steenrod_barcode(2, 3).tolist() == []
    assert not is_exact(suspended, 5, suspended.steenrod(2, *cocycles(suspended, 3)))
    assert is_exact(wedge, 5, wedge.steenrod(2, *cocycles(wedge, 3)))


def test_the_squares_of_projective_space_are_binomial_coefficients():
    X = ss.examples.projective_space(4)
    nonzero = [(k, n) for n in range(1, 4) for k in range(1, 5 - n) if len(X.steenrod_barcode(k, n))]
    assert nonzero == [(1, 1), (2, 2), (1, 3)]


def test_the_cartan_formula():
    plane = ss.SimplicialComplex(PLANE)
    X = ss.product(plane, plane)
    nonzero_count = 0
    for m, n, k in [(1, 1, 1), (1, 1, 2), (1, 2, 1)]:
        for a, b in product(cocycles(X, m), cocycles(X, n)):
            left = X.steenrod(k, X.cup(a, b))
            right = total(*(X.cup(X.steenrod(i, a), X.steenrod(k - i, b)) for i in range(k + 1)))
            assert is_exact(X, m + n + k, total(left, right))
            nonzero_count += not is_exact(X, m + n + k, left)
    assert nonzero_count >= 3


def test_cells_keep_their_names():
    X = ss.SimplicialComplex([["abcdef"[vertex] for vertex in triangle] for triangle in PLANE])
    [a] = cocycles(X, 1)
    square = X.steenrod(1, (cell[::-1] for cell in a))
    assert len(square) % 2 == 1 and set(square) <= set(X.cells(2))
    assert X.steenrod(1, {}) == {}


def test_bad_input_is_refused():
    X = ss.SimplicialComplex(PLANE)
    with pytest.raises(ValueError, match="not a cocycle"):
        X.steenrod(1, X.cycle(1, 0))
    with pytest.raises(ValueError, match="no generator is named"):
        X.steenrod(1, [(0, 9)])
    with pytest.raises(TypeError, match="a cochain must be"):
        X.steenrod(1, 0)
    with pytest.raises(ValueError, match=r"k, in Sq\^k,"):
        X.steenrod_barcode(-1, 1)
    cloud = ss.rips(np.eye(6), max_dim=1)
    with pytest.raises(ValueError, match="max_dim=2"):
        cloud.steenrod_barcode(1, 1)
    with pytest.raises(ValueError, match="max_dim=3"):
        cloud.steenrod(1, [(0, 1, 2)])


def test_too_many_cuts_are_refused():
    X = ss.SimplicialComplex(SUSPENDED_PLANE)
    [a] = cocycles(X, 2)
    ss.set_limits(cells=30)
    with pytest.raises(ss.LimitError, match="would be cut in"):
        X.steenrod(1, a)
