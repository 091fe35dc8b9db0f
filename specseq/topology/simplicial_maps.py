"""Simplicial maps, as chain maps."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..complexes.chain import ChainComplex, known_complex
from ..complexes.truncation import Truncation, tightest, truncation_of
from ..display import text
from ..immutable import Known
from ..linalg.arrays import Array
from ..linalg.fields import Field, FieldLike, as_field
from ..linalg.matrix import GradedMatrix, from_entries
from ..spaces.arguments import on_vertices
from ..spaces.simplices import as_labels, oriented
from ..spaces.simplicial import SimplicialComplex, require_space, simplices_of
from .chain_map import ChainMap


def image_labels(space: SimplicialComplex, vertex_map: Any) -> Array:
    return (
        space.vertices if vertex_map is None else as_labels(on_vertices(space.vertices, vertex_map, "the vertex map"))
    )


def _chain_matrix(
    source: SimplicialComplex, target: SimplicialComplex, labels: Array, n: int, field: Field, rule: str
) -> GradedMatrix:
    """A simplex goes to its image with the sign of its orientation, or to zero if the image has fewer vertices."""
    rows, odd = oriented(simplices_of(target).numbers(labels)[simplices_of(source).vertices(n)])
    whole = (rows[:, 1:] != rows[:, :-1]).all(axis=1).nonzero()[0]
    places = simplices_of(target).find(rows[whole])
    if (places < 0).any():
        j = int(whole[places < 0][0])
        image = text.label(tuple(labels[simplices_of(source).vertices(n, np.array([j]))[0]].tolist()))
        raise ValueError(rule.format(cell=simplices_of(source).name(n, j), image=image))
    return from_entries(places, whole, field.signs(odd[whole]), target.degrees(n), source.degrees(n), field)


def chain_matrices(
    source: SimplicialComplex, target: SimplicialComplex, vertex_map: Any, field: Field, rule: str
) -> dict[int, GradedMatrix]:
    """The chain map in each dim that the target has built. `rule` refuses the missing {image} of a {cell}."""
    labels, truncation = image_labels(source, vertex_map), truncation_of(target)
    top = source.dim if truncation is None else min(source.dim, truncation.max_dim + 1)
    return {n: _chain_matrix(source, target, labels, n, field, rule) for n in range(top + 1)}


def check_not_early(source: Any, target: Any, matrices: Mapping[int, GradedMatrix], rule: str) -> None:
    for n, matrix in matrices.items():
        rows, columns, _ = matrix.entries()
        early = matrix.column_degrees[columns] < matrix.row_degrees[rows]
        if early.any():
            i, j = int(rows[early][0]), int(columns[early][0])
            degrees = {"degree": text.exact(matrix.column_degrees[j]), "later": text.exact(matrix.row_degrees[i])}
            raise ValueError(rule.format(cell=source.cells(n).label(j), image=target.cells(n).label(i), **degrees))


def skeleton_chains(space: Any, top: int, field: Field) -> ChainComplex:
    """The chains up to dim `top`, which is where a map into a complex that is truncated must stop."""
    chains = space.chains(field)
    if space.dim <= top:
        return chains
    modules = {n: chains.modules[n] for n in range(top + 1)}
    return known_complex(
        modules,
        {n: chains.boundaries[n].matrix for n in modules},
        field,
        tightest(truncation_of(chains), Truncation(top - 1)),
    )


def simplicial_map(
    source: SimplicialComplex, target: SimplicialComplex, vertex_map: Any = None, *, field: FieldLike = 2
) -> ChainMap:
    """The chain map of a simplicial map. No simplex may enter before its image.

    `vertex_map` is a dict, a function, or a list indexed by vertex number; by default each vertex keeps its name.

    >>> hexagon = ss.SimplicialComplex([[i, (i + 1) % 6] for i in range(6)])
    >>> triangle = ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]])
    >>> ss.simplicial_map(hexagon, triangle, lambda v: v % 3).sixpack(1)["kernel"].tolist()
    [[0.0, inf]]
    """
    source, target, field = require_space(source, "the source"), require_space(target, "the target"), as_field(field)
    rule = "the map is not simplicial: {cell} goes to {image}, which is not in the target. Add it, or change the map."
    matrices = chain_matrices(source, target, vertex_map, field, rule)
    rule = "{cell} enters at {degree}, before its image {image} at {later}: raise the first degree or lower the second"
    check_not_early(source, target, matrices, rule)
    return ChainMap(skeleton_chains(source, len(matrices) - 1, field), target.chains(field), Known(matrices))
