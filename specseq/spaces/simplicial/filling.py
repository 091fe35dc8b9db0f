"""From the simplices and degrees that a user gives to a filtered complex, with the missing faces filled in."""

from __future__ import annotations

from collections.abc import Mapping, Set
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...base.arguments import as_degrees, as_floats
from ...base.arrays import Array, Degrees, Indices
from ...display import text
from ..door import refuse_algebra
from .listing import as_listing
from .roster import Absent
from .simplices import Simplices, UnfitSimplex, by_dim, closure
from .space import StoredSimplices

# By dim, two arrays about the simplices that the user gave: their rows in the user's list, and their places in the
# complex.
Given = Mapping[int, tuple[Array, Indices]]


class Filled(NamedTuple):
    """The `space` that some simplices span, and the vertices among them that are `absent`, as they never enter."""

    space: StoredSimplices
    absent: Absent


def filtered_simplices(argument: Any, degrees: Any) -> Filled:
    """Build the complex that some simplices span. A face that is not given enters with the first of its cofaces."""
    refuse_algebra(argument)
    if isinstance(argument, Mapping) and not isinstance(argument, Set):  # the edges of a graph are both
        raise TypeError("pass a dict of simplices and their degrees as pairs: SimplicialComplex(d.items())")
    flat, degrees = as_listing(argument, degrees)
    count = len(flat.lengths)
    labels, rows_by_dim = by_dim(flat)
    del flat  # the closure needs the room
    simplices, given = closure(labels, rows_by_dim)

    stated = np.zeros(count) if degrees is None else as_floats(degrees, "the degrees")
    if stated.shape != (count,):
        raise ValueError(f"there are {count} simplices but degrees of shape {stated.shape}: give one to each")
    never_enters = stated == np.inf
    as_degrees(np.where(never_enters, 0, stated), "the degrees", partial(_describe, simplices, given))

    filled = _all_degrees(simplices, given, stated)
    if not never_enters.any():
        return Filled(StoredSimplices(simplices, filled), Absent())
    entering = simplices.restrict([in_dim < np.inf for in_dim in filled])
    space = StoredSimplices(entering, [in_dim[in_dim < np.inf] for in_dim in filled])
    return Filled(space, Absent(labels[filled[0] == np.inf]))


def _describe(simplices: Simplices, given: Given, row: int) -> str:
    """Name the simplex in one row of the user's list."""
    n = next(n for n, (rows, _) in given.items() if row in rows)
    rows, places = given[n]
    return f"simplex {row}, {simplices.name(n, int(places[rows == row][0]))},"


def _all_degrees(simplices: Simplices, given: Given, stated: Degrees) -> list[Degrees]:
    """Return the degree of every simplex, by dim. They are found from the top dim down."""
    from_the_top: list[Degrees] = []
    for n in reversed(range(len(simplices.faces))):
        rows, places = given[n]
        degrees = np.full(simplices.count(n), np.inf)  # at first, those of the earliest cofaces
        above = from_the_top[-1] if from_the_top else np.empty(0)
        if from_the_top:
            for faces in simplices.faces[n + 1].T:
                np.minimum.at(degrees, faces, above)

        # The list may be in any order, so it is read once. Only a repeat or a late face calls for a second look.
        stated_by_place = np.full(len(degrees), np.nan)
        stated_by_place[places] = stated[rows]
        is_stated = ~np.isnan(stated_by_place)
        if np.count_nonzero(is_stated) < len(places) or (stated_by_place > degrees).any():
            _refuse_late_faces(simplices, n, given, stated, earliest=degrees, above=above)
            _refuse_two_degrees(simplices, n, given, stated, stated_by_place)
        np.copyto(degrees, stated_by_place, where=is_stated)
        from_the_top.append(degrees)
    return from_the_top[::-1]


def _refuse_late_faces(
    simplices: Simplices, n: int, given: Given, stated: Degrees, *, earliest: Degrees, above: Degrees
) -> None:
    """Refuse an n-simplex that enters after the `earliest` of its cofaces. `above` has the degrees of dim n + 1."""
    rows, places = given[n]
    is_late = stated[rows] > earliest[places]
    if is_late.any():
        i = int(np.argmax(is_late))
        message = _after_coface(simplices, n, int(places[i]), stated[rows[i]], above, earliest[places[i]])
        raise UnfitSimplex(message, int(rows[i]))


def _refuse_two_degrees(simplices: Simplices, n: int, given: Given, stated: Degrees, stated_by_place: Degrees) -> None:
    """Refuse an n-simplex that is listed at two degrees, of which `stated_by_place` has kept one."""
    rows, places = given[n]
    is_overwritten = stated_by_place[places] != stated[rows]
    if is_overwritten.any():
        i = int(np.argmax(is_overwritten))
        raise UnfitSimplex(
            f"the simplex {simplices.name(n, int(places[i]))} is listed twice, at {text.exact(stated[rows[i]])} "
            f"and at {text.exact(stated_by_place[places[i]])}: keep one",
            int(rows[i]),
        )


def _after_coface(simplices: Simplices, n: int, face: int, degree: float, above: Degrees, earliest: float) -> str:
    """Say that a face enters after its first coface, which enters at `earliest`.

    `above` has the degrees of dim n + 1.
    """
    is_coface = (simplices.faces[n + 1] == face).any(axis=1)
    coface = int(np.argmax(is_coface & (above == earliest)))
    return (
        f"the face {simplices.name(n, face)} enters at {text.exact(degree)}, after its coface "
        f"{simplices.name(n + 1, coface)} at {text.exact(earliest)}: lower the first degree or raise the second"
    )
