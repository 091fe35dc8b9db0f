"""Seeded inputs, and what specseq and each peer do with them. `size` scales an input at constant density."""

import contextlib
import io
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from measure import Measured

import specseq as ss

DIMS = range(3)


def cube(count):
    return np.random.default_rng(0).random((round(count), 3))


def alpha_lists(size):
    import gudhi

    tree = gudhi.AlphaComplex(points=cube(30_000 * size)).create_simplex_tree()
    simplices, degrees = zip(*tree.get_filtration(), strict=True)
    return list(simplices), list(degrees)


def alpha_pair(size):
    count = round(30_000 * size)
    return *alpha_lists(size), np.random.default_rng(1).permutation(count)[: count // 2]


def cloud(size):
    """Points, max_edge and the divisions of a cover: 2x2x2 at size 1, and ten times the pieces at size 10."""
    return cube(20_000 * size), 0.065 / size ** (1 / 3), (5, 4, 4) if size >= 10 else (2, 2, 2)


def small_cloud(size):
    return cube(max(300 * size, 60)), 0.2 / max(size, 1) ** (1 / 3), (2, 2, 2)


def terrain(size):
    side = round(400 * size**0.5)
    x, y = np.indices((side, side)) / 40
    heights = np.sin(x) * np.cos(1.3 * y) + np.random.default_rng(0).normal(0, 0.1, x.shape)
    corner = np.arange(side * side).reshape(side, side)[:-1, :-1].ravel()
    return np.concatenate(
        [np.column_stack([corner, corner + step, corner + side + 1]) for step in (1, side)]
    ), heights.ravel()


def our_alpha(given, field=2):
    space = ss.SimplicialComplex(*given)
    return [space.barcode(n, field) for n in DIMS]


def gudhi_alpha(given):
    import gudhi

    tree = gudhi.SimplexTree()
    for simplex, degree in zip(*given, strict=True):
        tree.insert(simplex, degree)
    tree.compute_persistence(2)
    return [tree.persistence_intervals_in_dimension(n) for n in DIMS]


def our_rips(given, field=2):
    space = ss.rips(*given[:2], 2)
    return [space.barcode(n, field) for n in DIMS]


def ripser_rips(given):
    from ripser import ripser
    from scipy.spatial import KDTree

    tree = KDTree(given[0])
    distances = tree.sparse_distance_matrix(tree, given[1], output_type="coo_matrix")
    return ripser(distances, maxdim=2, thresh=given[1], distance_matrix=True)["dgms"]


def gudhi_rips(given):
    import gudhi

    tree = gudhi.RipsComplex(points=given[0], max_edge_length=given[1]).create_simplex_tree(3)
    tree.compute_persistence(2)
    return [tree.persistence_intervals_in_dimension(n) for n in DIMS]


def gudhi_rips_from_tree(given):
    """The quickest way to GUDHI's barcode: its own RipsComplex compares all pairs of points."""
    import gudhi
    from scipy.spatial import KDTree

    points, tree = given[0], gudhi.SimplexTree()
    low, high = KDTree(points).query_pairs(given[1], output_type="ndarray").T
    tree.insert_batch(np.arange(len(points))[None], np.zeros(len(points)))
    tree.insert_batch(np.array([low, high]), np.sqrt(sum((axis[low] - axis[high]) ** 2 for axis in points.T)))
    tree.expansion(3)
    tree.compute_persistence(2)
    return [tree.persistence_intervals_in_dimension(n) for n in DIMS]


def our_sixpack(given, field=2):
    pair = ss.relative(ss.SimplicialComplex(*given[:2]), given[2], field=field)
    packs = [pair.sixpack(n) for n in DIMS]
    return [pack[name] for name in ("kernel", "image", "cokernel", "domain", "codomain") for pack in packs]


def oineus_sixpack(given):
    import oineus

    half, cells = set(given[2].tolist()), list(zip(*given[:2], strict=True))
    whole = oineus.Filtration([oineus.Simplex(*cell) for cell in cells])
    part = oineus.Filtration([oineus.Simplex(*cell) for cell in cells if half.issuperset(cell[0])])
    options, start = (
        oineus.KICRParams(kernel=True, image=True, cokernel=True, codomain=True, n_threads=2),
        time.perf_counter(),
    )
    found = oineus.compute_kernel_image_cokernel_reduction(whole, part, options)
    seconds, names = time.perf_counter() - start, ("kernel", "image", "cokernel", "domain", "codomain")
    diagrams = [getattr(found, f"{name}_diagrams")().in_dimension(n) for name in names for n in DIMS]
    return Measured(seconds, 0, [bars[bars[:, 0] < bars[:, 1]] for bars in diagrams])


def our_extended(given, field=2):
    result = ss.extended(*given, field=field)
    return [np.sort(points, axis=1) for n in DIMS for points in result.diagram(n).values()]


def gudhi_extended(given):
    import gudhi

    (triangles, heights), tree, start = given, gudhi.SimplexTree(), time.perf_counter()
    tree.insert_batch(triangles.T, np.full(len(triangles), -np.inf))
    for vertex, height in enumerate(heights.tolist()):
        tree.assign_filtration([vertex], height)
    tree.make_filtration_non_decreasing()
    tree.extend_filtration()
    parts = tree.extended_persistence(2)
    seconds = time.perf_counter() - start
    return Measured(
        seconds,
        0,
        [np.sort(np.reshape([x for m, x in part if m == n], (-1, 2)), axis=1) for n in DIMS for part in parts],
    )


def merged(given, field=2, executor=None):
    """Every page with its barcodes and differentials, and the abutment."""
    points, max_edge, divisions = given
    cover = ss.Cover.grid(points, divisions, max_edge)
    sequence = ss.mayer_vietoris(ss.rips(points, max_edge, 2), cover, field=field, executor=executor, progress=False)
    return turned(sequence)


def turned(sequence):
    for r in range(1, sequence.collapse + 1):
        for spot in sequence[r].support:
            sequence[r][spot].barcode(), sequence[r].differential(*spot)
    return sequence, [sequence.abutment(n).barcode() for n in DIMS]


def our_pages(given, field=2, threads=None):
    with ThreadPoolExecutor(threads) if threads else contextlib.nullcontext() as pool:
        return merged(given, field, pool)[1]


def permaviss_pages(given):
    from permaviss.spectral_sequence.MV_spectral_seq import create_MV_ss

    with contextlib.redirect_stdout(io.StringIO()):
        sequence = create_MV_ss(given[0], given[1], 3, 2, 1.01 * given[1], 3)  # it needs an overlap above max_edge
    found = [np.reshape(module.barcode, (-1, 2)).astype(float) for module in sequence.persistent_homology]
    return [np.where(bars == given[1], np.inf, bars) for bars in found]
