"""Coloured points, local homology, many graphs, zigzags and short cycles: python benchmarks/relative.py [FOLDER]

The folder may hold the cyclo-octane data. Dionysus is compared if it is installed.
"""

import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import real
import workloads as w
from measure import measure, require_equal, table, timed

import specseq as ss

PARTS = {"kernel": "kernel", "image": "image", "cokernel": "cokernel", "domain": "sub_complex", "codomain": "complex"}
PARTS |= {"relative": "relative"}


def coloured(size):
    rng, count = np.random.default_rng(0), round(2000 * size)
    return rng.random((count, 2)), rng.integers(0, 3, count)


def our_sixpack(given):
    space = ss.alpha(given[0], colours=given[1])
    packs = list(map(ss.relative(space, space.subcomplex(most_colours=1)).sixpack, range(2)))
    return [pack[name] for name in PARTS for pack in packs]


def chromatic_tda(given):
    from chromatic_tda import ChromaticAlphaComplex

    pair = ChromaticAlphaComplex(given[0], given[1].tolist()).get_simplicial_complex(sub_complex="mono-chromatic")
    return [np.reshape(pair.bars(name, n), (-1, 2)) ** 2 for name in PARTS.values() for n in range(2)]


def conformations(folder, size):
    """Or a sphere and a plane through it, with about as many cells."""
    found = [
        path
        for place in (folder, Path(folder or "", ".."))
        if folder and (path := Path(place, "pointsCycloOctane.csv")).exists()
    ]
    rng, count = np.random.default_rng(0), round(3020 * size)
    if found and size >= 1:
        return ss.read(found[0])
    return np.r_[2.1 * real.unit_vectors(rng, count, 3), np.c_[rng.uniform(-3.8, 3.8, (count, 2)), np.zeros(count)]]


def whole_barcode(points):
    return w.our_rips((points, 0.4))


def local(n, points):
    found = ss.local_barcodes(ss.rips(points, 0.4, 2), n, radius=0.3)
    return found[:: len(found) // 3]


def one_by_one(n, points):
    space = ss.rips(points, 0.4, 2)
    return [ss.local_homology(space, v, radius=0.3).barcode(n) for v in range(0, len(points), len(points) // 3)]


def graphs(size):
    rng, (low, high) = np.random.default_rng(0), np.triu_indices(20, 1)
    chosen = (rng.choice(len(low), 40, replace=False) for _ in range(round(2000 * size)))
    edges = [np.c_[low[some], high[some]].tolist() + [[v] for v in range(20)] for some in chosen]
    return edges, list(rng.random((len(edges), 20)))


def our_diagrams(given):
    found = ss.extended_diagrams(*given)
    return [np.sort(points, axis=1) for dims in found[:20] for diagram in dims for points in diagram.values()]


def gudhi_diagrams(given):
    import gudhi

    found = []
    for simplices, values in zip(*given, strict=True):
        tree = gudhi.SimplexTree()
        for simplex in simplices:
            tree.insert(simplex, -np.inf)
        for vertex, value in enumerate(values):
            tree.assign_filtration([vertex], value)
        tree.make_filtration_non_decreasing()
        tree.extend_filtration()
        found.append(tree.extended_persistence(2))
    return [
        np.sort(np.reshape([x for m, x in part if m == n], (-1, 2)), axis=1)
        for parts in found[:20]
        for n in range(2)
        for part in parts
    ]


def sensors(size):
    """A Rips complex on points that each switch on and off, up to its triangles."""
    rng, count = np.random.default_rng(0), round(3000 * size)
    space, is_on = (
        ss.rips(rng.random((count, 2)), 2 / count**0.5),
        np.cumsum(rng.random((count, 60)) < 0.08, axis=1) % 2 == 0,
    )
    rows = [space.simplices(n) for n in range(3)]
    changes = np.concatenate([np.diff(is_on[part].all(axis=1), axis=1, prepend=False) for part in rows])
    return [row for part in rows for row in part.tolist()], [row.nonzero()[0].astype(float).tolist() for row in changes]


def our_zigzag(given):
    found = ss.zigzag(*given)
    return [found.barcode(n) for n in range(2)]


def dionysus_zigzag(given):
    import dionysus

    diagrams = dionysus.zigzag_homology_persistence(dionysus.Filtration(given[0]), given[1])[1]
    return [np.reshape([(x.birth, x.death) for x in diagrams[n] if x.birth < x.death], (-1, 2)) for n in range(2)]


def short_cycles():
    rng = np.random.default_rng(0)
    spaces = {
        "Rips, 1,500 points on a torus": ss.rips(ss.examples.torus_points(), 0.25, 2),
        "alpha, 30,000 points in the cube": ss.alpha(w.cube(30_000)),
        "a smooth 128³ volume": ss.cubical(real.smooth(rng, 128)),
    }
    for name, space in spaces.items():
        for n in (1, 2):
            longest = np.argsort(-np.ptp(space.barcode(n), axis=1))[:10].tolist()
            plain = [len(space.cycle(n, i)) for i in longest]
            space.cycle(n, longest[0], tight=True)
            runs = [timed(partial(space.cycle, n, i, tight=True)) for i in longest]
            lengths = sum(plain) / len(plain), sum(len(cycle) for _, cycle in runs) / len(runs)
            yield [name, n, *(f"{x:,.0f}" for x in lengths), f"{sum(seconds for seconds, _ in runs) / len(runs):.2f} s"]


def main(folder):
    def row(name, ours, peer, theirs, tolerance):
        require_equal(ours.answer, theirs.answer, tolerance)
        return [name, real.cost(ours), peer, real.cost(theirs), f"{theirs.seconds / ours.seconds:.1f}×"]

    rows = [
        row(
            "six-pack, 2,000 points in three colours",
            measure(our_sixpack, coloured),
            "chromatic-tda",
            measure(chromatic_tda, coloured),
            2e-8,  # it takes squared radii within 1e-8 for equal
        ),
        row(
            "extended diagrams of 2,000 graphs",
            measure(our_diagrams, graphs, repeats=7),
            "a loop over GUDHI",
            measure(gudhi_diagrams, graphs, repeats=7),
            1e-9,
        ),
    ]
    if find_spec("dionysus"):
        rows.append(
            row(
                "a zigzag on 3,000 sensors",
                measure(our_zigzag, sensors),
                "Dionysus",
                measure(dionysus_zigzag, sensors),
                0,
            )
        )
    table(["work", "specseq", "peer", "its cost", "as fast"], *rows)
    points, rows = partial(conformations, folder), []
    whole = measure(whole_barcode, points, repeats=7)
    for n in (1, 2):
        ours = measure(partial(local, n), points)
        require_equal(ours.answer, one_by_one(n, points(1)))
        rows.append([n, real.cost(ours), f"{whole.seconds:.2f} s", f"{ours.seconds / whole.seconds:.0f}"])
    table(["local barcodes of 6,040 points, in dim", "specseq", "the barcodes of the whole", "ratio"], *rows)
    table(["the ten longest bars of", "dim", "cells of a plain cycle", "of a short one", "its time"], *short_cycles())


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else None)
