"""Spectral sequences of persistence modules. `__all__` is the public API; the packages below it are not."""

from . import examples
from .base.limits import LimitError, set_limits
from .complexes.chain import ChainComplex
from .complexes.cohomology import Cohomology
from .complexes.double import DoubleComplex
from .complexes.filtered import FilteredComplex
from .complexes.maps import mapping_cone
from .complexes.minimal import MinimalModel, minimal_model
from .complexes.rules import chain_complex, double_complex
from .complexes.tensor import tensor
from .covers.cover import Cover
from .integers.groups import AbelianGroup
from .io.archive.container import load, save
from .io.bytes.files import FormatError
from .io.reading import read
from .linalg.conversion import graded_matrix
from .linalg.fields import Field
from .linalg.matrix import GradedMatrix
from .linalg.normal_forms import SmithForm, column_echelon, row_echelon, smith_form
from .merge.barcode import Merge, merge
from .merge.mayer_vietoris import MayerVietoris, mayer_vietoris
from .merge.routes.double_complex import cover_complex
from .merge.running.jobs import TaskError
from .merge.running.report import Report
from .modules.bars import Bars
from .modules.constructions import (
    barcode_isomorphism,
    direct_sum,
    free_pullback,
    pullback,
    pushout,
    quotient,
    submodule,
)
from .modules.elements import Element, t
from .modules.hom import ext, formal_dual, hom
from .modules.module import Module
from .modules.morphism import Morphism, homology
from .modules.subquotient import Bar, Subquotient, on_cells
from .modules.tensor import exterior_power, symmetric_power, tensor_over_field, tor
from .pages.cohomology import CohomologyPage, CohomologySequence
from .pages.integral import IntegralPage, IntegralSequence
from .pages.maps import SequenceMap
from .pages.page import Page
from .pages.sequence import SpectralSequence
from .spaces.alpha.complex import alpha
from .spaces.constructions.joins import join, suspension, wedge
from .spaces.constructions.mapping_tori import mapping_torus
from .spaces.constructions.orders import order_complex
from .spaces.constructions.products import product
from .spaces.cubical.complex import CubicalComplex, cubical
from .spaces.rips.complex import rips
from .spaces.simplicial.complex import SimplicialComplex, lower_star
from .spaces.simplicial.conversion import from_gudhi, from_networkx
from .spaces.simplicial.stream import Stream
from .topology.equivariant.borel import borel
from .topology.extended.diagrams import extended_diagrams
from .topology.extended.extended import Extended, extended
from .topology.extended.zigzags import Zigzag, zigzag
from .topology.filtrations.leray import leray
from .topology.filtrations.levels import filtered
from .topology.filtrations.sequence_maps import sequence_map
from .topology.filtrations.towers import tower
from .topology.local.local import local_barcodes, local_homology
from .topology.local.sheaves import cosheaf, sheaf
from .topology.magnitude.magnitude_path import magnitude_path
from .topology.pairs.chain_map import ChainMap
from .topology.pairs.match_picture import plot_match
from .topology.pairs.matching import match
from .topology.pairs.pair import Pair
from .topology.pairs.relative import relative
from .topology.pairs.simplicial_maps import simplicial_map
from .version import __version__ as __version__

__all__ = [
    "AbelianGroup",
    "Bar",
    "Bars",
    "ChainComplex",
    "ChainMap",
    "Cohomology",
    "CohomologyPage",
    "CohomologySequence",
    "Cover",
    "CubicalComplex",
    "DoubleComplex",
    "Element",
    "Extended",
    "Field",
    "FilteredComplex",
    "FormatError",
    "GradedMatrix",
    "IntegralPage",
    "IntegralSequence",
    "LimitError",
    "MayerVietoris",
    "Merge",
    "MinimalModel",
    "Module",
    "Morphism",
    "Page",
    "Pair",
    "Report",
    "SequenceMap",
    "SimplicialComplex",
    "SmithForm",
    "SpectralSequence",
    "Stream",
    "Subquotient",
    "TaskError",
    "Zigzag",
    "alpha",
    "barcode_isomorphism",
    "borel",
    "chain_complex",
    "column_echelon",
    "cosheaf",
    "cover_complex",
    "cubical",
    "direct_sum",
    "double_complex",
    "examples",
    "ext",
    "extended",
    "extended_diagrams",
    "exterior_power",
    "filtered",
    "formal_dual",
    "free_pullback",
    "from_gudhi",
    "from_networkx",
    "graded_matrix",
    "hom",
    "homology",
    "join",
    "leray",
    "load",
    "local_barcodes",
    "local_homology",
    "lower_star",
    "magnitude_path",
    "mapping_cone",
    "mapping_torus",
    "match",
    "mayer_vietoris",
    "merge",
    "minimal_model",
    "on_cells",
    "order_complex",
    "plot_match",
    "product",
    "pullback",
    "pushout",
    "quotient",
    "read",
    "relative",
    "rips",
    "row_echelon",
    "save",
    "sequence_map",
    "set_limits",
    "sheaf",
    "simplicial_map",
    "smith_form",
    "submodule",
    "suspension",
    "symmetric_power",
    "t",
    "tensor",
    "tensor_over_field",
    "tor",
    "tower",
    "wedge",
    "zigzag",
]
