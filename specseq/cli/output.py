"""Where the result of a command goes: into the files of --output, and to the screen."""

from __future__ import annotations

import sys
from math import inf
from pathlib import Path

from ..display.summaries import BarcodeView
from ..io.format import Result
from ..io.formats import WRITERS
from ..io.scans.series import SLICE_ENDINGS
from ..io.writing import write, writer_for
from .flags import Flags
from .matching import match_lines

_BARS_ON_A_TERMINAL = 10

# By command, the formats that its result does not fit: a barcode has no pages, and extended diagrams are not bars.
_UNFIT_FORMATS = {
    "barcode": ("seqsee",),
    "extended": ("pers",),
    "match": tuple(writer.name for writer in WRITERS.values() if not writer.writes_locations),
}


def check_outputs(flags: Flags) -> None:
    """Refuse an output that cannot be written or that would replace an input, before any work is spent on it."""
    if flags.locations and not flags.output:
        raise ValueError("--locations are written to a file: add -o with a name that ends in .csv, .json or .npz")
    for path in flags.output:
        writer = writer_for(path, _UNFIT_FORMATS.get(flags.command, ()))
        if flags.locations and not writer.writes_locations:
            raise ValueError(f"{path} cannot hold locations: write .csv, .json or .npz, or leave out --locations")
        if any(_is_same_file(path, input_file) for input_file in flags.input_files):
            raise ValueError(f"{path} is an input, and would be lost: write to another name")
        if any(_is_part_of_scan(path, input_file) for input_file in flags.input_files):
            raise ValueError(f"{path} would count as a file of the scan in its folder: write to another folder")


def _is_part_of_scan(path: Path, folder: Path) -> bool:
    """Would an output be taken for a slice in this folder, or for the description of a Zarr store?"""
    if path.name == "zarr.json":
        return folder.resolve() in path.resolve().parents
    return path.name.lower().endswith(SLICE_ENDINGS) and _is_same_file(path.parent, folder)


def _is_same_file(path: Path, other: Path) -> bool:
    return other.exists() and path.exists() and path.samefile(other)


def write_outputs(result: Result, flags: Flags) -> None:
    for path in flags.output:
        write(result, path)


def print_bars(result: Result, flags: Flags) -> None:
    if result.partners is not None:
        sys.stdout.writelines(match_lines(result, _bars_shown(flags)))
        return
    if flags.command == "pages" and not result.parts:  # the pages have said why: they are zero, or known only in part
        return
    view = BarcodeView(str(result.field), result.parts, result.max_edge, are_bars=result.main is not None)
    sys.stdout.writelines(view.lines(_bars_shown(flags)))


def _bars_shown(flags: Flags) -> float:
    if flags.bars is not None:
        return flags.bars
    return _BARS_ON_A_TERMINAL if sys.stdout.isatty() else inf
