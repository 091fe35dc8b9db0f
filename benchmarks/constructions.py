"""Spaces from spaces, Betti numbers and Borel's sequence. Words on the command line choose the rows that have them.

Sage's simplicial complexes are compared if passagemath-graphs and passagemath-modules are installed. They have no
degrees, and list their faces only when asked, so each side builds the space and counts its cells by dim. GUDHI is
compared for the Betti numbers, and for Borel's sequence of a free action, where it is given the quotient ready-made.
"""

import sys
from collections.abc import Callable
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np
import real
from measure import measure, table

import specseq as ss

PATIENCE = 8  # seconds; a peer that takes longer is stopped, and its answer is compared on a smaller input
CIRCLE = [[0, 1], [1, 2], [0, 2]]


def torus(size):
    """Return the triangles of a torus with 2,500 vertices."""
    return ss.examples.torus_mesh(max(round(50 * size**0.5), 4)).simplices(2).tolist()


def subsets(size):
    """Return the Hasse diagram of the proper subsets of 8 things, which have 545,834 chains."""
    count = 8 if size == 1 else 4
    pairs = [(subset, subset | 1 << i) for subset in range(1, 2**count) for i in range(count)]
    return [(lower, higher) for lower, higher in pairs if lower < higher < 2**count - 1]


def dim_six(size):
    return 6 if size == 1 else 2


def symmetric_cloud(size):
    """Return 4,000 points near a sphere, in antipodal pairs."""
    rng = np.random.default_rng(0)
    half = rng.normal(size=(round(2000 * size), 3))
    half *= (rng.uniform(0.95, 1.05, len(half)) / np.linalg.norm(half, axis=1))[:, None]
    return np.vstack([half, -half])


def cell_counts(space):
    return [len(space.cells(n)) for n in range(space.dim + 1)]


def product(triangles):
    return cell_counts(ss.product(triangles, CIRCLE))


def join(triangles):
    return cell_counts(ss.join(triangles, CIRCLE))


def wedge(triangles):
    return cell_counts(ss.wedge(triangles, triangles))


def suspension(triangles):
    return cell_counts(ss.suspension(triangles))


def mapping_torus(triangles):
    side = round((len(triangles) / 2) ** 0.5)
    transposed = np.arange(side**2).reshape(side, side).T.ravel()
    return cell_counts(ss.mapping_torus(triangles, transposed))


def order_complex(pairs):
    return cell_counts(ss.order_complex(pairs))


def projective_space(n):
    return cell_counts(ss.examples.projective_space(n))


def facets_of_projective_space(size):
    n = dim_six(size)
    return ss.examples.projective_space(n).simplices(n)


def betti(facets):
    return ss.SimplicialComplex(facets).betti()


def borel_sequence(points):
    antipode = np.roll(np.arange(len(points)), len(points) // 2)
    return ss.borel(ss.rips(points, 0.14, max_dim=2), antipode, max_dim=2)


def borel_bars(points):
    sequence = borel_sequence(points)
    return [len(sequence.barcode(n)) for n in range(3)]


def borel_pages(points):
    return borel_sequence(points).infinity.support


def borel_of_octahedral_group(n):
    """All 48 symmetries of the octahedron."""
    sequence = ss.borel(ss.examples.sphere(2), [[2, 3, 4, 5, 0, 1], [2, 3, 0, 1, 4, 5], [1, 0, 2, 3, 4, 5]], n)
    return sequence.infinity.support


# Peers


def sage_complex(simplices):
    import passagemath_graphs  # noqa: F401, which sets Sage up
    from sage.topology.simplicial_complex import SimplicialComplex

    return SimplicialComplex(simplices, maximality_check=False)


def sage_product(triangles):
    return sage_complex(triangles).product(sage_complex(CIRCLE)).f_vector()[1:]


def sage_join(triangles):
    return sage_complex(triangles).join(sage_complex(CIRCLE)).f_vector()[1:]


def sage_wedge(triangles):
    return sage_complex(triangles).wedge(sage_complex(triangles)).f_vector()[1:]


def sage_suspension(triangles):
    """Sage's own `suspension` gives a manifold only one new vertex, so this is its join with two points."""
    return sage_complex(triangles).join(sage_complex([[0], [1]])).f_vector()[1:]


def sage_order_complex(pairs):
    import passagemath_graphs  # noqa: F401, which sets Sage up
    from sage.combinat.posets.posets import Poset

    return Poset(([], pairs), cover_relations=True).order_complex().f_vector()[1:]


def gudhi_betti(facets):
    import gudhi

    tree = gudhi.SimplexTree()
    tree.insert_batch(np.ascontiguousarray(facets.T), np.zeros(len(facets)))
    tree.compute_persistence(homology_coeff_field=2, persistence_dim_max=True)
    return tree.betti_numbers()


def gudhi_quotient_bars(points):
    """The edges are short, so the quotient is the flag complex of the edges between pairs of antipodes."""
    import gudhi
    from scipy.spatial import KDTree

    pair_count = len(points) // 2
    edges = KDTree(points).query_pairs(0.14, output_type="ndarray")
    tree = gudhi.SimplexTree()
    tree.insert_batch(np.arange(pair_count)[None], np.zeros(pair_count))
    tree.insert_batch((edges % pair_count).T.copy(), np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1))
    tree.expansion(3)
    tree.compute_persistence(homology_coeff_field=2)
    return [len(tree.persistence_intervals_in_dimension(n)) for n in range(3)]


class Row(NamedTuple):
    name: str
    make: Callable
    ours: Callable
    peer: str = ""
    theirs: Callable | None = None


PACKAGES = {"Sage": "passagemath_graphs", "GUDHI": "gudhi"}
ROWS = [
    Row("`product` of a torus of 15,000 cells and a circle", torus, product, "Sage", sage_product),
    Row("`join` of the same", torus, join, "Sage", sage_join),
    Row("`wedge` of two such tori", torus, wedge, "Sage", sage_wedge),
    Row("`suspension` of that torus", torus, suspension, "Sage", sage_suspension),
    Row("`mapping_torus` of that torus", torus, mapping_torus),
    Row("`order_complex` of the proper subsets of 8 things", subsets, order_complex, "Sage", sage_order_complex),
    Row("`projective_space(6)`", dim_six, projective_space),
    Row("`betti` of RP⁶, from its facets", facets_of_projective_space, betti, "GUDHI", gudhi_betti),
    Row("`borel`, Rips of 4,000 antipodal points: bars", symmetric_cloud, borel_bars, "GUDHI", gudhi_quotient_bars),
    Row("`borel`, the same: all pages", symmetric_cloud, borel_pages),
    Row("`borel`, 48 symmetries of the octahedron, to dim 6: all pages", dim_six, borel_of_octahedral_group),
]


def require_same(row, ours, theirs):
    if list(ours) != list(theirs):
        raise SystemExit(f"the answers differ for {row.name}: {ours} and {theirs}")


def measured(row):
    ours = measure(row.ours, row.make)
    if not row.peer or not find_spec(PACKAGES[row.peer]):
        return [row.name, real.cost(ours), "", "", ""]
    theirs = measure(row.theirs, row.make, repeats=1, patience=PATIENCE)
    if theirs is None:
        small = row.make(1 / 30)
        require_same(row, row.ours(small), row.theirs(small))
        return [row.name, real.cost(ours), row.peer, f"over {PATIENCE} s", f"over {PATIENCE / ours.seconds:.0f}×"]
    require_same(row, ours.answer, theirs.answer)
    return [row.name, real.cost(ours), row.peer, real.cost(theirs), f"{theirs.seconds / ours.seconds:.1f}×"]


if __name__ == "__main__":
    chosen = [row for row in ROWS if all(word in row.name for word in sys.argv[1:])]
    table(["task", "specseq", "peer", "its cost", "as fast"], *map(measured, chosen))
