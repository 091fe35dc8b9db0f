"""Two hints for kernels, and access to a word of memory. Each is at most one instruction in compiled code."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing.templates import Signature
from numba.extending import lower_builtin, type_callable

from .arrays import Array


def unsigned(place: int | np.integer[Any]) -> Any:
    """Mark an index as not negative. Compiled code then spares the test that would count it from the end."""
    return place


@type_callable(unsigned)
def _type_of_unsigned(_: object) -> Callable[..., numba.types.Type]:
    return lambda place: numba.uint64


@lower_builtin(unsigned, numba.types.Integer)
def _emit_unsigned(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Sequence[ir.Value]
) -> ir.Value:
    return context.cast(builder, arguments[0], signature.args[0], numba.uint64)


def prefetch(array: Array, place: int | np.integer[Any]) -> None:
    """Start loading an entry that will be needed soon. It has no other effect, even outside the array."""


@type_callable(prefetch)
def _type_of_prefetch(_: object) -> Callable[..., numba.types.Type]:
    return lambda array, place: numba.void


@lower_builtin(prefetch, numba.types.Array, numba.types.Integer)
def _emit_prefetch(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Sequence[ir.Value]
) -> ir.Value:
    array, place = arguments
    start = context.make_array(signature.args[0])(context, builder, array).data
    address = builder.bitcast(builder.gep(start, [place]), cgutils.voidptr_t)
    word = ir.IntType(32)
    function_type = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
    instruction = cgutils.get_or_insert_function(builder.module, function_type, "llvm.prefetch.p0")
    for_reading = word(0)
    into_nearest_cache = word(3)
    as_data = word(1)
    builder.call(instruction, [address, for_reading, into_nearest_cache, as_data])
    return context.get_dummy_value()


def load_word(address: int) -> int:
    """Return the int64 at an address."""
    return ctypes.c_int64.from_address(address).value


@type_callable(load_word)
def _type_of_load_word(_: object) -> Callable[..., numba.types.Type]:
    return lambda address: numba.int64


@lower_builtin(load_word, numba.int64)
def _emit_load_word(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Sequence[ir.Value]
) -> ir.Value:
    return builder.load(builder.inttoptr(arguments[0], ir.IntType(64).as_pointer()))


def store_word(address: int, word: int) -> None:
    """Write an int64 to an address."""
    ctypes.c_int64.from_address(address).value = word


@type_callable(store_word)
def _type_of_store_word(_: object) -> Callable[..., numba.types.Type]:
    return lambda address, word: numba.void(numba.int64, numba.int64)


@lower_builtin(store_word, numba.int64, numba.int64)
def _emit_store_word(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: Sequence[ir.Value]
) -> ir.Value:
    address, word = arguments
    builder.store(word, builder.inttoptr(address, word.type.as_pointer()))
    return context.get_dummy_value()
