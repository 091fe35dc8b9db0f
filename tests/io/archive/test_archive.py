import json
import pickle
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import samples
from samples import as_dict, bars, inf, seeded

import specseq as ss
from specseq.merge.chains.batches import BatchTask

SAVED = Path(__file__).parents[1] / "saved"


def again(thing):
    ss.save(thing, "thing.specseq")
    return ss.load("thing.specseq")


def rewritten(change):
    with zipfile.ZipFile("thing.specseq") as old, zipfile.ZipFile("changed.specseq", "w") as new:
        for name in old.namelist():
            new.writestr(
                name, json.dumps(change(json.loads(old.read(name)))) if name.endswith("json") else old.read(name)
            )
    return "changed.specseq"


@seeded(7)
def test_algebra_comes_back_equal(rng, field):
    f, filtered = samples.morphism(rng, field), samples.filtered(rng, field)
    assert again(f) == f and again(f.kernel()) == f.kernel() and again(f.matrix) == f.matrix and again(f).field == field
    loaded = again(filtered)
    assert dict(loaded.boundaries) == dict(filtered.boundaries) and loaded.modules[1].names == filtered.modules[1].names
    assert (
        repr(again(ss.SpectralSequence(filtered)))
        == repr(ss.SpectralSequence(loaded))
        == repr(ss.SpectralSequence(filtered))
    )
    double = ss.relative(*samples.pair(rng), field=field).double_complex
    assert dict(again(double).horizontal) == dict(double.horizontal) and bars(again(double), 1) == bars(double, 1)


def test_names_fractions_and_floats_come_back_exactly():
    module = ss.Module(
        [-0.0, 0.1 + 0.2], [1], [[Fraction(10**5000, 3)], [1]], field="Q", names=['é"<', (1, ("a", 10**30))]
    )
    loaded = again(module)
    assert (
        loaded == module and loaded.names == module.names and loaded.generators.tobytes() == module.generators.tobytes()
    )


def test_spaces_come_back_with_their_cut(rng):
    points = rng.random((20, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    named = ss.SimplicialComplex([["a", 2], [2, (0, 1)]], [1, 2])
    cut = [
        ss.rips(points, 0.4),
        ss.rips(distances, inf, metric="precomputed"),
        ss.rips(points, 0.4).subcomplex(range(9)),
    ]
    for space in (named, ss.SimplicialComplex([]), ss.cubical(points, on="vertices"), *cut):
        assert as_dict(again(space)) == as_dict(space)
    for space in (*cut, cut[0].chains()):
        with pytest.raises(ValueError, match="max_dim"):
            again(space).barcode(2)


def test_a_loaded_merge_needs_no_piece(monkeypatch):
    points = ss.examples.torus_points(300)
    sequence = ss.mayer_vietoris(ss.rips(points, 0.45, 2), ss.Cover.grid(points, (2, 2, 2), 0.45), field=3)
    monkeypatch.delattr(BatchTask, "__call__")
    loaded = again(sequence)
    assert repr(loaded) == repr(sequence) and loaded.report == sequence.report
    assert loaded[1].differentials == sequence[1].differentials and loaded.cycle(2, 0) == sequence.cycle(2, 0)


def test_files_of_version_1_open():
    merged = ss.load(SAVED / "merge-v1.specseq")
    assert merged.field == 3 and merged.collapse == 3 and bars(merged[2].differential(2, 0).image()) == [[0, 1]]
    assert bars(merged, 2) == [[1, inf]] and len(merged.cycle(2, 0)) == 6
    f = ss.load(SAVED / "morphism-v1.specseq")
    assert repr(f("x")) == "1/2*t*y" and bars(f.kernel()) == [[3, 5]]
    rips = ss.load(SAVED / "rips-v1.specseq")
    assert bars(rips, 1) == [[4, 5]] and rips.space.max_edge == 6


def test_a_merge_of_version_1_with_many_ties_gives_its_cycles():
    merged, expected = ss.load(SAVED / "ties-v1.specseq"), json.loads((SAVED / "ties-v1.json").read_text())
    assert sum(map(len, expected["cycles"])) > 0
    for n, cycles in enumerate(expected["cycles"]):
        found = merged.cycles(n, range(len(cycles)))
        assert [sorted([list(cell), value] for cell, value in cycle.items()) for cycle in found] == cycles
    assert len(merged.expand(2, merged.abutment(2).cycle(0))) == expected["expanded"]


def test_files_of_version_2_open():
    pair = ss.load(SAVED / "pair-v2.specseq")
    assert isinstance(pair, ss.Pair) and bars(pair, 2) == [[7, inf]] and pair.bar(2, 0).birth_cell == (3, 3)
    assert ss.load(SAVED / "extended-v2.specseq").diagram(1)["extended_minus"].tolist() == [[4, 0.5]]


@seeded(7)
def test_pairs_chain_maps_and_extended_persistence_come_back(rng, field):
    space, image, cloud = samples.space(rng), samples.image(rng), ss.rips(rng.random((12, 2)), 0.5)
    pairs = [samples.pair(rng), (image, ss.cubical(image.values + 1)), (cloud, range(6)), (space, [])]
    pairs.append((ss.SimplicialComplex([[0, 1]]), ss.SimplicialComplex([[0], [1]])))  # it surely has a bar in dim 1
    compared_bars = 0
    for pair in (ss.relative(*given, field=field) for given in pairs):
        loaded = again(pair)
        assert type(loaded) is ss.Pair and repr(loaded.spectral_sequence) == repr(pair.spectral_sequence)
        assert all(loaded.bar(1, i) == pair.bar(1, i) for i in range(len(bars(pair, 1))))
        compared_bars += len(bars(pair, 1))
    assert compared_bars > 0
    f = ss.simplicial_map(space, ss.SimplicialComplex([[0, 1, 2]]), lambda v: v % 3, field=field)
    assert type(again(f)) is ss.ChainMap and again(f).long_exact_sequence() == f.long_exact_sequence()
    for given in ((space, rng.integers(0, 4, 6)), (image,), (cloud, rng.random(12))):
        extended = ss.extended(*given, field=field)
        loaded = again(extended)
        assert loaded.field == field and repr(loaded.diagram(1)) == repr(extended.diagram(1))
        assert loaded.cells(0) == extended.cells(0)


def test_a_file_states_the_oldest_version_that_holds_it():
    def version(thing):
        again(thing)
        return json.loads(zipfile.ZipFile("thing.specseq").read("specseq.json"))["version"]

    space = ss.SimplicialComplex([[0, 1]])
    assert (version(space), version(ss.relative(space, [0])), version(ss.simplicial_map(space, space, [0, 0]))) == (
        1,
        2,
        2,
    )
    with pytest.raises(ss.FormatError, match="distinct cells"):
        ss.load(rewritten(lambda manifest: json.loads(json.dumps(manifest).replace('"ChainMap"', '"Pair"'))))


def test_a_foreign_truncated_or_newer_file_gets_a_clear_error():
    again(ss.Module([0]))
    whole = Path("thing.specseq").read_bytes()
    for content, message in [
        (pickle.dumps([1]), "not written by"),
        (b"", "not written by"),
        (whole[:-30], "cut short"),
    ]:
        Path("other").write_bytes(content)
        with pytest.raises(ss.FormatError, match=message):
            ss.load("other")
    np.savez("arrays.npz", a=[1])
    with pytest.raises(ss.FormatError, match="ZIP archive, but"):
        ss.load("arrays.npz")
    with pytest.raises(ss.FormatError, match="version 4.*upgrade"):
        ss.load(rewritten(lambda manifest: manifest | {"version": 4}))
    ss.save(ss.Module(np.zeros(10**5)), "packed.specseq")
    ss.set_limits(file_bytes=10**5)
    with pytest.raises(ss.LimitError, match="unpacks to"):
        ss.load("packed.specseq")


@pytest.mark.slow
def test_fuzzed_archives_raise_only_our_errors(rng):
    whole, refused = (SAVED / "merge-v1.specseq").read_bytes(), 0
    Path("thing.specseq").write_bytes(whole)

    def scramble(manifest):
        record = manifest["records"][rng.integers(len(manifest["records"]))]
        values = [None, -1, 10**12, "x", [], {"array": int(rng.integers(40))}, {"record": int(rng.integers(20))}]
        record[rng.choice(list(record))] = values[rng.integers(len(values))]
        return manifest

    for _ in range(250):
        flipped = bytearray(whole)
        flipped[rng.integers(len(whole))] ^= 1 << rng.integers(8)
        Path("flipped.specseq").write_bytes(flipped)
        for path in ("flipped.specseq", rewritten(scramble)):
            try:
                repr(ss.load(path))
            except (ss.FormatError, ss.LimitError):
                refused += 1
    assert refused > 250


def test_a_failed_save_keeps_the_old_file(monkeypatch):
    again(ss.Module([7]))
    with pytest.raises(TypeError, match="cannot save the name"):
        ss.save(ss.Module([0], names=[range(2)]), "thing.specseq")
    monkeypatch.setattr(np.lib.format, "write_array", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        ss.save(ss.Module([0]), "thing.specseq")
    assert bars(ss.load("thing.specseq")) == [[7, inf]] and [path.name for path in Path().iterdir()] == [
        "thing.specseq"
    ]


def test_a_saved_polynomial_that_is_not_monic_is_refused():
    def doubled(manifest):
        next(record for record in manifest["records"] if record["type"] == "Field")["modulus"] = 20  # 2x^2 + 2
        return manifest

    again(ss.Module([0], field=9))
    with pytest.raises(ss.FormatError, match="not monic"):
        ss.load(rewritten(doubled))
