"""The complexes that the kernel, the image and the cokernel of a chain map are, and the checks before a composition.

A chain map commutes with the boundaries. So the boundary of its source keeps the kernels, and that of its target keeps
the images, and passes to the cokernels.
"""

from __future__ import annotations

from collections.abc import Mapping

from ..linalg.fields import same_field
from ..modules.module import Module
from ..modules.subquotient import Subquotient, basis_of
from .chain import ChainComplex, is_cochain, known_complex, same_direction, step_of
from .truncation import Truncation, max_dim_of, tightest, truncation_of


def subcomplex(
    submodules: Mapping[int, Subquotient], whole: ChainComplex, truncation: Truncation | None
) -> ChainComplex:
    """Return the complex of a submodule of `whole` in each dim. The boundary must take each into the next."""
    step = step_of(whole)
    matrices = {}
    for n, submodule in submodules.items():
        if n + step in submodules:
            boundaries = whole.boundaries[n].matrix @ submodule.representatives
            matrices[n] = basis_of(submodules[n + step]).project(boundaries)
    return known_complex(submodules, matrices, whole.field, truncation, cochain=is_cochain(whole))


def with_modules(modules: Mapping[int, Module], whole: ChainComplex, truncation: Truncation | None) -> ChainComplex:
    """Return the complex with the boundaries of `whole` between other modules on the same generators."""
    step = step_of(whole)
    matrices = {n: whole.boundaries[n].matrix for n in modules if n + step in modules}
    return known_complex(modules, matrices, whole.field, truncation, cochain=is_cochain(whole))


def up_to_max_dim(chains: ChainComplex, truncation: Truncation | None) -> ChainComplex:
    """Return a complex without the dims that a complex with this truncation lacks."""
    max_dim = max_dim_of(truncation)
    if max_dim is None or all(n <= max_dim + 1 for n in chains.modules):
        return chains
    modules = {n: module for n, module in chains.modules.items() if n <= max_dim + 1}
    return with_modules(modules, chains, tightest(truncation_of(chains), truncation))


def require_same_complex(first: ChainComplex, second: ChainComplex, rule: str) -> None:
    """Raise an error that states the `rule`, unless two complexes have the same presentations and boundaries."""
    if first is second:
        return
    same_field(first.field, second.field)
    same_direction(first, second)
    for n in sorted({*first.modules, *second.modules}):
        counts = [len(chains.modules[n].generators) for chains in (first, second)]
        if counts[0] != counts[1]:
            raise ValueError(f"{rule}, but in dim {n} one has {counts[0]:,} generators and the other {counts[1]:,}")
        if first.modules[n] != second.modules[n]:
            raise ValueError(f"{rule}, but in dim {n} their degrees or their relations differ")
    for n in first.modules:
        if first.boundaries[n] != second.boundaries[n]:
            raise ValueError(f"{rule}, but their boundaries from dim {n} differ")
