"""The flags of the command line, and their help. Each needs a field of the same name in `Flags`."""

from __future__ import annotations

from argparse import ArgumentParser, BooleanOptionalAction, RawDescriptionHelpFormatter
from collections.abc import Sequence
from pathlib import Path

from ..io.formats import READERS
from ..io.tables.columns import as_columns
from ..version import __version__
from .compiling import CompileFlags
from .flag_values import (
    address,
    bar_count,
    bins,
    dims,
    divisions,
    field_order,
    length,
    periodic_axes,
    shape,
    time_step,
    whole_from,
)
from .flags import Flags

_EXAMPLES = {
    "pages": [
        "specseq pages torus.off --max-edge 0.25 --max-dim 2 --cover 2x2x2 --field 3",
        "specseq pages cloud.csv --max-edge 0.1 --cover 3x3 --workers 2 --report -o pages.png",
        "specseq pages cloud.csv --max-edge 0.1 --levels density.txt --bins 5",
    ],
    "barcode": [
        "specseq barcode cloud.csv --alpha -o bars.pers",
        "specseq barcode matrix.csv --format distance --max-dim 2",
        "specseq barcode scan.npy --format image --cover 8x8x8 --report",
        "specseq barcode scan.nii --superlevel --locations -o bars.csv",
        "specseq barcode slices/ --cover 8x8x8 --bars 10 -o bars.npz",
        "specseq barcode slices/ --cover 8x8x8 --dims 2 --min-length 20 --store scan.store",
    ],
    "relative": [
        "specseq relative X.simplices A.simplices",
        "specseq relative cloud.csv --max-edge 0.3 --vertices 0-99,250",
        "specseq relative cells.csv --colours type --keep tumour",
        "specseq relative slices/ --mask pores/ --cover 8x8x8 --min-length 20 -o sixpack.npz",
    ],
    "extended": ["specseq extended mesh.off --axis 2 -o diagram.png", "specseq extended photo.png --channel grey"],
    "match": [
        "specseq match prediction.png truth.png --superlevel -o matches.csv",
        "specseq match before.csv after.csv --max-edge 0.3 --strict",
        "specseq match A.simplices B.simplices --union U.simplices",
    ],
}
_SUMMARIES = {
    "pages": "every page of the spectral sequence of a cover or of levels, and the true barcode",
    "barcode": "the barcode of a complex",
    "relative": "the six-pack of a pair (X, A): domain, codomain, kernel, image, cokernel and relative barcodes",
    "extended": "the four diagrams of extended persistence",
    "match": "which bar of A is the same feature as which bar of B, and the Betti matching error",
}
_COMPILE_SUMMARY = "compile every kernel now, so that no later run waits for that"
_FILES = {"relative": "FILE [A]", "match": "A B"}  # in the line of usage, where they are not just FILE
_EXIT_CODES = "exit codes: 0 done, 1 the work failed, 2 a mistake in the arguments or the input, 130 interrupted"

_FROM_0 = whole_from(0)
_FROM_1 = whole_from(1)


def parse_flags(argv: Sequence[str] | None) -> Flags | CompileFlags:
    """Parse these words, or for None the process's own. A mistake, --help or --version prints its text and exits."""
    values_by_name = vars(_build_parser().parse_args(argv))
    if values_by_name["command"] == "compile":
        return CompileFlags(workers=values_by_name["workers"])
    return Flags(**values_by_name)


def _build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        "specseq",
        description="Spectral sequences of persistence modules.",
        epilog=_epilog([examples[0] for examples in _EXAMPLES.values()]),
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"specseq {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True)
    commands = {}
    for name, summary in _SUMMARIES.items():
        files = _FILES.get(name, "FILE")
        commands[name] = subparsers.add_parser(
            name,
            help=summary,
            description=summary,
            usage=f"specseq {name} {files} [options]",
            epilog=_epilog(_EXAMPLES[name]),
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
    for name in ("pages", "barcode", "relative", "extended"):
        _add_common_flags(commands[name])
    _add_match_flags(commands["match"])
    _add_merge_flags(commands["pages"], cover_remark=" (default: 2x2, or 4)")
    _add_level_flags(commands["pages"])
    _add_integer_flags(commands["pages"])
    _add_integer_flags(commands["barcode"])
    _add_subspace_flags(commands["relative"])
    for name in ("barcode", "relative"):
        _add_merge_flags(commands[name], cover_remark=", for a tree of merges (default: no merge)")
        _add_tree_flags(commands[name])
    _add_function_flags(commands["extended"])
    compiling = subparsers.add_parser(
        "compile", help=_COMPILE_SUMMARY, description=_COMPILE_SUMMARY, epilog=_EXIT_CODES, allow_abbrev=False
    )
    compiling.add_argument("--workers", type=_FROM_1, metavar="N", help="processes (default: the usable cores)")
    return parser


def _epilog(examples: list[str]) -> str:
    return "\n  ".join(["examples:", *examples]) + f"\n\n{_EXIT_CODES}"


def _add_common_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, help="points, distances, a mesh, a graph, an image, a scan, a complex, or a saved file"
    )
    _add_complex_flags(parser, has_alpha=True)
    _add_reading_flags(parser)
    endings = ".json, .csv, .npz, .pers, .png, .svg, .pdf, .seqsee.json or .specseq"
    _add_output_flags(parser, endings=endings, has_locations_flag=True)
    _add_limit_flags(parser, has_cover=True)


def _add_match_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="A", help="the first space: an image, points, or any subcomplex of the union")
    add("second", type=Path, metavar="B", help="the second, of the same kind; all files are read with the same flags")
    add("--union", type=Path, metavar="U", help="holds both (default: the minimum of two images, or all the points)")
    add("--strict", action="store_true", help="a bar counts only if it is born before its bar of the union dies")
    _add_complex_flags(parser, has_alpha=False)  # an alpha complex does not lie in that of more points
    _add_reading_flags(parser)
    endings = ".csv, .json or .npz, with every bar, its partner and its locations"
    _add_output_flags(parser, endings=endings, has_locations_flag=False)
    _add_limit_flags(parser, has_cover=False)


def _add_complex_flags(parser: ArgumentParser, *, has_alpha: bool) -> None:
    add = parser.add_argument_group("the complex").add_argument
    add("--max-edge", type=float, metavar="LENGTH", help="the longest edge of the Rips complex (default: all edges)")
    add("--max-dim", type=_FROM_0, metavar="N", help="the highest dim of homology (default: 1 for Rips, else all)")
    if has_alpha:
        add("--alpha", action="store_true", help="the alpha complex of the points instead of Rips; needs GUDHI")
        add("--max-radius", type=float, metavar="R", help="of the alpha complex, which a merge then builds in pieces")
    add("--metric", metavar="NAME", help="between points: any of SciPy's, such as cityblock (default: euclidean)")
    add("--vertex-degrees", metavar="FILE", help="when each vertex enters the Rips complex; or the word diagonal")
    add(
        "--periodic",
        type=periodic_axes,
        nargs="?",
        const=True,
        metavar="AXES",
        help="glue opposite sides of an image: along all axes, or by a list such as yes,no",
    )
    add(
        "--superlevel",
        action="store_true",
        help="the highest values of an image enter first; degrees are negated values",
    )
    add("--field", type=field_order, metavar="ORDER", help="a prime, a prime power, or Q (default: 2)")


def _add_reading_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading, where the file leaves it open").add_argument
    add("--format", choices=READERS, metavar="NAME", help=", ".join(READERS))
    add("--header", type=_FROM_0, metavar="N", help="rows to skip, not counting comments and empty ones")
    add("--index-column", action=BooleanOptionalAction, help="whether the first column numbers the rows")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--dimension", type=_FROM_1, metavar="N", help="coordinates per point, as for a file of one number a line")
    add("--encoding", metavar="NAME", help="of the text, such as cp1251")
    add("--columns", type=as_columns, metavar="LIST", help="of a table, by name or number from 0: x,y,z or 1-3")
    add("--channel", metavar="NAME", help="of a colour image: grey, red, green, blue, alpha, or a number from 0")
    add("--slices", metavar="PATTERN", help="of a folder with several series, such as rec_%%d.tif")
    add("--dataset", metavar="NAME", help="of an HDF5 file or a Zarr store")
    add("--time", type=time_step, metavar="N", help="the step, from 0, along the time axis of a dataset; or all")
    add("--shape", type=shape, metavar="ZxYxX", help="of a raw volume, with the slowest axis first")
    add("--dtype", metavar="TYPE", help="of a raw volume, such as uint16, or '>u2' for big-endian")
    add("--offset", type=_FROM_0, metavar="BYTES", help="before the first voxel of a raw volume")


def _add_output_flags(parser: ArgumentParser, *, endings: str, has_locations_flag: bool) -> None:
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", type=Path, action="append", default=[], metavar="FILE", help=f"write {endings}; may repeat")
    add("--bars", type=bar_count, metavar="N", help="print the N longest, or all (default: 10 on a terminal, else all)")
    if has_locations_flag:
        add("--locations", action="store_true", help="add to .csv, .json and .npz where each bar is born and dies")


def _add_limit_flags(parser: ArgumentParser, *, has_cover: bool) -> None:
    add = parser.add_argument_group("limits").add_argument
    add("--max-cells", type=_FROM_1, metavar="N", help="of one complex or piece")
    add("--max-file-bytes", type=_FROM_1, metavar="N", help="of a file, unpacked")
    if has_cover:
        add("--max-intersections", type=_FROM_1, metavar="N", help="of the pieces of a cover")


def _add_merge_flags(parser: ArgumentParser, *, cover_remark: str) -> None:
    add = parser.add_argument
    add("--cover", type=divisions, metavar="AxBxC", help="boxes along each axis; or N slabs, or N parts" + cover_remark)
    add("--overlap", type=float, metavar="WIDTH", help="that neighbouring boxes of points share (default: enough)")
    add("--report", action="store_true", help="print what each round and piece cost")
    add_exclusive = parser.add_mutually_exclusive_group().add_argument
    add_exclusive("--workers", type=_FROM_1, metavar="N", help="threads (default: the usable cores)")
    add_exclusive("--scheduler", type=address, metavar="ADDRESS", help="run the pieces on this Dask cluster")


def _add_tree_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the tree of merges, with --cover").add_argument
    add("--dims", type=dims, metavar="LIST", help="find only the bars of these dims, such as 1 or 0,2 (default: all)")
    add("--min-length", type=length, metavar="LENGTH", help="drop the bars whose death - birth is less")
    add("--fan-in", type=whole_from(2), metavar="N", help="the most children of a node of the tree (default: 2)")
    add("--store", metavar="FOLDER", help="keep the result of each task there, and go on from those that it has")


def _add_level_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--levels", metavar="FILE", help="filter by a value for each vertex or voxel, not a cover; or the word degrees")
    add("--levels-column", type=as_columns, metavar="NAME", help="the column of --levels, by name or number from 0")
    add("--bins", type=bins, metavar="N", help="group the levels: into N quantiles, or at thresholds such as 0.1,0.5")


def _add_integer_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("over the integers: --field Z prints groups in place of bars").add_argument
    add("--degree", type=float, metavar="T", help="at which the groups are taken (default: past the last)")


def _add_subspace_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "subcomplex", type=Path, nargs="?", metavar="A", help="the subcomplex, with the degrees at which its cells join"
    )
    add("--vertices", metavar="LIST", help="A is the full subcomplex on these, such as 0-99,250")
    add("--mask", type=Path, metavar="FILE", help="A has the voxels at which this image is not 0")
    add("--colours", type=as_columns, metavar="COLUMN", help="of a table of points, for their chromatic alpha complex")
    add("--keep", metavar="COLOURS", help="with --colours: A has only these, such as tumour,stroma")
    add("--most-colours", type=_FROM_1, metavar="N", help="with --colours: the most on a simplex of A (default: 1)")


def _add_function_flags(parser: ArgumentParser) -> None:
    add_exclusive = parser.add_mutually_exclusive_group().add_argument
    add_exclusive(
        "--values", type=Path, metavar="FILE", help="a value for each vertex, in order or by id (default: degrees)"
    )
    add_exclusive(
        "--axis",
        type=_FROM_0,
        metavar="K",
        help="the function is coordinate K, from 0 (default for a mesh: the last)",
    )
    parser.add_argument(
        "--values-column", type=as_columns, metavar="NAME", help="the column of --values, by name or number from 0"
    )
