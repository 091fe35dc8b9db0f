"""Where the time goes at ten times the input: python benchmarks/hotspots.py six-pack "Rips barcodes" ..."""

import cProfile
import pstats
import sys
from concurrent.futures import ThreadPoolExecutor

from measure import isolated, table
from peers import ROWS


def own_times(work, make, size):
    work(make(1 / 30))
    given, profile = isolated(make, size), cProfile.Profile()
    with ThreadPoolExecutor(1) as pool:  # only the main thread hands work to others, where the profile cannot see it
        pool.submit(profile.runcall, work, given).result()
    return pstats.Stats(profile).get_stats_profile()


if __name__ == "__main__":
    for name, make, ours, *_ in ROWS:
        if name in sys.argv[1:]:
            small, large = (isolated(own_times, ours, make, size) for size in (1, 10))
            rows = [["all", f"{small.total_tt:.2f} s", f"{large.total_tt:.1f} s"]]
            for function, cost in sorted(large.func_profiles.items(), key=lambda item: -item[1].tottime)[:5]:
                before = getattr(small.func_profiles.get(function), "tottime", 0)
                rows.append([f"`{function}`", f"{before:.2f} s", f"{cost.tottime:.1f} s"])
            table([name, "size 1", "size 10"], *rows)
