"""Our objects as records of JSON values and arrays, and back. `docs/formats.md` describes each record."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from ...complexes.chain import ChainComplex, known_complex
from ...complexes.double import DoubleComplex, known_double
from ...complexes.filtered import FilteredComplex
from ...complexes.truncation import Truncation
from ...covers.cover import Cover, known_cover
from ...linalg.arrays import Array
from ...linalg.conversion import as_degrees, as_integer, check_homogeneous
from ...linalg.fields import Field, as_field, prime_power
from ...linalg.indexing import join
from ...linalg.matrix import GradedMatrix, from_entries
from ...merge.mayer_vietoris import MayerVietoris
from ...merge.report import Report, TaskRecord
from ...merge.rounds import OverlapNames
from ...modules.module import Module, presented
from ...modules.morphism import Morphism
from ...modules.names import Joined, Listed, Names, Numbered
from ...pages.sequence import SpectralSequence
from ...spaces.cubical import CubicalComplex, cubical
from ...spaces.distances import PointCloud
from ...spaces.rips import Rips, rips
from ...spaces.simplices import Flat, SimplexNames, Simplices, as_labels, closure
from ...spaces.simplicial import SimplicialComplex, as_points, as_vertex_points, known_space

Record = dict[str, Any]
SAVED = (
    Module,
    Morphism,
    GradedMatrix,
    ChainComplex,
    DoubleComplex,
    SimplicialComplex,
    CubicalComplex,
    Cover,
    SpectralSequence,
)


def _finite(value: float) -> float | None:
    return None if value == np.inf else value


def _pairs(table: Mapping[Any, Any], part: Callable[[Any], Any] = lambda value: value) -> list[Any]:
    return [[key, part(value)] for key, value in table.items()]


def _matrices(maps: Mapping[Any, Morphism]) -> list[Any]:
    return _pairs(maps, lambda f: f.matrix)


def to_record(value: Any) -> tuple[str, Record]:
    """The type and the fields. A field may hold arrays and further objects."""
    match value:
        case Field():
            return "Field", dict(zip(("characteristic", "degree", "modulus"), value.arithmetic, strict=True))
        case GradedMatrix():
            rows, columns, values = value.entries()
            written = values if value.field.characteristic else [[hex(x.numerator), hex(x.denominator)] for x in values]
            degrees = {"row_degrees": value.row_degrees, "column_degrees": value.column_degrees}
            return "Matrix", {"field": value.field, "rows": rows, "columns": columns, "values": written, **degrees}
        case Module():
            return "Module", {"matrix": value.matrix, "names": value.names}
        case Morphism():
            return "Morphism", {"source": value.source, "target": value.target, "matrix": value.matrix}
        case Truncation():
            return "Cut", {"max_dim": value.max_dim, "max_edge": _finite(value.max_edge), "columns": value.columns}
        case FilteredComplex():
            return "FilteredComplex", {"chains": value.chains, "levels": _pairs(value.levels)}
        case ChainComplex():
            parts = {"modules": _pairs(value.modules), "boundaries": _matrices(value.boundaries)}
            return "ChainComplex", {"field": value.field, "cut": value._truncation, **parts}
        case DoubleComplex():
            parts = {"horizontal": _matrices(value.horizontal), "vertical": _matrices(value.vertical)}
            return "DoubleComplex", {
                "field": value.field,
                "cut": value._truncation,
                "modules": _pairs(value.modules),
                **parts,
            }
        case Simplices():
            return "Simplices", {"labels": value.labels, "vertices": list(map(value.vertices, range(len(value.faces))))}
        case Rips():
            edges = None if isinstance(value._metric, PointCloud) else value._metric
            return "Rips", {"points": value.points, "edges": edges, "cut": value._truncation}
        case SimplicialComplex():
            parts = {"simplices": value._simplices, "degrees": value._degrees}  # type: ignore[dict-item]
            return "SimplicialComplex", {"points": value.points, "cut": value._truncation, **parts}
        case CubicalComplex():
            return "CubicalComplex", {"values": value.values, "on": value.on}
        case Cover():
            grid = {"points": value.points, "overlap": value.overlap, "axes": value._axes}
            return "Cover", {"pieces": value.pieces, "spans": value._spans, **grid}
        case Report():
            return "Report", dict(vars(value))
        case MayerVietoris():
            return "MayerVietoris", {name: getattr(value, name) for name in ("complex", "space", "cover", "report")}
        case SpectralSequence():
            return "SpectralSequence", {"complex": value.complex}
        case Numbered():
            return "NumberedNames", {"size": value.size, "letter": value.letter}
        case SimplexNames():
            return "SimplexNames", {"simplices": value.simplices, "dim": value.n}
        case OverlapNames():
            return "OverlapNames", {name: getattr(value, name) for name in ("pieces", "groups", "labels", "simplices")}
        case Joined():
            return "JoinedNames", {"parts": value.parts, "tags": None if value.tags is None else list(value.tags)}
        case Names():
            return "ListedNames", {"names": list(value)}
    raise TypeError(f"cannot save the name {value!r}: names and vertices must be numbers, strings or tuples of them")


def _labels(listed: Any) -> Array:
    return as_labels(listed if isinstance(listed, np.ndarray) else list(listed))


def _places(array: Array, size: int, axes: int = 1) -> Array:
    """Nothing from a file reaches a kernel before its indices are known to be in range."""
    if array.dtype.kind != "i" or array.ndim != axes or (array.size and not 0 <= array.min() <= array.max() < size):
        raise ValueError("an index is out of range")
    return array


def _field(characteristic: int, degree: int, modulus: int) -> Field:
    if not 1 <= degree <= 30 or (characteristic and as_field(characteristic).degree > 1):
        raise ValueError("there is no such field")
    if degree == 1:
        return as_field(characteristic or "Q")
    import galois

    prime_power(characteristic**degree)
    return as_field(galois.GF(characteristic**degree, irreducible_poly=as_integer(modulus, "the modulus")))


def _matrix(
    field: Field, rows: Array, columns: Array, values: Any, row_degrees: Array, column_degrees: Array
) -> GradedMatrix:
    degrees = as_degrees(row_degrees, "degrees"), as_degrees(column_degrees, "degrees")
    values = field.elements(values if field.characteristic else [Fraction(int(a, 16), int(b, 16)) for a, b in values])
    if not _places(rows, len(degrees[0])).shape == _places(columns, len(degrees[1])).shape == values.shape:
        raise ValueError("the entries of a matrix differ in length")
    return check_homogeneous(from_entries(rows, columns, values, *degrees, field), "a matrix", str, str)


def _module(matrix: GradedMatrix, names: Names) -> Module:
    if not isinstance(names, Names) or len(names) != len(matrix.row_degrees):
        raise ValueError("there is not one name for each generator")
    return presented(matrix, names)


def _truncation(max_dim: int, max_edge: float | None, columns: Any) -> Truncation:
    span = None if columns is None else (int(columns[0]), int(columns[1]))
    return Truncation(as_integer(max_dim, "max_dim"), np.inf if max_edge is None else float(max_edge), span)


def _chains(field: Field, cut: Truncation | None, modules: Any, boundaries: Any) -> ChainComplex:
    checked = ChainComplex(dict(modules), dict(boundaries))
    return known_complex(checked.modules, dict(_matrices(checked.boundaries)), checked.field if modules else field, cut)


def _double(field: Field, cut: Truncation | None, modules: Any, horizontal: Any, vertical: Any) -> DoubleComplex:
    checked = DoubleComplex(dict(modules), dict(horizontal), dict(vertical))
    maps = dict(_matrices(checked.horizontal)), dict(_matrices(checked.vertical))
    return known_double(checked.modules, *maps, checked.field if modules else field, cut)


def _listed(vertices: Any) -> Flat:
    lengths = join((np.full(len(rows), rows.shape[1]) for rows in vertices), np.int64)
    return Flat(lengths, join((rows.ravel() for rows in vertices), np.int64))


def _simplices(labels: Any, vertices: Any) -> Simplices:
    labels, spanned = _labels(labels), closure(_listed(vertices))[0]
    same = all(np.array_equal(spanned.vertices(n), rows) for n, rows in enumerate(vertices))
    if not same or not np.array_equal(spanned.labels, np.arange(len(labels))):
        raise ValueError("the simplices are not a complex in lexicographic order")
    return Simplices(labels, spanned.faces)


def _space(simplices: Simplices, degrees: Any, points: Array | None, cut: Truncation | None) -> SimplicialComplex:
    checked = [as_degrees(part, "degrees") for part in degrees]
    if list(map(len, checked)) != list(map(len, simplices.faces)):
        raise ValueError("there is not one degree for each simplex")
    if any((checked[n - 1][faces] > checked[n][:, None]).any() for n, faces in enumerate(simplices.faces) if n):
        raise ValueError("a face enters after its coface")
    return known_space(simplices, checked, as_vertex_points(points, simplices), cut)


def _rips(points: Array | None, edges: Any, cut: Truncation) -> Rips:
    if edges is None:
        return rips(points, cut.max_edge, cut.max_dim)
    from scipy.sparse import coo_array

    size, low, high, lengths = edges
    return rips(coo_array((lengths, (low, high)), shape=(size, size)), cut.max_edge, cut.max_dim, metric="precomputed")


def _cover(pieces: Any, spans: Any, points: Array | None, overlap: float | None, axes: Array | None) -> Cover:
    distinct = Cover.from_vertices(map(_labels, pieces)).pieces
    return known_cover(distinct, spans, None if points is None else as_points(points), overlap, axes)


def _overlap_names(pieces: Array, groups: Array, labels: Any, simplices: Array) -> Names:
    return OverlapNames(pieces, _places(groups, len(pieces)), _labels(labels), _places(simplices, len(labels), 2))


def from_record(kind: str, fields: Record) -> Any:
    for name, value in fields.items():
        if not isinstance(value, _KINDS.get(name, object)):
            raise TypeError(f"the {name} of a {kind} is a {type(value).__name__}")
    return _BUILDERS[kind](**fields)


# The fields that their builders keep without looking into them.
_KINDS: dict[str, Any] = {
    "field": Field,
    "cut": Truncation | None,
    "complex": FilteredComplex,
    "space": SimplicialComplex,
    "cover": Cover,
    "report": Report,
    "overlap": float | None,
    "axes": np.ndarray | None,
    "spans": tuple | None,
    "tags": tuple | None,
    "letter": str,
}
_BUILDERS: dict[str, Callable[..., Any]] = {
    "Field": _field,
    "Matrix": _matrix,
    "Module": _module,
    "Morphism": Morphism,
    "Cut": _truncation,
    "ChainComplex": _chains,
    "FilteredComplex": lambda chains, levels: FilteredComplex(chains, dict(levels)),
    "DoubleComplex": _double,
    "Simplices": _simplices,
    "SimplicialComplex": _space,
    "Rips": _rips,
    "CubicalComplex": lambda values, on: cubical(values, on=on),
    "Cover": _cover,
    "Report": lambda tasks, **totals: Report([TaskRecord(*task) for task in tasks], **totals),
    "SpectralSequence": SpectralSequence,
    "MayerVietoris": MayerVietoris,
    "NumberedNames": Numbered,
    "SimplexNames": lambda simplices, dim: SimplexNames(simplices, dim),
    "OverlapNames": _overlap_names,
    "JoinedNames": Joined,
    "ListedNames": Listed,
}
