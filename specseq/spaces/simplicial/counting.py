"""How many cells some simplices span, estimated before the cells are built.

The cells are the non-empty subsets of the simplices, so this is the size of a union of sets, and Karp and Luby's method
applies. Count the subsets of each simplex, with repeats. Draw some of them evenly, and let one that lies in c simplices
weigh 1/c. The mean weight is the share of that count which remains without repeats.

Simplices come as their `lengths`, and as the vertex `numbers` of all, one simplex after another.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.limits import check_size, limit
from ...linalg.indexing import key_order, locate, offsets

_TRIALS = 128

# An estimate refuses input only if this share of it, less so many standard errors, is still past the limit.
_TRUSTED_SHARE = 0.9
_STANDARD_ERRORS = 4


class Estimate(NamedTuple):
    cells: float
    standard_error: float


def spanned_cells(lengths: Array, numbers: Array) -> Estimate:
    """Estimate the number of cells that the simplices span. The same simplices always get the same estimate."""
    starts = offsets(lengths)
    with_repeats = _cells_with_repeats(lengths)
    random = np.random.default_rng(0)
    chances = _subsets_by_length(lengths) / with_repeats
    drawn = random.choice(len(lengths), _TRIALS, p=chances[lengths])
    cells = [_random_subset(numbers[starts[i] : starts[i + 1]], random) for i in drawn]
    stars = _stars(np.unique(np.concatenate(cells)), starts, numbers)
    estimates = [with_repeats / _count_common([stars[v] for v in cell.tolist()]) for cell in cells]
    return Estimate(cells=float(np.mean(estimates)), standard_error=float(np.std(estimates) / np.sqrt(_TRIALS)))


def _stars(vertices: Array, starts: Array, numbers: Array) -> dict[int, Array]:
    """Return for each of a few increasing vertices its star: the simplices that hold it, in order."""
    is_wanted = np.zeros(int(numbers.max()) + 1, bool)
    is_wanted[vertices] = True
    entries = np.flatnonzero(is_wanted[numbers])
    simplices = np.searchsorted(starts, entries, side="right") - 1
    by_vertex = key_order(numbers[entries])
    first_of_each = np.searchsorted(numbers[entries[by_vertex]], vertices)
    return dict(zip(vertices.tolist(), np.split(simplices[by_vertex], first_of_each[1:]), strict=True))


def _subsets_by_length(lengths: Array) -> Array:
    """Return how many non-empty subsets a simplex has, for each length up to the longest."""
    return 2.0 ** np.arange(int(lengths.max(initial=0)) + 1) - 1


def _cells_with_repeats(lengths: Array) -> float:
    return float(np.bincount(lengths, minlength=1) @ _subsets_by_length(lengths))


def _random_subset(vertices: Array, random: np.random.Generator) -> Array:
    """Draw one of the non-empty subsets of the vertices, all with the same chance."""
    bits = random.integers(1, 2 ** len(vertices))
    is_chosen = (bits >> np.arange(len(vertices))) % 2 == 1
    return vertices[is_chosen]


def _count_common(stars: list[Array]) -> int:
    """Count the simplices that are in every star."""
    common, *larger_stars = sorted(stars, key=len)
    for star in larger_stars:
        common = common[locate(star, common) >= 0]
    return len(common)


def check_span(lengths: Array, numbers: Array) -> None:
    """Refuse simplices that surely span too many cells. Close to the limit, the exact count decides later."""
    if _cells_with_repeats(lengths) <= limit("cells"):
        return
    cells, standard_error = spanned_cells(lengths, numbers)
    if _TRUSTED_SHARE * cells - _STANDARD_ERRORS * standard_error > limit("cells"):
        check_size(cells, "the complex would have about {} cells", "List fewer simplices, or only their low faces")
