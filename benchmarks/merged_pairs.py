"""The six-pack of a pair by a tree of merges: beside the unsplit pair, and for a volume and a mask in files.

python benchmarks/merged_pairs.py [WORD ...] runs the rows that have one of the words. The row "512" takes minutes, and
runs only if it is named.
"""

import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
from measure import isolated, peak, require_equal, table, verdict
from scipy import ndimage

import specseq as ss

BLOCK = 64  # voxels along each axis
MOST_MEGABYTES = 1000


def smooth(side, width, seed):
    """Return a uint8 volume whose features are about so many voxels wide. It is interpolated from a coarse grid."""
    coarse = np.random.default_rng(seed).random((side // width + 1,) * 3, np.float32)
    for axis in range(3):
        weights = ndimage.zoom(np.eye(coarse.shape[axis], dtype=np.float32), (side / coarse.shape[axis], 1))
        coarse = np.moveaxis(np.tensordot(weights, coarse, (1, axis)), 0, axis)
    coarse -= coarse.min()
    coarse *= 255 / coarse.max()
    return coarse.astype(np.uint8, order="C")


def pores(side):
    return smooth(side, 32, seed=1) > 115


def smooth_volume():
    image = ss.cubical(smooth(128, 16, seed=0))
    return image, pores(128), ss.Cover.blocks(image, (2, 2, 2))


def noisy_volume():
    image = ss.cubical(np.random.default_rng(0).random((64, 64, 64)))
    return image, pores(64), ss.Cover.blocks(image, (2, 2, 2))


def rips():
    points = np.random.default_rng(0).random((20_000, 2))
    return ss.rips(points, 0.015), np.arange(20_000) % 5 < 3, ss.Cover.grid(points, (4, 4), 0.015)


def coloured_alpha():
    points = np.random.default_rng(0).random((20_000, 2))
    space = ss.alpha(points, colours=np.arange(20_000) % 2, max_radius=0.02)
    return space, space.subcomplex(most_colours=1), ss.Cover.blocks(space, (4, 4))


ROWS = {
    "a smooth 128³ volume and a mask, 8 blocks": smooth_volume,
    "64³ of noise and a mask, 8 blocks": noisy_volume,
    "Rips, 20,000 points and 60% of them, 16 pieces": rips,
    "alpha, 20,000 points in two colours, 16 pieces": coloured_alpha,
}


def all_barcodes(source, dims):
    return [bars for n in dims for bars in source.sixpack(n).values()]


def cpu_seconds(work):
    start = time.process_time()
    answer = work()
    return time.process_time() - start, answer


def compared(make):
    """Return the seconds of processor time of the merged pair, of the unsplit pair, and of the merge of X alone."""
    space, subspace, cover = make()
    pair = ss.relative(space, subspace)
    with ThreadPoolExecutor(1) as thread:
        ours, merged = cpu_seconds(lambda: ss.merge(pair, cover, executor=thread, progress=False))
        alone, _ = cpu_seconds(lambda: ss.merge(space, cover, executor=thread, progress=False))
    unsplit, expected = cpu_seconds(lambda: all_barcodes(pair, merged.dims))
    require_equal(all_barcodes(merged, merged.dims), expected)
    return ours, unsplit, alone


def write_volume(folder, side):
    np.save(folder / "volume.npy", smooth(side, 16, seed=0))
    np.save(folder / "mask.npy", pores(side))


def merged_from_files(folder, side):
    """Merge on one other process. Return the seconds, the whole peaks of the caller and the worker, and the bars.

    No unsplit answer is at hand, so the parts are checked against each other: at each degree their ranks must fit the
    long exact sequence.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        start = time.perf_counter()
        image = ss.cubical(np.load(folder / "volume.npy", mmap_mode="r"))
        pair = ss.relative(image, np.load(folder / "mask.npy", mmap_mode="r"))
        merged = ss.merge(pair, ss.Cover.blocks(image, (side // BLOCK,) * 3), executor=pool, progress=False)
        seconds = time.perf_counter() - start
        worker_peak = pool.submit(peak).result()
    require_exact(merged)
    return seconds, peak(), worker_peak, sum(map(len, all_barcodes(merged, merged.dims)))


def require_exact(merged):
    def ranks(n, part):
        births, deaths = np.sort(merged.sixpack(n)[part], axis=0).T
        degrees = np.arange(256)
        return np.searchsorted(births, degrees, "right") - np.searchsorted(deaths, degrees, "right")

    for n in merged.dims:
        sums = {
            "domain": ranks(n, "kernel") + ranks(n, "image"),
            "codomain": ranks(n, "image") + ranks(n, "cokernel"),
            "relative": ranks(n, "cokernel") + (ranks(n - 1, "kernel") if n else 0),
        }
        for part, expected in sums.items():
            if not np.array_equal(ranks(n, part), expected):
                raise SystemExit(f"the ranks of the {part} in dim {n} do not fit the other parts")


def row_from_files(side):
    with tempfile.TemporaryDirectory() as name:
        isolated(write_volume, Path(name), side)
        seconds, caller, worker, bars = isolated(merged_from_files, Path(name), side)
    met = verdict(max(caller, worker) < MOST_MEGABYTES)
    return [f"{side}³", f"{bars:,}", f"{seconds:.0f} s", f"{caller:.0f} MB", f"{worker:.0f} MB", met]


def main(words):
    rows = []
    for name, make in ROWS.items():
        if not words or any(word in name for word in words):
            runs = [compared(make) for _ in range(2)]  # the first also loads the kernels
            rows.append([name, *(f"{seconds:.2f} s" for seconds in np.min(runs, axis=0))])
    if rows:
        table(["all six parts, in processor time", "merged", "unsplit", "the merge of X alone"], *rows)
    sides = [side for side in (256, 512) if str(side) in words] if words else [256]
    if sides:
        heading = [
            "a smooth volume and a mask in files",
            "bars",
            "one worker",
            "caller's peak",
            "worker's",
            "under 1 GB",
        ]
        table(heading, *map(row_from_files, sides))


if __name__ == "__main__":
    main(sys.argv[1:])
