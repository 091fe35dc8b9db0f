"""The homology over the integers of a complex at one degree."""

from __future__ import annotations

from .complex import IntegerChains, Snapshot
from .decomposition import Decomposition
from .groups import AbelianGroup


def homology_at(chains: IntegerChains, n: int, degree: float) -> AbelianGroup:
    """Return H_n at a degree. The chains must have the dims from n - 1 to n + 1."""
    return Decomposition(Snapshot(chains, degree)).homology(n)
