"""Blocks and cycles, drawn on their image. Cells come by their places in the grid of all cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import canvas
from .canvas import segments
from .spaces import draw_nerve, piece_colour

_MOST_PIXELS = 1500  # along a side of the picture


def _placed(ax: Any, places: NDArray[Any], is_top: bool) -> NDArray[Any]:
    """As `imshow` lays out the array: the last axis runs right, the one before it down, and any others away.

    On 3-D axes, x, y and z are the array's last three axes, from the last back.
    """
    axes, dims = places.shape[-1], canvas.dims_of(ax)
    angles = np.linspace(0, 1.3, max(axes + 2 - dims, 0))[1:-1]
    away = [(0.42 * np.cos(angle), -0.42 * np.sin(angle), 0)[:dims] for angle in angles]
    return (places - is_top) / 2 @ np.array([*away, *np.eye(dims)[::-1]][-axes:], float)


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
    ax, last = canvas.axes(ax, (5.5, 5.2)), np.array([shape]) // 2 * 2
    segments(ax, _placed(ax, _edges(0 * last, last), is_top), color="0.4", linewidth=0.8)
    ax.set_aspect("equal" if len(shape) >= canvas.dims_of(ax) else "auto")
    if canvas.dims_of(ax) == 2:
        ax.yaxis.set_inverted(True)
    if len(shape) > canvas.dims_of(ax):
        ax.set_axis_off()
    return ax


def blocks(
    ends: Mapping[int, Sequence[Sequence[int]]], shape: Sequence[int], is_top: bool, edges: NDArray[Any], ax: Any = None
) -> Any:
    """`ends` has, for each block that is not empty, its two ends along each axis. `edges` are those of the nerve."""
    ax, numbers = _frame(ax, shape, is_top), list(ends)
    low, high = np.reshape(list(ends.values()), (-1, len(shape), 2)).transpose(2, 0, 1)
    segments(ax, _placed(ax, _edges(low, high), is_top), color="0.45", linewidth=1.6 if len(shape) <= 2 else 0.6)
    if len(shape) == 2:
        corners = np.stack([np.where(corner, high, low) for corner in ((0, 0), (0, 1), (1, 1), (1, 0))], axis=1)
        canvas.polygons(ax, _placed(ax, corners, is_top), facecolors=list(map(piece_colour, numbers)), alpha=0.25)
    middles = np.zeros((max(numbers, default=0) + 1, canvas.dims_of(ax)))
    middles[numbers] = _placed(ax, (low + high) / 2, is_top)
    if len(shape) > 2:  # the edges between blocks that share less than a face would hide the rest
        places = np.searchsorted(numbers, edges)
        edges = edges[(low[places[:, 0]] != low[places[:, 1]]).sum(axis=1) == 1]
    draw_nerve(ax, middles, numbers, edges)
    return ax


def cycle(cells: NDArray[Any], shape: Sequence[int], is_top: bool, values: NDArray[Any] | None, ax: Any = None) -> Any:
    ax, tint = _frame(ax, shape, is_top), canvas.colour(1)
    if values is not None and values.size and canvas.dims_of(ax) == 2:
        values = np.atleast_2d(values)
        shown, (height, width) = values[:: max(values.shape) // _MOST_PIXELS + 1], values.shape
        shown = shown[:, :: max(values.shape) // _MOST_PIXELS + 1].astype(float)
        extent = -0.5, width - 0.5, height - 0.5, -0.5
        ax.imshow(shown, cmap="gray", extent=extent, aspect=ax.get_aspect(), interpolation="nearest")
    if len(cells) and not (cells % 2).any():
        ax.plot(*_placed(ax, cells, is_top).T, "o", color=tint, markersize=8)
    edges = _edges(cells - cells % 2, cells + cells % 2)
    segments(ax, _placed(ax, edges, is_top), color=tint, linewidth=2 if len(edges) < min(2 * len(cells), 1000) else 0.4)
    return ax
