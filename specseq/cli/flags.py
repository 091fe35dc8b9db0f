"""The command line, once it is parsed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

from ..io.tables.columns import Column

Command: TypeAlias = Literal["pages", "barcode", "relative", "extended", "match"]
Columns: TypeAlias = tuple[Column, ...]


@dataclass(frozen=True, kw_only=True)
class Flags:
    """A command with its files and flags. `max_edge` holds --max-edge, and so on; `parser.py` has the help of each.

    A flag that the user left out, or that the command does not have, is None, or False if it is a switch. Its default
    is chosen where it is used, since a flag that does not apply to the input is an error only if it was written.
    """

    command: Command
    file: Path

    # The complex
    max_edge: float | None = None
    max_dim: int | None = None
    alpha: bool = False
    max_radius: float | None = None
    metric: str | None = None
    vertex_degrees: str | None = None  # the name of a file, or "diagonal"
    periodic: bool | tuple[bool, ...] | None = None
    superlevel: bool = False
    field: int | Literal["Q", "Z"] | None = None
    degree: float | None = None

    # Reading
    format: str | None = None
    header: int | None = None
    index_column: bool | None = None
    decimal: str | None = None
    dimension: int | None = None
    encoding: str | None = None
    columns: Columns | None = None
    channel: str | None = None
    slices: str | None = None
    dataset: str | None = None
    time: int | Literal["all"] | None = None
    shape: tuple[int, ...] | None = None
    dtype: str | None = None
    offset: int | None = None

    # Output
    output: Sequence[Path] = ()
    bars: float | None = None  # inf for all
    locations: bool = False

    # Limits
    max_cells: int | None = None
    max_file_bytes: int | None = None
    max_intersections: int | None = None

    # A merge, for `pages`, `barcode` and `relative`
    cover: tuple[int, ...] | None = None
    overlap: float | None = None
    report: bool = False
    workers: int | None = None
    scheduler: str | None = None

    # A tree of merges, for `barcode` and `relative`
    dims: tuple[int, ...] | None = None
    min_length: float | None = None
    fan_in: int | None = None
    store: str | None = None  # not a Path, which would hide that it is empty or a URL

    # For `pages`
    levels: str | None = None  # the name of a file, or "degrees"
    levels_column: Columns | None = None
    bins: int | list[float] | None = None

    # For `relative`
    subcomplex: Path | None = None  # the second file, which the help calls A
    vertices: str | None = None
    mask: Path | None = None
    colours: Columns | None = None
    keep: str | None = None
    most_colours: int | None = None

    # For `extended`
    values: Path | None = None
    values_column: Columns | None = None
    axis: int | None = None

    # For `match`
    second: Path | None = None  # the help calls the two files A and B
    union: Path | None = None
    strict: bool = False

    @property
    def chosen_field(self) -> int | Literal["Q"]:
        """The field of what is built. Groups over Z can be taken from a sequence over any field."""
        return 2 if self.field is None or self.field == "Z" else self.field

    @property
    def vertex_degrees_file(self) -> Path | None:
        if self.vertex_degrees is None or self.vertex_degrees == "diagonal":
            return None
        return Path(self.vertex_degrees)

    @property
    def levels_file(self) -> Path | None:
        if self.levels is None or self.levels == "degrees":
            return None
        return Path(self.levels)

    @property
    def input_files(self) -> list[Path]:
        spaces = [self.file, self.subcomplex, self.mask, self.second, self.union]
        values = [self.values, self.vertex_degrees_file, self.levels_file]
        return [path for path in spaces + values if path is not None]


def first_written(values_by_flag: dict[str, object]) -> str | None:
    """Return the first of these flags that the user wrote, for a message that refuses it; or None."""
    for flag, value in values_by_flag.items():
        if value is not None and value is not False:
            return flag
    return None
