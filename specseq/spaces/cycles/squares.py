"""Steenrod squares on a space, over GF(2).

The square Sq^k of a cocycle a of dim n is its cup-i product with itself, for i = n - k. Its value on a cell of dim
n + k is the sum of a(front) a(back) over the higher cuts of that cell (see `complexes/diagonal.py`). So Sq^n is the cup
square, and Sq^k is zero for k > n.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Array
from ...base.forms import Chain, ChainLike
from ...base.limits import check_size
from ...complexes.chain import ChainComplex
from ...complexes.diagonal import Cuts
from ...linalg.fields import as_field
from ...linalg.matrix import GradedMatrix, column_lengths, from_entries
from ...modules.morphism import known_map
from ...modules.subquotient import NotACycle
from ..core.space import Space
from .products import classes_of_cells, require_cochain


def _square_cuts(space: Space, keys: Array, k: int, n: int) -> Cuts:
    """Cut cells of dim n + k into the fronts and backs of dim n that Sq^k needs."""
    return space.naming.higher_cuts(keys, n, n, n - k)


def steenrod(space: Space, k: int, cocycle: ChainLike) -> Chain:
    """Return Sq^k of a cocycle, whose dim is that of its first cell. It lists all cells."""
    require_cochain(cocycle)
    cocycle = cocycle if hasattr(cocycle, "keys") else list(cocycle)
    if not cocycle:
        return {}
    stored = space.stored
    chains = stored.chains(as_field(2))
    n = space.naming.dim(next(iter(cocycle)))
    values = chains.modules[n].element(cocycle).vector
    _require_cocycle(chains, n, values)
    if k > n:
        return {}
    if space.truncation is not None and n + k > space.truncation.max_dim + 1:
        raise ValueError(
            f"the square has dim {n + k}, in which the complex has no cells: build it with max_dim={n + k}"
        )
    if n + k not in chains.modules:
        return {}

    is_one = np.zeros(values.shape[0], bool)
    is_one[values.entry_rows] = True
    cells = stored.cells[n + k]
    cuts = _square_cuts(space, cells.every_key(), k, n)
    is_term = is_one[stored.cells[n].places(cuts.fronts)] & is_one[stored.cells[n].places(cuts.backs)]
    term_counts = np.bincount(cuts.cells[is_term])
    return dict.fromkeys(cells.at(np.flatnonzero(term_counts % 2)), 1)


def _require_cocycle(chains: ChainComplex, n: int, values: GradedMatrix) -> None:
    """Refuse a cochain that is a cocycle at no degree. One of a finite bar is a cocycle only early on, and passes."""
    boundary = chains.boundaries[n + 1].matrix
    failures = (values.T @ boundary).nonzero_columns()
    first_degree = chains.modules[0].generators.min()
    at_once = failures[boundary.column_degrees[failures] == first_degree]
    if len(at_once):
        cell = chains.modules[n + 1].names.label(int(at_once[0]))
        raise NotACycle(
            f"this cochain is not a cocycle over GF(2): it is not zero on the boundary of {cell}. "
            f"Pass one such as cohomology({n}).cocycle(i)."
        )


def steenrod_barcode(space: Space, k: int, n: int) -> Array:
    """Return the barcode of the image of Sq^k: H^n → H^{n+k}.

    The square is linear and natural, so its dual is a morphism H_{n+k} → H_n of persistence modules, whose image has
    the same bars. The dual's entry for the bars j of H_n and i of H_{n+k} is the square of cocycle j on cycle i. That
    needs only the cells on the cycles, so no space is listed for it.
    """
    field = as_field(2)
    if k > n:
        return np.empty((0, 2))
    if k == 0:
        return space.bars(n, field).pairs.barcode
    model = space.model(field, n + k)
    source = model.complex.homology(n + k)
    target = model.complex.homology(n)

    # A bar can map only to bars that are alive at its birth.
    births, deaths = target.barcode().T
    useful_bars = np.flatnonzero(_count_alive(births, deaths, source.generators))
    if not len(useful_bars):
        return np.empty((0, 2))

    # Cut each cell of their cycles, and find the values of all cocycles on the fronts and the backs.
    cycles = model.include(n + k, source.representatives.take(columns=useful_bars)).collected()
    keys, cycle_of_cell, _ = cycles.terms()
    cuts = _square_cuts(space, keys, k, n)
    cocycles, columns = classes_of_cells(space, model, n, np.concatenate([cuts.fronts, cuts.backs]))
    front_columns, back_columns = np.split(columns, 2)

    # Each cut adds 1 for each cocycle that is 1 on both its front and its back, and is alive when the cycle is born.
    # The generators of a module are the births of its bars. A cocycle is zero before its own, so we test only deaths.
    target_bars, cut_numbers = _common_entries(cocycles, front_columns, back_columns)
    source_bars = useful_bars[cycle_of_cell[cuts.cells[cut_numbers]]]
    is_alive = source.generators[source_bars] < deaths[target_bars]
    ones = field.ones(int(is_alive.sum()))
    dual = from_entries(target_bars[is_alive], source_bars[is_alive], ones, target.generators, source.generators, field)
    return known_map(source, target, dual).image().barcode()


def _count_alive(births: Array, deaths: Array, degrees: Array) -> Array:
    """Count the bars that are alive at each of some degrees."""
    born = np.searchsorted(np.sort(births), degrees, side="right")
    dead = np.searchsorted(np.sort(deaths), degrees, side="right")
    return born - dead


def _common_entries(matrix: GradedMatrix, left: Array, right: Array) -> tuple[Array, Array]:
    """Return as two arrays all pairs (row, i) for which the columns `left[i]` and `right[i]` both have that row."""
    lengths = column_lengths(matrix)
    numbers = np.flatnonzero((lengths[left] > 0) & (lengths[right] > 0))
    term_count = lengths[left[numbers]].sum() + lengths[right[numbers]].sum()
    check_size(term_count, "the squares would have {} terms", "Use a smaller complex, or one with fewer bars")

    def codes(columns: Array) -> Array:
        """Return each entry of these columns as the one integer i * height + row."""
        taken = matrix.take(columns=columns[numbers])
        return numbers[taken.entry_columns] * matrix.shape[0] + taken.entry_rows

    common_numbers, rows = np.divmod(np.intersect1d(codes(left), codes(right), assume_unique=True), matrix.shape[0])
    return rows, common_numbers
