"""The merge with all its pages: beside a peer and the first release, on threads, in memory on Dask, and as input grows.

python benchmarks/merging.py [FOLDER], where the folder may hold the real torus.
"""

import multiprocessing
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import real
import workloads as w
from cluster import local_client
from measure import checkout, importing_from, isolated, measure, peak, require_equal, reset_peak, table, timed

import specseq as ss

FIRST_RELEASE = "afb42d7"
TORUS = next(name for name in real.CLOUDS if "torus" in real.CLOUDS[name][0])
_GIVEN = {}  # the input of a process that runs the same work many times


def unsplit(size):
    return *w.cloud(size)[:2], (1, 1, 1)


def torus(folder, size):
    points, _, max_edge = real.cloud(folder, TORUS, size)
    return (points, max_edge, (4, 4)) if size >= 1 else w.cloud(size)


def volume_pages(values, threads=2):
    image = ss.cubical(values)
    with w.ThreadPoolExecutor(threads) as pool:
        return w.turned(ss.mayer_vietoris(image, ss.Cover.blocks(image, (4, 4, 4)), executor=pool, progress=False))[1]


def warm_run(work, make):
    """Return the seconds of one run on one thread. The first call in a process warms it."""
    if work not in _GIVEN:
        _GIVEN[work] = make(1)
    return timed(partial(work, threads=1), _GIVEN[work])[0]


def independent_gain(work, make, pairs):
    """Return what the machine gains from running two jobs side by side, each in its own process, and not in turn."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context) as first, ProcessPoolExecutor(1, context) as second:
        ratios = []
        for _ in range(pairs + 1):
            alone = first.submit(warm_run, work, make).result()
            side_by_side = [pool.submit(warm_run, work, make) for pool in (first, second)]
            ratios.append(2 * alone / max(job.result() for job in side_by_side))
    return statistics.median(ratios[1:])


def gain_row(name, work, make, pairs):
    seconds, gain, spread = isolated(gains, work, make, pairs)
    independent = independent_gain(work, make, pairs)
    return [name, seconds, f"{gain:.2f}", spread, f"{independent:.2f}", f"{gain / independent:.2f}"]


def gains(work, make, pairs):
    """One thread over two. They take turns, so that a slow spell of the machine falls on both."""
    given = make(1)
    runs = [[timed(partial(work, threads=count), given) for count in (1, 2)] for _ in range(pairs + 1)][1:]
    require_equal(runs[0][0][1], runs[0][1][1])
    one, two = (statistics.median(run[i][0] for run in runs) for i in (0, 1))
    ratios = sorted(first[0] / second[0] for first, second in runs)
    spread = f"{ratios[0]:.2f} to {ratios[-1]:.2f}"
    return f"{one:.2f} s, {two:.2f} s", statistics.median(ratios), spread


def dask_peaks():
    with local_client() as client:
        w.merged(w.cloud(1), executor=client)  # large enough that both workers load the kernels
        given, idle, own = (*w.cloud(1)[:2], (3, 3, 3)), client.run(reset_peak), reset_peak()
        answer = w.merged(given, executor=client)[1]
        return peak() - own, max(size - idle[worker] for worker, size in client.run(peak).items()), answer


def compared(name, ours, other, theirs):
    require_equal(ours.answer, theirs.answer)
    return [name, real.cost(ours), other, real.cost(theirs), f"{theirs.seconds / ours.seconds:.1f}×"]


def main(folder):
    volume, cloud = partial(real.image, None, "smooth 256³"), partial(torus, folder)
    with checkout(FIRST_RELEASE) as earlier, importing_from(earlier):
        then = measure(w.our_pages, cloud)
    small, large = measure(w.our_pages, w.cloud, repeats=5), measure(w.our_pages, w.cloud, 10)
    table(
        ["all pages and the barcode", "specseq", "beside", "its cost", "as fast"],
        compared(
            "a smooth 256³ volume, 4 × 4 × 4",
            measure(volume_pages, volume),
            "CubicalRipser's barcode",
            measure(real.cubical_ripser, volume),
        ),
        compared(f"{real.title(folder, TORUS)}, 4 × 4", measure(w.our_pages, cloud), FIRST_RELEASE, then),
    )
    table(
        ["all pages and the barcode", "one thread, two threads", "gain", "its range", "of two jobs", "ratio"],
        gain_row("Rips, 20,000 points in 8 pieces", w.our_pages, w.cloud, 15),
        gain_row("the torus in 16 pieces", w.our_pages, cloud, 3),
        gain_row("the volume in 64 blocks", volume_pages, volume, 5),
    )
    whole, (caller, worker, answer) = measure(partial(w.our_pages, threads=1), unsplit), isolated(dask_peaks)
    require_equal(whole.answer, answer)
    table(
        ["all pages of Rips", "measured", "ratio"],
        [
            "27 pieces on Dask: caller and scheduler, a worker; unsplit",
            f"{caller:.0f} MB, {worker:.0f} MB; {whole.megabytes:.0f} MB",
            f"{max(caller, worker) / whole.megabytes:.2f}",
        ],
        [
            "ten times the points and pieces: time",
            f"{small.seconds:.2f} s, {large.seconds:.2f} s",
            f"{large.seconds / small.seconds:.1f}",
        ],
        [
            "the same: memory",
            f"{small.megabytes:.0f} MB, {large.megabytes:.0f} MB",
            f"{large.megabytes / small.megabytes:.1f}",
        ],
    )


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else None)
