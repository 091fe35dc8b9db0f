"""What starts and what ends each bar of a homology, so that the bar can inherit a level and its two cells.

Take the homology at B of maps A → B → C, as `modules/homology.py` does. A bar starts when a cycle appears: either a
generator of B enters, or a relation of C makes the image of an older element zero. A bar ends when its cycle becomes
zero: either a generator of A enters and hits it, or a relation of B does away with it.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Array
from ...modules.homology import Homology

_NO_CELL = np.zeros((1, 2), np.int32)


def at_births(homology: Homology, *, generators: Array, relations_below: Array) -> Array:
    """Given a value for each generator of B and each relation of C, pick for each bar that of what starts it."""
    starters, _ = homology.bars.ends
    return np.concatenate([generators, relations_below])[starters]


def cells_at_deaths(homology: Homology, *, generators_above: Array, relations: Array) -> Array:
    """Given a cell for each generator of A and each relation of B, pick for each bar that of what ends it."""
    _, killers = homology.bars.ends
    return np.concatenate([generators_above, relations, _NO_CELL])[killers]  # an infinite bar has the killer -1
