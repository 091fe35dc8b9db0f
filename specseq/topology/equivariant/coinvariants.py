"""The chains of a space modulo a group, k ⊗_G C(X).

Where the order of G is not zero in the field k, the field is a projective module, and so its own resolution. These
chains are then the whole Borel complex, and all lie at level 0.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...complexes.chain import known_complex
from ...complexes.filtered import FilteredComplex, known_filtration
from ...complexes.truncation import Truncation
from ...linalg.fields import Field
from ...linalg.matrix import GradedMatrix, from_entries
from ...modules.module import free_module
from ...modules.names import Joined
from .actions import Action
from .groups import Group


def has_only_coinvariants(group: Group, field: Field) -> bool:
    """Tell whether these chains serve as the Borel complex. A cyclic group always keeps its periodic resolution."""
    is_order_zero = field.characteristic > 0 and group.order % field.characteristic == 0
    return not is_order_zero and group.cyclic_generator is None


class Orbits(NamedTuple):
    """The chains of one dim modulo the group: some `cells` that are a basis, and the `projection` of all cells."""

    cells: Array
    projection: GradedMatrix


def orbits_in(action: Action, n: int, field: Field) -> Orbits:
    """Each orbit is known by its first cell. A cell that some symmetry turns over in its place is its own negative."""
    places, flips = action.moves(n)
    degrees = action.degrees[n]
    is_zero = ((places == np.arange(len(degrees))) & flips).any(axis=0)
    cells = np.flatnonzero(~is_zero)
    to_first = places.argmin(axis=0)[cells]  # for each cell, an element that takes it to the first of its orbit
    first_cells, rows = np.unique(places[to_first, cells], return_inverse=True)
    signs = field.signs(flips[to_first, cells])
    return Orbits(first_cells, from_entries(rows, cells, signs, degrees[first_cells], degrees, field))


def coinvariants(action: Action, truncation: Truncation, field: Field) -> FilteredComplex:
    """Return the chains modulo the group, up to the dim `max_dim` + 1. The orbit of the cell c is named ("e0", c)."""
    dims = range(min(len(action.degrees), truncation.max_dim + 2))
    orbits = [orbits_in(action, n, field) for n in dims]
    modules = {}
    levels = {}
    boundaries = {}
    for n, (cells, _) in enumerate(orbits):
        names = Joined([action.stored.cells[n].take(cells)], tags=["e0"])
        modules[n] = free_module(action.degrees[n][cells], field, names)
        levels[n] = np.zeros(len(cells), np.int64)
        if n > 0:
            boundaries[n] = orbits[n - 1].projection @ action.boundary(n, field).take(columns=cells)
    return known_filtration(known_complex(modules, boundaries, field, truncation), levels)
