"""What is still known of a complex that is truncated above some dim, and perhaps past some degree.

A complex that is whole has None in place of a Truncation. An alpha complex up to a radius *has all dims*: only its
degrees stop. Its truncation changes what is printed and drawn, and never a result.

The generators of a complex by a rule may also stop at a level. Then no homology is known, but the pages are in part.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Protocol, overload

import numpy as np

from ..base.arguments import as_integer
from ..base.arrays import Array, Degrees
from ..display.text import SquaredRadius

_ABOVE_ALL_DIMS = 99  # no simplex of this dim fits in memory with its faces


@dataclass(frozen=True)
class Truncation:
    """Cells stop at dim `max_dim` + 1, so homology is exact up to `max_dim`. Degrees stop at `max_edge`.

    A double complex that is truncated in q alone states the range of its `columns`. It also has the chains that decide
    the entries of total dim `max_dim` + 1, in every column but the first.

    With `max_level`, the generators stop at that level, which the user gave as the argument `level_argument`. The
    user's argument `max_dim` is this one plus `spare_dims`: for a complex by a rule, it is the dim at which generators
    stop.
    """

    max_dim: int
    max_edge: float = np.inf
    columns: tuple[int, int] | None = None
    has_all_dims: bool = False
    max_level: int | None = None
    level_argument: str = "max_level"
    spare_dims: int = 0

    def dim_bound(self, n: int | None = None) -> str:
        """Write the user's argument `max_dim`: as it was given, or as it would have to be to decide the dim n."""
        last_exact = self.max_dim if n is None else n
        return f"max_dim={last_exact + self.spare_dims}"

    def level_bound(self, p: int | None = None) -> str:
        """Write the user's bound on levels: as it was given, or as it would have to be to reach the level p."""
        return f"{self.level_argument}={self.max_level if p is None else p}"

    @overload
    def knows(self, p: int, n: int) -> bool: ...
    @overload
    def knows(self, p: Array, n: Array) -> Array: ...
    def knows(self, p: int | Array, n: int | Array) -> bool | Array:
        """Return whether no missing dim changes the entry at level p and dim n. For arrays, return that for each."""
        is_low_enough = (n <= self.max_dim) | self.has_all_dims
        if self.columns is None:
            return is_low_enough
        first, last = self.columns
        is_decided_above = (n == self.max_dim + 1) & (p > first)
        is_surely_zero = (p < first) | (p > last) | (p > n)
        return is_low_enough | is_decided_above | is_surely_zero


def at_radius(max_radius: float) -> Truncation | None:
    """Return the truncation of an alpha complex, whose degrees are squared radii."""
    last_degree = max_radius * max_radius
    return None if last_degree == np.inf else _in_degrees_alone(last_degree)


def _in_degrees_alone(max_edge: float) -> Truncation:
    return Truncation(_ABOVE_ALL_DIMS, max_edge=max_edge, has_all_dims=True)


def listed_up_to(max_dim: int | None, max_level: int | None, level_argument: str = "max_level") -> Truncation | None:
    """Return the truncation of a complex by a rule, whose generators were listed up to this dim and this level."""
    if max_dim is None and max_level is None:
        return None
    return Truncation(
        max_dim=_ABOVE_ALL_DIMS if max_dim is None else max_dim - 1,
        has_all_dims=max_dim is None,
        max_level=max_level,
        level_argument=level_argument,
        spare_dims=1,
    )


def max_level_of(truncation: Truncation | None) -> int | None:
    """Return the level at which the generators stop, or None if no level is missing."""
    return None if truncation is None else truncation.max_level


def bounds_of(truncation: Truncation | None) -> str:
    """Write the user's arguments that leave entries unknown, such as "max_dim=2". Without any, return ""."""
    bounds = []
    if truncation is not None and not truncation.has_all_dims:
        bounds.append(truncation.dim_bound())
    if truncation is not None and truncation.max_level is not None:
        bounds.append(truncation.level_bound())
    return " and ".join(bounds)


def require_all_levels(truncation: Truncation | None, what: str) -> None:
    """Raise ValueError if generators are missing past some level, since `what` depends on those."""
    if truncation is not None and truncation.max_level is not None:
        raise ValueError(
            f"{what} is unknown: the generators stop at {truncation.level_bound()}, and those of any higher level may "
            "change it. Read the pages E[r] of the spectral sequence, which are known in part."
        )


def max_dim_of(truncation: Truncation | None) -> int | None:
    """Return the highest dim in which homology is known, or None if it is known in all."""
    return None if truncation is None or truncation.has_all_dims else truncation.max_dim


def exact_dim(truncation: Truncation | None, n: int) -> int:
    """Return the dim that a user asks for, or raise ValueError if the truncation leaves its homology unknown."""
    n = as_integer(n, "the dim")
    require_all_levels(truncation, f"the homology in dim {n}")
    if truncation is None or truncation.has_all_dims or n <= truncation.max_dim:
        return n
    relation = "unknown at" if truncation.spare_dims else "above"
    raise ValueError(
        f"dim {n} is {relation} {truncation.dim_bound()}: the complex lacks the cells that decide it. "
        f"Build it with {truncation.dim_bound(n)}."
    )


def in_dims_alone(truncation: Truncation | None) -> Truncation | None:
    """Return the truncation of the same cells under other degrees, to which `max_edge` does not apply."""
    max_dim = max_dim_of(truncation)
    return None if max_dim is None else Truncation(max_dim)


def tightest(*truncations: Truncation | None) -> Truncation | None:
    """Return the truncation up to which all of several complexes are known."""
    common = _tightest_in_dims_and_degrees(truncations)
    lacking_levels = [
        truncation for truncation in truncations if truncation is not None and truncation.max_level is not None
    ]
    if not lacking_levels:
        return common
    lowest = min(lacking_levels, key=attrgetter("max_level"))
    return replace(
        common or _in_degrees_alone(np.inf), max_level=lowest.max_level, level_argument=lowest.level_argument
    )


def _tightest_in_dims_and_degrees(truncations: Sequence[Truncation | None]) -> Truncation | None:
    present = [truncation for truncation in truncations if truncation is not None]
    lacking_dims = [truncation for truncation in present if not truncation.has_all_dims]
    if lacking_dims:
        lowest = min(lacking_dims, key=attrgetter("max_dim"))
        return Truncation(
            max_dim=lowest.max_dim,
            max_edge=min(truncation.max_edge for truncation in lacking_dims),
            spare_dims=lowest.spare_dims,
        )
    # An alpha complex never crops another complex. So the degrees stop where the last of them do, if all of them do.
    if not present or len(present) < len(truncations):
        return None
    return _in_degrees_alone(max(truncation.max_edge for truncation in present))


def cut_truncation(own: Truncation | None, both: Truncation, degrees: Mapping[int, Degrees]) -> Truncation | None:
    """Return the truncation of one end of a map once it is cropped, or None if cropping would leave it as it is.

    Args:
        own: The truncation of that end, which is the source or the target.
        both: The tightest of the two ends' truncations. The end is cropped at its `max_edge`.
        degrees: All degrees of that end, by dim. They are read only if it has no truncation.
    """
    if own is not None:
        return replace(own, max_edge=both.max_edge) if own.max_edge > both.max_edge else None
    if all(of_dim.max(initial=-np.inf) <= both.max_edge for of_dim in degrees.values()):
        return None
    # This end lacks no dim, so its `max_dim` is put above all that it has.
    top_dim = max(degrees.keys())
    return Truncation(max_dim=max(top_dim + 1, both.max_dim), max_edge=both.max_edge)


def max_edge_of(truncation: Truncation | None) -> float:
    """Return the degree at which a bar with a death of inf is known to be alive."""
    if truncation is None:
        return np.inf
    return SquaredRadius(truncation.max_edge) if truncation.has_all_dims else truncation.max_edge


class MaybeTruncated(Protocol):
    """A chain complex, a double complex, a chain map, a space, or a result that was computed from one."""

    @property
    def _truncation(self) -> Truncation | None: ...


def truncation_of(thing: MaybeTruncated) -> Truncation | None:
    """Return the truncation of an object that users hold, from whom it is hidden."""
    return thing._truncation  # noqa: SLF001
