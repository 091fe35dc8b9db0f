"""The tree of merges, which finds the barcode of a merged model that no process ever holds.

The task of a piece, or of a batch of overlaps, finds a *share*. That holds a *fragment*, which is some of the entries
of the model's boundary matrix. The matrix is the sum of all fragments, and the tree adds them in stages.

Its leaves are the pieces. The place of a piece among the leaves is its rank, so a node stands for a range of ranks. A
generator has such a range too, from the first to the last rank of the pieces that it lies in. It is *interior* to a
node whose range holds its own.

    an overlap      hands its fragment to the pieces: each row goes to the first rank of that row's generator
    a leaf          adds those rows to the fragment of its piece
    a node          adds the remainders of its children

After adding, a leaf or a node splits off the bars that are finished (`finishing.py`). These go to the caller, and only
the remainder moves up. At the root every generator is interior, so nothing remains. Bars that are not wanted are
dropped where they finish, and the dims that decide no wanted bar never move up (`selection.py`).

A remainder is small if its range of pieces meets few others. So pieces that lie close together get close ranks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array, Indices
from ...linalg.fields import Field
from ...linalg.indexing import as_indices, positions
from ..running.jobs import Job
from ..running.report import Counts
from .finishing import FinishedBars, split_off_bars
from .fragments import Fragment, add_fragments
from .parcels import Parcel, narrowed_bars
from .selection import Selection
from .shares import JobKey, Share, key_of


class Node(NamedTuple):
    """The merge of the pieces whose ranks run from `first` up to `stop`."""

    key: JobKey
    first: int
    stop: int
    children: tuple[JobKey, ...]


class Finished(NamedTuple):
    """What the caller gets from a task: the bars that it finished, and its counts for the report."""

    bars: FinishedBars
    counts: Counts


class Tasks(NamedTuple):
    """What the jobs of a tree do. After the arguments below, each task gets the data and the needs of its job."""

    overlap: Callable[..., Any]  # takes the task that finds a share
    leaf: Callable[..., Any]  # takes that task, and the rank of the piece
    node: Callable[..., Any]  # takes the `first` and the `stop` of its ranks


class Tree:
    """The tree over pieces with these centres, in which a node has up to `fan_in` children.

    `ranks` has the rank of each piece.
    """

    def __init__(self, centres: Array, fan_in: int) -> None:
        self._centres = centres
        self._fan_in = fan_in
        self._leaves: list[int] = []  # the pieces, by rank
        self._nodes: dict[int, list[Node]] = {}  # by their `stop`, with a child before its parent
        if len(centres):
            self._grow(np.arange(len(centres)))
        self.ranks: Indices = positions(as_indices(self._leaves), len(centres))

    def _grow(self, pieces: Array) -> JobKey:
        """Give these pieces the next ranks, and return the key of the leaf or the node that merges them."""
        if len(pieces) == 1:
            piece = int(pieces[0])
            self._leaves.append(piece)
            return JobKey(stage=0, number=piece)
        first = len(self._leaves)
        children = tuple(self._grow(group) for group in self._divide(pieces, self._fan_in))
        stop = len(self._leaves)
        height = 1 + max(child.stage for child in children)
        node = Node(JobKey(stage=height, number=first), first=first, stop=stop, children=children)
        self._nodes.setdefault(stop, []).append(node)
        return node.key

    def _divide(self, pieces: Array, count: int) -> list[Array]:
        """Partition pieces into up to so many groups, each time across the axis along which the centres spread most."""
        if count == 1 or len(pieces) == 1:
            return [pieces]
        if len(pieces) <= count:
            return list(pieces[:, None])
        centres = self._centres[pieces]
        longest_axis = (centres.max(axis=0) - centres.min(axis=0)).argmax()
        coordinates = centres[:, longest_axis]
        order = coordinates.argsort(kind="stable")
        lower_count = count // 2
        lower_size = _wide_gap_near(coordinates[order], fraction=lower_count / count)
        lower = pieces[order[:lower_size]]
        upper = pieces[order[lower_size:]]
        return self._divide(lower, lower_count) + self._divide(upper, count - lower_count)

    def jobs(self, share_jobs: Iterable[Job], tasks: Tasks) -> Iterator[Job]:
        """Yield all jobs of the merge, given those that find the shares, whose pieces come in the order of their ranks.

        Each node comes right after its last piece, so that few results wait. The job of a piece already needs those of
        all overlaps that hand it rows.

        A job `is_needed` if a later one takes its result. It `is_relayed` if what it has for the caller is so small
        that, on a cluster, it may travel by way of that later job.
        """
        for job in share_jobs:
            key = key_of(job)
            if key.stage < 0:  # overlaps of p + 1 pieces have the stage -p, pieces have 0, and a node has its height
                yield job._replace(task=partial(tasks.overlap, job.task), is_relayed=True)
                continue
            rank = int(self.ranks[key.number])
            yield self._leaf_job(job, rank, tasks)
            for node in self._nodes.get(rank + 1, ()):
                yield self._node_job(node, tasks)

    def _leaf_job(self, share_job: Job, rank: int, tasks: Tasks) -> Job:
        has_parent = len(self.ranks) > 1
        task = partial(tasks.leaf, share_job.task, rank)
        return share_job._replace(task=task, is_needed=has_parent, is_relayed=has_parent)

    def _node_job(self, node: Node, tasks: Tasks) -> Job:
        has_parent = node.stop - node.first < len(self.ranks)
        return Job(
            key=node.key,
            name=f"the merge of leaves {node.first} to {node.stop - 1}",
            task=partial(tasks.node, node.first, node.stop),
            needs=node.children,
            is_needed=has_parent,
        )


def _wide_gap_near(values: Array, fraction: float) -> int:
    """Return how many of some sorted values lie below the best gap between them.

    A wide gap is good, since it divides no slab of a grid in two. So is one that has this fraction of the values below
    it, and neither side may have much less than half of its due.
    """
    count = len(values)
    smallest_lower = max(int(count * fraction / 2), 1)
    smallest_upper = max(int(count * (1 - fraction) / 2), 1)
    coordinates = values.tolist()

    def merit(lower_size: int) -> float:
        gap = coordinates[lower_size] - coordinates[lower_size - 1]
        balance = lower_size ** (2 * fraction) * (count - lower_size) ** (2 - 2 * fraction)  # it peaks at the fraction
        return gap * balance

    return max(range(smallest_lower, count - smallest_upper + 1), key=merit)


def tasks_of_space(field: Field, selection: Selection) -> Tasks:
    """Return the tasks that find the wanted bars of one space."""
    return Tasks(
        overlap=partial(_overlap, selection), leaf=partial(_leaf, selection), node=partial(_node, field, selection)
    )


# The three tasks. Each returns what goes on to later tasks, and what goes to the caller.


def _overlap(selection: Selection, find_share: Callable[..., Share], *deeper: Share) -> tuple[Share, Finished]:
    """Find the share of a batch of overlaps, which finishes no bar."""
    share = find_share(*deeper)
    assert share.leaving is not None
    bottom = selection.lowest_needed
    # The chains of total dim n give the boundary from dim n, which is not needed in the lowest dim.
    chains = {q: z for q, z in share.leaving.chains.items() if share.leaving.p + q > bottom}
    onward = share._replace(
        fragment=share.fragment.from_dim(bottom), leaving=share.leaving._replace(chains=chains), cells=None
    )
    no_bars = FinishedBars(births={}, deaths={}, essential={})
    return onward, Finished(no_bars, counts=share.counts._replace(bars=0))


def _leaf(
    selection: Selection, find_share: Callable[..., Share], rank: int, *inputs: object
) -> tuple[Parcel, Finished]:
    """Find the share of a piece, and add the rows that overlaps hand to it.

    The inputs are the shares of those overlaps. A block of an image has none, and gets its voxels instead.
    """
    share = find_share(*inputs)
    own_fragment = share.fragment.from_dim(selection.lowest_needed)
    handed_rows = [overlap.fragment.rows_starting_at(rank) for overlap in inputs if isinstance(overlap, Share)]
    fragment = add_fragments([own_fragment, *handed_rows], own_fragment.field)
    return _finish(fragment, selection, first=rank, stop=rank + 1, counts=share.counts)


def _node(field: Field, selection: Selection, first: int, stop: int, *parcels: Parcel) -> tuple[Parcel, Finished]:
    """Merge the remainders of the children of a node."""
    remainders = [parcel.opened() for parcel in parcels]
    return _finish(add_fragments(remainders, field), selection, first=first, stop=stop, counts=Counts())


def _finish(fragment: Fragment, selection: Selection, first: int, stop: int, counts: Counts) -> tuple[Parcel, Finished]:
    bars, dropped, remainder = split_off_bars(fragment, first, stop, selection)
    generators_up = remainder.count_generators()
    parcel = Parcel.of(remainder)
    counts = counts._replace(
        generators=fragment.count_generators(),
        entries=fragment.count_entries(),
        dropped=dropped,
        generators_up=generators_up,
        entries_up=remainder.count_entries(),
        bytes_up=parcel.count_bytes(),
    )
    return parcel, Finished(narrowed_bars(bars), counts)
