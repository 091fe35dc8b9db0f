"""Charts for SeqSee."""

from __future__ import annotations

import json
from typing import IO, Any

from ...display import text
from ...display.pages import PageView
from ...display.view import view_of
from ...pages.sequence import SpectralSequence
from ..format import Format, Result


def seqsee(sequence: SpectralSequence) -> dict[str, Any]:
    """A chart for each page, with a node for each entry and an arrow for each differential."""

    def chart(page: PageView) -> dict[str, Any]:
        labels = {spot: text.count(len(bars), "bar") for spot, bars in page.entries.items()}
        labels = dict.fromkeys((arrow.source for arrow in page.arrows), "unknown") | labels
        return {
            "header": {"metadata": {"title": f"$E^{{{page.r}}}$", "htmltitle": f"Page {page.r}", "id": page.r}},
            "nodes": {f"{p}_{q}": {"x": p, "y": q, "label": rf"\text{{{label}}}"} for (p, q), label in labels.items()},
            "edges": [
                {
                    "source": "{}_{}".format(*source),
                    "target": "{}_{}".format(*target),
                    "attributes": [{"arrowTip": "simple"}],
                }
                for source, target, _ in page.arrows
            ],
        }

    return {"charts": list(map(chart, view_of(sequence, pages=None, images=0).pages))}


def _write(result: Result, file: IO[bytes]) -> None:
    file.write(json.dumps(seqsee(result.saved()), allow_nan=False).encode() + b"\n")


SEQSEE = Format("seqsee", (".seqsee.json",), write=_write)
