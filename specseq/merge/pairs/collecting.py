"""From the bars that the tasks of a pair have finished to the sorted barcodes of its six parts, with their cells."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter

from ...base.arrays import Array
from ...modules.bars import EndCells
from ...modules.names import Joined, Names, OrNone
from ...topology.pairs.sixpack import PARTS
from ..chains.collecting import collect_ends
from ..chains.finishing import Ends
from ..result import PartBars
from .finishing import BarGroup
from .layouts import MatrixKey
from .route import PairRoute
from .shares import Band


def sorted_parts(route: PairRoute, groups: Iterable[BarGroup], dims: Sequence[int]) -> dict[str, PartBars]:
    by_key = defaultdict(list)
    for group in groups:
        by_key[group.key].append(group)
    parts = {}
    for part in PARTS:
        barcodes = {}
        cells = {}
        for n in dims:
            barcodes[n], cells[n] = _sorted_bars(route, by_key.pop(MatrixKey(part, n), []))
        parts[part] = PartBars(barcodes, cells)
    return parts


def _sorted_bars(route: PairRoute, groups: Sequence[BarGroup]) -> tuple[Array, EndCells]:
    """Return the barcode of one part in one dim, and the cells of its rows."""
    # The finite bars come first, and those with the same two bands together, so that their cells are few tables.
    groups = sorted(groups, key=lambda group: (group.death_band is None, group.birth_band, group.death_band))
    births = [(group.birth_band, group.births) for group in groups]
    deaths = [(group.death_band, group.deaths) for group in groups if group.death_band and group.deaths]

    collected = collect_ends([ends for _, ends in births], [ends for _, ends in deaths])
    starters = _cells(route, births).take(collected.birth_places)
    killers = OrNone(_cells(route, deaths), collected.death_places)
    return collected.barcode, EndCells(births=starters, deaths=killers)


def _cells(route: PairRoute, all_ends: Sequence[tuple[Band, Ends]]) -> Names:
    """Return the cells of some ends, one after another."""
    runs = groupby(all_ends, key=itemgetter(0))
    cells = Joined([route.cells(band, [ends.cells for _, ends in run]) for band, run in runs])
    cells.locator = route.home
    return cells
