"""The tasks of a tree of merges for a pair. The tree is that of `chains/tree.py`, and only what it carries differs.

an overlap      hands the rows of its fragment to the pieces
a leaf          adds those to the fragment of its piece, and builds the matrices of the six parts from the sum
a node          adds the remainders of its children
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...linalg.fields import Field
from ..chains.selection import Selection
from ..chains.tree import Tasks
from ..running.jobs import travelling_bytes
from ..running.report import Counts
from .finishing import BarGroup, split_off_parts
from .matrices import Matrices, add_matrices, matrices_of
from .shares import PairShare, add_pair_fragments


class FinishedParts(NamedTuple):
    """What the caller gets from a task: the bars that it finished, and its counts for the report."""

    bars: list[BarGroup]
    counts: Counts


def tasks_of_pair(field: Field, selection: Selection) -> Tasks:
    """Return the tasks that find the wanted bars of a six-pack, from jobs that each find a `PairShare`."""
    return Tasks(overlap=_overlap, leaf=partial(_leaf, field, selection), node=partial(_node, selection))


# The three tasks. Each returns what goes on to later tasks, and what goes to the caller.


def _overlap(find_share: Callable[..., PairShare], *deeper: PairShare) -> tuple[PairShare, FinishedParts]:
    share = find_share(*deeper)
    return share, FinishedParts(bars=[], counts=share.counts._replace(bars=0))


def _leaf(
    field: Field, selection: Selection, find_share: Callable[..., PairShare], rank: int, *inputs: object
) -> tuple[Matrices, FinishedParts]:
    """The inputs are the shares of the overlaps that hand rows to the piece, or for a block its voxels."""
    share = find_share(*inputs)
    handed_rows = [overlap.fragment.rows_starting_at(rank) for overlap in inputs if isinstance(overlap, PairShare)]
    fragment = add_pair_fragments([share.fragment, *handed_rows], field)
    matrices = matrices_of(fragment, rank, selection, field)
    return _finish(matrices, selection, first=rank, stop=rank + 1, counts=share.counts)


def _node(selection: Selection, first: int, stop: int, *remainders: Matrices) -> tuple[Matrices, FinishedParts]:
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
