"""The merged six-pack of a pair and the cells of its bars, against those of the unsplit pair."""

import numpy as np
import pytest
import samples
from samples import inf, seeded

import specseq as ss
from specseq.merge.plan import planning
from specseq.topology.pairs.pair import spaces_of

# By part: is the cell one of A, and how far above the bar's dim is its own?
BIRTHS = {
    "domain": {True: 0},
    "codomain": {False: 0},
    "image": {True: 0},
    "cokernel": {False: 0},
    "kernel": {False: 1, True: 0},
    "relative": {False: 0, True: -1},
}
DEATHS = {
    "domain": {True: 1},
    "codomain": {False: 1},
    "image": {False: 1},
    "cokernel": {False: 1, True: 0},
    "kernel": {True: 1},
    "relative": {False: 1, True: 0},
}


def as_lists(sixpack, min_length=0):
    return {part: bars[bars[:, 1] - bars[:, 0] >= min_length].tolist() for part, bars in sixpack.items()}


def assert_cells(pair, n, shifts, cells, in_subspace, degrees):
    spaces = spaces_of(pair)
    assert set(in_subspace.tolist()) <= shifts.keys()
    for is_inside, shift in shifts.items():
        rows = np.flatnonzero(in_subspace == is_inside)
        if len(rows):
            space = spaces.part if is_inside else spaces.whole
            places, _ = space.cells(n + shift).find(cells.at(rows))
            assert (places >= 0).all() and space.degrees(n + shift)[places].tolist() == degrees[rows].tolist()


def assert_same(merged, pair, dims):
    for n in dims:
        expected = as_lists(pair.sixpack(n), merged.min_length)
        assert as_lists(merged.sixpack(n)) == expected
        assert merged.barcode(n).tolist() == expected["relative"]
        for part in expected:
            bars = merged.bars(n, part)
            assert np.asarray(bars).tolist() == expected[part]
            finite = bars[bars.death < inf]
            assert_cells(pair, n, BIRTHS[part], bars.birth_cell, bars.birth_in_subspace, bars.birth)
            assert_cells(pair, n, DEATHS[part], finite.death_cell, finite.death_in_subspace, finite.death)
            assert set(bars[bars.death == inf].death_cell) <= {None}


def check_merges(rng, pair, cover, top):
    """Merge all bars, and then a random selection, each by a random tree. Return the first merge."""
    merged = ss.merge(pair, cover, fan_in=rng.integers(2, 9))
    assert_same(merged, pair, range(top + 1))
    dims = sorted(set(rng.integers(0, top + 1, 2).tolist()))
    selected = ss.merge(pair, cover, dims=dims, min_length=rng.choice([0, 0.2, 2, inf]), fan_in=rng.integers(2, 9))
    assert selected.dims == tuple(dims)
    assert_same(selected, pair, dims)
    return merged


def image_pair(rng, field, *, has_ties=True):
    """An image, a pair of it with a mask or with a second image, and the array of that second image."""
    axes = rng.integers(1, 4)
    shape = rng.integers(1, [30, 10, 6][axes - 1], axes)
    sign = rng.choice([1, -1])
    options = {"on": rng.choice(["top", "vertices"]), "periodic": (rng.random(axes) < 0.4).tolist()}
    values = rng.integers(0, rng.choice([2, 6]), shape).astype(float) if has_ties else rng.random(shape)
    values[rng.random(shape) < 0.05] = inf
    image = ss.cubical(sign * values, superlevel=bool(sign < 0), **options)
    is_inside = rng.random(shape) < rng.choice([0.3, 0.7, 0.9])
    if rng.random() < 0.5:
        return image, ss.relative(image, is_inside, field=field), (sign * values, None)
    later = np.where(is_inside, values + (rng.integers(0, 4, shape) if has_ties else rng.random(shape)), inf)
    second = ss.cubical(sign * later, superlevel=bool(sign < 0), **options)
    return image, ss.relative(image, second, field=field), (sign * values, sign * later)


@seeded(14)
def test_images_full_of_ties(rng, field):
    image, pair, arrays = image_pair(rng, field)
    axes = image.values.ndim
    cover = ss.Cover.blocks(image, rng.integers(1, 6 - axes, axes))
    merged = check_merges(rng, pair, cover, top=axes)
    for part in BIRTHS:
        bars = merged.bars(rng.integers(axes), part)
        assert bars.evaluate(*arrays).tolist() == np.asarray(bars).tolist()


def located(bars):
    ends = (np.asarray(bars), bars.birth_at, bars.birth_in_subspace, bars.death_in_subspace)
    deaths = np.broadcast_to(bars.death_at, bars.birth_at.shape) if len(bars) else bars.birth_at
    return sorted(np.column_stack([*ends, deaths]).tolist())


@seeded(7)
def test_images_without_ties_have_the_voxels_of_the_pair(rng, field):
    image, pair, _ = image_pair(rng, field, has_ties=False)
    axes = image.values.ndim
    merged = ss.merge(pair, ss.Cover.blocks(image, rng.integers(1, 6 - axes, axes)))
    for n in range(axes + 1):
        for part in BIRTHS:
            assert located(merged.bars(n, part)) == located(pair.bars(n, part))


@seeded(2)
def test_an_image_under_sets_of_vertices(rng, field):
    image = ss.cubical(rng.integers(0, 4, (5, 6)), on="vertices")
    pair = ss.relative(image, rng.random((5, 6)) < 0.7, field=field)
    vertices = list(image.cells(0))
    pieces = [[v for v in vertices if low <= v[1] <= low + 4] for low in (0, 2, 4, 6)]
    check_merges(rng, pair, ss.Cover.from_vertices(pieces), top=2)


def test_images_with_their_values_on_different_cells(rng):
    image = ss.cubical(rng.integers(0, 3, (5, 6)))
    pair = ss.relative(image, ss.cubical(rng.integers(2, 7, (6, 7)), on="vertices"))
    check_merges(rng, pair, ss.Cover.blocks(image, (2, 3)), top=2)


@seeded(14)
def test_listed_pairs(rng, field, monkeypatch):
    monkeypatch.setattr(planning, "_SMALL_BATCH", rng.choice([1, 1000]))
    whole, subspace = samples.pair(rng, vertices=8, count=9)
    cover = samples.cover(rng, whole) if rng.random() < 0.6 else ss.Cover.partition(whole, 3)
    check_merges(rng, ss.relative(whole, subspace, field=field), cover, top=3)


@seeded(4, fields=(3, "Q"))
def test_a_subspace_whose_vertices_come_in_another_order(rng, field):
    degrees = samples.monotone(rng, samples.simplices(rng, vertices=7, count=12, width=3))
    labels = ["a", 1, (2,), "d", 4, (5, 5), "g"]  # they cannot be sorted, so they stay in the order of first mention
    cells = [[labels[vertex] for vertex in cell] for cell in degrees]
    whole = ss.SimplicialComplex(cells, list(degrees.values()))
    subspace = ss.SimplicialComplex(cells[::-1], [degree + 1 for degree in degrees.values()][::-1])
    assert list(whole.vertices) != list(subspace.vertices)
    check_merges(rng, ss.relative(whole, subspace, field=field), ss.Cover.partition(whole, 3), top=2)


@seeded(7)
def test_rips_complexes(rng, field, request):
    if rng.random() < 0.6:
        request.getfixturevalue("never_listed")
    points = rng.integers(0, 7, (45, 2)) if rng.random() < 0.5 else 6 * rng.random((45, 2))
    max_dim = rng.integers(0, 3)
    whole = ss.rips(points, 1.5, max_dim)
    subspaces = [
        rng.random(45) < 0.7,
        np.flatnonzero(points[:, 0] < 2).tolist(),
        ss.rips(1.2 * points, 1.5, max_dim),
        ss.rips(points, 1.5, rng.integers(max_dim + 1), vertex_degrees=2 * rng.random(45)),
    ]
    pair = ss.relative(whole, subspaces[rng.integers(4)], field=field)
    cover = ss.Cover.grid(points, (2, 3), 1.5) if rng.random() < 0.7 else ss.Cover.partition(whole, 4)
    check_merges(rng, pair, cover, top=spaces_of(pair).part.max_dim)


@seeded(4)
def test_alpha_complexes(rng, field):
    points = rng.random((60, 2))
    options = {"max_radius": rng.choice([0.15, inf])}
    if rng.random() < 0.5:
        whole = ss.alpha(points, colours=rng.integers(0, 2, 60), **options)
        subspace = whole.subcomplex(most_colours=1)
    else:
        whole = ss.alpha(points, **options)
        subspace = rng.random(60) < 0.7
    check_merges(rng, ss.relative(whole, subspace, field=field), ss.Cover.blocks(whole, (2, 2)), top=2)


@pytest.mark.parametrize("is_inside", [False, True])
def test_a_subspace_that_is_empty_or_everything(rng, is_inside):
    image = ss.cubical(rng.integers(0, 4, (6, 6)))
    check_merges(rng, ss.relative(image, np.full((6, 6), is_inside)), ss.Cover.blocks(image, (2, 2)), top=2)
    points = rng.random((30, 2))
    cloud = ss.rips(points, 0.3)
    check_merges(rng, ss.relative(cloud, np.full(30, is_inside)), ss.Cover.grid(points, (2, 2), 0.3), top=1)


def test_an_empty_space():
    image = ss.cubical(np.full((3, 3), inf))
    merged = ss.merge(ss.relative(image, np.ones((3, 3), bool)), ss.Cover.blocks(image, (2, 2)))
    assert not any(map(len, merged.sixpack(0).values())) and not len(merged.bars(1, "kernel"))


def test_the_nodes_pass_up_what_lies_near_their_rims_and_no_more(rng):
    image = ss.cubical(rng.random((128, 128)))
    pair = ss.relative(image, ss.cubical(image.values + rng.random((128, 128))))
    leaves, *_, below_root, root = ss.merge(pair, ss.Cover.blocks(image, (2, 2))).report.levels
    assert below_root.generators_up < leaves.generators_up < leaves.generators / 3
    assert root.generators_up == 0
