"""Complexes from a user's generators and rules: what they are, and how mistakes in the rules are refused."""

import pickle
from fractions import Fraction
from itertools import combinations, count

import numpy as np
import pandas as pd
import pytest
import samples
from samples import seeded

import specseq as ss
from specseq.complexes.chain import over_field


def faces(simplex):
    return {simplex[:i] + simplex[i + 1 :]: (-1) ** i for i in range(len(simplex))} if len(simplex) > 1 else {}


def dim(simplex):
    return len(simplex) - 1


def projective_space(top, field):
    return ss.chain_complex(range(top + 1), lambda n: {n - 1: 1 + (-1) ** n} if n else {}, dim=int, field=field)


def betti(chains):
    return [len(chains.barcode(n)) for n in chains.modules]


@pytest.mark.parametrize(("field", "expected"), [(2, [1] * 5), (3, [1, 0, 0, 0, 0]), ("Q", [1, 0, 0, 0, 0])])
def test_projective_space_from_its_five_cells(field, expected):
    assert betti(projective_space(4, field)) == expected


@seeded(7)
def test_simplices_by_a_rule_have_the_bars_and_the_pages_of_their_space(rng, field):
    listed = samples.simplices(rng)
    degrees = samples.monotone(rng, listed)
    levels = samples.monotone(rng, listed)
    shuffled = (listed[i] for i in rng.permutation(len(listed)))
    ours = ss.chain_complex(shuffled, faces, dim=dim, degree=degrees, level=levels, field=field)
    space = samples.from_dict(degrees)
    chains = space.chains(field)
    theirs = ss.FilteredComplex(chains, {n: [levels[cell] for cell in C.names] for n, C in chains.modules.items()})
    assert type(ours) is ss.FilteredComplex
    assert repr(ss.SpectralSequence(ours)) == repr(ss.SpectralSequence(theirs))
    for n in ours.modules:
        assert np.array_equal(ours.barcode(n), space.barcode(n, field=field))
        bars = ours.bars(n)
        assert [degrees[cell] for cell in bars.birth_cell] == bars.birth.tolist()
        for i, birth in enumerate(bars.birth):
            assert space.homology(n, field=field).class_of(ours.homology(n).cycle(i), birth).vector.nnz


def test_rules_may_be_dicts_series_and_lists():
    dims = {"v": 0, "e": 1, "f": 2, "never": 2}
    degrees = pd.Series({"v": 0, "e": 1, "f": 2.5, "never": np.inf})
    boundary = {"f": ["e", "e"], "never": ["e"]}
    assert ss.chain_complex(dims, boundary, dim=dims, degree=degrees).barcode(1).tolist() == [[1, np.inf]]
    assert ss.chain_complex(dims, boundary, dim=dims, degree=degrees, field=3).barcode(1).tolist() == [[1, 2.5]]


def test_a_complex_may_be_empty_or_skip_dims():
    assert repr(ss.SpectralSequence(ss.chain_complex([], {}, dim={}, level={})))
    assert ss.double_complex([], {}, {}, bidegree={}).barcode(0).shape == (0, 2)
    sparse = ss.chain_complex([-3, 200], {}, dim=int, degree=abs, level=int)
    assert ss.SpectralSequence(sparse).infinity.support == [(-3, 0), (200, 0)]


@pytest.mark.parametrize("coefficient", [2, Fraction(1, 2), 2 * 3**50 + 1, 2.0, np.uint64(2**63)])
def test_coefficients_stay_exact(coefficient):
    chains = ss.chain_complex([0, 1], {1: {0: coefficient}}, dim=int, field="Q")
    assert chains.boundaries[1].matrix[0, 0] == coefficient


def test_the_integers_outlive_the_field():
    chains = pickle.loads(pickle.dumps(projective_space(4, field=2)))
    assert chains.boundaries[2].matrix.is_zero()
    assert over_field(chains, ss.Field(0)).boundaries[2].matrix[0, 0] == 2
    places = {"a": (0, 0), "b": (1, 0)}
    double = ss.double_complex(places, {"b": {"a": 6}}, {}, bidegree=places)
    assert over_field(ss.SpectralSequence(double, by="rows").complex, ss.Field(0)).boundaries[1].matrix[0, 0] == 6


def test_sets_are_printed_and_saved():
    edges = list(map(frozenset, combinations("abc", 2)))
    cells = [*map(frozenset, "abc"), *edges]
    circle = ss.chain_complex(cells, lambda cell: [cell - {v} for v in cell if len(cell) > 1], dim=dim)
    ss.save(circle, "circle.specseq")
    assert ss.load("circle.specseq").homology(1).cycle(0) == dict.fromkeys(edges, 1)
    assert "{a,b} at 0" in repr(circle.modules[1])


DIMS = {"v": 0, "e": 1, "f": 2}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"boundary": {"f": ["e"], "e": ["v"]}}, "boundary of a boundary must be zero: generator f gives v"),
        ({"boundary": {"e": ["w"]}}, "boundary of e holds w, which is not among"),
        ({"boundary": {"w": ["v"]}}, "entry for w"),
        ({"boundary": {"f": ["v"]}}, "f has dim 2, so its boundary must have dim 1, but it holds v"),
        ({"boundary": {"v": ["e"]}}, "pass cochain=True"),
        ({"cochain": True}, "pass cochain=False"),
        (
            {"degree": {"v": 0, "e": 2, "f": 1}},
            "f has degree 1, but its boundary holds e, which has the higher degree 2",
        ),
        ({"degree": {"v": 0, "e": np.inf, "f": 1}}, "f has degree 1.*degree inf"),
        ({"degree": {"v": 0, "e": np.nan, "f": 1}}, "degree of e is nan"),
        ({"level": {"v": 0, "e": 2, "f": 1}}, "f has level 1.*higher level 2"),
        (
            {"boundary": {"v": ["e"]}, "level": {"v": 1, "e": 0, "f": 0}, "cochain": True},
            "v has level 1.*lower level 0",
        ),
        ({"level": {"v": 0, "e": 0.5, "f": 1}}, "level of e is 0.5"),
        ({"dim": {"v": 0, "e": 1}}, "no entry for the generator f"),
        ({"dim": {"v": 0, "e": "one", "f": 2}}, "dim of e is 'one'"),
        ({"dim": {"v": 0, "e": (1, 0), "f": 2}}, "dim of e is"),
        ({"dim": [0, 1, 2]}, "dim must be a function or a dict"),
        ({"boundary": lambda name: None}, "boundary of v is None"),
        ({"boundary": {"f": "e"}}, "boundary of f is 'e'"),
        ({"boundary": {"f": [["e"]]}}, "boundary of f is"),
        ({"boundary": {"f": {"e": 0.5}, "e": {"v": 0}}}, "boundary of f holds 0.5"),
        ({"boundary": {"f": {"e": Fraction(1, 2)}}}, "boundary of f holds 1/2, which divides by zero"),
        ({"generators": "veef"}, "e is listed twice"),
        ({"generators": ["v", ["e"]]}, r"\['e'\] has no hash"),
        ({"generators": 3}, "iterable"),
        ({"max_level": 3}, "pass level="),
    ],
)
def test_a_mistake_names_its_generator(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ss.chain_complex(**{"generators": "vef", "boundary": {"f": ["e"]}, "dim": DIMS} | changes)


def test_an_error_in_a_rule_says_where_it_arose():
    with pytest.raises(ZeroDivisionError) as caught:
        ss.chain_complex([2, 1, 0], {}, dim=lambda n: 2 // n)
    assert "generator 0" in caught.value.__notes__[0]
    with pytest.raises(RuntimeError, match="StopIteration"):
        ss.chain_complex([2, 1, 0], {}, dim=lambda n: next(iter(range(n))))


def test_endless_and_huge_input_meets_the_limit():
    with pytest.raises(ss.LimitError):
        ss.chain_complex(range(10**30), {}, dim=int)
    ss.set_limits(cells=100)
    with pytest.raises(ss.LimitError, match="Make it end"):
        ss.chain_complex(count(), {}, dim=int)
    with pytest.raises(ss.LimitError, match="matrix entries"):
        ss.chain_complex(range(100), lambda n: list(range(n % 2 * 50)), dim=int)
    assert len(ss.chain_complex(iter(range(100)), {}, dim=int).modules) == 100


@pytest.mark.parametrize(
    "arguments",
    [
        ({0: ss.Module([0])}, faces),
        ({0: ss.Module([0]), 1: ss.Module([0])}, {1: faces}),
        ({0: ["v"], 1: ["e"]}, {"e": {"v": 1}}),
        ({0: ["v"]}, {}),
        (["v"], {}),
    ],
)
def test_the_constructor_points_to_the_rule(arguments):
    with pytest.raises(TypeError, match="chain_complex"):
        ss.ChainComplex(*arguments)


@pytest.mark.parametrize("cochain", [False, True])
@pytest.mark.parametrize("field", [3, 4])
def test_a_double_complex_by_rules_is_the_tensor_product(cochain, field, rng):
    listed = samples.simplices(rng, vertices=4, count=3, width=3)
    degrees = samples.monotone(rng, listed)
    sign = -1 if cochain else 1
    factor = ss.chain_complex(listed, faces, dim=lambda a: sign * dim(a), degree=degrees, field=field, cochain=cochain)
    pairs = [(a, b) for a in listed for b in listed]
    double = ss.double_complex(
        pairs,
        horizontal=lambda pair: {(face, pair[1]): c for face, c in faces(pair[0]).items()},
        vertical=lambda pair: {(pair[0], face): c for face, c in faces(pair[1]).items()},
        bidegree=lambda pair: (sign * dim(pair[0]), sign * dim(pair[1])),
        degree=lambda pair: degrees[pair[0]] + degrees[pair[1]],
        field=field,
        cochain=cochain,
    )
    ss.save(double, "double.specseq")
    for ours in (double, ss.load("double.specseq")):
        assert set(ours.homology(0).cycle(0)) <= set(pairs)
        for by in ("columns", "rows"):
            assert repr(ss.SpectralSequence(ours, by=by)) == repr(ss.SpectralSequence(ss.tensor(factor, factor), by=by))


def test_mistakes_in_a_double_complex_name_their_generator():
    places = {"a": (1, 1), "b": (0, 1), "c": (1, 0), "d": (0, 0)}
    with pytest.raises(ValueError, match="does not commute.*generator a.*anticommute"):
        ss.double_complex(places, {"a": ["b"], "c": ["d"]}, {"a": ["c"], "b": {"d": -1}}, bidegree=places, field=3)
    with pytest.raises(
        ValueError, match=r"a has bidegree \(1, 1\), so its horizontal image must have bidegree \(0, 1\)"
    ):
        ss.double_complex(places, {"a": ["c"]}, {}, bidegree=places)
    with pytest.raises(ValueError, match="bidegree of a is 1"):
        ss.double_complex(places, {}, {}, bidegree=len)
    with pytest.raises(TypeError, match="double_complex"):
        ss.DoubleComplex({}, faces, {})
