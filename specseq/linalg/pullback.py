"""The free pullback of a map and of the relations of its target."""

from __future__ import annotations

import numpy as np

from .matrix import GradedMatrix, hstack, vstack
from .reduction import Reduction
from .relations import Relations


class FreePullback:
    """The pairs (x, r) with f x + R r = 0: a free module, whose elements are columns with x above r.

    It is the kernel of `equations`. A basis of it would be as large as the complex, so none is ever listed.
    """

    def __init__(self, f: GradedMatrix, relations: Relations) -> None:
        self._f, self._relations = f, relations

    def equations(self) -> GradedMatrix:
        return hstack(self._f, self._relations.basis)

    def lift(self, x: GradedMatrix) -> GradedMatrix:
        """The one pair above each column x, which f must map into the relations."""
        return vstack(x, -self._relations.coordinates(self._f @ x)) if self._relations.matrix.shape[1] else x

    def first(self, pairs: GradedMatrix) -> GradedMatrix:
        """The x of each pair."""
        count = self._f.shape[1]
        return pairs if pairs.shape[0] == count else pairs.take(rows=np.arange(count))


def pullback_legs(f: GradedMatrix, g: GradedMatrix) -> tuple[GradedMatrix, GradedMatrix]:
    """The free pullback: a basis of the pairs (a, b) with f a = g b."""
    pairs = Reduction(hstack(f, -g)).kernel()
    in_f = np.arange(pairs.shape[0]) < f.shape[1]
    return pairs.take(rows=in_f), pairs.take(rows=~in_f)
