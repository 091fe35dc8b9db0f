"""The search for the critical simplices of a flag complex, which never visits most of the others.

It takes one star at a time: the simplices that enter with an edge (a, b), a < b. Within a star, two vertices are
*joined* if their edge enters before (a, b). The *neighbours* of a simplex are its vertices other than a and b, and its
*width* is the number of all its vertices. The *list* of a has the vertices adjacent to it, in the order of their edges.
A *place* is an index into that list, and "first", "last" and "before" go by places. A *slot* is an index into the lists
of all vertices, laid end to end.

The search grows cliques of neighbours from the last neighbour to the first. The *candidates* of a clique are the
vertices that are joined to a, b and all its neighbours, and come before those neighbours. By the rules in
`apparent.py`, a simplex is

    paired with a coface    if it has a candidate;
    paired with a face      if its first neighbour was the first candidate of the clique that it grew from;
    critical                otherwise.

Whole cones are skipped. Let c be the first candidate of a clique, and suppose that the next few are all joined to c.
If the clique grows by one of these, all that it gains later comes before that one, and so is among them too. If the
result holds c, it is paired with the face without c. If not, c is its candidate. So none is critical, and the search
starts at the first candidate that is not joined to c. The neighbours come by their distance from a, so c is close to a,
and in a geometric graph it is joined to most of them.

Both kernels take their edges as runs of slots, from `runs[2 i]` up to `runs[2 i + 1]`. An edge is in two lists, and is
searched in that of a. So the stars that share a come together. Edges from the graph's `horizon` on are passed
over, as some vertex is adjacent to all others by then, which makes the complex a cone. A kernel stops once `watch[0]`
is set, and counts in `watch[1]` the slots of the runs that it has finished.
"""

from __future__ import annotations

import numpy as np

from ....base.arrays import Array, Keys, Offsets, Watch, WritableBytes
from ....base.jit import inner_step, kernel, prefetch, step
from ....linalg.kernels.sparse import resized
from .graph import NEVER, FlagGraph, edge_between, first_at_least
from .numbering import star_size

_FIRST_ROOM = 64  # simplices; the room doubles whenever it is full
_MOST_TABULATED = 4095  # neighbours of one vertex; a table of the edges among more would be too large
_SLOTS_PER_CACHE_LINE = 16
_SLOTS_PREFETCHED = 128


@kernel
def mark_critical_edges(graph: FlagGraph, runs: Offsets, is_critical: WritableBytes, watch: Watch) -> None:
    """Mark the critical edges in these runs: those whose ends have no common neighbour when they enter."""
    for run in range(0, len(runs), 2):
        a = _vertex_of_slot(graph, runs[run])
        for slot in range(runs[run], runs[run + 1]):
            while graph.starts[a + 1] <= slot:
                a += 1
            b = graph.neighbours[slot]
            edge = graph.edges[slot]
            if edge >= graph.horizon or b < a or watch[0]:
                continue
            earlier = graph.starts[a]
            while earlier < slot and edge_between(graph, graph.neighbours[earlier], b) >= edge:
                earlier += 1
            if earlier == slot:
                is_critical[edge] = 1
        watch[1] += runs[run + 1] - runs[run]


@kernel
def critical_simplices(
    graph: FlagGraph, runs: Offsets, width: int, step_limit: int, simplex_limit: int, watch: Watch
) -> tuple[Keys, int]:
    """Return the critical simplices of a width of 3 or more in the stars of these runs, and the steps that it took.

    A step is one test for an edge. It gives up past `step_limit` steps or `simplex_limit` simplices.

    The search of a star is depth first. For each d up to `depth`, the clique of the d neighbours chosen first has

        candidates[d, :candidate_counts[d]]    the places of its candidates, rising;
        cursors[d]                             the index among those of the next to be added to it;
        numbers[d]                             what the edge and those d neighbours add to the number of a simplex.

    A neighbour at the place p adds C(p, m) to the number if it is the m-th from the first (`numbering.py`).

    Edges are numbered as they enter, and NEVER, which is above them all, stands for a missing one.
    `among[i, j]`, j < i, is the edge between the neighbours at the places i and j in the list of a. Its first
    `tabulated` rows are filled in, and `places` has the place of each of those neighbours, or NEVER for other vertices.
    """
    critical = np.empty(_FIRST_ROOM, np.int64)
    critical_count = 0
    steps = 0

    neighbour_count = width - 2
    candidates = np.empty((neighbour_count, graph.valence_bound), np.int32)
    candidate_counts = np.zeros(neighbour_count, np.int64)
    cursors = np.zeros(neighbour_count, np.int64)
    numbers = np.zeros(neighbour_count, np.int64)

    table_rows = min(graph.valence_bound, _MOST_TABULATED)
    table_columns = 2
    while table_columns <= table_rows:  # a power of two with a column to spare, as `_tabulate` needs
        table_columns *= 2
    among = np.empty((table_rows, table_columns), np.int32)
    places = np.full(len(graph.starts), NEVER, np.uint32)
    tabulated = 0
    list_start = np.int64(0)

    for run in range(0, len(runs), 2):
        a = _vertex_of_slot(graph, runs[run])
        for slot in range(runs[run], runs[run + 1]):
            while graph.starts[a + 1] <= slot:
                a += 1
            edge = np.int64(graph.edges[slot])
            if edge >= graph.horizon or graph.neighbours[slot] < a:
                continue

            # Bring the table as far as b. It serves all the stars of one list.
            if list_start != graph.starts[a]:
                for place in range(tabulated):
                    places[graph.neighbours[list_start + place]] = NEVER
                list_start = graph.starts[a]
                tabulated = 0
            place_of_b = slot - list_start
            while tabulated < min(place_of_b + 1, table_rows):
                _tabulate(graph, list_start, tabulated, among, places)
                places[graph.neighbours[list_start + tabulated]] = tabulated
                tabulated += 1

            # The candidates of the edge itself are the common neighbours of a and b.
            count = np.int64(0)
            for place in range(place_of_b):
                candidates[0, count] = place
                count += _are_joined(graph, among, list_start, place_of_b, place, edge)  # kept without a branch
            steps += place_of_b
            depth = 0
            candidate_counts[0] = count
            cursors[0] = _end_of_cone(graph, among, list_start, candidates[0], count, edge)
            numbers[0] = edge * star_size(graph, width)

            while depth >= 0:
                if steps > step_limit or critical_count > simplex_limit or watch[0]:
                    return critical[:critical_count], steps
                cursor = cursors[depth]
                if cursor >= candidate_counts[depth]:
                    depth -= 1
                    continue
                cursors[depth] = cursor + 1
                missing = neighbour_count - depth  # counting the neighbour that is added here
                number = numbers[depth] + graph.binomials[missing * graph.valence_bound + candidates[depth, cursor]]
                if missing > 1:
                    count = _narrow_candidates(graph, among, list_start, candidates, depth, cursor, edge)
                    steps += cursor
                    if count >= missing:  # the neighbours to come, and a first candidate that is not among them
                        depth += 1
                        candidate_counts[depth] = count
                        cursors[depth] = _end_of_cone(graph, among, list_start, candidates[depth], count, edge)
                        numbers[depth] = number
                    continue

                # The simplex is complete. The cursor is never 0, so it is not paired with a face.
                first_joined = _first_joined(graph, among, list_start, candidates[depth], cursor, edge)
                steps += first_joined + 1
                if first_joined == cursor:
                    if critical_count == len(critical):
                        critical = resized(critical, critical_count, 2 * critical_count)
                    critical[critical_count] = number
                    critical_count += 1
        watch[1] += runs[run + 1] - runs[run]
    return critical[:critical_count], steps


@inner_step
def _vertex_of_slot(graph: FlagGraph, slot: int) -> int:
    """Return the vertex whose list has this slot."""
    return first_at_least(graph.starts, 0, len(graph.starts), slot + 1) - 1


@step
def _tabulate(graph: FlagGraph, list_start: int, place: int, among: Array, places: Array) -> None:
    """Fill in a row of `among`: the edges from the neighbour at this place to those before it in the list."""
    vertex = graph.neighbours[list_start + place]
    row = among[place]
    if len(graph.table_starts) == 0:  # a square matrix is quick to ask
        for earlier in range(place):
            row[earlier] = edge_between(graph, vertex, graph.neighbours[list_start + earlier])
        return

    # Hash tables are slow to ask, so go through the vertex's own list instead.
    for earlier in range(place):
        row[earlier] = NEVER
    vertex_after_next = graph.neighbours[min(list_start + place + 2, len(graph.neighbours) - 1)]
    needed_soon = graph.starts[vertex_after_next]
    for slot in range(needed_soon, needed_soon + _SLOTS_PREFETCHED, _SLOTS_PER_CACHE_LINE):
        prefetch(graph.neighbours, slot)
        prefetch(graph.edges, slot)
    slots = slice(graph.starts[vertex], graph.starts[vertex + 1])
    neighbours = graph.neighbours[slots]
    edges = graph.edges[slots]
    mask = np.uint32(len(row) - 1)  # it keeps a place as it is, and sends NEVER to the spare last column
    for i in range(len(neighbours)):
        row[places[np.uint64(neighbours[i])] & mask] = edges[i]


@inner_step
def _are_joined(graph: FlagGraph, among: Array, list_start: int, later: int, earlier: int, edge: int) -> bool:
    """Tell whether the neighbours at two places in a list are joined before `edge`."""
    if later < len(among):
        return among[np.uint64(later), np.uint64(earlier)] < edge
    return edge_between(graph, graph.neighbours[list_start + later], graph.neighbours[list_start + earlier]) < edge


@inner_step
def _end_of_cone(graph: FlagGraph, among: Array, list_start: int, candidates: Array, count: int, edge: int) -> int:
    """Return the index of the first candidate after candidate 0 that is not joined to it, or one past them all."""
    i = 1
    while i < count and _are_joined(graph, among, list_start, candidates[i], candidates[0], edge):
        i += 1
    return i


@inner_step
def _narrow_candidates(
    graph: FlagGraph, among: Array, list_start: int, candidates: Array, depth: int, chosen: int, edge: int
) -> int:
    """Write the candidates of the next depth: those before the `chosen` one that are joined to it. Count them."""
    current = candidates[depth]
    narrowed = candidates[depth + 1]
    place = current[chosen]
    count = np.int64(0)
    for i in range(chosen):
        narrowed[count] = current[i]
        count += _are_joined(graph, among, list_start, place, current[i], edge)  # kept without a branch
    return count


@inner_step
def _first_joined(graph: FlagGraph, among: Array, list_start: int, candidates: Array, chosen: int, edge: int) -> int:
    """Return the index of the first candidate that is joined to the `chosen` one, or `chosen` if none before it is."""
    place = candidates[chosen]
    i = np.int64(0)
    while i < chosen and not _are_joined(graph, among, list_start, place, candidates[i], edge):
        i += 1
    return i
