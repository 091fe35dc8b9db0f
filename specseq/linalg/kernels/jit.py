"""How kernels are compiled: once, on first use, for the one signature that their annotations state."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic, overload, register_jitable

from ..arrays import Array

_TYPES = {
    "Offsets": numba.types.Array(numba.int64, 1, "C", readonly=True),
    "Indices": numba.types.Array(numba.int32, 1, "C", readonly=True),
    "IndexTable": numba.types.Array(numba.int32, 2, "C", readonly=True),
    "Degrees": numba.types.Array(numba.float64, 1, "C", readonly=True),
    "Values": numba.types.Array(numba.int32, 1, "C", readonly=True),
    "WritableOffsets": numba.int64[::1],
    "WritableIndices": numba.int32[::1],
    "WritableValues": numba.int32[::1],
    "Arithmetic": numba.types.UniTuple(numba.int64, 3),
    "int": numba.int64,
    "bool": numba.boolean,
}
_compiling = threading.Lock()
F = TypeVar("F", bound=Callable[..., Any])


class _Notice(event.Listener):
    """Says once that the wait is compilation. Numba raises this event only when its cache misses."""

    said = False

    def on_start(self, _: Any) -> None:
        if not self.said and sys.stderr is not None:
            self.said = True
            print("specseq: compiling kernels on first use; this takes some seconds", file=sys.stderr, flush=True)

    def on_end(self, _: Any) -> None:
        pass


_notice = _Notice()


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.kinds = [kind for name, kind in function.__annotations__.items() if name != "return"]
        self.values_at = next((i for i, kind in enumerate(self.kinds) if kind.endswith("Values")), None)
        self.compiled: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        if self.values_at is not None and arguments[self.values_at].dtype.hasobject:
            return self.function(*arguments)  # fractions have no machine type: the same code runs interpreted
        return (self.compiled or self.compile())(*arguments)

    def compile(self) -> Callable[..., Any]:
        signature = tuple(_TYPES[kind] for kind in self.kinds)
        with _compiling, event.install_listener("numba:compile", _notice):
            if self.compiled is None:
                options: Any = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
                try:
                    self.compiled = numba.njit(signature, cache=True, **options)(self.function)
                except (RuntimeError, OSError):  # no folder can hold the cache
                    self.compiled = numba.njit(signature, **options)(self.function)
            return self.compiled


def kernel(function: F) -> F:
    """Compile a function over arrays. It releases the GIL, and takes the field as data."""
    return cast(F, _Kernel(function))


def step(function: F) -> F:
    """Mark a part of a kernel. It allocates nothing, so it runs without reference counting."""
    return cast(F, register_jitable(_nrt=False, error_model="numpy")(function))


def allocating_step(function: F) -> F:
    """Mark a part of a kernel that makes arrays."""
    return cast(F, register_jitable(function))


def prefetch(array: Array, place: Any) -> None:
    """Start loading an entry that will be needed soon. It has no other effect, even outside the array."""


@intrinsic
def _prefetch(_: Any, array: Any, place: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address, word = builder.bitcast(builder.gep(start, [arguments[1]]), cgutils.voidptr_t), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"),
            [address, word(0), word(3), word(1)],
        )
        return context.get_dummy_value()

    return numba.void(array, place), generate


@overload(prefetch, jit_options={"_nrt": False}, strict=False)
def _compiled_prefetch(array: Any, place: Any) -> Any:
    return lambda array, place: _prefetch(array, place)
