"""Where an entry stands on a page, and where its differential goes. The convention lives here alone.

Inside, every sequence is that of a chain complex. The user of a complex of cochains sees all indices negated, and so a
differential d_r of bidegree (r, 1 - r). An `Indexing` goes between the two.
"""

from __future__ import annotations

from typing import NamedTuple

from ..complexes.double import Spot


class Bidegree(NamedTuple):
    """The level p, and q = n - p for the dim n. The differential d^r lowers the level by r, and the dim by 1."""

    p: int
    q: int

    @staticmethod
    def of(p: int, n: int) -> Bidegree:
        """Return the place of level p in dim n."""
        return Bidegree(p, n - p)

    @property
    def n(self) -> int:
        return self.p + self.q

    def target(self, r: int) -> Bidegree:
        """Return the place where the d^r from this one ends."""
        return Bidegree(self.p - r, self.q + r - 1)

    def source(self, r: int) -> Bidegree:
        """Return the place where the d^r into this one starts."""
        return Bidegree(self.p + r, self.q - r + 1)


class Indexing(NamedTuple):
    """How users number one sequence. A `Bidegree` is always a place in the chain complex, and a `Spot` the user's."""

    is_cohomology: bool

    @property
    def sign(self) -> int:
        """The factor that takes a dim or a level from the user to the chain complex, and back."""
        return -1 if self.is_cohomology else 1

    @property
    def script(self) -> str:
        """The sign that puts r above E and d, or for cohomology below them."""
        return "_" if self.is_cohomology else "^"

    def place(self, p: int, q: int) -> Bidegree:
        """Return the place in the chain complex of the user's (p, q)."""
        return Bidegree(self.sign * p, self.sign * q)

    def spot(self, at: Bidegree) -> Spot:
        """Return the plain tuple (p, q) that users see."""
        return self.sign * at.p, self.sign * at.q

    def entry_name(self, r: int | str, at: Bidegree) -> str:
        """Write an entry as users know it, such as E^2[0, 1]."""
        p, q = self.spot(at)
        return f"E{self.script}{r}[{p}, {q}]"

    def step_name(self, p: int) -> str:
        """Write the step of the filtration that has the level p in the chain complex, such as F_2."""
        return f"F^{-p}" if self.is_cohomology else f"F_{p}"
