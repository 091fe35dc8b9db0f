"""Barcodes, drawn with matplotlib."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import canvas, text
from .scale import Scale

Bars = NDArray[Any]
_MOST_BARS = 150


def thinned(bars: Bars, most: int, scale: Scale) -> tuple[NDArray[Any], NDArray[Any]]:
    """The rows of at most so many bars: the longest as drawn, and an even sample of the rest. Also which are which."""
    if len(bars) <= most:
        return np.arange(len(bars)), np.ones(len(bars), bool)
    starts, stops = scale.unit(scale.clamp(bars)).T
    by_length = np.lexsort((starts - stops, np.isfinite(bars[:, 1])))
    top, rest = by_length[: most // 3], np.sort(by_length[most // 3 :])
    chosen = np.sort(np.r_[top, rest[np.linspace(0, len(rest) - 1, most - len(top)).astype(int)]])
    return chosen, np.isin(chosen, top)


def strokes(
    ax: Any, heights: Any, bars: Bars, scale: Scale, tint: Any, width: Any, place: Callable[[Bars], Bars] = np.asarray
) -> None:
    """Bars at these heights, moved along the axis by `place`.

    An infinite bar ends in a solid arrowhead, and one that the scale cuts off in a hollow one.
    """
    if not len(bars):
        return
    (starts, stops), (births, deaths) = place(scale.clamp(bars)).T, bars.T
    ax.hlines(heights, starts, stops, colors=tint, linewidth=width)
    heads = [(deaths == np.inf, stops, ">", tint), ((scale.high < deaths) & (deaths < np.inf), stops, ">", "white")]
    for which, ends, marker, fill in [*heads, (births < scale.low, starts, "<", "white")]:
        if which.any():
            style = {"markersize": 2.6 + np.mean(width), "markeredgewidth": 0.6, "markerfacecolor": fill}
            ax.plot(ends[which], heights[which], marker, color=tint, **style)


def stack(ax: Any, groups: Mapping[str, Bars], scale: Scale) -> None:
    """Barcodes in bands, one under another. Each band has room, however few its bars."""
    canvas.degree_axis(ax, "x", scale)
    top, middles, names = 0.0, [], []
    filled = [(canvas.colour(i), name, bars) for i, (name, bars) in enumerate(groups.items()) if len(bars)]
    most = max(_MOST_BARS // max(len(filled), 1), 9)
    total = sum(min(len(bars), most) for _, _, bars in filled)
    for tint, name, bars in filled:
        rows, longest = thinned(bars, most, scale)
        height, width = max(len(rows) + 1, total / 10), float(np.clip(130 / total, 0.9, 4))
        heights = top - height * np.arange(1, len(rows) + 1) / (len(rows) + 1)
        for which, shade in ((longest, tint), (~longest, tint + "80")):
            strokes(ax, heights[which], bars[rows[which]], scale, shade, width)
        middles.append(top - height / 2)
        counted = text.count(len(bars), "bar") if len(rows) == len(bars) else f"{len(rows)} of {len(bars):,}"
        names.append(text.lines(name, counted))
        top -= height
        ax.axhline(top, color="0.88", linewidth=0.8, zorder=0)
    if not filled:
        ax.text(0.5, 0.5, "no bars", transform=ax.transAxes, ha="center", color="0.5")
    ax.set_yticks(middles, names, fontsize=9)
    ax.tick_params(axis="y", length=0)
    sampled = " (solid: the longest bars; pale: a sample of the rest)" * any(len(bars) > most for *_, bars in filled)
    ax.set(ylim=(top or -1, 0), xlabel=text.lines(scale.title() + sampled, scale.cut_note()))
