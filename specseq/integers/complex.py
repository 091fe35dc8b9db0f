"""Chain complexes of integers: with degrees and relations as they are given, and free at one degree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from ..base.arrays import Array, Degrees
from ..base.forms import Chain
from ..linalg.indexing import as_indices, degree_order
from ..modules.module import Module
from ..modules.morphism import Morphism
from ..modules.names import Names
from .division import divide, pivots_of, reduce
from .matrix import IntegerMatrix, from_graded, zero_matrix

Writer: TypeAlias = Callable[[int, IntegerMatrix], list[Chain]]  # from a dim and some chains to what users see


@dataclass(frozen=True)
class FreeComplex:
    """A complex of free abelian groups, whose generators have `levels`. Those of each dim go by rising level."""

    levels: Mapping[int, Array]
    boundaries: Mapping[int, IntegerMatrix]

    def levels_in(self, n: int) -> Array:
        return self.levels.get(n, np.empty(0, np.int64))

    def size(self, n: int) -> int:
        return len(self.levels_in(n))

    def boundary(self, n: int) -> IntegerMatrix:
        return self.boundaries[n] if n in self.boundaries else zero_matrix(self.size(n - 1), self.size(n))

    def restricted(self, places: Mapping[int, Array]) -> FreeComplex:
        """Return the complex on some generators of each dim, which must span a direct summand."""
        levels = {n: self.levels[n][places[n]] for n in self.levels}
        boundaries = {n: matrix.take(places[n - 1], places[n]) for n, matrix in self.boundaries.items()}
        return FreeComplex(levels, boundaries)


class Relations(NamedTuple):
    """The relations of one dim, as columns, and the degree from which each holds."""

    matrix: IntegerMatrix
    degrees: Degrees


@dataclass(frozen=True)
class IntegerChains:
    """Some dims of a complex of persistence modules with integer entries.

    Attributes:
        degrees: The degree of each generator, by dim.
        boundaries: The boundary of each dim n for which both n and n - 1 are present.
        write: Turns chains on the generators into chains on the user's cells.
        relations: Those of each dim that has any.
    """

    degrees: Mapping[int, Degrees]
    boundaries: Mapping[int, IntegerMatrix]
    write: Writer
    relations: Mapping[int, Relations] = field(default_factory=dict)


def dims_for(n: int, size: Callable[[int], int]) -> range:
    """Choose the dims from which to find H_n, given the number of generators in each.

    The dim n + 2 is not needed. But its pivots spare the reduction of as many columns below, so it is kept if small.
    """
    return range(n - 1, n + 3 if size(n + 2) < size(n + 1) else n + 2)


def integer_chains(
    modules: Mapping[int, Module], boundaries: Mapping[int, Morphism], dims: Iterable[int]
) -> IntegerChains:
    """Read some dims of a complex over Q, or of one over a prime field that holds the residues of its integers."""
    kept = {n: modules[n] for n in dims if n in modules}
    return IntegerChains(
        degrees={n: module.generators for n, module in kept.items()},
        boundaries={n: from_graded(boundaries[n].matrix, f"the boundary of dim {n}") for n in kept if n - 1 in kept},
        write=partial(_by_name, {n: module.names for n, module in kept.items()}),
        relations={
            n: Relations(from_graded(module.matrix, f"a relation of dim {n}"), module.relations)
            for n, module in kept.items()
            if len(module.relations)
        },
    )


def _by_name(names: Mapping[int, Names], n: int, chains: IntegerMatrix) -> list[Chain]:
    return chains.by_name(names[n])


class Snapshot:
    """A complex at one degree, as the free `complex` on the generators that have entered and that no relation removes.

    Args:
        chains: The complex at all degrees.
        degree: The degree.
        levels: The level of each generator of `chains`, by dim. By default all are 0.
    """

    def __init__(self, chains: IntegerChains, degree: float, levels: Mapping[int, Array] | None = None) -> None:
        if levels is None:
            levels = {n: np.zeros(len(degrees), np.int64) for n, degrees in chains.degrees.items()}
        entered = {n: _entered(degrees, levels[n], degree) for n, degrees in chains.degrees.items()}
        divisors = {n: _as_divisors(relations, entered[n], degree, n) for n, relations in chains.relations.items()}

        # A relation writes its pivot in terms of earlier generators, whose levels are no higher.
        free = {n: np.ones(len(places), bool) for n, places in entered.items()}
        for n, relations in divisors.items():
            free[n][pivots_of(relations)] = False
        self._places = {n: places[free[n]] for n, places in entered.items()}

        boundaries = {}
        for n, matrix in chains.boundaries.items():
            boundary = matrix.take(entered[n - 1], self._places[n])
            if n - 1 in divisors:
                boundary = divide(boundary, divisors[n - 1]).remainders.take(rows=free[n - 1])
            boundaries[n] = boundary
        self.complex = FreeComplex({n: levels[n][places] for n, places in self._places.items()}, boundaries)
        self._sizes = {n: len(degrees) for n, degrees in chains.degrees.items()}
        self._write = chains.write

    def write(self, n: int, chains: IntegerMatrix) -> list[Chain]:
        """Turn chains of the free complex into chains on the user's cells."""
        return self._write(n, chains.place_rows(self._places[n], self._sizes[n]))


def _entered(degrees: Degrees, levels: Array, degree: float) -> Array:
    """Return the generators that have entered, by level and then by degree. In that order their reduction is sparse."""
    places = as_indices(degrees <= degree)
    places = places[degree_order(degrees[places])]
    return places[np.argsort(levels[places], kind="stable")]


def _as_divisors(relations: Relations, entered: Array, degree: float, n: int) -> IntegerMatrix:
    """Return divisors, with a row for each generator that has entered, that span the relations at a degree."""
    matrix = relations.matrix.take(entered, relations.degrees <= degree)
    reduction = reduce(matrix, first_pivots=np.zeros(matrix.width, np.int32))
    left_over = divide(matrix.take(columns=reduction.resisting), reduction.divisors).remainders
    if len(left_over.data):
        raise ValueError(
            f"over Z each relation must have the coefficient 1 or -1 at its last generator, by level and then by "
            f"degree, but one of dim {n} does not: write it as the boundary of a new generator of dim {n + 1}"
        )
    return reduction.divisors
