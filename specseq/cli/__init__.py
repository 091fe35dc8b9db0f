"""The command line: a thin layer over the library."""

from .entry import main, run

__all__ = ["main", "run"]
