"""The relative theory of a chain map: its long exact sequence, its six-pack and its spectral sequence."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..complexes.chain import resolution_of
from ..complexes.maps import ComplexMap, induced_morphism
from ..complexes.truncation import exact_dim, max_edge_of, truncation_of
from ..display import diagrams
from ..display.scale import Limits
from ..display.summaries import homology_view
from ..immutable import cached, remembered
from ..linalg.arrays import Array
from ..linalg.conversion import as_integer
from ..linalg.matrix import GradedMatrix
from ..modules.morphism import Morphism
from ..modules.subquotient import Bar, Subquotient, bar_index
from ..pages.sequence import SpectralSequence
from .parts import Part, part_of
from .sixpack import RelativeChains, among_more, cone_of, sixpack_of


class ChainMap(ComplexMap):
    """A map of chain complexes: a matrix or a Morphism for each dim, commuting with the boundaries.

    "Relative" homology is that of its mapping cone, whether or not the map is an inclusion.

    >>> C = ss.ChainComplex({0: ss.Module([0])}, {})
    >>> f = ss.ChainMap(ss.ChainComplex({0: ss.Module([2])}, {}), C, {0: [[1]]})
    >>> f.sixpack(0)["cokernel"].tolist()
    [[0.0, 2.0]]
    """

    @cached
    def spectral_sequence(self) -> SpectralSequence:
        """That of `double_complex`: d^1 is the induced map, so E^2 is its cokernel at p = 0 and its kernel at p = 1."""
        return SpectralSequence(self.double_complex)

    @cached
    def _relative(self) -> RelativeChains:
        return cone_of(self)

    def barcode(self, n: int) -> Array:
        """The relative barcode."""
        return self._relative.chains.barcode(n)

    def homology(self, n: int) -> Subquotient:
        """The relative homology."""
        return self.double_complex.homology(n)

    def relative_map(self, n: int) -> Morphism:
        """H_n(target) → the relative H_n"""
        source, target = self.target.homology(n), self.homology(n)
        return induced_morphism(source, among_more(source.representatives, target.ambient), target)

    def connecting_map(self, n: int) -> Morphism:
        """The relative H_n → H_{n-1}(source)"""
        source = self.homology(n)
        return induced_morphism(source, self._connect(n, source.representatives), self.source.homology(n - 1))

    def _connect(self, n: int, cycles: GradedMatrix) -> GradedMatrix:
        return -cycles.take(rows=np.arange(len(self.target.modules[n].generators), cycles.shape[0]))

    def long_exact_sequence(self) -> list[Morphism]:
        """The induced, relative and connecting map of each dim from the top down, so that each map follows the last."""
        steps = (self.induced_map, self.relative_map, self.connecting_map)
        return [step(n) for n in reversed(relative_dims(self)) for step in steps]

    def sixpack(self, n: int) -> dict[str, Array]:
        """The barcodes `domain`, `codomain`, `kernel`, `image`, `cokernel` and `relative` in dim n."""
        return sixpack_of(self, self._relative, exact_dim(self._truncation, n))

    def _part(self, n: int, part: str) -> Part:
        n = exact_dim(self._truncation, n)
        return remembered(self._parts, (n, str(part)), partial(part_of, self, n, part))

    @cached
    def _parts(self) -> dict[tuple[int, str], Part]:
        return {}

    def bar(self, n: int, i: int, part: str = "relative") -> Bar:
        """Row i of `sixpack(n)[part]`, with the cells that start and end it, and its cycle as {cell: coefficient}.

        The cycle lies in the source for the domain, the kernel and the image, and otherwise in the target. A cell may
        start or end a bar by entering either.
        """
        found = self._part(n, part)
        return found.bar(bar_index(i, len(found.module.generators)))

    def cycle(self, n: int, i: int, part: str = "relative") -> dict[Any, Any]:
        """The cycle of `bar(n, i, part)`."""
        return self.bar(n, i, part).cycle

    def plot(
        self, *dims: int | str, kind: str = "sixpack", ax: Any = None, xlim: Limits = None, log: bool = False
    ) -> Any:
        """Draw the six-pack of these dims, by default all, and return the matplotlib figure.

        `plot("barcode")` and `plot("diagram")` draw the relative homology alone, and return the axes. Dims may follow.
        """
        if dims and isinstance(dims[0], str):
            kind, dims = dims[0], dims[1:]
        if kind not in ("sixpack", "barcode", "diagram"):
            raise ValueError(f'the kind of plot must be "sixpack", "barcode" or "diagram", not {kind!r}')
        chosen, max_edge = [as_integer(n, "a dim") for n in dims] or relative_dims(self), max_edge_of(self._truncation)
        if kind != "sixpack":
            return homology_view(self.field, self.barcode, chosen, max_edge).barcodes().plot(kind, ax, xlim, log)
        if ax is not None:
            raise ValueError('the six-pack takes six panels: ax= is for plot("barcode") and plot("diagram")')
        return diagrams.sixpack({n: self.sixpack(n) for n in chosen}, max_edge, xlim, log)

    def __repr__(self) -> str:
        sizes = [sum(len(module.generators) for module in side.modules.values()) for side in (self.source, self.target)]
        return f"{type(self).__name__} over {self.field}: from {sizes[0]:,} generators to {sizes[1]:,}"


def relative_dims(f: ChainMap) -> range:
    """The dims in which there may be relative homology, as far as it is known."""
    source, target = (list(resolution_of(end).dims()) for end in (f.source, f.target))
    dims, truncation = [*target, *source, *(n + 1 for n in source)], truncation_of(f)
    return range(min(dims, default=0), (truncation.max_dim if truncation else max(dims, default=0)) + 1)
