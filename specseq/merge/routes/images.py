"""The route for the blocks of an image. Their models agree on what they share, so the overlaps need no tasks.

The blocks are a grid of boxes that share only their faces. Each is shrunk to its Morse complex by a discrete gradient,
which pairs no cell of a shared face with a cell outside that face (`spaces/cubical/block_model.py`). So the Morse
complex of the whole image is the union of those of the blocks, and the blocks cover it.

Its boundary is the sum of the blocks' shares, which is all that the tree of merges needs for a barcode. The *rank* of a
block is its place among the leaves of that tree. For pages, the calling process writes out the double complex of the
covered Morse complex, which is small, and that is the merged model.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import TypeAlias

import numpy as np

from ...base.arrays import Array, Indices
from ...base.immutable import Caching, cached
from ...complexes.filtered import FilteredComplex
from ...covers.nerve import Incidences, Nerve
from ...linalg.fields import Field
from ...linalg.indexing import as_indices, distinct_rows
from ...linalg.matrix import GradedMatrix, values_of
from ...modules.names import Names
from ...spaces.core.owners import Owners
from ...spaces.cubical.block_model import BlockModel, CellTerms
from ...spaces.cubical.blocks import Block
from ...spaces.cubical.covering import BlockOverlay, BlockVoxels
from ...spaces.cubical.placed import CodedCubes, CodeLocator
from ..chains.fragments import Fragment, Generators, add_fragments
from ..chains.shares import JobKey, Share, count_bars
from ..chains.terms import CoverChains, OverlapNames, Terms, model_chains, model_terms, named_model
from ..running.executors import Runner
from ..running.jobs import Job
from ..running.report import Counts
from .double_complex import Spot, cech_complex
from .route import Route

_BlockMap: TypeAlias = Callable[[BlockModel, int, CellTerms], CellTerms]  # `BlockModel.include` or `.project`

_MIDDLE = 1  # along an axis of a neighbourhood, the place of the block itself, between its neighbours at 0 and 2


@dataclass(frozen=True, slots=True)
class BlockTask:
    """The task of one block. It is called with the block's voxels.

    A generator's id is the key of its cell. Several blocks may hold a cell, so its boundary is put in the share of
    the one with the first rank alone. For the tree, its row in the table of cells is its code, which tells its voxel.
    """

    block: Block
    field: Field
    neighbourhood: Array  # the ranks of the 3 x 3 x ... blocks around this one
    for_pages: bool
    top: int | None = None  # the highest dim of cells that is of use

    def __call__(self, voxels: BlockVoxels) -> Share:
        return self.share_of(BlockModel(self.block, voxels, self.field, self.top))

    def share_of(self, model: BlockModel) -> Share:
        fragment = self._fragment(model)
        cells, own_cells = model.count_cells()
        top_dim = max(fragment.generators, default=-1)
        long_axes = [span for span in self.block.spans if span.size > 1]
        counts = Counts(
            cells=cells,
            own_cells=own_cells,
            bars=count_bars(model.complex) if self.for_pages else 0,
            intersections=1,
            dim=min(top_dim, len(long_axes)),
        )
        return Share(fragment, counts)

    def _fragment(self, model: BlockModel) -> Fragment:
        rank = self.neighbourhood[(_MIDDLE,) * self.neighbourhood.ndim]
        first_rank_by_side = self._over_owners(np.minimum)
        last_rank_by_side = self._over_owners(np.maximum)
        generators = {}
        boundaries = {}
        for n, boundary in model.complex.boundaries.items():
            matrix = boundary.matrix
            generators[n] = Generators(
                ids=model.keys[n],
                degrees=matrix.column_degrees,
                first_ranks=first_rank_by_side[model.sides[n]],
                last_ranks=last_rank_by_side[model.sides[n]],
                cells=None if self.for_pages else model.codes(n),
            )
            if n > 0:
                is_first_owner = generators[n].first_ranks == rank
                boundaries[n] = matrix.where(is_first_owner[matrix.entry_columns])
        return Fragment(generators, boundaries, self.field)

    def _over_owners(self, combine: np.ufunc) -> Array:
        """Combine the ranks of the owners of a cell, for each side of the block on which it may lie.

        The owners are the blocks that hold the cell. Its side has an index for each axis: 0 if it lies in the face that
        is shared with the block below, 2 if with the block above, and otherwise 1. So a side is a place in the
        neighbourhood, and the owners are at the places that come from it by setting any of its indices to 1. A cell on
        the side (0, 2) has the owners at (0, 2), (1, 2), (0, 1) and (1, 1).
        """
        combined = self.neighbourhood
        for axis in range(combined.ndim):
            combined = combine(combined, combined.take([_MIDDLE], axis))
        return combined


class Images(Caching, Route):
    """The route through the Morse complexes of the blocks of an image."""

    overlay: BlockOverlay

    def __init__(self, overlay: BlockOverlay, *, for_pages: bool, max_dim: int | None = None) -> None:
        self.overlay = overlay
        self.pieces = np.array(list(overlay.filled), np.int64)
        self._for_pages = for_pages
        self._top = _top_of_block(max_dim)

    @cached
    def _nerve(self) -> Nerve:
        return Nerve(self.overlay.blocks.corner_owners())

    @property
    def nerve(self) -> Nerve:
        return self._nerve

    def centres(self) -> Array:
        return np.array([_twice_centre(block) for block in self.overlay.filled.values()])

    def checks(self) -> Iterator[Job]:
        jobs = super().checks()
        if self._for_pages:
            _ = self.nerve  # so that one that is too large is refused before any task
        return jobs

    def jobs(self, runner: Runner, field: Field, ranks: Indices) -> Iterator[Job]:
        if not len(ranks):
            return
        blocks = list(self.overlay.filled.values())  # those that are not empty, which are a whole grid again
        grid_shape = self.overlay.blocks.numbers().shape
        # Only a periodic axis has a shared face at its ends, so on any other the wrapped ranks are never read.
        padded_ranks = np.pad(ranks.reshape(grid_shape), 1, "wrap")
        by_rank = np.argsort(ranks).tolist()
        shared_voxels = runner.share(self.overlay.voxels(blocks[i]) for i in by_rank)
        for i, voxels in zip(by_rank, shared_voxels, strict=True):
            around = tuple(slice(x, x + 3) for x in np.unravel_index(i, grid_shape))
            yield Job(
                key=JobKey(stage=0, number=i),
                name=f"piece {self.pieces[i]}",
                task=BlockTask(blocks[i], field, padded_ranks[around].copy(), for_pages=self._for_pages, top=self._top),
                data=voxels,
                weight=prod(blocks[i].array_shape()),
            )

    def cells(self, n: int, tables: Sequence[Array]) -> Names:
        codes = np.concatenate([np.empty((0, 1), np.int32), *tables])
        return CodedCubes(codes, CodeLocator(self.overlay.space.grid))

    def model(self, shares: Mapping[JobKey, Share], field: Field) -> FilteredComplex:
        """Add up the Morse complex of the image, and return the total complex of its cover by the blocks."""
        fragments = [shares[JobKey(stage=0, number=i)].fragment for i in range(len(self.pieces))]
        morse = add_fragments(fragments, field)
        members = self._intersections(morse, fragments)
        spots = (self._spot(morse, members, p, q) for p, q in sorted(members))
        double = cech_complex(spots, self.nerve, field, truncation=None)

        names = defaultdict(list)
        for (p, q), module in double.modules.items():
            assert isinstance(module.names, OverlapNames)
            names[p + q].append(module.names)
        total = double.total()
        boundaries = {n: total.boundaries[n].matrix for n in names}
        return named_model(boundaries, names, field, truncation=None)

    def _intersections(self, morse: Fragment, fragments: Sequence[Fragment]) -> dict[tuple[int, int], Incidences]:
        """Return at (p, q) the critical cells of dim q of the intersections of dim p, by their places in `morse`."""
        members = {}
        for q, generators in morse.generators.items():
            cells_by_block = [generators.places(fragment.of_dim(q).ids) for fragment in fragments]
            filled_owners = Owners.of(cells_by_block, len(generators.ids))
            owners = filled_owners._replace(pieces=self.pieces[filled_owners.pieces])  # by the numbers of the cover
            for p, incidences in enumerate(self.nerve.intersect(owners)):
                members[p, q] = incidences
        return members

    def _spot(self, morse: Fragment, members: Mapping[tuple[int, int], Incidences], p: int, q: int) -> Spot:
        """Return the double complex at (p, q): a copy of a cell and of its boundary in each of its intersections."""
        groups, cells = members[p, q]
        below = members.get((p, q - 1), Incidences(groups[:0], cells[:0]))
        boundary = morse.boundary(q).take(columns=cells)

        # An entry moves to the copy of its row's cell in its column's intersection. Such a copy goes by one integer,
        # and those are in order, since incidences are sorted by group and then by cell.
        base = len(morse.of_dim(q - 1).ids)
        rows = np.searchsorted(
            below.groups * base + below.cells, groups[boundary.entry_columns] * base + boundary.entry_rows
        )
        row_degrees = boundary.row_degrees[below.cells]
        copied = GradedMatrix(
            boundary.indptr, as_indices(rows), values_of(boundary), row_degrees, boundary.column_degrees, morse.field
        )

        keys = morse.of_dim(q).ids[cells, None]
        return Spot(q, OverlapNames(self.nerve.pieces(p), groups, self.overlay.space.naming, keys), copied)

    def include(self, model: FilteredComplex, n: int, chains: GradedMatrix) -> CoverChains:
        on_critical_cells = model_terms(model, n, chains)
        on_all_cells = self._flow(BlockModel.include, on_critical_cells, n, model.field)
        return CoverChains(on_all_cells, chains.column_degrees)

    def project(self, model: FilteredComplex, n: int, chains: CoverChains) -> GradedMatrix:
        on_critical_cells = self._flow(BlockModel.project, chains.levels, n, model.field)
        return model_chains(model, n, on_critical_cells, chains.degrees)

    def _flow(self, block_map: _BlockMap, levels: Mapping[int, Terms], n: int, field: Field) -> dict[int, Terms]:
        """Apply a map that follows the gradient to chains of total dim n. Each block is built at most once.

        The cells of an intersection flow within it, so any of its blocks can follow them. The lowest number does.
        """
        first_blocks = {}
        needed_blocks = set()
        for p, terms in levels.items():
            if not terms.is_empty():
                first_blocks[p] = self.nerve.pieces(p, terms.groups)[:, 0]
                needed_blocks.update(np.unique(first_blocks[p]).tolist())

        images = defaultdict(list)
        for number in sorted(needed_blocks):
            block = self.overlay.filled[number]
            model = BlockModel(block, self.overlay.voxels(block), field)
            for p in first_blocks:
                in_block = first_blocks[p] == number
                if in_block.any():
                    images[p].append(_flow_in_block(block_map, model, n - p, levels[p].take(in_block)))
        return {p: Terms.join(summands) for p, summands in images.items()}


def _top_of_block(max_dim: int | None) -> int | None:
    """Return the highest dim of cells that a block should have, for its bars up to `max_dim`.

    The dim above those that are needed spares the block the columns that would reduce to zero. Edges are cheap anyway.
    """
    if max_dim is None:
        return None
    return 1 if max_dim == 0 else max_dim + 2


def _twice_centre(block: Block) -> list[int]:
    return [span.low + span.high for span in block.spans]


def _flow_in_block(block_map: _BlockMap, model: BlockModel, q: int, terms: Terms) -> Terms:
    """Apply a map of one block to terms of dim q. What a chain has in each intersection flows as a chain of its own."""
    first_terms, subchains = distinct_rows(np.column_stack([terms.groups, terms.columns]))
    keys, image_subchains, values = block_map(model, q, (terms.keys[:, 0], subchains, terms.values))
    origins = first_terms[image_subchains]
    return Terms(terms.groups[origins], keys[:, None], terms.columns[origins], values)
