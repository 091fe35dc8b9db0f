"""Masks and labels of images survive, in whatever form the image comes."""

from collections import deque

import dask.array
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from samples import bars, inf

import specseq as ss

L = np.ma.masked_equal([[0, -999, 1]], -999)
TWO_BARS = [[0, inf], [1, inf]]


class Variable:
    """An array in the manner of netCDF4: only a slice that has a missing value is masked."""

    def __init__(self, values):
        self.values = values
        self.shape = values.shape
        self.ndim = values.ndim
        self.dtype = values.dtype

    def __getitem__(self, box):
        part = self.values[box]
        return part if np.ma.is_masked(part) else part.data


class ConvertibleVariable(Variable):
    def __array__(self, dtype=None, copy=None):
        return self.values.data

    def __iter__(self):
        return iter(self.values)


MASKED = {
    "list": lambda: [L, L],
    "nested tuples": lambda: ((L,), [L]),
    "deque": lambda: deque([L, L]),
    "generator": lambda: (L for _ in range(2)),
    "beside a list": lambda: [[[0, inf, 1]], L],
    "scalars": lambda: [[0, np.ma.masked, 1]],
    "arrays without axes": lambda: [0, np.ma.masked_array(-999, True), 1],
    "objects": lambda: np.fromiter([0, np.ma.masked, 1], object),
    "variable": lambda: Variable(L),
    "convertible variable": lambda: ConvertibleVariable(L),
    "list of variables": lambda: [ConvertibleVariable(L)] * 2,
    "dask": lambda: dask.array.from_array(L, 1),
    "dask of a variable": lambda: dask.array.from_array(Variable(L), 1, asarray=False),
    "list of dask": lambda: [dask.array.from_array(L, 2)] * 2,
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", MASKED)
def test_a_masked_voxel_never_enters(form):
    assert bars(ss.cubical(MASKED[form]()), 0) == TWO_BARS


@pytest.mark.parametrize("form", [Variable, lambda values: dask.array.from_array(Variable(values), 2, asarray=False)])
def test_a_block_that_wraps_around_keeps_the_mask_of_each_run(form):
    values = np.ma.masked_equal([0, -999, 1, 2, 3, 4, 5, 6], -999)
    image = ss.cubical(form(values), periodic=True)
    merged = ss.merge(image, ss.Cover.blocks(image, (2,)))
    assert bars(merged, 0) == [[0, inf], [1, 6]]
    assert bars(merged, 1) == []


def test_sparse_images_have_zeros_where_they_store_nothing():
    ring = scipy.sparse.csr_array([[0, 0, 0], [0, 7, 0], [0, 0, 0]])
    assert bars(ss.cubical(ring), 1) == bars(ss.cubical([ring, ring]), 1) == [[0, 7]]


@pytest.mark.parametrize("rows", [[L, L[:, :2]], [[0, 1], [2]], [[np.ma.masked, 1], [2]], [["a"]], "scan.npy"])
def test_rows_that_make_no_image_are_refused(rows):
    with pytest.raises(ValueError, match="the values must be real numbers"):
        ss.cubical(rows)


ENDS = np.array([[True, False, False, False, True]])
HIDDEN_MIDDLE = np.ma.masked_array([[True, False, True, False, True]], [[0, 0, 1, 0, 0]])


@pytest.mark.parametrize(
    "mask",
    [
        HIDDEN_MIDDLE,
        list(HIDDEN_MIDDLE),
        [[True, False, np.ma.masked, False, True]],
        ConvertibleVariable(HIDDEN_MIDDLE),
        dask.array.from_array(HIDDEN_MIDDLE, 2),
        scipy.sparse.csr_array(ENDS),
    ],
)
def test_a_masked_entry_of_a_mask_marks_nothing(mask):
    image = ss.cubical(np.zeros((1, 5)))
    assert bars(ss.relative(image, mask), 1) == [[0, inf]]
    assert bars(ss.relative(image, ENDS, modulo=mask), 1) == bars(ss.relative(image, ENDS, modulo=ENDS), 1)
    assert levels_of(image, [mask, ENDS | True]) == levels_of(image, [ENDS, ENDS | True])


def levels_of(image, levels):
    return {n: in_dim.tolist() for n, in_dim in ss.filtered(image, levels).levels.items()}


@pytest.mark.parametrize("levels", [L, list(L), [[0, np.ma.masked, 1]], ConvertibleVariable(L)])
def test_a_masked_level_is_named(levels):
    with pytest.raises(ValueError, match=r"entry \[0, 1\] of the levels is masked"):
        ss.filtered(ss.cubical(np.zeros((1, 3))), levels)


def assert_aligned(labelled, reordered):
    """`reordered` has the entries of `labelled` under the same labels, in another order."""
    values = labelled.to_numpy()
    image = ss.cubical(labelled)
    plain = ss.cubical(values)
    assert levels_of(image, reordered) == levels_of(plain, values)
    assert levels_of(image, [reordered < 3, reordered < 99]) == levels_of(plain, [values < 3, values < 99])
    for n in range(2):
        expected = bars(ss.relative(plain, values < 5), n)
        assert bars(ss.relative(image, reordered < 5), n) == expected
        assert bars(ss.relative(image, ss.cubical(reordered.where(reordered < 5, inf))), n) == expected
        triple = ss.relative(image, reordered < 9, modulo=reordered < 5)
        assert bars(triple, n) == bars(ss.relative(plain, values < 9, modulo=values < 5), n)
    assert np.array_equal(ss.cubical([labelled, reordered]).values, [values, values])


def test_tables_align_by_their_labels(rng):
    table = pd.DataFrame(rng.permutation(16).reshape(4, 4), columns=list("abcd"))
    assert_aligned(table, table.loc[[2, 0, 3, 1], list("dacb")])
    with pytest.raises(ValueError, match="along axis 1, the labels of A are not the image's"):
        ss.relative(ss.cubical(table), table.rename(columns={"a": "z"}) < 5)


@pytest.mark.parametrize("shape", [(4, 4), (2, 8)])
def test_data_arrays_align_by_their_dims_and_coordinates(rng, shape):
    xarray = pytest.importorskip("xarray")
    scan = xarray.DataArray(rng.permutation(16).reshape(shape), dims=("y", "x"), coords={"y": range(shape[0])})
    assert_aligned(scan, scan.T)
    assert_aligned(scan, scan[::-1].T)
    with pytest.raises(ValueError, match=r"the dims \('x', 'z'\) of A do not match"):
        ss.relative(ss.cubical(scan), scan.T.rename(y="z") < 5)


def test_a_buffer_is_an_image():
    assert bars(ss.cubical(memoryview(L.filled(5))), 0) == [[0, inf], [1, 5]]
