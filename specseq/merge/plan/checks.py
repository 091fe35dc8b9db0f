"""The checks of a cover: that it fits the space, that nothing in it is too large, and that it holds every cell."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...base.limits import LimitError, check_size, limit
from ...complexes.truncation import Truncation
from ...covers.cover import Cover, layout_of
from ...covers.nerve import count_subsets
from ...spaces.cell_complex import CellComplex
from ...spaces.core.overlay import Overlay, OwnerCounts, Search
from ...spaces.cubical.complex import CubicalComplex
from ...spaces.kinds import covering_of
from ...spaces.simplicial.complex import SimplicialComplex
from ...topology.pairs.chain_map import ChainMap
from ...topology.pairs.pair import Pair, Spaces, spaces_of
from ..running.jobs import Job, too_large

Mergeable = SimplicialComplex | CubicalComplex  # the complexes that users can build

SMALLER_COMPLEX = "Use mayer_vietoris, which never builds it, or a cover with fewer pieces"
_ESTIMATE_MARGIN = 1.1  # an estimate must be so far past the limit; closer to it, the exact count decides
_LARGEST_SUBSET = 64  # a cell with more owners is past every limit by its smaller sets of them
_LARGEST_COUNT = 10**100  # counts are capped, so that their sum is still a float


class CheckKey(NamedTuple):
    """The key of a job that searches around a piece for a cell that the cover misses."""

    piece: int


def mergeable_spaces(pair: ChainMap) -> Spaces:
    """Return the X and the A of a pair, and refuse a map that is not the inclusion of one space in another."""
    if not isinstance(pair, Pair):
        raise TypeError(
            "a general ChainMap cannot be merged, since a cover of its target says nothing about its source: use its "
            "own sixpack(n), or build an inclusion with ss.relative(X, A)"
        )
    spaces = spaces_of(pair)
    if spaces is None:
        raise ValueError(
            "this Pair has only chains and no spaces to cover, as after tolerance=: round the degrees, and call "
            "ss.relative(X, A) without it; or use its own sixpack(n)"
        )
    if spaces.modulo is not None:
        raise ValueError(
            "a triple cannot be merged: use its own sixpack(n), or leave out modulo=, which changes no relative bar"
        )
    return spaces


def overlay_of(space: Mergeable, cover: Cover) -> Overlay:
    """Lay a cover over a space, as users gave both. This refuses what does not fit, and looks at no cell."""
    if not isinstance(cover, Cover):
        raise TypeError(f"the cover must be a Cover, not {type(cover).__name__}: use Cover.from_vertices(pieces)")
    if isinstance(space, Pair):
        raise TypeError("the space must be a complex, not a Pair: pass its X, or use ss.merge for its six-pack")
    if not isinstance(space, CellComplex):
        raise TypeError(
            f"the space must be a SimplicialComplex or come from rips, alpha or cubical, not {type(space).__name__}"
        )
    return layout_of(cover).over(covering_of(space))


def check_jobs(overlay: Overlay) -> Iterator[Job]:
    """Return the jobs that look for a cell that no piece holds. Each gives the caller the key of one, or None.

    A merge comes to the pieces last, so one that is far too large is refused here, before the overlaps take their time.
    """
    largest = overlay.largest_piece()
    if largest is not None:
        try:
            overlay.check_piece(largest)
        except LimitError as error:
            raise too_large(f"piece {largest}", error) from None
    return map(_search_job, overlay.searches())


def _search_job(search: Search) -> Job:
    name = f"the check around piece {search.piece}"
    return Job(key=CheckKey(search.piece), name=name, task=search.task, is_needed=False)


def check_double_complex(counts_by_dim: Iterable[OwnerCounts], truncation: Truncation | None) -> None:
    """Refuse a double complex that is clearly past the limit. It has a copy of a cell for each set of its owners."""
    total = 0.0
    for q, (counts, weight) in enumerate(counts_by_dim):
        largest_set = _largest_set_of_owners(q, truncation)
        owner_counts, cell_counts = np.unique(counts, return_counts=True)
        for owner_count, cell_count in zip(owner_counts.tolist(), cell_counts.tolist(), strict=True):
            copies = min(count_subsets(owner_count, largest_set), _LARGEST_COUNT)
            total += weight * cell_count * copies
    if total > _ESTIMATE_MARGIN * limit("cells"):
        check_size(total, "the double complex would have about {} generators", SMALLER_COMPLEX)


def _largest_set_of_owners(q: int, truncation: Truncation | None) -> int:
    """Return the most pieces in whose intersection a cell of dim q is kept: p + 1, where p + q ≤ max_dim + 2."""
    if truncation is None:
        return _LARGEST_SUBSET
    deepest = truncation.max_dim + 2 - q
    return deepest + 1
