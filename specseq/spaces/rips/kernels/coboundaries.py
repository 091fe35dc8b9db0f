"""The reduction of coboundaries in a flag complex, with the apparent pairs implicit.

A column is a cochain. A heap holds its coboundary, with the pivot on top: the oldest coface. A pivot is cancelled by
adding to the cochain, either the face that the pivot is paired with, or an earlier column that has the same pivot.
Neither has an older coface in its coboundary, so the pivots of a column only rise.

The coboundary is worked out only among the cofaces that enter before an edge `stop`. That edge moves on whenever no
pivot is left before it. So the cost of a bar goes with the scale at which it dies, and not with `max_edge`.
"""

from __future__ import annotations

import numpy as np

from ....base.arrays import Arithmetic, Keys, Offsets, Values, Watch
from ....base.jit import kernel, step
from ....linalg.kernels.arithmetic import negative
from .apparent import Scratch, is_paired_with_coface, paired_face
from .columns import Columns, cancel_by_column, column_with_pivot, set_pivot
from .graph import FlagGraph, edge_between
from .numbering import has_minus_sign, number_of, star_size, write_vertices
from .terms import Terms, append, collect, grown, pop, push

_LEAST_ADVANCE = 16  # edges; `stop` moves on by a third and so many, so that a cochain is expanded only a few times


@kernel
def reduce_coboundaries(
    graph: FlagGraph,
    width: int,
    learn: bool,
    horizons: Offsets,
    columns: Columns,
    chains: Terms,
    given_starts: Offsets,
    given_cells: Keys,
    given_values: Values,
    scratch: Scratch,
    term_limit: int,
    watch: Watch,
    k: Arithmetic,
) -> tuple[bool, Keys, Values]:
    """Reduce the given cochains, on simplices of this width, by the apparent pairs and the known columns.

    With `learn`, a column ends at its first pivot that nothing cancels, and then serves the later ones. A column
    without such a pivot keeps no cochain. Without `learn`, such pivots are passed over, and every cochain is kept. For
    given cochain i, only the cofaces that enter before the edge `horizons[i]` count.

    `columns` has the known columns, whose cochains are in `chains`. It ends with a blank one for each given cochain,
    which is filled in. Return whether all were finished, and the cells and values of `chains`, which may have moved.
    It gives up if it is told to stop, or would hold over `term_limit` terms.

    The cochain at hand is `chains[chain_start:used]`. The inner loop keeps this true: the heap holds the coboundary of
    `chains[chain_start:expanded]`, on the cofaces that come after `settled` and enter before `stop`.
    """
    given_count = len(given_starts) - 1
    known_count = len(columns.pivots) - given_count
    for column in range(known_count):
        set_pivot(columns, column, columns.pivots[column], columns.leads[column])
    used = columns.starts[known_count]
    heap = grown(chains, np.int64(0), graph.valence_bound)  # an empty heap, for the same type of values
    is_finished = True
    for i in range(given_count):
        column = known_count + i
        chain_start = used
        needed = used + given_starts[i + 1] - given_starts[i]
        if needed > len(chains.cells):
            chains = grown(chains, used, needed)
        stop = np.int64(0)
        for term in range(given_starts[i], given_starts[i + 1]):
            used = append(chains, used, given_cells[term], given_values[term])
            stop = max(stop, given_cells[term] // star_size(graph, width) + 1)
        stop = min(stop, horizons[i])

        expanded = chain_start
        heap_size = np.int64(0)
        settled = np.int64(-1)
        is_finished = False
        while not is_finished and heap_size + used <= term_limit and not watch[0]:
            needed = max(heap_size + graph.valence_bound, used - chain_start)  # to expand a term, or to collect all
            if needed >= len(heap.cells):
                heap = grown(heap, heap_size, needed)

            if expanded < used:
                heap_size = _push_cofaces(graph, chains, expanded, width, settled, stop, heap, heap_size, scratch, k)
                expanded += 1
            elif heap_size > 0:
                heap_size, pivot, lead = pop(heap, heap_size, k)
                if lead == 0:
                    continue
                settled = pivot
                face, is_minus = paired_face(graph, pivot, width + 1, scratch)
                earlier = -1 if face >= 0 else column_with_pivot(columns, pivot)
                needed = used + (1 if earlier < 0 else columns.starts[earlier + 1] - columns.starts[earlier])
                if needed > len(chains.cells):
                    chains = grown(chains, used, needed)
                if face >= 0:
                    used = append(chains, used, face, lead if is_minus else negative(lead, k))
                elif earlier >= 0:
                    used = cancel_by_column(columns, earlier, lead, chains, used, k)
                elif learn:
                    set_pivot(columns, column, pivot, lead)
                    is_finished = True
            elif stop < horizons[i] and used > chain_start:  # no pivot is left before `stop`, so look further
                used = collect(chains, chain_start, used, heap, k)
                expanded = chain_start
                settled = stop * star_size(graph, width + 1) - 1
                stop = min(stop + stop // 3 + _LEAST_ADVANCE, horizons[i])
            else:
                is_finished = True
        if not is_finished:
            break

        is_kept = not learn or columns.pivots[column] >= 0
        used = collect(chains, chain_start, used, heap, k) if is_kept else chain_start
        columns.starts[column + 1] = used
        watch[1] += 1
    return is_finished, chains.cells, chains.values


@step
def _push_cofaces(
    graph: FlagGraph,
    chains: Terms,
    term: int,
    width: int,
    settled: int,
    stop: int,
    heap: Terms,
    heap_size: int,
    scratch: Scratch,
    k: Arithmetic,
) -> int:
    """Push the coboundary of a term, on the cofaces after `settled` that enter before `stop`. Return the heap's size.

    Most cofaces are paired with a coface of their own. Those start bars, so they are never pivots, and are left out.
    """
    simplex, places = scratch
    value = chains.values[term]
    term_edge = write_vertices(graph, chains.cells[term], width, simplex)
    first_unsettled_edge = (settled + 1) // star_size(graph, width + 1)
    a = simplex[0]
    for slot in range(graph.starts[a], graph.starts[a + 1]):
        if graph.edges[slot] >= stop:
            break
        vertex = graph.neighbours[slot]
        coface_edge = max(term_edge, graph.edges[slot])
        for i in range(1, width):
            coface_edge = max(coface_edge, edge_between(graph, simplex[i], vertex))
        if first_unsettled_edge <= coface_edge < stop:
            simplex[width] = vertex
            if not is_paired_with_coface(graph, simplex, width + 1, coface_edge):
                coface = number_of(graph, simplex, width + 1, coface_edge, places)
                if coface > settled:
                    signed = negative(value, k) if has_minus_sign(simplex, width, vertex) else value
                    heap_size = push(heap, heap_size, coface, signed)
    return heap_size
