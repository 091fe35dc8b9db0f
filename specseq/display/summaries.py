"""The views of barcodes by dim, and of tables of figures."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import markup, text
from .barcodes import Bars
from .plotting import Barcodes
from .view import View


@dataclass(frozen=True)
class BarcodeView(View):
    """By dim, one or several barcodes by name: a six-pack, say. Without `are_bars` they are points of a diagram."""

    field: str
    parts: Mapping[int, Mapping[str, Bars]]
    max_edge: float = np.inf
    are_bars: bool = True

    def lines(self, most: float) -> Iterator[str]:
        """Each barcode with every digit, or its `most` longest bars."""
        noun, opening = ("bar", "[") if self.are_bars else ("point", "(")
        for n, parts in self.parts.items():
            for name, bars in parts.items():
                shown = bars if len(bars) <= most else text.longest(bars, int(most))
                title = f"H_{n}" if name == "barcode" else f"H_{n} {name}"
                note = f"; the {len(shown)} longest (--bars all for all)" if 0 < len(shown) < len(bars) else ""
                yield f"{title} over {self.field}: {text.count(len(bars), noun)}{note}\n"
                yield from (
                    f"  {opening}{text.exact(birth)}, {text.exact(death)})\n" for birth, death in shown.tolist()
                )
        if not self.parts:
            yield "The complex is empty.\n"
        if self.max_edge < np.inf:
            yield text.horizon(self.max_edge) + "\n"

    def text(self) -> str:
        return "".join(self.lines(np.inf))

    def barcodes(self) -> Barcodes:
        """The part named "barcode" of every dim."""
        return Barcodes({f"$H_{{{n}}}$": parts["barcode"] for n, parts in self.parts.items()}, self.max_edge)


def homology_view(
    field: object, barcode: Callable[[int], Bars], dims: Iterable[int], max_edge: float = np.inf
) -> BarcodeView:
    return BarcodeView(str(field), {n: {"barcode": barcode(n)} for n in dims}, max_edge)


@dataclass(frozen=True)
class TablesView(View):
    """Tables of figures under the same headings, and some words below them."""

    title: str
    headings: Sequence[str]
    tables: Sequence[Sequence[Sequence[Any]]]
    summary: str

    def _written(self) -> list[list[Sequence[str]]]:
        def figure(x: Any) -> str:
            return f"{x:.3f}" if isinstance(x, float) else x if isinstance(x, str) else f"{x:,}"

        return [[self.headings, *(list(map(figure, row)) for row in rows)] for rows in self.tables]

    def text(self) -> str:
        return "\n\n".join([*map(text.table, self._written()), self.summary])

    def html(self) -> str:
        return markup.block(self.title, *map(markup.table, self._written()), markup.paragraph(self.summary))
