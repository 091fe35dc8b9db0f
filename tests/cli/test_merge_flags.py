"""The flags of a tree of merges, for `barcode` and for `relative`."""

import json
from pathlib import Path

import numpy as np
import pytest
import tifffile

import specseq as ss
from specseq.cli import main

RNG = np.random.default_rng(0)
VOLUME = RNG.integers(0, 50, (6, 7, 8), np.uint8)
MASK = RNG.random(VOLUME.shape) < 0.7
POINTS = RNG.random((60, 2))


@pytest.fixture(autouse=True)
def inputs(_workspace):
    tifffile.imwrite("volume.tif", VOLUME)
    tifffile.imwrite("later.tif", VOLUME + 3 * MASK.astype(np.uint8))
    np.savetxt("cloud.csv", POINTS, delimiter=",")
    Path("cells.csv").write_text("x,y,type\n" + "".join(f"{x},{y},{'ab'[i % 2]}\n" for i, (x, y) in enumerate(POINTS)))
    Path("pores").mkdir()
    for i, plane in enumerate(MASK):
        tifffile.imwrite(f"pores/{i}.tif", 255 * plane.astype(np.uint8))


def test_barcode_keeps_the_chosen_dims_and_lengths(specseq):
    specseq("barcode volume.tif --cover 2x2x2 --dims 2,0 --min-length 9 --fan-in 8 -o bars.npz -o bars.specseq")
    with np.load("bars.npz") as written:
        assert written["dims"].tolist() == [0, 2]
        for n in (0, 2):
            bars = ss.cubical(VOLUME).barcode(n)
            assert written[f"barcode_{n}"].tolist() == bars[bars[:, 1] - bars[:, 0] >= 9].tolist() != bars.tolist()
    assert [level.tasks for level in ss.load("bars.specseq").report.levels] == [8, 1]


def test_dims_set_the_height_of_a_rips_complex(specseq):
    printed = specseq("barcode cloud.csv --max-edge 0.3 --cover 2x2 --dims 2 -o bars.specseq")
    assert ss.load("bars.specseq").dims == (2,)
    assert specseq("barcode bars.specseq") == printed


@pytest.mark.parametrize("command", ["barcode volume.tif", "relative volume.tif --mask pores"])
def test_a_second_run_takes_every_task_from_the_store(specseq, command):
    first = specseq(f"{command} --cover 2x2 --store tasks")
    assert specseq(f"{command} --cover 2x2 --store tasks --workers 1 -o again.specseq") == first
    report = ss.load("again.specseq").report
    assert report.from_store == len(report.tasks) == 7


@pytest.mark.parametrize(
    "pair",
    [
        "volume.tif later.tif --periodic yes,no,no",
        "volume.tif --mask pores --superlevel --field 3",
        "cloud.csv --max-edge 0.25 --vertices 0-39",
        "cells.csv --colours type --max-radius 0.2",
    ],
)
def test_relative_writes_the_same_with_a_cover(specseq, pair):
    specseq(f"relative {pair} -o whole.json")
    specseq(f"relative {pair} --cover 2x2 -o merged.json -o merged.png")
    whole, merged = (json.loads(Path(name).read_text()) for name in ("whole.json", "merged.json"))
    count = len(merged["dims"])
    assert merged["dims"] == whole["dims"][:count] and count >= 2
    assert not any(of_dim["relative"] for of_dim in whole["dims"][count:])  # the cone reaches one dim higher


def test_a_merged_pair_is_located_saved_and_shown_again(specseq):
    command = "relative volume.tif --mask pores --cover 2x2 --dims 1 --min-length 2"
    printed = specseq(f"{command} -o merged.specseq")
    assert specseq("relative merged.specseq") == printed
    assert "4 tasks" in specseq("relative merged.specseq --report")
    assert "merged already" in specseq("relative merged.specseq --cover 2", code=2)
    specseq(f"{command} --locations -o merged.npz")
    bars = ss.relative(ss.cubical(VOLUME), MASK).sixpack(1)["image"]
    with np.load("merged.npz") as written:
        assert written["image_1"].tolist() == bars[bars[:, 1] - bars[:, 0] >= 2].tolist() != []
        assert VOLUME[tuple(written["image_1_birth_at"].T)].tolist() == written["image_1"][:, 0].tolist()
        assert written["image_1_birth_in_subspace"].all()


def test_a_saved_pair_is_merged_over_its_own_field(specseq):
    ss.save(ss.relative(ss.cubical(VOLUME), MASK, field=5), "pair.specseq")
    assert specseq("relative pair.specseq --cover 2x2 --max-dim 2") == specseq("relative pair.specseq --max-dim 2")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("barcode volume.tif --store tasks", "--store is for a merge"),
        ("barcode volume.tif --min-length 0", "--min-length is for a merge"),
        ("relative volume.tif --mask pores --dims 1", "--dims is for a merge"),
        ("relative volume.tif --mask pores --report", "--report is for a merge"),
        ("barcode volume.tif --cover 2 --dims 0,2 --max-dim 1", "above --max-dim 1"),
        ("barcode volume.tif --cover 2 --store volume.tif", "not a folder"),
        ("relative volume.tif later.tif --mask pores", "--mask gives A"),
        ("relative cloud.csv --mask pores", "an image for --mask"),
        ("relative volume.tif --mask pores/0.tif", "the mask has shape (7, 8)"),
        ("relative later.tif volume.tif --cover 2x2", "cannot join A any earlier"),
    ],
)
def test_a_flag_that_cannot_apply_is_refused(specseq, command, message):
    assert message in specseq(command, code=2)


@pytest.mark.parametrize("flag", ["--dims 1-2", "--dims=-1", "--min-length nan", "--min-length=-1", "--fan-in 1"])
def test_a_bad_value_is_refused(capsys, flag):
    with pytest.raises(SystemExit):
        main(f"barcode volume.tif --cover 2 {flag}".split())
    assert "expected" in capsys.readouterr().err
