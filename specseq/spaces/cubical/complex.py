"""Cubical complexes of images and volumes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import isnan, prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...base.arguments import as_floats
from ...base.arrays import Array
from ...base.forms import Coefficient
from ...base.immutable import cached, frozen, is_computed
from ...base.limits import limit
from ...display import images
from ...display.canvas import Axes
from ..cell_complex import CellComplex, space_of
from .file_array import FileArray
from .gathering import AxisLabels, gathered, labels_of
from .grid import VoxelGrid, check_image, grid_shape, image_weight
from .picture import shown_values
from .space import SMALLER_IMAGE, CubicalSpace
from .voxels import Unread, as_values, unread

MOST_AXES = 12


class CubicalComplex(CellComplex[CubicalSpace]):
    """The cubical complex of an image or a volume, as `cubical` returns it.

    The constructor takes the degrees of the voxels. It negates nothing, even if it is told that it `is_superlevel`.

    Attributes:
        on: "top" or "vertices", for the cells that the array gives values to.
        periodic: For each axis, whether its two ends are glued.
    """

    def __init__(
        self,
        values: Array | Unread,
        on: str,
        periodic: tuple[bool, ...] | None = None,
        *,
        labels: AxisLabels | None = None,
        is_superlevel: bool = False,
        source: object = None,
    ) -> None:
        self.on = on
        self.periodic = periodic or (False,) * len(values.shape)
        grid = VoxelGrid(frozen(values), on, self.periodic, labels=labels, is_superlevel=is_superlevel, source=source)
        super().__init__(CubicalSpace(grid))

    @property
    def superlevel(self) -> bool:
        """Whether this is a superlevel filtration, whose degrees are the negated values of the array."""
        return self._space.grid.is_superlevel

    @cached
    def values(self) -> Array:
        """The degrees of the voxels, as floats. They are the array, or for a superlevel filtration its negative."""
        return self._space.grid.values.astype(np.float64, copy=False)

    def plot_cycle(self, cycle: Mapping[Any, Coefficient], *, ax: Axes | None = None) -> Axes:
        """Draw a cycle or a cocycle on the image. A volume is drawn as its outline, seen from a corner.

        The image is shown as it was given to `cubical`, even for a superlevel filtration.

        Args:
            cycle: A dict {cell: coefficient}, as `cycle(n, i)` gives it.
            ax: The matplotlib axes to draw on, which may be 3-D. By default a new flat figure is made.

        Returns:
            The matplotlib axes.
        """
        grid = self._space.grid
        keys, _ = self._space.naming.keys(0, list(cycle))
        if (keys < 0).any():
            raise ValueError(f"the cycle must be {{cell: coefficient}}, with cells in a grid of shape {grid.shape}")
        cells = np.transpose(np.unravel_index(keys[:, 0], grid.shape))
        return images.cycle(cells, grid.shape, grid.is_top, shown_values(grid), ax)

    def __repr__(self) -> str:
        if is_computed(self._space, "stored") or self._space.is_small():
            return super().__repr__()
        shape = " x ".join(map(str, self._space.grid.voxels.shape))
        return f"CubicalComplex on {shape} {'top cells' if self.on == 'top' else 'vertices'}"


def cubical(
    array: ArrayLike | FileArray | CubicalComplex,
    *,
    on: str = "top",
    periodic: bool | Sequence[bool] = False,
    superlevel: bool = False,
) -> CubicalComplex:
    """Build the sublevel or the superlevel filtration of an image or a volume.

    A cell is named by its place in the grid of all cells. There the top cell [i, j] is (2i + 1, 2j + 1), or with
    `on="vertices"` the vertex [i, j] is (2i, 2j).

    Args:
        array: The values, with any number of axes. A value that is inf or masked is a cell that never enters. A
            memory-mapped array, a Zarr array or a Dask array may have any size. It is read when its values are needed,
            and by a merge only in blocks, so it must not change in the meantime. If the array is from xarray or
            pandas, labelled masks and levels for this complex are matched to it by their labels. An image from `read`
            stands for its array, and stays in its files if it was there.
        on: "top" if the array holds the top cells, as in GUDHI, or "vertices".
        periodic: Whether the two ends of every axis are glued, or a list that says so for each axis.
        superlevel: Whether the highest values enter first. The degrees are then the negated values, in barcodes and in
            `X.values` alike, and it is -inf, not inf, that never enters. `extended` then gives the extended persistence
            of the negated array: it sweeps down first, and its points are negated values too. Levels are not negated.

    Returns:
        A CubicalComplex.

    >>> ss.cubical([[0, 0, 0], [0, 7, 0], [0, 0, 0]]).barcode(1).tolist()
    [[0.0, 7.0]]
    >>> ss.cubical([0, 5, 2], periodic=True).barcode(1).tolist()
    [[5.0, inf]]
    >>> ss.cubical([9, 2, 5], superlevel=True).barcode(0).tolist()
    [[-9.0, inf], [-5.0, -2.0]]
    """
    superlevel = checked_superlevel(superlevel)
    if isinstance(array, CubicalComplex):
        return _with_options(array, on, periodic, superlevel=superlevel)
    labels = labels_of(array)
    if not hasattr(array, "shape"):
        array = gathered(list(array) if isinstance(array, Iterator) else array, "the values")
        if not array.ndim:
            array = as_floats(array, "the values")  # which refuses a string or a dict as such
    shape = _shape_of(array)
    closed_axes = checked_axes(shape, on, periodic)
    cell_shape = grid_shape(shape, on, closed_axes)
    in_its_store = unread(array, image_weight(shape, cell_shape) > limit("cells"))
    if in_its_store is None:
        check_image(shape, cell_shape, f'{SMALLER_IMAGE}, or merge blocks of np.load(file, mmap_mode="r")')
        degrees = as_values(array, negate=superlevel)
        return CubicalComplex(degrees, on, closed_axes, labels=labels, is_superlevel=superlevel)
    if prod(cell_shape) >= 2**62:
        raise ValueError(f"an array of shape {shape} has over 2^62 cells, too many to name: crop or downsample it")
    if superlevel:
        in_its_store = in_its_store.for_superlevel()
    return CubicalComplex(in_its_store, on, closed_axes, labels=labels, is_superlevel=superlevel)


def _with_options(
    image: CubicalComplex, on: str, periodic: bool | Sequence[bool], *, superlevel: bool
) -> CubicalComplex:
    """Return the complex of the same array as a plain image. Options of its own would be dropped, or applied twice."""
    if image.on != "top" or any(image.periodic) or image.superlevel:
        raise ValueError(
            "this complex has its own on, periodic or superlevel already: use it as it is, or give all options to "
            "one call of cubical"
        )
    grid = space_of(image).grid
    closed_axes = checked_axes(grid.voxels.shape, on, periodic)
    degrees = grid.voxels
    if superlevel:
        degrees = degrees.for_superlevel() if isinstance(degrees, Unread) else as_values(degrees, negate=True)
    return CubicalComplex(degrees, on, closed_axes, labels=grid.labels, is_superlevel=superlevel)


def _shape_of(array: Any) -> tuple[int, ...]:
    if any(map(isnan, array.shape)):
        raise ValueError("the shape of this Dask array is unknown: call its compute_chunk_sizes() first")
    return tuple(map(int, array.shape))


def checked_superlevel(superlevel: object) -> bool:
    if not isinstance(superlevel, bool | np.bool_):
        raise ValueError(f"superlevel must be True or False, not {superlevel!r}")
    return bool(superlevel)


def checked_axes(shape: tuple[int, ...], on: str, periodic: Any) -> tuple[bool, ...]:
    """Check the options of `cubical`, and return for each axis whether it is periodic."""
    if on not in ("top", "vertices"):
        raise ValueError(f'on must be "top" or "vertices", not {on!r}')
    axes = len(shape)
    if not 1 <= axes <= MOST_AXES:
        raise ValueError(f"a cubical complex needs an array with 1 to {MOST_AXES} axes, not {axes}")
    if isinstance(periodic, bool):
        return (periodic,) * axes
    flags = np.asarray(periodic)
    if flags.dtype != bool or flags.shape not in ((), (axes,)):
        raise ValueError(
            f"periodic must be True, False, or a list of {axes} of those, one for each axis; not {periodic!r}"
        )
    return tuple(np.broadcast_to(flags, axes).tolist())
