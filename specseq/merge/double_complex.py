"""The double complex of a cover, written out."""

from __future__ import annotations

from typing import cast

import numpy as np

from ..complexes.double import DoubleComplex, known_double
from ..covers.cover import Cover
from ..limits import check_size
from ..linalg.fields import FieldLike, as_field
from ..linalg.matrix import from_entries
from ..modules.module import free_module
from ..spaces.simplicial import SimplicialComplex
from .executors import running
from .planning import SMALLER_COMPLEX, Plan
from .terms import OverlapNames, Terms


def cover_complex(space: SimplicialComplex, cover: Cover, *, field: FieldLike = 2) -> DoubleComplex:
    """The double complex of a cover, written out: at (p, q), the q-chains of the (p + 1)-fold intersections.

    Generators are named (pieces, simplex). It is larger than the space; `mayer_vietoris` never builds it.
    """
    field, plan = as_field(field), Plan(space, cover, at_once=True)
    with running(None, 0, False) as runner:
        plan.check(runner)
    nerve, modules, horizontal, vertical = plan.nerve, {}, {}, {}
    total = 0
    for p in range(len(nerve.members)):
        piece, top = plan.batch(p, 0, nerve.simplices.count(p)).piece, plan.top(p)
        column = piece.build().stored
        for q, degrees in enumerate(column.degrees[: None if top is None else top + 1]):
            total += len(degrees)
            check_size(total, "the double complex would have at least {} generators", SMALLER_COMPLEX)
            every = np.arange(len(degrees))
            groups, keys = piece.outward(column.cells[q].keys(every))
            modules[p, q] = free_module(degrees, field, OverlapNames(nerve.pieces(p), groups, space.vertices, keys))
            vertical[p, q] = column.chains(field).boundaries[q].matrix
            if p:
                terms, left = (
                    Terms(groups, keys, every, field.ones(len(every))).cech(nerve, p, field),
                    modules[p - 1, q],
                )
                rows = cast(OverlapNames, left.names).places(terms)
                horizontal[p, q] = from_entries(rows, terms.columns, terms.values, left.generators, degrees, field)
    return known_double(modules, horizontal, vertical, field, plan.total_truncation())
