"""Charts for SeqSee."""

from __future__ import annotations

import json
from typing import IO, Any

from ...display import text
from ...display.page_view import PageView
from ...display.view import view_of
from ...pages.sequence import SpectralSequence
from ..format import Format, Result


def seqsee(sequence: SpectralSequence) -> dict[str, Any]:
    """A chart for each page, with a node for each entry and an arrow for each differential."""
    title = f"Spectral sequence over {sequence.field}"
    charts = list(map(_chart, view_of(sequence, pages=None, images=0).pages))
    return {"header": {"metadata": {"title": title, "htmltitle": title}}, "charts": charts}


def _chart(page: PageView) -> dict[str, Any]:
    """SeqSee typesets what stands between dollar signs, and heads a chart with its `displaytitle`."""
    labels = dict.fromkeys((source for source, _ in page.arrows()), "unknown")
    for spot, bars in page.entries().items():
        labels[spot] = f"dimension {len(bars):,}" if page.is_plain else text.count(len(bars), "bar")
    name = f"${page.symbol}$"
    return {
        "header": {"metadata": {"title": name, "displaytitle": name, "htmltitle": f"Page {page.r}", "id": page.r}},
        "nodes": {
            f"{p}_{q}": {"x": p, "y": q, "label": f"${page.symbol}_{{{p},{q}}}$: {label}"}
            for (p, q), label in labels.items()
        },
        "edges": [
            {
                "source": "{}_{}".format(*source),
                "target": "{}_{}".format(*target),
                "attributes": [{"arrowTip": "simple"}],
            }
            for source, target in page.arrows()
        ],
    }


def _write(result: Result, file: IO[bytes]) -> None:
    file.write(json.dumps(seqsee(result.saved()), allow_nan=False).encode() + b"\n")


SEQSEE = Format("seqsee", (".seqsee.json",), write=_write)
