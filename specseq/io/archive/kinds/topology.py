"""The records of chain maps, pairs, extended persistence, levels on a space and group actions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....base.arguments import as_floats
from ....base.arrays import Array
from ....complexes.chain import ChainComplex, matrices_of
from ....linalg.fields import Field
from ....linalg.matrix import GradedMatrix
from ....spaces.cell_complex import space_of
from ....spaces.constructions.self_maps import as_rounding_tolerance
from ....spaces.simplicial.complex import SimplicialComplex
from ....topology.equivariant.actions import Action
from ....topology.equivariant.borel import Borel, action_of, checked_max_dim
from ....topology.extended.extended import Extended, extended
from ....topology.filtrations.filtered_space import FilteredSpace, recipe_of
from ....topology.pairs.chain_map import ChainMap
from ....topology.pairs.pair import Pair, spaces_of
from ....topology.pairs.relative import relative
from .common import Fields, SavedSpace, SavedTable, checked_places, saved_matrices, saved_table
from .subcomplexes import as_subcomplex

_SUBSPACES = ("subspace", "modulo")  # the fields of a SpacePair


def chain_map_fields(f: ChainMap) -> Fields:
    """Return the fields of a `ChainMap` record, which are also those of a `Pair` record."""
    return {"source": f.source, "target": f.target, "maps": saved_matrices(f.maps)}


def rebuild_chain_map(source: ChainComplex, target: ChainComplex, maps: SavedTable[int, GradedMatrix]) -> ChainMap:
    return ChainMap(source, target, dict(maps))


def rebuild_pair(source: ChainComplex, target: ChainComplex, maps: SavedTable[int, GradedMatrix]) -> Pair:
    checked = rebuild_chain_map(source, target, maps)
    matrices = matrices_of(checked.maps)
    if not all(_is_inclusion(matrices[n]) for n in source.modules):
        raise ValueError("the map of a pair does not take cells to distinct cells")
    return Pair(checked.source, checked.target, matrices)


def _is_inclusion(matrix: GradedMatrix) -> bool:
    """Tell whether each column has one entry, which is ±1, and no two of them share a row."""
    field = matrix.field
    has_only_signs = set(field.signed(np.unique(matrix.data))) <= {1, -1, field.characteristic - 1}
    has_one_per_column = bool((np.diff(matrix.indptr) == 1).all())
    return has_only_signs and has_one_per_column and len(np.unique(matrix.indices)) == matrix.nnz


def has_spaces(pair: Pair) -> bool:
    return spaces_of(pair) is not None


def space_pair_fields(pair: Pair) -> Fields:
    spaces = spaces_of(pair)
    assert spaces is not None
    fields: Fields = {"space": spaces.whole, "subspace": spaces.part, "field": pair.field}
    if spaces.modulo is not None:
        fields["modulo"] = spaces.modulo
    own_inputs = [name for name in _SUBSPACES if name in fields and _only_seems_selected(fields[name], fields["space"])]
    if own_inputs:
        fields["own_inputs"] = own_inputs
    return fields


def _only_seems_selected(inner: SavedSpace, whole: SavedSpace) -> bool:
    """Tell whether a subspace has the degrees of its space, although it was built from an input of its own."""
    has_own_input = space_of(inner).locator.source is not space_of(whole).locator.source
    return has_own_input and as_subcomplex(inner, whole) is not None


def _selected_if_possible(inner: SavedSpace, whole: SavedSpace) -> SavedSpace:
    selected = as_subcomplex(inner, whole)
    return inner if selected is None else selected


def rebuild_space_pair(
    space: SavedSpace,
    subspace: SavedSpace,
    field: Field,
    modulo: SavedSpace | None = None,
    own_inputs: Sequence[str] = (),
) -> Pair:
    """A subspace that has the degrees of the space takes them from the same input, unless the record says otherwise."""
    if not set(own_inputs) <= set(_SUBSPACES):
        raise ValueError("only the subspace and the modulo of a pair can have inputs of their own")
    if "subspace" not in own_inputs:
        subspace = _selected_if_possible(subspace, space)
    if modulo is not None and "modulo" not in own_inputs:
        modulo = _selected_if_possible(modulo, space)
    return relative(space, subspace, field=field, modulo=modulo)


def extended_fields(persistence: Extended) -> Fields:
    """Save no function: the degrees of the space are its values."""
    return {"space": persistence.space, "field": persistence.field}


def rebuild_extended(space: SavedSpace, field: Field) -> Extended:
    return extended(space, field=field)


def filtered_space_fields(filtered: FilteredSpace) -> Fields:
    level_values, is_flat, ranks = recipe_of(filtered)
    return {
        "space": filtered.space,
        "field": filtered.field,
        "levels": saved_table(filtered.levels),
        "level_values": level_values,
        "is_flat": is_flat,
        "ranks": ranks,
    }


def rebuild_filtered_space(
    space: SavedSpace,
    field: Field,
    levels: SavedTable[int, Array],
    level_values: Array | None,
    is_flat: bool,
    ranks: Array | None,
) -> FilteredSpace:
    if ranks is not None:
        _check_ranks(ranks, space)
    if level_values is not None:
        level_values = as_floats(level_values, "the values of the levels")
    return FilteredSpace(space, field, dict(levels), level_values=level_values, is_flat=bool(is_flat), ranks=ranks)


def _check_ranks(ranks: Array, space: SavedSpace) -> None:
    if not isinstance(space, SimplicialComplex):
        raise ValueError("only the vertices of a simplicial complex have ranks")
    vertex_count = len(space.vertices)
    if len(checked_places(ranks, vertex_count)) != vertex_count:
        raise ValueError("there is not one rank for each vertex")


def borel_fields(sequence: Borel) -> Fields:
    """Save the action, and not the complex, which is many times as large as the space."""
    action = action_of(sequence)
    return {
        "space": sequence.space,
        "generators": action.generators,
        "max_dim": sequence.max_dim,
        "field": sequence.field,
        "tolerance": action.tolerance,
    }


def rebuild_borel(space: SavedSpace, generators: Array, max_dim: int, field: Field, tolerance: float | None) -> Borel:
    vertex_count = len(space.cells(0))
    if checked_places(generators, vertex_count, axes=2).shape[1] != vertex_count:
        raise ValueError("a symmetry has not one image for each vertex")
    action = Action(space, generators.astype(np.int32), as_rounding_tolerance(tolerance))
    return Borel(action, checked_max_dim(space, max_dim), field)
