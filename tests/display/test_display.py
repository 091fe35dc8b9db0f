from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import pyplot

import specseq as ss

HOSTILE = r"<script>alert(1)</script> & $x$ \input{a} %_^#"


def test_matrices_show_their_powers_of_t():
    matrix = ss.graded_matrix([[1, 2], [0, 3]], [0, 1], [0, 2.5], field=5)
    assert str(matrix).split() == ["0", "2.5", "0", "1", "2*t^2.5", "1", ".", "-2*t^1.5"]
    assert (
        r"1 & 2t^{2.5} \\ \cdot & -2t^{1.5}" in matrix._repr_latex_()
        and "-2<i>t</i><sup>1.5</sup>" in matrix._repr_html_()
    )


def test_users_text_stays_text():
    module = ss.Module([0], [1], [[1]], names=[HOSTILE])
    for thing in (module, ss.Morphism.identity(module)):
        page = ElementTree.fromstring(thing._repr_html_())
        assert (
            HOSTILE in "".join(page.itertext()) and page.find(".//script") is None and "$x" not in thing._repr_html_()
        )
    for latex in (module._repr_latex_(), module[HOSTILE]._repr_latex_()):
        assert r"\input" not in latex and "<script" not in latex and r"\$x\$" in latex and r"\%\_" in latex


def test_large_things_are_shortened(rng):
    module = ss.Module.from_barcode(np.sort(rng.random((50_000, 2)), axis=1))
    f = ss.Morphism.identity(module)
    assert "49,992" in repr(module) and "the first 12 x 12 of 50,000 x 50,000" in f._repr_html_()
    assert all(len(form(thing)) < 20_000 for thing in (module, f, f.matrix) for form in (repr, type(thing)._repr_html_))
    ax = module.plot()
    lengths = [np.ptp(segment[:, 0]) for lines in ax.collections for segment in lines.get_segments()]
    assert len(lengths) <= 150 and max(lengths) == np.ptp(module.barcode(), axis=1).max()


def test_infinite_bars_are_marked():
    module, (left, right) = ss.Module.from_barcode([(0, 2), (1, np.inf)]), pyplot.subplots(1, 2)[1]
    assert module.plot(ax=left) is left and module.plot("diagram", ax=right) is right
    assert left.get_xticklabels()[-1].get_text() == right.get_yticklabels()[-1].get_text() == "∞"
    assert [1, right.get_yticks()[-1]] in right.lines[-1].get_xydata().tolist()
    with pytest.raises(ValueError, match="barcode"):
        module.plot("pie")


def test_a_module_in_barcode_form_shows_its_bars_by_name_over_an_axis():
    module = ss.Module([0, 1, 2], [7, 5], [[0, 1], [0, 0], [1, 0]], names=["a", "b", "c"])
    page = ElementTree.fromstring(module._repr_html_())
    words = ["".join(label.itertext()) for label in page.iter("text")]
    assert words == ["0", "7", "3.5", "∞", "a: [0, 5)", "b: [1, inf)", "c: [2, 7)"] and page.find(".//table") is None
    assert "<table" in ss.Module([0, 1], [7], [[1], [1]])._repr_html_()


def test_late_degrees_are_told_apart():
    module = ss.Module.from_barcode(1.7e12 + np.array([(0, 50), (20, 300)]))
    assert "[1700000000020, 1700000000300)" in repr(module)
    assert "[0.123456, 0.1234561)" in repr(ss.Module.from_barcode([(0.123456, 0.1234561)]))
    for ax in (module.plot(), module.plot("diagram")):
        labels = [label.get_text() for label in ax.get_xticklabels()]
        assert len(set(labels)) == len(labels) >= 3 and "− 1700000000000" in ax.get_xlabel()
        assert ax.get_xticks()[1] == 1.7e12 + float(labels[1])


def test_an_outlier_is_cut_off_and_marked(rng):
    bars = np.sort(rng.random((200, 2)), axis=1)
    module = ss.Module.from_barcode([*bars, (0.5, 48_000), (-9_999, 0.5)])
    ax = module.plot()
    assert -0.1 < ax.get_xlim()[0] < ax.get_xlim()[1] < 1.3
    assert "down to -9999" in ax.get_xlabel() and "up to 48000" in ax.get_xlabel()
    assert sorted(line.get_marker() for line in ax.lines if line.get_markerfacecolor() == "white") == ["<", ">"]
    assert module.plot(xlim=(None, 50_000)).get_xlim()[1] > 50_000
    assert module.plot("diagram", log=True).get_yscale() == "log"
    assert "cut" not in ss.Module.from_barcode([*bars, (0.5, 9)]).plot().get_xlabel()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"xlim": 3}, "pair"),
        ({"xlim": (2, 1)}, "lower"),
        ({"xlim": (0, np.inf)}, "finite"),
        ({"xlim": (0, 1), "log": True}, "above 0"),
    ],
)
def test_a_bad_range_is_refused_before_a_figure_opens(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        ss.Module.from_barcode([(1, 2)]).plot(**options)
    assert not pyplot.get_fignums()


@pytest.mark.parametrize("bars", [[], [(0, np.inf)], [(-3, -1)], [(0, 1e-30)], [(1e30, np.inf)]])
@pytest.mark.parametrize("log", [False, True])
def test_odd_barcodes_are_drawn(bars, log):
    for kind in ("barcode", "diagram"):
        ax = ss.Module.from_barcode(bars).plot(kind, log=log)
        ax.figure.canvas.draw()
        assert ax.get_xlim()[0] < ax.get_xlim()[1]


def test_a_birth_that_many_bars_share_is_no_outlier(rng):
    deaths = 0.26 + 1e-16 * rng.integers(0, 40, 70)
    for bars in (np.c_[0 * deaths, deaths], [*np.c_[deaths, deaths + np.inf], (0.5, np.inf)]):
        assert "cut" not in ss.Module.from_barcode(bars).plot().get_xlabel()


def test_the_extended_legend_has_no_names_from_the_code():
    legend = ss.extended([[0, 1], [1, 2], [0, 2]], [0, 1, 4]).plot().get_legend()
    assert [label.get_text() for label in legend.texts] == ["$H_{0}$ extended$^+$ (1)", "$H_{1}$ extended$^-$ (1)"]


def test_on_3d_axes_a_cycle_keeps_three_coordinates(rng):
    points, shell = rng.random((3, 3)), np.pad([[[1.0]]], 1)
    loop = ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]], points=points)
    for space, n, expected in ((loop, 1, points), (ss.cubical(shell), 2, None)):
        ax = space.plot_cycle(space.cycle(n, 0), ax=pyplot.figure().add_subplot(projection="3d"))
        drawn = np.transpose(ax.lines[-1].get_data_3d())
        corners = np.unique(drawn[~np.isnan(drawn[:, 0])], axis=0)
        assert np.array_equal(corners, np.unique(expected, axis=0)) if n == 1 else (np.ptp(corners, axis=0) >= 1).all()


def test_a_cycle_is_drawn_among_coloured_points():
    space = ss.alpha([[0, 0], [0, 2], [2, 0], [2, 2], [9, 1], [9, 1]], colours=[*"aaaa", "b", "b"])
    first, second, _ = space.plot_cycle(space.cycle(1, 0)).lines
    assert len(first.get_xdata()) == 4 and second.get_xydata().tolist() == [[9, 1]]
    assert first.get_color() != second.get_color()


def test_the_overlaps_of_a_cover_stand_out(rng):
    points = rng.random((6, 2))
    ax = ss.Cover.from_vertices([[0, 1, 2], [2, 3, 1], [2, 4, 5]]).plot(points)
    shared = {line.get_label(): line.get_xydata().tolist() for line in ax.lines if line.get_label()[0] != "_"}
    assert shared == {"in two pieces (1)": [points[1].tolist()], "in three or more (1)": [points[2].tolist()]}


def test_cycles_and_covers_are_drawn():
    points = ss.examples.torus_points(300)
    space, cover = ss.rips(points, 0.45, 2), ss.Cover.grid(points, (2, 2), 0.45)
    sequence = ss.mayer_vietoris(space, cover)
    assert len(space.plot_cycle(sequence.cycle(2, 0)).collections[0].get_paths()) == len(sequence.cycle(2, 0))
    assert [label.get_text() for label in cover.plot().texts] == ["0", "1", "2", "3"]
