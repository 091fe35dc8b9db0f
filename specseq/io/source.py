"""A file that is being read, with the options that settle what it leaves open."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple, NoReturn

from ..immutable import cached
from ..linalg.arrays import Array
from .files import FormatError, option, read_bytes, read_npy
from .tables import table
from .text import Rows, decode, split


class Options(NamedTuple):
    format: str | None = None
    header: int | None = None
    index_column: bool | None = None
    decimal: str | None = None
    dimension: int | None = None
    encoding: str | None = None


class Source:
    """The bytes of a file, and what they hold as text or as a NumPy array. Each is worked out once, when asked for."""

    def __init__(self, path: Path, options: Options) -> None:
        self.path, self.options, self.data = path, options, read_bytes(path)

    @property
    def is_array(self) -> bool:
        return self.data.startswith(b"\x93NUMPY") or self.path.suffix.lower() == ".npy"

    @cached
    def array(self) -> Array:
        return read_npy(self.data, self.path)

    @cached
    def rows(self) -> Rows:
        if self.is_array:
            self.refuse_array()
        return split(decode(self.data, self.path, self.options.encoding), self.path, self.options.decimal)

    def table(self) -> tuple[Array, Rows]:
        """The numbers of a text table, and the rows that they came from."""
        return table(self.rows, self.options.header, self.options.index_column)

    def refuse_array(self) -> NoReturn:
        raise FormatError(
            f"{self.path}: an array of shape {self.array.shape} cannot be read as {self.options.format or 'points'}. "
            f"For an image or a volume, pass {option('format', 'image')}."
        )
