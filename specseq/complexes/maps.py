"""Chain maps, their cones, and the long exact sequence."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..display import barcodes
from ..immutable import Immutable, Table, cached
from ..linalg.arrays import Array
from ..linalg.conversion import as_integer
from ..linalg.fields import Field, same_field
from ..linalg.indexing import first_indices
from ..linalg.matrix import GradedMatrix
from ..modules.morphism import Morphism, check_relations, check_vanishes, checked_matrix, known_map
from ..modules.subquotient import Homology
from .chain import ChainComplex, ZeroMaps, require_chains, require_dict
from .double import DoubleComplex, known_double
from .filtered import FilteredComplex
from .truncation import max_edge_of, tightest


class ChainMap(Immutable):
    """A map of chain complexes: a matrix or a Morphism for each dim, commuting with the boundaries.

    "Relative" homology is that of its mapping cone, whether or not the map is an inclusion.

    >>> C = ss.ChainComplex({0: ss.Module([0])}, {})
    >>> f = ss.ChainMap(ss.ChainComplex({0: ss.Module([2])}, {}), C, {0: [[1]]})
    >>> f.sixpack(0)["cokernel"].tolist()
    [[0.0, 2.0]]
    """

    source: ChainComplex
    target: ChainComplex
    maps: Table[int, Morphism]
    field: Field

    def __init__(self, source: ChainComplex, target: ChainComplex, maps: Mapping[int, Any]) -> None:
        same_field(require_chains(source).field, require_chains(target).field)
        matrices = {
            as_integer(n, "a dim"): checked_matrix(source.modules[n], target.modules[n], given, f"the map in dim {n}")
            for n, given in require_dict(maps, "maps", "dim").items()
        }
        self._set(source, target, matrices)
        for n, module in source.modules.items():
            ends = (f"dim {n} of the source", f"dim {n} of the target")
            check_relations(self.maps[n], "the chain map", *ends, "Add it as a relation there.")
            gap = (
                target.boundaries[n].matrix @ self.maps[n].matrix
                - self.maps[n - 1].matrix @ source.boundaries[n].matrix
            )
            check_vanishes(module, target.modules[n - 1], gap, f"∂f - f∂ must be zero in dim {n}", "Check the signs.")

    def _set(self, source: ChainComplex, target: ChainComplex, matrices: Mapping[int, GradedMatrix]) -> None:
        self.source, self.target, self.field = source, target, target.field
        maps = {n: known_map(source.modules[n], target.modules[n], matrix) for n, matrix in matrices.items()}
        self.maps = Table(maps, ZeroMaps(source.modules, target.modules, 0))
        self._truncation = tightest(source._truncation, target._truncation)
        self._induced: dict[int, Morphism] = {}

    @cached
    def double_complex(self) -> DoubleComplex:
        """The two columns source → target, at p = 1 and p = 0."""
        sides = ((0, self.target), (1, self.source))
        modules = {(p, q): module for p, side in sides for q, module in side.modules.items()}
        vertical = {(p, q): boundary.matrix for p, side in sides for q, boundary in side.boundaries.items()}
        horizontal = {(1, q): f.matrix for q, f in self.maps.items()}
        return known_double(
            modules, horizontal, vertical, self.field, self._truncation and replace(self._truncation, columns=(0, 1))
        )

    def barcode(self, n: int) -> Array:
        """The relative barcode."""
        return self.double_complex.barcode(n)

    def homology(self, n: int) -> Homology:
        """The relative homology."""
        return self.double_complex.homology(n)

    def induced_map(self, n: int) -> Morphism:
        """H_n(source) → H_n(target)"""
        if n not in self._induced:
            source, target = self.source.homology(n), self.target.homology(n)
            self._induced[n] = known_map(source, target, target._classes(self.maps[n].matrix @ source.representatives))
        return self._induced[n]

    def relative_map(self, n: int) -> Morphism:
        """H_n(target) → the relative H_n"""
        source, target = self.target.homology(n), self.homology(n)
        cycles = source.representatives
        # The generators of the target come first in the relative chains.
        included = cycles.place_rows(first_indices(cycles.shape[0]), target.ambient.generators)
        return known_map(source, target, target._classes(included))

    def connecting_map(self, n: int) -> Morphism:
        """The relative H_n → H_{n-1}(source)"""
        source, target = self.homology(n), self.source.homology(n - 1)
        return known_map(source, target, target._classes(self._connect(n, source.representatives)))

    def _connect(self, n: int, cycles: GradedMatrix) -> GradedMatrix:
        return -cycles.take(rows=np.arange(len(self.target.modules[n].generators), cycles.shape[0]))

    def _exact_dims(self) -> range:
        dims = [*self.target.modules, *self.source.modules, *(n + 1 for n in self.source.modules)]
        return range(min(dims, default=0), (self._truncation.max_dim if self._truncation else max(dims, default=0)) + 1)

    def long_exact_sequence(self) -> list[Morphism]:
        """The induced, relative and connecting map of each dim from the top down, so that each map follows the last."""
        steps = (self.induced_map, self.relative_map, self.connecting_map)
        return [step(n) for n in reversed(self._exact_dims()) for step in steps]

    def sixpack(self, n: int) -> dict[str, Array]:
        """The barcodes `domain`, `codomain`, `kernel`, `image`, `cokernel` and `relative` in dim n."""
        f = self.induced_map(n)
        parts = {
            "domain": f.source,
            "codomain": f.target,
            "kernel": f.kernel(),
            "image": f.image(),
            "cokernel": f.cokernel(),
        }
        return {name: module.barcode() for name, module in parts.items()} | {"relative": self.barcode(n)}

    def plot(self, *dims: int) -> Any:
        """Draw the six-pack of these dims, by default all. Returns the matplotlib figure."""
        return barcodes.sixpack({n: self.sixpack(n) for n in dims or self._exact_dims()}, max_edge_of(self._truncation))

    def __repr__(self) -> str:
        sizes = [sum(len(module.generators) for module in side.modules.values()) for side in (self.source, self.target)]
        return f"{type(self).__name__} over {self.field}: from {sizes[0]:,} generators to {sizes[1]:,}"


def known_chain_map(source: ChainComplex, target: ChainComplex, matrices: Mapping[int, GradedMatrix]) -> ChainMap:
    result = ChainMap.__new__(ChainMap)
    result._set(source, target, matrices)
    return result


def mapping_cone(f: ChainMap) -> FilteredComplex:
    """The chain complex target_n ⊕ source_{n-1}, with the target at level 0 and the source at level 1."""
    if not isinstance(f, ChainMap):
        raise TypeError(f"mapping_cone takes a ChainMap, such as simplicial_map gives, not {type(f).__name__}")
    return f.double_complex.total()
