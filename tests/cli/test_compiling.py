"""The command that fills the cache of kernels."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from specseq.base.kernel_cache import PACKAGE
from specseq.cli import compiling, main
from specseq.cli.compiling import KernelName, kernel_names

TWO_KERNELS = [
    KernelName("specseq.linalg.kernels.arithmetic", "entrywise"),
    KernelName("specseq.linalg.kernels.reduction", "columns_needed"),
]


@pytest.fixture
def empty_cache(monkeypatch, tmp_path):
    """The cache is in the folders `first` and `home`, and the package has only two kernels."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "first"))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "first"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(compiling, "kernel_names", lambda: TWO_KERNELS)


def test_no_kernel_is_missed():
    in_source = []
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.FunctionDef) and "kernel" in map(ast.unparse, node.decorator_list):
                in_source.append((path.stem, node.name))
    found = [(name.module.rpartition(".")[2], name.name) for name in kernel_names()]
    assert sorted(found) == sorted(in_source) and len(found) > 20


@pytest.mark.slow
def test_later_runs_compile_nothing(empty_cache, capsys):
    assert main(["compile", "--workers", "2"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith(f"All 2 kernels are compiled, in {Path('first').absolute()}")
    assert [line.split()[0] for line in err.splitlines()] == ["compiling", "1/2", "2/2"]

    assert main(["compile"]) == 0
    assert capsys.readouterr() == (out, "")

    program = "import specseq as ss, numpy as np; print(ss.Module([], field=7).field.divide(*np.int32([[1], [2]])))"
    later = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (later.stdout, later.stderr) == ("[4]\n", "")


@pytest.mark.slow
def test_it_says_when_only_the_folder_of_the_user_can_be_written(empty_cache, capsys):
    Path("first").touch()
    assert main(["compile", "--workers", "1"]) == 0
    out, err = capsys.readouterr()
    assert os.path.abspath("home") in out and "first" in err.splitlines()[0] and "cannot be written" in err


def test_it_says_when_no_folder_can_be_written(empty_cache, specseq):
    Path("first").touch()
    Path("home").touch()
    error = specseq("compile", code=2)
    assert all(word in error for word in ("first", "home", "Not a directory", "NUMBA_CACHE_DIR"))


def test_it_says_when_the_compiler_is_off(monkeypatch, specseq):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    assert "NUMBA_DISABLE_JIT" in specseq("compile", code=2)
