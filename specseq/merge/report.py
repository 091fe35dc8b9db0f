"""What a merge cost."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from ..display import text
from ..display.summaries import TablesView
from ..display.view import Displayed

_MOST_TASKS = 40


class TaskRecord(NamedTuple):
    """One task: a piece, or a batch of overlaps. In `Report.rounds`, the sum over a round."""

    round: int
    name: str
    intersections: int
    cells: int
    bars: int
    seconds: float
    bytes_in: int
    bytes_out: int


@dataclass(frozen=True, repr=False)
class Report(Displayed):
    """The cost of a merge. `tasks` and `rounds` are lists of named tuples, so `pandas.DataFrame(report.tasks)` works.

    Rounds go from the deepest overlaps to the pieces. `cells` counts the whole complex, `model_generators` and
    `model_entries` the merged model, and `seconds` the wall time of the merge, which turns no page. Bytes are those
    that would travel, on threads too.
    """

    tasks: list[TaskRecord]
    cells: int
    model_generators: int
    model_entries: int
    seconds: float

    @property
    def rounds(self) -> list[TaskRecord]:
        """The tasks of each round, added up."""
        grouped = [(number, list(tasks)) for number, tasks in groupby(self.tasks, lambda task: task.round)]
        return [
            TaskRecord(number, text.count(len(tasks), "task"), *map(sum, list(zip(*tasks, strict=True))[2:]))  # type: ignore[arg-type]
            for number, tasks in grouped
        ]

    @property
    def pieces(self) -> list[TaskRecord]:
        """The tasks of the last round: one for each piece that is not empty."""
        return [task for task in self.tasks if task.round == self.tasks[-1].round]

    @property
    def inflation(self) -> float:
        """The cells of all pieces and overlaps, over those of the complex."""
        return sum(task.cells for task in self.tasks) / self.cells if self.cells else 1.0

    def _view(self) -> TablesView:
        more = len(self.pieces) - _MOST_TASKS
        summary = text.lines(
            f"... and {more:,} more pieces in .tasks" * (more > 0),
            f"{text.count(self.cells, 'cell')}, inflated {self.inflation:.2f} times by the overlap.",
            f"The merge took {self.seconds:.2f} s.",
            f"The merged model has {self.model_generators:,} generators and {self.model_entries:,} entries.",
        )
        headings = [name.replace("_", " ") for name in TaskRecord._fields]
        return TablesView(
            "Merge report",
            headings,
            [list(map(tuple, rows)) for rows in (self.rounds, self.pieces[:_MOST_TASKS])],
            summary,
        )
