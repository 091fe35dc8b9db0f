"""Maps of a space to itself: how they are read, and what is done where rounding makes them change degrees.

The degrees of a symmetric point cloud are symmetric only up to their last bits. Algebra needs them exactly so. So a
difference that is mere rounding is evened out, by letting a cell wait for its images. Any other is an error.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ...base.arguments import as_degree
from ...base.arrays import Array, Degrees
from ...base.forms import VertexMap
from ...display import text
from ..alpha.locator import AlphaLocator
from ..core.space import ListedSpace
from ..core.stored import Stored
from ..simplicial.labels import labels_on_vertices
from ..simplicial.simplices import Simplices

_ROUNDING = 2e-5  # the share by which float32 may change an edge that is 200 times shorter than its coordinates
_LAST_BITS = 1e-13  # the share of a float64 that a few operations may spoil


def as_rounding_tolerance(tolerance: float | None) -> float | None:
    if tolerance is None:
        return None
    tolerance = as_degree(tolerance, "tolerance")
    if tolerance < 0:
        raise ValueError(f"tolerance must be at least 0, not {tolerance}")
    return tolerance


def image_numbers(vertices: Simplices, vertex_map: VertexMap, what: str) -> Array:
    """Read a map from some vertices to themselves, and return the number of the image of each."""
    image_labels = labels_on_vertices(vertices.labels, vertex_map, what)
    numbers = vertices.numbers(image_labels)
    if (numbers < 0).any():
        v = int(np.argmin(numbers))
        raise ValueError(
            f"{what} takes the vertex {vertices.labels.tolist()[v]!r} to {image_labels.tolist()[v]!r}, which is not a "
            "vertex: it must map the space to itself"
        )
    return numbers


def missing_image_remedy(stored: ListedSpace, n: int, place: int) -> str:
    """Say what to do about a cell whose image is not in the space."""
    truncation = stored.truncation
    if truncation is not None and np.isclose(stored.degrees[n][place], truncation.max_edge, _ROUNDING, atol=0):
        return "It enters at the very last degree, so rounding may have kept its image out: raise that bound a little."
    if isinstance(stored.locator, AlphaLocator):
        return (
            "If the points are symmetric, then too many of them lie on one sphere, as in a mirror image, and an alpha "
            "complex has to choose among their triangulations: use rips, or a max_radius below that sphere's."
        )
    return "Change the map, or add the image to the space."


def evened_degrees(stored: ListedSpace, maps: Sequence[Sequence[Array]], tolerance: float | None) -> list[Degrees]:
    """Return by dim the least degrees, none below those of the space, under which no cell enters before an image.

    Args:
        stored: The cells of the space.
        maps: For each map and each dim, the place of the image of each cell. A cell that the map collapses to a
            lower dim counts as its own image.
        tolerance: How much earlier than its image a cell may be, or None for as much as rounding explains.
    """
    needs_check = [tolerance is not None or not _is_rigid_motion_of_alpha(stored, by_dim) for by_dim in maps]
    evened: list[Degrees] = []
    for n, degrees in enumerate(stored.degrees):
        maps_in_dim = [by_dim[n] for by_dim in maps]
        for images in compress(maps_in_dim, needs_check):
            _check_only_rounding(stored, n, images, tolerance)
        if n > 0 and not np.array_equal(evened[-1], stored.degrees[n - 1]):
            degrees = np.maximum(degrees, evened[-1][stored.faces[n]].max(axis=1))
        evened.append(_latest_along(degrees, maps_in_dim))
    return evened


def _is_rigid_motion_of_alpha(stored: ListedSpace, images_by_dim: Sequence[Array]) -> bool:
    """Tell whether a map permutes the points of an alpha complex, and keeps their weights and the lengths of the edges.

    Then it takes each simplex to a congruent one, and its cofaces to those of the image, so it keeps all radii too.
    Those are not compared, since a flat simplex magnifies rounding without bound.
    """
    locator = stored.locator
    if not isinstance(locator, AlphaLocator) or locator.given.is_coloured or len(images_by_dim) < 2:
        return False
    vertex_images, edge_images, *_ = images_by_dim
    if np.bincount(vertex_images).max() > 1:
        return False
    points = locator.given.points[locator.rows]
    ends = points[stored.faces[1]]
    measures = [(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1), edge_images)]
    if locator.given.weights is not None:
        measures.append((locator.given.weights[locator.rows], vertex_images))
    return all(_are_close(values, values[images]) for values, images in measures)


def _are_close(first: Array, second: Array) -> bool:
    if not len(first):
        return True
    return np.allclose(first, second, rtol=_ROUNDING, atol=_ROUNDING * np.median(np.abs(first)))


def _latest_along(degrees: Degrees, maps: Sequence[Array]) -> Degrees:
    """Return for each cell the latest degree among all cells that the maps lead to from it, itself included."""
    strides = maps  # powers of the maps, doubled in each round, so that a long orbit takes few rounds
    while any((degrees[images] > degrees).any() for images in maps):
        for images in (*maps, *strides):
            degrees = np.maximum(degrees, degrees[images])
        strides = [images[images] for images in strides]
    return degrees


def _check_only_rounding(stored: Stored, n: int, images: Array, tolerance: float | None) -> None:
    """Refuse a cell of dim n that enters well before its image."""
    degrees = stored.degrees[n]
    delays = degrees[images] - degrees
    if not (delays > 0).any():
        return
    is_early = delays > (_rounding(stored, n) if tolerance is None else tolerance)
    if is_early.any():
        cell = int(np.argmax(np.where(is_early, delays, 0)))
        image = int(images[cell])
        raise ValueError(
            f"the cell {stored.cells[n].label(cell)} enters at {text.exact(degrees[cell])}, before its image "
            f"{stored.cells[n].label(image)} at {text.exact(degrees[image])}, so the map does not keep the filtration. "
            "Change the degrees; or if the difference is noise, pass a tolerance= above it."
        )


def _rounding(stored: Stored, n: int) -> Array | float:
    """Return by how much rounding may have moved the degree of each cell of dim n.

    That is a share of its *age*, the time since the first cell entered, or of the median age if that is more. No age
    counts as more than the degree's own size, so a stand-in such as -1e9 forgives nothing. Whole numbers were not
    rounded.
    """
    degrees = stored.degrees[n]
    if (degrees == np.round(degrees)).all():
        return 0.0
    ages = np.minimum(degrees - stored.degrees[0].min(), np.abs(degrees))
    return _ROUNDING * np.maximum(ages, np.median(ages)) + _LAST_BITS * np.abs(degrees)
