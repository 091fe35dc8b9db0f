"""From what users pass as X and A to their pair."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...base.arguments import BadValue
from ...base.forms import Vertices
from ...base.limits import LimitError
from ...complexes.chain import known_complex, matrices_of
from ...complexes.truncation import tightest, truncation_of
from ...display import text
from ...linalg.fields import Field, FieldLike, as_field
from ...linalg.matrix import unit_columns
from ...modules.locations import MODULO
from ...modules.names import InSubspace
from ...modules.subquotient import Quotient
from ...spaces.cell_complex import CellComplex, space_of
from ...spaces.door import Subspace, Witnesses, refuse_algebra
from ...spaces.kinds import SpaceLike, as_space, door_of
from .pair import Pair, Spaces, UnreadPair, pair_on_models
from .space_maps import Refusals, as_tolerance, map_of_chains, truncated_alike

_REFUSALS = Refusals(
    missing="A is not a subcomplex of X: its cell {cell} is not in X. Add it to X, or remove it from A.",
    early="the cell {cell} joins A at {degree}, before it enters X at {later}: a cell cannot join A any earlier.",
)
_FOR_ALGEBRA = "For chain complexes, use ChainMap(A, X, matrices) and its mapping_cone; for modules, quotient."


def relative(
    space: SpaceLike,
    subspace: CellComplex[Any] | Vertices | None = None,
    *,
    mask: ArrayLike | CellComplex[Any] | None = None,
    field: FieldLike = 2,
    modulo: CellComplex[Any] | Vertices | None = None,
    tolerance: float = 0.0,
) -> Pair:
    """Build the pair (X, A), for its relative homology, its long exact sequence and its six-pack.

    If the complexes are truncated, all are truncated at the smallest `max_edge`. Large images that are in files stay
    there: `merge` reads them block by block, and anything else reads them whole when it first needs them. Only then is
    a second image compared with X.

    Args:
        space: X, a simplicial or a cubical complex.
        subspace: A, as a subcomplex whose cells may join later than they enter X; or as a set of vertices, for the full
            subcomplex on them at X's degrees. The set may be a boolean mask, and for an image a mask of its shape.
        mask: For an image, in place of `subspace`: an array of its shape, or an image from `read`, that is not 0
            exactly at the voxels of A. These keep the degrees that they have in X.
        field: The coefficients: a prime, a prime power, "Q", or a galois field.
        modulo: A subcomplex B of A, in any of those forms. The result is then the map (A, B) → (X, B), whose relative
            homology is still that of (X, A), and whose long exact sequence is that of the triple.
        tolerance: A cell that joins A within this much of entering X joins as it enters, which absorbs rounding.

    Returns:
        A Pair.

    >>> X = ss.SimplicialComplex([[0, 1], [1, 2]], [1, 2])
    >>> P = ss.relative(X, {0, 2})
    >>> P.barcode(1).tolist(), P.cycle(1, 0)
    ([[2.0, inf]], {(0, 1): 1, (1, 2): 1})
    """
    field = as_field(field)
    tolerance = as_tolerance(tolerance)
    if modulo is not None and tolerance:
        raise ValueError("a triple takes no tolerance: round the degrees of its three complexes alike")
    if (subspace is None) == (mask is None):
        raise TypeError("give A once: as the second argument, or for an image as mask=")
    for name, argument in (("X", space), ("A", subspace), ("the mask", mask), ("B", modulo)):
        refuse_algebra(argument, name, _FOR_ALGEBRA)
    whole = as_space(space)
    door = door_of(whole)
    middle = door.subspace(subspace, "A") if mask is None else door.marked_subspace(mask)
    if modulo is not None:
        return _triple(whole, middle.complex, door.inner_subspace(middle.complex, modulo), field)
    if middle.is_unread and not tolerance:
        return UnreadPair(Spaces(whole, middle.complex), field, read=partial(pair_of, whole, middle, field))
    return pair_of(whole, middle, field, tolerance)


def pair_of(whole: CellComplex[Any], subspace: Subspace, field: Field, tolerance: float = 0.0) -> Pair:
    """Build the pair (X, A), with the least work that still checks that A lies in X."""
    if subspace.is_full:
        return _pair_of_full_subcomplex(whole, subspace, field)

    whole, inner = truncated_alike(whole, subspace.complex)
    witnesses = None if tolerance else door_of(whole).witnesses(inner)
    if witnesses is not None:
        for cells in witnesses:
            require_inside(cells)
        return pair_on_models(whole, inner, field)

    f = map_of_chains(inner, whole, None, field, tolerance, _REFUSALS)
    spaces = None if tolerance else Spaces(f.target_space, f.source_space)  # a tolerance has moved A's degrees
    return Pair(f.source, f.target, f.matrices, spaces)


def _pair_of_full_subcomplex(whole: CellComplex[Any], subspace: Subspace, field: Field) -> Pair:
    if subspace.masks is None:
        return pair_on_models(whole, subspace.complex, field)
    inclusion = {n: unit_columns(mask, whole.degrees(n), field) for n, mask in enumerate(subspace.masks) if mask.any()}
    return Pair(subspace.complex.chains(field), whole.chains(field), inclusion, Spaces(whole, subspace.complex))


def require_inside(cells: Witnesses) -> None:
    """Refuse a cell that joins A before it enters X. A worker of a merge may be the first to see one."""
    is_early = cells.joins < cells.enters
    if not is_early.any():
        return
    i = int(np.argmax(is_early))
    if cells.enters[i] == np.inf:
        raise BadValue(_REFUSALS.missing.format(cell=cells.name(i)))
    refusal = _REFUSALS.early.format(
        cell=cells.name(i), degree=text.exact(cells.joins[i]), later=text.exact(cells.enters[i])
    )
    raise BadValue(f"{refusal} If that is rounding, pass tolerance=.")


def _triple(whole: CellComplex[Any], middle: CellComplex[Any], inner: CellComplex[Any], field: Field) -> Pair:
    """Build the map C(A)/C(B) → C(X)/C(B) of the triple (X, A, B). These quotients list all cells."""
    whole, middle, inner = truncated_alike(whole, middle, inner)
    a_in_x = pair_of(whole, Subspace(middle), field)
    try:
        b_in_a = pair_of(middle, Subspace(inner), field)
    except LimitError:
        raise
    except ValueError as error:
        raise ValueError(f"modulo= must be a subcomplex of A. With A for X and B for A: {error}") from None

    dims_in_x = a_in_x.source.modules.keys()  # those of A that X has built
    if b_in_a.source.modules.keys() - dims_in_x or len(b_in_a.target.modules) != len(dims_in_x):
        raise ValueError("A has cells of a higher dim than X: give the three complexes the same max_dim")

    modules = {}
    for n, chains in a_in_x.target.modules.items():
        b_in_x = a_in_x.maps[n].matrix @ b_in_a.maps[n].matrix
        joining = InSubspace(b_in_a.source.modules[n].names, space_of(whole).locator, depth=MODULO)
        modules[n] = Quotient(b_in_x, chains.names, joining)
    truncation = tightest(truncation_of(a_in_x), truncation_of(b_in_a))
    x_modulo_b = known_complex(modules, matrices_of(a_in_x.target.boundaries), field, truncation)
    return Pair(b_in_a.chains, x_modulo_b, matrices_of(a_in_x.maps), Spaces(whole, middle, inner))
