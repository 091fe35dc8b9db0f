"""The homology of a pair over the integers: that of the cells of X, with each cell of A as a relation."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...complexes.chain import over_integers
from ...integers.complex import Relations, dims_for, integer_chains
from ...integers.groups import AbelianGroup
from ...integers.homology import homology_at
from ...integers.matrix import unit_vectors
from ...integers.residues import LARGE_FIELD
from ...spaces.cell_complex import CellComplex
from .chain_map import ChainMap


def relative_group(pair: ChainMap, whole: CellComplex[Any] | None, n: int, degree: float) -> AbelianGroup:
    """Return H_n(X, A) at a degree, given the inclusion over any field, and X as a space if the pair knows it."""
    chains = over_integers(pair.target) if whole is None else whole.chains(LARGE_FIELD)
    dims = dims_for(n, size=lambda m: len(chains.modules[m].generators))
    of_whole = integer_chains(chains.modules, chains.boundaries, dims)
    relations = {}
    for m, degrees in of_whole.degrees.items():
        inclusion = pair.maps[m].matrix  # each column is one cell, and its sign does not matter
        relations[m] = Relations(unit_vectors(inclusion.entry_rows, len(degrees)), inclusion.column_degrees)
    return homology_at(replace(of_whole, relations=relations), n, degree)
