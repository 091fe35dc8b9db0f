import errno
import itertools
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import dask.array
import numpy as np
import pytest
import zarr
from distributed import Client, LocalCluster
from samples import bars

import specseq as ss
from specseq.merge.running.store import Entry

POINTS = ss.examples.torus_points(300)
VALUES = np.random.default_rng(0).integers(0, 200, (16, 16, 8), np.uint8)
LOCAL = {"threads_per_worker": 1, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}

SPACES = {
    "image": lambda: ss.cubical(VALUES),
    "rips": lambda: ss.rips(POINTS, 0.4, 2),
    "alpha": lambda: ss.alpha(POINTS, max_radius=0.15),
    "listed": lambda: ss.alpha(POINTS[:, :2]),
}


def merged(space, store="store", divisions=(4, 4), **options):
    return ss.merge(space, ss.Cover.blocks(space, divisions), store=store, **options)


def assert_right(found, space, field=2):
    assert found.dims
    assert [bars(found, n) for n in found.dims] == [bars(space, n, field=field) for n in found.dims]


def entries():
    """The entries from the oldest to the newest."""
    return sorted(Path("store").glob("*.entry"), key=lambda path: path.stat().st_mtime_ns)


def computed(found):
    return [step.name for step in found.report.graph if step.worker not in ("caller", "store")]


@pytest.fixture(scope="module")
def client():
    with LocalCluster(n_workers=2, **LOCAL) as local, Client(local) as connected:
        yield connected


@pytest.mark.parametrize("kind", SPACES)
def test_a_second_merge_computes_nothing_and_reports_the_same_work(kind):
    first = merged(SPACES[kind]())
    space = SPACES[kind]()
    assert_right(first, space)  # which also fills whatever the space caches
    second = merged(space)
    assert_right(second, space)
    count = len(first.report.tasks)
    assert (first.report.from_store, second.report.from_store, computed(second)) == (0, count, [])
    assert [task[:5] for task in second.report.tasks] == [task[:5] for task in first.report.tasks]
    assert second.report.cells == first.report.cells
    assert f"Of its {count} tasks, {count} came from the store." in repr(second.report)
    assert "store" not in repr(first.report)


@pytest.mark.parametrize(("kind", "field"), [("image", 2), ("image", "Q"), ("rips", 3), ("rips", "Q"), ("listed", 5)])
def test_whichever_entries_are_lost_only_those_are_computed(kind, field, rng):
    space = SPACES[kind]()
    merged(space, field=field)
    for share in (0.1, 0.5, 0.9):
        lost = rng.choice(entries(), int(np.ceil(share * len(entries()))), replace=False)
        for path in lost:
            path.unlink()
        found = merged(space, field=field)
        assert_right(found, space, field)
        assert len(computed(found)) == len(lost)
        assert found.report.projection(4).seconds > 0 and found.report.critical_path[-1].name == "collecting"
    assert found.report.plot().has_data()


@pytest.mark.parametrize("kind", ["image", "rips"])
@pytest.mark.slow
def test_on_dask_a_task_is_computed_beneath_one_that_is_stored(client, kind):
    space = SPACES[kind]()
    merged(space, executor=client)
    for lost in (slice(0, 3), slice(-1, None), slice(0, None, 2)):
        paths = entries()[lost]
        for path in paths:
            path.unlink()
        found = merged(space, executor=client)
        assert_right(found, space)
        assert len(computed(found)) == len(paths)


def test_damaged_entries_are_computed_again_and_mended():
    space = SPACES["image"]()
    merged(space)
    sound = {path: path.read_bytes() for path in entries()}
    for path, data in sound.items():
        path.write_bytes(data[:-1] + bytes([data[-1] ^ 1]))  # in what goes onward, which only a parent needs
    max(sound, key=lambda path: b"Finished" in sound[path] and b"Parcel" not in sound[path]).write_bytes(b"")
    found = merged(space)
    assert_right(found, space)
    assert found.report.from_store == 0 and {path: path.read_bytes() for path in entries()} == sound


@pytest.mark.slow
def test_other_data_and_other_settings_take_nothing(monkeypatch):
    image = SPACES["image"]()
    merged(image)
    for other in (VALUES + 1, VALUES.view(np.int8)):
        assert merged(ss.cubical(other)).report.from_store == 0
    for options in ({"superlevel": True}, {"periodic": True}, {"on": "vertices" if image.on == "top" else "top"}):
        assert merged(ss.cubical(VALUES, **options)).report.from_store == 0
    assert merged(image, field=3).report.from_store == 0
    assert merged(image, divisions=(3, 3)).report.from_store == 0
    for arguments in ((POINTS, 0.4, 2), (POINTS, 0.39, 2), (POINTS, 0.4, 1), (POINTS * 1.01, 0.4, 2)):
        space = ss.rips(*arguments)
        assert_right(merged(space), space)
    assert computed(merged(image)) == []
    monkeypatch.setattr(ss, "__version__", "99")
    assert merged(image).report.from_store == 0


def write_scan(values):
    """Write the same files again, and leave their sizes and times as they were."""
    if not Path("scan.npy").exists():
        np.save("scan.npy", values)
        zarr.create_array("scan.zarr", data=values, chunks=(5, 5, 5), compressors=None)
    np.load("scan.npy", mmap_mode="r+")[:] = values
    zarr.open_array("scan.zarr")[:] = values
    for path in [Path("scan.npy"), *Path("scan.zarr").rglob("*")]:
        os.utime(path, (1, 1))


SOURCES = {
    "file": lambda: np.load("scan.npy", mmap_mode="r"),
    "zarr": lambda: zarr.open_array("scan.zarr", mode="r"),
    "dask": lambda: dask.array.from_zarr(str(Path("scan.zarr").absolute()), name="scan"),
}


@pytest.mark.parametrize("on_dask", [False, True], ids=["threads", "cluster"])
@pytest.mark.parametrize("source", SOURCES)
def test_a_source_that_is_rewritten_in_place_counts_by_its_content(source, on_dask, request):
    executor = request.getfixturevalue("client") if on_dask else None
    write_scan(VALUES)
    merged(ss.cubical(SOURCES[source]()), executor=executor)
    changed = VALUES.copy()
    changed[1, 1, 4] = 255
    write_scan(changed)
    found = merged(ss.cubical(SOURCES[source]()), executor=executor)
    assert_right(found, ss.cubical(changed))
    above_it = [task.name for task in found.report.tasks if task.name.startswith("merge of leaves 0 to")]
    assert computed(found) == ["piece 0", *above_it]
    assert computed(merged(ss.cubical(changed))) == []


def test_values_that_change_between_the_two_readings_are_not_stored():
    readings = itertools.count()
    drifting = dask.array.zeros((8, 8), chunks=8).map_blocks(lambda block: block + next(readings), dtype=float)
    with dask.config.set(scheduler="synchronous"), pytest.raises(ValueError, match=r"piece \d have changed since"):
        merged(ss.cubical(drifting), divisions=(2, 2))
    assert entries() == []


def test_a_cover_that_misses_a_cell_is_refused_each_time():
    for _ in range(2):
        with pytest.raises(ValueError, match="the cover misses"):
            ss.merge(SPACES["rips"](), ss.Cover.grid(POINTS, (2, 2, 1), 0.05), store="store")


def test_a_full_disk_is_a_clear_error_that_loses_nothing(monkeypatch):
    def sync_until_full(_):
        if len(entries()) >= 7:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    space = SPACES["image"]()
    with monkeypatch.context() as patch, ThreadPoolExecutor(1) as thread:
        patch.setattr(os, "fsync", sync_until_full)
        with pytest.raises(OSError, match=r"cannot write to the store .*store: No space left.*Make room") as caught:
            merged(space, executor=thread)
        thread.shutdown()
    assert caught.value.errno == errno.ENOSPC and len(list(Path("store").iterdir())) == 7
    shutil.move("store", "larger")
    found = merged(space, store="larger")
    assert_right(found, space)
    assert found.report.from_store == 7


class WithoutTheFolder(ThreadPoolExecutor):
    """Its workers do not find the store, as if they were on another machine."""

    def submit(self, *arguments):
        shutil.rmtree("store", ignore_errors=True)
        return super().submit(*arguments)


@pytest.mark.parametrize("words", ["cannot write to the store", "a worker cannot read"])
def test_a_worker_that_lacks_the_folder_says_so(words):
    space = SPACES["image"]()
    if "read" in words:
        merged(space)
        [root] = [path for path in entries() if Entry(path.parent, path.stem).onward() is None]
        root.unlink()
    with WithoutTheFolder(1) as executor, pytest.raises(OSError, match=f"{words}.*every worker finds it"):
        merged(space, executor=executor)


# Its workers stop in the middle of an entry once the store has nine, so that it is still at work when it is killed.
DOOMED = f"""
import multiprocessing, os, sys, time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
import numpy as np
import specseq as ss

def stall(_):
    if len(list(Path("store").glob("*.entry"))) >= 9:
        Path("stalled").touch()
        time.sleep(300)

os.fsync = stall

if __name__ == "__main__":
    if sys.argv[1] == "dask":
        from distributed import Client, LocalCluster
        executor = Client(LocalCluster(n_workers=1, local_directory="dask", **{LOCAL}))
        space = ss.cubical(np.load("scan.npy", mmap_mode="r"))
    elif sys.argv[1] == "processes":
        executor = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        space = ss.cubical(np.load("scan.npy"))
    else:
        executor = ThreadPoolExecutor(3)
        space = ss.rips(ss.examples.torus_points(300), 0.4, 2)
    ss.merge(space, ss.Cover.blocks(space, (4, 4)), executor=executor, store="store")
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGKILL")
@pytest.mark.parametrize("killed_on", ["threads", "processes", "dask"])
def test_a_killed_merge_goes_on_with_other_workers(killed_on, client):
    np.save("scan.npy", VALUES)
    Path("doomed.py").write_text(DOOMED)
    with subprocess.Popen([sys.executable, "doomed.py", killed_on], start_new_session=True) as doomed:
        try:
            while not Path("stalled").exists() and doomed.poll() is None:
                time.sleep(0.02)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(doomed.pid, signal.SIGKILL)  # the process, and the workers that it started
    assert doomed.returncode == -signal.SIGKILL and list(Path("store").glob("*.entry-draft"))

    finished = len(entries())
    space = SPACES["rips" if killed_on == "threads" else "image"]()
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        executor = {"threads": client, "processes": None, "dask": processes}[killed_on]
        found = merged(space, executor=executor)
    assert_right(found, space)
    assert 9 <= finished == len(entries()) - len(computed(found)) < len(entries())
