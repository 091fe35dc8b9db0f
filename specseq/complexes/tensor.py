"""The tensor product of modules, of morphisms and of chain complexes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import prod
from typing import Literal, overload

import numpy as np

from ..base.arrays import Array
from ..base.limits import check_size
from ..base.notices import warn
from ..display import text
from ..linalg.fields import same_field
from ..linalg.matrix import identity, kronecker
from ..modules.horizons import as_product_of, first_degree, horizon_of_product
from ..modules.module import Module
from ..modules.morphism import Morphism, known_map
from ..modules.tensor import check_product, tensor_all, tensor_maps, tensor_modules
from .chain import ChainComplex, is_cochain, same_direction
from .double import DoubleComplex, known_double
from .filtered import FilteredComplex, has_levels, known_filtration
from .truncation import Truncation, max_dim_of, max_edge_of, require_all_levels, truncation_of


@overload
def tensor(*factors: Module) -> Module: ...
@overload
def tensor(*factors: Module | Morphism) -> Module | Morphism: ...
@overload
def tensor(*factors: ChainComplex) -> DoubleComplex: ...
@overload
def tensor(*factors: ChainComplex | DoubleComplex, levels: Literal[True]) -> FilteredComplex: ...
def tensor(
    *factors: Module | Morphism | ChainComplex | DoubleComplex, levels: bool = False
) -> Module | Morphism | DoubleComplex | FilteredComplex:
    """Take the tensor product over k[t], in which degrees add.

    Args:
        *factors: Modules; or Morphisms, among which a module stands for its identity; or ChainComplexes.
        levels: Whether to multiply complexes as filtered ones, so that their levels add too. A DoubleComplex then
            stands for its `total()`, and a plain ChainComplex lies at level 0.

    Returns:
        A Module, a Morphism or a DoubleComplex. For chain complexes C and D, the entry (p, q) is C_p ⊗ D_q, and the
        spectral sequence is Künneth's. With `levels`, it is the total complex of that, as a FilteredComplex.

    >>> M, N = ss.Module.from_barcode([(1, 3)]), ss.Module.from_barcode([(0, 5), (2, np.inf)])
    >>> ss.tensor(M, N).barcode().tolist()
    [[1.0, 3.0], [3.0, 5.0]]
    """
    if levels:
        return _tensor_with_levels(factors)
    modules = [factor for factor in factors if isinstance(factor, Module)]
    if factors and len(modules) == len(factors):
        return tensor_all(modules)
    maps = [factor for factor in factors if isinstance(factor, Module | Morphism)]
    if factors and len(maps) == len(factors):
        return _tensor_of_maps(maps)
    complexes = [factor for factor in factors if isinstance(factor, ChainComplex)]
    if len(factors) >= 2 and len(complexes) == len(factors):
        product = _tensor_of_complexes(complexes)
        _warn_of_levels(complexes)
        _warn_of_max_edge(complexes)
        return product
    if any(isinstance(factor, DoubleComplex) for factor in factors):
        raise TypeError("tensor takes a DoubleComplex only with levels=True, as its total complex filtered by p")
    raise TypeError(
        f"tensor takes modules (X.homology(n)) and morphisms, or two or more chain complexes (X.chains()), "
        f"not {_kinds(factors)}"
    )


def _kinds(factors: Sequence[object]) -> str:
    return ", ".join(type(factor).__name__ for factor in factors) if factors else "nothing"


def _warn_of_levels(factors: Sequence[ChainComplex]) -> None:
    if any(map(has_levels, factors)):
        warn(
            "this product does not keep the levels of its factors: it is Künneth's double complex, filtered by dims. "
            "Pass levels=True for the FilteredComplex in which levels add, or pass the .chains of each factor."
        )


def _warn_of_max_edge(factors: Sequence[ChainComplex]) -> None:
    max_edges = [max_edge_of(truncation_of(factor)) for factor in factors]
    first_degrees = [min(map(first_degree, factor.modules.values()), default=np.inf) for factor in factors]
    horizon = horizon_of_product(max_edges, first_degrees)
    if horizon < np.inf:
        warn(
            f"the product does not keep the max_edge of its factors. It is that of the whole complexes only up to "
            f"degree {text.exact(horizon)}, so a bar that ends later is only known to be alive there."
        )


def _tensor_with_levels(factors: Sequence[object]) -> FilteredComplex:
    """Return the total complex of a product, in which the level of x ⊗ y is the sum of their levels."""
    totals = [factor.total() if isinstance(factor, DoubleComplex) else factor for factor in factors]
    complexes = [total for total in totals if isinstance(total, ChainComplex)]
    if len(factors) < 2 or len(complexes) < len(factors):
        raise TypeError(
            f"with levels=True, tensor takes two or more complexes, such as filtered(X, levels), not {_kinds(factors)}"
        )
    _check_product_of_complexes(complexes)
    product = reduce(_filtered_product, map(_as_filtered, complexes))
    _warn_of_max_edge(complexes)
    return product


def _as_filtered(chains: ChainComplex) -> FilteredComplex:
    if isinstance(chains, FilteredComplex):
        return chains
    levels = {n: np.zeros(len(module.generators), np.int64) for n, module in chains.modules.items()}
    return known_filtration(chains, levels)


def _filtered_product(left: FilteredComplex, right: FilteredComplex) -> FilteredComplex:
    double = _tensor_of_two(left, right)
    summands: dict[int, list[Array]] = {}
    for p, q in sorted(double.modules, reverse=is_cochain(left)):  # the order of the total complex
        summands.setdefault(p + q, []).append(np.add.outer(left.levels[p], right.levels[q]).ravel())
    return FilteredComplex(double.total().chains, {n: np.concatenate(levels) for n, levels in summands.items()})


def _tensor_of_maps(factors: Sequence[Module | Morphism]) -> Morphism:
    sources = [f if isinstance(f, Module) else f.source for f in factors]
    targets = [f if isinstance(f, Module) else f.target for f in factors]
    check_product(sources)
    check_product(targets)
    morphisms = (Morphism.identity(f) if isinstance(f, Module) else f for f in factors)
    product = reduce(tensor_maps, morphisms)
    if len(factors) == 1:
        return product
    return known_map(as_product_of(sources, product.source), as_product_of(targets, product.target), product.matrix)


def _tensor_of_complexes(factors: Sequence[ChainComplex]) -> DoubleComplex:
    """Return the product of two or more complexes. The last gives q, and the total complex of the others gives p."""
    _check_product_of_complexes(factors)
    *others, last = factors
    first = others[0] if len(others) == 1 else _tensor_of_complexes(others).total()
    return _tensor_of_two(first, last)


def _check_product_of_complexes(factors: Sequence[ChainComplex]) -> None:
    same_direction(*factors)
    for factor in factors:
        require_all_levels(truncation_of(factor), "the tensor product")
    size = prod(_generators_and_relations(factor) for factor in factors)
    check_size(size, "the tensor product would have {} generators and relations", "Use their minimal models")


def _generators_and_relations(chains: ChainComplex) -> int:
    return sum(len(module.generators) + len(module.relations) for module in chains.modules.values())


def _tensor_of_two(left: ChainComplex, right: ChainComplex) -> DoubleComplex:
    """Return the double complex with the horizontal maps ∂ ⊗ 1 and the vertical maps 1 ⊗ ∂."""
    field = same_field(left.field, right.field)
    modules = {}
    horizontal = {}
    vertical = {}
    for p, a in left.modules.items():
        for q, b in right.modules.items():
            modules[p, q] = tensor_modules(a, b)
            horizontal[p, q] = kronecker(left.boundaries[p].matrix, identity(b.generators, field))
            vertical[p, q] = kronecker(identity(a.generators, field), right.boundaries[q].matrix)
    return known_double(
        modules, horizontal, vertical, field, _truncation_of_product(left, right), cochain=is_cochain(left)
    )


def _truncation_of_product(left: ChainComplex, right: ChainComplex) -> Truncation | None:
    """Return how far a product is exact: up to the `max_dim` of each factor, plus the lowest dim of the other."""
    max_dims = []
    for factor, other in ((left, right), (right, left)):
        max_dim = max_dim_of(truncation_of(factor))
        if max_dim is not None:
            max_dims.append(max_dim + min(other.modules, default=0))
    return Truncation(min(max_dims)) if max_dims else None
