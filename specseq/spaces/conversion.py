"""Complexes from the objects of other libraries."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..limits import limit
from ..linalg.arrays import Array
from ..linalg.conversion import as_degrees, as_integer
from .cells import space_of
from .cliques import clique_complex
from .simplices import Simplices
from .simplicial import SimplicialComplex, known_space


def from_gudhi(tree: Any, *, points: Any = None) -> SimplicialComplex:
    """The complex of a GUDHI SimplexTree. `X.to_gudhi()` goes back."""
    if not hasattr(tree, "get_simplices"):
        raise TypeError(f"from_gudhi takes a SimplexTree, not {type(tree).__name__}: call its create_simplex_tree()")
    simplices, degrees = tuple(zip(*tree.get_simplices(), strict=True)) or ((), ())
    return SimplicialComplex(simplices, degrees, points=points)


def is_networkx(given: Any) -> bool:
    return hasattr(given, "is_multigraph")


def from_networkx(graph: Any, weight: str | None = None, *, cliques: int = 1) -> SimplicialComplex:
    """The complex of an undirected networkx graph, with its cliques up to dim `cliques` as simplices.

    An edge enters at its attribute `weight`, and a node at its own if it has one, or else at 0 (or with the first edge,
    if some weights are negative). Without `weight`, everything enters at 0.

    >>> import networkx as nx
    >>> ss.from_networkx(nx.cycle_graph(5)).barcode(1).tolist()
    [[0.0, inf]]
    """
    if not is_networkx(graph):
        raise TypeError(f"from_networkx takes a networkx graph, not {type(graph).__name__}")
    if graph.is_directed() or graph.is_multigraph():
        raise ValueError("a simplicial complex has no directed or parallel edges: pass networkx.Graph(graph)")
    edges = list(graph.edges)
    degrees = None
    if weight is not None:
        weights = [value for _, _, value in graph.edges(data=weight, default=np.nan)]
        on_edges = as_degrees(weights, f"the attribute {weight!r}", lambda i: f"the edge {edges[i]}")
        degrees = [*(value for _, value in graph.nodes(data=weight, default=on_edges.min(initial=0))), *on_edges]
    skeleton = SimplicialComplex([*zip(graph.nodes), *edges], degrees)
    if as_integer(cliques, "cliques", 1) == 1 or not edges:
        return skeleton
    filled, entering = clique_complex(space_of(skeleton).edges(), cliques - 1, limit("cells"))
    all_degrees: list[Array] = [skeleton.degrees(0), *entering[1:]]
    return known_space(Simplices(skeleton.vertices, filled.faces), all_degrees)
