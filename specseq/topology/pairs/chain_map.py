"""The relative theory of a chain map: its long exact sequence, its six-pack and its spectral sequence."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import numpy as np

from ...base.arguments import as_integer
from ...base.arrays import Array
from ...base.forms import Chain
from ...base.immutable import Known, cached, remembered
from ...complexes.chain import ChainComplex, as_chains, is_cochain, resolution_of, step_of
from ...complexes.maps import ComplexMap, cone_truncation, induced_morphism, matrix_on_models
from ...complexes.truncation import exact_dim, max_dim_of, max_edge_of
from ...display import diagrams
from ...display.canvas import Axes, Figure
from ...display.scale import Limits
from ...display.summaries import homology_view
from ...integers.groups import AbelianGroup
from ...linalg.indexing import first_indices
from ...linalg.matrix import GradedMatrix
from ...modules.bars import Bars, known_bars, with_home
from ...modules.locations import Locator
from ...modules.morphism import Morphism
from ...modules.subquotient import Bar, Subquotient, bar_index
from ...pages.sequence import SpectralSequence
from .induced import InducedMap
from .parts import Part, part_of
from .sixpack import CochainSixpack, ModelMap, Sixpack


class ChainMap(ComplexMap):
    """A map of chain complexes.

    Its relative homology is that of its mapping cone, whether or not it is an inclusion. `g @ f` composes, and
    `f + g`, `f - g`, `-f` and `2 * f` are the linear operations. Between complexes of cochains, the connecting map
    raises the dim.

    Args:
        source: The ChainComplex that it starts from.
        target: The ChainComplex that it goes to.
        maps: A dict {dim: matrix or Morphism}. These must commute with the boundaries.

    >>> C = ss.ChainComplex({0: ss.Module([0])}, {})
    >>> f = ss.ChainMap(ss.ChainComplex({0: ss.Module([2])}, {}), C, {0: [[1]]})
    >>> f.sixpack(0)["cokernel"].tolist()
    [[0.0, 2.0]]
    """

    def _between(self, source: ChainComplex, target: ChainComplex, matrices: Mapping[int, GradedMatrix]) -> ChainMap:
        return ChainMap(source, target, Known(matrices))

    @cached
    def spectral_sequence(self) -> SpectralSequence:
        """The spectral sequence of `double_complex`. Its d^1 is the induced map on homology, so E^2 holds that map's
        cokernel at p = 0 and its kernel at p = 1.
        """
        return SpectralSequence(self.double_complex)

    @cached
    def _relative_chains(self) -> ChainComplex:
        """A complex with the relative homology, for its barcode alone."""
        return self.double_complex.total()

    @property
    def _whole(self) -> Locator:
        """The locator of the cells of the target."""
        return self.target.modules[0].names.locator

    @property
    def _home(self) -> Locator | None:
        """The locator of a space that has the cells of both complexes. Only an inclusion has one."""
        return None

    @cached
    def _sixpack(self) -> Sixpack:
        if is_cochain(self.source):
            negated = {-n: f.matrix for n, f in self.maps.items()}
            on_chains = ChainMap(as_chains(self.source), as_chains(self.target), Known(negated))
            return CochainSixpack(sixpack_of(on_chains), cone_truncation(self))
        return Sixpack(resolution_of(self.source), resolution_of(self.target), self._model_map, self._whole)

    def _model_map(self) -> ModelMap:
        source = resolution_of(self.source).free_model()
        target = resolution_of(self.target).free_model()
        return ModelMap(source, target, partial(matrix_on_models, self))

    def _has_plain_cone(self) -> bool:
        """Is the cone of the map between the models the very complex whose homology `homology` gives?"""
        ends = (self.source, self.target)
        return all(end.is_free and resolution_of(end).free_model() is resolution_of(end) for end in ends)

    def barcode(self, n: int) -> Array:
        """Compute the barcode of the relative homology, which for a pair is H_n(X, A).

        Args:
            n: The dim of the homology.

        Returns:
            The bars [birth, death), as a sorted array of shape (k, 2).
        """
        return self._relative_chains.barcode(n)

    def bars(self, n: int, part: str = "relative") -> Bars:
        """Compute the bars of one part of the six-pack, with the cells that start and end them. It needs no cycle.

        A cell may start or end a bar by entering either complex. `birth_in_subspace` and `death_in_subspace` mark
        those that do so by entering the source, which for a pair is A.

        Args:
            n: The dim of the homology.
            part: A key of `sixpack(n)`.

        Returns:
            Bars, with a row for each row of `sixpack(n)[part]`.

        >>> P = ss.relative(ss.cubical([0, 3, 1]), ss.cubical([2, 5, 2]))
        >>> B = P.bars(0, "kernel")
        >>> np.asarray(B).tolist(), B.birth_at.tolist(), B.birth_in_subspace.tolist(), B.death_in_subspace.tolist()
        ([[3.0, 5.0]], [[1]], [False], [True])
        """
        n = exact_dim(self._truncation, n)
        if part == "relative" and not self._has_plain_cone():  # then only that module says which cells tied bars have
            return with_home(self.homology(n).bars(on_cells=True), self._home)
        pairs, cells, _ = self._sixpack.bars(n, part)
        return with_home(known_bars(pairs.barcode, cells, max_edge_of(self._truncation)), self._home)

    def matching(self, n: int) -> Array:
        """Match the bars of the domain with those of the codomain, by the cells that start and end them.

        Each bar of the image is born at the same cell as a bar of the domain, and dies at the same cell as a bar of
        the codomain. If it never dies, the map at the degree inf gives its bar of the codomain.

        Args:
            n: The dim of the homology.

        Returns:
            An integer array of shape (k, 3). Its row i has a row of the domain's barcode, the row i of the image's,
            and a row of the codomain's.

        >>> ss.relative(ss.cubical([0, 3, 1, 4, 2]), ss.cubical([0, 9, 9, 9, 2])).matching(0).tolist()
        [[0, 0, 0], [1, 1, 2]]
        """
        return self._sixpack.matching(exact_dim(self._truncation, n))

    def induced_map(self, n: int) -> Morphism:
        """Find the map that is induced on homology. Its kernel and image agree with `bars` row by row.

        Args:
            n: The dim of the homology.

        Returns:
            A Morphism from H_n of the source to H_n of the target.
        """
        n = exact_dim(self._truncation, n)
        return remembered(self._induced_maps, n, partial(self._find_induced_map, n))

    def _find_induced_map(self, n: int) -> Morphism:
        source = self.source.homology(n)
        target = self.target.homology(n)
        return InducedMap(source, target, self._induced_matrix(n), bars_of=partial(self._sixpack.bars, n))

    def _induced_matrix(self, n: int) -> GradedMatrix:
        return super().induced_map(n).matrix

    @cached
    def _induced_maps(self) -> dict[int, Morphism]:
        return {}

    def homology(self, n: int) -> Subquotient:
        """Compute the relative homology as a module.

        Args:
            n: The dim of the homology.

        Returns:
            A Subquotient of the chains of the mapping cone.
        """
        return self.double_complex.homology(n)

    def integral_homology(self, n: int, degree: float = np.inf) -> AbelianGroup:
        """Compute the relative homology over the integers at one degree, which for a pair is H_n(X, A).

        A pair of spaces may be over any field. Any other chain map must be over "Q".

        Args:
            n: The dim of the homology.
            degree: The degree, by default past the last.

        Returns:
            An AbelianGroup. For a pair, its cycles are chains of X whose boundaries lie in A.

        >>> ss.relative(ss.examples.klein_bottle(), [0]).integral_homology(1)
        Z ⊕ Z/2
        """
        return self.double_complex.integral_homology(n, degree)

    def relative_map(self, n: int) -> Morphism:
        """Find the map from the homology of the target to the relative homology.

        Args:
            n: The dim of the homology.

        Returns:
            A Morphism, which for a pair is H_n(X) → H_n(X, A).
        """
        absolute = self.target.homology(n)
        relative = self.homology(n)
        cycles = absolute.representatives  # the generators of the cone start with those of the target
        in_cone = cycles.place_rows(first_indices(cycles.shape[0]), relative.ambient.generators)
        return induced_morphism(absolute, in_cone, relative)

    def connecting_map(self, n: int) -> Morphism:
        """Find the connecting map of the long exact sequence.

        Args:
            n: The dim of the relative homology, at which the map starts.

        Returns:
            A Morphism, which for a pair is H_n(X, A) → H_{n-1}(A).
        """
        relative = self.homology(n)
        of_source = self.source.homology(n + step_of(self.source))
        return induced_morphism(relative, self._connect(n, relative.representatives), of_source)

    def _connect(self, n: int, cycles: GradedMatrix) -> GradedMatrix:
        """Take relative cycles to cycles of the source. A cycle (x, a) of the cone has ∂x = -f(a), so it goes to -a."""
        target_rows = len(self.target.modules[n].generators)
        return -cycles.take(rows=np.arange(target_rows, cycles.shape[0]))

    def long_exact_sequence(self) -> list[Morphism]:
        """Return the induced, the relative and the connecting map of each dim, as a list from the top dim down.

        Each map starts where the one before it ends. So for cochains the list goes from the lowest dim up.
        """
        steps = (self.induced_map, self.relative_map, self.connecting_map)
        dims = sorted(relative_dims(self), reverse=not is_cochain(self.source))
        return [step(n) for n in dims for step in steps]

    def sixpack(self, n: int) -> dict[str, Array]:
        """Compute the six barcodes that describe the induced map on H_n.

        Args:
            n: The dim of the homology.

        Returns:
            A dict of barcodes under the keys "domain", "codomain", "kernel", "image", "cokernel" and "relative".
        """
        return self._sixpack.barcodes(exact_dim(self._truncation, n))

    def _part(self, n: int, part: str) -> Part:
        n = exact_dim(self._truncation, n)
        return remembered(self._parts, (n, str(part)), partial(part_of, self, self.homology, n, part))

    @cached
    def _parts(self) -> dict[tuple[int, str], Part]:
        return {}

    def bar(self, n: int, i: int, part: str = "relative") -> Bar:
        """Find the cells that start and end a bar of the six-pack, and its cycle.

        The cycle lies in the source for the domain, the kernel and the image, and otherwise in the target. A cell may
        start or end a bar by entering either complex.

        Args:
            n: The dim of the homology.
            i: The row of `sixpack(n)[part]`.
            part: A key of `sixpack(n)`.

        Returns:
            A Bar.
        """
        chosen = self._part(n, part)
        return chosen.bar(bar_index(i, len(chosen.module.generators)))

    def cycle(self, n: int, i: int, part: str = "relative") -> Chain:
        """Find the cycle of a bar of the six-pack, as `bar` does.

        Args:
            n: The dim of the homology.
            i: The row of `sixpack(n)[part]`.
            part: A key of `sixpack(n)`.

        Returns:
            A dict {cell: coefficient}.
        """
        return self.bar(n, i, part).cycle

    def plot(
        self, *dims: int | str, kind: str = "sixpack", ax: Axes | None = None, xlim: Limits = None, log: bool = False
    ) -> Axes | Figure:
        """Draw the six-pack, or the relative homology alone.

        Args:
            *dims: The dims to draw, by default all. The kind may stand first, as in `plot("barcode", 1)`.
            kind: "sixpack" for six diagrams; "barcode" or "diagram" for the relative homology.
            ax: The matplotlib axes for a barcode or a diagram. The six-pack makes its own figure.
            xlim: The degrees (low, high) to show, of which either may be None. By default, outliers are cut off.
            log: Whether the degrees are on a log scale.

        Returns:
            The matplotlib figure of a six-pack, and otherwise the axes.
        """
        if dims and isinstance(dims[0], str):
            kind = dims[0]
            dims = dims[1:]
        if kind not in ("sixpack", "barcode", "diagram"):
            raise ValueError(f'the kind of plot must be "sixpack", "barcode" or "diagram", not {kind!r}')
        chosen = [as_integer(n, "a dim") for n in dims] or relative_dims(self)
        max_edge = max_edge_of(self._truncation)
        if kind != "sixpack":
            view = homology_view(self.field, self.barcode, chosen, max_edge)
            return view.barcodes(is_cohomology=is_cochain(self.source)).plot(kind, ax, xlim, log)
        if ax is not None:
            raise ValueError('the six-pack takes six panels: ax= is for plot("barcode") and plot("diagram")')
        return diagrams.sixpack({n: self.sixpack(n) for n in chosen}, max_edge, xlim, log, is_cochain(self.source))

    def __repr__(self) -> str:
        source_size = _count_generators(self.source)
        target_size = _count_generators(self.target)
        return f"{type(self).__name__} over {self.field}: from {source_size:,} generators to {target_size:,}"


def sixpack_of(f: ChainMap) -> Sixpack:
    return f._sixpack  # noqa: SLF001


def _count_generators(chains: ChainComplex) -> int:
    return sum(len(module.generators) for module in chains.modules.values())


def relative_dims(f: ChainMap) -> range:
    """Return the dims in which any of the six parts may have a bar, as far as it is known."""
    source_dims = list(resolution_of(f.source).dims())
    cone_dims = [*resolution_of(f.target).dims(), *(n - step_of(f.source) for n in source_dims)]
    dims = source_dims + cone_dims
    max_dim = max_dim_of(cone_truncation(f))
    top = max(dims, default=0) if max_dim is None else max_dim
    return range(min(dims, default=0), top + 1)
