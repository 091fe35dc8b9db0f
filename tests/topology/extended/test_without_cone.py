"""The extended diagram from the barcodes of the two sweeps, against the barcode of their cone."""

import pickle

import numpy as np
import samples
from samples import seeded

import specseq as ss
from specseq.topology.extended.extended import _barcode, _is_quicker_by_spaces


@seeded(21)
def test_the_bars_are_those_of_the_cone(rng, field):
    simplices = [[0, 1, 2], *samples.simplices(rng, vertices=14, count=rng.integers(1, 25))]
    values = rng.integers(0, rng.choice([1, 3, 50]), 14)
    pair = pickle.loads(pickle.dumps(ss.extended(simplices, values, field=field))).pair
    assert _is_quicker_by_spaces(pair)
    for n in range(-1, 6):
        assert _barcode(pair, n).tolist() == pair.barcode(n).tolist()


def test_a_pair_that_is_no_sweep_keeps_its_cone():
    disc = ss.SimplicialComplex([[0, 1, 2]])
    rising = [np.zeros(3), np.zeros(3), np.array([2.0])]
    falling = [np.ones(3), np.ones(3), np.array([3.0])]
    persistence = ss.Extended(disc, np.array([5.0, 7.0]), rising, falling, 2)
    assert persistence.pair.barcode(1).tolist() == [[0.0, 1.0]]
    assert persistence.diagram(1)["ordinary"].tolist() == [[5.0, 7.0]]
