"""The interface between a complex and a smaller model of it."""

from __future__ import annotations

from abc import abstractmethod
from typing import Protocol, TypeVar

from ..linalg.matrix import GradedMatrix, identity, zeros
from .chain import ChainComplex

C = TypeVar("C", bound="Chains")


class Chains(Protocol):
    """Several chains of one dim: a GradedMatrix, or chains on a space that does not list its cells."""

    def __add__(self: C, other: C, /) -> C: ...


class Retract(Protocol[C]):
    """A free `complex`, the model, with the chain maps ι = `include` and π = `project` and a homotopy h:

        π ι = 1        1 - ι π = ∂ h + h ∂        h ι = 0,  π h = 0,  h h = 0

    None of the three raises a degree. Where the complex is truncated, these hold up to `max_dim`. A chain map f
    induces `target.project(n, f @ source.include(n))` on the models.
    """

    @property
    @abstractmethod
    def complex(self) -> ChainComplex: ...

    @abstractmethod
    def include(self, n: int, chains: GradedMatrix | None = None) -> C:
        """Chains of the model, by default its generators, as chains of the larger complex."""

    @abstractmethod
    def split(self, n: int, chains: C) -> tuple[GradedMatrix, C]:
        """π and h of chains of the larger complex. Finding either finds the other."""

    def project(self, n: int, chains: C) -> GradedMatrix:
        return self.split(n, chains)[0]

    def homotopy(self, n: int, chains: C) -> C:
        """From dim n to dim n + 1."""
        return self.split(n, chains)[1]


class Identity(Retract[GradedMatrix]):
    """A complex as its own model."""

    def __init__(self, chains: ChainComplex) -> None:
        self._chains = chains

    @property
    def complex(self) -> ChainComplex:
        return self._chains

    def include(self, n: int, chains: GradedMatrix | None = None) -> GradedMatrix:
        return identity(self._chains.modules[n].generators, self._chains.field) if chains is None else chains

    def split(self, n: int, chains: GradedMatrix) -> tuple[GradedMatrix, GradedMatrix]:
        return chains, zeros(self._chains.modules[n + 1].generators, chains.column_degrees, chains.field)


class Composite(Retract[C]):
    """A model of a model: `inner` retracts the complex of `outer`."""

    def __init__(self, outer: Retract[C], inner: Retract[GradedMatrix]) -> None:
        self._outer, self._inner = outer, inner

    @property
    def complex(self) -> ChainComplex:
        return self._inner.complex

    def include(self, n: int, chains: GradedMatrix | None = None) -> C:
        return self._outer.include(n, self._inner.include(n, chains))

    def split(self, n: int, chains: C) -> tuple[GradedMatrix, C]:
        halfway, outer_homotopy = self._outer.split(n, chains)
        projected, inner_homotopy = self._inner.split(n, halfway)
        return projected, self._outer.include(n + 1, inner_homotopy) + outer_homotopy
