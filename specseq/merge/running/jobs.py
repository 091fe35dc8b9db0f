"""A job, the form in which a worker runs it, what comes back from it, and the errors that a user gets if it fails.

The caller numbers each `Job` and wraps it in a `Call`. A worker turns that into an `Outcome`, which has two sides: the
result that goes *onward* to the jobs that need this one, and a `Receipt` for the caller.
"""

from __future__ import annotations

import os
import pickle
import platform
import secrets
import sys
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

from ...base.arguments import BadValue
from ...base.limits import LimitError, limits_in_force, obeying


class TaskError(RuntimeError):
    """A task of a merge failed, or its cluster did. The message names the piece; `__cause__` is the original error."""


class StoreError(OSError):
    """The store of a merge cannot be written or read. It reaches the user as it is, even when a worker meets it."""


class Job(NamedTuple):
    """A task, with its place in a graph of jobs.

    Attributes:
        key: What other jobs know it by.
        name: What messages and reports call it.
        task: It is called with `data`, unless that is None, and then with what comes onward from each of `needs`. It
            returns two things: what goes onward from this job, and what goes to the caller.
        needs: The keys of earlier jobs.
        data: An input that is kept apart from the task, so that a cluster can compute it where it is used.
        weight: Its share of the progress bar.
        is_needed: Whether any job needs this one. If none does, what would go onward is dropped on the worker.
        is_relayed: Whether its receipt is small enough to reach the caller through a later job, on a cluster.
    """

    key: Hashable
    name: str
    task: Callable[..., Any]
    needs: tuple[Hashable, ...] = ()
    data: Any = None
    weight: int = 0
    is_needed: bool = True
    is_relayed: bool = False


class Receipt(NamedTuple):
    """What the caller gets from a job: the `value` that its task returned for the caller, and what it cost.

    `worker` tells one thread from all others, and `start` is on that worker's clock. `bytes_out` is the size of the
    whole outcome, and `bytes_returned` that of the value.
    """

    value: Any
    worker: Hashable
    start: float
    seconds: float
    bytes_out: int
    bytes_returned: int


class Outcome:
    """The result of a job. Its `receipts` go by the numbers of jobs: its own, and those that it relays."""

    def __init__(self, onward: Any, receipts: dict[int, Receipt], *, is_relayed: bool = False, size: int = 0) -> None:
        self.onward = onward
        self.receipts = receipts
        self.is_relayed = is_relayed
        self._size = size

    def __sizeof__(self) -> int:
        """Tell Dask the size in bytes, by which it places tasks and spills results."""
        return self._size

    def for_caller(self) -> Outcome:
        """Return the receipts alone, without what goes onward."""
        size = sum(receipt.bytes_returned for receipt in self.receipts.values())
        return Outcome(None, self.receipts, size=size)


class Failed(Exception):
    """Its `args` are the name of a job and its error, since on a cluster the jobs that need it fail with the same."""


class Call:
    """A job as a worker runs it. It is no dataclass, which Dask would take apart to look for its own collections.

    It holds the caller's version and limits, since a worker may join after the merge has begun, or serve other callers.
    """

    def __init__(self, number: int, job: Job) -> None:
        self.number = number
        self.name = job.name
        self.task = job.task
        self.first_arguments = () if job.data is None else (job.data,)
        self.is_needed = job.is_needed
        self.is_relayed = job.is_relayed
        self.callers_version = installed_version()
        self.callers_limits = dict(limits_in_force())
        self._token: str | None = None

    def __dask_tokenize__(self) -> str:
        """Return a token that no other call has, since Dask gives all calls with one token the result of the first.

        A hash of the data would not do. The data may be only the name of a store or of an array on the cluster.
        """
        if self._token is None:
            self._token = secrets.token_hex(16)
        return self._token

    def __call__(self, *inputs: Any) -> Outcome:
        """Run the task. The inputs are the outcomes of its needs, after its data if the cluster has computed that."""
        start = time.time()
        clock = time.perf_counter()
        try:
            check_version("its worker", installed_version(), expected=self.callers_version)
            with obeying(self.callers_limits):
                onward, value = self.task(*self.first_arguments, *map(_as_argument, inputs))
        except Exception as error:
            raise Failed(self.name, error) from error
        if not self.is_needed:
            onward = None
        receipts = _relayed_receipts(inputs)
        bytes_out = travelling_bytes((onward, value, receipts))
        bytes_returned = travelling_bytes(value)
        receipts[self.number] = Receipt(
            value,
            worker=(platform.node(), os.getpid(), threading.get_ident()),
            start=start,
            seconds=time.perf_counter() - clock,
            bytes_out=bytes_out,
            bytes_returned=bytes_returned,
        )
        return Outcome(onward, receipts, is_relayed=self.is_relayed, size=bytes_out)


def _as_argument(received: object) -> object:
    return received.onward if isinstance(received, Outcome) else received


def _relayed_receipts(inputs: Sequence[object]) -> dict[int, Receipt]:
    receipts: dict[int, Receipt] = {}
    for received in inputs:
        if isinstance(received, Outcome) and received.is_relayed:
            receipts |= received.receipts
    return receipts


def travelling_bytes(value: object) -> int:
    """Return the size of a value on the wire, without copying its arrays."""
    buffers: list[pickle.PickleBuffer] = []
    without_arrays = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return len(without_arrays) + sum(memoryview(buffer).nbytes for buffer in buffers)


def installed_version() -> str:
    """Return the version of specseq in this process."""
    return sys.modules["specseq"].__version__


def check_version(worker: str, version: str | None, *, expected: str) -> None:
    if version != expected:
        installed = f"specseq {version}" if version else "no specseq"
        raise TaskError(
            f"{worker} has {installed}, but the caller has version {expected}: "
            "install the same version on every worker, and restart them"
        )


def too_large(name: str, error: LimitError) -> LimitError:
    """Return the same refusal, with the name of the piece or the job that met the limit."""
    return LimitError(f"in {name}, {error} More pieces may also help.")


def cancelled(name: str) -> TaskError:
    return TaskError(
        f"the task for {name} was cancelled, as happens when its executor or cluster is closed or restarted: "
        "keep that open until the merge returns"
    )


def failure(name: str, error: BaseException) -> Exception:
    """Return the error that the user gets. `name` is that of the job at which it showed, which may be a later one."""
    if isinstance(error, Failed):
        name, error = error.args
    if isinstance(error, LimitError):
        return too_large(name, error)
    if isinstance(error, BadValue):  # a mistake in the input, which a worker was the first to read
        return ValueError(str(error))
    if isinstance(error, StoreError):
        return error
    message = f"the task for {name} failed with {type(error).__name__}: {error}"
    task_error = TaskError(message.removesuffix(": "))
    task_error.__cause__ = error
    return task_error
