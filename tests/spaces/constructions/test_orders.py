"""Order complexes, against their definition and against theorems on posets."""

from itertools import combinations, pairwise, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import samples
from samples import as_dict, bars, seeded

import specseq as ss


@seeded(6)
def test_the_simplices_are_the_chains_of_the_order_at_each_degree(rng, field):
    names = rng.permutation(8).tolist()
    graph = nx.DiGraph()
    graph.add_nodes_from(names)
    graph.add_weighted_edges_from((*pair, rng.integers(0, 5)) for pair in combinations(names, 2) if rng.random() < 0.4)
    enters = rng.integers(0, 3, 8)
    expected = {}
    for degree in reversed(range(5)):
        so_far = nx.subgraph_view(graph, filter_edge=lambda x, y, d=degree: graph[x][y]["weight"] <= d)
        for size in range(1, 9):
            for chain in combinations(names, size):
                if enters[list(chain)].max() <= degree and all(nx.has_path(so_far, *pair) for pair in pairwise(chain)):
                    expected[tuple(sorted(chain))] = degree
    assert as_dict(ss.order_complex(graph, enters, weight="weight")) == expected


@seeded(4)
def test_the_poset_of_faces_subdivides_a_filtered_complex(rng, field):
    X = samples.space(rng)
    degrees = as_dict(X)
    facets = {cell: list(combinations(cell, len(cell) - 1)) if len(cell) > 1 else [] for cell in degrees}
    subdivision = ss.order_complex(facets, degrees)
    assert all(bars(subdivision, n, field) == bars(X, n, field) for n in range(4))


def test_the_proper_subsets_of_five_things_make_a_three_sphere():
    subsets = [frozenset(subset) for size in range(1, 5) for subset in combinations("abcde", size)]
    assert ss.order_complex((a, b) for a, b in product(subsets, subsets) if a <= b).betti() == [1, 0, 0, 1]


def test_every_form_gives_the_same_complex():
    pairs = [("a", "b"), ("b", "d"), ("c", "d")]
    graph = nx.DiGraph(pairs)
    forms = [
        graph,
        graph.edges,
        graph.adj,
        graph.reverse(),
        nx.MultiDiGraph(pairs * 2),
        nx.transitive_closure(graph, reflexive=True),
        {"a": ["b"], "b": {"d"}, "c": ("d",)},
        {"a": "b", "b": "d", "c": "d", "d": None},
        set(pairs),
        np.array(pairs),
        pd.DataFrame(pairs),
    ]
    expected = as_dict(ss.SimplicialComplex([["a", "b", "d"], ["c", "d"]]))
    assert all(as_dict(ss.order_complex(form)) == expected for form in forms)
    assert ss.order_complex({(0, 0): (0, 1), (0, 1): None}).cells(1) == [((0, 0), (0, 1))]
    assert [ss.order_complex(form).betti() for form in ([], {1: [], 2: []}, [(3, 3)])] == [[], [2], [1]]
    assert ss.order_complex(nx.DiGraph([(0, 1, {"w": -2})]), weight="w").degrees(0).tolist() == [-2, -2]


@pytest.mark.parametrize(
    ("poset", "options", "message"),
    [
        ([(0, 1), (1, 2), (2, 1)], {}, "1 is below 2, and a path leads back"),
        (nx.path_graph(3), {}, "not directed"),
        ([(0, 1, 2)], {}, r"\(0, 1, 2\) is not a pair"),
        (["ab"], {}, "'ab' is not a pair"),
        ([1, 2], {}, "a poset must be"),
        (np.eye(3), {}, "adjacency matrix"),
        (nx.DiGraph([(0, 1)]), {"weight": "w"}, r"the edge \(0, 1\) has no attribute 'w'"),
        ([(0, 1)], {"weight": "w"}, "pass such a graph"),
    ],
)
def test_bad_posets_are_named(poset, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ss.order_complex(poset, **options)


def test_orders_with_too_many_chains_are_refused():
    subsets_of_ten = [(s, s | 1 << i) for s in range(2**10) for i in range(10)]
    for poset in (pairwise(range(50_000)), subsets_of_ten):
        with pytest.raises(ss.LimitError, match="order complex would have at least"):
            ss.order_complex(poset)
