"""Complexes by a rule, the parts of a chain map, and magnitude homology, each beside another way to its answer.

Words on the command line choose the rows whose names hold one of them. gramag is compared if it is installed.
"""

import sys
from importlib.util import find_spec
from itertools import combinations

import networkx as nx
import numpy as np
from measure import measure, require_equal, table, verdict
from scipy.sparse import coo_array

import specseq as ss

# A chain complex by a rule, beside the matrices that a user would otherwise fill


def simplices(size):
    """The 3-skeleton of a simplex, with 164,220 cells."""
    vertices = range(round(45 * size ** (1 / 4)))
    return [cell for count in range(1, 5) for cell in combinations(vertices, count)]


def faces(cell):
    return {cell[:i] + cell[i + 1 :]: (-1) ** i for i in range(len(cell))} if len(cell) > 1 else {}


def complex_by_rule(cells):
    chains = ss.chain_complex(cells, faces, dim=lambda cell: len(cell) - 1, degree=sum, field=3)
    return [chains.barcode(n) for n in range(3)]


def by_hand(generators, place_of, degree, rules, field):
    """Number the generators at each place, and fill a matrix for each rule. `rules` has pairs (rule, next place)."""
    numbers = {}
    for generator in generators:
        at_place = numbers.setdefault(place_of(generator), {})
        at_place[generator] = len(at_place)
    modules = {place: ss.Module(list(map(degree, names)), field=field, names=names) for place, names in numbers.items()}
    return modules, *(matrices_by_hand(numbers, rule, next_place) for rule, next_place in rules)


def matrices_by_hand(numbers, rule, next_place):
    matrices = {}
    for place, sources in numbers.items():
        if targets := numbers.get(next_place(place)):
            entries = [(c, targets[face], j) for source, j in sources.items() for face, c in rule(source).items()]
            values, rows, columns = np.array(entries).T
            matrices[place] = coo_array((values, (rows, columns)), shape=(len(targets), len(sources)))
    return matrices


def complex_by_hand(cells):
    chains = ss.ChainComplex(*by_hand(cells, lambda cell: len(cell) - 1, sum, [(faces, lambda n: n - 1)], field=3))
    return [chains.barcode(n) for n in range(3)]


# A double complex: two points on a growing graph


def disjoint_cells(size):
    """The pairs of disjoint cells of a graph with 100 vertices and 300 edges."""
    count = round(100 * size ** (1 / 2))
    graph = nx.gnm_random_graph(count, 3 * count, seed=0)
    cells = [(v,) for v in graph] + list(graph.edges)
    return [(a, b) for a in cells for b in cells if set(a).isdisjoint(b)]


def move_first(pair):
    return {(face, pair[1]): sign for face, sign in faces(pair[0]).items()}


def move_second(pair):
    return {(pair[0], face): sign for face, sign in faces(pair[1]).items()}


def bidegree(pair):
    return len(pair[0]) - 1, len(pair[1]) - 1


def last_vertex(pair):
    return max(pair[0] + pair[1])


def second_page(double):
    return [entry.barcode() for entry in dict(ss.SpectralSequence(double)[2]).values()]


def double_by_rule(pairs):
    return second_page(ss.double_complex(pairs, move_first, move_second, bidegree=bidegree, degree=last_vertex))


def double_by_hand(pairs):
    rules = [(move_first, lambda at: (at[0] - 1, at[1])), (move_second, lambda at: (at[0], at[1] - 1))]
    return second_page(ss.DoubleComplex(*by_hand(pairs, bidegree, last_vertex, rules, field=2)))


# The parts of a composite, beside the spaces and the pair that they stand for


def nested_images(size):
    rng = np.random.default_rng(0)
    values = rng.random((round(200 * size ** (1 / 2)),) * 2)
    later = values + rng.random(values.shape) / 4
    return values, later, later + rng.random(values.shape) / 4


def parts_of_composite(images):
    whole, middle, inner = map(ss.cubical, images)
    f = ss.relative(whole, middle) @ ss.relative(middle, inner)
    return [f.kernel().barcode(1), f.image().barcode(1), f.cokernel().barcode(1)]


def parts_of_pair(images):
    whole, _, inner = map(ss.cubical, images)
    return [np.empty((0, 2)), inner.barcode(1), ss.relative(whole, inner).barcode(1)]


# Magnitude homology


def digraph(size):
    """A random digraph with 100 vertices and about 400 edges, and a length that gives it about 200,000 tuples."""
    return nx.gnp_random_graph(100, 0.04, seed=1, directed=True), 4 if size == 1 else 2


def magnitude_homology(given):
    dimensions = ss.magnitude_path(*given)[1].dimensions()
    return sorted((p, p + q, rank) for (p, q), rank in dimensions.items())


def gramag_homology(given):
    import gramag

    graph, max_length = given
    paths = gramag.MagGraph(list(graph.edges))
    paths.populate_paths(l_max=max_length)
    return [(p, n, rank) for p, ranks in enumerate(paths.rank_homology()) for n, rank in enumerate(ranks) if rank]


def require_same_ranks(ours, theirs):
    if ours != theirs:
        raise SystemExit("the ranks of magnitude homology differ")


ROWS = [
    # name, input, our way, the other way, its name
    ("`chain_complex`, 164,220 generators, bars", simplices, complex_by_rule, complex_by_hand, "matrices by hand"),
    ("`double_complex`, 155,000 generators, E²", disjoint_cells, double_by_rule, double_by_hand, "matrices by hand"),
    ("kernel, image, cokernel of `g @ f`, 200²", nested_images, parts_of_composite, parts_of_pair, "`relative`"),
    ("`magnitude_path`, 100 vertices, length 4, E¹", digraph, magnitude_homology, gramag_homology, "gramag"),
]


def row(name, make, our_way, other_way, other_name):
    ours = measure(our_way, make)
    cost = f"{ours.seconds:.2f} s, {ours.megabytes:.0f} MB"
    is_peer = other_name == "gramag"
    if is_peer and not find_spec("gramag"):
        return [name, cost, "gramag is not installed", "", ""]
    theirs = measure(other_way, make)
    (require_same_ranks if is_peer else require_equal)(ours.answer, theirs.answer)
    ratio = theirs.seconds / ours.seconds
    target = f"1×, {verdict(ratio >= 1)}" if is_peer else ""
    return [name, cost, f"{other_name}: {theirs.seconds:.2f} s", f"{ratio:.2f}×", target]


if __name__ == "__main__":
    words = sys.argv[1:]
    chosen = [entry for entry in ROWS if not words or any(word in entry[0] for word in words)]
    table(["call", "specseq", "beside", "as fast", "target"], *(row(*entry) for entry in chosen))
