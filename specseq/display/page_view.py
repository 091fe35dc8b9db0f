"""The view of a page."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from . import markup, svg, text
from .frames import Frame, Spots, frame_around
from .scale import Scale
from .text import Bars, Grid, Spot
from .view import View

MOST_ARROWS = 20  # that the text lists
NOTHING_KNOWN = "(zero as far as it is known)"
_BARS_IN_CELL = 6  # of the table in a notebook
_RAISED_DIGITS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class PageView(View):
    """The view of a page. Its bars are held in one array, as a classical sequence has an entry for nearly every cell.

    Attributes:
        name: The number r, or "inf".
        bars: The bars of the known entries, one entry after another.
        spots: The (p, q) of each bar, sorted.
        sources: The sorted (p, q) at which the differentials that are not zero start.
        targets: The (p, q) at which they end.
        images: The barcodes of the images of the first few of them.
        is_known: Tells of p and q whether that entry is known.
        bounds: The user's arguments that leave entries unknown, such as "max_dim=2", or "" if all are known.
        lacks_levels: Whether the complex stops at some level, so that a page without known entries need not be zero.
        scale: The range of degrees, which all pages of the sequence share.
        is_plain: Whether the entries are shown as vector spaces.
        degree: The degree at which the page was taken, or None for the persistence modules.
    """

    r: int
    name: str
    field: str
    bars: Bars
    spots: Spots
    sources: Spots
    targets: Spots
    images: Sequence[Bars]
    is_known: Callable[[int, int], bool]
    bounds: str
    lacks_levels: bool
    scale: Scale
    is_plain: bool
    degree: float | None = None
    is_cohomology: bool = False

    @property
    def script(self) -> str:
        """The sign that puts r above E and d, or for cohomology below them."""
        return "_" if self.is_cohomology else "^"

    @property
    def symbol(self) -> str:
        """The name of the page in LaTeX, such as E^{2}."""
        index = self.name.replace("inf", r"\infty")
        return f"E{self.script}{{{index}}}"

    def occupied(self) -> Spots:
        """Return the spots of the bars, and those of the differentials, which may start or end at an unknown entry."""
        return np.concatenate([self.spots, self.sources, self.targets])

    def _entry_starts(self) -> Array:
        """Return the row of `bars` at which each entry starts."""
        is_first = np.ones(len(self.spots), bool)
        is_first[1:] = (self.spots[1:] != self.spots[:-1]).any(axis=1)
        return np.flatnonzero(is_first)

    def entry_spots(self) -> Spots:
        """Return the (p, q) of each entry that is known and not zero."""
        return self.spots[self._entry_starts()]

    def entry_sizes(self) -> Array:
        """Return the number of bars at each of the `entry_spots`."""
        return np.diff(self._entry_starts(), append=len(self.bars))

    def entries(self, frame: Frame | None = None) -> dict[Spot, Bars]:
        """Return the bars of the entries that are known and not zero. With a frame, return only those inside it."""
        starts = self._entry_starts()
        spots = self.spots[starts]
        table = np.column_stack([spots, starts, starts + self.entry_sizes()])
        if frame is not None:
            table = table[frame.holds(spots)]
        return {(p, q): self.bars[start:stop] for p, q, start, stop in table.tolist()}

    def arrows(self) -> Iterator[tuple[Spot, Spot]]:
        """Return the source and the target of each differential that is not zero."""
        return zip(map(tuple, self.sources.tolist()), map(tuple, self.targets.tolist()), strict=True)

    def loose_ends(self) -> list[Spot]:
        """Return the ends of differentials that `entries` may lack: all sources, and the unknown targets."""
        sources = [source for source, _ in self.arrows()]
        return sources + [target for _, target in self.arrows() if not self.is_known(*target)]

    def grid(self, frame: Frame | None = None) -> Grid:
        """Return what stands in every place of a frame. By default the frame is as large as a text can show."""
        if frame is None:
            frame = frame_around(self.occupied(), side=text.GRID_SIDE)
        entries = self.entries(frame)
        columns = frame.columns.tolist()
        rows = frame.rows[::-1].tolist()
        no_bars = self.bars[:0]
        barcodes = {}
        for p in columns:
            for row in rows:
                spot = frame.spot(p, row)
                barcodes[p, row] = entries.get(spot, no_bars) if self.is_known(*spot) else None
        return Grid(
            columns=columns,
            rows=rows,
            axis=frame.axis,
            barcodes=barcodes,
            hidden_count=len(self.entry_spots()) - len(entries),
        )

    def tally(self, bars: Bars | None) -> str:
        """Write an entry as text. None is an unknown one."""
        return text.tally(bars, self.is_plain)

    def formula(self, bars: Bars) -> str:
        """Write an entry of a plain page in LaTeX, if it is not zero."""
        return "k" if len(bars) == 1 else f"k^{{{len(bars)}}}"

    def extra_label_width(self) -> float:
        """Return the inches by which the labels of a plain page are wider than k^n."""
        return 0

    def _arrow_list(self) -> str:
        """Write a line for each of the first differentials."""
        rows = []
        for (source, target), image in zip(self.arrows(), self.images[:MOST_ARROWS], strict=False):
            size = f"of rank {len(image):,}" if self.is_plain else f"image of {text.count(len(image), 'bar')}"
            rows.append(f"d{self.script}{self.r}: {source} -> {target}, {size}")
        if len(self.sources) > len(rows):
            rows.append(f"... and {len(self.sources) - len(rows):,} more")
        return text.lines(*rows) or f"All{' known' if self.lacks_levels else ''} differentials are zero."

    def legend(self, *, has_pictures: bool = False) -> str:
        """Say how the entries are to be read."""
        unknown = f' "?" is unknown at {self.bounds}.' if self.bounds else ""
        if self.is_plain:
            return "Each entry is a vector space over the field k." + unknown
        max_edge = self.scale.max_edge
        lasting = "that never die" if max_edge == np.inf else f"alive at {text.bound_name(max_edge)}"
        rows = [f"Each entry counts its bars, with those {lasting} in brackets.{unknown}"]
        if has_pictures:
            rows.append(f"Each small barcode spans {self.scale.describe()}. {self.scale.clipped_note()}".strip())
        return text.lines(*rows, text.horizon(max_edge))

    @property
    def is_blank(self) -> bool:
        """Whether there is nothing to show, although the page is not known to be zero."""
        return self.lacks_levels and not len(self.occupied())

    def text_panel(self) -> str:
        """Return the text without the legend, which several pages may share."""
        title = f"E{self.script}{self.name} over {self.field}"
        table = NOTHING_KNOWN if self.is_blank else text.grid(self.grid(), self.tally)
        return text.lines(title, table, self._arrow_list())

    def html_panel(self) -> str:
        """Return the HTML without the legend, which several pages may share."""
        index = self.name.replace("inf", "∞")
        name = f"E_{index}" if self.is_cohomology else f"E{index.translate(_RAISED_DIGITS)}"
        table = markup.paragraph(NOTHING_KNOWN) if self.is_blank else _html_grid(self)
        return markup.block(f"{name} over {self.field}", table, markup.paragraph(self._arrow_list()))

    def text(self) -> str:
        return text.lines(self.text_panel(), self.legend())

    def html(self) -> str:
        return markup.block("", self.html_panel(), markup.paragraph(self.legend(has_pictures=True)))


def _html_grid(page: PageView) -> str:
    """Lay out the window of a page as a table, with the values of p below it."""
    grid = page.grid()
    if not grid.columns:
        return markup.paragraph("(zero)")
    rows = []
    for row in grid.rows:
        entries = [_html_entry(page, grid.barcodes[p, row]) for p in grid.columns]
        rows.append([f"{grid.axis}={row}", *entries])
    rows.append(["", *(f"p={p}" for p in grid.columns)])
    return markup.table_of_html(rows, heading_row=len(rows) - 1) + markup.paragraph(text.hidden_note(grid))


def _html_entry(page: PageView, bars: Bars | None) -> str:
    tally = page.tally(bars)
    if bars is None or page.is_plain:
        return re.sub(r"\^(\d+)", r"<sup>\1</sup>", tally)
    return svg.barcode(text.longest(bars, _BARS_IN_CELL), page.scale, length=70) + tally
