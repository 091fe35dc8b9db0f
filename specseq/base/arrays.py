"""The kinds of array that pass between the layers. A kernel is compiled for those that its annotations name."""

from __future__ import annotations

from typing import Annotated, Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Offsets: TypeAlias = Array  # int64: where each of several runs starts in another array, and where the last one stops
Indices: TypeAlias = Array  # int32: places in another array
IndexTable: TypeAlias = Array  # int32, two axes
Degrees: TypeAlias = Array  # float64
Values: TypeAlias = Annotated[Array, "field elements"]  # int32, or over Q also Python numbers: see rationals.py
WritableOffsets: TypeAlias = Array  # a kernel may write only to the arrays that say so
WritableIndices: TypeAlias = Array
WritableDegrees: TypeAlias = Array
WritableValues: TypeAlias = Array
Arithmetic: TypeAlias = tuple[int, int, int]  # characteristic, degree over the prime field, modulus

Keys: TypeAlias = Array  # int64
FloatTable: TypeAlias = Array  # float64, two axes
Bytes: TypeAlias = Array  # int8
WritableBytes: TypeAlias = Array
Watch: TypeAlias = Array  # int64: a kernel stops once the first entry is set, and counts its work in the second
