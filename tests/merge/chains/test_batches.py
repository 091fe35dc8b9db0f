"""What the task of a batch leaves behind."""

import gc

import specseq as ss
from specseq.spaces.rips import space as rips_space
from specseq.spaces.rips.flag import Flag


def count_flags():
    return sum(type(thing) is Flag for thing in gc.get_objects())


def test_a_finished_piece_does_not_wait_for_the_garbage_collector(rng, monkeypatch):
    monkeypatch.setattr(rips_space, "FEW_CELLS", 0)
    points = rng.random((200, 2))
    space = ss.rips(points, 0.2)
    cover = ss.Cover.grid(points, (3, 3), 0.2)
    ss.mayer_vietoris(space, cover)  # compiling a kernel may keep its arguments for a while
    gc.collect()
    before = count_flags()
    gc.disable()
    try:
        ss.mayer_vietoris(space, cover)
        assert count_flags() <= before
    finally:
        gc.enable()
