"""The calls that users make on a space of any kind. Each checks its arguments, and asks the `Space` behind it."""

from __future__ import annotations

from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np

from ..base.arguments import as_integer
from ..base.arrays import Array, Degrees
from ..base.forms import Chain, ChainLike
from ..base.immutable import Immutable
from ..complexes.chain import ChainComplex
from ..complexes.cohomology import Cohomology
from ..complexes.integral import integral_degree
from ..complexes.truncation import exact_dim, max_dim_of, max_edge_of, truncation_of
from ..display import text
from ..display.canvas import Axes
from ..display.scale import Limits
from ..display.summaries import BarcodeView, homology_view
from ..integers.groups import AbelianGroup
from ..integers.homology import homology_at
from ..integers.primes import exceptional_primes
from ..linalg.fields import Field, FieldLike, as_field
from ..modules.bars import Bars, known_bars, with_home
from ..modules.elements import Element
from ..modules.names import Names
from ..modules.subquotient import Bar, Subquotient, bar_index
from .core.betti import betti_numbers
from .core.space import Space
from .cycles.products import cup, cup_barcode
from .cycles.smoothing import Setting
from .cycles.squares import steenrod, steenrod_barcode
from .cycles.tight import classes_in, tight_cycle

_HIGHEST_DIM = 99  # no simplex of a higher dim fits in memory with its faces
S = TypeVar("S", bound=Space, covariant=True)


class CellComplex(Immutable, Generic[S]):
    """A filtered space. Every method that takes `i` means row i of `barcode(n)` over the same field."""

    def __init__(self, space: S) -> None:
        self._space = space
        self._truncation = space.truncation

    @property
    def dim(self) -> int:
        """The highest dim of a cell, or -1 if the complex is empty."""
        return len(self._space.stored.degrees) - 1

    def __len__(self) -> int:
        return sum(map(len, self._space.stored.degrees))

    def degrees(self, n: int) -> Degrees:
        """List the degrees at which the cells enter.

        Args:
            n: The dim of the cells.

        Returns:
            An array, in the order of `cells(n)`.
        """
        return self._space.stored.degrees_in(as_integer(n, "the dim"))

    def cells(self, n: int) -> Names:
        """List the cells, in the order of the generators of `chains()`.

        Args:
            n: The dim of the cells.

        Returns:
            A sequence of tuples: the vertices of each simplex, or the place of each cube in the grid of all cells.
        """
        return self._space.stored.cells_in(as_integer(n, "the dim"))

    def chains(self, field: FieldLike = 2) -> ChainComplex:
        """Build the free chain complex. This lists every cell, which barcodes, cycles and cocycles do not need.

        Args:
            field: The coefficients: a prime, a prime power, "Q", or a galois field.

        Returns:
            A ChainComplex whose generators are named by the cells.
        """
        field = as_field(field)
        _ = self._space.stored  # the chains may wait to list the cells, but a refusal should come at once
        return self._space.chains(field)

    def _chains_for_dim(self, n: int, field: FieldLike) -> ChainComplex:
        """Return the chains without listing them, after checking that they decide the homology of dim n."""
        exact_dim(self._truncation, n)
        return self._space.chains(as_field(field))

    def barcode(self, n: int, field: FieldLike = 2) -> Array:
        """Compute the barcode of H_n.

        Args:
            n: The dim of the homology.
            field: The coefficients: a prime, a prime power, "Q", or a galois field.

        Returns:
            The bars [birth, death), as a sorted array of shape (k, 2).
        """
        n = exact_dim(self._truncation, n)
        return self._space.barcode(n, as_field(field))

    def betti(self, degree: float = np.inf, *, field: FieldLike = 2) -> list[int]:
        """Compute the Betti numbers at one degree, which count the bars that are alive there.

        Args:
            degree: The degree, by default past the last.
            field: The coefficients: a prime, a prime power, "Q", or a galois field.

        Returns:
            A list by dim, from 0 up to the dim of the complex or the image, or for a Rips complex up to `max_dim`.

        >>> X = ss.SimplicialComplex([[0, 1], [1, 2], [0, 2], [0, 1, 2]], [1, 1, 2, 5])
        >>> X.betti(), X.betti(3)
        ([1, 0, 0], [1, 1, 0])
        """
        return betti_numbers(partial(self.barcode, field=as_field(field)), known_dims(self), degree, self._truncation)

    def integral_homology(self, n: int, degree: float = np.inf) -> AbelianGroup:
        """Compute H_n over the integers at one degree.

        Args:
            n: The dim of the homology.
            degree: The degree, by default past the last.

        Returns:
            An AbelianGroup, with a cycle for each generator.

        >>> [ss.examples.projective_space(3).integral_homology(n) for n in range(4)]
        [Z, Z/2, 0, Z]
        """
        n = exact_dim(self._truncation, n)
        degree = integral_degree(self._truncation, degree)
        return homology_at(self._space.integer_model(n, degree), n, degree)

    def exceptional_primes(self, n: int) -> list[int]:
        """Find the primes p for which `barcode(n, field=p)` differs from the barcode over Q.

        Args:
            n: The dim of the homology.

        Returns:
            A sorted list, which is empty if the barcode is the same over all fields.

        >>> ss.examples.klein_bottle().exceptional_primes(1)
        [2]
        """
        n = exact_dim(self._truncation, n)
        last_degree = integral_degree(self._truncation, np.inf)
        return exceptional_primes(self._space.integer_model(n, last_degree), n)

    def bars(self, n: int, field: FieldLike = 2) -> Bars:
        """Compute the bars of H_n with the cells that start and end them.

        Args:
            n: The dim of the homology.
            field: The coefficients: a prime, a prime power, "Q", or a galois field.

        Returns:
            Bars, with a row for each row of `barcode(n)`.

        >>> B = ss.rips([[0, 0], [0, 3], [4, 0], [4, 3]]).bars(1)
        >>> B.birth_at.tolist(), B.death_at.tolist()
        ([[1, 3]], [[0, 3]])
        """
        n = exact_dim(self._truncation, n)
        pairs, cells, _ = self._space.bars(n, as_field(field))
        bars = known_bars(pairs.barcode, cells, max_edge_of(self._truncation))
        return with_home(bars, self._space.locator)

    def homology(self, n: int, field: FieldLike = 2) -> Subquotient:
        """Compute the homology H_n as a module.

        Args:
            n: The dim of the homology.
            field: The coefficients: a prime, a prime power, "Q", or a galois field.

        Returns:
            A Subquotient of the chains, whose generator i is row i of `barcode(n)`.
        """
        return self._chains_for_dim(n, field).homology(n)

    def cohomology(self, n: int, field: FieldLike = 2) -> Cohomology:
        """Compute the cohomology H^n.

        Args:
            n: The dim of the cohomology.
            field: The coefficients: a prime, a prime power, "Q", or a galois field.

        Returns:
            A Cohomology, which has a cocycle for each bar.
        """
        return self._chains_for_dim(n, field).cohomology(n)

    def cycle(self, n: int, i: int, field: FieldLike = 2, *, tight: bool = False) -> Chain:
        """Find a cycle that represents a bar.

        Args:
            n: The dim of the homology.
            i: The row of `barcode(n)`.
            field: The coefficients: a prime, a prime power, "Q", or a galois field.
            tight: Whether to search for a short cycle. It is still born with the bar and a boundary exactly from its
                death on, and it never has more cells than the plain one.

        Returns:
            A dict {cell: coefficient}.

        >>> X = ss.SimplicialComplex([[0, 1], [1, 2], [2, 3], [0, 3], [0, 2], [0, 1, 2]], [1, 1, 1, 3, 2, 2])
        >>> len(X.cycle(1, 0)), sorted(X.cycle(1, 0, tight=True))
        (4, [(0, 2), (0, 3), (2, 3)])
        """
        homology = self.homology(n, field)
        if not tight:
            return homology.cycle(i)
        i = bar_index(i, len(homology.generators))
        setting = Setting(self._space, homology.generators[i], homology.field)
        return tight_cycle(setting, n, homology.cycle(i), homology.barcode(), i, classes_in(homology))

    def bar(self, n: int, i: int, field: FieldLike = 2) -> Bar:
        """Find the cells that start and end a bar, and its cycle.

        Args:
            n: The dim of the homology.
            i: The row of `barcode(n)`.
            field: The coefficients: a prime, a prime power, "Q", or a galois field.

        Returns:
            A Bar.
        """
        return self.homology(n, field).bar(i)

    def class_of(
        self, n: int, cycle: ChainLike | Element, degree: float | None = None, field: FieldLike = 2
    ) -> Element:
        """Write the homology class of a cycle in terms of the bars.

        Args:
            n: The dim of the cycle.
            cycle: A dict {cell: coefficient}, or a list of cells.
            degree: The degree at which the class is taken. By default it is the first at which all the cells have
                entered.
            field: The coefficients: a prime, a prime power, "Q", or a galois field.

        Returns:
            An Element of `homology(n)`, in which `h<i>` is the cycle of bar i.
        """
        return self.homology(n, field).class_of(cycle, degree)

    def cup(self, a: ChainLike, b: ChainLike, field: FieldLike = 2) -> Chain:
        """Take the cup product of two cochains.

        It is a cocycle wherever both are, and `cohomology(n).class_of` finds its class.

        Args:
            a: The left factor, as a dict {cell: value} such as `cohomology(m).cocycle(i)`.
            b: The right factor, in the same form.
            field: The coefficients: a prime, a prime power, "Q", or a galois field.

        Returns:
            A dict {cell: value}.

        >>> torus = ss.examples.torus_mesh(4)
        >>> a, b = map(torus.cohomology(1).cocycle, range(2))
        >>> torus.cohomology(2).class_of(torus.cup(a, b))
        h0
        """
        return cup(self._space, a, b, as_field(field))

    def cup_barcode(self, m: int, n: int, field: FieldLike = 2) -> Array:
        """Compute the barcode of the image of the cup product H^m ⊗ H^n → H^{m+n}.

        Args:
            m: The dim of the left factors.
            n: The dim of the right factors.
            field: The coefficients: a prime, a prime power, "Q", or a galois field.

        Returns:
            The bars [birth, death), as a sorted array of shape (k, 2).

        >>> ss.examples.torus_mesh(4).cup_barcode(1, 1).tolist()
        [[0.0, inf]]
        """
        m = as_integer(m, "the dim m", 0)
        n = as_integer(n, "the dim n", 0)
        exact_dim(self._truncation, m + n)
        return cup_barcode(self._space, m, n, as_field(field))

    def steenrod(self, k: int, cocycle: ChainLike) -> Chain:
        """Take the Steenrod square Sq^k of a cocycle over GF(2).

        It is a cocycle wherever the given one is, and `cohomology(n + k).class_of` finds its class.

        Args:
            k: By how much the square raises the dim.
            cocycle: A cocycle of some dim n, as a dict {cell: value} such as `cohomology(n).cocycle(i)`.

        Returns:
            A dict {cell: 1}.

        >>> klein = ss.examples.klein_bottle()
        >>> squares = [klein.steenrod(1, klein.cohomology(1).cocycle(i)) for i in range(2)]
        >>> any(map(klein.cohomology(2).class_of, squares))
        True
        """
        return steenrod(self._space, as_integer(k, "k, in Sq^k,", 0), cocycle)

    def steenrod_barcode(self, k: int, n: int) -> Array:
        """Compute the barcode of the image of the Steenrod square Sq^k: H^n → H^{n+k}, over GF(2).

        Args:
            k: By how much the square raises the dim.
            n: The dim of the classes that are squared.

        Returns:
            The bars [birth, death), as a sorted array with a row for each.

        >>> ss.examples.klein_bottle().steenrod_barcode(1, 1).tolist()
        [[0.0, inf]]
        """
        k = as_integer(k, "k, in Sq^k,", 0)
        n = as_integer(n, "the dim n", 0)
        exact_dim(self._truncation, n + k)
        return steenrod_barcode(self._space, k, n)

    def plot(
        self,
        kind: str = "barcode",
        *,
        field: FieldLike = 2,
        ax: Axes | None = None,
        xlim: Limits = None,
        log: bool = False,
    ) -> Axes:
        """Draw the bars of all dims.

        Args:
            kind: "barcode" or "diagram".
            field: The coefficients: a prime, a prime power, "Q", or a galois field.
            ax: The matplotlib axes to draw on. By default a new figure is made.
            xlim: The degrees (low, high) to show, of which either may be None. By default, outliers are cut off.
            log: Whether the degrees are on a log scale.

        Returns:
            The matplotlib axes.
        """
        return barcodes_of(self, as_field(field)).barcodes().plot(kind, ax, xlim, log)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(degrees):,}" for degrees in self._space.stored.degrees)
        title = f"{type(self).__name__} with {text.count(len(self), 'cell')}"
        return f"{title} ({sizes} by dim)" if sizes else title


def space_of(complex_: CellComplex[S]) -> S:
    return complex_._space  # noqa: SLF001


def known_dims(complex_: CellComplex[Any]) -> range:
    """Return the dims in which there may be homology, as far as it is known. This lists no cell."""
    space = space_of(complex_)
    max_dim = max_dim_of(space.truncation)
    top = space.top_dim() if max_dim is None else max_dim
    return range(min(top, _HIGHEST_DIM) + 1)


def barcodes_of(complex_: CellComplex[Any], field: Field, most: int | None = None) -> BarcodeView:
    """Return a view of the barcodes of all dims in which they are known, up to the dim `most`."""
    dims = known_dims(complex_)
    if most is not None:
        dims = dims[: most + 1]
    return homology_view(field, partial(complex_.barcode, field=field), dims, max_edge_of(truncation_of(complex_)))
