"""What is still known of a complex that was cut off above some dim."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Truncation:
    """Cells stop at dim `max_dim` + 1, so homology is exact up to `max_dim`. Degrees stop at `max_edge`.

    A double complex that is cut in q alone states the range of its `columns`. It also has the chains that decide
    the entries of total dim `max_dim` + 1, in every column but the first.
    """

    max_dim: int
    max_edge: float = np.inf
    columns: tuple[int, int] | None = None

    def knows(self, p: int, n: int) -> bool:
        if self.columns is None:
            return n <= self.max_dim
        first, last = self.columns
        return n <= self.max_dim + (p > first) or not first <= p <= min(last, n)


def check_dim(truncation: Truncation | None, n: int) -> None:
    if truncation is not None and n > truncation.max_dim:
        raise ValueError(
            f"dim {n} is above max_dim={truncation.max_dim}: the complex lacks the cells that decide it. "
            f"Build it with max_dim={n}."
        )


def tightest(*truncations: Truncation | None) -> Truncation | None:
    present = [truncation for truncation in truncations if truncation is not None]
    return (
        Truncation(
            min(truncation.max_dim for truncation in present), min(truncation.max_edge for truncation in present)
        )
        if present
        else None
    )


def max_edge_of(truncation: Truncation | None) -> float:
    return np.inf if truncation is None else truncation.max_edge
