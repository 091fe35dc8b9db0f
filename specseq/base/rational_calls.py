"""Calling a kernel over Q. Its annotations tell which arguments to encode, and which results to decode."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from .arrays import Values
from .rationals import RATIONALS, Attempt, exactly


class RationalCaller:
    """Makes the attempts of `rationals.py` for a kernel, which is `function` in the interpreter and `run` on codes.

    A kernel that writes to its arguments cannot simply be run twice. Its own caller makes the attempts, with `exactly`,
    and so it comes here only with Python's numbers.
    """

    def __init__(self, function: Callable[..., Any], run: Callable[..., Any]) -> None:
        self._function = function
        self._run = run
        hints = get_type_hints(function, include_extras=True)
        self._result_hint = hints.pop("return")
        self._value_places = [i for i, hint in enumerate(hints.values()) if hint == Values]
        self._writes_to_arguments = _is_writable(function)

    def __call__(self, arguments: Sequence[Any]) -> Any:
        if not self._writes_to_arguments:
            return exactly(partial(self._attempt, arguments), RATIONALS)
        for argument, annotation in zip(arguments, self._function.__annotations__.values(), strict=False):
            if annotation.endswith("Values") and argument.dtype != np.dtype(object):
                raise TypeError(f"{self._function.__name__} writes to its arguments: over Q, call it within exactly()")
        return self._function(*arguments)

    def _attempt(self, arguments: Sequence[Any], attempt: Attempt) -> Any:
        """Run the kernel once. The field is its last argument."""
        encoded = [*arguments[:-1], attempt.k]
        for place in self._value_places:
            encoded[place] = attempt.encode(arguments[place])
        if attempt.k == RATIONALS:
            return self._function(*encoded)
        return _decoded(self._run(*encoded), self._result_hint, attempt)


def _is_writable(annotated: Any) -> bool:
    """Tell whether a kernel, or a NamedTuple that it takes, has an array that may be written to."""
    for name, hint in get_type_hints(annotated).items():
        annotation = annotated.__annotations__[name]
        written = getattr(annotation, "__forward_arg__", annotation)  # a NamedTuple wraps the text of an annotation
        is_record = hasattr(hint, "_fields")
        if written.startswith("Writable") or (is_record and _is_writable(hint)):
            return True
    return False


def _decoded(result: Any, hint: object, attempt: Attempt) -> Any:
    """Return a kernel's result, with all that its type calls `Values` decoded."""
    if hint is Values:
        return attempt.decode(result)
    if get_origin(hint) is tuple:
        return tuple(_decoded(part, kind, attempt) for part, kind in zip(result, get_args(hint), strict=True))
    return result
