"""Persistent homology of a pair (X, A).

A pair is a chain map between a model of A and a model of X. Its barcodes and its long exact sequence are those of that
map. A listed complex is its own model, and the map is then the inclusion of cells (`quotient.py`). For spaces that are
not listed, `inclusion.py` finds the map, and `relative_cycles.py` carries its cycles back to the cells.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.forms import Chain
from ...base.immutable import Known, cached, remembered
from ...complexes.chain import ChainComplex
from ...complexes.cohomology import Cohomology
from ...complexes.integral import integral_degree
from ...complexes.truncation import exact_dim
from ...integers.groups import AbelianGroup
from ...linalg.fields import Field
from ...linalg.matrix import GradedMatrix
from ...modules.locations import Locator
from ...modules.morphism import Morphism, known_map
from ...modules.subquotient import Subquotient, bar_index
from ...spaces.cell_complex import CellComplex, space_of
from ...spaces.core.betti import betti_numbers
from ...spaces.core.names import CellChains
from ...spaces.core.space import Space
from ...spaces.cycles.smoothing import Setting
from ...spaces.cycles.tight import classes_in, tight_cycle
from .chain_map import ChainMap, relative_dims
from .inclusion import Inclusion, map_by_names
from .integral import group_of_inclusion, group_of_spaces
from .parts import Linear
from .quotient import CellInclusion
from .relative_cycles import RelativeCycles
from .sixpack import ModelMap
from .space_maps import Matrices


class Spaces(NamedTuple):
    """The spaces of a pair: X is the `whole` and A the `part`. A triple also has B, which is `modulo`."""

    whole: CellComplex[Any]
    part: CellComplex[Any]
    modulo: CellComplex[Any] | None = None


class Pair(ChainMap):
    """The inclusion of chains C(A) → C(X), as `relative` returns it. For a triple, both are taken modulo C(B)."""

    def __init__(
        self,
        source: ChainComplex,
        target: ChainComplex,
        inclusion: Matrices | Callable[[], Matrices],
        spaces: Spaces | None = None,
    ) -> None:
        # `inclusion` is the matrices on all cells, or a function that is called only once those are needed. An
        # `Inclusion` is such a function, which also knows the map between the models.
        # `spaces` is None if the chains are not just those of spaces, as when a tolerance has moved the degrees of A.
        super().__init__(source, target, Known(inclusion))
        self._spaces = spaces
        self._on_cells = CellInclusion(self.source, self.target, Known(inclusion))
        self._unlisted = inclusion if isinstance(inclusion, Inclusion) else None
        self._relative_homology: dict[int, Subquotient] = {}

    @property
    def _on_models(self) -> ChainMap:
        return self._on_cells if self._unlisted is None else self._unlisted.on_models

    @property
    def chains(self) -> ChainComplex:
        """The ChainComplex C(X)/C(A).

        Its generators are the cells of X, and a cell becomes a relation when it joins A.
        """
        return self._on_cells.quotient

    def barcode(self, n: int) -> Array:
        n = exact_dim(self._truncation, n)
        return self._on_models.barcode(n)

    @property
    def _whole(self) -> Locator:
        return super()._whole if self._unlisted is None else self._unlisted.whole.locator

    @property
    def _home(self) -> Locator:
        return self._whole

    def _model_map(self) -> ModelMap:
        return super()._model_map() if self._unlisted is None else self._unlisted.model_map()

    def _has_plain_cone(self) -> bool:
        return self._unlisted is not None or super()._has_plain_cone()

    def betti(self, degree: float = np.inf) -> list[int]:
        """Compute the relative Betti numbers at one degree, which count the bars of H_n(X, A) that are alive there.

        Args:
            degree: The degree, by default past the last.

        Returns:
            A list by dim, from 0 up to the last dim that may have a bar, or for Rips complexes up to `max_dim`.

        >>> ss.relative(ss.SimplicialComplex([[0, 1], [1, 2]]), [0, 2]).betti()
        [0, 1]
        """
        return betti_numbers(self.barcode, range(relative_dims(self).stop), degree, self._truncation)

    def homology(self, n: int) -> Subquotient:
        """Compute the relative homology H_n(X, A) as a module.

        Args:
            n: The dim of the homology.

        Returns:
            A Subquotient whose representatives are relative cycles: chains of X whose boundaries lie in A.
        """
        n = exact_dim(self._truncation, n)
        return remembered(self._relative_homology, n, partial(self._homology_on_cells, n))

    def integral_homology(self, n: int, degree: float = np.inf) -> AbelianGroup:
        n = exact_dim(self._truncation, n)
        degree = integral_degree(self._truncation, degree)
        if self._spaces is None:
            return group_of_inclusion(self, n, degree)
        return group_of_spaces(space_of(self._spaces.whole), space_of(self._spaces.part), n, degree)

    def _homology_on_cells(self, n: int) -> Subquotient:
        if self._unlisted is None:
            return self._on_cells.homology(n)
        return Subquotient(Known(RelativeCycles(self._unlisted, self._on_cells, n)))

    # The homology of a space has the generators of its model's. So the three maps have the matrices of the models'.

    def _induced_matrix(self, n: int) -> GradedMatrix:
        return self._on_models.induced_map(n).matrix

    def relative_map(self, n: int) -> Morphism:
        return known_map(self.target.homology(n), self.homology(n), self._on_models.relative_map(n).matrix)

    def connecting_map(self, n: int) -> Morphism:
        return known_map(self.homology(n), self.source.homology(n - 1), self._on_models.connecting_map(n).matrix)

    def cohomology(self, n: int) -> Cohomology:
        """Compute the relative cohomology H^n(X, A).

        Args:
            n: The dim of the cohomology.

        Returns:
            A Cohomology whose cocycles vanish on A.
        """
        return self.chains.cohomology(n)

    def cycle(self, n: int, i: int, part: str = "relative", tight: bool = False) -> Chain:
        """Find the cycle of a bar of the six-pack, on the cells of X.

        Args:
            n: The dim of the homology.
            i: The row of `sixpack(n)[part]`.
            part: A key of `sixpack(n)`.
            tight: Whether to search for a short cycle. It is still born with the bar and a boundary exactly from its
                death on, and it never has more cells than the plain one.

        Returns:
            A dict {cell: coefficient}.

        >>> disc, rim = ss.SimplicialComplex([[0, 1, 2]]), ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]])
        >>> ss.relative(disc, rim).cycle(1, 0, "kernel")
        {(0, 1): 1, (0, 2): 1, (1, 2): 1}
        """
        bar = self.bar(n, i, part)
        if not tight:
            return bar.cycle
        setting = self._setting(part, bar.birth)
        # A cycle is judged by its class in `chosen.home`, which is H(A), H(X) or H(X, A). From there `classes` leads to
        # the bars of the part. For the kernel, `vanishing` is the map to H(X), which must take the class to zero.
        chosen = self._part(n, part)
        in_home = classes_in(chosen.home)
        classes = partial(_composed, chosen.classes, in_home)
        vanishing = None if chosen.vanishing is None else partial(_composed, chosen.vanishing, in_home)
        bars = chosen.module.barcode()
        return tight_cycle(setting, n, bar.cycle, bars, bar_index(i, len(bars)), classes, vanishing)

    def _setting(self, part: str, degree: float) -> Setting:
        """Say where a cycle of one part may lie at a degree: in which space, and modulo which subspace.

        A bar of the image is a class of X, but its cycle is that of a preimage, and so lies in A.
        """
        if self._spaces is None:
            raise ValueError("a pair with a tolerance has no short cycles: round the degrees, and leave out tolerance=")
        home = self._spaces.part if part in ("domain", "kernel", "image") else self._spaces.whole
        zero = self._spaces.part if part == "relative" else self._spaces.modulo
        is_zero = None if zero is None else partial(_have_joined, space_of(zero), space_of(home), degree)
        return Setting(space_of(home), degree, self.field, is_zero)

    def __repr__(self) -> str:
        if self._unlisted is None or self._spaces is None:
            return super().__repr__()  # it counts the generators, which would list the cells
        return _described(self._spaces, self.field)


class UnreadPair(Pair):
    """A pair of images of which one or both are still in files. Until it is asked for more, it knows only its spaces.

    That is all that a merge needs. For anything else it calls `read` once, and takes its state from that pair.
    """

    _STATE_OF_PAIR = ("source", "target", "_matrices", "_induced", "_on_cells", "_unlisted", "_relative_homology")

    def __init__(self, spaces: Spaces, field: Field, read: Callable[[], Pair]) -> None:
        self.field = field
        self._truncation = None  # no image is truncated
        self._spaces = spaces
        self._read = read

    @cached
    def _in_memory(self) -> Pair:
        return self._read()

    if not TYPE_CHECKING:  # a type checker would take this for leave to use any name

        def __getattr__(self, name: str) -> object:
            if name not in self._STATE_OF_PAIR:
                raise AttributeError(f"'Pair' object has no attribute {name!r}", name=name, obj=self)
            return getattr(self._in_memory, name)

    def __repr__(self) -> str:
        assert self._spaces is not None
        return _described(self._spaces, self.field)


def _described(spaces: Spaces, field: Field) -> str:
    return f"Pair over {field}, of\nX: {spaces.whole}\nA: {spaces.part}"


def pair_on_models(whole: CellComplex[Any], subspace: CellComplex[Any], field: Field) -> Pair:
    """Build the pair of a space and a subspace that is known to lie in it, without listing their cells."""
    inclusion = Inclusion(space_of(subspace), space_of(whole), field)
    source = space_of(subspace).chains(field)
    target = space_of(whole).chains(field)
    return Pair(source, target, inclusion, Spaces(whole, subspace))


def spaces_of(pair: Pair) -> Spaces | None:
    return pair._spaces  # noqa: SLF001


def unlisted_inclusion(pair: Pair) -> Inclusion | None:
    """Return the inclusion of a pair that works on the models of its spaces, or None if it works on their cells."""
    return pair._unlisted  # noqa: SLF001


def _composed(second: Linear, first: Callable[[CellChains], GradedMatrix], chains: CellChains) -> GradedMatrix:
    return second(first(chains))


def _have_joined(subspace: Space, space: Space, degree: float, n: int, keys: Array) -> Array:
    """Mark those of some cells of a space that have joined a subspace by a degree."""
    keys_in_subspace = map_by_names(space, subspace).renamed_keys(keys)
    return subspace.degrees_of(n, keys_in_subspace) <= degree
