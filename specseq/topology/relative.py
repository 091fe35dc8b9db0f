"""From what users pass as X and A to their pair."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..complexes.truncation import tightest, truncation_of
from ..display import text
from ..linalg.arrays import Array, Degrees
from ..linalg.fields import Field, FieldLike, as_field
from ..linalg.indexing import locate
from ..linalg.matrix import GradedMatrix, unit_columns
from ..spaces.cells import CellComplex, space_of
from ..spaces.cubical import CubicalComplex
from ..spaces.names import Naming
from ..spaces.simplicial import SimplicialComplex, as_complex, chosen_vertices, require_space, restricted, with_space
from ..spaces.space import Space
from .model_pair import ModelPair
from .pair import Pair
from .simplicial_maps import as_tolerance, cut, graded_map, simplicial_parts

_OUTSIDE = "A is not a subcomplex of X: its cell {cell} is not in X. Add it to X, or remove it from A."
_EARLY = "the cell {cell} joins A at {degree}, before it enters X at {later}: a cell cannot join A any earlier."


def cubical_matrices(space: CubicalComplex, subspace: CubicalComplex, field: Field) -> dict[int, GradedMatrix]:
    matrices, whole = {}, space_of(space).stored.flats
    for n, flat in enumerate(space_of(subspace).stored.flats):
        places, degrees = locate(whole[n] if n <= space.dim else flat[:0], flat), subspace.degrees(n)
        if (places < 0).any():
            raise ValueError(_OUTSIDE.format(cell=subspace.cells(n).label(int(np.argmin(places)))))
        matrices[n] = unit_columns(places, space.degrees(n), field, degrees)
    return matrices


def relative(space: Any, subspace: Any, *, field: FieldLike = 2, tolerance: float = 0.0) -> Pair:
    """The pair (X, A). A is a subcomplex, whose cells may join later than they enter X; or a set of vertices, for the
    full subcomplex on them at X's degrees. The set may be a boolean mask.

    Both are cut at the smaller `max_edge`. A cell that joins A within `tolerance` of entering X joins as it enters.

    >>> X = ss.SimplicialComplex([[0, 1], [1, 2]], [1, 2])
    >>> P = ss.relative(X, {0, 2})
    >>> P.barcode(1).tolist(), P.cycle(1, 0)
    ([[2.0, inf]], {(0, 1): 1, (1, 2): 1})
    """
    field, tolerance = as_field(field), as_tolerance(tolerance)
    if isinstance(space, CubicalComplex):
        return _cubical_pair(space, subspace, field, tolerance)
    whole = as_complex(space, "X")
    if not isinstance(subspace, CellComplex):
        return pair_on_vertices(whole, chosen_vertices(whole, subspace, "A"), field)
    part = require_space(subspace, "A")
    if (both := tightest(truncation_of(whole), truncation_of(part))) and both.max_edge < np.inf:
        whole, part = cut(whole, both), cut(part, both)
    if not tolerance and not space_of(whole).is_listed and _is_inside(part, whole):
        return ModelPair(whole, part, field)
    return Pair(*graded_map(*simplicial_parts(part, whole, None, field, tolerance, _OUTSIDE), field, tolerance, _EARLY))


def pair_on_vertices(whole: SimplicialComplex, vertices: Array, field: Field) -> Pair:
    """A is the full subcomplex on these vertex numbers."""
    space = space_of(whole)
    if not space.is_listed:
        return ModelPair(whole, with_space(whole, space.subcomplex(vertices)), field)
    masks = space.stored.full_masks(vertices)
    inclusion = {n: unit_columns(mask, whole.degrees(n), field) for n, mask in enumerate(masks) if mask.any()}
    return Pair(restricted(whole, masks).chains(field), whole.chains(field), inclusion)


def _is_inside(part: SimplicialComplex, whole: SimplicialComplex) -> bool:
    """Check A against a Rips complex X, in which a simplex is there once its edges are. False if A has higher dims."""
    own, outer = space_of(part), space_of(whole)
    if _top(own) > _top(outer):
        return False
    numbers, graph = outer.vertices.numbers(part.vertices), own.edges()
    cells = [
        (np.arange(len(numbers))[:, None], own.vertex_degrees()),
        (np.column_stack([graph.low, graph.high]), graph.lengths),
    ]
    for n, (keys, degrees) in enumerate(cells):
        _require_inside(degrees, outer.degrees_of(n, numbers[keys]), partial(_name, own.naming, keys))
    return True


def _top(space: Space) -> int:
    return space.top_dim() if space.truncation is None else space.truncation.max_dim + 1


def _name(naming: Naming, keys: Array, i: int) -> str:
    return text.label(naming.names(keys[i : i + 1])[0])


def _require_inside(joins: Degrees, enters: Degrees, name: Callable[[int], str]) -> None:
    if (joins < enters).any():
        i = int(np.argmax(joins < enters))
        rule = _OUTSIDE if enters[i] == np.inf else _EARLY + " If that is rounding, pass tolerance=."
        raise ValueError(rule.format(cell=name(i), degree=text.exact(joins[i]), later=text.exact(enters[i])))


def _cubical_pair(space: CubicalComplex, subspace: Any, field: Field, tolerance: float) -> Pair:
    grid = space_of(space).grid
    if not isinstance(subspace, CubicalComplex) or space_of(subspace).grid.shape != grid.shape:
        raise ValueError("for a cubical X, A must be cubical on the same grid, with inf on the cells that never join")
    if tolerance or subspace.on != space.on or space_of(space).is_listed:
        return Pair(*graded_map(subspace, space, cubical_matrices(space, subspace, field), field, tolerance, _EARLY))

    def name(i: int) -> str:
        return text.label(tuple(2 * int(x) + grid.is_top for x in np.unravel_index(i, grid.values.shape)))

    _require_inside(space_of(subspace).grid.values.ravel(), grid.values.ravel(), name)
    return ModelPair(space, subspace, field)
