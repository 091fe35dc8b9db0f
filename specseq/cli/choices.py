"""What the flags choose on a space: a cover, a subspace A, levels, or a function.

Where a further file gives values for the vertices, `first_format` is the format of the file that the space came from.
"""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.forms import Vertex
from ..covers.cover import Cover
from ..io.coloured import read_coloured
from ..io.format import Format
from ..io.formats import READERS
from ..io.reading import read_with_format
from ..merge.plan.checks import Mergeable
from ..spaces.alpha.complex import alpha
from ..spaces.cell_complex import CellComplex
from ..spaces.cubical.complex import CubicalComplex
from ..spaces.kinds import door_of
from .flags import Columns, Flags, first_written
from .inputs import (
    FileValues,
    are_columns_for_values,
    chosen_max_radius,
    read_vertex_values,
    reading_options,
    text_options,
    with_scan_options,
    wrong_input,
)
from .space_kinds import AnySpace, default_overlap, has_reach, is_image

_DEFAULT_PARTS = 4
_DEFAULT_GRID = (2, 2)
_PLAIN_ENDINGS = ("", ".txt", ".csv", ".tsv")  # they do not tell what a table holds
_EXACT_FLOATS = 2**53  # below this size, every whole number is a float


def chosen_cover(space: Mergeable, flags: Flags) -> Cover:
    """Return a partition if neither the flags nor the space call for a grid, and otherwise a grid of boxes."""
    counts = flags.cover or ()
    if is_image(space) and flags.overlap is not None:
        raise ValueError("the blocks of an image share only their faces: leave out --overlap")
    if len(counts) <= 1 and not has_reach(space) and flags.overlap is None:
        return Cover.partition(space, counts[0] if counts else _DEFAULT_PARTS)
    if is_image(space):
        return Cover.blocks(space, counts)
    return _grid_of_points(space, flags)


def _grid_of_points(space: Mergeable, flags: Flags) -> Cover:
    points = door_of(space).points()
    if points is None:
        raise ValueError("a grid needs coordinates: for this input, --cover N partitions its graph into N pieces")
    counts = flags.cover or _DEFAULT_GRID[: points.shape[1]]
    overlap = default_overlap(space) if flags.overlap is None else flags.overlap
    return Cover.blocks(space, counts) if overlap is None else Cover.grid(points, counts, overlap)


def chosen_subspace(space: AnySpace, first_format: Format, flags: Flags) -> AnySpace | list[Vertex]:
    """Return A: the complex in the second file, or the list of --vertices."""
    if flags.subcomplex is not None and flags.vertices is None:
        return _read_subcomplex(flags.subcomplex, space, first_format, flags)
    if flags.vertices is not None and flags.subcomplex is None:
        labels = door_of(space).vertex_labels()
        if labels is None:
            raise wrong_input(flags, "a simplicial complex for --vertices")
        return _parse_vertices(flags.vertices, labels)
    raise ValueError("give A either as a second file or with --vertices, or for an image with --mask")


def chosen_mask(path: Path, space: AnySpace, flags: Flags) -> AnySpace:
    """Return the image of --mask. A scan stays in its files."""
    if not is_image(space):
        raise wrong_input(flags, "an image for --mask")
    if flags.subcomplex is not None or flags.vertices is not None:
        raise ValueError("--mask gives A: leave out the second file and --vertices")
    return _read_further_image(path, flags)


def _read_subcomplex(path: Path, space: AnySpace, first_format: Format, flags: Flags) -> AnySpace:
    """Read the second file. An image is read like the first, and beside any other space a table lists simplices."""
    options = text_options(flags)
    default_format = None
    if is_image(space):
        options = options._replace(
            format=flags.format, channel=flags.channel, periodic=flags.periodic, superlevel=space.superlevel
        )
        options = with_scan_options(options, path, flags)
    elif path.suffix.lower() in _PLAIN_ENDINGS:
        default_format = READERS["simplices"]
        options = options._replace(expects_simplices=first_format.name not in ("edges", "graphml"))
    subspace, _ = read_with_format(path, options, default_format)
    if not isinstance(subspace, CellComplex):
        raise ValueError(f"{path} must hold a complex, such as a list of simplices; or use --vertices")
    return subspace


def _parse_vertices(written: str, labels: Array) -> list[Vertex]:
    """Read a list such as 0-99,250. Unless the labels of the complex are all integers, each word is one label."""
    vertices: list[Vertex] = []
    for word in re.findall(r"[^,\s]+", written):
        number_range = re.fullmatch(r"(?P<first>-?\d+)(?:-(?P<last>\d+))?", word)
        if labels.dtype == object or number_range is None:
            vertices.append(word)
            continue
        first = int(number_range["first"])
        last = int(number_range["last"] or first)
        if not 0 <= last - first < len(labels):
            raise ValueError(f"--vertices {word} runs backwards, or past the {len(labels):,} vertices of the complex")
        vertices += range(first, last + 1)
    return vertices


class ColouredPair(NamedTuple):
    space: AnySpace
    subspace: AnySpace


def coloured_pair(colour_column: Columns, flags: Flags) -> ColouredPair:
    """Build the chromatic alpha complex of the first file, and A: by default, the simplices of one colour."""
    _refuse_flags_beside_colours(flags)
    points, colours = read_coloured(flags.file, reading_options(flags), colour_column)
    space = alpha(points, colours=colours, max_radius=chosen_max_radius(flags))
    census = ", ".join(f"{count:,} {colour}" for colour, count in sorted(Counter(colours).items()))
    print(f"The points are {census}. Degrees are squared radii.")
    if flags.keep is None:
        return ColouredPair(space, space.subcomplex(most_colours=flags.most_colours or 1))
    kept = [flags.keep] if flags.keep in colours else flags.keep.split(",")  # a colour may have a comma in its name
    return ColouredPair(space, space.subcomplex(colours=kept, most_colours=flags.most_colours))


def _refuse_flags_beside_colours(flags: Flags) -> None:
    flag = first_written(
        {
            "A": flags.subcomplex,
            "--vertices": flags.vertices,
            "--mask": flags.mask,
            "--max-edge": flags.max_edge,
            "--metric": flags.metric,
            "--vertex-degrees": flags.vertex_degrees,
            "--periodic": flags.periodic,
            "--superlevel": flags.superlevel,
            "--channel": flags.channel,
            "--dimension": flags.dimension,
            "--slices": flags.slices,
            "--dataset": flags.dataset,
            "--time": flags.time,
            "--shape": flags.shape,
            "--dtype": flags.dtype,
            "--offset": flags.offset,
        }
    )
    if flag:
        raise ValueError(f"--colours gives both X and A: leave out {flag}")


def chosen_levels(space: AnySpace, first_format: Format, flags: Flags) -> FileValues | Literal["degrees"]:
    """Return the `levels` for `filtered`. A file does not tell 2 from 2.0, so whole numbers are levels themselves."""
    path = flags.levels_file
    if path is None:
        return "degrees"
    if is_image(space):
        return _as_integers_if_whole(_read_further_image(path, flags).values)
    return _as_integers_if_whole(_read_values_on(space, path, flags.levels_column, first_format, flags))


def _read_further_image(path: Path, flags: Flags) -> CubicalComplex:
    options = with_scan_options(text_options(flags)._replace(format="image"), path, flags)
    image, _ = read_with_format(path, options)
    if not is_image(image):
        raise wrong_input(flags, "an image")
    return image


def _as_integers_if_whole(values: FileValues) -> FileValues:
    numbers = np.array(list(values.values())) if isinstance(values, dict) else values
    is_whole = (numbers == np.round(numbers)) & (np.abs(numbers) < _EXACT_FLOATS)
    if not is_whole.all():
        return values
    integers = numbers.astype(np.int64)
    return dict(zip(values, integers, strict=True)) if isinstance(values, dict) else integers


def _read_values_on(
    space: AnySpace, path: Path, columns: Columns | None, first_format: Format, flags: Flags
) -> FileValues:
    """Read a value for each vertex of a space. A file without ids must have one for each of its points."""
    points = door_of(space).points()
    point_count = None if points is None else len(points)
    vertices = door_of(space).vertex_labels()
    values = read_vertex_values(path, vertices, first_format, flags, columns=columns, point_count=point_count)
    if points is not None and not isinstance(values, dict) and len(values) != len(points):
        raise ValueError(f"{path} must hold one value for each vertex, but has {len(values):,} for {len(points):,}")
    return values


def chosen_function(space: AnySpace, first_format: Format, flags: Flags) -> FileValues | None:
    """Return the function for extended persistence: --values, or else a coordinate, or else None for the degrees."""
    if flags.values is not None:
        columns = flags.columns if are_columns_for_values(flags) else flags.values_column
        return _read_values_on(space, flags.values, columns, first_format, flags)
    points = door_of(space).points()
    if points is not None:
        return _coordinate(points, flags.axis)
    if flags.axis is not None:
        raise ValueError(f"{flags.file} has no coordinates for --axis: pass --values FILE")
    return None


def _coordinate(points: Array, axis: int | None) -> Array:
    """Return a coordinate of the points, by default the last, and say which."""
    axis_count = points.shape[1]
    if axis is None:
        axis = axis_count - 1
    if axis >= axis_count:
        raise ValueError(f"--axis counts from 0, and the points have {axis_count} coordinates")
    print(f"The function is coordinate {axis}.")
    return points[:, axis]
