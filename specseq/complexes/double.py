"""Double complexes and their total complexes.

A *spot* is a pair (p, q). The total complex has in dim n the sum of the modules on the *diagonal* p + q = n, in order
of p. The squares of a double complex commute, so the total boundary gives the vertical maps the sign (-1)^p.

In a double complex of cochains the maps raise p and q, and a diagonal is in order of falling p.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from ..base.arguments import as_integer
from ..base.arrays import Array
from ..base.immutable import Immutable, Known, Table, cached
from ..display import text
from ..integers.groups import AbelianGroup
from ..linalg.fields import Field
from ..linalg.matrix import GradedMatrix, block_diagonal, blocks
from ..modules.bars import Bars
from ..modules.module import Module, check_sum, presented
from ..modules.morphism import Morphism, check_relations, check_vanishes, checked_matrix, known_map
from ..modules.names import Joined
from ..modules.subquotient import Subquotient
from .chain import ChainComplex, MapLike, common_field, known_complex, matrices_of, pointing_to, recipe_of, require_dict
from .filtered import FilteredComplex, known_filtration
from .outside import ZeroMaps, ZeroModules
from .truncation import Truncation

Spot: TypeAlias = tuple[int, int]
_CheckedModules: TypeAlias = tuple[Mapping[Spot, Module], Field, Truncation | None]  # with their field and truncation
_SHOWN_SPOTS = 24  # in a repr


def as_spot(key: object) -> Spot:
    """Check that a user's key is a pair of integers."""
    if not isinstance(key, tuple) or len(key) != 2:
        raise TypeError(f"a place in a double complex or on a page is a pair p, q, not {key!r}")
    p, q = key
    return as_integer(p, "p"), as_integer(q, "q")


def _along_row(step: int, spot: Spot) -> Spot:
    p, q = spot
    return p + step, q


def _along_column(step: int, spot: Spot) -> Spot:
    p, q = spot
    return p, q + step


class Spots(NamedTuple):
    """All of a double complex but its maps. The constructor also takes a plain tuple of the first three.

    Attributes:
        has_own_names: Whether all generators have different names, which they then keep in the total complex.
        recipe: For a double complex by a rule, what builds it again over another field.
    """

    modules: Mapping[Spot, Module]
    field: Field
    truncation: Truncation | None = None
    is_cochain: bool = False
    has_own_names: bool = False
    recipe: Callable[[Field], DoubleComplex] | None = None


class DoubleComplex(Immutable):
    """A double complex of persistence modules, whose squares commute. Whatever is left out is zero.

    `double_complex` builds one from named generators and two rules, and also builds double complexes of cochains.

    Args:
        modules: A dict {(p, q): Module}.
        horizontal: A dict {(p, q): matrix or Morphism}, for the maps from (p, q) to (p - 1, q).
        vertical: The same for the maps from (p, q) to (p, q - 1).

    >>> M = ss.Module([0])
    >>> D = ss.DoubleComplex({(0, 0): M, (1, 0): M.shift(2)}, {(1, 0): [[1]]}, {})
    >>> D.barcode(0).tolist()
    [[0.0, 2.0]]
    """

    modules: Table[Spot, Module]
    horizontal: Table[Spot, Morphism]
    vertical: Table[Spot, Morphism]
    field: Field

    def __init__(
        self,
        modules: Mapping[Spot, Module] | Known[_CheckedModules | Spots],
        horizontal: Mapping[Spot, MapLike],
        vertical: Mapping[Spot, MapLike],
    ) -> None:
        if isinstance(modules, Known):
            self._store(Spots(*modules.value), horizontal, vertical, is_known=True)
            return
        with pointing_to("ss.double_complex(generators, horizontal, vertical, bidegree=...)"):
            self._store(_checked_modules(modules), horizontal, vertical, is_known=False)
        check_double(self)

    def _store(
        self, spots: Spots, horizontal: Mapping[Spot, MapLike], vertical: Mapping[Spot, MapLike], *, is_known: bool
    ) -> None:
        self._spots = spots
        self._step = 1 if spots.is_cochain else -1
        self._truncation = spots.truncation
        self.field = spots.field
        self.modules = Table(spots.modules, ZeroModules(spots.field))
        self.horizontal = self._table_of_maps(horizontal, "horizontal", _along_row, is_known=is_known)
        self.vertical = self._table_of_maps(vertical, "vertical", _along_column, is_known=is_known)

    def _table_of_maps(
        self, maps: Mapping[Spot, MapLike], direction: str, move: Callable[[int, Spot], Spot], *, is_known: bool
    ) -> Table[Spot, Morphism]:
        """Return the maps in one direction as Morphisms. Their matrices are checked, unless we have built them."""
        target_of = partial(move, self._step)
        morphisms = {}
        for key, entry in require_dict(maps, direction, "(p, q)").items():
            spot = as_spot(key)
            source = self.modules[spot]
            target = self.modules[target_of(spot)]
            if is_known and isinstance(entry, GradedMatrix):
                matrix = entry
            else:
                matrix = checked_matrix(source, target, entry, f"the {direction} map at {spot}")
            morphisms[spot] = known_map(source, target, matrix)
        return Table(morphisms, ZeroMaps(self.modules, self.modules, target_of))

    @cached
    def _diagonals(self) -> dict[int, list[Spot]]:
        """For each total dim, the spots that have a module, in their order in the total complex."""
        diagonals: dict[int, list[Spot]] = {}
        for p, q in sorted(self.modules, reverse=self._spots.is_cochain):
            diagonals.setdefault(p + q, []).append((p, q))
        return diagonals

    @cached
    def _total(self) -> ChainComplex:
        """The total complex, without levels."""
        modules = {}
        matrices = {}
        for n in sorted(self._diagonals, reverse=self._spots.is_cochain):
            modules[n] = self._total_module(n)
            matrices[n] = self._total_boundary(n)
            if n + self._step in modules:  # share the degrees, which outweigh a sparse matrix
                rows = modules[n + self._step].generators
                matrices[n] = matrices[n].with_degrees(rows=rows, columns=modules[n].generators)
        recipe = None if self._spots.recipe is None else partial(_total_over, self._spots.recipe)
        is_cochain = self._spots.is_cochain
        return known_complex(modules, matrices, self.field, self._truncation, cochain=is_cochain, recipe=recipe)

    def _total_module(self, n: int) -> Module:
        spots = self._diagonals[n]
        summands = [self.modules[spot] for spot in spots]
        names = Joined([module.names for module in summands], tags=None if self._spots.has_own_names else spots)
        return presented(block_diagonal([module.matrix for module in summands], self.field), names)

    def _total_boundary(self, n: int) -> GradedMatrix:
        """Return horizontal + (-1)^p vertical, with a block column for each spot of dim n."""
        sources = self._diagonals[n]
        targets = self._diagonals.get(n + self._step, [])
        block_row = {spot: i for i, spot in enumerate(targets)}
        matrices = {}
        for j, (p, q) in enumerate(sources):
            if (p + self._step, q) in block_row:
                matrices[block_row[p + self._step, q], j] = self.horizontal[p, q].matrix
            if (p, q + self._step) in block_row:
                vertical = self.vertical[p, q].matrix
                matrices[block_row[p, q + self._step], j] = -vertical if p % 2 else vertical
        row_degrees = [self.modules[spot].generators for spot in targets]
        column_degrees = [self.modules[spot].generators for spot in sources]
        return blocks(matrices, row_degrees, column_degrees, self.field)

    def total(self, by: str = "columns") -> FilteredComplex:
        """Build the total complex, whose boundary is horizontal + (-1)^p vertical.

        Args:
            by: "columns" to filter it by p, or "rows" to filter it by q.

        Returns:
            A FilteredComplex whose generators are named ((p, q), name). Those of `double_complex` keep their names.
        """
        if by not in ("columns", "rows"):
            raise ValueError(f'by must be "columns" or "rows", not {by!r}')
        total = self._total
        levels = {}
        for n, spots in self._diagonals.items():
            spot_levels = [q if by == "rows" else p for p, q in spots]
            sizes = [len(self.modules[spot].generators) for spot in spots]
            levels[n] = np.repeat(np.array(spot_levels, np.int64), sizes)
        if by == "rows" and self._truncation is not None:  # what it says of columns does not hold of these levels
            truncation = replace(self._truncation, columns=None)
            matrices = matrices_of(total.boundaries)
            is_cochain = self._spots.is_cochain
            recipe = recipe_of(total)
            total = known_complex(total.modules, matrices, self.field, truncation, cochain=is_cochain, recipe=recipe)
        return known_filtration(total, levels)

    def barcode(self, n: int) -> Array:
        """Compute the barcode of H_n of the total complex.

        Args:
            n: The dim of the homology.

        Returns:
            The bars [birth, death), as a sorted array of shape (k, 2).
        """
        return self._total.barcode(n)

    def bars(self, n: int) -> Bars:
        """Compute the bars of H_n of the total complex with the generators that start and end them.

        Args:
            n: The dim of the homology.

        Returns:
            Bars, with a row for each row of `barcode(n)`.
        """
        return self.homology(n).bars()

    def homology(self, n: int) -> Subquotient:
        """Compute H_n of the total complex as a module.

        Args:
            n: The dim of the homology.

        Returns:
            A Subquotient of the chains of `total()`.
        """
        return self._total.homology(n)

    def integral_homology(self, n: int, degree: float = np.inf) -> AbelianGroup:
        """Compute H_n of the total complex over the integers at one degree.

        Args:
            n: The dim of the homology.
            degree: The degree, by default past the last.

        Returns:
            An AbelianGroup.
        """
        return self.total().integral_homology(n, degree)

    def __repr__(self) -> str:
        sizes = [f"{spot}: {len(module.generators):,}" for spot, module in self.modules.items()]
        listing = text.listing(sizes[:_SHOWN_SPOTS], len(sizes)) if sizes else "no place"
        kind = "DoubleComplex of cochains" if self._spots.is_cochain else "DoubleComplex"
        return f"{kind} over {self.field}; generators at {listing}"


def known_double(
    modules: Mapping[Spot, Module],
    horizontal: Mapping[Spot, GradedMatrix],
    vertical: Mapping[Spot, GradedMatrix],
    field: Field,
    truncation: Truncation | None = None,
    *,
    cochain: bool = False,
) -> DoubleComplex:
    """Return, without any check, the double complex of matrices that are known to make one."""
    return DoubleComplex(Known(Spots(modules, field, truncation, is_cochain=cochain)), horizontal, vertical)


def spots_of(double: DoubleComplex) -> Spots:
    return double._spots  # noqa: SLF001


def _total_over(recipe: Callable[[Field], DoubleComplex], field: Field) -> ChainComplex:
    return recipe(field).total().chains


def _checked_modules(modules: Mapping[Spot, Module]) -> Spots:
    modules = {as_spot(key): module for key, module in require_dict(modules, "modules", "(p, q)").items()}
    field = common_field(modules)
    check_sum(modules.values(), "the total complex")
    return Spots(modules, field)


def check_double(double: DoubleComplex) -> None:
    """Check that each row and each column is a complex, and that the squares commute."""
    spots = spots_of(double)
    step = 1 if spots.is_cochain else -1
    for spot in spots.modules:
        _check_direction(double.horizontal, "horizontal", spot, _along_row(step, spot))
        _check_direction(double.vertical, "vertical", spot, _along_column(step, spot))
        _check_square(double, spot, step)


def _check_square(double: DoubleComplex, spot: Spot, step: int) -> None:
    """Check that the square which starts at a spot commutes."""
    horizontal_first = double.vertical[_along_row(step, spot)].matrix @ double.horizontal[spot].matrix
    vertical_first = double.horizontal[_along_column(step, spot)].matrix @ double.vertical[spot].matrix
    corner = _along_column(step, _along_row(step, spot))
    rule = f"the square from {spot} to {corner} does not commute; as the difference of its two ways"
    remedy = "Pass commuting squares: total() adds the signs. If yours anticommute, multiply vertical by (-1)^p."
    check_vanishes(double.modules[spot], double.modules[corner], horizontal_first - vertical_first, rule, remedy)


def _check_direction(maps: Table[Spot, Morphism], direction: str, spot: Spot, next_spot: Spot) -> None:
    """Check that the map from a spot respects the relations, and that the next map takes it to zero."""
    first = maps[spot]
    check_relations(first, f"the {direction} map", f"{spot}", f"{next_spot}", "Add it as a relation there.")

    second = maps[next_spot]
    rule = f"two {direction} maps in a row must give zero, from {spot}"
    check_vanishes(first.source, second.target, second.matrix @ first.matrix, rule, "Check the signs.")
