"""The views of barcodes by dim, and of tables of figures."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from . import markup, text
from .plotting import Barcodes
from .text import Bars
from .view import View

_Table: TypeAlias = Sequence[Sequence[object]]  # rows of numbers and strings


@dataclass(frozen=True)
class BarcodeView(View):
    """The view of the barcodes of all dims.

    Attributes:
        parts: In each dim, the barcodes by name. There are six in a six-pack, and a lone one is named "barcode".
        are_bars: Whether they are written as bars, and not as the points of a diagram.
    """

    field: str
    parts: Mapping[int, Mapping[str, Bars]]
    max_edge: float = np.inf
    are_bars: bool = True

    def lines(self, most: float) -> Iterator[str]:
        """Yield the lines of the text, with the `most` longest bars of each barcode. They have every digit."""
        for n, by_name in self.parts.items():
            for name, bars in by_name.items():
                title = f"H_{n}" if name == "barcode" else f"H_{n} {name}"
                yield from self._lines_of_barcode(title, bars, most)
        if not self.parts:
            yield "The complex is empty.\n"
        if self.max_edge < np.inf:
            yield text.horizon(self.max_edge) + "\n"

    def _lines_of_barcode(self, title: str, bars: Bars, most: float) -> Iterator[str]:
        shown = bars if len(bars) <= most else text.longest(bars, int(most))
        heading = f"{title} over {self.field}: {text.count(len(bars), 'bar' if self.are_bars else 'point')}"
        if 0 < len(shown) < len(bars):
            heading += f"; the {len(shown)} longest (--bars all for all)"
        yield heading + "\n"
        bracket = "[" if self.are_bars else "("
        for birth, death in shown.tolist():
            yield f"  {bracket}{text.exact(birth)}, {text.exact(death)})\n"

    def text(self) -> str:
        return "".join(self.lines(np.inf))

    def barcodes(self, *, is_cohomology: bool = False) -> Barcodes:
        """Return the barcode named "barcode" of every dim, ready to be drawn."""
        script = "^" if is_cohomology else "_"
        groups = {f"$H{script}{{{n}}}$": by_name["barcode"] for n, by_name in self.parts.items()}
        return Barcodes(groups, self.max_edge)


def homology_view(
    field: object, barcode: Callable[[int], Bars], dims: Iterable[int], max_edge: float = np.inf
) -> BarcodeView:
    """Return the view of `barcode(n)` for each of these dims n."""
    return BarcodeView(field=str(field), parts={n: {"barcode": barcode(n)} for n in dims}, max_edge=max_edge)


@dataclass(frozen=True)
class TablesView(View):
    """The view of tables of figures, with a summary below them. The first row of each table has its headings."""

    title: str
    tables: Sequence[_Table]
    summary: str

    def _written(self, table: _Table) -> list[Sequence[str]]:
        """Return the cells of a table as strings."""
        return [[_figure(cell) for cell in row] for row in table]

    def text(self) -> str:
        tables = [text.table(self._written(table)) for table in self.tables]
        return "\n\n".join([*tables, self.summary])

    def html(self) -> str:
        tables = [markup.table(self._written(table)) for table in self.tables]
        return markup.block(self.title, *tables, markup.paragraph(self.summary))


def _figure(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.3f}"
    return f"{cell:,}"


@dataclass(frozen=True)
class BarsView(View):
    """The view of `count` bars with their cells. It shows those in some `rows`, whose ends are in the other fields."""

    count: int
    rows: Sequence[int]
    barcode: Bars
    birth_cells: Sequence[object]
    death_cells: Sequence[object]
    max_edge: float

    def _title(self) -> str:
        title = text.count(self.count, "bar")
        return title if len(self.rows) == self.count else f"{title}, of which these are the {len(self.rows)} longest"

    def _table(self) -> list[list[str]]:
        table = [["row", "birth", "death", "birth_cell", "death_cell"]]
        for row, bar, birth_cell, death_cell in zip(
            self.rows, self.barcode.tolist(), self.birth_cells, self.death_cells, strict=True
        ):
            killer = "" if death_cell is None else text.label(death_cell)
            table.append([str(row), *text.apart(*bar), text.label(birth_cell), killer])
        return table

    def text(self) -> str:
        table = text.table(self._table()) if self.rows else ""
        return text.lines(self._title(), table, text.horizon(self.max_edge))

    def html(self) -> str:
        table = markup.table(self._table()) if self.rows else ""
        return markup.block(self._title(), table, markup.paragraph(text.horizon(self.max_edge)))
