"""This checkout beside an earlier commit, on our side of each benchmark: python benchmarks/regression.py afb42d7

The two take turns, in fresh processes, so that a slow spell of the machine falls on both. A time is the least of all.
"""

import sys
from functools import partial
from pathlib import Path

import algebra
import workloads as w
from measure import ROOT, checkout, importing_from, isolated, table, timed
from peers import ROWS

WORK = {name: (make, ours) for name, make, ours, *_ in ROWS} | algebra.WORK
WORK["all pages of Rips, one thread"] = w.cloud, partial(w.our_pages, threads=1)


def least_time(name, folder):
    import specseq

    assert Path(specseq.__file__).is_relative_to(folder)
    make, work = WORK[name]
    given = make(1)
    return min(timed(work, given)[0] for _ in range(4))


def time_in(folder, name):
    with importing_from(folder):
        return isolated(least_time, name, folder)


if __name__ == "__main__":
    commit, words = sys.argv[1], sys.argv[2:] or [""]
    with checkout(commit) as earlier:
        rows = []
        for name in (name for name in WORK if any(word in name for word in words)):
            then, now = map(
                min, zip(*([time_in(folder, name) for folder in (earlier, ROOT)] for _ in range(2)), strict=True)
            )
            rows.append([name, f"{then:.3g} s", f"{now:.3g} s", f"{now / then:.2f}"])
    table(["work", commit, "now", "ratio"], *rows)
