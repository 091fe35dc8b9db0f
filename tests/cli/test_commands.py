import csv
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import gudhi
import numpy as np
import pytest
from samples import bars, gudhi_bars

import specseq as ss
from specseq.cli import main

POINTS = ss.examples.torus_points(400)
PAGES = "pages torus.csv --max-edge 0.4 --max-dim 2 --cover 2x2x2 --field 3"


@pytest.fixture
def run(capsys):
    np.savetxt("torus.csv", POINTS, delimiter=",")
    Path("path.simplices").write_text("0 1 1\n1 2 2\n")

    def call(command, code=0):
        try:
            found = main(command.split())
        except SystemExit as stop:
            found = stop.code
        out, err = capsys.readouterr()
        assert found == code, err
        return err if code else out

    return call


def printed(output, title):
    block = re.search(rf"^{title} over .*\n((?:  [\[(].*\n)*)", output, re.MULTILINE)[1]
    return [list(map(float, line.strip(" [()").split(","))) for line in block.splitlines()]


def test_the_main_job_prints_pages_and_gudhis_barcode(run):
    output, tree = (
        run(PAGES + " --report"),
        gudhi.RipsComplex(points=POINTS, max_edge_length=0.4).create_simplex_tree(3),
    )
    tree.compute_persistence(3)
    assert [printed(output, f"H_{n}") for n in range(3)] == [gudhi_bars(tree, n) for n in range(3)]
    for expected in (
        "E^1 over GF(3)",
        "p=2",
        "d^1: (1, 0) -> (0, 0)",
        "collapses at E^",
        "extensions glued",
        "piece 7",
        "alive at",
    ):
        assert expected in output


@pytest.mark.slow
def test_every_output_holds_the_result(run):
    endings = ("json", "csv", "pers", "specseq", "seqsee.json", "png", "svg", "pdf")
    output = run(PAGES + "".join(f" -o out.{end}" for end in endings))
    expected, written = printed(output, "H_1"), json.loads(Path("out.json").read_text())
    assert [[b, np.inf if d is None else d] for b, d in written["dims"][1]["barcode"]] == expected
    rows = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert [[float(row["birth"]), float(row["death"])] for row in rows if row["dim"] == "1"] == expected
    assert (
        ss.read("out.pers")[1].tolist()
        == gudhi.read_persistence_intervals_in_dimension("out.pers", 1).tolist()
        == expected
    )
    assert run("pages out.specseq") == output and printed(run("barcode out.pers"), "H_1") == expected
    charts = json.loads(Path("out.seqsee.json").read_text())["charts"]
    assert sum(len(chart["edges"]) for chart in charts) > 0
    for chart, page in zip(charts, written["pages"], strict=True):
        ends = [
            [[chart["nodes"][edge[end]][axis] for axis in "xy"] for end in ("source", "target")]
            for edge in chart["edges"]
        ]
        assert ends == [[arrow["source"], arrow["target"]] for arrow in page["differentials"]]
        name = f"$E^{{{page['r']}}}"
        assert chart["header"]["metadata"]["displaytitle"] == name + "$"
        assert chart["nodes"]["0_0"]["label"] == f"{name}_{{0,0}}$: {len(page['entries'][0]['barcode']):,} bars"
    assert [Path(f"out.{end}").read_bytes()[1:4] for end in ("png", "svg", "pdf")] == [b"PNG", b"?xm", b"PDF"]


@pytest.mark.slow
def test_the_other_commands(run):
    assert (
        printed(run("barcode torus.csv --alpha"), "H_2")
        == printed(run("pages torus.csv --alpha --cover 3"), "H_2")
        == bars(ss.alpha(POINTS), 2)
    )
    assert len(printed(run("barcode torus.csv --max-edge .3 --bars 3 --field 4"), "H_0")) == 3
    Path("ends.txt").write_text("0 3\n2 5\n")
    assert printed(run("relative path.simplices ends.txt -o pack.png"), "H_1 relative") == [[5, np.inf]]
    assert printed(run("relative path.simplices --vertices 0,2-2 --field Q"), "H_0 kernel") == [[2, np.inf]]
    Path("heights.txt").write_text("1\n7\n2\n")
    assert printed(run("extended path.simplices --values heights.txt -o ext.svg"), "H_0 ordinary") == [[2, 7]]
    Path("roof.off").write_text("OFF\n3 1 0\n0 0 1\n1 0 4\n0 3 2\n3 0 1 2\n")
    assert [printed(run(f"extended roof.off {flag}"), "H_0 extended_plus") for flag in ("", "--axis 1")] == [
        [[1, 4]],
        [[0, 3]],
    ]
    np.save("ring.npy", np.pad([[5.0]], 1))
    assert printed(run("extended ring.npy --format image"), "H_1 ordinary") == [[0, 5]]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("barcode missing.csv", "missing.csv: No such file"),
        ("barcode .", "holds no slices"),
        ("barcode torus.csv --field 6", "neither a prime"),
        ("barcode torus.csv --max-edge -1", "at least 0"),
        ("barcode torus.csv --max-dim 9", "would have about"),
        ("barcode torus.csv --max-edge .3 --max-cells 500", "--max-cells"),
        ("barcode torus.csv -o torus.csv", "would be lost"),
        ("barcode torus.csv -o out.xyz", "must end in"),
        ("barcode torus.csv -o nowhere/out.csv", "no folder"),
        ("barcode path.simplices --alpha", "file of points"),
        ("pages torus.csv --max-edge .4 --overlap .1", "misses the simplex"),
        ("pages torus.csv --max-edge .4 --cover 2x0", "such as 2x2x2"),
        ("pages torus.csv --max-edge .4 --cover 2x2x2x2", "4 divisions for 3"),
        ("pages path.simplices --cover 2x2", "needs coordinates"),
        ("pages path.simplices --scheduler nonsense", "tcp://HOST:8786"),
        ("relative path.simplices", "either"),
        ("relative path.simplices --vertices 0-999999999999", "past the 3 vertices"),
        ("extended path.simplices --values torus.csv", "one value for each"),
        ("", "required"),
    ],
)
def test_a_mistake_gets_a_message_and_code_2(run, command, message):
    assert message in run(command, 2)


def test_phat_is_over_gf2_only(run):
    Path("edge.dat").write_text("0\n0\n1 0 1\n")
    assert printed(run("barcode edge.dat"), "H_0") == [[0, np.inf], [1, 2]]
    assert "no signs" in run("barcode edge.dat --field 3", 2)


def test_help_and_version(run):
    assert run("--version") == f"specseq {ss.__version__}\n"
    assert all(
        "examples:\n  specseq" in run(f"{command} --help")
        for command in ("", "pages", "barcode", "relative", "extended")
    )


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a terminal and process groups")
@pytest.mark.slow
def test_ctrl_c_stops_the_whole_process_group():
    np.save("cloud.npy", np.random.default_rng(0).random((200_000, 3)))
    command = [
        sys.executable,
        "-m",
        "specseq",
        "pages",
        "cloud.npy",
        "--max-edge",
        "0.033",
        "--max-dim",
        "2",
        "--cover",
        "4x4x4",
    ]
    terminal, end = os.openpty()
    with subprocess.Popen(
        [*command, "--bars", "0"], stdout=subprocess.PIPE, stderr=end, start_new_session=True
    ) as process:
        os.close(end)
        seen = b""
        while b"merging" not in seen:  # on a terminal the bar appears by itself
            seen += os.read(terminal, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130 and process.stdout.read() == b""
    os.close(terminal)
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


@pytest.mark.slow
def test_importing_loads_nothing_heavy_and_a_read_only_install_works():
    script = """
import sys, tempfile, specseq
assert not {"galois", "networkx", "matplotlib", "dask"} & set(sys.modules)
def read_only(**_):
    raise PermissionError
tempfile.TemporaryFile = read_only
print(specseq.Module([0], [2], [[1]]).barcode().tolist())
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": "empty", "XDG_CACHE_HOME": os.path.abspath("empty")}
    result = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert result.stdout == "[[0.0, 2.0]]\n" and result.stderr.count("compiling") == 1


def test_saved_pairs_and_extended_persistence_are_inputs(run):
    path = ss.SimplicialComplex([[0, 1], [1, 2]], [1, 2])
    ss.save(ss.relative(path, [0, 2]), "pair.specseq")
    ss.save(ss.extended(path, [0, 2, 1]), "extended.specseq")
    assert (
        printed(run("relative pair.specseq"), "H_1 relative")
        == printed(run("barcode pair.specseq"), "H_1")
        == [[2, np.inf]]
    )
    assert printed(run("extended extended.specseq"), "H_0 ordinary") == [[1, 2]] and "E^1" in run("pages pair.specseq")
    assert "a pair already" in run("relative pair.specseq --vertices 0", 2)


@pytest.mark.slow
def test_a_name_that_the_locale_lacks_is_escaped():
    Path("cells.csv").write_text("x,y,type\n0,0,T\n0,2,T\n1,1,tumör\n", encoding="utf-8")
    command = [sys.executable, "-m", "specseq", "relative", "cells.csv", "--colours", "type"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0 and rb"1 tum\xf6r" in done.stdout
