"""A program that was written against a release keeps working. `released/` holds `api.py`'s output for each."""

import json
from pathlib import Path

import api
import pytest

RELEASES = sorted((Path(__file__).parent / "released").glob("*.json"))
# The members that were added since the last release. A name that is in neither has become public by accident.
ADDED = {
    "Bars is Bars",
    "Bars.__array__",
    "Bars.__getitem__",
    "Bars.__iter__",
    "Bars.__len__",
    "Bars.birth",
    "Bars.birth_at",
    "Bars.birth_cell",
    "Bars.birth_in_subspace",
    "Bars.death",
    "Bars.death_at",
    "Bars.death_cell",
    "Bars.death_in_subspace",
    "Bars.evaluate",
    "Bars.plot",
    "Bars.to_frame",
    "ChainComplex.bars",
    "ChainComplex.integral_homology",
    "ChainMap.__add__",
    "ChainMap.__matmul__",
    "ChainMap.__mul__",
    "ChainMap.__neg__",
    "ChainMap.__rmul__",
    "ChainMap.__sub__",
    "ChainMap.bars",
    "ChainMap.cokernel",
    "ChainMap.image",
    "ChainMap.integral_homology",
    "ChainMap.kernel",
    "ChainMap.matching",
    "Cover.from_function",
    "Cover.intervals",
    "CubicalComplex.bars",
    "CubicalComplex.betti",
    "CubicalComplex.exceptional_primes",
    "CubicalComplex.integral_homology",
    "CubicalComplex.steenrod",
    "CubicalComplex.steenrod_barcode",
    "CubicalComplex.superlevel",
    "DoubleComplex.bars",
    "DoubleComplex.integral_homology",
    "Entry.bars",
    "Extended.bars",
    "FilteredComplex.bars",
    "FilteredComplex.integral_homology",
    "GradedMatrix.entry_columns",
    "GradedMatrix.entry_rows",
    "Homology.bars",
    "MayerVietoris.bars",
    "MayerVietoris.integral",
    "MayerVietoris.mapper",
    "Merge.bars",
    "Merge.min_length",
    "Merge.sixpack",
    "Page.__contains__",
    "Page.keys",
    "Pair.__add__",
    "Pair.__matmul__",
    "Pair.__mul__",
    "Pair.__neg__",
    "Pair.__rmul__",
    "Pair.__sub__",
    "Pair.bars",
    "Pair.betti",
    "Pair.cokernel",
    "Pair.image",
    "Pair.integral_homology",
    "Pair.kernel",
    "Pair.matching",
    "Report.from_store",
    "Report.levels",
    "Rips.bars",
    "Rips.betti",
    "Rips.exceptional_primes",
    "Rips.integral_homology",
    "Rips.steenrod",
    "Rips.steenrod_barcode",
    "SimplicialComplex.bars",
    "SimplicialComplex.betti",
    "SimplicialComplex.exceptional_primes",
    "SimplicialComplex.integral_homology",
    "SimplicialComplex.max_dim",
    "SimplicialComplex.max_edge",
    "SimplicialComplex.steenrod",
    "SimplicialComplex.steenrod_barcode",
    "SpectralSequence.bars",
    "SpectralSequence.integral",
    "ss.AbelianGroup",
    "ss.Bars",
    "ss.IntegralPage",
    "ss.IntegralSequence",
    "ss.borel",
    "ss.chain_complex",
    "ss.double_complex",
    "ss.examples.complex_projective_plane",
    "ss.examples.projective_space",
    "ss.examples.sphere",
    "ss.join",
    "ss.magnitude_path",
    "ss.mapping_torus",
    "ss.match",
    "ss.order_complex",
    "ss.plot_match",
    "ss.product",
    "ss.suspension",
    "ss.wedge",
}


def accepts(new, old):
    """Does every call that fits the old signature mean the same in the new one?"""
    by_name, old_names = {name: (kind, default) for name, kind, default in new}, {name for name, _, _ in old}
    positional = [[name for name, kind, _ in side if kind != "KEYWORD_ONLY"] for side in (old, new)]
    return (
        positional[1][: len(positional[0])] == positional[0]
        and all(name in by_name and by_name[name][0] == kind for name, kind, _ in old)
        and all(default in (None, by_name[name][1]) for name, _, default in old)
        and all(default is not None or kind.startswith("VAR") for name, kind, default in new if name not in old_names)
    )


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_and_signature_holds(release):
    now, then = api.public_api(), json.loads(release.read_text())
    assert sorted(then.keys() - now.keys()) == []
    assert [name for name, old in then.items() if old is not None and not accepts(now[name], old)] == []


def test_nothing_becomes_public_by_accident():
    released = {name for path in RELEASES for name in json.loads(path.read_text())}
    assert {name for name in api.public_api() if not name.startswith("specseq ")} - released == ADDED


def test_a_changed_signature_is_noticed():
    old = api.signature(lambda a, b=1, *, c=2: None)
    assert accepts(api.signature(lambda a=0, b=1, d=3, *, c=2, e=4: None), old)
    broken = [
        lambda b=1, a=0, *, c=2: 0,
        lambda a, b=2, *, c=2: 0,
        lambda a, *, b=1, c=2: 0,
        lambda a, b=1, *, c=2, d: 0,
    ]
    assert not any(accepts(api.signature(function), old) for function in broken)
