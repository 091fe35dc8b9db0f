"""The check that all calls over the integers share."""

from __future__ import annotations

import numpy as np

from ..base.arguments import as_degree
from ..display import text
from ..integers.lattices import flint
from .truncation import Truncation


def integral_degree(truncation: Truncation | None, degree: float) -> float:
    """Return the degree at which a user asks for groups, if the complex reaches it and FLINT is there."""
    degree = as_degree(degree, infinite=True)
    if truncation is not None and truncation.max_edge < degree < np.inf:
        raise ValueError(
            f"the complex stops at the degree {text.exact(truncation.max_edge)}, so its groups at {text.exact(degree)} "
            "are unknown: build it further, or leave out the degree for those at its end"
        )
    flint()  # only torsion needs it, but a program should not fail on some data alone
    return degree
