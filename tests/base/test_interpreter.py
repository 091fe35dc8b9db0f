"""Kernels in the interpreter: they give what compiled code gives, and hand over to it when the work is large."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import specseq as ss
from specseq.base import interpreter
from specseq.base.arrays import Indices, Watch, WritableOffsets
from specseq.base.interpreter import Abandoned, Interpreter
from specseq.base.jit import Kernel, kernel
from specseq.cli.compiling import kernel_names
from specseq.linalg import barcode_basis
from specseq.linalg.kernels.bar_sorting import sort_bars
from specseq.linalg.kernels.sorting import sort_above
from specseq.spaces.rips.kernels.short_edges import short_edges

ROOT = Path(__file__).parents[2]


@pytest.fixture
def as_for_users(monkeypatch):
    monkeypatch.delenv("SPECSEQ_ALWAYS_COMPILE")


class Tally(NamedTuple):
    totals: WritableOffsets
    stride: int


def add_up_to(tally: Tally, stop: int, watch: Watch) -> int:
    for i in range(stop):
        tally.totals[0] += tally.stride * i
        watch[1] += 1
    return tally.totals[0]


def product(factors: Indices) -> int:
    return factors[0] * factors[1]


@pytest.mark.parametrize(("stop", "is_compiled"), [(10, False), (interpreter.ALLOWANCE, True)])
def test_tiny_arguments_that_mean_much_work_are_compiled_and_written_to_once(as_for_users, stop, is_compiled):
    adding = kernel(add_up_to)
    totals = np.array([7])
    watch = np.zeros(2, np.int64)
    result = adding(Tally(totals, 2), stop, watch)
    assert type(result) is int and result == totals[0] == 7 + stop * (stop - 1)
    assert watch[1] == stop and (adding.compiled is not None) == is_compiled


def test_many_tiny_calls_end_up_compiled(as_for_users):
    multiplying = kernel(product)
    factors = np.array([6, 7], np.int32)
    assert multiplying(factors) == 42 and multiplying.compiled is None
    assert {multiplying(factors) for _ in range(5000)} == {42} and multiplying.compiled is not None


def test_large_arguments_are_not_tried(as_for_users):
    multiplying = kernel(product)
    assert multiplying(np.ones(10**5, np.int32)) == 1
    assert multiplying.interpreter.lines_left == interpreter.ALLOWANCE


@pytest.mark.filterwarnings("error")
def test_a_product_past_32_bits_is_left_to_compiled_code(as_for_users):
    assert kernel(product)(np.array([2**20, 2**20], np.int32)) == 2**40


def test_the_tests_run_compiled_kernels():
    multiplying = kernel(product)
    assert multiplying(np.array([6, 7], np.int32)) == 42 and multiplying.compiled is not None


def test_what_another_thread_writes_meanwhile_is_kept():
    shared = np.zeros(2, np.int64)

    def write_first(entries):
        entries[0] = 1
        shared[1] = 2

    Interpreter(write_first, ["WritableOffsets"]).run([shared])
    assert shared.tolist() == [1, 2]


def test_a_debugger_gets_its_tracer_back():
    def tracer(*_):
        return None

    adding = kernel(add_up_to).interpreter
    adding.lines_left = 1000
    before = sys.gettrace()
    sys.settrace(tracer)
    try:
        with pytest.raises(Abandoned):
            adding.run([Tally(np.array([0]), 1), 1000, np.zeros(2, np.int64)])
        assert sys.gettrace() is tracer
    finally:
        sys.settrace(before)


def of_one_space(space, field):
    for n in range(3):
        bars = space.bars(n, field)
        yield space.barcode(n, field).tolist()
        if len(bars):
            cycle = space.cycle(n, 0, field)
            yield cycle, str(space.class_of(n, cycle, field=field)), space.cohomology(n, field).cocycle(0)


def of_every_kernel(points, volume, field):
    """Yield the answers of small calls that between them reach every kernel. A new kernel needs a call here."""
    ring = np.column_stack([np.cos(np.arange(9) * 0.7), np.sin(np.arange(9) * 0.7)])
    for space in (ss.rips(points, max_dim=2), ss.rips(ring, 1.5, 2), ss.cubical(volume), ss.examples.klein_bottle()):
        yield from of_one_space(space, field)
    yield [ss.cubical(volume.reshape(6, 8)).barcode(n, field).tolist() for n in range(2)]
    yield ss.cubical(volume).bars(1, field).birth_at.tolist()
    yield ss.merge(ss.rips(points, 2), ss.Cover.grid(points, (2, 2), 2), field=field).barcode(1).tolist()
    yield str(ss.relative(ss.rips(points), range(7), field=field).sixpack(1))
    yield str(ss.relative(ss.cubical(volume), ss.cubical(volume + volume[::-1]), field=field).cycle(1, 0))
    yield str(ss.local_barcodes(ss.examples.klein_bottle(), 2, field=field))

    sequence = ss.mayer_vietoris(ss.rips(ring, 1.0), ss.Cover.grid(ring, (2, 2), 1.0), field=field)
    yield str(sequence[2]), sequence.cycle(1, 0), sequence.gluing(1)

    group = ss.examples.klein_bottle().integral_homology(1)
    yield str(group), group.cycles

    stream = ss.Stream(field)
    for simplex, degree in [([1], 1), ([2], 4), ([1, 2], 6), ([3], 2), ([1, 3], 3), ([2, 3], 5)]:
        stream.add(simplex, degree)
    yield stream.barcode(0).tolist()

    np.array([3, 0, 0, 0, 0, 1, 2, 0, 1], "<i8").tofile("edge.bin")
    yield ss.read("edge.bin").barcode(0).tolist()

    # Small input may never come to these.
    keys = (points.ravel() - 2).view(np.int64)
    sort_above(keys, 0)
    yield keys.tolist()
    yield [part.tolist() for part in short_edges(points.T.copy(), 0, len(points), 2.0, 2.0)]
    ends = np.tile(points, (3, 1)).ravel()
    order = np.arange(len(ends) // 2, dtype=np.int32)
    sort_bars(ends, order, np.empty_like(ends), np.empty_like(order))
    yield ends.tolist(), order.tolist()


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("field", [2, 9, 2**31 - 1])
def test_every_kernel_gives_the_same_either_way(rng, field, monkeypatch, request):
    points = rng.integers(0, 5, (14, 2)) + rng.integers(0, 2, (14, 2)) / 3  # with ties
    volume = rng.integers(0, 5, (4, 4, 3))
    volume[1, 1, :] = 6  # a tunnel, so that dim 1 has a bar
    interpreted = set()

    def interpret(self, *arguments):
        interpreted.add(self)
        self.interpreter.lines_left = 10**9
        return self.interpreter.run(arguments)

    def compare_routes():
        expected = list(of_every_kernel(points, volume, field))
        with monkeypatch.context() as patch:
            patch.setattr(Kernel, "__call__", interpret)
            assert list(of_every_kernel(points, volume, field)) == expected

    compare_routes()
    request.getfixturevalue("never_listed")
    monkeypatch.setattr(barcode_basis, "_MANY_KILLERS", 0)
    compare_routes()
    missed = [name.name for name in kernel_names() if name.kernel() not in interpreted]
    assert not missed, f"give these kernels a call in of_every_kernel: {', '.join(missed)}"


SMALL_CALLS = """
import numpy as np
rng = np.random.default_rng(0)
for space in ss.SimplicialComplex([(0, 1, 2)]), ss.cubical(rng.random((8, 8))), ss.rips(rng.random((10, 2))):
    space.barcode(0), space.barcode(1, 9), space.cycle(0, 0)
"""


@pytest.mark.slow
def test_the_examples_of_the_paper_and_other_small_input_compile_nothing(as_for_users, tmp_path):
    cells = json.loads((ROOT / "notebooks" / "1-the-paper.ipynb").read_text(encoding="utf-8"))["cells"]
    lines = [line.rstrip("\n") for cell in cells if cell["cell_type"] == "code" for line in cell["source"]]
    program = "\n".join(["display = print", *(line for line in lines if not line.startswith("%")), SMALL_CALLS])
    variables = {"NUMBA_CACHE_DIR": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path), "MPLBACKEND": "agg"}
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", program]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "compiling" not in done.stderr and not list(tmp_path.rglob("*.nbc"))
