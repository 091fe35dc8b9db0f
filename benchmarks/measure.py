"""Timing and peak memory. Each contestant runs in a process of its own, so that none inherits another's heap."""

import ctypes
import gc
import io
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

ROOT = Path(__file__).parents[1]
_LONG = 10  # seconds; a longer run is not repeated


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    answer: Any


def _status(name):
    return int(re.search(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def reset_peak():
    """Return the idle size in MB, and let the peak start from it. This needs Linux."""
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    return _status("VmRSS")


def peak():
    return _status("VmHWM")


def timed(work, *arguments):
    start = time.perf_counter()
    answer = work(*arguments)
    return time.perf_counter() - start, answer


def _measure(work, make, size, repeats, patience):
    work(make(1 / 30))  # warm: imports, kernels and caches of code, but nothing of the input
    given = isolated(make, size)  # made elsewhere, so that it leaves no holes in this heap
    idle = reset_peak()
    signal.setitimer(signal.ITIMER_REAL, patience)  # its signal ends the process, even inside compiled code
    seconds, answer = timed(work, given)
    signal.setitimer(signal.ITIMER_REAL, 0)
    megabytes, times = peak() - idle, [getattr(answer, "seconds", seconds)]
    for _ in range(repeats - 1 if times[0] < _LONG else 0):
        gc.collect()
        seconds, again = timed(work, given)
        times.append(getattr(again, "seconds", seconds))
    return Measured(float(np.median(times)), megabytes, getattr(answer, "answer", answer))


def isolated(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def measure(work, make, size=1, repeats=3, patience=0):
    """The median time of `work(make(size))`, and its peak above idle. Work that returns a Measured times itself.

    With `patience`, the result is None if one run takes more seconds than that.
    """
    try:
        return isolated(_measure, work, make, size, repeats, patience)
    except BrokenProcessPool:
        if not patience:
            raise
        return None


@contextmanager
def checkout(commit):
    """A folder with the package as it was at that commit."""
    packed = subprocess.run(["git", "archive", commit, "specseq"], cwd=ROOT, check=True, capture_output=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder, filter="data")
        yield folder


@contextmanager
def importing_from(folder):
    """A spawned process inherits the path, and so finds the package there."""
    sys.path.insert(0, os.fspath(folder))
    try:
        yield
    finally:
        sys.path.pop(0)


def require_equal(ours, theirs, tolerance=0.0):
    """No time is reported for a wrong answer. A peer that rounds gets a tolerance, and loses bars shorter than it."""
    for i, pair in enumerate(zip(ours, theirs, strict=True)):
        a, b = (np.reshape(bars, (-1, 2)) for bars in pair)
        if tolerance:
            # Rounding may reorder bars or empty them, so compare how many are alive at many degrees.
            ends = np.unique(a[np.isfinite(a)])
            probes = ((ends[1:] + ends[:-1]) / 2)[np.diff(ends) > 2 * tolerance]
            a, b = (
                np.searchsorted(np.sort(x[:, 0]), probes) - np.searchsorted(np.sort(x[:, 1]), probes) for x in (a, b)
            )
        else:
            a, b = (x[np.lexsort(x.T[::-1])] for x in (a, b))
        if not np.array_equal(a, b):
            raise SystemExit(f"the answers differ in part {i}")


def table(*rows):
    lines = [f"| {' | '.join(map(str, row))} |" for row in rows]
    print("\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:], ""]), flush=True)


def verdict(met):
    return "met" if met else "MISSED"
