"""The six matrices whose pivots are the bars of a six-pack in dim n, for a map f: A → X of free complexes.

The cone C has X_n ⊕ A_{n-1} in dim n, and the relative homology. Below, x, a and α are chains of X_{n+1}, A_n and
A_{n+1}.

The columns of each matrix come in the order of their degrees. Its rows come in *stages*, and by degree within each.
The first stage has the generators at which bars are born, and the others are *constraints*. A pivot is the last row of
a column, so it lies in the first stage only once all constraints are zero:

    part        births      constraints     columns             the constraints say
    domain      A_n                         A_{n+1}
    codomain    X_n                         X_{n+1}
    relative    C_n                         C_{n+1}
    image       A_n         C_n             C_{n+1}             a is a cycle, and f a = ∂x
    cokernel    X_n         A_{n-1}         C_{n+1}             a is a cycle
    kernel      C_{n+1}     X_n, then A_n   C_{n+1}, A_{n+1}    f a = ∂x, and a = ∂α

So a bar of the kernel is born when a relative cycle (x, a) enters, since a is then a cycle of A that bounds in X. It
dies when a bounds in A as well.

Every block is ∂, f or an identity, so each matrix is a sum of fragments. They are those of `linalg/map_pairing.py`,
except that the kernel has one more constraint in place of the product f ∂, which no single piece could find. The signs
of the blocks can be absorbed by scaling whole bands of rows and columns. That changes no pivot, so they are left out.

The first three are the boundaries of the complexes A, X and C. In each complex a generator either *starts* a bar, and
its column reduces to zero, or *kills* one, and its row is no pivot. That holds in every other matrix with the same
column or the same row too. So such a *verdict* clears it there (Bauer and Schmahl, arXiv:2201.04170).
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from ...modules.locations import SUBSPACE, WHOLE
from .shares import Band

COMPLEXES = ("domain", "codomain", "relative")
PARTS_OF_MAP = ("image", "cokernel", "kernel")
BIRTHS = 0  # the first stage of rows


class Verdict(NamedTuple):
    """What a generator does in one of the `COMPLEXES`: it kills a bar, or else it starts one."""

    complex: str
    kills: bool


_STARTS_IN_A = Verdict("domain", kills=False)
_STARTS_IN_X = Verdict("codomain", kills=False)
_STARTS_IN_C = Verdict("relative", kills=False)
_KILLS_IN_A = Verdict("domain", kills=True)
_KILLS_IN_X = Verdict("codomain", kills=True)
_KILLS_IN_C = Verdict("relative", kills=True)


class Lines(NamedTuple):
    """The rows or the columns of one band. A generator loses its line by any of the verdicts `cleared_by`."""

    band: Band
    cleared_by: tuple[Verdict, ...] = ()
    stage: int = BIRTHS  # of rows only


class MatrixKey(NamedTuple):
    part: str
    dim: int


class Layout(NamedTuple):
    """The matrix of one part in one dim. Of two lines with the same stage and degree, that of an earlier band is first.

    Attributes:
        blocks: The places, among `rows` and among `columns`, of the blocks that are not zero.
        judge: The boundary whose columns are the births of this matrix, band for band. A birth that starts a bar by
            its verdict there, and is no pivot here, is an infinite bar.
    """

    rows: tuple[Lines, ...]
    columns: tuple[Lines, ...]
    blocks: tuple[tuple[int, int], ...]
    judge: MatrixKey


def _x(n: int, *cleared_by: Verdict, stage: int = BIRTHS) -> Lines:
    return Lines(Band(WHOLE, n), cleared_by, stage)


def _a(n: int, *cleared_by: Verdict, stage: int = BIRTHS) -> Lines:
    return Lines(Band(SUBSPACE, n), cleared_by, stage)


def _rows_of_cone(n: int, stage: int = BIRTHS) -> tuple[Lines, ...]:
    """A generator that kills in A has a boundary that nothing older has, so it kills in the cone too."""
    return _x(n, _KILLS_IN_C, stage=stage), _a(n - 1, _KILLS_IN_C, _KILLS_IN_A, stage=stage)


def _columns_of_cone(n: int) -> tuple[Lines, ...]:
    """A cycle of X is one of the cone, so a generator that starts in X starts in the cone too."""
    return _x(n, _STARTS_IN_C, _STARTS_IN_X), _a(n - 1, _STARTS_IN_C)


def _domain(n: int) -> Layout:
    return Layout(
        rows=(_a(n, _KILLS_IN_A),),
        columns=(_a(n + 1, _STARTS_IN_A),),
        blocks=((0, 0),),
        judge=MatrixKey("domain", n - 1),
    )


def _codomain(n: int) -> Layout:
    return Layout(
        rows=(_x(n, _KILLS_IN_X),),
        columns=(_x(n + 1, _STARTS_IN_X),),
        blocks=((0, 0),),
        judge=MatrixKey("codomain", n - 1),
    )


def _relative(n: int) -> Layout:
    return Layout(
        rows=_rows_of_cone(n),
        columns=_columns_of_cone(n + 1),
        blocks=((0, 0), (0, 1), (1, 1)),
        judge=MatrixKey("relative", n - 1),
    )


def _image(n: int) -> Layout:
    """The column of an a is never zero, since it has its own row."""
    return Layout(
        rows=(_a(n, _KILLS_IN_A), *_rows_of_cone(n, stage=1)),
        columns=(_x(n + 1, _STARTS_IN_X), _a(n)),
        blocks=((0, 1), (1, 0), (1, 1), (2, 1)),
        judge=MatrixKey("domain", n - 1),
    )


def _cokernel(n: int) -> Layout:
    return Layout(
        rows=(_x(n, _KILLS_IN_X), _a(n - 1, _KILLS_IN_A, stage=1)),
        columns=_columns_of_cone(n + 1),
        blocks=((0, 0), (0, 1), (1, 1)),
        judge=MatrixKey("codomain", n - 1),
    )


def _kernel(n: int) -> Layout:
    """An x that starts in X has the pivot of its column in its own row. That bar is empty, so both lines can go."""
    births = (_x(n + 1, _KILLS_IN_C, _STARTS_IN_X), _a(n, _KILLS_IN_C, _KILLS_IN_A))
    return Layout(
        rows=(*births, _x(n, _KILLS_IN_X, stage=1), _a(n, stage=2)),
        columns=(_x(n + 1, _STARTS_IN_X), _a(n), _a(n + 1, _STARTS_IN_A)),
        blocks=((0, 0), (2, 0), (1, 1), (2, 1), (3, 1), (3, 2)),
        judge=MatrixKey("relative", n),
    )


_LAYOUTS = {
    "domain": _domain,
    "codomain": _codomain,
    "relative": _relative,
    "image": _image,
    "cokernel": _cokernel,
    "kernel": _kernel,
}


@cache
def layout_of(key: MatrixKey) -> Layout:
    return _LAYOUTS[key.part](key.dim)
