"""What all pictures share: figures, colours, lines, and an axis of degrees."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .scale import BEFORE, INFINITY, PAST, Scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
else:  # matplotlib waits until something is drawn
    Axes = Figure = Any

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")  # safe for colour blindness


def colour(i: int) -> str:
    return COLOURS[i % len(COLOURS)]


def new_figure(rows: int, columns: int, size: tuple[float, float], **options: Any) -> tuple[Figure, Any]:
    from matplotlib import pyplot

    return pyplot.subplots(rows, columns, figsize=size, layout="constrained", squeeze=False, **options)


def axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    return new_figure(1, 1, size)[1][0, 0] if ax is None else ax


def dims_of(ax: Any) -> int:
    return 3 if ax.name == "3d" else 2


def segments(ax: Any, ends: NDArray[Any], **style: Any) -> None:
    """Many segments as one broken line, which draws far sooner."""
    broken = np.concatenate([ends, np.full((len(ends), 1, ends.shape[2]), np.nan)], axis=1)
    ax.plot(*broken.reshape(-1, ends.shape[2]).T, **style)


def polygons(ax: Any, corners: NDArray[Any], **style: Any) -> None:
    from matplotlib.collections import PolyCollection
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    if dims_of(ax) == 3:
        ax.add_collection3d(Poly3DCollection(corners, **style))
    else:
        ax.add_collection(PolyCollection(corners, **style))


def degree_axis(ax: Any, axis: str, scale: Scale, has_infinity: bool = True) -> None:
    """Lay the scale along "x" or "y". A dashed line stands where it cuts bars off."""
    ticks, rule = _ticks(scale), ax.axvline if axis == "x" else ax.axhline
    names = list(map(scale.tick, ticks))
    ax.set(**{f"{axis}lim": (scale.at(BEFORE - 0.025), scale.at((INFINITY if has_infinity else PAST) + 0.05))})
    if has_infinity:
        ticks, names = [*ticks, scale.at(INFINITY)], [*names, scale.infinity]
        rule(ticks[-1], color="0.75", linewidth=0.8, linestyle=":", zorder=0)
    if scale.log:
        ax.set(**{f"{axis}scale": "log"})
    getattr(ax, f"set_{axis}ticks")([], minor=True)
    getattr(ax, f"set_{axis}ticks")(ticks, names)
    for end, is_cut in ((scale.low, scale.extremes[0] < scale.low), (scale.high, scale.extremes[1] > scale.high)):
        if is_cut:
            rule(end, color="0.6", linewidth=0.8, linestyle="--", zorder=0)


def _ticks(scale: Scale) -> list[float]:
    from matplotlib.ticker import LogLocator, MaxNLocator

    offset, decades = scale.offset, np.log10(scale.high / scale.low) if scale.log else 0
    if decades > 1:
        found = LogLocator(subs=(1,) if decades > 2.2 else (1, 3), numticks=7).tick_values(scale.low, scale.high)
    else:
        steps = 6 if len(scale.tick(scale.high, 1)) < 5 else 4  # long labels need room
        found = MaxNLocator(steps, steps=[1, 2, 5, 10]).tick_values(scale.low - offset, scale.high - offset) + offset
    return [x for x in found.tolist() if scale.at(-0.02) <= x <= scale.at(1.02)]
