"""The cohomological spectral sequence at one degree, and its products.

`cochains.py` builds the dual complex at that degree, and E_r is an ordinary Page of it. A CohomologyPage adds the
products, and leaves out what a truncation makes unknown: entries, and the differentials that touch one.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..base.arguments import as_integer
from ..base.arrays import Array
from ..base.immutable import Immutable, Known, cached, remembered
from ..base.limits import check_size
from ..complexes.diagonal import cup_products
from ..complexes.double import Spot, as_spot
from ..complexes.filtered import FilteredComplex
from ..complexes.truncation import bounds_of, max_level_of
from ..display import charts, tex, text
from ..display.canvas import Axes
from ..display.page_view import MOST_ARROWS, PageView
from ..display.view import Displayed, view_of
from ..modules.morphism import Morphism
from ..modules.subquotient import Subquotient, basis_of
from .bidegree import Indexing
from .cochains import Cochains
from .known import are_known, is_known, require_known
from .page import Page, stable_page_number

_INDEXING = Indexing(is_cohomology=True)


class CohomologyPage(Immutable, Displayed):
    """A page E_r of a cohomological spectral sequence, on which d_r goes from (p, q) to (p + r, q - r + 1).

    `page[p, q]` is a vector space. It comes as a Subquotient of the cochains whose bars are all [0, inf), and its
    `cycle(i)` is a cochain. Iteration, `in` and `dict` work on the `support`, as for a Page.

    Attributes:
        r: The number of the page.
    """

    def __init__(self, cochains: Cochains, r: int, name: str | None = None) -> None:
        self.r = r
        self.field = cochains.complex.field
        self._name = name or str(r)
        self._cochains = cochains
        self._true_r = np.inf if name == "inf" else r  # with levels missing, E_∞ may lie beyond the last page found
        self._page = Page(cochains.complex, cochains.route, r, name)

    def _knows(self, p: int, q: int) -> bool:
        return is_known(self._cochains.truncation, self._true_r, p, q)

    def _require_known(self, p: int, q: int) -> None:
        require_known(self._cochains.truncation, self._true_r, p, q, what=f"E_{self._name}[{p}, {q}]")

    def _target(self, p: int, q: int) -> Spot:
        """Return the place where d_r from (p, q) ends."""
        return _INDEXING.spot(_INDEXING.place(p, q).target(self.r))

    def __getitem__(self, spot: Spot) -> Subquotient:
        p, q = as_spot(spot)
        self._require_known(p, q)
        return self._page[p, q]

    def __iter__(self) -> Iterator[Spot]:
        return iter(self.support)

    def keys(self) -> list[Spot]:
        """Return the `support`, so that `dict(page)` holds the entries that are known and not zero, by their places."""
        return self.support

    def __contains__(self, spot: Spot) -> bool:
        return as_spot(spot) in self.support

    def dimensions(self) -> dict[Spot, int]:
        """Return a dict {(p, q): dimension} of the entries that are known and not zero."""
        return {(p, q): dimension for (p, q), dimension in self._page.dimensions().items() if self._knows(p, q)}

    @property
    def support(self) -> list[Spot]:
        """The sorted list of the places (p, q) whose entries are known and not zero."""
        return list(self.dimensions())

    def differential(self, p: int, q: int) -> Morphism:
        """Find the differential d_r that starts at an entry.

        Args:
            p: The level of the entry, which is its column.
            q: Its row, so that p + q is its dim.

        Returns:
            A Morphism from the entry (p, q) to the entry (p + r, q - r + 1).
        """
        p, q = as_spot((p, q))
        self._require_known(p, q)
        self._require_known(*self._target(p, q))
        return self._page.differential(p, q)

    @property
    def differentials(self) -> dict[Spot, Morphism]:
        """The differentials between known entries that are not zero, by their sources."""
        return {(p, q): d for (p, q), d in self._page.differentials.items() if self._knows_both_ends(p, q)}

    def _knows_both_ends(self, p: int, q: int) -> bool:
        return self._knows(p, q) and self._knows(*self._target(p, q))

    def product(self, first: Spot, second: Spot) -> Array:
        """Multiply two entries. If the sequence has no product, a ValueError gives the reason.

        Args:
            first: The place (p, q) of the left factor.
            second: The place (p2, q2) of the right factor.

        Returns:
            An array c with x_i y_j = Σ c[i, j, k] z_k, where x and y are the generators of the two entries, and z those
            of the entry (p + p2, q + q2).
        """
        p, q = as_spot(first)
        p2, q2 = as_spot(second)
        x = self[p, q]
        y = self[p2, q2]
        z = self[p + p2, q + q2]
        pair_count = len(x.generators) * len(y.generators)
        check_size(pair_count * max(len(z.generators), 1), "the product would have {} entries", "Use a later page")
        cuts = self._cochains.cuts(p + q, p2 + q2)
        products = cup_products(cuts, x.representatives, y.representatives, z.ambient.generators)
        row_for_each_pair = basis_of(z).project(products).toarray().T
        return row_for_each_pair.reshape(len(x.generators), len(y.generators), len(z.generators))

    def plot(self, *, ax: Axes | None = None, layout: str | None = None) -> Axes:
        """Draw the chart of the page, with k^n in each place and an arrow for each differential.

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
        return tex.page_source(self._view(images=0), package, layout)

    def _view(self, images: int = MOST_ARROWS) -> PageView:
        """Return what is shown of the page, with the images of so many differentials."""
        whole = view_of(self._page, images=0)
        truncation = self._cochains.truncation
        are_known_here = partial(are_known, truncation, self._true_r)
        is_known_bar = are_known_here(whole.spots)
        is_known_arrow = are_known_here(whole.sources) & are_known_here(whole.targets)
        sources = whole.sources[is_known_arrow]
        return replace(
            whole,
            bars=whole.bars[is_known_bar],
            spots=whole.spots[is_known_bar],
            sources=sources,
            targets=whole.targets[is_known_arrow],
            images=[self.differential(p, q).image().barcode() for p, q in sources[:images].tolist()],
            is_known=self._knows,
            bounds=bounds_of(truncation),
            lacks_levels=max_level_of(truncation) is not None,
            degree=self._cochains.degree,
        )


class CohomologySequence(Immutable):
    """A cohomological spectral sequence, as `SpectralSequence.cohomology` returns it. `R[r]` is a CohomologyPage.

    Attributes:
        degree: The degree at which the sequence was taken.
    """

    def __init__(self, parts: Known[tuple[FilteredComplex, float]]) -> None:
        if not isinstance(parts, Known):
            raise TypeError("a CohomologySequence is not built directly: call E.cohomology(degree)")
        complex_, degree = parts.value
        self.degree = degree
        self.field = complex_.field
        self._cochains = Cochains(complex_, degree)
        self._pages: dict[int, CohomologyPage] = {}

    def __getitem__(self, r: int | float) -> CohomologyPage:
        if isinstance(r, float) and r == np.inf:
            return self.infinity
        r = as_integer(r, "the page r, in R[r][p, q],", 0)
        return remembered(self._pages, r, partial(CohomologyPage, self._cochains, r))

    __iter__ = None  # the pages never end

    @cached
    def infinity(self) -> CohomologyPage:
        """The page E_∞. Its representatives are cocycles, and its product is the cup product modulo higher levels."""
        r = stable_page_number(self._cochains.complex, self._cochains.route)
        return CohomologyPage(self._cochains, r, name="inf")

    def __repr__(self) -> str:
        title = f"Cohomological spectral sequence over {self.field} at degree {text.exact(self.degree)}"
        return text.lines(title, repr(self.infinity))
