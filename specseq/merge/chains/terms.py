"""Chains in the double complex of a cover, and the names of their cells.

The double complex has at (p, q) the chains of dim q on the intersections of p + 1 pieces. Their level is p, and their
total dim is n = p + q. A cell of it goes by two things. Its *group* is the number of its intersection among those of
level p. Its *key* is a row of integers that names it in the whole space: the vertices of a simplex, or the one number
of a cube. So chains can be written term by term, with no list of all cells.

A merged model is a complex whose generators are some of these cells, ordered by level within each dim.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees, IndexTable
from ...base.forms import Cell
from ...complexes.chain import ChainComplex, known_complex
from ...complexes.filtered import FilteredComplex, known_filtration
from ...complexes.truncation import Truncation
from ...linalg.fields import Field
from ...linalg.indexing import distinct_rows, locate_rows
from ...linalg.matrix import GradedMatrix, entries_of, from_entries, zeros
from ...modules.locations import Site
from ...modules.module import free_module
from ...modules.names import Joined, Names
from ...spaces.core.names import Naming


class Terms(NamedTuple):
    """Several chains at one (p, q), with an entry in each array for each term. Terms on one cell add up."""

    groups: Array  # the intersection in which the term lies
    keys: Array  # the key of its cell in the whole space, as a row
    columns: Array  # the number of the chain that it belongs to
    values: Array  # its coefficient

    @staticmethod
    def join(summands: Sequence[Terms]) -> Terms:
        """Return the sum of one or more, by writing their terms one after another."""
        if len(summands) == 1:
            return summands[0]
        return Terms(
            groups=np.concatenate([terms.groups for terms in summands]),
            keys=np.concatenate([terms.keys for terms in summands]),
            columns=np.concatenate([terms.columns for terms in summands]),
            values=np.concatenate([terms.values for terms in summands]),
        )

    def is_empty(self) -> bool:
        return not len(self.values)

    def take(self, which: Array | slice) -> Terms:
        return Terms(self.groups[which], self.keys[which], self.columns[which], self.values[which])

    def by_group(self) -> Terms:
        """Return the terms sorted by group."""
        return self.take(np.argsort(self.groups, kind="stable"))

    def between(self, first: int, stop: int) -> Terms:
        """Keep the terms whose groups run from `first` up to `stop`. They must be sorted by group."""
        start, end = np.searchsorted(self.groups, [first, stop])
        return self.take(slice(start, end))

    def cech(self, faces: IndexTable, field: Field, first: int = 0) -> Terms:
        """Apply δ, the alternating sum of the inclusions into the intersections of one piece fewer.

        `faces` has a row for each group from `first` on, whose entry i is the group without piece i. The result is
        sorted by group.
        """
        face_groups = faces[self.groups - first].ravel()
        order = np.argsort(face_groups, kind="stable")
        face_count = faces.shape[1]
        terms = self.take(order // face_count)
        omits_odd_piece = order % face_count % 2 == 1
        values = np.where(omits_odd_piece, field.negative(terms.values), terms.values)
        return terms._replace(groups=face_groups[order], values=values)


def sum_of(summands: Iterable[Terms | None]) -> Terms | None:
    """Add chains at one (p, q). None stands for zero, among the summands and as the result."""
    nonzero = [terms for terms in summands if terms is not None and not terms.is_empty()]
    return Terms.join(nonzero) if nonzero else None


class Collected(NamedTuple):
    """Chains with their like terms collected. `matrix` has a column for each chain, and a row for each of `keys`."""

    keys: Array
    matrix: GradedMatrix


def collect(terms: Terms, keys: Array, chain_count: int, field: Field) -> Collected:
    """Add up the like terms of each chain. `keys` has a row for each term, and terms with equal rows are alike."""
    first_places, rows = distinct_rows(keys)
    row_degrees = np.zeros(len(first_places))
    matrix = from_entries(rows, terms.columns, terms.values, row_degrees, np.zeros(chain_count), field)
    return Collected(keys[first_places], matrix)


@dataclass(frozen=True)
class CoverChains:
    """Several chains of one total dim: their terms at each level, and the degree of each chain.

    A level without terms may be left out.
    """

    levels: Mapping[int, Terms]
    degrees: Degrees

    def __add__(self, other: CoverChains) -> CoverChains:
        levels = dict(self.levels)
        for p, terms in other.levels.items():
            levels[p] = Terms.join([levels[p], terms]) if p in levels else terms
        return CoverChains(levels, self.degrees)


class OverlapNames(Names):
    """The names of some cells at one (p, q). A name is (the pieces of the intersection, the cell of the space).

    `pieces` has a row for each intersection of dim p. `groups` and `keys` have an entry for each cell.
    """

    def __init__(self, pieces: Array, groups: Array, naming: Naming, keys: Array) -> None:
        self.pieces = pieces
        self.groups = groups
        self.naming = naming
        self.keys = keys
        self.size = len(groups)
        self.p = pieces.shape[1] - 1

    def at(self, places: Array) -> list[tuple[tuple[int, ...], Cell]]:
        intersections = map(tuple, self.pieces[self.groups[places]].tolist())
        return list(zip(intersections, self.naming.names(self.keys[places]), strict=True))

    def sites(self, places: Array) -> list[Site]:
        """The cover's descent knows the space, and puts its locator in."""
        return [Site(np.arange(len(places)), self.locator, self.keys[places])]

    def locate(self, groups: Array, keys: Array) -> Array:
        """Return the place of each of some cells, or -1."""
        return locate_rows(np.column_stack([self.groups, self.keys]), np.column_stack([groups, keys]))

    def places(self, terms: Terms) -> Array:
        """Return the place of the cell of each term, or -1."""
        return self.locate(terms.groups, terms.keys)


def named_model(
    boundaries: Mapping[int, GradedMatrix],
    names: Mapping[int, Sequence[OverlapNames]],
    field: Field,
    truncation: Truncation | None,
) -> FilteredComplex:
    """Build a merged model from the boundary of each dim, and the names of its generators level by level."""
    modules = {}
    levels = {}
    for n, names_by_level in names.items():
        modules[n] = free_module(boundaries[n].column_degrees, field, Joined(names_by_level))
        sizes = [len(level_names) for level_names in names_by_level]
        levels[n] = np.repeat([level_names.p for level_names in names_by_level], sizes)
    matrices = {n: boundaries[n] for n in modules if n - 1 in modules}
    return known_filtration(known_complex(modules, matrices, field, truncation), levels)


class Level(NamedTuple):
    """The generators of a merged model in one dim and at one level. They stand together, from the place `start` on."""

    names: OverlapNames
    start: int

    @property
    def stop(self) -> int:
        return self.start + len(self.names)

    def rows(self, groups: Array, keys: Array) -> Array:
        """Return the places of some of these generators among all of their dim."""
        return self.start + self.names.locate(groups, keys)


def by_level(model: ChainComplex, n: int) -> dict[int, Level]:
    """Return the generators of dim n of a merged model, by level."""
    all_names = model.modules[n].names
    if not isinstance(all_names, Joined):  # the model has nothing in this dim
        return {}
    with_starts = zip(all_names.parts, all_names.starts, strict=False)
    return {names.p: Level(names, start) for names, start in with_starts if isinstance(names, OverlapNames)}


def model_terms(model: ChainComplex, n: int, chains: GradedMatrix) -> dict[int, Terms]:
    """Write chains of a merged model on the cells that name its generators, by level and sorted by group."""
    rows, columns, values = entries_of(chains)
    levels = {}
    for p, level in by_level(model, n).items():
        at_level = (level.start <= rows) & (rows < level.stop)
        places = rows[at_level] - level.start
        terms = Terms(level.names.groups[places], level.names.keys[places], columns[at_level], values[at_level])
        levels[p] = terms.by_group()
    return levels


def model_chains(model: ChainComplex, n: int, levels: Mapping[int, Terms], degrees: Degrees) -> GradedMatrix:
    """Undo `model_terms`: write terms on cells that name generators as a matrix, whose columns have these degrees."""
    row_degrees = model.modules[n].generators
    model_levels = by_level(model, n)
    chains = zeros(row_degrees, degrees, model.field)
    for p, terms in levels.items():
        if not terms.is_empty():
            rows = model_levels[p].rows(terms.groups, terms.keys)
            chains += from_entries(rows, terms.columns, terms.values, row_degrees, degrees, model.field)
    return chains
