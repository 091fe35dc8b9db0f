"""What each worker of a merge did, and when."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from . import canvas

_MOST_LABELS = 24


class Activity(NamedTuple):
    worker: str
    start: float
    seconds: float
    kind: str
    is_critical: bool


def timeline(activities: Sequence[Activity], ax: Any = None) -> Any:
    rows = {worker: row for row, worker in enumerate(dict.fromkeys(found.worker for found in activities))}
    ax = canvas.axes(ax, (8, min(1.7 + 0.35 * len(rows), 8)))

    def boxes(chosen: list[Activity], **style: Any) -> None:
        corners = [(0, -0.36), (1, -0.36), (1, 0.36), (0, 0.36)]
        shapes = [[(a.start + x * a.seconds, rows[a.worker] + y) for x, y in corners] for a in chosen]
        canvas.polygons(ax, np.reshape(shapes, (-1, 4, 2)), **style)

    parting = 0.4 if len(activities) < 150 * len(rows) else 0
    for i, kind in enumerate(dict.fromkeys(found.kind for found in activities)):
        tint = canvas.colour(i - 1) if i else "0.6"
        boxes(
            [a for a in activities if a.kind == kind], label=kind, facecolors=tint, edgecolors="w", linewidths=parting
        )
    boxes([a for a in activities if a.is_critical], label="critical path", facecolors="none", edgecolors="k")
    labelled = list(rows.items())[:: len(rows) // _MOST_LABELS + 1]
    ax.set_yticks([row for _, row in labelled], [worker for worker, _ in labelled])
    ax.autoscale_view()
    ax.set(xlabel="seconds", ylim=(len(rows) - 0.4, -0.6))
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=6, frameon=False, fontsize="small")
    return ax
