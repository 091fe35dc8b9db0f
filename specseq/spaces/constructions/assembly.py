"""The last step of a construction: from blocks of simplices to the space that they make."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees
from ...complexes.truncation import Truncation
from ...linalg.indexing import first_indices
from ..simplicial.labels import number_vertices
from ..simplicial.simplices import RowsOfDim, closure
from ..simplicial.space import StoredSimplices
from .factors import Block


class Assembly(NamedTuple):
    """A new `space`, and the `points` of its vertices in their order, if they have any."""

    space: StoredSimplices
    points: Array | None


def assembled(labels: Array, blocks: Iterable[Block], points: Array | None, truncation: Truncation | None) -> Assembly:
    """Build the space that has just the simplices of the blocks. One that is given twice takes its earlier degree.

    Args:
        labels: The distinct label of each number that the blocks use, in any order.
        blocks: The simplices, with all their faces. A row may have its vertices in any order.
        points: A row of coordinates for each label, or None.
        truncation: That of the factors.
    """
    sorted_labels, new_numbers = number_vertices(labels)
    by_dim = _joined_by_dim(blocks)
    rows_by_dim = {n: _renumbered(block, new_numbers) for n, block in by_dim.items()}
    simplices, places = closure(sorted_labels, rows_by_dim)

    degrees = [np.full(len(faces), np.inf) for faces in simplices.faces]
    for n, block in by_dim.items():
        np.minimum.at(degrees[n], places[n].in_complex, block.degrees)
    space = StoredSimplices(simplices, degrees, _unless_outlasted(truncation, degrees))
    return Assembly(space, None if points is None else points[np.argsort(new_numbers)])


def _joined_by_dim(blocks: Iterable[Block]) -> dict[int, Block]:
    groups: dict[int, list[Block]] = {}
    for block in blocks:
        if len(block.rows):
            groups.setdefault(block.dim, []).append(block)
    return {n: _joined(group) for n, group in groups.items()}


def _joined(blocks: Sequence[Block]) -> Block:
    rows = np.concatenate([block.rows for block in blocks])
    degrees = np.concatenate([block.degrees for block in blocks])
    return Block(rows, degrees)


def _renumbered(block: Block, new_numbers: Array) -> RowsOfDim:
    rows = new_numbers[block.rows]
    rows.sort(axis=1)
    return RowsOfDim(first_indices(len(rows)), rows)


def _unless_outlasted(truncation: Truncation | None, degrees: Sequence[Degrees]) -> Truncation | None:
    """Drop the truncation of an alpha complex if another factor has brought in cells that enter after it ends."""
    if truncation is None or all(of_dim.max() <= truncation.max_edge for of_dim in degrees):
        return truncation
    return None
