"""From the bars that the tasks of a pair have finished to the sorted barcodes of its six parts, with their cells."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter

import numpy as np

from ...base.arrays import Array
from ...linalg.indexing import sorted_bars
from ...modules.bars import EndCells
from ...modules.names import Joined, Names, OrNone
from ...topology.pairs.sixpack import PARTS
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

    birth_degrees = np.concatenate([np.empty(0), *(ends.degrees for _, ends in births)])
    finite_count = sum(len(ends.degrees) for _, ends in deaths)
    never = np.full(len(birth_degrees) - finite_count, np.inf)
    death_degrees = np.concatenate([*(ends.degrees for _, ends in deaths), never])
    order = sorted_bars(birth_degrees, death_degrees)
    barcode = np.column_stack([birth_degrees[order], death_degrees[order]])

    killer_places = np.where(order < finite_count, order, -1)
    starters = _cells(route, births)
    return barcode, EndCells(births=starters.take(order), deaths=OrNone(_cells(route, deaths), killer_places))


def _cells(route: PairRoute, all_ends: Sequence[tuple[Band, Ends]]) -> Names:
    """Return the cells of some ends, one after another."""
    runs = groupby(all_ends, key=itemgetter(0))
    cells = Joined([route.cells(band, [ends.cells for _, ends in run]) for band, run in runs])
    cells.locator = route.home
    return cells
