"""The charts of pages: which of the `entry_styles` there is room for, how the panels lie, and what the caption says.

All sizes are in inches.
"""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from . import canvas, text
from .canvas import Axes, Figure
from .entry_styles import BOXES, COUNTS, DIMENSIONS, DOTS, Style
from .frames import Frame, frame_around
from .page_view import PageView
from .sequence_view import MOST_PAGES

_LARGEST_SIDE = 14  # of a figure of up to MOST_PAGES pages
_MARGIN = 0.85  # what the title, the ticks and the labels add to a panel
_CAPTION_HEIGHT = 0.7
_NARROWEST_PANEL = 3.2
_MOST_ACROSS = 4
_AMPLE_SHARE = 0.7  # a chart that shrinks no further than this is as good as one of full size
_LETTERS_PER_INCH = 15


class _Arrangement(NamedTuple):
    """The style of the charts in a figure, the number of panels side by side, and the size of one panel."""

    style: Style
    across: int
    width: float
    height: float


def page_chart(page: PageView, layout: str | None, ax: Axes | None) -> Axes:
    """Draw one page, on the axes of a user or in a figure of its own."""
    frame = frame_around(page.occupied(), layout)
    if ax is None:
        style, _, width, height = _arrangement([page], frame)
        caption = _caption(page, style, width)
        ax = canvas.axes(None, width=width, height=height + _room_for(caption))
    else:
        width, height = ax.bbox.size / ax.figure.dpi
        style = _style_within(page, frame, width, height)
        caption = _caption(page, style, width)
    _draw(ax, page, frame, style, caption)
    return ax


def page_charts(pages: Sequence[PageView], layout: str | None, omitted_count: int) -> Figure:
    """Draw several pages in one frame, so that an entry keeps its place from page to page."""
    frame = frame_around(np.concatenate([page.occupied() for page in pages]), layout)
    style, across, panel_width, panel_height = _arrangement(pages, frame)
    down = ceil(len(pages) / across)
    width = panel_width * across
    caption = _caption(pages[0], style, width, omitted_count)
    figure, panels = canvas.new_figure(down, across, width=width, height=panel_height * down + _room_for(caption))
    for page, panel in zip(pages, panels, strict=False):
        _draw(panel, page, frame, style, caption="")
    for spare_panel in panels[len(pages) :]:
        spare_panel.remove()
    if caption:
        figure.supxlabel(caption, fontsize=9)
    return figure


def _styles(pages: Sequence[PageView]) -> list[Style]:
    """Return the styles to try before dots, the richest first."""
    if not pages[0].is_plain:
        return [BOXES, COUNTS]
    extra_width = max(page.extra_label_width() for page in pages)
    return [DIMENSIONS._replace(column_width=DIMENSIONS.column_width + extra_width)]


def _style_within(page: PageView, frame: Frame, width: float, height: float) -> Style:
    """Choose the richest style for axes of a given size. Since they cannot grow, it may be a little cramped."""
    for style in _styles([page]):
        if style.share(frame, width, height) >= 0.8 * style.least_share:
            return style
    return DOTS


def _arrangement(pages: Sequence[PageView], frame: Frame) -> _Arrangement:
    """Arrange the pages in the richest style that is legible in a figure of the largest size."""
    for style in _styles(pages):
        across = _best_across(style, frame, len(pages))
        share = _share_in_figure(style, frame, len(pages), across)
        if share >= style.least_share:
            width = max(style.width(frame) * share + _MARGIN, _NARROWEST_PANEL)
            height = style.height(frame) * share + _MARGIN
            return _Arrangement(style, across=across, width=width, height=height)
    return _arrangement_of_dots(len(pages), frame)


def _best_across(style: Style, frame: Frame, page_count: int) -> int:
    """Choose the number of panels side by side. Room for the entries counts first, then few rows, then few columns."""

    def merit(across: int) -> tuple[float, int, int]:
        share = _share_in_figure(style, frame, page_count, across)
        down = ceil(page_count / across)
        return min(share, _AMPLE_SHARE), -down, -across

    return max(range(1, min(page_count, _MOST_ACROSS) + 1), key=merit)


def _share_in_figure(style: Style, frame: Frame, page_count: int, across: int) -> float:
    """Return the factor by which the charts must shrink, with so many side by side in a figure of the largest size."""
    down = ceil(page_count / across)
    total_height = _LARGEST_SIDE * ceil(page_count / MOST_PAGES) - _CAPTION_HEIGHT
    return style.share(frame, width=_LARGEST_SIDE / across - _MARGIN, height=total_height / down - _MARGIN)


def _arrangement_of_dots(page_count: int, frame: Frame) -> _Arrangement:
    if len(frame.rows) <= 6:
        height = 2.2
    elif page_count > 2:
        height = 3.2
    else:
        height = 5
    return _Arrangement(DOTS, across=min(page_count, 2), width=6.5 if page_count > 1 else 8, height=height)


def _caption(page: PageView, style: Style, width: float, omitted_count: int = 0) -> str:
    """Say how the chart is to be read and how many pages are left out, in lines of this width."""
    notes = _reading_notes(page, style)
    if omitted_count:
        notes.append(f"not shown: {text.count(omitted_count, 'more page')} with a differential")
    return textwrap.fill(text.clauses(*notes), int(_LETTERS_PER_INCH * width))


def _reading_notes(page: PageView, style: Style) -> list[str]:
    if style is BOXES:
        scale = page.scale
        lasting = "never dies" if scale.max_edge == np.inf else f"alive at {text.bound(scale.max_edge)}"
        return [f"Each box spans {scale.describe()}", f"▸ {lasting}", scale.clipped_note()]
    if style is COUNTS:
        return ["Each entry gives its number of bars, as there is no room for barcodes"]
    if style is DOTS:
        size = "dimension" if page.is_plain else "number of bars"
        return [f"A dot grows with the {size} of its entry", "a line is a differential"]
    return []


def _room_for(caption: str) -> float:
    return _CAPTION_HEIGHT if caption else 0


def _draw(ax: Axes, page: PageView, frame: Frame, style: Style, caption: str) -> None:
    style.draw(ax, page, frame)
    if not len(page.spots):
        canvas.say_empty(ax, "zero as far as it is known" if page.lacks_levels else "the page is zero", y=0.6)
    title = f"${page.symbol}$ over {page.field}"
    if page.degree is not None and page.degree != np.inf:
        title += f" at degree {text.number(page.degree + 0.0)}"  # the sum turns -0.0 into 0.0
    ax.set_title(title)
    ax.set_xlabel(text.lines("$p$", caption), fontsize=9)
    ax.set_ylabel(f"${frame.axis}$", rotation=0, fontsize=9, labelpad=8)
    ax.spines[["top", "right"]].set_visible(False)
