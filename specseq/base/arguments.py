"""Checking the plain arguments that users pass: integers, floats and degrees.

Each check takes `what`, the name of the argument as its error message should give it.
"""

from __future__ import annotations

import datetime
import math
import operator
from collections.abc import Callable, Iterator
from numbers import Integral
from typing import Any

import numpy as np

from .arrays import Array, Degrees
from .limits import check_size
from .masks import refuse_masked as refuse_masked
from .masks import with_masks

EXACT_INTEGERS = 2**53  # a float64 holds every integer below this

_TIMES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)
_GAPS = {"NAType", "MaskedConstant"}  # the types of pandas' NA and of np.ma.masked


class BadValue(ValueError):
    """An error that is the input's, even when a worker finds it."""


def as_integer(value: Any, what: str, least: int | None = None) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{what} must be an integer, not {value!r}") from None
    if least is not None and number < least:
        raise ValueError(f"{what} must be at least {least}, not {number}")
    return number


def as_floats(values: Any, what: str) -> Array:
    """Return a fresh float64 array with exactly these values. One that is None or pandas' NA becomes nan."""
    if isinstance(values, Iterator):
        values = list(values)
    if isinstance(values, list) and set(map(type, values)) == {float}:  # it can hide nothing, and may be long
        return np.fromiter(values, np.float64, len(values))
    refuse_masked(values, what)
    refuse_ranked_categories(values, what)
    values = densified(values)
    try:
        array = np.asarray(values)
        kinds = entry_types(array)
        _require_real(array, kinds)
        floats = np.array(_with_nan_for_gaps(array, kinds), np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{what} must be real numbers, in a list or an array with even rows ({error})") from None
    if all(issubclass(kind, Integral) for kind in kinds) and _were_rounded(array, floats):
        raise ValueError(f"{what} hold integers above 2**53 that a float would round: subtract an offset")
    return floats


def masked_as_inf(values: Any, what: str) -> Any:
    """Return values that have a mask as floats, with inf for each that is masked. Any others pass through."""
    array = with_masks(values, what)
    if not np.ma.isMaskedArray(array):
        return values
    is_masked = np.ma.getmaskarray(array)
    floats = np.full(array.shape, np.inf)
    floats[~is_masked] = as_floats(np.ma.getdata(array)[~is_masked], what)
    return floats


def entry_types(array: Array) -> set[type]:
    return set(map(type, array.flat)) if array.dtype == object else {array.dtype.type}


def are_times(kinds: set[type]) -> bool:
    """Is any of these types a date or a duration? NumPy would silently count those in a unit of its own."""
    return any(issubclass(kind, _TIMES) for kind in kinds)


def is_gap(kind: type) -> bool:
    """Is it the type of pandas' NA or of `np.ma.masked`?"""
    return kind.__name__ in _GAPS


def _require_real(array: Array, kinds: set[type]) -> None:
    if are_times(kinds):
        raise ValueError('they are dates or durations: choose a unit, as in (t - t.min()) / np.timedelta64(1, "s")')
    if any(issubclass(kind, complex | np.complexfloating) for kind in kinds):
        raise ValueError("they are complex: take their .real or their abs, or make two columns of .real and .imag")
    if array.dtype.kind not in "biufO":
        raise ValueError(f"they have type {array.dtype.name}")


def _with_nan_for_gaps(array: Array, kinds: set[type]) -> Array:
    if not any(map(is_gap, kinds)):
        return array
    is_missing = np.fromiter(map(is_gap, map(type, array.flat)), bool, array.size)
    return np.where(is_missing.reshape(array.shape), np.nan, array)


def refuse_ranked_categories(values: Any, what: str) -> None:
    """Refuse pandas' ordered categories as numbers, unless they are numbers in their usual order."""
    dtype = getattr(values, "dtype", None)
    if dtype is None or not getattr(dtype, "ordered", False):
        return
    if dtype.categories.dtype.kind not in "biuf" or not dtype.categories.is_monotonic_increasing:
        raise ValueError(
            f"{what} must be real numbers, not categories in an order of their own: pass .cat.codes for their ranks"
        )


def _were_rounded(integers: Array, floats: Array) -> bool:
    is_large = np.abs(floats) >= EXACT_INTEGERS
    if not is_large.any():
        return False
    return bool((floats[is_large].astype(object) != integers[is_large].astype(object)).any())  # Python compares exactly


def as_degrees(values: Any, what: str, name: Callable[[int], str] | None = None) -> Degrees:
    """Return a flat array of finite floats. `name(i)` says in an error what entry i belongs to."""
    degrees = as_floats(values, what)
    if degrees.ndim != 1:
        raise ValueError(f"{what} must be a flat list of numbers, not of shape {degrees.shape}")
    is_finite = np.isfinite(degrees)
    if not is_finite.all():
        i = int(np.argmin(is_finite))
        place = name(i) if name else f"entry {i}"
        raise ValueError(f"{what} must be finite, but {place} has {degrees[i]}: replace or remove it")
    return degrees


def as_degree(value: Any, what: str = "the degree", *, infinite: bool = False) -> float:
    """Return one float. It must be finite, unless `infinite` allows otherwise."""
    if isinstance(value, float) and math.isfinite(value):  # a stream comes here for every simplex
        return float(value)
    if infinite and isinstance(value, float) and math.isinf(value):
        return float(value)
    degree = as_floats(value, what)
    if degree.ndim or np.isnan(degree) or (np.isinf(degree) and not infinite):
        raise ValueError(f"{what} must be one {'' if infinite else 'finite '}number, not {value!r}")
    return float(degree)


def is_from(array: object, package: str) -> bool:
    """Is the class of an array, or one of its bases, defined in a package? The package is not imported."""
    return any(kind.__module__.partition(".")[0] == package for kind in type(array).__mro__)


def is_dask(array: object) -> bool:
    return is_from(array, "dask")


def is_sparse(matrix: object) -> bool:
    return hasattr(matrix, "tocoo")


def densified(argument: Any) -> Any:
    """Return a sparse matrix as an array, with 0 for what it does not store, and a tensor without its gradients.

    Anything else passes through.
    """
    if getattr(argument, "requires_grad", False) is True:  # PyTorch refuses to hand such a tensor to NumPy
        return argument.detach().cpu().numpy()
    if not is_sparse(argument):
        return argument
    check_size(math.prod(argument.shape), "the sparse matrix would have {} entries as an array", "Pass a smaller one")
    return argument.toarray()
