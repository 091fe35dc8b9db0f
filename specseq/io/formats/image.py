"""Images and volumes that are stored as a table or as a NumPy array."""

from __future__ import annotations

from ...spaces.cubical import CubicalComplex, cubical
from ..format import Format
from ..source import Source


def _read(source: Source) -> CubicalComplex:
    return cubical(source.array if source.is_array else source.table()[0])


IMAGE = Format("image", read=_read)
