"""Chains on the intersections of a cover, and the names of their cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..covers.nerve import Nerve
from ..linalg.arrays import Array, Degrees
from ..linalg.fields import Field
from ..linalg.indexing import locate_rows
from ..modules.names import Names


class Terms(NamedTuple):
    """Chains of one dim on intersections of one dim, term by term. `columns` says which chain a term belongs to."""

    groups: Array
    keys: Array  # of the cells, in the whole space
    columns: Array
    values: Array

    @staticmethod
    def join(parts: Sequence[Terms]) -> Terms:
        return parts[0] if len(parts) == 1 else Terms(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, which: Array | slice) -> Terms:
        return Terms(*(array[which] for array in self))

    def by_group(self) -> Terms:
        return self.take(np.argsort(self.groups, kind="stable"))

    def between(self, first: int, stop: int) -> Terms:
        """Of sorted terms, those on a range of intersections."""
        return self.take(slice(*np.searchsorted(self.groups, [first, stop])))

    def cech(self, nerve: Nerve, p: int, field: Field) -> Terms:
        """δ: the alternating sum of the inclusions into the intersections of one piece fewer, sorted by those."""
        faces = nerve.simplices.faces[p][self.groups].ravel()
        order = np.argsort(faces, kind="stable")
        terms = self.take(order // (p + 1))
        values = np.where(order % (p + 1) % 2, field.negative(terms.values), terms.values)
        return terms._replace(groups=faces[order], values=values)


@dataclass(frozen=True)
class CoverChains:
    """Chains of one total dim in the double complex of a cover, with their degrees.

    A level without terms is left out.
    """

    levels: Mapping[int, Terms]
    degrees: Degrees

    def __add__(self, other: CoverChains) -> CoverChains:
        parts = (self.levels, other.levels)
        joined = {p: Terms.join([part[p] for part in parts if p in part]) for p in {*self.levels, *other.levels}}
        return CoverChains(joined, self.degrees)


class OverlapNames(Names):
    """Cells of one (p, q), named (the pieces of the intersection, the simplex)."""

    def __init__(self, pieces: Array, groups: Array, labels: Array, simplices: Array) -> None:
        self.pieces, self.groups, self.labels, self.simplices = pieces, groups, labels, simplices
        self.size = len(groups)

    def at(self, places: Array) -> list[Any]:
        pieces, simplices = self.pieces[self.groups[places]].tolist(), self.labels[self.simplices[places]].tolist()
        return list(zip(map(tuple, pieces), map(tuple, simplices), strict=True))

    def places(self, terms: Terms) -> Array:
        """The place of the cell of each term, or -1."""
        return locate_rows(np.column_stack([self.groups, self.simplices]), np.column_stack([terms.groups, terms.keys]))
