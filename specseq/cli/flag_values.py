"""From the word after a flag to its value. Each function is a `type=` for argparse, which shows its errors."""

from __future__ import annotations

import re
from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import Literal

_YES = {"yes", "y", "true", "1"}
_NO = {"no", "n", "false", "0"}
_PORT_COUNT = 2**16

_WHOLE_NUMBER = r"[0-9][0-9_]{0,30}(?<!_)(e[0-9]{1,2})?"  # 5000, 5_000 or 5e3
_DIVISIONS = r"[1-9][0-9]{0,8}([xX×,][1-9][0-9]{0,8})*"
_DIMS = r"[0-9]{1,9}(,[0-9]{1,9})*"
_ADDRESS = r"(?:(?:tcp|tls|wss?)://)?(?:[\w.-]+|\[[0-9a-fA-F:]+\]):(?P<port>[0-9]{1,5})"


def whole_from(least: int) -> Callable[[str], int]:
    """Return the reader of a whole number that is at least `least`."""

    def convert(written: str) -> int:
        if not re.fullmatch(_WHOLE_NUMBER, written) or float(written) < least:
            raise ArgumentTypeError(f"expected a whole number of at least {least}, not {written!r}")
        return int(float(written)) if "e" in written else int(written)

    return convert


def divisions(written: str) -> tuple[int, ...]:
    if not re.fullmatch(_DIVISIONS, written):
        raise ArgumentTypeError(f"expected counts of at least 1, such as 2x2x2 or 8, not {written!r}")
    return tuple(map(int, re.findall("[0-9]+", written)))


def dims(written: str) -> tuple[int, ...]:
    if not re.fullmatch(_DIMS, written):
        raise ArgumentTypeError(f"expected a dim or a list of dims, such as 1 or 0,2, not {written!r}")
    return tuple(map(int, written.split(",")))


def length(written: str) -> float:
    try:
        number = float(written)
    except ValueError:
        number = -1.0
    if not number >= 0:  # nan fails this too
        raise ArgumentTypeError(f"expected a length of at least 0, or inf, not {written!r}")
    return number


def shape(written: str) -> tuple[int, ...]:
    if not re.fullmatch(_DIVISIONS, written):
        raise ArgumentTypeError(f"expected the size of each axis, such as 100x512x512, not {written!r}")
    return divisions(written)


def time_step(written: str) -> int | Literal["all"]:
    return "all" if written == "all" else whole_from(0)(written)


def address(written: str) -> str:
    match = re.fullmatch(_ADDRESS, written)
    if not match or int(match["port"]) >= _PORT_COUNT:
        raise ArgumentTypeError(f"expected an address such as tcp://HOST:8786, not {written!r}")
    return written


def field_order(written: str) -> int | Literal["Q", "Z"]:
    if written.upper() == "Z":
        return "Z"
    return "Q" if written.upper() == "Q" else whole_from(0)(written)


def bar_count(written: str) -> float:
    return float("inf") if written == "all" else whole_from(0)(written)


def bins(written: str) -> int | list[float]:
    """Read a count of quantiles, or thresholds. A single whole threshold is written with a comma after it."""
    try:
        if written.isdigit():
            return whole_from(1)(written)
        return [float(word) for word in written.rstrip(",").split(",")]
    except ValueError:
        raise ArgumentTypeError(f"expected a count, or thresholds such as 0.1,0.5; not {written!r}") from None


def periodic_axes(written: str) -> tuple[bool, ...]:
    words = written.lower().split(",")
    if not set(words) <= _YES | _NO:
        raise ArgumentTypeError(f"expected yes or no for each axis, such as yes,no, not {written!r}")
    return tuple(word in _YES for word in words)
