"""Chain complexes with a filtration by levels.

In a module with relations, one element can be written on the generators in many ways. So a map may keep the filtration
although its matrix has an entry whose row is of a higher level than its column. A matrix without such entries is
*strict*. To make a matrix strict, *lower* each column: add relations to it, until it is zero above its level.

For cochains all of this is mirrored: F^p is what the generators of level ≥ p span, and no map may lower a level.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..base.arguments import as_floats, as_integer
from ..base.arrays import Array
from ..base.forms import Numbers
from ..base.immutable import Known, Table
from ..linalg.indexing import as_indices, positions
from ..linalg.matrix import GradedMatrix, hstack
from ..linalg.reduction import Reduction, Unsolvable
from ..modules.elements import written
from ..modules.module import Module
from .chain import (
    Built,
    ChainComplex,
    as_chains,
    is_cochain,
    recipe_of,
    require_chains,
    require_dict,
    resolution_of,
    step_of,
)
from .truncation import require_all_levels, truncation_of

LOWEST = np.iinfo(np.int64).min  # the level of zero, below all others
_LEVEL_LIMIT = 2**53  # levels are read as floats, which hold every integer up to this


class FilteredComplex(ChainComplex):
    """A chain complex with an integer level for each generator. F_p is what the generators of level ≤ p span.

    The boundary must not raise levels, modulo the relations. A relation may mix levels. For the chains of a space,
    `filtered` is the easier way to build one. In a complex of cochains, F^p is what the generators of level ≥ p span,
    and the boundary must not lower levels.

    Args:
        chains: The ChainComplex to filter.
        levels: A dict {dim: list of integers}, with a level for each generator of that dim.

    >>> C = ss.SimplicialComplex([[0, 1]]).chains()
    >>> ss.FilteredComplex(C, {0: [0, 0], 1: [2]}).levels[1]
    array([2])
    """

    chains: ChainComplex
    levels: Table[int, Array]

    def __init__(self, chains: ChainComplex, levels: Mapping[int, Numbers] | Known[Mapping[int, Array]]) -> None:
        super().__init__(require_chains(chains).modules, Known(Built(resolution_of(chains), recipe_of(chains))))
        self.chains = chains.chains if isinstance(chains, FilteredComplex) else chains
        checked = levels.value if isinstance(levels, Known) else _checked_levels(levels, self.modules)
        self.levels = Table({n: checked[n] for n in self.modules}, _no_levels)
        if not isinstance(levels, Known):
            require_all_levels(truncation_of(chains), "the complex under other levels")
            _check_boundaries(self)


def _check_boundaries(complex_: FilteredComplex) -> None:
    for n in complex_.modules:
        strict_boundary(complex_, n)  # which raises if there is none


def checked_filtration(chains: ChainComplex, levels: Mapping[int, Numbers]) -> FilteredComplex:
    """Check the levels that a complex was built with. Unlike the constructor, this takes one with a `max_level`."""
    complex_ = known_filtration(chains, _checked_levels(levels, require_chains(chains).modules))
    _check_boundaries(complex_)
    return complex_


def known_filtration(chains: ChainComplex, levels: Mapping[int, Array]) -> FilteredComplex:
    """Return, without any check, the complex filtered by levels that no entry of its boundary raises."""
    return FilteredComplex(chains, Known(levels))


def as_filtered_chains(complex_: FilteredComplex) -> FilteredComplex:
    """Return filtered cochains as the chain complex with dims and levels negated. A chain complex passes through."""
    if not is_cochain(complex_):
        return complex_
    return known_filtration(as_chains(complex_), {-n: -levels for n, levels in complex_.levels.items()})


def has_levels(chains: ChainComplex) -> bool:
    """Tell whether a complex has a level other than 0. The minimal model of a plain complex has none."""
    return isinstance(chains, FilteredComplex) and any(levels.any() for levels in chains.levels.values())


class _Wording(NamedTuple):
    """How an error speaks of a map that raises a level."""

    map: str
    image: str
    remedy: str
    remedy_for_cochains: str


_OF_BOUNDARY = _Wording(
    map="the boundary",
    image="its boundary",
    remedy="Raise its level, or lower those of its faces.",
    remedy_for_cochains="Lower its level, or raise those of the terms.",
)
_OF_CHAIN_MAP = _Wording(
    map="the map",
    image="its image",
    remedy="Raise its level or lower its image's. If the levels are ranks, give both complexes the same bins=.",
    remedy_for_cochains="Lower its level or raise its image's.",
)


def strict_boundary(complex_: FilteredComplex, n: int) -> GradedMatrix:
    """Return a strict matrix of the boundary of dim n. Raises ValueError if there is none."""
    matrix = complex_.boundaries[n].matrix
    return _strict(matrix, source=complex_, n=n, target=complex_, m=n + step_of(complex_), wording=_OF_BOUNDARY)


def strict_map(source: FilteredComplex, target: FilteredComplex, n: int, matrix: GradedMatrix) -> GradedMatrix:
    """Return a strict matrix of the map that `matrix` gives in dim n. Raises ValueError if there is none."""
    return _strict(matrix, source=source, n=n, target=target, m=n, wording=_OF_CHAIN_MAP)


def _strict(
    matrix: GradedMatrix, *, source: FilteredComplex, n: int, target: FilteredComplex, m: int, wording: _Wording
) -> GradedMatrix:
    """Return a strict matrix of a map from dim n of the source to dim m of the target."""
    levels = source.levels[n]
    sign = _level_sign(source)
    raises_level = top_levels(matrix, sign * target.levels[m]) > sign * levels
    if not raises_level.any():
        return matrix

    # The columns that are strict already make one block, and the others are lowered in a block for each level.
    blocks = [matrix.take(columns=~raises_level)]
    block_columns = [as_indices(~raises_level)]
    for p in np.unique(levels[raises_level]).tolist():
        columns = as_indices(raises_level & (levels == p))
        try:
            blocks.append(lowered(target, m, matrix.take(columns=columns), p))
        except Unsolvable as error:
            j = int(columns[error.column])
            generator = source.modules[n].describe_generator(j)
            image = written(matrix, j, target.modules[m].names)
            if is_cochain(source):
                raise ValueError(
                    f"{wording.map} lowers a level: {generator} of dim {n} has level {p}, "
                    f"but {wording.image} {image} does not lie in F^{p}. {wording.remedy_for_cochains}"
                ) from None
            raise ValueError(
                f"{wording.map} raises a level: {generator} of dim {n} has level {p}, "
                f"but {wording.image} {image} does not lie in F_{p}. {wording.remedy}"
            ) from None
        block_columns.append(columns)
    old_order = positions(np.concatenate(block_columns), len(levels))
    return hstack(*blocks).take(columns=old_order)


def _level_sign(complex_: FilteredComplex) -> int:
    """Return the factor that turns the levels of a complex into ones that its boundary does not raise."""
    return -1 if is_cochain(complex_) else 1


def lowered(complex_: FilteredComplex, n: int, chains: GradedMatrix, p: int) -> GradedMatrix:
    """Rewrite chains of dim n on the generators of level ≤ p. Raises `Unsolvable` for one that is not in F_p."""
    levels = complex_.levels[n]
    is_above = levels < p if is_cochain(complex_) else levels > p
    if not is_above[chains.entry_rows].any():
        return chains
    # Take off a combination of relations that agrees with the chains above level p.
    relations = complex_.modules[n].matrix
    combinations = Reduction(relations, rows=as_indices(is_above)).solve(chains)
    return chains - relations @ combinations


def top_levels(chains: GradedMatrix, levels: Array) -> Array:
    """Return the highest level in each column, or LOWEST for one that is zero. `levels` has the level of each row."""
    tops = np.full(chains.shape[1], LOWEST)
    nonzero = chains.nonzero_columns()
    if len(nonzero):
        tops[nonzero] = np.maximum.reduceat(levels[chains.entry_rows], chains.indptr[nonzero])
    return tops


def _no_levels(_: int) -> Array:
    return np.empty(0, np.int64)


def _checked_levels(levels: Mapping[int, Numbers], modules: Mapping[int, Module]) -> dict[int, Array]:
    """Check a user's levels, in every dim that has generators or levels."""
    by_dim = {as_integer(n, "a dim"): numbers for n, numbers in require_dict(levels, "levels", "dim").items()}
    return {n: _as_levels(by_dim.get(n, ()), modules[n], n) for n in {*modules, *by_dim}}


def _as_levels(numbers: Numbers, module: Module, n: int) -> Array:
    levels = as_floats(numbers, f"the levels of dim {n}")
    if levels.shape != module.generators.shape:
        raise ValueError(
            f"dim {n} has {len(module.generators)} generators but levels of shape {levels.shape}: give one each"
        )
    is_unfit = (levels != np.round(levels)) | (np.abs(levels) > _LEVEL_LIMIT)
    if is_unfit.any():
        j = int(np.argmax(is_unfit))
        raise ValueError(f"{module.describe_generator(j)} of dim {n} has level {levels[j]}: use integers up to 2**53")
    return levels.astype(np.int64)
