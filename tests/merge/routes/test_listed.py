"""The bars of a listed complex, which are merged without a nerve."""

import networkx as nx
import numpy as np
import pytest
import samples
from samples import bars, seeded

import specseq as ss


def cell_pairs(located):
    return set(zip(located.birth_cell, located.death_cell, strict=True))


@seeded(20)
def test_a_listed_complex_is_merged_with_the_cells_of_its_own_bars(rng, field):
    space = samples.space(rng, vertices=9, count=14)
    merged = ss.merge(space, samples.cover(rng, space, rng.integers(1, 9)), field=field, fan_in=rng.integers(2, 5))
    assert not any("overlap" in task.name for task in merged.report.tasks)
    for n in merged.dims:
        found, whole = merged.bars(n), space.bars(n, field=field)
        assert bars(merged, n) == bars(space, n, field)
        assert cell_pairs(found) == cell_pairs(whole)


def test_a_hub_in_every_piece_needs_no_nerve(rng):
    graph = nx.barabasi_albert_graph(400, 3, seed=1)
    cliques = list(nx.enumerate_all_cliques(graph))
    heights = rng.random(400)
    space = ss.SimplicialComplex([(clique, heights[clique].max()) for clique in cliques])
    stars = [[v for centre in range(piece, 400, 40) for v in (centre, *graph[centre])] for piece in range(40)]
    cover = ss.Cover.from_vertices([sorted(set(star)) for star in stars])
    with pytest.raises(ss.LimitError, match="nerve"):
        ss.mayer_vietoris(space, cover)
    merged = ss.merge(space, cover)
    assert [bars(merged, n) for n in range(3)] == [bars(space, n) for n in range(3)]


def test_a_cell_in_no_piece_is_named():
    triangle = ss.SimplicialComplex([["a", "b", "c"]])
    with pytest.raises(ValueError, match=r"misses the simplex \(a,b,c\)"):
        ss.merge(triangle, ss.Cover.from_vertices([["a", "b"], ["b", "c"], ["a", "c"]]))


def test_pieces_may_be_empty_or_lie_in_others(rng):
    space = ss.alpha(rng.random((50, 2)))
    merged = ss.merge(space, ss.Cover.from_vertices([[], np.arange(50), [3, 4], np.arange(50)]))
    assert [bars(merged, n) for n in range(2)] == [bars(space, n) for n in range(2)]
    assert sorted(task.name for task in merged.report.pieces) == ["piece 1", "piece 2", "piece 3"]
