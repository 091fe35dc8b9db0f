"""How our time grows in small steps of the input, across the thresholds between routes, and the memory of all pages.

Words as arguments choose the rows whose names hold them: python benchmarks/growth.py extended memory. The growth at ten
times the input is in `peers.py`.
"""

import sys
import time
from functools import partial

import levels
import numpy as np
import workloads as w
from measure import isolated, measure, require_equal, table, verdict

import specseq as ss

MOST_DROP = 1.5  # a smaller input may take so many times as long as a larger one
MOST_MEGABYTES = 57


def least_time(work, given):
    """Return the least processor time of three runs, which a busy machine disturbs less than the clock's."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work(given)
        times.append(time.process_time() - start)
    return min(times)


def times_by_size(work, make, sizes):
    work(make(sizes[-1]))  # warm
    return np.array([least_time(work, make(size)) for size in sizes])


def steps(work, make, smallest, largest):
    """Raise the size by half at a time, and find the input that is slowest beside some larger one."""
    sizes = np.geomspace(smallest, largest, round(np.log(largest / smallest) / np.log(1.5)) + 1)
    times = isolated(times_by_size, work, make, sizes)
    least_from_here_on = np.minimum.accumulate(times[::-1])[::-1]
    drop = (times / least_from_here_on).max()
    costs = f"{len(sizes)} sizes, from {1000 * times[0]:.1f} ms to {1000 * times[-1]:.0f} ms"
    return [costs, f"{drop:.2f}×", f"{MOST_DROP}×, {verdict(drop <= MOST_DROP)}"]


def alpha_of_points(points):
    space = ss.alpha(points)
    return [space.barcode(n) for n in w.DIMS]


def memory_of_pages():
    pages = measure(w.our_pages, w.cloud, repeats=1)
    require_equal(pages.answer, w.our_rips(w.cloud(1)))
    target = f"{MOST_MEGABYTES} MB, {verdict(pages.megabytes <= MOST_MEGABYTES)}"
    return [f"{pages.seconds:.2f} s", f"{pages.megabytes:.0f} MB", target]


ROWS = {
    "steps of a listed complex": partial(steps, w.our_alpha, w.alpha_lists, 2e-4, 0.5),
    "steps of an alpha complex, from its points": partial(steps, alpha_of_points, w.cube, 6, 6000),
    "steps of extended persistence": partial(steps, w.our_extended, w.terrain, 1e-4, 1),
    "steps of all pages in 50 levels": partial(steps, levels.all_pages, levels.alpha, 2e-3, 0.5),
    "memory of all pages of Rips": memory_of_pages,
}


if __name__ == "__main__":
    chosen = [name for name in ROWS if any(word in name for word in sys.argv[1:] or [""])]
    table(["work", "cost", "figure", "target"], *([name, *ROWS[name]()] for name in chosen))
