"""The interface between the mathematics and its display."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Protocol


class View(Protocol):
    """What is shown of an object, as plain data.

    It knows nothing of the algebra, and the algebra nothing of formats.
    """

    @abstractmethod
    def text(self) -> str:
        """For `repr` and the command line."""

    def html(self) -> str | None:
        """For a notebook, or None where the text serves. Names from users are escaped."""
        return None

    def latex(self) -> str | None:
        """A formula with its dollar signs, or None where the text serves. Names from users are escaped."""
        return None


class Displayed:
    """An object that shows itself through its view."""

    _view: Callable[..., View]

    def __repr__(self) -> str:
        return self._view().text()

    def _repr_html_(self) -> str | None:
        return self._view().html()

    def _repr_latex_(self) -> str | None:
        return self._view().latex()


def view_of(shown: Displayed, **options: Any) -> Any:
    """The view of an object. Some take options that say how much it holds."""
    return shown._view(**options)  # noqa: SLF001
