"""Reading exact integers from a computation in a large prime field.

Our compiled code computes in a finite field. The *lift* of an element is the integer of least size that it stands for.
Suppose that an integer is known to be a signed sum of at most t lifts, each smaller than p / 2t. Then it is smaller
than p / 2, so it is the lift of its own residue, and it is zero if that is. Each caller says which sums it relies on,
and `lifted` checks the bound. Where that fails, the work is done again over Q. So no result is a guess.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..base.arrays import Array, Values
from ..linalg.fields import Field

T = TypeVar("T")

LARGE_FIELD = Field(2**31 - 1)
RATIONALS = Field(0)


class TooLarge(ArithmeticError):
    """Some integers are too large to be read from their residues."""


def exactly(compute: Callable[[Field], T]) -> T:
    """Compute over the large field, or if that raises `TooLarge`, over Q."""
    try:
        return compute(LARGE_FIELD)
    except TooLarge:
        return compute(RATIONALS)


def lifted(values: Values, field: Field, terms: int = 1) -> Array:
    """Return the lifts of some elements, or raise `TooLarge` if a sum of so many `terms` might not be its own lift.

    Over Q the elements are returned as they are.
    """
    p = field.characteristic
    if not p:
        return values
    lifts = np.where(values > p // 2, values - np.int32(p), values)
    _require_small(lifts, p, terms)
    return lifts


def residues(integers: Array, field: Field) -> Values:
    """Return the elements whose lifts are these integers, or raise `TooLarge` if there are none."""
    p = field.characteristic
    if not p:
        return integers.astype(object)
    _require_small(integers, p, terms=1)
    return (integers.astype(np.int64) % p).astype(np.int32)


def _require_small(integers: Array, p: int, terms: int) -> None:
    if 2 * terms * int(np.abs(integers).max(initial=0)) >= p:
        raise TooLarge
