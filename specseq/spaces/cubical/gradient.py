"""The discrete gradient of a cubical grid, its critical cells, and the pairs that a union-find gives among them.

The gradient is found for one tile of voxels at a time: `tiles.py` prepares those, and `kernels/gradient.py` has the
method. `kernels/basins.py` says why the lowest and the highest dim need no reduction.
"""

from __future__ import annotations

from functools import partial
from math import prod
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bytes, Degrees, Indices, Keys, Watch
from ...base.immutable import Caching, cached
from ...base.limits import check_size
from ...base.work import watched
from ...linalg.indexing import degree_order, first_indices
from ...linalg.pairing import PairedBars, Pairs, paired_bars, without
from .forests import highest_pairs, lowest_pairs
from .grid import VoxelGrid
from .kernels.basins import find_basins
from .kernels.gradient import ABSENT, Critical, Tile, match_cells
from .kernels.paths import FIRST_LABEL, label_place
from .tiles import neighbourhood, read_tile, tile_boxes

# `match_cells` writes to a spare byte after the codes. Tiles take different cache lines, so threads do not contend.
_CACHE_LINE = 64  # bytes
_SPARE_LINES = 64
_FEW_TILES = 2  # so few are not worth threads
_CRITICAL_PER_VOXEL = 1.0  # of one dim; a tile that has more is matched again, with more room


class CriticalCells(NamedTuple):
    """The critical cells of one dim in one tile."""

    cells: Keys
    degrees: Degrees


class BasinGraph(NamedTuple):
    """The graph of the basins of a gradient, in its lowest dim or its highest. Its edges are critical cells too.

    Attributes:
        ends: The two vertices of one edge after another, by their places among the critical cells. -1 is the outside.
        first_is_minus: For each edge, whether its first end has the minus sign. The second has the other sign.
    """

    ends: Indices
    first_is_minus: Bytes


class Gradient(Caching):
    """A pairing of cells with cofaces of the same degree, which has no cycle. A cell without a partner is critical.

    Attributes:
        grid: The image.
        shape: The shape of the grid of all cells, as an array for the kernels.
        codes: A byte for each cell, as `kernels/gradient.py` describes, and then some spare ones.
        critical: For each dim, the places of the critical cells in the flattened grid.
        degrees: For each dim, the degrees of the critical cells.
    """

    def __init__(self, grid: VoxelGrid) -> None:
        self.grid = grid
        self.shape = np.array(grid.shape, np.int64)
        self.codes = np.full(prod(grid.shape) + _SPARE_LINES * _CACHE_LINE, ABSENT, np.int8)
        by_tile = _match_tiles(grid, self.codes)
        self.critical: list[Keys] = []
        self.degrees: list[Degrees] = []
        for of_one_dim in zip(*by_tile, strict=True):
            self.critical.append(np.concatenate([critical.cells for critical in of_one_dim]))
            self.degrees.append(np.concatenate([critical.degrees for critical in of_one_dim]))
        # Of equal components, the eldest is the first in the grid, as it is among listed cells.
        by_place = np.argsort(self.critical[0])
        self.critical[0] = self.critical[0][by_place]
        self.degrees[0] = self.degrees[0][by_place]

    def labels(self) -> Indices:
        """Return fresh labels for a kernel that follows paths. They take memory only where they are written."""
        return np.zeros(len(self.codes) // 2 + 1, np.int32)

    def labels_for(self, critical: Keys) -> Indices:
        """Return fresh labels, in which each of the critical cells of one dim flows to itself."""
        labels = self.labels()
        labels[label_place(critical)] = FIRST_LABEL + first_indices(len(critical))
        return labels

    @cached
    def graph(self) -> BasinGraph:
        """The critical edges, each with the critical vertices to which its ends flow."""
        return self._graph(vertices=self.critical[0], edges=self.critical[1], dual=False)

    @cached
    def dual_graph(self) -> BasinGraph:
        """The critical cells of the dim below the top, each with the top cells whose basins it lies between."""
        return self._graph(vertices=self.critical[-1], edges=self.critical[-2], dual=True)

    def _graph(self, vertices: Keys, edges: Keys, dual: bool) -> BasinGraph:
        strides = np.array([prod(self.grid.shape[axis + 1 :]) for axis in range(len(self.shape))], np.int64)
        ends, first_is_minus = find_basins(self.codes, self.shape, strides, dual, edges, self.labels_for(vertices))
        return BasinGraph(ends, first_is_minus)

    @cached
    def _lowest_pairs(self) -> Pairs:
        """The critical vertices that die and the edges that kill them, in the order in which the edges enter."""
        return lowest_pairs(self.graph.ends, edge_order=degree_order(self.degrees[1]), vertex_degrees=self.degrees[0])

    @cached
    def _highest_pairs(self) -> Pairs:
        """The critical cells of the dim below the top that die and their killers, in the order of the killers."""
        return highest_pairs(
            self.dual_graph.ends,
            face_order=degree_order(self.degrees[-2]),
            top_degrees=self.degrees[-1],
            top_order=degree_order(self.degrees[-1]),
        )

    def components(self) -> PairedBars:
        """Return the bars in dim 0."""
        dying, _ = self._lowest_pairs
        vertex_count = len(self.degrees[0])
        lasting = without(first_indices(vertex_count), dying, vertex_count)
        return paired_bars(self._lowest_pairs, lasting, self.degrees[0], self.degrees[1])

    def cavities(self) -> PairedBars:
        """Return the finite bars in the dim below the top."""
        no_infinite_bars = first_indices(0)
        return paired_bars(self._highest_pairs, no_infinite_bars, self.degrees[-2], self.degrees[-1])

    def known_pairs(self) -> dict[int, Pairs]:
        """Return the pairs of the highest and the lowest boundary, by the dim of their killers, for a `Pairing`."""
        top_dim = len(self.shape)
        if top_dim == 1:
            return {1: self._lowest_pairs}
        return {top_dim: self._highest_pairs, 1: self._lowest_pairs}


def _match_tiles(grid: VoxelGrid, codes: Bytes) -> list[list[CriticalCells]]:
    """Write the codes of all cells, and return the critical cells by tile and then by dim."""
    boxes = tile_boxes(grid.values.shape)
    critical_counts = np.zeros(len(boxes), np.int64)  # each thread writes only the entry of its tile

    def match(i: int, watch: Watch) -> list[CriticalCells]:
        spare = prod(grid.shape) + i % _SPARE_LINES * _CACHE_LINE
        by_dim = _match_tile(grid, read_tile(grid, boxes[i]), codes, spare)
        watch[1] += 1
        critical_counts[i] = sum(len(critical.cells) for critical in by_dim)
        so_far = int(critical_counts.sum())
        check_size(so_far, "the image would have at least {} critical cells", "Crop, smooth or downsample it")
        return by_dim

    tasks = [partial(match, i) for i in range(len(boxes))]
    return watched(tasks, "pairing cells", len(boxes), is_long=len(boxes) > _FEW_TILES)


def _match_tile(grid: VoxelGrid, tile: Tile, codes: Bytes, spare: int) -> list[CriticalCells]:
    """Write the codes of the cells of one tile, and return its critical cells by dim."""
    around = neighbourhood(len(grid.shape), is_top=grid.is_top)
    dim_count = len(grid.shape) + 1

    def match(room: int) -> Critical:
        critical = Critical(
            room=room,
            counts=np.zeros(dim_count, np.int64),
            cells=np.empty(dim_count * room, np.int64),
            voxels=np.empty(dim_count * room, np.int64),
        )
        match_cells(tile, around, grid.is_top, codes, spare, critical)
        return critical

    critical = match(room=int(_CRITICAL_PER_VOXEL * len(tile.values)))
    most = int(critical.counts.max())
    if most > critical.room:
        critical = match(room=most)
    runs = [slice(n * critical.room, n * critical.room + count) for n, count in enumerate(critical.counts)]
    # A copy lets go of the unused room.
    return [CriticalCells(critical.cells[run].copy(), tile.values[critical.voxels[run]]) for run in runs]
