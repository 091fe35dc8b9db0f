import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from file_samples import RING, npy, read

import specseq as ss


def test_the_last_axis_of_an_array_holds_channels_only_if_one_is_asked_for():
    pixels = np.dstack([RING * 0, RING, RING * 0])
    assert read(npy(pixels), "a.npy", format="image").values.shape == (3, 3, 3)
    assert read(npy(pixels), "a.npy", format="image", channel="green").values.tolist() == RING.tolist()


@pytest.mark.parametrize(("kind", "error"), [("image", ss.LimitError), (None, ss.FormatError)])
def test_a_large_volume_is_refused_before_it_is_copied(kind, error):
    np.save("a.npy", np.zeros((370, 370, 370), np.uint8))
    tracemalloc.start()
    try:
        with pytest.raises(error):
            ss.read("a.npy", kind).barcode(0)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.8 * Path("a.npy").stat().st_size
