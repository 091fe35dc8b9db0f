"""Chain and double complexes from a user's own generators, and a rule for the boundary of each.

`rule_reading.py` turns the rules into arrays, and `rule_layout.py` those arrays into modules and matrices.

The arrays are kept, with the coefficients as the user gave them, so that a complex can be built over another field too.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..base.arguments import as_integer
from ..base.arrays import Array
from ..base.forms import ChainLike
from ..base.immutable import Known
from ..linalg.fields import Field, FieldLike, as_field
from ..linalg.matrix import GradedMatrix
from ..modules.morphism import check_vanishes
from .chain import ChainComplex, known_complex
from .double import DoubleComplex, Spot, Spots, check_double
from .filtered import known_filtration
from .rule_layout import Layout
from .rule_reading import Generators, Rule, Terms, as_function, read_terms
from .truncation import Truncation, listed_up_to


def chain_complex(
    generators: Iterable[Hashable],
    boundary: Rule[ChainLike],
    *,
    dim: Rule[int],
    degree: Rule[float] | None = None,
    level: Rule[int] | None = None,
    field: FieldLike = 2,
    cochain: bool = False,
    max_dim: int | None = None,
    max_level: int | None = None,
) -> ChainComplex:
    """Build a chain complex from your own generators, and a rule for their boundaries.

    Each of `boundary`, `dim`, `degree` and `level` is a function or a dict on the generators. All results name the
    generators as you do.

    Args:
        generators: Any distinct things that have a hash, such as numbers, strings, tuples or frozensets.
        boundary: The boundary of a generator, as {generator: coefficient}, or as a list of generators to add up. What a
            dict leaves out has the boundary zero.
        dim: The dim of a generator, which is any integer.
        degree: The degree at which a generator enters, by default 0. At inf it never enters.
        level: The integer level of a generator, for a spectral sequence.
        field: The coefficients: a prime, a prime power, "Q", or a galois field.
        cochain: Whether the boundary raises the dim, and never lowers the level. Then `homology(n)` and `barcode(n)`
            are those of H^n, and d_r has the bidegree (r, 1 - r).
        max_dim: The dim up to which you have listed a larger complex. Homology is then known below it.
        max_level: The level up to which you have listed a larger complex. Then E^r is known at the levels p with
            p + r - 1 ≤ `max_level`, and the homology is unknown.

    Returns:
        A ChainComplex, which with `level` is a FilteredComplex.

    >>> RP4 = ss.chain_complex(range(5), lambda n: {n - 1: 1 + (-1) ** n} if n else {}, dim=lambda n: n, field=3)
    >>> [len(RP4.barcode(n)) for n in range(5)]
    [1, 0, 0, 0, 0]
    >>> C = ss.chain_complex("ab", {"a": {"b": 1}}, dim={"a": 1, "b": 2}, level={"a": 0, "b": 2}, cochain=True)
    >>> list(ss.SpectralSequence(C)[2].differentials)
    [(0, 1)]
    """
    field = as_field(field)
    max_dim = None if max_dim is None else as_integer(max_dim, "max_dim")
    max_level = None if max_level is None else as_integer(max_level, "max_level")
    if max_level is not None and level is None:
        raise ValueError("max_level bounds the levels, and the generators have none: pass level= too")

    listed = Generators(generators)
    dims = listed.integers(dim, "dim")
    degrees = listed.degrees(degree)
    levels = np.zeros(len(listed), np.int64) if level is None else listed.integers(level, "level")
    last_dim = np.inf if max_dim is None else max_dim
    last_level = np.inf if max_level is None else max_level
    is_kept = (degrees < np.inf) & (dims <= last_dim) & (levels <= last_level)

    # The differential of a cochain may lead past the bounds, to generators that nobody has listed.
    is_asked = is_kept & (dims < last_dim) if cochain else is_kept
    terms = read_terms(boundary, listed, np.flatnonzero(is_asked), "boundary")
    if cochain and level is not None and max_level is not None:
        terms = _up_to_level(terms, levels, as_function(level, "level"), max_level)

    layout = Layout(listed, dims[:, None], degrees, is_kept)
    described = _Described(layout, terms, levels, bool(cochain), listed_up_to(max_dim, max_level))
    chains = _chain_complex(described, field)
    if level is None:
        return chains
    return known_filtration(chains, {n: levels[members] for (n,), members in layout.members.items()})


def double_complex(
    generators: Iterable[Hashable],
    horizontal: Rule[ChainLike],
    vertical: Rule[ChainLike],
    *,
    bidegree: Rule[tuple[int, int]],
    degree: Rule[float] | None = None,
    field: FieldLike = 2,
    cochain: bool = False,
) -> DoubleComplex:
    """Build a double complex from your own generators, and a rule for each of its two maps.

    The rules are functions or dicts, as for `chain_complex`. The squares must commute.

    Args:
        generators: Any distinct things that have a hash. They keep their names in the total complex.
        horizontal: The image of a generator in (p - 1, q), as {generator: coefficient} or as a list of generators.
        vertical: The same for its image in (p, q - 1).
        bidegree: The place (p, q) of a generator.
        degree: The degree at which a generator enters, by default 0. At inf it never enters.
        field: The coefficients: a prime, a prime power, "Q", or a galois field.
        cochain: Whether the maps go to (p + 1, q) and (p, q + 1) instead. Then d_r has the bidegree (r, 1 - r).

    Returns:
        A DoubleComplex.

    >>> places = {"a": (0, 1), "b": (1, 1), "c": (1, 0), "d": (2, 0)}
    >>> D = ss.double_complex(places, {"a": ["b"], "c": ["d"]}, {"c": ["b"]}, bidegree=places, cochain=True)
    >>> ss.SpectralSequence(D)[2][0, 1].cycle(0)
    {'c': 1, 'a': 1}
    """
    field = as_field(field)
    listed = Generators(generators)
    bidegrees = listed.pairs(bidegree, "bidegree")
    degrees = listed.degrees(degree)
    is_kept = degrees < np.inf
    along_rows = read_terms(horizontal, listed, np.flatnonzero(is_kept), "horizontal image")
    along_columns = read_terms(vertical, listed, np.flatnonzero(is_kept), "vertical image")
    layout = Layout(listed, bidegrees, degrees, is_kept)
    return _double_complex(layout, along_rows, along_columns, bool(cochain), field)


def _up_to_level(terms: Terms, levels: Array, level_of: Callable[[Hashable], int], max_level: int) -> Terms:
    """Drop the terms past a level. A stranger stays, to be refused, unless the user's rule puts it past that level."""

    def is_past(stranger: Hashable) -> bool:
        try:
            return bool(level_of(stranger) > max_level)
        except Exception:  # the rule does not know it either, so it is a mistake
            return False

    is_dropped = np.concatenate([levels > max_level, np.fromiter(map(is_past, terms.strangers), bool)])
    return terms.where(~is_dropped[terms.targets])


class _Described(NamedTuple):
    """All that the rules of a chain complex say, which is the same over every field."""

    layout: Layout
    terms: Terms
    levels: Array
    is_cochain: bool
    truncation: Truncation | None


def _chain_complex(described: _Described, field: Field) -> ChainComplex:
    """Check and build the complex over one field, without its levels."""
    layout = described.layout
    step = 1 if described.is_cochain else -1
    terms = layout.checked(described.terms, (step,), field)
    layout.require_order(terms, "level", described.levels, may_rise=described.is_cochain)
    modules = {n: module for (n,), module in layout.modules(field).items()}
    matrices = {n: matrix for (n,), matrix in layout.matrices(terms, (step,), field).items()}
    for n in matrices:
        if n + step in matrices:
            twice = matrices[n + step] @ matrices[n]
            rule = "the boundary of a boundary must be zero"
            check_vanishes(modules[n], modules[n + 2 * step], twice, rule, "Check the signs.")
    recipe = partial(_chain_complex, described)
    return known_complex(modules, matrices, field, described.truncation, cochain=described.is_cochain, recipe=recipe)


def _double_complex(
    layout: Layout, along_rows: Terms, along_columns: Terms, is_cochain: bool, field: Field
) -> DoubleComplex:
    """Check and build the double complex over one field."""
    step = 1 if is_cochain else -1
    spots = Spots(
        modules={(p, q): module for (p, q), module in layout.modules(field).items()},
        field=field,
        is_cochain=is_cochain,
        has_own_names=True,
        recipe=partial(_double_complex, layout, along_rows, along_columns, is_cochain),
    )
    horizontal = _maps(layout, along_rows, (step, 0), field)
    vertical = _maps(layout, along_columns, (0, step), field)
    double = DoubleComplex(Known(spots), horizontal, vertical)
    check_double(double)
    return double


def _maps(layout: Layout, terms: Terms, step: Spot, field: Field) -> dict[Spot, GradedMatrix]:
    matrices = layout.matrices(layout.checked(terms, step, field), step, field)
    return {(p, q): matrix for (p, q), matrix in matrices.items()}
