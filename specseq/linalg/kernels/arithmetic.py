"""Field arithmetic for the kernels: the only place that tells one field from another.

A field is `k = (p, degree, modulus)`. An element of GF(p^degree) is the integer whose digits in base p are its
coefficients, as in galois, and `modulus` is the irreducible polynomial written likewise.

Q has p = 0, and comes in two forms (`base/rationals.py`). As RATIONALS its elements are Python's numbers. Compiled code
never meets those, so there `multiply_add`, `negative` and `inverse` are replaced by their versions for machine
integers. Otherwise its elements are the codes of `small_fractions.py`, and in place of the degree stands a bound over
1. So it shares a call with GF(p^degree), and the inner loops over a prime field have no test for it.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from ...base.arrays import Arithmetic, Values
from ...base.jit import compiled_as, inner_step, kernel, rare_step, step
from ...base.rationals import RATIONALS
from .small_fractions import inverse_of_code, multiply_add_codes

# An element of a field: a machine integer of 32 or 64 bits, or over Q a Python integer or a Fraction. Which it is
# depends on `k`, and no static type can say so.
Scalar: TypeAlias = Any


@inner_step
def _without_last_digit(number: Scalar, p: int) -> tuple[Scalar, Scalar]:
    """Return divmod(number, p), for a number that is not negative. Unsigned division is the quicker."""
    quotient = np.int64(np.uint64(number) // np.uint64(p))
    return quotient, number - quotient * p


@inner_step
def _add_digits(factor: int, a: Scalar, b: Scalar, p: int) -> Scalar:
    """Return factor * a + b, for polynomials a and b and a factor in the prime field."""
    if p == 2:
        return (factor * a) ^ b
    total = 0
    place = 1
    while a or b:
        a, a_digit = _without_last_digit(a, p)
        b, b_digit = _without_last_digit(b, p)
        _, digit = _without_last_digit(factor * a_digit + b_digit, p)
        total += digit * place
        place *= p
    return total


@inner_step
def _multiply_add_polynomials(a: Scalar, b: Scalar, c: Scalar, k: Arithmetic) -> Scalar:
    """Return a * b + c in GF(p^degree), by long multiplication. The loop keeps the value of a * b + c as it is."""
    p, degree, modulus = k
    order = 1
    for _ in range(degree):
        order *= p
    while True:
        b, b_digit = _without_last_digit(b, p)
        c = _add_digits(b_digit, a, c, p)
        if not b:
            return c
        a = a * p  # times x
        if a >= order:
            leading_digit = a // order
            a = _add_digits(p - leading_digit, modulus, a, p)


@rare_step
def _multiply_add_composite(a: Scalar, b: Scalar, c: Scalar, k: Arithmetic) -> Scalar:
    """Return a * b + c for elements that consist of several numbers: polynomials, or the codes of fractions."""
    p, _, _ = k
    return _multiply_add_polynomials(a, b, c, k) if p else multiply_add_codes(a, b, c, k)


def _machine_multiply_add(a: Scalar, b: Scalar, c: Scalar, k: Arithmetic) -> Scalar:
    p, degree, _ = k
    if degree > 1:
        return _multiply_add_composite(np.int64(a), np.int64(b), np.int64(c), k)
    if p == 2:
        return np.int64((a & b) ^ c)
    total = np.uint64(np.int64(a) * b + c)  # an unsigned remainder needs no correction of its sign
    return np.int64(total % np.uint64(p))


def _machine_negative(a: Scalar, k: Arithmetic) -> Scalar:
    p, degree, _ = k
    if degree > 1:
        return _multiply_add_composite(np.int64(a), np.int64(p - 1), np.int64(0), k)
    return p - a if a else 0


def _machine_inverse(a: Scalar, k: Arithmetic) -> Scalar:
    p, _, _ = k
    if a == 1 or a == p - 1:
        return np.int64(a)
    return _inverse_of_any(np.int64(a), k)


@rare_step
def _inverse_of_any(a: Scalar, k: Arithmetic) -> Scalar:
    """Return 1 / a. In a finite field that is a^(order - 2), which is found by repeated squaring.

    The loop keeps the value of result * power^exponent as it is.
    """
    p, degree, _ = k
    if not p:
        return inverse_of_code(a, k)
    power = a
    order = 1
    for _ in range(degree):
        order *= p
    result = np.int64(1)
    exponent = order - 2
    while exponent:
        if exponent & 1:
            result = multiply_add(result, power, np.int64(0), k)
        power = multiply_add(power, power, np.int64(0), k)
        exponent >>= 1
    return result


def multiply_add(a: Scalar, b: Scalar, c: Scalar, k: Arithmetic) -> Scalar:
    """Return a * b + c."""
    return a * b + c if k == RATIONALS else _machine_multiply_add(a, b, c, k)


def negative(a: Scalar, k: Arithmetic) -> Scalar:
    """Return -a."""
    return -a if k == RATIONALS else _machine_negative(a, k)


def inverse(a: Scalar, k: Arithmetic) -> Scalar:
    """Return 1 / a, for an element that is not zero."""
    if k != RATIONALS:
        return _machine_inverse(a, k)
    return a if a in (1, -1) else 1 / Fraction(a)  # integers stay integers while they can: they are far quicker


compiled_as(multiply_add, _machine_multiply_add)
compiled_as(negative, _machine_negative)
compiled_as(inverse, _machine_inverse)


@step
def as_scalar(number: int, k: Arithmetic) -> Scalar:
    """Return 0 or 1 in the type that the arithmetic returns: 64 bits wide, or over Q a Python integer.

    A variable that starts so keeps one type, and the steps to which it is passed are compiled only once.
    """
    p, _, _ = k
    return np.int64(number) if p else number


@kernel
def entrywise(a: Values, b: Values, divide: bool, k: Arithmetic) -> Values:
    """Return a * b, or with `divide` a / b, entry by entry. The two arrays have one length."""
    result = np.empty(len(a), a.dtype)
    for i in range(len(a)):
        factor = inverse(b[i], k) if divide else b[i]
        result[i] = multiply_add(a[i], factor, 0, k)
    return result
