"""The cover of a complex by a function on its vertices, with values on the line or on a circle.

Piece i is the full subcomplex on the vertices whose values lie in interval i. So the pieces hold every cell if the span
of every cell, from its lowest value to its highest, lies in an interval.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import ceil
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import as_degree, as_floats, as_integer
from ..base.arrays import Array
from ..base.forms import VertexValues
from ..base.limits import LimitError, check_size
from ..base.notices import warn
from ..display import text
from ..linalg.indexing import join
from ..spaces.cell_complex import CellComplex, space_of
from ..spaces.kinds import covering_of, door_of
from .intervals import Intervals, Spans, spans_of, widened
from .layout import CoverFunction, Layout
from .owned import vertex_labels
from .pieces import check_pieces

_LARGEST_VALUE = 1e300  # beyond this, the difference of two values may overflow
_SHORTER_EDGES = "a complex with shorter edges, such as one with a lower max_edge or max_radius"


class _VertexValues(NamedTuple):
    """The user's name and the value of each vertex, by vertex number."""

    labels: Array
    values: Array


def function_layout(
    space: CellComplex[Any], values: VertexValues, intervals: int | ArrayLike, period: float | None
) -> Layout:
    """Cover a complex by a function. The arguments are those of `Cover.from_function`, and are read here."""
    period = as_period(period)
    wanted = _as_count(intervals) if isinstance(intervals, Number) else as_intervals(intervals, period)
    function = _read_function(space, values)
    spans = _deciding_spans(space, function.values, period)
    if isinstance(wanted, Intervals):
        chosen = wanted
        _require_held(chosen, spans, function)
        members = _preimages(chosen, function.values)
    else:
        walls = _even_walls(function.values, wanted, period)
        chosen = Intervals(widened(walls, spans, period), period)
        members = _preimages(chosen, function.values)
        _warn_of_crowding(members, walls, spans.widest())
    pieces = [function.labels[numbers] for numbers in members]
    values_by_piece = [function.values[numbers] for numbers in members]
    return Layout(pieces, function=CoverFunction(values_by_piece, chosen))


def as_period(period: float | None) -> float | None:
    if period is None:
        return None
    length = as_degree(period, "the period")
    if isinstance(period, bool | np.bool_) or not 0 < length <= _LARGEST_VALUE:
        raise ValueError(f"the period must be a positive length, such as 2 * np.pi or 360, not {period!r}")
    return length


def _as_count(intervals: object) -> int:
    count = as_integer(intervals, "the number of intervals", 1)
    check_size(count, "the cover would have {} pieces", "Use fewer intervals", "intersections")
    return count


def as_intervals(intervals: Any, period: float | None) -> Intervals:
    """Read pairs (low, high). On a circle, a high end that is below the low one lies in the next turn."""
    ends = as_floats(intervals, "the intervals")
    if ends.ndim != 2 or ends.shape[1] != 2 or not len(ends):
        raise ValueError(
            f"the intervals must be a number, or a list of pairs such as [(0, 2), (1, 3)], not of shape {ends.shape}"
        )
    _as_count(len(ends))
    if period is not None:
        if not np.isfinite(ends).all():
            raise ValueError("with a period, the ends of the intervals must be finite")
        ends[ends[:, 1] < ends[:, 0], 1] += period
    is_rising = ends[:, 0] <= ends[:, 1]
    if not is_rising.all():
        i = int(np.argmin(is_rising))
        raise ValueError(f"interval {i} runs from {ends[i, 0]} to {ends[i, 1]}: give two numbers, the lower first")
    return Intervals(ends, period)


def _read_function(space: CellComplex[Any], values: VertexValues) -> _VertexValues:
    """Read a function on the vertices. That of an image may be on its voxels, which pass it on as in `cubical`."""
    door = door_of(space)
    given = door.vertex_function(values, "values")
    entries = as_floats(given.entries, "the values")
    if entries.ndim != 1:
        raise ValueError("the function must have one number for each vertex. For several, use Cover.grid on them")
    if np.isnan(entries).any():
        raise ValueError(f"the value at {given.name(int(np.argmax(np.isnan(entries))))} is nan: fill it in")

    labels = vertex_labels(space)
    if door.vertex_labels() is None:  # the entries may belong to voxels, of which some may be absent
        entries = given.spread(entries)[0] if len(labels) else np.empty(0)
    function = _VertexValues(labels, entries)

    is_fit = np.abs(function.values) <= _LARGEST_VALUE
    if not is_fit.all():
        raise ValueError(f"the values must be finite and at most 1e300, not {_at(function, np.argmin(is_fit))}")
    return function


def _at(function: _VertexValues, vertex: int | np.integer) -> str:
    """Say what value a vertex has, for a message."""
    [label] = function.labels[vertex : vertex + 1].tolist()
    return f"{text.exact(function.values[vertex])} at the vertex {text.label(label)}"


def _deciding_spans(space: CellComplex[Any], values: Array, period: float | None) -> Spans:
    """Return the spans of enough cells that every other span lies in one of them. The vertices come first.

    The span of a simplex is that of one of its edges, so a Rips complex need not be listed. On a circle that holds if
    all edges span under a third of it, for then no triangle goes round.
    """
    if door_of(space).vertex_labels() is None:
        return _spans_of_all_cells(space, values, period)
    vertices = np.arange(len(values))[:, None]
    edges = np.column_stack(covering_of(space).skeleton().find_edges())
    spans = _joined(spans_of(values, corners, period) for corners in (vertices, edges))
    if period is None or spans.widest() < 0.33 * period:
        return spans
    try:
        return _spans_of_all_cells(space, values, period)
    except LimitError as error:
        raise LimitError(
            f"an edge spans a third of the period, so every cell has to be looked at, but {error}"
        ) from None


def _spans_of_all_cells(space: CellComplex[Any], values: Array, period: float | None) -> Spans:
    stored = space_of(space).stored
    return _joined(spans_of(values, stored.corners(n), period) for n in range(max(len(stored.faces), 1)))


def _joined(spans_by_dim: Iterable[Spans]) -> Spans:
    return Spans._make(map(np.concatenate, zip(*spans_by_dim, strict=True)))


def _even_walls(values: Array, count: int, period: float | None) -> Array:
    """Return the walls that divide the circle, or else the range of the values, into so many equal intervals."""
    if period is not None:
        return np.linspace(0, period, count + 1)
    if not len(values):
        return np.linspace(0, 1, count + 1)
    if count > 1 and values.min() == values.max():
        raise ValueError(
            f"all values are {text.exact(values[0])}, so there is no range to divide into {count} intervals: "
            "pass a function that varies"
        )
    return np.linspace(values.min(), values.max(), count + 1)


def _require_held(intervals: Intervals, spans: Spans, function: _VertexValues) -> None:
    """Refuse the user's intervals if they miss a cell. The error names one of the lowest dim."""
    # With half the margin that the pieces get, a span that passes here has all its vertices in a piece.
    is_held = intervals.hold(spans, intervals.margin(function.values) / 2)
    if is_held.all():
        return
    missed = np.argmin(is_held)
    lowest = _at(function, spans.lowest[missed])
    if spans.lowest[missed] == spans.highest[missed]:
        raise ValueError(f"no interval holds the value {lowest}: widen one, or add one")
    raise ValueError(
        f"the cover misses a cell: no interval holds its values, from {lowest} to "
        f"{_at(function, spans.highest[missed])}. Let neighbouring intervals overlap by {text.exact(spans.widest())}, "
        "the most that a cell spans. Or pass only the number of intervals, and they are fitted to the complex."
    )


def _preimages(intervals: Intervals, values: Array) -> list[Array]:
    """Return the increasing vertex numbers of each piece. Too many in all are refused before they are copied."""
    runs = intervals.runs(values, intervals.margin(values))
    check_pieces(runs.total(), len(values))
    return runs.members()


def _warn_of_crowding(members: list[Array], walls: Array, widest_span: float) -> None:
    """Warn if the intervals had to be widened so far that more than two share a vertex."""
    most_owners = np.bincount(join(members, np.int64)).max(initial=0)
    if most_owners <= 2 or widest_span == 0:
        return
    width = walls[1] - walls[0]
    # Intervals that are wider than every span meet only their neighbours.
    fitting_count = max(ceil((walls[-1] - walls[0]) / widest_span) - 1, 2)
    warn(
        f"the intervals are {text.number(width)} wide, but a cell spans {text.number(widest_span)}. They were widened "
        f"to hold every cell, and now {most_owners} of them share a vertex, so a Mapper graph will have loops that the "
        f"complex lacks. Use at most {fitting_count} intervals, or {_SHORTER_EDGES}."
    )
