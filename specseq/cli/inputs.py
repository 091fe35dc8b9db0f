"""From the files and flags of a command to the space that it works on."""

from __future__ import annotations

import argparse
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ..covers.cover import Cover, edges_of
from ..io.reading import read_with_format
from ..io.source import Options
from ..linalg.arrays import Array
from ..linalg.fields import as_field
from ..spaces.alpha import alpha
from ..spaces.cells import CellComplex
from ..spaces.cubical import CubicalComplex
from ..spaces.rips import Rips, rips
from ..spaces.simplicial import SimplicialComplex

Arguments = argparse.Namespace


def read_input(arguments: Arguments) -> Any:
    """What the file holds, with points and distances made into a complex."""
    found, kind = read_with_format(arguments.file, Options(*(getattr(arguments, name) for name in Options._fields)))
    is_points = kind.holds in ("points", "mesh") and isinstance(found, np.ndarray)
    if (
        isinstance(found, SimplicialComplex)
        and kind.holds == "mesh"
        and (arguments.alpha or arguments.max_edge is not None)
    ):
        found, is_points = found.points, True
    if is_points and found.shape[1] == 1 and not arguments.dimension:
        print("specseq: reading each number as a point on a line; --dimension N groups them", file=sys.stderr)
    if arguments.alpha:
        if not is_points or arguments.max_edge is not None:
            raise ValueError("--alpha is for a file of points, and takes no --max-edge")
        return alpha(found)
    if is_points or kind.holds == "distances":
        max_edge, max_dim = arguments.max_edge, arguments.max_dim
        metric = "euclidean" if is_points else "precomputed"
        return rips(found, np.inf if max_edge is None else max_edge, 1 if max_dim is None else max_dim, metric=metric)
    if arguments.max_edge is not None:
        raise ValueError(f"--max-edge is for points and distances, but {arguments.file} holds neither: leave it out")
    if hasattr(found, "field") and arguments.field is not None and as_field(arguments.field) != found.field:
        reason = (
            "a PHAT matrix holds no signs, so it is" if kind.name.startswith("phat") else f"{arguments.file} was saved"
        )
        raise ValueError(f"{reason} over {found.field}: leave out --field")
    return found


def require_input(found: Any, kinds: Any, arguments: Arguments, what: str) -> Any:
    if not isinstance(found, kinds):
        raise ValueError(f"`specseq {arguments.command}` needs {what}, which {arguments.file} does not hold")
    return found


def chosen_field(arguments: Arguments) -> Any:
    return 2 if arguments.field is None else arguments.field


def chosen_cover(space: SimplicialComplex, arguments: Arguments) -> Cover:
    counts, points = arguments.cover or (), space.points
    can_grid = isinstance(space, Rips) and points is not None and space.max_edge < np.inf
    if len(counts) <= 1 and not can_grid and arguments.overlap is None:
        return Cover.partition(space, counts[0] if counts else 4)
    if points is None:
        raise ValueError("a grid needs coordinates: for this input, --cover N partitions its graph into N pieces")
    overlap = arguments.overlap
    if overlap is None:
        overlap = space.max_edge if isinstance(space, Rips) and can_grid else _longest_edge(space, points)
    return Cover.grid(points, counts or (2, 2)[: points.shape[1]], overlap)


def _longest_edge(space: SimplicialComplex, points: Array) -> float:
    low, high = (points[space.vertices[ends]] for ends in edges_of(space))
    return float(np.linalg.norm(low - high, axis=1).max(initial=0))


def _vertex_list(written: str, space: SimplicialComplex) -> list[Any]:
    vertices: list[Any] = []
    for part in re.findall(r"[^,\s]+", written):
        if space.vertices.dtype == object or not (match := re.fullmatch(r"(-?\d+)(?:-(\d+))?", part)):
            vertices.append(part)
        elif 0 <= int(match[2] or match[1]) - int(match[1]) < len(space.vertices):
            vertices += range(int(match[1]), int(match[2] or match[1]) + 1)
        else:
            raise ValueError(
                f"--vertices {part} runs backwards, or past the {len(space.vertices):,} vertices of the complex"
            )
    return vertices


def _side_file(path: Path, kind: str | None, arguments: Arguments) -> Any:
    return read_with_format(path, Options(kind, decimal=arguments.decimal, encoding=arguments.encoding))[0]


def chosen_subspace(space: CellComplex, arguments: Arguments) -> Any:
    """A, from the second file or from --vertices."""
    if (arguments.subcomplex is None) == (arguments.vertices is None):
        raise ValueError("give A either as a second file or with --vertices")
    if arguments.subcomplex is not None:
        plain = isinstance(space, SimplicialComplex) and arguments.subcomplex.suffix.lower() in (
            "",
            ".txt",
            ".csv",
            ".tsv",
        )
        subspace = _side_file(
            arguments.subcomplex,
            "simplices" if plain else arguments.format if isinstance(space, CubicalComplex) else None,
            arguments,
        )
        if not isinstance(subspace, CellComplex):
            raise ValueError(
                f"{arguments.subcomplex} must hold a complex, such as a list of simplices; or use --vertices"
            )
    else:
        subspace = _vertex_list(
            arguments.vertices,
            require_input(space, SimplicialComplex, arguments, "a simplicial complex for --vertices"),
        )
    return subspace


def chosen_values(space: CellComplex, arguments: Arguments) -> Any:
    """The function on the vertices, or None for their degrees."""
    values, points = None, getattr(space, "points", None)
    if arguments.values is not None:
        values = _side_file(arguments.values, "points", arguments)
        if 1 not in values.shape or (points is not None and values.size != len(points)):
            raise ValueError(
                f"{arguments.values} must hold one value for each vertex, not a table of shape {values.shape}"
            )
        values = values.ravel()
    elif points is not None:
        axis = points.shape[1] - 1 if arguments.axis is None else arguments.axis
        if axis >= points.shape[1]:
            raise ValueError(f"--axis counts from 0, and the points have {points.shape[1]} coordinates")
        values = points[:, axis]
        print(f"The function is coordinate {axis}.")
    elif arguments.axis is not None:
        raise ValueError(f"{arguments.file} has no coordinates for --axis: pass --values FILE")
    return values
