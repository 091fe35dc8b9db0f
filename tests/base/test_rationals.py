"""Q in compiled code must give what Python's numbers give, wherever an overflow falls."""

import pickle
from fractions import Fraction
from itertools import cycle, product
from math import comb

import numpy as np
import pytest
import samples
from seeds import generator

import specseq as ss
from specseq.base import rationals
from specseq.base.jit import Kernel
from specseq.base.rationals import PACKED_BOUND, RATIONALS, exactly
from specseq.cli.compiling import kernel_names
from specseq.linalg.fields import Field
from specseq.linalg.kernels import small_fractions
from specseq.linalg.kernels.arithmetic import multiply_add
from specseq.linalg.kernels.links import reduce_links

Q = Field(0)


def objects(numbers):
    return np.array(numbers, object)


def never_on_codes(monkeypatch):
    """The plain route: every kernel computes with Python's numbers."""

    def refuse():
        raise rationals.NoCodeError

    monkeypatch.setattr(rationals, "_OnCodes", refuse)


def never_on_python_numbers(monkeypatch):
    monkeypatch.setattr(rationals, "_OnPythonNumbers", lambda _: pytest.fail("an attempt on codes has failed"))


def modules(rng):
    f = samples.morphism(rng, "Q", size=7)
    return [part.matrix.toarray().tolist() for part in (f.kernel(), f.image(), f.cokernel())]


def graph_with_weights(rng):
    """Two entries in a column, so the union-find runs."""
    matrix = np.zeros((8, 12), int)
    for j in range(12):
        matrix[rng.choice(8, 2, replace=False), j] = rng.choice([-3, -2, 2, 3], 2)
    chains = ss.ChainComplex(
        {0: ss.Module(np.arange(8), field="Q"), 1: ss.Module(8 + np.arange(12), field="Q")}, {1: matrix}
    )
    return [samples.bars(chains, n) for n in (0, 1)], chains.homology(1).representatives.toarray().tolist()


def pages(rng):
    sequence = ss.SpectralSequence(samples.filtered(rng, "Q"))
    return [{spot: samples.bars(sequence[r][spot]) for spot in sequence[r]} for r in range(4)]


def with_cycles(space, dims):
    barcodes = [samples.bars(space, n, "Q") for n in dims]
    cycles = [space.cycle(n, i, "Q") for n, bars in zip(dims, barcodes, strict=True) for i in range(min(len(bars), 3))]
    return barcodes, cycles


def projective_plane(rng):
    """Its homology has torsion, so a pivot is 2."""
    cells = list(samples.as_dict(ss.examples.projective_space(2)))
    return samples.from_dict(samples.monotone(rng, cells))


def rips_with_torsion(rng):
    """The barycentric subdivision of a projective plane, as a flag complex that is filled in later."""
    cells = [set(cell) for cell in samples.as_dict(ss.examples.projective_space(2))]
    are_nested = np.array([[a < b or b < a for b in cells] for a in cells])
    lengths = np.triu(rng.random(are_nested.shape) + np.where(are_nested, 1, 2), 1)
    return with_cycles(samples.unlisted(ss.rips(lengths + lengths.T, 2.1, 2, metric="precomputed")), (1, 2))


def image(rng):
    return with_cycles(samples.unlisted(ss.cubical(rng.integers(0, 9, (5, 4, 4)))), (1, 2))


def merges(rng):
    space = projective_plane(rng)
    cover = samples.cover(rng, space, 3)
    sequence = ss.mayer_vietoris(space, cover, field="Q")
    merged = ss.merge(space, cover, field="Q")
    return [(samples.bars(sequence, n), samples.bars(merged, n)) for n in range(3)], sequence.cycle(1, 0)


def sixpacks(rng):
    pair = ss.relative(projective_plane(rng), [0, 1, 2, 3], field="Q")
    return [bars.tolist() for n in range(3) for bars in pair.sixpack(n).values()]


def local_barcodes(rng):
    cone = [(*cell, 99) for cell in samples.as_dict(ss.examples.projective_space(2))]
    cells = list(samples.as_dict(ss.SimplicialComplex(cone)))
    space = samples.from_dict(samples.monotone(rng, cells))
    return [bars.tolist() for n in (2, 3) for bars in ss.local_barcodes(space, n, field="Q")]


WORK = [modules, graph_with_weights, pages, rips_with_torsion, image, merges, sixpacks, local_barcodes]


def plainly(work, seed, monkeypatch):
    with monkeypatch.context() as patch:
        never_on_codes(patch)
        return work(generator(seed))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("work", WORK)
def test_results_do_not_depend_on_the_bound(work, seed, monkeypatch):
    expected = plainly(work, seed, monkeypatch)
    for bound in (2, 3, 7, PACKED_BOUND):
        monkeypatch.setattr(rationals, "OVERFLOW_BOUND", bound)
        assert work(generator(seed)) == expected


@pytest.mark.parametrize("work", WORK)
def test_kernels_end_within_their_arrays_after_an_overflow_at_any_moment(work, monkeypatch):
    """The kernels run in the interpreter here, which checks their bounds."""
    expected = plainly(work, 0, monkeypatch)

    def interpret(kernel, *arguments):
        if not kernel.takes_field or arguments[-1] == RATIONALS:
            return call(kernel, *arguments)
        with np.errstate(over="ignore"):
            return kernel.function(*arguments)

    def load_word(address):
        if next(overflows):
            small_fractions.store_word(address, rationals.OVERFLOWED)
        return load(address)

    call = Kernel.__call__
    load = small_fractions.load_word
    monkeypatch.setattr(Kernel, "__call__", interpret)
    monkeypatch.setattr(small_fractions, "load_word", load_word)
    for period in (1, 2, 5, 17, 61, 257):
        overflows = cycle([False] * (period - 1) + [True])
        assert work(generator(0)) == expected


@pytest.mark.parametrize("work", [rips_with_torsion, image, merges, sixpacks, local_barcodes])
def test_spaces_stay_in_compiled_code_even_with_torsion(work, rng, monkeypatch):
    never_on_python_numbers(monkeypatch)
    assert work(rng)


def test_arithmetic_agrees_with_fractions_up_to_the_bound():
    parts = [1, 2, 3, 181, 182, PACKED_BOUND - 1, PACKED_BOUND, 2**31, 2**70]
    numbers = [sign * Fraction(n, d) for n, d, sign in product(parts, parts[:-2], (1, -1))]
    for a, b in product(numbers[::3], numbers[::5]):
        assert Q.multiply(objects([a]), objects([b])).tolist() == [a * b]
        assert Q.divide(objects([a]), objects([b])).tolist() == [a / b]


@pytest.mark.parametrize("size", [3, 150])
def test_long_arrays_convert_exactly_whether_or_not_they_repeat_themselves(size, rng, monkeypatch):
    never_on_python_numbers(monkeypatch)
    pool = objects([Fraction(n, d) for n in range(-size, size) for d in range(1, size, 2 if size > 3 else 1)])
    a = rng.choice(pool, 5000)
    b = rng.choice(pool, 10_000)[::2]
    assert Q.multiply(a, b).tolist() == (a * b).tolist()


def test_sums_of_codes_agree_with_fractions(rng):
    def work(attempt):
        codes = attempt.encode(objects([a, b, c]))
        return attempt.decode(np.array([multiply_add(*codes, attempt.k)], codes.dtype)).item()

    for size in np.repeat([3, 30, 200, PACKED_BOUND], 100).tolist():
        a, b, c = (Fraction(int(rng.integers(-size + 1, size)), int(rng.integers(1, size))) for _ in range(3))
        assert exactly(work, RATIONALS) == a * b + c


def test_the_inverse_of_a_hilbert_matrix_has_its_known_entries():
    n = 14
    free = ss.Module(np.zeros(n), field="Q")
    hilbert = ss.Morphism(free, free, [[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)])
    expected = [
        [
            (-1) ** (i + j) * (i + j + 1) * comb(n + i, n - j - 1) * comb(n + j, n - i - 1) * comb(i + j, i) ** 2
            for j in range(n)
        ]
        for i in range(n)
    ]
    assert hilbert.inverse().matrix.toarray().tolist() == expected


@pytest.mark.parametrize("size", [181, 182, 2**15 - 1, 2**15, 2**16, 2**31, 2**64])
@pytest.mark.parametrize("determinant", [0, 1])
def test_an_overflow_that_shows_only_in_a_pivot_is_noticed(size, determinant):
    matrix = [[1, size, 0], [size, size**2 + determinant, 0], [1, size, 1]]
    bars = ss.Module([0, 0, 0], [1, 1, 1], matrix, field="Q").barcode()
    assert np.isinf(bars[:, 1]).sum() == 1 - determinant


@pytest.mark.parametrize("factor", [Fraction(2, 3), 2**40])
@pytest.mark.parametrize("kind", ["top cubes, unlisted", "rips of points, unlisted", "alpha"])
def test_a_multiple_of_a_cycle_keeps_its_factor(kind, factor, rng):
    def check():
        space = samples.SPACES[kind](rng)
        bar_count = len(space.barcode(1, "Q"))
        for i in range(bar_count):
            birth = space.barcode(1, "Q")[i, 0]
            chain = space.cycle(1, i, "Q")
            multiple = {cell: factor * value for cell, value in chain.items()}
            assert space.class_of(1, multiple, birth, "Q") == factor * space.class_of(1, chain, birth, "Q")
        return bar_count

    samples.until_checked(check)


def test_products_past_32_bits_are_exact():
    a = ss.graded_matrix([[2**15 - 1] * 5] * 5, np.zeros(5), np.zeros(5), field="Q")
    assert (a @ a @ a)[0, 0] == 25 * (2**15 - 1) ** 3


def test_users_get_python_numbers():
    matrix = ss.examples.projective_space(2).chains("Q").boundaries[2].matrix
    for values in (matrix.data, matrix.entries()[2], matrix.toarray().ravel(), (matrix.T @ matrix).data):
        assert values.dtype == object
        assert set(map(type, values)) == {int}
    assert set(map(type, (matrix * Fraction(1, 2)).data)) == {Fraction}
    assert not matrix.data.flags.writeable


@pytest.mark.parametrize("entry", [3, Fraction(1, 3), 2**40])
def test_a_matrix_pickles_its_coefficients_once_as_data(entry):
    matrix = ss.graded_matrix([[entry, -1]], [0], [0, 0], field="Q")
    before = pickle.dumps(matrix)
    assert matrix.data.tolist() == [entry, -1]
    assert pickle.loads(before) == pickle.loads(pickle.dumps(matrix)) == matrix
    assert set(matrix.__getstate__()) == {"indptr", "indices", "data", "row_degrees", "column_degrees", "field"}


def test_a_kernel_that_writes_to_its_arguments_is_refused_outside_an_attempt():
    with pytest.raises(TypeError, match="within exactly"):
        reduce_links(np.zeros(4, np.int32), np.zeros(4, np.int32), RATIONALS)


def test_every_kernel_names_its_field_last_and_says_which_results_are_values():
    """A result that is only called an `Array` would not be decoded."""
    for name in kernel_names():
        kernel = name.kernel()
        assert "Arithmetic" not in kernel.annotations[:-1], name
        if kernel.takes_field:
            assert "Array" not in kernel.function.__annotations__["return"], name
