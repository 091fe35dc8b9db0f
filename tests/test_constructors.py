"""Every exported constructor that a release let users call with public values still takes what it took.

Each case names the arguments as that release did. They are passed once by position and once by name.
"""

import inspect

import numpy as np
import pytest

import specseq as ss

# These take objects that users never hold, or nothing at all, in every release.
NOT_CONSTRUCTED = {
    "AbelianGroup", "Bars", "Cohomology", "CohomologyPage", "CohomologySequence", "Cover", "IntegralPage",
    "IntegralSequence", "Merge", "Page", "SequenceMap", "Subquotient", "Zigzag",
}  # fmt: skip
inf = np.inf


def interval():
    return ss.Module([0], [2], [[1]])


def circle():
    return ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]], [1, 2, 3])


def levelled():
    return ss.FilteredComplex(circle().chains(), {0: [0, 0, 0], 1: [0, 0, 1]})


def from_ranks():
    space = ss.lower_star([[0, 1], [1, 2], [0, 2]], [0.5, 1.0, 4.0])
    return {
        "space": space,
        "values": np.array([0.5, 1.0, 4.0]),
        "rising": [np.array([0.0, 1, 2]), np.array([1.0, 2, 2])],
        "falling": [np.array([5.0, 4, 3]), np.array([5.0, 5, 4])],
        "field": 3,
    }


def from_pair():
    given = ss.extended([[0, 1], [1, 2], [0, 2]], [0.5, 1.0, 4.0])
    return {"space": given.space, "values": np.array([0.5, 1.0, 4.0]), "pair": given.pair}


def from_merge(**more):
    merged = ss.mayer_vietoris(circle(), ss.Cover.from_vertices([[0, 1], [1, 2], [0, 2]]))
    return {"complex": merged.complex, "space": merged.space, "cover": merged.cover, "report": merged.report} | more


def from_inclusion():
    pair = ss.relative(circle(), [0, 1])
    return {"source": pair.source, "target": pair.target, "inclusion": {n: pair.maps[n].matrix for n in (0, 1)}}


def from_arrays():
    return {
        "indptr": np.array([0, 1]),
        "indices": np.array([0], np.int32),
        "data": np.array([1], np.int32),
        "rows": np.array([0.0]),
        "columns": np.array([2.0]),
        "field": interval().field,
    }


def spots():
    return {(1, 0): interval()}


def is_zero(f):
    return f.is_zero()


def loop(thing):
    return thing.barcode(1).tolist()


def falling_loop(extended):
    return extended.diagram(1)["extended_minus"].tolist(), len(extended.cycle(1, "extended_minus", 0))


def costs(**more):
    return {"tasks": [], "cells": 6, "model_generators": 2, "model_entries": 0, "seconds": 0.5} | more


# The class, the first release that took these arguments, the arguments, a question and its answer.
CASES = [
    ("Bar", "afb42d7", lambda: dict(birth=0, death=1, birth_cell=0, death_cell=1, cycle={}), lambda b: b.death, 1),
    ("ChainComplex", "afb42d7", lambda: dict(modules={1: interval()}, boundaries={}), loop, [[0, 2]]),
    (
        "ChainMap",
        "afb42d7",
        lambda: dict(source=circle().chains(), target=circle().chains(), maps={}),
        lambda f: f.sixpack(1)["kernel"].tolist(),
        [[3, inf]],
    ),
    ("CubicalComplex", "afb42d7", lambda: dict(values=np.pad([[5.0]], 1), on="top"), loop, [[0, 5]]),
    ("CubicalComplex", "9a04ba1", lambda: dict(values=np.ones(3), on="top", periodic=(True,)), loop, [[1, inf]]),
    ("DoubleComplex", "afb42d7", lambda: dict(modules=spots(), horizontal={}, vertical={}), loop, [[0, 2]]),
    ("Element", "afb42d7", lambda: dict(module=interval(), vector=interval()["x0"].vector), str, "x0"),
    ("Extended", "afb42d7", from_ranks, falling_loop, ([[4, 0.5]], 3)),
    ("Extended", "9a04ba1", from_pair, falling_loop, ([[4, 0.5]], 3)),
    ("Field", "afb42d7", lambda: dict(characteristic=2, degree=2, modulus=7), lambda field: field.order, 4),
    ("FilteredComplex", "afb42d7", lambda: dict(chains=levelled().chains, levels=levelled().levels), loop, [[3, inf]]),
    ("GradedMatrix", "afb42d7", from_arrays, lambda matrix: matrix.toarray().tolist(), [[1]]),
    ("MayerVietoris", "afb42d7", lambda: from_merge(threads=2), lambda merged: len(merged.cycle(1, 0)), 3),
    ("MayerVietoris", "9a04ba1", lambda: from_merge(threads=1, listed=True), lambda merged: len(merged.cycle(1, 0)), 3),
    ("MinimalModel", "afb42d7", lambda: dict(original=levelled(), cancel=True), lambda m: loop(m.complex), [[3, inf]]),
    (
        "Module",
        "afb42d7",
        lambda: dict(generators=[0], relations=[2], matrix=[[1]]),
        lambda module: module.barcode().tolist(),
        [[0, 2]],
    ),
    ("Morphism", "afb42d7", lambda: dict(source=interval(), target=interval(), matrix=[[0]]), is_zero, True),
    ("Pair", "afb42d7", from_inclusion, loop, [[3, inf]]),
    ("Pair", "9a04ba1", lambda: from_inclusion() | {"spaces": None}, loop, [[3, inf]]),
    ("Report", "afb42d7", costs, lambda report: report.cells, 6),
    ("Report", "9a04ba1", lambda: costs(graph=[]), lambda report: report.cells, 6),
    ("SimplicialComplex", "afb42d7", lambda: dict(simplices=[[0, 1]], degrees=[2]), len, 3),
    ("SmithForm", "afb42d7", lambda: dict(matrix=interval().matrix, trace=True), lambda f: f.pivots.tolist(), [[0, 0]]),
    ("SpectralSequence", "afb42d7", lambda: dict(complex=levelled()), loop, [[3, inf]]),
    ("Stream", "afb42d7", lambda: dict(field=3), lambda stream: stream.field.order, 3),
]  # fmt: skip


@pytest.mark.parametrize(
    ("name", "release", "arguments", "ask", "answer"), CASES, ids=[f"{c[0]}-{c[1]}" for c in CASES]
)
def test_a_released_constructor_takes_what_it_took(name, release, arguments, ask, answer):
    constructor = getattr(ss, name)
    assert ask(constructor(*arguments().values())) == answer
    assert ask(constructor(**arguments())) == answer


@pytest.mark.parametrize("name", ["FormatError", "LimitError", "TaskError"])
def test_an_error_is_built_from_its_message(name):
    assert str(getattr(ss, name)("why")) == "why"


def test_every_exported_class_is_accounted_for():
    classes = {name for name in ss.__all__ if inspect.isclass(getattr(ss, name))}
    errors = {name for name in classes if issubclass(getattr(ss, name), Exception)}
    assert classes - errors - NOT_CONSTRUCTED == {name for name, *_ in CASES}


def test_extended_names_what_it_lacks():
    with pytest.raises(TypeError, match="either a pair, or all of rising, falling and field"):
        ss.Extended(circle(), np.zeros(1))
