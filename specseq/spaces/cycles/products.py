"""Cup products on a space.

The diagonal cuts each cell of dim m + n in several ways into a front of dim m and a back of dim n. The value of a ∪ b
on the cell is the sum, over those cuts, of ± a(front) b(back).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from ...base.arrays import Array, Indices
from ...base.forms import Chain, ChainLike
from ...base.immutable import Known
from ...complexes.diagonal import Cuts, cup_products, outer_terms
from ...complexes.retract import Retract
from ...linalg.fields import Field
from ...linalg.indexing import distinct_rows
from ...linalg.matrix import GradedMatrix, from_entries, unit_columns
from ...linalg.relations import DiagonalRelations
from ...modules.elements import by_name
from ...modules.module import Module
from ...modules.morphism import known_map
from ...modules.subquotient import basis_of
from ..core.names import CellChains
from ..core.space import Space
from ..core.stored import Stored


def listed_cuts(stored: Stored, m: int, n: int, cut: Callable[[Array], Cuts]) -> Cuts:
    """Return the cuts of all cells of dim m + n, with fronts and backs by their places. `cut` gives them by keys."""
    cells = stored.cells[m + n]
    cuts = cut(cells.keys(np.arange(len(cells))))
    return cuts._replace(fronts=stored.cells[m].places(cuts.fronts), backs=stored.cells[n].places(cuts.backs))


def cup(space: Space, a: ChainLike, b: ChainLike, field: Field) -> Chain:
    """Return the cup product of two cochains, whose dims are those of their first cells. It lists all cells."""
    require_cochain(a)
    require_cochain(b)
    a = a if hasattr(a, "keys") else list(a)
    b = b if hasattr(b, "keys") else list(b)
    if not a or not b:
        return {}
    modules = space.stored.chains(field).modules
    m = space.naming.dim(next(iter(a)))
    n = space.naming.dim(next(iter(b)))
    on_fronts = modules[m].element(a).vector
    on_backs = modules[n].element(b).vector
    if space.truncation is not None and m + n > space.truncation.max_dim + 1:
        raise ValueError(
            f"the product has dim {m + n}, in which the complex has no cells: build it with max_dim={m + n}"
        )
    if m + n not in modules:
        return {}
    cuts = listed_cuts(space.stored, m, n, lambda keys: space.naming.cuts(keys, m, n))
    product = cup_products(cuts, on_fronts, on_backs, modules[m + n].generators)
    return by_name(product, 0, modules[m + n].names)


def require_cochain(cochain: object) -> None:
    if isinstance(cochain, str) or not isinstance(cochain, Iterable):
        raise TypeError(
            f"a cochain must be {{cell: value}}, as `cocycle(i)` gives it, or a list of cells; not {cochain!r}"
        )


def cup_barcode(space: Space, m: int, n: int, field: Field) -> Array:
    """Return the barcode of the image of the cup product H^m ⊗ H^n → H^{m+n}, where ⊗ is taken at each degree.

    That product is dual to the diagonal H_{m+n} → H_m ⊗ H_n, so their images have the same bars. The diagonal needs
    only the cells on the cycles of dim m + n.
    """
    model = space.model(field, m + n)
    source = model.complex.homology(m + n)
    if not len(source.generators):
        return source.barcode()

    # Cut the cell of every term of every cycle, and write each front and each back in terms of the bars of its dim.
    keys, cycles, coefficients = model.include(m + n, source.representatives).collected().terms()
    cuts = space.naming.cuts(keys, m, n)
    front_classes, front_columns = classes_of_cells(space, model, m, cuts.fronts)
    back_classes, back_columns = classes_of_cells(space, model, n, cuts.backs)
    cuts = cuts._replace(fronts=front_columns, backs=back_columns)
    terms, front_bars, back_bars, products = outer_terms(cuts, front_classes, back_classes)

    # The product of two bars lives while both do. One that has died when its cycle is born adds nothing.
    front_births, front_deaths = model.complex.barcode(m)[front_bars].T
    back_births, back_deaths = model.complex.barcode(n)[back_bars].T
    births = np.maximum(front_births, back_births)
    deaths = np.minimum(front_deaths, back_deaths)
    is_alive = source.generators[cycles[terms]] < deaths

    # The target has a bar for each product that occurs.
    distinct, rows = distinct_rows(np.column_stack([front_bars, back_bars])[is_alive])
    target = Module(Known(DiagonalRelations(births[is_alive][distinct], deaths[is_alive][distinct], field)))
    alive_terms = terms[is_alive]
    values = field.multiply(products[is_alive], coefficients[alive_terms])
    diagonal = from_entries(rows, cycles[alive_terms], values, target.generators, source.generators, field)
    return known_map(source, target, diagonal).image().barcode()


def classes_of_cells(space: Space, model: Retract[CellChains], n: int, keys: Array) -> tuple[GradedMatrix, Indices]:
    """Return a matrix with a column for each distinct cell among some of dim n, and the column of each key.

    Row i holds the values of a cocycle for bar i: the coordinate of a class, extended linearly to single cells.
    """
    cells, degrees, places = space.locate(n, keys)
    distinct, columns = distinct_rows(places[:, None])
    units = CellChains(cells, unit_columns(places[distinct], degrees, model.complex.field))
    on_model = model.project(n, units)
    return basis_of(model.complex.homology(n)).project(on_model), columns
