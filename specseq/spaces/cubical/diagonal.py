"""Serre's diagonal of cubes, and its higher cuts, on the keys of the cells.

A cube of dim m + n has a cut for each choice of m of its axes. The front runs from the cube's first corner along those,
and the back from where the front ends along the n others. The sign is that of the shuffle that puts the m axes first.
"""

from __future__ import annotations

from itertools import combinations
from math import comb, prod

import numpy as np

from ...base.arrays import Array
from ...complexes.diagonal import Cuts, check_cut_count, unsigned_cuts


def cube_cuts(keys: Array, m: int, n: int, shape: tuple[int, ...]) -> Cuts:
    """Return the cuts of some cubes of dim m + n in a grid of this shape, with their fronts and backs as keys."""
    count = len(keys)
    coordinates = np.transpose(np.unravel_index(keys[:, 0], shape)).reshape(count, len(shape))
    first_corners = coordinates - coordinates % 2
    _, interval_axes = (coordinates % 2).nonzero()
    cube_axes = interval_axes.reshape(count, m + n)
    strides = [prod(shape[axis + 1 :]) for axis in range(len(shape))]

    fronts = []
    backs = []
    minus = []
    for chosen in combinations(range(m + n), m):
        along_front = np.zeros_like(coordinates)
        np.put_along_axis(along_front, cube_axes[:, list(chosen)], 1, axis=1)
        fronts.append((first_corners + along_front) @ strides)
        back_coordinates = (coordinates + along_front) % np.maximum(shape, 1)  # a periodic axis wraps around
        backs.append(back_coordinates @ strides)
        inversions = sum(chosen) - m * (m - 1) // 2
        minus.append(inversions % 2 == 1)
    return Cuts(
        cells=np.tile(np.arange(count), len(minus)),
        fronts=np.concatenate(fronts)[:, None],
        backs=np.concatenate(backs)[:, None],
        minus=np.repeat(minus, count),
    )


def higher_cube_cuts(keys: Array, m: int, n: int, i: int, shape: tuple[int, ...]) -> Cuts:
    """Cut cubes of dim m + n - i for the cup-i product, in each way that leaves the front the dim m.

    The front and the back both run along i shared axes, and each other axis goes to one of them. Across an axis that it
    lacks, the front lies at the low end and the back at the high end, as in Serre's cuts. But the two change places
    after each shared axis.
    """
    count = len(keys)
    dim = m + n - i
    check_cut_count(count * comb(dim, i) * comb(dim - i, m - i))
    coordinates = np.transpose(np.unravel_index(keys[:, 0], shape)).reshape(count, len(shape))
    _, interval_axes = (coordinates % 2).nonzero()
    cube_axes = interval_axes.reshape(count, dim)

    def face_keys(steps: Array) -> Array:
        """Return the faces that lie a step of -1, 0 or 1 from the middle of each cube, along each of its axes."""
        moves = np.zeros_like(coordinates)
        np.put_along_axis(moves, cube_axes, steps, axis=1)
        return np.ravel_multi_index(tuple((coordinates + moves).T), shape, mode="wrap")[:, None]

    axes = np.arange(dim)
    fronts = []
    backs = []
    for shared in combinations(axes.tolist(), i):
        is_shared = np.isin(axes, shared)
        towards_back = np.where(np.cumsum(is_shared) % 2 == 0, 1, -1)
        for front_only in combinations(axes[~is_shared].tolist(), m - i):
            is_front_only = np.isin(axes, front_only)
            fronts.append(face_keys(np.where(is_shared | is_front_only, 0, -towards_back)))
            backs.append(face_keys(np.where(is_front_only, towards_back, 0)))
    return unsigned_cuts(count, fronts, backs)
