"""Results over the integers, beside the time of our own barcode or pages over GF(3) for the same input.

The first argument may be the folder of the published data, and other words choose rows, as in
`python benchmarks/integers.py Rips`. Each answer over Z must give the dimensions over GF(3), by the universal
coefficient theorem. The times include building the complex.
"""

import sys
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import real
from measure import measure, table

import specseq as ss


def cloud(max_edge, size):
    return partial(ss.rips, ss.examples.torus_points(max(round(1000 * size), 120)), max_edge)


def orthogonal(folder, size):
    path = Path(folder or "") / "o3_1024.txt"
    points = np.loadtxt(path) if path.exists() else real.orthogonal_matrices(np.random.default_rng(0), 1024)
    return partial(ss.rips, points if size == 1 else points[:700], 1.8, max_dim=2)


def volume(make, size):
    values = make(np.random.default_rng(0), round(128 * size ** (1 / 3)))
    return partial(ss.cubical, values - np.median(values))


def noise(rng, side):
    return rng.random((side,) * 3)


def alpha(size):
    return partial(ss.alpha, np.random.default_rng(0).random((round(20_000 * size), 3)))


def betti_by_barcode(degree, build):
    births, deaths = build().barcode(1, field=3).T
    return int(((births <= degree) & (degree < deaths)).sum())


def betti_by_group(degree, build):
    group = build().integral_homology(1, degree)
    return group.rank + sum(order % 3 == 0 for order in group.torsion)


def primes(build):
    return build().exceptional_primes(1)


# name: what makes the input, and the degree
SPACES = {
    "Rips of 1,000 points, all edges": (partial(cloud, np.inf), 0.4),
    "Rips of 1,000 points, to 0.6": (partial(cloud, 0.6), 0.6),
    "Rips of 1,024 points of O(3)": (orthogonal, 1.8),
    "alpha of 20,000 points": (alpha, 0.001),
    "smooth 128³": (partial(volume, real.smooth), 0),
    "128³ of noise": (partial(volume, noise), 0),
}


def space_row(folder, name):
    make, degree = SPACES[name]
    if make is orthogonal:
        make = partial(orthogonal, folder)
    barcode = measure(partial(betti_by_barcode, degree), make, repeats=1)
    group = measure(partial(betti_by_group, degree), make, repeats=1)
    exceptional = measure(primes, make, repeats=1)
    if barcode.answer != group.answer:
        raise SystemExit(f"the answers differ for {name}")
    return [
        name,
        f"{barcode.seconds:.2f} s",
        f"{group.seconds:.2f} s ({group.seconds / barcode.seconds:.1f} times)",
        f"{exceptional.seconds:.2f} s: {exceptional.answer}",
    ]


def bundle(size):
    return partial(ss.leray, *ss.examples.circle_bundle(round(300 * size) // 3 * 3 + 1))


def covered(size):
    points = ss.examples.torus_points(max(round(5000 * size), 200))
    return partial(ss.mayer_vietoris, ss.rips(points, 0.15), ss.Cover.grid(points, (3, 3), 0.15))


def digraph(size):
    graph = nx.gnm_random_graph(max(round(200 * size), 10), max(round(600 * size), 20), seed=0, directed=True)
    return partial(ss.magnitude_path, graph, 4)


def page_over_field(build):
    return build(field=3)[2].dimensions()


def page_over_integers(build):
    return {spot: group.rank for spot, group in dict(build(field=3).integral()[2]).items() if group.rank}


# None of these has 3-torsion on E^2.
SEQUENCES = {"Leray of a circle bundle": bundle, "Mayer-Vietoris of 5,000 points": covered, "magnitude-path": digraph}


def sequence_row(name):
    over_field = measure(page_over_field, SEQUENCES[name], repeats=1)
    over_integers = measure(page_over_integers, SEQUENCES[name], repeats=1)
    if over_field.answer != over_integers.answer:
        raise SystemExit(f"the answers differ for {name}")
    ratio = over_integers.seconds / over_field.seconds
    return [name, f"{over_field.seconds:.2f} s", f"{over_integers.seconds:.2f} s ({ratio:.1f} times)"]


def main(arguments):
    folder = arguments.pop(0) if arguments and Path(arguments[0]).is_dir() else None

    def chosen(names):
        return [name for name in names if any(word in name for word in arguments or [""])]

    if rows := [space_row(folder, name) for name in chosen(SPACES)]:
        table(["dim 1", "barcode", "integral_homology", "exceptional_primes"], *rows)
    if rows := [sequence_row(name) for name in chosen(SEQUENCES)]:
        table(["E^2", "over GF(3)", "over Z"], *rows)


if __name__ == "__main__":
    main(sys.argv[1:])
