"""Sparing Numba the search for what an operator means, each time that it meets one.

For every `a[i]` or `x + y`, Numba tries dozens of meanings in turn, from those for strings to those for dates. It does
so in each round of its inference of types, and again when it writes the code. That is a quarter of the time of
compiling. But on numbers and arrays the answer depends on their types alone, so we keep it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from numba.core import types
from numba.core.typing import Context
from numba.core.typing.templates import Signature

_PLAIN_TYPES = (types.Number, types.Boolean, types.Array)
_search = types.Function.get_call_type
_signatures: dict[tuple[object, ...], Signature] = {}  # by the operator, and then the types of its operands


def _search_once(
    function: types.Function, context: Context, arguments: Sequence[types.Type], keywords: Mapping[str, types.Type]
) -> Signature:
    is_operator = getattr(function.typing_key, "__module__", None) == "_operator"
    if not is_operator or keywords or not all(isinstance(kind, _PLAIN_TYPES) for kind in arguments):
        return _search(function, context, arguments, keywords)
    key = (function, *arguments)
    if key not in _signatures:
        _signatures[key] = _search(function, context, arguments, keywords)
    return _signatures[key]


@contextmanager
def remembering_operators() -> Iterator[None]:
    """Within this, Numba searches once for each operator and types. The caller must hold the lock of its compiler."""
    types.Function.get_call_type = _search_once
    try:
        yield
    finally:
        del types.Function.get_call_type  # which uncovers the method of its base class
