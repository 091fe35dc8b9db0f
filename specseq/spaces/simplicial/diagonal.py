"""Alexander and Whitney's diagonal, which cuts a simplex into a front and a back for cup products, and Steenrod's.

Simplices go by their keys, which are their rows of increasing vertex numbers.
"""

from __future__ import annotations

from itertools import combinations

import numpy as np

from ...base.arrays import Array
from ...complexes.diagonal import Cuts, check_cut_count, unsigned_cuts
from .simplices import oriented


def simplex_cuts(keys: Array, m: int, ranks: Array | None = None) -> Cuts:
    """Cut each simplex into a front, of its first m + 1 vertices, and a back, of those from the last of them on.

    Vertices go in the order of their numbers, or of their `ranks` if those are passed.
    """
    if ranks is not None:
        return _cuts_by_rank(keys, m, ranks)
    no_signs = np.zeros(len(keys), bool)
    return Cuts(cells=np.arange(len(keys)), fronts=keys[:, : m + 1], backs=keys[:, m:], minus=no_signs)


def _cuts_by_rank(keys: Array, m: int, ranks: Array) -> Cuts:
    """Cut in the order of the ranks. Sorting the simplex, its front and its back into keys may each cost a sign."""
    by_rank = np.take_along_axis(keys, np.argsort(ranks[keys], axis=1, kind="stable"), axis=1)
    fronts = oriented(by_rank[:, : m + 1])
    backs = oriented(by_rank[:, m:])
    minus = oriented(by_rank).is_odd ^ fronts.is_odd ^ backs.is_odd
    return Cuts(cells=np.arange(len(keys)), fronts=fronts.rows, backs=backs.rows, minus=minus)


def higher_simplex_cuts(keys: Array, m: int, n: int, i: int) -> Cuts:
    """Cut simplices of dim m + n - i for the cup-i product, in each way that leaves the front the dim m.

    The front and the back share i + 1 vertices. The runs of vertices before, between and after those go to the front
    and to the back in turn. With i = 0 this is Alexander and Whitney's cut.
    """
    positions = np.arange(m + n - i + 1)
    fronts: list[Array] = []
    backs: list[Array] = []
    for shared in combinations(positions.tolist(), i + 1):
        is_shared = np.isin(positions, shared)
        is_in_odd_run = np.cumsum(is_shared) % 2 == 1
        in_front = is_shared | ~is_in_odd_run
        in_back = is_shared | is_in_odd_run
        if in_front.sum() == m + 1:
            check_cut_count(len(keys) * (len(fronts) + 1))
            fronts.append(keys[:, in_front])
            backs.append(keys[:, in_back])
    return unsigned_cuts(len(keys), fronts, backs)
