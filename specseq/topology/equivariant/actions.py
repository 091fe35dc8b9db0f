"""The action of a group on the cells of a space, from the vertex maps that generate it.

A simplex or a cube is the only cell with its faces. So a map of the vertices determines one of the edges, that one of
the cells of dim 2, and so on, by one rule for both kinds of cell. None of this depends on a field.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...base.arrays import Array, Degrees, IndexTable
from ...base.forms import VertexMap
from ...base.limits import check_size
from ...linalg.fields import Field
from ...linalg.indexing import first_indices, locate_rows
from ...linalg.matrix import GradedMatrix
from ...spaces.cell_complex import CellComplex, space_of
from ...spaces.constructions.self_maps import evened_degrees, image_numbers, missing_image_remedy
from ...spaces.constructions.triangulation import check_periods
from ...spaces.core.containers import has_index, is_array
from ...spaces.core.space import ListedSpace
from ...spaces.cubical.complex import CubicalComplex
from ...spaces.kinds import door_of
from ...spaces.simplicial.labels import as_labels
from ...spaces.simplicial.simplices import Simplices
from .groups import SUBGROUP, Group

ActionLike: TypeAlias = VertexMap | Iterable[VertexMap]

_SHORTEST_PERIOD = 3  # voxels; around a shorter axis, two edges have the same ends


class Moves(NamedTuple):
    """Where a symmetry takes the cells of one dim: the place of each image, and whether it is turned over.

    For several symmetries, both arrays have a row for each.
    """

    places: Array
    flips: Array


class Action:
    """A group of symmetries of a filtered space.

    Attributes:
        space: The space, as the user gave it.
        generators: A row for each generator, with the place of the image of each vertex.
        tolerance: By how much a symmetry may change a degree, or None for as much as rounding explains.
        degrees: By dim, the degree of each cell, made exactly equal along each orbit.
    """

    def __init__(self, space: CellComplex[Any], generators: IndexTable, tolerance: float | None) -> None:
        if isinstance(space, CubicalComplex):
            check_periods(space, _SHORTEST_PERIOD, "with a group action")
        self.space = space
        self.generators = generators
        self.tolerance = tolerance
        self.stored = space_of(space).stored
        self._generator_moves = [_moves_by_dim(self.stored, images) for images in generators]
        places = [[moves.places for moves in by_dim] for by_dim in self._generator_moves]
        self.degrees: list[Degrees] = evened_degrees(self.stored, places, tolerance)
        self.group = Group(list(generators), size=generators.shape[1])

    def boundary(self, n: int, field: Field) -> GradedMatrix:
        """Return the boundary of the cells of dim n, under the degrees that the group keeps exactly."""
        matrix = self.stored.chains(field).boundaries[n].matrix
        return matrix.with_degrees(rows=self.degrees[n - 1], columns=self.degrees[n])

    def moves(self, n: int) -> Moves:
        """Return the moves of the cells of dim n under all elements of the group."""
        count = len(self.degrees[n])
        check_size(self.group.order * count, f"the group would move the cells of dim {n} in {{}} ways", SUBGROUP)
        places = [first_indices(count)]
        flips = [np.zeros(count, bool)]
        for generator, earlier in self.group.steps:
            last_move = self._generator_moves[generator][n]
            places.append(last_move.places[places[earlier]])
            flips.append(last_move.flips[places[earlier]] ^ flips[earlier])
        return Moves(np.array(places), np.array(flips))


def as_generators(space: CellComplex[Any], action: ActionLike) -> IndexTable:
    """Read one vertex map or several. Return a row for each, with the place of the image of each vertex."""
    labels = door_of(space).vertex_labels()
    vertices = Simplices(as_labels(space.cells(0)) if labels is None else labels, faces=())
    rows = []
    for what, vertex_map in _vertex_maps(action).items():
        if isinstance(space, CubicalComplex) and getattr(vertex_map, "__module__", None) == "numpy":
            raise TypeError(
                f"{what} must move the vertices of the image, and not its array. A vertex is a tuple from X.cells(0): "
                "with n rows of top cells, `lambda v: (2 * n - v[0], v[1])` turns the image upside down"
            )
        rows.append(image_numbers(vertices, vertex_map, what))
    return np.array(rows, np.int32).reshape(len(rows), len(vertices.labels))


def _vertex_maps(action: Any) -> Mapping[str, VertexMap]:
    """Return the vertex maps of an action, each under the words by which an error calls it."""
    has_ordered_members = np.iterable(action) and not isinstance(action, Mapping | Set | str)
    if callable(action) or has_index(action) or not has_ordered_members:
        return {"the action": action}
    members = action if isinstance(action, Sequence) or is_array(action) else list(action)
    if len(members) and not _is_vertex_map(members[0]):
        return {"the action": members}
    return {f"map {i} of the action": vertex_map for i, vertex_map in enumerate(members)}


def _is_vertex_map(member: Any) -> bool:
    """Tell a vertex map from an entry of one. A map that is a list has whole numbers for its entries."""
    return callable(member) or (np.iterable(member) and not isinstance(member, str))


def _moves_by_dim(stored: ListedSpace, vertex_images: Array) -> list[Moves]:
    """Return the moves of all cells under one vertex map. Raises ValueError unless that is a symmetry."""
    if not stored.faces:
        return []
    _check_one_to_one(stored, vertex_images)
    by_dim = [Moves(vertex_images, np.zeros(len(vertex_images), bool))]
    for n in range(1, len(stored.faces)):
        by_dim.append(_moves_above(stored, n, by_dim[-1]))
    return by_dim


def _check_one_to_one(stored: ListedSpace, vertex_images: Array) -> None:
    is_shared = np.bincount(vertex_images) > 1
    if is_shared.any():
        image = int(np.argmax(is_shared))
        first, second = np.flatnonzero(vertex_images == image)[:2].tolist()
        label = stored.cells[0].label
        raise ValueError(
            f"the map is no symmetry: it takes both {label(first)} and {label(second)} to {label(image)}. "
            "Pass a map that permutes the vertices."
        )


def _moves_above(stored: ListedSpace, n: int, below: Moves) -> Moves:
    """Return the moves of the cells of dim n, from those of their faces."""
    faces = stored.faces[n]
    moved_faces = below.places[faces]
    places = locate_rows(np.sort(faces, axis=1), np.sort(moved_faces, axis=1))
    if (places < 0).any():
        raise _no_image_error(stored, n, int(np.argmin(places)), below)

    # A symmetry commutes with the boundary. So follow face 0 of each cell, and compare the signs that it has in the
    # moved boundary of the cell and in the boundary of the image.
    minus = stored.minus_faces(n)
    minus_in_moved_boundary = minus[0] ^ below.flips[faces[:, 0]]
    minus_in_image = minus[np.argmax(faces[places] == moved_faces[:, :1], axis=1)]
    return Moves(places, flips=minus_in_moved_boundary ^ minus_in_image)


def _no_image_error(stored: ListedSpace, n: int, cell: int, below: Moves) -> ValueError:
    moved_faces = ", ".join(map(stored.cells[n - 1].label, below.places[stored.faces[n][cell]].tolist()))
    return ValueError(
        f"the map is no symmetry: it takes the faces of the cell {stored.cells[n].label(cell)} to {moved_faces}, "
        f"which bound no cell. {missing_image_remedy(stored, n, cell)}"
    )
