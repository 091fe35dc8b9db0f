"""A module is its presentation."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..display import barcodes, markup, text
from ..immutable import Immutable, cached
from ..linalg.arrays import Array, Degrees
from ..linalg.conversion import as_degree, as_degrees, as_floats, as_matrix, check_homogeneous, shape_of
from ..linalg.fields import Field, FieldLike, as_field
from ..linalg.indexing import join
from ..linalg.matrix import GradedMatrix, blocks, from_entries, identity, unit_columns, zeros
from ..linalg.normal_forms import SmithForm
from ..linalg.pairing import Pairing
from ..linalg.reduction import Reduction
from .elements import Element, as_element, shown_terms, written
from .names import Names, Numbered, as_names
from .parsing import parse_element

_MOST_SHOWN = 8


class Module(Immutable):
    """A finitely presented graded k[t]-module: the cokernel of `matrix`, from the relations to the generators.

    `generators` and `relations` are lists of degrees, in any order. Column j of `matrix` holds the coefficients of
    relation j; the powers of t follow from the degrees. Relations may be redundant. `==` compares presentations.

    >>> M = ss.Module([1, 2], [4], [[1], [1]], names=["x", "y"])
    >>> M
    Module over GF(2) with 2 generators and 1 relation
      generators: x at 1, y at 2
      relations:  t^3*x + t^2*y
      barcode:    [1, inf), [2, 4)
    >>> M.dimension(3), M.rank(2, 4)
    (2, 1)
    """

    matrix: GradedMatrix
    generators: Degrees
    relations: Degrees
    field: Field
    names: Names

    def __init__(
        self,
        generators: Any,
        relations: Any = (),
        matrix: Any = None,
        *,
        field: FieldLike = 2,
        names: Iterable[Hashable] | None = None,
    ) -> None:
        field = as_field(field)
        generators = as_degrees(generators, "the degrees of the generators", "generator {}".format)
        relations = as_degrees(relations, "the degrees of the relations", "relation {}".format)
        if matrix is None and len(relations) and len(generators):
            raise ValueError("relations need a matrix, with a row per generator and a column per relation")
        matrix = (
            zeros(generators, relations, field) if matrix is None else as_matrix(matrix, generators, relations, field)
        )
        self._present(matrix, as_names(names, len(generators)))
        check_homogeneous(matrix, "the presentation", self.describe_generator, "relation {}".format)

    def _present(self, matrix: GradedMatrix, names: Names | None) -> None:
        self.__dict__.update(
            matrix=matrix,
            generators=matrix.row_degrees,
            relations=matrix.column_degrees,
            field=matrix.field,
            names=Numbered(matrix.shape[0]) if names is None else names,
        )

    @staticmethod
    def from_barcode(bars: Any, *, field: FieldLike = 2) -> Module:
        """The sum of intervals [birth, death), with generator i for bar i.

        >>> ss.Module.from_barcode([(0, 2), (1, np.inf)]).relations
        array([2.])
        """
        bars = as_floats(bars, "the bars")
        if bars.shape != (0,) and (bars.ndim != 2 or bars.shape[1] != 2):
            raise ValueError(f"the bars must be (birth, death) pairs, not an array of shape {bars.shape}")
        births, deaths = bars.reshape(-1, 2).T
        births = as_degrees(births, "the births", "bar {}".format)
        if not (births <= deaths).all():
            i = int(np.argmin(births <= deaths))
            raise ValueError(f"bar {i} is {text.interval(*bars[i])}: a death must be at least the birth, or inf")
        return presented(intervals(births, deaths, as_field(field)))

    @staticmethod
    def from_maps(matrices: Sequence[Any], degrees: Any = None, *, field: FieldLike = 2) -> Module:
        """The module V_0 → V_1 → ..., constant after the last. V_i stands at `degrees[i]`, by default at i.

        The generators are the bases of all the V_i, in order.

        >>> ss.Module.from_maps([[[1], [0]], [[0, 1]]]).barcode().tolist()
        [[0.0, 2.0], [1.0, inf]]
        """
        matrices, field = list(matrices), as_field(field)
        shapes = [shape_of(matrix, f"matrix {i}") for i, matrix in enumerate(matrices)]
        if not shapes or len(shapes[0]) != 2 or not all(shapes):
            raise ValueError(
                "from_maps needs a list of matrices, the first with two axes: np.zeros((0, n)) maps to zero"
            )
        sizes = [shapes[0][1], *(shape[0] for shape in shapes)]
        spaces = [np.full(size, degree) for size, degree in zip(sizes, as_steps(degrees, len(sizes)), strict=True)]
        maps = [as_matrix(matrix, spaces[i + 1], spaces[i], field, f"matrix {i}") for i, matrix in enumerate(matrices)]
        return presented(telescope(maps, spaces, as_steps(degrees, len(sizes)), field))

    @staticmethod
    def parse(generators: Mapping[str, float], relations: Iterable[str] = (), *, field: FieldLike = 2) -> Module:
        """A module from {name: degree} and relations written as in a paper: `t^2*x`, `t**2*x`, `t²x`, `2t^0.5y`.

        >>> ss.Module.parse({"x": 1, "y": 1, "z": 2}, ["z + t*x + t*y", "t³y"]).barcode().tolist()
        [[1.0, 4.0], [1.0, inf]]
        """
        if not isinstance(generators, Mapping) or isinstance(relations, str):
            raise TypeError('parse takes a dict of degrees and a list of strings: parse({"x": 1}, ["t^2*x"])')
        if "t" in generators:
            raise ValueError("t is the variable, so it cannot name a generator: choose another name")
        free = Module(list(generators.values()), field=field, names=generators)
        parsed = [parse_element(relation, free.names, free.generators) for relation in relations]
        rows = join((np.array(relation.places) for relation in parsed), np.int64)
        columns = np.repeat(np.arange(len(parsed)), [len(relation.places) for relation in parsed])
        values = free.field.elements([x for relation in parsed for x in relation.coefficients], "a relation")
        degrees = np.array([relation.degree for relation in parsed])
        return presented(from_entries(rows, columns, values, free.generators, degrees, free.field), free.names)

    @cached
    def _pairing(self) -> Pairing:
        return Pairing({0: zeros(np.empty(0), self.generators, self.field), 1: self.matrix})

    @cached
    def _barcode(self) -> Array:
        return self._pairing.barcode(0)

    def barcode(self) -> Array:
        """The bars [birth, death), as a sorted array of shape (k, 2)."""
        return self._barcode.copy()

    def dimension(self, degree: float) -> int:
        """The dimension of the vector space at this degree."""
        return self.rank(degree, degree)

    def rank(self, a: float, b: float) -> int:
        """The rank of the map from degree a to degree b."""
        a, b = as_degree(a, infinite=True), as_degree(b, infinite=True)
        if a > b:
            raise ValueError(f"t only raises degrees, so rank(a, b) needs a <= b, not {a} > {b}")
        births, deaths = self._barcode.T
        return int(((births <= a) & ((deaths > b) | (deaths == np.inf))).sum())

    def is_zero(self) -> bool:
        """Is the barcode empty?"""
        return not len(self.generators) or not len(self._barcode)

    def is_isomorphic(self, other: Module) -> bool:
        """Have the two the same field and barcode?"""
        return self.field == require_module(other).field and np.array_equal(self._barcode, other._barcode)

    def shift(self, d: float) -> Module:
        """The same module with d added to every degree."""
        d = as_degree(d, "the shift")
        generators, relations = (
            as_degrees(old + d, "the shifted degrees") for old in (self.generators, self.relations)
        )
        return presented(self.matrix.with_degrees(generators, relations), self.names)

    def minimal(self) -> Module:
        """The barcode form: generator i is bar i. `barcode_isomorphism` gives the map."""
        return presented(intervals(self._barcode[:, 0].copy(), self._barcode[:, 1], self.field))

    def smith_form(self, *, trace: bool = False) -> SmithForm:
        """The graded Smith normal form of the presentation."""
        return SmithForm(self.matrix, trace)

    def element(self, given: Any, degree: float | None = None) -> Element:
        """An element from a string, {name: coefficient}, a list of names, or a coefficient for each generator.

        By default it has the first degree at which it exists.
        """
        return as_element(self, given, degree)

    def __getitem__(self, name: Hashable) -> Element:
        return self.element({name: 1})

    __iter__ = None  # or Python would iterate with __getitem__

    @cached
    def _span(self) -> Reduction:
        redundant = len(self.relations) > len(self.generators)  # then it pays to find those that count first
        return Reduction(self.matrix, columns=self._pairing.pairs(1)[1] if redundant else None, track=False)

    @property
    def relation_basis(self) -> GradedMatrix:
        """Independent relations that span the given ones."""
        return self._span.basis if len(self.relations) else self.matrix

    @property
    def _leading_generators(self) -> Array:
        """The last generator in each column of `relation_basis`."""
        return self._span.pivot_rows

    def _on_relations(self, vectors: GradedMatrix) -> GradedMatrix:
        """Columns that are zero in the module, as combinations of `relation_basis`."""
        return self._span.divide(vectors)[0]

    def normal_form(self, vectors: GradedMatrix) -> GradedMatrix:
        """Each column of a graded matrix, modulo the relations."""
        return self._span.remainder(vectors) if len(self.relations) else vectors

    def describe_generator(self, place: int) -> str:
        """How errors name a generator."""
        return f"generator {self.names.label(place)}"

    def plot(self, kind: str = "barcode", *, ax: Any = None) -> Any:
        """Draw the "barcode" or the "diagram". Returns the matplotlib axes."""
        return barcodes.draw({"": self._barcode}, kind, ax)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Module) and self.matrix == other.matrix)

    def __hash__(self) -> int:
        return hash(self.matrix)

    def _title(self) -> str:
        generators, relations = (
            text.count(len(self.generators), "generator"),
            text.count(len(self.relations), "relation"),
        )
        return f"{self._kind} over {self.field} with {generators} and {relations}"

    _kind = "Module"

    def _footnote(self) -> str:
        return ""

    def _generator_list(self) -> str:
        shown = [f"{self.names.label(i)} at {text.number(x)}" for i, x in enumerate(self.generators[:_MOST_SHOWN])]
        return text.listing(shown, len(self.generators))

    def __repr__(self) -> str:
        if not len(self.generators):
            return f"Zero module over {self.field}"
        relations = [written(self.matrix, j, self.names) for j in range(len(self.relations))[:_MOST_SHOWN]]
        return text.lines(
            self._title(),
            f"  generators: {self._generator_list()}",
            f"  relations:  {text.listing(relations, len(self.relations)) or 'none'}",
            f"  barcode:    {text.bars(self._barcode)}",
            self._footnote(),
        )

    def _repr_html_(self) -> str:
        if not len(self.generators):
            return markup.block(repr(self))
        bars = markup.block("Barcode", markup.barcode(self._barcode), markup.paragraph(text.bars(self._barcode, 4)))
        relations = markup.block("Relations, by degree", markup.matrix(self.matrix.corner(self.names)))
        panels = markup.side_by_side([bars, relations] if len(self.relations) else [bars])
        generators = markup.paragraph(f"Generators: {self._generator_list()}")
        return markup.block(self._title(), generators, panels, markup.paragraph(self._footnote()))

    def _repr_latex_(self) -> str:
        generators = [markup.latex_name(self.names.label(i)) for i in range(len(self.generators))[:_MOST_SHOWN]]
        columns = range(len(self.relations))[:_MOST_SHOWN]
        relations = [markup.latex_combination(*shown_terms(self.matrix, j, self.names)) for j in columns]
        left, right = (
            r",\ ".join(shown + [r"\ldots"] * (len(shown) < len(degrees)))
            for shown, degrees in ((generators, self.generators), (relations, self.relations))
        )
        return rf"$\langle {left} \mid {right} \rangle$"


def presented(matrix: GradedMatrix, names: Names | None = None) -> Module:
    """The module of a matrix that is known to be homogeneous."""
    module = Module.__new__(Module)
    module._present(matrix, names)
    return module


def free_module(degrees: Degrees, field: Field, names: Names | None = None) -> Module:
    return presented(zeros(degrees, np.empty(0), field), names)


def zero_module(field: Field) -> Module:
    return free_module(np.empty(0), field)


def require_module(module: Any, what: str = "the argument") -> Module:
    if not isinstance(module, Module):
        raise TypeError(f"{what} must be a Module, not {type(module).__name__}: for bars, use Module.from_barcode")
    return module


def intervals(births: Degrees, deaths: Degrees, field: Field) -> GradedMatrix:
    """The presentation with one generator for each bar, and one relation for each that ends."""
    finite = deaths < np.inf
    return unit_columns(finite, births, field, deaths[finite])


def as_steps(degrees: Any, count: int) -> Degrees:
    steps = np.arange(float(count)) if degrees is None else as_degrees(degrees, "the degrees")
    if len(steps) != count or (steps[1:] <= steps[:-1]).any():
        raise ValueError(f"the degrees must be {count} increasing numbers, one for each space, not {steps.tolist()}")
    return steps


def telescope(maps: Sequence[GradedMatrix], spaces: Sequence[Degrees], steps: Degrees, field: Field) -> GradedMatrix:
    """Present V_0 → V_1 → ... on the bases of all the V_i: at the next step, a generator equals its image."""
    later = [np.full(len(spaces[i]), steps[i + 1]) for i in range(len(maps))]
    parts = {(i, i): identity(spaces[i], field) for i in range(len(maps))}
    return blocks(parts | {(i + 1, i): -step for i, step in enumerate(maps)}, spaces, later, field)
