"""What a release saved opens whole: under any thresholds between routes, and without the compiler."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import specseq as ss
from specseq.merge.plan import planning
from specseq.spaces.cubical import space as cubical
from specseq.spaces.cubical import tiles
from specseq.spaces.rips import space as rips_space

SAVED = Path(__file__).parents[1] / "saved"

# Merges with many ties, and the dims of their recorded cycles. All pieces of the first listed their cells. Some pieces
# and overlaps of the second did not. The third is of blocks, and the fourth states a tuning of its own.
MERGES = {"few-cells-v2": (0, 1), "many-cells-v2": (0, 1), "many-cubes-v2": (1, 2), "tuned-v3": (0, 1)}
TUNINGS = {"present": None, "low": (0, 7, 64), "high": (10**9, 10**9, 2**20)}


def tune(monkeypatch, few_cells, small_batch, tile_voxels):
    monkeypatch.setattr(rips_space, "FEW_CELLS", few_cells)
    monkeypatch.setattr(cubical, "FEW_CELLS", few_cells)
    monkeypatch.setattr(planning, "_SMALL_BATCH", small_batch)
    monkeypatch.setattr(tiles, "_TILE_VOXELS", tile_voxels)


def as_json(cycles):
    return [sorted([list(cell), value] for cell, value in cycle.items()) for cycle in cycles]


@pytest.mark.parametrize("tuning", TUNINGS)
@pytest.mark.parametrize("name", MERGES)
def test_a_saved_merge_keeps_its_cycles_when_the_thresholds_move(name, tuning, monkeypatch):
    if TUNINGS[tuning]:
        tune(monkeypatch, *TUNINGS[tuning])
    merged = ss.load(SAVED / f"{name}.specseq")
    expected = json.loads((SAVED / f"{name}.json").read_text())["cycles"]
    assert sum(map(len, expected)) > 10
    for n, cycles in zip(MERGES[name], expected, strict=True):
        assert as_json(merged.cycles(n, range(len(cycles)))) == cycles


def version(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("specseq.json"))["version"]


@pytest.mark.parametrize("rng", range(3), indirect=True)
def test_a_new_merge_records_the_thresholds_that_it_was_made_with(rng, monkeypatch):
    points = rng.permutation(np.argwhere(rng.random((16, 16)) < 0.6))
    space = ss.rips(points, 3, metric="cityblock")
    tune(monkeypatch, few_cells=15, small_batch=30, tile_voxels=64)
    merged = ss.mayer_vietoris(space, ss.Cover.grid(points, (3, 3), 3), field=3)
    rows = range(len(merged.barcode(1)))
    cycles = merged.cycles(1, rows)
    ss.save(merged, "merged.specseq")
    monkeypatch.setattr(rips_space, "FEW_CELLS", 10**9)
    monkeypatch.setattr(planning, "_SMALL_BATCH", 10**9)
    ss.save(ss.load("merged.specseq"), "again.specseq")
    assert version("again.specseq") == 3 and len(cycles) > 0
    assert ss.load("again.specseq").cycles(1, rows) == cycles


def test_a_file_of_version_2_is_saved_again_as_one():
    ss.save(ss.load(SAVED / "many-cells-v2.specseq"), "again.specseq")
    assert version("again.specseq") == 2


@pytest.mark.slow
def test_every_saved_file_opens_without_the_compiler():
    paths = sorted(map(str, SAVED.glob("*.specseq")))
    program = "import sys, specseq as ss; print([type(ss.load(path)).__name__ for path in sys.argv[1:]])"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    run = subprocess.run([sys.executable, "-c", program, *paths], env=environment, capture_output=True, text=True)
    assert run.stdout.strip() == str([type(ss.load(path)).__name__ for path in paths]), run.stderr


def test_a_map_over_a_field_of_nine_elements_opens():
    f = ss.load(SAVED / "gf9-v1.specseq")
    assert f.field == ss.Module([], field=9).field and f.matrix[0, 0] == 5
    assert f.kernel().barcode().tolist() == [[2, 3]]
