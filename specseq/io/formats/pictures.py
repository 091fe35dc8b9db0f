"""The picture of a command's result."""

from __future__ import annotations

from functools import partial
from typing import IO

from ..format import Format, Result


def _write(result: Result, file: IO[bytes], kind: str) -> None:
    import matplotlib

    matplotlib.use("agg")
    result.draw().figure.savefig(file, format=kind, dpi=150, bbox_inches="tight")


PICTURES = tuple(Format(kind, (f".{kind}",), write=partial(_write, kind=kind)) for kind in ("png", "svg", "pdf"))
