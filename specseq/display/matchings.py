"""A matching between two barcodes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import barcodes, canvas, text
from .barcodes import Bars
from .scale import Scale

_MOST_ROWS = 45


def draw(source: Bars, target: Bars, pairs: NDArray[Any], scale: Scale, ax: Any) -> Any:
    """A row for each pair, with what the two bars share shaded, and then one for each bar that is left over."""
    alone = [np.setdiff1d(np.arange(len(bars)), pairs[:, side]) for side, bars in enumerate((source, target))]
    rows = np.concatenate(
        [pairs, np.c_[alone[0], np.full(len(alone[0]), -1)], np.c_[np.full(len(alone[1]), -1), alone[1]]]
    )
    both = [np.append(bars, [[0, 0]], axis=0)[rows[:, side]] for side, bars in enumerate((source, target))]
    shown = np.sort(np.argsort(-np.maximum(*(bars[:, 1] - bars[:, 0] for bars in both)), kind="stable")[:_MOST_ROWS])
    ax = canvas.axes(ax, (6.8, float(np.clip(1.8 + len(shown) / 7, 2.4, 7))))
    canvas.degree_axis(ax, "x", scale)
    heights, matched = -np.arange(len(shown), dtype=float), shown < len(pairs)
    starts, stops = (scale.clamp(bars[shown[matched], side]) for side, bars in enumerate(both))
    ax.barh(heights[matched], stops - starts, 0.42, starts, color="0.82", label="image")
    for side, name in enumerate(("source", "target")):
        present = rows[shown, side] >= 0
        barcodes.strokes(
            ax, heights[present] + 0.21 - 0.42 * side, both[side][shown[present]], scale, canvas.colour(side), 2
        )
        ax.plot([], [], color=canvas.colour(side), linewidth=2, label=name)
    if matched.any() and not matched.all():
        ax.axhline(0.5 - matched.sum(), color="0.75", linewidth=0.8)
    groups = [
        (heights[which].mean(), name) for which, name in ((matched, "matched"), (~matched, "unmatched")) if which.any()
    ]
    ax.set_yticks([middle for middle, _ in groups], [name for _, name in groups])
    ax.tick_params(axis="y", length=0)
    note = f"; the {len(shown)} longest of {len(rows):,} rows" * (len(shown) < len(rows))
    ax.set(
        xlabel=text.lines(f"{scale.title()} ({text.count(len(pairs), 'pair')}{note})", scale.cut_note()),
        ylim=(-max(len(shown), 1), 1),
    )
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, fontsize="small")
    return ax
