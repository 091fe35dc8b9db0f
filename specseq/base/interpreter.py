"""Running a kernel in the interpreter, for as long as that is quicker than compiling it.

The size of the arguments does not tell how long a kernel will take: a few points can span millions of simplices. So
each kernel has an *allowance* of lines that it may execute, over all its calls in a process. A call that exceeds it is
abandoned and made again in compiled code. All that is lost is the allowance, which takes a fraction of the time of
compiling. It is in lines and not in seconds, so that a program takes the same route on any machine.

A call is also abandoned at any error. Above all that means an overflow: NumPy adds two 32-bit integers in 32 bits, and
compiled code in 64. So a result from here is one that compiled code would give too.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from types import FrameType
from typing import Any

import numpy as np

from .arrays import Array

ALLOWANCE = 500_000  # lines, which take about a third of a second
_LINES_PER_CALL = 100  # as long as it takes to prepare a call
_LINES_PER_ENTRY = 8  # few kernels execute fewer for each entry of their arguments
_PYTHON_TYPES = {"int": int, "float": float, "bool": bool}

_counted_files: set[str] = set()


class Abandoned(Exception):
    """The interpreter has given up a call, and has left its arguments as they were."""


def count_lines_of(function: Callable[..., Any]) -> None:
    """Let a kernel or a step use up allowances. Other code that runs meanwhile, such as a finalizer, is left alone."""
    _counted_files.add(function.__code__.co_filename)


class Interpreter:
    """Runs one kernel, until its allowance is used up. `annotations` are those of its parameters."""

    def __init__(self, function: Callable[..., Any], annotations: Sequence[str]) -> None:
        self._function = function
        self._annotations = annotations
        self.lines_left = ALLOWANCE

    def can_afford(self, arguments: Sequence[object]) -> bool:
        """Tell whether a call has a chance to end within the allowance."""
        entry_count = sum(array.size for array in _arrays_in(arguments))
        return _LINES_PER_CALL + _LINES_PER_ENTRY * entry_count <= self.lines_left

    def run(self, arguments: Sequence[object]) -> object:
        """Return the kernel's result, or raise `Abandoned`."""
        self.lines_left -= _LINES_PER_CALL
        drafts: list[_Draft] = []
        prepared = [
            _prepared(argument, annotation, drafts)
            for argument, annotation in zip(arguments, self._annotations, strict=True)
        ]
        try:
            with np.errstate(all="ignore", over="raise"):
                result = self._run_counting_lines(prepared)
        except Exception as error:  # if the kernel itself means to raise it, compiled code will do so again
            raise Abandoned from error
        for draft in drafts:
            draft.write_back()
        return _with_python_scalars(result)

    def _run_counting_lines(self, arguments: Sequence[object]) -> object:
        def on_call(frame: FrameType, _event: str, _value: object) -> Any:
            return on_line if frame.f_code.co_filename in _counted_files else None

        def on_line(_frame: FrameType, _event: str, _value: object) -> Any:
            self.lines_left -= 1
            if self.lines_left < 0:
                raise TimeoutError("the allowance is used up")
            return on_line

        previous_tracer = sys.gettrace()  # of this thread: a debugger's, perhaps
        sys.settrace(on_call)
        try:
            return self._function(*arguments)
        finally:
            sys.settrace(previous_tracer)


class _Draft:
    """A copy of an array for a kernel to write to, so that an abandoned call leaves no trace."""

    def __init__(self, original: Array) -> None:
        self._original = original
        self._before = original.copy()
        self.array = self._before.copy()

    def write_back(self) -> None:
        """Store the entries that the kernel has changed, and only those: another thread may be writing the others."""
        bits = f"u{self.array.itemsize}"  # as floats, a NaN would differ from itself, and -0.0 would equal 0.0
        is_changed = self.array.view(bits) != self._before.view(bits)
        np.copyto(self._original, self.array, where=is_changed)


def _prepared(argument: Any, annotation: str, drafts: list[_Draft]) -> object:
    """Return an argument as the kernel is to get it. A draft that is made for it is added to `drafts`."""
    if annotation in _PYTHON_TYPES:
        return _PYTHON_TYPES[annotation](argument)
    if annotation == "Watch" or annotation.startswith("Writable"):
        drafts.append(_Draft(argument))
        return drafts[-1].array
    if hasattr(argument, "_make"):  # a NamedTuple
        annotations = [field.__forward_arg__ for field in type(argument).__annotations__.values()]
        return argument._make(_prepared(*field, drafts) for field in zip(argument, annotations, strict=True))
    return argument


def _arrays_in(values: Sequence[object]) -> Iterator[Array]:
    for value in values:
        if isinstance(value, np.ndarray):
            yield value
        elif isinstance(value, tuple):
            yield from _arrays_in(value)


def _with_python_scalars(result: Any) -> object:
    """Return a result as compiled code would: with Python's numbers in place of NumPy's."""
    if isinstance(result, np.generic):
        return result.item()
    if isinstance(result, tuple):
        items = map(_with_python_scalars, result)
        return result._make(items) if hasattr(result, "_make") else tuple(items)
    return result
