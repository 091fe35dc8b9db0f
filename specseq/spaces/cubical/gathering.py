"""An image of any library as one NumPy array, with the two things that `np.asarray` drops: its mask and its labels."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import chain, repeat
from numbers import Number
from operator import is_
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...base.arguments import densified, is_dask, is_from, is_sparse
from ...base.arrays import Array
from ...base.limits import check_size

_Index: TypeAlias = Any  # pandas is optional, so its types are not imported

_MOST_NESTED = 64  # NumPy takes no more axes
_PLAIN = (Number, np.generic, str, bytes, range, type(None))  # these can have neither a mask nor labels
_MASKED_SCALAR = type(np.ma.masked)


class AxisLabels(NamedTuple):
    """The `names` of the axes of an array, and the `indexes` that label the places along each. Any may be None."""

    names: tuple[Hashable | None, ...]
    indexes: tuple[_Index | None, ...]

    def agree_with(self, other: AxisLabels) -> bool:
        """Do the axes have the same names, and the same labels wherever both have some?"""
        return self.names == other.names and not any(map(_differ, self.indexes, other.indexes))


def _differ(first: _Index | None, second: _Index | None) -> bool:
    """Do two indexes of one length differ? Other lengths are a matter of the shape, and not of the order."""
    return first is not None and second is not None and len(first) == len(second) and not first.equals(second)


def labels_of(array: Any) -> AxisLabels | None:
    """Return the labels of an array from xarray or pandas, and None for any other."""
    if type(array) is np.ndarray:
        return None
    if is_from(array, "xarray"):
        indexes = getattr(array, "indexes", {})  # a Variable has none
        return AxisLabels(tuple(array.dims), tuple(indexes.get(name) for name in array.dims))
    if is_from(array, "pandas") and hasattr(array, "axes"):
        return AxisLabels((None,) * len(array.axes), tuple(array.axes))
    return None


def gathered(argument: Any, what: str, like: AxisLabels | None = None) -> Array:
    """Return an array in memory, which is masked if any part of the argument is. It need not be a copy.

    If the argument has labels, its axes and its entries are put in the order of the labels `like`.
    """
    if type(argument) is np.ndarray and not argument.dtype.hasobject:
        return argument
    if isinstance(argument, np.ndarray) and argument.dtype.hasobject and not np.ma.isMaskedArray(argument):
        rows = argument.tolist()
        return gathered(rows, what, like) if argument.ndim and not _is_plain(rows) else argument
    if isinstance(argument, Sequence) and not isinstance(argument, (*_PLAIN, memoryview)):
        return _from_rows(argument, what, like)
    array = _in_memory(argument)
    return aligned(array, labels_of(argument), like, what)


def _in_memory(array: Any) -> Array:
    if is_dask(array):
        array = array.compute()
    elif _is_read_by_slices(array):
        array = _whole_slice(array)
    array = densified(array)
    in_numpy = np.asanyarray(array)
    return in_numpy if np.ma.isMaskedArray(in_numpy) else np.asarray(in_numpy)


def _is_read_by_slices(array: Any) -> bool:
    """Is it a handle such as a netCDF variable? Only the slices of one are sure to have its mask."""
    if isinstance(array, np.ndarray | np.generic | memoryview) or is_sparse(array) or is_from(array, "pandas"):
        return False
    return hasattr(array, "shape") and hasattr(array, "__getitem__")


def _whole_slice(array: Any) -> Any:
    try:
        return array[(slice(None),) * len(array.shape)]
    except (TypeError, LookupError, NotImplementedError):  # it takes no tuple of slices
        if hasattr(array, "__array__"):
            return array
        raise


def _from_rows(rows: Sequence[Any], what: str, like: AxisLabels | None) -> Array:
    """Return the array of a list, whose rows may be numbers, lists or arrays."""
    if _is_plain(rows):
        return _stacked(rows, what)
    if all(issubclass(kind, (*_PLAIN, _MASKED_SCALAR)) for kind in set(map(type, rows))):
        return _from_scalars(rows)
    if like is None:
        labels_of_rows = next(filter(None, map(labels_of, rows)), None)
    else:
        labels_of_rows = AxisLabels(like.names[1:], like.indexes[1:])
    first = gathered(rows[0], what, labels_of_rows)
    check_size(len(rows) * first.size, what + " would have {} entries as one array", "Stack fewer, or use a Dask array")
    arrays = [first, *(gathered(row, what, labels_of_rows) for row in list(rows)[1:])]
    if not any(map(np.ma.isMaskedArray, arrays)):
        return _stacked(arrays, what)
    values = _stacked([np.ma.filled(array, False) for array in arrays], what)
    return np.ma.masked_array(values, list(map(np.ma.getmaskarray, arrays)))


def _is_plain(rows: Sequence[Any]) -> bool:
    """Do nested lists end in nothing but numbers and plain arrays? We look at one whole depth at a time."""
    for _ in range(_MOST_NESTED):
        kinds = set(map(type, rows))
        if not kinds or not kinds <= {list, tuple}:
            return all(kind is np.ndarray or issubclass(kind, _PLAIN) for kind in kinds)
        rows = list(chain.from_iterable(rows))
    return True  # NumPy refuses it


def _from_scalars(scalars: Sequence[Any]) -> Array:
    """Return the array of a list of numbers, of which some are `np.ma.masked`."""
    is_masked = np.fromiter(map(is_, scalars, repeat(np.ma.masked)), bool)
    entries = np.fromiter(scalars, object)
    entries[is_masked] = False  # which changes the dtype of no list
    return np.ma.masked_array(entries.tolist(), is_masked)


def _stacked(rows: Sequence[Any], what: str) -> Array:
    try:
        return np.asarray(rows)
    except ValueError as error:
        raise ValueError(f"{what} must be real numbers, in a list or an array with even rows ({error})") from None


def aligned(array: Array, labels: AxisLabels | None, like: AxisLabels | None, what: str) -> Array:
    """Return an array that has these `labels` in the order of the labels `like`. Without both, it stays as it is."""
    if labels is None or like is None or len(labels.names) != len(like.names):
        return array
    axes = axis_order(labels, like, what)
    if axes != sorted(axes):
        array = array.transpose(axes)
    for axis, wanted in enumerate(like.indexes):
        given = labels.indexes[axes[axis]]
        if _differ(given, wanted):
            array = array.take(_places(wanted, given, what, axis), axis)
    return array


def axis_order(labels: AxisLabels, like: AxisLabels, what: str) -> list[int]:
    """Return for each axis of `like` the axis of `labels` that has its name, or else the one in its place."""
    axes = [
        labels.names.index(name) if name is not None and name in labels.names else axis
        for axis, name in enumerate(like.names)
    ]
    if len(set(axes)) < len(axes):
        raise ValueError(
            f"the dims {labels.names} of {what} do not match the image's {like.names}: rename them, "
            "or pass .to_numpy() to match the axes by position"
        )
    return axes


def _places(wanted: _Index, given: _Index, what: str, axis: int) -> Array:
    """Return the place of each wanted label among the given ones."""
    if given.is_unique and wanted.is_unique:
        places = given.get_indexer(wanted)
        if (places >= 0).all():
            return places
    raise ValueError(
        f"along axis {axis}, the labels of {what} are not the image's, each once: reindex by the image's labels, "
        "or pass .to_numpy() to match the entries by position"
    )
