"""Which entries of a page are known, when the complex is truncated above some dim or past some level.

The entry E^r at level p is decided by the generators up to level p + r - 1: for chains those may hit it, and for
cochains they may be hit from it. All indices here are the user's, and r is inf for E^∞.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array
from ..complexes.truncation import Truncation


def is_known(truncation: Truncation | None, r: float, p: int, q: int) -> bool:
    """Tell whether the entry E^r[p, q] is that of the complex without the truncation."""
    if truncation is None:
        return True
    n = p + q
    has_its_dims = truncation.knows(p, n) or (r == 0 and n == _top_dim(truncation))
    return has_its_dims and p <= _last_level(truncation, r)


def are_known(truncation: Truncation | None, r: float, spots: Array) -> Array:
    """Mark the rows (p, q) of `spots` at which E^r is known."""
    if truncation is None:
        return np.ones(len(spots), bool)
    p, q = spots.T
    n = p + q
    has_its_dims = truncation.knows(p, n)
    if r == 0:
        has_its_dims = has_its_dims | (n == _top_dim(truncation))
    return has_its_dims & (p <= _last_level(truncation, r))


def require_known(truncation: Truncation | None, r: float, p: int, q: int, what: str) -> None:
    """Raise ValueError unless E^r[p, q] is known. The error says that `what` is unknown, and what would decide it."""
    if truncation is None or is_known(truncation, r, p, q):
        return
    if p <= _last_level(truncation, r):
        bound = truncation.dim_bound()
        remedy = f"Build it with {truncation.dim_bound(p + q)}."
    elif r == np.inf:
        bound = truncation.level_bound()
        remedy = "A differential of any length may change it, so ask for a page E[r]."
    else:
        bound = truncation.level_bound()
        remedy = f"Build it with {truncation.level_bound(p + max(int(r) - 1, 0))}."
    raise ValueError(f"{what} is unknown: the complex is cut off at {bound}. {remedy}")


def _top_dim(truncation: Truncation) -> int:
    """Return the last dim with cells. E^0 is the chains themselves, so it is known one dim further than homology."""
    return truncation.max_dim + 1


def _last_level(truncation: Truncation, r: float) -> float:
    """Return the highest level at which E^r has all the levels that decide it."""
    if truncation.max_level is None:
        return np.inf
    return truncation.max_level - max(r - 1, 0)
