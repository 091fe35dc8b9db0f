"""The order in which long work visits a flag complex. No result depends on it.

The work at a vertex reads the lists and the hash tables of its neighbours. Those of a large graph do not fit the
processor's cache, and users number their points in any order. A *tour* is an order of the vertices in which neighbours
come close together, so that most of what is read was read a moment ago. The vertices keep their numbers, which decide
how ties break.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Array, Indices, Keys, Offsets
from ...linalg.indexing import first_indices, key_order, positions
from .kernels.graph import FlagGraph
from .kernels.numbering import star_size

MANY_VERTICES = 30_000  # the lists and tables of fewer nearly fit the cache
_TASKS = 16  # of a long search; more than there are cores, as some take far longer than others
_RUNS_PER_TASK = 32  # a task reports its progress after each run of slots


def tour_of(graph: FlagGraph) -> Array | None:
    """Return the vertices in a breadth-first order, or None if they are too few for their order to matter."""
    vertex_count = len(graph.starts) - 1
    if vertex_count < MANY_VERTICES:
        return None
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    ones = np.ones(len(graph.neighbours), bool)
    adjacency = csr_array((ones, graph.neighbours.copy(), graph.starts), shape=(vertex_count, vertex_count))
    return reverse_cuthill_mckee(adjacency, symmetric_mode=True)


def divided_runs(graph: FlagGraph, tour: Array | None) -> list[Offsets]:
    """Divide the slots into runs, and return for each task the start and the stop of one run after another.

    On a tour, each run is the list of one vertex.
    """
    if tour is None:
        bounds = np.linspace(0, len(graph.edges), _TASKS * _RUNS_PER_TASK + 1).astype(np.int64)
        runs = np.column_stack([bounds[:-1], bounds[1:]])
    else:
        runs = np.column_stack([graph.starts[tour], graph.starts[tour + 1]])
    return [runs_of_task.ravel() for runs_of_task in np.array_split(runs, _TASKS)]


def tour_order(graph: FlagGraph, tour: Array | None, n: int, numbers: Keys) -> Indices:
    """Return the order in which a tour reaches numbered simplices of dim n > 0: each at an end of its last edge."""
    if tour is None or not len(numbers):
        return first_indices(len(numbers))
    last_edges = numbers // star_size(graph, n + 1)
    place_on_tour = positions(tour, len(tour))
    return key_order(place_on_tour[graph.ends[2 * last_edges]])
