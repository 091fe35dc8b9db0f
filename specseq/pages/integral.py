"""A spectral sequence over the integers at one degree, as users hold it.

The groups and matrices come from `integers/decomposition.py`, which sees a chain complex. For cochains its indices are
the negatives of the user's (`bidegree.py`).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from ..base.arguments import as_integer
from ..base.arrays import Array
from ..base.immutable import Immutable, Known, cached, remembered
from ..complexes.chain import is_cochain
from ..complexes.double import Spot, as_spot
from ..complexes.filtered import FilteredComplex, as_filtered_chains
from ..complexes.truncation import Truncation, bounds_of, exact_dim, max_level_of
from ..display import charts, tex
from ..display.canvas import Axes, Figure
from ..display.groups import LARGEST_WRITTEN_MATRIX, GroupPageView, GroupSequenceView, orders_of
from ..display.page_view import MOST_ARROWS
from ..display.scale import scale_for
from ..display.sequence_view import MOST_PAGES
from ..display.view import Displayed, view_of
from ..integers.complex import Snapshot, integer_chains
from ..integers.decomposition import Decomposition
from ..integers.groups import AbelianGroup, invariant_factors
from .bidegree import Bidegree, Indexing
from .known import is_known, require_known

_MOST_CHARTS = 64  # in one figure


class Source:
    """What the pages of one sequence share.

    Args:
        complex_: The filtered complex, over Q or over a prime field that holds the residues of its integers.
        degree: The degree at which it is taken.
        truncation: What is known of it.
        dims: The user's dims in which the abutment is shown.
    """

    def __init__(
        self, complex_: FilteredComplex, degree: float, truncation: Truncation | None, dims: Iterable[int]
    ) -> None:
        self.degree = degree
        self.truncation = truncation
        self.dims = list(dims)
        self.indexing = Indexing(is_cochain(complex_))
        chains = as_filtered_chains(complex_)
        integers = integer_chains(chains.modules, chains.boundaries, dims=chains.modules)
        self.groups = Decomposition(Snapshot(integers, degree, dict(chains.levels)))


class IntegralPage(Immutable, Displayed):
    """A page E^r over the integers.

    `page[p, q]` is the entry there, an AbelianGroup. Iterating over a page gives its `support`, and `dict(page)` holds
    the entries there.

    Attributes:
        r: The number of the page.
    """

    def __init__(self, source: Known[Source], r: int, name: str | None = None) -> None:
        self.r = r
        self._name = name or str(r)
        self._true_r = np.inf if name == "inf" else r  # with levels missing, E^∞ may lie beyond the last page found
        self._source = _known(source)
        self._indexing = self._source.indexing
        self._groups = self._source.groups

    def _require_known(self, at: Bidegree, pages_ahead: int = 0, what: str = "") -> None:
        name = what + self._indexing.entry_name(self._name, at)
        require_known(self._source.truncation, self._true_r + pages_ahead, *self._indexing.spot(at), what=name)

    def _knows(self, at: Bidegree, pages_ahead: int = 0) -> bool:
        return is_known(self._source.truncation, self._true_r + pages_ahead, *self._indexing.spot(at))

    def _lower_end(self, source: Bidegree) -> Bidegree:
        """Return the end of a differential that has the user's lower dim. Its next page tells if the image is known."""
        return source if self._indexing.is_cohomology else source.target(self.r)

    def __getitem__(self, spot: Spot) -> AbelianGroup:
        at = self._indexing.place(*as_spot(spot))
        self._require_known(at)
        return self._groups.entry(self.r, at.p, at.n)

    @cached
    def _support(self) -> tuple[Spot, ...]:
        places = [Bidegree.of(p, n) for n in self._groups.dims for p in self._groups.occupied_levels(self.r, n)]
        return tuple(sorted(self._indexing.spot(at) for at in places if self._knows(at)))

    @property
    def support(self) -> list[Spot]:
        """The sorted list of the places (p, q) whose entries are known and not zero."""
        return list(self._support)

    def keys(self) -> list[Spot]:
        """Return the `support`, so that `dict(page)` holds the entries that are known and not zero, by their places."""
        return self.support

    def __iter__(self) -> Iterator[Spot]:
        return iter(self._support)

    def __contains__(self, spot: Spot) -> bool:
        return as_spot(spot) in self._support

    def differential(self, p: int, q: int) -> Array:
        """Find the differential d^r that starts at an entry. Both its ends must be known.

        Args:
            p: The level of the entry, which is its column.
            q: Its row, so that p + q is its dim.

        Returns:
            An array of integers, with a column for each generator of the entry (p, q), and a row for each generator of
            the entry (p - r, q + r - 1), or for cochains (p + r, q - r + 1). The row of a generator of finite order is
            reduced modulo that order.
        """
        at = self._indexing.place(*as_spot((p, q)))
        self._require_known(at)
        self._require_known(at.target(self.r))
        self._require_known(self._lower_end(at), pages_ahead=1, what="the differential at ")
        return self._groups.differential(self.r, at.p, at.n)

    @cached
    def _sources(self) -> list[Bidegree]:
        """The places from which d^r is known not to be zero, in the user's order. One end may be unknown."""
        places = [Bidegree.of(p, n) for p, n in self._groups.arrows.get(self.r, ())]
        return sorted((at for at in places if self._knows(self._lower_end(at), pages_ahead=1)), key=self._indexing.spot)

    def _knows_ends(self, source: Bidegree) -> bool:
        return self._knows(source) and self._knows(source.target(self.r))

    @property
    def differentials(self) -> dict[Spot, Array]:
        """The differentials between known entries that are not zero, as a dict by the places where they start."""
        spots = [self._indexing.spot(at) for at in self._sources if self._knows_ends(at)]
        return {spot: self.differential(*spot) for spot in spots}

    def plot(self, *, ax: Axes | None = None, layout: str | None = None) -> Axes:
        """Draw the chart of the page, with an arrow for each differential.

        Args:
            ax: The matplotlib axes to draw on. By default a new figure is made.
            layout: "pq" for rows of equal q, or "pn" for rows of equal n = p + q. By default it is "pn" if the entries
                lie on a few diagonals.

        Returns:
            The matplotlib axes.
        """
        return charts.page_chart(self._view(images=0), layout, ax)

    def to_latex(self, package: str = "tikz-cd", *, layout: str | None = None) -> str:
        """Write the chart of the page for a paper.

        Args:
            package: The LaTeX package to write for, "tikz-cd" or "spectralsequences".
            layout: "pq" for rows of equal q, or "pn" for rows of equal n = p + q. By default it is "pn" if the entries
                lie on a few diagonals.

        Returns:
            The source of one LaTeX environment.
        """
        return "% The symbol for Z needs \\usepackage{amssymb}.\n" + tex.page_source(self._view(0), package, layout)

    def _written_matrix(self, source: Bidegree) -> Array:
        """Return the matrix of a differential, or an empty array if it is too large to write or an end is unknown."""
        ends = [self._groups.entry(self.r, at.p, at.n) for at in (source, source.target(self.r))]
        width, height = (group.rank + len(group.torsion) for group in ends)
        if width * height > LARGEST_WRITTEN_MATRIX or not self._knows_ends(source):
            return np.empty(0)
        return self._groups.differential(self.r, source.p, source.n)

    def _view(self, images: int = MOST_ARROWS) -> GroupPageView:
        """Return what is shown of the page, with the matrices of so many differentials."""
        orders = [orders_of(view_of(self[spot])) for spot in self._support]
        truncation = self._source.truncation
        return GroupPageView(
            r=self.r,
            name=self._name,
            field="Z",
            bars=np.concatenate([np.empty(0, object), *orders]),
            spots=np.repeat(_as_rows(self._support), list(map(len, orders)), axis=0),
            sources=_as_rows(self._indexing.spot(at) for at in self._sources),
            targets=_as_rows(self._indexing.spot(at.target(self.r)) for at in self._sources),
            images=[self._written_matrix(at) for at in self._sources[:images]],
            is_known=partial(is_known, truncation, self._true_r),
            bounds=bounds_of(truncation),
            lacks_levels=max_level_of(truncation) is not None,
            scale=scale_for([], None, False, np.inf),
            is_plain=True,
            degree=None if self._source.degree == np.inf else self._source.degree,
            is_cohomology=self._indexing.is_cohomology,
        )


def _as_rows(spots: Iterable[Spot]) -> Array:
    return np.array(list(spots), np.int64).reshape(-1, 2)


def _known(source: Known[Source]) -> Source:
    if not isinstance(source, Known):
        raise TypeError("pages over the integers are not built directly: use E.integral() for a spectral sequence E")
    return source.value


class IntegralSequence(Immutable, Displayed):
    """A spectral sequence over the integers at one degree, as `SpectralSequence.integral` returns it.

    `R[r]` is an IntegralPage, for r ≥ 1.

    Attributes:
        degree: The degree at which the complex was taken.
    """

    def __init__(self, source: Known[Source]) -> None:
        self._source = _known(source)
        self.degree = self._source.degree
        self._pages: dict[int, IntegralPage] = {}
        self._abutments: dict[int, AbelianGroup] = {}

    def __getitem__(self, r: int | float) -> IntegralPage:
        if isinstance(r, float) and r == np.inf:
            return self.infinity
        r = as_integer(r, "the page r over the integers, in R[r][p, q],", 1)
        return remembered(self._pages, r, partial(IntegralPage, Known(self._source), r))

    __iter__ = None  # the pages never end

    @cached
    def infinity(self) -> IntegralPage:
        """The page E^∞."""
        return IntegralPage(Known(self._source), max(self._source.groups.arrows, default=0) + 1, name="inf")

    @cached
    def _active_pages(self) -> list[int]:
        """The sorted numbers of the pages that have a known differential."""
        return [r for r in sorted(self._source.groups.arrows) if self[r]._sources]  # noqa: SLF001

    @property
    def collapse(self) -> int:
        """The first r ≥ 1 from which every d^r is zero, as far as the differentials are known."""
        return max(self._active_pages, default=0) + 1

    def abutment(self, n: int) -> AbelianGroup:
        """Compute the homology H_n that the sequence converges to. It is the true group, with its extensions.

        Args:
            n: The dim of the homology.

        Returns:
            An AbelianGroup.
        """
        n = exact_dim(self._source.truncation, n)
        return remembered(self._abutments, n, partial(self._source.groups.homology, self._source.indexing.sign * n))

    def _graded(self, n: int) -> list[AbelianGroup]:
        """Return the entries of E^∞ in dim n that are not zero."""
        return [self.infinity[p, q] for p, q in self.infinity if p + q == n]

    def has_extension(self, n: int) -> bool:
        """Tell whether the entries of E^∞ are glued, as two copies of Z/2 are in Z/4.

        Args:
            n: The dim of the homology.

        Returns:
            True if H_n is not isomorphic to the direct sum of the entries of E^∞ in dim n.
        """
        torsion = self.abutment(n).torsion  # the ranks always agree
        return torsion != invariant_factors(order for entry in self._graded(n) for order in entry.torsion)

    def plot(self, *, pages: float | Iterable[float] | None = None, layout: str | None = None) -> Figure:
        """Draw the charts of the pages.

        Args:
            pages: The number r of a page, or a list of such numbers, where `np.inf` is E^∞. By default they are E^1,
                the first pages that have a differential, and the page of collapse: eight at most.
            layout: "pq" for rows of equal q, or "pn" for rows of equal n = p + q. By default it is "pn" if the entries
                lie on a few diagonals.

        Returns:
            The matplotlib figure.
        """
        numbers: list[float]
        if pages is None:
            numbers = list(self._page_numbers(MOST_PAGES))
            omitted_count = len(set(self._active_pages).difference(numbers))
        else:
            numbers = list(pages) if isinstance(pages, Iterable) else [pages]
            omitted_count = 0
        if not 0 < len(numbers) <= _MOST_CHARTS:
            raise ValueError(f"pages must list 1 to {_MOST_CHARTS} pages, such as [1, 2, np.inf], not {len(numbers)}")
        return charts.page_charts([view_of(self[r], images=0) for r in numbers], layout, omitted_count)

    def _page_numbers(self, page_limit: int) -> list[int]:
        """Choose at most so many pages to show: E^1, then those with a differential, and last that of collapse."""
        earlier = sorted({1, *self._active_pages} - {self.collapse})
        return [*earlier[: page_limit - 1], self.collapse]

    def _view(self, pages: int = MOST_PAGES) -> GroupSequenceView:
        dims = self._source.dims
        return GroupSequenceView(
            pages=[view_of(self[r]) for r in self._page_numbers(pages)],
            collapse=self.collapse,
            abutment={n: view_of(self.abutment(n)) for n in dims},
            extensions={n: list(map(view_of, self._graded(n))) for n in dims if self.has_extension(n)},
        )
