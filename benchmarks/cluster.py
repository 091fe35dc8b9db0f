"""The tree of merges on Dask, and its projection to many workers.

With `python benchmarks/cluster.py huge`, a 1024³ volume instead. That takes 1 GB of disk and 5 GB of memory to make.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import workloads as w
from measure import isolated, peak, require_equal, table

import specseq as ss


@contextmanager
def local_client(workers=2):
    from distributed import Client, LocalCluster

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=workers, **options) as cluster, Client(cluster) as client:
        yield client


@contextmanager
def separate_workers(count):
    """Started by `dask worker`, as on a cluster. A LocalCluster would watch them from this process, at its cost."""
    with local_client(0) as client:
        command = [
            sys.executable,
            "-m",
            "dask",
            "worker",
            client.scheduler.address,
            "--nthreads",
            "1",
            "--no-dashboard",
        ]
        workers = [subprocess.Popen([*command, "--host", "127.0.0.1"], stderr=subprocess.DEVNULL) for _ in range(count)]
        try:
            client.wait_for_workers(count, timeout=60)
            yield client
        finally:
            for worker in workers:
                worker.terminate()
                worker.wait()


def write_volume(path, side):
    """Noise under a Gaussian filter of width 4, as bytes that span eight standard deviations."""
    from scipy.ndimage import gaussian_filter

    values = np.random.default_rng(0).random((side,) * 3, np.float32)
    gaussian_filter(values, 4, output=values)
    values -= 0.5
    values *= 32 / values[side // 2].std()
    values += 128
    np.save(path, np.clip(values, 0, 255, out=values).astype(np.uint8))


def volume(folder, side, block):
    path = Path(folder, f"{side}.npy")
    if not path.exists():
        isolated(write_volume, path, side)
    image = ss.cubical(np.load(path, mmap_mode="r"))
    return image, ss.Cover.blocks(image, (side // block,) * 3)


def cloud(size):
    points, max_edge, divisions = w.cloud(size)
    space = ss.rips(points, max_edge, 2)
    return space, ss.Cover.blocks(space, divisions)


def barcodes(thing):
    return [thing.barcode(n) for n in w.DIMS]


def costed(client, given):
    """The merge, and the CPU seconds of this process, which holds the scheduler too, and of the workers."""
    workers, own = sum(client.run(time.process_time).values()), time.process_time()
    found = ss.merge(*given, fan_in=8, executor=client, progress=False)
    return found, time.process_time() - own, sum(client.run(time.process_time).values()) - workers


def idle_share():
    """The CPU seconds that this process spends each second on a cluster that does nothing."""
    before = time.process_time()
    time.sleep(5)
    return (time.process_time() - before) / 5


def measured(workers, warming, given):
    """Of three runs, that with the median time; and the cost of idling."""
    with separate_workers(workers) as client:
        ss.merge(*warming, fan_in=8, executor=client)
        runs = sorted((costed(client, given) for _ in range(3)), key=lambda run: run[0].report.seconds)
        return *runs[1], idle_share()


def scaling(folder):
    works = {
        "Rips, 200,000 points in 80 pieces": (cloud(1), cloud(10)),
        "a smooth 512³ volume in 512 blocks": (volume(folder, 128, 32), volume(folder, 512, 64)),
    }
    outlook, checks = [], []
    for name, (warming, given) in works.items():
        (one, *_), (two, own, others, idle) = (measured(workers, warming, given) for workers in (1, 2))
        require_equal(barcodes(two), isolated(barcodes_past_limit, given[0]))
        reports, report = (one.report, two.report), two.report
        gains = [f"{report.projection(workers).speedup:.1f}×" for workers in (10, 100, 1000)]
        path = f"{sum(step.seconds for step in report.critical_path):.2f} s"
        share = f"{own / (own + others):.1%}, of which {idle * report.seconds / (own + others):.1%} is idling"
        outlook.append([name, f"{report.seconds:.1f} s", share, path, *gains])
        for workers, actual in enumerate(reports, 1):
            projected = [f"{source.projection(workers).seconds:.1f} s" for source in reports]
            checks.append([name, workers, f"{actual.seconds:.1f} s", *projected])
    table(
        [
            "`merge` on Dask",
            "two workers",
            "CPU share of caller and scheduler",
            "critical path",
            "10 workers",
            "100",
            "1000",
        ],
        *outlook,
    )
    table(["`merge` on Dask", "workers", "measured", "projected from the run on one", "from the run on two"], *checks)


def barcodes_past_limit(space):
    ss.set_limits(cells=512**3)
    return barcodes(space)


def huge(folder):
    small, large = volume(folder, 256, 128), volume(folder, 1024, 128)
    with local_client() as client:
        runs = [ss.merge(*small, fan_in=8, executor=client) for _ in range(4)][1:]
        found = ss.merge(*large, fan_in=8, executor=client)
        runs += [ss.merge(*small, fan_in=8, executor=client) for _ in range(3)]
        seconds, peaks = statistics.median(run.report.seconds for run in runs), (peak(), max(client.run(peak).values()))
    require_equal(barcodes(runs[0]), barcodes(small[0]))
    table(
        ["`merge` on Dask, blocks of 128³", "256³", "1024³", "ratio", "bars", "peak of the caller, of a worker"],
        [
            f"{len(os.sched_getaffinity(0))} cores",
            *(f"{seconds:.2f} s", f"{found.report.seconds:.0f} s", f"{found.report.seconds / seconds:.0f}"),
            f"{sum(map(len, barcodes(found))):,}",
            "{:.0f} MB, {:.0f} MB".format(*peaks),
        ],
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        (huge if sys.argv[1:] == ["huge"] else scaling)(scratch)
