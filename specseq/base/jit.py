"""Kernels: plain functions over arrays, which are compiled once, for the one signature that their annotations state.

Each parameter is annotated with a name from `arrays.py`, with `int`, `float` or `bool`, or with a NamedTuple of those.
An array that a kernel writes to must share no memory with its other arguments.

A kernel that is in the cache on disk is loaded at its first call (`kernel_cache.py`). Any other starts in the
interpreter (`interpreter.py`), and is compiled once it has more work than that can do quickly (`compiler.py`). The
variable SPECSEQ_ALWAYS_COMPILE=1 in the environment leaves out the interpreter.
"""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, cached_property, partial
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.compiler import CompileResult

from .compiler import caller_of, compile_kernel, declare_step
from .instructions import prefetch, unsigned
from .interpreter import Abandoned, Interpreter, count_lines_of
from .kernel_cache import CacheEntry
from .linking import never_inline
from .rational_calls import RationalCaller
from .rationals import RATIONALS

__all__ = [
    "Kernel",
    "allocating_step",
    "compiled_as",
    "inner_step",
    "kernel",
    "prefetch",
    "rare_step",
    "step",
    "unsigned",
]

Function = TypeVar("Function", bound=Callable[..., Any])


def _read_only(element: numba.types.Type, axes: int = 1) -> numba.types.Array:
    return numba.types.Array(element, axes, "C", readonly=True)


_MACHINE_TYPES = {
    "Offsets": _read_only(numba.int64),
    "Keys": _read_only(numba.int64),
    "Indices": _read_only(numba.int32),
    "IndexTable": _read_only(numba.int32, axes=2),
    "Degrees": _read_only(numba.float64),
    "FloatTable": _read_only(numba.float64, axes=2),
    "Values": _read_only(numba.int32),
    "Bytes": _read_only(numba.int8),
    "WritableOffsets": numba.int64[::1],
    "WritableIndices": numba.int32[::1],
    "WritableDegrees": numba.float64[::1],
    "WritableValues": numba.int32[::1],
    "WritableBytes": numba.int8[::1],
    "Watch": numba.int64[::1],
    "Arithmetic": numba.types.UniTuple(numba.int64, 3),
    "int": numba.int64,
    "float": numba.float64,
    "bool": numba.boolean,
}


def _machine_type(annotation: str, namespace: dict[str, Any]) -> numba.types.Type:
    """Return Numba's type for an annotation. The name of a NamedTuple is looked up in the kernel's own module."""
    if annotation in _MACHINE_TYPES:
        return _MACHINE_TYPES[annotation]
    record = namespace[annotation]
    field_types = [_MACHINE_TYPES[field.__forward_arg__] for field in record.__annotations__.values()]
    return numba.types.BaseTuple.from_types(field_types, record)


_compiling = threading.Lock()


@cache  # so that it is said once
def _announce_compiling() -> None:
    if sys.stderr is not None:
        print("specseq: compiling kernels on first use; this takes some seconds", file=sys.stderr, flush=True)


def _run_without_compiler(function: Callable[..., Any], *arguments: Any) -> Any:
    with np.errstate(over="ignore"):  # words of bits wrap around, as they do in compiled code
        return function(*arguments)


class Kernel:
    """A function that compiles itself when that pays.

    If it computes in a field, that is its last parameter, and `rational_calls.py` sees to Q. Any other kernel runs in
    the interpreter if the first parameter that is annotated `Values` or `WritableValues` holds Python numbers.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.annotations = [annotation for name, annotation in function.__annotations__.items() if name != "return"]
        value_places = [i for i, annotation in enumerate(self.annotations) if annotation.endswith("Values")]
        self.values_place = value_places[0] if value_places else None
        self.takes_field = self.annotations[-1:] == ["Arithmetic"]
        self.interpreter = Interpreter(function, self.annotations)
        self.cache_entry = CacheEntry(function)
        self.compiled: Callable[..., Any] | None = None
        if numba.config.DISABLE_JIT:
            self.compiled = partial(_run_without_compiler, function)

    def __call__(self, *arguments: Any) -> Any:
        if self.takes_field:
            if arguments[-1] == RATIONALS:
                return self._over_rationals(arguments)
        elif self.values_place is not None and arguments[self.values_place].dtype.hasobject:
            return self.function(*arguments)
        if self.compiled is not None:
            return self.compiled(*arguments)
        if self._should_interpret(arguments):
            with suppress(Abandoned):
                return self.interpreter.run(arguments)
        return self._load_or_compile()(*arguments)

    @cached_property
    def _over_rationals(self) -> RationalCaller:
        return RationalCaller(self.function, run=self)

    def _should_interpret(self, arguments: Sequence[object]) -> bool:
        if os.environ.get("SPECSEQ_ALWAYS_COMPILE", "0") not in ("", "0"):
            return False
        return self.interpreter.can_afford(arguments) and not self.was_cached

    @cached_property
    def was_cached(self) -> bool:
        """Whether the cache held this kernel when that was first asked."""
        return self.cache_entry.folder() is not None

    def _load_or_compile(self) -> Callable[..., Any]:
        with _compiling:
            if self.compiled is None:  # another thread may have come first
                code = self.cache_entry.load()
                if code is None:
                    _announce_compiling()
                    code = self.compile()
                    with suppress(OSError):  # the next process then compiles it again
                        self.cache_entry.save(code)
                self.compiled = caller_of(self.function, code)
            return self.compiled

    def compile(self) -> CompileResult:
        """Return new machine code for this kernel, whatever the cache holds."""
        namespace = self.function.__globals__
        signature = tuple(_machine_type(annotation, namespace) for annotation in self.annotations)
        return compile_kernel(self.function, signature)


def kernel(function: Function) -> Function:
    """Compile a function over arrays. It releases the GIL, takes the field as data, and is called by position only."""
    count_lines_of(function)
    return cast(Function, Kernel(function))


def step(function: Function) -> Function:
    """Mark a part of a kernel. It allocates nothing, so it runs without reference counting."""
    count_lines_of(function)
    declare_step(function, function, allocates=False, is_inlined=False)
    return function


def inner_step(function: Function) -> Function:
    """Mark a small step of an innermost loop, which is compiled into its callers."""
    compiled_as(function, function)
    return function


def allocating_step(function: Function) -> Function:
    """Mark a part of a kernel that makes arrays."""
    count_lines_of(function)
    declare_step(function, function, allocates=True, is_inlined=False)
    return function


def rare_step(function: Function) -> Function:
    """Mark a part that kernels call in many places, but seldom reach. It may make arrays, and is never inlined."""
    never_inline(function)
    return allocating_step(function)


def compiled_as(function: Callable[..., Any], body: Callable[..., Any]) -> None:
    """Give a function another body in compiled code. That body is an inner step."""
    count_lines_of(function)
    declare_step(function, body, allocates=False, is_inlined=True)
