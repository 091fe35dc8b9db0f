"""All cubes of a grid, numbered within each dim, with their faces. They depend on its shape alone.

A `shape` here is that of the grid of all cubes, which has about twice the voxels along each axis, and an even number
along a periodic one. The key of a cube is its flat index in that grid. The cubes are numbered either by their keys, as
those of a listed image are, or *by place*: by the voxel at their lowest corner, and then by their axes.
"""

from __future__ import annotations

from functools import lru_cache, partial
from itertools import combinations
from math import prod
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, IndexTable, Indices, Keys
from ...base.immutable import Caching, Lock, cached, frozen, remembered
from ...linalg.fields import Field
from ...linalg.indexing import first_indices
from ...linalg.matrix import GradedMatrix, identity
from .cubes import face_places, minus_faces

_MOST_REMEMBERED = 400_000  # cells; a loop of training meets many images of one small shape


class _OfOneDim(NamedTuple):
    """The key of each cube of one dim, and the bits of the axes along which it extends."""

    keys: Keys
    directions: Array


class NumberedCubes(Caching):
    """The cubes of a grid with this `shape`. Each table is made when it is first needed, and threads may share them."""

    def __init__(self, shape: tuple[int, ...], *, by_place: bool) -> None:
        self.shape = shape
        self._by_place = by_place
        self._numbers = np.zeros(prod(shape), np.int32)  # by key, for the dims that have been listed
        self._dims: dict[int, _OfOneDim] = {}
        self._faces: dict[int, IndexTable] = {}
        self._boundaries: dict[tuple[int, Field], GradedMatrix] = {}
        self._lock = Lock()

    def keys(self, n: int) -> Keys:
        """Return the key of each cube of dim n."""
        return self._of_dim(n).keys

    def numbers(self, n: int, keys: Array) -> Indices:
        """Return the number of the cube of dim n that has each key."""
        self._of_dim(n)
        return self._numbers.take(keys)

    def faces(self, n: int) -> IndexTable:
        """Return a row for each cube of dim n, with the numbers of its lower and its upper face along each axis."""
        with self._lock:
            return remembered(self._faces, n, partial(self._find_faces, n))

    @cached
    def top_cofaces(self) -> Indices:
        """The two top cells on either side of one face after another, with -1 for the outside."""
        top_dim = len(self.shape)
        faces = self.faces(top_dim)
        cofaces = np.full((len(self.keys(top_dim - 1)), 2), -1, np.int32)
        for column in range(2 * top_dim):
            cofaces[faces[:, column], column % 2] = first_indices(len(faces))
        return cofaces.ravel()

    def boundary(self, n: int, field: Field) -> GradedMatrix:
        """Return the boundary matrix of dim n. Its degrees mean nothing."""
        with self._lock:
            return remembered(self._boundaries, (n, field), partial(self._find_boundary, n, field))

    def _of_dim(self, n: int) -> _OfOneDim:
        if n not in self._dims:
            with self._lock:
                remembered(self._dims, n, partial(self._list, n))
        return self._dims[n]

    def _list(self, n: int) -> _OfOneDim:
        if not 0 <= n <= len(self.shape):
            return _OfOneDim(np.empty(0, np.int64), np.empty(0, np.uint16))
        keys, directions = _by_place(self.shape, n)
        if not self._by_place:
            by_key = keys.argsort()
            keys = keys[by_key]
            directions = directions[by_key]
        self._numbers[keys] = first_indices(len(keys))
        return _OfOneDim(frozen(keys), directions)

    def _find_faces(self, n: int) -> IndexTable:
        keys, directions = self._of_dim(n)
        return frozen(self.numbers(n - 1, face_places(self.shape, keys.astype(np.int32), directions, n)))

    def _find_boundary(self, n: int, field: Field) -> GradedMatrix:
        faces = self.faces(n)
        starts = np.arange(0, faces.size + 1, 2 * n)
        signs = np.tile(field.signs(minus_faces(n)), len(faces))
        row_degrees = np.broadcast_to(0.0, len(self.keys(n - 1)))
        matrix = GradedMatrix(starts, faces.ravel(), signs, row_degrees, np.broadcast_to(0.0, len(faces)), field)
        has_loops = 2 in self.shape  # then a cube has one face twice, and the product adds the two entries up
        return identity(row_degrees, field) @ matrix if has_loops else matrix


_remembered_cubes = lru_cache(maxsize=8)(NumberedCubes)


def numbered_cubes(shape: tuple[int, ...], *, by_place: bool) -> NumberedCubes:
    """Return the cubes of a grid. Those of the last few small shapes are kept."""
    make = _remembered_cubes if prod(shape) <= _MOST_REMEMBERED else NumberedCubes
    return make(shape, by_place=by_place)


def _by_place(shape: tuple[int, ...], n: int) -> tuple[Keys, Array]:
    """Return the keys of the cubes of dim n by place, and the bits of the axes along which each extends.

    At one voxel, edges come by their axis, and any higher cubes by the axes that they lack.
    """
    all_axes = list(combinations(range(len(shape)), n))
    if n > 1:
        all_axes.reverse()
    strides = [prod(shape[axis + 1 :]) for axis in range(len(shape))]
    corners = np.zeros((), np.int64)  # the keys of the vertices
    for size, stride in zip(shape, strides, strict=True):
        corners = np.add.outer(corners, np.arange(0, size, 2) * stride)

    steps = np.array([sum(strides[axis] for axis in axes) for axes in all_axes])
    directions = np.array([sum(1 << axis for axis in axes) for axes in all_axes], np.uint16)
    exists = np.ones((*corners.shape, len(all_axes)), bool)
    for i, axes in enumerate(all_axes):
        for axis in axes:
            if shape[axis] % 2:  # the axis is not periodic, so no interval starts at its last point
                np.moveaxis(exists[..., i], axis, 0)[-1] = False
    return (corners[..., None] + steps)[exists], np.broadcast_to(directions, exists.shape)[exists]
