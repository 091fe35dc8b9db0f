"""The double complex of a cover, written out.

At (p, q) it has the chains of dim q on the intersections of p + 1 pieces. The vertical map is their boundary, and the
horizontal map is the Čech map δ, the alternating sum of the inclusions into the intersections of one piece fewer.
"""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...base.immutable import Known
from ...base.limits import check_size
from ...complexes.chain import matrices_of
from ...complexes.diagonal import Cuts, Geometric
from ...complexes.double import DoubleComplex, known_double
from ...complexes.filtered import FilteredComplex
from ...complexes.over_cells import OverCells
from ...complexes.truncation import Truncation, truncation_of
from ...covers.cover import Cover
from ...covers.nerve import Nerve
from ...integers.residues import LARGE_FIELD
from ...linalg.fields import Field, FieldLike, as_field
from ...linalg.matrix import GradedMatrix, from_entries
from ...modules.module import free_module
from ...spaces.cell_complex import space_of
from ..chains.descent import WrittenOutDescent
from ..chains.terms import Level, OverlapNames, Terms, by_level
from ..plan.checks import SMALLER_COMPLEX, Mergeable, check_jobs
from ..plan.planning import BatchRange, Plan
from ..running.executors import running
from .route import checked_run


class Spot(NamedTuple):
    """The double complex at one (p, q): the cells of dim q of all intersections of dim p, and their boundary."""

    q: int
    names: OverlapNames
    boundary: GradedMatrix


def cech_complex(spots: Iterable[Spot], nerve: Nerve, field: Field, truncation: Truncation | None) -> DoubleComplex:
    """Build a double complex from its spots, which must come by increasing p."""
    earlier_spots: dict[tuple[int, int], Spot] = {}
    modules = {}
    horizontal = {}
    vertical = {}
    for spot in spots:
        p, q = spot.names.p, spot.q
        modules[p, q] = free_module(spot.boundary.column_degrees, field, spot.names)
        vertical[p, q] = spot.boundary
        if p > 0:
            horizontal[p, q] = _cech_matrix(spot, earlier_spots[p - 1, q], nerve, field)
        earlier_spots[p, q] = spot
    return known_double(modules, horizontal, vertical, field, truncation)


def _cech_matrix(source: Spot, target: Spot, nerve: Nerve, field: Field) -> GradedMatrix:
    """Return the matrix of δ from (p, q) to (p - 1, q)."""
    names = source.names
    generators = Terms(names.groups, names.keys, columns=np.arange(len(names)), values=field.ones(len(names)))
    images = generators.cech(nerve.simplices.faces[names.p], field)
    rows = target.names.places(images)
    row_degrees = target.boundary.column_degrees
    return from_entries(rows, images.columns, images.values, row_degrees, source.boundary.column_degrees, field)


class CoverTotal(OverCells, Geometric):
    """The total complex of a cover, with the Čech product.

    A generator is a simplex of the nerve with a cell, and the product cuts both. Its front is the two fronts, and its
    back the two backs. For that the back of the simplex passes the front of the cell, which gives a sign.
    """

    _descent: WrittenOutDescent

    def _over_integers(self) -> FilteredComplex:
        return cover_complex(self._descent.space, self._descent.cover, field=LARGE_FIELD).total()

    def _cuts(self, m: int, n: int) -> Cuts:
        fronts = by_level(self, m)
        backs = by_level(self, n)
        all_cuts = []
        for p, whole in by_level(self, m + n).items():
            for front_p, front in fronts.items():
                if p - front_p in backs:
                    all_cuts.append(self._cuts_into(whole, front, backs[p - front_p], m, n))
        return _joined_cuts(all_cuts)

    def _cuts_into(self, whole: Level, front: Level, back: Level, m: int, n: int) -> Cuts:
        """Cut the generators of one level into fronts of total dim m and backs of total dim n, at given levels."""
        front_p = front.names.p
        front_q = m - front_p
        back_p = back.names.p
        back_q = n - back_p
        cell_cuts = space_of(self._descent.space).naming.cuts(whole.names.keys, front_q, back_q)

        nerve = self._descent.nerve.simplices
        pieces = nerve.vertices(whole.names.p, whole.names.groups[cell_cuts.cells])
        front_groups = nerve.find(pieces[:, : front_p + 1])
        back_groups = nerve.find(pieces[:, front_p:])
        passing_is_odd = back_p * front_q % 2 == 1
        return Cuts(
            cells=whole.start + cell_cuts.cells,
            fronts=front.rows(front_groups, cell_cuts.fronts),
            backs=back.rows(back_groups, cell_cuts.backs),
            minus=cell_cuts.minus ^ passing_is_odd,
        )


def _joined_cuts(all_cuts: list[Cuts]) -> Cuts:
    if not all_cuts:
        nothing = np.empty(0, np.int64)
        return Cuts(cells=nothing, fronts=nothing, backs=nothing, minus=nothing)
    return Cuts(
        cells=np.concatenate([cuts.cells for cuts in all_cuts]),
        fronts=np.concatenate([cuts.fronts for cuts in all_cuts]),
        backs=np.concatenate([cuts.backs for cuts in all_cuts]),
        minus=np.concatenate([cuts.minus for cuts in all_cuts]),
    )


class CoverComplex(DoubleComplex):
    """What `cover_complex` returns. Its total complex has the Čech product, and gives its cycles on the space."""

    def __init__(self, double: DoubleComplex, space: Mergeable, cover: Cover, nerve: Nerve) -> None:
        horizontal = matrices_of(double.horizontal)
        vertical = matrices_of(double.vertical)
        super().__init__(Known((double.modules, double.field, truncation_of(double))), horizontal, vertical)
        self._covered_space = space
        self._cover = cover
        self._nerve = nerve

    def total(self, by: str = "columns") -> FilteredComplex:
        total = super().total(by)
        return CoverTotal(total, WrittenOutDescent(total, self._covered_space, self._cover, self._nerve))


def cover_complex(space: Mergeable, cover: Cover, *, field: FieldLike = 2) -> DoubleComplex:
    """Write out the double complex of a cover. It is larger than the space, and `mayer_vietoris` never builds it.

    Args:
        space: A simplicial or a cubical complex.
        cover: A Cover of it.
        field: The coefficients: a prime, a prime power, "Q", or a galois field.

    Returns:
        A DoubleComplex that holds at (p, q) the q-chains of the (p + 1)-fold intersections. Its generators are named
        (pieces, cell).

    >>> path = ss.SimplicialComplex([[0, 1], [1, 2]])
    >>> D = ss.cover_complex(path, ss.Cover.from_vertices([[0, 1], [1, 2]]))
    >>> list(D.modules[1, 0].names), D.barcode(0).tolist()
    ([((0, 1), (1,))], [[0.0, inf]])
    """
    field = as_field(field)
    plan = Plan(space, cover, at_once=True)
    with running(executor=None, progress=False, start=time.time()) as runner:
        checked_run(runner, plan.overlay, check_jobs(plan.overlay), jobs=())
    double = cech_complex(_listed_spots(plan, field), plan.nerve, field, plan.total_truncation())
    return CoverComplex(double, space, cover, plan.nerve)


def _listed_spots(plan: Plan, field: Field) -> Iterator[Spot]:
    """Yield the spots column by column. All intersections of one dim are listed as one batch."""
    generator_count = 0
    for p in plan.nerve_dims:
        recipe = plan.batch(BatchRange(p, first=0, stop=plan.nerve.simplices.count(p))).recipe
        column = recipe.build().stored
        top = plan.top(p)
        kept_degrees = column.degrees if top is None else column.degrees[: top + 1]
        for q, degrees in enumerate(kept_degrees):
            generator_count += len(degrees)
            check_size(generator_count, "the double complex would have at least {} generators", SMALLER_COMPLEX)
            groups, keys = recipe.outward(column.cells[q].keys(np.arange(len(degrees))))
            names = OverlapNames(plan.nerve.pieces(p), groups, plan.space.naming, keys)
            yield Spot(q, names, column.chains(field).boundaries[q].matrix)
