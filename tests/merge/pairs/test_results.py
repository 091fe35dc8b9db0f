"""A merged pair as users handle it: from files, on executors, with a store, printed, pickled, saved, or refused."""

import multiprocessing
import pickle
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import dask.array
import h5py
import numpy as np
import pytest
import zarr
from distributed import Client, LocalCluster

import specseq as ss
from specseq.io.archive.records import from_record, to_record, version_of
from specseq.topology.pairs.pair import UnreadPair, spaces_of

RNG = np.random.default_rng(0)
VOLUME = RNG.integers(0, 9, (14, 15, 16), np.uint8)  # past the size that is read just in case
MASK = RNG.random(VOLUME.shape) < 0.8
LATER = VOLUME + RNG.integers(0, 3, VOLUME.shape, np.uint8)
POINTS = RNG.random((150, 2))
BLOCKS = ss.Cover.blocks(ss.cubical(VOLUME), (2, 1, 2))
LOCAL = {"threads_per_worker": 1, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


def sixpacks(source, dims=(0, 1, 2)):
    return [{part: bars.tolist() for part, bars in source.sixpack(n).items()} for n in dims]


def mapped(array, name):
    np.save(name, array)
    return np.load(name, mmap_mode="r")


def scanned(array, name):
    with h5py.File(name, "w") as file:
        file["values"] = array
    return ss.read(name)


def masked_pair():
    return ss.relative(ss.cubical(VOLUME), MASK, field=3)


def rips_job():
    return ss.relative(ss.rips(POINTS, 0.15), np.arange(150) % 3 > 0), ss.Cover.grid(POINTS, (2, 2), 0.15)


PAIRS_IN_FILES = {
    "two maps": lambda: ss.relative(ss.cubical(mapped(VOLUME, "x.npy")), mapped(MASK, "a.npy"), field=3),
    "a map and an array": lambda: ss.relative(ss.cubical(mapped(VOLUME, "x.npy")), MASK, field=3),
    "an array and a map of numbers": lambda: ss.relative(ss.cubical(VOLUME), mask=mapped(7 * MASK, "a.npy"), field=3),
    "two scans": lambda: ss.relative(scanned(VOLUME, "x.h5"), mask=scanned(MASK.astype("u1"), "a.h5"), field=3),
    "Zarr and Dask": lambda: ss.relative(
        ss.cubical(zarr.create_array("x.zarr", data=VOLUME)), dask.array.from_array(MASK, 8), field=3
    ),
}


@pytest.mark.parametrize("name", PAIRS_IN_FILES)
def test_images_in_files_are_merged_past_the_limit_and_read_whole_within_it(name):
    expected = sixpacks(masked_pair())
    before = ss.set_limits(cells=VOLUME.size)
    try:
        pair = PAIRS_IN_FILES[name]()
        ss.set_limits(cells=VOLUME.size // 2)
        assert "14 x 15 x 16" in repr(pair)
        assert sixpacks(ss.merge(pickle.loads(pickle.dumps(pair)), BLOCKS)) == expected
        with pytest.raises(ss.LimitError, match="merge"):
            pair.sixpack(0)
    finally:
        ss.set_limits(**before)
    assert sixpacks(pair) == expected
    ss.save(pair, "pair.specseq")
    assert sixpacks(ss.load("pair.specseq"), [1]) == expected[1:2]


def test_making_a_pair_reads_neither_file():
    image = ss.cubical(mapped(np.zeros((200, 200, 200), np.uint8), "x.npy"))
    second = ss.cubical(mapped(np.ones((200, 200, 200), np.uint8), "y.npy"))
    mask = mapped(np.ones((200, 200, 200), bool), "a.npy")
    scan = scanned(np.ones((200, 200, 200), np.uint8), "a.h5")
    tracemalloc.start()
    pairs = [ss.relative(image, mask), ss.relative(image, second), ss.relative(scan, mask=scan)]
    assert all("200 x 200 x 200" in repr(pair) and not hasattr(pair, "_repr_html_") for pair in pairs)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1_000_000


def test_an_unread_pair_has_all_that_a_pair_has():
    unread = PAIRS_IN_FILES["two maps"]()
    assert isinstance(unread, UnreadPair)
    assert all(hasattr(unread, name) for name in vars(masked_pair()))
    assert unread.cycle(1, 0, "kernel") == masked_pair().cycle(1, 0, "kernel")


def test_an_image_under_a_mask_is_an_image_like_any_other():
    subspace = spaces_of(PAIRS_IN_FILES["a map and an array"]()).part
    assert ss.merge(subspace, BLOCKS, field=3).barcode(1).tolist() == masked_pair().sixpack(1)["domain"].tolist()


def test_superlevel_images_in_files():
    def pair_of(first, second):
        return ss.relative(*(ss.cubical(array, superlevel=True, periodic=True) for array in (first, second)))

    in_files = pair_of(mapped(LATER, "x.npy"), mapped(VOLUME, "a.npy"))
    cover = ss.Cover.blocks(ss.cubical(VOLUME, periodic=True), (2, 2))
    assert sixpacks(ss.merge(in_files, cover)) == sixpacks(pair_of(LATER, VOLUME))


def test_a_second_image_in_a_file_is_compared_when_it_is_read():
    early = LATER.astype(float)
    early[12, 3, 9] = -1
    pair = ss.relative(ss.cubical(VOLUME), ss.cubical(mapped(early, "a.npy")))
    for use in (lambda: ss.merge(pair, BLOCKS), lambda: pair.barcode(0)):
        with pytest.raises(ValueError, match=r"the cell \(25,7,19\) joins A at -1"):
            use()


def test_a_store_is_used_for_the_same_pair_alone():
    image = ss.cubical(mapped(VOLUME, "x.npy"))
    first = ss.merge(ss.relative(image, mapped(MASK, "a.npy")), BLOCKS, store="tasks")
    again = ss.merge(ss.relative(image, mapped(MASK, "b.npy")), BLOCKS, store="tasks")
    assert again.report.from_store == 7 and sixpacks(again) == sixpacks(first)
    changed = MASK.copy()
    changed[0, 0, 0] ^= True
    pair = ss.relative(image, mapped(changed, "c.npy"))
    merged = ss.merge(pair, BLOCKS, store="tasks")
    assert merged.report.from_store == 4 and sixpacks(merged) == sixpacks(pair)
    assert ss.merge(image, BLOCKS, store="tasks").report.from_store == 0


def test_a_rips_pair_resumes_from_half_of_its_store():
    pair, cover = rips_job()
    ss.merge(pair, cover, store="tasks")
    for entry in sorted(path for path in Path("tasks").rglob("*") if path.is_file())[::2]:
        entry.unlink()
    assert sixpacks(ss.merge(pair, cover, store="tasks"), (0, 1)) == sixpacks(pair, (0, 1))


@pytest.mark.slow
def test_every_executor_gives_the_same_bars_and_cells():
    def ends(merged):
        return sixpacks(merged, (0, 1)), merged.bars(1, "cokernel").death_at.tolist()

    jobs = [(PAIRS_IN_FILES["two maps"](), BLOCKS), rips_job()]
    expected = [ends(ss.merge(*job)) for job in jobs]
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))):
        with pool:
            assert [ends(ss.merge(*job, executor=pool)) for job in jobs] == expected
    with LocalCluster(n_workers=1, **LOCAL) as cluster, Client(cluster) as client:
        assert [ends(ss.merge(*job, executor=client)) for job in jobs] == expected
        image, mask = (dask.array.from_array(array, 8).persist() for array in (VOLUME, MASK))
        on_cluster = ss.relative(ss.cubical(image), mask, field=3)
        assert ends(ss.merge(on_cluster, BLOCKS, executor=client)) == expected[0]
        assert ends(ss.merge(on_cluster, BLOCKS, executor=client, store="tasks")) == expected[0]


def test_the_report_counts_the_bars_of_all_parts():
    whole = ss.merge(masked_pair(), BLOCKS)
    long = ss.merge(masked_pair(), BLOCKS, min_length=3)

    def count(merged):
        return sum(len(bars) for n in merged.dims for bars in merged.sixpack(n).values())

    assert sum(level.bars for level in long.report.levels) == count(long)
    assert sum(level.dropped for level in long.report.levels) == count(whole) - count(long) > 0
    assert whole.report.cells == 29 * 31 * 33 and "merge of leaves 0 to 3" in str(whole.report.critical_path)
    few_dims = ss.merge(masked_pair(), BLOCKS, dims=0)
    assert few_dims.report.levels[0].bytes_up < whole.report.levels[0].bytes_up / 2


def test_printing_and_plotting():
    image = ss.cubical([[0, 3, 1, 4, 2]])
    merged = ss.merge(ss.relative(image, [[True, False, True, True, True]]), ss.Cover.blocks(image, (1, 2)), dims=0)
    assert repr(merged).splitlines()[:4] == [
        "Merge of 2 pieces over GF(2), for a pair.",
        "  domain: 3 bars in dim 0.",
        "  codomain: 3 bars in dim 0.",
        "  kernel: 1 bar in dim 0.",
    ]
    assert {ax.get_title() for ax in merged.plot("sixpack").axes} == set(merged.sixpack(0))
    assert merged.plot("diagram").figure and len(merged.bars(0, "image").plot().images) == 1
    with pytest.raises(ValueError, match='"sixpack", "barcode" or "diagram"'):
        merged.plot("places")


def test_a_pickle_keeps_the_cells_and_an_archive_the_barcodes():
    merged = ss.merge(masked_pair(), BLOCKS, dims=[0, 1, 2], min_length=2)
    copy = pickle.loads(pickle.dumps(merged))
    kernel = copy.bars(1, "kernel")
    assert kernel.to_frame().equals(merged.bars(1, "kernel").to_frame())
    assert kernel.evaluate(VOLUME).tolist() == merged.sixpack(1)["kernel"].tolist()

    ss.save(merged, "merged.specseq")
    loaded = ss.load("merged.specseq")
    assert sixpacks(loaded) == sixpacks(merged) and repr(loaded) == repr(merged)
    with pytest.raises(ValueError, match="only its barcodes"):
        loaded.bars(1, "image")


def test_the_record_needs_version_3_and_all_six_parts():
    record = to_record(ss.merge(masked_pair(), BLOCKS))
    del record.fields["report"]
    assert version_of(record) == 3
    record.fields["report"] = ss.merge(*rips_job()).report
    record.fields["sixpack"].pop()
    with pytest.raises(ValueError, match="lacks a barcode"):
        from_record(record)


def test_what_cannot_be_merged_is_refused_with_a_remedy():
    path = ss.SimplicialComplex([[0, 1], [1, 2]], [1, 2])
    cover = ss.Cover.from_vertices([[0, 1], [1, 2]])
    pair = ss.relative(path, [0, 2], field=3)
    with pytest.raises(TypeError, match="general ChainMap.*own sixpack"):
        ss.merge(ss.ChainMap(pair.source, pair.target, dict(pair.maps)), cover)
    with pytest.raises(ValueError, match="triple.*leave out modulo="):
        ss.merge(ss.relative(path, [0, 2], modulo=[0]), cover)
    with pytest.raises(ValueError, match="tolerance=: round the degrees"):
        ss.merge(ss.relative(path, path.subcomplex([0]), tolerance=0.1), cover)
    with pytest.raises(ValueError, match=r"over GF\(3\), not GF\(2\)"):
        ss.merge(pair, cover, field=2)
    with pytest.raises(ValueError, match="misses the simplex"):
        ss.merge(pair, ss.Cover.from_vertices([[0, 1], [2]]))
    with pytest.raises(ValueError, match="above max_dim=1"):
        ss.merge(*rips_job(), dims=2)
    with pytest.raises(TypeError, match="not a Pair: pass its X"):
        ss.mayer_vietoris(pair, cover)
    with pytest.raises(ValueError, match="the part must be one of"):
        ss.merge(pair, cover, field=3).bars(0, "core")
    with pytest.raises(ValueError, match="no six-pack"):
        ss.merge(path, cover).sixpack(0)


def test_a_mask_that_does_not_fit_is_refused():
    image = ss.cubical(VOLUME)
    with pytest.raises(TypeError, match="give A once"):
        ss.relative(image, MASK, mask=MASK)
    with pytest.raises(TypeError, match="give A once"):
        ss.relative(image)
    with pytest.raises(TypeError, match="mask= is for an image"):
        ss.relative(ss.rips(POINTS, 0.1), mask=np.ones(150))
    with pytest.raises(ValueError, match=r"the mask has shape \(15, 16\)"):
        ss.relative(image, mask=MASK[0])
    with pytest.raises(ValueError, match="nan"):
        ss.relative(image, mask=np.where(MASK, 1, np.nan))
