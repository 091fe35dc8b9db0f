"""What travels between the tasks of a tree is narrow, and loses nothing."""

import numpy as np
import pytest

import specseq as ss
from specseq.merge.chains.parcels import narrowed


@pytest.mark.parametrize(
    ("numbers", "width"),
    [
        ([0, 255], 1),
        ([-128, 127], 1),
        ([-1, 128], 2),
        ([0, 65535], 2),
        ([-1, 65535], 4),
        ([0, 2**31], 8),
        ([0.0, 255.0], 1),
        ([-300.0, 7.0], 2),
        ([0.0, 0.5], 4),
        ([0.0, np.inf], 4),
        ([1.0, 2.0**40], 4),
        ([2.0**24 + 1, 0.0], 4),
        ([0.0, 0.1], 8),
        ([1e300, 0.0], 8),
        ([0.0, 1e-300], 8),
    ],
)
@pytest.mark.filterwarnings("error")
def test_numbers_take_the_narrowest_type_that_is_exact(numbers, width):
    many = np.tile(numbers, 200)
    assert narrowed(many).itemsize == width
    assert narrowed(many).tolist() == many.tolist()


@pytest.mark.parametrize("field", [2, 65537, "Q"])
def test_a_scan_of_bytes_travels_in_fewer_bytes_than_one_of_floats(field, rng):
    values = rng.integers(0, 256, (300, 40) if field != "Q" else (160, 24))
    sent = []
    for shift in (0, 0.1):
        image = ss.cubical(values + shift)
        merged = ss.merge(image, ss.Cover.blocks(image, (1, 2)), field=field)
        for n in (0, 1):
            assert merged.barcode(n).dtype == float
            assert np.array_equal(merged.barcode(n), image.barcode(n))
        sent.append(sum(task.bytes_out for task in merged.report.tasks))
    assert sent[0] < sent[1]
