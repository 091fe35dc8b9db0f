"""Products, joins, suspensions and wedges, against Künneth's theorem at every degree and against their definitions."""

import pickle
from itertools import combinations, product

import numpy as np
import pytest
import samples
from samples import as_dict, bars, seeded

import specseq as ss
from specseq.base.immutable import is_computed
from specseq.spaces.cell_complex import space_of

sphere = ss.examples.sphere
projective_space = ss.examples.projective_space
KINDS = [kind for kind in samples.SPACES if "periodic" not in kind]


def small(rng):
    return samples.space(rng, vertices=5, count=4, width=3)


def all_degrees(*spaces):
    return sorted({degree for space in spaces for degree in as_dict(space).values()})


def trimmed(numbers):
    return np.trim_zeros(np.asarray(numbers), "b").tolist()


def reduced_betti(space, degree, field):
    """The list starts at dim -1, where the empty space has its class."""
    components, *higher = space.betti(degree, field=field)
    return [0, components - 1, *higher] if components else [1]


@seeded(7)
def test_the_bars_of_a_product_are_the_overlaps_of_the_bars_of_its_factors(rng, field):
    X, Y = small(rng), small(rng)
    P = ss.product(X, Y)
    for n in range(P.dim + 1):
        pairs = [pair for p in range(n + 1) for pair in product(bars(X, p, field), bars(Y, n - p, field))]
        overlaps = [[max(a[0], b[0]), min(a[1], b[1])] for a, b in pairs]
        assert bars(P, n, field) == sorted(bar for bar in overlaps if bar[0] < bar[1])


@seeded(3)
def test_a_product_has_the_rising_chains_of_pairs_over_two_simplices(rng, field):
    X, Y = (as_dict(samples.space(rng, vertices=4, count=2, width=3)) for _ in range(2))
    vertices = sorted((x[0], y[0]) for x in X for y in Y if len(x) == len(y) == 1)
    expected = {}
    for size in range(1, 6):
        for chain in combinations(vertices, size):
            xs, ys = zip(*chain, strict=True)
            x, y = tuple(sorted(set(xs))), tuple(sorted(set(ys)))
            if list(ys) == sorted(ys) and x in X and y in Y:
                expected[chain] = max(X[x], Y[y])
    assert as_dict(ss.product(samples.from_dict(X), samples.from_dict(Y))) == expected


@seeded(7)
def test_a_join_multiplies_reduced_betti_numbers_at_every_degree(rng, field):
    X, Y = small(rng), small(rng)
    J = ss.join(X, Y)
    for degree in all_degrees(X, Y):
        expected = np.convolve(reduced_betti(X, degree, field), reduced_betti(Y, degree, field))
        assert trimmed(reduced_betti(J, degree, field)) == trimmed(expected)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_space_is_a_factor(kind):
    X = samples.SPACES[kind](np.random.default_rng(1))
    dims = range(len(X.betti()))
    S, P, W = ss.suspension(X), ss.product(X, [[0, 1]]), ss.wedge(X, [["a", "b"]])
    first = bars(X, 0)[0][0]
    for n in dims:
        if first >= 0:  # the interval enters at 0
            assert bars(P, n, 3) == bars(X, n, 3)
        assert n == 0 or bars(W, n, 3) == bars(X, n, 3)
        if n + 1 in dims or not hasattr(X, "max_dim"):
            reduced = bars(X, n, 3)
            if n == 0:
                reduced.remove([first, max(death for birth, death in reduced if birth == first)])
            assert bars(S, n + 1, 3) == reduced


@seeded(4)
def test_a_wedge_adds_the_bars_above_dim_0(rng, field):
    X, Y = small(rng), small(rng)
    W = ss.wedge(X, Y, at=(X.vertices[-1], Y.vertices[-1]))
    assert len(W) == len(X) + len(Y) - 1
    assert all(bars(W, n, field) == sorted(bars(X, n, field) + bars(Y, n, field)) for n in (1, 2))
    assert W.betti()[0] == X.betti()[0] + Y.betti()[0] - 1


def test_classical_examples():
    assert ss.join(sphere(1), sphere(1)).betti() == [1, 0, 0, 1]
    assert ss.product(projective_space(2), sphere(1)).betti(field="Q") == [1, 1, 0, 0]
    # The product and the wedge have the same barcodes, and the cup product tells them apart.
    assert ss.product(sphere(1), sphere(2)).cup_barcode(1, 2, field=3).tolist() == [[0, np.inf]]
    assert not len(ss.wedge(ss.wedge(sphere(1), sphere(2)), sphere(3)).cup_barcode(1, 2, field=3))


def test_vertices_keep_their_names_unless_they_clash():
    assert ss.join([["b", "d"]], [["a"], ["c"]]).vertices.tolist() == ["a", "b", "c", "d"]
    assert ss.join([[5]], [[2]]).cells(1) == [(2, 5)]
    assert ss.join([[0, 1]], [[1]]).cells(2) == [((0, 0), (0, 1), (1, 1))]
    assert ss.wedge([["a", "b"]], [["a", "c"]]).cells(1) == [("a", "b"), ("a", "c")]
    assert ss.suspension(ss.suspension([["x"]])).vertices.tolist() == ["north", "north2", "south", "south2", "x"]
    late = ss.SimplicialComplex([["a"], ["b"]], [3, 2])
    assert as_dict(ss.wedge(late, ss.SimplicialComplex([["y"], ["z"]], [5, 1]))) == {("a",): 3, ("b",): 1, ("y",): 5}


def test_empty_factors():
    empty = ss.SimplicialComplex([])
    assert ss.product(empty, sphere(1)).betti() == []
    assert as_dict(ss.join(empty, sphere(1))) == as_dict(sphere(1))
    assert ss.suspension(empty).betti() == ss.suspension(ss.cubical([np.inf])).betti() == [2]
    with pytest.raises(ValueError, match="Y has none"):
        ss.wedge(sphere(1), empty)


def test_the_projections_give_serres_sequence_and_simplicial_maps():
    X = ss.lower_star(projective_space(2), np.arange(7))
    P = ss.product(X, sphere(1))
    E = ss.leray(P, P.projections[0])
    assert E.collapse == 2
    assert all(bars(E[2][p, q]) == bars(X, p) for p in range(3) for q in range(2))
    assert ss.simplicial_map(P, X, P.projections[0]).sixpack(2)["image"].tolist() == bars(X, 2)


def test_a_truncated_factor_truncates_the_result():
    points = np.random.default_rng(0).random((9, 2))
    short, whole = ss.rips(points, 0.5, max_dim=1), ss.rips(points, 0.7, max_dim=2)
    circle = ss.lower_star(sphere(1), [0, 0.1, 0.2, 0.3])
    late = ss.wedge(circle, ss.lower_star(sphere(3), [0.9] * 8))
    for construct in (ss.product, ss.join, ss.wedge):
        result, reference = construct(short, late), construct(whole, circle)
        assert (result.max_dim, result.max_edge, result.dim) == (1, 0.5, 2)
        for degree in (0.05, 0.25, 0.4, 0.5):
            assert result.betti(degree) == reference.betti(degree)[:2]
        with pytest.raises(ValueError, match="above max_dim=1"):
            result.barcode(2)


@pytest.mark.parametrize("on", ["top", "vertices"])
def test_two_images_give_an_image_with_the_bars_of_their_triangulations(on):
    rng = np.random.default_rng(2)
    X = ss.cubical(rng.integers(0, 6, 4), on=on, periodic=True, superlevel=True)
    Y = ss.cubical(rng.integers(0, 6, (3, 3)), on=on, superlevel=True)
    P = ss.product(X, Y)
    assert (P.values.shape, P.periodic, P.superlevel) == ((4, 3, 3), (True, False, False), True)
    triangulated = ss.product(ss.join(X, []), Y)
    assert all(bars(P, n, 3) == bars(triangulated, n, 3) for n in range(4))


def test_results_are_drawn_saved_and_pickled():
    circle = ss.lower_star(sphere(1), [0, 1, 2, 3])
    spaces = [ss.product(circle, circle), ss.join(circle, circle), ss.wedge(circle, circle), ss.suspension(circle)]
    for space in spaces:
        n = space.dim
        assert len(np.unique(space.points, axis=0)) == len(space.vertices)
        assert space.plot_cycle(space.cycle(n, 0, tight=True)).has_data()
        assert repr(space.class_of(n, space.cycle(n, 0, 3), field=3)) == "h0"
        ss.save(space, "space.specseq")
        for copy in (ss.load("space.specseq"), pickle.loads(pickle.dumps(space))):
            assert type(copy) is type(space) and as_dict(copy) == as_dict(space)
            assert copy.bars(n).birth_cell == space.bars(n).birth_cell


def test_sizes_that_explode_are_refused_before_they_are_built():
    torus = ss.examples.torus_mesh(60)
    for construct in (ss.product, ss.join):
        with pytest.raises(ss.LimitError, match="would have [0-9,]+ cells"):
            construct(torus, torus)
    with pytest.raises(ss.LimitError, match="product would have"):
        ss.product([range(13)], [range(13)])
    volume = ss.cubical(np.zeros((130, 130, 130), np.uint8))
    with pytest.raises(ss.LimitError, match="triangulated image"):
        ss.suspension(volume)
    assert not is_computed(space_of(volume), "stored")
    with pytest.raises(ss.LimitError, match="Crop or downsample the images"):
        ss.product(volume, volume)


def test_the_count_that_meets_the_limit_is_exact():
    X, Y = sphere(2), projective_space(2)
    for construct in (ss.product, ss.join, ss.wedge):
        size = len(construct(X, Y))
        before = ss.set_limits(cells=size - 1)
        with pytest.raises(ss.LimitError, match=f"would have {size:,} cells"):
            construct(X, Y)
        ss.set_limits(**before)


def test_bad_input_is_named():
    with pytest.raises(TypeError, match="Y must be made of simplices or cubes"):
        ss.product(sphere(1), sphere(1).chains())
    with pytest.raises(ValueError, match="'q', which is not a vertex of Y"):
        ss.wedge(sphere(1), sphere(1), at=(0, "q"))
    with pytest.raises(TypeError, match="at must be a pair"):
        ss.wedge(sphere(1), sphere(1), at=0)
    with pytest.raises(ValueError, match="a periodic axis needs 4 voxels, but axis 0 has 3"):
        ss.suspension(ss.cubical([1, 2, 3], periodic=True))
