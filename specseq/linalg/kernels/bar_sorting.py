"""A sort for millions of bars, by birth and then by death.

It deals the bars of a range into buckets of equal width between the least birth and the greatest, and treats each
bucket in the same way. Where all births are equal it deals by death. If the degrees are evenly spread, a bucket fits
the cache after one round, and after the next it has so few bars that they are sorted by insertion.
"""

from __future__ import annotations

import sys

import numpy as np

from ...base.arrays import Array, WritableDegrees, WritableIndices
from ...base.jit import inner_step, kernel, step, unsigned

_FEW = 24  # bars; so many are sorted by insertion
_FITS_CACHE = 16_384  # bars; a range of up to so many gets a bucket for each
_BUCKETS_PAST_CACHE = 1024  # a longer one is dealt to no more places than the cache can keep open
_LARGEST = sys.float_info.max


@kernel
def sort_bars(
    ends: WritableDegrees, order: WritableIndices, spare: WritableDegrees, spare_order: WritableIndices
) -> None:
    """Sort bars in place, keeping the order of ties, and move the entries of `order` with them.

    Bar i is born at `ends[2 i]` and dies at `ends[2 i + 1]`. All births are finite. The bars that never die must be
    given last, since the largest float stands in for their deaths. The two spare arrays have the same sizes as the
    others.

    `pending` is a stack of the first and the stop of each range that is not sorted.
    """
    starts = np.empty(_FITS_CACHE + 2, np.int64)
    pending = np.empty(2 * (len(order) // _FEW + 1), np.int64)  # the ranges are disjoint, and none is short
    pending[0] = 0
    pending[1] = len(order)
    height = 2
    while height:
        height -= 2
        first = pending[height]
        stop = pending[height + 1]

        side = 0  # the births
        low, high = _extremes(ends, side, first, stop)
        if not low < high:
            side = 1  # the deaths
            low, high = _extremes(ends, side, first, stop)
        if not low < high:
            continue

        # Count the bars of each bucket. Dealing then moves `starts[b + 1]` from the start of bucket b to its stop.
        count = stop - first if stop - first <= _FITS_CACHE else _BUCKETS_PAST_CACHE
        for bucket in range(count + 2):
            starts[bucket] = 0
        for i in range(first, stop):
            starts[unsigned(_bucket(ends[unsigned(2 * i + side)], low, high, count) + 2)] += 1
        starts[0] = first
        starts[1] = first
        for bucket in range(count):
            starts[bucket + 2] += starts[bucket + 1]
        for i in range(first, stop):
            cursor = unsigned(_bucket(ends[unsigned(2 * i + side)], low, high, count) + 1)
            _copy_bar(ends, order, i, spare, spare_order, starts[cursor])
            starts[cursor] += 1

        # Copy the bars back. A bucket with more than a few waits its turn. Those between two such are sorted at once.
        copied = first
        for bucket in range(count):
            if starts[bucket + 1] - starts[bucket] > _FEW:
                _insert_each(spare, spare_order, copied, starts[bucket], ends, order)
                copied = starts[bucket + 1]
                for i in range(starts[bucket], copied):
                    _copy_bar(spare, spare_order, i, ends, order, i)
                pending[height] = starts[bucket]
                pending[height + 1] = copied
                height += 2
        _insert_each(spare, spare_order, copied, stop, ends, order)


@step
def _extremes(ends: Array, side: int, first: int, stop: int) -> tuple[float, float]:
    """Return the least and the greatest of one end of some bars. The largest float stands in for infinity."""
    low = _LARGEST
    high = -_LARGEST
    for i in range(first, stop):
        degree = ends[unsigned(2 * i + side)]
        if degree < low:
            low = degree
        if degree > high:
            high = degree
    return low, min(high, _LARGEST)


@inner_step
def _bucket(degree: float, low: float, high: float, count: int) -> int:
    """Return the bucket of a degree. It never falls as the degree rises, and `low` and `high` get different ones."""
    shrinking = 0.5 if max(high, -low) > 1 else 1.0  # so that no difference overflows, and none of tiny numbers is lost
    fraction = (min(degree, high) * shrinking - low * shrinking) / (high * shrinking - low * shrinking)
    return int(fraction * (count - 1))


@inner_step
def _copy_bar(ends: Array, order: Array, i: int, target: Array, target_order: Array, j: int) -> None:
    target[unsigned(2 * j)] = ends[unsigned(2 * i)]
    target[unsigned(2 * j + 1)] = ends[unsigned(2 * i + 1)]
    target_order[unsigned(j)] = order[unsigned(i)]


@inner_step
def _is_after(ends: Array, i: int, birth: float, death: float) -> bool:
    """Does bar i come after the bar with these ends? One branch on the whole answer is easier to predict than three."""
    own_birth = ends[unsigned(2 * i)]
    own_death = ends[unsigned(2 * i + 1)]
    return (own_birth > birth) | ((own_birth == birth) & (own_death > death))


@step
def _insert_each(ends: Array, order: Array, first: int, stop: int, target: Array, target_order: Array) -> None:
    """Copy a range of bars to the same range of the target, where each is inserted after all that are not greater."""
    for i in range(first, stop):
        birth = ends[unsigned(2 * i)]
        death = ends[unsigned(2 * i + 1)]
        j = i
        while j > first and _is_after(target, j - 1, birth, death):
            _copy_bar(target, target_order, j - 1, target, target_order, j)
            j -= 1
        _copy_bar(ends, order, i, target, target_order, j)
