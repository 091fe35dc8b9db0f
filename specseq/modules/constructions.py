"""Sums, submodules, quotients, pullbacks and pushouts, each with its maps."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..immutable import Known, cached
from ..linalg.fields import as_field, same_field
from ..linalg.indexing import offsets
from ..linalg.matrix import block_diagonal, hstack, identity, unit_columns, vstack, zeros
from ..linalg.pullback import pullback_legs
from ..linalg.relations import ReducedRelations
from .elements import Element
from .module import Module, check_entries, check_sum, free_module, require_module
from .morphism import Morphism, barcode_form, check_relations, known_map, require_morphism, require_same
from .names import summed_names
from .subquotient import basis_of


class DirectSum(Module):
    """A Module that knows its `summands`."""

    def __init__(self, summands: Sequence[Module]) -> None:
        self.summands = tuple(map(require_module, summands))
        field = same_field(*(module.field for module in summands)) if summands else as_field(2)
        check_sum(summands, "the direct sum")
        matrix = block_diagonal([module.matrix for module in summands], field)
        super().__init__(Known(ReducedRelations(matrix)), names=summed_names([module.names for module in summands]))

    @cached
    def inclusions(self) -> tuple[Morphism, ...]:
        """summand → sum, for each summand."""
        starts = offsets([len(module.generators) for module in self.summands])
        return tuple(
            known_map(module, self, unit_columns(np.arange(starts[i], starts[i + 1]), self.generators, self.field))
            for i, module in enumerate(self.summands)
        )

    @cached
    def projections(self) -> tuple[Morphism, ...]:
        """sum → summand, for each summand."""
        return tuple(
            known_map(self, f.source, f.matrix.T.with_degrees(f.source.generators, self.generators))
            for f in self.inclusions
        )


def direct_sum(*modules: Any) -> Any:
    """The direct sum of modules, with `.inclusions` and `.projections`; or of morphisms.

    >>> S = ss.direct_sum(ss.Module([0]), ss.Module([1]))
    >>> S.projections[1] @ S.inclusions[1] == ss.Morphism.identity(S.summands[1])
    True
    """
    if modules and isinstance(modules[0], Morphism):
        check_sum((require_morphism(f).target for f in modules), "the direct sum")
        check_entries(sum(f.matrix.nnz for f in modules), "the direct sum")
        source, target = DirectSum([f.source for f in modules]), DirectSum([f.target for f in modules])
        return known_map(source, target, block_diagonal([f.matrix for f in modules], source.field))
    return DirectSum(modules)


def _spanning_map(module: Module, elements: Iterable[Any]) -> Morphism:
    nothing = zeros(require_module(module).generators, np.empty(0), module.field)
    listed = [elements] if isinstance(elements, str | Element) else elements
    matrix = hstack(nothing, *(module.element(element).vector for element in listed))
    return known_map(free_module(matrix.column_degrees, module.field), module, matrix)


def submodule(module: Module, elements: Iterable[Any]) -> tuple[Module, Morphism]:
    """The submodule that the elements generate, and its inclusion. `x in S` tests membership.

    >>> M = ss.Module.parse({"x": 0, "y": 1})
    >>> S, inclusion = ss.submodule(M, ["t*x + y"])
    >>> M.element("t^2*x + t*y") in S, M["y"] in S
    (True, False)
    """
    inclusion = _spanning_map(module, elements).image_inclusion()
    return inclusion.source, inclusion


def quotient(module: Module, elements: Iterable[Any]) -> tuple[Module, Morphism]:
    """The quotient by the submodule that the elements generate, and the projection onto it."""
    projection = _spanning_map(module, elements).cokernel_projection()
    return projection.target, projection


def barcode_isomorphism(module: Module) -> Morphism:
    """The isomorphism from a module to its barcode form `module.minimal()`. Its inverse gives each bar's element."""
    bars = barcode_form(module)
    return known_map(module, bars, basis_of(bars).project(identity(module.generators, module.field)))


class Pullback(NamedTuple):
    """For f: A → C and g: B → C, the module with its legs to A and to B."""

    module: Module
    left: Morphism
    right: Morphism

    def universal(self, a: Morphism, b: Morphism) -> Morphism:
        """The one map u with `left @ u == a` and `right @ u == b`, for a and b with `f @ a == g @ b`."""
        require_same(require_morphism(a).source, require_morphism(b).source, "the two maps must have one source")
        for given, leg in ((a, self.left), (b, self.right)):
            require_same(given.target, leg.target, "each map must end where its leg ends")
        both = DirectSum([a.target, b.target])
        legs = known_map(self.module, both, vstack(self.left.matrix, self.right.matrix))
        try:
            return known_map(a.source, both, vstack(a.matrix, b.matrix)).lift(legs)
        except ValueError:
            raise ValueError("there is no map into the pullback: f @ a must equal g @ b") from None


class Pushout(NamedTuple):
    """For f: C → A and g: C → B, the module with its legs from A and from B."""

    module: Module
    left: Morphism
    right: Morphism

    def universal(self, a: Morphism, b: Morphism) -> Morphism:
        """The one map u with `u @ left == a` and `u @ right == b`, for a and b with `a @ f == b @ g`."""
        require_same(require_morphism(a).target, require_morphism(b).target, "the two maps must have one target")
        for given, leg in ((a, self.left), (b, self.right)):
            require_same(given.source, leg.source, "each map must start where its leg starts")
        result = known_map(self.module, a.target, hstack(a.matrix, b.matrix))
        check_relations(result, "the map from the pushout", "the pushout", "the target", "a @ f must equal b @ g.")
        return result


def free_pullback(f: Morphism, g: Morphism) -> Pullback:
    """The pullback of two maps between free modules, which is free: the kernel of [f | -g]."""
    require_same(require_morphism(f).target, require_morphism(g).target, "a pullback needs maps with one target")
    if not all(module.matrix.is_zero() for module in (f.source, g.source, f.target)):
        raise ValueError("free_pullback is for modules without relations: use pullback")
    left, right = pullback_legs(f.matrix, g.matrix)
    module = free_module(left.column_degrees, f.field)
    return Pullback(module, known_map(module, f.source, left), known_map(module, g.source, right))


def pullback(f: Morphism, g: Morphism) -> Pullback:
    """The kernel of (a, b) ↦ f a - g b, as (module, left, right).

    >>> M = ss.Module([0])
    >>> f, g = ss.Morphism(M.shift(1), M, [[1]]), ss.Morphism(M.shift(2), M, [[1]])
    >>> P, left, right = ss.pullback(f, g)
    >>> P.barcode().tolist(), f @ left == g @ right
    ([[2.0, inf]], True)
    """
    require_same(require_morphism(f).target, require_morphism(g).target, "a pullback needs maps with one target")
    both = DirectSum([f.source, g.source])
    inclusion = known_map(both, f.target, hstack(f.matrix, -g.matrix)).kernel_inclusion()
    return Pullback(inclusion.source, both.projections[0] @ inclusion, both.projections[1] @ inclusion)


def pushout(f: Morphism, g: Morphism) -> Pushout:
    """The cokernel of c ↦ (f c, -g c), as (module, left, right)."""
    require_same(require_morphism(f).source, require_morphism(g).source, "a pushout needs maps with one source")
    both = DirectSum([f.target, g.target])
    projection = known_map(f.source, both, vstack(f.matrix, -g.matrix)).cokernel_projection()
    return Pushout(projection.target, projection @ both.inclusions[0], projection @ both.inclusions[1])
