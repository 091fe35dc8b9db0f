"""The cache of compiled kernels, and running without it. Each case needs a process of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import specseq as ss
from specseq.base import interpreter
from specseq.base.kernel_cache import PACKAGE, kernel_sources
from specseq.cli.compiling import kernel_names

PRODUCT = "import specseq as ss; print((3 * ss.graded_matrix([[4]], [0], [0], field=7)).toarray().item())"


def run(program, **environment):
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), "compiling" in done.stderr


@pytest.mark.slow
def test_the_cache_survives_damage_and_notices_an_upgrade():
    shutil.copytree(Path(ss.__file__).parent, "specseq", ignore=shutil.ignore_patterns("__pycache__"))
    environment = {"NUMBA_CACHE_DIR": os.path.abspath("cache"), "PYTHONPATH": os.getcwd()}
    assert [run(PRODUCT, **environment) for _ in range(2)] == [("5", True), ("5", False)]
    for path in cached_code():
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert [run(PRODUCT, **environment) for _ in range(2)] == [("5", True), ("5", False)]
    product = "import specseq as ss; A = ss.graded_matrix([[4]], [0], [0], field=7); print((A @ A).toarray().item())"
    assert run(product, **environment) == ("2", False)
    arithmetic = Path("specseq/linalg/kernels/arithmetic.py")  # the product's kernel is in another file
    arithmetic.write_text(arithmetic.read_text().replace("% np.uint64(p)", "% np.uint64(p + 4)"))
    assert run(product, **environment) == ("5", True)


KERNEL = """from __future__ import annotations
from ..base.jit import kernel
@kernel
def answer(x: int) -> int:
    return x + {}
"""
IMPORT = "from specseq.linalg.probe import answer\n"
ANSWER = IMPORT + "print(answer(0))"
FULL_DISK = """
import os
replace = os.replace
def failing(source, target):
    if str(target).endswith(".nbc"):
        raise OSError(28, "No space left on device")
    replace(source, target)
os.replace = failing
"""


@pytest.fixture
def probe(monkeypatch):
    """The file of a small kernel, in a copy of the package that has a cache of its own."""
    shutil.copytree(Path(ss.__file__).parent, "specseq", ignore=shutil.ignore_patterns("*.nbc"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", os.path.abspath("cache"))
    monkeypatch.setenv("PYTHONPATH", os.getcwd())
    path = Path("specseq/linalg/probe.py")
    path.write_text(KERNEL.format(1))
    assert run(ANSWER) == ("1", True)
    return path


def cached_code():
    return sorted(Path("cache").rglob("*.nbc*"))


@pytest.mark.slow
def test_a_write_that_fails_leaves_no_old_kernel_running(probe):
    probe.write_text(KERNEL.format(22))
    assert run(FULL_DISK + ANSWER) == ("22", True)
    assert [run(ANSWER), run(ANSWER)] == [("22", True), ("22", False)]


@pytest.mark.slow
def test_a_process_from_before_an_upgrade_saves_nothing_for_later_ones(probe):
    shutil.rmtree("cache")
    upgrade = f"import pathlib; pathlib.Path({str(probe)!r}).write_text({KERNEL.format(22)!r})\n"
    assert run(IMPORT + upgrade + ANSWER) == ("1", True)
    assert run(ANSWER) == ("22", True)


@pytest.mark.slow
def test_two_processors_share_a_cache_and_stale_code_leaves_it(probe):
    (of_first,) = cached_code()
    assert run(ANSWER, NUMBA_CPU_NAME="generic") == ("1", True)
    assert [run(ANSWER), run(ANSWER, NUMBA_CPU_NAME="generic")] == [("1", False), ("1", False)]

    (of_second,) = set(cached_code()) - {of_first}
    os.utime(of_second, (0, 0))
    of_first.unlink()
    assert run(ANSWER) == ("1", True)
    assert cached_code() == [of_first]

    probe.write_text(KERNEL.format(22))
    assert run(ANSWER) == ("22", True)
    assert len(cached_code()) == 1


@pytest.mark.slow
def test_code_with_a_gap_in_it_is_not_run(probe):
    (path,) = cached_code()
    code = bytearray(path.read_bytes())
    middle = len(code) // 2
    code[middle : middle + 512] = bytes(512)
    path.write_bytes(code)
    assert run(ANSWER) == ("1", True)


READ_ONLY = """
import tempfile
def refusing(**_):
    raise PermissionError(30, "Read-only file system")
tempfile.TemporaryFile = refusing
"""


@pytest.mark.slow
def test_a_cache_that_cannot_be_written_is_still_read_even_for_small_input(probe):
    os.utime(probe, (0, 0))  # as in the layer of a container image
    program = READ_ONLY + ANSWER + "\nassert answer.compiled is not None"
    assert run(program, SPECSEQ_ALWAYS_COMPILE="0") == ("1", False)


def test_the_key_covers_every_file_that_a_kernel_or_a_step_is_in():
    sources = set(kernel_sources())
    kernel_names()  # which imports them
    declared = map(Path, interpreter._counted_files)  # noqa: SLF001
    in_package = {path for path in declared if path.is_relative_to(PACKAGE)}
    assert len(in_package) > 20 and in_package <= sources
    compiling = {path for path in PACKAGE.glob("base/*.py") if b"from numba" in path.read_bytes()}
    assert compiling - sources == {PACKAGE / "base" / "kernel_cache.py"}


@pytest.mark.slow
def test_every_field_works_with_the_compiler_off():
    program = (
        "import numpy as np, specseq as ss; X = ss.rips(ss.examples.torus_points(40), 1.1, 2); "
        "Y = ss.cubical(np.random.default_rng(0).integers(0, 9, (4, 4, 4))); K = ss.examples.klein_bottle(); "
        "print([(Z.barcode(n, k).tolist(), Z.cycle(1, 0, k)) "
        "for Z in (X, Y, K) for n in range(3) for k in (2, 3, 4, 2**31 - 1)])"
    )
    assert run(program, NUMBA_DISABLE_JIT="1")[0] == run(program)[0]
