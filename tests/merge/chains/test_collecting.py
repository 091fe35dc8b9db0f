"""The sort of the bars that all tasks have finished, against NumPy's stable one."""

import numpy as np
import pytest

from specseq.merge.chains import collecting
from specseq.merge.chains.finishing import Ends, FinishedBars

LARGEST = np.finfo(float).max
DEGREES = {
    "uniform": lambda rng, size: rng.random(size),
    "ties": lambda rng, size: rng.integers(0, 6, size).astype(float),
    "two values": lambda rng, size: rng.choice([0.0, 1.0], size),
    "every scale": lambda rng, size: rng.choice([-1, 1], size) * 10.0 ** rng.uniform(-320, 308, size),
    "extremes": lambda rng, size: rng.choice([-LARGEST, -5e-324, 0.0, 5e-324, 1e-323, 1.0, LARGEST], size),
    "neighbours": lambda rng, size: 3 + rng.integers(0, 4, size) * np.spacing(3.0),
}


@pytest.mark.parametrize("count", [0, 1, 30, 3000, 20_000])
@pytest.mark.parametrize("kind", DEGREES)
def test_bars_are_sorted_by_birth_and_death_and_keep_their_cells(kind, count, rng, monkeypatch):
    monkeypatch.setattr(collecting, "_WORTH_DEALING", 0)
    ends = np.sort(DEGREES[kind](rng, (count, 2)), axis=1)
    ends = ends[ends[:, 0] < ends[:, 1]]
    finite_count = len(ends) * 9 // 10
    ends[finite_count:, 1] = np.inf
    cells = np.arange(len(ends))[:, None]

    finished = [
        FinishedBars({1: Ends(ends[rows, 0], cells[rows])}, {1: Ends(ends[rows, 1], -cells[rows])}, {})
        for rows in np.array_split(np.arange(finite_count), 3)
    ]
    finished.append(FinishedBars({}, {}, {1: Ends(ends[finite_count:, 0], cells[finite_count:])}))
    collected = collecting.collect_bars(finished, 1)

    order = np.lexsort(ends.T[::-1])
    assert np.array_equal(collected.barcode, ends[order])
    assert np.array_equal(np.concatenate(collected.birth_tables)[collected.birth_places, 0], order)
    assert np.array_equal(collected.death_places, np.where(order < finite_count, order, -1))
