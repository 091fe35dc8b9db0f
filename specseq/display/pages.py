"""The views of a page and of a whole spectral sequence."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from . import charts, markup, text
from .barcodes import Bars
from .text import Grid, Spot
from .view import View

CHART_SIDE = 12
MOST_ARROWS = 20
MOST_PAGES = 8


class Arrow(NamedTuple):
    """A differential that is not zero. Its image is None where the view was not asked to hold it."""

    source: Spot
    target: Spot
    image: Bars | None


@dataclass(frozen=True)
class PageView(View):
    r: int
    name: str  # r, or "inf"
    field: str
    entries: Mapping[Spot, Bars]  # those that are known and not zero
    arrows: Sequence[Arrow]
    is_known: Callable[[int, int], bool]
    max_dim: int | None
    max_edge: float
    span: tuple[float, float]  # of the degrees in the whole sequence
    is_cohomology: bool = False

    @property
    def script(self) -> str:
        """Cohomology has its r below."""
        return "_" if self.is_cohomology else "^"

    def grid(self, side: int = text.GRID_SIDE) -> Grid:
        """The window of at most so many columns and rows that is shown."""

        def window(values: list[int]) -> list[int]:
            if values and max(values) - min(values) < side:
                return list(range(min(values), max(values) + 1))
            return sorted(set(values))[:side]

        spots, nothing = [*self.entries, *(arrow.source for arrow in self.arrows)], np.empty((0, 2))
        columns = window([p for p, _ in spots])
        rows = window([q for p, q in spots if p in columns])[::-1]
        shown = {
            (p, q): self.entries.get((p, q), nothing) if self.is_known(p, q) else None for p in columns for q in rows
        }
        return Grid(columns, rows, shown, sum(spot not in shown for spot in self.entries))

    def _arrow_list(self) -> str:
        shown = [
            f"d{self.script}{self.r}: {source} -> {target}, image of {text.count(len(image), 'bar')}"
            for source, target, image in self.arrows[:MOST_ARROWS]
            if image is not None
        ]
        more = len(self.arrows) - len(shown)
        return text.lines(*shown, f"... and {more:,} more" * (more > 0)) or "All differentials are zero."

    def legend(self) -> str:
        unknown = "" if self.max_dim is None else f' "?" is unknown at max_dim={self.max_dim}.'
        counts = "Each entry counts its bars, with those that never die in brackets."
        return text.lines(counts + unknown, text.horizon(self.max_edge))

    def text_panel(self) -> str:
        return text.lines(f"E{self.script}{self.name} over {self.field}", text.grid(self.grid()), self._arrow_list())

    def html_panel(self) -> str:
        name = f"_{self.name}" if self.is_cohomology else self.name.translate(text.RAISED)
        title = f"E{name.replace('inf', '∞')} over {self.field}"
        return markup.block(title, markup.grid(self.grid()), markup.paragraph(self._arrow_list()))

    def text(self) -> str:
        return text.lines(self.text_panel(), self.legend())

    def html(self) -> str:
        return markup.block("", self.html_panel(), markup.paragraph(self.legend()))

    def plot(self, ax: Any = None) -> Any:
        title = "$E{}{{{}}}$ over {}".format(self.script, self.name.replace("inf", r"\infty"), self.field)
        return charts.page(self.grid(CHART_SIDE), [arrow[:2] for arrow in self.arrows], title, self.span, ax)


class Abutment(NamedTuple):
    """The homology in one dim, with the number of bars of E^∞ that make it up."""

    barcode: Bars
    pieces: int
    has_extension: bool


@dataclass(frozen=True)
class SequenceView(View):
    pages: Sequence[PageView]
    collapse: int
    abutment: Mapping[int, Abutment]

    def _notes(self) -> str:
        omitted = max(self.collapse, 1) - len(self.pages)
        note = f"{text.count(omitted, 'page')} between these not shown: see E[r]." if omitted else ""
        return text.lines(self.pages[0].legend(), note)

    def _conclusion(self, bars: int) -> str:
        rows = [f"The sequence collapses at E^{self.collapse}."]
        for n, (barcode, pieces, has_extension) in self.abutment.items():
            glued = (
                f"extensions glued them from {text.count(pieces, 'piece')} of E^inf"
                if has_extension
                else "no extension"
            )
            rows.append(f"H_{n}: {text.count(len(barcode), 'bar')}, {np.isinf(barcode).sum():,} infinite; {glued}")
            rows.append(f"  {text.bars(barcode, bars)}" if len(barcode) and bars else "")
        return text.lines(*rows)

    def text(self, bars: int = 4) -> str:
        """It ends with so many of the longest bars in each dim."""
        return "\n\n".join([*(page.text_panel() for page in self.pages), self._notes(), self._conclusion(bars)])

    def html(self) -> str:
        panels = markup.side_by_side([page.html_panel() for page in self.pages])
        return markup.block(
            "Spectral sequence", panels, markup.paragraph(text.lines(self._notes(), self._conclusion(4)))
        )


def plot_pages(pages: Sequence[PageView]) -> Any:
    figure, panels = charts.panels([page.grid(CHART_SIDE) for page in pages])
    for page, panel in zip(pages, panels, strict=True):
        page.plot(panel)
    return figure
