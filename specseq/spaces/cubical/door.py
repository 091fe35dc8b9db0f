"""The forms that arguments about an image take: masks and arrays of its shape."""

from __future__ import annotations

from collections.abc import Mapping, Set
from functools import partial
from typing import Any

import numpy as np

from ...base.arguments import as_floats, refuse_masked
from ...base.arrays import Array
from ...base.immutable import frozen
from ...base.limits import limit
from ...display import text
from ...linalg.fields import Field
from ..cell_complex import CellComplex, space_of
from ..core.cell_map import CellMap
from ..core.common import CommonCells
from ..door import Coordinates, Door, Subspace, Union, VertexFunction, Witnesses
from .common import GridCommonCells
from .complex import CubicalComplex
from .covering import CubicalCovering
from .gathering import AxisLabels, aligned, axis_order, gathered, labels_of
from .grid import VoxelGrid, image_weight
from .masked import Masked, marks_of
from .voxels import Unread, as_values, unread


class CubicalDoor(Door[CubicalComplex]):
    @property
    def _grid(self) -> VoxelGrid:
        return space_of(self.complex).grid

    def subspace(self, argument: Any, what: str) -> Subspace:
        """Read an image on the same grid, or a mask, which stands for this image with its other voxels left out."""
        if _is_mask_of(self._grid, argument):
            return self._marked(argument, what)
        inner = _masked(self.complex, argument, what)
        inner_grid = space_of(inner).grid
        is_unread = inner_grid.on == self._grid.on and self._is_left_unread(inner_grid.voxels)
        return Subspace(inner, is_unread=is_unread)

    def marked_subspace(self, mask: Any) -> Subspace:
        return self._marked(mask, "the mask")

    def _marked(self, mask: Any, what: str) -> Subspace:
        grid = self._grid
        marks = _mask_voxels(grid, mask, what)
        if marks.shape != grid.voxels.shape:
            raise ValueError(
                f"the mask has shape {marks.shape}, but the image has {grid.voxels.shape}: give a value to each voxel"
            )
        degrees = Masked(grid.voxels, marks)
        if self._is_left_unread(marks):
            return Subspace(_derived(grid, degrees, grid.periodic, grid.labels), is_unread=True)
        return Subspace(_derived(grid, degrees.read(), grid.periodic, grid.labels))

    def _is_left_unread(self, other: Array | Unread) -> bool:
        """Is this image or another array of its shape in files, and too large to be read just in case?"""
        is_in_files = isinstance(self._grid.voxels, Unread) or isinstance(other, Unread)
        return is_in_files and not space_of(self.complex).is_small()

    def inner_subspace(self, middle: CellComplex[Any], argument: Any) -> CellComplex[Any]:
        """A mask for B stands for A with its other voxels left out."""
        middle = _masked(self.complex, middle, "A")
        inner = _masked(middle, argument, "B")
        if not isinstance(argument, CellComplex):
            is_outside = _marks(self._grid, argument, "B") & (middle.values == np.inf) & (self.complex.values < np.inf)
            if is_outside.any():
                voxel = tuple(np.argwhere(is_outside)[0].tolist())
                raise ValueError(f"B is not a subcomplex of A: the voxel {voxel} is not in A")
        return inner

    def witnesses(self, subspace: CellComplex[Any]) -> list[Witnesses] | None:
        """The voxels decide, if both images have their values on the same cells."""
        inner = space_of(_masked(self.complex, subspace, "A")).grid
        if inner.on != self._grid.on or space_of(self.complex).is_listed:
            return None
        return [Witnesses(inner.values.ravel(), self._grid.values.ravel(), self._cell_of_voxel)]

    def _cell_of_voxel(self, voxel: int) -> str:
        """Name the cell that has the value of the voxel with this flat index."""
        offset = 1 if self._grid.is_top else 0
        return text.label(tuple(2 * int(x) + offset for x in np.unravel_index(voxel, self._grid.values.shape)))

    def cell_masks(self, argument: Any, what: str) -> list[Array]:
        """A subcomplex may also be given by a boolean mask."""
        if isinstance(argument, CubicalComplex):
            return super().cell_masks(_aligned_image(argument, self._grid, what), what)
        if not _is_boolean(argument):
            return super().cell_masks(argument, what)
        outside = self.vertex_function(~_marks(self._grid, argument, what), "levels")
        return [values == 0 for values in outside.spread(as_floats(outside.entries, "the levels"))]

    def _no_such_vertex(self, name: Any) -> str:
        return f"{name!r} is not a vertex of the image: see X.cells(0), whose places are even"

    def could_be_vertex_function(self, argument: Any) -> bool:
        """Nested lists are the values of an image if they have its shape, and otherwise lists of cells."""
        if callable(argument) or isinstance(argument, Mapping):
            return False
        if any(isinstance(item, CellComplex) for item in argument):
            return False
        try:
            shape = gathered(argument, "the levels", self._grid.labels).shape
        except ValueError:  # the rows differ in length
            return False
        return shape in (self._voxel_shape(), self._vertex_shape())

    def _voxel_shape(self) -> tuple[int, ...]:
        return tuple(self._grid.voxels.shape)

    def _vertex_shape(self) -> tuple[int, ...]:
        return tuple((size + 1) // 2 for size in self._grid.shape)

    def vertex_function(self, argument: Any, what: str) -> VertexFunction:
        """Read an array with a value for each voxel, or for each vertex. Cells take their values as in `cubical`."""
        array = gathered(argument, f"the {what}", self._grid.labels)
        if array.shape not in (self._voxel_shape(), self._vertex_shape()):
            raise ValueError(
                f"the {what} have shape {array.shape}, but the image has {self._voxel_shape()}: "
                "give a value to each voxel"
            )
        refuse_masked(array, f"the {what}")
        return VertexFunction(
            entries=array.ravel(),
            name=lambda i: f"voxel {tuple(map(int, np.unravel_index(i, array.shape)))}",
            spread=partial(self._spread, array.shape),
        )

    def _spread(self, shape: tuple[int, ...], flat_values: Array) -> list[Array]:
        values = flat_values.reshape(shape)
        on = self._grid.on if shape == self._voxel_shape() else "vertices"
        on_all_cells = VoxelGrid(values, on, self._grid.periodic).spread(values).ravel()
        return [on_all_cells[flat] for flat in space_of(self.complex).stored.flats]

    def heights(self, values: Any) -> Array:
        """The heights are the degrees of the voxels, which for a superlevel filtration are the negated values."""
        if values is not None:
            raise ValueError("a cubical complex has its own values: pass them to cubical() alone")
        return self._grid.values

    def sublevel_sets(self, heights: Array) -> CubicalComplex:
        if heights is self._grid.values:
            return self.complex
        return _derived(self._grid, heights, self._grid.periodic, self._grid.labels)

    def coordinates(self) -> Coordinates:
        """A voxel has the width 1."""
        shape = np.array(self._grid.shape)
        vertices = self.complex.cells(0)
        flat = space_of(self.complex).stored.flats[0] if len(vertices) else np.empty(0, int)
        places = np.transpose(np.unravel_index(flat, np.maximum(shape, 1))) / 2
        is_periodic = shape % 2 == 0
        return Coordinates(places, periods=np.where(is_periodic, shape // 2, 0))

    def extent(self) -> str:
        return " x ".join(map(str, self._voxel_shape())) + " voxels"

    def union(self, other: CellComplex[Any], n: int) -> Union:
        """The union of two images is their minimum."""
        if not isinstance(other, CubicalComplex):
            return super().union(other, n)
        image = self.complex
        shape = tuple(space_of(other).grid.voxels.shape)
        if shape != self._voxel_shape():
            raise ValueError(
                f"the images have the shapes {self._voxel_shape()} and {shape}: crop or resample one of them"
            )
        if other.on != image.on or other.periodic != image.periodic:
            raise ValueError("the images differ in on= or in periodic=: build both with the same")
        inclusion = self.inclusion_of(other, "the second image")
        least = np.minimum(self._grid.values, space_of(other).grid.values)
        members = [space_of(image), space_of(other)]
        return Union(CubicalComplex(least, image.on, image.periodic), members, [inclusion] * 2, join_at_once=False)

    def inclusion_of(self, member: CellComplex[Any], what: str) -> CellMap:
        """An image whose labels stand in another order is refused, since aligning it would change its own bars."""
        if isinstance(member, CubicalComplex) and _aligned_image(member, self._grid, what) is not member:
            raise ValueError(f"the labels of {what} stand in another order: transpose or reindex it to agree")
        return super().inclusion_of(member, what)

    def common_cells(self, n: int, field: Field, *, is_needed: bool) -> CommonCells:
        """Images are always matched on their cells, since their models break ties each in its own way."""
        return GridCommonCells(space_of(self.complex), n, field)

    def covering(self) -> CubicalCovering:
        return CubicalCovering(space_of(self.complex))


def _is_mask_of(grid: VoxelGrid, argument: Any) -> bool:
    """Is it a boolean array with the shape of the image? This does not read it."""
    dtype = getattr(argument, "dtype", None)
    return isinstance(dtype, np.dtype) and dtype.kind == "b" and tuple(argument.shape) == grid.voxels.shape


def _mask_voxels(grid: VoxelGrid, mask: Any, what: str) -> Array | Unread:
    """Return the values of a mask in the order of the grid. One in files stays there, unless it must be aligned."""
    if isinstance(mask, CubicalComplex):
        return space_of(_aligned_image(mask, grid, what)).grid.voxels
    if isinstance(mask, CellComplex | Set):
        raise TypeError(f"the mask must be an array or an image, not a {type(mask).__name__}")
    labels = labels_of(mask)
    if labels is None or grid.labels is None or labels.agree_with(grid.labels):
        in_files = unread(mask, is_large=image_weight(grid.voxels.shape, grid.shape) > limit("cells"))
        if in_files is not None:
            return in_files
    return frozen(marks_of(as_values(_marks(grid, mask, what))))


def _derived(
    grid: VoxelGrid, degrees: Array | Unread, periodic: tuple[bool, ...], labels: AxisLabels | None
) -> CubicalComplex:
    """Return an image whose voxels have these degrees, and which stems from the same array as the grid."""
    return CubicalComplex(
        degrees, grid.on, periodic, labels=labels, is_superlevel=grid.is_superlevel, source=grid.source
    )


def _masked(image: CubicalComplex, argument: Any, what: str) -> CubicalComplex:
    """Return an image on the same grid as it is, and for a mask the image with inf at the unmarked voxels."""
    grid = space_of(image).grid
    if isinstance(argument, CubicalComplex):
        argument = _aligned_image(argument, grid, what)
        if space_of(argument).grid.shape == grid.shape:
            return argument
    mask = None if isinstance(argument, CellComplex | Set) else _marks(grid, argument, what)
    if mask is None or mask.dtype != bool or mask.shape != grid.voxels.shape:
        never = "superlevel=True and -inf" if grid.is_superlevel else "inf"
        raise ValueError(
            f"for a cubical X, {what} must be a boolean mask of shape {grid.voxels.shape}; or cubical on the same "
            f"grid, with {never} on the cells that never join"
        )
    return _derived(grid, np.where(mask, grid.values, np.float32(np.inf)), grid.periodic, grid.labels)


def _marks(grid: VoxelGrid, mask: Any, what: str) -> Array:
    """Return a mask of any library as a plain array, in the order of the grid. A masked entry marks nothing."""
    return np.ma.filled(gathered(mask, what, grid.labels), False)


def _is_boolean(argument: Any) -> bool:
    """Is it an array or a nested list of booleans, and so no list of cells?"""
    try:
        return gathered(argument, "the mask").dtype == bool
    except ValueError:  # the rows differ in length
        return False


def _aligned_image(image: CubicalComplex, like: VoxelGrid, what: str) -> CubicalComplex:
    """Return an image with its voxels in the order of another's labels. If they are in it, the image is not read."""
    grid = space_of(image).grid
    if grid.labels is None or like.labels is None or len(grid.shape) != len(like.shape):
        return image
    if grid.labels.agree_with(like.labels):
        return image
    values = np.ascontiguousarray(aligned(grid.values, grid.labels, like.labels, what))
    periodic = tuple(image.periodic[axis] for axis in axis_order(grid.labels, like.labels, what))
    return _derived(grid, values, periodic, like.labels)
