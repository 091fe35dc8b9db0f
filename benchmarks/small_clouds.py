"""Small Rips complexes, and the thresholds between their routes: python benchmarks/small_clouds.py [WORD ...]

The words "peer", "sweep" and "order" choose tables. Each time is the least of several runs in this process, since
these runs are too short for a process of their own.
"""

import sys

import numpy as np
import workloads as w
from measure import require_equal, table, timed, verdict
from scipy.spatial import KDTree

import specseq as ss

CLIFF = 2  # no input may take so many times as long as a larger one
SECONDS_PER_TIME = 0.1  # short work is repeated for about so long


def least_time(work, *arguments):
    times = [timed(work, *arguments)[0] for _ in range(3)]
    while sum(times) < SECONDS_PER_TIME:
        times.append(timed(work, *arguments)[0])
    return min(times)


def milliseconds(seconds):
    return f"{1000 * seconds:.3g} ms"


def dense(count, max_dim):
    return w.cube(count), max_dim, np.inf


def sparse(count, max_dim):
    """Each point has some twenty neighbours, as in the large sparse workload."""
    return w.cube(count), max_dim, 0.065 * (20_000 / count) ** (1 / 3)


def rips(given):
    points, max_dim, max_edge = given
    return ss.rips(points, max_edge, max_dim)


def barcodes(given):
    space = rips(given)
    return [space.barcode(n) for n in range(space.max_dim + 1)]


def located_bars(given):
    space = rips(given)
    return [space.bars(n).death_at for n in range(space.max_dim + 1)]


def cycle(given):
    space = rips(given)
    return space.cycle(1, 0) if len(space.barcode(1)) else space.cycle(0, 0)


def sixpacks(given):
    space = rips(given)
    pair = ss.relative(space, space.vertices[::2])
    return [dict(pair.sixpack(n)) for n in range(space.max_dim + 1)]


def giotto(given, threads):
    from gph import ripser_parallel

    return ripser_parallel(*given, n_threads=threads)["dgms"]


def peer_row(count, max_dim):
    """giotto-ph counts with the better of its times on one thread and on two."""
    given = dense(count, max_dim)
    require_equal(barcodes(given), giotto(given, threads=1), 1e-5)  # it works in float32
    ours = least_time(barcodes, given)
    theirs = min(least_time(giotto, given, threads) for threads in (1, 2))
    return count, max_dim, milliseconds(ours), milliseconds(theirs), f"{theirs / ours:.2f}×", verdict(theirs >= ours)


def peer_table():
    rows = [peer_row(count, max_dim) for max_dim in (1, 2) for count in (20, 30, 50, 70, 100, 120, 200)]
    table(["points", "`max_dim`", "specseq", "giotto-ph", "as fast", "target 1×"], *rows)


def sweep_row(make, max_dim, largest, work):
    """Time sizes that grow by a third, and find the one that takes longest against some larger size."""
    counts = np.geomspace(8, largest, round(np.log(largest / 8) / np.log(4 / 3))).round().astype(int)
    times = np.array([least_time(work, make(count, max_dim)) for count in counts])
    least_from_here = np.minimum.accumulate(times[::-1])[::-1]
    ratios = times[:-1] / least_from_here[1:]
    worst = np.argmax(ratios)
    name = f"{make.__name__}, `max_dim` {max_dim}, 8 to {largest:,} points"
    place = f"{counts[worst]:,} points, {milliseconds(times[worst])}"
    return name, work.__name__.replace("_", " "), place, f"{ratios[worst]:.2f}", verdict(ratios[worst] < CLIFF)


def sweep_table():
    kinds = [(dense, 1, 1200), (dense, 2, 250), (sparse, 1, 12_000), (sparse, 2, 12_000)]
    rows = [sweep_row(*kind, work) for kind in kinds for work in (barcodes, located_bars, cycle, sixpacks)]
    table(["complex", "work", "worst size", "its time over a larger size's", f"below {CLIFF}"], *rows)


def order_row(count):
    """The leaves of a k-d tree keep neighbours together, as a space-filling curve does."""
    points, max_dim, max_edge = sparse(count, 2)
    shuffled, answer = timed(barcodes, (points, max_dim, max_edge))
    in_order, same_answer = timed(barcodes, (points[KDTree(points).indices], max_dim, max_edge))
    require_equal(answer, same_answer)
    return f"{count:,}", f"{shuffled:.3g} s", f"{in_order:.3g} s"


def order_table():
    barcodes(sparse(40_000, 2))  # warm
    table(["sparse Rips barcodes", "points shuffled", "sorted in space"], *map(order_row, (2000, 20_000, 200_000)))


TABLES = {"peer": peer_table, "sweep": sweep_table, "order": order_table}

if __name__ == "__main__":
    for word in sys.argv[1:] or TABLES:
        TABLES[word]()
