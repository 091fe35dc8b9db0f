"""The views of abelian groups, and of pages and sequences over the integers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from . import markup, text
from .page_view import MOST_ARROWS, PageView
from .view import View

LARGEST_WRITTEN_MATRIX = 9  # entries
_INCHES_PER_LETTER = 0.17  # twice its width, so that a label keeps clear of the arrows


@dataclass(frozen=True)
class GroupView(View):
    """The view of a group with so many summands Z, and a finite cyclic summand for each order in `torsion`."""

    rank: int
    torsion: Sequence[int]

    def _summands(self, integers: str, power: str) -> list[str]:
        """Write each distinct summand, given the symbol for Z and a format for a base and its exponent."""
        summands = []
        if self.rank:
            summands.append(integers if self.rank == 1 else power.format(integers, self.rank))
        for order, count in Counter(self.torsion).items():
            cyclic = f"{integers}/{order}"
            summands.append(cyclic if count == 1 else power.format(f"({cyclic})", count))
        return summands or ["0"]

    def text(self) -> str:
        return " ⊕ ".join(self._summands("Z", "{}^{}"))

    def formula(self) -> str:
        """Return the LaTeX, without dollar signs."""
        return r" \oplus ".join(self._summands(r"\mathbb{Z}", "{}^{{{}}}"))

    def latex(self) -> str:
        return f"${self.formula()}$"


def orders_of(group: GroupView) -> Array:
    """Return the order of each cyclic summand, with 0 for Z."""
    return np.array([0] * group.rank + list(group.torsion), object)


def _group_of(orders: Array) -> GroupView:
    torsion = orders[orders != 0].tolist()
    return GroupView(len(orders) - len(torsion), torsion)


@dataclass(frozen=True)
class GroupPageView(PageView):
    """The view of a page over the integers. It is plain, and in place of each bar it has the order of a summand.

    Its `images` are the matrices of the first differentials, with an empty array for one that is too large to write.
    """

    def tally(self, bars: Array | None) -> str:
        return _group_of(bars).text() if bars is not None and len(bars) else super().tally(bars)

    def formula(self, bars: Array) -> str:
        return _group_of(bars).formula()

    def extra_label_width(self) -> float:
        longest = max((len(self.tally(orders)) for orders in self.entries().values()), default=0)
        return _INCHES_PER_LETTER * max(longest - 2, 0)

    def _arrow_list(self) -> str:
        rows = []
        for (source, target), matrix in zip(self.arrows(), self.images[:MOST_ARROWS], strict=False):
            rows.append(f"d{self.script}{self.r}: {source} -> {target}{_describe(matrix)}")
        if len(self.sources) > len(rows):
            rows.append(f"... and {len(self.sources) - len(rows):,} more")
        return text.lines(*rows) or super()._arrow_list()

    def legend(self, *, has_pictures: bool = False) -> str:
        degree = "past the last degree" if self.degree is None else f"at degree {text.exact(self.degree)}"
        unknown = f' "?" is unknown at {self.bounds}.' if self.bounds else ""
        return f"Each entry is an abelian group, {degree}.{unknown}"


def _describe(matrix: Array) -> str:
    if matrix.size == 1:
        return f", multiplication by {matrix.item()}"
    return f", with the matrix {matrix.tolist()}" if matrix.size else ""


@dataclass(frozen=True)
class GroupSequenceView(View):
    """The view of a sequence over the integers.

    Attributes:
        pages: The pages that are shown.
        collapse: The page at which it collapses.
        abutment: The homology, by dim.
        extensions: For each dim in which the homology is not the sum of the entries of E^∞, those entries.
    """

    pages: Sequence[GroupPageView]
    collapse: int
    abutment: Mapping[int, GroupView]
    extensions: Mapping[int, Sequence[GroupView]]

    def _conclusion(self) -> str:
        """Give the legend, and say where the sequence collapses and what it converges to."""
        first = self.pages[0]
        rows = [first.legend()]
        if self.collapse > len(self.pages):
            rows.append(f"{text.count(self.collapse - len(self.pages), 'page')} between these not shown: see R[r].")
        last_page = f"E{first.script}{self.collapse}"
        if first.lacks_levels:
            rows.append(f"From {last_page} on, no differential is known at {first.bounds}, nor is the abutment.")
        else:
            rows.append(f"The sequence collapses at {last_page}.")
        for n, group in self.abutment.items():
            row = f"H{'^' if first.is_cohomology else '_'}{n}: {group.text()}"
            if n in self.extensions:
                row += f", an extension of {', '.join(entry.text() for entry in self.extensions[n])}"
            rows.append(row)
        return text.lines(*rows)

    def text(self) -> str:
        return "\n\n".join([*(page.text_panel() for page in self.pages), self._conclusion()])

    def html(self) -> str:
        panels = markup.side_by_side([page.html_panel() for page in self.pages])
        return markup.block("Spectral sequence", panels, markup.paragraph(self._conclusion()))
