"""Lists of simplices with their degrees."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import chain
from operator import itemgetter

import numpy as np

from ...linalg.indexing import offsets
from ...spaces.simplices import Flat, UnfitSimplex, as_labels
from ...spaces.simplicial import SimplicialComplex
from ..format import Format
from ..source import Source
from ..text import is_word


def _read(source: Source) -> SimplicialComplex:
    """A line holds the vertices of a simplex, and then its degree."""
    rows, header = source.rows.packed(), source.options.header
    first = header or 0
    while header is None and first < len(rows) and is_word(rows.rows[first][-1].split(" ")[-1].rstrip(")]}")):
        first += 1
    body = rows[first:]
    if not len(body):
        rows.fail(0, "there is no line of vertices followed by a degree")
    # One cell may hold all the vertices, as in "[0, 1]";0.5
    breaks = r"[][(){}:]|,(?!\d+\)?$)" if body.decimal_comma else r"[][(){}:,]"
    joined = re.sub(breaks, " ", "\n".join(map(" ".join, body.rows)), flags=re.MULTILINE)
    body = replace(body, rows=list(map(str.split, joined.split("\n"))))
    body.require(body.lengths() >= 2, "a line holds the vertices of a simplex, and then its degree")
    degrees = replace(body, rows=list(map(itemgetter(slice(-1, None)), body.rows))).numbers()
    body.require(np.isfinite(degrees), "a degree must be finite")
    words, lengths = list(chain.from_iterable(map(itemgetter(slice(-1)), body.rows))), body.lengths() - 1
    try:
        labels = as_labels(list(map(int, words)))
    except ValueError:
        labels = as_labels(words)
        is_float = np.fromiter(
            map(bool, map(re.compile(r"[-+]?\d*\.\d+(e[-+]?\d+)?").fullmatch, words)), bool, len(words)
        )
        body.require(~is_float, "a vertex is a whole number or a word, and the degree comes last", offsets(lengths))
    try:
        return SimplicialComplex(Flat(lengths, labels), degrees)
    except UnfitSimplex as error:
        body.fail(error.place, str(error))


SIMPLICES = Format("simplices", (".simplices",), read=_read)
