"""Persistence diagrams, drawn with matplotlib."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from . import canvas, text
from .canvas import Axes, Figure
from .scale import Limits, Scale, scale_for
from .text import Bars

BarcodesByDim: TypeAlias = Mapping[int, Mapping[str, Bars]]  # in each dim, several barcodes by name

_CROWD = 200  # more points than this are drawn small
_LARGE_IN_CROWD = 15
_SIXPACK_PANELS = ("kernel", "relative", "cokernel", "domain", "image", "codomain")


class _Kind(NamedTuple):
    """How the points of one of the four extended diagrams are shown."""

    label: str
    marker: str


_EXTENDED_KINDS = {
    "ordinary": _Kind("ordinary", marker="o"),
    "relative": _Kind("relative", marker="s"),
    "extended_plus": _Kind("extended$^+$", marker="^"),
    "extended_minus": _Kind("extended$^-$", marker="v"),
}


def diagram(ax: Axes, groups: Mapping[str, Bars], scale: Scale) -> None:
    """Draw several barcodes in one diagram, each in its own colour."""
    _draw_plane(ax, scale, has_infinity=True)
    for i, (name, bars) in enumerate(groups.items()):
        _scatter(ax, bars, scale, tint=canvas.colour(i), name=name)
    _legend(ax, loc="lower right")


def sixpack(by_dim: BarcodesByDim, max_edge: float, xlim: Limits, log: bool, is_cohomology: bool = False) -> Figure:
    """Draw a diagram for each of the six parts, all on one scale."""
    scale = scale_for(_all_barcodes(by_dim), xlim, log, max_edge)
    figure, panels = canvas.new_figure(2, 3, width=10, height=6.8)
    script = "^" if is_cohomology else "_"
    for ax, part in zip(panels, _SIXPACK_PANELS, strict=True):
        diagram(ax, {f"$H{script}{{{n}}}$": parts[part] for n, parts in by_dim.items()}, scale)
        ax.set_title(part)
        ax.label_outer()
    return figure


def extended(by_dim: BarcodesByDim, ax: Axes | None, xlim: Limits, log: bool) -> Axes:
    """Draw the extended diagrams in one plane. The colour of a point tells its dim, and the marker its kind."""
    scale = scale_for(_all_barcodes(by_dim), xlim, log)
    ax = canvas.axes(ax, width=6.8, height=4.4)
    _draw_plane(ax, scale, has_infinity=False)
    for n, points_by_kind in by_dim.items():
        for key, points in points_by_kind.items():
            kind = _EXTENDED_KINDS[key]
            _scatter(ax, points, scale, tint=canvas.colour(n), name=f"$H_{{{n}}}$ {kind.label}", marker=kind.marker)
    _legend(ax, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False)
    return ax


def _all_barcodes(by_dim: BarcodesByDim) -> Iterator[Bars]:
    for by_name in by_dim.values():
        yield from by_name.values()


def _draw_plane(ax: Axes, scale: Scale, *, has_infinity: bool) -> None:
    """Draw the two axes of a square diagram, and its diagonal."""
    canvas.degree_axis(ax, "x", scale, has_infinity=False)
    canvas.degree_axis(ax, "y", scale, has_infinity=has_infinity)
    ax.plot(ax.get_ylim(), ax.get_ylim(), color="0.6", linewidth=0.8)
    ax.set_xlim(ax.get_ylim())
    note = scale.clipped_note(below="before the dashes", above="past the dashes")
    ax.set_xlabel(text.lines(scale.title("birth"), note))
    ax.set_ylabel(scale.title("death"))
    ax.set_box_aspect(1)


def _scatter(ax: Axes, points: Bars, scale: Scale, *, tint: str, name: str, marker: str = "o") -> None:
    """Draw the points of one barcode. In a crowd, only those furthest from the diagonal stay large."""
    if not len(points):
        return
    furthest_first = np.argsort(-scale.lengths(points), kind="stable")
    drawn = scale.clamp(points)[furthest_first]
    large_count = len(points) if len(points) <= _CROWD else _LARGE_IN_CROWD
    label = f"{name or 'bars'} ({len(points):,})"
    style = {"color": tint, "linestyle": "", "marker": marker, "markeredgewidth": 0}
    ax.plot(*drawn[large_count:].T, markersize=2, alpha=0.35, rasterized=True, **style)
    ax.plot(*drawn[:large_count].T, markersize=6, alpha=0.8, label=label, zorder=3, **style)


def _legend(ax: Axes, **style: object) -> None:
    """Add the legend, or say that there are no points."""
    handles, _ = ax.get_legend_handles_labels()
    if handles:
        ax.legend(fontsize=8, **style)
    else:
        canvas.say_empty(ax, "no points", x=0.7, y=0.25)
