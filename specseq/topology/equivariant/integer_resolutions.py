"""The Borel complex over the integers, from a free resolution of Z over the group ring ZG.

A resolution is written as in `resolutions.py`, where the coefficient of g e_i has the place i |G| + g. But while it is
being found its vectors are the rows of dense arrays, as in `integers/lattices.py`.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from ...base.arrays import Array
from ...base.limits import check_size, limit
from ...complexes.filtered import FilteredComplex
from ...complexes.truncation import Truncation
from ...integers.lattices import coordinates, echelon_basis, identity, short_basis, where_zero
from ...integers.matrix import IntegerMatrix, from_dense, from_graded
from ...integers.residues import RATIONALS, exactly, lifted
from ...linalg.fields import Field
from .actions import Action
from .chains import tensor_with_resolution
from .groups import SUBGROUP, Group
from .resolutions import periodic_resolution

_CELLS_PER_ENTRY = 100  # an entry of a dense matrix whose kernel is needed counts as so many cells against the limit


def integer_borel_complex(action: Action, truncation: Truncation) -> FilteredComplex:
    """Return the Borel complex over Q, or over a prime field that holds the residues of its integers."""
    group = action.group
    length = truncation.max_dim + 1
    if group.cyclic_generator is None:
        resolution = _resolution_by_kernels(group, length)
    else:
        resolution = list(map(from_graded, periodic_resolution(group.order, group.cyclic_generator, length, RATIONALS)))
    return exactly(partial(_tensor, action, resolution, truncation))


def _tensor(action: Action, resolution: list[IntegerMatrix], truncation: Truncation, field: Field) -> FilteredComplex:
    boundaries = [boundary.over(field) for boundary in resolution]
    for boundary in boundaries:
        lifted(boundary.data, field, terms=action.group.order)  # an entry of the complex has a term for each element
    return tensor_with_resolution(action, boundaries, truncation, field)


def _resolution_by_kernels(group: Group, length: int) -> list[IntegerMatrix]:
    """Return a resolution in which each F_p has a few short generators for the kernel before it."""
    linear_map = np.ones((group.order, 1), object)  # F_0 → Z
    boundaries = []
    for p in range(1, length + 1):
        what = f"the resolution of this group over Z would need a matrix of {{}} entries in dim {p}"
        check_size(len(linear_map) ** 2, what, f"Lower max_dim. {SUBGROUP}", most=limit("cells") // _CELLS_PER_ENTRY)
        kernel = short_basis(where_zero(linear_map, identity(len(linear_map))))
        generators = _few_generators(group, kernel)
        boundaries.append(from_dense(generators.T))
        linear_map = np.vstack([_translates(group, generator) for generator in generators])
    return boundaries


def _few_generators(group: Group, basis: Array) -> Array:
    """Choose from a basis of a submodule some vectors that generate it: always the shortest that is still missing."""
    missing = basis[np.argsort(np.abs(basis).sum(axis=1), kind="stable")]
    span = basis[:0]
    generators = []
    while len(missing):
        generators.append(missing[0])
        span = echelon_basis(np.vstack([span, _translates(group, missing[0])]))
        missing = missing[(coordinates(missing, span).remainders != 0).any(axis=1)]
    return np.array(generators, object)


def _translates(group: Group, vector: Array) -> Array:
    """Return a row with g times a vector, for each element g."""
    i, h = np.divmod(np.arange(len(vector)), group.order)
    translates = np.zeros((group.order, len(vector)), object)
    translates[np.arange(group.order)[:, None], i * group.order + group.table[:, h]] = vector
    return translates
