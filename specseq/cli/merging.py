"""The flags of a merge: which of them need --cover, and the merge that they ask for."""

from __future__ import annotations

from ..linalg.fields import FieldLike
from ..merge.barcode import merge
from ..merge.mayer_vietoris import MayerVietoris, mayer_vietoris
from ..merge.plan.checks import Mergeable, mergeable_spaces
from ..merge.result import Merge
from ..topology.pairs.chain_map import ChainMap
from ..topology.pairs.pair import Pair
from .choices import chosen_cover
from .executors import chosen_executor
from .flags import Flags, first_written
from .space_kinds import is_mergeable


def first_merge_flag(flags: Flags) -> str | None:
    """Return the first written flag that says how to carry out a merge, or None."""
    return first_written(
        {
            "--overlap": flags.overlap,
            "--workers": flags.workers,
            "--scheduler": flags.scheduler,
            "--store": flags.store,
            "--dims": flags.dims,
            "--min-length": flags.min_length,
            "--fan-in": flags.fan_in,
        }
    )


def check_merge_flags(flags: Flags) -> None:
    """Refuse flags of a tree of merges that cannot apply, before any file is read."""
    merge_flag = first_merge_flag(flags)
    if merge_flag and not flags.cover:
        raise ValueError(f"{merge_flag} is for a merge: add --cover, such as --cover 2x2")
    if flags.dims and flags.max_dim is not None and max(flags.dims) > flags.max_dim:
        raise ValueError(f"--dims has {max(flags.dims)}, which is above --max-dim {flags.max_dim}: leave out --max-dim")


def print_report(content: object, flags: Flags) -> None:
    """Print the report of a merge if --report asks for it."""
    if not flags.report:
        return
    if not isinstance(content, Merge):
        raise ValueError("--report is for a merge: add --cover, such as --cover 2x2")
    print(f"{content.report}\n")


def merged_pages(space: Mergeable, flags: Flags) -> MayerVietoris:
    cover = chosen_cover(space, flags)
    with chosen_executor(flags) as executor:
        return mayer_vietoris(space, cover, field=flags.chosen_field, executor=executor)


def merged_space(space: Mergeable, flags: Flags) -> Merge:
    return _merged(space, flags, covered=space, field=flags.chosen_field)


def merged_pair(pair: ChainMap, flags: Flags) -> Merge:
    if not isinstance(pair, Pair):
        raise ValueError(f"{flags.file} holds a general chain map, which cannot be merged: leave out --cover")
    whole = mergeable_spaces(pair).whole
    assert is_mergeable(whole)
    return _merged(pair, flags, covered=whole, field=pair.field)


def _merged(content: Mergeable | Pair, flags: Flags, *, covered: Mergeable, field: FieldLike) -> Merge:
    cover = chosen_cover(covered, flags)
    with chosen_executor(flags) as executor:
        return merge(
            content,
            cover,
            field=field,
            dims=flags.dims,
            min_length=flags.min_length or 0,
            fan_in=flags.fan_in or 2,
            executor=executor,
            store=flags.store,
        )
