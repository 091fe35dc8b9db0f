"""A page of a spectral sequence, and its entries."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NoReturn

from ..complexes.double import Spot, as_spot
from ..complexes.minimal import MinimalModel
from ..complexes.truncation import max_edge_of
from ..display import charts, markup, text
from ..immutable import Immutable, cached
from ..linalg.arrays import Array
from ..linalg.matrix import GradedMatrix, zeros
from ..linalg.reduction import Unsolvable
from ..modules.elements import Element
from ..modules.module import zero_module
from ..modules.morphism import Morphism, known_map
from ..modules.subquotient import NotACycle, Subquotient
from .turning import Turner

LEGEND = "Each entry counts its bars, with those that never die in brackets."
CHART_SIDE = 12
_MOST_ARROWS = 20


class Entry(Subquotient):
    """E^r_{p,q}. Its chains lie in Z^r_p, on the generators of dim p + q of the filtered complex."""

    def __init__(self, model: MinimalModel, turner: Turner, r: int, p: int, q: int) -> None:
        self._turner, self._model, self._r, self._p, self._n = turner, model, r, p, p + q
        self._stage = stage = turner.stage(r, (p, p + q))
        self.ambient = model.original.modules[p + q]
        module = zero_module(model.field) if stage is None else stage.module
        self._present(module.matrix, module.names)
        self._module = module

    @property
    def _barcode(self) -> Array:  # type: ignore[override]
        return self._module._barcode

    def _chains(self) -> GradedMatrix:
        if self._stage is None:
            return zeros(self.ambient.generators, self.generators, self.field)
        return self._model.include(self._n, self._turner.chains(self._stage))

    def _classes(self, chains: GradedMatrix) -> GradedMatrix:
        if self._stage is None:
            return zeros(self.generators, chains.column_degrees, self.field)
        return self._stage.classes(self._model.project(self._n, self._model.original._lower(self._n, chains, self._p)))

    def _check_cycle(self, chain: Element) -> None:
        complex_, p, r, n = self._model.original, self._p, self._r, self._n
        try:
            complex_._lower(n, chain.vector, p)
            complex_._lower(n - 1, complex_._boundary(n) @ chain.vector, p - r)
        except Unsolvable:
            raise NotACycle(
                f"{chain} has no class in E^{r}[{p}, {n - p}]: it must lie in F_{p}, and its boundary in F_{p - r}"
            ) from None

    def _title(self) -> str:
        return f"E^{self._r}[{self._p}, {self._n - self._p}]: {super()._title()}"

    def _footnote(self) -> str:
        return text.horizon(max_edge_of(self._model.original._truncation))


class TruncatedDifferential(Morphism):
    """A differential from an entry that is unknown. Its image is exact, and stands in for its source."""

    def __init__(self, image_inclusion: Morphism) -> None:
        self._set(image_inclusion.source, image_inclusion.target, image_inclusion.matrix)

    def kernel(self) -> NoReturn:
        raise ValueError("the source of this differential is above max_dim, so its kernel is unknown: raise max_dim")


class Page(Immutable):
    """The page E^r. `page[p, q]` is a Subquotient, and d^r goes from (p, q) to (p - r, q + r - 1)."""

    def __init__(self, model: MinimalModel, turner: Turner, r: int, name: str | None = None) -> None:
        self.r, self.field = r, model.field
        self._model, self._turner, self._truncation, self._name = (
            model,
            turner,
            model.original._truncation,
            name or str(r),
        )
        self._entries: dict[Spot, Entry] = {}
        self._maps: dict[Spot, Morphism] = {}

    def _knows(self, p: int, q: int) -> bool:
        # E^0 is the chains themselves, which go one dim further.
        return (
            self._truncation is None
            or self._truncation.knows(p, p + q)
            or (self.r == 0 and p + q == self._truncation.max_dim + 1)
        )

    def _entry(self, p: int, q: int) -> Entry:
        if (p, q) not in self._entries:
            self._entries.setdefault((p, q), Entry(self._model, self._turner, self.r, p, q))
        return self._entries[p, q]

    def __getitem__(self, spot: Spot) -> Subquotient:
        p, q = as_spot(spot)
        if self._truncation is not None and not self._knows(p, q):
            raise ValueError(
                f"E^{self._name}[{p}, {q}] is unknown: the complex is cut off at max_dim={self._truncation.max_dim}. "
                f"Build it with max_dim={p + q}."
            )
        return self._entry(p, q)

    def __iter__(self) -> Iterator[Spot]:
        return iter(self._support)

    @cached
    def _support(self) -> tuple[Spot, ...]:
        stages = (
            (p, n - p, self._turner.stage(self.r, (p, n))) for p, n in self._turner.places if self._knows(p, n - p)
        )
        return tuple((p, q) for p, q, stage in stages if stage is not None and not stage.module.is_zero())

    @property
    def support(self) -> list[Spot]:
        """The (p, q) whose entries are known and not zero, sorted."""
        return list(self._support)

    def _end(self, p: int, q: int) -> Spot:
        return p - self.r, q + self.r - 1

    def differential(self, p: int, q: int) -> Morphism:
        """d^r, from (p, q). Where `max_dim` leaves only the source unknown, its image stands in for the source."""
        p, q = as_spot((p, q))
        if (p, q) not in self._maps:
            source, target = self._entry(p, q), self[self._end(p, q)]
            matrix = self._turner.differentials(self.r).get((p, p + q))
            found = Morphism.zero(source, target) if matrix is None else known_map(source, target, matrix)
            self._maps.setdefault(
                (p, q), found if self._knows(p, q) else TruncatedDifferential(found.image_inclusion())
            )
        return self._maps[p, q]

    def _sources(self) -> list[Spot]:
        return [(p, n - p) for p, n in self._turner.differentials(self.r) if self._knows(*self._end(p, n - p))]

    @property
    def differentials(self) -> dict[Spot, Morphism]:
        """The differentials that are not zero, by their sources."""
        return {spot: self.differential(*spot) for spot in self._sources()}

    def _grid(self, side: int = text.GRID_SIDE) -> text.Grid:
        def window(values: list[int]) -> list[int]:
            if not values:
                return []
            return (
                list(range(min(values), max(values) + 1))
                if max(values) - min(values) < side
                else sorted(set(values))[:side]
            )

        spots = [*self._support, *self._sources()]
        columns = window([p for p, _ in spots])
        rows = window([q for p, q in spots if p in columns])[::-1]
        barcodes = {(p, q): self._entry(p, q)._barcode if self._knows(p, q) else None for p in columns for q in rows}
        return text.Grid(columns, rows, barcodes, sum(spot not in barcodes for spot in self._support))

    def _arrow_list(self) -> str:
        sources = self._sources()
        shown = [
            f"d^{self.r}: {spot} -> {self._end(*spot)}, image of {text.count(len(self._image(spot)), 'bar')}"
            for spot in sources[:_MOST_ARROWS]
        ]
        more = f"... and {len(sources) - len(shown):,} more" * (len(sources) > len(shown))
        return text.lines(*shown, more) or "All differentials are zero."

    def _image(self, spot: Spot) -> Array:
        found = self.differential(*spot)
        return (found.source if isinstance(found, TruncatedDifferential) else found.image())._barcode

    def _legend(self) -> str:
        unknown = f' "?" is unknown at max_dim={self._truncation.max_dim}.' if self._truncation else ""
        return text.lines(LEGEND + unknown, text.horizon(max_edge_of(self._truncation)))

    def _text(self) -> str:
        return text.lines(f"E^{self._name} over {self.field}", text.grid(self._grid()), self._arrow_list())

    def _html(self) -> str:
        title = f"E{self._name.translate(text.RAISED).replace('inf', '∞')} over {self.field}"
        return markup.block(title, markup.grid(self._grid()), markup.paragraph(self._arrow_list()))

    def __repr__(self) -> str:
        return text.lines(self._text(), self._legend())

    def _repr_html_(self) -> str:
        return markup.block("", self._html(), markup.paragraph(self._legend()))

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the page chart: a barcode in each entry, and an arrow for each differential. Returns the axes."""
        arrows = [(spot, self._end(*spot)) for spot in self._sources()]
        title = "$E^{{{}}}$ over {}".format(self._name.replace("inf", r"\infty"), self.field)
        span = markup.span_of(
            [part for m in self._model.complex.modules.values() for part in (m.generators, m.relations)]
        )
        return charts.page(self._grid(CHART_SIDE), arrows, title, span, ax)
