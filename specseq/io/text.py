"""The one place where text is decoded and split into cells, however it was saved."""

from __future__ import annotations

import codecs
import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, compress, repeat
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from ..linalg.arrays import Array
from ..linalg.indexing import offsets
from .files import FormatError, option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LOOKALIKES = str.maketrans(
    {"\xa0": " ", "\u202f": " ", "\u2212": "-", "\u2013": "-", "\ufeff": None, "\u200b": None, "∞": "inf"}
)
# A comment starts a line or follows a space or digit. A spreadsheet's #N/A, #DIV/0! or column named # is none.
_COMMENT = re.compile(r"(?:(?<![^\s0-9])#(?![,;]|N/A|[A-Z/0]+[!?]|##+[,;\t])|(?<!\S)//|^[ \t]*%).*", re.MULTILINE)
_MISSING = frozenset(["", "na", "n/a", "#n/a", "null", "none", "?", "-", "--", "."])
_SAMPLE = 200


def decode(data: bytes, path: Path, encoding: str | None) -> str:
    head = data[:4096]
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and 4 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"there is no text encoding named {encoding!r}: try utf-8 or cp1252") from None
    except UnicodeError as error:
        if encoding:
            raise FormatError(f"{path}: not {encoding} text ({error}). Pass {option('encoding', 'NAME')}.") from None
        text = data.decode("cp1252", "replace")  # numbers read the same in every legacy code page
    if "\0" in text:
        raise FormatError(f"{path}: this is binary, not text. Export it as CSV, or pass {option('format', 'NAME')}.")
    text = text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else text.translate(_LOOKALIKES)


def is_number(cell: str) -> bool:
    try:
        float(cell.replace(",", "."))
    except ValueError:
        return False
    return True


def is_word(cell: str) -> bool:
    """Is this text, rather than a number, a mistyped one or a missing one?"""
    return (
        not is_number(cell)
        and cell.lower() not in _MISSING
        and not re.fullmatch(r"[-+.,\d\s]+\S{0,2}[\d.]*|#.*!", cell)
    )


@dataclass(frozen=True)
class Rows:
    """The cells of the lines that hold any. `lines` are their numbers in the file."""

    path: Path
    rows: Sequence[list[str]]
    lines: Array
    decimal_comma: bool

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, span: slice) -> Rows:
        return replace(self, rows=self.rows[span], lines=self.lines[span])

    def fail(self, row: int, reason: str) -> NoReturn:
        place = f", line {self.lines[min(row, len(self) - 1)]}" if len(self) else ""
        raise FormatError(f"{self.path}{place}: {reason}")

    def require(self, good: Any, reason: str, starts: Array | None = None) -> None:
        """Fail at the first row that is not good; or, with the `starts` of the rows, at the first cell."""
        if not good.all():
            first = int(np.argmin(good))
            self.fail(first if starts is None else int(np.searchsorted(starts, first, side="right")) - 1, reason)

    def lengths(self) -> Array:
        return np.fromiter(map(len, self.rows), np.int64, len(self))

    def packed(self) -> Rows:
        """Without the empty cells with which a spreadsheet pads short rows. A gap within a row stays."""
        if "" not in chain.from_iterable(self.rows):
            return self
        joined = map(str.strip, map("\0".join, self.rows), repeat("\0"))
        return replace(self, rows=list(map(str.split, joined, repeat("\0"))))

    def after_titles(self) -> Rows:
        """Without the first lines, as long as they start with a word and are mostly words."""
        first = 0
        while first < len(self) and is_title(self.rows[first]):
            first += 1
        if first == len(self):
            self.fail(0, "there are no numbers in this file" if first else "the file holds no data")
        return self[first:]

    def numbers(self) -> Array:
        """All cells as floats, row after row."""
        cells = list(chain.from_iterable(self.rows))
        readable = map(str.replace, cells, repeat(","), repeat(".")) if self.decimal_comma else iter(cells)
        with suppress(ValueError):
            values = np.fromiter(map(float, readable), np.float64, len(cells))
            written = "".join(cells)
            if not np.isnan(values).any() and "_" not in written and not (self.decimal_comma and "." in written):
                return values
        starts = offsets(self.lengths())
        for place, cell in enumerate(cells):
            if reason := self._fault(cell):
                row = int(np.searchsorted(starts, place, side="right")) - 1
                self.fail(row, f"value {place - starts[row] + 1} {reason}")
        raise AssertionError("a cell failed to convert, so one has a fault")

    def _fault(self, cell: str) -> str:
        shown = repr(cell[:40])
        if cell.lower() in _MISSING or cell.strip().lower().lstrip("+-") == "nan":
            return f"is missing ({shown}): fill it in, or remove the line"
        if ("." if self.decimal_comma else ",") in cell and is_number(
            cell.replace("." if self.decimal_comma else ",", "")
        ):
            mark = "a comma" if self.decimal_comma else "a point"
            return (
                f"is {shown}, but the decimal mark seems to be {mark}: pass decimal= (--decimal), and use no other mark"
            )
        if "_" in cell or not is_number(cell) or ("," in cell and not self.decimal_comma):
            return f"is {shown}, which is not a number: correct it, or make the line a comment with #"
        return ""

    def integers(self, values: Array, what: str, starts: Array | None = None) -> Array:
        self.require((values == np.floor(values)) & (np.abs(values) < 2**53), f"{what} must be whole numbers", starts)
        return values.astype(np.int64)


def is_title(row: Sequence[str]) -> bool:
    cells = [cell for cell in row if cell]
    return (
        bool(cells)
        and is_word(cells[0])
        and (len(cells) == 1 or 2 * sum(map(is_word, cells)) > len(cells) or is_word(cells[1]))
    )


def _data_sample(lines: list[str]) -> str:
    """Lines from all over the file, without titles, which have no say in its layout."""
    sample = [*lines[:_SAMPLE], *lines[_SAMPLE :: len(lines) // _SAMPLE + 1]]
    numeric = [line for line in sample if not is_title(re.split(r'[\s,;|"]+', line))]
    return "\n".join(map(str.strip, numeric or sample))


def _separator(sample: str, decimal: str | None) -> str | None:
    """None stands for any run of spaces."""
    bare = re.sub(r'"[^"\n]*"', '""', sample)
    separator = next((mark for mark in ";|\t," if mark in bare), None)
    if separator == "\t":
        return "," if re.search(r", *\t|\t,", bare) else None if re.search(r"\d +[-+.]?\d", bare) else "\t"
    # In 1,5 2,25 the commas are decimal: spaces part the numbers, none has two commas, and there is no point.
    spaced = re.search(r"\d +[-+]?\d", bare) and not re.search(r"\.\d|, |,\S*,", bare)
    return None if separator == "," and (decimal == "," or (decimal is None and spaced)) else separator


def _has_decimal_commas(sample: str, separator: str | None, path: Path) -> bool:
    within_cells = "\n".join(re.findall(r'"[^"\n]*"', sample)) if separator == "," else sample
    marked = re.findall(r"\d+,\d+", within_cells)
    if marked and separator != ";" and all(re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell) for cell in marked):
        raise FormatError(
            f"{path}: is the comma in {marked[0]!r} a decimal mark, or for thousands? "
            f"Pass {option('decimal', ',')}, or save the numbers without marks for thousands."
        )
    return bool(marked)


def split(text: str, path: Path, decimal: str | None) -> Rows:
    uncommented = _COMMENT.sub("", text) if "#" in text or "//" in text or "%" in text else text
    every = uncommented.split("\n")
    filled = np.fromiter(map(len, map(str.strip, every, repeat(' \t\f\v,;|"'))), bool, len(every))
    lines = list(compress(every, filled))
    sample = _data_sample(lines)
    separator = _separator(sample, decimal)
    decimal_comma = _has_decimal_commas(sample, separator, path) if decimal is None else decimal == ","
    if '"' in uncommented:
        rows = [_unquote(line, separator) for line in lines]
    elif separator is None:
        rows = list(map(str.split, lines))
    else:
        tight = re.sub(
            r"[ \t]*([\n,;|])[ \t]*" if separator != "\t" else r" *([\n\t]) *", r"\1", "\n".join(lines).strip(" ")
        )
        rows = list(map(str.split, tight.split("\n"), repeat(separator))) if lines else []
    found = Rows(path, rows, filled.nonzero()[0] + 1, decimal_comma)
    found.require(found.lengths() > 0, "the line holds only control characters: remove it")
    return found


def _unquote(line: str, separator: str | None) -> list[str]:
    try:
        cells = next(
            csv.reader([line if separator else line.strip()], delimiter=separator or " ", skipinitialspace=True)
        )
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]
