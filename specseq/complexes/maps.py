"""Maps of chain complexes, the maps that they induce on homology, and their cones.

A map is a double complex with two columns, and its cone is the total complex of that. The target is
at p = 0, and the source next to it: at p = 1, or for cochains, whose maps raise p, at p = -1.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ..base.arguments import as_integer
from ..base.forms import Chain, Coefficient
from ..base.immutable import Immutable, Known, Table, cached, remembered
from ..base.notices import warn
from ..linalg.fields import Field, same_field
from ..linalg.matrix import GradedMatrix, hstack, vstack, zeros
from ..modules.elements import by_name
from ..modules.locations import Site
from ..modules.module import Module, presented, relations_of
from ..modules.morphism import Morphism, check_relations, check_vanishes, checked_matrix, known_map
from ..modules.subquotient import Subquotient, basis_of
from .chain import (
    ChainComplex,
    MapLike,
    is_cochain,
    known_complex,
    require_chains,
    require_dict,
    resolution_of,
    same_direction,
    step_of,
)
from .double import DoubleComplex, Spot, Spots
from .filtered import FilteredComplex, has_levels, known_filtration
from .map_parts import require_same_complex, subcomplex, up_to_max_dim, with_modules
from .outside import ZeroMaps, same_dim
from .over_cells import Descent, OverCells
from .truncation import Truncation, cut_truncation, max_edge_of, require_all_levels, tightest, truncation_of

_Matrices: TypeAlias = Mapping[int, GradedMatrix]
_LazyMatrices: TypeAlias = _Matrices | Callable[[], _Matrices]  # a function lets a pair wait to list its cells

_TARGET_COLUMN = 0  # of the double complex of a map


class ComplexMap(Immutable):
    """A map of chain complexes, with its cone and the maps that it induces. `ChainMap` adds the relative theory.

    Past the smaller `max_edge` one end is unknown, so `source` and `target` are both cropped there.
    """

    source: ChainComplex
    target: ChainComplex
    field: Field

    def __init__(
        self, source: ChainComplex, target: ChainComplex, maps: Mapping[int, MapLike] | Known[_LazyMatrices]
    ) -> None:
        self.field = same_field(require_chains(source).field, require_chains(target).field)
        same_direction(source, target)
        self._truncation = tightest(truncation_of(source), truncation_of(target))
        self._matrices = maps.value if isinstance(maps, Known) else _checked_matrices(source, target, maps)
        self.source = _cropped_complex(source, self._truncation)
        self.target = _cropped_complex(target, self._truncation)
        self._induced: dict[int, Morphism] = {}
        if not isinstance(maps, Known):
            for n in self.source.modules:
                self._check(n)

    @cached
    def maps(self) -> Table[int, Morphism]:
        """The Morphism between the chains of each dim, by dim."""
        sources = self.source.modules
        targets = self.target.modules
        matrices = self._matrices() if callable(self._matrices) else self._matrices
        max_edge = max_edge_of(self._truncation)
        morphisms = {}
        for n, matrix in matrices.items():
            morphisms[n] = known_map(sources[n], targets[n], _cropped_matrix(matrix, max_edge))
        return Table(morphisms, ZeroMaps(sources, targets, same_dim))

    def _check(self, n: int) -> None:
        """Check that the map in dim n respects the relations, and commutes with the boundaries."""
        f = self.maps
        remedy = "Add it as a relation there."
        check_relations(f[n], "the chain map", f"dim {n} of the source", f"dim {n} of the target", remedy)

        m = n + step_of(self.source)
        difference = self.target.boundaries[n].matrix @ f[n].matrix - f[m].matrix @ self.source.boundaries[n].matrix
        rule = f"d f - f d must be zero in dim {n}"
        check_vanishes(self.source.modules[n], self.target.modules[m], difference, rule, "Check the signs.")

    @cached
    def double_complex(self) -> DoubleComplex:
        """The map as a double complex of two columns, with the source at p = 1 and the target at p = 0.

        For cochains the source is at p = -1.
        """
        require_all_levels(self._truncation, "the cone of the map")
        source_column = _TARGET_COLUMN - step_of(self.source)
        modules = {}
        vertical = {}
        for p, chains in ((_TARGET_COLUMN, self.target), (source_column, self.source)):
            for q, module in chains.modules.items():
                modules[p, q] = module
                vertical[p, q] = chains.boundaries[q].matrix
        horizontal = {(source_column, q): f.matrix for q, f in self.maps.items()}
        spots = Spots(modules, self.field, cone_truncation(self), is_cochain=is_cochain(self.source))
        return _TwoColumns(Known(spots), horizontal, vertical)

    def induced_map(self, n: int) -> Morphism:
        """Find the map that is induced on homology.

        Args:
            n: The dim of the homology.

        Returns:
            A Morphism from H_n of the source to H_n of the target.
        """
        source = self.source.homology(n)
        target = self.target.homology(n)

        def find() -> Morphism:
            images = self.maps[n].matrix @ source.representatives
            return induced_morphism(source, images, target)

        return remembered(self._induced, n, find)

    def _between(self, source: ChainComplex, target: ChainComplex, matrices: _Matrices) -> ComplexMap:
        """Return a new map whose matrices need no check. A subclass gives one of its own kind."""
        return ComplexMap(source, target, Known(matrices))

    def __matmul__(self, first: ComplexMap) -> ComplexMap:
        if not isinstance(first, ComplexMap):
            return NotImplemented
        # The composite is known only as far as both maps are.
        truncation = tightest(self._truncation, first._truncation)
        rule = "in g @ f, the target of f must be the source of g"
        require_same_complex(_within(first.target, truncation), _within(self.source, truncation), rule)
        source = _within(first.source, truncation)
        max_edge = max_edge_of(truncation)
        matrices = {}
        for n in source.modules:
            second_matrix = _cropped_matrix(self.maps[n].matrix, max_edge)
            matrices[n] = second_matrix @ _cropped_matrix(first.maps[n].matrix, max_edge)
        return self._between(source, _within(self.target, truncation), matrices)

    def __add__(self, other: ComplexMap) -> ComplexMap:
        if not isinstance(other, ComplexMap):
            return NotImplemented
        require_same_complex(self.source, other.source, "maps that are added must have one source")
        require_same_complex(self.target, other.target, "maps that are added must have one target")
        sums = {n: self.maps[n].matrix + other.maps[n].matrix for n in self.source.modules}
        return self._between(self.source, self.target, sums)

    def __neg__(self) -> ComplexMap:
        return self._between(self.source, self.target, {n: -f.matrix for n, f in self.maps.items()})

    def __sub__(self, other: ComplexMap) -> ComplexMap:
        if not isinstance(other, ComplexMap):
            return NotImplemented
        return self + -other

    def __mul__(self, scalar: Coefficient) -> ComplexMap:
        if isinstance(scalar, ComplexMap):
            raise TypeError("compose maps with g @ f")
        return self._between(self.source, self.target, {n: f.matrix * scalar for n, f in self.maps.items()})

    __rmul__ = __mul__

    @cached
    def _morphisms(self) -> dict[int, Morphism]:
        """The map in every dim in which it is known, as one object for each, which remembers its kernel and image."""
        source = up_to_max_dim(self.source, self._truncation)
        target = up_to_max_dim(self.target, self._truncation)
        return {n: self.maps[n] for n in sorted({*source.modules, *target.modules})}

    def kernel(self) -> ChainComplex:
        """Return the kernel, as the ChainComplex that has `maps[n].kernel()` in dim n."""
        kernels = {n: f.kernel() for n, f in self._morphisms.items()}
        return subcomplex(kernels, self.source, self._truncation)

    def image(self) -> ChainComplex:
        """Return the image, as the ChainComplex that has `maps[n].image()` in dim n."""
        images = {n: f.image() for n, f in self._morphisms.items()}
        return subcomplex(images, self.target, self._truncation)

    def cokernel(self) -> ChainComplex:
        """Return the cokernel, as the ChainComplex on the target's generators with the image among its relations."""
        cokernels = {n: f.cokernel() for n, f in self._morphisms.items()}
        return with_modules(cokernels, self.target, self._truncation)


def cone_truncation(f: ComplexMap) -> Truncation | None:
    """Return how far the cone of a map is known."""
    truncation = truncation_of(f)
    if truncation is None:
        return None
    if is_cochain(f.source):  # then the cone has in dim n the source's cochains of dim n + 1
        return replace(truncation, max_dim=truncation.max_dim - 1, spare_dims=truncation.spare_dims + 1)
    return replace(truncation, columns=(_TARGET_COLUMN, _TARGET_COLUMN + 1))


def _within(chains: ChainComplex, truncation: Truncation | None) -> ChainComplex:
    """Return a complex without the dims and the degrees that lie past a truncation."""
    return up_to_max_dim(_cropped_complex(chains, truncation), truncation)


class _TwoColumns(DoubleComplex):
    """The double complex of a map. The classes of its total complex lead back to the cells of the source and target."""

    @cached
    def _cone(self) -> FilteredComplex:
        return OverCells(super().total(), _ConeDescent(self.modules))

    def total(self, by: str = "columns") -> FilteredComplex:
        return self._cone if by == "columns" else super().total(by)

    def homology(self, n: int) -> Subquotient:
        return self._cone.homology(n)


class _ConeDescent(Descent):
    """The way from a cone to cells. In each dim, the generators of the target come before those of the source."""

    def __init__(self, modules: Mapping[Spot, Module]) -> None:
        self._modules = modules

    def column(self, n: int, chain: GradedMatrix, p: int) -> Chain:
        module = self._modules[p, n - p]
        first_row = 0 if p == _TARGET_COLUMN else len(self._modules[_TARGET_COLUMN, n].generators)
        in_column = chain.take(rows=first_row + np.arange(len(module.generators)))
        return by_name(in_column, 0, module.names)

    def site(self, site: Site) -> Site:
        assert isinstance(site.tag, tuple), "a generator of a total complex is tagged with its (p, q)"
        p, _ = site.tag
        return site if p == _TARGET_COLUMN else site.in_subspace(self._modules[_TARGET_COLUMN, 0].names.locator)


def _checked_matrices(source: ChainComplex, target: ChainComplex, maps: Mapping[int, MapLike]) -> _Matrices:
    matrices = {}
    for key, entry in require_dict(maps, "maps", "dim").items():
        n = as_integer(key, "a dim")
        matrices[n] = checked_matrix(source.modules[n], target.modules[n], entry, f"the map in dim {key}")
    return matrices


def _cropped_matrix(matrix: GradedMatrix, max_edge: float) -> GradedMatrix:
    """Return the rows and columns whose degrees are at most `max_edge`."""
    if max_edge == np.inf:
        return matrix
    rows = matrix.row_degrees <= max_edge
    columns = matrix.column_degrees <= max_edge
    return matrix if rows.all() and columns.all() else matrix.take(rows, columns)


def _cropped_complex(chains: ChainComplex, of_map: Truncation | None) -> ChainComplex:
    """Return the source or the target of a map, with only the generators and relations up to the map's `max_edge`."""
    if of_map is None or of_map.max_edge == np.inf:
        return chains
    of_chains = truncation_of(chains)
    degrees = {}
    if of_chains is None:  # otherwise they are not needed, and reading them might list the cells of a space
        degrees = {n: np.concatenate([module.generators, module.relations]) for n, module in chains.modules.items()}
    truncation = cut_truncation(of_chains, of_map, degrees)
    if truncation is None:
        return chains

    modules = {}
    boundaries = {}
    for n, module in chains.modules.items():
        kept = (module.generators <= of_map.max_edge).nonzero()[0]
        modules[n] = presented(_cropped_matrix(module.matrix, of_map.max_edge), module.names.take(kept))
        boundaries[n] = _cropped_matrix(chains.boundaries[n].matrix, of_map.max_edge)
    cropped = known_complex(modules, boundaries, chains.field, truncation, cochain=is_cochain(chains))
    if not isinstance(chains, FilteredComplex):
        return cropped
    levels = {n: chains.levels[n][module.generators <= of_map.max_edge] for n, module in chains.modules.items()}
    return known_filtration(cropped, levels)


def matrix_on_models(f: ComplexMap, n: int) -> GradedMatrix:
    """Return a map in dim n, between the free cones of the models of its two ends."""
    on_listed = _between_cones(f, n)
    return resolution_of(f.target).to_model(n, resolution_of(f.source).from_model(n, on_listed))


def _between_cones(f: ComplexMap, n: int) -> GradedMatrix:
    """Lift a map to the cones of R → F (see `resolution.py`), where (x, r) has the boundary ∂x + r in F.

    It takes (x, r) to (f x, s), with the one relation s for which ∂ f x + s = f (∂x + r).
    """
    source_relations = f.source.modules[n - 1].relation_basis
    target_below = f.target.modules[n - 1]
    on_generators = f.maps[n].matrix
    images = hstack(on_generators, zeros(on_generators.row_degrees, source_relations.column_degrees, f.field))
    if not len(target_below.relations):
        return images
    boundaries = hstack(f.source.boundaries[n].matrix, source_relations)
    gaps = f.maps[n - 1].matrix @ boundaries - f.target.boundaries[n].matrix @ images
    return vstack(images, relations_of(target_below).coordinates(gaps))


def induced_morphism(source: Subquotient, images: GradedMatrix, target: Subquotient) -> Morphism:
    """Return the map that takes each generator of the source to the class of its column of `images`."""
    return known_map(source, target, basis_of(target).project(images))


def mapping_cone(f: ComplexMap) -> FilteredComplex:
    """Build the mapping cone, whose chains of dim n are those of the target in dim n and of the source in dim n - 1.

    Args:
        f: A ChainMap or a Pair.

    Returns:
        A FilteredComplex with the target at level 0 and the source at level 1.

    >>> disc, rim = ss.SimplicialComplex([[0, 1, 2]]), ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]])
    >>> ss.mapping_cone(ss.relative(disc, rim)).barcode(2).tolist()
    [[0.0, inf]]
    """
    if not isinstance(f, ComplexMap):
        raise TypeError(
            f"mapping_cone takes a ChainMap, such as relative(X, A) or simplicial_map gives, not {type(f).__name__}"
        )
    if has_levels(f.source) or has_levels(f.target):
        warn(
            "the cone does not keep the levels of the source and the target: it has the target at level 0 and the "
            "source at level 1. For the map between their spectral sequences, use sequence_map. To leave the levels "
            "out, build the ChainMap on the .chains of each."
        )
    return f.double_complex.total()
