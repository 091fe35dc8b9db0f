"""The modulus of GF(p^degree) is the one that galois chooses, and is found without importing galois."""

import subprocess
import sys
from pathlib import Path

import galois
import pytest

from specseq.linalg import conway
from specseq.linalg.fields import as_field


@pytest.mark.parametrize(("p", "degree"), [(2, 2), (2, 8), (2, 30), (3, 2), (3, 19), (7, 5), (46337, 2)])
def test_the_table_is_read_as_galois_reads_it(p, degree, monkeypatch):
    galois.GF(p, compile="python-calculate")
    expected = int(galois.conway_poly(p, degree))
    monkeypatch.delattr(galois, "conway_poly")
    assert conway.conway_modulus(p, degree) == as_field(p**degree).modulus == expected


@pytest.mark.parametrize(
    ("name", "value"), [("_TABLE", Path("moved.db")), ("_QUERY", "SELECT 1, 2"), ("_QUERY", "SELECT '2', ? + ? || ''")]
)
def test_galois_is_asked_if_its_table_is_not_as_we_know_it(monkeypatch, name, value):
    monkeypatch.setattr(conway, name, value)
    assert conway.conway_modulus(3, 2) == 9 + 2 * 3 + 2


def test_our_field_is_the_very_class_that_galois_makes():
    assert as_field(8).galois() is galois.GF(8, compile="python-calculate")


@pytest.mark.slow
def test_using_saving_and_loading_a_field_of_nine_does_not_import_galois():
    program = (
        "import sys, specseq as ss; ss.save(ss.Module([0], [2], [[5]], field=9), 'nine.specseq'); "
        "print(ss.load('nine.specseq').barcode().tolist(), 'galois' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "[[0.0, 2.0]] False\n", done.stderr
