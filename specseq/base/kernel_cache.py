"""The cache of compiled kernels on disk.

Each kernel has one file, whose name holds digests of all that its code depends on. So whoever writes under a name
writes the same code, and neither a race nor a failed write can leave an old kernel running. Numba's own cache does not
promise that. Nor does it read a folder that it cannot write, such as one that was filled for a container image.
"""

from __future__ import annotations

import hashlib
import os
import pickle
import re
import sys
import tempfile
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.serialize import dumps
from numba.misc.appdirs import user_cache_dir

PACKAGE = Path(__file__).parents[1]
_COMPILER_MODULES = ("arrays", "compiler", "instructions", "jit", "linking", "operators", "rationals")
_COMPILER_FILES = [PACKAGE / "base" / f"{name}.py" for name in _COMPILER_MODULES]
_KERNEL_DECORATOR = re.compile(rb"\n@(kernel|\w*step)\r?\n")
_DIGEST_DIGITS = 16
_KEPT_SECONDS = 90 * 24 * 3600  # for the code of other processors and other versions of Numba


def kernel_sources() -> list[Path]:
    """Return every file that holds a kernel or a part of one, or that says how kernels are compiled."""
    return [
        path
        for path in sorted(PACKAGE.rglob("*.py"))
        if path.parent.name == "kernels" or path in _COMPILER_FILES or _KERNEL_DECORATOR.search(path.read_bytes())
    ]


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_DIGEST_DIGITS]


def _digest_of_sources() -> str | None:
    """Return a digest of the kernels as they are on disk now, or None if they cannot be read."""
    try:
        sources = [path.read_bytes() for path in kernel_sources()]
    except OSError:
        return None
    return _digest(b"\0".join(sources)) if sources else None  # there are none in a zipped or frozen program


_IMPORTED_SOURCES = _digest_of_sources()  # taken now, since an upgrade may come before a kernel's first call


def _digest_of_machine() -> str:
    """Return a digest of the processor, and of the versions and the settings of the tools that compile for it."""
    with global_compiler_lock:
        processor = cpu_target.target_context.codegen().magic_tuple()
    versions = (sys.implementation.cache_tag, getattr(sys, "abiflags", ""), numba.__version__, llvmlite.__version__)
    settings = (numba.config.OPT, numba.config.BOUNDSCHECK)
    return _digest(repr((processor, versions, settings)).encode())


def cache_folders() -> list[Path]:
    """Return the folders of the cache. All are read, and the first that can be written is.

    The first is in NUMBA_CACHE_DIR if that is set, and otherwise in the package. The second is the user's own.
    """
    name = f"specseq-{_digest(os.fsencode(PACKAGE.resolve()))}"  # two installations must not clear each other's files
    chosen = numba.config.CACHE_DIR
    first = Path(chosen, name) if chosen else PACKAGE / "__pycache__" / "kernels"
    return [first, Path(user_cache_dir("numba", appauthor=False), name)]


def writable_folder() -> Path:
    """Return the first folder of the cache that can be written, or raise OSError with the reason for each."""
    reasons = []
    for folder in cache_folders():
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            reasons.append(f"{folder} ({error.strerror})")
        else:
            return folder
    raise OSError(f"neither {' nor '.join(reasons)} can be written")


class CacheEntry:
    """The file of one kernel, for these sources and this machine. It holds a checksum, and then the pickled code."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._kernel_name = f"{function.__module__}.{function.__name__}"

    @cached_property
    def _file_name(self) -> str:
        return f"{self._kernel_name}-{_IMPORTED_SOURCES}-{_digest_of_machine()}.nbc"

    def _read_from(self, folder: Path) -> bytes | None:
        """Return the pickled code, or None if the file is missing or damaged. A crash can leave a gap in it."""
        try:
            content = (folder / self._file_name).read_bytes()
        except OSError:
            return None
        checksum = content[:_DIGEST_DIGITS]
        pickled = content[_DIGEST_DIGITS:]
        return pickled if _digest(pickled).encode() == checksum else None

    def folder(self) -> Path | None:
        """Return the first folder that holds this kernel whole, if any does."""
        return next((folder for folder in cache_folders() if self._read_from(folder)), None)

    def load(self) -> CompileResult | None:
        """Return the kernel's machine code, ready to run, or None if the cache lacks it."""
        pickled = next(filter(None, map(self._read_from, cache_folders())), None)
        if pickled is None:
            return None
        with global_compiler_lock:
            cpu_target.target_context.refresh()  # the first time, this sets up what compiled code calls
            return CompileResult._rebuild(cpu_target.target_context, *pickle.loads(pickled))  # noqa: SLF001

    def save(self, code: CompileResult) -> None:
        """Store the kernel's machine code, or raise OSError."""
        if _IMPORTED_SOURCES is None or not self._kernel_name.startswith(f"{PACKAGE.name}."):
            raise OSError(f"the source of {self._kernel_name} is not in {PACKAGE}")
        if _digest_of_sources() != _IMPORTED_SOURCES:  # this process may have imported some files of each version
            raise OSError(f"the files in {PACKAGE} have changed since they were imported")
        if code.library.has_dynamic_globals:
            raise OSError(f"the code of {self._kernel_name} holds addresses that are good only in this process")
        folder = writable_folder()
        self._remove_stale_files(folder)  # first, since that may make room
        with global_compiler_lock:
            pickled = dumps(code._reduce())  # noqa: SLF001
        unfinished = folder / f"{self._file_name}.{uuid.uuid4().hex}"
        try:
            unfinished.write_bytes(_digest(pickled).encode() + pickled)
            os.replace(unfinished, folder / self._file_name)
        finally:
            unfinished.unlink(missing_ok=True)

    def _remove_stale_files(self, folder: Path) -> None:
        for path in folder.glob("*.nbc*"):  # with those that a killed process left unfinished
            with suppress(OSError):  # another process may be doing the same
                if self._is_stale(path):
                    path.unlink()

    def _is_stale(self, path: Path) -> bool:
        """Is a file from other sources, or an old one of this kernel, for a processor that may be gone?"""
        if f"-{_IMPORTED_SOURCES}-" not in path.name:
            return True
        return path.name.startswith(f"{self._kernel_name}-") and path.stat().st_mtime < time.time() - _KEPT_SECONDS
