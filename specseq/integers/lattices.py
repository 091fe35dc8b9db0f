"""Hermite and Smith forms of dense matrices, by FLINT.

A matrix here is an array of Python's integers, and its vectors are its *rows*. A lattice is given by vectors that span
it. Its *echelon basis* is the rows of its Hermite form: each starts further to the right than the one before.
"""

from __future__ import annotations

from itertools import combinations
from math import gcd
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.limits import check_size, limit
from .matrix import from_dense

# An entry counts as so many cells against the limit: of any dense matrix, and of one that FLINT must reduce.
_CELLS_PER_ENTRY = 2
_CELLS_PER_ENTRY_OF_BLOCK = 100


def flint() -> ModuleType:
    """Import FLINT, or say how to install it."""
    try:
        import flint as module
    except ImportError:
        raise ImportError(
            "computing over the integers needs python-flint: install specseq with its extra, specseq[integers], "
            'as in pip install ".[integers]"'
        ) from None
    return module


def _to_flint(matrix: Array) -> Any:
    return flint().fmpz_mat(*matrix.shape, matrix.ravel().tolist())


def _from_flint(matrix: Any) -> Array:
    return np.array(list(map(int, matrix.entries())), object).reshape(matrix.nrows(), matrix.ncols())


def identity(size: int) -> Array:
    return np.identity(size, object)


def product(left: Array, right: Array) -> Array:
    return from_dense(left).times(from_dense(right)).dense()  # most entries are zero


def echelon_basis(vectors: Array) -> Array:
    """Return the echelon basis of the lattice that some vectors span.

    FLINT's time grows quickly with the size, however sparse the matrix is. So it gets one block at a time.
    """
    hermite = np.zeros(vectors.shape, object)
    for rows, columns in _blocks(vectors):
        check_dense(len(rows) * len(columns), cells_per_entry=_CELLS_PER_ENTRY_OF_BLOCK)
        block = np.ix_(rows, columns)
        hermite[block] = _from_flint(_to_flint(vectors[block]).hnf())
    rows, columns = np.nonzero(hermite)
    nonzero_rows, first_entries = np.unique(rows, return_index=True)
    return hermite[nonzero_rows[np.argsort(columns[first_entries])]]


def _blocks(matrix: Array) -> list[tuple[Array, Array]]:
    """Return the rows and the columns of the smallest blocks of which a matrix is the direct sum, apart from zeros."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    height, width = matrix.shape
    rows, columns = np.nonzero(matrix)
    if not len(rows):
        return []
    graph = coo_array((np.ones(len(rows)), (rows, height + columns)), shape=(height + width, height + width))
    _, labels = connected_components(graph, directed=False)
    row_labels, column_labels = np.split(labels, [height])
    return [
        (np.flatnonzero(row_labels == label), np.flatnonzero(column_labels == label))
        for label in np.unique(row_labels[rows])
    ]


def check_dense(entry_count: int, cells_per_entry: int = _CELLS_PER_ENTRY) -> None:
    """Raise `LimitError` if a dense matrix is too large."""
    check_size(
        entry_count,
        "a normal form over Z would need a matrix of {} entries",
        "Use a lower degree, fewer levels or a smaller complex",
        most=limit("cells") // cells_per_entry,
    )


def _with_transform(matrix: Array) -> tuple[Array, Array]:
    """Return the Hermite form H of a matrix A, with its zero rows, and an invertible matrix T for which T A = H."""
    height, width = matrix.shape
    both = echelon_basis(np.hstack([matrix, identity(height)]))
    return both[:, :width], both[:, width:]


def where_zero(conditions: Array, values: Array) -> Array:
    """Return the echelon basis of the lattice of all x @ values, for the integer vectors x with x @ conditions = 0."""
    count = conditions.shape[1]
    basis = echelon_basis(np.hstack([conditions, values]))
    return basis[(basis[:, :count] == 0).all(axis=1), count:]


def short_basis(basis: Array) -> Array:
    """Return another basis of a lattice, of short vectors."""
    return _from_flint(_to_flint(basis).lll()) if basis.size else basis


class Coordinates(NamedTuple):
    """Some vectors as quotients @ basis + remainders. A remainder is zero just if its vector lies in the lattice."""

    quotients: Array
    remainders: Array


def coordinates(vectors: Array, basis: Array) -> Coordinates:
    """Divide some vectors by an echelon basis."""
    quotients = np.zeros((len(vectors), len(basis)), object)
    remainders = vectors.copy()
    for i, row in enumerate(basis):
        support = np.flatnonzero(row)
        quotients[:, i] = remainders[:, support[0]] // row[support[0]]
        remainders[:, support] -= np.outer(quotients[:, i], row[support])
    return Coordinates(quotients, remainders)


class Smith(NamedTuple):
    """A quotient of Z^k as a sum of cyclic groups: first the infinite ones, and then the finite ones by rising order.

    Attributes:
        orders: The order of each, with 0 for an infinite one. Each finite order is over 1, and divides the next.
        generators: A vector of Z^k for each.
        projection: The matrix for which x @ projection is the class of x, as a combination of the generators.
    """

    orders: list[int]
    generators: Array
    projection: Array


def smith(relations: Array) -> Smith:
    """Return the quotient by the lattice that some vectors span."""
    size = relations.shape[1]
    basis = echelon_basis(relations)
    if not len(basis):
        return Smith([0] * size, identity(size), identity(size))
    diagonal, change = _diagonalised(basis)
    finite = sorted((i for i, order in enumerate(diagonal) if order > 1), key=diagonal.__getitem__)
    for i, j in combinations(finite, 2):
        if diagonal[j] % diagonal[i]:
            _make_divide(diagonal, change, i, j)
    orders = diagonal + [0] * (size - len(diagonal))
    kept = [*range(len(diagonal), size), *(i for i in finite if diagonal[i] > 1)]
    _, inverse = _with_transform(change)  # whose Hermite form is the identity
    return Smith([orders[i] for i in kept], generators=inverse[kept], projection=change[:, kept])


def _diagonalised(basis: Array) -> tuple[list[int], Array]:
    """Return a positive diagonal and an invertible matrix W, so that the diagonal matrix spans what basis @ W does.

    It takes Hermite forms of the columns and of the rows in turn, as Kannan and Bachem do.
    """
    change = identity(basis.shape[1])
    while np.count_nonzero(basis) > np.count_nonzero(basis.diagonal()):
        hermite, transform = _with_transform(basis.T)
        change = product(change, transform.T)
        basis = echelon_basis(hermite.T)
    return basis.diagonal().tolist(), change


def _make_divide(diagonal: list[int], change: Array, i: int, j: int) -> None:
    """Replace two entries of the diagonal by their gcd and their lcm, and change those two columns of W to match."""
    a = diagonal[i]
    b = diagonal[j]
    common = gcd(a, b)
    s = pow(a // common, -1, b // common)
    t = (common - s * a) // b  # so that s a + t b is the gcd
    change[:, [i, j]] = change[:, [i, j]] @ np.array([[s, -b // common], [t, a // common]], object)
    diagonal[i] = common
    diagonal[j] = a * b // common
