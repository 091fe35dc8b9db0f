"""The door of a complex: where what users say about it is read, once, into plain arrays.

A subspace, a function on the vertices or a vertex map takes other forms for an image than for a simplicial complex.
Each kind of complex has a subclass of `Door` that knows its forms, and `kinds.door_of` gives the right one. So the
layers above never test of what kind a complex is. The class here reads the forms that make sense for every kind.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from ..base.arguments import is_from
from ..base.arrays import Array, Degrees
from ..base.limits import LimitError
from ..display import text
from ..linalg.fields import Field
from .cell_complex import CellComplex, space_of
from .core.cell_map import CellMap
from .core.common import CommonCells, ListedCommonCells
from .core.containers import entries, is_array
from .core.covering import Covering
from .core.space import Space

Complex = TypeVar("Complex", bound=CellComplex[Any])
NO_UNION = (
    "only two images, or two Rips complexes of points, have a union by default: "
    "pass union=, a complex that has both as subcomplexes"
)


_BUILD_A_SPACE = "Pass the space that it came from, such as a SimplicialComplex or what rips or cubical returns."


def refuse_algebra(argument: object, what: str = "the space", remedy: str = _BUILD_A_SPACE) -> None:
    """Refuse an object of ours that is no space, such as a chain complex or a module, where a space is wanted."""
    if isinstance(argument, CellComplex | Sequence) or not is_from(argument, "specseq"):  # cells(n) is a Sequence
        return
    if isinstance(getattr(argument, "space", None), CellComplex):
        remedy = "Pass its .space."
    elif hasattr(argument, "to_complex"):
        remedy = "Pass its .to_complex()."
    raise TypeError(f"{what} must be made of simplices or cubes, but this {type(argument).__name__} is not. {remedy}")


class Subspace(NamedTuple):
    """A subspace A of a complex X, as a user gave it.

    Attributes:
        complex: A itself.
        is_full: Whether we built it, as a full subcomplex with the degrees of X. Then it needs no check.
        masks: If that was done on the list of all cells: by dim, which cells of X it has.
        is_unread: Whether X or A is large and still in its files, so that a pair should not read them until it must.
    """

    complex: CellComplex[Any]
    is_full: bool = False
    masks: list[Array] | None = None
    is_unread: bool = False


class Witnesses(NamedTuple):
    """Some cells of A: the degree at which each `joins` A, that at which it `enters` X or else inf, and its name."""

    joins: Degrees
    enters: Degrees
    name: Callable[[int], str]


class VertexFunction(NamedTuple):
    """A function that is given on the vertices or on the voxels.

    Attributes:
        entries: Its values in a flat list, as the user gave them.
        name: What the entry with some number belongs to, for a message.
        spread: The way from one float for each entry to a value for every cell, by dim, that no face exceeds.
    """

    entries: list[Any] | Array
    name: Callable[[int], str]
    spread: Callable[[Array], list[Array]]


class Coordinates(NamedTuple):
    """Where the vertices lie, a row for each.

    If there are `periods`, an axis wraps around at its own, unless that is 0.
    """

    places: Array
    periods: Array | None = None


class Union(NamedTuple):
    """A `complex` that holds two spaces, its `members`.

    Attributes:
        inclusions: For each member, the map of its cells into the complex.
        join_at_once: Whether every cell of a member has the same degree there as in the complex.
    """

    complex: CellComplex[Any]
    members: Sequence[Space]
    inclusions: Sequence[CellMap]
    join_at_once: bool


class Door(Generic[Complex]):
    """Reads arguments about one `complex`. In each method, `what` names the argument for an error message."""

    def __init__(self, complex_: Complex) -> None:
        self.complex = complex_

    # Subspaces, for pairs

    def subspace(self, argument: Any, what: str) -> Subspace:
        """Read the A of a pair (X, A). Whether a complex really lies in X is not checked here."""
        if not isinstance(argument, CellComplex) or space_of(argument).map_by_names(space_of(self.complex)) is None:
            raise TypeError(f"{what} must be a complex of the same kind as X, not {type(argument).__name__}")
        return Subspace(argument)

    def marked_subspace(self, mask: Any) -> Subspace:
        """Read an A that is given by the values of a mask, which are not 0 at its voxels."""
        raise TypeError("mask= is for an image: give the vertices of A, or their mask, as the second argument")

    def inner_subspace(self, middle: CellComplex[Any], argument: Any) -> CellComplex[Any]:
        """Read the B of a triple (X, A, B), in which A is `middle`."""
        return self.subspace(argument, "B").complex

    def witnesses(self, subspace: CellComplex[Any]) -> Iterable[Witnesses] | None:
        """Return cells of A that decide whether all of A lies in X, without listing either; or None if none do."""
        return None

    # Cells and subcomplexes, for levels

    def on_named_cells(self, cells: Sequence[Any], values: Array, what: str) -> list[Array]:
        """Return by dim a value for every cell: that of a named cell, or else the least of its cofaces', or inf."""
        space = space_of(self.complex)
        stored = space.stored
        by_dim = [np.full(len(degrees), np.inf) for degrees in stored.degrees]
        dims = np.fromiter(map(space.naming.dim, cells), np.int64, len(cells))
        for n in np.unique(dims).tolist():
            rows = (dims == n).nonzero()[0]
            places, _ = stored.cells_in(n).find([cells[i] for i in rows.tolist()])
            if (places < 0).any():
                missing = cells[rows[np.argmin(places)]]
                raise ValueError(f"{what} has the cell {missing!r}, which is not in the complex")
            by_dim[n][places] = values[rows]
        for n in range(len(by_dim) - 1, 0, -1):
            least = np.full(len(by_dim[n - 1]), np.inf)
            np.minimum.at(least, stored.faces[n], by_dim[n][:, None])
            by_dim[n - 1] = np.where(by_dim[n - 1] == np.inf, least, by_dim[n - 1])
        return by_dim

    def cell_masks(self, argument: Any, what: str) -> list[Array]:
        """Mark by dim the cells of a subcomplex, which is given as a complex or as a list of cells that span it."""
        if isinstance(argument, CellComplex):
            return self._cells_of_complex(argument, what)
        if not space_of(self.complex).stored.degrees:
            return []
        cells = _cells_in_array(argument) if is_array(argument) else list(argument)
        return [values == 0 for values in self.on_named_cells(cells, np.zeros(len(cells)), what)]

    def _cells_of_complex(self, subcomplex: CellComplex[Any], what: str) -> list[Array]:
        inclusion = space_of(subcomplex).map_by_names(space_of(self.complex))
        if inclusion is None:
            raise ValueError(f"{what} is not of the kind and shape of the space: give its cells instead")
        stored = space_of(self.complex).stored
        masks = [np.zeros(len(cells), bool) for cells in stored.cells]
        for n, cells in enumerate(space_of(subcomplex).stored.cells):
            places = stored.cells_in(n).places(inclusion.renamed_keys(cells.every_key()))
            if (places < 0).any():
                missing = cells.label(int(np.argmin(places)))
                raise ValueError(f"{what} has the cell {missing}, which is not in the complex")
            masks[n][places] = True
        return masks

    # Vertices, and functions on them

    def vertex_numbers(self, argument: Any, what: str) -> Array:
        """Return the places in `cells(0)` of some vertices, in the user's order, or for None of all of them.

        A vertex that exists but has not entered gets the place -1.
        """
        vertices = self.complex.cells(0)
        if argument is None:
            return np.arange(len(vertices))
        names = list(argument)
        places, _ = vertices.find(names)
        if (places < 0).any():
            raise ValueError(self._no_such_vertex(names[np.argmin(places)]))
        return places

    def _no_such_vertex(self, name: Any) -> str:
        return f"{name!r} is not a vertex of the complex: see X.cells(0)"

    def could_be_vertex_function(self, argument: Any) -> bool:
        """Could a function, a dict or a Python list be meant as a function on the vertices, rather than on cells?"""
        return False

    def vertex_function(self, argument: Any, what: str) -> VertexFunction:
        """Read a function on the vertices."""
        raise TypeError(f"a {type(self.complex).__name__} takes no values on its vertices: give {what} on its cells")

    def heights(self, values: Any) -> Array:
        """Read the function whose extended persistence is wanted. inf stands for a place outside the space."""
        raise TypeError(f"a {type(self.complex).__name__} has no sublevel sets of a function on its vertices")

    def sublevel_sets(self, heights: Array) -> CellComplex[Any]:
        """Return the same cells, filtered by a function in the form that `heights` gives."""
        raise TypeError(f"a {type(self.complex).__name__} has no sublevel sets of a function on its vertices")

    def coordinates(self) -> Coordinates | None:
        """Return the positions of the vertices, in the order of `cells(0)`, if they have any."""
        return None

    def extent(self) -> str:
        """Say in a few words how large the complex is, if possible without listing it."""
        return text.count(len(self.complex), "cell")

    def vertex_labels(self) -> Array | None:
        """Return the user's labels of the vertices, or None if vertices have none."""
        return None

    def points(self) -> Array | None:
        """Return the points that the user gave, in the user's order, or None if there are none."""
        return None

    # Unions, for matchings

    def union(self, other: CellComplex[Any], n: int) -> Union:
        """Return the usual union of this complex and another, with its homology up to dim n."""
        raise ValueError(NO_UNION)

    def inclusion_of(self, member: CellComplex[Any], what: str) -> CellMap:
        """Return the map from each cell of another complex to its namesake in this one, which is their union."""
        inclusion = space_of(member).map_by_names(space_of(self.complex))
        if inclusion is None:
            raise ValueError(f"the union does not contain {what}, which is of another kind or shape: build them alike")
        return inclusion

    def common_cells(self, n: int, field: Field, *, is_needed: bool) -> CommonCells | None:
        """Return the cells on which two subspaces are matched in dim n.

        Unless they are needed, a complex that has not listed them returns None, and its model serves.
        """
        space = space_of(self.complex)
        if not space.is_listed and not is_needed:
            return None
        try:
            return ListedCommonCells(space, n, field)
        except LimitError as error:
            raise LimitError(f"{error} With strict=True, match needs no list of the cells.") from None

    # Covers

    def covering(self) -> Covering[Any]:
        """Return what divides the complex into pieces, and lays a cover over it."""
        return Covering(space_of(self.complex))

    # Maps

    def cell_map(self, target: CellComplex[Any], vertex_map: Any) -> CellMap:
        """Read a map to another complex. With None for `vertex_map`, each cell goes to its namesake."""
        by_names = space_of(self.complex).map_by_names(space_of(target))
        if vertex_map is not None or by_names is None:
            raise ValueError(
                "an image maps only by its inclusion in one of the same shape: pass a ChainMap for any other map"
            )
        return by_names


def _cells_in_array(array: Any) -> list[Any]:
    """Return the cells that the rows of an array name. Masked and missing entries pad the short rows of a table."""
    values, is_missing = entries(array)
    if not is_missing.any():
        return values.tolist()
    if values.ndim != 2:
        return values[~is_missing].tolist()
    return list(map(list, map(compress, values.tolist(), (~is_missing).tolist())))
