"""Filtered simplicial complexes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..complexes.truncation import Truncation, in_dims_alone, truncation_of
from ..display import spaces, text
from ..immutable import Known
from ..linalg.arrays import Array, Degrees, Indices
from ..linalg.conversion import as_degrees, as_floats, as_integer
from .arguments import as_points, as_vertex_points, vertex_values
from .cells import CellComplex, space_of
from .simplices import Simplices, UnfitSimplex, as_labels, closure
from .simplicial_space import SimplicialSpace, StoredSimplices


class SimplicialComplex(CellComplex[SimplicialSpace]):
    """Simplices with the degrees at which they enter, by default all 0.

    `simplices` holds vertex lists of mixed length, or is one 2-D array. A vertex is any number, string or tuple.
    A missing face is added at the earliest degree of its cofaces; a face given later than a coface is an error.
    `points` may hold a row of coordinates for each vertex number, for pictures and local homology.

    >>> X = ss.SimplicialComplex([["a", "b"], ["b", "c"], ["a", "c"]], [1, 2, 3])
    >>> X.barcode(1).tolist(), X.bar(1, 0).birth_cell
    ([[3.0, inf]], ('a', 'c'))
    """

    points: Array | None

    def __init__(
        self, simplices: Iterable[Any] | Known[SimplicialSpace], degrees: Any = None, *, points: Any = None
    ) -> None:
        is_known = isinstance(simplices, Known)
        super().__init__(simplices.value if isinstance(simplices, Known) else _checked(simplices, degrees))
        self.points = points if is_known else as_vertex_points(points, self._space.vertices)

    @property
    def vertices(self) -> Array:
        """The labels of the vertices, sorted if they can be."""
        return self._space.vertices.labels

    def simplices(self, n: int) -> Array:
        """The simplices of dim n, as an array with a row of labels for each, in the order of `degrees(n)`."""
        return self.vertices[simplices_of(self).vertices(as_integer(n, "the dim", 0))]

    def subcomplex(self, vertices: Iterable[Any]) -> SimplicialComplex:
        """The full subcomplex on these vertices, at the same degrees."""
        return restricted(self, full_masks(self, vertex_numbers(self, vertices)))

    def plot_cycle(self, cycle: Mapping[Any, Any], points: Any = None, *, ax: Any = None) -> Any:
        """Draw a cycle or cocycle, as `cycle(n, i)` gives it, on the points. Returns the matplotlib axes."""
        points = self.points if points is None else as_points(points)
        if points is None:
            raise ValueError("this complex has no coordinates: pass points, with a row for each vertex number")
        cells = np.array(list(cycle))
        if len(cells) and (cells.ndim != 2 or cells.dtype.kind != "i" or cells.min() < 0 or cells.max() >= len(points)):
            raise ValueError("the cycle must be {simplex: coefficient}, with row numbers of the points for vertices")
        return spaces.cycle(points, cells, ax)

    def to_gudhi(self) -> Any:
        """The same complex as a GUDHI SimplexTree. Labels that GUDHI cannot hold become their places in `vertices`."""
        tree, labels = import_gudhi().SimplexTree(), self.vertices
        fit = labels.dtype != object and (not len(labels) or (labels[0] >= 0 and labels[-1] < 2**31))
        for n, degrees in enumerate(self._space.stored.degrees):
            tree.insert_batch(
                np.ascontiguousarray((self.simplices(n) if fit else simplices_of(self).vertices(n)).T), degrees.copy()
            )
        return tree


def import_gudhi() -> Any:
    try:
        import gudhi
    except ImportError:
        raise ImportError("this needs GUDHI: install it with `pip install gudhi`") from None
    return gudhi


def known_space(
    simplices: Simplices, degrees: Sequence[Degrees], points: Array | None = None, truncation: Truncation | None = None
) -> SimplicialComplex:
    """For degrees that are known not to fall from a face to its cofaces."""
    return SimplicialComplex(Known(StoredSimplices(simplices, degrees, truncation)), points=points)


def simplices_of(space: SimplicialComplex) -> Simplices:
    return space_of(space).stored.simplices


def vertex_numbers(space: SimplicialComplex, vertices: Iterable[Any]) -> Array:
    labels = as_labels(vertices)
    numbers = space_of(space).vertices.numbers(labels)
    if (numbers < 0).any():
        raise ValueError(f"{labels[numbers < 0].tolist()[0]!r} is not a vertex of the complex: see its .vertices")
    return numbers


def full_masks(space: SimplicialComplex, numbers: Array) -> list[Array]:
    """Which simplices have all their vertices among these."""
    chosen = np.zeros(len(space.vertices), bool)
    chosen[numbers] = True
    return simplices_of(space).spread(chosen, np.logical_and)


def restricted(space: SimplicialComplex, masks: Sequence[Array]) -> SimplicialComplex:
    """The subcomplex of the marked simplices."""
    degrees = [space.degrees(n)[mask] for n, mask in enumerate(masks)]
    return known_space(simplices_of(space).restrict(masks), degrees, space.points, truncation_of(space))


def require_space(space: Any, what: str = "the space") -> SimplicialComplex:
    if not isinstance(space, SimplicialComplex):
        raise TypeError(f"{what} must be a SimplicialComplex or come from rips, not {type(space).__name__}")
    return space


def _checked(simplices: Iterable[Any], degrees: Any) -> StoredSimplices:
    if isinstance(simplices, Mapping):
        raise TypeError("pass a dict of simplices as two lists: SimplicialComplex(list(d), list(d.values()))")
    spanned, places = closure(simplices)
    count = sum(len(where) for where, _ in places.values())
    given = np.zeros(count) if degrees is None else as_floats(degrees, "the degrees")
    if given.shape != (count,):
        raise ValueError(f"there are {count} simplices but degrees of shape {given.shape}: give one to each")

    def name(i: int) -> str:
        n = next(n for n, (where, _) in places.items() if i in where)
        return f"simplex {i}, {spanned.name(n, int(places[n][1][places[n][0] == i][0]))},"

    return StoredSimplices(spanned, _fill_degrees(spanned, places, as_degrees(given, "the degrees", name)))


def _fill_degrees(simplices: Simplices, places: Mapping[int, tuple[Array, Indices]], given: Degrees) -> list[Degrees]:
    result: list[Degrees] = []
    for n in range(len(simplices.faces) - 1, -1, -1):
        (where, cells), degrees = places[n], np.full(simplices.count(n), np.inf)
        for face in simplices.faces[n + 1].T if result else ():
            np.minimum.at(degrees, face, result[-1])
        stated = given[where]
        late = stated > degrees[cells]
        if late.any():
            cell, degree = int(cells[late][0]), degrees[cells[late][0]]
            coface = int(np.argmax((simplices.faces[n + 1] == cell).any(axis=1) & (result[-1] == degree)))
            raise UnfitSimplex(
                f"the face {simplices.name(n, cell)} enters at {text.exact(stated[late][0])}, after its coface "
                f"{simplices.name(n + 1, coface)} at {text.exact(degree)}: lower the first degree or raise the second",
                int(where[late][0]),
            )
        degrees[cells] = stated
        differs = degrees[cells] != stated
        if differs.any():
            cell = int(cells[differs][0])
            raise UnfitSimplex(
                f"the simplex {simplices.name(n, cell)} is listed twice, at {text.exact(stated[differs][0])} "
                f"and at {text.exact(degrees[cell])}: keep one",
                int(where[differs][0]),
            )
        result.append(degrees)
    return result[::-1]


def lower_star(simplices: Any, values: Any) -> SimplicialComplex:
    """The sublevel filtration of a function on the vertices: a simplex enters at the largest value on it.

    `simplices` is as for `SimplicialComplex`, or is one. `values` is a dict by vertex, or is indexed by vertex number.

    >>> ss.lower_star([[0, 1], [1, 2]], [0.0, 2.0, 1.0]).barcode(0).tolist()
    [[0.0, inf], [1.0, 2.0]]
    """
    if isinstance(simplices, SimplicialComplex):
        spanned, points, truncation = simplices_of(simplices), simplices.points, in_dims_alone(truncation_of(simplices))
    else:
        spanned, points, truncation = closure(simplices)[0], None, None
    return known_space(spanned, spanned.spread(vertex_values(spanned, values), np.maximum), points, truncation)
