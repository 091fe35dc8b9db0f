"""The records of covers, and of what a merge returns."""

from __future__ import annotations

from collections.abc import Sequence, Set
from math import inf
from typing import Any

from ....base.arguments import as_degrees, as_integer
from ....base.arrays import Array
from ....base.immutable import Known
from ....complexes.filtered import FilteredComplex
from ....complexes.truncation import Truncation, truncation_of
from ....covers.cover import Cover, as_divisions, known_cover, layout_of
from ....covers.functions import as_intervals, as_period
from ....covers.layout import CoverFunction
from ....linalg.fields import Field
from ....merge.chains.selection import as_selection
from ....merge.mayer_vietoris import FIRST_TUNING, MayerVietoris, tuning_of, was_listed
from ....merge.plan.planning import Tuning
from ....merge.result import MAIN_PART, Merge, PartBars, other_parts_of, selection_of
from ....merge.running.report import Report, TaskRecord, TreeLevel
from ....merge.running.steps import PLANNING, Step
from ....modules.module import Module
from ....spaces.core.arguments import as_points
from ....spaces.cubical.blocks import Blocks
from ....spaces.simplicial.simplices import Simplices, number_vertices
from ....topology.pairs.sixpack import PARTS
from .common import (
    Fields,
    SavedLabels,
    SavedSpace,
    SavedTable,
    checked_grid_shape,
    checked_labels,
    checked_sizes,
    saved_table,
)


def cover_fields(cover: Cover) -> Fields:
    layout = layout_of(cover)
    fields: Fields = {
        "pieces": cover.pieces,
        "spans": layout.spans,
        "points": cover.points,
        "overlap": cover.overlap,
        "axes": layout.axes,
    }
    if layout.function is not None:
        values, (ends, period) = layout.function
        fields["function"] = (tuple(values), ends, period)
    return fields


def rebuild_cover(
    pieces: Sequence[SavedLabels],
    spans: Sequence[Simplices] | None,
    points: Array | None,
    overlap: float | None,
    axes: Array | None,
    function: tuple[Sequence[Array], Array, float | None] | None = None,
) -> Cover:
    checked = Cover.from_vertices(map(checked_labels, pieces))
    return known_cover(
        checked.pieces,
        spans=spans,
        points=None if points is None else as_points(points),
        overlap=overlap,
        axes=None if axes is None else as_points(axes),
        function=None if function is None else _checked_function(pieces, *function),
    )


def _checked_function(
    pieces: Sequence[SavedLabels], values: Sequence[Array], ends: Array, period: float | None
) -> CoverFunction:
    """Rebuild the function of a cover. Its values go into the order in which `from_vertices` puts each piece."""
    intervals = as_intervals(ends, as_period(period))
    if not len(pieces) == len(values) == len(intervals.ends):
        raise ValueError("the function of a cover needs an interval and values for each piece")
    sorted_values = []
    for piece, on_piece in zip(pieces, values, strict=True):
        labels, numbers = number_vertices(checked_labels(piece))
        if not len(labels) == len(numbers) == len(on_piece):
            raise ValueError("the function of a cover needs one value for each vertex of a piece")
        sorted_values.append(as_degrees(on_piece, "the values of a cover")[numbers.argsort()])
    return CoverFunction(sorted_values, intervals)


def is_saved_as_blocks(cover: Cover) -> bool:
    return layout_of(cover).blocks is not None


def blocks_fields(cover: Cover) -> Fields:
    blocks = layout_of(cover).blocks
    assert blocks is not None
    return {"shape": blocks.shape, "divisions": blocks.divisions, "is_top": blocks.is_top}


def rebuild_blocks(shape: Sequence[int], divisions: Sequence[int], is_top: bool) -> Cover:
    counts = as_divisions(divisions)
    return known_cover((), blocks=Blocks.even(checked_grid_shape(shape), counts, bool(is_top)))


def report_fields(report: Report) -> Fields:
    fields: Fields = {
        "tasks": report.tasks,
        "cells": report.cells,
        "model_generators": report.model_generators,
        "model_entries": report.model_entries,
        "seconds": report.seconds,
    }
    if report.graph:
        fields["graph"] = report.graph
    if report.levels:
        fields["tree_levels"] = report.levels
    return fields


def rebuild_report(
    tasks: Sequence[tuple[Any, ...]],
    cells: int,
    model_generators: int,
    model_entries: int,
    seconds: float,
    graph: Sequence[tuple[Any, ...]] = (),
    tree_levels: Sequence[tuple[Any, ...]] = (),
) -> Report:
    steps = list(map(Step._make, graph))
    for place, step in enumerate(steps):
        _check_step(step, place)
    return Report(
        tasks=list(map(TaskRecord._make, tasks)),
        cells=cells,
        model_generators=model_generators,
        model_entries=model_entries,
        seconds=seconds,
        graph=steps,
        levels=list(map(TreeLevel._make, tree_levels)),
    )


def _check_step(step: Step, place: int) -> None:
    """Check that every step but the first needs some earlier ones and no others, and that its costs are finite."""
    lacks_needs = place != PLANNING and not step.needs
    if lacks_needs or not all(0 <= as_integer(need, "a step") < place for need in step.needs):
        raise ValueError("the steps of a report are not in order")
    costs = (step.submitted, step.start, step.seconds, step.bytes_in, step.bytes_out, step.bytes_returned)
    as_degrees(costs, "the costs of a step")


def merge_fields(merged: Merge) -> Fields:
    bars = [(n, merged.barcode(n)) for n in merged.dims]
    fields: Fields = {"bars": bars, "field": merged.field, "cut": truncation_of(merged), "report": merged.report}
    if selection_of(merged).dims is not None:
        fields["only_dims"] = True
    if merged.min_length > 0:
        fields["min_length"] = None if merged.min_length == inf else merged.min_length  # JSON has no inf
    if other_parts_of(merged):
        fields["sixpack"] = [(name, saved_table(part.barcodes)) for name, part in other_parts_of(merged).items()]
    return fields


def rebuild_merge(
    bars: SavedTable[int, Array],
    field: Field,
    cut: Truncation | None,
    report: Report,
    only_dims: bool = False,
    min_length: float | None = 0,
    sixpack: SavedTable[str, SavedTable[int, Array]] | None = None,
) -> Merge:
    """Rebuild a merge. That of a pair has the relative barcodes in `bars`, and the other five parts in `sixpack`."""
    barcodes = _checked_barcodes(bars)
    selection = as_selection(list(barcodes) if only_dims else None, inf if min_length is None else min_length)
    other_parts = None if sixpack is None else _checked_parts(sixpack, dims=barcodes.keys())
    return Merge(Known((barcodes, field, cut, report)), selection, other_parts=other_parts)


def _checked_barcodes(bars: SavedTable[int, Array]) -> dict[int, Array]:
    return {as_integer(n, "a dim", 0): Module.from_barcode(barcode).barcode() for n, barcode in bars}


def _checked_parts(sixpack: SavedTable[str, SavedTable[int, Array]], dims: Set[int]) -> dict[str, PartBars]:
    parts = {name: PartBars(_checked_barcodes(bars)) for name, bars in sixpack}
    if parts.keys() != set(PARTS) - {MAIN_PART} or any(part.barcodes.keys() != dims for part in parts.values()):
        raise ValueError("the merge of a pair lacks a barcode, or has one too many")
    return parts


def mayer_vietoris_fields(sequence: MayerVietoris) -> Fields:
    fields: Fields = {
        "complex": sequence.complex,
        "space": sequence.space,
        "cover": sequence.cover,
        "report": sequence.report,
    }
    if was_listed(sequence):
        return fields
    fields["unlisted"] = True
    tuning = tuning_of(sequence)
    if tuning != FIRST_TUNING and not is_saved_as_blocks(sequence.cover):  # blocks have only one route
        fields["tuning"] = tuple(tuning)
    return fields


def rebuild_mayer_vietoris(
    complex: FilteredComplex,
    space: SavedSpace,
    cover: Cover,
    report: Report,
    unlisted: bool = False,
    tuning: Sequence[int] = FIRST_TUNING,
) -> MayerVietoris:
    small_batch, few_cells = checked_sizes(tuning)
    checked = Tuning(small_batch=as_integer(small_batch, "the size of a batch", 1), few_cells=few_cells)
    return MayerVietoris(complex, space, cover, report, listed=not unlisted, tuning=checked)
