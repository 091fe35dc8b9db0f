"""An entry on one page, with the chains that turn it.

Each generator stands for a chain of Z^r_p, and carries that chain's boundary. A class that d^r kills has a boundary
that is zero in the target, so there it bounds a chain of F_{p-1}. Subtracting that filling lifts it into Z^{r+1}_p.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from operator import matmul
from typing import Any, Literal, NamedTuple

import numpy as np

from ..complexes.filtered import FilteredComplex, strict_boundary, top_levels
from ..immutable import Caching, Known, cached
from ..linalg.arrays import Array, Indices
from ..linalg.fields import Field
from ..linalg.indexing import as_indices, degree_order, offsets, ranges
from ..linalg.matrix import GradedMatrix, hstack, unit_columns, zeros
from ..linalg.reduction import Reduction
from ..modules.homology import Homology
from ..modules.module import Module, presented, relations_of, zero_module
from .bidegree import Bidegree

_MOST_TURNS = 8


class Layer(NamedTuple):
    """F_p modulo F_{p-1} in one dim: what an entry is a subquotient of on every page."""

    at: Bidegree
    cells: Indices  # the generators of level p
    levels: Array  # of all generators of this dim
    is_lowest: bool  # F_{p-1} is zero in this dim
    relations: GradedMatrix  # those of the complex that lie in F_p and reach level p

    def is_reached_by(self, chains: GradedMatrix) -> bool:
        return bool(len(self.cells) and (self.levels[chains.indices] == self.at.p).any())

    def leading(self, chains: GradedMatrix) -> GradedMatrix:
        """Chains of F_p, modulo F_{p-1}."""
        if self.is_lowest and self.cells[-1] == len(self.cells) - 1:  # no row to drop or to renumber
            return chains.with_degrees(rows=chains.row_degrees[: len(self.cells)])
        return chains.take(rows=self.cells)


class Shortcut:
    """Stands for many turns of an entry, so that finding a class does not take as many steps as there were pages."""

    def __init__(self, module: Module, representatives: GradedMatrix, boundaries: GradedMatrix, cells: Indices) -> None:
        self._module, self._representatives, self.boundaries = module, representatives, boundaries
        self._span = Reduction(hstack(representatives, boundaries.take(rows=cells)))

    def include(self) -> GradedMatrix:
        return self._representatives

    def project(self, chains: GradedMatrix) -> GradedMatrix:
        return self._module.normal_form(self._span.solve(chains).take(rows=np.arange(len(self._module.generators))))


class Ends(NamedTuple):
    """The cell, as a row (dim, place), at which each generator is born, and at which each relation sets in."""

    generators: Array
    relations: Array


@dataclass(frozen=True, eq=False, repr=False)
class Stage(Caching):
    """A stage is first, or follows `previous` by one of the two steps `passed_to` and `lowered_past`."""

    layer: Layer
    module: Module
    known_images: GradedMatrix | None
    turns: tuple[Homology | Shortcut, ...] = ()  # each is a subquotient of the one before, and the first of E^0
    sources: tuple[tuple[Stage, Indices], ...] = ()  # the generators whose differentials have arrived here
    covered: int = 0  # the number of sources that a shortcut has taken in
    previous: Stage | None = None
    homology: Homology | None = None  # of `previous`, if the step was `passed_to`
    neighbours: tuple[Stage, ...] = ()  # the other arguments of the step

    @cached
    def images(self) -> GradedMatrix:
        """The boundaries of the generators' chains, in F_{p-r}."""
        if self.known_images is not None:
            return self.known_images
        assert self.previous is not None and self.homology is not None
        return self.previous.images @ self.homology.include()

    def classes(self, chains: GradedMatrix) -> GradedMatrix:
        """The classes of chains of Z^r_p."""
        classes = self.layer.leading(chains)
        for turn in self.turns:
            classes = turn.project(classes)
        return classes

    def passed_to(self, homology: Homology, source: Stage, target: Stage) -> Stage:
        """The stage whose generators are the bars of the homology of this one."""
        turns, sources, covered = self.turns, self.sources, self.covered
        if len(turns) > _MOST_TURNS:
            leading = reduce(matmul, (turn.include() for turn in turns))
            turns, covered = (Shortcut(self.module, leading, self.boundaries, self.layer.cells),), len(sources)
        arrived = homology.bars.independent[homology.bars.independent < len(homology.source.generators)]
        sources += ((source, arrived),) * bool(len(arrived))
        module = Module(Known(homology.relations), names=homology.names)
        images = self._no_images(self.images, module) if self.images.is_zero() else None
        return Stage(self.layer, module, images, (*turns, homology), sources, covered, self, homology, (source, target))

    def lowered_past(self, target: Stage) -> Stage:
        """The same classes, on chains whose boundaries lie below the level of the target, where they are zero."""
        if target.layer.is_lowest:  # the boundaries have nowhere left to be, so they need not be worked out
            images = self._no_images(target.layer.relations, self.module)
        elif target.layer.is_reached_by(self.images):
            images = self.images - target.boundaries @ target.as_boundaries(self.images)
        else:
            return self
        return replace(self, known_images=images, previous=self, homology=None, neighbours=(target,))

    @staticmethod
    def _no_images(below: GradedMatrix, module: Module) -> GradedMatrix:
        return zeros(below.row_degrees, module.generators, module.field)

    @cached
    def boundaries(self) -> GradedMatrix:
        """Chains of F_p that span what is zero here, modulo F_{p-1}."""
        first = self.turns[0] if self.turns else None
        known = first.boundaries if isinstance(first, Shortcut) else self.layer.relations
        return hstack(known, *(source.images.take(columns=which) for source, which in self.sources[self.covered :]))

    def as_boundaries(self, chains: GradedMatrix) -> GradedMatrix:
        """Chains that are zero here, as combinations of `boundaries`."""
        cells = self.layer.cells
        return Reduction(self.boundaries, rows=cells[degree_order(chains.row_degrees[cells])]).solve(chains)

    def filling(self, chains: GradedMatrix) -> GradedMatrix:
        """What they bound, modulo F_{p-1}. A relation needs no filling."""
        combinations = self.as_boundaries(chains)
        used = combinations.take(rows=np.arange(self.layer.relations.shape[1], combinations.shape[0]))
        starts = offsets([len(which) for _, which in self.sources])
        involved = np.unique(np.searchsorted(starts, used.indices, side="right") - 1)
        fillings = [self.sources[i][0].chains.take(columns=self.sources[i][1]) for i in involved]
        rows = ranges(starts[involved], starts[involved + 1])[1]
        return hstack(self.sources[0][0].chains.take(columns=[]), *fillings) @ used.take(rows=rows)

    # Turning needs only the boundaries of the chains, so these two wait until someone asks, through `traced`.

    @cached
    def chains(self) -> GradedMatrix:
        """The chain of each generator."""
        if self.previous is None:
            return unit_columns(self.layer.cells, self.layer.relations.row_degrees, self.module.field)
        if self.homology is not None:
            return self.previous.chains @ self.homology.include()
        (target,), images = self.neighbours, self.previous.images
        is_filled = target.sources and target.layer.is_reached_by(images)
        return self.previous.chains - target.filling(images) if is_filled else self.previous.chains

    @cached
    def ends(self) -> Ends:
        """A bar starts with a generator, or where its image dies. It ends with a relation, or where it is hit."""
        if self.previous is None:
            cells = np.column_stack([np.full(len(self.layer.cells), self.layer.at.n), self.layer.cells])
            return Ends(cells, cells[relations_of(self.module).leading])
        if self.homology is None:
            return self.previous.ends
        (source, target), here = (stage.ends for stage in self.neighbours), self.previous.ends
        hitting, (starters, killers) = (
            source.generators[: len(self.homology.source.generators)],
            self.homology.bars.ends,
        )
        return Ends(
            np.concatenate([here.generators, target.relations])[starters],
            np.concatenate([hitting, here.relations])[killers[killers >= 0]],
        )


def traced(stage: Stage, name: Literal["chains", "ends"]) -> Any:
    """That property of a stage. Working from the oldest stage keeps a thousand pages off the call stack."""
    waiting = [stage]
    while waiting:
        earlier = (waiting[-1].previous, *waiting[-1].neighbours)
        if missing := [other for other in earlier if other is not None and name not in vars(other)]:
            waiting += missing
        else:
            getattr(waiting.pop(), name)
    return getattr(stage, name)


def zero_stage(field: Field) -> Stage:
    """What a page holds where the complex has no generator."""
    zero, nothing = zero_module(field), np.empty(0, np.int32)
    return Stage(Layer(Bidegree(0, 0), nothing, nothing, False, zero.matrix), zero, zero.matrix)


def first_stages(complex_: FilteredComplex, n: int) -> Iterator[Stage]:
    """E^0_p is F_p modulo F_{p-1} and the relations that lie in F_p. Those are found from the top level down."""
    module, levels = complex_.modules[n], complex_.levels[n]
    boundary = strict_boundary(complex_, n) if len(complex_.modules[n - 1].relations) else complex_.boundaries[n].matrix
    relations, order = module.matrix, as_indices(np.argsort(levels, kind="stable"))
    present, starts = np.unique(levels[order], return_index=True)
    for p, cells in reversed(list(zip(present.tolist(), np.split(order, starts[1:]), strict=False))):
        reaching = top_levels(relations, levels) == p
        layer = Layer(Bidegree.of(p, n), cells, levels, p == present[0], relations.take(columns=reaching))
        leading = layer.relations.take(rows=cells)
        if reaching.any():
            relations = hstack(relations.take(columns=~reaching), layer.relations @ Reduction(leading).kernel())
        yield Stage(layer, presented(leading, module.names.take(cells)), boundary.take(columns=cells))
