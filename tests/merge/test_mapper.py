"""The Mapper graph, against its definition and against the pages that it stands for."""

import pickle
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import samples
from seeds import SEED

import specseq as ss


def alive(thing, degree, *dim):
    return sum(birth <= degree < death for birth, death in thing.barcode(*dim).tolist())


def loops(graph):
    return len(graph.edges) - len(graph.nodes) + nx.number_connected_components(graph)


def described(graph):
    """The nodes and the edges, without their numbers."""
    name = {node: (data["piece"], frozenset(data["vertices"])) for node, data in graph.nodes(data=True)}
    edges = [(frozenset({name[a], name[b]}), frozenset(vertices)) for a, b, vertices in graph.edges(data="vertices")]
    assert len(set(edges)) == len(edges) and len(set(name.values())) == len(name)
    return set(name.values()), set(edges)


def by_definition(X, cover, degree):
    entered = [cell for cell, enters in samples.as_dict(X).items() if enters <= degree]
    skeleton = nx.Graph(cell for cell in entered if len(cell) == 2)
    skeleton.add_nodes_from(cell[0] for cell in entered if len(cell) == 1)
    pieces = [set(piece.tolist()) for piece in cover.pieces]

    def components(vertices):
        return map(frozenset, nx.connected_components(skeleton.subgraph(vertices)))

    nodes = {(i, component) for i, piece in enumerate(pieces) for component in components(piece)}
    edges = {
        (frozenset(node for node in nodes if node[0] in (i, j) and component <= node[1]), component)
        for i, j in combinations(range(len(pieces)), 2)
        for component in components(pieces[i] & pieces[j])
    }
    return nodes, edges


def check_against_pages(E, degree):
    graph = E.mapper(degree)
    assert len(graph.nodes) == alive(E[1][0, 0], degree)
    assert len(graph.edges) == alive(E[1][1, 0], degree)
    assert nx.number_connected_components(graph) == alive(E.space, degree, 0)
    assert graph.graph["shown_loops"] + graph.graph["hidden_loops"] == alive(E.space, degree, 1)
    if E.cover.nerve().dim < 2:
        assert loops(graph) == graph.graph["shown_loops"]
    return graph


@pytest.mark.filterwarnings("ignore:the intervals are .* wide")
@pytest.mark.parametrize("kind", samples.SPACES)
def test_the_graph_is_the_bottom_row_of_the_first_page(kind):
    rng = np.random.default_rng([SEED, len(kind)])
    X = samples.SPACES[kind](rng)
    is_image = isinstance(X, ss.CubicalComplex)
    values = rng.random(X.values.shape if is_image else max(X.vertices) + 1)
    for cover in (ss.Cover.from_function(X, values, 3), ss.Cover.partition(X, 4)):
        E = ss.mayer_vietoris(X, cover)
        for degree in (-5, *np.unique(X.degrees(1))[::2]):
            graph = check_against_pages(E, degree)
            if not is_image:
                assert described(graph) == by_definition(X, cover, degree)


@pytest.mark.parametrize("seed", range(4))
def test_pieces_need_not_be_full(seed):
    rng = np.random.default_rng([SEED, seed])
    X = samples.space(rng, vertices=8, count=8, width=3)
    E = ss.mayer_vietoris(X, samples.cover(rng, X), field=3)
    for degree in range(5):
        assert len(E.mapper(degree).edges) == alive(E[1][1, 0], degree)
        assert len(E.mapper(degree).nodes) == alive(E[1][0, 0], degree)


def circle(count, intervals):
    angles = 2 * np.pi * np.arange(count) / count
    X = ss.rips(np.column_stack([np.cos(angles), np.sin(angles)]), max_edge=0.3)
    return ss.mayer_vietoris(X, ss.Cover.from_function(X, angles, intervals, period=2 * np.pi))


def test_a_circle_by_its_angle_is_a_six_cycle():
    graph = circle(60, 6).mapper()
    assert nx.is_isomorphic(graph, nx.cycle_graph(6))
    assert graph.graph == {"degree": np.inf, "shown_loops": 1, "hidden_loops": 0}
    values = [value for _, value in graph.nodes(data="value")]
    assert values == pytest.approx(2 * np.pi * (np.arange(6) + 0.5) / 6, abs=0.11)


def test_two_nodes_may_be_joined_twice():
    graph = circle(60, 2).mapper()
    assert [pieces for _, _, pieces in graph.edges(data="pieces")] == [(0, 1), (0, 1)]


def test_a_torus_shows_one_loop_and_hides_the_other():
    points = ss.examples.torus_points(600)
    X = ss.rips(points, 0.35)
    graph = ss.mayer_vietoris(X, ss.Cover.from_function(X, points[:, 0], 7)).mapper()
    assert (loops(graph), graph.graph["shown_loops"], graph.graph["hidden_loops"]) == (1, 1, 1)
    for _, node in graph.nodes(data=True):
        assert node["value"] == pytest.approx(points[node["vertices"], 0].mean())
        assert node["size"] == len(node["vertices"])


def test_nodes_have_the_names_and_the_births_of_their_vertices():
    X = ss.lower_star([["a", "b"], ["b", "c"], ["c", "d"]], {"a": 3, "b": 1, "c": 5, "d": 2})
    E = ss.mayer_vietoris(X, ss.Cover.from_vertices([[], ["a", "b"], ["b", "c", "d"]]))
    graph = E.mapper(4)
    assert list(graph.nodes.values()) == [
        {"piece": 1, "vertices": ["a", "b"], "size": 2, "birth": 1},
        {"piece": 2, "vertices": ["b"], "size": 1, "birth": 1},
        {"piece": 2, "vertices": ["d"], "size": 1, "birth": 2},
    ]
    assert list(graph.edges(data=True)) == [(0, 1, {"pieces": (1, 2), "vertices": ["b"], "size": 1, "birth": 1})]


def ring():
    y, x = np.mgrid[-10:11, -10:11]
    X = ss.cubical(np.abs(np.hypot(x, y) - 7))
    return ss.mayer_vietoris(X, ss.Cover.from_function(X, x, 5))


def test_the_graph_of_an_image_changes_with_the_degree():
    E = ring()
    assert [loops(E.mapper(degree)) for degree in (1.5, np.inf)] == [1, 0]
    assert set(E.mapper().nodes[0]["vertices"]) < set(E.space.cells(0))


@pytest.mark.parametrize("make", [ring, lambda: circle(60, 6)])
def test_a_loaded_sequence_has_the_same_graph(make):
    E = make()
    ss.save(E, "E.specseq")
    assert nx.utils.graphs_equal(ss.load("E.specseq").mapper(0.25), E.mapper(0.25))
    assert nx.utils.graphs_equal(pickle.loads(pickle.dumps(E)).mapper(), E.mapper())


def test_what_a_truncation_leaves_unknown_is_left_out_or_refused():
    X = ss.rips([[0], [1], [2]], max_edge=1, max_dim=0)
    E = ss.mayer_vietoris(X, ss.Cover.from_function(X, [0, 1, 2], 2))
    assert E.mapper().graph == {"degree": np.inf, "shown_loops": 0}
    with pytest.raises(ValueError, match="higher max_edge"):
        E.mapper(2)
    with pytest.raises(ValueError, match="the degree"):
        E.mapper(np.nan)


def test_an_empty_space_has_an_empty_graph():
    X = ss.SimplicialComplex([])
    assert len(ss.mayer_vietoris(X, ss.Cover.from_function(X, [], 2)).mapper()) == 0


def test_a_graph_past_the_limit_is_refused():
    E = circle(60, 6)
    ss.set_limits(cells=500)
    with pytest.raises(ss.LimitError, match="Mapper graph would have"):
        E.mapper(0)
