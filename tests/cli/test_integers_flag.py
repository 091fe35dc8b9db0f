"""`--field Z` and `--degree`."""

import numpy as np
import pytest

import specseq as ss


@pytest.fixture(autouse=True)
def _files(_workspace):
    ss.save(ss.examples.klein_bottle(), "klein.specseq")
    ss.save(ss.leray(*ss.examples.circle_bundle(6)), "bundle.specseq")
    np.savetxt("square.csv", [[0, 0], [0, 1], [1, 0], [1, 1]], delimiter=",")


def test_barcode_prints_groups(specseq):
    assert specseq("barcode klein.specseq --field Z").splitlines()[1:] == ["H_0: Z", "H_1: Z ⊕ Z/2", "H_2: 0"]
    assert specseq("barcode square.csv --field Z --degree 1.2") == "Homology over Z, at degree 1.2\nH_0: Z\nH_1: Z\n"
    assert "H_0: Z^4" in specseq("barcode square.csv --field z --degree 0.5")
    assert "H_1: Z/6" in specseq("barcode bundle.specseq --field Z")


def test_pages_prints_groups(specseq):
    assert "H_1: Z/6" in specseq("pages bundle.specseq --field Z")
    assert "H_1: Z\n" in specseq("pages square.csv --max-edge 1.2 --field Z --degree 1")
    assert "E^1 over Z" in specseq("pages square.csv --levels degrees --field Z")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("barcode square.csv --degree 1", "--degree is for --field Z"),
        ("barcode square.csv --field Z -o bars.csv", "takes no --output"),
        ("barcode square.csv --field Z --cover 2x2", "takes no --cover"),
        ("barcode square.csv --field Z --degree nan", "degree"),
        ("barcode square.csv --field Z --max-edge 1 --degree 2", "stops at the degree 1"),
        ("relative square.csv --vertices 0 --field Z", "barcode and pages"),
    ],
)
def test_mistakes_are_named(specseq, command, words):
    assert words in specseq(command, code=2)
