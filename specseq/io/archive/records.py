"""The kinds of record: which one holds an object, and which functions write and rebuild it.

`docs/saving.md` describes each kind. To add one, write its two functions in `kinds/`, and give it a row in `_KINDS`.
"""

from __future__ import annotations

from collections.abc import Callable
from types import UnionType
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...complexes.chain import ChainComplex
from ...complexes.double import DoubleComplex
from ...complexes.filtered import FilteredComplex
from ...complexes.truncation import Truncation
from ...covers.cover import Cover
from ...linalg.fields import Field
from ...linalg.matrix import GradedMatrix
from ...merge.barcode import Merge
from ...merge.chains.terms import OverlapNames
from ...merge.mayer_vietoris import MayerVietoris
from ...merge.running.report import Report
from ...modules.module import Module
from ...modules.morphism import Morphism
from ...modules.names import Joined, Names, Numbered, Rows
from ...pages.sequence import SpectralSequence
from ...spaces.alpha.complex import Alpha
from ...spaces.constructions.mapping_tori import MappingTorus
from ...spaces.constructions.products import Product
from ...spaces.cubical.complex import CubicalComplex
from ...spaces.cubical.cubes import CubeNames
from ...spaces.simplicial.complex import SimplicialComplex
from ...spaces.simplicial.names import SimplexNames
from ...spaces.simplicial.simplices import Simplices
from ...topology.equivariant.borel import Borel
from ...topology.extended.extended import Extended
from ...topology.filtrations.filtered_space import FilteredSpace
from ...topology.pairs.chain_map import ChainMap
from ...topology.pairs.pair import Pair
from .kinds import algebra, merges, names, spaces, topology
from .kinds.common import Fields, SavedSpace
from .kinds.origins import Origin

# What `save` takes. The objects of the other kinds of record occur only inside these.
Saveable: TypeAlias = (
    Module
    | Morphism
    | GradedMatrix
    | ChainComplex
    | DoubleComplex
    | SimplicialComplex
    | CubicalComplex
    | Cover
    | SpectralSequence
    | ChainMap
    | Extended
    | Merge
)


class Record(NamedTuple):
    """An object taken apart: the name of its kind, which a file calls its `type`, and its fields."""

    kind: str
    fields: Fields


class _Kind(NamedTuple):
    """A kind of record, for the objects of the class `holds` that pass the test `only_if`, if there is one."""

    name: str
    holds: type
    fields_of: Callable[[Any], Fields]
    rebuild: Callable[..., object]
    only_if: Callable[[Any], bool] | None = None


# An object is saved as the first kind that fits it, so a special case comes before the general one.
_KINDS = (
    _Kind("Field", Field, algebra.field_fields, algebra.rebuild_field),
    _Kind("Matrix", GradedMatrix, algebra.matrix_fields, algebra.rebuild_matrix),
    _Kind("Module", Module, algebra.module_fields, algebra.rebuild_module),
    _Kind("Morphism", Morphism, algebra.morphism_fields, algebra.rebuild_morphism),
    # Complexes
    _Kind("Cut", Truncation, algebra.truncation_fields, algebra.rebuild_truncation),
    _Kind("FilteredSpace", FilteredSpace, topology.filtered_space_fields, topology.rebuild_filtered_space),
    _Kind("FilteredComplex", FilteredComplex, algebra.filtered_complex_fields, algebra.rebuild_filtered_complex),
    _Kind("ChainComplex", ChainComplex, algebra.chain_complex_fields, algebra.rebuild_chain_complex),
    _Kind("DoubleComplex", DoubleComplex, algebra.double_complex_fields, algebra.rebuild_double_complex),
    # Spaces
    _Kind("Simplices", Simplices, spaces.simplices_fields, spaces.rebuild_simplices),
    _Kind("Alpha", Alpha, spaces.alpha_fields, spaces.rebuild_alpha),
    _Kind("Product", Product, spaces.simplicial_complex_fields, spaces.rebuild_product),
    _Kind("MappingTorus", MappingTorus, spaces.simplicial_complex_fields, spaces.rebuild_mapping_torus),
    _Kind("Rips", SimplicialComplex, spaces.rips_fields, spaces.rebuild_rips, only_if=spaces.is_saved_as_rips),
    _Kind("SimplicialComplex", SimplicialComplex, spaces.simplicial_complex_fields, spaces.rebuild_simplicial_complex),
    _Kind("CubicalComplex", CubicalComplex, spaces.cubical_complex_fields, spaces.rebuild_cubical_complex),
    # Covers, merges and spectral sequences
    _Kind("Blocks", Cover, merges.blocks_fields, merges.rebuild_blocks, only_if=merges.is_saved_as_blocks),
    _Kind("Cover", Cover, merges.cover_fields, merges.rebuild_cover),
    _Kind("Report", Report, merges.report_fields, merges.rebuild_report),
    _Kind("Merge", Merge, merges.merge_fields, merges.rebuild_merge),
    _Kind("Borel", Borel, topology.borel_fields, topology.rebuild_borel),
    _Kind("MayerVietoris", MayerVietoris, merges.mayer_vietoris_fields, merges.rebuild_mayer_vietoris),
    _Kind("SpectralSequence", SpectralSequence, algebra.spectral_sequence_fields, algebra.rebuild_spectral_sequence),
    # Maps of complexes
    _Kind("SpacePair", Pair, topology.space_pair_fields, topology.rebuild_space_pair, only_if=topology.has_spaces),
    _Kind("Pair", Pair, topology.chain_map_fields, topology.rebuild_pair),
    _Kind("ChainMap", ChainMap, topology.chain_map_fields, topology.rebuild_chain_map),
    _Kind("Extended", Extended, topology.extended_fields, topology.rebuild_extended),
    # The names of generators
    _Kind("CubeNames", CubeNames, names.cube_names_fields, names.rebuild_cube_names),
    _Kind("NumberedNames", Numbered, names.numbered_names_fields, names.rebuild_numbered_names),
    _Kind("SimplexNames", SimplexNames, names.simplex_names_fields, names.rebuild_simplex_names),
    _Kind(
        "OverlapCubes", OverlapNames, names.overlap_cubes_fields, names.rebuild_overlap_cubes, only_if=names.are_cubes
    ),
    _Kind("OverlapNames", OverlapNames, names.overlap_names_fields, names.rebuild_overlap_names),
    _Kind("JoinedNames", Joined, names.joined_names_fields, names.rebuild_joined_names),
    _Kind("RowNames", Rows, names.row_names_fields, names.rebuild_row_names),
    _Kind("ListedNames", Names, names.listed_names_fields, names.rebuild_listed_names),
    _Kind("Set", frozenset, names.set_fields, names.rebuild_set),
)
_KINDS_BY_NAME = {kind.name: kind for kind in _KINDS}

_KINDS_OF_VERSION_2 = {
    "Alpha", "Blocks", "ChainMap", "CubeNames", "Extended", "FilteredSpace", "Merge", "OverlapCubes", "Pair",
    "SpacePair",
}  # fmt: skip
_FIELDS_OF_VERSION_2 = {"colours", "graph", "metric", "periodic", "unlisted", "vertex_degrees", "vertex_points"}
_KINDS_OF_VERSION_3 = {"Borel", "MappingTorus", "Product"}
_FIELDS_OF_VERSION_3 = {
    "all_dims", "cochain", "function", "max_level", "members", "min_length", "only_dims", "own_inputs", "own_names",
    "row_tags", "sixpack", "spare_dims", "superlevel", "tree_levels", "tuning", *Origin._fields,
}  # fmt: skip

# Rebuilding keeps these fields without looking into them, so their types are checked first, in any kind of record.
_TYPES_OF_FIELDS: dict[str, type | UnionType] = {
    "field": Field,
    "cut": Truncation | None,
    "complex": FilteredComplex,
    "space": SavedSpace,
    "subspace": SavedSpace,
    "modulo": SavedSpace,
    "cover": Cover,
    "report": Report,
    "overlap": float | None,
    "axes": np.ndarray | None,
    "spans": tuple | None,
    "tags": tuple | None,
    "letter": str,
    "own_inputs": tuple,
}


def to_record(thing: object) -> Record:
    for kind in _KINDS:
        if isinstance(thing, kind.holds) and (kind.only_if is None or kind.only_if(thing)):
            return Record(kind.name, kind.fields_of(thing))
    # Everything of our own has a kind, so this is something that a user chose as a name.
    raise TypeError(
        f"cannot save the name {thing!r}: names and vertices must be numbers, strings, or tuples or frozensets of them"
    )


def from_record(record: Record) -> object:
    """Rebuild and check the object of a record, whose fields hold arrays and objects in place of references."""
    for name, value in record.fields.items():
        if not isinstance(value, _TYPES_OF_FIELDS.get(name, object)):
            raise TypeError(f"the {name} of a {record.kind} is a {type(value).__name__}")
    return _KINDS_BY_NAME[record.kind].rebuild(**record.fields)


def version_of(record: Record) -> int:
    """Return the first version of the format that has this kind of record and all of its fields."""
    if record.kind in _KINDS_OF_VERSION_3 or not _FIELDS_OF_VERSION_3.isdisjoint(record.fields):
        return 3
    if record.kind in _KINDS_OF_VERSION_2 or not _FIELDS_OF_VERSION_2.isdisjoint(record.fields):
        return 2
    return 1
