"""Draw the pictures of the Markdown pages, each from the example that stands before it. Run it with `make figures`."""

import doctest
import re
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib import pyplot

import specseq as ss

ROOT = Path(__file__).parents[1]
PARTS = re.compile(r"```(python|pycon)\n(.*?)```|!\[[^\]]*\]\(([^)]+)\)", re.DOTALL)


def draw(page):
    names = {"ss": ss, "np": np}
    for language, block, picture in PARTS.findall(page.read_text(encoding="utf-8")):
        if picture:
            pyplot.savefig(page.parent / picture, dpi=90, bbox_inches="tight", metadata={"Software": None})
            pyplot.close("all")
        else:
            exec(doctest.script_from_examples(block) if language == "pycon" else block, names)


if __name__ == "__main__":
    matplotlib.use("agg")
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        if "![" in page.read_text(encoding="utf-8"):
            draw(page)
