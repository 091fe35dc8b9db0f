"""Cutting a point cloud or a graph into parts of even size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..linalg.arrays import Array


def principal_coordinates(points: Array, count: int) -> Array:
    """The coordinates along the first principal axes. The projection is orthogonal, so it shortens distances."""
    if len(points) <= count:
        return points[:, :count]
    centred = points - points.mean(axis=0)
    axes = np.linalg.svd(centred, full_matrices=False)[2][:count]
    axes *= np.sign(axes[np.arange(count), np.abs(axes).argmax(axis=1)])[:, None]  # LAPACK leaves the signs open
    return centred @ axes.T


def boxes(coordinates: Array, divisions: Sequence[int], margin: float, balanced: bool) -> list[Array]:
    """The points of each box, widened by `margin` on every side. Balanced cuts are the quantiles within each slab."""
    parts = [np.arange(len(coordinates))]
    for values, count in zip(coordinates.T, divisions, strict=True):
        fractions, split = np.arange(1, count) / count, []
        for part in parts:
            part = part[np.argsort(values[part])]
            here = values[part]
            if not len(part):
                cuts = np.zeros(count - 1)
            else:
                cuts = np.quantile(here, fractions) if balanced else values.min() + fractions * np.ptp(values)
            starts = [0, *np.searchsorted(here, cuts - margin)]
            stops = [*np.searchsorted(here, cuts + margin, side="right"), len(part)]
            split += [np.sort(part[start:stop]) for start, stop in zip(starts, stops, strict=True)]
        parts = split
    return parts


def graph_parts(size: int, low: Array, high: Array, count: int) -> Array:
    """The part of each vertex, by recursive bisection across the longest direction of the graph."""
    from scipy.sparse import coo_array

    graph = coo_array((np.ones(2 * len(low)), (np.r_[low, high], np.r_[high, low])), shape=(size, size)).tocsr()
    weights, parts = 1.0 + np.diff(graph.indptr), np.zeros(size, np.int64)
    waiting = [(np.arange(size), 0, count)]
    while waiting:
        vertices, first, many = waiting.pop()
        parts[vertices] = first
        if many > 1 and len(vertices) > 1:
            vertices = vertices[_sweep(graph[vertices][:, vertices])]
            total, half = np.cumsum(weights[vertices]), many // 2
            cut = int(np.clip(np.searchsorted(total, total[-1] * half / many, side="right"), 1, len(vertices) - 1))
            waiting += [(vertices[:cut], first, half), (vertices[cut:], first + half, many - half)]
    return parts


def _sweep(graph: Any) -> Array:
    """The vertices by component, and within one from a far end to the other."""
    from scipy.sparse.csgraph import connected_components, dijkstra

    components = connected_components(graph, directed=False)[1]
    starts = np.unique(components, return_index=True)[1]
    lasts, distances = np.cumsum(np.bincount(components)) - 1, []
    for _ in range(3):
        distances.append(dijkstra(graph, indices=starts, unweighted=True, min_only=True))
        starts = np.lexsort((distances[-1], components))[lasts]
    along = distances[1] - distances[2]
    for _ in range(8):  # hop counts tie in thick shells; averaging over neighbours gives a smooth cut
        along = (along + graph @ along) / (1 + np.diff(graph.indptr))
    return np.lexsort((along, components))
