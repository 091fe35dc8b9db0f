"""The interface between a cover and the two merges: the jobs whose shares add up to a model of the space.

`mayer_vietoris` gathers all shares into one merged model. `merge` hands them to a tree. Either takes whichever route
`choice.py` finds for the cover.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from itertools import chain
from typing import Any, Protocol, TypeAlias

from ...base.arrays import Array, Indices
from ...complexes.filtered import FilteredComplex
from ...covers.nerve import Nerve
from ...linalg.fields import Field
from ...linalg.matrix import GradedMatrix
from ...modules.names import Names
from ...spaces.core.overlay import Overlay
from ..chains.shares import JobKey, Share
from ..chains.terms import CoverChains
from ..plan.checks import check_jobs
from ..running.executors import Runner
from ..running.jobs import Job


class DaskClient(Protocol):
    """A `dask.distributed.Client`, which is known by this method, so that Dask need not be imported."""

    def get_executor(self) -> Executor: ...


ExecutorLike: TypeAlias = Executor | DaskClient | None


class BarRoute(ABC):
    """A way to find the shares of one cover of one space, for a tree that wants the bars alone.

    It may have a `max_dim`, above which it need not get the homology right.
    """

    overlay: Overlay
    pieces: Array  # the numbers of the pieces that are not empty. Centres, ranks and keys go by place in this array

    @abstractmethod
    def centres(self) -> Array:
        """Return a row of coordinates for each of `pieces`, such that pieces that meet are near."""

    def count_cells(self) -> int | None:
        """Return the number of cells of the whole space, or None if the tasks count them."""
        return None

    def checks(self) -> Iterator[Job]:
        """Refuse what is far too large, and return the jobs that look for a cell that the cover misses."""
        return check_jobs(self.overlay)

    @abstractmethod
    def jobs(self, runner: Runner, field: Field, ranks: Indices) -> Iterator[Job]:
        """Yield the jobs of the overlaps, then those of the pieces by their `ranks`. Each task returns a `Share`."""

    @abstractmethod
    def cells(self, n: int, tables: Sequence[Array]) -> Names:
        """Return the cells of dim n in the rows of some tables that came up the tree, one table after another."""


class Route(BarRoute):
    """A route through the nerve, which can give pages too.

    It is made either for pages or for the bars alone. Only the first kind gives a `model` and its maps, and only the
    second gives `cells`.
    """

    @property
    @abstractmethod
    def nerve(self) -> Nerve: ...

    @abstractmethod
    def model(self, shares: Mapping[JobKey, Share], field: Field) -> FilteredComplex:
        """Build the merged model, whose level is the dim in the nerve."""

    @abstractmethod
    def include(self, model: FilteredComplex, n: int, chains: GradedMatrix) -> CoverChains:
        """Carry chains of the merged model to the double complex. This rebuilds the pieces that they touch."""

    @abstractmethod
    def project(self, model: FilteredComplex, n: int, chains: CoverChains) -> GradedMatrix:
        """Carry chains of the double complex to the merged model. This rebuilds the pieces that they touch."""


def checked_run(runner: Runner, overlay: Overlay, checks: Iterable[Job], jobs: Iterable[Job]) -> dict[JobKey, Any]:
    """Run the checks and the jobs, and return what each job gives the caller, unless a check finds a missed cell."""
    results = {}
    for key, result in runner.run(chain(checks, jobs)):
        if isinstance(key, JobKey):
            results[key] = result
        elif result is not None:
            raise overlay.refusal(result)
    return results
