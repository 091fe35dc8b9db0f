"""Towers of simplicial maps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..complexes.chain import ChainComplex, known_complex
from ..complexes.truncation import in_dims_alone, tightest, truncation_of
from ..linalg.fields import FieldLike, as_field
from ..linalg.matrix import block_diagonal
from ..modules.module import as_steps, presented, telescope
from ..modules.morphism import Morphism
from ..modules.names import Joined
from ..spaces.simplicial import SimplicialComplex, vertex_numbers
from .simplicial_maps import chain_matrices


def tower(
    spaces: Sequence[Any], vertex_maps: Sequence[Any] | None = None, degrees: Any = None, *, field: FieldLike = 2
) -> ChainComplex:
    """The chain complex, with torsion, of simplicial maps K_0 → K_1 → ..., constant after the last.

    K_i is a complex or a list of simplices, and stands whole at `degrees[i]`, by default at i. A vertex that a
    map's dict leaves out keeps its name, so `{"b": "a"}` is a collapse and `{}` an inclusion. Generators are named
    (i, simplex).

    >>> circle, edge = [[0, 1], [1, 2], [0, 2]], [[0, 1]]
    >>> ss.tower([circle, edge], [{2: 1}]).barcode(1).tolist()
    [[0.0, 1.0]]
    """
    field = as_field(field)
    stages = [space if isinstance(space, SimplicialComplex) else SimplicialComplex(space) for space in spaces]
    vertex_maps = [None] * (len(stages) - 1) if vertex_maps is None else list(vertex_maps)
    if len(vertex_maps) != max(len(stages) - 1, 0):
        raise ValueError(
            f"{len(stages)} complexes need {max(len(stages) - 1, 0)} maps between them, not {len(vertex_maps)}"
        )
    steps, truncation, maps = as_steps(degrees, len(stages)), tightest(*map(truncation_of, stages)), []
    for i, given in enumerate(vertex_maps):
        if isinstance(given, Mapping):
            vertex_numbers(stages[i], list(given))
            given = dict(zip(stages[i].vertices.tolist(), stages[i].vertices.tolist(), strict=True)) | dict(given)
        rule = f"map {i} is not simplicial: {{cell}} goes to {{image}}, which complex {i + 1} lacks. Add it."
        maps.append(chain_matrices(stages[i], stages[i + 1], given, field, rule))
    top = max((stage.dim for stage in stages), default=-1)
    modules, boundaries = {}, {}
    for n in range((top if truncation is None else min(top, truncation.max_dim + 1)) + 1):
        cells = [np.full(len(stage.degrees(n)), step) for stage, step in zip(stages, steps, strict=True)]
        nothing = [
            Morphism.zero(a.chains(field).modules[n], b.chains(field).modules[n]).matrix for a, b in pairwise(stages)
        ]
        relations = telescope(
            [found.get(n, zero) for found, zero in zip(maps, nothing, strict=True)], cells, steps, field
        )
        modules[n] = presented(relations, Joined([stage.cells(n) for stage in stages], range(len(stages))))
        if n:
            boundary = block_diagonal([stage.chains(field).boundaries[n].matrix for stage in stages], field)
            boundaries[n] = boundary.with_degrees(modules[n - 1].generators, modules[n].generators)
    return known_complex(modules, boundaries, field, in_dims_alone(truncation))
