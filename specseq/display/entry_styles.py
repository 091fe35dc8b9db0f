"""The ways to draw the entries and the differentials of a page: as boxes of bars, as labels, or as dots.

Boxes and labels stand at the numbers of their column and row, so the empty ones that a frame skips take no room. Dots
stand at the values of their column and row.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from . import barcodes, canvas, text
from .canvas import Axes
from .frames import Frame
from .page_view import PageView
from .scale import Scale
from .text import Bars, Grid

_BARS_IN_BOX = 18

# These are measured from the middle of a box, in units of a column and of a row.
_BOX_CORNERS = np.array([(-0.38, -0.36), (0.38, -0.36), (0.38, 0.36), (-0.38, 0.36)])
_AXIS_START = -0.33
_AXIS_LENGTH = 0.58
_SHORTEST_BAR = 0.012  # a bar stays visible, however short it is


class Style(NamedTuple):
    """A way to draw a page.

    Attributes:
        draw: Draws the entries and the differentials.
        column_width: The inches that a column would like.
        row_height: The inches that a row would like.
        least_share: The share of those in which an entry is still legible.
    """

    draw: Callable[[Axes, PageView, Frame], None]
    column_width: float
    row_height: float
    least_share: float

    def width(self, frame: Frame) -> float:
        return max(len(frame.columns), 1) * self.column_width

    def height(self, frame: Frame) -> float:
        return max(len(frame.rows), 1) * self.row_height

    def share(self, frame: Frame, width: float, height: float) -> float:
        """Return the factor by which the chart must shrink to fit into so many inches. It is 1 if it fits."""
        return float(min(1, width / self.width(frame), height / self.height(frame)))


class _BoxedBars(NamedTuple):
    """Bars as they lie in boxes. Each array has a row for each bar, and `ends` holds its two x coordinates."""

    bars: Bars
    ends: Array
    heights: Array
    widths: Array
    is_long: Array


def _draw_boxes(ax: Axes, page: PageView, frame: Frame) -> None:
    """Draw each entry as a box that holds its barcode. All boxes have one scale."""
    _draw_background(ax, page, frame, arrow_gap=0.36)
    entries = page.entries()
    if not entries:
        return
    middles = frame.places(page.entry_spots())
    canvas.polygons(ax, middles[:, None] + _BOX_CORNERS, facecolors="#f3f6f9", edgecolors="0.7", linewidths=0.6)
    boxes = []
    for (x, y), bars in zip(middles.tolist(), entries.values(), strict=True):
        boxes.append(_place_in_box(bars, page.scale, x, y))
        _label(ax, x, y + 0.26, text.count(len(bars), "bar"), fontsize=7.5)

    # The bars of all boxes are drawn together, which is far quicker than a box at a time.
    boxed = _BoxedBars(*(np.concatenate(arrays) for arrays in zip(*boxes, strict=True)))
    _draw_boxed_bars(ax, boxed, boxed.is_long, page.scale, tint=canvas.colour(0))
    _draw_boxed_bars(ax, boxed, ~boxed.is_long, page.scale, tint=canvas.pale(canvas.colour(0)))


def _place_in_box(bars: Bars, scale: Scale, x: int, y: int) -> _BoxedBars:
    """Lay out a sample of the bars in the box whose middle is (x, y)."""
    rows, is_long = barcodes.thinned(bars, _BARS_IN_BOX, scale)
    starts, stops = (x + _AXIS_START + _AXIS_LENGTH * scale.places(bars[rows])).T
    return _BoxedBars(
        bars=bars[rows],
        ends=np.column_stack([starts, np.maximum(stops, starts + _SHORTEST_BAR)]),
        heights=barcodes.spread_below(top=y + 0.2, room=0.54, count=len(rows)),
        widths=np.full(len(rows), np.clip(16 / len(rows), 1, 2.5)),
        is_long=is_long,
    )


def _draw_boxed_bars(ax: Axes, boxed: _BoxedBars, is_drawn: Array, scale: Scale, tint: str) -> None:
    drawn = _BoxedBars(*(array[is_drawn] for array in boxed))
    barcodes.strokes(ax, drawn.heights, drawn.bars, scale, tint=tint, width=drawn.widths, ends=drawn.ends)


def _draw_labels(ax: Axes, page: PageView, frame: Frame) -> None:
    """Write each entry as k^n if the page is plain, and otherwise as its number of bars."""
    _draw_background(ax, page, frame, arrow_gap=0.27)
    for (x, y), bars in zip(frame.places(page.entry_spots()), page.entries().values(), strict=True):
        size = len(bars)
        if page.is_plain:
            _label(ax, x, y, f"${page.formula(bars)}$", fontsize=12 if size < 100 else 9, zorder=5)
        else:
            _label(ax, x, y, f"{size:,}", fontsize=9, zorder=5)


def _label(ax: Axes, x: float, y: float, words: str, **style: object) -> None:
    ax.text(x, y, words, ha="center", va="center", in_layout=False, **style)


def _draw_background(ax: Axes, page: PageView, frame: Frame, arrow_gap: float) -> None:
    """Draw what boxes and labels share: the entries that are zero or unknown, the arrows, and the axes."""
    grid = page.grid(frame)
    _mark_zeros_and_unknowns(ax, grid)
    _draw_arrows(ax, frame.places(page.sources), frame.places(page.targets), arrow_gap)
    ax.set_xticks(range(len(grid.columns)), grid.columns)
    ax.set_yticks(range(len(grid.rows)), grid.rows[::-1])
    ax.set_xlim(-0.5, max(len(grid.columns), 1) - 0.5)
    ax.set_ylim(-0.5, max(len(grid.rows), 1) - 0.5)


def _mark_zeros_and_unknowns(ax: Axes, grid: Grid) -> None:
    zeros = []
    unknowns = []
    for x, p in enumerate(grid.columns):
        for y, row in enumerate(reversed(grid.rows)):
            bars = grid.barcodes[p, row]
            if bars is None:
                unknowns.append((x, y))
            elif not len(bars):
                zeros.append((x, y))
    ax.plot(*np.reshape(zeros, (-1, 2)).T, ".", color="0.75", markersize=3)
    ax.plot(*np.reshape(unknowns, (-1, 2)).T, linestyle="", marker="$?$", color="0.55", markersize=8, markeredgewidth=0)


def _draw_arrows(ax: Axes, sources: Array, targets: Array, gap: float) -> None:
    """Draw arrows between places. Each keeps out of a square around both its ends, whose half side is `gap`."""
    if not len(sources):
        return
    vectors = targets - sources
    margins = vectors * gap / np.abs(vectors).max(axis=1, keepdims=True)
    tails = sources + margins
    shafts = vectors - 2 * margins
    style = {"units": "inches", "width": 0.018, "headwidth": 4.5, "color": canvas.colour(1), "zorder": 4}
    ax.quiver(*tails.T, *shafts.T, angles="xy", scale_units="xy", scale=1, **style)


def _draw_dots(ax: Axes, page: PageView, frame: Frame) -> None:
    """Draw each entry as a dot, which grows each time that its number of bars doubles, and each arrow as a line."""
    points = frame.points(page.entry_spots())
    doublings = np.log2(page.entry_sizes()).astype(int)
    smallest_size = float(np.clip(130 / max(len(frame.columns), len(frame.rows), 1), 1.5, 4))
    is_crowded = len(points) > 2000
    for doubling in np.unique(doublings).tolist():
        x, y = points[doublings == doubling].T
        size = smallest_size * (1 + doubling / 2) ** 0.5
        ax.plot(x, y, "o", color="0.15", markersize=size, markeredgewidth=0, zorder=3, rasterized=is_crowded)

    arrows = np.stack([frame.points(page.sources), frame.points(page.targets)], axis=1)
    line_width = float(np.clip(150 / (len(arrows) + 1), 0.2, 1))
    canvas.segments(ax, arrows, color=canvas.colour(1), linewidth=line_width, rasterized=is_crowded)

    if len(frame.columns):
        lower_left = (frame.columns[0] - 0.5, frame.rows[0] - 0.3)
        upper_right = (frame.columns[-1] + 0.5, frame.rows[-1] + 0.3)
        ax.update_datalim([lower_left, upper_right])
    ax.autoscale_view()
    ax.locator_params(integer=True, min_n_ticks=1)


BOXES = Style(_draw_boxes, column_width=1.35, row_height=1.15, least_share=0.55)
DIMENSIONS = Style(_draw_labels, column_width=0.7, row_height=0.6, least_share=0.5)
COUNTS = Style(_draw_labels, column_width=0.7, row_height=0.6, least_share=0.7)
DOTS = Style(_draw_dots, column_width=0, row_height=0, least_share=0)  # dots fit anywhere
