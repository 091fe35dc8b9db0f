"""Write docs/api.md from the docstrings, and the README's picture from its example. Run it with `make docs`."""

import inspect
import re
from pathlib import Path

import specseq as ss
from specseq.immutable import cached
from specseq.modules.constructions import DirectSum, Pullback, Pushout
from specseq.modules.hom import Hom
from specseq.pages.maps import PageMap
from specseq.spaces.rips import Rips
from specseq.topology.filtered_space import FilteredSpace
from specseq.topology.sheaves import CochainComplex

DOCS = Path(__file__).parent
RETURNED = [DirectSum, Pullback, Pushout, Hom, Rips, CochainComplex, PageMap, FilteredSpace]
BUILT_BY_USERS = ("Module", "Morphism", "ChainComplex", "FilteredComplex", "DoubleComplex", "ChainMap")
BUILT_BY_USERS += ("SimplicialComplex", "SpectralSequence", "Stream")
# Members that the layers share among themselves. They are no promise to users.
INTERNAL = {"take", "place_rows", "where", "terms", "corner", "describe_generator", "elements", "signs", "signed"}
SECTIONS = {
    "modules": "Modules and morphisms",
    "linalg": "Fields and matrices",
    "complexes": "Complexes",
    "spaces": "Spaces",
    "pages": "Spectral sequences",
    "topology": "Topology",
    "sequence_maps": "Maps of spectral sequences",
    "covers": "Covers",
    "merge": "The merge",
    "io": "Files",
    "limits": "Limits",
    "examples": "Examples",
}
INTRODUCTION = """# API reference

Generated from the docstrings by `make docs`. Examples assume `import specseq as ss` and `import numpy as np`.
A class with the prefix `ss.` and no arguments is exported for annotations and `isinstance`, and a function builds it.
One without the prefix is only ever returned."""


def arguments(function):
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature([p for p in parameters if p.name != "self"]))


def prose(thing):
    paragraphs = (inspect.getdoc(thing) or "").split("\n\n")
    return "\n\n".join(f"```pycon\n{part}\n```" if part.startswith(">>>") else part for part in paragraphs)


def members(kind, documented):
    """The class's own, and those of bases that have no entry of their own."""
    found = {}
    for base in kind.__mro__:
        if base is not kind and (base in documented or not base.__module__.startswith("specseq")):
            break
        found = {name: value for name, value in vars(base).items() if name not in found} | found
    for name, value in found.items():
        if name in INTERNAL:
            continue
        value = getattr(value, "__func__", value)
        if (
            not name.startswith("_")
            and value.__doc__
            and (inspect.isfunction(value) or isinstance(value, property | cached))
        ):
            call = arguments(value) if inspect.isfunction(value) else ""
            yield f"#### `{kind.__name__}.{name}{call}`\n\n{prose(value)}"


def entry(name, thing, documented):
    if inspect.isfunction(thing):
        return [f"### `{name}{arguments(thing)}`\n\n{prose(thing)}"]
    if not inspect.isclass(thing):
        return [f"### `{name}`\n\n{prose(type(thing))}"]
    base = next((f"\n\nIt extends `{base.__name__}`." for base in thing.__mro__[1:] if base in documented), "")
    call = arguments(thing.__init__) if thing.__name__ in BUILT_BY_USERS else ""
    return [f"### `{name}{call}`\n\n{prose(thing)}{base}", *members(thing, documented)]


def reference():
    things = {f"ss.{name}": getattr(ss, name) for name in ss.__all__ if name != "examples"}
    things |= {f"ss.examples.{name}": getattr(ss.examples, name) for name in ss.examples.__all__}
    things |= {kind.__name__: kind for kind in RETURNED}
    documented, parts = [thing for thing in things.values() if inspect.isclass(thing)], [INTRODUCTION]
    for package, title in SECTIONS.items():
        parts.append(f"## {title}")
        for name, thing in things.items():
            if thing.__module__.split(".")[1] == package:
                parts += entry(name, thing, documented)
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    import matplotlib

    matplotlib.use("agg")
    (DOCS / "api.md").write_text(reference(), encoding="utf-8")
    example = {}
    exec(
        re.search(r"```python\n(.*?)```", (DOCS.parent / "README.md").read_text(encoding="utf-8"), re.DOTALL)[1],
        example,
    )
    example["figure"].savefig(DOCS / "pages.png", dpi=90)
