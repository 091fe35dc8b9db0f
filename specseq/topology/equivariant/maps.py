"""The map of Borel complexes that an equivariant map f of spaces induces. It takes e ⊗ c to e ⊗ f(c)."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from ...linalg.matrix import GradedMatrix, blocks
from ...modules.module import Module
from ...modules.names import Joined
from ...spaces.kinds import door_of
from ..pairs.space_maps import Matrices, chain_matrices
from .actions import Action
from .borel import Borel, action_of
from .coinvariants import has_only_coinvariants, orbits_in


def equivariant_matrices(source: Borel, target: Borel, vertex_map: Any, missing: str) -> Matrices:
    """Return the matrices of the induced map by dim. They need not be homogeneous.

    `missing` is the message for a {cell} whose {image} is not in the target.
    """
    _check_same_group(action_of(source), action_of(target))
    cell_map = door_of(source.space).cell_map(target.space, vertex_map)
    on_cells = chain_matrices(source.space, target.space, cell_map, source.field, missing)
    if not on_cells:
        return {}
    _check_equivariant(action_of(source), action_of(target), on_cells[0])
    in_dim = _on_orbits if has_only_coinvariants(action_of(source).group, source.field) else _on_blocks
    return {n: in_dim(source, target, on_cells, n) for n in source.complex.modules if n in target.complex.modules}


def _check_same_group(source: Action, target: Action) -> None:
    """Groups whose generators correspond are numbered alike, and so they have the same resolution."""
    has_same_generators = source.group.generators == target.group.generators
    if not has_same_generators or not np.array_equal(source.group.table, target.group.table):
        raise ValueError(
            f"the two sequences are not of one group: their actions generate {source.group.order:,} and "
            f"{target.group.order:,} permutations. Give both a list of maps that correspond, in the same order"
        )


def _check_equivariant(source: Action, target: Action, on_vertices: GradedMatrix) -> None:
    f = on_vertices.entry_rows  # each vertex has one image
    differs = f[source.generators] != target.generators[:, f]
    if differs.any():
        i, vertex = np.argwhere(differs)[0].tolist()
        raise ValueError(
            f"the map is not equivariant: at the vertex {source.stored.cells[0].label(vertex)} it does not commute "
            f"with map {i} of the action. Change the map, or one of the actions"
        )


def _on_orbits(source: Borel, target: Borel, on_cells: Matrices, n: int) -> GradedMatrix:
    cells = orbits_in(action_of(source), n, source.field).cells
    projection = orbits_in(action_of(target), n, target.field).projection
    return projection @ on_cells[n].take(columns=cells)


def _on_blocks(source: Borel, target: Borel, on_cells: Matrices, n: int) -> GradedMatrix:
    """Each generator e of the resolution has a block of chains e ⊗ c. The target lacks it if it has no such cell c."""
    source_blocks = _blocks_of(source.complex.modules[n])
    target_blocks = _blocks_of(target.complex.modules[n])
    row_of = {e: row for row, e in enumerate(target_blocks)}
    nonzero_blocks = {}
    for column, (e, span) in enumerate(source_blocks.items()):
        if e in row_of:
            level = int(source.complex.levels[n][span.start])
            nonzero_blocks[row_of[e], column] = on_cells[n - level]
    rows = [target.complex.modules[n].generators[span] for span in target_blocks.values()]
    columns = [source.complex.modules[n].generators[span] for span in source_blocks.values()]
    return blocks(nonzero_blocks, rows, columns, source.field)


def _blocks_of(module: Module) -> dict[Hashable, slice]:
    """Return the places of the generators e ⊗ c of a module, by the name of e."""
    names = module.names
    assert isinstance(names, Joined) and names.tags is not None
    return dict(zip(names.tags, map(slice, names.starts[:-1], names.starts[1:]), strict=True))
