"""The quick routes of small and of flat images, against the chain complex on the list of their cubes."""

import pickle
from itertools import product

import numpy as np
import pytest
from samples import inf, seeded, unlisted
from scipy import ndimage

import specseq as ss
from specseq.complexes.chain import resolution_of
from specseq.linalg.fields import as_field
from specseq.linalg.pairing import pivot_pairs
from specseq.spaces.cell_complex import space_of
from specseq.spaces.cubical import flows, gradient, grid, plane
from specseq.spaces.cubical import space as cubical
from specseq.spaces.cubical.numbered import numbered_cubes
from specseq.spaces.cubical.pairing import GridPairing

DTYPES = ["bool", "uint8", "int8", ">i2", "uint32", "int64", "uint64", "float16", "float32", ">f8", "longdouble"]


def plain_bars(image, n, field=2):
    return resolution_of(space_of(image).stored.chains(as_field(field))).bars(n)


def plain_barcode(image, n):
    return plain_bars(image, n).pairs.barcode.tolist()


def random_image(rng, shape, periodic=False):
    """Noise or a smooth image, with no ties or with many, and perhaps with voxels that never enter."""
    values = ndimage.gaussian_filter(rng.normal(size=shape), rng.choice([0, 0, 1.5]))
    if rng.random() < 0.6:
        values = np.round(values / np.abs(values).max() * rng.choice([1, 3, 20]))
    is_superlevel = bool(rng.random() < 0.3)
    is_absent = rng.random(shape) < rng.choice([0, 0, 0.1, 0.5])
    if rng.random() < 0.5:
        values = np.ma.masked_array(values, is_absent)
    else:
        values[is_absent] = -inf if is_superlevel else inf
    return ss.cubical(values, on=str(rng.choice(["top", "vertices"])), periodic=periodic, superlevel=is_superlevel)


def random_volume(rng):
    axes = rng.integers(1, 5)
    shape = tuple(rng.integers(1, [0, 20, 9, 6, 4][axes], axes))
    return random_image(rng, shape, periodic=(rng.random(axes) < rng.choice([0, 0.5])).tolist())


@pytest.mark.parametrize("on", ["top", "vertices"])
def test_every_neighbourhood_of_a_pixel_gives_the_plain_barcodes(on):
    patches = np.insert(np.array(list(product((0, 2), repeat=8))), 4, 1, axis=1).reshape(16, 16, 3, 3)
    for wall in (0, 2, inf):
        apart = np.pad(patches.astype(float), ((0, 0), (0, 0), (0, 1), (0, 1)), constant_values=wall)
        image = ss.cubical(apart.swapaxes(1, 2).reshape(64, 64), on=on)
        assert [image.barcode(n).tolist() for n in range(2)] == [plain_barcode(image, n) for n in range(2)]


@pytest.mark.parametrize("rng", range(80), indirect=True)
def test_a_flat_image_has_the_plain_barcodes_and_lists_nothing(rng, monkeypatch):
    monkeypatch.setattr(plane, "_FEW_BARS", rng.choice([0, 500]))
    monkeypatch.setattr(plane, "_WORTH_THREADS", rng.choice([0, 10**6]))
    sides = rng.choice([1, 2, 3, 8, 19, 30], rng.choice([1, 2, 2, 2])).tolist()
    image = random_image(rng, tuple(rng.permutation(sides + [1] * rng.integers(2))))
    found = [image.barcode(n) for n in range(-1, 4)]
    assert not {"stored", "route"} & vars(space_of(image)).keys()
    assert [barcode.tolist() for barcode in found] == [plain_barcode(image, n) for n in range(-1, 4)]
    assert all(barcode.shape[1:] == (2,) and barcode.dtype == float for barcode in found)


@pytest.mark.parametrize("on", ["top", "vertices"])
def test_a_large_flat_image_has_the_barcodes_of_its_gradient(rng, on):
    noise = rng.random((330, 310))
    for values in (noise, (9 * noise).astype(np.uint8), ndimage.gaussian_filter(noise, 9) > 0.5):
        image = ss.cubical(values, on=on)
        assert all(np.array_equal(image.barcode(n), image.bars(n)) for n in range(2))


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("superlevel", [False, True])
def test_every_dtype_and_layout_gives_the_same_bars(rng, dtype, superlevel):
    values = rng.integers(0, 2 if dtype == "bool" else 100, (7, 18)).astype(dtype).T[::2]
    image = ss.cubical(values, superlevel=superlevel)
    as_floats = ss.cubical(values.astype(float).tolist(), superlevel=superlevel)
    for n in range(2):
        assert image.barcode(n).tolist() == np.asarray(image.bars(n)).tolist() == plain_barcode(as_floats, n)


@pytest.mark.parametrize("values", [np.empty((0, 3)), [[inf]], [[inf, inf], [inf, inf]], np.full((2, 2, 2), inf)])
def test_an_image_in_which_nothing_enters_has_no_bars(values):
    image = ss.cubical(values)
    assert all(image.barcode(n).shape == (0, 2) and not len(image.bars(n)) for n in range(3))


@seeded(84)
def test_a_small_image_has_the_bars_and_the_cells_of_its_list(rng, field):
    image = random_volume(rng)
    dims = range(image.values.ndim + 1)
    found = [space_of(image).bars(n, as_field(field)) for n in dims]
    assert "stored" not in vars(space_of(image))
    for n in dims:
        plain = plain_bars(image, n, field)
        assert [part.tolist() for part in found[n].pairs] == [part.tolist() for part in plain.pairs]
        assert [list(ends) for ends in found[n].cells] == [list(ends) for ends in plain.cells]


@pytest.mark.parametrize("rng", range(20), indirect=True)
@pytest.mark.parametrize("route", [lambda space: space, unlisted])
def test_a_row_is_one_bar_in_every_call(rng, route):
    image = route(random_image(rng, [(14,), (6, 7), (4, 3, 4)][rng.integers(3)]))
    for n in range(image.values.ndim):
        bars = image.bars(n)
        of_homology = [image.bar(n, i) for i in range(len(bars))]
        assert image.barcode(n).tolist() == np.asarray(bars).tolist() == [[bar.birth, bar.death] for bar in of_homology]
        assert list(zip(bars.birth_cell, bars.death_cell, strict=True)) == [
            (bar.birth_cell, bar.death_cell) for bar in of_homology
        ]
        assert all(cell in image.cycle(n, i) for i, cell in enumerate(bars.birth_cell))


@seeded(42)
def test_pairs_in_any_order_of_the_rows_are_those_of_the_matrix(rng, field, monkeypatch):
    monkeypatch.setattr(grid, "_FEW_VOXELS", rng.choice([0, 10**6]))
    voxels = space_of(random_volume(rng)).grid
    cubes = numbered_cubes(voxels.shape, by_place=True)
    pairing = GridPairing(cubes, voxels, as_field(field))
    degrees = voxels.spread(voxels.values).ravel()
    for n in range(len(voxels.shape)):
        boundary = cubes.boundary(n + 1, as_field(field))
        columns = np.argsort(degrees[cubes.keys(n + 1)], kind="stable").astype(np.int32)
        by_degree = np.argsort(degrees[cubes.keys(n)], kind="stable").astype(np.int32)
        shuffled = rng.permutation(by_degree)
        assert np.array_equal(pairing.pairs(n + 1), pivot_pairs(boundary, by_degree, columns))
        assert np.array_equal(pairing.with_rows(n, shuffled), pivot_pairs(boundary, shuffled, columns))


@pytest.mark.parametrize("shape", [(5, 5), (3, 3, 3)])
def test_changing_a_barcode_does_not_change_the_next(rng, shape):
    image = ss.cubical(rng.random(shape))
    image.barcode(0)[:] = 7
    assert image.barcode(0).tolist() == np.asarray(image.bars(0)).tolist() == plain_barcode(image, 0)
    assert list(pickle.loads(pickle.dumps(image)).bars(1).birth_cell) == list(image.bars(1).birth_cell)


@seeded(3, (2, 3, 5))
def test_flows_that_outgrow_their_room_are_the_same(rng, field, monkeypatch):
    monkeypatch.setattr(flows, "_FIRST_DEPTH", 1)
    image = unlisted(ss.cubical(ndimage.gaussian_filter(rng.random((9, 9, 9)), 0.7)))
    assert image.barcode(1, field).tolist() == plain_barcode(image, 1) != []


def test_a_tile_whose_critical_cells_outgrow_their_room_is_matched_again(rng, monkeypatch):
    monkeypatch.setattr(gradient, "_CRITICAL_PER_VOXEL", 0.01)
    image = unlisted(ss.cubical(rng.random((8, 8, 8))))
    assert [image.barcode(n).tolist() for n in range(3)] == [plain_barcode(image, n) for n in range(3)]


@pytest.mark.parametrize(("when_saved", "when_loaded"), [(0, 10**9), (10**9, 0)])
def test_saved_results_of_an_image_do_not_depend_on_its_route(rng, when_saved, when_loaded, monkeypatch):
    monkeypatch.setattr(cubical, "FEW_CELLS", when_saved)
    image = ss.cubical(rng.integers(0, 3, (10, 10)))
    merged = ss.mayer_vietoris(image, ss.Cover.blocks(image, (2, 2)))
    rows = range(len(merged.barcode(1)))
    pair = ss.relative(image, rng.random((10, 10)) < 0.7)
    ss.save(merged, "merged.specseq")
    ss.save(pair, "pair.specseq")
    cycles = merged.cycles(1, rows)
    sixpack = {part: bars.tolist() for part, bars in pair.sixpack(1).items()}
    monkeypatch.setattr(cubical, "FEW_CELLS", when_loaded)
    assert ss.load("merged.specseq").cycles(1, rows) == cycles != []
    assert {part: bars.tolist() for part, bars in ss.load("pair.specseq").sixpack(1).items()} == sixpack
