"""HTML and LaTeX forms. Every string from outside passes through `escape` or `latex_name`."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import text
from .scale import INFINITY, Scale
from .text import Corner, Grid, Term

_CELL = "padding:2px 8px;text-align:center"
_LATEX = {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", "<": "{<}", ">": "{>}", " ": r"\ ", "⊗": r"\otimes "}


def escape(words: str, tag: str = "span") -> str:
    # Notebooks typeset $...$ and \(...\) even inside HTML, unless the delimiters sit in elements of their own.
    return re.sub(r"[$\\]", rf"<{tag}>\g<0></{tag}>", html.escape(words))


def block(title: str, *parts: str) -> str:
    """A heading in plain text above parts in HTML."""
    return f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(title)}</b>{"".join(parts)}</div>'


def paragraph(words: str) -> str:
    return f'<div style="white-space:pre-wrap">{escape(words)}</div>' if words else ""


def side_by_side(parts: Sequence[str]) -> str:
    return f'<div style="display:flex;flex-wrap:wrap;gap:8px 28px;margin:6px 0">{"".join(parts)}</div>'


def _table(rows: Sequence[Sequence[str]], head: int = 0) -> str:
    """Cells in HTML. The first column and the row `head` are headings."""
    written = []
    for i, row in enumerate(rows):
        tags = ["th" if j == 0 or i == head % len(rows) else "td" for j in range(len(row))]
        written.append("".join(f'<{tag} style="{_CELL}">{x}</{tag}>' for tag, x in zip(tags, row, strict=True)))
    return f'<table style="margin:4px 0"><tr>{"</tr><tr>".join(written)}</tr></table>'


def table(rows: Sequence[Sequence[str]]) -> str:
    return _table([[escape(cell) for cell in row] for row in rows])


def _monomial(coefficient: Any, power: float, raised: str, variable: str, generator: str = "") -> str:
    written = "" if not power else variable if power == 1 else variable + raised.format(text.number(power))
    written += generator
    return "-" * (coefficient < 0) + (written if written and abs(coefficient) == 1 else f"{abs(coefficient)}{written}")


def matrix(corner: Corner, marked: tuple[int, int] | None = None) -> str:
    if 0 in corner.shape:
        return paragraph(text.matrix(corner))

    def cell(i: int, j: int) -> str:
        written = _monomial(*corner.terms[i, j], "<sup>{}</sup>", "<i>t</i>") if (i, j) in corner.terms else "·"
        return f"<mark>{written}</mark>" if (i, j) == marked else written

    rows = [[escape(name), *(cell(i, j) for j in range(len(corner.columns)))] for i, name in enumerate(corner.rows)]
    return _table([["", *map(escape, corner.columns)], *rows]) + paragraph(text.cut_note(corner))


def _strokes(bars: NDArray[Any], scale: Scale, length: float, step: int) -> str:
    """A bar that is infinite or cut off ends in an arrowhead, which is hollow for the second."""
    drawn = []
    for i, ((a, b), death) in enumerate(zip(length * scale.unit(scale.clamp(bars)), bars[:, 1], strict=True)):
        y, tint = step * (i + 0.5), "#d55e00" if death == np.inf else "#0072b2"
        drawn.append(f'<rect x="{a:.1f}" y="{y - 1.25}" width="{max(b - a, 1):.1f}" height="2.5" fill="{tint}"/>')
        if death > scale.high:
            fill = tint if death == np.inf else "white"
            drawn.append(f'<path d="M{b:.1f} {y - 2}v4l4-2z" fill="{fill}" stroke="{tint}" stroke-width="0.6"/>')
    return "".join(drawn)


def _caption(x: float, y: float, words: str, anchor: str, size: int = 9) -> str:
    style = f'font-size="{size}" text-anchor="{anchor}" fill="currentColor"'
    return f'<text x="{x:.1f}" y="{y}" {style}>{escape(words, "tspan")}</text>'


def barcode(bars: NDArray[Any], scale: Scale, length: int = 220, names: Sequence[str] = ()) -> str:
    """A few bars over an axis, as a small drawing. With `names`, each has its own line of text."""
    if not len(bars):
        return ""
    step, is_small = 15 if names else 5, length < 100
    y, end = step * len(bars) + 2, length * INFINITY
    marks = [(0.0, scale.tick(scale.low, 3), "start"), (length, scale.tick(scale.high, 3), "end")]
    if not is_small:
        marks += [(length / 2, scale.tick(scale.at(0.5), 3), "middle"), (end - 4, scale.infinity, "start")]
    ticks = f"M0 {y}v3M{length} {y}v3" + f"M{length / 2} {y}v3" * (not is_small)
    parts = [_strokes(bars, scale, length, step), f'<path d="M0 {y}H{length}{ticks}" stroke="#888" fill="none"/>']
    parts += [_caption(x, y + 12, words, anchor) for x, words, anchor in marks]
    parts += [_caption(end + 14, step * i + 11, name, "start", 12) for i, name in enumerate(names)]
    width = end + (14 if is_small else 70) + 7.5 * max(map(len, names), default=0)
    return (
        f'<div><svg width="{width:.0f}" height="{y + 15}"><g transform="translate(7)">{"".join(parts)}</g></svg></div>'
    )


def grid(page: Grid, scale: Scale) -> str:
    if not page.columns:
        return paragraph("(zero)")

    def cell(bars: NDArray[Any] | None) -> str:
        tally = text.tally(bars, page.is_plain)
        if bars is None or page.is_plain:
            return re.sub(r"\^(\d+)", r"<sup>\1</sup>", tally)
        return barcode(text.longest(bars, 6), scale, 70) + tally

    rows = [[f"{page.axis}={row}", *(cell(page.barcodes[p, row]) for p in page.columns)] for row in page.rows]
    return _table([*rows, ["", *(f"p={p}" for p in page.columns)]], -1) + paragraph(text.hidden_note(page))


def latex_name(name: str) -> str:
    def symbol(letter: str) -> str:
        return _LATEX.get(letter) or ("\\" + letter if letter in "#$%&_{}" else letter if letter.isprintable() else "?")

    return r"\mathit{" + "".join(map(symbol, name)) + "}"


def latex_combination(terms: Sequence[Term], total: int) -> str:
    parts = [_monomial(value, power, "^{{{}}}", r"\,t", r"\," + latex_name(name)) for name, value, power in terms]
    written = "".join(part if i == 0 or part[0] == "-" else "+" + part for i, part in enumerate(parts))
    return (written or "0") + (r"+\cdots" if total > len(terms) else "")


def latex_matrix(corner: Corner) -> str:
    height, width = len(corner.rows), len(corner.columns)
    rows = [
        [_monomial(*corner.terms[i, j], "^{{{}}}", "t") if (i, j) in corner.terms else r"\cdot" for j in range(width)]
        + [r"\cdots"] * (width < corner.shape[1])
        for i in range(height)
    ]
    rows += [[r"\vdots"] * width] * (height < corner.shape[0])
    return r"\begin{pmatrix}" + r" \\ ".join(" & ".join(row) for row in rows) + r"\end{pmatrix}"
