"""The view of a whole spectral sequence."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from . import markup, text
from .page_view import PageView
from .text import Bars
from .view import View

MOST_PAGES = 8
_BARS_WRITTEN = 4  # of each dim of the abutment


class Abutment(NamedTuple):
    """The homology in one dim, with the number of bars of E^∞ that make it up."""

    barcode: Bars
    graded_bar_count: int
    has_extension: bool


@dataclass(frozen=True)
class SequenceView(View):
    """The view of a sequence: some of its pages, the page at which it collapses, and its abutment by dim."""

    pages: Sequence[PageView]
    collapse: int
    abutment: Mapping[int, Abutment]

    def _notes(self, *, has_pictures: bool) -> str:
        """Give the legend of the pages, and say how many are left out."""
        legend = self.pages[0].legend(has_pictures=has_pictures)
        omitted_count = max(self.collapse, 1) - len(self.pages)
        if not omitted_count:
            return legend
        return text.lines(legend, f"{text.count(omitted_count, 'page')} between these not shown: see E[r].")

    def _conclusion(self, most_bars: int) -> str:
        """Say where the sequence collapses, and what it converges to."""
        first = self.pages[0]
        last_page = f"E{first.script}{self.collapse}"
        if first.lacks_levels:
            return f"From {last_page} on, no differential is known at {first.bounds}, and neither is the abutment."
        rows = [f"The sequence collapses at {last_page}."]
        for n, homology in self.abutment.items():
            rows.append(f"H{'^' if first.is_cohomology else '_'}{n}: {self._summary(homology)}")
            if len(homology.barcode) and most_bars:
                rows.append(f"  {text.bars(homology.barcode, most_bars)}")
        return text.lines(*rows)

    def _summary(self, homology: Abutment) -> str:
        max_edge = self.pages[0].scale.max_edge
        lasting = "infinite" if max_edge == np.inf else f"alive at {text.bound_name(max_edge)}"
        counts = f"{text.count(len(homology.barcode), 'bar')}, {np.isinf(homology.barcode).sum():,} {lasting}"
        if not homology.has_extension:
            return f"{counts}; no extension"
        pieces = text.count(homology.graded_bar_count, "piece")
        return f"{counts}; extensions glued them from {pieces} of E{self.pages[0].script}inf"

    def text(self, bars: int = _BARS_WRITTEN) -> str:
        """Return the plain text, which ends with so many of the longest bars in each dim."""
        panels = [page.text_panel() for page in self.pages]
        return "\n\n".join([*panels, self._notes(has_pictures=False), self._conclusion(bars)])

    def html(self) -> str:
        panels = markup.side_by_side([page.html_panel() for page in self.pages])
        words = text.lines(self._notes(has_pictures=True), self._conclusion(_BARS_WRITTEN))
        return markup.block("Spectral sequence", panels, markup.paragraph(words))
