"""The view of a page."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import markup, text
from .barcodes import Bars
from .frames import Frame, Spots, frame_around
from .scale import Scale
from .text import Grid, Spot
from .view import View

MOST_ARROWS = 20


@dataclass(frozen=True)
class PageView(View):
    """Its bars are held in one array, since a classical sequence has an entry for nearly every cell."""

    r: int
    name: str  # r, or "inf"
    field: str
    bars: Bars  # of the known entries, one entry after another
    spots: Spots  # of each bar, sorted
    sources: Spots  # of the differentials that are not zero, sorted
    targets: Spots
    images: Sequence[Bars]  # of the first few of those
    is_known: Callable[[int, int], bool]
    max_dim: int | None
    scale: Scale  # of the whole sequence
    is_plain: bool  # its entries are shown as vector spaces
    degree: float | None = None  # at which it was taken
    is_cohomology: bool = False

    @property
    def script(self) -> str:
        """Cohomology has its r below."""
        return "_" if self.is_cohomology else "^"

    @property
    def symbol(self) -> str:
        return "E{}{{{}}}".format(self.script, self.name.replace("inf", r"\infty"))

    def occupied(self) -> Spots:
        """Of its bars, and of the unknown entries that a differential leaves."""
        return np.concatenate([self.spots, self.sources])

    def starts(self) -> Any:
        """The first bar of each entry."""
        return np.flatnonzero(np.diff(self.spots, axis=0, prepend=self.spots[:1] - 1).any(axis=1))

    def entries(self, frame: Frame | None = None) -> dict[Spot, Bars]:
        """Those that are known and not zero."""
        starts = self.starts()
        bounds = np.column_stack([self.spots[starts], starts, np.append(starts[1:], len(self.bars))[: len(starts)]])
        bounds = bounds if frame is None else bounds[frame.holds(bounds[:, :2])]
        return {(p, q): self.bars[start:stop] for p, q, start, stop in bounds.tolist()}

    def arrows(self) -> Iterator[tuple[Spot, Spot]]:
        return zip(map(tuple, self.sources.tolist()), map(tuple, self.targets.tolist()), strict=True)

    def grid(self, frame: Frame | None = None) -> Grid:
        frame = frame or frame_around(self.occupied(), side=text.GRID_SIDE)
        entries, columns, rows = self.entries(frame), frame.columns.tolist(), frame.rows[::-1].tolist()
        spots = {(p, row): frame.spot(p, row) for p in columns for row in rows}
        shown = {at: entries.get(spot, self.bars[:0]) if self.is_known(*spot) else None for at, spot in spots.items()}
        return Grid(columns, rows, frame.axis, shown, len(self.starts()) - len(entries), self.is_plain)

    def _arrow_list(self) -> str:
        def size(image: Bars) -> str:
            return f"of rank {len(image):,}" if self.is_plain else f"image of {text.count(len(image), 'bar')}"

        shown = [
            f"d{self.script}{self.r}: {source} -> {target}, {size(image)}"
            for (source, target), image in zip(self.arrows(), self.images[:MOST_ARROWS], strict=False)
        ]
        more = len(self.sources) - len(shown)
        return text.lines(*shown, f"... and {more:,} more" * (more > 0)) or "All differentials are zero."

    def legend(self, has_pictures: bool = False) -> str:
        unknown = "" if self.max_dim is None else f' "?" is unknown at max_dim={self.max_dim}.'
        if self.is_plain:
            return "Each entry is a vector space over the field k." + unknown
        lasting = "that never die" if self.scale.max_edge == np.inf else "alive at max_edge"
        counts = f"Each entry counts its bars, with those {lasting} in brackets."
        span = f"Each small barcode spans {self.scale.describe()}. {self.scale.cut_note()}".strip()
        return text.lines(counts + unknown, span * has_pictures, text.horizon(self.scale.max_edge))

    def text_panel(self) -> str:
        return text.lines(f"E{self.script}{self.name} over {self.field}", text.grid(self.grid()), self._arrow_list())

    def html_panel(self) -> str:
        name = f"_{self.name}" if self.is_cohomology else self.name.translate(text.RAISED)
        title = f"E{name.replace('inf', '∞')} over {self.field}"
        return markup.block(title, markup.grid(self.grid(), self.scale), markup.paragraph(self._arrow_list()))

    def text(self) -> str:
        return text.lines(self.text_panel(), self.legend())

    def html(self) -> str:
        return markup.block("", self.html_panel(), markup.paragraph(self.legend(True)))
