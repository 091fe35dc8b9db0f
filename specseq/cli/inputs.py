"""Reading the files of a command: the first, which gives the space, and those with a value for each of its vertices."""

from __future__ import annotations

import re
import sys
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..base.arrays import Array
from ..io.format import Format
from ..io.reading import read_with_format
from ..io.source import Options
from ..io.values import read_values, row_labels
from ..linalg.fields import as_field
from ..spaces.alpha.complex import alpha
from ..spaces.cell_complex import CellComplex
from ..spaces.kinds import door_of
from ..spaces.rips.complex import Rips, rips
from .flags import Columns, Flags, first_written
from .space_kinds import is_image

FileValues: TypeAlias = Array | dict[Any, float]  # by vertex number, or by vertex if the file has ids


class Input(NamedTuple):
    """What the first file holds, with points and distances made into a complex; and the format that it was read in."""

    content: object
    format: Format


def read_input(flags: Flags) -> Input:
    """Read the first file, and refuse the flags that do not apply to what it holds."""
    content, file_format = read_with_format(flags.file, reading_options(flags))
    if flags.superlevel:
        _check_is_superlevel(content, file_format, flags)
    rips_flag = first_written(
        {"--max-edge": flags.max_edge, "--metric": flags.metric, "--vertex-degrees": flags.vertex_degrees}
    )
    if file_format.holds == "mesh" and isinstance(content, CellComplex) and (flags.alpha or rips_flag):
        content = door_of(content).points()  # these flags ask for another complex on the points of the mesh
    is_points = file_format.holds in ("points", "mesh") and isinstance(content, np.ndarray)
    if is_points and content.shape[1] == 1 and not (flags.dimension or flags.columns):
        print("specseq: reading each number as a point on a line; --dimension N groups them", file=sys.stderr)

    if flags.alpha:
        if not is_points or rips_flag:
            raise ValueError(f"--alpha is for a file of points, and takes no {rips_flag or '--max-edge'}")
        return Input(alpha(content, max_radius=chosen_max_radius(flags)), file_format)
    if flags.max_radius is not None:
        raise ValueError("--max-radius is for alpha complexes: add --alpha, or for a Rips complex use --max-edge")
    if is_points or file_format.holds == "distances":
        return Input(_rips_complex(content, file_format, flags, is_points=is_points), file_format)
    if rips_flag:
        raise ValueError(f"{rips_flag} is for points and distances, but {flags.file} holds neither: leave it out")
    _check_field(content, file_format, flags)
    if flags.locations and not isinstance(content, CellComplex):
        raise ValueError(
            f"{flags.file} holds no space in which its bars could be located: "
            "pass the points, the image or the complex itself, or leave out --locations"
        )
    return Input(content, file_format)


def _check_is_superlevel(content: object, file_format: Format, flags: Flags) -> None:
    """Refuse --superlevel if the reader had no use for it."""
    if not is_image(content):
        raise ValueError(
            f"--superlevel is for images, but {flags.file} is read as {file_format.name}: "
            "leave it out, or pass --format image"
        )
    if not content.superlevel:
        raise ValueError(f"{flags.file} was saved with its filtration: leave out --superlevel")


def chosen_max_radius(flags: Flags) -> float:
    return np.inf if flags.max_radius is None else flags.max_radius


def _rips_complex(table: Array, file_format: Format, flags: Flags, *, is_points: bool) -> Rips:
    """Build the Rips complex of a table of points, or of a matrix of distances, which may be sparse."""
    metric = flags.metric or ("euclidean" if is_points else "precomputed")
    is_for_points = metric != "precomputed"
    if is_for_points != is_points:
        remedy = "for distances, pass --format distance" if is_points else "leave it out"
        raise ValueError(f"--metric {metric} does not fit the {file_format.holds} in {flags.file}: {remedy}")
    vertex_degrees: FileValues | str | None = flags.vertex_degrees
    if flags.vertex_degrees_file is not None:
        vertices = np.arange(table.shape[0])
        vertex_degrees = read_vertex_values(flags.vertex_degrees_file, vertices, file_format, flags)
    max_edge = np.inf if flags.max_edge is None else flags.max_edge
    max_dim = max(flags.dims or [1]) if flags.max_dim is None else flags.max_dim
    return rips(table, max_edge, max_dim, metric=metric, vertex_degrees=vertex_degrees)


def _check_field(content: object, file_format: Format, flags: Flags) -> None:
    """Refuse --field if the content has another field already."""
    if flags.field is None or not hasattr(content, "field"):
        return
    is_phat = file_format.name.startswith("phat")
    if flags.field == "Z" and not is_phat:  # a saved object says itself if it has lost its integers
        return
    if flags.field != "Z" and as_field(flags.field) == content.field:
        return
    reason = "a PHAT matrix holds no signs, so it is" if is_phat else f"{flags.file} was saved"
    raise ValueError(f"{reason} over {content.field}: leave out --field")


def wrong_input(flags: Flags, needed: str) -> ValueError:
    return ValueError(f"`specseq {flags.command}` needs {needed}, which {flags.file} does not hold")


def reading_options(flags: Flags) -> Options:
    """Return the options for reading the first file, without those that are meant for another."""
    options = Options(
        format=flags.format,
        header=flags.header,
        index_column=flags.index_column,
        decimal=flags.decimal,
        dimension=flags.dimension,
        encoding=flags.encoding,
        columns=None if are_columns_for_values(flags) else flags.columns,
        channel=flags.channel,
        periodic=flags.periodic,
        superlevel=flags.superlevel,
        vertex_degrees=flags.vertex_degrees if flags.vertex_degrees_file is None else None,
    )
    return with_scan_options(options, flags.file, flags)


def with_scan_options(options: Options, path: Path, flags: Flags) -> Options:
    """Add the flags that say how a scan is stored, if the file at `path` has the same ending as the first."""
    if path.suffix.lower() != flags.file.suffix.lower():
        return options
    return options._replace(
        slices=flags.slices,
        dataset=flags.dataset,
        time=flags.time,
        shape=flags.shape,
        dtype=flags.dtype,
        offset=flags.offset,
    )


def are_columns_for_values(flags: Flags) -> bool:
    """Tell whether --columns stands in for --values-column, as it does if it names one column and that is left out."""
    if flags.values is None or flags.values_column or flags.columns is None or len(flags.columns) != 1:
        return False
    is_range = re.fullmatch(r"\d+-\d+", str(flags.columns[0]))
    return not is_range


def text_options(flags: Flags) -> Options:
    """Return the options for any further file, whose text is taken to be written like that of the first."""
    return Options(decimal=flags.decimal, encoding=flags.encoding)


def read_vertex_values(
    path: Path,
    vertices: Array | None,
    first_format: Format,
    flags: Flags,
    *,
    columns: Columns | None = None,
    point_count: int | None = None,
) -> FileValues:
    """Read a value for each vertex. The ids in the file may label the rows of the first, which is then read again."""

    def labels_of_rows() -> list[str]:
        has_row_per_vertex = first_format.name in ("points", "distance") and not flags.dimension
        if not has_row_per_vertex or not flags.file.is_file():  # a pipe cannot be read twice
            return []
        return row_labels(flags.file, reading_options(flags), distances=first_format.holds == "distances")

    return read_values(path, text_options(flags)._replace(columns=columns), vertices, labels_of_rows, point_count)
