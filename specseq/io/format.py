"""The interface of a file format. `formats/` has a file for each, and their registry."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import IO, Any, Literal

import numpy as np

from ..linalg.arrays import Array
from ..linalg.fields import Field
from .source import Source


@dataclass(frozen=True)
class Result:
    """What a command found: by dim, its barcodes by name. `main` names the one that a `.pers` file gets."""

    field: Field
    parts: Mapping[int, Mapping[str, Array]]
    main: str | None
    saved: Any
    draw: Callable[[], Any]
    max_edge: float = np.inf


@dataclass(frozen=True)
class Format:
    """One way to read a file, or to write one.

    `name` is the value of `format=`, and `endings` are in lower case. `recognises` tests the first bytes or lines of a
    file whose ending does not tell. `read` raises `FormatError` for a file that it cannot read with certainty.
    `holds` tells the command line what it must still do with the result: points and distances need a complex, and a
    mesh may count as its points.
    """

    name: str
    endings: tuple[str, ...] = ()
    recognises: Callable[[Source], bool] | None = None
    read: Callable[[Source], Any] | None = None
    write: Callable[[Result, IO[bytes]], None] | None = None
    holds: Literal["points", "distances", "mesh", "object"] = "object"
