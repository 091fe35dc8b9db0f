"""The homology of a pair over the integers: that of the cells of X, with each cell of A as a relation."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...complexes.chain import ChainComplex, over_integers
from ...complexes.truncation import Truncation
from ...integers.complex import Relations, dims_for, integer_chains
from ...integers.groups import AbelianGroup
from ...integers.homology import homology_at
from ...integers.matrix import unit_vectors
from ...integers.residues import LARGE_FIELD
from ...spaces.core.space import Space
from ...spaces.cubical.space import CubicalSpace
from ...spaces.rips.space import RipsSpace
from .chain_map import ChainMap
from .inclusion import map_by_names
from .integral_cone import cone_of_images


def group_of_spaces(whole: Space, subspace: Space, n: int, degree: float) -> AbelianGroup:
    """Return H_n(X, A) at a degree. Unless X is a large image, this lists its cells: of a Rips complex only some."""
    if isinstance(whole, CubicalSpace) and not whole.is_listed:
        return homology_at(cone_of_images(whole, subspace, n), n, degree)
    if isinstance(whole, RipsSpace) and not whole.is_listed:
        whole = whole.until(Truncation(max_dim=max(n, 0), max_edge=min(degree, whole.truncation.max_edge)))
    stored = whole.stored
    to_subspace = map_by_names(whole, subspace)

    def cells_of_subspace(m: int) -> Relations:
        joins = subspace.degrees_of(m, to_subspace.renamed_keys(stored.cells[m].every_key()))
        cells = np.flatnonzero(joins < np.inf)
        return Relations(unit_vectors(cells, len(joins)), joins[cells])

    return _modulo(stored.chains(LARGE_FIELD), cells_of_subspace, n, degree)


def group_of_inclusion(inclusion: ChainMap, n: int, degree: float) -> AbelianGroup:
    """Return H_n(X, A) at a degree, for a pair that has only its inclusion of chains, over any field."""

    def cells_of_subspace(m: int) -> Relations:
        matrix = inclusion.maps[m].matrix  # each column is one cell, and its sign does not matter
        return Relations(unit_vectors(matrix.entry_rows, matrix.shape[0]), matrix.column_degrees)

    return _modulo(over_integers(inclusion.target), cells_of_subspace, n, degree)


def _modulo(chains: ChainComplex, relations_in: Callable[[int], Relations], n: int, degree: float) -> AbelianGroup:
    dims = dims_for(n, size=lambda m: len(chains.modules[m].generators))
    of_whole = integer_chains(chains.modules, chains.boundaries, dims)
    relations = {m: relations_in(m) for m in of_whole.degrees}
    return homology_at(replace(of_whole, relations=relations), n, degree)
