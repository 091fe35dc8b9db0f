"""Pages with many levels, beside GUDHI's insertion and barcode of the same complex."""

import numpy as np
import workloads as w
from measure import measure, require_equal, table, verdict

import specseq as ss

WANTED = 0.33  # GUDHI's time over ours, for all pages


def alpha(size):
    """84,000 cells at size 1, and a random function on the vertices."""
    return *w.alpha_lists(size / 10), np.random.default_rng(1).random(round(3000 * size))


def smooth_alpha(size):
    simplices, degrees, _ = alpha(size)
    return simplices, degrees, np.sin(7 * w.cube(3000 * size)).sum(axis=1)


def gudhi(given):
    return w.gudhi_alpha(given[:2])


def all_pages(given):
    return w.turned(ss.SpectralSequence(ss.filtered(ss.SimplicialComplex(*given[:2]), given[2], bins=50)))[1]


def one_classical_page(given):
    """E^1, which is the largest. Returns the longest finite bar of the barcode, in levels."""
    space = ss.SimplicialComplex(*given[:2])
    sequence = ss.SpectralSequence(ss.filtered(space, "degrees"))
    page, collapse = sequence[1], sequence.collapse
    for spot in page.support:
        page[spot].barcode(), page.differential(*spot)
    return collapse - 1, sequence.complex.level_values


def require_longest(ours, theirs):
    (gap, values), bars = ours, np.concatenate(theirs)
    if gap != np.ptp(np.searchsorted(values, bars[np.isfinite(bars[:, 1])]), axis=1).max():
        raise SystemExit("the classical sequence does not collapse after its longest bar")


def main():
    rows = []
    for name, work, make, size, compare in (
        ("all pages, a random function in 50 levels", all_pages, alpha, 1, require_equal),
        ("all pages, a smooth function in 50 levels", all_pages, smooth_alpha, 1, require_equal),
        ("all pages, the random function on ten times the cells", all_pages, alpha, 10, require_equal),
        ("all pages, the smooth function on ten times the cells", all_pages, smooth_alpha, 10, require_equal),
        ("`collapse` and all of E¹ of the classical sequence", one_classical_page, alpha, 1, require_longest),
        ("the same on ten times the cells", one_classical_page, alpha, 10, require_longest),
    ):
        ours, theirs = measure(work, make, size), measure(gudhi, make, size)
        compare(ours.answer, theirs.answer)
        rows.append(
            [
                name,
                f"{ours.seconds:.2f} s, {ours.megabytes:.0f} MB",
                f"{theirs.seconds:.2f} s",
                f"{theirs.seconds / ours.seconds:.2f}×",
                f"{WANTED}×, {verdict(theirs.seconds >= WANTED * ours.seconds)}" if work is all_pages else "",
            ]
        )
    table(["work", "specseq", "GUDHI", "as fast", "target"], *rows)


if __name__ == "__main__":
    main()
