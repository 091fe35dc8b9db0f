"""The reduction of boundaries in a flag complex, with the apparent pairs implicit.

A column is a chain. A heap holds its boundary, with the pivot on top: the youngest face. For that, the faces go in with
their numbers negated. A pivot is cancelled by adding to the chain, either the coface that the pivot is paired with, or
an earlier column that has the same pivot. The pivots of a column only fall, and those that nothing cancels are its
*remainder*.

Past the horizon a pivot is paired with its join to the centre, which may also have younger faces. Those hold the
centre, so they need no cancelling and are in no model. They are left out.
"""

from __future__ import annotations

import numpy as np

from ....base.arrays import Arithmetic, Keys, Offsets, Values, Watch, WritableOffsets
from ....base.jit import kernel, step
from ....linalg.kernels.arithmetic import negative
from .apparent import Scratch, paired_coface
from .columns import Columns, cancel_by_column, column_with_pivot, set_pivot
from .graph import FlagGraph
from .numbering import has_minus_sign, last_edge, number_of, write_vertices
from .terms import Terms, append, collect, grown, pop, push

# The modes, which say what becomes of each given chain:
LEARN = 0  # it is added to until its first pivot that nothing cancels, and then serves the later ones
EXTEND = 1  # it is added to until its boundary is all remainder
DIVIDE = 2  # it is taken as the boundary, one dim lower, and an empty chain is added to as in EXTEND

_AFTER_ALL_FACES = 2**63 - 1


@kernel
def reduce_boundaries(
    graph: FlagGraph,
    width: int,
    mode: int,
    keep_chains: bool,
    columns: Columns,
    chains: Terms,
    given_starts: Offsets,
    given_cells: Keys,
    given_values: Values,
    remainder_starts: WritableOffsets,
    scratch: Scratch,
    term_limit: int,
    watch: Watch,
    k: Arithmetic,
) -> tuple[bool, Keys, Values, Keys, Values]:
    """Reduce the given chains by the apparent pairs and the known columns, whose simplices have a width of 3 or more.

    A new column keeps its chain if it gets a pivot, which happens only in LEARN, or with `keep_chains`.

    `columns` has the known columns, whose chains are in `chains`. It ends with a blank one for each given chain, which
    is filled in, and so is where its remainder starts. Return whether all were finished; the cells and values of
    `chains`, which may have moved; and those of the remainders. It gives up if it is told to stop, or would hold over
    `term_limit` terms.

    The chain at hand is `chains[chain_start:used]`. The inner loop keeps this true: the heap holds the boundary of
    `chains[chain_start:expanded]`, plus the given chain in DIVIDE, on the faces that come before `settled`.
    """
    given_count = len(given_starts) - 1
    known_count = len(columns.pivots) - given_count
    for column in range(known_count):
        set_pivot(columns, column, columns.pivots[column], columns.leads[column])
    used = columns.starts[known_count]
    remainder_size = np.int64(0)
    remainders = grown(chains, remainder_size, graph.valence_bound)  # no terms yet, of the same type of values
    heap = grown(chains, remainder_size, graph.valence_bound)
    is_finished = True
    for i in range(given_count):
        column = known_count + i
        chain_start = used
        heap_size = np.int64(0)
        given_size = given_starts[i + 1] - given_starts[i]
        if mode == DIVIDE:
            if given_size > len(heap.cells):
                heap = grown(heap, heap_size, given_size)
            for term in range(given_starts[i], given_starts[i + 1]):
                heap_size = push(heap, heap_size, -given_cells[term], given_values[term])
        else:
            if used + given_size > len(chains.cells):
                chains = grown(chains, used, used + given_size)
            for term in range(given_starts[i], given_starts[i + 1]):
                used = append(chains, used, given_cells[term], given_values[term])

        expanded = chain_start
        settled = np.int64(_AFTER_ALL_FACES)
        is_finished = False
        while not is_finished and heap_size + used + remainder_size <= term_limit and not watch[0]:
            needed = max(heap_size + width, used - chain_start)  # to expand a term, or to collect all
            if needed >= len(heap.cells):
                heap = grown(heap, heap_size, needed)

            if expanded < used:
                heap_size = _push_faces(graph, chains, expanded, width, settled, heap, heap_size, scratch, k)
                expanded += 1
            elif heap_size > 0:
                heap_size, negated_pivot, lead = pop(heap, heap_size, k)
                if lead == 0:
                    continue
                pivot = -negated_pivot
                settled = pivot
                coface, is_minus = paired_coface(graph, pivot, width - 1, scratch)
                earlier = -1 if coface >= 0 else column_with_pivot(columns, pivot)
                needed = used + (1 if earlier < 0 else columns.starts[earlier + 1] - columns.starts[earlier])
                if needed > len(chains.cells):
                    chains = grown(chains, used, needed)
                if coface >= 0:
                    used = append(chains, used, coface, lead if is_minus else negative(lead, k))
                elif earlier >= 0:
                    used = cancel_by_column(columns, earlier, lead, chains, used, k)
                elif mode == LEARN:
                    set_pivot(columns, column, pivot, lead)
                    is_finished = True
                else:
                    if remainder_size == len(remainders.cells):
                        remainders = grown(remainders, remainder_size, remainder_size)
                    remainder_size = append(remainders, remainder_size, pivot, lead)
            else:
                is_finished = True
        if not is_finished:
            break

        is_kept = keep_chains or columns.pivots[column] >= 0
        used = collect(chains, chain_start, used, heap, k) if is_kept else chain_start
        columns.starts[column + 1] = used
        remainder_starts[i + 1] = remainder_size
        watch[1] += 1
    return is_finished, chains.cells, chains.values, remainders.cells, remainders.values


@step
def _push_faces(
    graph: FlagGraph,
    chains: Terms,
    term: int,
    width: int,
    settled: int,
    heap: Terms,
    heap_size: int,
    scratch: Scratch,
    k: Arithmetic,
) -> int:
    """Push the boundary of a term, on the faces before `settled`. Return the heap's size."""
    simplex, places = scratch
    value = chains.values[term]
    term_edge = write_vertices(graph, chains.cells[term], width, simplex)
    for i in range(width):
        dropped = simplex[i]
        simplex[i] = simplex[width - 1]  # so the face is the first width - 1 entries
        keeps_last_edge = i >= 2
        face_edge = term_edge if keeps_last_edge else last_edge(graph, simplex, width - 1)
        face = number_of(graph, simplex, width - 1, face_edge, places)
        if face < settled:
            signed = negative(value, k) if has_minus_sign(simplex, width - 1, dropped) else value
            heap_size = push(heap, heap_size, -face, signed)
        simplex[i] = dropped
    return heap_size
