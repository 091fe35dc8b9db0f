"""The commands under `--field Z`, which print groups at one degree in place of bars."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import inf

from ..complexes.chain import exact_dims
from ..complexes.truncation import require_all_levels, truncation_of
from ..display import text
from ..display.console import printable
from ..display.view import view_of
from ..integers.groups import AbelianGroup
from ..integers.lattices import flint
from ..spaces.cell_complex import CellComplex, known_dims
from ..topology.pairs.chain_map import ChainMap, relative_dims
from .commands import PAGES_SHOWN, chains_of, chosen_sequence
from .flags import Flags, first_written
from .inputs import read_input
from .merging import first_merge_flag


def print_over_integers(flags: Flags) -> None:
    """Run `barcode` or `pages` over the integers, and print the result."""
    _check_flags(flags)
    flint()  # if it is missing, say so before the input is read
    degree = inf if flags.degree is None else flags.degree
    if flags.command == "pages":
        print(printable(view_of(chosen_sequence(flags).integral(degree), pages=PAGES_SHOWN).text()))
        return
    homology, dims = _homology_of(read_input(flags).content, flags)
    rows = [f"H_{n}: {homology(n, degree)}" for n in dims if flags.max_dim is None or n <= flags.max_dim]
    where = "past the last degree" if degree == inf else f"at degree {text.exact(degree)}"
    print(text.lines(f"Homology over Z, {where}", *rows))


def _check_flags(flags: Flags) -> None:
    if flags.command not in ("barcode", "pages"):
        raise ValueError(
            f"--field Z is for the commands barcode and pages, which then give groups at one --degree: {flags.command} "
            "needs bars, and there are none over Z. Use a prime or Q"
        )
    for_bars = {"--output": bool(flags.output), "--locations": flags.locations, "--bars": flags.bars}
    unfit = first_written(for_bars | {"--report": flags.report})
    if flags.command == "barcode":
        unfit = unfit or first_written({"--cover": flags.cover}) or first_merge_flag(flags)
    if unfit:
        raise ValueError(f"--field Z prints groups at one degree, and takes no {unfit}: leave it out, or use a field")


def _homology_of(content: object, flags: Flags) -> tuple[Callable[[int, float], AbelianGroup], Iterable[int]]:
    """Return the integral homology that the content of a file stands for, and its dims."""
    if isinstance(content, CellComplex):
        return content.integral_homology, known_dims(content)
    if isinstance(content, ChainMap):
        return content.integral_homology, relative_dims(content)
    chains = chains_of(content, flags)
    require_all_levels(truncation_of(chains), "the homology")
    return chains.integral_homology, exact_dims(chains)
