"""The arithmetic of Q on codes, which are fractions packed into an int32 (`base/rationals.py`).

The field is `k = (0, bound, address of the status)`. A result whose numerator or denominator reaches the bound marks
the status as OVERFLOWED. From then on every product and every sum is zero, even one that only adds zero to a number.

That lets a kernel end soon, and within its arrays, without a test of its own. Each of them removes a pivot by adding to
it, and so still removes it. And none gets a new entry, since it stores only those that are not zero.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...base.arrays import Arithmetic
from ...base.instructions import load_word, store_word
from ...base.jit import inner_step, rare_step
from ...base.rationals import DENOMINATOR_SHIFT, HAS_FRACTIONS, OVERFLOWED, PACKED_BOUND


@inner_step
def _parts(code: int) -> tuple[int, int]:
    """Return the numerator and the denominator of a code."""
    high_bits = (code + PACKED_BOUND) >> DENOMINATOR_SHIFT
    return code - (high_bits << DENOMINATOR_SHIFT), high_bits + 1


@inner_step
def _quotient(number: int, divisor: np.uint64) -> Any:
    return np.int64(np.uint64(number) // divisor)


@inner_step
def multiply_add_codes(a: int, b: int, c: int, k: Arithmetic) -> int:
    """Return the code of a * b + c. For integers of 32 bits, that cannot overflow 64."""
    _, bound, status = k
    if load_word(status) == OVERFLOWED:
        return 0
    total = a * b + c
    are_integers = a < PACKED_BOUND and b < PACKED_BOUND and c < PACKED_BOUND
    if are_integers and -bound < total < bound:
        return total
    return _multiply_add_fractions(a, b, c, k)


@rare_step
def _multiply_add_fractions(a: int, b: int, c: int, k: Arithmetic) -> int:
    """Return the code of a * b + c, or mark the status. A product of three parts takes at most 45 bits."""
    _, bound, status = k
    a_numerator, a_denominator = _parts(a)
    b_numerator, b_denominator = _parts(b)
    c_numerator, c_denominator = _parts(c)
    product_denominator = a_denominator * b_denominator
    numerator = a_numerator * b_numerator * c_denominator + c_numerator * product_denominator
    denominator = product_denominator * c_denominator

    # Euclid's algorithm finds their greatest common divisor. Unsigned division is the quicker, also to compile.
    size = -numerator if numerator < 0 else numerator
    divisor = np.uint64(denominator)
    remainder = np.uint64(size)
    while remainder:
        divisor, remainder = remainder, divisor % remainder
    size = _quotient(size, divisor)
    denominator = _quotient(denominator, divisor)

    if size >= bound or denominator >= bound:
        store_word(status, OVERFLOWED)
        return 0
    if denominator > 1:
        store_word(status, HAS_FRACTIONS)
    return (-size if numerator < 0 else size) + ((denominator - 1) << DENOMINATOR_SHIFT)


@inner_step
def inverse_of_code(a: int, k: Arithmetic) -> int:
    """Return the code of 1 / a. After an overflow a may be zero, and then so is the result."""
    numerator, denominator = _parts(a)
    if numerator == 0:
        return 0
    if numerator < 0:
        numerator = -numerator
        denominator = -denominator
    swapped = denominator + ((numerator - 1) << DENOMINATOR_SHIFT)
    return multiply_add_codes(swapped, 1, 0, k)  # which tells the status of a fraction
