"""Naive linear algebra over the integers, on dense arrays of Python's own. Vectors are columns."""

from math import gcd, lcm

import numpy as np


def diagonalised(matrix):
    """Return the entries of a diagonal form that are not zero, and a basis of the kernel, by Euclid's algorithm."""
    height, width = matrix.shape
    work = np.vstack([matrix.astype(object), np.identity(width, object)])  # the lower rows record the column steps
    rank = 0
    while (entries := np.argwhere(work[rank:height, rank:] != 0) + rank).size:
        i, j = min(entries.tolist(), key=lambda place: abs(work[place[0], place[1]]))
        work[[rank, i]] = work[[i, rank]]
        work[:, [rank, j]] = work[:, [j, rank]]
        pivot = work[rank, rank]
        for row in rank + 1 + np.flatnonzero(work[rank + 1 : height, rank]):
            work[row] -= work[row, rank] // pivot * work[rank]
        for column in rank + 1 + np.flatnonzero(work[rank, rank + 1 :]):
            work[:, column] -= work[rank, column] // pivot * work[:, rank]
        if not work[rank + 1 : height, rank].any() and not work[rank, rank + 1 :].any():
            rank += 1
    return [abs(work[i, i]) for i in range(rank)], work[height:, rank:]


def smith(*matrices):
    """Return the diagonal of the Smith form of some matrices side by side, without its zeros."""
    diagonal, _ = diagonalised(np.hstack(matrices))
    for i in range(len(diagonal)):
        for j in range(i + 1, len(diagonal)):
            diagonal[i], diagonal[j] = gcd(diagonal[i], diagonal[j]), lcm(diagonal[i], diagonal[j])
    return diagonal


def kernel(matrix):
    return diagonalised(matrix)[1]


def quotient(cycles, boundaries):
    """Return the rank and the torsion of a kernel, given by a basis, modulo some vectors in it."""
    diagonal = smith(boundaries)
    return cycles.shape[1] - len(diagonal), [order for order in diagonal if order > 1]


def spans(vectors, others):
    """Tell whether some other vectors are integer combinations of some vectors."""
    return smith(vectors, others) == smith(vectors)


def as_columns(chains, names):
    matrix = np.zeros((len(names), len(chains)), object)
    places = {name: i for i, name in enumerate(names)}
    for j, chain in enumerate(chains):
        for name, value in chain.items():
            matrix[places[name], j] = value
    return matrix


def check_group(group, names, cycles, boundaries):
    """Check a group and its generators against a kernel and some vectors in it. Return the generators."""
    assert (group.rank, group.torsion) == quotient(cycles, boundaries)
    generators = as_columns(group.cycles, names)
    assert spans(cycles, generators)
    assert spans(np.hstack([generators, boundaries]), cycles)
    assert spans(boundaries, generators[:, group.rank :] * np.array(group.torsion, object))
    return generators


def random_complex(rng, largest=3, size=5):
    """Return boundaries by dim from 0 to 4, and levels from 0 to 3 that they do not raise."""
    levels = {-1: np.zeros(0, int)}
    boundaries = {-1: np.zeros((0, 0), object)}
    for n in range(5):
        levels[n] = rng.integers(4, size=rng.integers(1, size + 1) if n < 4 else 0)
        boundaries[n] = np.zeros((len(levels[n - 1]), len(levels[n])), object)
        for j, level in enumerate(levels[n]):
            below = levels[n - 1] <= level
            cycles = kernel(boundaries[n - 1][:, below])
            factors = rng.integers(-largest, largest + 1, cycles.shape[1]) * (rng.random(cycles.shape[1]) < 0.5)
            boundaries[n][below, j] = cycles @ factors.astype(object)
    return boundaries, levels
