"""What we ask of Numba: to compile a kernel for one signature, and each of its steps as few times as may be."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeAlias

import numba
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher
from numba.core.typing.templates import AbstractTemplate, Signature, infer_global

from .linking import linking_steps
from .operators import remembering_operators

MachineTypes: TypeAlias = tuple[numba.types.Type, ...]  # of the arguments of a function

_NEWEST_NUMBA = (0, 68)  # that the shortcuts have been tried with


def _dispatcher(function: Callable[..., Any], **options: bool) -> Dispatcher:
    """Return the object that holds Numba's compiled versions of a function, with none in it yet."""
    return numba.njit(error_model="numpy", no_cfunc_wrapper=True, **options)(function)


def compile_kernel(function: Callable[..., Any], signature: MachineTypes) -> CompileResult:
    """Return the machine code of a kernel, which runs without the GIL."""
    dispatcher = _dispatcher(function, nogil=True)
    with global_compiler_lock, _shortcuts(), _without_collecting_garbage():
        dispatcher.compile(signature)
    return dispatcher.overloads[signature]


def caller_of(function: Callable[..., Any], code: CompileResult) -> Callable[..., Any]:
    """Return a function that checks the types of its arguments, and runs a kernel's machine code on them."""
    dispatcher = _dispatcher(function, nogil=True)
    dispatcher.add_overload(code)
    dispatcher.disable_compile()  # an array of another type is then an error, and not a second compilation
    return dispatcher


@contextmanager
def _shortcuts() -> Iterator[None]:
    """Skip work that kernels do not need. That leans on Numba's insides, so a newer release compiles in its own way."""
    if numba.version_info.short > _NEWEST_NUMBA:
        yield
        return
    with linking_steps(), remembering_operators():
        yield


@contextmanager
def _without_collecting_garbage() -> Iterator[None]:
    """Pause the collector, which would search the compiler's millions of small objects again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def declare_step(function: Callable[..., Any], body: Callable[..., Any], *, allocates: bool, is_inlined: bool) -> None:
    """Have compiled code run `body` where it calls `function`.

    `body` is the function itself, or another version of it for compiled code. Unless it `allocates` arrays, it runs
    without reference counting.

    Numba's `register_jitable` would compile the body anew for each kind of caller and each width of integer. Here all
    callers share one dispatcher, and pass signed integers in 64 bits, in which compiled code does its sums anyway.
    """

    @cache  # a dispatcher is slow to make, so it waits for the first caller
    def dispatcher() -> Dispatcher:
        return _dispatcher(body, _nrt=allocates, forceinline=is_inlined, no_cpython_wrapper=True)

    class Calls(AbstractTemplate):
        key = function

        def generic(self, arguments: MachineTypes, keywords: dict[str, numba.types.Type]) -> Signature:
            """Compile the body for a call with these types, unless that is done, and return its signature."""
            wide_arguments = tuple(map(_widened, arguments))
            wide_keywords = {name: _widened(kind) for name, kind in keywords.items()}
            return numba.types.Dispatcher(dispatcher()).get_call_type(self.context, wide_arguments, wide_keywords)

        def get_impl_key(self, signature: Signature) -> object:
            """Return that by which Numba finds the compiled body."""
            return dispatcher().get_overload(signature.args)

    infer_global(function, numba.types.Function(Calls))


def _widened(kind: numba.types.Type) -> numba.types.Type:
    is_signed_integer = isinstance(kind, numba.types.Integer) and kind.signed
    return numba.int64 if is_signed_integer else numba.types.unliteral(kind)
