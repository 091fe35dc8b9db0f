"""The generic route at scale, small algebra, and the stream."""

import statistics
from functools import partial

import numpy as np
import workloads as w
from measure import require_equal, table, timed, verdict

import specseq as ss


def median(work, repeats=3):
    runs = [timed(work) for _ in range(repeats + 1)][1:]
    return statistics.median(seconds for seconds, _ in runs), runs[0][1]


def with_representatives(chains, n):
    homology = chains.homology(n)
    assert homology.representatives.shape[1] == len(homology.generators)
    return homology.barcode()


def generic_route(given):
    def free():
        return ss.SimplicialComplex(*given[:2]).chains()

    def torsion():
        return ss.relative(ss.SimplicialComplex(*given[:2]), given[2]).chains

    for name, build in (("alpha complex", free), ("its torsion quotient", torsion)):
        whole, alone = [], []
        for n in w.DIMS:
            costs = []
            for work in (ss.ChainComplex.barcode, with_representatives):
                runs = [(built, *timed(work, chains, n)) for built, chains in (timed(build) for _ in range(3))]
                costs.append(
                    (statistics.median(run[0] for run in runs), statistics.median(run[1] for run in runs), runs[0][2])
                )
            require_equal([costs[0][2]], [costs[1][2]])
            whole.append(sum(costs[1][:2]) / sum(costs[0][:2]))
            alone.append(costs[1][1] / costs[0][1])
        shown = ["/".join(f"{x:.1f}" for x in ratios) for ratios in (whole, alone)]
        yield (
            f"`homology(n)` over `barcode(n)`, n = 0/1/2, {name}",
            f"{shown[0]} ({shown[1]} without building)",
            f"5, {verdict(max(whole) <= 5)}",
        )


def maps_of(given):
    pair = ss.relative(ss.SimplicialComplex(*given[:2]), given[2])
    return [pair.induced_map(n) for n in w.DIMS]


def parts_of(maps):
    fresh = [ss.Morphism(f.source, f.target, f.matrix) for f in maps]
    return [(f.kernel_inclusion(), f.image_inclusion(), f.cokernel().barcode()) for f in fresh]


def induced_maps(given):
    maps = maps_of(given)
    seconds, count = median(partial(parts_of, maps))[0], sum(sum(f.matrix.shape) for f in maps)
    return (
        f"kernel, image and cokernel of the induced maps ({count:,} bars)",
        f"{seconds:.2f} s",
        f"2 s, {verdict(seconds <= 2)}",
    )


def small_map(_):
    entries = np.triu(np.random.default_rng(0).integers(0, 3, (10, 10))).tolist()
    return *([(i, i + length) for i in range(10)] for length in (15, 6)), entries


def kernel_of(given):
    modules = (ss.Module.from_barcode(bars, field=3) for bars in given[:2])
    return ss.Morphism(*modules, given[2]).kernel().barcode()


def small_kernel():
    seconds = median(partial(kernel_of, small_map(1)), 300)[0]
    return (
        "a map of ten generators: building, checking and its kernel",
        f"{1000 * seconds:.2f} ms",
        f"about 1 ms, {verdict(seconds < 1.5e-3)}",
    )


def shuffled_simplices(_):
    simplices, degrees = w.alpha_lists(0.125)
    simplices, degrees, rng, arrival = simplices[:100_000], degrees[:100_000], np.random.default_rng(0), {}
    for cell, delay in zip(map(tuple, simplices), rng.random(len(simplices)).tolist(), strict=True):
        arrival[cell] = max([delay, *(arrival[cell[:i] + cell[i + 1 :]] for i in range(len(cell)) if len(cell) > 1)])
    return sorted(zip(simplices, degrees, strict=True), key=lambda pair: (arrival[tuple(pair[0])], len(pair[0])))


def streamed_bars(shuffled):
    growing = ss.Stream()
    for simplex, degree in shuffled:
        growing.add(simplex, degree)
    return [growing.barcode(n) for n in w.DIMS]


def stream():
    shuffled = shuffled_simplices(1)
    lists = list(map(list, zip(*shuffled, strict=True)))
    (streamed, ours), (batch, theirs) = median(partial(streamed_bars, shuffled), 1), median(partial(w.our_alpha, lists))
    require_equal(ours, theirs)
    mean = streamed / len(shuffled)
    measured = f"{1e6 * mean:.0f} µs, {1000 * batch:.0f} ms: 1/{batch / mean:,.0f}"
    return (
        f"`Stream.add` over recomputing, {len(shuffled):,} shuffled simplices",
        measured,
        f"1/100, {verdict(batch / mean >= 100)}",
    )


def representatives_of(given):
    pair = ss.relative(ss.SimplicialComplex(*given[:2]), given[2])
    return [with_representatives(chains, n) for chains in (pair.target, pair.chains) for n in w.DIMS]


# The input and the work of each row, for `regression.py`.
WORK = {
    "homology with representatives": (w.alpha_pair, representatives_of),
    "kernel, image and cokernel": (lambda size: maps_of(w.alpha_pair(size)), parts_of),
    "500 small kernels": (small_map, lambda given: [kernel_of(given) for _ in range(500)]),
    "the stream": (shuffled_simplices, streamed_bars),
}

if __name__ == "__main__":
    alpha = w.alpha_pair(1)
    table(["algebra", "measured", "target"], *generic_route(alpha), induced_maps(alpha), small_kernel(), stream())
