"""Covers and cycles, drawn on their points."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import barcodes

_MOST_POINTS = 20_000


def _flat(points: NDArray[Any], focus: NDArray[Any]) -> NDArray[Any]:
    """The points in the plane: as they are, or along the two principal axes of `focus`."""
    if points.shape[1] <= 2 or len(focus) < 3:
        return np.pad(points[:, :2], ((0, 0), (0, max(2 - points.shape[1], 0))))
    middle = focus.mean(axis=0)
    axes = np.linalg.svd(focus - middle, full_matrices=False)[2]
    # A slight tilt along the third axis parts what lies directly behind one another.
    return (points - middle) @ (axes[:2] + np.outer([0.2, 0.3], axes[2])).T


def _dots(ax: Any, points: NDArray[Any], total: int, tint: Any) -> None:
    shown = points[:: total // _MOST_POINTS + 1]
    size = float(np.clip(90 / np.sqrt(max(total, 1)), 1.2, 6))
    ax.plot(
        *shown.T, "o", color=tint, markersize=size, markeredgewidth=0, alpha=0.55, rasterized=total > 2000, zorder=1
    )


def segments(ax: Any, ends: NDArray[Any], **style: Any) -> None:
    broken = np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1)
    ax.plot(*broken.reshape(-1, 2).T, **style)


def _finish(ax: Any) -> Any:
    ax.set(aspect="equal", xticks=[], yticks=[])
    return ax


def cover(points: NDArray[Any] | None, pieces: Sequence[NDArray[Any]], edges: NDArray[Any], ax: Any = None) -> Any:
    from matplotlib import colormaps

    ax, angles = barcodes.axes(ax, (5.5, 5.2)), 2 * np.pi * np.arange(len(pieces)) / max(len(pieces), 1)
    middles, tints = np.column_stack([np.cos(angles), np.sin(angles)]), colormaps["tab10"].colors
    filled = [i for i, piece in enumerate(pieces) if len(piece)]
    if points is not None:
        flat = _flat(points, points)
        for i in filled:
            _dots(ax, flat[pieces[i]], len(points), tints[i % 10])
            middles[i] = flat[pieces[i]].mean(axis=0)
    draw_nerve(ax, middles, filled, edges)
    ax.margins(0.08)
    return _finish(ax)


def draw_nerve(ax: Any, middles: NDArray[Any], filled: Sequence[int], edges: NDArray[Any]) -> None:
    from matplotlib import colormaps

    tints = colormaps["tab10"].colors
    few = len(filled) <= 40
    segments(ax, middles[edges], color="0.15", linewidth=1.2 if few else 0.4, zorder=2)
    ax.scatter(
        *middles[filled].T,
        s=230 if few else 12,
        c="white",
        edgecolors=[tints[i % 10] for i in filled],
        linewidths=2,
        zorder=3,
    )
    for i in filled if few else ():
        ax.text(*middles[i], str(i), ha="center", va="center", fontsize=9, zorder=4)


def cycle(points: NDArray[Any], simplices: NDArray[Any], ax: Any = None) -> Any:
    from matplotlib.collections import PolyCollection

    ax, tint = barcodes.axes(ax, (5, 5)), barcodes.colour(1)
    flat = _flat(points, points[np.unique(simplices)] if len(simplices) > 2 else points)
    _dots(ax, flat, len(points), "0.55")
    width = simplices.shape[1] if len(simplices) else 0
    if width == 1:
        ax.plot(*flat[simplices[:, 0]].T, "o", color=tint, markersize=8)
    if width >= 2:
        edges = np.unique(simplices[:, list(combinations(range(width), 2))].reshape(-1, 2), axis=0)
        segments(ax, flat[edges], color=tint, linewidth=2 if width == 2 and len(edges) < 1000 else 0.4)
    if width == 3:
        ax.add_collection(PolyCollection(flat[simplices], facecolors=tint, edgecolors="none", alpha=0.2))
    return _finish(ax)
