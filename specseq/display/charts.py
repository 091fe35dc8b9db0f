"""The chart of a page: a barcode, a label or a dot in each place, whichever there is room for."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import barcodes, canvas, text
from .frames import Frame, frame_around
from .page_view import PageView
from .sequence_view import MOST_PAGES

LARGEST = 14  # inches
_MARGIN, _CAPTION, _NARROWEST = 0.85, 0.7, 3.2  # inches
_BARS_IN_ENTRY = 18
_LEFT, _LENGTH = -0.33, 0.58  # where the common axis lies in a box


class Style(NamedTuple):
    draw: Callable[[Any, PageView, Frame], None]
    cell: tuple[float, float]  # the inches that a place would like
    least: float  # the share of those in which it is still legible

    def share(self, frame: Frame, width: float, height: float) -> float:
        return float(min(1, *(np.array([width, height]) / self.inches(frame))))

    def inches(self, frame: Frame) -> Any:
        return np.maximum([len(frame.columns), len(frame.rows)], 1) * self.cell


def _boxes(ax: Any, page: PageView, frame: Frame) -> None:
    entries, scale = page.entries(), page.scale
    _places(ax, page, frame, 0.36)
    if not entries:
        return
    middles, parts = frame.places(np.array(list(entries))), []
    corners = middles[:, None] + np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (0.38, 0.36)
    canvas.polygons(ax, corners, facecolors="#f3f6f9", edgecolors="0.7", linewidths=0.6)
    for (x, y), bars in zip(middles.tolist(), entries.values(), strict=True):
        rows, longest = barcodes.thinned(bars, _BARS_IN_ENTRY, scale)
        heights, width = y + 0.2 - 0.54 * np.arange(1, len(rows) + 1) / (len(rows) + 1), np.clip(16 / len(rows), 1, 2.5)
        parts.append(np.column_stack(np.broadcast_arrays(*bars[rows].T, x, heights, width, longest)))
        _label(ax, x, y + 0.26, text.count(len(bars), "bar"), fontsize=7.5)
    table = np.concatenate(parts)
    for is_long, tint in ((1, canvas.colour(0)), (0, canvas.colour(0) + "80")):
        part = table[table[:, 5] == is_long]

        def place(ends: Any, columns: Any = part[:, 2:3]) -> Any:
            placed = columns + _LEFT + _LENGTH * scale.unit(ends)
            return np.maximum(placed, placed[:, :1] + np.array([0, 0.012]))  # a bar stays visible however short

        barcodes.strokes(ax, part[:, 3], part[:, :2], scale, tint, part[:, 4], place)


def _labels(ax: Any, page: PageView, frame: Frame) -> None:
    _places(ax, page, frame, 0.27)
    starts = page.starts()
    for (x, y), size in zip(frame.places(page.spots[starts]), np.diff(starts, append=len(page.bars)), strict=True):
        name = ("$k$" if size == 1 else f"$k^{{{size}}}$") if page.is_plain else f"{size:,}"
        _label(ax, x, y, name, fontsize=12 if page.is_plain and size < 100 else 9, zorder=5)


def _places(ax: Any, page: PageView, frame: Frame, inset: float) -> None:
    """The axes, the arrows, and the entries that are zero or unknown."""
    grid = page.grid(frame)
    found = {(x, y): grid.barcodes[p, row] for x, p in enumerate(grid.columns) for y, row in enumerate(grid.rows[::-1])}
    zeros = np.reshape([at for at, bars in found.items() if bars is not None and not len(bars)], (-1, 2))
    ax.plot(*zeros.T, ".", color="0.75", markersize=3)
    unknown = np.reshape([at for at, bars in found.items() if bars is None], (-1, 2))
    ax.plot(*unknown.T, linestyle="", marker="$?$", color="0.55", markersize=8, markeredgewidth=0)
    starts, ends = frame.places(page.sources).astype(float), frame.places(page.targets)
    if len(starts):
        step = (ends - starts) * inset / np.abs(ends - starts).max(axis=1, keepdims=True)
        style = {"units": "inches", "width": 0.018, "headwidth": 4.5, "color": canvas.colour(1), "zorder": 4}
        ax.quiver(*(starts + step).T, *(ends - starts - 2 * step).T, angles="xy", scale_units="xy", scale=1, **style)
    ax.set_xticks(range(len(grid.columns)), grid.columns)
    ax.set_yticks(range(len(grid.rows)), grid.rows[::-1])
    ax.set(xlim=(-0.5, max(len(grid.columns), 1) - 0.5), ylim=(-0.5, max(len(grid.rows), 1) - 0.5))


def _label(ax: Any, x: float, y: float, words: str, **style: Any) -> None:
    ax.text(x, y, words, ha="center", va="center", in_layout=False, **style)


def _dots(ax: Any, page: PageView, frame: Frame) -> None:
    starts = page.starts()
    points, sizes = frame.points(page.spots[starts]), np.diff(starts, append=len(page.bars))
    unit = float(np.clip(130 / max(len(frame.columns), len(frame.rows), 1), 1.5, 4))
    weights, style = np.log2(sizes).astype(int), {"rasterized": len(points) > 2000}
    for weight in np.unique(weights).tolist():
        size = unit * (1 + weight / 2) ** 0.5
        ax.plot(*points[weights == weight].T, "o", color="0.15", markersize=size, markeredgewidth=0, zorder=3, **style)
    ends = np.stack([frame.points(page.sources), frame.points(page.targets)], axis=1)
    canvas.segments(ax, ends, color=canvas.colour(1), linewidth=float(np.clip(150 / (len(ends) + 1), 0.2, 1)), **style)
    if len(frame.columns):
        ax.update_datalim(
            [(frame.columns[0] - 0.5, frame.rows[0] - 0.3), (frame.columns[-1] + 0.5, frame.rows[-1] + 0.3)]
        )
    ax.autoscale_view()
    ax.locator_params(integer=True, min_n_ticks=1)


BOXES, DIMENSIONS = Style(_boxes, (1.35, 1.15), 0.55), Style(_labels, (0.7, 0.6), 0.5)
COUNTS, DOTS = Style(_labels, (0.7, 0.6), 0.7), Style(_dots, (0, 0), 0)


def _styles(page: PageView) -> list[Style]:
    return [DIMENSIONS] if page.is_plain else [BOXES, COUNTS]


def _arrangement(pages: Sequence[PageView], frame: Frame) -> tuple[Style, int, tuple[float, float]]:
    """The richest style that fits, the number of panels across, and the size of one."""
    count = len(pages)
    room = np.array([LARGEST, LARGEST * -(-count // MOST_PAGES) - _CAPTION])
    for style in _styles(pages[0]):
        shares = {
            across: style.share(frame, *(room / (across, -(-count // across)) - _MARGIN))
            for across in range(min(count, 4), 0, -1)
        }
        across = max(shares, key=lambda across: (min(shares[across], 0.7), -count // across, -across))
        if shares[across] >= style.least:
            width, height = style.inches(frame) * shares[across] + _MARGIN
            return style, across, (max(width, _NARROWEST), height)
    return DOTS, min(count, 2), (6.5 if count > 1 else 8, 2.2 if len(frame.rows) <= 6 else 3.2 if count > 2 else 5)


def _caption(page: PageView, style: Style, inches: float, more: str = "") -> str:
    counted = "dimension" if page.is_plain else "number of bars"
    if style is BOXES:
        scale = page.scale
        lasting = "never dies" if scale.max_edge == np.inf else f"alive at max_edge = {text.number(scale.max_edge)}"
        notes = [f"Each box spans {scale.describe()}", f"▸ {lasting}", scale.cut_note()]
    elif style is DOTS:
        notes = [f"A dot grows with the {counted} of its entry", "a line is a differential"]
    else:
        notes = [] if page.is_plain else ["Each entry gives its number of bars, as there is no room for barcodes"]
    return textwrap.fill("; ".join(filter(None, [*notes, more])), int(15 * inches))


def _draw(ax: Any, page: PageView, frame: Frame, style: Style, caption: str = "") -> Any:
    style.draw(ax, page, frame)
    if not len(page.spots):
        ax.text(0.5, 0.6, "the page is zero", transform=ax.transAxes, ha="center", color="0.5")
    degree = "" if page.degree in (None, np.inf) else f" at degree {text.number(page.degree or 0)}"
    ax.set_title(f"${page.symbol}$ over {page.field}{degree}")
    ax.set_xlabel(text.lines("$p$", caption), fontsize=9)
    ax.set_ylabel("$q$" if frame.axis == "q" else "$n$", rotation=0, fontsize=9, labelpad=8)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def page_chart(page: PageView, layout: str | None, ax: Any) -> Any:
    frame = frame_around(page.occupied(), layout)
    if ax is None:
        style, _, (width, height) = _arrangement([page], frame)
        ax = canvas.axes(None, (width, height + _CAPTION * bool(_caption(page, style, width))))
    else:
        width, height = ax.bbox.size / ax.figure.dpi
        style = next((one for one in _styles(page) if one.share(frame, width, height) >= 0.8 * one.least), DOTS)
    return _draw(ax, page, frame, style, _caption(page, style, width))


def page_charts(pages: Sequence[PageView], layout: str | None, omitted: int) -> Any:
    """All in one frame, so that an entry keeps its place from page to page."""
    frame = frame_around(np.concatenate([page.occupied() for page in pages]), layout)
    style, across, (width, height) = _arrangement(pages, frame)
    down = -(-len(pages) // across)
    more = f"not shown: {text.count(omitted, 'more page')} with a differential" * (omitted > 0)
    caption = _caption(pages[0], style, width * across, more)
    figure, panels = canvas.new_figure(down, across, (width * across, height * down + _CAPTION * bool(caption)))
    for page, panel in zip(pages, panels.flat, strict=False):
        _draw(panel, page, frame, style)
    for spare in panels.flat[len(pages) :]:
        spare.remove()
    if caption:
        figure.supxlabel(caption, fontsize=9)
    return figure
