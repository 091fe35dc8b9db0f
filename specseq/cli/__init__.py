"""The command line: a thin layer over the library.

`entry.py` has `parser.py` turn the words into `Flags`, and runs one of `commands.py`. A command reads its file through
`inputs.py`, takes its cover, subspace, levels or function from `choices.py`, and returns a result to print and write.
The command `match`, which reads several spaces, is in `matching.py`, and `compile` is in `compiling.py`.
"""

from .entry import main, run

__all__ = ["main", "run"]
