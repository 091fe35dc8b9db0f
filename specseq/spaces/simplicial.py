"""Filtered simplicial complexes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..complexes.truncation import Truncation
from ..display import spaces, text
from ..immutable import frozen
from ..linalg.arrays import Array, Degrees, IndexTable, Indices
from ..linalg.conversion import as_degrees, as_floats, as_integer
from ..modules.names import Names
from .cells import CellComplex
from .simplices import SimplexNames, Simplices, UnfitSimplex, as_labels, closure

Filtration = tuple[Simplices, tuple[Degrees, ...]]


class SimplicialComplex(CellComplex):
    """Simplices with the degrees at which they enter, by default all 0.

    `simplices` holds vertex lists of mixed length, or is one 2-D array. A vertex is any number, string or tuple.
    A missing face is added at the earliest degree of its cofaces; a face given later than a coface is an error.
    `points` may hold a row of coordinates for each vertex number, for pictures and local homology.

    >>> X = ss.SimplicialComplex([["a", "b"], ["b", "c"], ["a", "c"]], [1, 2, 3])
    >>> X.barcode(1).tolist(), X.bar(1, 0).birth_cell
    ([[3.0, inf]], ('a', 'c'))
    """

    points: Array | None

    def __init__(self, simplices: Iterable[Any], degrees: Any = None, *, points: Any = None) -> None:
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

        self._set(
            spanned,
            _fill_degrees(spanned, places, as_degrees(given, "the degrees", name)),
            as_vertex_points(points, spanned),
        )

    def _set(
        self,
        simplices: Simplices,
        degrees: Sequence[Degrees],
        points: Array | None,
        truncation: Truncation | None = None,
    ) -> None:
        self.points, self._given_truncation = points, truncation
        self._given = simplices, tuple(frozen(part) for part in degrees[: len(simplices.faces)])

    @property
    def _filtration(self) -> Filtration:
        return self._given

    @property
    def _truncation(self) -> Truncation | None:
        return self._given_truncation

    @property
    def _simplices(self) -> Simplices:
        return self._filtration[0]

    @property
    def _degrees(self) -> tuple[Degrees, ...]:
        return self._filtration[1]

    def _faces(self, n: int) -> tuple[IndexTable, Array]:
        return self._simplices.faces[n], np.arange(n + 1) % 2

    def _names(self, n: int) -> Names:
        return SimplexNames(self._simplices, n)

    @property
    def vertices(self) -> Array:
        """The labels of the vertices, sorted if they can be."""
        return self._simplices.labels

    def simplices(self, n: int) -> Array:
        """The simplices of dim n, as an array with a row of labels for each, in the order of `degrees(n)`."""
        return self.vertices[self._simplices.vertices(as_integer(n, "the dim", 0))]

    def _numbers(self, vertices: Iterable[Any]) -> Array:
        labels = as_labels(vertices)
        numbers = self._simplices.numbers(labels)
        if (numbers < 0).any():
            raise ValueError(f"{labels[numbers < 0].tolist()[0]!r} is not a vertex of the complex: see its .vertices")
        return numbers

    def _full_masks(self, numbers: Array) -> list[Array]:
        """Which simplices have all their vertices among these."""
        chosen = np.zeros(len(self.vertices), bool)
        chosen[numbers] = True
        return self._simplices.spread(chosen, np.logical_and)

    def _restrict(self, masks: Sequence[Array]) -> SimplicialComplex:
        degrees = [part[mask] for part, mask in zip(self._degrees, masks, strict=True)]
        return known_space(self._simplices.restrict(masks), degrees, self.points, self._truncation)

    def subcomplex(self, vertices: Iterable[Any]) -> SimplicialComplex:
        """The full subcomplex on these vertices, at the same degrees."""
        return self._restrict(self._full_masks(self._numbers(vertices)))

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
        for n, degrees in enumerate(self._degrees):
            tree.insert_batch(
                np.ascontiguousarray((self.simplices(n) if fit else self._simplices.vertices(n)).T), degrees.copy()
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
    result = SimplicialComplex.__new__(SimplicialComplex)
    result._set(simplices, degrees, points, truncation)
    return result


def require_space(space: Any, what: str = "the space") -> SimplicialComplex:
    if not isinstance(space, SimplicialComplex):
        raise TypeError(f"{what} must be a SimplicialComplex or come from rips, not {type(space).__name__}")
    return space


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


def as_points(points: Any) -> Array:
    """A row of finite coordinates for each point."""
    array = as_floats(points, "the points")
    array = array.reshape(0, 1) if array.shape == (0,) else array
    if array.ndim != 2 or not array.shape[1]:
        raise ValueError(
            f"the points must be a table with a row for each, not of shape {array.shape}: try reshape(-1, 1)"
        )
    unfit = ~(np.abs(array) <= 1e150)  # beyond that, squared distances overflow
    if unfit.any():
        i, j = np.argwhere(unfit)[0]
        raise ValueError(f"coordinate {j} of point {i} is {array[i, j]}: coordinates must be finite and at most 1e150")
    return array


def as_vertex_points(points: Any, simplices: Simplices) -> Array | None:
    if points is None:
        return None
    points, labels = as_points(points), simplices.labels
    if not fits_rows(labels, len(points)):
        raise ValueError(f"with {len(points)} points, the vertices must be their row numbers, 0 to {len(points) - 1}")
    return points


def fits_rows(labels: Array, size: int) -> bool:
    return not len(labels) or (labels.dtype != object and labels[0] >= 0 and labels[-1] < size)


def on_vertices(labels: Array, given: Any, what: str) -> Any:
    """What a dict, a function, or a list indexed by vertex number says of each vertex."""
    if isinstance(given, Mapping):
        try:
            return list(map(given.__getitem__, labels.tolist()))
        except KeyError as error:
            raise ValueError(f"{what} has nothing for the vertex {error.args[0]!r}: add it") from None
    if callable(given):
        return list(map(given, labels.tolist()))
    if not hasattr(given, "__len__") or isinstance(given, str | set):
        raise TypeError(f"{what} must be a dict by vertex, a list indexed by vertex, or a function, not {given!r}")
    if not fits_rows(labels, len(given)):
        raise ValueError(
            f"{what} is a list of length {len(given)}, but the vertices run from {labels[0]!s} to {labels[-1]!s}: "
            "a list is indexed by vertex number, so pass a longer one, or a dict by vertex"
        )
    return given[labels] if isinstance(given, np.ndarray) else list(map(list(given).__getitem__, labels.tolist()))


def vertex_values(simplices: Simplices, values: Any) -> Degrees:
    listed = on_vertices(simplices.labels, values, "values")
    return as_degrees(listed, "the values", lambda i: f"vertex {simplices.labels[i]!s}")


def lower_star(simplices: Any, values: Any) -> SimplicialComplex:
    """The sublevel filtration of a function on the vertices: a simplex enters at the largest value on it.

    `simplices` is as for `SimplicialComplex`, or is one. `values` is a dict by vertex, or is indexed by vertex number.

    >>> ss.lower_star([[0, 1], [1, 2]], [0.0, 2.0, 1.0]).barcode(0).tolist()
    [[0.0, inf], [1.0, 2.0]]
    """
    if isinstance(simplices, SimplicialComplex):
        spanned, points, truncation = (
            simplices._simplices,
            simplices.points,
            simplices._truncation and Truncation(simplices._truncation.max_dim),
        )
    else:
        spanned, points, truncation = closure(simplices)[0], None, None
    return known_space(spanned, spanned.spread(vertex_values(spanned, values), np.maximum), points, truncation)
