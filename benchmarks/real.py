"""Dense Rips complexes and large images beside their fastest peers: python benchmarks/real.py [FOLDER] [WORD ...]

The inputs are generated, in the kinds and sizes of Ripser's benchmark. A folder may hold the real files under their
usual names, and those then take their places. Words choose rows by name.
"""

import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from measure import Measured, measure, require_equal, table, timed

import specseq as ss

PATIENCE = 60  # seconds for one run of a peer


def unit_vectors(rng, count, axes):
    points = rng.normal(size=(count, axes))
    return points / np.linalg.norm(points, axis=1)[:, None]


def knotted_tube(rng, count):
    t = 2 * np.pi * rng.random(count)
    core = np.column_stack([np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), 0.3 * np.sin(3 * t)])
    return core * 0.3 + 0.3 * unit_vectors(rng, count, 3)


def network(rng, count):
    """The path metric of a hierarchical random graph."""
    from scipy.sparse.csgraph import shortest_path

    levels = np.frexp(np.bitwise_xor.outer(*[np.arange(count)] * 2))[1]
    return shortest_path(
        np.triu(rng.random((count, count)) * (rng.random((count, count)) < 0.7**levels), 1), directed=False
    )


def orthogonal_matrices(rng, count):
    from scipy.stats import ortho_group

    return ortho_group.rvs(3, count, random_state=rng).reshape(count, 9)


def flat_torus(rng, count):
    angles = 2 * np.pi * rng.random((count, 2))
    return np.hstack([np.cos(angles), np.sin(angles)])


def smooth(rng, side, width=4):
    from scipy.ndimage import gaussian_filter

    return gaussian_filter(rng.random((side,) * 3), width)


def scan(rng, side):
    """Bytes, with a flat background and noise on the rest."""
    body = smooth(rng, side, 3)
    return (
        np.clip((body - body.mean()) / body.std() * 60, 0, 240).astype(np.uint8) * rng.uniform(0.9, 1, body.shape) // 1
    )


# name: the file that may take its place, what generates it, its size, max_dim, max_edge
CLOUDS = {
    "sphere": ("sphere3_192.txt", partial(unit_vectors, axes=3), 192, 2, np.inf),
    "surface": ("dragon_2000.txt", knotted_tube, 2000, 1, np.inf),
    "network": ("fractal_r_512.distmat.txt", network, 512, 2, np.inf),
    "16 axes": ("random16_50.txt", lambda rng, count: rng.random((count, 16)), 50, 7, np.inf),
    "small O(3)": ("o3_1024.txt", orthogonal_matrices, 1024, 3, 1.8),
    "large O(3)": ("o3_4096.txt", orthogonal_matrices, 4096, 3, 1.4),
    "flat torus": ("torus4_clifford_50000.txt", flat_torus, 50_000, 2, 0.15),
}
IMAGES = {
    "1024² of noise": ("", lambda rng, side: rng.random((side, side)), 1024),
    "100³ of noise": ("", lambda rng, side: rng.random((side,) * 3), 100),
    "64³ scan": ("bonsai64.npy", scan, 64),
    "smooth 128³": ("", smooth, 128),
    "smooth 256³": ("", smooth, 256),
}


def real_file(folder, name):
    path = Path(folder or "", (CLOUDS | IMAGES)[name][0])
    return path if folder and path.is_file() else None


def cloud(folder, name, size):
    """Below size 1, a cloud that only warms the code."""
    rng, (_, generate, count, max_dim, max_edge) = np.random.default_rng(0), CLOUDS[name]
    if size < 1:
        return rng.random((120, 3)), 2, np.inf
    path = real_file(folder, name)
    return np.loadtxt(path) if path else generate(rng, count), max_dim, max_edge


def image(folder, name, size):
    rng, (_, generate, side), path = np.random.default_rng(0), IMAGES[name], real_file(folder, name)
    if size < 1:
        return generate(rng, 200 if side > 256 else 40)
    return np.load(path) if path else generate(rng, side)


def metric_of(points):
    return "precomputed" if points.shape[0] == points.shape[1] else "euclidean"


def our_space(given):
    with warnings.catch_warnings(action="ignore"):  # a matrix from a text file is rounded
        return ss.rips(given[0], given[2], given[1], metric=metric_of(given[0]))


def our_rips(given):
    space = our_space(given)
    return [space.barcode(n) for n in range(space.max_dim + 1)]


def giotto(given, collapse):
    """It compares all pairs of points, so a large cloud comes to it as a sparse matrix."""
    from gph import ripser_parallel
    from scipy.spatial import KDTree

    (points, max_dim, max_edge), metric = given, metric_of(given[0])
    if len(points) > 10_000:
        tree = KDTree(points)
        points, metric = tree.sparse_distance_matrix(tree, max_edge, output_type="coo_matrix"), "precomputed"
    return ripser_parallel(points, max_dim, max_edge, metric=metric, n_threads=2, collapse_edges=collapse)["dgms"]


def redzed(given):
    from redzed_tda import rips
    from scipy.spatial.distance import pdist

    points, max_dim, max_edge = given
    return rips(points if metric_of(points) == "precomputed" else pdist(points), max_dim, max_edge)


def our_image(values):
    space = ss.cubical(values)
    return [space.barcode(n) for n in range(values.ndim)]


def gudhi_image(values):
    from gudhi.sklearn.cubical_persistence import CubicalPersistence

    return CubicalPersistence([0, 1]).fit_transform([values])[0]


def cubical_ripser(values):
    import cripser

    found = cripser.compute_ph(values, maxdim=2, filtration="T")
    return [np.where(found[:, 1:3] > 1e300, np.inf, found[:, 1:3])[found[:, 0] == n] for n in range(3)]


def cost(run):
    return f"{run.seconds:.3g} s, {run.megabytes:.0f} MB" if run else f"over {PATIENCE} s"


def title(folder, name):
    return f"`{path.name}`" if (path := real_file(folder, name)) else name


def rips_row(folder, name):
    make = partial(cloud, folder, name)
    ours, best, way = measure(our_rips, make, repeats=5), None, ""
    for collapse in sorted((False, True), reverse=CLOUDS[name][3] > 2 or CLOUDS[name][4] < np.inf):
        run = measure(partial(giotto, collapse=collapse), make, patience=2 * best.seconds + 1 if best else PATIENCE)
        if run and (best is None or run.seconds < best.seconds):
            best, way = run, ", collapse" * collapse
    other = measure(redzed, make, patience=PATIENCE) if CLOUDS[name][2] <= 10_000 else None
    for run in filter(None, (best, other)):
        require_equal(ours.answer, run.answer, 1e-5)  # the peers work in float32
    ratios = [f"{run.seconds / ours.seconds:.1f}×" if run else "" for run in (best, other)]
    needs = cost(other) if CLOUDS[name][2] <= 10_000 else "needs all distances"
    return title(folder, name), cost(ours), cost(best) + way, ratios[0], needs, ratios[1]


def image_row(folder, name):
    make, (peer, theirs) = (
        partial(image, folder, name),
        ("GUDHI", gudhi_image) if "²" in name else ("CubicalRipser", cubical_ripser),
    )
    repeats = 9 if peer == "GUDHI" else 3
    ours, run = measure(our_image, make, repeats=repeats), measure(theirs, make, repeats=repeats)
    require_equal(ours.answer, run.answer)
    return title(folder, name), cost(ours), peer, cost(run), f"{run.seconds / ours.seconds:.1f}×"


def dense_cloud(size):
    return np.random.default_rng(0).random((1200 if size >= 1 else 200, 3)), 1, np.inf


def our_dense_sixpack(given):
    pair = ss.relative(our_space(given), range(0, len(given[0]), 2))
    return [pair.sixpack(n)["codomain"] for n in range(2)]


def masked_volume(size):
    rng, side = np.random.default_rng(0), 256 if size >= 1 else 40
    return smooth(rng, side), smooth(rng, side, 8) > 0.5


def our_masked_sixpack(given):
    pair = ss.relative(ss.cubical(given[0]), ss.cubical(np.where(given[1], given[0], np.inf)))
    return [pair.sixpack(n) for n in range(3)]


def our_extended(given):
    result = ss.extended(ss.cubical(given[0]))
    return [result.diagram(n) for n in range(4)]


def cycle_over_barcode(given):
    """The time for the cycle of the longest finite bar over that for the barcodes, in the dim where it is worst."""
    space = our_space(given) if isinstance(given, tuple) else ss.cubical(given)
    dims = range(space.max_dim + 1 if isinstance(given, tuple) else given.ndim)
    seconds, barcodes = timed(lambda: [space.barcode(n) for n in dims])
    lengths = [np.nan_to_num(np.ptp(bars, axis=1), posinf=0) for bars in barcodes]
    return Measured(
        max(timed(space.cycle, n, int(np.argmax(lengths[n])))[0] for n in dims if len(lengths[n])) / seconds, 0, None
    )


def other_rows():
    ours, theirs = measure(our_dense_sixpack, dense_cloud), measure(partial(giotto, collapse=False), dense_cloud)
    require_equal(ours.answer, theirs.answer, 1e-5)
    beside = f"giotto-ph's barcode alone: {cost(theirs)}, {theirs.seconds / ours.seconds:.1f}×"
    yield "the six-pack of 1,200 points and half of them, all edges", cost(ours), beside
    yield (
        "the six-pack of a smooth 256³ volume and a mask",
        cost(measure(our_masked_sixpack, masked_volume, repeats=1)),
        "",
    )
    yield "its extended persistence", cost(measure(our_extended, masked_volume, repeats=1)), ""


def main(arguments):
    folder = arguments.pop(0) if arguments and Path(arguments[0]).is_dir() else None

    def chosen(names):
        return [name for name in names if any(word in name for word in arguments or [""])]

    if rows := [rips_row(folder, name) for name in chosen(CLOUDS)]:
        table(["Rips", "specseq", "giotto-ph", "as fast", "RedZeD", "as fast"], *rows)
    if rows := [image_row(folder, name) for name in chosen(IMAGES)]:
        table(["image", "specseq", "peer", "its cost", "as fast"], *rows)
    if chosen(["pairs"]):
        table(["pairs", "specseq", "beside"], *other_rows())
    if chosen(["cycles"]):
        inputs = {name: partial(cloud if name in CLOUDS else image, folder, name) for name in CLOUDS | IMAGES}
        shares = {name: measure(cycle_over_barcode, make).seconds for name, make in inputs.items()}
        table(
            ["the dearest cycle of a longest bar", "time over the barcodes'"],
            *([title(folder, name), f"{x:.2f}"] for name, x in shares.items()),
        )


if __name__ == "__main__":
    main(sys.argv[1:])
