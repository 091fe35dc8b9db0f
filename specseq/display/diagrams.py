"""Persistence diagrams, drawn with matplotlib."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import canvas, text
from .barcodes import Bars
from .scale import Limits, Scale, scale_for

_KINDS = {
    "ordinary": ("ordinary", "o"),
    "relative": ("relative", "s"),
    "extended_plus": ("extended$^+$", "^"),
    "extended_minus": ("extended$^-$", "v"),
}


def _scatter(ax: Any, points: Bars, scale: Scale, tint: str, name: str, marker: str = "o") -> None:
    """In a crowd, the points far from the diagonal stay large."""
    if not len(points):
        return
    shown, large = scale.clamp(points), len(points) if len(points) <= 200 else 15
    shown = shown[np.argsort(-np.ptp(scale.unit(shown), axis=1), kind="stable")]
    style = {"color": tint, "linestyle": "", "marker": marker, "markeredgewidth": 0}
    ax.plot(*shown[large:].T, markersize=2, alpha=0.35, rasterized=True, **style)
    ax.plot(*shown[:large].T, markersize=6, alpha=0.8, label=f"{name or 'bars'} ({len(points):,})", zorder=3, **style)


def _plane(ax: Any, scale: Scale, has_infinity: bool) -> None:
    canvas.degree_axis(ax, "x", scale, False)
    canvas.degree_axis(ax, "y", scale, has_infinity)
    ax.plot(ax.get_ylim(), ax.get_ylim(), color="0.6", linewidth=0.8)
    note = scale.cut_note().replace("◁ cut off", "before the dashes").replace("▷ cut off", "past the dashes")
    ax.set(xlim=ax.get_ylim(), xlabel=text.lines(scale.title("birth"), note), ylabel=scale.title("death"))
    ax.set_box_aspect(1)


def _legend(ax: Any, place: str, **options: Any) -> None:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc=place, fontsize=8, **options)
    else:
        ax.text(0.7, 0.25, "no points", transform=ax.transAxes, ha="center", color="0.5")


def diagram(ax: Any, groups: Mapping[str, Bars], scale: Scale) -> None:
    _plane(ax, scale, True)
    for i, (name, bars) in enumerate(groups.items()):
        _scatter(ax, bars, scale, canvas.colour(i), name)
    _legend(ax, "lower right")


def _scale(by_dim: Mapping[int, Mapping[str, Bars]], xlim: Limits, log: bool, max_edge: float = np.inf) -> Scale:
    return scale_for((bars for parts in by_dim.values() for bars in parts.values()), xlim, log, max_edge)


def sixpack(by_dim: Mapping[int, Mapping[str, Bars]], max_edge: float, xlim: Limits, log: bool) -> Any:
    scale = _scale(by_dim, xlim, log, max_edge)
    figure, panels = canvas.new_figure(2, 3, (10, 6.8))
    for ax, name in zip(panels.flat, ("kernel", "relative", "cokernel", "domain", "image", "codomain"), strict=True):
        diagram(ax, {f"$H_{{{n}}}$": parts[name] for n, parts in by_dim.items()}, scale)
        ax.set_title(name)
        ax.label_outer()
    return figure


def extended(by_dim: Mapping[int, Mapping[str, Bars]], ax: Any, xlim: Limits, log: bool) -> Any:
    """Colour says the dim, and the marker the kind."""
    scale = _scale(by_dim, xlim, log)
    ax = canvas.axes(ax, (6.8, 4.4))
    _plane(ax, scale, False)
    for n, parts in by_dim.items():
        for kind, points in parts.items():
            name, marker = _KINDS[kind]
            _scatter(ax, points, scale, canvas.colour(n), f"$H_{{{n}}}$ {name}", marker)
    _legend(ax, "upper left", bbox_to_anchor=(1.02, 1), frameon=False)
    return ax
