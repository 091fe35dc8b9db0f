"""Betti numbers, read off barcodes."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from ...base.arguments import as_degree
from ...base.arrays import Array
from ...complexes.truncation import Truncation
from ...display import text


def betti_numbers(
    barcode: Callable[[int], Array], dims: Iterable[int], degree: float, truncation: Truncation | None
) -> list[int]:
    """Return for each dim the number of bars that are alive at a degree. At inf, those are the infinite ones."""
    degree = as_degree(degree, infinite=True)
    if truncation is not None and truncation.max_edge < degree < np.inf:
        raise ValueError(
            f"the complex stops at the degree {text.exact(truncation.max_edge)}, so its Betti numbers at "
            f"{text.exact(degree)} are unknown: build it further, or leave out the degree for those at its end"
        )
    return [_count_alive(barcode(n), degree) for n in dims]


def _count_alive(barcode: Array, degree: float) -> int:
    births, deaths = barcode.T
    is_alive = (births <= degree) & ((degree < deaths) | (deaths == np.inf))
    return int(is_alive.sum())
