"""The view of a whole spectral sequence."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from . import markup, text
from .barcodes import Bars
from .page_view import PageView
from .view import View

MOST_PAGES = 8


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

    def _notes(self, has_pictures: bool = False) -> str:
        omitted = max(self.collapse, 1) - len(self.pages)
        note = f"{text.count(omitted, 'page')} between these not shown: see E[r]." if omitted else ""
        return text.lines(self.pages[0].legend(has_pictures), note)

    def _conclusion(self, bars: int) -> str:
        rows = [f"The sequence collapses at E^{self.collapse}."]
        lasting = "infinite" if self.pages[0].scale.max_edge == np.inf else "alive at max_edge"
        for n, (barcode, pieces, has_extension) in self.abutment.items():
            glued = (
                f"extensions glued them from {text.count(pieces, 'piece')} of E^inf"
                if has_extension
                else "no extension"
            )
            rows.append(f"H_{n}: {text.count(len(barcode), 'bar')}, {np.isinf(barcode).sum():,} {lasting}; {glued}")
            rows.append(f"  {text.bars(barcode, bars)}" if len(barcode) and bars else "")
        return text.lines(*rows)

    def text(self, bars: int = 4) -> str:
        """It ends with so many of the longest bars in each dim."""
        return "\n\n".join([*(page.text_panel() for page in self.pages), self._notes(), self._conclusion(bars)])

    def html(self) -> str:
        panels = markup.side_by_side([page.html_panel() for page in self.pages])
        return markup.block(
            "Spectral sequence", panels, markup.paragraph(text.lines(self._notes(True), self._conclusion(4)))
        )
