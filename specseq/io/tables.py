"""The numbers of a table, without its titles, heading and index."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from operator import itemgetter

import numpy as np

from ..linalg.arrays import Array
from .files import option
from .text import Rows, is_number, is_title, is_word

_INDEX_NAMES = re.compile(r"|#|index|idx|id|(?:point|row|sample)[ _]?(?:id)?|n[or]\.?|unnamed: 0|\.\.\.1")
_AXIS_NAMES = re.compile(r"[xtv]_?[01]?|time")


def _counts_up(cells: list[str]) -> bool:
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def _is_heading(row: list[str], width: int, labelled: bool) -> bool:
    if is_title(row[1:] if labelled and len(row) == width > 1 else row):
        return True
    cells = [cell for cell in row if cell]
    numbered = len(row) > 1 and _counts_up(row[1:]) and _INDEX_NAMES.fullmatch(row[0].lower())  # as pandas writes it
    return bool(numbered) or (len(cells) < width - 1 and all(map(is_word, cells[:1])))


def data_rows(rows: Rows, header: int | None) -> tuple[Rows, list[str]]:
    """The rows of data, and the heading just above them."""
    if not len(rows):
        rows.fail(0, "the file holds no data")
    width, labelled = len(rows.rows[-1]), is_word(rows.rows[-1][0])
    first = header or 0
    while header is None and first < len(rows) and _is_heading(rows.rows[first], width, labelled):
        first += 1
    if first >= len(rows):
        rows.fail(0, "there are no rows of numbers in this file")
    return rows[first:], rows.rows[first - 1] if first else []


def _is_text(cells: Iterable[str]) -> bool:
    """A column of labels or notes. One of numbers with a unit or a currency is not, and must not vanish."""
    return all(not cell or (cell[0].isalpha() and is_word(cell)) for cell in cells)


def _trimmed(body: Rows, heading: list[str]) -> tuple[Rows, list[str]]:
    """Without the empty columns on either side, and the columns of text on the right."""
    first, stop = 0, len(body.rows[0])
    names = heading if len(heading) == stop else [""] * stop

    def is_blank(j: int) -> bool:
        return not names[j] and not any(map(itemgetter(j), body.rows))

    while first < stop and is_blank(first):
        first += 1
    while first < stop - 1 and (
        is_blank(stop - 1)
        or (any(map(itemgetter(stop - 1), body.rows)) and _is_text(map(itemgetter(stop - 1), body.rows)))
    ):
        stop -= 1
    if (first, stop) == (0, len(names)):
        return body, heading
    span = slice(first, stop)
    return replace(body, rows=list(map(itemgetter(span), body.rows))), heading[span] if names is heading else heading


def _has_index(body: Rows, heading: list[str], distances: bool) -> bool:
    width, first = len(body.rows[0]), list(map(itemgetter(0), body.rows))
    if width == 1:
        return False
    if (all(first) and _is_text(first)) or (distances and width == len(body) + 1):
        return True
    name = heading[0].lower() if len(heading) == width else None
    if name is not None and _INDEX_NAMES.fullmatch(name):
        return True
    if distances or len(body) < 3 or not _counts_up(first) or (name and _AXIS_NAMES.fullmatch(name)):
        return False
    if len(heading) == width - 1 > 1:  # as R writes it
        return True
    if len(body) == 3 and all(map(str.isdigit, chain.from_iterable(body.rows))):
        return False
    body.fail(
        0,
        f"the first column counts {first[0]}, {first[1]}, {first[2]}, ...: is it an index or a coordinate? "
        f"Pass {option('index_column', True)} or {option('index_column', False)}.",
    )


def _check_even(body: Rows) -> None:
    lengths = body.lengths()
    usual = int(np.bincount(lengths).argmax())
    if (lengths != usual).any():
        row, steps = int(np.argmax(lengths != usual)), set(np.diff(body.packed().lengths()).tolist())
        kind = "lower-distance" if steps == {1} else "upper-distance" if steps == {-1} else "simplices"
        body.fail(
            row,
            f"there are {lengths[row]} values here, but {usual} in most rows. Correct the line; or pass "
            f"{option('header', 'N')} to skip N rows, or {option('format', kind)} if that is what the file holds.",
        )


def table(rows: Rows, header: int | None, index_column: bool | None, distances: bool = False) -> tuple[Array, Rows]:
    """The numbers of a table with even rows, without its titles, heading and index; and the rows they came from."""
    body, heading = data_rows(rows, header)
    if len(set(body.lengths().tolist())) > 1:
        body = body.packed() if len(set(body.packed().lengths().tolist())) == 1 else body
        _check_even(body)
    body, heading = _trimmed(body, heading)
    first = body.rows[0]
    if header is None and len(first) > 1 and len(body) > 1 and first == list(map(str, range(len(first)))):
        if distances and len(body) == len(first) + 1:
            body = body[1:]
        elif (
            not distances
            and not heading
            and not any(map(str.isdigit, body.rows[1]))
            and all(map(is_number, body.rows[1]))
        ):
            body.fail(
                0,
                f"is this row a header, or a point? Pass {option('header', 1)} or {option('header', 0)}.",
            )
    if _has_index(body, heading, distances) if index_column is None else index_column:
        body = replace(body, rows=list(map(itemgetter(slice(1, None)), body.rows)))
    return body.numbers().reshape(len(body), len(body.rows[0])), body
