"""What the tree of merges would gain from 100 workers on noisy data, beside a release; and a check of the projection.

python benchmarks/projections.py [WORD ...] runs the rows whose names have one of the words. `check` is the last table.
"""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from cluster import separate_workers
from measure import checkout, importing_from, isolated, require_equal, table, verdict
from scipy.ndimage import gaussian_filter

import specseq as ss

RELEASE = "9a04ba1"
WORKERS = 100


def noise(side):
    return np.random.default_rng(0).random((side,) * 3, np.float32)


def rock(side):
    """Return noise under a Gaussian filter of width 4, with a fifth as much white noise on top, as a 16-bit scan."""
    random = np.random.default_rng(0)
    smooth = gaussian_filter(random.standard_normal((side,) * 3, np.float32), 4)
    values = smooth / smooth.std() + 0.2 * random.standard_normal(smooth.shape, np.float32)
    return np.clip(32768 + 8192 * values, 0, 65535).astype(np.uint16)


def in_blocks(make, in_file, folder, is_small):
    side = 128 if is_small else 256
    values = make(side)
    if in_file:
        path = Path(folder, f"{make.__name__}-{side}.npy")
        if not path.exists():
            np.save(path, values)
        values = np.load(path, mmap_mode="r")
    image = ss.cubical(values)
    return image, ss.Cover.blocks(image, (side // 32,) * 3)


def alpha(max_radius, folder, is_small):
    space = ss.alpha(np.random.default_rng(0).random((100_000, 2)), max_radius=max_radius)
    return space, ss.Cover.blocks(space, (2, 2) if is_small else (32, 16))


# By name: the target for the speed-up, a function that gives a space with its cover, and its first arguments.
WORKS = {
    "noise in a file": (20, in_blocks, noise, True),
    "noise in memory": (20, in_blocks, noise, False),
    "rock in a file": (30, in_blocks, rock, True),
    "rock in memory": (30, in_blocks, rock, False),
    "alpha, listed": (12, alpha, np.inf),
    "alpha up to the radius 0.01": (12, alpha, 0.01),
}


def given(name, folder, is_small=False):
    _, make, *arguments = WORKS[name]
    return make(*arguments, folder, is_small)


def on_one_thread(name, folder):
    """Return the seconds of a merge, its projection, and its barcodes. A small one loads the kernels first."""
    with ThreadPoolExecutor(1) as thread:
        ss.merge(*given(name, folder, is_small=True), executor=thread, progress=False)
        merged = ss.merge(*given(name, folder), executor=thread, progress=False)
    return merged.report.seconds, tuple(merged.report.projection(WORKERS)), [merged.barcode(n) for n in range(3)]


def outlook(name, folder, earlier):
    with importing_from(earlier):
        seconds_then, (_, projected_then, speedup_then), barcodes_then = isolated(on_one_thread, name, folder)
    seconds, (_, projected, speedup), barcodes = isolated(on_one_thread, name, folder)
    require_equal(barcodes, barcodes_then)
    target = WORKS[name][0]
    return [
        name,
        f"{seconds:.1f} s",
        f"{projected:.2f} s",
        f"{speedup:.1f}×",
        f"{target}×, {verdict(speedup >= target)}",
        f"{seconds_then:.1f} s, {projected_then:.2f} s, {speedup_then:.1f}×",
    ]


def on_dask(name, folder, workers):
    with separate_workers(workers) as client:
        ss.merge(*given(name, folder, is_small=True), executor=client, progress=False)
        return ss.merge(*given(name, folder), executor=client, progress=False).report


def checks(name, folder):
    reports = {workers: on_dask(name, folder, workers) for workers in (1, 2)}
    for workers, actual in reports.items():
        projected = [f"{source.projection(workers).seconds:.1f} s" for source in reports.values()]
        yield [name, workers, f"{actual.seconds:.1f} s", *projected]


def main(words, folder):
    names = [name for name in WORKS if not words or any(word in name for word in words)]
    if names:
        with checkout(RELEASE) as earlier:
            table(
                ["512 pieces", "one thread", f"{WORKERS} workers", "speed-up", "target", f"the three at {RELEASE}"],
                *(outlook(name, folder, earlier) for name in names),
            )
    if not words or "check" in words:
        table(
            ["on Dask", "workers", "measured", "projected from the run on one", "from the run on two"],
            *(row for name in ("rock in a file", "alpha, listed") for row in checks(name, folder)),
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1:], scratch)
