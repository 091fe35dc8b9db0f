"""The spectral sequence of a filtered complex, and what it converges to."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..complexes.double import DoubleComplex
from ..complexes.filtered import FilteredComplex
from ..complexes.minimal import MinimalModel
from ..display import charts, markup, text
from ..immutable import Immutable, cached
from ..linalg.arrays import Array
from ..linalg.conversion import as_integer
from ..linalg.indexing import as_barcode, join
from ..linalg.matrix import hstack, zeros
from ..modules.module import free_module
from ..modules.morphism import Morphism, known_map
from ..modules.subquotient import Homology
from .page import CHART_SIDE, Page
from .turning import Turner

_MOST_PAGES = 8


class SpectralSequence(Immutable):
    """The spectral sequence of a FilteredComplex, or of a DoubleComplex filtered by p (by q, with `by="rows"`).

    `E[r]` is a Page, turned when it is first asked for. With `by="rows"`, the entry (p, q) comes from the place (q, p).

    >>> M = ss.Module([0])
    >>> D = ss.DoubleComplex({(0, 0): M, (1, 0): M.shift(2)}, {(1, 0): [[1]]}, {})
    >>> E = ss.SpectralSequence(D)
    >>> E[1].support, E[2][0, 0].barcode().tolist(), E.collapse
    ([(0, 0), (1, 0)], [[0.0, 2.0]], 2)
    """

    complex: FilteredComplex
    _first_page = 0
    _threads = 1

    def __init__(self, complex: FilteredComplex | DoubleComplex, *, by: str = "columns") -> None:
        if isinstance(complex, DoubleComplex):
            complex = complex.total(by)
        elif not isinstance(complex, FilteredComplex):
            raise TypeError(
                f"a spectral sequence needs a FilteredComplex or a DoubleComplex, not {type(complex).__name__}: "
                "give a chain complex its levels with FilteredComplex(chains, levels)"
            )
        elif by != "columns":
            raise ValueError("by= chooses the filtration of a DoubleComplex; a FilteredComplex has its own")
        self.complex, self.field = complex, complex.field
        self._pages: dict[int, Page] = {}

    @cached
    def _model(self) -> MinimalModel:
        return MinimalModel(self.complex)

    @cached
    def _turner(self) -> Turner:
        return Turner(self._model.complex, self._threads)

    def __getitem__(self, r: int | float) -> Page:
        if isinstance(r, float) and r == np.inf:
            return self.infinity
        r = as_integer(r, "the page r, in E[r][p, q],", 0)
        if r < self._first_page:
            raise ValueError(
                "a merge never holds E^0, which is all the chains: use SpectralSequence(cover_complex(...))"
            )
        if r not in self._pages:
            if r:
                self._pages.setdefault(r, Page(self._model, self._turner, r))
            else:
                self._pages.setdefault(r, Page(MinimalModel(self.complex, cancel=False), Turner(self.complex), r))
        return self._pages[r]

    __iter__ = None  # the pages never end

    @cached
    def _active_pages(self) -> list[int]:
        return [r for r in self._turner.active_pages() if r and self[r]._sources()]

    @cached
    def collapse(self) -> int:
        """The first r from which every d^r is zero."""
        if self._active_pages:
            return self._active_pages[-1] + 1
        return int(self._first_page or self._model.complex is not self.complex or bool(self._turner.differentials(0)))

    @cached
    def infinity(self) -> Page:
        """E^∞. Its representatives are cycles."""
        self._turner.turn_to(np.inf)
        return Page(self._model, self._turner, max(self._turner.settled, 1), "inf")

    def barcode(self, n: int) -> Array:
        """The barcode of the homology H_n: the true one, with the pieces of E^∞ glued."""
        return self.complex.barcode(n)

    def abutment(self, n: int) -> Homology:
        """The homology H_n, as a Subquotient of the chains."""
        return self.complex.homology(n)

    def cycle(self, n: int, i: int) -> dict[Any, Any]:
        """The cycle of row i of `barcode(n)`, as {cell: coefficient}."""
        return self.abutment(n).cycle(i)

    def _pieces(self, n: int) -> dict[int, Array]:
        n = self.complex._dim(n)
        return {p: self.infinity[p, q]._barcode for p, q in self.infinity.support if p + q == n}

    def abutment_filtration(self, n: int) -> dict[int, Morphism]:
        """The inclusions F_p H_n → H_n, for each level p that a generator has. F_p / F_{p-1} is E^∞[p, n - p]."""
        homology, pieces = self.abutment(n), self._pieces(n)
        classes = zeros(homology.generators, np.empty(0), self.field)
        result: dict[int, Morphism] = {}
        for p in np.unique(join(self.complex.levels.values(), np.int64)).tolist():
            if p in pieces:
                classes = hstack(classes, homology._classes(self.infinity[p, n - p].representatives))
            if p in pieces or not result:
                inclusion = known_map(
                    free_module(classes.column_degrees, self.field), homology, classes
                ).image_inclusion()
            result[p] = inclusion
        return result

    def has_extension(self, n: int) -> bool:
        """Is H_n unlike the direct sum of its pieces in E^∞?"""
        births, deaths = np.concatenate([np.empty((0, 2)), *self._pieces(n).values()]).T
        return not np.array_equal(as_barcode(births, deaths), self.barcode(n))

    def plot(self, kind: str = "pages", *, ax: Any = None) -> Any:
        """Draw the "pages" up to the collapse and return the figure; or the "barcode" or "diagram", and the axes."""
        if kind != "pages":
            return self.complex.plot(kind, ax=ax)
        if ax is not None:
            raise ValueError("the pages take a panel each: for one of them, use E[r].plot(ax=ax)")
        pages = self._shown_pages(_MOST_PAGES)
        figure, panels = charts.panels([page._grid(CHART_SIDE) for page in pages])
        for page, panel in zip(pages, panels, strict=True):
            page.plot(ax=panel)
        return figure

    def plot_extension(self, n: int) -> Any:
        """Draw the pieces of E^∞ in dim n beside the bars that they glue into. Returns the matplotlib figure."""
        return charts.extension(self._pieces(n), self.barcode(n), n)

    def _shown_pages(self, most: int | None = None) -> list[Page]:
        """E^1, then each page with a differential, then the page of collapse."""
        last = max(self.collapse, 1)
        numbers = sorted({1, *self._active_pages} - {last})
        return [self[r] for r in (*numbers[: most and most - 1], last)]

    def _conclusion(self, bars: int = 4) -> str:
        rows = [f"The sequence collapses at E^{self.collapse}."]
        for n in self.complex._exact_dims():
            barcode, pieces = self.barcode(n), sum(map(len, self._pieces(n).values()))
            glued = (
                f"extensions glued them from {text.count(pieces, 'piece')} of E^inf"
                if self.has_extension(n)
                else "no extension"
            )
            rows.append(f"H_{n}: {text.count(len(barcode), 'bar')}, {np.isinf(barcode).sum():,} infinite; {glued}")
            rows.append(f"  {text.bars(barcode, bars)}" if len(barcode) and bars else "")
        return text.lines(*rows)

    def _omitted(self, pages: list[Page]) -> str:
        omitted = max(self.collapse, 1) - len(pages)
        return f"{text.count(omitted, 'page')} between these not shown: see E[r]." if omitted else ""

    def __repr__(self) -> str:
        pages = self._shown_pages(_MOST_PAGES)
        notes = text.lines(pages[0]._legend(), self._omitted(pages))
        return "\n\n".join([*(page._text() for page in pages), notes, self._conclusion()])

    def _repr_html_(self) -> str:
        pages = self._shown_pages(_MOST_PAGES)
        words = text.lines(pages[0]._legend(), self._omitted(pages), "", self._conclusion())
        return markup.block(
            "Spectral sequence", markup.side_by_side([page._html() for page in pages]), markup.paragraph(words)
        )
