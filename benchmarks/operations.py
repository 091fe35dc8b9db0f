"""Mapper beside KeplerMapper, and the barcode of a Steenrod square beside steenroder.

Words on the command line choose rows, as in `python benchmarks/operations.py mapper`. A peer that is not installed is
left out. steenroder compiles itself for about a minute, which is not timed.
"""

import sys
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np
import real
from measure import measure, require_equal, table, verdict

import specseq as ss

# Mapper. DBSCAN with min_samples=1 finds the components of a Rips complex, so both sides must give the same graph.

INTERVALS = 20
OVERLAP = 0.45  # as a share of an interval


def torus(scale_count, size):
    """Points, and so many scales for the clusters, from the largest down to three quarters of it."""
    count = round(100_000 * size)
    largest = min(15 / np.sqrt(count), 0.1)
    return ss.examples.torus_points(count), np.linspace(largest, 0.75 * largest, scale_count)


def kepler_intervals(heights):
    """The intervals that KeplerMapper makes of its two parameters."""
    step = np.ptp(heights) / INTERVALS
    middles = heights.min() + step * (np.arange(INTERVALS) + 0.5)
    radius = step / (2 * (1 - OVERLAP))
    return np.column_stack([middles - radius, middles + radius])


def as_sets(nodes, edges):
    """A graph whose nodes are their sets of points, and in which no edge is repeated."""
    names = {node: frozenset(members) for node, members in nodes}
    return set(names.values()), {frozenset({names[a], names[b]}) for a, b in edges}


def our_mapper(given):
    points, scales = given
    X = ss.rips(points, scales[0], max_dim=0)
    E = ss.mayer_vietoris(X, ss.Cover.from_function(X, points[:, 0], kepler_intervals(points[:, 0])))
    return [as_sets(graph.nodes(data="vertices"), graph.edges()) for graph in map(E.mapper, scales)]


def kepler_mapper(given):
    import kmapper
    from sklearn.cluster import DBSCAN

    points, scales = given
    graphs = []
    for scale in scales:
        cover = kmapper.Cover(INTERVALS, OVERLAP)
        graph = kmapper.KeplerMapper().map(points[:, :1], points, DBSCAN(scale, min_samples=1), cover)
        edges = [(a, b) for a, others in graph["links"].items() for b in others]
        graphs.append(as_sets(graph["nodes"].items(), edges))
    return graphs


def require_same_graph(ours, theirs):
    if ours != theirs:
        raise SystemExit("the Mapper graphs differ")


# Squares. steenroder finds those of H^*(X, X_t). They are the squares of X_t if X ends as a cone, as it does here.


def projective_plane(count, size):
    """Random lines through the origin of R³, each as the matrix of the projection onto it."""
    directions = np.random.default_rng(0).normal(size=(round(count * size ** (1 / 2)), 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    return np.einsum("pi,pj->pij", directions, directions).reshape(-1, 9)


def our_squares(points):
    return ss.rips(points, max_dim=2).steenrod_barcode(1, 1)


def steenroder_squares(points):
    from steenroder import rips_barcodes

    _, squares = rips_barcodes(points, k=1, max_simplex_dimension=3, absolute=True)
    return squares[2].astype(float)


def require_same_bars(ours, theirs):
    if not len(ours):
        raise SystemExit("the projective plane has lost its square")
    require_equal([ours], [theirs], tolerance=1e-6)  # steenroder rounds to single precision


class Contest(NamedTuple):
    """Our call, the package and the call of the peer, and the check that their answers agree."""

    ours: Callable
    peer: str
    theirs: Callable
    require_same: Callable


MAPPER = Contest(our_mapper, "kmapper", kepler_mapper, require_same_graph)
SQUARES = Contest(our_squares, "steenroder", steenroder_squares, require_same_bars)

ROWS = [
    # name, input, contest, whether the peer finishes
    ("Mapper of 100,000 points, at one scale", partial(torus, 1), MAPPER, True),
    ("Mapper of 100,000 points, at five scales", partial(torus, 5), MAPPER, True),
    ("Steenrod barcode of 60 points on RP², all edges", partial(projective_plane, 60), SQUARES, True),
    ("Steenrod barcode of 500 points on RP², all edges", partial(projective_plane, 500), SQUARES, False),
]


def row(name, make, contest, peer_finishes):
    ours = measure(contest.ours, make)
    if not peer_finishes:
        return [name, real.cost(ours), "not run", "", ""]
    if not find_spec(contest.peer):
        return [name, real.cost(ours), f"{contest.peer} is not installed", "", ""]
    theirs = measure(contest.theirs, make, repeats=1)
    contest.require_same(ours.answer, theirs.answer)
    ratio = theirs.seconds / ours.seconds
    target = f"1×, {verdict(ratio >= 1)}"
    return [name, real.cost(ours), f"{contest.peer}: {real.cost(theirs)}", f"{ratio:.1f}×", target]


if __name__ == "__main__":
    words = [word.lower() for word in sys.argv[1:]]
    chosen = [case for case in ROWS if not words or any(word in case[0].lower() for word in words)]
    table(["input", "specseq", "peer", "as fast", "target"], *(row(*case) for case in chosen))
