"""An image as a simplicial complex with the same barcodes, by Freudenthal's triangulation.

Each cube gives one edge, its *diagonal*, from its lowest corner to its highest. The simplices are the cliques of those
edges. A simplex lies inside the cube of its longest diagonal, and enters with that cube. So an n-cube has a simplex
inside it for each chain of sets of axes, from none to all n.
"""

from __future__ import annotations

from math import comb, prod

import numpy as np

from ...base.arrays import Array
from ...base.immutable import Known
from ...base.limits import check_size
from ...linalg.indexing import join
from ..cell_complex import space_of
from ..core.stored import Stored
from ..cubical.complex import CubicalComplex
from ..simplicial.complex import SimplicialComplex
from ..simplicial.labels import as_labels
from .flags import Edges, count_flags, flag_complex

_SHORTEST_PERIOD = 4  # voxels; the three edges around a shorter axis would be a clique, and be filled in


def triangulated(image: CubicalComplex) -> SimplicialComplex:
    """Return the triangulation of an image. Its vertices have the names that they have in `image.cells(0)`."""
    check_periods(image, _SHORTEST_PERIOD, "to be triangulated")
    _check_simplex_count(_fewest_cubes(image))
    cubes = space_of(image).stored
    _check_simplex_count(list(map(len, cubes.degrees)))
    if not cubes.degrees:
        return SimplicialComplex([])
    names = image.cells(0)[:]
    space = flag_complex(as_labels(names), cubes.degrees[0], _diagonals(cubes), image.dim)
    return SimplicialComplex(Known(space), points=np.array(names) / 2)


def check_periods(image: CubicalComplex, shortest: int, purpose: str) -> None:
    """Refuse an image that has a periodic axis with fewer voxels than `shortest`."""
    for axis, size in enumerate(image.values.shape):
        if image.periodic[axis] and size < shortest:
            raise ValueError(
                f"for an image {purpose}, a periodic axis needs {shortest} voxels, but axis {axis} has {size}: "
                f"repeat each voxel, with np.repeat(array, {shortest}, axis={axis})"
            )


def _fewest_cubes(image: CubicalComplex) -> list[int]:
    """Return by dim a number of cubes that the image surely has, without listing them."""
    enters = np.isfinite(image.values)
    if image.on == "top":
        top_count = int(enters.sum())
    else:
        top_count = prod(max(size - 1, 0) for size in enters.shape) if enters.all() else 0
    # The faces that share the lowest corner of one top cube do not share that of another.
    return [top_count * comb(enters.ndim, n) for n in range(enters.ndim + 1)]


def _check_simplex_count(cube_counts: list[int]) -> None:
    simplex_count = sum(cube_count * count_flags(n) for n, cube_count in enumerate(cube_counts))
    check_size(simplex_count, "the triangulated image would have at least {} cells", "Crop or downsample it")


def _diagonals(cubes: Stored) -> Edges:
    """Return the diagonals of all cubes. Each enters with its cube."""
    vertices = np.arange(len(cubes.degrees[0]))
    lowest_corners: list[Array] = [vertices]
    highest_corners: list[Array] = [vertices]
    for faces in cubes.faces[1:]:  # face 0 is the lower along the cube's first axis, and face 1 the upper
        lowest_corners.append(lowest_corners[-1][faces[:, 0]])
        highest_corners.append(highest_corners[-1][faces[:, 1]])
    return Edges(
        tails=join(lowest_corners[1:], np.int32),
        heads=join(highest_corners[1:], np.int32),
        degrees=join(cubes.degrees[1:], np.float64),
    )
