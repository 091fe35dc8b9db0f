"""The flag complex of some edges, which triangulates both an image and a partial order."""

from __future__ import annotations

from math import comb
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees
from ...base.limits import limit
from ...linalg.indexing import as_indices
from ..simplicial.cliques import clique_complex
from ..simplicial.graph import Graph
from ..simplicial.simplices import Simplices
from ..simplicial.space import StoredSimplices


class Edges(NamedTuple):
    """Edge i goes from the vertex number `tails[i]` to `heads[i]`, and enters at `degrees[i]`."""

    tails: Array
    heads: Array
    degrees: Degrees


def flag_complex(labels: Array, vertex_degrees: Degrees, edges: Edges, dim: int) -> StoredSimplices:
    """Return the cliques, up to a dim, of some distinct edges. Each enters when all its edges and vertices have."""
    low = np.minimum(edges.tails, edges.heads)
    high = np.maximum(edges.tails, edges.heads)
    order = np.lexsort((high, low))
    graph = Graph(len(labels), low=as_indices(low[order]), high=as_indices(high[order]), lengths=edges.degrees[order])
    numbered, degrees = clique_complex(graph.with_vertex_degrees(vertex_degrees), max(dim - 1, 0), limit("cells"))
    return StoredSimplices(Simplices(labels, numbered.faces), degrees)


def count_flags(size: int) -> int:
    """Count the rising chains of subsets of a set with `size` elements that lead from the empty set to the whole."""
    counts = [1]
    for whole in range(1, size + 1):
        counts.append(sum(comb(whole, previous) * counts[previous] for previous in range(whole)))
    return counts[size]
