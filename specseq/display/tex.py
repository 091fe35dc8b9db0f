"""A page as LaTeX source, for one of two packages. It holds numbers alone, and no text of the user's."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Array
from . import text
from .frames import Frame, frame_around
from .page_view import PageView
from .text import Bars

_MOST_INTERVALS = 3  # that an entry writes out
_MOST_SIDE = 30  # with more columns or rows of labels, TeX runs out of width
_MOST_ENTRIES = 1000  # with more, it runs out of patience
_SMALLER = "Group the levels with bins, or export a later page"

# These are in centimetres.
_LARGEST_CHART_OF_DOTS = 14
_LARGEST_CHART_OF_LABELS = 28
_LEAST_TICK_GAP = 0.45


def page_source(page: PageView, package: str, layout: str | None) -> str:
    """Write a page as one environment of the package, below comments that say what it needs and what it shows."""
    if package not in _WRITERS:
        raise ValueError(f'the package must be "tikz-cd" or "spectralsequences", not {package!r}')
    degree = "" if page.degree is None else f" at degree {text.exact(page.degree)}"
    comments = [rf"% This needs \usepackage{{{package}}}. The page is over k = {page.field}{degree}."]
    if not page.is_plain and page.scale.max_edge < np.inf:
        comments.append(f"% {text.horizon(page.scale.max_edge)}")
    if page.lacks_levels:
        comments.append(f"% The page is known only in part, at {page.bounds}.")
    body = _WRITERS[package](page, frame_around(page.occupied(), layout))
    return text.lines(*comments, *body) + "\n"


def _entry(page: PageView, bars: Bars | None) -> str:
    """Write an entry as k^n, as a sum of intervals, or as its number of bars. None is an unknown entry."""
    if bars is None:
        return "?"
    if not len(bars):
        return "0"
    if page.is_plain:
        return page.formula(bars)
    distinct, counts = np.unique(bars, axis=0, return_counts=True)
    if len(distinct) > _MOST_INTERVALS:
        return rf"\mbox{{{len(bars)} bars}}"
    intervals = [_interval(birth, death) for birth, death in distinct.tolist()]
    return r" \oplus ".join(map(_power, intervals, counts))


def _power(summand: str, count: int) -> str:
    return f"{summand}^{{{count}}}" if count > 1 else summand


def _interval(birth: float, death: float) -> str:
    start, end = text.apart(birth, death, digits=3)
    return f"{{[{_number(start)}, {_number(end)})}}"


def _number(written: str) -> str:
    """Turn a number as Python writes it, such as 2e-07 or inf, into LaTeX."""
    digits, _, exponent = written.replace("inf", r"\infty").partition("e")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits


def _tikzcd_lines(page: PageView, frame: Frame) -> list[str]:
    """Write a commutative diagram, whose first column and last row hold the labels."""
    if max(len(frame.columns), len(frame.rows)) > _MOST_SIDE:
        raise ValueError(
            f"the page has {len(frame.columns):,} columns and {len(frame.rows):,} rows, and a tikz-cd diagram holds "
            f'{_MOST_SIDE} of each. {_SMALLER}, or use package="spectralsequences".'
        )
    grid = page.grid(frame)
    rows = []
    for row in grid.rows:
        entries = [_entry(page, grid.barcodes[p, row]) for p in grid.columns]
        rows.append([rf"\scriptstyle {grid.axis} = {row}", *entries])
    rows.append([page.symbol, *(rf"\scriptstyle p = {p}" for p in grid.columns)])

    name = f"d{page.script}{{{page.r}}}"
    sources = _tikzcd_cells(frame, page.sources)
    targets = _tikzcd_cells(frame, page.targets)
    arrows = [rf'  \arrow[from={start}, to={end}, "{name}"]' for start, end in zip(sources, targets, strict=True)]

    separation = "small" if len(grid.columns) > 6 else "normal"
    matrix = " \\\\\n".join("  " + " & ".join(row) for row in rows)
    return [rf"\begin{{tikzcd}}[column sep={separation}]", matrix, *arrows, r"\end{tikzcd}"]


def _tikzcd_cells(frame: Frame, spots: Array) -> list[str]:
    """Name the cells of the diagram as "row-column". They count from 1, and from the top left."""
    return [f"{len(frame.rows) - y}-{x + 2}" for x, y in frame.places(spots).tolist()]


def _sseqpage_lines(page: PageView, frame: Frame) -> list[str]:
    """Write a chart for the package spectralsequences. Where it is too large for labels, its classes are dots."""
    if not len(frame.columns):
        return [f"${page.symbol} = {'?' if page.is_blank else 0}$"]
    entry_count = len(page.entry_spots())
    if entry_count > _MOST_ENTRIES:
        raise ValueError(f"the page has {entry_count:,} entries, and TeX draws about {_MOST_ENTRIES:,}. {_SMALLER}.")
    # An arrow needs a class at each end, even where the entry is unknown.
    entries = dict.fromkeys(page.loose_ends()) | page.entries()
    points = frame.points(np.array(list(entries))).tolist()
    extents = np.array([np.ptp(frame.columns) + 1, np.ptp(frame.rows) + 1])
    if extents.max() > _MOST_SIDE:
        look = _options_for_dots(extents)
        classes = [rf"  \class({x}, {y})" for x, y in points]
    else:
        labels = [_entry(page, bars) for bars in entries.values()]
        look = _options_for_labels(extents, labels)
        classes = [rf'  \class["{{{label}}}"]({x}, {y})' for label, (x, y) in zip(labels, points, strict=True)]
    titles = f"title = {{${page.symbol}$}}, x label = {{$p$}}, y label = {{${frame.axis}$}}"
    options = ",\n    ".join([titles, _degree_option(page, frame), *look])
    differentials = [rf"  \d{page.r}({x}, {y})" for x, y in frame.points(page.sources).tolist()]
    return [rf"\begin{{sseqpage}}[{options}]", *classes, *differentials, r"\end{sseqpage}"]


def _degree_option(page: PageView, frame: Frame) -> str:
    """Tell the package how far a differential goes to the right and upwards. It writes r as #1."""
    if page.is_cohomology:
        rightwards = "#1"
        upwards = "1" if frame.axis == "n" else "1 - #1"
    else:
        rightwards = "-#1"
        upwards = "-1" if frame.axis == "n" else "-1 + #1"
    return f"degree = {{{rightwards}}}{{{upwards}}}"


def _options_for_dots(extents: Array) -> list[str]:
    """Return the options for a chart of dots that spans so many columns and rows."""
    cell_size = np.minimum(1, _LARGEST_CHART_OF_DOTS / extents)
    return [*_scale_options(cell_size), "classes = {fill, minimum size = 1.5pt}"]


def _options_for_labels(extents: Array, labels: Sequence[str]) -> list[str]:
    """Return the options for a chart of labels that spans so many columns and rows."""
    label_width = 0.5 + 0.13 * max(map(len, labels))
    cell_size = np.minimum([max(label_width, 1), 1], _LARGEST_CHART_OF_LABELS / extents)
    return [
        *_scale_options(cell_size),
        "classes = {draw = none, rectangle, inner sep = 3pt}",
        f"axes gap = {max(label_width / 2, 0.5):.2f}cm, x axis extend end = {label_width / 2 + 0.3:.2f}cm",
    ]


def _scale_options(cell_size: Array) -> list[str]:
    """Set the width of a column and the height of a row. Ticks come at the least power of ten that leaves room."""
    width, height = cell_size
    least_steps = np.maximum(_LEAST_TICK_GAP / cell_size, 1)
    x_step, y_step = (10 ** np.ceil(np.log10(least_steps))).astype(int)
    return [f"xscale = {width:.5f}, yscale = {height:.5f}", f"x tick step = {x_step}, y tick step = {y_step}"]


_WRITERS = {"tikz-cd": _tikzcd_lines, "spectralsequences": _sseqpage_lines}
