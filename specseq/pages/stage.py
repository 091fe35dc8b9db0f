"""An entry on one page, with the chains that turn it.

Each generator stands for a chain of Z^r_p, and carries that chain's boundary. A class that d^r kills has a boundary
that is zero in the target, so there it bounds a chain of F_{p-1}. Subtracting that filling lifts it into Z^{r+1}_p.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from operator import matmul

import numpy as np

from ..complexes.filtered import FilteredComplex, top_levels
from ..immutable import cached
from ..linalg.arrays import Indices
from ..linalg.indexing import as_indices, degree_order, offsets, ranges
from ..linalg.matrix import GradedMatrix, hstack, unit_columns, zeros
from ..linalg.reduction import Reduction
from ..modules.module import Module, presented
from ..modules.names import Picked
from ..modules.subquotient import Homology

_MOST_TURNS = 8


class Shortcut:
    """Stands for many turns of an entry, so that finding a class does not take as many steps as there were pages."""

    def __init__(self, module: Module, representatives: GradedMatrix, boundaries: GradedMatrix, cells: Indices) -> None:
        self.module, self.representatives, self.boundaries = module, representatives, boundaries
        self._span = Reduction(hstack(representatives, boundaries.take(rows=cells)))

    def _classes(self, chains: GradedMatrix) -> GradedMatrix:
        return self.module.normal_form(self._span.solve(chains).take(rows=np.arange(len(self.module.generators))))


@dataclass(frozen=True, eq=False, repr=False)
class Stage:
    module: Module
    cells: Indices  # the generators of level p
    is_lowest: bool  # F_{p-1} is zero in this dim
    images: GradedMatrix  # the boundaries of the generators' chains, in F_{p-r}
    relations: GradedMatrix  # those of the complex that lie in F_p and reach level p
    turns: tuple[Homology | Shortcut, ...] = ()  # each is a subquotient of the one before, and the first of E^0
    sources: tuple[tuple[Stage, Indices], ...] = ()  # the generators whose differentials have arrived here
    covered: int = 0  # the number of sources that a shortcut has taken in
    previous: Stage | None = None
    target: Stage | None = None  # where the boundaries were on the page before

    def classes(self, chains: GradedMatrix) -> GradedMatrix:
        """The classes of chains of Z^r_p."""
        if self.is_lowest and self.cells[-1] == len(self.cells) - 1:  # no row to drop or to renumber
            classes = chains.with_degrees(rows=chains.row_degrees[: len(self.cells)])
        else:
            classes = chains.take(rows=self.cells)
        for turn in self.turns:
            classes = turn._classes(classes)
        return classes

    @cached
    def _boundaries(self) -> GradedMatrix:
        """Chains of F_p that span what is zero here, modulo F_{p-1}."""
        known = self.turns[0].boundaries if self.turns and isinstance(self.turns[0], Shortcut) else self.relations
        return hstack(known, *(source.images.take(columns=which) for source, which in self.sources[self.covered :]))

    def _bound(self, chains: GradedMatrix) -> GradedMatrix:
        """Chains that are zero here, as combinations of the boundaries."""
        order = degree_order(chains.row_degrees[self.cells])
        return Reduction(self._boundaries, rows=self.cells[order]).solve(chains)

    def _fill(self, chains: GradedMatrix) -> GradedMatrix:
        """What they bound, modulo F_{p-1}. A relation needs no filling."""
        combinations = self._bound(chains)
        used = combinations.take(rows=np.arange(self.relations.shape[1], combinations.shape[0]))
        starts = offsets([len(which) for _, which in self.sources])
        involved = np.unique(np.searchsorted(starts, used.indices, side="right") - 1)
        fillings = [self.sources[i][0].chains.take(columns=self.sources[i][1]) for i in involved]
        rows = ranges(starts[involved], starts[involved + 1])[1]
        return hstack(self.sources[0][0].chains.take(columns=[]), *fillings) @ used.take(rows=rows)

    def following(self, homology: Homology | None, source: Stage | None, target: Stage | None) -> Stage:
        """The stage on the next page. `homology` is None if both differentials are zero."""
        module, turns, sources, covered, images = self.module, self.turns, self.sources, self.covered, self.images
        if len(turns) > _MOST_TURNS:
            leading = reduce(matmul, (turn.representatives for turn in turns))
            turns, covered = (Shortcut(module, leading, self._boundaries, self.cells),), len(sources)
        if homology is not None:
            module, turns = homology, (*turns, homology)
            if source is not None:
                independent = homology._basis.independent
                sources = (*sources, (source, independent[independent < len(source.module.generators)]))
        if images.is_zero() or (target is not None and target.is_lowest):  # the boundaries have nowhere left to be
            images = zeros(images.row_degrees, module.generators, module.field)
        else:
            images = images if homology is None else images @ homology.representatives
            if target is not None and not images.take(rows=target.cells).is_zero():
                images = images - target._boundaries @ target._bound(images)
        return replace(
            self,
            module=module,
            images=images,
            turns=turns,
            sources=sources,
            covered=covered,
            previous=self,
            target=target,
        )

    @cached
    def chains(self) -> GradedMatrix:
        """The chain of each generator. Turning needs only their boundaries, so these wait until someone asks."""
        if self.previous is None:
            return unit_columns(self.cells, self.relations.row_degrees, self.module.field)
        chains, images = self.previous.chains, self.previous.images
        if self.module is not self.previous.module:
            chains, images = chains @ self.turns[-1].representatives, images @ self.turns[-1].representatives
        if self.target is not None and self.target.sources and not images.take(rows=self.target.cells).is_zero():
            chains = chains - self.target._fill(images)
        return chains


def first_stages(complex_: FilteredComplex, n: int) -> Iterator[tuple[int, Stage]]:
    """E^0_p is F_p modulo F_{p-1} and the relations that lie in F_p. Those are found from the top level down."""
    module, levels = complex_.modules[n], complex_.levels[n]
    relations, order = module.matrix, as_indices(np.argsort(levels, kind="stable"))
    present, starts = np.unique(levels[order], return_index=True)
    for p, cells in reversed(list(zip(present.tolist(), np.split(order, starts[1:]), strict=False))):
        reaching = top_levels(relations, levels) == p
        here = relations.take(columns=reaching)
        leading = here.take(rows=cells)
        if reaching.any():
            relations = hstack(relations.take(columns=~reaching), here @ Reduction(leading).kernel())
        entry, images = presented(leading, Picked(module.names, cells)), complex_._boundary(n).take(columns=cells)
        yield p, Stage(entry, cells, p == present[0], images, here)
