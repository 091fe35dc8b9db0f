"""The command `compile`, which fills the cache of kernels, so that no later run waits for the compiler."""

from __future__ import annotations

import importlib
import multiprocessing
import signal
import sys
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from typing import NamedTuple

import numba

from ..base.jit import Kernel
from ..base.kernel_cache import PACKAGE, cache_folders, kernel_sources, writable_folder
from ..base.work import usable_cores


@dataclass(frozen=True, kw_only=True)
class CompileFlags:
    """The flags of this command, which reads no file and so has none of the others."""

    workers: int | None = None


class KernelName(NamedTuple):
    """What another process needs to find a kernel."""

    module: str
    name: str

    def kernel(self) -> Kernel:
        return getattr(importlib.import_module(self.module), self.name)


def kernel_names() -> list[KernelName]:
    """Return the name of every kernel of the package."""
    names = []
    for path in kernel_sources():
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        module = importlib.import_module(".".join(parts).removesuffix(".__init__"))
        for name, value in vars(module).items():
            if isinstance(value, Kernel) and value.function.__module__ == module.__name__:
                names.append(KernelName(module.__name__, name))
    return names


def fill_cache(flags: CompileFlags) -> None:
    """Compile the kernels that the cache lacks, and print where they all are."""
    if numba.config.DISABLE_JIT:
        raise ValueError("NUMBA_DISABLE_JIT has switched the compiler off: unset it")
    names = kernel_names()
    missing = [name for name in names if name.kernel().cache_entry.folder() is None]
    if missing:
        _check_cache()
        _compile_in_processes(missing, workers=min(flags.workers or usable_cores(), len(missing)))
    folders = {name.kernel().cache_entry.folder() for name in names}
    if None in folders:
        raise OSError("some kernels left the cache while it was being filled: run this command again")
    print(f"All {len(names)} kernels are compiled, in {' and '.join(sorted(map(str, folders)))}")


def _check_cache() -> None:
    """Refuse to start if the results would be lost, and say so if they will go to the second choice of folder."""
    try:
        folder = writable_folder()
    except OSError as error:
        raise _cannot_save(error) from None
    first_choice = cache_folders()[0]
    if folder != first_choice:
        _say(f"specseq: warning: {first_choice} cannot be written, so the kernels go to this user's own {folder}")


def _compile_in_processes(names: list[KernelName], workers: int) -> None:
    """Compile and save kernels, with a line for each. Threads would not help, since Numba compiles under one lock."""
    longest_first = sorted(names, key=lambda name: len(name.kernel().function.__code__.co_code), reverse=True)
    _say(f"compiling {len(names)} kernels, {workers} at a time")
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=_end_quietly_on_ctrl_c)
    try:
        futures = {pool.submit(_compile_and_save, name): name for name in longest_first}
        for count, future in enumerate(as_completed(futures), start=1):
            future.result()
            _say(f"{count}/{len(names)} {futures[future].name}")
    except BrokenProcessPool:
        raise OSError("a compiling process was ended, perhaps for want of memory: try fewer --workers") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _end_quietly_on_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def _compile_and_save(name: KernelName) -> None:
    kernel = name.kernel()
    code = kernel.compile()
    try:
        kernel.cache_entry.save(code)
    except OSError as error:
        raise _cannot_save(error) from None


def _cannot_save(cause: OSError) -> OSError:
    return OSError(f"the kernels cannot be saved: {cause}. Set NUMBA_CACHE_DIR to a writable folder with room in it")


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
