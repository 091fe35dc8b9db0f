"""Running only those jobs of a graph whose results are not yet in a store.

The result of a job is a function of its task, its data and the results of its needs. So its entry is named by a hash
of the release, the task, the content of the data, and the names of the entries of its needs. Workers have no part in a
name, and a change to any input changes the names of exactly the jobs that depend on it.

Data that lies elsewhere, as in a file, has its content hashed by a first round of jobs. After that each job is

    computed    if its entry is missing or damaged. Its worker writes the entry before the result goes anywhere
    loaded      if it has an entry, and a computed job needs it. A worker reads what goes onward
    skipped     otherwise

The caller itself reads the values of the jobs that are loaded or skipped, and first checks that the entries to be
loaded are sound.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ...base.arguments import BadValue
from .cluster import DaskClient
from .executors import Backend, Runner, backend_on, running
from .fingerprints import fingerprint, release_fingerprint
from .jobs import Job, StoreError
from .steps import PLANNING, Step, callers_step
from .store import STORE, Entry, Folder, Unusable, opened_store

Reader: TypeAlias = Callable[[Any], Any]  # from the data of a job to its content, which the task takes just as well


@contextmanager
def resuming(
    executor: Executor | DaskClient | None, progress: bool | None, start: float, *, store: Folder | None, read: Reader
) -> Iterator[Runner]:
    """Provide a runner as `running` does. With a store, it keeps results there, and takes those that it finds."""
    if store is None:
        with running(executor, progress, start) as runner:
            yield runner
        return
    with backend_on(executor) as backend:
        first_round = partial(running, executor, progress, start, title="reading")
        yield _ResumingRunner(backend, progress, start, folder=opened_store(store), read=read, first_round=first_round)


class _ResumingRunner(Runner):
    """A runner with a store. `first_round` provides another runner on the same workers, to hash data."""

    def __init__(
        self,
        backend: Backend,
        progress: bool | None,
        start: float,
        *,
        folder: Path,
        read: Reader,
        first_round: Callable[[], AbstractContextManager[Runner]],
    ) -> None:
        super().__init__(backend, progress, start)
        self._folder = folder
        self._read = read
        self._first_round = first_round
        self._job_names: dict[Hashable, str] = {}  # of all jobs, in their order
        self._stored_values: dict[Hashable, Any] = {}  # until they are handed out
        self._loaded: set[Hashable] = set()

    def share(self, data: Iterable[Any]) -> Iterable[Any]:
        """Return the data as it is. It is shared later, when we know which jobs will run."""
        return data

    def run(self, jobs: Iterable[Job]) -> Iterator[tuple[Hashable, Any]]:
        from_workers = super().run(self._remaining(list(jobs)))  # these keep the order of the jobs
        for key in self._job_names:
            if key in self._loaded:
                next(from_workers)
            if key in self._stored_values:
                yield key, self._stored_values.pop(key)
            else:
                yield next(from_workers)
        yield from from_workers  # no job is left, but this ends the run and its progress bar

    def _remaining(self, jobs: Sequence[Job]) -> Iterator[Job]:
        """Take the values that the store has, and return the jobs that compute or load the rest."""
        self._job_names = {job.key: job.name for job in jobs}
        content_hashes = self._content_hashes(jobs)
        entries = _entries(jobs, content_hashes, self._folder)
        remaining = []
        needed: set[Hashable] = set()  # by the jobs that are computed
        for job in reversed(jobs):
            entry = entries[job.key]
            is_needed = job.key in needed
            if not self._take_stored_value(job.key, entry, is_needed=is_needed):
                checked = self._checking_content(job, content_hashes)
                remaining.append(_computing_job(checked, entry, is_needed=is_needed))
                needed.update(job.needs)
            elif is_needed:
                self._loaded.add(job.key)
                remaining.append(Job(key=job.key, name=job.name, task=partial(_load, entry)))
        return _with_shared_data(remaining[::-1], super().share)

    def _content_hashes(self, jobs: Sequence[Job]) -> dict[Hashable, str]:
        """Return by key the hash of all data that lies elsewhere. Workers read it, since it may be huge."""
        hashing_jobs = [
            job._replace(task=partial(_hash_content, self._read), needs=(), is_needed=False, is_relayed=False)
            for job in jobs
            if job.data is not None and not isinstance(job.data, np.ndarray)
        ]
        if not hashing_jobs:
            return {}
        with self._first_round() as runner:
            return dict(runner.run(_with_shared_data(hashing_jobs, runner.share)))

    def _take_stored_value(self, key: Hashable, entry: Entry, *, is_needed: bool) -> bool:
        """Keep the value of an entry, and return True, if all that we need of that entry is sound."""
        try:
            if is_needed:
                entry.onward()
            self._stored_values[key] = entry.value()
        except Unusable:
            return False
        return True

    def _checking_content(self, job: Job, content_hashes: Mapping[Hashable, str]) -> Job:
        if job.key not in content_hashes:
            return job
        return job._replace(task=partial(_on_content, job.task, self._read, content_hashes[job.key], job.name))

    def steps(self) -> dict[Hashable, Step]:
        """Return the measured graph, with the store as the worker of the jobs that were loaded or skipped."""
        steps = super().steps()
        last_key, last_step = steps.popitem()
        for key, name in self._job_names.items():
            if key not in steps:
                skipped = callers_step(name.removeprefix("the "), (PLANNING,), start=0.0, seconds=0.0)
                steps[key] = skipped._replace(worker=STORE)
            elif key in self._loaded:
                steps[key] = steps[key]._replace(worker=STORE)
        steps[last_key] = last_step
        return steps


def _entries(jobs: Sequence[Job], content_hashes: Mapping[Hashable, str], folder: Path) -> dict[Hashable, Entry]:
    """Return the entry of each job, by its key."""
    release = release_fingerprint()
    entries: dict[Hashable, Entry] = {}
    for job in jobs:
        data_hash = content_hashes[job.key] if job.key in content_hashes else fingerprint(job.data)
        needs = [entries[need].name for need in job.needs]
        entries[job.key] = Entry(folder, name=fingerprint((release, job.task, data_hash, needs, job.is_needed)))
    return entries


def _computing_job(job: Job, entry: Entry, *, is_needed: bool) -> Job:
    """Return a job that also writes its entry. If all that would need it are stored, none can relay its receipt."""
    task = partial(_compute, job.task, entry, job.is_needed)
    return job._replace(task=task, is_needed=is_needed, is_relayed=job.is_relayed and is_needed)


def _with_shared_data(jobs: Sequence[Job], share: Callable[[Iterable[Any]], Iterable[Any]]) -> Iterator[Job]:
    shared = iter(share(job.data for job in jobs if job.data is not None))
    for job in jobs:
        yield job if job.data is None else job._replace(data=next(shared))


# The tasks. Each returns what goes on to later tasks, and what goes to the caller.


def _hash_content(read: Reader, data: object) -> tuple[None, str]:
    return None, fingerprint(read(data))


def _on_content(
    task: Callable[..., tuple[Any, Any]], read: Reader, content_hash: str, job_name: str, data: object, *inputs: object
) -> tuple[Any, Any]:
    """Run a task on the very content that its entry is named after. Any other would spoil the store for good."""
    content = read(data)
    if fingerprint(content) != content_hash:
        raise BadValue(
            f"the values of {job_name} have changed since the merge began: with a store they are read twice, "
            "so keep them as they are, or save them to a file first"
        )
    return task(content, *inputs)


def _compute(
    task: Callable[..., tuple[Any, Any]], entry: Entry, keeps_onward: bool, *inputs: object
) -> tuple[Any, Any]:
    onward, value = task(*inputs)
    entry.write(value=value, onward=onward if keeps_onward else None)
    return onward, value


def _load(entry: Entry) -> tuple[Any, None]:
    try:
        return entry.onward(), None
    except Unusable as error:
        raise StoreError(
            f"a worker cannot read {entry.path}, which the caller could: keep the store in its place, on a file "
            "system where every worker finds it under that name, and merge again"
        ) from error
