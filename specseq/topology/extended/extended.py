"""Extended persistence: the pair in which X grows by sublevel sets, and then A by superlevel sets.

The pair is graded by ranks, so that no value is rescaled. With K distinct values, the degrees 0 to K - 1 are the way
up, on which X grows, and the degrees K to 2K - 1 are the way down, on which A grows. Every bar of the pair is finite,
and the ways on which it is born and dies give its kind.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...base.arguments import as_floats
from ...base.arrays import Array, Degrees
from ...base.forms import Cell, Chain, VertexValues
from ...base.immutable import Immutable, Known
from ...complexes.chain import ChainComplex, exact_dims, regraded
from ...complexes.double import DoubleComplex
from ...display import diagrams, text
from ...display.canvas import Axes
from ...display.scale import Limits
from ...linalg.fields import Field, FieldLike, as_field
from ...linalg.indexing import as_barcode, degree_order
from ...linalg.matrix import identity
from ...modules.bars import Bars, parts_of
from ...modules.module import presented
from ...modules.subquotient import Bar, bar_index
from ...pages.sequence import SpectralSequence
from ...spaces.cell_complex import CellComplex, space_of
from ...spaces.door import refuse_algebra
from ...spaces.kinds import SpaceLike, as_unfiltered_space, door_of
from ...spaces.simplicial.listing import is_networkx
from ..pairs.chain_map import sixpack_of
from ..pairs.pair import Pair, Spaces, pair_on_models, unlisted_inclusion
from ..pairs.space_maps import Matrices

KINDS = ("ordinary", "relative", "extended_plus", "extended_minus")


class _Points(NamedTuple):
    """The points of one kind: their (birth, death) in the `values` of the function, and their `rows` in the pair's
    barcode.
    """

    values: Array
    rows: Array


class Extended(Immutable):
    """The extended persistence of a function, as `extended` returns it.

    It can also be built from its parts, as `Extended(space, values, pair)` or as
    `Extended(space, values, rising, falling, field)`. There `values` has the distinct values in rising order, and
    `rising` and `falling` have an array for each dim, with the degree at which each cell enters X and joins A.

    Attributes:
        pair: The pair (X, A) behind it, graded by ranks so that no value is rescaled. With K distinct values, degree i
            < K is the sublevel set of the i-th smallest, and K + i adds the superlevel set of the i-th largest to A.
    """

    def __init__(
        self,
        space: CellComplex[Any],
        values: Degrees,
        rising: Sequence[Degrees] | Pair | None = None,
        falling: Sequence[Degrees] | None = None,
        field: FieldLike | None = None,
        *,
        pair: Pair | None = None,
    ) -> None:
        if pair is None and isinstance(rising, Pair):
            pair = rising
        elif pair is None:
            pair = _pair_of_ranks(space, rising, falling, field)
        self.space = space
        self.pair = pair
        self.field = pair.field
        self._values = np.concatenate([values, values[::-1]])  # the value that each degree of the pair stands for

    @property
    def double_complex(self) -> DoubleComplex:
        """The double complex of `pair`. Its degrees are ranks, which `values_at` turns into values."""
        return self.pair.double_complex

    @property
    def spectral_sequence(self) -> SpectralSequence:
        """The spectral sequence of `pair`. Its degrees are ranks, which `values_at` turns into values."""
        return self.pair.spectral_sequence

    def values_at(self, degrees: ArrayLike) -> Array:
        """Turn degrees of `pair`, which are ranks, into the function values that they stand for.

        Args:
            degrees: An array of any shape, such as the barcode of an entry of a page.

        Returns:
            An array of that shape, in which inf stays inf.
        """
        result = as_floats(degrees, "the degrees")
        is_finite = result != np.inf
        if not np.isin(result[is_finite], np.arange(len(self._values))).all():
            raise ValueError(f"the degrees of this pair are the whole numbers 0 to {len(self._values) - 1}")
        result[is_finite] = self._values[result[is_finite].astype(np.int64)]
        return result

    def _by_kind(self, n: int) -> dict[str, _Points]:
        return self._divided(_barcode(self.pair, n))

    def _divided(self, barcode: Array) -> dict[str, _Points]:
        """Divide a barcode of the pair into the four kinds, each sorted by its values."""
        ranks = barcode.astype(np.int64)
        births, deaths = self._values[ranks].T
        born_on_way_down, dies_on_way_down = (ranks >= len(self._values) // 2).T
        is_extended = ~born_on_way_down & dies_on_way_down
        masks = {
            "ordinary": ~dies_on_way_down,
            "relative": born_on_way_down,
            "extended_plus": is_extended & (births <= deaths),
            "extended_minus": is_extended & (births > deaths),
        }
        by_kind = {}
        for kind, mask in masks.items():
            rows = mask.nonzero()[0]
            rows = rows[degree_order(deaths[rows])]
            rows = rows[degree_order(births[rows])]
            by_kind[kind] = _Points(np.column_stack([births[rows], deaths[rows]]), rows)
        return by_kind

    def diagram(self, n: int) -> dict[str, Array]:
        """Compute the extended diagram.

        Args:
            n: The dim of the homology.

        Returns:
            A dict under the keys "ordinary", "relative", "extended_plus" and "extended_minus". Each holds an array of
            points (birth, death), in the values of the function.
        """
        return {kind: points.values for kind, points in self._by_kind(n).items()}

    def level_set(self, n: int) -> dict[str, Array]:
        """Compute the bars of the homology of the level sets f = t, as t runs through the values.

        Args:
            n: The dim of the homology.

        Returns:
            A dict by the kinds of the two ends: "closed_closed", "closed_open", "open_closed" and "open_open". Each
            holds an array of rows (low, high). At an open end, the level set no longer has the class.

        >>> ss.extended([[0, 1], [1, 2], [0, 2]], [0.5, 1.0, 4.0]).level_set(0)["open_open"].tolist()
        [[0.5, 4.0]]
        """
        diagram = self.diagram(n)
        above = self.diagram(n + 1)
        by_ends = {
            "closed_closed": diagram["extended_plus"],
            "closed_open": diagram["ordinary"],
            "open_closed": above["relative"][:, ::-1],  # these are born at their high end
            "open_open": above["extended_minus"][:, ::-1],
        }
        return {ends: bars[np.lexsort((bars[:, 1], bars[:, 0]))] for ends, bars in by_ends.items()}

    def cells(self, n: int) -> dict[str, list[tuple[Cell, Cell]]]:
        """Find the cells that start and end every point of the diagram.

        Args:
            n: The dim of the homology.

        Returns:
            A dict with the keys of `diagram(n)`, which lists (birth cell, death cell) in the same order.
        """
        bars_by_kind = {kind: self.bars(n, kind) for kind in KINDS}
        return {kind: list(zip(bars.birth_cell, bars.death_cell, strict=True)) for kind, bars in bars_by_kind.items()}

    def bars(self, n: int, kind: str | None = None) -> Bars:
        """Compute the points of the diagram with the cells that start and end them, and the vertices of their values.

        An end on the way down is marked as one `in_subspace`. `evaluate` takes the function alone.

        Args:
            n: The dim of the homology.
            kind: A key of `diagram(n)`. By default the points of all four kinds follow one another, in that order.

        Returns:
            Bars whose births and deaths are values of the function, with a row for each row of `diagram(n)[kind]`.

        >>> B = ss.extended([[0, 1], [1, 2], [0, 2]], [0.5, 1.0, 4.0]).bars(1, "extended_minus")
        >>> np.asarray(B).tolist(), B.birth_at.tolist(), B.death_at.tolist()
        ([[4.0, 0.5]], [[2]], [[0]])
        """
        if kind is not None:
            _check_kind(kind)
        of_pair = self.pair.bars(n)
        by_kind = self._divided(np.asarray(of_pair))
        chosen = by_kind.values() if kind is None else [by_kind[kind]]
        rows = np.concatenate([points.rows for points in chosen])
        values = np.concatenate([points.values for points in chosen])
        parts = parts_of(of_pair).take(rows)
        home = space_of(self.space).locator  # the spaces of the pair have ranks for values
        return Bars(Known(parts._replace(barcode=values, has_one_input=True, home=home)))

    def point(self, n: int, kind: str, i: int) -> Bar:
        """Find the cells that start and end one point of the diagram, and its cycle.

        Args:
            n: The dim of the homology.
            kind: A key of `diagram(n)`.
            i: The row of `diagram(n)[kind]`.

        Returns:
            A Bar, whose ends are values of the function.
        """
        _check_kind(kind)
        points = self._by_kind(n)[kind]
        i = bar_index(i, len(points.rows))
        birth, death = points.values[i].tolist()
        return self.pair.bar(n, int(points.rows[i]))._replace(birth=birth, death=death)

    def cycle(self, n: int, kind: str, i: int) -> Chain:
        """Find the cycle of a point of the diagram. For the kind "relative", it is a relative cycle.

        Args:
            n: The dim of the homology.
            kind: A key of `diagram(n)`.
            i: The row of `diagram(n)[kind]`.

        Returns:
            A dict {cell: coefficient}.
        """
        return self.point(n, kind, i).cycle

    def _diagrams(self, dims: Sequence[int] = ()) -> dict[int, dict[str, Array]]:
        return {n: self.diagram(n) for n in dims or exact_dims(self.pair.target)}

    def plot(self, *dims: int, ax: Axes | None = None, xlim: Limits = None, log: bool = False) -> Axes:
        """Draw the extended diagram, with a colour for each dim and a marker for each kind of point.

        Args:
            *dims: The dims to draw, by default all.
            ax: The matplotlib axes to draw on. By default a new figure is made.
            xlim: The degrees (low, high) to show, of which either may be None. By default, outliers are cut off.
            log: Whether the degrees are on a log scale.

        Returns:
            The matplotlib axes.
        """
        return diagrams.extended(self._diagrams(dims), ax, xlim, log)

    def __repr__(self) -> str:
        rows = [["dim", *KINDS]]
        for n, diagram in self._diagrams().items():
            rows.append([str(n), *(f"{len(diagram[kind]):,}" for kind in KINDS)])
        return f"Extended persistence over {self.field}: the number of points\n{text.table(rows)}"


def _check_kind(kind: str) -> None:
    if kind not in KINDS:
        raise ValueError(f"the kind must be one of {', '.join(KINDS)}, not {kind!r}")


def _barcode(pair: Pair, n: int) -> Array:
    """Return the barcode of H_n(X, A), from those of the two spaces where that is quicker than from the cone.

    A starts to grow only when X is whole. So the finite bars of H_n(X) and of H_{n-1}(A) are bars of the pair as they
    are. The others are the cokernel of the map between the infinite bars of dim n, which is an isomorphism at the end.
    """
    inclusion = unlisted_inclusion(pair)
    if inclusion is None and not _is_quicker_by_spaces(pair):
        return pair.barcode(n)
    rising = pair.target.barcode(n)
    falling = pair.source.barcode(n - 1)
    across = _across_on_cells(pair, n) if inclusion is None else presented(inclusion.on_infinite_bars(n)).barcode()
    bars = np.concatenate([rising, falling, across])
    births, deaths = bars[bars[:, 1] < np.inf].T
    return as_barcode(births, deaths)


def _is_quicker_by_spaces(pair: Pair) -> bool:
    """Tell whether a listed pair may do without its cone, and gains by that.

    A graph does not gain, since most of its bars are born on the way up and die on the way down. A pair that a user
    has built may not be that of a sweep, in which A has the cells of X and starts after it.
    """
    rising = pair.target
    falling = pair.source
    if max(rising.modules, default=0) < 2 or not rising.is_free or not falling.is_free:
        return False
    ups = [module.generators for module in rising.modules.values()]
    downs = [module.generators for module in falling.modules.values()]
    if list(map(len, ups)) != list(map(len, downs)):
        return False
    return bool(max(up.max(initial=-np.inf) for up in ups) < min(down.min(initial=np.inf) for down in downs))


def _across_on_cells(pair: Pair, n: int) -> Array:
    """Return the bars of a listed pair that are born on the way up and die on the way down."""
    pairing = sixpack_of(pair).pairing
    born = pairing.target.essential(n)
    killers = pairing.source.essential(n)
    if len(born) > 1:  # otherwise there is only one way to pair them
        born, killers = pairing.lasting(n)
    return np.column_stack([pairing.target.degrees(n)[born], pairing.source.degrees(n)[killers]])


def _pair(rising: CellComplex[Any], falling: CellComplex[Any], field: Field) -> Pair:
    """Build the pair (X, A) of the same cells under two sets of degrees: X is `rising`, and A is `falling`."""
    if not space_of(rising).is_listed:
        return pair_on_models(rising, falling, field)
    return _pair_of_chains(rising.chains(field), falling.chains(field), Spaces(rising, falling))


def _pair_of_ranks(
    space: CellComplex[Any],
    rising: Sequence[Degrees] | Pair | None,
    falling: Sequence[Degrees] | None,
    field: FieldLike | None,
) -> Pair:
    """Build the pair of a space whose cells have, by dim, the degrees `rising` in X and `falling` in A."""
    if rising is None or isinstance(rising, Pair) or falling is None or field is None:
        raise TypeError("Extended needs either a pair, or all of rising, falling and field: ss.extended finds these")
    chains = space.chains(field)
    return _pair_of_chains(regraded(chains, dict(enumerate(rising))), regraded(chains, dict(enumerate(falling))))


def _pair_of_chains(rising: ChainComplex, falling: ChainComplex, spaces: Spaces | None = None) -> Pair:
    return Pair(falling, rising, partial(_identities, rising, falling), spaces)


def _identities(rising: ChainComplex, falling: ChainComplex) -> Matrices:
    """Return the inclusion of A in X, which takes each cell to itself."""
    return {
        n: identity(module.generators, rising.field).with_degrees(columns=falling.modules[n].generators)
        for n, module in rising.modules.items()
    }


def node_values(space: Any, values: Any) -> Any:
    """Look up the values if they are the name of an attribute of a graph's nodes. Any others pass through."""
    if isinstance(values, str) and is_networkx(space):
        return {node: data[values] for node, data in space.nodes.items() if values in data}
    return values


def extended(simplices: SpaceLike, values: VertexValues | str | None = None, *, field: FieldLike = 2) -> Extended:
    """Compute the extended persistence of a function on the vertices.

    Args:
        simplices: A list or an array of simplices (such as the triangles of a mesh), a complex, a networkx graph, or
            what `cubical` returns, which has its own values. With `superlevel=True` those are the negated array, so
            the sweep goes down the image first, and the points of the diagram are negated values.
        values: The function, in any form that `lower_star` takes, or the name of an attribute of a graph's nodes. For a
            complex it is by default the degrees of the vertices.
        field: The coefficients: a prime, a prime power, "Q", or a galois field.

    Returns:
        An Extended, whose `diagram(n)` holds the points.

    >>> circle = ss.extended([[0, 1], [1, 2], [0, 2]], [0.5, 1.0, 4.0])
    >>> circle.diagram(0)["extended_plus"].tolist(), circle.diagram(1)["extended_minus"].tolist()
    ([[0.5, 4.0]], [[4.0, 0.5]])
    """
    refuse_algebra(simplices)
    if values is None and not isinstance(simplices, CellComplex):
        raise ValueError("extended needs values on the vertices; for an image or a volume, pass cubical(array)")
    door = door_of(as_unfiltered_space(simplices))
    heights = door.heights(node_values(simplices, values))

    is_present = heights < np.inf
    distinct, ranks = np.unique(heights[is_present], return_inverse=True)
    way_up = np.full(heights.shape, np.inf)
    way_up[is_present] = ranks
    way_down = np.full(heights.shape, np.inf)
    way_down[is_present] = 2 * len(distinct) - 1 - ranks

    pair = _pair(door.sublevel_sets(way_up), door.sublevel_sets(way_down), as_field(field))
    return Extended(door.sublevel_sets(heights), distinct.astype(np.float64), pair)
