"""The commands. Each takes the flags, prints what comes before its bars, and returns the result.

The first file may hold a space, or something that was saved further along the way, such as a pair or a spectral
sequence. A command does only the steps that remain, and refuses the flags of the others.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ..base.arrays import Array
from ..complexes.chain import ChainComplex, exact_dims
from ..complexes.double import DoubleComplex
from ..complexes.filtered import FilteredComplex
from ..complexes.maps import mapping_cone
from ..complexes.truncation import max_dim_of, max_edge_of, max_level_of, require_all_levels, truncation_of
from ..display import diagrams, text
from ..display.summaries import homology_view
from ..display.view import view_of
from ..io.format import Result
from ..linalg.fields import FieldLike, as_field
from ..merge.mayer_vietoris import MayerVietoris
from ..merge.result import Merge, other_parts_of, selection_of
from ..modules.module import Module
from ..pages.sequence import SpectralSequence
from ..spaces.cell_complex import CellComplex, space_of
from ..spaces.kinds import door_of
from ..topology.extended.extended import Extended, extended
from ..topology.filtrations.levels import filtered
from ..topology.pairs.chain_map import ChainMap, relative_dims
from ..topology.pairs.relative import relative
from .choices import chosen_function, chosen_levels, chosen_mask, chosen_subspace, coloured_pair
from .flags import Command, Flags, first_written
from .inputs import read_input, wrong_input
from .locations import located_entry, located_parts
from .matching import match_files
from .merging import check_merge_flags, first_merge_flag, merged_pages, merged_pair, merged_space, print_report
from .space_kinds import is_mergeable

PAGES_SHOWN = 100
_LEVELS_SHOWN = 12
_EMPTY_DIMS_SHOWN = 100  # --max-dim may be huge


def _barcode(flags: Flags) -> Result:
    check_merge_flags(flags)
    content = read_input(flags).content
    if flags.cover:
        if not is_mergeable(content):
            raise wrong_input(flags, "points, distances, an image or a complex for --cover")
        content = merged_space(content, flags)
    print_report(content, flags)
    if isinstance(content, Merge):
        return _with_locations(_barcode_result(content, content.dims, flags, saved=content), content, flags)
    chains = chains_of(content, flags)
    require_all_levels(truncation_of(chains), "the homology")
    return _with_locations(_barcode_result(chains, exact_dims(chains), flags, saved=chains), chains, flags)


def _with_locations(result: Result, source: Merge | ChainComplex, flags: Flags) -> Result:
    if not flags.locations:
        return result
    return replace(result, locations=located_parts(result.parts, lambda n, _: source.bars(n)))


def chains_of(content: object, flags: Flags) -> ChainComplex:
    """Return the chain complex whose barcode a file stands for."""
    match content:
        case dict():  # a .pers file with dims
            return _complex_of_bars(content, flags.chosen_field)
        case np.ndarray():  # a .pers file without them
            return _complex_of_bars({0: content}, flags.chosen_field)
        case Module():
            return ChainComplex({0: content}, {})
        case ChainComplex():
            return content
        case DoubleComplex():
            return content.total()
        case ChainMap():
            return mapping_cone(content)
        case SpectralSequence():
            return content.complex
        case CellComplex():
            return space_of(content).chains(as_field(flags.chosen_field))
    raise wrong_input(flags, "a complex")


def _complex_of_bars(bars_by_dim: Mapping[int, Array], field: FieldLike) -> ChainComplex:
    modules = {n: Module.from_barcode(bars, field=field) for n, bars in bars_by_dim.items()}
    return ChainComplex(modules, {})


def chosen_sequence(flags: Flags) -> SpectralSequence:
    return _sequence_of_cover(flags) if flags.levels is None else _sequence_of_levels(flags)


def _pages(flags: Flags) -> Result:
    sequence = chosen_sequence(flags)
    if isinstance(sequence, MayerVietoris):
        print(f"{text.count(sequence.report.cells, 'cell')} on {door_of(sequence.space).extent()}. {sequence.cover}.\n")
        if flags.report:
            print(f"{sequence.report}\n")
    view = view_of(sequence, pages=PAGES_SHOWN)
    print(f"{view.text(bars=0)}\n")
    result = _barcode_result(sequence.complex, view.abutment, flags, saved=sequence, draw=sequence.plot)
    if not flags.locations:
        return result
    locations = located_parts(result.parts, lambda n, _: sequence.bars(n))
    return replace(result, locations=locations, locate_entry=partial(located_entry, sequence))


def _sequence_of_cover(flags: Flags) -> SpectralSequence:
    """Return the spectral sequence of a cover of the input, unless the input has a filtration of its own."""
    if flags.bins is not None or flags.levels_column:
        raise ValueError("--bins and --levels-column are for --levels: add that")
    content = read_input(flags).content
    sequence = _saved_sequence(content)
    if sequence is None:
        if not is_mergeable(content):
            raise wrong_input(flags, "points, distances, an image, a complex or a saved sequence")
        return merged_pages(content, flags)
    if flags.cover or flags.overlap is not None:
        raise ValueError(f"{flags.file} has its filtration already: leave out --cover and --overlap")
    return sequence


def _saved_sequence(content: object) -> SpectralSequence | None:
    """Return the spectral sequence that the content of a file determines, if it does."""
    match content:
        case SpectralSequence():
            return content
        case ChainMap() | Extended():
            return content.spectral_sequence
        case FilteredComplex() | DoubleComplex():
            return SpectralSequence(content)
    return None


def _sequence_of_levels(flags: Flags) -> SpectralSequence:
    cover_flag = first_written({"--cover": flags.cover, "--report": flags.report}) or first_merge_flag(flags)
    if cover_flag:
        raise ValueError(f"{cover_flag} is for the pages of a cover: leave out either it or --levels")
    space, file_format = read_input(flags)
    if not isinstance(space, CellComplex):
        raise wrong_input(flags, "points, distances, an image or a complex for --levels")
    levels = chosen_levels(space, file_format, flags)
    filtered_space = filtered(space, levels, field=flags.chosen_field, bins=flags.bins)
    print(_legend_of_levels(filtered_space.level_values))
    return SpectralSequence(filtered_space)


def _legend_of_levels(level_values: Array | dict[int, int]) -> str:
    """Say which value each level p stands for."""
    levels = list(level_values.items() if isinstance(level_values, dict) else enumerate(level_values.tolist()))
    shown = [f"{p} at {text.exact(value)}" for p, value in levels[:_LEVELS_SHOWN]]
    return f"{text.count(len(levels), 'level')}: {text.listing(shown, len(levels)) or 'none'}.\n"


def _relative(flags: Flags) -> Result:
    check_merge_flags(flags)
    content = _chosen_pair(flags)
    if flags.cover:
        if isinstance(content, Merge):
            raise ValueError(f"{flags.file} is merged already: leave out --cover")
        content = merged_pair(content, flags)
    print_report(content, flags)
    return _merged_sixpack(content, flags) if isinstance(content, Merge) else _sixpack(content, flags)


def _merged_sixpack(merged: Merge, flags: Flags) -> Result:
    parts = {n: merged.sixpack(n) for n in _shown_dims(merged, merged.dims, flags)}
    max_edge = max_edge_of(truncation_of(merged))
    return Result(
        field=merged.field,
        parts=parts,
        main="relative",
        saved=lambda: merged,
        draw=partial(diagrams.sixpack, parts, max_edge, xlim=None, log=False),
        max_edge=max_edge,
        locations=located_parts(parts, merged.bars, is_pair=True) if flags.locations else None,
    )


def _sixpack(pair: ChainMap, flags: Flags) -> Result:
    dims = _up_to_max_dim(relative_dims(pair), flags)
    parts = {n: pair.sixpack(n) for n in dims}
    return Result(
        field=pair.field,
        parts=parts,
        main="relative",
        saved=lambda: pair.spectral_sequence,
        draw=partial(pair.plot, *dims),
        max_edge=max_edge_of(truncation_of(pair)),
        locations=located_parts(parts, pair.bars, is_pair=True) if flags.locations else None,
    )


def _chosen_pair(flags: Flags) -> ChainMap | Merge:
    """Return the pair that the files and the flags give, or the merge of a pair that was saved."""
    if flags.colours is not None:
        space, subspace = coloured_pair(flags.colours, flags)
        return relative(space, subspace, field=flags.chosen_field)
    if flags.keep is not None or flags.most_colours is not None:
        raise ValueError("--keep and --most-colours are for coloured points: add --colours COLUMN")
    content, file_format = read_input(flags)
    if isinstance(content, CellComplex) and flags.mask is not None:
        return relative(content, mask=chosen_mask(flags.mask, content, flags), field=flags.chosen_field)
    if isinstance(content, CellComplex):
        return relative(content, chosen_subspace(content, file_format, flags), field=flags.chosen_field)
    if not isinstance(content, ChainMap | Merge) or (isinstance(content, Merge) and not other_parts_of(content)):
        raise wrong_input(flags, "points, distances, a simplicial or cubical complex, or a saved pair")
    if flags.subcomplex is not None or flags.vertices is not None or flags.mask is not None:
        raise ValueError(f"{flags.file} holds a pair already: leave out A and --vertices, and --mask too")
    return content


def _extended(flags: Flags) -> Result:
    persistence = _chosen_extended(flags)
    dims = _up_to_max_dim(exact_dims(persistence.pair.target), flags)
    parts = {n: persistence.diagram(n) for n in dims}
    return Result(
        field=persistence.field,
        parts=parts,
        main=None,
        saved=lambda: persistence.spectral_sequence,
        draw=partial(persistence.plot, *dims),
        locations=located_parts(parts, persistence.bars, is_pair=True) if flags.locations else None,
    )


def _chosen_extended(flags: Flags) -> Extended:
    if flags.values_column and flags.values is None:
        raise ValueError("--values-column chooses from the file of --values: pass that too")
    content, file_format = read_input(flags)
    if isinstance(content, CellComplex):
        return extended(content, chosen_function(content, file_format, flags), field=flags.chosen_field)
    if not isinstance(content, Extended):
        raise wrong_input(flags, "a mesh, a simplicial complex or an image")
    if flags.values is not None or flags.axis is not None:
        raise ValueError(f"{flags.file} has its function already: leave out --values and --axis")
    return content


def _up_to_max_dim(dims: Iterable[int], flags: Flags) -> list[int]:
    return [n for n in dims if flags.max_dim is None or n <= flags.max_dim]


def _shown_dims(source: ChainComplex | Merge, dims: Iterable[int], flags: Flags) -> list[int]:
    all_dims = set(dims)
    truncation = truncation_of(source)
    max_dim = max_dim_of(truncation) if max_level_of(truncation) is None else None
    has_chosen_dims = isinstance(source, Merge) and selection_of(source).dims is not None
    if max_dim is not None and not has_chosen_dims:  # the user asked for all dims up to it, even those without a cell
        all_dims.update(range(min(max_dim + 1, _EMPTY_DIMS_SHOWN)))
    return _up_to_max_dim(sorted(all_dims), flags)


def _barcode_result(
    source: ChainComplex | Merge,
    dims: Iterable[int],
    flags: Flags,
    *,
    saved: object,
    draw: Callable[[], object] | None = None,
) -> Result:
    """Return the barcodes of `source` in these dims. `saved` goes into an archive, and `draw` replaces their plot."""
    shown_dims = _shown_dims(source, dims, flags)
    view = homology_view(source.field, source.barcode, shown_dims, max_edge_of(truncation_of(source)))
    return Result(
        field=source.field,
        parts=view.parts,
        main="barcode",
        saved=lambda: saved,
        draw=draw or partial(view.barcodes().plot, "barcode"),
        max_edge=view.max_edge,
    )


COMMANDS: dict[Command, Callable[[Flags], Result]] = {
    "pages": _pages,
    "barcode": _barcode,
    "relative": _relative,
    "extended": _extended,
    "match": match_files,
}
