"""The double complex of a cover, written out."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from typing import NamedTuple, cast

import numpy as np

from ..complexes.double import DoubleComplex, known_double
from ..complexes.truncation import Truncation
from ..covers.cover import Cover
from ..covers.nerve import Nerve
from ..limits import check_size
from ..linalg.fields import Field, FieldLike, as_field
from ..linalg.matrix import GradedMatrix, from_entries
from ..modules.module import free_module
from .checks import Mergeable
from .executors import running
from .planning import SMALLER_COMPLEX, Plan
from .route import checked_run
from .terms import OverlapNames, Terms


class Column(NamedTuple):
    """The cells of dim q of all intersections of one dim, and their boundary."""

    q: int
    names: OverlapNames
    boundary: GradedMatrix


def cech_complex(columns: Iterable[Column], nerve: Nerve, field: Field, truncation: Truncation | None) -> DoubleComplex:
    """The columns come by increasing p. The horizontal map is the alternating sum of the inclusions."""
    modules, horizontal, vertical = {}, {}, {}
    for q, names, boundary in columns:
        p, degrees, every = names.p, boundary.column_degrees, np.arange(len(names))
        modules[p, q], vertical[p, q] = free_module(degrees, field, names), boundary
        if p:
            terms = Terms(names.groups, names.keys, every, field.ones(len(every))).cech(nerve.simplices.faces[p], field)
            rows = cast(OverlapNames, modules[p - 1, q].names).places(terms)
            ends = modules[p - 1, q].generators, degrees
            horizontal[p, q] = from_entries(rows, terms.columns, terms.values, *ends, field)
    return known_double(modules, horizontal, vertical, field, truncation)


def cover_complex(space: Mergeable, cover: Cover, *, field: FieldLike = 2) -> DoubleComplex:
    """The double complex of a cover, written out: at (p, q), the q-chains of the (p + 1)-fold intersections.

    Generators are named (pieces, cell). It is larger than the space; `mayer_vietoris` never builds it.
    """
    field, plan = as_field(field), Plan(space, cover, at_once=True)
    with running(None, False, time.time()) as runner:
        checked_run(runner, space, cover, plan.checks(), ())
    return cech_complex(_listed_columns(plan, field), plan.nerve, field, plan.total_truncation())


def _listed_columns(plan: Plan, field: Field) -> Iterator[Column]:
    total = 0
    for p in range(len(plan.nerve.members)):
        piece, top = plan.batch(p, 0, plan.nerve.simplices.count(p)).piece, plan.top(p)
        column = piece.build().stored
        for q, degrees in enumerate(column.degrees[: None if top is None else top + 1]):
            total += len(degrees)
            check_size(total, "the double complex would have at least {} generators", SMALLER_COMPLEX)
            groups, keys = piece.outward(column.cells[q].keys(np.arange(len(degrees))))
            names = OverlapNames(plan.nerve.pieces(p), groups, plan.space.naming, keys)
            yield Column(q, names, column.chains(field).boundaries[q].matrix)
