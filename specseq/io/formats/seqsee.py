"""Charts for SeqSee, a viewer of spectral sequences. It typesets what stands between dollar signs."""

from __future__ import annotations

import json
from typing import IO

from ...display import text
from ...display.page_view import PageView
from ...display.view import view_of
from ...pages.sequence import SpectralSequence
from ..format import Format, Result


def seqsee(sequence: SpectralSequence) -> dict[str, object]:
    """Return a chart for each page, with a node for each entry and an arrow for each differential."""
    title = f"Spectral sequence over {sequence.field}"
    charts = list(map(_chart, view_of(sequence, pages=None, images=0).pages))
    return {"header": {"metadata": {"title": title, "htmltitle": title}}, "charts": charts}


def _chart(page: PageView) -> dict[str, object]:
    name = f"${page.symbol}$"
    metadata = {"title": name, "displaytitle": name, "htmltitle": f"Page {page.r}", "id": page.r}
    edges = [
        {"source": _node_id(source), "target": _node_id(target), "attributes": [{"arrowTip": "simple"}]}
        for source, target in page.arrows()
    ]
    return {"header": {"metadata": metadata}, "nodes": _nodes(page), "edges": edges}


def _nodes(page: PageView) -> dict[str, object]:
    """Return a node for each entry, and one labelled "unknown" where an arrow starts or ends outside the entries."""
    labels = dict.fromkeys(page.loose_ends(), "unknown")
    for bidegree, bars in page.entries().items():
        labels[bidegree] = f"dimension {len(bars):,}" if page.is_plain else text.count(len(bars), "bar")
    return {
        _node_id((p, q)): {"x": p, "y": q, "label": f"${page.symbol}_{{{p},{q}}}$: {label}"}
        for (p, q), label in labels.items()
    }


def _node_id(bidegree: tuple[int, int]) -> str:
    p, q = bidegree
    return f"{p}_{q}"


def _write(result: Result, file: IO[bytes]) -> None:
    file.write(json.dumps(seqsee(result.saved()), allow_nan=False).encode() + b"\n")


SEQSEE = Format("seqsee", (".seqsee.json",), write=_write)
