"""The spectral sequence of a filtered complex, and what it converges to.

The pages are found on a chain complex. For cochains its indices are the negatives of the user's (`bidegree.py`).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..base.arguments import as_degree, as_integer
from ..base.arrays import Array
from ..base.forms import Chain
from ..base.immutable import Immutable, Known, cached, remembered
from ..base.limits import check_size, limit
from ..complexes.chain import exact_dims, is_cochain, over_integers
from ..complexes.double import DoubleComplex
from ..complexes.filtered import FilteredComplex, as_filtered_chains, known_filtration
from ..complexes.integral import integral_degree
from ..complexes.truncation import exact_dim, max_edge_of, require_all_levels, truncation_of
from ..display import charts, extensions
from ..display.canvas import Axes, Figure
from ..display.page_view import MOST_ARROWS
from ..display.scale import Limits, scale_for
from ..display.sequence_view import MOST_PAGES, Abutment, SequenceView
from ..display.summaries import homology_view
from ..display.view import Displayed, view_of
from ..linalg.indexing import as_barcode, join
from ..linalg.matrix import hstack, zeros
from ..modules.bars import Bars
from ..modules.module import free_module
from ..modules.morphism import Morphism, known_map
from ..modules.subquotient import Subquotient, basis_of
from .bidegree import Indexing
from .cohomology import CohomologySequence
from .contents import ZerothContents
from .gluing import stretches
from .integral import IntegralSequence, Source
from .page import Page, diagonal_of, stable_page_number
from .turning.by_pairing import PagesByPairing, has_one_degree
from .turning.by_turning import PagesByTurning
from .turning.route import PageRoute

_MOST_CHARTS = 64  # in one figure
_CELLS_PER_ENTRY = 50  # an entry that is written out counts as so many cells against the limit


class SpectralSequence(Immutable, Displayed):
    """The spectral sequence of a filtered or a double complex.

    `E[r]` is a Page, computed when it is first asked for. A complex of cochains gives the cohomological sequence,
    whose d_r has the bidegree (r, 1 - r), and whose abutment is H^n.

    Args:
        complex: A FilteredComplex, such as `filtered` returns, or a DoubleComplex.
        by: For a DoubleComplex, "columns" to filter it by p or "rows" to filter it by q. By rows, the entry (p, q)
            comes from the place (q, p).

    >>> M = ss.Module([0])
    >>> D = ss.DoubleComplex({(0, 0): M, (1, 0): M.shift(2)}, {(1, 0): [[1]]}, {})
    >>> E = ss.SpectralSequence(D)
    >>> E[1].support, E[2][0, 0].barcode().tolist(), E.collapse
    ([(0, 0), (1, 0)], [[0.0, 2.0]], 2)
    """

    complex: FilteredComplex
    _first_page = 0  # a subclass whose complex is a model has no E^0 to give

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
        self.complex = complex
        self.field = complex.field
        self._chains = as_filtered_chains(complex)
        self._indexing = Indexing(is_cochain(complex))
        self._pages: dict[int, Page] = {}

    @cached
    def _route(self) -> PageRoute:
        if has_one_degree(self._chains):
            return PagesByPairing(self._chains)
        return PagesByTurning(self._chains, is_minimal=self._is_minimal(), threads=self._turning_threads())

    def _is_minimal(self) -> bool:
        """Tell whether it is known that no generators of one degree and level cancel. A subclass may know."""
        return False

    def _turning_threads(self) -> int:
        """Return the number of threads that may share the dims of a large page. A subclass may allow more."""
        return 1

    def __getitem__(self, r: int | float) -> Page:
        if isinstance(r, float) and r == np.inf:
            return self.infinity
        r = as_integer(r, "the page r, in E[r][p, q],", 0)
        if r < self._first_page:
            raise ValueError(
                "a merge never holds E^0, which is all the chains: use SpectralSequence(cover_complex(...))"
            )
        return remembered(self._pages, r, partial(Page, self.complex, self._route, r))

    __iter__ = None  # the pages never end

    @cached
    def _active_pages(self) -> list[int]:
        """The sorted numbers r ≥ 1 of the pages that have a known differential."""
        pages_by_dim = [self._active_pages_from(n) for n in self._chains.modules]
        return np.unique(join(pages_by_dim, np.int64)).tolist()

    def _active_pages_from(self, n: int) -> Array:
        """Return the page of each known differential from dim n of the chain complex."""
        arrows = self._route.arrows(n)
        truncation = truncation_of(self.complex)
        if truncation is None:
            return arrows.pages
        if self._indexing.is_cohomology:  # then the source decides, and otherwise the target
            return arrows.pages[truncation.knows(-arrows.levels, np.full(len(arrows.levels), -n))]
        target_levels = arrows.levels - arrows.pages
        target_dims = np.full(len(target_levels), n - 1)
        return arrows.pages[truncation.knows(target_levels, target_dims)]

    @cached
    def collapse(self) -> int:
        """The first r from which every d^r is zero, as far as the differentials are known."""
        if self._active_pages:
            return self._active_pages[-1] + 1
        if self._first_page > 0:
            return self._first_page
        zeroth = ZerothContents(self._chains)
        has_d0 = any(zeroth.source_levels(n) for n in self._chains.modules)
        return 1 if has_d0 else 0

    @cached
    def infinity(self) -> Page:
        """The page E^∞. The representatives of its entries are cycles."""
        return Page(self.complex, self._route, stable_page_number(self.complex, self._route), name="inf")

    def barcode(self, n: int) -> Array:
        """Compute the barcode of the abutment H_n. It is the true one, in which the bars of E^∞ are glued.

        Args:
            n: The dim of the homology.

        Returns:
            The bars [birth, death), as a sorted array of shape (k, 2).
        """
        return self.complex.barcode(n)

    def bars(self, n: int) -> Bars:
        """Compute the bars of the abutment H_n with the generators that start and end them.

        Args:
            n: The dim of the homology.

        Returns:
            Bars, with a row for each row of `barcode(n)`.
        """
        return self.abutment(n).bars(on_cells=True)

    def abutment(self, n: int) -> Subquotient:
        """Compute the homology H_n that the sequence converges to.

        Args:
            n: The dim of the homology.

        Returns:
            A Subquotient of the chains, whose generator i is row i of `barcode(n)`.
        """
        return self.complex.homology(n)

    def cycle(self, n: int, i: int) -> Chain:
        """Find the cycle of a bar of the abutment.

        Args:
            n: The dim of the homology.
            i: The row of `barcode(n)`.

        Returns:
            A dict {cell: coefficient}.
        """
        return self.abutment(n).cycle(i)

    def _graded_barcodes(self, n: int) -> dict[int, Array]:
        """Return the barcodes of the entries of E^∞ in dim n that are not zero, by level."""
        diagonal = diagonal_of(self.infinity, exact_dim(truncation_of(self.complex), n))
        return {self._indexing.sign * p: diagonal.barcode[span] for p, span in diagonal.spans.items()}

    def gluing(self, n: int) -> list[list[tuple[float, float, int]]]:
        """Solve the extension problem: find which entries of E^∞ make up each bar of H_n.

        Over a stretch of level p, the bar lies in F_p H_n and in no lower step, modulo the bars of earlier rows. So at
        every degree, as many stretches have the level p as E^∞[p, n - p] has dimensions. Only among equal bars does the
        result depend on a basis.

        Args:
            n: The dim of the homology.

        Returns:
            For each row of `barcode(n)`, the list of its stretches (start, end, p).

        >>> X = ss.SimplicialComplex([["a"], ["b"], ["a", "b"]], [0, 2, 2])
        >>> ss.SpectralSequence(ss.filtered(X, {"a": 1, "b": 0})).gluing(0)
        [[(0.0, 2.0, 1), (2.0, inf, 0)]]
        """
        homology = self.abutment(n)
        diagonal = diagonal_of(self.infinity, n)
        if not len(homology.generators):
            return []
        sign = self._indexing.sign
        classes = basis_of(homology).project(self._route.chains(sign * n, diagonal.ids))
        return stretches(homology, classes, diagonal.levels, sign)

    def cohomology(self, degree: float = np.inf) -> CohomologySequence:
        """Take the cohomological spectral sequence of the complex at one degree.

        Its entries are the duals of the vector spaces at that degree, and its pages have products where the filtration
        allows them.

        Args:
            degree: The degree, by default past the last.

        Returns:
            A CohomologySequence.

        >>> R = ss.leray(*ss.examples.circle_bundle(1)).cohomology()
        >>> list(R[2].differentials), R[2].product((2, 0), (0, 1)).tolist()
        ([(0, 1)], [[[1]]])
        """
        if self._indexing.is_cohomology:
            raise ValueError("this sequence is cohomological already: read it at one degree by E[r].dimensions(degree)")
        return CohomologySequence(Known((self._written_out(), as_degree(degree, infinite=True))))

    def integral(self, degree: float = np.inf) -> IntegralSequence:
        """Take the spectral sequence over the integers at one degree, whatever field this one is over.

        Args:
            degree: The degree, by default past the last.

        Returns:
            An IntegralSequence, whose entries are abelian groups.

        >>> R = ss.leray(*ss.examples.circle_bundle(6)).integral()
        >>> abs(R[2].differential(2, 0)).tolist(), R[3][0, 1], R.abutment(1)
        ([[6]], Z/6, Z/6)
        """
        truncation = truncation_of(self.complex)
        degree = integral_degree(truncation, degree)
        return IntegralSequence(Known(Source(self._over_integers(), degree, truncation, self._dims())))

    def _over_integers(self) -> FilteredComplex:
        """Return a complex with these pages over Q, or over a prime field that holds the residues of its integers."""
        return known_filtration(over_integers(self.complex), self.complex.levels)

    def _written_out(self) -> FilteredComplex:
        """Return a complex with these pages whose generators are cells, if there is one. Cup products need it."""
        return self.complex

    def abutment_filtration(self, n: int) -> dict[int, Morphism]:
        """Find the filtration of H_n, whose quotient F_p / F_{p-1} is E^∞[p, n - p].

        Args:
            n: The dim of the homology.

        Returns:
            A dict {p: the inclusion F_p H_n → H_n}, for each level p that a generator has. For cochains these are
            the inclusions F^p H^n → H^n, whose images shrink as p grows.
        """
        homology = self.abutment(n)
        occupied_levels = self._graded_barcodes(n).keys()
        all_levels = np.unique(join(self.complex.levels.values(), np.int64)).tolist()
        classes = zeros(homology.generators, np.empty(0), self.field)  # they span F_p H_n
        inclusion = None
        inclusions: dict[int, Morphism] = {}
        for p in sorted(all_levels, reverse=self._indexing.is_cohomology):  # from the smallest step
            if p in occupied_levels:
                new_classes = basis_of(homology).project(self.infinity[p, n - p].representatives)
                classes = hstack(classes, new_classes)
            if p in occupied_levels or inclusion is None:  # at any other level F_p is F_{p-1}
                generators = free_module(classes.column_degrees, self.field)
                inclusion = known_map(generators, homology, classes).image_inclusion()
            inclusions[p] = inclusion
        return dict(sorted(inclusions.items()))

    def has_extension(self, n: int) -> bool:
        """Tell whether the bars of E^∞ are glued into longer ones.

        Args:
            n: The dim of the homology.

        Returns:
            True if H_n is not isomorphic to the direct sum of the entries of E^∞ in dim n.
        """
        births, deaths = np.concatenate([np.empty((0, 2)), *self._graded_barcodes(n).values()]).T
        return not np.array_equal(as_barcode(births, deaths), self.barcode(n))

    def plot(
        self,
        kind: str = "pages",
        *,
        ax: Axes | None = None,
        pages: float | Iterable[float] | None = None,
        degree: float | None = None,
        layout: str | None = None,
        xlim: Limits = None,
        log: bool = False,
    ) -> Axes | Figure:
        """Draw the charts of the pages, or the bars of the abutment.

        Args:
            kind: "pages", "barcode" or "diagram".
            ax: The matplotlib axes for a barcode or a diagram. The pages make their own figure.
            pages: The number r of a page, or a list of such numbers, where `np.inf` is E^∞. By default they are E^1,
                the first pages that have a differential, and the page of collapse: eight at most.
            degree: A degree at which to draw the vector spaces, as k^n, or None for the persistence modules.
            layout: "pq" for rows of equal q, or "pn" for rows of equal n = p + q. By default it is "pn" if the entries
                lie on a few diagonals.
            xlim: The degrees (low, high) to show, of which either may be None. By default, outliers are clipped.
            log: Whether the degrees are on a log scale.

        Returns:
            The matplotlib figure of the pages, and otherwise the axes.
        """
        if kind not in ("pages", "barcode", "diagram"):
            raise ValueError(f'the kind of plot must be "pages", "barcode" or "diagram", not {kind!r}')
        if kind == "pages":
            if ax is not None:
                raise ValueError("the pages take a panel each: for one of them, use E[r].plot(ax=ax)")
            return self._plot_pages(pages, degree=degree, layout=layout, xlim=xlim, log=log)
        if not (pages is None and degree is None and layout is None):
            raise ValueError(f"pages, degree and layout are for the charts of the pages: a {kind} takes none")
        require_all_levels(truncation_of(self.complex), "the abutment")
        view = homology_view(self.field, self.barcode, self._dims(), max_edge_of(truncation_of(self.complex)))
        return view.barcodes(is_cohomology=self._indexing.is_cohomology).plot(kind, ax, xlim, log)

    def _plot_pages(
        self,
        pages: float | Iterable[float] | None,
        *,
        degree: float | None,
        layout: str | None,
        xlim: Limits,
        log: bool,
    ) -> Figure:
        numbers: Sequence[float]
        if pages is None:
            numbers = self._page_numbers(MOST_PAGES)
            omitted_count = len(set(self._active_pages).difference(numbers))
        else:
            numbers = _as_list(pages)
            omitted_count = 0
        if not 0 < len(numbers) <= _MOST_CHARTS:
            raise ValueError(f"pages must list 1 to {_MOST_CHARTS} pages, such as [1, 2, np.inf], not {len(numbers)}")
        views = [view_of(self[r], images=0, degree=degree, xlim=xlim, log=log) for r in numbers]
        return charts.page_charts(views, layout, omitted_count)

    def plot_extension(self, n: int, *, xlim: Limits = None, log: bool = False) -> Figure:
        """Draw the bars of E^∞, and beside them each bar of H_n in the colours of the levels that `gluing` gives it.

        Args:
            n: The dim of the homology.
            xlim: The degrees (low, high) to show, of which either may be None. By default, outliers are clipped.
            log: Whether the degrees are on a log scale.

        Returns:
            The matplotlib figure.
        """
        gluing = self.gluing(n)
        diagonal = diagonal_of(self.infinity, n)
        scale = scale_for([diagonal.barcode], xlim, log, max_edge_of(truncation_of(self.complex)))
        return extensions.extension(
            n,
            graded_bars=diagonal.barcode,
            levels=self._indexing.sign * diagonal.levels,
            bars=self.barcode(n),
            gluing=gluing,
            scale=scale,
            is_cohomology=self._indexing.is_cohomology,
        )

    def _dims(self) -> Iterable[int]:
        """Return the dims in which the abutment is shown."""
        return exact_dims(self.complex)

    def _page_numbers(self, page_limit: int | None) -> list[int]:
        """Choose the pages to show: E^1, then those with a differential, and last the page of collapse.

        Where those are more than `page_limit`, the latest ones before the collapse are left out.
        """
        last = max(self.collapse, 1)
        earlier = sorted({1, *self._active_pages} - {last})
        if page_limit is not None:
            return [*earlier[: max(page_limit - 1, 0)], last]
        check_size(
            len(earlier) * len(self[1].support),
            "all pages together may have {} entries",
            "Group the levels with bins",
            most=limit("cells") // _CELLS_PER_ENTRY,
        )
        return [*earlier, last]

    def _view(self, pages: int | None = MOST_PAGES, images: float = MOST_ARROWS) -> SequenceView:
        """Return what is shown: at most so many `pages`, each with the `images` of so many differentials."""
        abutment = {n: self._abutment_view(n) for n in self._dims()}
        page_views = [view_of(self[r], images=images) for r in self._page_numbers(pages)]
        return SequenceView(page_views, self.collapse, abutment)

    def _abutment_view(self, n: int) -> Abutment:
        barcode = self.barcode(n)
        graded_bar_count = sum(map(len, self._graded_barcodes(n).values()))
        return Abutment(barcode, graded_bar_count=graded_bar_count, has_extension=self.has_extension(n))


def _as_list(pages: Any) -> list[float]:
    """Read one page number or several. `E[r]` checks each."""
    return list(pages) if np.iterable(pages) else [pages]
