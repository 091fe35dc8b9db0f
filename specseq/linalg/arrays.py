"""The kinds of array that pass between the layers. A kernel is compiled for those that its annotations name."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Offsets: TypeAlias = Array  # int64
Indices: TypeAlias = Array  # int32
IndexTable: TypeAlias = Array  # int32, two axes
Degrees: TypeAlias = Array  # float64
Values: TypeAlias = Array  # field elements: int32, or Python numbers over Q
WritableOffsets: TypeAlias = Array
WritableIndices: TypeAlias = Array
WritableValues: TypeAlias = Array
Arithmetic: TypeAlias = tuple[int, int, int]  # characteristic, degree over the prime field, modulus

Keys: TypeAlias = Array  # int64
FloatTable: TypeAlias = Array  # float64, two axes
Bytes: TypeAlias = Array  # int8
WritableBytes: TypeAlias = Array
Watch: TypeAlias = Array  # int64: a kernel stops once the first entry is set, and counts its work in the second


class FlagGraph(NamedTuple):
    """A graph whose edges are numbered in the order in which they enter. `spaces/kernels/flag.py` reads it."""

    ends: Indices  # edge e joins ends[2 e] < ends[2 e + 1]
    starts: Offsets  # of the list of each vertex, in the next two
    neighbours: Indices  # in the order of their edges
    edges: Indices
    table: Indices  # finds the edge between two vertices: a square matrix, or a hash table for each vertex
    table_starts: Offsets  # of the hash tables; empty for a square matrix
    binomials: Offsets  # C(i, k) at k * base + i
    base: int  # more than any vertex has neighbours
    centre: int  # a vertex that is joined to all others once `horizon` edges have entered, or -1
    horizon: int  # from this edge on, nothing is born or dies
