"""Closed intervals of the line, or with a period of a circle, and the values and the cells that they hold.

The *span* of a cell is the interval from the lowest to the highest value at its vertices. On a circle, values and spans
are written on the line, and each stands for all its shifts by whole periods.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array

_ROUNDING = 64 * np.finfo(float).eps  # a generous bound on the relative error of a few shifts by periods
_NUDGE = 1e-9  # of an interval; all middles that lie on walls go to the right, however they were rounded


class Spans(NamedTuple):
    """Cell i has the value `low[i]` at the vertex `lowest[i]`, and the value `high[i]` at the vertex `highest[i]`."""

    low: Array
    high: Array
    lowest: Array
    highest: Array

    def widest(self) -> float:
        return float((self.high - self.low).max(initial=0))


def spans_of(values: Array, corners: Array, period: float | None) -> Spans:
    """Return the spans of some cells, whose vertex numbers are the rows of `corners`.

    On a circle, each vertex is reached the short way from the first, and the middle of a span lies in [0, period].
    """
    at_corners = values[corners]
    if period is not None:
        at_corners -= period * np.round((at_corners - at_corners[:, :1]) / period)
    rows = np.arange(len(corners))
    low_columns = at_corners.argmin(axis=1)
    high_columns = at_corners.argmax(axis=1)
    low = at_corners[rows, low_columns]
    high = at_corners[rows, high_columns]
    shifts = _whole_periods((low + high) / 2, period)
    return Spans(low - shifts, high - shifts, lowest=corners[rows, low_columns], highest=corners[rows, high_columns])


def _whole_periods(values: Array, period: float | None) -> Array:
    """Return what must be taken off each value to bring it into [0, period]. On the line, that is nothing."""
    return np.zeros(len(values)) if period is None else period * np.floor(values / period)


def widened(walls: Array, spans: Spans, period: float | None) -> Array:
    """Return the ends of the intervals between some walls, each widened to hold the spans whose middles it has.

    So an interval grows at either end by at most half of the widest span, and only where the spans are so wide.
    """
    low = walls[:-1].copy()
    high = walls[1:].copy()
    middles = (spans.low + spans.high) / 2 + _NUDGE * (walls[1] - walls[0])
    shifts = _whole_periods(middles, period)
    homes = np.searchsorted(walls[1:-1], middles - shifts, side="right")
    np.minimum.at(low, homes, spans.low - shifts)
    np.maximum.at(high, homes, spans.high - shifts)
    return np.column_stack([low, high])


class Intervals(NamedTuple):
    """Interval i runs from `ends[i, 0]` up to `ends[i, 1]`. On the line, the `period` is None."""

    ends: Array
    period: float | None

    def margin(self, values: Array) -> float:
        """Return by how much shifts by periods may round these values and the ends. On the line nothing is rounded."""
        if self.period is None:
            return 0.0
        return _ROUNDING * max(self.period, np.abs(values).max(initial=0), np.abs(self.ends).max(initial=0))

    def hold(self, spans: Spans, margin: float) -> Array:
        """Mark the spans that lie in some interval, or stick out of it by at most `margin`."""
        low, high = self._first_turn(margin)
        if self.period is not None:
            high = np.where(high - low >= self.period, np.inf, high)  # such an interval is the whole circle
            # An interval starts in the first turn, and is shorter than one. A span starts less than one turn before 0,
            # and before the end of the first turn. So only these three copies of an interval can hold it.
            shifts = self.period * np.array([[-2], [-1], [0]])
            low = (low + shifts).ravel()
            high = (high + shifts).ravel()
        # A span is held if the intervals that start at or before it reach far enough.
        order = np.argsort(low)
        reach = np.concatenate([[-np.inf], np.maximum.accumulate(high[order])])
        return reach[np.searchsorted(low[order], spans.low, side="right")] >= spans.high

    def runs(self, values: Array, margin: float) -> Runs:
        """Find the vertices whose values lie in each interval, or within `margin` of it."""
        first_turn = values - _whole_periods(values, self.period)
        vertices = np.argsort(first_turn, kind="stable")
        rising = first_turn[vertices]
        if self.period is not None:  # an interval may go on into the second turn
            vertices = np.tile(vertices, 2)
            rising = np.concatenate([rising, rising + self.period])
        low, high = self._first_turn(margin)
        starts = np.searchsorted(rising, low)
        stops = np.searchsorted(rising, high, side="right")
        return Runs(vertices, starts, np.minimum(stops, starts + len(values)))

    def _first_turn(self, margin: float) -> tuple[Array, Array]:
        """Return the low and the high ends with a margin, shifted so that the low ends lie in [0, period]."""
        low = self.ends[:, 0] - margin
        high = self.ends[:, 1] + margin
        shifts = _whole_periods(low, self.period)
        return low - shifts, high - shifts

    def unrolled(self, i: int, values: Array) -> Array:
        """Shift values of interval i by whole periods until they lie between its ends, so that they have a mean."""
        if self.period is None:
            return values
        middle = self.ends[i].mean()
        return values - self.period * np.round((values - middle) / self.period)


class Runs(NamedTuple):
    """Interval i holds the distinct vertices `vertices[starts[i]:stops[i]]`."""

    vertices: Array
    starts: Array
    stops: Array

    def total(self) -> int:
        return int((self.stops - self.starts).sum())

    def members(self) -> list[Array]:
        """Return the increasing vertex numbers of each interval."""
        return [np.sort(self.vertices[start:stop]) for start, stop in zip(self.starts, self.stops, strict=True)]
