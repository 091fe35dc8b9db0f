"""The tuples of a directed graph as a chain complex that is filtered by length, and its spectral sequence.

See Asao, arXiv:2201.08047, and Hepworth and Roff, arXiv:2404.06689. The boundary of a tuple is the alternating sum of
its faces (`tuples.py`), none of which is longer than the tuple.

While edges enter, a tuple gets shorter, but a generator has one level for good. So a tuple has a generator for each of
its stages (`distances.py`), and a relation makes each stage equal to the one before it. At every degree the chains are
then the span of the tuples, and F_p is the span of those that have a length of at most p by then.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from operator import itemgetter

import numpy as np

from ...base.arguments import as_floats, as_integer
from ...base.arrays import Array, Degrees
from ...base.forms import Vertex
from ...base.limits import check_size
from ...complexes.chain import ChainComplex, known_complex
from ...complexes.filtered import FilteredComplex, known_filtration
from ...complexes.truncation import listed_up_to
from ...display import text
from ...linalg.fields import Field, FieldLike, as_field
from ...linalg.indexing import entry_pairs, offsets
from ...linalg.matrix import GradedMatrix, unit_columns
from ...modules.module import check_entries, presented
from ...modules.names import Rows
from ...pages.sequence import SpectralSequence
from ...spaces.simplicial.listing import NetworkxGraph, is_networkx
from .counting import REMEDY
from .distances import Digraph, Hops, Stages, hops_of
from .tuples import Tuples, tuples_by_dim

_LONGEST = 2**53  # a level is at most this


def magnitude_path(
    digraph: NetworkxGraph, max_length: int, *, weight: str | None = None, field: FieldLike = 2
) -> SpectralSequence:
    """Build the magnitude-path spectral sequence of a directed graph.

    Its chains are the tuples of vertices in which each reaches the next and differs from it. The level of a tuple is
    its length, which is the sum of those distances. So E^1[p, q] is the magnitude homology of length p and dim p + q,
    and E^2[p, 0] is the path homology of dim p.

    Args:
        digraph: A networkx graph. An undirected edge goes both ways, and loops count for nothing.
        max_length: The length up to which tuples are listed. E^r is known at the levels p with p + r - 1 ≤
            `max_length`. If no walk is longer, all pages and the abutment are known.
        weight: The attribute that holds the degree at which an edge enters, or None for everything to enter at 0. An
            edge always has the length 1. The vertices enter at 0, or with the first edge if some weights are negative.
        field: The coefficients: a prime, a prime power, "Q", or a galois field.

    Returns:
        A SpectralSequence. Its generators are named by their tuples, and with `weight` by (tuple, length).

    >>> import networkx as nx
    >>> E = ss.magnitude_path(nx.cycle_graph(5, nx.DiGraph), 11)
    >>> E[2].dimensions()
    {(0, 0): 1, (1, 0): 1, (5, -3): 1, (6, -3): 1, (10, -6): 1}
    >>> E[5].dimensions()
    {(0, 0): 1}
    """
    field = as_field(field)
    max_length = min(as_integer(max_length, "max_length", 0), _LONGEST)
    graph = _as_digraph(digraph, weight)
    return SpectralSequence(_filtered_tuples(graph, max_length, field, is_weighted=weight is not None))


def _as_digraph(digraph: NetworkxGraph, weight: str | None) -> Digraph:
    """Read a networkx graph. Loops are left out, and so are the edges that never enter."""
    if not is_networkx(digraph):
        raise TypeError(
            f"magnitude_path takes a networkx graph, not {type(digraph).__name__}: for edges or an adjacency matrix, "
            "pass networkx.DiGraph of them"
        )
    labels = np.fromiter(digraph, object, len(digraph))
    numbers = dict(zip(digraph, range(len(labels)), strict=True))
    edges = list(digraph.edges(data=False if weight is None else weight, default=np.nan))
    tails = np.fromiter(map(numbers.__getitem__, map(itemgetter(0), edges)), np.int64, len(edges))
    heads = np.fromiter(map(numbers.__getitem__, map(itemgetter(1), edges)), np.int64, len(edges))
    degrees = np.zeros(len(edges)) if weight is None else _weights(edges, weight)
    if not digraph.is_directed():
        tails, heads = np.append(tails, heads), np.append(heads, tails)
        degrees = np.tile(degrees, 2)
    kept = np.flatnonzero((tails != heads) & (degrees < np.inf))
    kept = kept[np.argsort(tails[kept], kind="stable")]
    first_degree = float(degrees[kept].min(initial=0))
    return Digraph(labels, first_degree, tails=tails[kept], heads=heads[kept], degrees=degrees[kept])


def _weights(edges: list[tuple[Vertex, Vertex, object]], weight: str) -> Degrees:
    """Return the weights of edges (tail, head, weight). Each must be a degree, or inf for an edge that never enters."""
    what = f"the attributes {weight!r} of the edges"
    degrees = as_floats(list(map(itemgetter(2), edges)), what)
    if degrees.ndim != 1:
        raise ValueError(f"{what} must be one number for each edge")
    is_unfit = ~(degrees > -np.inf)
    if is_unfit.any():
        tail, head, _ = edges[np.argmax(is_unfit)]
        raise ValueError(
            f"the edge {text.label((tail, head))} has no real number for its attribute {weight!r}: give it one, or inf "
            "if it never enters"
        )
    return degrees


def _filtered_tuples(graph: Digraph, max_length: int, field: Field, *, is_weighted: bool) -> FilteredComplex:
    hops = hops_of(graph, max_length)
    modules = {}
    matrices = {}
    levels = {}
    below = None
    is_whole = True
    for n, (tuples, stages) in enumerate(_with_stages(hops, graph.first_degree, max_length)):
        rows = _for_each_stage(tuples.vertices, stages)
        names = Rows(graph.labels, rows, tags=stages.lengths if is_weighted else None)
        modules[n] = presented(_relations(stages, field), names)
        levels[n] = stages.lengths
        if below is not None:
            matrices[n] = _boundary(_for_each_stage(tuples.faces, stages), stages.births, below, field)
        below = stages
        if n == max_length:  # these tuples are the walks along so many edges, and a longer tuple needs one to go on
            is_whole = not np.isin(tuples.vertices[:, -1], graph.tails).any()

    truncation = None if is_whole else listed_up_to(max_dim=None, max_level=max_length, level_argument="max_length")
    recipe = partial(_chains_over, graph, max_length, is_weighted)
    return known_filtration(known_complex(modules, matrices, field, truncation, recipe=recipe), levels)


def _chains_over(graph: Digraph, max_length: int, is_weighted: bool, field: Field) -> ChainComplex:
    return _filtered_tuples(graph, max_length, field, is_weighted=is_weighted).chains


def _with_stages(hops: Hops, first_degree: float, max_length: int) -> Iterator[tuple[Tuples, Stages]]:
    """Yield the tuples of each dim with their stages, as far as those are no longer than `max_length`."""
    never_change = (hops.stages.births == first_degree).all()
    stage_count = 0
    entry_count = 0
    stages = None
    for tuples in tuples_by_dim(hops, max_length):
        if stages is None or never_change:
            stages = _single_stages(tuples.lengths, first_degree)
        else:
            stages = _stages_of_children(tuples, stages, hops.stages, max_length, earlier_count=stage_count)
        stage_count += len(stages.lengths)
        entry_count += len(stages.lengths) * tuples.faces.shape[1]
        check_entries(entry_count, "the magnitude-path complex")
        yield tuples, stages


def _single_stages(lengths: Array, degree: float) -> Stages:
    count = len(lengths)
    return Stages(
        starts=np.arange(count + 1), lengths=lengths, births=np.full(count, degree), ends=np.full(count, np.inf)
    )


def _stages_of_children(tuples: Tuples, parents: Stages, hops: Stages, max_length: int, earlier_count: int) -> Stages:
    """Return the stages of tuples. There is one wherever a stage of the parent overlaps one of the last hop."""
    pair_count = np.diff(parents.starts)[tuples.parents] @ np.diff(hops.starts)[tuples.last_hops]
    check_size(earlier_count + pair_count, "the tuples may have {} generators for their several lengths", REMEDY)
    owners, of_parent, of_hop = entry_pairs(parents.starts, tuples.parents, hops.starts, tuples.last_hops)
    lengths = parents.lengths[of_parent] + hops.lengths[of_hop]
    births = np.maximum(parents.births[of_parent], hops.births[of_hop])
    ends = np.minimum(parents.ends[of_parent], hops.ends[of_hop])
    kept = (births < ends) & (lengths <= max_length)
    starts = offsets(np.bincount(owners[kept], minlength=len(tuples.lengths)))
    return Stages(starts=starts, lengths=lengths[kept], births=births[kept], ends=ends[kept])


def _has_one_each(stages: Stages) -> bool:
    return len(stages.lengths) == len(stages.starts) - 1


def _for_each_stage(rows: Array, stages: Stages) -> Array:
    """Repeat the row of each tuple once for each of its stages."""
    return rows if _has_one_each(stages) else np.repeat(rows, np.diff(stages.starts), axis=0)


def _relations(stages: Stages, field: Field) -> GradedMatrix:
    """Return the relations that make each stage equal to the next one of its tuple, from when that is born."""
    ending = np.flatnonzero(stages.ends < np.inf)
    earlier = unit_columns(ending, stages.births, field, columns=stages.ends[ending])
    later = unit_columns(ending + 1, stages.births, field)
    return later - earlier


def _boundary(faces: Array, births: Degrees, below: Stages, field: Field) -> GradedMatrix:
    """Return the boundary of generators with these rows of faces. Each face is taken at its stage of that degree."""
    is_nonzero = faces >= 0
    face_counts = np.count_nonzero(is_nonzero, axis=1)
    rows = faces[is_nonzero]
    if not _has_one_each(below):
        rows = _stages_at(below, rows, np.repeat(births, face_counts))
    signs = field.signs(np.arange(faces.shape[1]) % 2 == 1)
    # The faces of a tuple differ, so no two entries of a column have the same row.
    return GradedMatrix(
        indptr=offsets(face_counts),
        indices=rows,
        data=np.broadcast_to(signs, faces.shape)[is_nonzero],
        rows=below.births,
        columns=births,
        field=field,
    )


def _stages_at(stages: Stages, tuples: Array, degrees: Degrees) -> Array:
    """Return the stage that each of these tuples is in at its degree."""
    current = stages.starts[tuples].astype(np.int32)
    behind = np.flatnonzero(stages.ends[current] <= degrees)
    while len(behind):  # once for each stage of the tuple that has most
        current[behind] += 1
        behind = behind[stages.ends[current[behind]] <= degrees[behind]]
    return current
