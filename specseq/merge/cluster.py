"""What can go wrong with a Dask cluster, said plainly."""

from __future__ import annotations

import sys
from contextlib import suppress
from typing import Any

from ..display.notices import warn


class TaskError(RuntimeError):
    """A task of a merge failed, or its cluster did. The message names the piece; `__cause__` is the original error."""


def own_version() -> str:
    return sys.modules["specseq"].__version__


def check_version(worker: str, found: str | None, expected: str) -> None:
    if found != expected:
        raise TaskError(
            f"{worker} has {f'specseq {found}' if found else 'no specseq'}, but the caller has version {expected}: "
            "install the same version on every worker, and restart them"
        )


class Cluster:
    """The cluster behind a Dask client, for the length of one merge."""

    def __init__(self, client: Any) -> None:
        self._client, self._has_warned = client, False
        self.check_workers()
        self._check_versions()
        self.executor = client.get_executor(pure=False)

    def _is_open(self) -> bool:
        state = getattr(getattr(self._client.cluster, "status", None), "name", "running")
        return self._client.status == "running" and state not in ("closing", "closed")

    def check_open(self) -> None:
        if not self._is_open():
            raise TaskError(
                "the Dask client or its cluster is closed, or the scheduler is lost: connect a new Client, "
                "and keep it open until the merge returns"
            )

    def check_workers(self) -> None:
        """Workers may yet come, from a queue or an adaptive cluster, so the merge says that it waits, and waits."""
        self.check_open()
        if not self._has_warned and not self._client.nthreads():
            self._has_warned = True
            warn(
                "the Dask cluster has no workers, so the merge waits for one: start `dask worker`, or cluster.scale(n)"
            )

    def _check_versions(self) -> None:
        def version() -> str | None:  # a local function travels as code, so a worker of any version can run it
            try:
                return __import__("specseq").__version__
            except ImportError:
                return None

        for address, found in self._client.run(version, on_error="ignore").items():
            check_version(f"the Dask worker at {address}", found, own_version())

    def release(self) -> None:
        """Drop every task and result. The traceback of a failure would otherwise keep them on the workers."""
        if self._is_open():
            with suppress(OSError):  # a lost connection must not hide the error that ended the merge
                self.executor.shutdown(wait=False)
