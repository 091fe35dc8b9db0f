"""Intersections of sorted sets of integers, which lie one after another in an array."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Indices, Keys, Offsets
from ...base.jit import kernel, prefetch

_AHEAD = 16  # pairs; so many in advance, the starts of their sets are fetched


@kernel
def intersect_pairs(starts: Offsets, members: Keys, left: Indices, right: Indices) -> tuple[Offsets, Keys]:
    """Return the intersection of the sets `left[j]` and `right[j]` for each j, as starts and members again.

    Set i is `members[starts[i]:starts[i + 1]]`, which increases.
    """
    count = len(left)
    room = 0
    for j in range(count):
        room += starts[left[j] + 1] - starts[left[j]]
    common_starts = np.zeros(count + 1, np.int64)
    common = np.empty(room, np.int64)
    used = 0
    for j in range(count):
        prefetch(starts, right[min(j + _AHEAD, count - 1)])
        prefetch(members, starts[right[min(j + _AHEAD // 2, count - 1)]])
        in_right = starts[right[j]]
        right_stop = starts[right[j] + 1]
        for in_left in range(starts[left[j]], starts[left[j] + 1]):
            while in_right < right_stop and members[in_right] < members[in_left]:
                in_right += 1
            if in_right < right_stop and members[in_right] == members[in_left]:
                common[used] = members[in_left]
                used += 1
        common_starts[j + 1] = used
    return common_starts, common[:used]
