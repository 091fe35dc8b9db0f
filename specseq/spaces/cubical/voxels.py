"""The values of an image: in memory, or where they lie until someone needs them.

An array that stays in a file, a store or a Dask graph is `Unread`. It can be read whole, or give a worker the means to
read one box of it. Such arrays have no common type: we rely only on `shape`, `dtype` and indexing by slices.
"""

from __future__ import annotations

import os
import pickle
from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ...base.arguments import BadValue, as_floats, is_dask, is_from, is_sparse
from ...base.arrays import Array
from ...base.immutable import Caching, cached
from ...base.limits import check_size
from .file_array import FileArray
from .gathering import gathered
from .mapped import MappedFile, check_not_cut_short
from .stores import StoredArray, ZarrArray, is_in_memory, is_in_zip, is_zarr, with_checks, zarr_arrays_within

Runs = Sequence[Sequence[slice]]  # a box, which may wrap around: for each axis, its runs of consecutive indices

_REAL_KINDS = "biuf"  # the kinds of dtype for booleans, integers and floats
_NARROW_BYTES = 4  # every value of a real dtype that is no wider is exactly a float64
_FLOAT_BYTES = 8
_SMALL_PICKLE = 2**14  # bytes; an array that pickles within these is an address, not data
_PICKLE_LESS = "Pickle its barcodes, or unpack its zip file"
_SUBLEVEL_REMEDY = "replace it, with inf for a cell that never enters"
_SUPERLEVEL_REMEDY = "replace it, with -inf for a cell that never enters the superlevel filtration"


def as_values(array: Any, runs: Runs | None = None, *, negate: bool = False) -> Array:
    """Return the degrees of an array's voxels, checked and copied.

    They are its values, or with `negate` their negatives. A narrow dtype stays narrow, and any other becomes float64.
    If the array is a box of the user's, `runs` says where it lies, so that an error can name the right voxel.
    """
    check_not_cut_short(array)
    array = gathered(array, "the values")
    never = -np.inf if negate else np.inf
    values = _copy_masked(array, never) if np.ma.isMaskedArray(array) else _copy_plain(array)
    if not values.size:
        return values
    if negate:
        if not values.max() < np.inf:  # nan fails this too
            raise _bad_value(values, values < np.inf, runs, _SUPERLEVEL_REMEDY)
        return negated(values)
    if values.dtype.kind == "f" and not values.min() > -np.inf:
        raise _bad_value(values, values > -np.inf, runs, _SUBLEVEL_REMEDY)
    return values


def _bad_value(values: Array, is_good: Array, runs: Runs | None, remedy: str) -> BadValue:
    place = tuple(np.argwhere(~is_good)[0].tolist())
    shown = place if runs is None else _place_in_whole(place, runs)
    return BadValue(f"the value at {shown} is {values[place]}: {remedy}")


def negated(values: Array) -> Array:
    """Return the exact negatives of floats, or of narrow integers or booleans. No -0.0 is among them."""
    dtype = _dtype_of_negatives(values)
    return np.subtract(dtype.type(0), values, dtype=dtype)  # 0 - 0.0 is 0.0, whereas -(0.0) is -0.0


def _dtype_of_negatives(values: Array) -> np.dtype[Any]:
    """Return a dtype that holds both the values and their negatives. It is wider than theirs only if it must be."""
    if values.dtype.kind == "f":
        return values.dtype
    largest = max(int(values.max(initial=0)), -int(values.min(initial=0)))
    for signed in (np.iinfo(np.int8), np.iinfo(np.int16), np.iinfo(np.int32)):
        if signed.dtype.itemsize >= values.itemsize and largest <= signed.max:
            return signed.dtype
    return np.dtype(np.float64)


def _copy_masked(array: np.ma.MaskedArray, never: float) -> Array:
    values = as_floats(array.filled(0), "the values")
    values[np.ma.getmaskarray(array)] = never
    return values


def _copy_plain(values: Array) -> Array:
    is_narrow = values.dtype.kind in _REAL_KINDS and values.dtype.itemsize <= _NARROW_BYTES
    if is_narrow or values.dtype == np.float64:
        return np.array(values, values.dtype.newbyteorder("="), order="C")
    return as_floats(values, "the values")


def _place_in_whole(place_in_box: tuple[int, ...], runs: Runs) -> tuple[int, ...]:
    indices_by_axis = [np.r_[*axis_runs] for axis_runs in runs]
    return tuple(int(indices[i]) for indices, i in zip(indices_by_axis, place_in_box, strict=True))


def cut(array: Any, runs: Runs) -> Any:
    """Return a box of an array. It is read by plain slices alone, which every kind of array takes."""
    return _joined_runs(array, runs, chosen=())


def _joined_runs(array: Any, runs: Runs, chosen: tuple[slice, ...]) -> Any:
    """Return the box that has one `chosen` run along each of the first axes, and all its runs along the others."""
    axis = len(chosen)
    if axis == len(runs):
        return array[chosen]
    slabs = [_joined_runs(array, runs, (*chosen, run)) for run in runs[axis]]
    if len(slabs) == 1:
        return slabs[0]
    if not is_dask(slabs[0]):
        slabs = [gathered(slab, "the values") for slab in slabs]
    if any(map(np.ma.isMaskedArray, slabs)):  # a slice in which nothing is masked may be a plain array
        return np.ma.concatenate(slabs, axis)
    return np.concatenate(slabs, axis)


class Window(NamedTuple):
    """A box of an array that is yet to be read."""

    array: Any
    runs: Runs


class Unread(Caching):
    """An array in a file, a store or a Dask graph.

    If it is memory-mapped, `file` says where it lies. If it `stays_here`, only its values may leave this process.
    If it `needs_negating`, the degrees are the negatives of its values.
    """

    def __init__(
        self, array: Any, file: MappedFile | None = None, *, stays_here: bool = False, needs_negating: bool = False
    ) -> None:
        self.shape = tuple(map(int, array.shape))
        self.needs_negating = needs_negating
        self._array = array
        self._file = file
        self._stays_here = stays_here

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        if self._file:
            state["_array"] = self._file  # the map itself would be pickled with all its values
        elif self._stays_here:
            check_size(self.size_in_memory(), "the pickled image would take {} bytes", _PICKLE_LESS, "file_bytes")
            state["_array"] = gathered(self._array, "the values")  # as they are, since the copy negates them too
        return state

    def for_superlevel(self) -> Unread:
        """Return the same array, still unread, as the values of a superlevel filtration."""
        return Unread(self._array, self._file, stays_here=self._stays_here, needs_negating=True)

    def size_in_memory(self) -> int:
        """Return the bytes that its degrees may take, each counted as no wider than a float."""
        voxel_bytes = self._array.dtype.itemsize
        if self.needs_negating and self._array.dtype.kind in "iu":
            voxel_bytes *= 2  # the negatives may need the next wider type
        return prod(self.shape) * min(voxel_bytes, _FLOAT_BYTES)

    def read(self) -> Array:
        """Return all degrees, as `as_values` gives them."""
        self._check_file()
        values = as_values(self._array, negate=self.needs_negating)
        self._check_file()  # it may have changed while we read
        return values

    def _check_file(self) -> None:
        if self._file and os.path.exists(self._file.path):  # our own map outlives a file that was deleted
            self._file.check()

    def window(self, runs: Runs) -> Any:
        """Return what a worker needs for a box: a Window that it can read, or else a Dask array or the values.

        None of these is negated yet.
        """
        if self._file:
            if os.path.exists(self._file.path):
                return Window(self._file, runs)
        elif self._is_cheap_to_send:
            return Window(self._narrowed(runs), runs)
        check_not_cut_short(self._array)
        return cut(self._array, runs)

    def _narrowed(self, runs: Runs) -> Any:
        return self._array.narrowed(runs) if isinstance(self._array, StoredArray | FileArray) else self._array

    @cached
    def _is_cheap_to_send(self) -> bool:
        if isinstance(self._array, FileArray):
            return True
        if self._stays_here or is_dask(self._array):
            return False
        empty_box: Runs = [[] for _ in self.shape]
        try:
            return len(pickle.dumps(self._narrowed(empty_box))) < _SMALL_PICKLE
        except Exception:  # an open handle may refuse in any way
            return False


def unread(array: Any, is_large: bool) -> Unread | None:
    """Return the array as Unread if it should stay where it is, and None if it should be copied now."""
    kind = getattr(getattr(array, "dtype", None), "kind", "O")
    if not hasattr(array, "__getitem__") or kind not in _REAL_KINDS:
        return None
    if isinstance(array, np.ndarray):
        return _unread_map(array, is_large)
    if isinstance(array, FileArray):
        return Unread(array)
    if is_sparse(array):
        return None
    if is_zarr(array):
        return _unread_zarr(array, is_large)
    is_lazy = is_dask(array) or is_from(array, "zarr")
    if is_lazy or is_large or not hasattr(array, "__array__"):
        zarr_arrays = zarr_arrays_within(array)
        return Unread(with_checks(array, zarr_arrays) if zarr_arrays else array)
    return None


def _unread_zarr(array: ZarrArray, is_large: bool) -> Unread | None:
    """Return a Zarr array as Unread. One in memory is copied, unless it is large, since no change to it would show."""
    if is_in_memory(array) and not is_large:
        return None
    return Unread(StoredArray(array), stays_here=is_in_zip(array))


def _unread_map(array: Array, is_large: bool) -> Unread | None:
    """Return a NumPy array as Unread if it maps a file. One that can be written to is copied, unless it is large."""
    if array.flags.writeable and not is_large:
        return None
    if not array.size or np.ma.isMaskedArray(array):
        return None
    check_not_cut_short(array)
    file = MappedFile.of(array)
    return None if file is None else Unread(array, file)
