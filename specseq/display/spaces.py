"""Covers and cycles, drawn on their points. On 3-D axes they keep three coordinates."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import canvas

_MOST_POINTS = 20_000
_SHARED = ((2, 2, "0.42", "in two pieces"), (3, np.inf, "black", "in three or more"))


def _projected(points: NDArray[Any], focus: NDArray[Any], dims: int) -> NDArray[Any]:
    """The points in so many coordinates: as they are, or along the principal axes of `focus`."""
    if points.shape[1] <= dims or len(focus) <= dims:
        return np.pad(points[:, :dims], ((0, 0), (0, max(dims - points.shape[1], 0))))
    middle = focus.mean(axis=0)
    axes = np.linalg.svd(focus - middle, full_matrices=False)[2]
    # A slight tilt along the next axis parts what lies directly behind one another.
    return (points - middle) @ (axes[:dims] + np.outer([0.2, 0.3, 0][:dims], axes[dims])).T


def _dots(ax: Any, points: NDArray[Any], total: int, tint: Any, **style: Any) -> None:
    shown, size = points[:: total // _MOST_POINTS + 1], float(np.clip(130 / np.sqrt(max(total, 1)), 1.2, 6))
    style = {"markersize": size, "markeredgewidth": 0, "alpha": 0.55, "rasterized": total > 2000, "zorder": 1} | style
    ax.plot(*shown.T, "o", color=tint, **style)


def _finish(ax: Any) -> Any:
    ax.set(aspect="equal", **{f"{axis}ticks": [] for axis in "xyz"[: canvas.dims_of(ax)]})
    return ax


def piece_colour(i: int) -> Any:
    """Never a grey, which stands for the overlaps."""
    from matplotlib import colormaps

    return colormaps["tab10"].colors[(0, 1, 2, 3, 4, 5, 6, 8, 9)[i % 9]]


def cover(points: NDArray[Any] | None, pieces: Sequence[NDArray[Any]], edges: NDArray[Any], ax: Any = None) -> Any:
    ax, angles = canvas.axes(ax, (5.5, 5.2)), 2 * np.pi * np.arange(len(pieces)) / max(len(pieces), 1)
    middles = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])[:, : canvas.dims_of(ax)]
    filled = [i for i, piece in enumerate(pieces) if len(piece)]
    if points is not None and filled:
        placed = _projected(points, points, canvas.dims_of(ax))
        owners = np.bincount(np.concatenate([pieces[i] for i in filled]), minlength=len(points))
        for i in filled:
            _dots(ax, placed[pieces[i][owners[pieces[i]] == 1]], len(points), piece_colour(i))
            middles[i] = placed[pieces[i]].mean(axis=0)
        for least, most, tint, name in _SHARED:
            if (shared := (least <= owners) & (owners <= most)).any():
                _dots(ax, placed[shared], len(points), tint, alpha=1, label=f"{name} ({shared.sum():,})")
        if owners.max() > 1:
            key = ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, fontsize="small")
            for handle in key.legend_handles:
                handle.set_markersize(6)
    draw_nerve(ax, middles, filled, edges)
    ax.margins(0.08)
    return _finish(ax)


def draw_nerve(ax: Any, middles: NDArray[Any], filled: Sequence[int], edges: NDArray[Any]) -> None:
    few = len(filled) <= 40
    canvas.segments(ax, middles[edges], color="0.15", linewidth=1 if few else 0.4, zorder=2)
    rims = list(map(piece_colour, filled))
    ax.scatter(*middles[filled].T, s=230 if few else 12, c="white", edgecolors=rims, linewidths=2, zorder=3)
    for i in filled if few else ():
        ax.text(*middles[i], str(i), ha="center", va="center", fontsize=9, zorder=10)


def cycle(points: NDArray[Any], simplices: NDArray[Any], colours: NDArray[Any] | None, ax: Any = None) -> Any:
    """`colours` is None, or has a number for each point."""
    ax, tint = canvas.axes(ax, (5, 5)), canvas.colour(1)
    placed = _projected(points, points[np.unique(simplices)] if len(simplices) > 2 else points, canvas.dims_of(ax))
    if colours is None:
        _dots(ax, placed, len(points), "0.6")
    else:
        for i in range(colours.max(initial=-1) + 1):
            _dots(ax, placed[colours == i], len(points), canvas.colour((0, 2, 3, 4)[i % 4]))
    width = simplices.shape[1] if len(simplices) else 0
    if width == 1:
        ax.plot(*placed[simplices[:, 0]].T, "o", color=tint, markersize=8)
    if width >= 2:
        edges = np.unique(simplices[:, list(combinations(range(width), 2))].reshape(-1, 2), axis=0)
        canvas.segments(ax, placed[edges], color=tint, linewidth=2 if width == 2 and len(edges) < 1000 else 0.4)
    if width == 3:
        canvas.polygons(ax, placed[simplices], facecolors=tint, linewidths=0, alpha=0.2)
    return _finish(ax)
