"""The size of default figures, and the time to draw and save them once the pages are turned."""

import io

import matplotlib
import numpy as np
import workloads as w
from measure import table, timed

import specseq as ss


def drawn(plot):
    from matplotlib import pyplot

    figure = plot()
    figure.savefig(io.BytesIO(), format="png")
    pyplot.close(figure)
    return figure.get_size_inches()


def main():
    rng = np.random.default_rng(0)
    plane, solid = ss.alpha(rng.random((20_000, 2))), ss.alpha(w.cube(3000))
    sequences = {"alpha, 20,000 points in four pieces": ss.mayer_vietoris(plane, ss.Cover.blocks(plane, (2, 2)))}
    for bins in (4, 12, 50):
        levels = ss.filtered(solid, rng.random(3000), bins=bins)
        sequences[f"alpha, 84,000 cells in {bins} levels"] = ss.SpectralSequence(levels)
    sequences["its classical sequence"] = ss.SpectralSequence(ss.filtered(solid, "degrees"))
    rows = []
    for name, sequence in sequences.items():
        sequence.gluing(1)
        runs = [timed(drawn, plot) for plot in (sequence.plot, lambda sequence=sequence: sequence.plot_extension(1))]
        rows.append([name, *("{:.1f} s, {:.0f} × {:.0f} in".format(seconds, *size) for seconds, size in runs)])
    table(["sequence", "`plot()`", "`plot_extension(1)`"], *rows)


if __name__ == "__main__":
    matplotlib.use("agg")
    main()
