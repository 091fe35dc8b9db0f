"""Exact work over Q in kernels that are compiled for machine integers.

An array of values over Q has one of two types. As int32 it holds integers of a size below `PACKED_BOUND`, each as
itself. As objects it holds any of Python's integers and Fractions. So NumPy may join the two, but a value must never
be assigned into an array that may be the narrower one.

Work over Q gets two *attempts*. The first runs the same compiled code as a finite field, on *codes*: the fraction
n / d in lowest terms is the int32 n + (d - 1) * 2^16. So an integer is its own code, and the code of any other number
is at least `PACKED_BOUND`. Codes of fractions never outlive their attempt.

The arithmetic on codes (`linalg/kernels/small_fractions.py`) reports to a *status*, a word of memory that belongs to
the attempt. So a number that does not fit is noticed even if it shows in no result. All that the attempt has found is
then dropped, and the second attempt runs the kernels in the interpreter, on Python's numbers.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from operator import attrgetter
from typing import TypeVar

import numpy as np

from .arrays import Arithmetic, Array, Values

T = TypeVar("T")

RATIONALS: Arithmetic = (0, 1, 0)  # Q itself, as opposed to one attempt on codes

DENOMINATOR_SHIFT = 16
PACKED_BOUND = 2 ** (DENOMINATOR_SHIFT - 1)  # a code has room for a numerator and a denominator below this size
OVERFLOW_BOUND = PACKED_BOUND  # an attempt fails at a result of this size. Tests lower it, as far as 2

# The values of a status. It only ever rises.
ONLY_INTEGERS = 0
HAS_FRACTIONS = 1
OVERFLOWED = 2

_BUCKET_COUNT = 509  # a prime, so that addresses, which are all multiples of 8, spread over the buckets


class Attempt:
    """One run of some kernels. They take `k` as their field, and all values go in and out through the two methods.

    This class serves a finite field, whose values need no translation.
    """

    def __init__(self, k: Arithmetic) -> None:
        self.k = k

    def encode(self, values: Values) -> Array:
        """Return values as the kernels are to get them. That may be the same array."""
        return values

    def decode(self, written: Array) -> Values:
        """Return the values that the kernels have written. The array must have no unused room."""
        return written


class _OnPythonNumbers(Attempt):
    """The attempt over Q that cannot fail."""

    def encode(self, values: Values) -> Array:
        return values.astype(object, copy=False)


class NoCodeError(Exception):
    """A number has no code."""


class _OnCodes(Attempt):
    """The attempt over Q in compiled code. Its `k` is (0, the bound, the address of its status)."""

    def __init__(self) -> None:
        self._status = ctypes.c_int64(ONLY_INTEGERS)
        self.k = (0, OVERFLOW_BOUND, ctypes.addressof(self._status))

    def check(self) -> None:
        """Raise `NoCodeError` if the kernels have met a number that has no code."""
        if self._status.value == OVERFLOWED:
            raise NoCodeError

    def encode(self, values: Values) -> Array:
        if not values.dtype.hasobject:
            return values
        # A long array mostly repeats a few objects. Its bytes are their addresses.
        addresses = np.frombuffer(values.tobytes(), np.intp)
        codes = _converted(values, _codes_of, keys=addresses)
        if codes.max(initial=0) >= PACKED_BOUND:
            self._status.value = max(self._status.value, HAS_FRACTIONS)
        return codes

    def decode(self, written: Array) -> Values:
        self.check()
        if self._status.value == ONLY_INTEGERS or written.max(initial=0) < PACKED_BOUND:
            return written
        return _converted(written, _numbers_of, keys=written)


def _converted(entries: Array, convert: Callable[[Array], Array], *, keys: Array) -> Array:
    """Return `convert(entries)`, but spare it most repeats. Entries with the same integer key must be equal."""
    if len(entries) < _BUCKET_COUNT:
        return convert(entries)
    # Each bucket keeps one of its entries. That stands for all others of its key, and the rest stand for themselves.
    places = np.arange(len(keys))
    buckets = keys % _BUCKET_COUNT
    kept_places = np.empty(_BUCKET_COUNT, np.intp)
    kept_places[buckets] = places
    stand_ins = kept_places[buckets]
    np.copyto(stand_ins, places, where=keys[stand_ins] != keys)

    is_stand_in = stand_ins == places
    results = convert(entries[is_stand_in])
    result_places = np.empty(len(keys), np.intp)
    result_places[is_stand_in] = np.arange(len(results))
    return results[result_places[stand_ins]]


def _codes_of(numbers: Array) -> Array:
    numerators = _small_parts(numbers, "numerator")
    denominators = _small_parts(numbers, "denominator")
    return numerators + ((denominators - 1) << DENOMINATOR_SHIFT)


def _small_parts(numbers: Array, part: str) -> Array:
    """Return the numerators or the denominators of Python's numbers as int32, or raise `NoCodeError`."""
    try:
        parts = np.fromiter(map(attrgetter(part), numbers), np.int64, len(numbers))
    except OverflowError:
        raise NoCodeError from None
    if not are_below(parts, OVERFLOW_BOUND):
        raise NoCodeError
    return parts.astype(np.int32)


def _numbers_of(codes: Array) -> Array:
    return np.fromiter(map(_number_of, codes.tolist()), object, len(codes))


def _number_of(code: int) -> int | Fraction:
    if code < PACKED_BOUND:
        return code
    high_bits = (code + PACKED_BOUND) >> DENOMINATOR_SHIFT
    return Fraction(code - (high_bits << DENOMINATOR_SHIFT), high_bits + 1)


def are_below(integers: Array, bound: int) -> bool:
    """Tell whether all of some integers are smaller in size than a bound."""
    return bool(-bound < integers.min(initial=0) and integers.max(initial=0) < bound)


def exactly(work: Callable[[Attempt], T], k: Arithmetic) -> T:
    """Return the result of some work with kernels over the field `k`.

    Over Q the work may run twice. So it must make for itself every array that its kernels write to. And it must
    run them in its own thread, since the status is freed when this returns or is interrupted.
    """
    if k != RATIONALS:
        return work(Attempt(k))
    with suppress(NoCodeError):
        attempt = _OnCodes()
        result = work(attempt)
        attempt.check()
        return result
    return work(_OnPythonNumbers(RATIONALS))
