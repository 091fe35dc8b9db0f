"""The executor that the flags choose."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from .inputs import Arguments


@contextmanager
def chosen_executor(arguments: Arguments) -> Iterator[Any]:
    if arguments.scheduler is not None:
        try:
            from distributed import Client
        except ImportError:
            raise ImportError(
                '--scheduler needs Dask: install specseq with its extra, as in pip install ".[dask]"'
            ) from None
        try:
            client = Client(arguments.scheduler, timeout=10, set_as_default=False)
        except OSError as error:
            raise OSError(
                f"no Dask scheduler answers at {arguments.scheduler}: start one with `dask scheduler`"
            ) from error
        with client:
            yield client
        return
    pool = ThreadPoolExecutor(arguments.workers) if arguments.workers else None
    try:
        yield pool
    finally:
        if pool is not None:
            pool.shutdown(wait=False, cancel_futures=True)
