"""What every implementation of View must do."""

import dataclasses
import pickle
import re
from collections.abc import Mapping
from xml.etree import ElementTree

import pytest

import specseq as ss
from specseq.display.view import View, view_of
from specseq.spaces.cell_complex import barcodes_of

NAME = "<script>$x_1$ & \\input"


def views():
    module = ss.Module([0, 1], [3], [[1], [-1]], field=3, names=[NAME, "y"])
    space = ss.rips(ss.examples.torus_points(60), 0.9)
    merged = ss.mayer_vietoris(space, ss.Cover.partition(space, 3))
    labelled = ss.SimplicialComplex([[NAME, "y"]])
    shown = [module, module[NAME], module.matrix, module.smith_form(trace=True), ss.Morphism.identity(module)]
    integral = ss.leray(*ss.examples.circle_bundle(2)).integral()
    shown += [integral, integral.abutment(1)]
    found = [
        *map(view_of, [*shown, merged, merged[1], merged.report, labelled.bars(0)]),
        barcodes_of(space, module.field),
    ]
    return {type(view): view for view in found}


def parts(value):
    yield value
    if dataclasses.is_dataclass(value):
        value = list(vars(value).values())
    for part in value.items() if isinstance(value, Mapping) else value if isinstance(value, list | tuple) else ():
        yield from parts(part)


@pytest.mark.parametrize("kind", View.__subclasses__(), ids=lambda kind: kind.__name__)
def test_a_view_conforms(kind):
    view = views()[kind]
    packages = {
        type(part).__module__.split(".")[1] for part in parts(view) if type(part).__module__.startswith("specseq.")
    }
    assert packages == {"display"}  # plain data, with nothing of the algebra in it
    assert view.text().strip() and pickle.loads(pickle.dumps(view)).text() == view.text()
    if (html := view.html()) is not None:
        assert "script" not in {element.tag for element in ElementTree.fromstring(html).iter()}
        assert "$x" not in html
    if (latex := view.latex()) is not None:
        bare = re.sub(r"\\[$&{}_]", "", latex)
        assert re.fullmatch(r"(\$\$?)[^$]+\1", bare) and bare.count("{") == bare.count("}") and "\\input" not in bare
