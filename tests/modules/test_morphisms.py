import pickle
from itertools import pairwise

import numpy as np
import oracle
import pytest
import samples
from samples import bars, inf, seeded

import specseq as ss
from specseq import Module, Morphism


def rechecked(f):
    return Morphism(f.source, f.target, f.matrix)


@seeded(70)
def test_kernel_image_and_cokernel_agree_with_the_oracle(rng, field):
    f = samples.morphism(rng, field, size=7)
    assert bars(f.source) == bars(f.source.minimal()) == oracle.barcode(f.source)
    assert bars(f.kernel()) == oracle.barcode(f.kernel()) == oracle.kernel(f)
    assert bars(f.image()) == oracle.image(f)
    assert bars(f.cokernel()) == oracle.cokernel(f)
    assert not oracle.kernel(rechecked(f.kernel_inclusion())) and not oracle.kernel(rechecked(f.image_inclusion()))
    assert f.image_inclusion() @ rechecked(f.image_projection()) == f
    assert ss.homology(f.kernel_inclusion(), f).is_zero() and ss.homology(f, f.cokernel_projection()).is_zero()
    assert (f.is_injective(), f.is_surjective()) == (not oracle.kernel(f), not oracle.cokernel(f))


@seeded(21)
def test_the_isomorphism_to_barcode_form(rng, field):
    module = samples.module(rng, field, 7)
    f = rechecked(ss.barcode_isomorphism(module))
    assert f.target == module.minimal()
    assert rechecked(f.inverse()) @ f == Morphism.identity(module) and f @ f.inverse() == Morphism.identity(f.target)


@seeded(42)
def test_what_factors_lifts(rng, field):
    h = samples.morphism(rng, field)
    g = samples.morphism(rng, field, h.target)
    assert g @ rechecked((g @ h).lift(g)) == g @ h


def test_a_lift_must_respect_torsion():
    bar = Module.from_barcode([(0, 2)])
    with pytest.raises(ValueError, match="no preimage that dies with it"):
        Morphism.identity(bar).lift(Morphism(Module([0]), bar, [[1]]))
    with pytest.raises(ValueError, match="outside the image"):
        Morphism.identity(bar).lift(Morphism(Module([1]), bar, [[1]]))
    with pytest.raises(ValueError, match=r"its kernel has the bars \[2, inf\)"):
        Morphism(Module([0]), bar, [[1]]).inverse()


@seeded(21)
def test_the_universal_property_of_the_pullback(rng, field):
    f = samples.morphism(rng, field, size=4)
    g = samples.morphism_between(rng, samples.module(rng, field, 4), f.target)
    square = ss.pullback(f, g)
    assert f @ rechecked(square.left) == g @ rechecked(square.right)
    both = ss.direct_sum(f.source, g.source)
    assert bars(square.module) == oracle.kernel(f @ both.projections[0] - g @ both.projections[1])
    u = samples.morphism_between(rng, samples.module(rng, field, 3), square.module)
    assert square.universal(square.left @ u, square.right @ u) == u


@seeded(21)
def test_the_universal_property_of_the_pushout(rng, field):
    f = samples.morphism(rng, field, size=4)
    g = samples.morphism(rng, field, f.source, size=4)
    square, both = ss.pushout(f, g), ss.direct_sum(f.target, g.target)
    assert square.left @ f == square.right @ g
    assert bars(square.module) == oracle.cokernel(both.inclusions[0] @ f - both.inclusions[1] @ g)
    u = samples.morphism(rng, field, square.module)
    assert square.universal(u @ square.left, u @ square.right) == u


def test_a_square_that_does_not_commute_has_no_universal_map():
    one = Morphism.identity(Module([0], field=3))
    for square in (ss.pullback(one, one), ss.pushout(one, one)):
        with pytest.raises(ValueError, match="must equal"):
            square.universal(one, -one)


@seeded(14)
def test_the_free_pullback_is_the_pullback_of_free_modules(rng, field):
    a, b, c = (Module(rng.integers(0, 4, 4), field=field) for _ in range(3))
    f, g = (Morphism(m, c, samples.coefficients(rng, c.generators, m.generators, field)) for m in (a, b))
    module, left, right = ss.free_pullback(f, g)
    assert f @ left == g @ right and not len(module.relations) and module.is_isomorphic(ss.pullback(f, g)[0])


@seeded(14)
def test_a_module_from_its_maps(rng, field):
    sizes, k = rng.integers(0, 4, 5), oracle.arithmetic(field)
    maps = [samples.matrix(rng, [0] * b, [0] * a, field, 0.8) for a, b in pairwise(sizes)]
    steps, spaces = [-1, 0.5, 2, 3, 7], [(np.eye(size, dtype=int).tolist(), []) for size in sizes]
    expected = oracle.sequence_barcode(
        k, steps, spaces, lambda i, x: k.combine(oracle.columns(maps[i]), x, sizes[i + 1])
    )
    module = Module.from_maps([matrix.toarray() for matrix in maps], steps, field=field)
    assert bars(module) == expected
    assert Morphism.from_maps(module, module, [np.eye(size) for size in sizes]) == Morphism.identity(module)


def test_errors_name_the_generator_or_relation():
    bar, free = Module.parse({"x": 0}, ["t^2*x"]), Module.parse({"y": 0})
    with pytest.raises(ValueError, match=r"relation 0 of the source \(t\^2\*x, degree 2\) maps to t\^2\*y"):
        Morphism(bar, free, [[1]])
    with pytest.raises(ValueError, match=r"generator y \(degree 0\) involves generator x \(degree 1\)"):
        Morphism(free, bar.shift(1), [[1]])
    with pytest.raises(ValueError, match=r"shape \(1, 2\) but must have shape \(1, 1\)"):
        Morphism(free, bar, [[1, 1]])
    with pytest.raises(ValueError, match="outgoing @ incoming must be zero: generator y"):
        ss.homology(Morphism.identity(free), Morphism.identity(free))
    with pytest.raises(ValueError, match="target of f must be the source of g"):
        Morphism.identity(free) @ Morphism.identity(bar)
    with pytest.raises(ValueError, match="square that ends at that degree"):
        Morphism.from_maps(Module.from_maps([[[1]]]), Module.from_maps([[[1]]]), [[[1]], [[0]]])


def test_objects_are_immutable_and_can_be_pickled():
    degrees = np.array([0.0, 1.0])
    module = Module(degrees, [3], [[1], [1]])
    degrees[0] = 9
    module.barcode()[0, 0] = 9
    assert bars(module) == [[0, inf], [1, 3]]
    for copy in (module, pickle.loads(pickle.dumps(Morphism.identity(module).image()))):
        assert bars(copy) == bars(module)
        with pytest.raises(AttributeError, match="immutable"):
            copy.field = 3
        with pytest.raises(ValueError, match="read-only"):
            copy.generators[0] = 5


def test_a_subquotient_says_where_it_comes_from():
    for arguments in ((), ([0],), ([0], [1], [[1]])):
        with pytest.raises(TypeError, match=r"come from ss.homology\(f, g\).*use ss.Module"):
            ss.Subquotient(*arguments)
