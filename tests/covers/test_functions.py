"""Covers by a function, and nerves that are filtered by a space."""

import warnings
from itertools import combinations, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import samples
from matplotlib import pyplot
from seeds import SEED

import specseq as ss
from specseq.spaces.cell_complex import space_of

CROWDED = "ignore:the intervals are .* wide"


def polygon(count):
    return ss.SimplicialComplex([[i, (i + 1) % count] for i in range(count)])


def pieces_of(cover):
    return [piece.tolist() for piece in cover.pieces]


def random_values(rng, space):
    shape = space.values.shape if isinstance(space, ss.CubicalComplex) else max(space.vertices) + 1
    return rng.integers(-9, 9, shape) + rng.choice([0, 1]) * rng.random(shape)


@pytest.mark.filterwarnings(CROWDED)
@pytest.mark.parametrize("period", [None, 7, 40])
@pytest.mark.parametrize("kind", samples.SPACES)
def test_fitted_intervals_cover_every_kind_of_space(kind, period):
    rng = np.random.default_rng([SEED, len(kind), period or 0])
    X = samples.SPACES[kind](rng)
    values = random_values(rng, X)
    cover = ss.Cover.from_function(X, values, 4, period=period)
    E = ss.mayer_vietoris(X, cover)
    assert samples.bars(E, 0) == samples.bars(X, 0)
    assert samples.bars(E, 1) == samples.bars(X, 1)
    again = ss.Cover.from_function(X, values, cover.intervals, period=period)
    assert pieces_of(again) == pieces_of(cover)


@pytest.mark.parametrize("period", [None, 12])
def test_given_intervals_are_preimages_or_are_refused(period):
    rng = np.random.default_rng(SEED)
    outcomes = set()
    for _ in range(150):
        X = samples.space(rng, count=3, width=3)
        values = rng.integers(-3, 3, 6) + (period or 0) * rng.integers(-2, 3, 6)
        lows = rng.integers(-5, 2, 3) + (period or 0) * rng.integers(-2, 3, 3)
        intervals = np.column_stack([lows, lows + rng.integers(0, 6, 3)])
        turns = [0] if period is None else period * np.arange(-6, 7)
        expected = [
            [v for v in X.vertices.tolist() if any(low <= values[v] + turn <= high for turn in turns)]
            for low, high in intervals
        ]
        is_valid = all(any(set(cell) <= set(piece) for piece in expected) for cell in samples.as_dict(X))
        outcomes.add(is_valid)
        if is_valid:
            assert pieces_of(ss.Cover.from_function(X, values, intervals, period=period)) == expected
        else:
            with pytest.raises(ValueError, match="no interval holds"):
                ss.Cover.from_function(X, values, intervals, period=period)
    assert outcomes == {True, False}


@pytest.mark.parametrize("count", [6, 7, 9, 12, 100])
@pytest.mark.parametrize("offset", [0, 0.1, np.pi / 6, -np.pi / 2, -100])
def test_the_nerve_of_a_circle_by_its_angle_is_a_cycle(count, offset):
    angles = offset + 2 * np.pi * np.arange(count) / count
    cover = ss.Cover.from_function(polygon(count), angles, 6, period=2 * np.pi)
    assert nx.is_isomorphic(cover.nerve_graph(), nx.cycle_graph(6))


def test_rounding_by_the_period_loses_no_vertex_at_the_end_of_an_interval():
    walls = 2 * np.pi * np.arange(7) / 6
    angles = np.angle(np.exp(1j * walls[:-1]))
    cover = ss.Cover.from_function(polygon(6), angles, np.column_stack([walls[:-1], walls[1:]]), period=2 * np.pi)
    assert pieces_of(cover) == [sorted([i, (i + 1) % 6]) for i in range(6)]


def test_an_interval_may_wrap_around_or_be_unbounded():
    angles = 30 * np.arange(12)
    wrapped = ss.Cover.from_function(polygon(12), angles, [(300, 30), (30, 300)], period=360)
    assert pieces_of(wrapped)[0] == [0, 1, 10, 11]
    whole = ss.Cover.from_function(polygon(12), angles, [(5, 365)], period=360)
    assert pieces_of(whole) == [list(range(12))]
    halves = ss.Cover.from_function([[0, 1], [1, 2]], [0, 1, 2], [(-np.inf, 1), (1, np.inf)])
    assert pieces_of(halves) == [[0, 1], [1, 2]]


def test_a_triangle_that_goes_round_the_circle_is_not_missed():
    arcs = [(0, 120), (120, 240), (240, 360)]
    assert len(ss.Cover.from_function(polygon(3), [0, 120, 240], arcs, period=360)) == 3
    with pytest.raises(ValueError, match="misses a cell"):
        ss.Cover.from_function([[0, 1, 2]], [0, 120, 240], arcs, period=360)


def test_the_overlap_in_the_error_mends_the_cover():
    X = ss.SimplicialComplex([["a", "b"], ["b", "c"]])
    values = {"a": 0, "b": 3, "c": 4}
    with pytest.raises(ValueError, match=r"from 0 at the vertex a to 3 at the vertex b\. .* overlap by 3,"):
        ss.Cover.from_function(X, values, [(0, 2), (2, 4)])
    assert pieces_of(ss.Cover.from_function(X, values, [(0, 3.5), (0.5, 4)])) == [["a", "b"], ["b", "c"]]


def test_too_many_intervals_warn_and_the_advice_is_enough():
    heights = np.sin(2 * np.pi * np.arange(12) / 12 + 0.1)
    with pytest.warns(UserWarning, match="Use at most 3 intervals"):
        ss.Cover.from_function(polygon(12), heights, 20)
    with warnings.catch_warnings(action="error"):
        assert ss.Cover.from_function(polygon(12), heights, 3).nerve().dim == 1


def test_values_go_by_the_names_of_the_vertices():
    graph = nx.path_graph("abcd")
    values = {"d": 3, "c": 2, "b": 1, "a": 0}
    for form in (values, pd.Series(values), values.get):
        assert pieces_of(ss.Cover.from_function(graph, form, 3)) == [["a", "b"], ["b", "c"], ["c", "d"]]


def test_a_rips_complex_is_not_listed():
    points = ss.examples.torus_points(600)
    X = ss.rips(points, 0.35, max_dim=2)
    ss.set_limits(cells=10_000)
    cover = ss.Cover.from_function(X, np.arctan2(points[:, 1], points[:, 0]), 8, period=2 * np.pi)
    assert samples.bars(cover.nerve(space=X), 1) == [[0, np.inf]]
    assert "stored" not in vars(space_of(X))
    with pytest.raises(ss.LimitError, match="an edge spans a third of the period"):
        ss.Cover.from_function(X, points[:, 0], 2, period=0.5)


@pytest.mark.parametrize(
    ("values", "intervals", "period", "error", "message"),
    [
        ([0, 1, np.nan], 2, None, ValueError, "vertex 2 is"),
        ([0, 1, np.inf], 2, None, ValueError, "finite .* at the vertex 2"),
        ([0, 1], 2, None, ValueError, "list of length 2"),
        ([[0, 1]] * 3, 2, None, ValueError, "one number for each vertex"),
        ([1, 1, 1], 2, None, ValueError, "all values are 1"),
        ([0, 1, 2], 0, None, ValueError, "number of intervals"),
        ([0, 1, 2], 2.5, None, TypeError, "number of intervals"),
        ([0, 1, 2], 10**9, None, ss.LimitError, "fewer intervals"),
        ([0, 1, 2], [0, 1, 2], None, ValueError, "list of pairs"),
        ([0, 1, 2], [], None, ValueError, "list of pairs"),
        ([0, 1, 2], [(2, 0)], None, ValueError, "the lower first"),
        ([0, 1, 2], [(0, np.nan)], None, ValueError, "the lower first"),
        ([0, 1, 2], [(0, 1)], None, ValueError, "no interval holds the value 2 at the vertex 2"),
        ([0, 1, 2], [(0, np.inf)], 3, ValueError, "must be finite"),
        ([0, 1, 2], 2, 0, ValueError, "positive length"),
        ([0, 1, 2], 2, True, ValueError, "positive length"),
    ],
)
def test_bad_input_is_refused(values, intervals, period, error, message):
    with pytest.raises(error, match=message):
        ss.Cover.from_function(polygon(3), values, intervals, period=period)


def test_pieces_that_repeat_the_complex_too_often_are_refused():
    ss.set_limits(cells=1000)
    with pytest.raises(ss.LimitError, match="pieces of the cover"):
        ss.Cover.from_function(polygon(100), range(100), [(0, 100)] * 50)


def test_empty_spaces_have_empty_pieces():
    for X, values in ((ss.SimplicialComplex([]), []), (ss.cubical(np.full((2, 2), np.inf)), np.eye(2))):
        cover = ss.Cover.from_function(X, values, 2)
        assert pieces_of(cover) == [[], []]
        assert len(cover.nerve(space=X)) == 0
        cover.plot()


def test_a_saved_cover_keeps_its_function():
    X = ss.SimplicialComplex([["a", 2], [2, 1], [1, 0]])  # the labels of only one piece can be sorted
    cover = ss.Cover.from_function(X, {"a": 0, 2: 1, 1: 2, 0: 7}, [(0, 1), (1, 9)], period=20)
    ss.save(cover, "cover.specseq")
    loaded = ss.load("cover.specseq")
    assert loaded.intervals.tolist() == [[0, 1], [1, 9]]
    graph = ss.mayer_vietoris(X, loaded).mapper()
    assert dict(graph.nodes(data="value")) == pytest.approx({0: 0.5, 1: 10 / 3})


@pytest.mark.parametrize("period", [None, 360])
def test_the_picture_shows_each_interval_and_keeps_overlapping_ones_apart(period):
    X = ss.SimplicialComplex([[i, i + 1] for i in range(36)])
    cover = ss.Cover.from_function(X, 10 * np.arange(37), 5, period=period)
    ax = cover.plot()
    lines = ax.collections[-1].get_segments()
    if period is None:
        assert [line[:, 0].tolist() for line in lines] == cover.intervals.tolist()
        lanes = [line[0, 1] for line in lines]
    else:
        lanes = [round(np.hypot(*line[0]), 6) for line in lines]
    assert all(lanes[i] != lanes[j] for i, j in cover.nerve_graph().edges)
    assert f"0: {len(cover.pieces[0])}" in [label.get_text() for label in ax.texts]
    assert cover.plot(np.random.default_rng(0).random((37, 2))).get_title() == ""
    with pytest.raises(ValueError, match="flat axes"):
        cover.plot(ax=pyplot.figure().add_subplot(projection="3d"))


def nerve_by_definition(pieces, vertex_degrees):
    degrees = {}
    for size in range(1, len(pieces) + 1):
        for simplex in combinations(range(len(pieces)), size):
            shared = set(vertex_degrees).intersection(*(pieces[i] for i in simplex))
            if shared:
                degrees[simplex] = min(vertex_degrees[vertex] for vertex in shared)
    return degrees


@pytest.mark.parametrize("seed", range(5))
def test_a_simplex_of_the_nerve_enters_when_the_space_meets_its_intersection(seed):
    rng = np.random.default_rng([SEED, seed])
    X = samples.space(rng)
    cloud = samples.SPACES["rips with vertex degrees, unlisted"](rng)
    for space, cover in ((X, samples.cover(rng, X)), (cloud, ss.Cover.partition(cloud, 3))):
        degrees = dict(zip(space.vertices.tolist(), space.degrees(0), strict=True))
        assert samples.as_dict(cover.nerve(space=space)) == nerve_by_definition(pieces_of(cover), degrees)
        assert cover.nerve(0, space=space).dim == 0

    image = samples.image(rng, shape=(4, 4))
    blocks = [set(product((x, x + 2, x + 4), (y, y + 2, y + 4))) for x in (0, 4) for y in (0, 4)]
    degrees = dict(zip(image.cells(0), image.degrees(0), strict=True))
    assert samples.as_dict(ss.Cover.blocks(image, (2, 2)).nerve(space=image)) == nerve_by_definition(blocks, degrees)


def test_the_nerve_refuses_a_space_that_the_cover_does_not_fit():
    cover = ss.Cover.from_vertices([[0, 1], [1, 2]])
    with pytest.raises(ValueError, match="misses the simplex"):
        cover.nerve(space=polygon(4))
    with pytest.raises(TypeError, match="space=X"):
        cover.nerve(polygon(3))
