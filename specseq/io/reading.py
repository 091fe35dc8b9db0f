"""`read`: which format a file has, and what it holds."""

from __future__ import annotations

import os
from itertools import chain
from pathlib import Path
from typing import Any

from ..linalg.conversion import as_integer
from .files import blamed_on
from .format import Format
from .formats import READERS
from .formats.points import POINTS
from .formats.saved import ARCHIVE
from .source import Options, Source


def read(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    header: int | None = None,
    index_column: bool | None = None,
    decimal: str | None = None,
    dimension: int | None = None,
    encoding: str | None = None,
) -> Any:
    """Read a file of points, distances, a complex or a barcode. See "Reading files" for what each gives.

    The options settle what a file leaves open, and an error says which one is needed. `header` is the number of rows to
    skip, not counting comments and empty ones; `index_column` says whether the first column numbers the rows; `decimal`
    is "." or ","; `dimension` is the number of coordinates of a point.

    >>> _ = Path("square.csv").write_text("x;y\\n0;0\\n0;1,5\\n1,5;0\\n")
    >>> ss.read("square.csv").tolist()
    [[0.0, 0.0], [0.0, 1.5], [1.5, 0.0]]
    """
    return read_with_format(Path(path), Options(format, header, index_column, decimal, dimension, encoding))[0]


def read_with_format(path: Path, options: Options) -> tuple[Any, Format]:
    _check(options)
    source = Source(path, options)
    with blamed_on(path):
        found = _identify(source)
        assert found.read is not None
        return found.read(source), found


def _identify(source: Source) -> Format:
    """A saved file is always known by its first bytes. Then `format=` counts, then the ending, then the content."""
    if ARCHIVE.recognises and ARCHIVE.recognises(source):
        return ARCHIVE
    if source.options.format is not None:
        return READERS[source.options.format]
    name = source.path.name.lower()
    by_ending = (known for known in READERS.values() if name.endswith(known.endings))
    by_content = (known for known in READERS.values() if known.recognises and known.recognises(source))
    return next(chain(by_ending, by_content), POINTS)


def _check(options: Options) -> None:
    if options.format not in (None, *READERS):
        raise ValueError(f"the format must be one of {', '.join(READERS)}, not {options.format!r}")
    if options.decimal not in (None, ".", ","):
        raise ValueError(f'decimal must be "." or ",", not {options.decimal!r}')
    for name, least in (("header", 0), ("dimension", 1)):
        if getattr(options, name) is not None:
            as_integer(getattr(options, name), name, least)
