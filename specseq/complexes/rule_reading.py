"""Reading a user's generators, and the rules that describe them, into arrays.

A *rule* is a function or a dict that says something of each generator: its dim, its degree, or its boundary. A
generator's *number* is its place in the user's list. A *stranger* is something in a boundary that is not in that list.

Each rule is applied by `map`, and its answers are converted all at once. Only when that fails do we look for the
generator that is to blame.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Sized
from functools import partial
from itertools import chain, filterfalse, islice, repeat
from numbers import Integral
from operator import methodcaller
from reprlib import repr as brief
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from ..base.arguments import EXACT_INTEGERS, as_floats
from ..base.arrays import Array, Degrees, Values
from ..base.forms import ChainLike
from ..base.limits import check_size, limit
from ..display import text
from ..linalg.fields import Field, exact_array
from ..linalg.indexing import join
from ..modules.module import check_entries

T = TypeVar("T")
Rule: TypeAlias = Callable[[Any], T] | Mapping[Any, T]

_CHUNK = 200  # generators whose boundaries are held at one time; more would keep Python's garbage collector busy
# Python objects are slow to make and large. So an iterator is taken to be endless at a tenth of the limit on cells,
# though not before this many generators.
_SURELY_READ = 1_000_000


class Generators:
    """A user's generators, checked. `names` lists them, and `numbers` has the place of each in that list."""

    def __init__(self, generators: Iterable[Hashable]) -> None:
        self.names = _listed(generators)
        try:
            self.numbers = dict(zip(self.names, range(len(self.names)), strict=True))
        except TypeError:
            culprit = self.names[_first_failure(set, self.names)]
            raise TypeError(f"the generator {brief(culprit)} has no hash: use a tuple or a frozenset") from None
        if len(self.numbers) < len(self.names):
            ((repeated, _),) = Counter(self.names).most_common(1)
            raise ValueError(f"the generator {text.label(repeated)} is listed twice: give each its own name")

    def __len__(self) -> int:
        return len(self.names)

    def at(self, numbers: Array) -> list[Hashable]:
        return list(map(self.names.__getitem__, numbers.tolist()))

    def label(self, number: int) -> str:
        return text.label(self.names[number])

    def integers(self, rule: Rule[int], what: str) -> Array:
        """Return the integer that a rule gives to each generator. `what` is the name of the rule's argument."""
        return self._numbers(rule, what, _as_integers, wanted="an integer, up to 2**53")

    def pairs(self, rule: Rule[tuple[int, int]], what: str) -> Array:
        """Return the two integers that a rule gives to each generator, as the rows of an array."""
        return self._numbers(rule, what, _as_pairs, wanted="a pair (p, q) of integers")

    def degrees(self, rule: Rule[float] | None) -> Degrees:
        """Return the degree of each generator, which without a rule is 0."""
        if rule is None:
            return np.zeros(len(self))
        return self._numbers(rule, "degree", _as_degrees, wanted="a real number, or inf if it never enters")

    def _numbers(self, rule: Rule[Any], what: str, convert: Callable[[list[Any]], Array], wanted: str) -> Array:
        answers = _answers(rule, self.names, what)
        try:
            return convert(answers)
        except ValueError:
            i = _first_failure(convert, answers)
            raise ValueError(f"the {what} of {self.label(i)} is {brief(answers[i])}, but must be {wanted}") from None


def _listed(generators: Iterable[Hashable]) -> list[Hashable]:
    """Return the generators as a list, unless they pass the limit on cells."""
    if not isinstance(generators, Iterable):
        raise TypeError(f"generators must be a list or another iterable, such as range(5), not {brief(generators)}")
    if isinstance(generators, Sized):
        count = _length(generators)
        check_size(count, "there are {} generators", "List fewer, and say how far with max_dim or max_level")
        return generators.tolist() if isinstance(generators, np.ndarray) else list(generators)
    most = min(limit("cells"), max(limit("cells") // 10, _SURELY_READ))
    names = list(islice(generators, most + 1))
    remedy = "Make it end, and say where with max_dim or max_level. If it does end, pass it as a list"
    check_size(len(names), "the iterator has given {} generators", remedy, most=most)
    return names


def _length(generators: Sized) -> int:
    if isinstance(generators, range):  # whose length may be too large for `len`
        return max(0, -((generators.start - generators.stop) // generators.step))
    return len(generators)


def _is_table(rule: object) -> bool:
    """Tell whether a rule is a dict, or something like it, such as a pandas Series."""
    return hasattr(rule, "keys") and not callable(rule)


def as_function(rule: Any, what: str) -> Callable[[Hashable], Any]:
    """Return a rule as a function. That of a dict raises KeyError for what it lacks."""
    if _is_table(rule):
        return rule.__getitem__
    if not callable(rule):
        raise TypeError(f"{what} must be a function or a dict on the generators, not {brief(rule)}")
    return rule


def _answers(rule: Rule[Any], names: Sequence[Hashable], what: str) -> list[Any]:
    """Apply a rule to each name. An error that the user's function raises gets a note that names the generator."""
    function = as_function(rule, what)
    answers: list[Any] = []
    try:
        answers.extend(map(function, names))  # which keeps the answers before a failure
        if len(answers) < len(names):
            raise RuntimeError("the rule raised StopIteration")  # which `extend` took for the end of the names
    except Exception as error:
        culprit = text.label(names[len(answers)])
        if isinstance(error, KeyError) and _is_table(rule):
            raise ValueError(f"{what} has no entry for the generator {culprit}: give it one") from None
        error.add_note(f"The rule {what} raised this for the generator {culprit}.")
        raise
    return answers


def _first_failure(convert: Callable[[list[Any]], object], items: list[Any]) -> int:
    """Return the place of the first item that cannot be converted, by halving a list that cannot."""
    start = 0
    stop = len(items)
    while stop - start > 1:
        middle = (start + stop) // 2
        try:
            convert(items[start:middle])
            start = middle
        except (TypeError, ValueError):
            stop = middle
    return start


def _as_floats(answers: list[Any], shape: tuple[int, ...]) -> Array:
    """Convert answers that each have this shape."""
    floats = as_floats(answers, "the answers") if answers else np.empty((0, *shape))
    if floats.shape[1:] != shape:
        raise ValueError("an answer has another shape")
    return floats


def _as_integers(answers: list[Any], shape: tuple[int, ...] = ()) -> Array:
    floats = _as_floats(answers, shape)
    if not ((floats == np.round(floats)) & (np.abs(floats) <= EXACT_INTEGERS)).all():
        raise ValueError("an answer is not whole")
    return floats.astype(np.int64)


def _as_pairs(answers: list[Any]) -> Array:
    return _as_integers(answers, shape=(2,))


def _as_degrees(answers: list[Any]) -> Degrees:
    degrees = _as_floats(answers, shape=())
    if not (degrees > -np.inf).all():
        raise ValueError("an answer is nan or -inf")
    return degrees


class Terms(NamedTuple):
    """The terms of all boundaries: that of the generator `sources[i]` holds `targets[i]` with `coefficients[i]`.

    The strangers are numbered on from the generators, in the order of `strangers`. The coefficients are the user's own
    numbers, and not yet elements of a field. `what` is the name of the rule's argument.
    """

    what: str
    sources: Array
    targets: Array
    coefficients: Array
    strangers: list[Hashable]

    def where(self, keep: Array) -> Terms:
        return self._replace(
            sources=self.sources[keep], targets=self.targets[keep], coefficients=self.coefficients[keep]
        )


def read_terms(rule: Rule[ChainLike], generators: Generators, sources: Array, what: str) -> Terms:
    """Ask a rule for the boundaries of the generators that have these numbers. What a dict leaves out has none."""
    if _is_table(rule):
        rule = _zero_elsewhere(rule, generators, what)
    function = as_function(rule, what)
    numbers = dict(generators.numbers)  # which the strangers join
    counts = []
    targets = []
    coefficients = [np.empty(0, np.int64)]
    term_count = 0
    for start in range(0, len(sources), _CHUNK):
        chains = _chains(function, generators.at(sources[start : start + _CHUNK]), what)
        counts.append(np.fromiter(map(len, chains), np.int64, len(chains)))
        term_count += int(counts[-1].sum())
        check_entries(term_count, "the complex")
        targets.append(_numbered(list(chain.from_iterable(chains)), numbers))
        coefficients.append(_as_array(list(chain.from_iterable(map(methodcaller("values"), chains)))))
    return Terms(
        what=what,
        sources=np.repeat(sources, join(counts, np.int64)),
        targets=join(targets, np.int64),
        coefficients=np.concatenate(coefficients),
        strangers=list(islice(numbers, len(generators), None)),
    )


def _zero_elsewhere(table: Any, generators: Generators, what: str) -> Callable[[Hashable], ChainLike]:
    """Return the function of a dict of boundaries, all of whose keys must be generators."""
    for stranger in filterfalse(generators.numbers.__contains__, table.keys()):
        raise ValueError(f"{what} has an entry for {text.label(stranger)}, which is not among the generators: list it")
    return partial(_entry_or_zero, table)


def _entry_or_zero(table: Mapping[Hashable, ChainLike], name: Hashable) -> ChainLike:
    return table.get(name, {})


def _chains(function: Callable[[Hashable], Any], names: list[Hashable], what: str) -> list[Mapping[Hashable, Any]]:
    """Return the boundary of each name as a dict {generator: coefficient}."""
    answers = _answers(function, names, what)
    try:
        return _as_dicts(answers)
    except TypeError:
        i = _first_failure(_as_dicts, answers)
        raise TypeError(
            f"the {what} of {text.label(names[i])} is {brief(answers[i])}, but must be a dict "
            "{generator: coefficient} or a list of generators. For zero, give {}."
        ) from None


def _as_dicts(answers: list[Any]) -> list[Mapping[Hashable, Any]]:
    if all(issubclass(kind, Mapping) for kind in set(map(type, answers))):
        return answers
    return list(map(_as_dict, answers))


def _as_dict(answer: object) -> Mapping[Hashable, Any]:
    if isinstance(answer, Mapping):
        return answer
    if not isinstance(answer, list | set):  # a tuple or a string might as well be one generator
        raise TypeError("it is no chain")
    return Counter(answer)


def _numbered(names: list[Hashable], numbers: dict[Hashable, int]) -> Array:
    """Return the number of each name. Names that `numbers` lacks are added to it, under the next numbers."""
    found = np.fromiter(map(numbers.get, names, repeat(-1)), np.int64, len(names))
    is_new = found < 0
    new_names = list(map(names.__getitem__, np.flatnonzero(is_new).tolist()))
    distinct = dict.fromkeys(new_names)
    numbers.update(zip(distinct, range(len(numbers), len(numbers) + len(distinct)), strict=True))
    found[is_new] = list(map(numbers.__getitem__, new_names))
    return found


def _as_array(coefficients: list[Any]) -> Array:
    """Return coefficients as int64 if they all fit, and otherwise as the objects that they are."""
    if all(issubclass(kind, Integral) for kind in set(map(type, coefficients))):
        integers = exact_array(coefficients)
        if np.can_cast(integers.dtype, np.int64):
            return integers.astype(np.int64)
    return np.fromiter(coefficients, object, len(coefficients))


def in_field(terms: Terms, generators: Generators, field: Field) -> Values:
    """Return the coefficients of the terms as elements of a field."""
    try:
        return field.elements(terms.coefficients)
    except ValueError:
        coefficients = terms.coefficients.tolist()
    i = _first_failure(lambda some: field.elements(_as_array(some)), coefficients)
    what = f"the {terms.what} of {generators.label(terms.sources[i])}"
    return field.elements(terms.coefficients, what)  # which fails again, and now names the generator
