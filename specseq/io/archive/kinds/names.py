"""The records of the names of a module's generators. Names that follow a rule are saved as that rule."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from math import prod

import numpy as np

from ....base.arrays import Array
from ....merge.chains.terms import OverlapNames
from ....modules.names import Joined, Listed, Names, Numbered, Rows
from ....spaces.cubical.cubes import CubeNames
from ....spaces.cubical.grid import GridNaming
from ....spaces.simplicial.names import SimplexNames, VertexNaming
from ....spaces.simplicial.simplices import Simplices
from .common import Fields, SavedLabels, checked_grid_shape, checked_labels, checked_places, checked_sizes


def numbered_names_fields(names: Numbered) -> Fields:
    return {"size": names.size, "letter": names.letter}


def rebuild_numbered_names(size: int, letter: str) -> Names:
    return Numbered(size, letter)


def listed_names_fields(names: Names) -> Fields:
    return {"names": list(names)}


def rebuild_listed_names(names: Sequence[Hashable]) -> Names:
    return Listed(names)


def row_names_fields(names: Rows) -> Fields:
    return {"labels": names.labels, "rows": names.rows, "row_tags": names.tags}


def rebuild_row_names(labels: Sequence[Hashable], rows: Array, row_tags: Array | None) -> Names:
    if row_tags is not None and row_tags.shape != (len(rows),):
        raise ValueError("there is not one tag for each name")
    return Rows(np.fromiter(labels, object, len(labels)), checked_places(rows, len(labels), axes=2), row_tags)


def set_fields(name: frozenset[Hashable]) -> Fields:
    return {"members": sorted(name, key=repr)}  # the order of a set differs from one process to the next


def rebuild_set(members: Sequence[Hashable]) -> frozenset[Hashable]:
    return frozenset(members)


def simplex_names_fields(names: SimplexNames) -> Fields:
    return {"simplices": names.simplices, "dim": names.n}


def rebuild_simplex_names(simplices: Simplices, dim: int) -> Names:
    return SimplexNames(simplices, dim)


def cube_names_fields(names: CubeNames) -> Fields:
    return {"shape": names.shape, "places": names.flat}


def rebuild_cube_names(shape: Sequence[int], places: Array) -> Names:
    shape = checked_sizes(shape)
    places = checked_places(places, prod(shape))
    if (np.diff(places) <= 0).any():
        raise ValueError("the cubes are not in order")
    return CubeNames(places, shape)


def joined_names_fields(names: Joined) -> Fields:
    return {"parts": names.parts, "tags": None if names.tags is None else list(names.tags)}


def rebuild_joined_names(parts: Sequence[Names], tags: Sequence[Hashable] | None) -> Names:
    return Joined(parts, tags)


def overlap_names_fields(names: OverlapNames) -> Fields:
    assert isinstance(names.naming, VertexNaming)
    labels = names.naming.vertices.labels
    return {"pieces": names.pieces, "groups": names.groups, "labels": labels, "simplices": names.keys}


def rebuild_overlap_names(pieces: Array, groups: Array, labels: SavedLabels, simplices: Array) -> Names:
    naming = VertexNaming(Simplices(checked_labels(labels), ()))
    groups = checked_places(groups, len(pieces))
    keys = checked_places(simplices, len(labels), axes=2)
    return OverlapNames(pieces, groups, naming, keys)


def are_cubes(names: OverlapNames) -> bool:
    return isinstance(names.naming, GridNaming)


def overlap_cubes_fields(names: OverlapNames) -> Fields:
    assert isinstance(names.naming, GridNaming)
    return {"pieces": names.pieces, "groups": names.groups, "shape": names.naming.shape, "places": names.keys}


def rebuild_overlap_cubes(pieces: Array, groups: Array, shape: Sequence[int], places: Array) -> Names:
    naming = GridNaming(checked_grid_shape(shape))
    groups = checked_places(groups, len(pieces))
    keys = checked_places(places, prod(naming.shape), axes=2)
    return OverlapNames(pieces, groups, naming, keys)
