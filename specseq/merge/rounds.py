"""Merging the minimal models of the intersections, one round for each dim of the nerve."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..complexes.chain import known_complex
from ..complexes.filtered import FilteredComplex, known_filtration
from ..linalg.arrays import Array
from ..linalg.fields import Field
from ..linalg.indexing import join, offsets, positions
from ..linalg.matrix import from_entries
from ..modules.module import free_module
from ..modules.names import Joined, Names
from .executors import Runner, running, travelling_bytes
from .perturbation import Entries, Generators, Shrink, Shrunk, Terms
from .planning import Intersections
from .report import Report, TaskRecord


class OverlapNames(Names):
    """Cells of one (p, q), named (the pieces of the intersection, the simplex)."""

    def __init__(self, pieces: Array, groups: Array, labels: Array, simplices: Array) -> None:
        self.pieces, self.groups, self.labels, self.simplices, self.size = (
            pieces,
            groups,
            labels,
            simplices,
            len(groups),
        )

    def at(self, places: Array) -> list[Any]:
        pieces, simplices = self.pieces[self.groups[places]].tolist(), self.labels[self.simplices[places]].tolist()
        return list(zip(map(tuple, pieces), map(tuple, simplices), strict=True))


class _Assembly:
    """The merged model as it grows. Generators are numbered in each total dim as they arrive, deepest first."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._generators: dict[int, dict[int, list[Generators]]] = defaultdict(lambda: defaultdict(list))
        self._sizes: dict[int, int] = defaultdict(int)
        self._entries: dict[int, list[Entries]] = defaultdict(list)

    def add(self, p: int, shrunk: Shrunk) -> Iterator[tuple[int, Terms]]:
        """Take in the model of a batch, and yield its chains, by dim, that go on to the next round."""
        starts = {q: self._sizes[p + q] for q in range(-1, max(shrunk.generators) + 1)}
        for q, generators in shrunk.generators.items():
            self._generators[p + q][p].append(generators._replace(boundary=(), chains=None))  # type: ignore[arg-type]
            self._sizes[p + q] += len(generators.degrees)
            rows, columns, values = generators.boundary
            self._entries[p + q].append((rows + starts[q - 1], columns + starts[q], values))
            if generators.chains is not None:
                yield q, generators.chains._replace(columns=generators.chains.columns + starts[q])
        for q, (rows, columns, values) in shrunk.projected.items():
            self._entries[p + q + 1].append((rows + starts[q], columns, values))
        yield from shrunk.passed_on.items()

    def complex(self, intersections: Intersections) -> FilteredComplex:
        modules, levels, places, matrices = {}, {}, {}, {}
        labels, pieces = (
            intersections.space.vertices,
            list(map(intersections.nerve.pieces, range(len(intersections.nerve.members)))),
        )
        for n, by_level in sorted(self._generators.items()):
            arrived = np.repeat(
                list(by_level), [sum(len(part.degrees) for part in parts) for parts in by_level.values()]
            )
            order = np.argsort(arrived, kind="stable")
            levels[n], places[n] = arrived[order], positions(order, len(order))
            names, degrees = [], []
            for p, parts in sorted(by_level.items()):
                groups, simplices = (np.concatenate([part[i] for part in parts]) for i in (0, 1))
                names.append(OverlapNames(pieces[p], groups, labels, simplices))
                degrees += [part.degrees for part in parts]
            modules[n] = free_module(join(degrees, np.float64), self.field, Joined(names))
            if n - 1 in modules:
                rows, columns, values = map(np.concatenate, zip(*self._entries.pop(n), strict=True))
                ends = (modules[n - 1].generators, modules[n].generators)
                matrices[n] = from_entries(places[n - 1][rows], places[n][columns], values, *ends, self.field)
        return known_filtration(known_complex(modules, matrices, self.field, intersections.total_truncation()), levels)


def check_cover(intersections: Intersections, runner: Runner) -> None:
    intersections.check_largest_piece()
    for missed in runner.run((f"the check around piece {i}", check) for i, check in intersections.checks()):
        if missed is not None:
            raise intersections.refusal(missed)


def merge(
    intersections: Intersections, field: Field, executor: Any, progress: bool | None
) -> tuple[FilteredComplex, Report]:
    start, nerve = time.perf_counter(), intersections.nerve
    assembly, records, cells = _Assembly(field), [], 0
    arriving: dict[int, Terms] = {}
    with running(executor, sum(len(groups) for groups, _ in nerve.members), progress) as runner:
        check_cover(intersections, runner)
        for number, p in enumerate(reversed(range(len(nerve.members))), 1):
            spans = intersections.ranges(p)
            names = [intersections.describe(p, *span) for span in spans]
            sent: list[int] = []
            filled = offsets(np.bincount(nerve.members[p][0]))
            weights = [int(filled[stop] - filled[first]) for first, stop in spans]
            results = runner.run(
                zip(names, _tasks(intersections, p, spans, field, arriving, sent), strict=True), weights
            )
            leaving: dict[int, list[Terms]] = defaultdict(list)
            for (first, stop), name, size, shrunk in zip(spans, names, sent, results, strict=True):
                cost = (shrunk.cells, shrunk.bars, shrunk.seconds, size, travelling_bytes(shrunk))
                records.append(TaskRecord(number, name.removeprefix("the "), stop - first, *cost))
                cells += shrunk.own_cells
                for q, terms in assembly.add(p, shrunk):
                    leaving[q].append(terms)
            arriving = {q: Terms.join(parts).cech(nerve, p, field) for q, parts in leaving.items()}
    model = assembly.complex(intersections)
    matrices = [boundary.matrix for boundary in model.boundaries.values()]
    model_size = sum(matrix.shape[1] for matrix in matrices), sum(matrix.nnz for matrix in matrices)
    cells = cells if intersections.is_lazy else len(intersections.space)
    return model, Report(records, cells, *model_size, time.perf_counter() - start)


def _tasks(
    intersections: Intersections,
    p: int,
    spans: list[tuple[int, int]],
    field: Field,
    arriving: dict[int, Terms],
    sent: list[int],
) -> Iterator[Shrink]:
    """The tasks of a round, made as they are submitted. Their sizes go to `sent`."""
    for first, stop in spans:
        batch = intersections.batch(p, first, stop)
        mine = {q: part for q, terms in arriving.items() if len((part := terms.between(first, stop)).values)}
        earlier = None
        if p == 0 and intersections.is_lazy:
            earlier = intersections.owners.take(batch.vertices, intersections.nerve.simplices.labels[first])
        task = Shrink(batch, field, intersections.top(p), mine, earlier)
        sent.append(travelling_bytes(task))
        yield task
