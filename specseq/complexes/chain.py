"""Chain complexes of modules, torsion allowed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..display import barcodes, text
from ..immutable import Immutable, Table, cached
from ..linalg.arrays import Array, Degrees
from ..linalg.barcode_basis import BarcodeBasis
from ..linalg.conversion import as_integer
from ..linalg.fields import Field, as_field, same_field
from ..linalg.matrix import GradedMatrix, hstack, zeros
from ..linalg.pairing import Pairing
from ..modules.module import Module, free_module, presented, require_module, zero_module
from ..modules.morphism import Morphism, check_relations, check_vanishes, checked_matrix, known_map
from ..modules.subquotient import Homology, into_pullback, with_relations
from .cohomology import Cohomology
from .truncation import Truncation, check_dim, max_edge_of


def require_dict(given: Any, what: str, keys: str) -> Mapping[Any, Any]:
    if not isinstance(given, Mapping):
        raise TypeError(f"{what} must be a dict by {keys}, not {type(given).__name__}")
    return given


def common_field(modules: Mapping[Any, Module]) -> Field:
    fields = [require_module(module, f"the entry at {key}").field for key, module in modules.items()]
    return same_field(*fields) if fields else as_field(2)


class ChainComplex(Immutable):
    """Modules by dim, with `boundaries[n]` from dim n to dim n - 1 as a matrix or a Morphism. What is left out is zero.

    The boundary must respect the relations, and ∂∂ must be zero modulo them. `close_relations=True` first adds the
    boundary of each relation as a relation.

    >>> ends, edge = ss.Module([0, 1], [4], [[1], [0]]), ss.Module([2])
    >>> ss.ChainComplex({0: ends, 1: edge}, {1: [[1], [1]]}).barcode(0).tolist()
    [[0.0, 4.0], [1.0, 2.0]]
    """

    modules: Table[int, Module]
    boundaries: Table[int, Morphism]
    field: Field
    _truncation: Truncation | None

    def __init__(
        self, modules: Mapping[int, Module], boundaries: Mapping[int, Any], *, close_relations: bool = False
    ) -> None:
        modules = {as_integer(n, "a dim"): module for n, module in require_dict(modules, "modules", "dim").items()}
        field = common_field(modules)
        zero, matrices = zero_module(field), {}
        for n, given in require_dict(boundaries, "boundaries", "dim").items():
            n = as_integer(n, "a dim")
            matrices[n] = checked_matrix(
                modules.get(n, zero), modules.get(n - 1, zero), given, f"the boundary of dim {n}"
            )
        for n in sorted(matrices, reverse=True) if close_relations else ():
            if n in modules and n - 1 in modules:
                below = modules[n - 1]
                images = matrices[n] @ modules[n].matrix
                added = images.take(columns=below.normal_form(images).nonzero_columns())
                modules[n - 1] = presented(hstack(below.matrix, added), below.names)
        self._set(modules, matrices, field, None)
        for n in sorted(matrices, reverse=True):
            leaving, following = self.boundaries[n], self.boundaries[n - 1]
            remedy = "Pass close_relations=True to add it as a relation."
            check_relations(leaving, "the boundary", f"dim {n}", f"dim {n - 1}", remedy)
            rule = f"the boundary of a boundary must be zero, from dim {n} to dim {n - 2}"
            check_vanishes(
                leaving.source, following.target, following.matrix @ leaving.matrix, rule, "Check the signs."
            )

    def _set(
        self,
        modules: Mapping[int, Module],
        matrices: Mapping[int, GradedMatrix],
        field: Field,
        truncation: Truncation | None,
    ) -> None:
        self.field, self._truncation = field, truncation
        self.modules = Table(modules, ZeroModules(field))
        outside = ZeroMaps(self.modules, self.modules, -1)
        self.boundaries = Table(
            {
                n: known_map(modules[n], self.modules[n - 1], matrices[n]) if n in matrices else outside(n)
                for n in modules
            },
            outside,
        )
        self._homology: dict[int, Homology] = {}

    @property
    def is_free(self) -> bool:
        """Has no module a relation?"""
        return all(module.matrix.is_zero() for module in self.modules.values())

    @cached
    def _pairing(self) -> Pairing:
        """The pairs of the cone of R → F. It is free, and has the homology of F/R."""
        dims = {*self.modules, *(n + 1 for n, module in self.modules.items() if len(module.relations))}
        return Pairing({n: self._cone_boundary(n) for n in sorted(dims)})

    def _cone_boundary(self, n: int) -> GradedMatrix:
        leaving, following = self.boundaries[n], self.boundaries[n - 1]
        return into_pullback(with_relations(leaving.matrix, leaving.target), following.matrix, following.target)

    def _cone(self, n: int) -> GradedMatrix:
        pairing = self._pairing
        return pairing.boundaries.get(n) or zeros(pairing.degrees(n - 1), np.empty(0), self.field)

    def _dim(self, n: int) -> int:
        n = as_integer(n, "the dim")
        check_dim(self._truncation, n)
        return n

    def barcode(self, n: int) -> Array:
        """The barcode of H_n. It needs no representatives, so it is quicker than `homology(n).barcode()`."""
        return self._pairing.barcode(self._dim(n))

    def homology(self, n: int) -> Homology:
        """H_n, as a Subquotient of the chains of dim n. Its `bar(i)` also names the cells that start and end a bar."""
        n = self._dim(n)
        if n not in self._homology:
            incoming, outgoing = self.boundaries[n + 1], self.boundaries[n]
            basis = BarcodeBasis(self._cone(n + 1), self._cone(n), self._pairing, n)
            ends = (incoming.source, incoming.matrix, outgoing.source, outgoing.matrix, outgoing.target)
            self._homology.setdefault(n, Homology(*ends, basis, max_edge_of(self._truncation)))
        return self._homology[n]

    def cohomology(self, n: int) -> Cohomology:
        """H^n, with a cocycle for each bar."""
        return Cohomology(self._pairing, self._dim(n), self._cone(n + 1), self.boundaries[n])

    def _exact_dims(self) -> list[int]:
        """The dims in which there may be homology, as far as it is known."""
        return [n for n in self.modules if self._truncation is None or n <= self._truncation.max_dim]

    def plot(self, kind: str = "barcode", *, ax: Any = None) -> Any:
        """Draw the "barcode" or the "diagram" of all dims. Returns the matplotlib axes."""
        groups = {f"$H_{{{n}}}$": self.barcode(n) for n in self._exact_dims()}
        return barcodes.draw(groups, kind, ax, max_edge_of(self._truncation))

    def __repr__(self) -> str:
        rows = [[str(n), *(f"{size:,}" for size in module.matrix.shape)] for n, module in self.modules.items()]
        sizes = text.table([["dim", "generators", "relations"], *rows]) if rows else ""
        return text.lines(
            f"{type(self).__name__} over {self.field}", sizes, text.horizon(max_edge_of(self._truncation))
        )


class ZeroModules:
    """What a table of modules holds outside its range. A class, since a lambda cannot be pickled."""

    def __init__(self, field: Field) -> None:
        self.zero = zero_module(field)

    def __call__(self, _: Any) -> Module:
        return self.zero


class ZeroMaps:
    """What a table of maps holds outside its range: zero, from a place to the place `step` further on."""

    def __init__(self, sources: Mapping[Any, Module], targets: Mapping[Any, Module], step: Any) -> None:
        self.sources, self.targets, self.step = sources, targets, step

    def end(self, key: Any) -> Any:
        return (key[0] + self.step[0], key[1] + self.step[1]) if isinstance(self.step, tuple) else key + self.step

    def __call__(self, key: Any) -> Morphism:
        return Morphism.zero(self.sources[key], self.targets[self.end(key)])


def known_complex(
    modules: Mapping[int, Module],
    matrices: Mapping[int, GradedMatrix],
    field: Field,
    truncation: Truncation | None = None,
) -> ChainComplex:
    """The chain complex of matrices that are known to make one."""
    result = ChainComplex.__new__(ChainComplex)
    result._set(modules, matrices, field, truncation)
    return result


def regraded(chains: ChainComplex, degrees: Mapping[int, Degrees]) -> ChainComplex:
    """A free complex with other degrees, which must not fall from a generator to its cofaces."""
    modules = {n: free_module(degrees[n], chains.field, module.names) for n, module in chains.modules.items()}
    matrices = {
        n: chains.boundaries[n].matrix.with_degrees(degrees[n - 1], degrees[n]) for n in modules if n - 1 in modules
    }
    return known_complex(modules, matrices, chains.field, chains._truncation and Truncation(chains._truncation.max_dim))


def require_chains(chains: Any) -> ChainComplex:
    if not isinstance(chains, ChainComplex):
        raise TypeError(f"expected a ChainComplex, not {type(chains).__name__}: for a space X, pass X.chains(field)")
    return chains
