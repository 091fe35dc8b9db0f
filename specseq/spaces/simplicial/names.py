"""Simplices under the labels that users gave their vertices.

The *name* of a simplex is a tuple of labels, and a vertex may go by its bare label. Its *key* is its row of increasing
vertex numbers. A name with the vertices in another order is the same simplex, with the sign of that permutation.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...complexes.diagonal import Cuts
from ...modules.locations import BY_NUMBER, Locator
from ..core.names import AllCells
from .diagonal import higher_simplex_cuts, simplex_cuts
from .labels import as_labels
from .simplices import Simplices, oriented

_SEQUENCES = (tuple, list, np.ndarray)  # a name of any other type is a bare label


class VertexNaming(NamedTuple):
    """The `Naming` of simplices. It reads only the labels of `vertices`, so the complex need not be listed."""

    vertices: Simplices

    def names(self, keys: Array) -> list[Any]:
        return list(map(tuple, self.vertices.labels[keys].tolist()))

    def keys(self, n: int, names: Sequence[Any]) -> tuple[Array, Array]:
        """Return the key of each name, and whether the name has the opposite orientation.

        A key holds -1 if its name has an unknown label, or does not have n + 1 labels.
        """
        simplices = [name if isinstance(name, _SEQUENCES) else (name,) for name in names]
        has_dim_n = np.array([len(simplex) == n + 1 for simplex in simplices], bool)
        labels = as_labels(list(chain.from_iterable(compress(simplices, has_dim_n))))
        width = max(n + 1, 1)  # a negative dim has no cells, but its keys still need room for the -1
        rows, is_odd = oriented(self.vertices.numbers(labels).reshape(-1, width))
        keys = np.full((len(names), width), -1)
        keys[has_dim_n] = rows
        is_flipped = np.zeros(len(names), bool)
        is_flipped[has_dim_n] = is_odd
        return keys, is_flipped

    def dim(self, name: Any) -> int:
        return len(name) - 1 if isinstance(name, _SEQUENCES) else 0

    def ends(self, keys: Array) -> Array:
        """Return the tail and the head of each edge, which is just what its key holds."""
        return keys

    def spanned(self, first: Array, second: Array, shared: Array) -> Array:
        """Return the key of the simplex on the vertices of `first` and `second`, which have the face `shared`."""
        vertex_only_in_second = second.sum(axis=1) - shared.sum(axis=1)
        return np.sort(np.column_stack([first, vertex_only_in_second]), axis=1)

    def cuts(self, keys: Array, m: int, n: int) -> Cuts:
        return simplex_cuts(keys, m)

    def higher_cuts(self, keys: Array, m: int, n: int, i: int) -> Cuts:
        return higher_simplex_cuts(keys, m, n, i)


class SimplexNames(AllCells):
    """The names of all simplices of dim `n` in a listed complex, in the order of their places."""

    def __init__(self, simplices: Simplices, n: int, locator: Locator = BY_NUMBER) -> None:
        self.locator = locator
        self.simplices = simplices
        self.n = n
        self.size = simplices.count(n)

    def keys(self, places: Array) -> Array:
        return self.simplices.vertices(self.n, places)

    def places(self, keys: Array) -> Array:
        return self.simplices.find(keys)

    def at(self, places: Array) -> list[Any]:
        return VertexNaming(self.simplices).names(self.keys(places))

    def find(self, names: Sequence[Any]) -> tuple[Array, Array]:
        """Return the place of each name or -1, and whether the name has the opposite orientation."""
        keys, is_flipped = VertexNaming(self.simplices).keys(self.n, names)
        return self.places(keys), is_flipped
