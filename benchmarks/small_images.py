"""Small images and flat ones against their peers, and a sweep of sizes in search of a cliff.

The arguments choose among the tables "small", "flat" and "sweep". All values are on the top cells, since GUDHI has its
quick route for flat images only for those.
"""

import sys
import time
from functools import partial

import numpy as np
import real
from measure import isolated, measure, require_equal, table, verdict
from scipy.ndimage import gaussian_filter

import specseq as ss

KINDS = ("noise", "smooth", "photo", "strokes")
FLAT_SHAPES = ((256, 256), (512, 512), (900, 1200))
STEEPEST_CLIFF = 2.5  # the time of an image over that of any larger one


def image(kind, shape, rng):
    """A photo has 8 bits and some grain. Strokes have 8 bits too, on a black ground, as a written digit does."""
    if kind == "noise":
        return rng.random(shape)
    smooth = gaussian_filter(rng.normal(size=shape), 2 if max(shape) < 50 else 4)
    smooth /= smooth.std()
    if kind == "smooth":
        return smooth
    levels = 128 + 40 * smooth + 4 * rng.normal(size=shape) if kind == "photo" else 300 * (smooth - 0.7)
    return np.clip(levels, 0, 255).astype(np.uint8)


def images(kind, shape, count, _size):
    """The warm-up gets the same input, since a smaller one might not reach every kernel."""
    rng = np.random.default_rng(0)
    return [image(kind, shape, rng) for _ in range(count)]


def ours(given):
    return [barcode for values in given for barcode in real.our_image(values)]


def cubical_ripser(given):
    """Its table is divided by dim only after the timing."""
    import cripser

    return [cripser.compute_ph(values, maxdim=1, filtration="T") for values in given]


def by_dim(tables):
    ends = [np.where(found[:, 1:3] > 1e300, np.inf, found[:, 1:3]) for found in tables]
    return [bars[found[:, 0] == n] for found, bars in zip(tables, ends, strict=True) for n in range(2)]


def gudhi(given):
    """It takes all images in one call, which is its quickest way."""
    from gudhi.sklearn.cubical_persistence import CubicalPersistence

    return [barcode for found in CubicalPersistence([0, 1]).fit_transform(given) for barcode in found]


def milliseconds(seconds):
    return f"{1000 * seconds:.3g} ms"


def small():
    rows = []
    for kind in KINDS:
        make = partial(images, kind, (28, 28), 300)
        our_run, ripser_run, gudhi_run = (measure(work, make, repeats=9) for work in (ours, cubical_ripser, gudhi))
        require_equal(our_run.answer, by_dim(ripser_run.answer))
        require_equal(our_run.answer, gudhi_run.answer)
        ratio = ripser_run.seconds / our_run.seconds
        against_ripser = [milliseconds(ripser_run.seconds), f"{ratio:.1f}×", f"1×, {verdict(ratio >= 1)}"]
        against_gudhi = [milliseconds(gudhi_run.seconds), f"{gudhi_run.seconds / our_run.seconds:.2f}×"]
        rows.append([kind, milliseconds(our_run.seconds), *against_ripser, *against_gudhi])
    table(["300 images of 28²", "specseq", "CubicalRipser", "as fast", "target", "GUDHI", "as fast"], *rows)


def flat():
    rows = []
    for shape in FLAT_SHAPES:
        for kind in KINDS[:3]:
            make = partial(images, kind, shape, 1)
            our_run, gudhi_run = (measure(work, make, repeats=9) for work in (ours, gudhi))
            require_equal(our_run.answer, gudhi_run.answer)
            ratio = gudhi_run.seconds / our_run.seconds
            times = [milliseconds(run.seconds) for run in (our_run, gudhi_run)]
            rows.append([f"{shape[0]} × {shape[1]}, {kind}", *times, f"{ratio:.1f}×", f"1.2×, {verdict(ratio >= 1.2)}"])
    table(["flat image", "specseq", "GUDHI", "as fast", "target"], *rows)


# The sweep


def barcodes(values, _):
    real.our_image(values)


def located_bars(values, _):
    space = ss.cubical(values)
    return [space.bars(n).birth_at for n in range(values.ndim)]


def masked_bars(values, later):
    return located_bars(np.where(later < 0.9, values, np.inf), later)


def sixpack(values, later):
    pair = ss.relative(ss.cubical(values), ss.cubical(later))
    return [pair.sixpack(n) for n in range(values.ndim)]


def matches(values, later):
    spaces = (ss.cubical(values), ss.cubical(later))
    return [ss.match(*spaces, n) for n in range(values.ndim)]


def swept_sides(axes):
    """The cells grow by about 1.6 at a step, from 100 to past every threshold. Near that of listing, steps are fine."""
    cells = np.concatenate([np.geomspace(100, 1_300_000, 21), np.geomspace(7_000, 14_000, 8)])
    return np.unique(np.round((cells ** (1 / axes) - 1) / 2).astype(int)).tolist()


def least_seconds(work, shape):
    first, second = np.random.default_rng(0).random((2, *shape))
    later = np.maximum(first, second)
    work(first, later)  # warm, since this size may need a kernel that no smaller one did
    times = []
    while len(times) < 2 or (len(times) < 9 and sum(times) < 0.1):
        start = time.perf_counter()
        work(first, later)
        times.append(time.perf_counter() - start)
    return min(times)


def steepest_cliff(work, axes):
    """Return the largest ratio of the time for one side over that for a longer one, and the two sides."""
    sides = swept_sides(axes)
    seconds = [least_seconds(work, (side,) * axes) for side in sides]
    return max((seconds[i] / seconds[j], sides[i], sides[j]) for j in range(len(sides)) for i in range(j))


def sweep():
    calls = {
        "barcode": barcodes,
        "bars": located_bars,
        "masked bars": masked_bars,
        "sixpack": sixpack,
        "match": matches,
    }
    rows = []
    for name, work in calls.items():
        cliffs = [isolated(steepest_cliff, work, axes) for axes in (1, 2, 3)]
        cells = [f"{ratio:.1f}, side {smaller} over {larger}" for ratio, smaller, larger in cliffs]
        rows.append([name, *cells, f"{STEEPEST_CLIFF}, {verdict(max(cliffs)[0] <= STEEPEST_CLIFF)}"])
    table(["time of a smaller image over a larger, at worst", "1-D", "2-D", "3-D", "at most"], *rows)


if __name__ == "__main__":
    for part in (small, flat, sweep):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
