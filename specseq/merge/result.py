"""What `merge` returns: the bars of a space, or the six-pack of a pair."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.immutable import Immutable, Known, frozen
from ..complexes.truncation import Truncation, exact_dim, max_edge_of
from ..display import diagrams, text
from ..display.canvas import Axes, Figure
from ..display.scale import Limits
from ..display.summaries import BarcodeView, homology_view
from ..linalg.fields import Field
from ..modules.bars import Bars, EndCells, known_bars, with_home
from ..spaces.core.names import NoCells
from ..topology.pairs.sixpack import PARTS, check_part
from .chains.selection import EVERY_BAR, Selection
from .running.jobs import travelling_bytes
from .running.report import Report

_NO_BARS = frozen(np.empty((0, 2)))
MAIN_PART = "relative"  # the part of a pair that stands where a space has its barcode


class PartBars(NamedTuple):
    """The barcodes of a space or of one part of a six-pack, by dim, and their cells unless those were lost."""

    barcodes: Mapping[int, Array]
    cells: Mapping[int, EndCells] | None = None


class Merge(Immutable):
    """The bars that `merge` returns: those of a space, or those of all six parts of a pair.

    Attributes:
        dims: The dims in which it has a barcode.
        field: The field of coefficients.
        report: The Report of what the merge cost.
    """

    def __init__(
        self,
        parts: Known[tuple[Mapping[int, Array], Field, Truncation | None, Report]],
        selection: Selection = EVERY_BAR,
        cells: Mapping[int, EndCells] | None = None,
        other_parts: Mapping[str, PartBars] | None = None,
    ) -> None:
        # For a pair, the first three arguments are about the `MAIN_PART`, and the last has the other five.
        if not isinstance(parts, Known):
            raise TypeError("a Merge is not built directly: call ss.merge(X, cover)")
        bars, self.field, self._truncation, self.report = parts.value
        self._bars = {n: frozen(barcode) for n, barcode in bars.items()}
        self._selection = selection
        self._cells = cells
        self._other_parts = dict(other_parts or {})
        self.dims = tuple(sorted(bars))

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        try:
            travelling_bytes([self._cells, [part.cells for part in self._other_parts.values()]])
        except Exception:  # a vertex may be any object, and refuse in any way. The barcodes do not depend on it
            state["_cells"] = None
            state["_other_parts"] = {name: PartBars(part.barcodes) for name, part in self._other_parts.items()}
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        lacking_in_older_pickles: dict[str, Any] = {"_selection": EVERY_BAR, "_cells": None, "_other_parts": {}}
        super().__setstate__(lacking_in_older_pickles | state)

    @property
    def min_length(self) -> float:
        """The length below which bars were left out."""
        return self._selection.min_length

    def barcode(self, n: int) -> Array:
        """Give the barcode of H_n(X), or for a pair of H_n(X, A), without the bars that are shorter than `min_length`.

        Args:
            n: The dim of the homology.

        Returns:
            The bars [birth, death), as a sorted array of shape (k, 2).
        """
        return self._bars.get(self._known_dim(n), _NO_BARS).copy()

    def sixpack(self, n: int) -> dict[str, Array]:
        """Give the six barcodes of a pair, as its own `sixpack` does, without the bars shorter than `min_length`.

        Args:
            n: The dim of the homology.

        Returns:
            A dict of barcodes under the keys "domain", "codomain", "kernel", "image", "cokernel" and "relative".

        >>> X = ss.cubical([0, 3, 1, 4, 2])
        >>> P = ss.relative(X, [True, False, True, True, True])
        >>> ss.merge(P, ss.Cover.blocks(X, (2,))).sixpack(0)["kernel"].tolist()
        [[3.0, inf]]
        """
        n = self._known_dim(n)
        return {name: self._part(name).barcodes.get(n, _NO_BARS).copy() for name in PARTS}

    def bars(self, n: int, part: str | None = None) -> Bars:
        """Give the bars of one dim with the cells that start and end them, and their places in the whole input.

        The input is not read again. Where several cells have one degree, a bar may have another of them than it has in
        the `bars` of the space or of the pair.

        Args:
            n: The dim of the homology.
            part: For a pair, a key of `sixpack(n)`. By default it is "relative".

        Returns:
            Bars, with a row for each row of `barcode(n)`, or of `sixpack(n)[part]`.

        >>> image = ss.cubical([[0, 0, 0, 0], [0, 5, 7, 0], [0, 0, 0, 0]])
        >>> ss.merge(image, ss.Cover.blocks(image, (2, 2))).bars(1).death_at.tolist()
        [[1, 2]]
        """
        n = self._known_dim(n)
        barcodes, cells_by_dim = PartBars(self._bars, self._cells) if part is None else self._part(part)
        if cells_by_dim is None:
            raise ValueError(
                "this Merge has only its barcodes, since it was saved, or pickled without its cells: merge again for "
                "the cells, and keep them by pickle or by M.bars(n).to_frame()"
            )
        cells = cells_by_dim.get(n, EndCells(births=NoCells(), deaths=NoCells()))
        bars = known_bars(barcodes.get(n, _NO_BARS), cells, max_edge_of(self._truncation))
        return with_home(bars, cells.births.locator)

    def _part(self, name: str) -> PartBars:
        if not self._other_parts:
            raise ValueError("this is the merge of a space, which has no six-pack: merge ss.relative(X, A) for one")
        check_part(name)
        return PartBars(self._bars, self._cells) if name == MAIN_PART else self._other_parts[name]

    def _known_dim(self, n: int) -> int:
        n = exact_dim(self._truncation, n)
        if not self._selection.wants(n):
            raise ValueError(
                f"dim {n} was left out of this merge, which has dims={list(self.dims)}: "
                f"merge again with {n} among the dims, or without dims for all"
            )
        return n

    def plot(
        self, kind: str = "barcode", *, ax: Axes | None = None, xlim: Limits = None, log: bool = False
    ) -> Axes | Figure:
        """Draw the bars. Where there are several dims, each has its own colour.

        Args:
            kind: "barcode" or "diagram", which for a pair show the relative homology; or "sixpack" for a pair.
            ax: The matplotlib axes to draw on. By default a new figure is made, as it always is for a six-pack.
            xlim: The degrees (low, high) to show, of which either may be None. By default, outliers are clipped.
            log: Whether the degrees are on a log scale.

        Returns:
            The matplotlib figure of a six-pack, and otherwise the axes.
        """
        if self._other_parts and kind not in ("sixpack", "barcode", "diagram"):
            raise ValueError(f'the kind of plot must be "sixpack", "barcode" or "diagram", not {kind!r}')
        if kind != "sixpack":
            return self._view().barcodes().plot(kind, ax, xlim, log)
        if ax is not None:
            raise ValueError('the six-pack takes six panels: ax= is for plot("barcode") and plot("diagram")')
        sixpacks = {n: self.sixpack(n) for n in self.dims or (0,)}
        return diagrams.sixpack(sixpacks, max_edge_of(self._truncation), xlim, log)

    def _view(self) -> BarcodeView:
        return homology_view(self.field, self.barcode, self.dims, max_edge_of(self._truncation))

    def __repr__(self) -> str:
        title = f"Merge of {text.count(len(self.report.pieces), 'piece')} over {self.field}"
        if self._other_parts:
            sizes = [f"  {name}: {_sizes(self._part(name).barcodes)}." for name in PARTS]
            summary = [f"{title}, for a pair.", *sizes]
        else:
            summary = [f"{title}: {_sizes(self._bars)}."]
        return text.lines(*summary, *_omissions(self._selection), text.horizon(max_edge_of(self._truncation)))


def selection_of(merged: Merge) -> Selection:
    return merged._selection  # noqa: SLF001


def other_parts_of(merged: Merge) -> Mapping[str, PartBars]:
    """Return the parts of a pair other than the `MAIN_PART`. The merge of a space has none."""
    return merged._other_parts  # noqa: SLF001


def _sizes(barcodes: Mapping[int, Array]) -> str:
    sizes = [f"{text.count(len(barcodes[n]), 'bar')} in dim {n}" for n in sorted(barcodes)]
    return ", ".join(sizes) if sizes else "no bars"


def _omissions(selection: Selection) -> list[str]:
    """Return a sentence for each kind of bar that was left out."""
    sentences = []
    if selection.dims is not None:
        sentences.append(f"All dims but {', '.join(map(str, selection.dims))} were left out.")
    if selection.min_length == np.inf:
        sentences.append("All finite bars were left out.")
    elif selection.min_length > 0:
        sentences.append(f"Bars shorter than {text.number(selection.min_length)} were left out.")
    return sentences
