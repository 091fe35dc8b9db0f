"""The results of a command as JSON."""

from __future__ import annotations

import json
from typing import IO, Any

import numpy as np

from ...linalg.arrays import Array
from ...pages.page import Page
from ...pages.sequence import SpectralSequence
from ..format import Format, Result


def _bars(barcode: Array) -> list[Any]:
    return np.where(np.isinf(barcode), None, barcode.astype(object)).tolist()  # type: ignore[call-overload]


def _page(page: Page) -> dict[str, Any]:
    return {
        "r": page.r,
        "entries": [{"p": p, "q": q, "barcode": _bars(page[p, q].barcode())} for p, q in page.support],
        "differentials": [
            {"source": spot, "target": page._end(*spot), "image": _bars(page._image(spot))} for spot in page._sources()
        ],
    }


def _json(result: Result) -> dict[str, Any]:
    dims = [{"dim": n} | {name: _bars(bars) for name, bars in parts.items()} for n, parts in result.parts.items()]
    written: dict[str, Any] = {
        "field": str(result.field),
        "max_edge": None if np.isinf(result.max_edge) else result.max_edge,
        "dims": dims,
    }
    if isinstance(sequence := result.saved, SpectralSequence) and result.main == "barcode":
        written |= {
            "pages": list(map(_page, sequence._shown_pages())),
            "collapse": sequence.collapse,
            "extensions": [n for n in result.parts if sequence.has_extension(n)],
        }
    return written


def _write(result: Result, file: IO[bytes]) -> None:
    file.write(json.dumps(_json(result), allow_nan=False).encode() + b"\n")


JSON = Format("json", (".json",), write=_write)
