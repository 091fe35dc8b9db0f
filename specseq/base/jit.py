"""How kernels are compiled: once, on first use, for the one signature that their annotations state.

A kernel is a plain function over arrays. Each parameter is annotated with a name from `arrays.py`, with `int`, `float`
or `bool`, or with a NamedTuple of those.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic, overload, register_jitable

from .arrays import Array
from .kernel_cache import attach_cache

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


class _CompilationNotice(event.Listener):
    """Says once that the wait is compilation. Numba raises this event only when its cache misses."""

    was_given = False

    def on_start(self, _: event.Event) -> None:
        if not self.was_given and sys.stderr is not None:
            self.was_given = True
            print("specseq: compiling kernels on first use; this takes some seconds", file=sys.stderr, flush=True)

    def on_end(self, _: event.Event) -> None:
        pass


_notice = _CompilationNotice()
_compiling = threading.Lock()


def _compile(function: Callable[..., Any], signature: tuple[numba.types.Type, ...]) -> Callable[..., Any]:
    if numba.config.DISABLE_JIT:
        return partial(_run_interpreted, function)
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    attach_cache(dispatcher)
    dispatcher.compile(signature)
    dispatcher.disable_compile()  # an array of another type is then an error, and not a second compilation
    return dispatcher


def _run_interpreted(function: Callable[..., Any], *arguments: Any) -> Any:
    with np.errstate(over="ignore"):  # words of bits wrap around, as they do in compiled code
        return function(*arguments)


class _Kernel:
    """A function that compiles itself on its first call. Over Q it runs in the interpreter instead.

    The first parameter that is annotated `Values` or `WritableValues` tells which: over Q it holds Python numbers.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.annotations = [annotation for name, annotation in function.__annotations__.items() if name != "return"]
        value_places = [i for i, annotation in enumerate(self.annotations) if annotation.endswith("Values")]
        self.values_place = value_places[0] if value_places else None
        self.compiled: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        if self.values_place is not None and arguments[self.values_place].dtype.hasobject:
            return self.function(*arguments)
        compiled = self.compiled or self.compile()
        return compiled(*arguments)

    def compile(self) -> Callable[..., Any]:
        with _compiling, event.install_listener("numba:compile", _notice):
            if self.compiled is None:
                namespace = self.function.__globals__
                signature = tuple(_machine_type(annotation, namespace) for annotation in self.annotations)
                self.compiled = _compile(self.function, signature)
            return self.compiled


def kernel(function: Function) -> Function:
    """Compile a function over arrays. It releases the GIL, takes the field as data, and is called by position only."""
    return cast(Function, _Kernel(function))


def step(function: Function) -> Function:
    """Mark a part of a kernel. It allocates nothing, so it runs without reference counting."""
    return register_jitable(_nrt=False, error_model="numpy")(function)


def inner_step(function: Function) -> Function:
    """Mark a small step of an innermost loop, which is compiled into its callers."""
    return register_jitable(_nrt=False, error_model="numpy", forceinline=True)(function)


def allocating_step(function: Function) -> Function:
    """Mark a part of a kernel that makes arrays."""
    return register_jitable(function)


def compiled_as(function: Callable[..., Any], body: Callable[..., Any]) -> None:
    """Give a function another body in compiled code."""
    overload(function, jit_options={"error_model": "numpy"}, strict=False)(lambda *_: body)


def unsigned(place: int | np.integer[Any]) -> Any:
    """Mark an index as not negative. Compiled code then spares the test that would count it from the end."""
    return place


compiled_as(unsigned, lambda place: np.uint64(place))


def prefetch(array: Array, place: int | np.integer[Any]) -> None:
    """Start loading an entry that will be needed soon. It has no other effect, even outside the array."""


@intrinsic
def _prefetch_instruction(_: Any, array_type: Any, place_type: Any) -> Any:
    def generate(context: Any, builder: ir.IRBuilder, signature: Any, arguments: Any) -> Any:
        array, place = arguments
        start = context.make_array(array_type)(context, builder, array).data
        address = builder.bitcast(builder.gep(start, [place]), cgutils.voidptr_t)
        word = ir.IntType(32)
        function_type = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        instruction = cgutils.get_or_insert_function(builder.module, function_type, "llvm.prefetch.p0")
        for_reading = word(0)
        into_nearest_cache = word(3)
        as_data = word(1)
        builder.call(instruction, [address, for_reading, into_nearest_cache, as_data])
        return context.get_dummy_value()

    return numba.void(array_type, place_type), generate


@overload(prefetch, jit_options={"_nrt": False}, strict=False)
def _compiled_prefetch(array: Any, place: Any) -> Any:
    return lambda array, place: _prefetch_instruction(array, place)
