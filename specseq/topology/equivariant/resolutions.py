"""A small free resolution ... → F_1 → F_0 → k of a field, as a module over the algebra kG of a finite group.

F_p has some *generators* e_i, whose number is its *rank*. As a vector space it has the basis g e_i, for all g in G, and
a vector holds the coefficient of g e_i in its row i |G| + g. A resolution is the list of its boundaries d_1, d_2, ...,
each as a matrix with a column for the boundary of each generator. All degrees in these matrices are 0.
"""

from __future__ import annotations

from itertools import count

import numpy as np

from ...base.arrays import Array
from ...base.limits import check_size, limit
from ...linalg.fields import Field
from ...linalg.indexing import first_indices
from ...linalg.matrix import GradedMatrix, from_entries, hstack, zeros
from ...linalg.reduction import Reduction
from .groups import SUBGROUP, Group

_TRIES = 4  # of random generators, before their number is raised
_CELLS_PER_ENTRY = 10  # an entry of a dense matrix that must be reduced counts as so many cells against the limit


def periodic_resolution(order: int, generator: int, length: int, field: Field) -> list[GradedMatrix]:
    """Return the resolution of rank 1 for a cyclic group. Its boundaries are g - 1 and the sum of G, in turn."""
    difference = _one_column(np.array([generator, 0]), field.signs(np.array([False, True])), order, field)
    total = _one_column(np.arange(order), field.ones(order), order, field)
    return [difference if p % 2 else total for p in range(1, length + 1)]


def resolution_by_kernels(group: Group, length: int, field: Field) -> list[GradedMatrix]:
    """Return a resolution over a finite field, in which each F_p has a few generators for the kernel before it.

    The group is not cyclic, and its element 0 is the identity. If its order is a power of the characteristic, this is
    the minimal resolution. The same group always gets the same one.
    """
    random = np.random.default_rng(0)
    linear_map = _one_column(np.arange(group.order), field.ones(group.order), group.order, field).T  # F_0 → k
    boundaries = []
    for p in range(1, length + 1):
        what = f"the resolution of this group would need a matrix of {{}} entries in dim {p}"
        remedy = f"Lower max_dim. {SUBGROUP}"
        check_size(linear_map.shape[1] ** 2, what, remedy, most=limit("cells") // _CELLS_PER_ENTRY)
        boundary = _few_generators(group, Reduction(linear_map).kernel(), random)
        boundaries.append(boundary)
        linear_map = _all_translates(group, boundary)
    return boundaries


def _few_generators(group: Group, basis: GradedMatrix, random: np.random.Generator) -> GradedMatrix:
    """Return a few vectors that generate a submodule K, which is given by a basis.

    Let IK be the span of all gv - v. The group acts trivially on K / IK, so any generators include a basis of that. For
    a p-group they need no more, by Nakayama's lemma. Otherwise they must generate IK as well, which random vectors of
    IK, added to them, are likely to do with few further generators.
    """
    differences = hstack(*(_translates(group, g, basis) - basis for g in group.generators))
    in_turn = Reduction(hstack(differences, basis), track=False).pivot_columns
    is_difference = in_turn < differences.shape[1]
    basis_of_ik = differences.take(columns=in_turn[is_difference])
    needed = basis.take(columns=in_turn[~is_difference] - differences.shape[1])

    generators = needed
    tries = count()
    while _dim_of_span(group, generators) < basis.shape[1]:
        extra_count = next(tries) // _TRIES
        padded = hstack(needed, zeros(basis.row_degrees, np.zeros(extra_count), basis.field))
        generators = padded + _random_combinations(basis_of_ik, padded.shape[1], random)
    return generators


def _dim_of_span(group: Group, generators: GradedMatrix) -> int:
    """Return the dimension of the submodule that some vectors generate."""
    return len(Reduction(_all_translates(group, generators), track=False).pivot_columns)


def _translates(group: Group, g: int, vectors: GradedMatrix) -> GradedMatrix:
    """Return g times each vector."""
    i, h = np.divmod(first_indices(vectors.shape[0]), np.int32(group.order))
    return vectors.place_rows(i * np.int32(group.order) + group.table[g, h], vectors.row_degrees)


def _all_translates(group: Group, vectors: GradedMatrix) -> GradedMatrix:
    """Return the matrix over k of the map that takes e_j to vector j. Its column j |G| + g is g times that vector."""
    by_element = hstack(*(_translates(group, g, vectors) for g in range(group.order)))
    by_vector = np.arange(by_element.shape[1]).reshape(group.order, vectors.shape[1]).T
    return by_element.take(columns=by_vector.ravel())


def _random_combinations(vectors: GradedMatrix, size: int, random: np.random.Generator) -> GradedMatrix:
    field = vectors.field
    coefficients = random.integers(field.characteristic, size=(vectors.shape[1], size))
    rows, columns = coefficients.nonzero()
    values = field.elements(coefficients[rows, columns])
    return vectors @ from_entries(rows, columns, values, vectors.column_degrees, np.zeros(size), field)


def _one_column(rows: Array, values: Array, height: int, field: Field) -> GradedMatrix:
    return from_entries(rows, np.zeros(len(rows), np.int32), values, np.zeros(height), np.zeros(1), field)
