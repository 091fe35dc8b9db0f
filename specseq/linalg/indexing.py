"""Index arithmetic on plain arrays: places, ranges, orders and distinct keys.

A *place* is an index into an array, and -1 stands for no place. An *order* is an array that lists places, from the
first to the last.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ..base.arrays import Array, Degrees, Indices, Keys, Offsets
from .kernels.sorting import sort_above

_WORTH_PACKING = 2048  # keys; fewer are left to NumPy's argsort
_WORTH_DIVIDING = 2**18  # rows; a longer table is sorted in groups
_ROWS_PER_GROUP = 2**15
_FEW_RUNS = 4
_KEYS_IN_CACHE = 2**18
_BITS_OF_TWO_PASSES = 22  # of the radix sort
_VECTOR_SORTS = frozenset({"AVX2", "X86_V3", "ASIMD"})  # as versions of NumPy name these extensions
_ALL_BUT_SIGN = 2**63 - 1  # the bits of a 64-bit key


def as_indices(selection: ArrayLike) -> Indices:
    """Return a mask or a list of places as an array of places, of the type that the kernels take."""
    places = np.asarray(selection)
    if places.dtype == bool:
        places = places.nonzero()[0]
    return np.ascontiguousarray(places, np.int32)


def first_indices(count: int) -> Indices:
    """Return 0, ..., count - 1."""
    return np.arange(count, dtype=np.int32)


def positions(order: Indices, size: int) -> Indices:
    """Return where each of 0, ..., size - 1 stands in `order`, or -1 for one that is not in it."""
    result = np.full(size, -1, np.int32)
    result[order] = first_indices(len(order))
    return result


def offsets(counts: Array | Sequence[int]) -> Offsets:
    """Lay runs of these lengths end to end. Return the start of each, and lastly the end of all."""
    result = np.zeros(len(counts) + 1, np.int64)
    np.add.accumulate(counts, dtype=np.int64, out=result[1:])
    return result


class Members(NamedTuple):
    """All `members` of some ranges, one range after another. `numbers` says which range each comes from."""

    numbers: Array
    members: Array


def ranges(starts: Array, stops: Array) -> Members:
    """Return all members of the ranges [start, stop), each with the number of its range."""
    counts = stops - starts
    numbers = np.repeat(np.arange(len(counts)), counts)
    shifts = starts - offsets(counts)[:-1]  # from the place of a member in the result to the member
    return Members(numbers, np.arange(len(numbers)) + shifts[numbers])


class EntryPairs(NamedTuple):
    """Pairs of an entry of a left matrix and one of a right matrix. `numbers` has the pair of columns of each."""

    numbers: Array
    left_entries: Array
    right_entries: Array


def entry_pairs(left_indptr: Offsets, left_columns: Array, right_indptr: Offsets, right_columns: Array) -> EntryPairs:
    """Pair, for each i, every entry of the column `left_columns[i]` with every entry of `right_columns[i]`.

    The pairs come by i, with the right entry running fastest.
    """
    numbers, left_entries = ranges(left_indptr[left_columns], left_indptr[left_columns + 1])
    partners = right_columns[numbers]
    repeats, right_entries = ranges(right_indptr[partners], right_indptr[partners + 1])
    return EntryPairs(numbers[repeats], left_entries[repeats], right_entries)


def locate(keys: Array, wanted: Array) -> Array:
    """Return the place of each wanted key among the sorted keys, or -1."""
    if not len(keys):
        return np.full(wanted.shape, -1)
    places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[places] == wanted, places, -1)


def join(arrays: Iterable[Array], dtype: DTypeLike) -> Array:
    """Concatenate any number of flat arrays, even none."""
    return np.concatenate([np.empty(0, dtype), *arrays], dtype=dtype, casting="unsafe")


def degree_order(degrees: Degrees) -> Indices:
    """Return the stable order by degree: the one order in which rows and columns are ever reduced.

    Sorting integers in place is several times quicker than argsort. So many degrees are turned into integer keys, whose
    lowest bits make way for the place of each.
    """
    count = len(degrees)
    if count < _WORTH_PACKING:
        return degrees.argsort(kind="stable").astype(np.int32)
    descents = np.count_nonzero(degrees[1:] < degrees[:-1])
    if not descents:
        return first_indices(count)
    if descents < _FEW_RUNS:  # argsort merges runs that are sorted already
        return degrees.argsort(kind="stable").astype(np.int32)

    keys = _as_keys(degrees)
    place_bits = count.bit_length()
    place_mask = (1 << place_bits) - 1
    loses_bits = np.bitwise_or.reduce(keys) & place_mask
    keys &= ~place_mask
    order = _sort_with_places(keys, place_bits)
    if loses_bits:
        keys >>= place_bits
        _sort_ties_by_degree(order, keys, degrees)
    return order


def _as_keys(degrees: Degrees) -> Keys:
    """Return fresh integers that compare as the degrees do."""
    keys = (degrees + 0.0).view(np.int64)  # adding zero turns -0.0 into 0.0
    if keys.min() < 0:  # the bits of negative floats run the other way
        np.bitwise_xor(keys, _ALL_BUT_SIGN, out=keys, where=keys < 0)
    return keys


def _sort_with_places(keys: Keys, place_bits: int) -> Indices:
    """Sort keys in place, and return their stable order. Their lowest bits must be zero, and end up holding it."""
    order = first_indices(len(keys))
    by_comparison = _is_comparing_quicker(keys)
    keys |= order
    if by_comparison:
        keys.sort()  # with their places the keys are distinct, so any sort is stable
    else:
        sort_above(keys, place_bits)
    np.bitwise_and(keys, (1 << place_bits) - 1, out=order, casting="unsafe")
    return order


def _is_comparing_quicker(keys: Keys) -> bool:
    """Tell whether NumPy sorts these keys sooner than a radix sort, each of whose passes would overflow the cache."""
    if len(keys) < _KEYS_IN_CACHE or not _has_vector_sort():
        return False
    varying_bits = int(np.bitwise_or.reduce(keys) ^ np.bitwise_and.reduce(keys)) % 2**64
    return varying_bits.bit_count() > _BITS_OF_TWO_PASSES


@cache
def _has_vector_sort() -> bool:
    """Tell whether NumPy sorts with vector instructions on this processor. Without them it is several times slower."""
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {})
    return not _VECTOR_SORTS.isdisjoint([*extensions.get("baseline", ()), *extensions.get("found", ())])


def _sort_ties_by_degree(order: Indices, sorted_keys: Keys, degrees: Degrees) -> None:
    """Put `order` right within each run of equal keys, whose degrees differ only in the bits that made way."""
    nearly_sorted = np.take(degrees, order)
    unsorted_runs = np.unique(sorted_keys[1:][nearly_sorted[1:] < nearly_sorted[:-1]])
    run_starts = np.searchsorted(sorted_keys, unsorted_runs)
    run_stops = np.searchsorted(sorted_keys, unsorted_runs, side="right")
    places = ranges(run_starts, run_stops).members
    order[places] = order[places][nearly_sorted[places].argsort(kind="stable")]


def key_order(keys: Array) -> Indices:
    """Return the stable order of integers below 2^53."""
    return degree_order(keys.astype(np.float64))


class Distinct(NamedTuple):
    """The distinct keys of an array, so that keys[first_places][ranks] == keys."""

    first_places: Indices  # for each distinct key, from the least, where it first occurs
    ranks: Indices  # for each key, the number of distinct keys below it


def distinct(keys: Array) -> Distinct:
    """Find the distinct ones among non-negative integer keys."""
    return _distinct_in_place(keys.astype(np.int64))


def _distinct_in_place(keys: Keys) -> Distinct:
    """Find the distinct keys, and overwrite the array in doing so, which saves memory."""
    order = _sort_in_place(keys)
    is_new = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=is_new[1:])

    # The rank goes up by one at each new key but the first.
    keys[:] = is_new
    keys[:1] = 0
    ranks = np.empty(len(keys), np.int32)
    ranks[order] = keys.cumsum(out=keys)
    return Distinct(order[is_new], ranks)


def _sort_in_place(keys: Keys) -> Indices:
    """Sort non-negative keys in place, and return their stable order."""
    place_bits = len(keys).bit_length()
    if len(keys) >= _WORTH_PACKING and int(keys.max()).bit_length() + place_bits < 63:
        keys <<= place_bits
        order = _sort_with_places(keys, place_bits)
        keys >>= place_bits
    else:
        order = keys.argsort(kind="stable").astype(np.int32)
        keys[:] = keys[order]
    return order


def distinct_rows(rows: Array) -> Distinct:
    """Find the distinct rows of a table of non-negative integers, in lexicographic order."""
    if len(rows) < _WORTH_DIVIDING or rows.shape[1] == 1:
        return _distinct_rows_at_once(rows)
    first_places = []
    ranks = np.empty(len(rows), np.int32)
    distinct_count = 0
    for places in _groups_by_first_column(rows):
        group = np.take(rows, places, axis=0)
        group[:, 0] -= group[:, 0].min()  # which shortens the keys
        in_group = _distinct_rows_at_once(group)
        first_places.append(np.take(places, in_group.first_places).astype(np.int32))
        ranks[places] = in_group.ranks + np.int32(distinct_count)
        distinct_count += len(in_group.first_places)
    return Distinct(np.concatenate(first_places), ranks)


def _groups_by_first_column(rows: Array) -> list[Array]:
    """Divide a table into groups that are likely to fit the processor's cache, by the highest bits of its first column.

    Return the increasing places of the rows of each group. All rows of one group sort before those of the next.
    """
    group_bits = min((len(rows) // _ROWS_PER_GROUP).bit_length(), 8)
    shift = max(int(rows[:, 0].max()).bit_length() - group_bits, 0)
    group_numbers = (rows[:, 0] >> shift).astype(np.uint8)
    order = group_numbers.argsort(kind="stable")  # on bytes, this is a single counting sort
    starts = np.searchsorted(group_numbers, np.arange(1, 256, dtype=np.uint8), sorter=order)
    return [places for places in np.split(order, starts) if len(places)]


def _distinct_rows_at_once(rows: Array) -> Distinct:
    """Read each row as the digits of one key. Before the keys grow too large, they are replaced by their ranks."""
    base = int(rows.max(initial=0)) + 1
    key_limit = 2**62 >> len(rows).bit_length()  # which leaves room for the place of each key
    keys = rows[:, 0].astype(np.int64)
    key_bound = int(keys.max(initial=0)) + 1
    for column in rows.T[1:]:
        if key_bound * base > key_limit:
            key_bound = _replace_by_ranks(keys)
        keys *= base
        keys += column
        key_bound *= base
    return _distinct_in_place(keys)


def _replace_by_ranks(keys: Keys) -> int:
    """Overwrite each key with its rank, and return the number of distinct keys."""
    first_places, ranks = _distinct_in_place(keys)
    keys[:] = ranks
    return len(first_places)


def locate_rows(table: Array, wanted: Array) -> Array:
    """Return the place of each wanted row among the distinct rows of a table, or -1. All hold non-negative integers."""
    first_places, ranks = distinct_rows(np.concatenate([table, wanted]))
    place_of_rank = positions(ranks[: len(table)], len(first_places))
    return place_of_rank[ranks[len(table) :]]


def sorted_bars(births: Degrees, deaths: Degrees) -> Array:
    """Return the places of the bars that are not empty, by birth and then death."""
    bars = (births < deaths).nonzero()[0]
    if (np.diff(births[bars]) > 0).all():
        return bars
    bars = bars[degree_order(deaths[bars])]
    return bars[degree_order(births[bars])]


def as_barcode(births: Degrees, deaths: Degrees) -> Array:
    """Return the bars that are not empty, as a sorted array of shape (k, 2)."""
    order = sorted_bars(births, deaths)
    return np.column_stack([births[order], deaths[order]])
