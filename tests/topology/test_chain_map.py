import pytest
import samples
from matplotlib import pyplot
from samples import bars, seeded

import specseq as ss


@seeded(7)
def test_the_sequence_of_any_chain_map_holds_its_kernel_and_cokernel(rng, field):
    space = samples.space(rng)
    f = ss.simplicial_map(space, ss.SimplicialComplex([[0, 1, 2]]), lambda v: v % 3, field=field)
    for n in range(3):
        assert bars(f.spectral_sequence[2][0, n]) == f.sixpack(n)["cokernel"].tolist()
        assert bars(f.spectral_sequence[2][1, n]) == f.sixpack(n)["kernel"].tolist()


def test_a_pair_draws_its_relative_barcode_and_diagram():
    pair = ss.relative(ss.SimplicialComplex([[0, 1], [1, 2]], [1, 2]), {0, 2})
    assert [label.get_text() for label in pair.plot("barcode").get_yticklabels()] == ["$H_{1}$\n1 bar"]
    ax = pyplot.subplots()[1]
    assert pair.plot("diagram", 1, ax=ax) is ax and ax.get_legend_handles_labels()[1] == ["$H_{1}$ (1)"]
    assert len(pair.plot(0, 1).axes) == 6
    with pytest.raises(ValueError, match='"sixpack", "barcode" or "diagram"'):
        pair.plot("pages")
    with pytest.raises(ValueError, match="six panels"):
        pair.plot(ax=ax)
