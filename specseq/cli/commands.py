"""The four commands."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..complexes.chain import ChainComplex
from ..complexes.double import DoubleComplex
from ..complexes.filtered import FilteredComplex
from ..complexes.truncation import max_edge_of
from ..display import barcodes, text
from ..io.format import Result
from ..merge.mayer_vietoris import MayerVietoris, mayer_vietoris
from ..modules.module import Module
from ..pages.sequence import SpectralSequence
from ..spaces.cells import CellComplex
from ..spaces.simplicial import SimplicialComplex
from ..topology.extended import extended
from ..topology.relative import relative
from .executors import chosen_executor
from .inputs import Arguments, chosen_cover, chosen_field, chosen_subspace, chosen_values, read_input, require_input

_MOST_DIMS = 100


def _dims(dims: Sequence[int], arguments: Arguments) -> list[int]:
    return [n for n in dims if arguments.max_dim is None or n <= arguments.max_dim]


def _chain_result(chains: ChainComplex, saved: Any, arguments: Arguments, draw: Any = None) -> Result:
    asked = range(
        0 if chains._truncation is None else min(chains._truncation.max_dim + 1, _MOST_DIMS)
    )  # even those without a cell
    parts = {n: {"barcode": chains.barcode(n)} for n in _dims(sorted({*chains._exact_dims(), *asked}), arguments)}
    groups, max_edge = {f"$H_{{{n}}}$": part["barcode"] for n, part in parts.items()}, max_edge_of(chains._truncation)
    return Result(
        chains.field,
        parts,
        "barcode",
        saved,
        draw or (lambda: barcodes.draw(groups, "barcode", None, max_edge)),
        max_edge,
    )


def _as_chains(found: Any, field: Any) -> Any:
    """The chain complex whose barcode a file stands for. Anything else passes through."""
    match found:
        case dict() | np.ndarray():  # a .pers file
            bars = found if isinstance(found, dict) else {0: found}
            return ChainComplex({n: Module.from_barcode(part, field=field) for n, part in bars.items()}, {})
        case Module():
            return ChainComplex({0: found}, {})
        case DoubleComplex():
            return found.total()
        case SpectralSequence():
            return found.complex
        case CellComplex():
            return found.chains(field)
    return found


def _barcode(arguments: Arguments) -> Result:
    chains = require_input(
        _as_chains(read_input(arguments), chosen_field(arguments)), ChainComplex, arguments, "a complex"
    )
    return _chain_result(chains, chains, arguments)


def _pages(arguments: Arguments) -> Result:
    found = read_input(arguments)
    if isinstance(found, FilteredComplex | DoubleComplex):
        found = SpectralSequence(found)
    if not isinstance(found, SpectralSequence):
        space = require_input(
            found, SimplicialComplex, arguments, "points, distances, a simplicial complex or a saved sequence"
        )
        cover = chosen_cover(space, arguments)
        with chosen_executor(arguments) as executor:
            found = mayer_vietoris(space, cover, field=chosen_field(arguments), executor=executor)
    elif arguments.cover or arguments.overlap is not None:
        raise ValueError(f"{arguments.file} has its filtration already: leave out --cover and --overlap")
    if isinstance(found, MayerVietoris):
        vertices = text.count(len(found.space.vertices), "vertex", "vertices")
        print(f"{text.count(found.report.cells, 'cell')} on {vertices}. {found.cover}.\n")
        if arguments.report:
            print(f"{found.report}\n")
    pages = found._shown_pages()
    print(*(page._text() for page in pages), text.lines(pages[0]._legend(), found._omitted(pages)), sep="\n\n")
    print(f"\n{found._conclusion(bars=0)}\n")
    return _chain_result(found.complex, found, arguments, found.plot)


def _relative(arguments: Arguments) -> Result:
    space = require_input(
        read_input(arguments), CellComplex, arguments, "points, distances, or a simplicial or cubical complex"
    )
    pair = relative(space, chosen_subspace(space, arguments), field=chosen_field(arguments))
    dims = _dims(pair._exact_dims(), arguments)
    return Result(
        pair.field,
        {n: pair.sixpack(n) for n in dims},
        "relative",
        pair.spectral_sequence,
        lambda: pair.plot(*dims),
        max_edge_of(pair._truncation),
    )


def _extended(arguments: Arguments) -> Result:
    space = require_input(read_input(arguments), CellComplex, arguments, "a mesh, a simplicial complex or an image")
    result = extended(space, chosen_values(space, arguments), field=chosen_field(arguments))
    parts = result._diagrams(_dims(result.pair.target._exact_dims(), arguments))
    return Result(result.field, parts, None, result.spectral_sequence, lambda: result.plot(*parts))


COMMANDS = {"pages": _pages, "barcode": _barcode, "relative": _relative, "extended": _extended}
