"""Q against GF(3), on the same routes: python benchmarks/rationals.py [FOLDER] [WORD ...]

The folder may hold o3_1024.txt. With words, only the rows whose names hold one of them are run. Building a space takes
the same time over every field, so it is left out.
"""

import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
from measure import require_equal, table, verdict
from scipy.ndimage import gaussian_filter
from scipy.stats import ortho_group

import specseq as ss

TARGET = 3  # times as long as GF(3)
REPEATS = 2


def rotations(folder, max_edge, max_dim):
    """Points of O(3), whose homology has 2-torsion. So fractions occur."""
    path = Path(folder or "", "o3_1024.txt")
    points = np.loadtxt(path) if path.exists() else ortho_group.rvs(3, size=1024, random_state=0).reshape(-1, 9)
    return ss.rips(points, max_edge, max_dim)


def cloud(count):
    return np.random.default_rng(0).random((count, 3))


def voxels(side):
    return gaussian_filter(np.random.default_rng(0).random((side,) * 3), 1)


def barcodes(space, field, dims):
    return [space.barcode(n, field) for n in range(dims)]


def cycles(space, field, dims):
    """The cycles depend on the field, so only the barcodes are compared."""
    for n in range(1, dims):
        lengths = np.diff(space.barcode(n, field)).ravel()
        for i in np.argsort(-lengths)[:5]:
            space.cycle(n, int(i), field)
    return barcodes(space, field, dims)


def pair_of(space, field):
    """A is on a random half of the vertices, or on the darker voxels of another image."""
    if isinstance(space, ss.CubicalComplex):
        return ss.relative(space, mask=space.values[::-1] < 0.52, field=field)
    return ss.relative(space, np.arange(len(space.degrees(0))) % 2 == 0, field=field)


def sixpacks(space, field, dims):
    pair = pair_of(space, field)
    return [bars for n in range(dims) for bars in pair.sixpack(n).values()]


def blocks(space):
    return ss.Cover.blocks(space, (2, 2, 2))


def merged(space, field, dims):
    result = ss.merge(space, blocks(space), field=field)
    return [result.barcode(n) for n in range(dims)]


def merged_sixpacks(space, field, dims):
    result = ss.merge(pair_of(space, field), blocks(space))
    return [bars for n in range(dims) for bars in result.sixpack(n).values()]


def pages(space, field, dims):
    sequence = ss.mayer_vietoris(space, blocks(space), field=field)
    return [sequence[r][p, n - p].barcode() for r in (1, 2, 3) for n in range(dims) for p in range(n + 1)]


def rows(folder):
    """For each row, what builds its space, its work, and the number of dims."""
    o3 = partial(rotations, folder, 1.8, 3)
    small_o3 = partial(rotations, folder, 1.8, 1)
    rips = partial(ss.rips, cloud(3000), 0.14, 2)
    alpha = partial(ss.alpha, cloud(4000))
    image = partial(ss.cubical, voxels(48))
    return {
        "barcodes, Rips of O(3)": (o3, barcodes, 4),
        "barcodes, Rips in a cube": (rips, barcodes, 3),
        "barcodes, alpha": (alpha, barcodes, 3),
        "barcodes, image": (partial(ss.cubical, voxels(96)), barcodes, 3),
        "cycles, Rips of O(3)": (o3, cycles, 3),
        "cycles, alpha": (alpha, cycles, 3),
        "cycles, image": (image, cycles, 3),
        "six-packs, Rips of O(3)": (o3, sixpacks, 3),
        "six-packs, alpha": (alpha, sixpacks, 3),
        "six-packs, image": (image, sixpacks, 3),
        "merge, Rips of O(3)": (small_o3, merged, 2),
        "merge, Rips in a cube": (rips, merged, 3),
        "merge, alpha": (alpha, merged, 3),
        "merge, image": (image, merged, 3),
        "merge, pair of images": (image, merged_sixpacks, 3),
        "pages, Rips of O(3)": (small_o3, pages, 2),
        "pages, Rips in a cube": (rips, pages, 3),
        "pages, alpha": (alpha, pages, 3),
        "pages, image": (image, pages, 3),
    }


def least_time(build, work, dims, field):
    """The least CPU time of some runs, and the answer. Each has a new space, and the first loads the kernels."""
    times = []
    for _ in range(REPEATS):
        space = build()
        start = time.process_time()
        answer = work(space, field, dims)
        times.append(time.process_time() - start)
    return min(times), answer


def main(arguments):
    folder = arguments.pop(0) if arguments and Path(arguments[0]).is_dir() else None
    lines = []
    for name, row in rows(folder).items():
        if arguments and not any(word in name for word in arguments):
            continue
        finite_seconds, finite_answer = least_time(*row, field=3)
        seconds, answer = least_time(*row, field="Q")
        require_equal(answer, finite_answer)  # none of these has 3-torsion
        ratio = seconds / finite_seconds
        lines.append((name, f"{finite_seconds:.3f}", f"{seconds:.3f}", f"{ratio:.2f}", verdict(ratio <= TARGET)))
    table(("CPU seconds", "GF(3)", "Q", "ratio", f"at most {TARGET}"), *lines)


if __name__ == "__main__":
    main(sys.argv[1:])
