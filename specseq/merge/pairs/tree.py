"""The jobs of a tree of merges for a pair. The tree is that of `chains/tree.py`, and only what it carries differs.

an overlap      hands the rows of its fragment to the pieces
a leaf          adds those to the fragment of its piece, and builds the matrices of the six parts from the sum
a node          adds the remainders of its children
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from ...linalg.fields import Field
from ..chains.selection import Selection
from ..chains.shares import key_of
from ..chains.tree import Node, Tree
from ..running.jobs import Job, travelling_bytes
from ..running.report import Counts
from .finishing import BarGroup, split_off_parts
from .matrices import Matrices, add_matrices, matrices_of
from .shares import PairShare, add_pair_fragments


class FinishedParts(NamedTuple):
    """What the caller gets from a task: the bars that it finished, and its counts for the report."""

    bars: list[BarGroup]
    counts: Counts


def tree_jobs(tree: Tree, share_jobs: Iterable[Job], field: Field, selection: Selection) -> Iterator[Job]:
    """Yield all jobs of the merge, as `Tree.jobs` does, given those whose tasks find a `PairShare`."""
    leaf_count = len(tree.ranks)
    for job in share_jobs:
        key = key_of(job)
        if key.stage < 0:  # a batch of overlaps
            yield job._replace(task=partial(_overlap, job.task), is_relayed=True)
            continue
        rank = int(tree.ranks[key.number])
        has_parent = leaf_count > 1
        task = partial(_leaf, job.task, rank, field, selection)
        yield job._replace(task=task, is_needed=has_parent, is_relayed=has_parent)
        for node in tree.nodes_ending_at(rank + 1):
            yield _node_job(node, selection, has_parent=node.stop - node.first < leaf_count)


def _node_job(node: Node, selection: Selection, *, has_parent: bool) -> Job:
    return Job(
        key=node.key,
        name=f"the merge of leaves {node.first} to {node.stop - 1}",
        task=partial(_node, node.first, node.stop, selection),
        needs=node.children,
        is_needed=has_parent,
    )


# The three tasks. Each returns what goes on to later tasks, and what goes to the caller.


def _overlap(find_share: Callable[..., PairShare], *deeper: PairShare) -> tuple[PairShare, FinishedParts]:
    share = find_share(*deeper)
    return share, FinishedParts(bars=[], counts=share.counts._replace(bars=0))


def _leaf(
    find_share: Callable[..., PairShare], rank: int, field: Field, selection: Selection, *inputs: object
) -> tuple[Matrices, FinishedParts]:
    """The inputs are the shares of the overlaps that hand rows to the piece, or for a block its voxels."""
    share = find_share(*inputs)
    handed_rows = [overlap.fragment.rows_starting_at(rank) for overlap in inputs if isinstance(overlap, PairShare)]
    fragment = add_pair_fragments([share.fragment, *handed_rows], field)
    matrices = matrices_of(fragment, rank, selection, field)
    return _finish(matrices, selection, first=rank, stop=rank + 1, counts=share.counts)


def _node(first: int, stop: int, selection: Selection, *remainders: Matrices) -> tuple[Matrices, FinishedParts]:
    return _finish(add_matrices(remainders), selection, first=first, stop=stop, counts=Counts())


def _finish(
    matrices: Matrices, selection: Selection, first: int, stop: int, counts: Counts
) -> tuple[Matrices, FinishedParts]:
    bars, dropped, remainder = split_off_parts(matrices, first, stop, selection)
    counts = counts._replace(
        bars=sum(len(group.births.degrees) for group in bars),
        generators=matrices.count_generators(),
        entries=matrices.count_entries(),
        dropped=dropped,
        generators_up=remainder.count_generators(),
        entries_up=remainder.count_entries(),
        bytes_up=travelling_bytes(remainder) if remainder.by_key else 0,
    )
    return remainder, FinishedParts(bars, counts)
