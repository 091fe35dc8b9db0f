"""specseq beside each peer, over other fields, and at ten times the input."""

import sys
from functools import partial

import workloads as w
from measure import measure, require_equal, table, verdict

ROWS = [
    # work, input, ours, peer, theirs, wanted ratio, the peer's rounding
    ("alpha barcodes", w.alpha_lists, w.our_alpha, "GUDHI", w.gudhi_alpha, 2, 0),
    ("Rips barcodes", w.cloud, w.our_rips, "Ripser.py", w.ripser_rips, 1.5, 1e-8),
    ("six-pack", w.alpha_pair, w.our_sixpack, "Oineus", w.oineus_sixpack, 5, 0),
    ("extended persistence", w.terrain, w.our_extended, "GUDHI", w.gudhi_extended, 3, 1e-12),
    ("all pages of Rips", w.cloud, w.our_pages, "GUDHI", w.gudhi_rips_from_tree, 0.7, 0),
    (
        "all pages of 300 points",
        w.small_cloud,
        partial(w.our_pages, field=3),
        "PerMaViss",
        w.permaviss_pages,
        1000,
        1e-12,
    ),
]
# Why these peers are not run at size 10. The first two were tried, and end the process.
TOO_LARGE = {"Ripser.py": "overflows its simplex index", "Oineus": "needs over 22 GB", "PerMaViss": "not run"}


def against_peers(rows):
    found = []
    for name, make, ours, peer, theirs, wanted, rounding in rows:
        if peer == "Oineus":  # `bars.py` has this row, with both in one process
            continue
        a, b = measure(ours, make, repeats=5), measure(theirs, make, repeats=1 if peer == "PerMaViss" else 3)
        require_equal(a.answer, b.answer, rounding)
        ratio, lighter = b.seconds / a.seconds, peer != "GUDHI" or a.megabytes <= b.megabytes
        costs = (f"{x.seconds:.3g} s, {x.megabytes:.0f} MB" for x in (a, b))
        found.append(
            [
                name,
                next(costs),
                peer,
                next(costs),
                f"{ratio:.1f}×",
                f"{wanted}×, {verdict(ratio >= wanted and lighter)}",
            ]
        )
    table(["work", "specseq", "peer", "its cost", "as fast", "target"], *found)


def over_fields(rows):
    found = []
    for name, make, ours, *_ in rows:
        two, *odd = (measure(partial(ours, field=field), make, repeats=5).seconds for field in (2, 3, 32003))
        found.append([name, *(f"{x / two:.2f}" for x in odd), f"1.5, {verdict(max(odd) <= 1.5 * two)}"])
    table(["time over GF(2)'s", "GF(3)", "GF(32003)", "target"], *found)


def growth(work, make, small, large, repeats):
    before, after = measure(work, make, small), measure(work, make, large, repeats)
    return after.seconds / before.seconds, after


def at_ten_times(rows):
    found = []
    for name, make, ours, peer, theirs, _, rounding in rows:
        for small, large in ((1, 10),) if peer == "PerMaViss" else ((0.1, 1), (1, 10)):
            ratio, result = growth(ours, make, small, large, 1 if large > 1 and peer == "Oineus" else 3)
            allowed, reference = 15, TOO_LARGE.get(peer, "") if large > 1 else ""
            if ratio > allowed and not reference:
                peers_ratio, peers_result = growth(theirs, make, small, large, 1 if large > 1 else 3)
                require_equal(result.answer, peers_result.answer, rounding)
                allowed, reference = max(allowed, peers_ratio), f"{peers_ratio:.1f}×"
            cost = f"{result.seconds:.3g} s, {result.megabytes:.0f} MB"
            found.append([name, f"{small} to {large}", cost, f"{ratio:.1f}×", reference, verdict(ratio <= allowed)])
    table(["work", "sizes", "the larger", "growth", "the peer's growth", "15×, or the peer's"], *found)


if __name__ == "__main__":
    chosen = [row for row in ROWS if any(word in row[0] for word in sys.argv[1:] or [""])]
    for part in (against_peers, over_fields, at_ten_times):
        part(chosen)
