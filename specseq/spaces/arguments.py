"""Checking what users say of points and vertices."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..linalg.arrays import Array, Degrees
from ..linalg.conversion import as_degrees, as_floats
from .simplices import Simplices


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
