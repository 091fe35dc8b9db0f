"""Plain text for numbers, sums, barcodes, matrices and pages, and the records that the other forms share with it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import sqrt
from typing import NamedTuple, SupportsFloat, TypeAlias

import numpy as np

from ..base.arrays import Array
from ..base.forms import Coefficient

MATRIX_SIDE = 12  # the most rows or columns that are shown of a matrix
GRID_SIDE = 16  # the same for a page
_FLOAT_DIGITS = 17  # so many tell any two floats apart

Spot: TypeAlias = tuple[int, int]
Bars: TypeAlias = Array  # a row (birth, death) for each bar


class SquaredRadius(float):
    """A `max_edge` that is the square of the `max_radius` of an alpha complex. It differs only in how it is written."""


class Term(NamedTuple):
    """One term of a sum, which is coefficient * t^power * generator."""

    generator: str
    coefficient: Coefficient
    power: float


class Corner(NamedTuple):
    """The first rows and columns of a graded matrix.

    Attributes:
        terms: The coefficient and the power of t of each entry that is not zero, by its row and column.
        rows: The labels of the rows that are shown.
        columns: The labels of the columns that are shown.
        shape: The shape of the whole matrix.
    """

    terms: dict[Spot, tuple[Coefficient, float]]
    rows: list[str]
    columns: list[str]
    shape: tuple[int, int]


class Grid(NamedTuple):
    """The window of a page that is shown.

    Attributes:
        columns: The values of p.
        rows: The values of `axis`, from the top down.
        axis: "q" or "n".
        barcodes: The bars at each column and row, or None where the entry is unknown.
        hidden_count: The number of entries outside the window.
    """

    columns: list[int]
    rows: list[int]
    axis: str
    barcodes: Mapping[Spot, Bars | None]
    hidden_count: int


def number(x: float, digits: int = 6) -> str:
    """Write a number with so many digits. A whole number, such as a time in milliseconds, keeps all of its own."""
    if 1 <= abs(x) < 1e15 and x == int(x):
        return f"{x:.0f}"
    return f"{x:.{digits}g}"


def apart(a: float, b: float, digits: int = 6) -> tuple[str, str]:
    """Write two numbers with at least so many digits, and with more if it takes more to tell them apart."""
    first = number(a, digits)
    second = number(b, digits)
    look_equal = a != b and float(first) == float(second)
    if look_equal and digits < _FLOAT_DIGITS:
        return apart(a, b, digits + 2)
    return first, second


def exact(x: SupportsFloat) -> str:
    """Write a number with every digit, as an error must where two degrees may be close."""
    return repr(float(x)).removesuffix(".0")


def count(n: int, noun: str, plural: str | None = None) -> str:
    """Write a number of things, such as "1 bar" or "1,200 bars"."""
    if n == 1:
        return f"{n:,} {noun}"
    return f"{n:,} {plural or noun + 's'}"


def label(name: object) -> str:
    """Write the name of a generator, a cell or a vertex."""
    if isinstance(name, tuple):
        return f"({','.join(map(label, name))})"
    if isinstance(name, frozenset):
        return f"{{{','.join(sorted(map(label, name)))}}}"
    if isinstance(name, float):
        return number(name)
    return str(name)


def monomial(coefficient: Coefficient, power: float, generator: str = "") -> str:
    """Write a product such as `-2*t^3*x`, without the factors that are 1."""
    factors = []
    if abs(coefficient) != 1:
        factors.append(str(abs(coefficient)))
    if power == 1:
        factors.append("t")
    elif power != 0:
        factors.append(f"t^{number(power)}")
    if generator:
        factors.append(generator)
    product = "*".join(factors) or "1"
    return "-" + product if coefficient < 0 else product


def prefix(coefficient: Coefficient) -> str:
    """Write a coefficient that stands directly before a letter, so that 1 is nothing and -1 is only a sign."""
    if coefficient == 1:
        return ""
    if coefficient == -1:
        return "-"
    return str(coefficient)


def combination(terms: Sequence[Term], total: int) -> str:
    """Write a sum such as `t^2*x - y`. It has `total` terms, of which the first are given."""
    written = ""
    for term in terms:
        product = monomial(term.coefficient, term.power, term.generator)
        if not written:
            written = product
        elif term.coefficient < 0:
            written += " - " + product.removeprefix("-")
        else:
            written += " + " + product
    written = written or "0"
    if total > len(terms):
        written += f" + ... ({total:,} terms)"
    return written


def listing(items: Sequence[str], total: int) -> str:
    """Join the first of `total` items with commas, and say how many more there are."""
    if total > len(items):
        items = [*items, f"... ({total - len(items):,} more)"]
    return ", ".join(items)


def interval(birth: float, death: float) -> str:
    start, end = apart(birth, death)
    return f"[{start}, {end})"


def longest_rows(barcode: Bars, most: int) -> Array:
    """Return the rows of the `most` longest bars, in rising order."""
    lengths = np.abs(barcode[:, 1] - barcode[:, 0])
    return np.sort(np.argsort(-lengths, kind="stable")[:most])


def longest(barcode: Bars, most: int) -> Bars:
    """Return the `most` longest bars, in their given order."""
    return barcode[longest_rows(barcode, most)]


def bars(barcode: Bars, most: int = 8) -> str:
    """Write the `most` longest bars of a sorted barcode. Equal bars are written once, with their number."""
    if not len(barcode):
        return "no bars"
    differs_from_previous = (barcode[1:] != barcode[:-1]).any(axis=1)
    run_starts = np.flatnonzero(np.r_[True, differs_from_previous])
    run_lengths = np.diff(run_starts, append=len(barcode))
    distinct = barcode[run_starts]
    shown = longest_rows(distinct, most)
    written = ", ".join(_repeated_interval(distinct[run], int(run_lengths[run])) for run in shown)
    remaining = len(barcode) - int(run_lengths[shown].sum())
    if remaining:
        written += f" and {count(remaining, 'other')}, none longer"
    return written


def _repeated_interval(bar: Array, times: int) -> str:
    birth, death = bar
    written = interval(birth, death)
    return f"{times:,} x {written}" if times > 1 else written


def tally(barcode: Bars | None, is_plain: bool) -> str:
    """Write an entry of a page: as k^n if it is plain, or else as its number of bars and of infinite bars."""
    if barcode is None:
        return "?"
    if not len(barcode):
        return "."
    if is_plain:
        return "k" if len(barcode) == 1 else f"k^{len(barcode)}"
    infinite_count = int(np.isinf(barcode[:, 1]).sum())
    return f"{len(barcode)} ({infinite_count})" if infinite_count else str(len(barcode))


def bound_name(max_edge: float) -> str:
    """Return the name of the argument that has stopped the degrees of a complex at `max_edge`."""
    return "max_radius" if isinstance(max_edge, SquaredRadius) else "max_edge"


def bound(max_edge: float) -> str:
    """Write that argument with its value."""
    if isinstance(max_edge, SquaredRadius):
        return f"max_radius = {number(sqrt(max_edge))} (degree {number(max_edge)})"
    return f"max_edge = {number(max_edge)}"


def horizon(max_edge: float) -> str:
    """Say what a death of inf means in a truncated complex. For any other, return the empty string."""
    if max_edge == np.inf:
        return ""
    return f"A death of inf means alive at {bound(max_edge)}."


def table(rows: Sequence[Sequence[str]], gap: str = "  ") -> str:
    """Write rows of cells, so that each column is aligned on the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    padded_rows = [gap.join(map(str.rjust, row, widths)) for row in rows]
    return "\n".join(row.rstrip() for row in padded_rows)


def corner_note(corner: Corner) -> str:
    """Say how much of a matrix is shown, unless that is all of it."""
    height, width = corner.shape
    if len(corner.rows) == height and len(corner.columns) == width:
        return ""
    return f"the first {len(corner.rows)} x {len(corner.columns)} of {height:,} x {width:,}"


def matrix(corner: Corner, marked: Spot | None = None) -> str:
    """Write a matrix with its labels. The `marked` entry stands in angle brackets."""
    height, width = corner.shape
    if height == 0 or width == 0:
        return f"(empty, {height} x {width})"
    rows = [["", *corner.columns]]
    for i, row_label in enumerate(corner.rows):
        entries = [_matrix_entry(corner, (i, j), marked) for j in range(len(corner.columns))]
        rows.append([row_label, *entries])
    return lines(table(rows, gap=" "), corner_note(corner))


def _matrix_entry(corner: Corner, spot: Spot, marked: Spot | None) -> str:
    written = monomial(*corner.terms[spot]) if spot in corner.terms else "."
    if spot == marked:
        written = f"<{written}>"
    return written if written.startswith("-") else " " + written  # every entry has room for a sign


def grid(page: Grid, entry: Callable[[Bars | None], str]) -> str:
    """Write the window of a page as a table, with the values of p below it. `entry` writes one entry."""
    if not page.columns:
        return "(zero)"
    rows = []
    for row in page.rows:
        entries = [entry(page.barcodes[p, row]) for p in page.columns]
        rows.append([f"{page.axis}={row} |", *entries])
    rows.append(["", *(f"p={p}" for p in page.columns)])
    return lines(table(rows), hidden_note(page))


def hidden_note(page: Grid) -> str:
    """Say how many entries of a page are not shown, if there are any."""
    if not page.hidden_count:
        return ""
    return f"{count(page.hidden_count, 'more entry', 'more entries')} outside this window"


def lines(*texts: str) -> str:
    """Put the texts that are not empty one under another."""
    return "\n".join(filter(None, texts))


def clauses(*texts: str) -> str:
    """Join the texts that are not empty with semicolons."""
    return "; ".join(filter(None, texts))
