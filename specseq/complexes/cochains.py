"""Cochain complexes, whose differential raises the dim and never lowers the level.

With its dims and levels negated, a cochain complex is a chain complex. The algorithms see only that one, and users see
only their own numbers. A `CochainResolution` stands between the two.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ..base.arrays import Array
from ..base.immutable import Table
from ..linalg.fields import Field
from ..linalg.matrix import GradedMatrix
from ..modules.bars import CellBars
from ..modules.module import Module
from ..modules.subquotient import Subquotient
from .cocycles import Cocycles
from .outside import ZeroMaps, ZeroModules
from .resolution import Cone, Resolution
from .truncation import Truncation


def _dim_above(n: int) -> int:
    return n + 1


class CochainResolution(Resolution):
    """What computes the cohomology of a cochain complex. `matrices[n]` is the differential from dim n to dim n + 1.

    Attributes:
        negated: The chain complex that has in dim -n the cochains of dim n. It knows nothing of the truncation.
        modules: The cochains, by the user's dims.
        boundaries: The differentials, by the user's dims of their sources.
    """

    def __init__(
        self,
        modules: Mapping[int, Module],
        matrices: Mapping[int, GradedMatrix],
        field: Field,
        truncation: Truncation | None,
    ) -> None:
        self.field = field
        self.truncation = truncation
        self.negated = Cone(
            modules={-n: module for n, module in modules.items()},
            matrices={-n: matrix for n, matrix in matrices.items()},
            field=field,
            truncation=None,
        )
        self.modules: Table[int, Module] = Table(modules, ZeroModules(field))
        differentials = {n: self.negated.boundaries[-n] for n in modules}
        self.boundaries = Table(differentials, ZeroMaps(self.modules, self.modules, _dim_above))

    @property
    def listed(self) -> Cone:
        raise TypeError("this takes a chain complex, not one of cochains: negate the dims, and leave out cochain=True")

    def dims(self) -> Iterable[int]:
        return self.modules

    def free_model(self) -> Cone:
        return self.negated

    def barcode(self, n: int) -> Array:
        return self.negated.barcode(-n)

    def bars(self, n: int) -> CellBars:
        return self.negated.bars(-n)

    def homology(self, n: int) -> Subquotient:
        return self.negated.homology(-n)

    def cocycles(self, n: int) -> Cocycles:
        return self.negated.cocycles(-n)
