"""The names of generators.

The place of a generator is its number in its module. A large module would spend more on its names than on its matrix,
so `Names` is a sequence that works a name out only when it is asked for. Each subclass is one rule for doing so.
"""

from __future__ import annotations

import re
from abc import abstractmethod
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.immutable import Caching, cached
from ..display import text
from ..display.console import printable
from ..linalg.indexing import offsets
from .locations import BY_NUMBER, Locator, Site

_MOST_COMPARED = 10_000  # the names of a larger direct sum are not worked out to see whether they differ
_MOST_PRINTED = 10
_PLACE = "(0|[1-9][0-9]{0,9})"  # no leading zeros, and no more digits than a 32-bit place has


class Names(Caching, Sequence[Any]):
    """A sequence of `size` names. A subclass sets `size` and defines `at`."""

    size: int
    locator: Locator = BY_NUMBER  # the cells of a space have that of their space

    @abstractmethod
    def at(self, places: Array) -> list[Any]:
        """Return the names at these places."""

    @cached
    def _places(self) -> dict[Hashable, int]:
        return dict(zip(self[:], range(self.size), strict=True))

    def find(self, names: Sequence[Any]) -> tuple[Array, Array]:
        """Return the place of each name, or -1, and whether it names its generator in the opposite orientation.

        Only the names of cells have an orientation: the edge (1, 0) is minus the edge (0, 1).
        """
        keys = (tuple(name) if isinstance(name, list) else name for name in names)
        places = np.array([self._places.get(key, -1) for key in keys], np.int64)
        return places, np.zeros(len(names), bool)

    def take(self, places: Array) -> Names:
        """Return the names at these places, without working them out."""
        return Picked(self, places)

    def sites(self, places: Array) -> list[Site]:
        """Return where the generators at these places lie. Row i of the result stands for `places[i]`."""
        if not self.size:
            return []
        return [Site(np.arange(len(places)), self.locator, places[:, None])]

    def label(self, place: int) -> str:
        """Return one name as it is printed."""
        return text.label(self[place])

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, key: int | slice) -> Any:
        chosen = range(self.size)[key]  # a range reads negative places and slices as a list does
        if isinstance(key, slice):
            return self.at(np.array(chosen, np.int64))
        (name,) = self.at(np.array([chosen]))
        return name

    def __iter__(self) -> Iterator[Any]:
        return iter(self[:])

    def __contains__(self, name: object) -> bool:
        return place_of(self, name) >= 0

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str):  # it is a sequence too, but the names x and y are not "xy"
            return False
        return isinstance(other, Sequence) and self[:] == list(other)

    def __repr__(self) -> str:
        first_few = [repr(name) for name in self[:_MOST_PRINTED]]
        return printable(f"[{text.listing(first_few, self.size)}]")


def place_of(names: Names, name: object) -> int:
    """Return the place of one name, or -1."""
    places, _ = names.find([name])
    return int(places[0])


class Numbered(Names):
    """A letter followed by the place: x0, x1, and so on."""

    def __init__(self, size: int, letter: str = "x") -> None:
        self.size = size
        self.letter = letter

    def at(self, places: Array) -> list[Any]:
        return [f"{self.letter}{place}" for place in places.tolist()]

    def find(self, names: Sequence[Any]) -> tuple[Array, Array]:
        matches = (re.fullmatch(self.letter + _PLACE, str(name)) for name in names)
        numbers = np.array([int(match.group(1)) if match else -1 for match in matches], np.int64)
        places = np.where(numbers < self.size, numbers, -1)
        return places, np.zeros(len(names), bool)


class Listed(Names):
    """Names that are stored one by one, such as those that a user chose."""

    def __init__(self, names: Iterable[Hashable]) -> None:
        self.names = tuple(names)
        self.size = len(self.names)

    def at(self, places: Array) -> list[Any]:
        return list(map(self.names.__getitem__, places.tolist()))


class Rows(Names):
    """Tuples of labels: name i holds `labels[j]` for each j in row i of `rows`. With `tags`, it is (that, tags[i])."""

    def __init__(self, labels: Array, rows: Array, tags: Array | None = None) -> None:
        self.labels = labels
        self.rows = rows
        self.tags = tags
        self.size = len(rows)

    def at(self, places: Array) -> list[Any]:
        names = list(map(tuple, self.labels[self.rows[places]].tolist()))
        return names if self.tags is None else list(zip(names, self.tags[places].tolist(), strict=True))


class Picked(Names):
    """A selection from other names: name i is `names[places[i]]`."""

    def __init__(self, names: Names, places: Array) -> None:
        self.names = names
        self.places = places
        self.size = len(places)
        self.locator = names.locator

    def at(self, places: Array) -> list[Any]:
        return self.names.at(self.places[places])

    def sites(self, places: Array) -> list[Site]:
        return self.names.sites(self.places[places])


class OrNone(Picked):
    """A selection from other names, in which the place -1 gives None. That lies nowhere."""

    def at(self, places: Array) -> list[Any]:
        is_named = self.places[places] >= 0
        result = np.full(len(places), None)
        result[is_named] = _as_objects(super().at(places[is_named]))
        return result.tolist()

    def sites(self, places: Array) -> list[Site]:
        (rows,) = (self.places[places] >= 0).nonzero()
        return _in_rows(super().sites(places[rows]), rows)


class InSubspace(Names):
    """The `names` of cells of a subspace, which lies so many steps inside the space that has the locator `whole`."""

    def __init__(self, names: Names, whole: Locator, depth: int = 1) -> None:
        self.names = names
        self.whole = whole
        self.depth = depth
        self.size = len(names)

    def at(self, places: Array) -> list[Any]:
        return self.names.at(places)

    def sites(self, places: Array) -> list[Site]:
        return [site.in_subspace(self.whole, self.depth) for site in self.names.sites(places)]


def _as_objects(names: list[Any]) -> Array:
    return np.fromiter(names, object, len(names))  # np.array would unpack tuples into an axis


def _in_rows(sites: list[Site], rows: Array) -> list[Site]:
    """Return the sites of a sublist, as sites of the list in which it has these rows."""
    return [site._replace(rows=rows[site.rows]) for site in sites]


class Joined(Names):
    """The names of a direct sum, one summand after another.

    `parts[i]` holds the names of summand i, which begin at the place `starts[i]`. With `tags`, each of its names
    becomes the pair (tags[i], name).
    """

    def __init__(self, parts: Sequence[Names], tags: Sequence[Hashable] | None = None) -> None:
        self.parts = tuple(parts)
        self.tags = tags
        self.starts = offsets([len(names) for names in parts])
        self.size = int(self.starts[-1])

    def at(self, places: Array) -> list[Any]:
        result = np.empty(len(places), object)
        summands = np.searchsorted(self.starts, places, side="right") - 1
        for i in np.unique(summands).tolist():
            is_in_summand = summands == i
            names = self.parts[i].at(places[is_in_summand] - self.starts[i])
            if self.tags is not None:
                names = [(self.tags[i], name) for name in names]
            result[is_in_summand] = _as_objects(names)
        return result.tolist()

    def sites(self, places: Array) -> list[Site]:
        sites = []
        for i, part in enumerate(self.parts):
            (rows,) = ((self.starts[i] <= places) & (places < self.starts[i + 1])).nonzero()
            of_part = _in_rows(part.sites(places[rows] - self.starts[i]), rows)
            sites += of_part if self.tags is None else [site._replace(tag=self.tags[i]) for site in of_part]
        return sites


class Products(Names):
    """The names "a⊗b" of a tensor product, for each a in `left` and b in `right`, with b running fastest."""

    def __init__(self, left: Names, right: Names, sign: str = "⊗") -> None:
        self.left = left
        self.right = right
        self.sign = sign
        self.size = len(left) * len(right)

    def at(self, places: Array) -> list[Any]:
        left_places, right_places = np.divmod(places, max(len(self.right), 1))
        pairs = zip(self.left.at(left_places), self.right.at(right_places), strict=True)
        return [f"{text.label(a)}{self.sign}{text.label(b)}" for a, b in pairs]


def as_names(names: Iterable[Hashable] | None, count: int) -> Names:
    """Return a user's names for `count` generators, checked. By default they are x0, x1, and so on."""
    if names is None:
        return Numbered(count)
    result = names if isinstance(names, Names) else Listed(names)
    if len(result) != count:
        raise ValueError(f"there are {len(result)} names for {count} generators: give one name to each")
    if isinstance(result, Listed) and len(set(result.names)) < count:
        repeated = next(name for name, times in Counter(result.names).items() if times > 1)
        raise ValueError(f"two generators are named {repeated!r}: give each its own name")
    return result


def summed_names(summands: Sequence[Names]) -> Names:
    """Return the names of a direct sum. Users' names stay if they all differ, or else get their summand's number."""
    size = sum(len(names) for names in summands)
    if all(isinstance(names, Numbered) for names in summands):
        return Numbered(size)
    if size <= _MOST_COMPARED:
        untagged = Listed(Joined(summands))
        if len(set(untagged.names)) == size:
            return untagged
    return Joined(summands, tags=range(len(summands)))
