"""Running tasks on whatever executor the user has."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from ..limits import LimitError
from ..work import progress_bar, usable_cores
from .cluster import Cluster, TaskError, check_version, own_version

T = TypeVar("T")


def local_threads(executor: Any) -> int:
    """How many threads of this process the user has granted. The pages of the merged model turn on as many."""
    granted = executor._max_workers if isinstance(executor, ThreadPoolExecutor) else 1  # noqa: SLF001
    return usable_cores() if executor is None else min(granted, usable_cores())


def travelling_bytes(value: Any) -> int:
    """The size of a value on the wire, without copying its arrays."""
    buffers: list[pickle.PickleBuffer] = []
    return len(pickle.dumps(value, 5, buffer_callback=buffers.append)) + sum(
        memoryview(part).nbytes for part in buffers
    )


def _call(task: Callable[[], T]) -> T:
    return task()


class _Opaque:
    """Hides a task from Dask, which would take a dataclass apart to look for its own collections.

    It also holds the caller's version, since a worker may join after the merge has begun.
    """

    def __init__(self, task: Callable[[], Any]) -> None:
        self.task, self.version = task, own_version()

    def __call__(self) -> Any:
        check_version("its worker", own_version(), self.version)
        return self.task()


class Runner:
    def __init__(self, executor: Executor, bar: Any, cluster: Cluster | None) -> None:
        self._executor, self._bar, self._cluster = executor, bar, cluster

    def run(self, tasks: Iterable[tuple[str, Callable[[], T]]], weights: list[int] | None = None) -> list[T]:
        """The results of named tasks, in order. The first failure, or an interrupt, cancels the rest."""
        futures: dict[Future[T], tuple[str, int]] = {}
        try:
            for i, (name, task) in enumerate(tasks):
                futures[self._executor.submit(_call, _Opaque(task))] = name, weights[i] if weights else 0
            pending = set(futures)
            while pending:
                # The timeout lets Ctrl-C through on Windows, and keeps the clock of the bar running.
                done, pending = wait(pending, 0.5, FIRST_COMPLETED)
                if self._cluster is not None and not done:
                    self._cluster.check_workers()
                for future in done:
                    _check(future, futures[future][0])
                if self._bar is not None:
                    self._bar.update(sum(futures[future][1] for future in done))
            return [future.result() for future in futures]
        except BaseException as error:
            for future in futures:
                future.cancel()
            if self._cluster is not None and isinstance(error, Exception):
                self._cluster.check_open()  # the cause, if every task failed at once
            raise


def too_large(name: str, error: LimitError) -> LimitError:
    return LimitError(f"in {name}, {error} More pieces may also help.")


def _check(future: Future[Any], name: str) -> None:
    try:
        future.result()
    except LimitError as error:
        raise too_large(name, error) from None
    except CancelledError as error:
        raise TaskError(
            f"the task for {name} was cancelled, as happens when its executor or cluster is closed or restarted: "
            "keep that open until the merge returns"
        ) from error
    except Exception as error:
        reason = f"{type(error).__name__}: {error}".removesuffix(": ")
        raise TaskError(f"the task for {name} failed with {reason}") from error


@contextmanager
def running(executor: Any, work: int, progress: bool | None) -> Iterator[Runner]:
    """A runner on threads of our own, on a `concurrent.futures` executor, or on a Dask client."""
    own = ThreadPoolExecutor(usable_cores(), "specseq") if executor is None else None
    cluster = Cluster(executor) if hasattr(executor, "get_executor") else None
    executor = own or (executor if cluster is None else cluster.executor)
    if not hasattr(executor, "submit"):
        raise TypeError(
            f"executor must be None, a concurrent.futures.Executor or a dask.distributed.Client, not {executor!r}: "
            "for n threads, pass ThreadPoolExecutor(n)"
        )
    bar = progress_bar("merging", work, progress)
    try:
        yield Runner(executor, bar, cluster)
    finally:
        if bar is not None:
            bar.close()
        if cluster is not None:
            cluster.release()
        if own is not None:
            own.shutdown(wait=False, cancel_futures=True)
