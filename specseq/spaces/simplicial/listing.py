"""The forms in which simplices arrive: lists, arrays, tables, (simplex, degree) pairs, GUDHI's trees and graphs.

`as_listing` turns each of them into one flat form. Most of the work is to tell degrees from vertices, since both may be
numbers, and a vertex may be a tuple: `((0, 1), 2)` is an edge at degree 2, or else an edge from (0, 1) to 2.

A *member* of a list is one simplex or one pair, and its *items* are what it holds. Other libraries are never imported:
their objects are known by their methods.
"""

from __future__ import annotations

import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, compress, islice
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from ...base.arguments import is_gap, is_sparse, masked_as_inf, refuse_ranked_categories
from ...base.arrays import Array
from ...base.immutable import remembered
from ...base.labelled import as_table, by_row
from ...base.limits import check_size, limit
from ...base.notices import warn
from ...linalg.indexing import offsets
from ..core.containers import column, entries, has_index, is_array
from ..door import refuse_algebra
from .labels import are_measurements, as_labels
from .simplices import Flat, check_width

T = TypeVar("T")
SimplexTree: TypeAlias = Any  # of GUDHI
NetworkxGraph: TypeAlias = Any  # a Graph or a MultiGraph
_Series: TypeAlias = Any  # of pandas
_Table: TypeAlias = Any  # a DataFrame or a 2-D array, which may be masked

_COLLECTIONS = (list, tuple, set, frozenset, range, np.ndarray)
_NAMES_OF_DEGREES = {"birth", "degree", "distance", "filtration", "length", "time", "value", "weight"}
_FORMS = "simplices must be a list of vertex lists, such as [[0], [0, 1]], or of (simplex, degree) pairs, or a table"

_UNSHARED_SHARE = 0.9  # of the items of a list; where more are distinct, its members hardly meet
_SAMPLED_SPACES = 4  # the most that are built for a forecast
_TRUSTED_SHARE = 0.75  # of a forecast, since the spaces outside the sample may have fewer cells for each simplex


class Listing(NamedTuple):
    """Simplices, with their degrees in the same order or None. The degrees are not yet checked."""

    simplices: Flat
    degrees: Any = None


def is_networkx(thing: object) -> bool:
    return hasattr(thing, "is_multigraph")


def is_tree(thing: object) -> bool:
    """Tell whether this is a SimplexTree of GUDHI."""
    return hasattr(thing, "get_simplices")


def as_listing(simplices: Any, degrees: Any = None) -> Listing:
    """Read simplices in any form, with the degrees that come with them or beside them."""
    simplices = as_table(simplices)
    listing = _read(simplices, has_degrees=degrees is not None)
    if degrees is None:
        return listing
    if listing.degrees is not None:
        raise ValueError("the simplices come with their degrees, as (simplex, degree) pairs: leave out degrees")
    if isinstance(degrees, Mapping):
        raise TypeError("the degrees must be a list in the order of the simplices: for a dict d, pass d.items() alone")
    if isinstance(degrees, list) and set(map(type, degrees)) == {float}:  # one look at a long list is enough
        return Listing(listing.simplices, np.fromiter(degrees, np.float64, len(degrees)))
    degrees = as_table(degrees)
    if has_index(degrees):
        return Listing(listing.simplices, _aligned(degrees, simplices))
    return Listing(listing.simplices, masked_as_inf(degrees, "the degrees"))  # such a simplex never enters


def _aligned(degrees: _Series, table: _Table) -> Array:
    """Put a Series of degrees in the order of the simplices: by index if they have one too, or else by position."""
    refuse_ranked_categories(degrees, "the degrees")
    name = getattr(degrees, "name", None)
    degrees = by_row(degrees, table, "degrees")
    is_frame = has_index(table) and table.ndim == 2
    if is_frame and isinstance(name, str) and name in table.columns and table[name].equals(degrees):
        raise _degrees_in_table_error(name)
    values, is_missing = column(degrees, "the degrees")
    return np.where(is_missing, np.nan, values) if is_missing.any() else values


def _read(simplices: Any, *, has_degrees: bool) -> Listing:
    """Read simplices by their form. `has_degrees` says that the user passed degrees beside them."""
    if isinstance(simplices, Flat):
        return Listing(simplices)
    refuse_algebra(simplices)
    if is_networkx(simplices):
        return Listing(graph_simplices(simplices))
    if is_tree(simplices):
        check_size(simplices.num_simplices(), "the tree has {} simplices", "Prune it")
        return _read_pairs(list(chain.from_iterable(simplices.get_simplices())))
    if is_sparse(simplices):
        raise TypeError(
            'a sparse matrix does not list simplices. For distances, use rips(matrix, metric="precomputed"); '
            "for the edges of a graph, pass np.argwhere(matrix)."
        )
    if is_array(simplices) and len(simplices.shape) == 2:
        return _read_table(simplices, has_degrees=has_degrees)
    if type(simplices).__name__.endswith("MultiEdgeView"):  # networkx would give the key of an edge as a third vertex
        simplices = simplices()
    if isinstance(simplices, Iterator):  # it may be endless
        simplices = list(islice(simplices, limit("cells") + 1))
        check_size(len(simplices), "there are at least {} simplices", "List fewer")
    return _read_list(simplices, has_degrees=has_degrees)


def _read_pairs(items: list[Any]) -> Listing:
    """Read (simplex, degree) pairs from their items, in which simplices and degrees alternate."""
    return as_listing(items[::2], degrees=items[1::2])


def _read_list(simplices: Iterable[Any], *, has_degrees: bool) -> Listing:
    try:
        members = simplices if isinstance(simplices, list) else list(simplices)
        lengths = np.fromiter(map(len, members), np.int32, len(members))
    except (TypeError, OverflowError):
        raise TypeError(_FORMS) from None
    check_width(lengths)
    with suppress(TypeError, OverflowError):  # the usual case, of small integers, needs no list of all the items
        return Listing(Flat(lengths, _small_integers(members)))
    member_types = set(map(type, members))
    if any(issubclass(member_type, str) for member_type in member_types):
        word = next(member for member in members if isinstance(member, str))
        raise TypeError(f"the simplex {word!r} is a string: write a list of vertices, such as [{word!r}]")
    if any(map(_may_be_padded, member_types)):
        return _read_list(list(map(without_padding, members)), has_degrees=has_degrees)
    return _read_items(list(chain.from_iterable(members)), lengths, has_degrees=has_degrees)


def _small_integers(members: list[Any]) -> Array:
    """Return the items of all members as int32. Raise TypeError or OverflowError if some item is no such integer."""
    with suppress(OverflowError):  # `array` reads unsigned integers twice as fast as signed ones
        labels = np.frombuffer(array.array("I", chain.from_iterable(members)), np.int32)
        if labels.min(initial=0) >= 0:  # none has wrapped around
            return labels
    return np.frombuffer(array.array("i", chain.from_iterable(members)), np.int32)


def _may_be_padded(member_type: type) -> bool:
    return issubclass(member_type, np.ma.MaskedArray) or has_index(member_type)


def without_padding(simplex: Any) -> Any:
    """Return a row of a masked array or of a table as a list of its vertices. Any other simplex passes through."""
    if not is_array(simplex):
        return simplex
    values, is_missing = column(simplex, "a simplex")
    return values[~is_missing].tolist()


def _read_items(items: list[Any], lengths: Array, *, has_degrees: bool) -> Listing:
    """Read a list from the items of all its members, which are either vertices, or simplices and degrees."""
    item_types = set(map(type, items))
    has_numbers = any(map(_is_degree, item_types))
    has_collections = any(map(_is_collection, item_types))
    if has_numbers and has_collections and _are_pairs(items, lengths, has_degrees=has_degrees):
        return _read_pairs(items)
    flat = Flat(lengths, as_labels(items))
    if has_numbers:
        _warn_of_trailing_floats(flat)
    if has_numbers and not has_degrees:
        _warn_of_points(flat)
    return Listing(flat)


def _is_degree(item_type: type) -> bool:
    return issubclass(item_type, Real) or is_gap(item_type)


def _is_collection(item_type: type) -> bool:
    return issubclass(item_type, _COLLECTIONS) and not is_gap(item_type)  # np.ma.masked is an array


def _are_pairs(items: list[Any], lengths: Array, *, has_degrees: bool) -> bool:
    """Tell whether each member of a list is a (simplex, degree) pair, which is a collection and then a number.

    A tuple and an integer are the two ends of an edge instead, if degrees come beside them or some member is no pair.
    """
    starts = offsets(lengths)[:-1][lengths == 2]  # of the members with two items
    shapes = set(zip(_types_at(items, starts), _types_at(items, starts + 1), strict=True))
    pair_shapes = {(a, b) for a, b in shapes if _is_collection(a) and _is_degree(b)}
    could_be_edges = all(issubclass(a, tuple | frozenset) and issubclass(b, Integral) for a, b in pair_shapes)
    all_look_like_pairs = bool(pair_shapes) and pair_shapes == shapes and len(starts) == len(lengths)
    if all_look_like_pairs:
        return not (could_be_edges and has_degrees)
    if could_be_edges:
        return False
    raise TypeError("some simplices are (simplex, degree) pairs and others are not: give a degree to all, or to none")


def _types_at(items: list[Any], places: Array) -> Iterator[type]:
    return map(type, map(items.__getitem__, places.tolist()))


def _warn_of_trailing_floats(flat: Flat) -> None:
    """Warn of members such as (u, v, weight): some end in a float, although none begins with one."""
    if flat.labels.dtype != object or flat.lengths.min() <= 1:
        return
    starts = offsets(flat.lengths)
    first_types = set(map(type, flat.labels[starts[:-1]]))
    last_types = set(map(type, flat.labels[starts[1:] - 1]))
    if {float, np.float64} & (last_types - first_types):
        warn("the simplices end in floats, which are read as vertices. For degrees, pass (simplex, degree) pairs.")


def _warn_of_points(flat: Flat) -> None:
    """Warn of members such as (x, y): even rows of fractions, of which hardly any two share a vertex."""
    if flat.labels.dtype != object or len(flat.lengths) < 2 or not 1 < flat.lengths.min() == flat.lengths.max():
        return
    if isinstance(flat.labels[0], float) and are_measurements(flat.labels):
        distinct_count = len(set(flat.labels.tolist()))
        if distinct_count > _UNSHARED_SHARE * len(flat.labels):
            warn("the simplices hold numbers that are not whole, and these are read as vertices. For points, use rips.")


def _read_table(table: _Table, *, has_degrees: bool) -> Listing:
    """Read a table with a row for each simplex. Masked and missing entries pad the short rows.

    A table may also hold whole simplices in its first column, and then their degrees in a second.
    """
    values, is_missing = entries(table)
    width = values.shape[1]
    holds_whole_simplices = values.dtype == object and values.size > 0 and isinstance(values[0, 0], _COLLECTIONS)
    if holds_whole_simplices and width <= 2:
        members = values[:, 0] if width == 1 else values
        return _read_list(members.tolist(), has_degrees=has_degrees)
    if has_index(table):
        _refuse_columns_of_degrees(table)
    if is_missing.any():
        flat = Flat(lengths=(~is_missing).sum(axis=1, dtype=np.int32), labels=as_labels(values[~is_missing]))
    else:
        flat = Flat(lengths=np.full(len(values), width, np.int32), labels=as_labels(values))
    if values.dtype.kind == "f" and flat.labels.dtype == object:
        warn(
            "the simplices hold numbers that are not whole, and these are read as vertices. For points, use rips or "
            "alpha; for a column of degrees, pass SimplicialComplex(table[:, :-1], table[:, -1])."
        )
    return Listing(flat)


def _refuse_columns_of_degrees(table: _Table) -> None:
    for name, values in table.items():
        is_fractional = values.dtype.kind == "f" and (values.dropna() % 1 != 0).any()
        if is_fractional or str(name).lower().removesuffix("s") in _NAMES_OF_DEGREES:
            raise _degrees_in_table_error(name)


def _degrees_in_table_error(name: object) -> ValueError:
    return ValueError(
        f"the column {name!r} seems to hold degrees, but every column of a table of simplices is a vertex: pass "
        f"SimplicialComplex(table.drop(columns={name!r}), table[{name!r}]), or .to_numpy() if it does hold vertices"
    )


def graph_simplices(graph: NetworkxGraph) -> Flat:
    """Return the nodes of a networkx graph and then its edges, with every one of several parallel edges."""
    if graph.is_directed():
        raise ValueError(
            "the graph is directed, but a simplex has no direction: add its nodes and edges to a "
            "networkx.MultiGraph(), in which the least weight between two nodes counts"
        )
    node_count = len(graph)
    edge_count = graph.number_of_edges()
    check_size(node_count + edge_count, "the graph has {} nodes and edges", "Use a smaller graph")
    has_loop = map(graph.has_edge, graph, graph)
    looped_node = next(compress(graph, has_loop), None)
    if looped_node is not None:
        raise ValueError(
            f"the graph has a self-loop at the node {looped_node!r}, but an edge of a complex has two ends: "
            "call graph.remove_edges_from(list(networkx.selfloop_edges(graph)))"
        )
    labels = as_labels([*graph, *chain.from_iterable(graph.edges())])
    lengths = np.repeat(np.array([1, 2], np.int32), [node_count, edge_count])
    return Flat(lengths, labels)


def each_built(
    spaces: Iterable[Any], build: Callable[[Any], T], cells: Callable[[T], int], check: Callable[[int, int], None]
) -> list[T]:
    """Build many spaces, such as the pieces of a cover, and stop early if together they are too large.

    `cells` counts the cells of a result of `build`. After each space, `check` gets the cells so far, in all and in the
    largest space, and may raise. It may first get a forecast of those, so that far too many spaces are never built.
    """
    if isinstance(spaces, Iterator):  # a generator may hand out one list again and again, changed, so ids tell nothing
        return _build_in_turn(spaces, build, cells, check)
    built_by_id: dict[int, T] = {}

    def build_once(space: Any) -> T:
        return remembered(built_by_id, id(space), lambda: build(space))

    spaces = list(spaces)
    _check_forecast(spaces, lambda space: cells(build_once(space)), check)
    return _build_in_turn(spaces, build_once, cells, check)


def _check_forecast(spaces: list[Any], cells: Callable[[Any], int], check: Callable[[int, int], None]) -> None:
    """Count the cells of a few lists of simplices, and check the total that their cells per simplex predict."""
    lists = [space for space in spaces if _is_list(space) and len(space)]
    sample = lists[:: len(lists) // _SAMPLED_SPACES + 1]
    sizes = list(map(cells, sample))
    if len(sample) < len(lists):
        cells_per_simplex = min(size / len(space) for size, space in zip(sizes, sample, strict=True))
        forecast = int(_TRUSTED_SHARE * cells_per_simplex * sum(map(len, lists)))
        check(forecast, max(sizes))


def _is_list(space: object) -> bool:
    return isinstance(space, Sequence | np.ndarray) or has_index(space)


def _build_in_turn(
    spaces: Iterable[Any], build: Callable[[Any], T], cells: Callable[[T], int], check: Callable[[int, int], None]
) -> list[T]:
    results = []
    total = 0
    largest = 0
    for result in map(build, spaces):
        results.append(result)
        size = cells(result)
        total += size
        largest = max(largest, size)
        check(total, largest)
    return results
