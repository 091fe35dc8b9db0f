"""Each quick route through a Rips complex against the plain one, on either side of the threshold between them."""

import pickle
import zipfile
from itertools import combinations

import numpy as np
import pytest
from samples import seeded
from scipy.spatial.distance import pdist, squareform

import specseq as ss
from specseq.spaces.cell_complex import space_of
from specseq.spaces.rips import flag, flag_graph, flag_pairs, flag_reduction, flag_tour, point_cloud
from specseq.spaces.rips import space as rips_space
from specseq.spaces.rips.point_cloud import PointCloud

NEVER = 10**12
PLAIN_SEARCH = {
    (rips_space, "FEW_CELLS"): 0,
    (flag, "MANY_EDGES"): NEVER,
    (flag, "_FEW_EDGES"): -1,
    (flag, "_QUICK_SEARCH"): NEVER,
    (flag_pairs, "MANY_LOOPS"): NEVER,
    (flag_tour, "MANY_VERTICES"): NEVER,
}
BY_BOUNDARIES = {
    (flag_pairs, "MANY_LOOPS"): 0,
    (flag_pairs, "_WEDGES_PER_LOOP"): NEVER,
    (flag_reduction, "_CELLS_PER_TASK"): 3,
}
SEARCHES = {
    "up to the radius": {(flag, "MANY_EDGES"): 0, (flag_graph, "_LONG_GATHER"): 0},
    "brief": {(flag, "_FEW_EDGES"): NEVER},
    "brief, given up": {(flag, "_FEW_EDGES"): NEVER, (flag, "_QUICK_STEPS"): 20},
    "by boundaries": BY_BOUNDARIES,
    "on a tour": BY_BOUNDARIES | {(flag_tour, "MANY_VERTICES"): 0, (flag, "_QUICK_SEARCH"): 0},
}
ROUTES = SEARCHES | {"listed": {(rips_space, "FEW_CELLS"): NEVER}}


@pytest.fixture
def tune(monkeypatch):
    """Return a function that sets the thresholds of the plain search, and then some others."""

    def set_thresholds(thresholds):
        for (module, name), value in (PLAIN_SEARCH | thresholds).items():
            monkeypatch.setattr(module, name, value)

    return set_thresholds


def generic(rng):
    return {"points": rng.random((22, 3)), "max_dim": 2}


def tied(rng):
    """Points of a grid with holes, some of them twice."""
    points = rng.permutation(np.argwhere(rng.random((6, 6)) < 0.7))
    return {"points": np.vstack([points, points[:3]]), "metric": "cityblock", "max_edge": rng.choice([2, 3, np.inf])}


def network(rng):
    """Few lengths that are no metric, with missing edges and late vertices."""
    lengths = squareform(rng.choice([1, 2, 3, 4, 5, 6, np.inf], 15 * 14 // 2))
    return {"points": lengths, "metric": "precomputed", "max_dim": 2, "vertex_degrees": rng.integers(3, size=15)}


INPUTS = pytest.mark.parametrize("make", [generic, tied, network])


def answers(space, field):
    """Return all that depends on how ties break, for the first and the last rows of each dim."""
    result = []
    for n in range(space.max_dim + 1):
        rows = range(len(space.barcode(n, field)))
        cohomology = space.cohomology(n, field)
        result += [(space.bar(n, i, field), cohomology.cocycle(i)) for i in [*rows[:2], *rows[-2:]]]
        bars = space.bars(n, field)
        result.append((space.barcode(n, field).tolist(), list(bars.birth_cell), list(bars.death_cell)))
    return result


@seeded(6)
@INPUTS
def test_all_searches_give_the_same_cells_cycles_and_cocycles(rng, make, field, tune):
    arguments = make(rng)
    tune({})
    expected = answers(ss.rips(**arguments), field)
    for name, thresholds in SEARCHES.items():
        tune(thresholds)
        assert answers(ss.rips(**arguments), field) == expected, name


@INPUTS
@pytest.mark.parametrize("route", ROUTES)
def test_a_row_is_the_same_bar_in_every_call(rng, make, route, tune):
    arguments = make(rng)
    tune(ROUTES["listed"])
    listed = ss.rips(**arguments)
    barcodes = [listed.barcode(n, 3) for n in range(listed.max_dim + 1)]
    tune(ROUTES[route])
    space = ss.rips(**arguments)
    for n, barcode in enumerate(barcodes):
        bars = space.bars(n, 3)
        degree_of = dict(zip(listed.cells(n), listed.degrees(n), strict=True))
        assert np.array_equal(space.barcode(n, 3), barcode)
        assert np.array_equal(space.homology(n, 3).barcode(), barcode)
        for i, (birth, _) in enumerate(barcode):
            cycle = space.cycle(n, i, 3)
            assert bars.birth_cell[i] in cycle
            assert degree_of[bars.birth_cell[i]] == max(map(degree_of.get, cycle)) == birth
            assert space.class_of(n, cycle, field=3).to_dict() == {f"h{i}": 1}


@INPUTS
def test_a_sixpack_is_the_same_on_every_route(rng, make, tune):
    arguments = make(rng)
    sixpacks = []
    for thresholds in ROUTES.values():
        tune(thresholds)
        space = ss.rips(**arguments)
        pair = ss.relative(space, space.vertices[::2])
        sixpacks.append([{part: bars.tolist() for part, bars in pair.sixpack(n).items()} for n in (0, 1)])
    assert sixpacks == [sixpacks[-1]] * len(ROUTES)


DERIVED = {
    "whole": lambda space: space,
    "subcomplex": lambda space: space.subcomplex(space.vertices[::2]),
    "lower star": lambda space: ss.lower_star(space, np.arange(len(space.vertices)) % 3),
}


@INPUTS
@pytest.mark.parametrize("derived", DERIVED)
def test_a_saved_complex_is_the_same_on_every_route(rng, make, derived, tune):
    arguments = make(rng)
    contents = []
    for thresholds in ROUTES.values():
        tune(thresholds)
        space = DERIVED[derived](ss.rips(**arguments))
        barcode = space.barcode(1)
        ss.save(space, "rips.specseq")
        with zipfile.ZipFile("rips.specseq") as archive:
            contents.append({name: archive.read(name) for name in archive.namelist()})
        tune({})
        assert np.array_equal(ss.load("rips.specseq").barcode(1), barcode)
    assert contents == [contents[-1]] * len(ROUTES)


@pytest.mark.parametrize("route", ROUTES)
def test_a_saved_merge_keeps_its_cycles_on_every_route(rng, route, tune):
    points = rng.permutation(np.argwhere(rng.random((10, 10)) < 0.6))
    tune({})
    merged = ss.mayer_vietoris(ss.rips(points, 3, metric="cityblock"), ss.Cover.grid(points, (2, 2), 3), field=3)
    rows = range(len(merged.barcode(1)))
    cycles = merged.cycles(1, rows)
    ss.save(merged, "merged.specseq")
    tune(ROUTES[route])
    assert len(cycles) > 0
    assert ss.load("merged.specseq").cycles(1, rows) == cycles


def test_edges_past_the_enclosing_radius_are_numbered_when_they_are_asked_for(rng, tune):
    tune(SEARCHES["up to the radius"])
    points = rng.random((20, 2))
    distances = squareform(pdist(points))
    space = ss.rips(points)
    barcode = space.barcode(1)
    numbered_count = len(space_of(space).route.flag.lengths)
    assert numbered_count == (pdist(points) <= distances.max(axis=1).min()).sum() < 190

    triangles = np.array(list(combinations(range(20), 3)))
    diameters = distances[triangles[:, :, None], triangles[:, None, :]].max(axis=(1, 2))
    copy = pickle.loads(pickle.dumps(space))
    assert np.allclose(space_of(space).degrees_of(2, triangles), diameters)
    assert space_of(copy).count_cells() == 20 + 190 + len(triangles)
    assert np.array_equal(space.barcode(1, 3), barcode)


def test_a_cycle_past_the_enclosing_radius_is_zero(rng, tune):
    tune(SEARCHES["up to the radius"])
    points = np.vstack([rng.random((20, 2)), [[-1, -1], [2, -1], [0.5, 2.5]]])
    outer_triangle = {(20, 21): 1, (21, 22): 1, (20, 22): 1}
    assert ss.rips(points).class_of(1, outer_triangle).to_dict() == {}


@pytest.mark.parametrize("power", [1, 2, np.inf])
@pytest.mark.parametrize("max_edge", [0, 1, 2, np.inf])
def test_the_matrix_the_loop_and_the_tree_find_the_same_edges(rng, power, max_edge, monkeypatch):
    points = np.vstack([rng.integers(3, size=(30, 3)), 3 * rng.random((30, 3))])
    cloud = PointCloud(points, max_edge, power)
    by_matrix = cloud.graph(0, NEVER)
    monkeypatch.setattr(point_cloud, "_SMALL_MATRIX", 0)
    by_loop = cloud.graph(0, NEVER)
    monkeypatch.setattr(point_cloud, "_ALWAYS_COMPARED", 0)
    monkeypatch.setattr(point_cloud, "_TREE_COST", 0)
    by_tree = cloud.graph(0, NEVER)
    assert len(by_tree.low) > 0
    for graph in (by_matrix, by_loop):
        for name in ("low", "high", "lengths"):
            np.testing.assert_array_equal(getattr(graph, name), getattr(by_tree, name), strict=True)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("count", range(4))
@pytest.mark.parametrize("max_edge", [0.5, np.inf])
def test_a_few_points_on_a_line(route, count, max_edge, tune):
    tune(ROUTES[route])
    space = ss.rips(np.arange(count)[:, None], max_edge, max_dim=3)
    joined = max(count - 1, 0) if max_edge > 1 else 0
    assert space.barcode(0).tolist() == [[0, 1]] * joined + [[0, np.inf]] * (count - joined)
    assert [len(space.barcode(n)) for n in (1, 2, 3)] == [0, 0, 0]
