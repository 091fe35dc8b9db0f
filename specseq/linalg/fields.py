"""The coefficient fields: GF(p), GF(p^k) and Q, and the conversion of users' numbers to their elements.

An element of GF(p^k) is a polynomial over GF(p), modulo an irreducible one, the *modulus*. Each polynomial is written
as the integer whose digits in base p are its coefficients. A prime field has the modulus 0, and Q the characteristic 0.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import isqrt
from numbers import Integral, Rational
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import refuse_masked
from ..base.arrays import Arithmetic, Array, Values
from ..base.forms import Coefficient
from ..base.rationals import PACKED_BOUND, are_below
from .conway import conway_modulus
from .kernels.arithmetic import entrywise

ORDER_LIMIT = 2**31  # a product of two elements, plus a third, must fit 63 bits
_DEGREE_LIMIT = 31  # even for p = 2, this degree reaches the limit on the order
_EXACT_FLOATS = 2**53  # a larger float may be an integer that was rounded


@dataclass(frozen=True, eq=False, repr=False)
class Field:
    """A field of coefficients, as `.field` gives it. Pass it wherever `field=` is asked for.

    Elements of GF(p) are the integers 0 to p - 1, those of GF(p^k) are numbered as in galois, and those of Q are
    integers and fractions.

    >>> k = ss.Module([0], field=5).field
    >>> k, k.characteristic, k == 5
    (GF(5), 5, True)
    """

    characteristic: int
    degree: int = 1
    modulus: int = 0

    def __post_init__(self) -> None:
        if self.degree > 1 and self.modulus >= 2 * self.characteristic**self.degree:  # its leading digit is over 1
            raise ValueError(
                f"the irreducible polynomial of {self} is not monic: divide it by its leading coefficient, "
                "which gives the same field"
            )

    @property
    def order(self) -> int | None:
        """The number of elements, or None for Q."""
        return self.characteristic**self.degree if self.characteristic else None

    @property
    def arithmetic(self) -> Arithmetic:
        """The field as the kernels take it.

        :meta private:
        """
        return (self.characteristic, self.degree, self.modulus)

    @property
    def dtype(self) -> type:
        """The type of an array that can hold every element. Over Q, small integers usually come as int32 instead.

        :meta private:
        """
        return np.int32 if self.characteristic else object

    def galois(self) -> Any:
        """Return the same field as a class of the galois package."""
        if not self.characteristic:
            raise ValueError("galois has finite fields only: over Q, use toarray(), which holds Fractions")
        import galois

        order = self.characteristic**self.degree
        if self == _of_order(order):  # galois takes seconds to check a modulus that it is given, even its own
            return galois.GF(order)
        return galois.GF(order, irreducible_poly=self.modulus)

    def elements(self, numbers: ArrayLike | Sequence[Coefficient], what: str = "the matrix") -> Values:
        """Check a flat sequence of numbers and convert it. A minus sign always means the additive inverse.

        :meta private:
        """
        if is_galois(type(numbers)):
            same_field(self, as_field(type(numbers)))
            numbers = np.asarray(numbers)
        array = exact_array(numbers, what)
        if array.dtype.kind == "f" and np.all((array == np.round(array)) & (np.abs(array) <= _EXACT_FLOATS)):
            array = array.astype(np.int64)
        if array.dtype.kind in "biu" and array.dtype != np.uint64:
            return self._from_integers(array.astype(np.int64), what)
        return self._from_fractions([self._as_fraction(number, what) for number in array.tolist()], what)

    def _from_fractions(self, fractions: list[Fraction], what: str) -> Values:
        if not self.characteristic:
            numbers = np.array([int(x) if x.denominator == 1 else x for x in fractions], dtype=object)
            are_integers = all(x.denominator == 1 for x in fractions)
            return self._from_integers(numbers, what) if are_integers else numbers
        numerators = self._from_integers(np.array([x.numerator for x in fractions], dtype=object), what)
        denominators = self._from_integers(np.array([x.denominator for x in fractions], dtype=object), what)
        if not denominators.all():
            undefined = fractions[int(np.argmin(denominators))]
            raise ValueError(f"{what} holds {undefined}, which divides by zero in {self}")
        return self.divide(numerators, denominators)

    def _as_fraction(self, number: Any, what: str) -> Fraction:
        """Convert one entry of a user's array, which may be any object at all."""
        if is_galois(type(number)):
            same_field(self, as_field(type(number)))
            return Fraction(int(number))
        if isinstance(number, Rational):
            return Fraction(int(number.numerator), int(number.denominator))
        if isinstance(number, float) and number.is_integer() and abs(number) <= _EXACT_FLOATS:
            return Fraction(number)
        raise ValueError(f"{what} holds {number!r}, which is no exact element of {self}: use integers or Fractions")

    def _from_integers(self, integers: Array, what: str) -> Values:
        if not self.characteristic:
            return integers.astype(np.int32 if are_below(integers, PACKED_BOUND) else object)
        if self.degree == 1:
            return (integers % self.characteristic).astype(np.int32)
        order = self.characteristic**self.degree
        outside = (integers >= order) | (integers <= -order)
        if outside.any():
            raise ValueError(
                f"{what} holds {integers[outside][0]}, but the elements of {self} are numbered 0 to {order - 1}, "
                "as in galois: pass such numbers, their negatives, or a galois array"
            )
        values = np.abs(integers).astype(np.int32)
        return np.where(integers < 0, self.negative(values), values)

    def ones(self, count: int) -> Values:
        """Return an array of so many ones.

        :meta private:
        """
        return np.ones(count, np.int32)

    def signs(self, minus: Array) -> Values:
        """Return -1 where the mask `minus` is set, and 1 elsewhere.

        :meta private:
        """
        plus_and_minus_one: Values = np.array([1, self.characteristic - 1], np.int32)
        return plus_and_minus_one[minus.astype(np.uint8)]

    def multiply(self, a: Values, b: Values) -> Values:
        """Return a * b, entry by entry.

        :meta private:
        """
        divide = False
        return entrywise(a, b, divide, self.arithmetic)

    def divide(self, a: Values, b: Values) -> Values:
        """Return a / b, entry by entry.

        :meta private:
        """
        divide = True
        return entrywise(a, b, divide, self.arithmetic)

    def negative(self, a: Values) -> Values:
        """Return -a, entry by entry.

        :meta private:
        """
        if self.characteristic == 2:
            return a
        if self.degree == 1 and not a.dtype.hasobject:  # NumPy would make a new Fraction for each entry
            return (self.characteristic - a) * (a != 0)  # zero stays zero; this is quicker than a remainder
        return self.multiply(a, np.full(len(a), self.characteristic - 1, np.int32))

    def signed(self, values: Values) -> list[Coefficient]:
        """Return the elements as people write them: -1 rather than p - 1.

        :meta private:
        """
        if self.degree > 1:
            return values.tolist()
        p = self.characteristic
        return [x - p if 2 * x > p else x for x in values.tolist()]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Field):
            return self.arithmetic == other.arithmetic
        if is_galois(other):
            return self == as_field(other)
        return isinstance(other, Integral | str) and other == (self.order or "Q")

    def __hash__(self) -> int:
        return hash(self.order or "Q")

    def __repr__(self) -> str:
        if not self.characteristic:
            return "Q"
        return f"GF({self.characteristic})" if self.degree == 1 else f"GF({self.characteristic}^{self.degree})"


FieldLike: TypeAlias = Field | int | str | type  # a prime or a prime power, "Q", or a galois.GF class


def exact_array(numbers: object, what: str = "the coefficients") -> Array:
    """Convert to an array, without rounding a list's large integers to floats, or turning its numbers to strings."""
    refuse_masked(numbers, what)
    array = np.asarray(numbers)
    if isinstance(numbers, list | tuple) and array.dtype.kind not in "biu":
        return np.array(numbers, dtype=object)
    return array


def is_galois(kind: object) -> bool:
    """Return whether this is a field of the galois package, which is the class of its arrays."""
    galois = sys.modules.get("galois")  # a galois argument means that the caller has imported it
    return galois is not None and isinstance(kind, type) and issubclass(kind, galois.FieldArray)


def as_field(field: object) -> Field:
    """Return the Field that a user's `field=` stands for."""
    if isinstance(field, Field):
        return field
    if isinstance(field, str) and field == "Q":
        return Field(0)
    if isinstance(field, str) and field in ("Z", "ZZ"):
        raise ValueError(
            'field="Z" is not possible: Z[t] is no principal ideal domain, so its modules are no sums of bars, and '
            "there are no barcodes. For groups at one degree, use X.integral_homology(n, degree) or "
            "E.integral(degree). X.exceptional_primes(n) tells whether a barcode depends on the field."
        )
    if is_galois(field):
        return _from_galois(field)
    if isinstance(field, Integral):
        return _of_order(int(field))
    raise ValueError(f'field must be a prime, a prime power, a galois.GF class or "Q", not {field!r}')


def _from_galois(field: Any) -> Field:
    """Convert a class of the galois package, for which there are no types."""
    prime_power(field.order)  # which refuses an order past the limit
    modulus = int(field.irreducible_poly) if field.degree > 1 else 0
    return Field(characteristic=int(field.characteristic), degree=int(field.degree), modulus=modulus)


def prime_power(order: int) -> tuple[int, int]:
    """Return the prime p and the degree for which p^degree is the order, or raise ValueError."""
    if order >= ORDER_LIMIT:
        raise ValueError(f'field={order} is past the limit: the order must be below 2**31. Use a smaller prime or "Q"')
    if order >= 2:
        small_divisors = (d for d in range(2, isqrt(order) + 1) if order % d == 0)
        p = next(small_divisors, order)
        for degree in range(1, _DEGREE_LIMIT):
            if p**degree == order:
                return p, degree
    raise ValueError(f'field={order} is neither a prime nor a prime power: pass one, such as 2, 3 or 4, or "Q"')


@lru_cache
def _of_order(order: int) -> Field:
    p, degree = prime_power(order)
    if degree == 1:
        return Field(p)
    return Field(p, degree, conway_modulus(p, degree))


def same_field(first: Field, *others: Field) -> Field:
    """Return the one field that all of these are, or raise ValueError."""
    for other in others:
        if other is not first and other != first:
            detail = " (with different irreducible polynomials)" if first.order == other.order else ""
            raise ValueError(f"cannot mix the fields {first} and {other}{detail}: build everything with one field=")
    return first
