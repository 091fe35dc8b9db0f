"""The model of one block of an image, made so that it agrees with its neighbours on what they share.

The gradient pairs no cell of a shared face with a cell outside that face. So it is the same there in every block that
holds the face, and the Morse complex of the whole image is the union of those of its blocks.

The gradient is found on the block's *local* grid, which takes in a halo (see `blocks.py`). No path leaves the block
through a shared face, so the block's Morse complex is the local one without the generators in the halo.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ...base.arguments import is_dask
from ...base.arrays import Array, Indices, Keys
from ...complexes.chain import ChainComplex, known_complex, matrices_of
from ...linalg.fields import Field
from ...linalg.indexing import as_indices, locate
from ...linalg.matrix import entries_of, from_entries
from ...modules.module import free_module
from ..core.homology import cells_of
from ..core.names import CellChains
from .blocks import Block
from .gathering import gathered
from .grid import VoxelGrid
from .kernels.gradient import ABSENT
from .mapped import check_not_cut_short
from .morse_model import MorseModel, MorseSpace
from .placed import voxel_codes
from .space import CubicalSpace, has_gradient
from .voxels import Window, as_values, cut

CellTerms = tuple[Keys, Array, Array]  # of chains: the keys of their cells in the whole image, columns and coefficients

# Where a cell lies along one axis. These are also the places of a block's neighbours, and its own, in a row of three.
_IN_FACE_BELOW = 0
_UNSHARED = 1
_IN_FACE_ABOVE = 2


class CellCounts(NamedTuple):
    """The numbers of a block's cells that ever enter."""

    in_block: int
    not_shared_below: int  # so that each cell of the image counts in one block


class BlockModel:
    """The Morse complex of a block, whose voxels come as `Unread.window` gives them.

    A local grid that has no gradient is listed, and all its cells count as critical. With `top`, the dims above it may
    be left out.

    Attributes:
        complex: The chain complex on the critical cells of the block, in the order of their keys.
        keys: For each dim, the keys of those cells in the whole image.
        sides: For each dim and each axis, an array with 0 for a cell in a face that is shared with the block below,
            2 for one that is shared with the block above, and otherwise 1.
    """

    def __init__(self, block: Block, window: Any, field: Field, top: int | None = None) -> None:
        self._block = block
        self._grid = _local_grid(block, window)
        whole = CubicalSpace(self._grid)
        self._space = MorseSpace(whole, self._grid) if has_gradient(self._grid) else whole.stored
        self._local_model = self._space.model(field)
        local_complex = self._local_complex(top)

        self._kept: dict[int, Indices] = {}  # the places of our generators among those of the local model
        self._local_keys: dict[int, Keys] = {}
        self.keys: dict[int, Keys] = {}
        self.sides: dict[int, tuple[Array, ...]] = {}
        for n, module in local_complex.modules.items():
            local_keys = cells_of(module).keys(np.arange(len(module.generators)))
            coordinates = np.unravel_index(local_keys[:, 0], self._grid.shape)
            keys = block.outward(coordinates)
            inside = _places_inside(block, coordinates)
            kept = inside[np.argsort(keys[inside])]
            self._kept[n] = kept
            self._local_keys[n] = local_keys[kept, 0]
            self.keys[n] = keys[kept]
            self.sides[n] = _sides(block, [x[kept] for x in coordinates])
        self.complex = _subcomplex(local_complex, self._kept)

    def _local_complex(self, top: int | None) -> ChainComplex:
        if top is not None and isinstance(self._local_model, MorseModel):
            return self._local_model.skeleton(top)
        return self._local_model.complex

    def codes(self, n: int) -> Array:
        """Return a column with the codes in the whole image of the critical cells of dim n (see `placed.py`)."""
        whole_shape = tuple(span.size for span in self._block.spans)
        return voxel_codes(self._grid, self._local_keys[n], keys=self.keys[n], shape=whole_shape)

    def include(self, n: int, terms: CellTerms) -> CellTerms:
        """Return the chains on all cells that some chains on the critical cells stand for."""
        keys, columns, values = terms
        places = locate(self.keys[n], keys)
        if (places < 0).any():
            raise ValueError("the image is not the one that was merged: merge again for cycles")
        generators = self._local_model.complex.modules[n].generators
        chains = from_entries(
            self._kept[n][places], columns, values, generators, _infinite_degrees(columns), self.complex.field
        )
        local_keys, columns, values = self._local_model.include(n, chains).terms()
        coordinates = np.unravel_index(local_keys[:, 0], self._grid.shape)
        return self._block.outward(coordinates), columns, values

    def project(self, n: int, terms: CellTerms) -> CellTerms:
        """Return the chains on the critical cells to which some chains on the block's cells flow."""
        keys, columns, values = terms
        local_keys = np.ravel_multi_index(self._block.inward(keys), self._grid.shape)
        cells, degrees, places = self._space.locate(n, local_keys[:, None])
        chains = from_entries(places, columns, values, degrees, _infinite_degrees(columns), self.complex.field)
        projected = self._local_model.project(n, CellChains(cells, chains))
        rows, columns, values = entries_of(projected.take(rows=self._kept[n]))
        return self.keys[n][rows], columns, values

    def count_cells(self) -> CellCounts:
        without_halo = tuple(slice(extent.first, extent.last + 1) for extent in self._block.extents())
        enters = self._ever_enters()[without_halo]
        in_block = int(np.count_nonzero(enters))
        without_faces_below = enters[tuple(slice(1 if span.shares_low else 0, None) for span in self._block.spans)]
        if in_block == enters.size:  # all enter, so there is no need to count again
            return CellCounts(in_block, without_faces_below.size)
        return CellCounts(in_block, int(np.count_nonzero(without_faces_below)))

    def _ever_enters(self) -> Array:
        """Return a mask with the shape of the local grid."""
        grid = self._grid
        if isinstance(self._space, MorseSpace):
            codes = self._space.gradient.codes[: prod(grid.shape)]
            return codes.reshape(grid.shape) != ABSENT
        return grid.spread(grid.values) < np.inf


def read_window(window: Any) -> Array:
    """Return the values in what `Unread.window` gives, as an array in memory. They are not yet checked or negated."""
    voxels = cut(window.array, window.runs) if isinstance(window, Window) else window
    if is_dask(voxels) and not _lies_on_cluster(voxels):
        voxels = voxels.compute(scheduler="synchronous")  # this worker is one of several already
    check_not_cut_short(voxels)
    return gathered(voxels, "the values")


def _local_grid(block: Block, window: Any) -> VoxelGrid:
    """Read the voxels of a block and of its halo."""
    return VoxelGrid(
        as_values(read_window(window), block.runs(), negate=block.needs_negating),
        on="top" if block.is_top else "vertices",
        periodic=tuple(span.is_circle for span in block.spans),
        walls=block.walls(),
    )


def _lies_on_cluster(dask_array: Any) -> bool:
    return any(hasattr(task, "client") for task in dask_array.dask.values())


def _places_inside(block: Block, coordinates: Sequence[Array]) -> Indices:
    """Return which of the cells with these local coordinates lie in the block, and not in its halo."""
    by_axis = zip(coordinates, block.extents(), strict=True)
    within_extents = [(extent.first <= x) & (x <= extent.last) for x, extent in by_axis]
    return as_indices(np.all(within_extents, axis=0))


def _sides(block: Block, coordinates: Sequence[Array]) -> tuple[Array, ...]:
    """Return for each axis in which shared face, if any, the cells with these local coordinates lie."""
    by_axis = []
    for x, span, extent in zip(coordinates, block.spans, block.extents(), strict=True):
        sides = np.full(len(x), _UNSHARED)
        if span.shares_low:
            sides[x == extent.first] = _IN_FACE_BELOW
        if span.shares_high:
            sides[x == extent.last] = _IN_FACE_ABOVE
        by_axis.append(sides)
    return tuple(by_axis)


def _subcomplex(chains: ChainComplex, kept: dict[int, Indices]) -> ChainComplex:
    """Return the complex on some generators of each dim, in the given order."""
    modules = {n: free_module(chains.modules[n].generators[places], chains.field) for n, places in kept.items()}
    boundaries = matrices_of(chains.boundaries)
    matrices = {n: boundaries[n].take(rows=kept[n - 1], columns=kept[n]) for n in kept if n > 0}
    return known_complex(modules, matrices, chains.field)


def _infinite_degrees(columns: Array) -> Array:
    """Return the degree inf for every column that some terms mention, so that any cell may stand in it."""
    return np.full(columns.max() + 1, np.inf)
