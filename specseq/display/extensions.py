"""The extension problem: the pieces of E^∞, and the bars of the abutment in their colours."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import barcodes, canvas, text
from .barcodes import Bars
from .scale import Limits, Scale, scale_for

_MOST_ROWS, _ALWAYS_SHOWN = 40, 4
Stretch = tuple[float, float, int]


def _unmatched(bars: Bars, others: Bars) -> NDArray[Any]:
    """Which bars are left when each of the others takes one equal to it."""
    both = np.concatenate([bars, others])
    kinds = np.unique(both[:, 0] + 1j * np.minimum(both[:, 1], np.finfo(float).max), return_inverse=True)[1]
    mine, order = kinds[: len(bars)], np.argsort(kinds[: len(bars)], kind="stable")
    copy = np.empty(len(bars), np.int64)
    copy[order] = np.arange(len(bars)) - np.searchsorted(mine[order], mine[order])
    return copy >= np.bincount(kinds[len(bars) :], minlength=len(kinds))[mine]


def _lengths(bars: Bars, scale: Scale) -> NDArray[Any]:
    return np.ptp(scale.unit(scale.clamp(bars)), axis=1)


def _chosen(lengths: NDArray[Any], is_changed: NDArray[Any], levels: NDArray[Any]) -> NDArray[Any]:
    """The few longest of all, and then the longest that gluing changes, from each level in turn."""
    order = np.lexsort((-lengths, ~is_changed, levels))
    turns = np.empty(len(order), np.int64)
    turns[order] = np.arange(len(order)) - np.searchsorted(levels[order], levels[order])
    is_minor = np.ones(len(order), bool)
    is_minor[np.argsort(-lengths, kind="stable")[:_ALWAYS_SHOWN]] = False
    return np.sort(np.lexsort((-lengths, turns, ~is_changed, is_minor))[:_MOST_ROWS])


def _rows(ax: Any, rows: NDArray[Any], stretches: NDArray[Any], tints: Mapping[int, Any], scale: Scale) -> None:
    """Each stretch (start, end, p) in its row, and in the colour of its level."""
    canvas.degree_axis(ax, "x", scale)
    count = int(rows.max(initial=0)) + 1
    for p in np.unique(stretches[:, 2]).tolist():
        own = stretches[:, 2] == p
        barcodes.strokes(ax, -rows[own], stretches[own, :2], scale, tints[int(p)], float(np.clip(110 / count, 2, 5)))
    if not len(rows):
        ax.text(0.5, 0.5, "no bars", transform=ax.transAxes, ha="center", color="0.5")
    ax.set(yticks=[], ylim=(-count, 1), xlabel=text.lines(scale.title(), scale.cut_note()))


def _key(figure: Any, levels: Sequence[int], n: int) -> dict[int, Any]:
    """Choose a colour for each level, and show them."""
    from matplotlib import cm, colors, lines

    if len(levels) > len(canvas.COLOURS):
        shades = cm.ScalarMappable(colors.Normalize(levels[0], levels[-1]), "turbo")
        figure.colorbar(shades, ax=figure.axes, label="level $p$", pad=0.01)
        return {p: shades.to_rgba(p) for p in levels}
    tints = {p: canvas.colour(i) for i, p in enumerate(levels)}
    keys = [lines.Line2D([], [], color=tints[p], linewidth=4, label=rf"$E^\infty_{{{p},{n - p}}}$") for p in levels]
    if keys:
        figure.legend(handles=keys, loc="outside right upper", frameon=False)
    return tints


def extension(
    n: int,
    pieces: Bars,
    levels: NDArray[Any],
    bars: Bars,
    gluing: Sequence[Sequence[Stretch]],
    shown: tuple[Limits, bool, float],
) -> Any:
    """`levels` are those of the pieces, and `shown` is (xlim, log, max_edge)."""
    is_glued, scale = np.fromiter(map(len, gluing), np.int64, len(gluing)) > 1, scale_for([pieces], *shown)
    left = _chosen(_lengths(pieces, scale), _unmatched(pieces, bars), levels)
    right = _chosen(_lengths(bars, scale), is_glued, np.zeros(len(bars)))
    chosen = [gluing[i] for i in right.tolist()]
    stretches = np.reshape(list(chain(*chosen)), (-1, 3))
    rows = np.repeat(np.arange(len(right)), list(map(len, chosen)))
    figure, (sides,) = canvas.new_figure(1, 2, (11, float(np.clip(1.9 + len(left) / 8, 2.6, 6))))
    tints = _key(figure, np.union1d(levels[left], stretches[:, 2]).astype(int).tolist(), n)
    _rows(sides[0], np.arange(len(left)), np.column_stack([pieces[left], levels[left]]), tints, scale)
    _rows(sides[1], rows, stretches, tints, scale)
    joints = np.flatnonzero(rows[1:] == rows[:-1])
    sides[1].plot(
        scale.clamp(stretches[joints, 1]), -rows[joints], "|", color="k", markersize=7 if len(right) > 20 else 11
    )
    sides[0].set_title(rf"$E^\infty$ in dim {n}: {text.count(len(pieces), 'piece')}")
    sides[1].set_title(f"$H_{{{n}}}$: {text.count(len(bars), 'bar')}, {is_glued.sum():,} of them glued")
    if len(left) < len(pieces):
        note = f"Each side shows its {_ALWAYS_SHOWN} longest, and then first those that the gluing changes"
        figure.supxlabel(note, fontsize=9)
    return figure
