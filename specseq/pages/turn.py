"""One turn of a page: E^{r+1} is the homology of (E^r, d^r).

    Z^r_p = {x ∈ F_p : ∂x ∈ F_{p-r}}        E^r_p = Z^r_p / (Z^{r-1}_{p-1} + ∂ Z^{r-1}_{p+r-1})

Both functions are pure. `schedule.py` decides which entries to turn and when, and keeps the results.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ..modules.homology import homology_between
from ..modules.morphism import Morphism, from_zero, known_map, to_zero
from .bidegree import Bidegree
from .stage import Stage

Stages = Callable[[Bidegree], Stage]  # a page


def differential(page: Stages, r: int, at: Bidegree) -> Morphism:
    """d^r takes the class of a chain to the class of its boundary."""
    source, target = page(at), page(at.target(r))
    return known_map(source.module, target.module, target.classes(source.images))


def turn(page: Stages, d: Mapping[Bidegree, Morphism], r: int, at: Bidegree) -> Stage:
    """The entry of E^{r+1} at one place. `d` holds the differentials that are not zero, by their sources."""
    here, source, target = page(at), page(at.source(r)), page(at.target(r))
    if r == 0 or at in d or at.source(r) in d:  # otherwise the entry is its own homology, and in barcode form
        incoming = d.get(at.source(r)) or from_zero(here.module)
        outgoing = d.get(at) or to_zero(here.module)
        here = here.passed_to(homology_between(incoming, outgoing), source, target)
    return here.lowered_past(target)
