"""From a map between the cells of two spaces to a map between their chain complexes. This lists all cells."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...base.arguments import as_degree
from ...base.arrays import Array
from ...complexes.chain import ChainComplex, known_complex, matrices_of, regraded
from ...complexes.truncation import Truncation, cut_truncation, tightest, truncation_of
from ...display import text
from ...linalg.fields import Field
from ...linalg.indexing import as_indices, offsets
from ...linalg.matrix import GradedMatrix, entries_of
from ...spaces.cell_complex import CellComplex, space_of
from ...spaces.core.cell_map import CellMap
from ...spaces.kinds import door_of
from ...spaces.simplicial.complex import require_space, restricted, with_space

Matrices = dict[int, GradedMatrix]  # a chain map, by dim


class Refusals(NamedTuple):
    """The messages for a map that is none, in the words of the call that was given it.

    Attributes:
        missing: For a {cell} whose {image} is not in the target.
        early: For a {cell} that enters at a {degree}, before its {image} does at the {later} one.
    """

    missing: str
    early: str


class MapOfChains(NamedTuple):
    """A chain map that is known to be one. `source_space` and `target_space` are what is left of the two spaces."""

    source: ChainComplex
    target: ChainComplex
    matrices: Matrices
    source_space: CellComplex[Any]
    target_space: CellComplex[Any]


def as_tolerance(argument: float) -> float:
    tolerance = as_degree(argument, "tolerance")
    if tolerance < 0:
        raise ValueError(f"tolerance must be at least 0, not {tolerance}")
    return tolerance


def map_of_chains(
    source: CellComplex[Any],
    target: CellComplex[Any],
    vertex_map: Any,
    field: Field,
    tolerance: float,
    refusals: Refusals,
) -> MapOfChains:
    """Check a map of spaces, and build its chain map. With None for `vertex_map`, each cell goes to its namesake.

    Both spaces are truncated at the smaller `max_edge`. A cell whose degree is within `tolerance` of its image's takes
    that degree.
    """
    missing = refusals.missing
    common = tightest(truncation_of(source), truncation_of(target))
    if common is not None and common.max_edge < np.inf and not common.has_all_dims:
        source, target = truncated_alike(source, target)
        if tolerance:
            source = _without_strays(source, target, vertex_map, common.max_edge - tolerance)
        missing += " If rounding has pushed it past max_edge, pass tolerance=."

    matrices = chain_matrices(source, target, door_of(source).cell_map(target, vertex_map), field, missing)
    for n, matrix in matrices.items():
        _require_no_early_cell(source, target, n, matrix, tolerance, refusals.early)
    chains = _chains_up_to(source, len(matrices) - 1, field)
    if tolerance:
        chains = _snapped(chains, matrices, tolerance)
        matrices = {n: matrix.with_degrees(columns=chains.modules[n].generators) for n, matrix in matrices.items()}
    return MapOfChains(chains, target.chains(field), matrices, source, target)


def chain_matrices(
    source: CellComplex[Any], target: CellComplex[Any], cell_map: CellMap, field: Field, missing: str
) -> Matrices:
    """Return the matrix of a map in each dim that the target has built. They need not be homogeneous.

    `missing` is the message for a {cell} whose {image} is not in the target.
    """
    return {n: _chain_matrix(source, target, cell_map, n, field, missing) for n in _common_dims(source, target)}


def _chain_matrix(
    source: CellComplex[Any], target: CellComplex[Any], cell_map: CellMap, n: int, field: Field, missing: str
) -> GradedMatrix:
    """A cell goes to its image with the sign of its orientation, or to zero if the image has a lower dim."""
    cells = space_of(source).stored.cells[n]
    images = cell_map.images(cells.every_key())
    places = space_of(target).stored.cells_in(n).places(images.keys)
    if (places < 0).any():
        cell = images.kept[places < 0][:1]
        image = cell_map.describe_image(cells.keys(cell)[0])
        raise ValueError(missing.format(cell=cells.label(int(cell[0])), image=image))
    has_entry = np.zeros(len(cells), bool)
    has_entry[images.kept] = True
    signs = field.signs(images.flipped)
    return GradedMatrix(offsets(has_entry), as_indices(places), signs, target.degrees(n), source.degrees(n), field)


def _common_dims(source: CellComplex[Any], target: CellComplex[Any]) -> range:
    """Return the dims of the source, as far as the target has built its cells."""
    truncation = truncation_of(target)
    top = source.dim if truncation is None else min(source.dim, truncation.max_dim + 1)
    return range(top + 1)


def truncated_alike(*spaces: CellComplex[Any]) -> list[CellComplex[Any]]:
    """Truncate some spaces at the smallest `max_edge` that any of them has."""
    common = tightest(*map(truncation_of, spaces))
    if common is None or common.max_edge == np.inf:
        return list(spaces)
    return [_truncated(space, common) for space in spaces]


def _truncated(space: CellComplex[Any], common: Truncation) -> CellComplex[Any]:
    present = truncation_of(space)
    degrees = {} if present else dict(enumerate(space_of(space).stored.degrees))
    truncation = cut_truncation(present, common, degrees)
    if truncation is None:
        return space
    simplicial = require_space(space)  # no other kind of space has a max_edge
    return with_space(simplicial, space_of(simplicial).until(truncation))


def _without_strays(
    source: CellComplex[Any], target: CellComplex[Any], vertex_map: Any, late: float
) -> CellComplex[Any]:
    """Leave out the strays and their cofaces.

    A stray is a simplex that enters at the degree `late` or after it, and whose image is not in the target. We take it
    that rounding has pushed the image just past `max_edge`.
    """
    cell_map = door_of(source).cell_map(target, vertex_map)
    stored = space_of(source).stored
    masks: list[Array] = []
    for n, faces in enumerate(stored.faces):
        is_kept = np.asarray(masks[-1][faces].all(axis=1)) if n > 0 else np.ones(len(faces), bool)
        if n in _common_dims(source, target):
            images = cell_map.images(stored.cells[n].every_key())
            has_no_image = space_of(target).stored.cells_in(n).places(images.keys) < 0
            is_late = stored.degrees[n][images.kept] >= late
            is_kept[images.kept[has_no_image & is_late]] = False
        masks.append(is_kept)
    return restricted(require_space(source), masks)


def _require_no_early_cell(
    source: CellComplex[Any], target: CellComplex[Any], n: int, matrix: GradedMatrix, tolerance: float, early: str
) -> None:
    """Refuse a cell that enters more than `tolerance` before its image."""
    images, cells, _ = entries_of(matrix)
    gaps = matrix.row_degrees[images] - matrix.column_degrees[cells]
    is_early = gaps > tolerance
    if is_early.any():
        image = int(images[is_early][0])
        cell = int(cells[is_early][0])
        refusal = early.format(
            cell=source.cells(n).label(cell),
            image=target.cells(n).label(image),
            degree=text.exact(matrix.column_degrees[cell]),
            later=text.exact(matrix.row_degrees[image]),
        )
        raise ValueError(f"{refusal} If that is rounding, pass tolerance=; the gap is up to {gaps.max():.2g}.")


def _snapped(chains: ChainComplex, matrices: Matrices, tolerance: float) -> ChainComplex:
    """Give each cell the degree of its image, if that is within the tolerance. It still waits for its faces."""
    degrees: dict[int, Array] = {}
    for n, matrix in matrices.items():
        degrees[n] = matrix.column_degrees.copy()
        images, cells, _ = entries_of(matrix)
        is_close = degrees[n][cells] - matrix.row_degrees[images] <= tolerance
        degrees[n][cells[is_close]] = matrix.row_degrees[images[is_close]]
        if n > 0:
            faces, cofaces, _ = entries_of(chains.boundaries[n].matrix)
            np.maximum.at(degrees[n], cofaces, degrees[n - 1][faces])
    moved = regraded(chains, degrees)
    # `regraded` forgets max_edge, which still holds after so small a move.
    return known_complex(moved.modules, matrices_of(moved.boundaries), chains.field, truncation_of(chains))


def _chains_up_to(space: CellComplex[Any], top: int, field: Field) -> ChainComplex:
    """Return the chains up to dim `top`, which is where a map into a truncated complex must stop."""
    chains = space.chains(field)
    if space.dim <= top:
        return chains
    modules = {n: chains.modules[n] for n in range(top + 1)}
    boundaries = {n: chains.boundaries[n].matrix for n in modules}
    return known_complex(modules, boundaries, field, tightest(truncation_of(chains), Truncation(top - 1)))
