"""What a command prints."""

from __future__ import annotations

import sys

from ..display.summaries import BarcodeView
from ..io.format import Result


def print_bars(result: Result, most: float) -> None:
    view = BarcodeView(str(result.field), result.parts, result.max_edge, are_bars=result.main is not None)
    sys.stdout.writelines(view.lines(most))
