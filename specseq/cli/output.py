"""What a command prints."""

from __future__ import annotations

import sys

import numpy as np

from ..display import text
from ..io.format import Result


def print_bars(result: Result, most: float) -> None:
    for n, parts in result.parts.items():
        for name, bars in parts.items():
            shown = bars if len(bars) <= most else text.longest(bars, int(most))
            title = f"H_{n}" if name == "barcode" else f"H_{n} {name}"
            note = f"; the {len(shown)} longest (--bars all for all)" if 0 < len(shown) < len(bars) else ""
            print(f"{title} over {result.field}: {text.count(len(bars), 'bar' if result.main else 'point')}{note}")
            opening = "[" if result.main else "("
            sys.stdout.writelines(
                f"  {opening}{text.exact(birth)}, {text.exact(death)})\n" for birth, death in shown.tolist()
            )
    if not result.parts:
        print("The complex is empty.")
    if result.max_edge < np.inf:
        print(text.horizon(result.max_edge))
