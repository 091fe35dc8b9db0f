"""What it costs to know where bars are, to find a six-pack of noise, and to match two images.

Betti-Matching-3D is compared if the wheel of topolosses, which holds its extension, is installed.
"""

import sys
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import real
import workloads as w
from measure import isolated, measure, require_equal, table, timed, verdict
from scipy.ndimage import gaussian_filter

import specseq as ss

# Locations


def noisy_volume(size):
    return np.random.default_rng(0).random((round(128 * size ** (1 / 3)),) * 3)


def smooth_volume(size):
    return real.smooth(np.random.default_rng(0), round(128 * size ** (1 / 3)))


def dense_points(size):
    return w.cube(round(1500 * size))


def sparse_rips(given):
    points, max_edge, _ = given
    return ss.rips(points, max_edge, max_dim=2)


LOCATED = [
    # name, input, the complex of it, dims
    ("128³ of noise", noisy_volume, ss.cubical, 3),
    ("a smooth 128³ volume", smooth_volume, ss.cubical, 3),
    ("Rips, 1,500 points, all edges", dense_points, ss.rips, 2),
    ("the sparse Rips complex", w.cloud, sparse_rips, 3),
]


def barcodes(build, dims, given):
    space = build(given)
    return [space.barcode(n) for n in range(dims)]


def located_barcodes(build, dims, given):
    space = build(given)
    found = []
    for n in range(dims):
        bars = space.bars(n)
        assert len(bars.birth_at) == len(bars.death_at) == len(bars)
        found.append(np.asarray(bars))
    return found


def locations():
    rows = []
    for name, make, build, dims in LOCATED:
        bare = measure(partial(barcodes, build, dims), make)
        located = measure(partial(located_barcodes, build, dims), make)
        require_equal(located.answer, bare.answer)
        ratio = located.seconds / bare.seconds
        rows.append([name, real.cost(bare), real.cost(located), f"{ratio:.2f}", f"1.3, {verdict(ratio <= 1.3)}"])
    table(["complex", "barcodes", "with `birth_at` and `death_at`", "ratio", "target"], *rows)


def require_the_voxels_of_cubical_ripser():
    """Its rows are the dim, the birth, the death, and the two voxels. Those of an infinite bar's end mean nothing."""
    import cripser

    volume = np.random.default_rng(0).random((40, 40, 40))
    space = ss.cubical(volume, on="vertices")
    theirs = cripser.compute_ph(volume, maxdim=2, filtration="V")
    for n in range(3):
        bars = space.bars(n)
        ours = np.column_stack([bars.birth_at, bars.death_at])[np.isfinite(bars.death)]
        is_finite_bar = (theirs[:, 0] == n) & (theirs[:, 2] < 1e300)
        if sorted(ours.tolist()) != sorted(theirs[is_finite_bar, 3:9].tolist()):
            raise SystemExit(f"the voxels differ from CubicalRipser's in dim {n}")


# Six-packs


def noisy_pair(size):
    first, second = np.random.default_rng(0).random((2, *(round(100 * size ** (1 / 3)),) * 3))
    return first, np.maximum(first, second)


def two_barcodes(given):
    return [barcodes(ss.cubical, 3, volume) for volume in given]


def image_alone(given):
    pair = ss.relative(*map(ss.cubical, given))
    return [np.asarray(pair.bars(n, "image")) for n in range(3)]


def whole_sixpack(given):
    pair = ss.relative(*map(ss.cubical, given))
    return [pair.sixpack(n) for n in range(3)]


def sixpack_of_noise():
    two, image, whole = (measure(work, noisy_pair) for work in (two_barcodes, image_alone, whole_sixpack))
    require_equal(image.answer, [pack["image"] for pack in whole.answer])
    require_equal(two.answer[0], [pack["codomain"] for pack in whole.answer])
    rows = [["the two barcodes", real.cost(two), "", ""]]
    for name, run, most in (("the image alone", image, 2.5), ("the whole six-pack", whole, 4)):
        ratio = run.seconds / two.seconds
        rows.append([name, real.cost(run), f"{ratio:.1f}", f"{most}, {verdict(ratio <= most)}"])
    table(["100³ of noise f and max(f, other noise)", "specseq", "ratio", "target"], *rows)


def after_oineus():
    """Return our time and its time, in a heap that it has used first."""
    given = w.alpha_pair(1)
    w.our_sixpack(w.alpha_pair(1 / 30))
    theirs = w.oineus_sixpack(given)
    runs = [timed(w.our_sixpack, given) for _ in range(3)]
    require_equal(runs[0][1], theirs.answer)
    return np.median([seconds for seconds, _ in runs]), theirs.seconds


def sixpack_of_alpha():
    ours, theirs = isolated(after_oineus)
    row = [f"{ours:.2g} s", f"{theirs:.2g} s", f"{theirs / ours:.1f}×", f"5×, {verdict(theirs >= 5 * ours)}"]
    table(["the alpha six-pack, in the process of Oineus", "Oineus", "as fast", "target"], row)


# Matching


def prediction_and_mask(shape, size, seed=0):
    """A mask of blobs, and a noisy guess at it."""
    rng = np.random.default_rng(seed)
    shape = [max(round(side * size ** (1 / len(shape))), 16) for side in shape]
    blobs = gaussian_filter(rng.normal(size=shape), 2)
    blobs /= blobs.std()
    prediction = 1 / (1 + np.exp(-2 * (blobs + 0.3 * rng.normal(size=shape))))
    return prediction, (blobs > -0.3).astype(float)


def our_matches(given):
    """Return for each dim the two voxels at which each pair of finite bars is born."""
    spaces = [ss.cubical(image, on="vertices") for image in given]
    found = []
    for n in range(given[0].ndim):
        rows = ss.match(*spaces, n)
        first, second = (space.bars(n) for space in spaces)
        rows = rows[np.isfinite(first.death[rows[:, 0]])]
        found.append(np.column_stack([first.birth_at[rows[:, 0]], second.birth_at[rows[:, 1]]]))
    return found


@cache
def betti_extension():
    """The package itself would import PyTorch, which its extension does not need."""
    [package] = find_spec("topolosses").submodule_search_locations
    sys.path.append(str(Path(package, "losses", "betti_matching", "src")))
    import betti_matching

    return betti_matching


def betti_matches(given):
    result = betti_extension().compute_matching(*given)
    births = zip(result.input1_matched_birth_coordinates, result.input2_matched_birth_coordinates, strict=True)
    return [np.column_stack(pair) for pair in births]


def shared_fraction(ours, theirs):
    """Return the share of all the pairs that either finds, which both find."""
    a, b = ({(n, *row) for n, rows in enumerate(found) for row in rows.tolist()} for found in (ours, theirs))
    return len(a & b) / len(a | b)


def generic_agreement(shape):
    rng = np.random.default_rng(0)
    first = gaussian_filter(rng.normal(size=shape), 1.5)
    given = (first, first + 0.5 * gaussian_filter(rng.normal(size=shape), 1.5))
    return shared_fraction(our_matches(given), betti_matches(given))


def many_patches(size):
    """About half of these masks have a hole. In the others there is nothing to match in dim 1, which is quicker."""
    return [prediction_and_mask((48, 48), size, seed) for seed in range(100)]


def each_in_turn(work, patches):
    return [work(patch) for patch in patches]


def matching_of_many():
    ours, theirs = (measure(partial(each_in_turn, work), many_patches) for work in (our_matches, betti_matches))
    if [len(found[0]) for found in ours.answer] != [len(found[0]) for found in theirs.answer]:
        raise SystemExit("the numbers of matched components differ")
    ratio = theirs.seconds / ours.seconds
    row = ["100 pairs of 48 × 48", real.cost(ours), real.cost(theirs), f"{ratio:.1f}×", f"1×, {verdict(ratio >= 1)}"]
    table(["one call after another", "`match`", "Betti-Matching-3D", "as fast", "target"], row)


def matching():
    rows = []
    for shape, wanted in (((48, 48), 1), ((256, 256), 1), ((64, 64, 64), 2)):
        make = partial(prediction_and_mask, shape)
        ours, theirs = (measure(work, make, repeats=5) for work in (our_matches, betti_matches))
        if len(ours.answer[0]) != len(theirs.answer[0]):
            raise SystemExit("the numbers of matched components differ")
        agreement = generic_agreement(shape)
        if agreement < 0.9:
            raise SystemExit(f"only {agreement:.0%} of the pairs of generic images agree")
        counts = [" + ".join(str(len(pairs)) for pairs in run.answer) for run in (ours, theirs)]
        ratio = theirs.seconds / ours.seconds
        name = " × ".join(map(str, shape))
        target = f"{wanted}×, {verdict(ratio >= wanted)}"
        rows.append([name, real.cost(ours), real.cost(theirs), f"{ratio:.1f}×", target, *counts, f"{agreement:.1%}"])
    heads = ["images", "`match`", "Betti-Matching-3D", "as fast", "target", "our pairs", "its pairs", "generic: shared"]
    table(heads, *rows)


if __name__ == "__main__":
    require_the_voxels_of_cubical_ripser()
    if find_spec("topolosses"):
        matching()
        matching_of_many()
    locations()
    sixpack_of_noise()
    sixpack_of_alpha()
