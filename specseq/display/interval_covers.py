"""The cover by a function, drawn as its intervals beside a histogram of the function's values.

Intervals that overlap are drawn in different *lanes*, which lie under the histogram, or for a circle inside it.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Array
from . import canvas, text
from .canvas import Axes
from .spaces import piece_colour

_BINS = 60
_MOST_LABELLED = 20  # more intervals are drawn without their numbers and sizes
_MOST_COLOURS = 9
_ARC_POINTS = 48
_HISTOGRAM_GREY = "0.75"


def on_line(values: Array, ends: Array, sizes: Sequence[int], ax: Axes | None) -> Axes:
    """Draw intervals, which have a row of `ends` each and so many vertices, under a histogram of the values."""
    ax = _flat_axes(ax, width=7, height=3.6)
    finite = np.concatenate([values, ends[np.isfinite(ends)]])
    shown_ends = np.clip(ends, finite.min(), finite.max()) if len(finite) else np.zeros_like(ends)
    counts, walls = np.histogram(values, _BINS)
    ax.stairs(counts, walls, fill=True, color=_HISTOGRAM_GREY)

    highest = max(counts.max(), 1)
    lanes = _lanes(shown_ends)
    lane_height = 0.4 * highest / (lanes.max() + 1)
    heights = -lane_height * (lanes + 0.4)
    lines = np.stack([shown_ends, np.column_stack([heights, heights])], axis=2)
    _draw_intervals(ax, lines)
    _label(ax, lines.mean(axis=1) - [0, 0.45 * lane_height], sizes)

    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= highest and tick == int(tick)])
    ax.set(xlabel="value", ylabel="vertices", ylim=(-0.45 * highest, 1.05 * highest), title=_title(sizes))
    return ax


def on_circle(values: Array, ends: Array, sizes: Sequence[int], period: float, ax: Axes | None) -> Axes:
    """Draw intervals as arcs inside the unit circle, with a histogram of the values standing on it."""
    ax = _flat_axes(ax, width=5.5, height=5.5)

    def placed(at: Array, radius: Array | float) -> Array:
        angles = 2 * np.pi * at / period
        return np.stack([radius * np.cos(angles), radius * np.sin(angles)], axis=-1)

    counts, walls = np.histogram(values % period, _BINS, range=(0, period))
    tops = 1 + 0.4 * counts / max(counts.max(), 1)
    corners = [placed(walls[:-1], 1), placed(walls[:-1], tops), placed(walls[1:], tops), placed(walls[1:], 1)]
    canvas.polygons(ax, np.stack(corners, axis=1), color=_HISTOGRAM_GREY, linewidths=0.5)
    for quarter in period * np.arange(4) / 4:
        ax.text(*placed(quarter, 1.55), text.number(quarter, 3), ha="center", va="center", color="0.4")

    low = ends[:, 0] % period
    high = low + np.minimum(ends[:, 1] - ends[:, 0], period)
    lanes = _lanes(np.column_stack([low, high]), period)
    radii = 0.93 - min(0.07, 0.3 / (lanes.max() + 1)) * lanes
    _draw_intervals(ax, placed(np.linspace(low, high, _ARC_POINTS, axis=1), radii[:, None]))
    _label(ax, placed((low + high) / 2, radii.min() - 0.2), sizes)

    ax.set(aspect="equal", xlim=(-1.7, 1.7), ylim=(-1.7, 1.7), title=_title(sizes))
    ax.set_axis_off()
    return ax


def _flat_axes(ax: Axes | None, *, width: float, height: float) -> Axes:
    ax = canvas.axes(ax, width=width, height=height)
    if canvas.dims_of(ax) != 2:
        raise ValueError("the intervals of a cover are drawn on flat axes: for 3-D axes, pass the points too")
    return ax


def _lanes(ends: Array, period: float = np.inf) -> Array:
    """Give each interval, from left to right, the first lane in which it meets no other, even a period later."""
    lanes = np.zeros(len(ends), int)
    lane_starts = np.full(len(ends), np.inf)
    lane_ends = np.full(len(ends), -np.inf)
    lane_count = 0
    for i in np.argsort(ends[:, 0], kind="stable").tolist():
        low, high = ends[i]
        is_free = (lane_ends[: lane_count + 1] < low) & (high - period < lane_starts[: lane_count + 1])
        lane = int(np.argmax(is_free))
        lanes[i] = lane
        lane_starts[lane] = min(lane_starts[lane], low)
        lane_ends[lane] = high
        lane_count = max(lane_count, lane + 1)
    return lanes


def _draw_intervals(ax: Axes, lines: Array) -> None:
    """Draw the line through the points `lines[i]` in the colour of piece i."""
    from matplotlib.collections import LineCollection

    colours = [piece_colour(i) for i in range(min(len(lines), _MOST_COLOURS))]  # matplotlib repeats them
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=4, capstyle="butt"))
    ax.autoscale_view()


def _label(ax: Axes, places: Array, sizes: Sequence[int]) -> None:
    if len(sizes) <= _MOST_LABELLED:
        for i, size in enumerate(sizes):
            ax.text(*places[i], f"{i}: {size:,}", ha="center", va="center", fontsize="small", color=piece_colour(i))


def _title(sizes: Sequence[int]) -> str:
    intervals = text.count(len(sizes), "interval")
    if len(sizes) <= _MOST_LABELLED:
        return f"{intervals}, with the number of vertices in each"
    return f"{intervals}, of {min(sizes):,} to {max(sizes):,} vertices"
