"""Merging the minimal models of the intersections, one round for each dim of the nerve."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..complexes.chain import known_complex
from ..complexes.filtered import FilteredComplex, known_filtration
from ..linalg.fields import Field
from ..linalg.indexing import join, offsets, positions
from ..linalg.matrix import from_entries
from ..modules.module import free_module
from ..modules.names import Joined
from .batches import BatchModel, BatchTask, Entries, Generators
from .executors import running, travelling_bytes
from .planning import Plan
from .report import Report, TaskRecord
from .terms import OverlapNames, Terms


class _Assembly:
    """The merged model as it grows. Generators are numbered in each total dim as they arrive, deepest first."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._generators: dict[int, dict[int, list[Generators]]] = defaultdict(lambda: defaultdict(list))
        self._sizes: dict[int, int] = defaultdict(int)
        self._entries: dict[int, list[Entries]] = defaultdict(list)

    def add(self, p: int, model: BatchModel) -> Iterator[tuple[int, Terms]]:
        """Take in the model of a batch, and yield its chains, by dim, that go on to the next round."""
        starts = {q: self._sizes[p + q] for q in range(-1, max(model.generators) + 1)}
        for q, generators in model.generators.items():
            self._generators[p + q][p].append(generators)
            self._sizes[p + q] += len(generators.degrees)
            rows, columns, values = model.boundaries[q]
            self._entries[p + q].append((rows + starts[q - 1], columns + starts[q], values))
        for q, (rows, columns, values) in model.projected.items():
            self._entries[p + q + 1].append((rows + starts[q], columns, values))
        yield from ((q, terms._replace(columns=terms.columns + starts[q])) for q, terms in model.included.items())
        yield from model.passed_on.items()

    def complex(self, plan: Plan) -> FilteredComplex:
        modules, levels, places, matrices = {}, {}, {}, {}
        labels, pieces = plan.complex.vertices, list(map(plan.nerve.pieces, range(len(plan.nerve.members))))
        for n, by_level in sorted(self._generators.items()):
            arrived = np.repeat(
                list(by_level), [sum(len(part.degrees) for part in parts) for parts in by_level.values()]
            )
            order = np.argsort(arrived, kind="stable")
            levels[n], places[n] = arrived[order], positions(order, len(order))
            names, degrees = [], []
            for p, parts in sorted(by_level.items()):
                groups, keys = (np.concatenate([part[i] for part in parts]) for i in (0, 1))
                names.append(OverlapNames(pieces[p], groups, labels, keys))
                degrees += [part.degrees for part in parts]
            modules[n] = free_module(join(degrees, np.float64), self.field, Joined(names))
            if n - 1 in modules:
                rows, columns, values = map(np.concatenate, zip(*self._entries.pop(n), strict=True))
                ends = (modules[n - 1].generators, modules[n].generators)
                matrices[n] = from_entries(places[n - 1][rows], places[n][columns], values, *ends, self.field)
        return known_filtration(known_complex(modules, matrices, self.field, plan.total_truncation()), levels)


def merged_model(
    plan: Plan, field: Field, executor: Any, progress: bool | None
) -> tuple[FilteredComplex, Report, bool]:
    """The model, its report, and whether every batch listed its cells."""
    start, nerve = time.perf_counter(), plan.nerve
    assembly, records, cells, listed = _Assembly(field), [], 0, True
    arriving: dict[int, Terms] = {}
    with running(executor, sum(len(groups) for groups, _ in nerve.members), progress) as runner:
        plan.check(runner)
        for number, p in enumerate(reversed(range(len(nerve.members))), 1):
            spans = plan.ranges(p)
            names = [plan.describe(p, *span) for span in spans]
            sent: list[int] = []
            filled = offsets(np.bincount(nerve.members[p][0]))
            weights = [int(filled[stop] - filled[first]) for first, stop in spans]
            results = runner.run(zip(names, _tasks(plan, p, spans, field, arriving, sent), strict=True), weights)
            leaving: dict[int, list[Terms]] = defaultdict(list)
            for (first, stop), name, size, result in zip(spans, names, sent, results, strict=True):
                cost = (result.cells, result.bars, result.seconds, size, travelling_bytes(result))
                records.append(TaskRecord(number, name.removeprefix("the "), stop - first, *cost))
                cells, listed = cells + result.own_cells, listed and result.is_listed
                for q, terms in assembly.add(p, result):
                    leaving[q].append(terms)
            arriving = {q: Terms.join(parts).cech(nerve, p, field) for q, parts in leaving.items()}
    model = assembly.complex(plan)
    matrices = [boundary.matrix for boundary in model.boundaries.values()]
    model_size = sum(matrix.shape[1] for matrix in matrices), sum(matrix.nnz for matrix in matrices)
    cells = cells if plan.is_full else len(plan.complex)
    return model, Report(records, cells, *model_size, time.perf_counter() - start), listed


def _tasks(
    plan: Plan,
    p: int,
    spans: list[tuple[int, int]],
    field: Field,
    arriving: dict[int, Terms],
    sent: list[int],
) -> Iterator[BatchTask]:
    """The tasks of a round, made as they are submitted. Their sizes go to `sent`."""
    for first, stop in spans:
        batch = plan.batch(p, first, stop)
        mine = {q: part for q, terms in arriving.items() if len((part := terms.between(first, stop)).values)}
        earlier = None
        if p == 0 and plan.is_full:
            earlier = plan.earlier_owners(first)
        task = BatchTask(batch, field, plan.top(p), mine, earlier)
        sent.append(travelling_bytes(task))
        yield task
