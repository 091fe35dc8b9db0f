"""A map of vertices, as a map of simplices."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Array
from ...display import text
from ...linalg.matrix import values_of
from ..core.cell_map import CellMap, Images
from ..core.names import CellChains, KeyedCells
from .names import VertexNaming
from .simplices import nondegenerate, oriented


class SimplexMap(CellMap):
    """The simplicial map that takes vertex i of its source to the vertex with the label `image_labels[i]`.

    A label that the target lacks gets the number -1, so the key of any simplex on it belongs to no cell.
    """

    vertex_numbers: Array

    def __init__(self, image_labels: Array, target_naming: VertexNaming) -> None:
        super().__init__(target_naming)
        self._image_labels = image_labels
        self.vertex_numbers = target_naming.vertices.numbers(image_labels)
        present = self.vertex_numbers[self.vertex_numbers >= 0]
        self._keeps_order = bool((present[1:] > present[:-1]).all())  # then no key needs to be sorted again

    def images(self, keys: Array) -> Images:
        kept, image_keys, flipped = nondegenerate(self.vertex_numbers[keys])
        return Images(kept, image_keys, flipped)

    def renamed_keys(self, keys: Array) -> Array:
        renumbered = self.vertex_numbers[keys]
        return renumbered if self._keeps_order else np.sort(renumbered, axis=1)

    def renamed_chains(self, chains: CellChains) -> CellChains:
        matrix = chains.matrix
        if matrix.is_zero():
            return chains
        keys = self.vertex_numbers[chains.term_keys()]
        values = values_of(matrix)
        if not self._keeps_order:
            keys, flipped = oriented(keys)
            values = matrix.field.multiply(values, matrix.field.signs(flipped))
        cells = KeyedCells(keys, self.target_naming)
        return CellChains.of_terms(cells, matrix.indptr, values, matrix.column_degrees, matrix.field)

    def describe_image(self, key: Array) -> str:
        return text.label(tuple(self._image_labels[key].tolist()))
