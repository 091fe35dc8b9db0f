"""The list of all cells of a space: the plain route, against which every quicker one is tested."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from ...base.arrays import Array, Degrees, IndexTable, Values
from ...base.immutable import Caching, frozen, remembered
from ...complexes.chain import ChainComplex, known_complex
from ...complexes.retract import Identity, Retract
from ...complexes.truncation import Truncation
from ...linalg.fields import Field
from ...linalg.indexing import first_indices, locate, offsets, ranges
from ...linalg.matrix import GradedMatrix, identity
from ...modules.module import free_module
from .names import AllCells, CellChains, NoCells
from .region import Region

# The cells of one dim in some numbered subcomplexes, as two arrays (groups, cells): the cell at the place `cells[i]`
# lies in the subcomplex `groups[i]`. They are sorted by group, and then by cell.
Members = tuple[Array, Array]


class Stored(Caching):
    """The cells of a space, in arrays by dim. All cells of one dim have the same number of faces.

    The last two faces of a cell must hold all its vertices between them. So a cell lies in a full subcomplex exactly
    if those two do.

    Attributes:
        cells: The names and keys of the cells of each dim.
        degrees: The degree of each cell.
        faces: `faces[n][j, i]` is the place in dim n - 1 of face i of cell j. In dim 0 the table has no columns.
    """

    def __init__(
        self,
        cells: Sequence[AllCells],
        degrees: Sequence[Degrees],
        faces: Sequence[IndexTable],
        minus: Callable[[int], Array],
        truncation: Truncation | None = None,
    ) -> None:
        """`minus(n)` marks the columns of `faces[n]` that have a minus sign in the boundary."""
        self.cells = tuple(cells)
        self.degrees = tuple(map(frozen, degrees[: len(cells)]))
        self.faces = tuple(faces)
        self.truncation = truncation
        self._minus = minus
        self._chains: dict[Field, ChainComplex] = {}
        self._cofaces: dict[int, tuple[Array, Array]] = {}

    def cells_in(self, n: int) -> AllCells:
        """Return the cells of any dim, even one that the space does not reach."""
        return self.cells[n] if 0 <= n < len(self.cells) else NoCells()

    def degrees_in(self, n: int) -> Degrees:
        """Return the degrees of the cells of any dim, even one that the space does not reach."""
        return self.degrees[n] if 0 <= n < len(self.degrees) else np.empty(0)

    def minus_faces(self, n: int) -> Array:
        """Mark the columns of `faces[n]` that have a minus sign in the boundary."""
        return self._minus(n).astype(bool)

    def chains(self, field: Field) -> ChainComplex:
        return remembered(self._chains, field, partial(self._chain_complex, field))

    def model(self, field: Field, max_dim: int | None = None) -> Retract[CellChains]:
        return Unreduced(self, field)

    def _chain_complex(self, field: Field) -> ChainComplex:
        modules = {n: free_module(degrees, field, self.cells[n]) for n, degrees in enumerate(self.degrees)}
        boundaries = {n: self._boundary_matrix(n, field) for n in modules if n > 0}
        # The recipe must not hold `self`, or the cells would outlive their last use.
        recipe = partial(_chains_over, self.cells, self.degrees, self.faces, self._minus, self.truncation)
        return known_complex(modules, boundaries, field, self.truncation, recipe=recipe)

    def face_signs(self, n: int, field: Field) -> Values:
        """Return the coefficient that each column of `faces[n]` has in the boundary."""
        return field.signs(self._minus(n))

    def _boundary_matrix(self, n: int, field: Field) -> GradedMatrix:
        faces = self.faces[n]
        signs = self.face_signs(n, field)
        starts = np.arange(0, faces.size + 1, len(signs))
        coefficients = np.tile(signs, len(faces))
        matrix = GradedMatrix(starts, faces.ravel(), coefficients, self.degrees[n - 1], self.degrees[n], field)
        if self._has_loops():  # then a cell may have one face twice, and the product adds the two entries up
            return identity(matrix.row_degrees, field) @ matrix
        return matrix

    def _has_loops(self) -> bool:
        edges = self.faces[1]
        return bool((edges[:, 0] == edges[:, 1]).any())

    def corners(self, n: int) -> IndexTable:
        """Return a row for each cell of dim n, with the places of its vertices. A row may repeat a vertex."""
        if n >= len(self.faces):
            return np.empty((0, 1), np.int32)
        if n == 0:
            return first_indices(len(self.degrees[0]))[:, None]
        below = self.corners(n - 1)
        return np.column_stack([below[self.faces[n][:, -2]], below[self.faces[n][:, -1]]])

    def spanned(self, region: Region, max_dim: int | None) -> list[Members]:
        """Return by dim the cells of the full subcomplexes on the vertex sets of a region, up to dim `max_dim` + 1.

        The work goes with their number, not with the size of the whole space.
        """
        dim_count = len(self.faces) if max_dim is None else min(len(self.faces), max_dim + 2)
        members = [(region.groups, region.vertices)]
        for n in range(1, dim_count):
            members.append(self._members_above(n, members[-1]))
        return members

    def _members_above(self, n: int, below: Members) -> Members:
        """Return the cells of dim n whose last two faces both lie in one subcomplex."""
        face_groups, faces = below
        starts, by_last_face = remembered(self._cofaces, n, partial(self._by_last_face, n))
        face_numbers, slots = ranges(starts[faces], starts[faces + 1])
        groups = face_groups[face_numbers]
        candidates = by_last_face[slots]

        # A pair (group, cell) is searched and sorted as the one integer group * count + cell.
        face_count = len(self.degrees[n - 1])
        other_faces = groups * face_count + self.faces[n][candidates, -2]
        is_inside = locate(face_groups * face_count + faces, other_faces) >= 0
        cell_count = len(self.degrees[n])
        return np.divmod(np.sort(groups[is_inside] * cell_count + candidates[is_inside]), cell_count)

    def _by_last_face(self, n: int) -> tuple[Array, Array]:
        """Sort the cells of dim n by their last face. Return where those of each face start, and the sorted cells."""
        last_faces = self.faces[n][:, -1]
        starts = offsets(np.bincount(last_faces, minlength=len(self.degrees[n - 1])))
        return starts, np.argsort(last_faces, kind="stable")

    def copies(self, members: Sequence[Members]) -> tuple[list[IndexTable], list[Degrees]]:
        """Return the tables of faces and the degrees of the disjoint union of some subcomplexes."""
        members = [(groups, cells) for groups, cells in members if len(cells)]
        if not members:
            return [], []
        _, vertices = members[0]
        faces = [np.empty((len(vertices), 0), np.int32)]
        for n, ((face_groups, face_cells), (groups, cells)) in enumerate(pairwise(members), 1):
            face_count = len(self.degrees[n - 1])
            wanted = groups[:, None] * face_count + self.faces[n][cells]
            faces.append(np.searchsorted(face_groups * face_count + face_cells, wanted).astype(np.int32))
        degrees = [self.degrees[n][cells] for n, (_, cells) in enumerate(members)]
        return faces, degrees


def _chains_over(
    cells: Sequence[AllCells],
    degrees: Sequence[Degrees],
    faces: Sequence[IndexTable],
    minus: Callable[[int], Array],
    truncation: Truncation | None,
    field: Field,
) -> ChainComplex:
    return Stored(cells, degrees, faces, minus, truncation).chains(field)


class Unreduced(Retract[CellChains]):
    """A list of cells as its own model: `include` and `project` are the identity, and the homotopy is zero."""

    def __init__(self, stored: Stored, field: Field) -> None:
        self._stored = stored
        self._identity = Identity(stored.chains(field))

    @property
    def complex(self) -> ChainComplex:
        return self._identity.complex

    def include(self, n: int, chains: GradedMatrix | None = None) -> CellChains:
        return CellChains(self._stored.cells_in(n), self._identity.include(n, chains))

    def split(self, n: int, chains: CellChains) -> tuple[GradedMatrix, CellChains]:
        on_all_cells = chains.on(self._stored.cells_in(n), self._stored.degrees_in(n))
        projected, zero = self._identity.split(n, on_all_cells)
        return projected, CellChains(self._stored.cells_in(n + 1), zero)
