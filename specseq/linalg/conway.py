"""The modulus that galois gives GF(p^degree): the Conway polynomial, from the table that comes with that package.

Importing galois and having it build a field takes two seconds, most of them to compile arithmetic that we do not use.
Its table is an SQLite file, which takes a millisecond to read. If a release of galois keeps it otherwise, we ask.
"""

from __future__ import annotations

import importlib.util
from contextlib import closing
from pathlib import Path

from .polynomials import is_irreducible

_TABLE = Path("_databases", "conway_polys.db")  # within galois
_QUERY = "SELECT nonzero_degrees, nonzero_coeffs FROM polys WHERE characteristic = ? AND degree = ?"


def conway_modulus(p: int, degree: int) -> int:
    """Return the integer whose digits in base p are the coefficients of the Conway polynomial."""
    modulus = _from_table(p, degree)
    if modulus is not None and modulus // p**degree == 1 and is_irreducible(modulus, p):
        return modulus
    import galois

    return int(galois.conway_poly(p, degree))


def _from_table(p: int, degree: int) -> int | None:
    """Return the modulus as the table has it, or None if the table cannot be found or understood."""
    import sqlite3

    package = importlib.util.find_spec("galois")  # which does not import it
    if package is None or package.origin is None:
        return None
    address = (Path(package.origin).absolute().parent / _TABLE).as_uri()
    try:
        with closing(sqlite3.connect(f"{address}?immutable=1&mode=ro", uri=True)) as table:
            exponents, coefficients = table.execute(_QUERY, (p, degree)).fetchone()
        terms = zip(exponents.split(","), coefficients.split(","), strict=True)
        return sum(int(coefficient) * p ** int(exponent) for exponent, coefficient in terms)
    except (sqlite3.Error, AttributeError, TypeError, ValueError):
        return None
