"""A page of a spectral sequence."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any, NoReturn

from ..complexes.double import Spot, as_spot
from ..complexes.minimal import MinimalModel
from ..complexes.truncation import Truncation, max_edge_of, truncation_of
from ..display import markup
from ..display.pages import MOST_ARROWS, Arrow, PageView
from ..display.view import Displayed
from ..immutable import Immutable, Known, cached, remembered
from ..linalg.arrays import Array
from ..modules.module import Module
from ..modules.morphism import Morphism, known_map
from ..modules.subquotient import Subquotient
from .bidegree import Bidegree
from .entry import Entry
from .schedule import Schedule


class TruncatedDifferential(Morphism):
    """A differential from an entry that is unknown. Its image is exact, and stands in for its source."""

    def __init__(self, image_inclusion: Morphism) -> None:
        super().__init__(image_inclusion.source, image_inclusion.target, Known(image_inclusion.matrix))

    def kernel(self) -> NoReturn:
        raise ValueError("the source of this differential is above max_dim, so its kernel is unknown: raise max_dim")


class Page(Immutable, Displayed):
    """The page E^r. `page[p, q]` is a Subquotient, and d^r goes from (p, q) to (p - r, q + r - 1)."""

    def __init__(self, model: MinimalModel, turner: Schedule, r: int, name: str | None = None) -> None:
        self._schedule, self._model, self.r, self.field = turner, model, r, model.field
        self._truncation, self._name = truncation_of(model.original), name or str(r)
        self._entries: dict[Bidegree, Subquotient] = {}
        self._maps: dict[Bidegree, Morphism] = {}

    def _knows(self, at: Bidegree) -> bool:
        return is_known(self._truncation, self.r, at)

    def _entry(self, at: Bidegree) -> Subquotient:
        def entry() -> Subquotient:
            return Subquotient(Known(Entry(self._schedule, self._model, self.r, at, self._schedule.stage(self.r, at))))

        return remembered(self._entries, at, entry)

    def __getitem__(self, spot: Spot) -> Subquotient:
        at = Bidegree(*as_spot(spot))
        if self._truncation is not None and not self._knows(at):
            raise ValueError(
                f"E^{self._name}[{at.p}, {at.q}] is unknown: the complex is cut off at "
                f"max_dim={self._truncation.max_dim}. Build it with max_dim={at.n}."
            )
        return self._entry(at)

    def __iter__(self) -> Iterator[Spot]:
        return iter(self._modules)

    @cached
    def _modules(self) -> dict[Spot, Module]:
        known = ((at, self._schedule.stage(self.r, at).module) for at in self._schedule.places if self._knows(at))
        return {at.plain(): module for at, module in known if not module.is_zero()}

    @property
    def support(self) -> list[Spot]:
        """The (p, q) whose entries are known and not zero, sorted."""
        return list(self._modules)

    def differential(self, p: int, q: int) -> Morphism:
        """d^r, from (p, q). Where `max_dim` leaves only the source unknown, its image stands in for the source."""
        at = Bidegree(*as_spot((p, q)))
        return remembered(self._maps, at, lambda: self._differential(at))

    def _differential(self, at: Bidegree) -> Morphism:
        source, target = self._entry(at), self[at.target(self.r)]
        d = self._schedule.differentials(self.r).get(at)
        found = Morphism.zero(source, target) if d is None else known_map(source, target, d.matrix)
        return found if self._knows(at) else TruncatedDifferential(found.image_inclusion())

    @property
    def differentials(self) -> dict[Spot, Morphism]:
        """The differentials that are not zero, by their sources."""
        return {at.plain(): self.differential(*at) for at in known_sources(self._schedule, self._truncation, self.r)}

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the page chart: a barcode in each entry, and an arrow for each differential. Returns the axes."""
        return self._view(images=0).plot(ax)

    def _view(self, images: float = MOST_ARROWS) -> PageView:
        """`images` is the number of differentials whose image is worked out."""

        def image(at: Bidegree) -> Array:
            return (self.differential(*at).image() if self._knows(at) else self.differential(*at).source).barcode()

        truncation, r, modules = self._truncation, self.r, self._model.complex.modules.values()
        sources = enumerate(known_sources(self._schedule, truncation, r))
        return PageView(
            r,
            self._name,
            str(self.field),
            {spot: module.barcode() for spot, module in self._modules.items()},
            [Arrow(at.plain(), at.target(r).plain(), image(at) if i < images else None) for i, at in sources],
            partial(_is_known_at, truncation, r),
            None if truncation is None else truncation.max_dim,
            max_edge_of(truncation),
            markup.span_of([part for module in modules for part in (module.generators, module.relations)]),
        )


def is_known(truncation: Truncation | None, r: int, at: Bidegree) -> bool:
    """E^0 is the chains themselves, which go one dim further than the later pages."""
    return truncation is None or truncation.knows(at.p, at.n) or (r == 0 and at.n == truncation.max_dim + 1)


def _is_known_at(truncation: Truncation | None, r: int, p: int, q: int) -> bool:
    return is_known(truncation, r, Bidegree(p, q))


def known_sources(schedule: Schedule, truncation: Truncation | None, r: int) -> list[Bidegree]:
    """Where the d^r start that are not zero, and end in a known entry."""
    return [at for at in schedule.differentials(r) if is_known(truncation, r, at.target(r))]
