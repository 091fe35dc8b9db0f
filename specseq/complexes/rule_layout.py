"""From the arrays that a user's rules gave to modules and matrices, with errors that name the user's generators.

Each generator lies at a *place*, which is a dim or a bidegree. There is a module for each place, and a matrix from each
place to the one a *step* further. `rule_reading.py` explains the numbers of generators, and strangers.
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from ..base.arrays import Array, Degrees
from ..display import text
from ..linalg.fields import Field
from ..linalg.matrix import GradedMatrix, from_entries
from ..modules.module import Module, free_module
from ..modules.names import Listed
from .rule_reading import Generators, Terms, in_field

Place: TypeAlias = tuple[int, ...]  # (n,) for a dim, or (p, q)


class Layout:
    """The generators that are kept, sorted into their places. Within a place they keep the user's order.

    `places` has a row for each generator, and `members` has the numbers of the kept generators at each place.
    """

    def __init__(self, generators: Generators, places: Array, degrees: Degrees, is_kept: Array) -> None:
        self.generators = generators
        self.places = places
        self.degrees = degrees
        self.members = _by_place(np.flatnonzero(is_kept), places[is_kept])
        self._index_in_module = np.full(len(generators), -1)
        for members in self.members.values():
            self._index_in_module[members] = np.arange(len(members))

    def modules(self, field: Field) -> dict[Place, Module]:
        modules = {}
        for place, members in self.members.items():
            modules[place] = free_module(self.degrees[members], field, Listed(self.generators.at(members)))
        return modules

    def matrices(self, terms: Terms, step: Place, field: Field) -> dict[Place, GradedMatrix]:
        """Return the matrix from each place to the one a step further, of terms that `checked` has returned."""
        matrices = {}
        for place, chosen in _by_place(np.arange(len(terms.sources)), self.places[terms.sources]).items():
            next_place = tuple(np.add(place, step).tolist())
            matrices[place] = from_entries(
                rows=self._index_in_module[terms.targets[chosen]],
                columns=self._index_in_module[terms.sources[chosen]],
                values=terms.coefficients[chosen],
                row_degrees=self.degrees[self.members[next_place]],
                column_degrees=self.degrees[self.members[place]],
                field=field,
            )
        return matrices

    def checked(self, terms: Terms, step: Place, field: Field) -> Terms:
        """Return the terms that are not zero, with coefficients in the field. Each must lead a step further."""
        elements = in_field(terms, self.generators, field)
        terms = terms._replace(coefficients=elements).where(elements != 0)
        self._require_generators(terms)
        self._require_step(terms, step)
        self.require_order(terms, "degree", self.degrees, may_rise=False)
        return terms

    def _require_generators(self, terms: Terms) -> None:
        is_stranger = terms.targets >= len(self.generators)
        if is_stranger.any():
            i = np.argmax(is_stranger)
            stranger = terms.strangers[terms.targets[i] - len(self.generators)]
            raise ValueError(
                f"the {terms.what} of {self.generators.label(terms.sources[i])} holds {text.label(stranger)}, which is "
                "not among the generators: list it, or leave it out"
            )

    def _require_step(self, terms: Terms, step: Place) -> None:
        steps = self.places[terms.targets] - self.places[terms.sources]
        is_wrong = (steps != step).any(axis=1)
        if not is_wrong.any():
            return
        i = np.argmax(is_wrong)
        source = terms.sources[i]
        target = terms.targets[i]
        is_reversed = (steps[i] == np.negative(step)).all()
        remedy = f"For maps that go that way, pass cochain={sum(step) < 0}." if is_reversed else "Check the rules."
        raise ValueError(
            f"{self.generators.label(source)} has {_written(self.places[source])}, so its {terms.what} must have "
            f"{_written(self.places[source] + step)}, but it holds {self.generators.label(target)}, which has "
            f"{_written(self.places[target])}. {remedy}"
        )

    def require_order(self, terms: Terms, what: str, values: Array, *, may_rise: bool) -> None:
        """Check that no term has a higher value than its source, or with `may_rise` that none has a lower one."""
        of_sources = values[terms.sources]
        of_targets = values[terms.targets]
        is_wrong = of_targets < of_sources if may_rise else of_targets > of_sources
        if not is_wrong.any():
            return
        i = np.argmax(is_wrong)
        source = self.generators.label(terms.sources[i])
        target = self.generators.label(terms.targets[i])
        raise ValueError(
            f"{source} has {what} {text.exact(of_sources[i])}, but its {terms.what} holds {target}, which has the "
            f"{'lower' if may_rise else 'higher'} {what} {text.exact(of_targets[i])}. "
            f"Give {target} {'at least' if may_rise else 'at most'} the {what} of {source}."
        )


def _written(place: Array) -> str:
    return f"dim {place[0]}" if len(place) == 1 else f"bidegree {tuple(place.tolist())}"


def _by_place(items: Array, places: Array) -> dict[Place, Array]:
    """Sort items by their rows of `places`. Those at one place keep their order."""
    if not len(items):
        return {}
    order = np.lexsort(places.T[::-1])
    in_order = places[order]
    starts = np.flatnonzero((in_order[1:] != in_order[:-1]).any(axis=1)) + 1
    distinct_places = in_order[[0, *starts]]
    return dict(zip(map(tuple, distinct_places.tolist()), np.split(items[order], starts), strict=True))
