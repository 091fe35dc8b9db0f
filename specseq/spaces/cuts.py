"""The diagonals of simplices (Alexander and Whitney) and of cubes (Serre), on the keys of the cells."""

from __future__ import annotations

from itertools import combinations
from math import prod

import numpy as np

from ..complexes.diagonal import Cuts
from ..linalg.arrays import Array
from .simplices import oriented


def simplex_cuts(keys: Array, m: int, ranks: Array | None = None) -> Cuts:
    """The front has the first m + 1 vertices, and the back those from the last of them on.

    Vertices go in the order of their numbers, or of their `ranks`.
    """
    every = np.arange(len(keys))
    if ranks is None:
        return Cuts(every, keys[:, : m + 1], keys[:, m:], np.zeros(len(keys), bool))
    ordered = np.take_along_axis(keys, np.argsort(ranks[keys], axis=1, kind="stable"), axis=1)
    (fronts, odd_front), (backs, odd_back) = oriented(ordered[:, : m + 1]), oriented(ordered[:, m:])
    return Cuts(every, fronts, backs, oriented(ordered)[1] ^ odd_front ^ odd_back)


def cube_cuts(keys: Array, m: int, n: int, shape: tuple[int, ...]) -> Cuts:
    """The front runs from the first corner along m of the cube's axes, and the back from there along the n others."""
    places, parts = np.transpose(np.unravel_index(keys[:, 0], shape)).reshape(len(keys), len(shape)), []
    axes = (places % 2).nonzero()[1].reshape(len(keys), m + n)
    strides = [prod(shape[i + 1 :]) for i in range(len(shape))]
    for chosen in combinations(range(m + n), m):
        along = np.zeros_like(places)
        np.put_along_axis(along, axes[:, list(chosen)], 1, axis=1)
        fronts, backs = places - places % 2 + along, (places + along) % np.maximum(shape, 1)
        minus = np.full(len(keys), (sum(chosen) - m * (m - 1) // 2) % 2 == 1)
        parts.append((np.arange(len(keys)), (fronts @ strides)[:, None], (backs @ strides)[:, None], minus))
    return Cuts(*map(np.concatenate, zip(*parts, strict=True)))
