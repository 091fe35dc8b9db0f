"""Alpha complexes."""

from __future__ import annotations

from typing import Any

from .arguments import as_points
from .conversion import from_gudhi
from .simplicial import SimplicialComplex, import_gudhi


def alpha(points: Any) -> SimplicialComplex:
    """The alpha complex, built by GUDHI. As there, a degree is a squared radius, and a repeated point counts once."""
    points = as_points(points)
    return from_gudhi(import_gudhi().AlphaComplex(points=points).create_simplex_tree(), points=points)
