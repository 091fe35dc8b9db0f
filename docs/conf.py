"""The site, which `make site` builds from the root of the repository, so that links in the Markdown hold in both."""

import inspect
import re
import shutil
from pathlib import Path

from docutils import nodes

import specseq

project, release, copyright = "specseq", specseq.__version__, "The specseq contributors"
extensions = ["sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.mathjax", "sphinx-mathjax-offline", "myst_nb"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**", "notebooks/*.ipynb"]
exclude_patterns = [".*", "build", "**/.ipynb_checkpoints"]
default_role, smartquotes = "literal", False
html_theme, html_title = "furo", f"specseq {release}"
html_copy_source, html_show_sphinx = False, False
html_static_path, html_css_files = ["site.css"], ["site.css"]
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 3
nb_execution_mode = "off"  # the tests run the notebooks
add_module_names, autodoc_member_order, napoleon_use_ivar, napoleon_use_rtype = False, "groupwise", True, False
autodoc_default_options = {"members": True, "inherited-members": "tuple,BaseException"}
maximum_signature_line_length, toc_object_entries_show_parents = 100, "hide"

ALIASES = {"Array|Degrees|Indices|Values": "ndarray", "FieldLike": "int | str | Field", "Spot": "tuple[int, int]"}
ALIASES |= {
    "Limits": "tuple | None",
    "Mergeable": "SimplicialComplex | CubicalComplex",
    "Diagram": "dict[str, ndarray]",
}
ALIASES |= {r" \| Known\[[^\[\]]*(\[[^\[\]]*\])?\]": ""}  # the package's own way past the checks
SCRIPT = r"[_^](?:\{[^{}]+\}|[a-z]\b|\d+|∞)"


def add_contents(app, name, source):
    """The sidebar follows the README's table of the manual."""
    if name == root_doc:
        manual = re.findall(r"(?m)^\| \[.*?\]\((\S+)\.md\)", source[0])
        parts = {"Manual": manual, "Notebooks": ["notebooks/*"], "Reference": ["docs/api/*"]}
        for caption, pages in parts.items():
            source[0] += "\n".join(["", "```{toctree}", ":hidden:", ":glob:", f":caption: {caption}", *pages, "```"])


def plain_signature(app, what, name, thing, options, signature, result):
    """The annotations as they are written, less the package's aliases. A class that users do not build has none."""
    if signature is None or what not in ("class", "function", "method"):
        return None
    if what == "class" and "Args:" not in thing.__doc__:
        return "", None
    found = inspect.signature(thing)
    parameters = [parameter for parameter in found.parameters.values() if parameter.name != "self"]
    written = re.sub(r"(: |-> )'([^']*)'", r"\1\2", str(found.replace(parameters=parameters)))
    for alias, meaning in ALIASES.items():
        written = re.sub(rf"\b({alias})\b" if meaning else alias, meaning, written)
    arguments, _, returned = written.partition(" -> ")
    return arguments, None if what == "class" else returned


def typeset(app, tree):
    """Docstrings write E^r and H_n in plain text, for `help`."""
    for content in tree.findall(lambda node: node.tagname == "desc_content"):
        for text in list(content.findall(nodes.Text)):
            if not isinstance(text.parent, nodes.literal | nodes.FixedTextElement | nodes.math):
                parts = re.split(rf"(\b[A-Za-zΛ](?:{SCRIPT})+)", text.astext())
                made = [
                    nodes.math(text=x.replace("∞", r"\infty")) if i % 2 else nodes.Text(x) for i, x in enumerate(parts)
                ]
                text.parent.replace(text, made)


def add_front_page(app, error):
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", add_contents)
    app.connect("autodoc-process-signature", plain_signature)
    app.connect("doctree-read", typeset, priority=100)
    app.connect("build-finished", add_front_page)
