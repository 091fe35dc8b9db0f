"""Spectral sequences of persistence modules. `__all__` is the public API; the packages below it are not."""

from . import examples
from .complexes.chain import ChainComplex
from .complexes.cohomology import Cohomology
from .complexes.double import DoubleComplex
from .complexes.filtered import FilteredComplex
from .complexes.maps import mapping_cone
from .complexes.minimal import MinimalModel, minimal_model
from .complexes.tensor import tensor
from .covers.cover import Cover
from .io.archive.container import load, save
from .io.files import FormatError
from .io.reading import read
from .limits import LimitError, set_limits
from .linalg.conversion import graded_matrix
from .linalg.fields import Field
from .linalg.matrix import GradedMatrix
from .linalg.normal_forms import SmithForm, column_echelon, row_echelon, smith_form
from .merge.barcode import Merge, merge
from .merge.double_complex import cover_complex
from .merge.jobs import TaskError
from .merge.mayer_vietoris import MayerVietoris, mayer_vietoris
from .merge.report import Report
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
from .pages.maps import SequenceMap
from .pages.page import Page
from .pages.sequence import SpectralSequence
from .sequence_maps import sequence_map
from .spaces.alpha import alpha
from .spaces.conversion import from_gudhi, from_networkx
from .spaces.cubical import CubicalComplex, cubical
from .spaces.rips import rips
from .spaces.simplicial import SimplicialComplex, lower_star
from .spaces.stream import Stream
from .topology.chain_map import ChainMap
from .topology.diagrams import extended_diagrams
from .topology.extended import Extended, extended
from .topology.leray import leray
from .topology.levels import filtered
from .topology.local import local_barcodes, local_homology
from .topology.pair import Pair
from .topology.relative import relative
from .topology.sheaves import cosheaf, sheaf
from .topology.simplicial_maps import simplicial_map
from .topology.towers import tower
from .topology.zigzags import Zigzag, zigzag
from .version import __version__ as __version__

__all__ = [
    "Bar",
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
    "column_echelon",
    "cosheaf",
    "cover_complex",
    "cubical",
    "direct_sum",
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
    "leray",
    "load",
    "local_barcodes",
    "local_homology",
    "lower_star",
    "mapping_cone",
    "mayer_vietoris",
    "merge",
    "minimal_model",
    "on_cells",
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
    "symmetric_power",
    "t",
    "tensor",
    "tensor_over_field",
    "tor",
    "tower",
    "zigzag",
]
