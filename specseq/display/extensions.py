"""The picture of the extension problem: the bars of E^∞, and beside them the bars of the abutment in their colours.

The bars of E^∞ are called the *graded* bars. Each has a level p, and each level has a colour.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ..base.arrays import Array
from . import barcodes, canvas, text
from .canvas import Axes, Colour, Figure
from .scale import Scale
from .text import Bars

Gluing: TypeAlias = Sequence[Sequence[tuple[float, float, int]]]  # for each bar, its stretches (start, end, p)

_MOST_ROWS = 40
_ALWAYS_SHOWN = 4  # of the longest bars


class _Stretches(NamedTuple):
    """What one side of the picture shows. Stretch i spans `intervals[i]`, has `levels[i]`, and lies in `rows[i]`."""

    intervals: Bars
    levels: Array
    rows: Array


def extension(
    n: int, *, graded_bars: Bars, levels: Array, bars: Bars, gluing: Gluing, scale: Scale, is_cohomology: bool
) -> Figure:
    """Draw the graded bars of dim n, which have these `levels`, and the `bars` of H_n that they are glued into."""
    is_glued = np.fromiter(map(len, gluing), np.int64, len(gluing)) > 1
    shown_graded = _chosen(scale.lengths(graded_bars), is_changed=_unmatched(graded_bars, bars), levels=levels)
    shown_bars = _chosen(scale.lengths(bars), is_changed=is_glued, levels=np.zeros(len(bars)))
    graded = _Stretches(graded_bars[shown_graded], levels=levels[shown_graded], rows=np.arange(len(shown_graded)))
    glued = _stretches_of([gluing[i] for i in shown_bars.tolist()])

    height = float(np.clip(1.9 + len(shown_graded) / 8, 2.6, 6))
    figure, (left, right) = canvas.new_figure(1, 2, width=11, height=height)
    page_script, index_script = ("_", "^") if is_cohomology else ("^", "_")
    last_page = rf"E{page_script}\infty"
    tints = _colour_key(figure, np.union1d(graded.levels, glued.levels).tolist(), n, symbol=last_page + index_script)
    _draw_stretches(left, graded, tints, scale)
    _draw_stretches(right, glued, tints, scale)
    _mark_joints(right, glued, scale, size=7 if len(shown_bars) > 20 else 11)
    left.set_title(f"${last_page}$ in dim {n}: {text.count(len(graded_bars), 'piece')}")
    right.set_title(f"$H{index_script}{{{n}}}$: {text.count(len(bars), 'bar')}, {is_glued.sum():,} of them glued")
    if len(shown_graded) < len(graded_bars):
        note = f"Each side shows its {_ALWAYS_SHOWN} longest, and then first those that the gluing changes"
        figure.supxlabel(note, fontsize=9)
    return figure


def _unmatched(bars: Bars, others: Bars) -> Array:
    """Mark the bars that are left when each of the others takes away one that is equal to it."""
    births, deaths = np.concatenate([bars, others]).T
    # As complex numbers the bars sort far sooner than as rows. An infinite imaginary part would spoil the real part.
    keys = births + 1j * np.minimum(deaths, np.finfo(float).max)
    distinct, kinds = np.unique(keys, return_inverse=True)
    kinds_of_bars = kinds[: len(bars)]
    taken_by_kind = np.bincount(kinds[len(bars) :], minlength=len(distinct))
    earlier_copies = _ranks_in_groups(kinds_of_bars, order=np.argsort(kinds_of_bars, kind="stable"))
    return earlier_copies >= taken_by_kind[kinds_of_bars]


def _ranks_in_groups(groups: Array, order: Array) -> Array:
    """Count for each item those of its group that come before it in `order`, which must sort the groups."""
    sorted_groups = groups[order]
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(sorted_groups, sorted_groups)
    return ranks


def _chosen(lengths: Array, *, is_changed: Array, levels: Array) -> Array:
    """Choose the rows to show: the few longest, and then the longest that gluing changes, from each level in turn."""
    is_longest = np.zeros(len(lengths), bool)
    is_longest[np.argsort(-lengths, kind="stable")[:_ALWAYS_SHOWN]] = True
    turns = _ranks_in_groups(levels, order=np.lexsort((-lengths, ~is_changed, levels)))
    by_priority = np.lexsort((-lengths, turns, ~is_changed, ~is_longest))
    return np.sort(by_priority[:_MOST_ROWS])


def _stretches_of(gluing: Gluing) -> _Stretches:
    """Put the stretches of each bar in a row of their own."""
    table = np.reshape([stretch for stretches in gluing for stretch in stretches], (-1, 3))
    rows = np.repeat(np.arange(len(gluing)), [len(stretches) for stretches in gluing])
    return _Stretches(intervals=table[:, :2], levels=table[:, 2].astype(int), rows=rows)


def _colour_key(figure: Figure, levels: Sequence[int], n: int, symbol: str) -> dict[int, Colour]:
    """Choose a colour for each of the sorted levels, and show them in a legend, or in a colour bar if they are many.

    In the legend, `symbol` stands before the indices of each entry.
    """
    from matplotlib import cm, colors, lines

    if len(levels) > len(canvas.COLOURS):
        shades = cm.ScalarMappable(colors.Normalize(levels[0], levels[-1]), "turbo")
        figure.colorbar(shades, ax=figure.axes, label="level $p$", pad=0.01)
        return {p: shades.to_rgba(p) for p in levels}
    tints: dict[int, Colour] = {p: canvas.colour(i) for i, p in enumerate(levels)}
    keys = [lines.Line2D([], [], color=tints[p], linewidth=4, label=f"${symbol}{{{p},{n - p}}}$") for p in levels]
    if keys:
        figure.legend(handles=keys, loc="outside right upper", frameon=False)
    return tints


def _draw_stretches(ax: Axes, stretches: _Stretches, tints: Mapping[int, Colour], scale: Scale) -> None:
    """Draw each stretch in its row, and in the colour of its level."""
    canvas.degree_axis(ax, "x", scale)
    row_count = int(stretches.rows.max(initial=0)) + 1
    width = float(np.clip(110 / row_count, 2, 5))
    for p in np.unique(stretches.levels).tolist():
        has_level = stretches.levels == p
        heights = -stretches.rows[has_level]
        barcodes.strokes(ax, heights, stretches.intervals[has_level], scale, tint=tints[p], width=width)
    if not len(stretches.rows):
        canvas.say_empty(ax, "no bars")
    ax.set(yticks=[], ylim=(-row_count, 1), xlabel=text.lines(scale.title(), scale.clipped_note()))


def _mark_joints(ax: Axes, stretches: _Stretches, scale: Scale, size: float) -> None:
    """Draw a stroke across a bar wherever one of its stretches ends and the next begins."""
    continued = np.flatnonzero(stretches.rows[1:] == stretches.rows[:-1])
    ends = stretches.intervals[continued, 1]
    ax.plot(scale.clamp(ends), -stretches.rows[continued], "|", color="k", markersize=size)
