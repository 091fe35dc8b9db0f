"""Chain complexes of modules, torsion allowed.

`ChainComplex` is what users hold. It checks its input and their questions, and leaves the work to its `Resolution`.
A complex of cochains is a `ChainComplex` too, whose boundary raises the dim (see `cochains.py`).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from math import inf
from typing import NamedTuple, TypeAlias, TypeVar

from ..base.arguments import as_integer
from ..base.arrays import Array, Degrees
from ..base.immutable import Immutable, Known, Table
from ..display import text
from ..display.plotting import Barcodes, Plotted
from ..display.summaries import homology_view
from ..integers.complex import dims_for, integer_chains
from ..integers.groups import AbelianGroup
from ..integers.homology import homology_at
from ..integers.residues import RATIONALS
from ..linalg.conversion import MatrixLike
from ..linalg.fields import Field, as_field, same_field
from ..linalg.matrix import GradedMatrix, hstack
from ..modules.bars import Bars, known_bars
from ..modules.module import Module, check_sum, free_module, presented, require_module, zero_module
from ..modules.morphism import Morphism, check_relations, check_vanishes, checked_matrix
from ..modules.subquotient import Subquotient
from .cochains import CochainResolution
from .cohomology import Cohomology, CohomologyOfCochains
from .integral import integral_degree
from .resolution import Cone, Resolution
from .truncation import (
    Truncation,
    bounds_of,
    exact_dim,
    in_dims_alone,
    max_dim_of,
    max_edge_of,
    max_level_of,
    require_all_levels,
    truncation_of,
)

Key = TypeVar("Key")
Value = TypeVar("Value")
MapLike: TypeAlias = MatrixLike | Morphism  # a map between two modules that are known, or just its matrix
Recipe: TypeAlias = Callable[[Field], "ChainComplex"]  # builds a complex from its first coefficients, over any field


def require_dict(given: Mapping[Key, Value], what: str, keys: str) -> Mapping[Key, Value]:
    """Return a user's argument if it is a dict. The error calls it `what`, and says what its `keys` should be."""
    if not isinstance(given, Mapping):
        raise TypeError(f"{what} must be a dict by {keys}, not {type(given).__name__}")
    return given


def common_field(modules: Mapping[Key, Module]) -> Field:
    """Check that a user's dict holds modules over one field, and return that field. An empty dict has GF(2)."""
    fields = [require_module(module, f"the entry at {key}").field for key, module in modules.items()]
    return same_field(*fields) if fields else as_field(2)


class Built(NamedTuple):
    """A complex that our own code has built: its resolution, and its recipe if it was made from a rule."""

    resolution: Resolution
    recipe: Recipe | None


class ChainComplex(Immutable, Plotted):
    """A chain complex of persistence modules, which may have torsion.

    The boundary must respect the relations, and ∂∂ must be zero modulo them. Whatever is left out is zero.
    `chain_complex` builds one from named generators and a rule, and also builds complexes of cochains.

    Args:
        modules: A dict {dim: Module}.
        boundaries: A dict {n: matrix or Morphism}, for the boundary from dim n to dim n - 1.
        close_relations: Whether to add the boundary of each relation as a relation first.

    >>> ends, edge = ss.Module([0, 1], [4], [[1], [0]]), ss.Module([2])
    >>> ss.ChainComplex({0: ends, 1: edge}, {1: [[1], [1]]}).barcode(0).tolist()
    [[0.0, 4.0], [1.0, 2.0]]
    """

    field: Field
    _truncation: Truncation | None

    def __init__(
        self,
        modules: Mapping[int, Module],
        boundaries: Mapping[int, MapLike] | Known[Resolution | Built],
        *,
        close_relations: bool = False,
    ) -> None:
        built: Resolution | Built
        if isinstance(boundaries, Known):
            built = boundaries.value
        else:
            with pointing_to("ss.chain_complex(generators, boundary, dim=...)"):
                built = _checked_cone(modules, boundaries, close_relations=close_relations)
        resolution, recipe = built if isinstance(built, Built) else (built, None)
        self._resolution = resolution
        self._rebuild = recipe
        self._truncation = resolution.truncation
        self.field = resolution.field

    @property
    def _listed(self) -> Cone | CochainResolution:
        resolution = self._resolution
        return resolution if isinstance(resolution, CochainResolution) else resolution.listed

    @property
    def modules(self) -> Table[int, Module]:
        """The modules by dim. Any other dim gives the zero module."""
        return self._listed.modules

    @property
    def boundaries(self) -> Table[int, Morphism]:
        """The boundaries, by the dim of their source. In a complex of cochains they raise the dim."""
        return self._listed.boundaries

    @property
    def is_free(self) -> bool:
        """Whether all its modules are without relations."""
        return all(module.matrix.is_zero() for module in self.modules.values())

    def barcode(self, n: int) -> Array:
        """Compute the barcode of H_n. It needs no representatives, so it is quicker than `homology(n).barcode()`.

        Args:
            n: The dim of the homology.

        Returns:
            The bars [birth, death), as a sorted array of shape (k, 2).
        """
        return self._resolution.barcode(exact_dim(self._truncation, n))

    def bars(self, n: int) -> Bars:
        """Compute the bars of H_n with the generators that start and end them. It needs no representatives.

        Args:
            n: The dim of the homology.

        Returns:
            Bars, with a row for each row of `barcode(n)`.
        """
        pairs, cells, names = self._resolution.bars(exact_dim(self._truncation, n))
        return known_bars(pairs.barcode, cells, max_edge_of(self._truncation), names)

    def homology(self, n: int) -> Subquotient:
        """Compute the homology H_n as a module.

        Args:
            n: The dim of the homology.

        Returns:
            A Subquotient of the chains of dim n, whose generator i is row i of `barcode(n)`.
        """
        return self._resolution.homology(exact_dim(self._truncation, n))

    def cohomology(self, n: int) -> Cohomology:
        """Compute the cohomology H^n. For a complex of cochains, that is `homology(n)` again, and no dual.

        Args:
            n: The dim of the cohomology.

        Returns:
            A Cohomology, which has a cocycle for each bar.
        """
        if is_cochain(self):
            return CohomologyOfCochains(self.homology(n), n)
        return Cohomology(self._resolution, exact_dim(self._truncation, n), max_edge_of(self._truncation))

    def integral_homology(self, n: int, degree: float = inf) -> AbelianGroup:
        """Compute H_n over the integers at one degree. For a complex of cochains it is H^n.

        The complex must still have its integers: it is over "Q", or comes from a space or from `chain_complex`.

        Args:
            n: The dim of the homology.
            degree: The degree, by default past the last.

        Returns:
            An AbelianGroup.

        >>> cell = ss.Module([0], field="Q")
        >>> ss.ChainComplex({1: cell, 2: cell}, {2: [[6]]}).integral_homology(1)
        Z/6
        """
        n = -step_of(self) * exact_dim(self._truncation, n)
        degree = integral_degree(self._truncation, degree)
        chains = as_chains(self._over_integers())
        dims = dims_for(n, size=lambda m: len(chains.modules[m].generators))
        return homology_at(integer_chains(chains.modules, chains.boundaries, dims), n, degree)

    def _over_integers(self) -> ChainComplex:
        """Return the same complex over Q, or over a prime field that holds the residues of its small integers."""
        rational = self if self.field == RATIONALS else over_field(self, RATIONALS)
        if rational is None:
            raise ValueError(
                f"this complex holds elements of {self.field}, and not the integers that they came from: build it with "
                'field="Q", or from a rule by chain_complex or double_complex'
            )
        return rational

    def _plotted(self) -> Barcodes:
        require_all_levels(self._truncation, "the homology")
        view = homology_view(self.field, self.barcode, exact_dims(self), max_edge_of(self._truncation))
        return view.barcodes(is_cohomology=is_cochain(self))

    def __repr__(self) -> str:
        rows = []
        for n, module in self.modules.items():
            generator_count, relation_count = module.matrix.shape
            rows.append([str(n), f"{generator_count:,}", f"{relation_count:,}"])
        sizes = text.table([["dim", "generators", "relations"], *rows]) if rows else ""
        title = f"{type(self).__name__}{' of cochains' if is_cochain(self) else ''} over {self.field}"
        if self._truncation is not None and self._truncation.spare_dims:
            title += f", listed up to {bounds_of(self._truncation)}"
        return text.lines(title, sizes, text.horizon(max_edge_of(self._truncation)))


@contextmanager
def pointing_to(call: str) -> Iterator[None]:
    """Name another call in each TypeError. Whoever passes a dict or a function for a matrix has a rule in mind."""
    try:
        yield
    except TypeError as error:
        raise TypeError(f"{str(error).rstrip('.')}. For named generators and a rule, use {call}.") from None


def _checked_cone(modules: Mapping[int, Module], boundaries: Mapping[int, MapLike], *, close_relations: bool) -> Cone:
    """Check a user's modules and boundaries, and return the complex that they make."""
    modules = {as_integer(n, "a dim"): module for n, module in require_dict(modules, "modules", "dim").items()}
    field = common_field(modules)
    check_sum(modules.values(), "the complex")
    matrices = _checked_matrices(modules, boundaries, field)
    if close_relations:
        modules = _with_closed_relations(modules, matrices)
    cone = Cone(modules, matrices, field, truncation=None)
    for n in sorted(matrices, reverse=True):
        _check_boundary(cone, n)
    return cone


def _checked_matrices(
    modules: Mapping[int, Module], boundaries: Mapping[int, MapLike], field: Field
) -> dict[int, GradedMatrix]:
    zero = zero_module(field)
    matrices = {}
    for key, boundary in require_dict(boundaries, "boundaries", "dim").items():
        n = as_integer(key, "a dim")
        source = modules.get(n, zero)
        target = modules.get(n - 1, zero)
        matrices[n] = checked_matrix(source, target, boundary, f"the boundary of dim {n}")
    return matrices


def _with_closed_relations(modules: Mapping[int, Module], matrices: Mapping[int, GradedMatrix]) -> dict[int, Module]:
    """Return the modules with the boundary of each relation as a relation too, unless it is zero already."""
    closed = dict(modules)
    for n in sorted(matrices, reverse=True):  # from the top, since the new relations have boundaries in their turn
        if n in closed and n - 1 in closed:
            below = closed[n - 1]
            images = matrices[n] @ closed[n].matrix
            new_relations = images.take(columns=below.normal_form(images).nonzero_columns())
            closed[n - 1] = presented(hstack(below.matrix, new_relations), below.names)
    return closed


def _check_boundary(cone: Cone, n: int) -> None:
    """Check that the boundary of dim n respects the relations, and that the next boundary takes it to zero."""
    first = cone.boundaries[n]
    remedy = "Pass close_relations=True to add it as a relation."
    check_relations(first, "the boundary", f"dim {n}", f"dim {n - 1}", remedy)

    second = cone.boundaries[n - 1]
    rule = f"the boundary of a boundary must be zero, from dim {n} to dim {n - 2}"
    check_vanishes(first.source, second.target, second.matrix @ first.matrix, rule, "Check the signs.")


def known_complex(
    modules: Mapping[int, Module],
    matrices: Mapping[int, GradedMatrix],
    field: Field,
    truncation: Truncation | None = None,
    *,
    cochain: bool = False,
    recipe: Recipe | None = None,
) -> ChainComplex:
    """Return, without any check, the complex of matrices that are known to make one.

    With `cochain`, `matrices[n]` goes from dim n to dim n + 1.
    """
    kind = CochainResolution if cochain else Cone
    return ChainComplex(modules, Known(Built(kind(modules, matrices, field, truncation), recipe)))


def over_field(chains: ChainComplex, field: Field) -> ChainComplex | None:
    """Build a complex again over another field, without its levels, or return None if it has no recipe.

    The generators keep their places. Over Q, the boundaries hold the integers that the complex was made from.
    """
    recipe = recipe_of(chains)
    return None if recipe is None else recipe(field)


def over_integers(chains: ChainComplex) -> ChainComplex:
    return chains._over_integers()  # noqa: SLF001


def recipe_of(chains: ChainComplex) -> Recipe | None:
    return chains._rebuild  # noqa: SLF001


def is_cochain(chains: ChainComplex) -> bool:
    """Tell whether the boundary of a complex raises the dim."""
    return isinstance(resolution_of(chains), CochainResolution)


def step_of(chains: ChainComplex) -> int:
    """Return what the boundary adds to the dim: -1, or for cochains 1."""
    return 1 if is_cochain(chains) else -1


def as_chains(chains: ChainComplex) -> ChainComplex:
    """Return a complex of cochains as the chain complex with its dims negated. A chain complex passes through."""
    resolution = resolution_of(chains)
    if not isinstance(resolution, CochainResolution):
        return chains
    return ChainComplex(resolution.negated.modules, Known(resolution.negated))


def as_cochains(negated: ChainComplex, truncation: Truncation | None) -> ChainComplex:
    """Return the complex of cochains, with this truncation, that `as_chains` takes to a chain complex."""
    modules = {-n: module for n, module in negated.modules.items()}
    matrices = {-n: boundary.matrix for n, boundary in negated.boundaries.items()}
    return known_complex(modules, matrices, negated.field, truncation, cochain=True)


def same_direction(first: ChainComplex, *others: ChainComplex) -> None:
    """Raise ValueError unless the complexes are all of chains, or all of cochains."""
    if any(is_cochain(other) != is_cochain(first) for other in others):
        raise ValueError("cannot mix a complex of chains with one of cochains: build all with the same cochain=")


def resolution_of(chains: ChainComplex) -> Resolution:
    return chains._resolution  # noqa: SLF001


def matrices_of(maps: Mapping[Key, Morphism]) -> dict[Key, GradedMatrix]:
    return {place: f.matrix for place, f in maps.items()}


def exact_dims(chains: ChainComplex) -> list[int]:
    """Return the dims in which there may be homology, as far as it is known."""
    truncation = truncation_of(chains)
    if max_level_of(truncation) is not None:
        return []
    max_dim = max_dim_of(truncation)
    return [n for n in resolution_of(chains).dims() if max_dim is None or n <= max_dim]


def regraded(chains: ChainComplex, degrees: Mapping[int, Degrees]) -> ChainComplex:
    """Return a free complex under other degrees, which must not fall from a generator to its cofaces."""
    modules = {n: free_module(degrees[n], chains.field, module.names) for n, module in chains.modules.items()}
    matrices = {}
    for n in modules:
        if n - 1 in modules:
            matrices[n] = chains.boundaries[n].matrix.with_degrees(rows=degrees[n - 1], columns=degrees[n])
    return known_complex(modules, matrices, chains.field, in_dims_alone(truncation_of(chains)))


def require_chains(chains: object) -> ChainComplex:
    if not isinstance(chains, ChainComplex):
        raise TypeError(f"expected a ChainComplex, not {type(chains).__name__}: for a space X, pass X.chains(field)")
    return chains
