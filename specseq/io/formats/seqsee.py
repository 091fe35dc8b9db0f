"""Charts for SeqSee."""

from __future__ import annotations

import json
from typing import IO, Any

from ...display import text
from ...pages.page import Page
from ...pages.sequence import SpectralSequence
from ..format import Format, Result


def seqsee(sequence: SpectralSequence) -> dict[str, Any]:
    """A chart for each page, with a node for each entry and an arrow for each differential."""

    def chart(page: Page) -> dict[str, Any]:
        labels = {spot: text.count(len(page[spot].barcode()), "bar") for spot in page.support}
        labels = dict.fromkeys(page._sources(), "unknown") | labels
        arrows = [(spot, page._end(*spot)) for spot in page._sources()]
        return {
            "header": {"metadata": {"title": f"$E^{{{page.r}}}$", "htmltitle": f"Page {page.r}", "id": page.r}},
            "nodes": {f"{p}_{q}": {"x": p, "y": q, "label": rf"\text{{{label}}}"} for (p, q), label in labels.items()},
            "edges": [
                {
                    "source": "{}_{}".format(*source),
                    "target": "{}_{}".format(*target),
                    "attributes": [{"arrowTip": "simple"}],
                }
                for source, target in arrows
            ],
        }

    return {"charts": list(map(chart, sequence._shown_pages()))}


def _write(result: Result, file: IO[bytes]) -> None:
    file.write(json.dumps(seqsee(result.saved), allow_nan=False).encode() + b"\n")


SEQSEE = Format("seqsee", (".seqsee.json",), write=_write)
