"""A page as LaTeX source. It holds numbers alone, and no text of the user's."""

from __future__ import annotations

import numpy as np

from . import text
from .barcodes import Bars
from .frames import Frame, frame_around
from .page_view import PageView

_MOST_INTERVALS = 3  # that an entry writes out
_MOST_SIDE, _MOST_ENTRIES = 30, 1000  # past these, TeX runs out of width or of patience
_SMALLER = "Group the levels with bins, or export a later page"


def _entry(page: PageView, bars: Bars | None) -> str:
    if bars is None or not len(bars):
        return "?" if bars is None else "0"
    if page.is_plain:
        return "k" + _power(len(bars))
    kinds, counts = np.unique(bars, axis=0, return_counts=True)
    if len(kinds) > _MOST_INTERVALS:
        return rf"\mbox{{{len(bars)} bars}}"
    ends = ([_number(end) for end in text.apart(a, b, 3)] for a, b in kinds.tolist())
    return r" \oplus ".join(f"{{[{a}, {b})}}{_power(count)}" for (a, b), count in zip(ends, counts, strict=True))


def _power(count: int) -> str:
    return f"^{{{count}}}" * bool(count > 1)


def _number(written: str) -> str:
    digits, _, exponent = written.replace("inf", r"\infty").partition("e")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits


def _commutative_diagram(page: PageView, frame: Frame) -> list[str]:
    if max(len(frame.columns), len(frame.rows)) > _MOST_SIDE:
        raise ValueError(
            f"the page has {len(frame.columns):,} columns and {len(frame.rows):,} rows, and a tikz-cd diagram holds "
            f'{_MOST_SIDE} of each. {_SMALLER}, or use package="spectralsequences".'
        )
    grid, name = page.grid(frame), f"d{page.script}{{{page.r}}}"
    rows = [
        [rf"\scriptstyle {grid.axis} = {row}", *(_entry(page, grid.barcodes[p, row]) for p in grid.columns)]
        for row in grid.rows
    ]
    rows.append([page.symbol, *(rf"\scriptstyle p = {p}" for p in grid.columns)])
    starts, ends = (
        [f"{len(grid.rows) - y}-{x + 2}" for x, y in frame.places(spots).tolist()]
        for spots in (page.sources, page.targets)
    )
    return [
        r"\begin{tikzcd}[column sep=" + ("small" if len(grid.columns) > 6 else "normal") + "]",
        " \\\\\n".join("  " + " & ".join(row) for row in rows),
        *(rf'  \arrow[from={start}, to={end}, "{name}"]' for start, end in zip(starts, ends, strict=True)),
        r"\end{tikzcd}",
    ]


def _chart(page: PageView, frame: Frame) -> list[str]:
    if not len(frame.columns):
        return [f"${page.symbol} = 0$"]
    if len(page.starts()) > _MOST_ENTRIES:
        raise ValueError(
            f"the page has {len(page.starts()):,} entries, and TeX draws about {_MOST_ENTRIES:,}. {_SMALLER}."
        )
    entries = dict.fromkeys(source for source, _ in page.arrows()) | page.entries()
    labels = [_entry(page, bars) for bars in entries.values()]
    points = frame.points(np.array(list(entries))).tolist()
    extents = (np.ptp(frame.columns) + 1, np.ptp(frame.rows) + 1)
    are_dots = max(extents) > _MOST_SIDE
    width = 0.5 + 0.13 * max(map(len, labels))
    scales = np.minimum(
        [1 if are_dots else max(width, 1), 1], np.divide(14 if are_dots else 28, extents)
    )  # centimetres
    sign, rise = (
        "" if page.is_cohomology else "-",
        "" if frame.axis == "n" else " - #1" if page.is_cohomology else " + #1",
    )
    options = [
        f"title = {{${page.symbol}$}}, x label = {{$p$}}, y label = {{${frame.axis}$}}",
        f"degree = {{{sign}#1}}{{{sign}1{rise}}}",
        f"xscale = {scales[0]:.5f}, yscale = {scales[1]:.5f}",
        "x tick step = {}, y tick step = {}".format(
            *(10 ** np.ceil(np.log10(np.maximum(0.45 / scales, 1)))).astype(int)
        ),
        "classes = {fill, minimum size = 1.5pt}" if are_dots else "classes = {draw = none, rectangle, inner sep = 3pt}",
        *[f"axes gap = {max(width / 2, 0.5):.2f}cm, x axis extend end = {width / 2 + 0.3:.2f}cm"] * (not are_dots),
    ]
    return [
        r"\begin{sseqpage}[" + ",\n    ".join(options) + "]",
        *(
            rf"  \class{'' if are_dots else _quoted(label)}({x}, {y})"
            for label, (x, y) in zip(labels, points, strict=True)
        ),
        *(rf"  \d{page.r}({x}, {y})" for x, y in frame.points(page.sources).tolist()),
        r"\end{sseqpage}",
    ]


def _quoted(label: str) -> str:
    return f'["{{{label}}}"]'


_PACKAGES = {"tikz-cd": _commutative_diagram, "spectralsequences": _chart}


def page_source(page: PageView, package: str, layout: str | None) -> str:
    if package not in _PACKAGES:
        raise ValueError(f'the package must be "tikz-cd" or "spectralsequences", not {package!r}')
    degree = "" if page.degree is None else f" at degree {text.exact(page.degree)}"
    notes = [rf"This needs \usepackage{{{package}}}. The page is over k = {page.field}{degree}."]
    notes += [] if page.is_plain else [text.horizon(page.scale.max_edge)]
    body = _PACKAGES[package](page, frame_around(page.occupied(), layout))
    return text.lines(*(f"% {note}" for note in notes if note), *body) + "\n"
