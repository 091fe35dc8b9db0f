"""The magnitude-path spectral sequence, against its definition and against theorems."""

from collections import Counter
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from samples import seeded

import specseq as ss
from specseq.complexes.chain import over_field


def by_definition(graph, max_length, field):
    distances = dict(nx.all_pairs_shortest_path_length(graph))
    lengths = {(v,): 0 for v in graph}
    newest = list(lengths)
    while newest:
        longer = {(*x, v): lengths[x] + d for x in newest for v, d in distances[x[-1]].items() if d}
        newest = [x for x in longer if longer[x] <= max_length]
        lengths |= {x: longer[x] for x in newest}

    def boundary(x):
        faces = {x[:i] + x[i + 1 :]: (-1) ** i for i in range(len(x))}
        return {face: sign for face, sign in faces.items() if face and all(a != b for a, b in pairwise(face))}

    chains = ss.chain_complex(
        lengths, boundary, dim=lambda x: len(x) - 1, level=lengths, field=field, max_level=max_length
    )
    return ss.SpectralSequence(chains)


def known(page, r, max_length, *degree):
    return {(p, q): size for (p, q), size in page.dimensions(*degree).items() if p + r - 1 <= max_length}


def random_digraph(rng, size=6):
    return nx.gnp_random_graph(size, 0.35, seed=int(rng.integers(2**31)), directed=True)


def test_the_directed_five_cycle():
    E = ss.magnitude_path(nx.cycle_graph(5, nx.DiGraph), 11)
    assert E[2].dimensions() == {(0, 0): 1, (1, 0): 1, (5, -3): 1, (6, -3): 1, (10, -6): 1}
    assert E[5].dimensions() == {(0, 0): 1}
    assert E[2][1, 0].cycle(0) == {(v, (v + 1) % 5): 1 for v in range(5)}
    assert list(E[4].differentials) == [(5, -3), (10, -6)]
    with pytest.raises(ValueError, match="cut off at max_length=11. Build it with max_length=12"):
        E[2][11, -6]
    with pytest.raises(ValueError, match="stop at max_length=11"):
        E.barcode(0)


@seeded(7)
def test_the_boundaries_are_those_of_the_definition(rng, field):
    graph = random_digraph(rng)
    ours = ss.magnitude_path(graph, 4, field=field).complex
    naive = by_definition(graph, 4, field).complex
    assert list(ours.modules) == list(naive.modules)
    for n, module in ours.modules.items():
        columns, _ = naive.modules[n].names.find(module.names[:])
        rows, _ = naive.modules[n - 1].names.find(ours.modules[n - 1].names[:])
        assert sorted(columns) == list(range(len(naive.levels[n])))
        assert np.array_equal(ours.levels[n], naive.levels[n][columns])
        assert ours.boundaries[n].matrix == naive.boundaries[n].matrix.take(rows, columns)


@seeded(7)
def test_with_weights_each_degree_has_the_sequence_of_its_graph(rng, field):
    graph = random_digraph(rng, size=5 if field == "Q" else 6)
    nx.set_edge_attributes(graph, {edge: int(rng.integers(-1, 4)) for edge in graph.edges}, "time")
    ss.save(ss.magnitude_path(graph, 3, weight="time", field=field), "sequence.specseq")  # loading checks the complex
    E = ss.load("sequence.specseq")
    for degree in range(4):
        entered = nx.create_empty_copy(graph)
        entered.add_edges_from((u, v) for u, v, time in graph.edges(data="time") if time <= degree)
        naive = by_definition(entered, 3, field)
        for r in (1, 2, 3):
            assert known(E[r], r, 3, degree) == naive[r].dimensions()


def test_a_shortcut_ends_a_bar_of_path_homology():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 1), ("c", "d", 1), ("a", "d", 2), ("a", "c", 5)])
    E = ss.magnitude_path(graph, 3, weight="weight")
    assert E[2][1, 0].barcode().tolist() == [[2, 5]]
    assert set(E[2][1, 0].cycle(0)) == {(edge, 1) for edge in map(tuple, ["ab", "bc", "cd", "ad"])}
    assert E.barcode(0).tolist() == [[0, 1], [0, 1], [0, 1], [0, np.inf]] and not len(E.barcode(1))
    assert "E^2" in repr(E) and E[2].to_latex() and E.plot().axes


def test_the_euler_characteristic_of_the_first_page_is_the_magnitude():
    """For a graph on which a group acts transitively, the magnitude is n / Σ q^d(v, w) (Leinster)."""
    series = Counter()
    for (p, q), size in ss.magnitude_path(nx.petersen_graph(), 4, field=3)[1].dimensions().items():
        series[p] += (-1) ** (p + q) * size
    assert np.convolve([series[p] for p in range(5)], [1, 3, 6])[:5].tolist() == [10, 0, 0, 0, 0]


def test_trees_and_complete_graphs_are_diagonal():
    tree = ss.magnitude_path(nx.balanced_tree(2, 2), 4)
    assert tree[1].dimensions() == {(0, 0): 7} | {(p, 0): 12 for p in range(1, 5)}
    assert ss.magnitude_path(nx.complete_graph(4), 4)[1].dimensions() == {(p, 0): 4 * 3**p for p in range(5)}


def test_a_poset_converges_to_the_homology_of_its_order_complex():
    sphere = nx.DiGraph([(a, b) for low, high in pairwise(["ab", "cd", "ef"]) for a in low for b in high])
    for max_length in (2, 10**30):
        E = ss.magnitude_path(sphere, max_length)
        assert [len(E.barcode(n)) for n in range(3)] == [1, 0, 1] and len(E.cycle(2, 0)) == 8
    assert ss.magnitude_path(sphere, 1).infinity.support == []


def test_loops_parallel_edges_and_tiny_graphs():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([((0, 0), (0, 0), -7), ((0, 0), "b", 3), ((0, 0), "b", 2), ("b", 5, np.inf)])
    assert ss.magnitude_path(graph, 2, weight="weight").barcode(0).tolist() == [[0, 2], [0, np.inf], [0, np.inf]]
    assert ss.magnitude_path(nx.DiGraph(), 3)[1].support == []
    assert ss.magnitude_path(nx.empty_graph(2), 3).infinity.dimensions() == {(0, 0): 2}
    assert ss.magnitude_path(nx.path_graph(2), 0)[1].dimensions() == {(0, 0): 2}


def test_the_signs_outlive_the_field():
    chains = ss.magnitude_path(nx.path_graph(2, nx.DiGraph), 1).complex
    assert over_field(chains, ss.Field(0)).boundaries[1].matrix.toarray().tolist() == [[-1], [1]]


@pytest.mark.parametrize(
    ("graph", "max_length"),
    [
        (nx.complete_graph(30), 12),
        (nx.path_graph(2000, nx.DiGraph), 2000),
        (nx.star_graph(10_000), 2),
        (nx.cycle_graph(3, nx.DiGraph), 10**9),
    ],
)
def test_a_size_that_explodes_is_refused(graph, max_length):
    with pytest.raises(ss.LimitError, match="Lower max_length"):
        ss.magnitude_path(graph, max_length)


def test_the_limit_counts_exactly():
    size = sum(map(len, ss.magnitude_path(nx.cycle_graph(7), 3).complex.levels.values()))
    ss.set_limits(cells=size)
    ss.magnitude_path(nx.cycle_graph(7), 3)
    ss.set_limits(cells=size - 1)
    with pytest.raises(ss.LimitError, match=f"{size} tuples"):
        ss.magnitude_path(nx.cycle_graph(7), 3)


def test_bad_input():
    with pytest.raises(TypeError, match="networkx graph, not list"):
        ss.magnitude_path([(0, 1)], 2)
    with pytest.raises(ValueError, match="max_length must be at least 0"):
        ss.magnitude_path(nx.path_graph(2), -1)
    with pytest.raises(ValueError, match=r"edge \(0,1\) has no real number for its attribute 'time'"):
        ss.magnitude_path(nx.path_graph(2), 2, weight="time")
