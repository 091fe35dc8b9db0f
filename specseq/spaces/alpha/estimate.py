"""Refusing a Delaunay triangulation that would be too large, before GUDHI starts on it and cannot be stopped.

Qhull triangulates ever larger samples of the points, two for each doubling, and their cells are counted. In the last
doubling the cells grew like the points to some power 1 + *excess*. For most clouds the excess fades as the points grow
dense, so the forecast lets it shrink by a fixed factor with each doubling that is still to come.
"""

from __future__ import annotations

from math import comb

import numpy as np

from ...base.arrays import Array
from ...base.limits import check_size, limit
from ..simplicial.clique_estimates import to_two_digits
from ..simplicial.complex import import_gudhi
from ..simplicial.counting import spanned_cells

FEWER = "Use fewer points or coordinates, or use rips"

_FADING = 0.7  # the factor by which the excess is taken to shrink, each time the points double
_FORECAST_MARGIN = 1.5  # a forecast is rough, so it must pass the limit so many times over
_FEWEST_CELLS_TO_REFUSE = 20_000  # the growth of a smaller sample is too erratic
_FEWEST_POINTS_TO_ACCEPT = 16  # for each dim
_PLANAR_CELLS = 6  # for each point in the plane: itself, and at most three edges and two triangles
_LARGEST_EXPONENT = 1000  # 2 to this power is past any limit, and still a float
_POINTS_FOR_SPAN = 200
_MOST_EXACT_RANK = 12  # in more dims, even a few points take GUDHI long
_SPARE_POINTS = 5  # beyond the rank; enough to show a further dim


def check_triangulation(points: Array) -> None:
    """Raise `LimitError` if the Delaunay triangulation of the points is likely to pass the limit on cells."""
    if _is_plainly_small(points):
        return
    points = _in_their_span(_shuffled(points))
    dim = points.shape[1]
    face_count = 2 ** min(dim + 1, _LARGEST_EXPONENT) - 1
    check_size(face_count, f"the points span {dim} dims, so one simplex has {{}} faces", FEWER)
    if dim > 1:
        _check_growth(points)


def _is_plainly_small(points: Array) -> bool:
    """Tell whether so many points stay within the limit however they lie, in all of their axes or in a flat."""
    count, axes = points.shape
    if count < 2:
        return True
    if axes <= 2 and _PLANAR_CELLS * count <= limit("cells"):
        return True
    return all(_most_cells(count, dim) <= limit("cells") for dim in range(1, min(axes, count - 1) + 1))


def _most_cells(count: int, dim: int) -> int:
    """Bound the cells of a Delaunay triangulation of so many points that span this dim.

    Its simplices are facets of a polytope in one dim more. By McMullen's upper bound theorem, that has no more facets
    than the cyclic polytope with as many vertices.
    """
    low = (dim + 1) // 2
    high = dim + 1 - low
    facets = comb(count - high, low) + comb(count - low - 1, high - 1)
    subsets = 2 ** min(count, _LARGEST_EXPONENT)
    return int(min(facets * (2 ** (dim + 1) - 1), subsets))


def _check_growth(points: Array) -> None:
    """Triangulate ever longer prefixes of shuffled points, until their growth decides or they are half of all."""
    count, dim = points.shape
    spare_count = count - dim  # the points beyond those of one facet; it is these that double
    half_doublings = int(2 * np.log2(max(spare_count / 2, 1)))
    sizes: list[float] = []
    for doublings_left in np.arange(half_doublings, 1, -1) / 2:
        spare_in_sample = round(spare_count / 2**doublings_left)
        size = _triangulation_size(points[: dim + spare_in_sample])
        if size is None:
            continue
        sizes.append(size)
        if len(sizes) < 3:
            continue
        size_at_half = sizes[-3]
        excess = max(np.log2(size / size_at_half) - 1, 0)

        total_fading_excess = excess * _FADING * (1 - _FADING**doublings_left) / (1 - _FADING)  # a geometric series
        forecast = size * 2 ** (doublings_left + total_fading_excess)
        if size > _FEWEST_CELLS_TO_REFUSE and forecast > _FORECAST_MARGIN * limit("cells"):
            check_size(to_two_digits(forecast), "the alpha complex would have about {} cells", FEWER)

        forecast_without_fading = size * 2 ** (doublings_left * (1 + excess))
        if spare_in_sample > _FEWEST_POINTS_TO_ACCEPT * dim and forecast_without_fading < limit("cells"):
            return


def _triangulation_size(points: Array) -> float | None:
    """Return about how many cells Qhull's triangulation has, or None if the points are too flat for it."""
    from scipy.spatial import Delaunay, QhullError

    try:
        facets = Delaunay(points, qhull_options="QJ").simplices
    except QhullError:
        return None
    widths = np.full(len(facets), points.shape[1] + 1)
    return spanned_cells(widths, facets.ravel())[0]


def _shuffled(points: Array) -> Array:
    """Return the distinct points in a random order."""
    random = np.random.default_rng(0)
    projections = (points * random.random(points.shape[1])).sum(axis=1)  # far quicker to sort than the rows
    _, distinct = np.unique(projections, return_index=True)
    return points[random.permutation(distinct)]


def _in_their_span(points: Array) -> Array:
    """Return the points at a scale near 1, with as many coordinates as their triangulation has dims."""
    is_varying = np.ptp(points, axis=0) > 0
    centred = (points - points[0])[:, is_varying]
    if not centred.size:
        return centred
    centred /= np.abs(centred).max()
    sample = centred[:_POINTS_FOR_SPAN]
    _, _, principal_axes = np.linalg.svd(sample, full_matrices=False)
    rank = int(np.linalg.matrix_rank(sample))
    full_rank = min(len(principal_axes), len(points) - 1)
    # GUDHI computes exactly, so for it rounding may lift the points off their plane.
    if rank < min(full_rank, _MOST_EXACT_RANK) and _exact_dim(points[: rank + _SPARE_POINTS]) > rank:
        rank = full_rank
    return centred @ principal_axes[:rank].T


def _exact_dim(points: Array) -> int:
    """Return the dim of GUDHI's triangulation of a few points."""
    return import_gudhi().AlphaComplex(points=points).create_simplex_tree(default_filtration_value=True).dimension()
