"""The forms in which a partial order arrives: a directed graph, a dict, or pairs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice, repeat
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...base.arguments import as_degrees
from ...base.arrays import Array
from ...base.forms import Vertex
from ...base.limits import check_size, limit
from ..core.containers import entries, is_array
from ..simplicial.labels import as_labels, number_vertices
from ..simplicial.listing import NetworkxGraph, is_networkx
from .flags import Edges

# A networkx DiGraph, a dict {element: the elements above it}, or pairs (lower, higher) in a list or a table.
Poset: TypeAlias = Mapping[Any, Any] | Iterable[Any]

_FORMS = "a poset must be a networkx DiGraph, a dict {element: the elements above it}, or a list of pairs (x, y)"


class Relations(NamedTuple):
    """The `labels` of the elements, and an edge between their numbers for each relation x < y that the user gave."""

    labels: Array
    edges: Edges


def as_relations(poset: Poset, weight: str | None) -> Relations:
    """Read a poset. Without a `weight`, a relation holds as soon as its two elements are there."""
    if is_networkx(poset):
        return _from_graph(poset, weight)
    if weight is not None:
        raise TypeError("weight names an attribute of the edges of a networkx DiGraph: pass such a graph, or no weight")
    if isinstance(poset, Mapping) and not hasattr(poset, "isdisjoint"):  # the edges of a graph are a set as well
        return _from_dict(poset)
    return _numbered(elements=[], ends=_ends_of_pairs(poset))


def _from_graph(graph: NetworkxGraph, weight: str | None) -> Relations:
    if not graph.is_directed():
        raise ValueError(
            "the graph is not directed, so it orders nothing: pass a networkx DiGraph. For the cliques of a graph, "
            "use from_networkx"
        )
    ends = list(chain.from_iterable(graph.edges()))
    if weight is None:
        return _numbered(list(graph), ends)
    weights = [value for _, _, value in graph.edges(data=weight)]

    def name(i: int) -> str:
        return f"the edge ({ends[2 * i]!r}, {ends[2 * i + 1]!r})"

    if None in weights:
        raise ValueError(f"{name(weights.index(None))} has no attribute {weight!r}: give it one, or pass no weight")
    return _numbered(list(graph), ends, as_degrees(weights, "the weights", name))


def _from_dict(above: Mapping[Vertex, Any]) -> Relations:
    """A value may also be a single element, as in a dict of parents, or None for no element."""
    pairs = chain.from_iterable(zip(repeat(lower), _as_elements(higher, above)) for lower, higher in above.items())
    return _numbered(list(above), _ends_of_pairs(pairs))


def _as_elements(value: Any, above: Mapping[Vertex, Any]) -> Iterable[Vertex]:
    """Return the elements in a value of the dict. A tuple or a frozenset is one element if it is a key as well."""
    if value is None:
        return ()
    if isinstance(value, tuple | frozenset):
        is_one_element = value in above and not all(map(above.__contains__, value))
    else:
        is_one_element = isinstance(value, str) or not isinstance(value, Iterable)
    return (value,) if is_one_element else value


def _ends_of_pairs(pairs: Any) -> list[Vertex]:
    """Return the members of all pairs in one list, the lower and then the higher of each."""
    if is_array(pairs) and len(pairs.shape) == 2:
        values, is_missing = entries(pairs)
        if values.shape[1] != 2 or is_missing.any():
            raise ValueError(
                f"a table of relations needs two full columns, but this one has the shape {values.shape}, or gaps. "
                "For an adjacency matrix, pass np.argwhere(matrix)"
            )
        return values.ravel().tolist()
    if isinstance(pairs, Iterator):  # it may be endless
        pairs = list(islice(pairs, limit("cells") + 1))
        check_size(len(pairs), "there are at least {} relations", "List fewer")
    try:
        members = list(pairs)
        lengths = set(map(len, members))
    except TypeError:
        raise TypeError(f"{_FORMS}; not {type(pairs).__name__}, or a list of anything else") from None
    if lengths - {2} or str in set(map(type, members)):
        unfit = next(member for member in members if len(member) != 2 or isinstance(member, str))
        raise ValueError(f"{_FORMS}; but {unfit!r} is not a pair")
    return list(chain.from_iterable(members))


def _numbered(elements: list[Vertex], ends: list[Vertex], weights: Array | None = None) -> Relations:
    """Number the elements and the ends of the relations. A relation of an element with itself only names it."""
    labels, numbers = number_vertices(as_labels([*elements, *ends]))
    lower, higher = numbers[len(elements) :].reshape(-1, 2).T
    degrees = np.full(len(lower), -np.inf) if weights is None else weights
    is_strict = lower != higher
    return Relations(labels, Edges(lower[is_strict], higher[is_strict], degrees[is_strict]))
