"""A page of a spectral sequence, as users hold it.

The entries and matrices come from `contents.py`. A Page checks arguments, refuses what a truncation leaves unknown,
wraps the rest as modules and morphisms, and shows itself.

The contents are those of a chain complex. For cochains its indices are the negatives of the user's (`bidegree.py`).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NoReturn

import numpy as np

from ..base.arguments import as_degree, as_integer
from ..base.arrays import Array
from ..base.immutable import Immutable, Known, cached, remembered
from ..complexes.chain import is_cochain
from ..complexes.double import Spot, as_spot
from ..complexes.filtered import FilteredComplex, as_filtered_chains
from ..complexes.maps import induced_morphism
from ..complexes.truncation import bounds_of, exact_dim, max_edge_of, max_level_of, truncation_of
from ..display import charts, tex
from ..display.canvas import Axes
from ..display.page_view import MOST_ARROWS, PageView
from ..display.scale import Limits, Scale, scale_for
from ..display.view import Displayed
from ..linalg.matrix import GradedMatrix
from ..modules.morphism import Morphism, homology, known_map
from ..modules.subquotient import Subquotient, basis_of
from .bidegree import Bidegree, Indexing
from .contents import Diagonal, LaterContents, PageContents, ZerothContents
from .known import are_known, is_known, require_known
from .turning.route import PageRoute


class TruncatedDifferential(Morphism):
    """A differential from an entry that is unknown. Its image is exact, and stands in for its source."""

    def __init__(self, image_inclusion: Morphism) -> None:
        super().__init__(image_inclusion.source, image_inclusion.target, Known(image_inclusion.matrix))

    def kernel(self) -> NoReturn:
        raise ValueError("the source of this differential is unknown, and so is its kernel: raise max_dim or max_level")


class TruncatedCodifferential(Morphism):
    """A differential of cochains into an entry that is unknown. Its image is exact, and stands in for its target."""

    def __init__(self, image_projection: Morphism) -> None:
        super().__init__(image_projection.source, image_projection.target, Known(image_projection.matrix))

    def cokernel(self) -> NoReturn:
        raise ValueError(
            "the target of this differential is unknown, and so is its cokernel: raise max_dim or max_level"
        )


class Page(Immutable, Displayed):
    """A page E^r of a spectral sequence, on which d^r goes from (p, q) to (p - r, q + r - 1).

    `page[p, q]` is the entry there, a Subquotient of the chains of dim p + q. Iterating over a page gives its
    `support`, `(p, q) in page` asks whether a place is in that, and `dict(page)` holds the entries there.

    For a complex of cochains this is the page E_r, on which d_r goes from (p, q) to (p + r, q - r + 1).

    Attributes:
        r: The number of the page.
    """

    def __init__(self, complex_: FilteredComplex, pages: PageRoute, r: int, name: str | None = None) -> None:
        self.r = r
        self.field = complex_.field
        self._name = name or str(r)
        self._true_r = np.inf if name == "inf" else r  # with levels missing, E^∞ may lie beyond the last page found
        self._complex = complex_
        self._chains = as_filtered_chains(complex_)
        self._indexing = Indexing(is_cochain(complex_))
        self._truncation = truncation_of(complex_)
        self._route = pages
        self._contents: PageContents = ZerothContents(self._chains) if r == 0 else LaterContents(self._chains, pages, r)
        self._entries: dict[Bidegree, Subquotient] = {}
        self._maps: dict[Bidegree, Morphism] = {}

    def _knows(self, at: Bidegree) -> bool:
        return self._truncation is None or is_known(self._truncation, self._true_r, *self._indexing.spot(at))

    def _require_known(self, at: Bidegree) -> None:
        if self._truncation is None:  # which spares writing the name, for each of thousands of entries
            return
        name = self._indexing.entry_name(self._name, at)
        require_known(self._truncation, self._true_r, *self._indexing.spot(at), what=name)

    def _lower_end(self, source: Bidegree) -> Bidegree:
        """Return the end of a differential that has the lower dim for the user: its target, or for cochains its source.

        The differential is known if that entry is known on the next page.
        """
        return source if self._indexing.is_cohomology else source.target(self.r)

    def _knows_differential(self, source: Bidegree) -> bool:
        return is_known(self._truncation, self._true_r + 1, *self._indexing.spot(self._lower_end(source)))

    def _require_differential(self, source: Bidegree) -> None:
        if self._truncation is None:
            return
        lower_end = self._lower_end(source)
        self._require_known(lower_end)
        name = f"the differential from {self._indexing.entry_name(self._name, source)}"
        require_known(self._truncation, self._true_r + 1, *self._indexing.spot(lower_end), what=name)

    def _entry(self, at: Bidegree) -> Subquotient:
        """Return the entry of the complex as it is given, whether or not it is known."""
        return remembered(self._entries, at, lambda: Subquotient(Known(self._contents.entry(at, self._indexing))))

    def __getitem__(self, spot: Spot) -> Subquotient:
        at = self._indexing.place(*as_spot(spot))
        self._require_known(at)
        return self._entry(at)

    def __iter__(self) -> Iterator[Spot]:
        return iter(self._support)

    def keys(self) -> list[Spot]:
        """Return the `support`, so that `dict(page)` holds the entries that are known and not zero, by their places."""
        return self.support

    def __contains__(self, spot: Spot) -> bool:
        return as_spot(spot) in self._support

    @cached
    def _support(self) -> tuple[Spot, ...]:
        spots: list[Spot] = []
        for n in self._chains.modules:
            on_diagonal = self._spots(np.fromiter(self._contents.diagonal(n).spans, np.int64), n)
            spots += map(tuple, on_diagonal[are_known(self._truncation, self._true_r, on_diagonal)].tolist())
        return tuple(sorted(spots))

    def _spots(self, levels: Array, n: int) -> Array:
        """Return a row with the user's (p, q) for each of these levels in dim n of the chain complex."""
        return self._indexing.sign * np.column_stack([levels, n - levels])

    def _sources(self) -> list[Spot]:
        """Return the sorted places from which d^r is known and not zero."""
        sources: list[Bidegree] = []
        for n in self._chains.modules:
            sources += [Bidegree.of(p, n) for p in self._contents.source_levels(n)]
        return sorted(self._indexing.spot(at) for at in sources if self._knows_differential(at))

    @property
    def support(self) -> list[Spot]:
        """The sorted list of the places (p, q) whose entries are known and not zero."""
        return list(self._support)

    def differential(self, p: int, q: int) -> Morphism:
        """Find the differential d^r that starts at an entry.

        Where `max_dim` or `max_level` leaves one end unknown but not the image, the image stands in for that end.

        Args:
            p: The level of the entry, which is its column.
            q: Its row, so that p + q is its dim.

        Returns:
            A Morphism from the entry (p, q) to the entry (p - r, q + r - 1), or for cochains (p + r, q - r + 1).
        """
        at = self._indexing.place(*as_spot((p, q)))
        return remembered(self._maps, at, lambda: self._differential(at))

    def _differential(self, at: Bidegree) -> Morphism:
        self._require_differential(at)
        end = at.target(self.r)
        source = self._entry(at)
        target = self._entry(end)
        if at.p in self._contents.source_levels(at.n):
            d = known_map(source, target, self._contents.differential(at))
        else:
            d = Morphism.zero(source, target)
        if not self._knows(at):
            return TruncatedDifferential(d.image_inclusion())
        return d if self._knows(end) else TruncatedCodifferential(d.image_projection())

    @property
    def differentials(self) -> dict[Spot, Morphism]:
        """The differentials that are not zero, as a dict by the places (p, q) where they start."""
        return {(p, q): self.differential(p, q) for p, q in self._sources()}

    def dimensions(self, degree: float = np.inf) -> dict[Spot, int]:
        """Read the page at one degree, where each entry is a vector space.

        Args:
            degree: The degree, by default past the last.

        Returns:
            A dict {(p, q): dimension}, without the zeros.

        >>> ss.leray(*ss.examples.circle_bundle(1))[3].dimensions()
        {(0, 0): 1, (2, 1): 1}
        """
        degree = as_degree(degree, infinite=True)
        dimensions: dict[Bidegree, int] = {}
        for n in self._chains.modules:
            diagonal = self._contents.diagonal(n)
            levels, counts = np.unique(diagonal.levels[diagonal.alive_at(degree)], return_counts=True)
            dimensions |= {Bidegree.of(p, n): count for p, count in zip(levels.tolist(), counts.tolist(), strict=True)}
        return dict(sorted((self._indexing.spot(at), count) for at, count in dimensions.items() if self._knows(at)))

    def homology_isomorphism(self, p: int, q: int) -> Morphism:
        """Identify the homology of d^r at an entry with that entry on the next page.

        Args:
            p: The level of the entry, which is its column.
            q: Its row, so that p + q is its dim.

        Returns:
            An isomorphism. Its source is `ss.homology` of the differential into (p, q) and the one out of it, and its
            target is `E[r + 1][p, q]`.
        """
        entry = self[p, q]
        source = self._indexing.spot(self._indexing.place(p, q).source(self.r))
        homology_of_d = homology(self.differential(*source), self.differential(p, q))
        next_entry = Page(self._complex, self._route, self.r + 1)[p, q]
        # A chain of Z^{r+1} lies in Z^r, and d^r is zero on its class. That gives the map the other way.
        cycles_of_d = basis_of(entry).project(next_entry.representatives)
        return induced_morphism(next_entry, cycles_of_d, homology_of_d).inverse()

    def edge_in(self, n: int) -> Morphism:
        """Find the edge map into H_n, from the entry of dim n at the lowest level of the complex.

        For a fibration that entry is (0, n), and the map is the inclusion of the fibre. For a cover it is the inclusion
        of the pieces. For cochains it is the entry at the highest level that the columns and rows allow, such as (n,
        0).

        Args:
            n: The dim of the homology.

        Returns:
            A Morphism from that entry to the abutment.
        """
        n = as_integer(n, "the dim")
        p = _highest_level(self._complex, n) if self._indexing.is_cohomology else _lowest_level(self._complex)
        entry = self[self._edge(n, p)]
        if self._indexing.is_cohomology and not _are_cycles(self._complex, n, entry.representatives):
            raise ValueError(f"E_{self.r}[{p}, {n - p}] holds more than cocycles, so use E[2].edge_in({n})")
        return induced_morphism(entry, entry.representatives, self._complex.homology(n))

    def edge_out(self, n: int) -> Morphism:
        """Find the edge map from H_n, to the entry of dim n at the highest level that the columns and rows allow.

        For a fibration that entry is (n, 0), and the map is the projection to the base. For a cover it is the map to
        the nerve. For cochains it is the entry at the lowest level, such as (0, n).

        Args:
            n: The dim of the homology.

        Returns:
            A Morphism from the abutment to that entry.
        """
        n = as_integer(n, "the dim")
        p = _lowest_level(self._complex) if self._indexing.is_cohomology else _highest_level(self._complex, n)
        spot = self._edge(n, p)
        source = self._indexing.place(*spot).source(self.r)
        if source.p in self._contents.source_levels(source.n):
            raise ValueError(f"d^{self.r} hits {spot}, so H_{n} has no edge map to it: use E[2].edge_out({n})")
        abutment = self._complex.homology(n)
        return induced_morphism(abutment, abutment.representatives, self[spot])

    def _edge(self, n: int, p: int) -> Spot:
        """Return the place of level p in dim n, once it is checked that this page has edge maps in that dim."""
        if self.r == 0:
            raise ValueError("E^0 holds chains and not classes, so it has no edge maps: use E[1] or a later page")
        return p, exact_dim(self._truncation, n) - p

    def plot(
        self,
        *,
        ax: Axes | None = None,
        degree: float | None = None,
        layout: str | None = None,
        xlim: Limits = None,
        log: bool = False,
    ) -> Axes:
        """Draw the chart of the page, with an arrow for each differential.

        Each entry shows its barcode, or k^n if all degrees are equal. Where there is no room for that, it shows its
        number of bars or a dot.

        Args:
            ax: The matplotlib axes to draw on. By default a new figure is made.
            degree: A degree at which to draw the vector spaces, as k^n, or None for the persistence modules.
            layout: "pq" for rows of equal q, or "pn" for rows of equal n = p + q. By default it is "pn" if the entries
                lie on a few diagonals.
            xlim: The degrees (low, high) to show, of which either may be None. By default, outliers are clipped.
            log: Whether the degrees are on a log scale.

        Returns:
            The matplotlib axes.
        """
        return charts.page_chart(self._view(images=0, degree=degree, xlim=xlim, log=log), layout, ax)

    def to_latex(self, package: str = "tikz-cd", *, degree: float | None = None, layout: str | None = None) -> str:
        r"""Write the chart of the page for a paper.

        An entry is k^n, a sum of up to three intervals, or its number of bars.

        Args:
            package: The LaTeX package to write for, "tikz-cd" or "spectralsequences".
            degree: A degree at which to write the page of vector spaces, or None for the persistence modules.
            layout: "pq" for rows of equal q, or "pn" for rows of equal n = p + q. By default it is "pn" if the entries
                lie on a few diagonals.

        Returns:
            The source of one LaTeX environment.

        >>> print(ss.leray(*ss.examples.circle_bundle(1))[2].to_latex().splitlines()[2].strip())
        \scriptstyle q = 1 & k & 0 & k \\
        """
        return tex.page_source(self._view(images=0, degree=degree), package, layout)

    def _view(
        self, images: float = MOST_ARROWS, degree: float | None = None, xlim: Limits = None, log: bool = False
    ) -> PageView:
        """Return what is shown of the page, as modules or at one degree, with the images of so many differentials."""
        if degree is not None:
            degree = as_degree(degree, infinite=True)
        bars, spots = self._shown_bars(degree)
        sources = self._shown_sources(degree)
        sign = self._indexing.sign
        source_levels, source_rows = sign * sources.T
        scale = self._scale(xlim, log)
        lowest_degree, highest_degree = scale.extremes
        image_count = int(min(images, len(sources)))
        return PageView(
            r=self.r,
            name=self._name,
            field=str(self.field),
            bars=bars,
            spots=spots,
            sources=sources,
            targets=sign * np.column_stack(Bidegree(source_levels, source_rows).target(self.r)),
            images=[self._image_barcode(p, q) for p, q in sources[:image_count].tolist()],
            is_known=partial(is_known, self._truncation, self._true_r),
            bounds=bounds_of(self._truncation),
            lacks_levels=max_level_of(self._truncation) is not None,
            scale=scale,
            is_plain=degree is not None or lowest_degree >= highest_degree,
            degree=degree,
            is_cohomology=self._indexing.is_cohomology,
        )

    def _shown_bars(self, degree: float | None) -> tuple[Array, Array]:
        """Return the bars of the known entries, or those alive at a degree, and the sorted place (p, q) of each."""
        bars_by_dim = [np.empty((0, 2))]
        spots_by_dim = [np.empty((0, 2), np.int64)]
        for n in self._chains.modules:
            diagonal = self._contents.diagonal(n)
            spots = self._spots(diagonal.levels, n)
            is_shown = are_known(self._truncation, self._true_r, spots)
            if degree is not None:
                is_shown = is_shown & diagonal.alive_at(degree)
            bars_by_dim.append(diagonal.barcode[is_shown])
            spots_by_dim.append(spots[is_shown])
        spots = np.concatenate(spots_by_dim)
        p, q = spots.T
        by_spot = np.lexsort((q, p))
        return np.concatenate(bars_by_dim)[by_spot], spots[by_spot]

    def _shown_sources(self, degree: float | None) -> Array:
        """Return the sorted places (p, q) at which a known differential starts."""
        sources_by_dim = [np.empty((0, 2), np.int64)]
        for n in self._chains.modules:
            if degree is None:
                levels = np.fromiter(self._contents.source_levels(n), np.int64)
            else:
                levels = self._contents.source_levels_at(n, degree)
            sources = self._spots(levels, n)
            lower_ends = sources if self._indexing.is_cohomology else self._spots(levels - self.r, n - 1)
            sources_by_dim.append(sources[are_known(self._truncation, self._true_r + 1, lower_ends)])
        return np.unique(np.concatenate(sources_by_dim), axis=0)

    def _scale(self, xlim: Limits, log: bool) -> Scale:
        """Choose the range of degrees. All pages from E^1 on take that of E^1, within which their bars lie."""
        contents = LaterContents(self._chains, self._route, 1) if self.r > 1 else self._contents
        barcodes = [contents.diagonal(n).barcode for n in self._chains.modules]
        return scale_for(barcodes, xlim, log, max_edge_of(self._truncation))

    def _image_barcode(self, p: int, q: int) -> Array:
        d = self.differential(p, q)
        image = d.source if isinstance(d, TruncatedDifferential) else d.image()
        return image.barcode()


def _are_cycles(complex_: FilteredComplex, n: int, chains: GradedMatrix) -> bool:
    boundary = complex_.boundaries[n]
    return boundary.target.normal_form(boundary.matrix @ chains).is_zero()


def _lowest_level(complex_: FilteredComplex) -> int:
    return min((int(levels.min()) for levels in complex_.levels.values() if len(levels)), default=0)


def _highest_level(complex_: FilteredComplex, n: int) -> int:
    """Return the highest level in dim n that passes neither the last column nor the lowest row of the complex."""
    top_level_by_dim = {dim: int(levels.max()) for dim, levels in complex_.levels.items() if len(levels)}
    last_column = max(top_level_by_dim.values(), default=0)
    lowest_row = min((dim - p for dim, p in top_level_by_dim.items()), default=0)
    return min(last_column, n - lowest_row)


def diagonal_of(page: Page, n: int) -> Diagonal:
    """Return the bars of all entries of a page in the user's dim n. Their levels are those of the chain complex."""
    return page._contents.diagonal(page._indexing.sign * n)  # noqa: SLF001


def stable_page_number(complex_: FilteredComplex, route: PageRoute) -> int:
    """Return the first r ≥ 1 for which E^r is E^∞. Differentials into unknown entries count too."""
    last_pages = (int(route.arrows(n).pages.max(initial=0)) for n in as_filtered_chains(complex_).modules)
    return max(last_pages, default=0) + 1
