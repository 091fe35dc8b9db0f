"""Which route a merge takes."""

from __future__ import annotations

from ...covers.cover import Cover, layout_of
from ...spaces.core.space import ListedSpace
from ...spaces.cubical.covering import BlockOverlay
from ..plan.checks import Mergeable, overlay_of
from ..plan.planning import Tuning
from .images import Images
from .listed import Listed
from .rounds import Rounds
from .route import BarRoute, Route


def route_of(
    space: Mergeable,
    cover: Cover,
    *,
    for_pages: bool,
    listed: bool = False,
    tuning: Tuning | None = None,
    max_dim: int | None = None,
) -> Route:
    """Return the route of blocks for a cover by blocks, and the route of rounds for any other."""
    overlay = overlay_of(space, cover)
    if isinstance(overlay, BlockOverlay):
        return Images(overlay, for_pages=for_pages, max_dim=max_dim)
    return Rounds(space, cover, for_pages=for_pages, listed=listed, tuning=tuning, max_dim=max_dim)


def bar_route_of(space: Mergeable, cover: Cover, *, max_dim: int | None = None) -> BarRoute:
    """Return a route to the bars alone. A complex that is listed already needs no nerve for those."""
    overlay = overlay_of(space, cover)
    if isinstance(overlay.space, ListedSpace):
        return Listed(overlay, layout_of(cover), max_dim)
    return route_of(space, cover, for_pages=False, max_dim=max_dim)
