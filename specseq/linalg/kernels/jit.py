"""How kernels are compiled: once, on first use, for the one signature that their annotations state."""

from __future__ import annotations

import hashlib
import re
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event
from numba.core.caching import FunctionCache
from numba.extending import intrinsic, overload, register_jitable

from ..arrays import Array, FlagGraph


def _array(element: Any, axes: int = 1) -> Any:
    return numba.types.Array(element, axes, "C", readonly=True)


_TYPES = {
    "Offsets": _array(numba.int64),
    "Keys": _array(numba.int64),
    "Indices": _array(numba.int32),
    "IndexTable": _array(numba.int32, 2),
    "Degrees": _array(numba.float64),
    "FloatTable": _array(numba.float64, 2),
    "Values": _array(numba.int32),
    "Bytes": _array(numba.int8),
    "WritableOffsets": numba.int64[::1],
    "WritableIndices": numba.int32[::1],
    "WritableValues": numba.int32[::1],
    "WritableBytes": numba.int8[::1],
    "Watch": numba.int64[::1],
    "Arithmetic": numba.types.UniTuple(numba.int64, 3),
    "int": numba.int64,
    "float": numba.float64,
    "bool": numba.boolean,
}
_TYPES["FlagGraph"] = numba.types.NamedTuple(
    [_TYPES[kind.__forward_arg__] for kind in FlagGraph.__annotations__.values()], FlagGraph
)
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


@cache
def _sources_stamp() -> bytes:
    """A digest of every file that holds a kernel or a part of one."""
    digest, package = hashlib.sha256(), Path(__file__).parents[2]
    for path in sorted(package.rglob("*.py")):
        source = path.read_bytes()
        if path.parent.name == "kernels" or re.search(rb"^@(kernel|\w*step)$", source, re.MULTILINE):
            digest.update(source)
    return digest.digest()


class _Cache(FunctionCache):
    """Numba's own cache notices a change only in a kernel's own file, and fails on a damaged entry."""

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return *super()._index_key(signature, codegen), _sources_stamp()

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a file that is cut short can fail in any way
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs only the cache
            self.flush()  # there is one signature, so any other entry is stale
            super().save_overload(signature, data)


def _compiled(function: Callable[..., Any], signature: tuple[Any, ...]) -> Callable[..., Any]:
    if numba.config.DISABLE_JIT:
        return partial(_interpreted, function)
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    with suppress(RuntimeError, OSError):  # no folder can hold the cache
        compiled._cache = _Cache(function)  # noqa: SLF001
    compiled.compile(signature)
    compiled.disable_compile()
    return compiled


def _interpreted(function: Callable[..., Any], *arguments: Any) -> Any:
    with np.errstate(over="ignore"):  # words of bits wrap around, as they do in compiled code
        return function(*arguments)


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
        with _compiling, event.install_listener("numba:compile", _notice):
            if self.compiled is None:
                self.compiled = _compiled(self.function, tuple(_TYPES[kind] for kind in self.kinds))
            return self.compiled


def kernel(function: F) -> F:
    """Compile a function over arrays. It releases the GIL, and takes the field as data."""
    return cast(F, _Kernel(function))


def step(function: F) -> F:
    """Mark a part of a kernel. It allocates nothing, so it runs without reference counting."""
    return cast(F, register_jitable(_nrt=False, error_model="numpy")(function))


def inner_step(function: F) -> F:
    """Mark a small step of an innermost loop, which is compiled into its callers."""
    return cast(F, register_jitable(_nrt=False, error_model="numpy", forceinline=True)(function))


def allocating_step(function: F) -> F:
    """Mark a part of a kernel that makes arrays."""
    return cast(F, register_jitable(function))


def compiled_as(name: Callable[..., Any], body: Callable[..., Any]) -> None:
    """Give a function another body in compiled code."""
    overload(name, jit_options={"error_model": "numpy"}, strict=False)(lambda *_: body)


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
