"""Blocks and cycles, drawn on their image. Cells come by their places in the grid of all cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import barcodes
from .spaces import draw_nerve, segments

_MOST_PIXELS = 1500  # along a side of the picture


def _flat(places: NDArray[Any], is_top: bool) -> NDArray[Any]:
    """As `imshow` lays out the array: the last axis runs right, the one before it down, and any others away."""
    axes = places.shape[-1]
    away = [(0.42 * np.cos(angle), -0.42 * np.sin(angle)) for angle in np.linspace(0, 1.3, axes)[1:-1]]
    return (places - is_top) / 2 @ np.array([*away, (0, 1), (1, 0)][-axes:], float)


def _edges(low: NDArray[Any], high: NDArray[Any]) -> NDArray[Any]:
    """The distinct edges of boxes with these corners, each as its two ends."""
    found = []
    for axis in range(low.shape[1]):
        wide = low[:, axis] < high[:, axis]
        for corner in product(*([False] if other == axis else [False, True] for other in range(low.shape[1]))):
            start = np.where(corner, high[wide], low[wide])
            found.append(np.stack([start, np.where(np.arange(low.shape[1]) == axis, high[wide], start)], axis=1))
    return np.unique(np.concatenate(found), axis=0)


def _frame(ax: Any, shape: Sequence[int], is_top: bool) -> Any:
    ax, last = barcodes.axes(ax, (5.5, 5.2)), np.array([shape]) // 2 * 2
    segments(ax, _flat(_edges(0 * last, last), is_top), color="0.4", linewidth=0.8)
    ax.set_aspect("equal" if len(shape) > 1 else "auto")
    ax.yaxis.set_inverted(True)
    if len(shape) > 2:
        ax.set_axis_off()
    return ax


def blocks(
    ends: Mapping[int, Sequence[Sequence[int]]], shape: Sequence[int], is_top: bool, edges: NDArray[Any], ax: Any = None
) -> Any:
    """`ends` has, for each block that is not empty, its two ends along each axis. `edges` are those of the nerve."""
    from matplotlib import colormaps
    from matplotlib.collections import PolyCollection

    ax, numbers = _frame(ax, shape, is_top), list(ends)
    low, high = np.reshape(list(ends.values()), (-1, len(shape), 2)).transpose(2, 0, 1)
    segments(ax, _flat(_edges(low, high), is_top), color="0.6", linewidth=0.6)
    if len(shape) == 2:
        corners = np.stack([np.where(corner, high, low) for corner in ((0, 0), (0, 1), (1, 1), (1, 0))], axis=1)
        tints = [colormaps["tab10"].colors[i % 10] for i in numbers]
        ax.add_collection(PolyCollection(_flat(corners, is_top), facecolors=tints, alpha=0.25))
    middles = np.zeros((max(numbers, default=0) + 1, 2))
    middles[numbers] = _flat((low + high) / 2, is_top)
    if len(shape) > 2:  # the edges between blocks that share less than a face would hide the rest
        places = np.searchsorted(numbers, edges)
        edges = edges[(low[places[:, 0]] != low[places[:, 1]]).sum(axis=1) == 1]
    draw_nerve(ax, middles, numbers, edges)
    return ax


def cycle(cells: NDArray[Any], shape: Sequence[int], is_top: bool, values: NDArray[Any] | None, ax: Any = None) -> Any:
    ax, tint = _frame(ax, shape, is_top), barcodes.colour(1)
    if values is not None and values.size:
        values = np.atleast_2d(values)
        shown, (height, width) = values[:: max(values.shape) // _MOST_PIXELS + 1], values.shape
        shown = shown[:, :: max(values.shape) // _MOST_PIXELS + 1].astype(float)
        extent = -0.5, width - 0.5, height - 0.5, -0.5
        ax.imshow(shown, cmap="gray", extent=extent, aspect=ax.get_aspect(), interpolation="nearest")
    if len(cells) and not (cells % 2).any():
        ax.plot(*_flat(cells, is_top).T, "o", color=tint, markersize=8)
    edges = _edges(cells - cells % 2, cells + cells % 2)
    segments(ax, _flat(edges, is_top), color=tint, linewidth=2 if len(edges) < min(2 * len(cells), 1000) else 0.4)
    return ax
