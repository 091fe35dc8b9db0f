"""The bars alone, by a tree of merges: those of a space, or the six-pack of a pair (`pairs/`).

Every task of the tree (`chains/tree.py`) returns the bars that it has finished, so the caller only sorts them.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..base.arguments import as_integer
from ..base.arrays import Array
from ..base.immutable import Known
from ..complexes.truncation import Truncation, exact_dim, max_dim_of, truncation_of
from ..covers.cover import Cover
from ..linalg.fields import Field, FieldLike, as_field
from ..modules.bars import EndCells
from ..modules.names import Names, OrNone
from ..spaces.cell_complex import space_of
from ..spaces.core.names import NoCells
from ..spaces.cubical.block_model import read_window
from ..topology.pairs.chain_map import ChainMap
from ..topology.pairs.pair import Pair
from .chains.collecting import collect_bars
from .chains.finishing import FinishedBars
from .chains.selection import Selection, as_selection
from .chains.shares import JobKey
from .chains.tree import Finished, Tree, tasks_of_space
from .pairs.blocks import read_pair_voxels
from .pairs.collecting import sorted_parts
from .pairs.route import PairRoute
from .pairs.tree import FinishedParts, tasks_of_pair
from .plan.checks import Mergeable, mergeable_spaces
from .result import MAIN_PART, Merge
from .routes.choice import bar_route_of
from .routes.route import BarRoute, ExecutorLike, checked_run
from .running.executors import Runner
from .running.report import Counts, Report, report_of, tree_levels
from .running.resuming import resuming
from .running.store import Folder


class _Default(int):
    """A default value that can be told from the same number, passed on purpose."""


_DEFAULT_FIELD = _Default(2)
_HIGHEST_DIM = 64  # a higher simplex has too many faces ever to be built, though a max_dim may be huge


class _Settings(NamedTuple):
    """The checked arguments of a merge. `runner(read=...)` provides its runner, given the way to read a job's data."""

    field: Field
    selection: Selection
    fan_in: int
    runner: Callable[..., AbstractContextManager[Runner]]


def merge(
    space: Mergeable | Pair,
    cover: Cover,
    *,
    field: FieldLike = _DEFAULT_FIELD,
    dims: int | Iterable[int] | None = None,
    min_length: float = 0,
    fan_in: int = 2,
    executor: ExecutorLike = None,
    progress: bool | None = None,
    store: Folder | None = None,
) -> Merge:
    """Compute the bars of a space, or the six-pack of a pair, from the pieces of a cover, by a tree of merges.

    It gives no pages and no cycles.

    Each task splits off the bars that it can finish, and passes up only what touches the rest of the space. So no
    process holds a model of the whole.

    Args:
        space: A simplicial or a cubical complex, or a Pair (X, A) of such complexes from `relative`.
        cover: A Cover in which every cell lies in some piece. For a pair it is a cover of X.
        field: The coefficients: a prime, a prime power, "Q", or a galois field. A pair has its own already.
        dims: The dim or the dims whose bars are wanted, or None for all. What decides none of them is not passed up.
        min_length: The least death - birth of a bar that is kept. Shorter ones are dropped by the task that finds them.
        fan_in: The most children that a node of the tree has. The barcodes do not depend on it.
        executor: None for threads on the usable cores, a `concurrent.futures.Executor`, or a Dask `Client`. The result
            is the same on all.
        progress: Whether to show a progress bar. By default a long merge shows one in a terminal or a notebook.
        store: A folder that keeps the result of each task, so that a merge that was stopped goes on from there. Every
            worker must find it under the same name.

    Returns:
        A Merge, with its `barcode(n)`, its `bars(n)` and its `report`, and for a pair its `sixpack(n)`.

    >>> image = ss.cubical([[0, 0, 0, 0], [0, 7, 5, 0], [0, 0, 0, 0]])
    >>> ss.merge(image, ss.Cover.blocks(image, (2, 2))).barcode(1).tolist()
    [[0.0, 7.0]]
    >>> signal = ss.cubical([0, 9, 3, 7, 6, 8])
    >>> ss.merge(signal, ss.Cover.blocks(signal, (2,)), dims=[0], min_length=2).barcode(0).tolist()
    [[0.0, inf], [3.0, 9.0]]
    """
    start = time.time()
    settings = _Settings(
        field=_chosen_field(space, field),
        selection=as_selection(dims, min_length),
        fan_in=as_integer(fan_in, "fan_in", 2),
        runner=partial(resuming, executor, progress, start, store=store),
    )
    if isinstance(space, ChainMap):
        return _merge_pair(space, cover, settings)
    return _merge_space(space, cover, settings)


def _chosen_field(space: Mergeable | Pair, field: FieldLike) -> Field:
    if not isinstance(space, ChainMap):
        return as_field(field)
    if field is not _DEFAULT_FIELD and as_field(field) != space.field:
        raise ValueError(f"the pair is over {space.field}, not {as_field(field)}: pass field= to relative instead")
    return space.field


def _merge_space(space: Mergeable, cover: Cover, settings: _Settings) -> Merge:
    field = settings.field
    selection = settings.selection
    route = bar_route_of(space, cover, max_dim=selection.max_dim)
    truncation = space_of(space).truncation
    if selection.max_dim is not None:
        exact_dim(truncation, selection.max_dim)
    tree = Tree(route.centres(), settings.fan_in)
    with settings.runner(read=read_window) as runner:
        jobs = tree.jobs(route.jobs(runner, field, tree.ranks), tasks_of_space(field, selection))
        results: dict[JobKey, Finished] = checked_run(runner, route.overlay, route.checks(), jobs)

    top = max((result.counts.dim for result in results.values()), default=-1)
    finished = [results[key].bars for key in sorted(results)]
    barcodes = {}
    cells = {}
    for n in selection.dims or _known_dims(top, truncation):
        barcodes[n] = np.empty((0, 2))
        if n <= top:
            barcodes[n], cells[n] = _sorted_bars(route, finished, n, has_killers=n < top)
    report = _report(runner, route, _counts_with_bars(results, dims=barcodes.keys()))
    return Merge(Known((barcodes, field, truncation, report)), selection, cells)


def _merge_pair(pair: ChainMap, cover: Cover, settings: _Settings) -> Merge:
    field = settings.field
    spaces = mergeable_spaces(pair)
    truncation = truncation_of(pair)
    selection = _within_truncation(settings.selection, truncation)
    route = PairRoute(spaces, cover, selection.max_dim)
    tree = Tree(route.of_whole.centres(), settings.fan_in)
    with settings.runner(read=read_pair_voxels) as runner:
        jobs = tree.jobs(route.jobs(runner, field, tree.ranks), tasks_of_pair(field, selection))
        checks = route.of_whole.checks()
        results: dict[JobKey, FinishedParts] = checked_run(runner, route.of_whole.overlay, checks, jobs)

    top = max((result.counts.dim for result in results.values()), default=-1)
    finished = [group for key in sorted(results) for group in results[key].bars]
    parts = sorted_parts(route, finished, dims=settings.selection.dims or _known_dims(top, truncation))
    barcodes, cells = parts.pop(MAIN_PART)
    report = _report(runner, route.of_whole, {key: result.counts for key, result in results.items()})
    return Merge(Known((barcodes, field, truncation, report)), settings.selection, cells, other_parts=parts)


def _within_truncation(selection: Selection, truncation: Truncation | None) -> Selection:
    """Return the same bars, with the dims listed if a truncation bounds them. X and A may each reach higher."""
    if selection.max_dim is not None:
        exact_dim(truncation, selection.max_dim)
        return selection
    max_dim = max_dim_of(truncation)
    if max_dim is None:
        return selection
    return selection._replace(dims=tuple(range(min(max_dim, _HIGHEST_DIM) + 1)))


def _known_dims(top: int, truncation: Truncation | None) -> range:
    """Return the dims up to the highest in which a task had a cell, as far as the truncation leaves them known."""
    if truncation is not None:
        top = min(top, truncation.max_dim)
    return range(top + 1)


def _sorted_bars(
    route: BarRoute, finished: Sequence[FinishedBars], n: int, *, has_killers: bool
) -> tuple[Array, EndCells]:
    """Return the barcode of dim n, and the cells of its rows. `has_killers` says if there are cells of dim n + 1."""
    collected = collect_bars(finished, n)
    starters = route.cells(n, collected.birth_tables)
    killers: Names = route.cells(n + 1, collected.death_tables) if has_killers else NoCells()
    cells = EndCells(births=starters.take(collected.birth_places), deaths=OrNone(killers, collected.death_places))
    return collected.barcode, cells


def _counts_with_bars(results: Mapping[JobKey, Finished], dims: Collection[int]) -> dict[JobKey, Counts]:
    """Return the counts of each task, with the bars that it finished in these dims."""
    return {key: result.counts._replace(bars=result.bars.count_in(dims)) for key, result in results.items()}


def _report(runner: Runner, route: BarRoute, counts: Mapping[JobKey, Counts]) -> Report:
    """Build the report, in which the model is the largest that one task held."""
    model_sizes = [(task_counts.generators, task_counts.entries) for task_counts in counts.values()]
    steps = runner.steps()
    report = report_of(steps, counts, route.count_cells(), max(model_sizes, default=(0, 0)))
    return replace(report, levels=tree_levels(steps, counts))
