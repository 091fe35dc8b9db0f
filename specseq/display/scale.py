"""The range of degrees that a picture shows, and where it puts what lies outside."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import ceil, floor, log10
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import text

Limits = tuple[float | None, float | None] | None
BEFORE, PAST, INFINITY = -0.03, 1.04, 1.14  # places on an axis whose range runs from 0 to 1
_FEWEST_ENDS = 12  # among fewer, none is called an outlier
_OUTLYING, _KEPT = 100, 2  # distances from the middle nine tenths of the ends, in units of their width


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    log: bool
    extremes: tuple[float, float]  # of the finite ends, shown or not
    max_edge: float

    def unit(self, degrees: Any) -> Any:
        """From 0 at `low` to 1 at `high`."""
        low, high, degrees = (np.log(x) if self.log else x for x in (self.low, self.high, degrees))
        return (degrees - low) / (high - low)

    def at(self, unit: float) -> float:
        return self.low * (self.high / self.low) ** unit if self.log else self.low + unit * (self.high - self.low)

    def clamp(self, degrees: NDArray[Any]) -> NDArray[Any]:
        """Where each degree is drawn."""
        cases = [degrees == np.inf, degrees > self.high, degrees < self.low]
        return np.select(cases, [self.at(INFINITY), self.at(PAST), self.at(BEFORE)], degrees)

    @property
    def offset(self) -> float:
        """What the ticks leave out, where they would otherwise share all their leading digits."""
        length = self.high - self.low
        if self.log or abs(self.low) < 1e4 * length:
            return 0.0
        digits = ceil(log10(length))
        return float(round(floor(self.low / 10.0**digits) * 10.0**digits, -digits))

    def title(self, name: str = "degree") -> str:
        return f"{name} {'−+'[self.offset < 0]} {text.exact(abs(self.offset))}" if self.offset else name

    def tick(self, degree: float, digits: int = 6) -> str:
        return f"{degree - self.offset:.{digits}g}"

    @property
    def infinity(self) -> str:
        return "∞" if self.max_edge == np.inf else f"> {text.number(self.max_edge)}"

    def cut_note(self) -> str:
        first, last = self.extremes
        notes = [f"◁ cut off, down to {text.number(first)}"] * (first < self.low)
        return "; ".join(notes + [f"▷ cut off, up to {text.number(last)}"] * (last > self.high))

    def describe(self) -> str:
        """For a picture whose axis has no ticks."""
        ends = " to ".join(text.apart(self.low, self.high, digits=4))
        return f"the degrees {ends}" + " on a log scale" * self.log

    def within(self, xlim: Limits) -> Scale:
        low, high = (
            own if given is None else given for own, given in zip((self.low, self.high), _as_limits(xlim), strict=True)
        )
        if not low < high:
            raise ValueError(f"xlim must run from a lower degree to a higher one, not from {low} to {high}")
        if self.log and low <= 0:
            raise ValueError(f"a log scale shows positive degrees only: start xlim above 0, not at {low}")
        return replace(self, low=low, high=high)


def scale_for(
    barcodes: Iterable[NDArray[Any]], xlim: Limits = None, log: bool = False, max_edge: float = np.inf
) -> Scale:
    """The range of the finite ends, less those so far out that they would shrink all other bars to nothing."""
    ends = np.sort(np.concatenate([[], *(bars[np.isfinite(bars)] for bars in barcodes)]))
    shown = ends[ends > 0] if log else ends
    if len(shown) >= _FEWEST_ENDS:
        shown = shown[_are_central(np.log(shown) if log else shown)]
    low, high = (float(shown[0]), float(shown[-1])) if len(shown) else (float(log), float(log))
    high = high if high > low else low + max(float(not log), abs(low))
    extremes = (float(ends[0]), float(ends[-1])) if len(ends) else (np.inf, -np.inf)
    return Scale(low, high, bool(log), extremes, max_edge).within(xlim)


def _are_central(ends: NDArray[Any]) -> NDArray[Any]:
    spare = ceil(len(ends) / 20)
    low, high = ends[spare], ends[-1 - spare]
    if high - low <= 1e-13 * abs(high):  # nearly all are equal, up to rounding
        return np.ones(len(ends), bool)
    below, above = (low - ends) / (high - low), (ends - high) / (high - low)
    return ((below <= _KEPT) | (below[0] < _OUTLYING)) & ((above <= _KEPT) | (above[-1] < _OUTLYING))


def _as_limits(xlim: Any) -> list[float | None]:
    try:
        low, high = (None if x is None else float(x) for x in ((None, None) if xlim is None else xlim))
    except (TypeError, ValueError):
        raise TypeError(
            f"xlim must be a pair of degrees (low, high), of which either may be None, not {xlim!r}"
        ) from None
    if not all(x is None or np.isfinite(x) for x in (low, high)):
        raise ValueError(f"xlim must be finite, not {xlim!r}: an infinite bar has a tick of its own")
    return [low, high]
