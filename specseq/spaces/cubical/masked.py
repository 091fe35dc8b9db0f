"""An image under a mask, of which either or both stay in their files."""

from __future__ import annotations

from math import prod
from typing import Any

import numpy as np

from ...base.arrays import Array
from .block_model import read_window
from .voxels import Runs, Unread, as_values, cut

_FLOAT_BYTES = 8


def marks_of(values: Array) -> Array:
    """Return the mask that the values of an image stand for. A voxel that is 0, or that never enters, is not marked."""
    return (values != 0) & (values < np.inf)


def where_marked(degrees: Array, marks: Array) -> Array:
    """Return the degrees of the marked voxels, and inf for the others."""
    return np.where(marks, degrees, np.float32(np.inf))


class Masked(Unread):
    """The degrees of an `image` at the voxels that a `mask` of its shape marks. Each is in memory, or unread."""

    def __init__(self, image: Array | Unread, mask: Array | Unread) -> None:
        super().__init__(image)
        self.image = image
        self.mask = mask

    def size_in_memory(self) -> int:
        return prod(self.shape) * _FLOAT_BYTES

    def read(self) -> Array:
        return where_marked(_all_degrees(self.image), marks_of(_all_degrees(self.mask)))

    def window(self, runs: Runs) -> Any:
        """Return the degrees in a box. The merge of a pair does not ask for them, and lets its workers read both."""
        return where_marked(_degrees_in(self.image, runs), marks_of(_degrees_in(self.mask, runs)))


def _all_degrees(voxels: Array | Unread) -> Array:
    return voxels.read() if isinstance(voxels, Unread) else voxels


def _degrees_in(voxels: Array | Unread, runs: Runs) -> Array:
    if isinstance(voxels, Unread):
        return as_values(read_window(voxels.window(runs)), runs, negate=voxels.needs_negating)
    return cut(voxels, runs)
