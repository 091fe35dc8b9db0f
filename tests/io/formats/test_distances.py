import pytest
from file_samples import lines, npy, read

import specseq as ss

TRIANGLE = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.lower_distance_matrix.csv", "1,\n2,3,\n"),
        ("A.Upper_Distance_Matrix.TXT", "1 2\n3\n"),
        ("a.upper_distance_matrix.npy", npy([1, 2, 3])),
        ("a.distance_matrix.tsv", "0\t0\t0\n1\t0\t0\n2\t3\t0\n"),
        ("a.distmat.txt", "0 1 2\n1 0 3\n2 3 0\n"),
    ],
)
def test_an_ending_counts_before_that_of_a_table(name, content):
    assert read(content, name).tolist() == TRIANGLE


def test_a_sparse_pair_may_come_again_with_the_same_distance():
    assert read("0 1 1\n1 0 1\n0 2 2\n1 2 3\n1 1 0\n", "a.sparse.txt").toarray().tolist() == TRIANGLE
    assert read("0 1 1\n1 0 1.0000001\n", "a.sparse").toarray().tolist() == [[0, 1.0000001], [1.0000001, 0]]
    with pytest.raises(ss.FormatError, match="line 2: an earlier line"):
        read("0 1 1\n1 0 2\n", "a.sparse")


def test_distances_with_rounding_noise_are_not_taken_for_points():
    with pytest.raises(ss.FormatError, match="--format distance"):
        read("1e-9 1 2\n1.000001 -1e-16 3\n2 3 0\n")


def test_rounding_noise_is_removed():
    noisy = [[1e-9, 1, 2], [1 + 1e-7, -1e-16, 3], [2, 3, 0]]
    for content in (lines(noisy), npy(noisy)):
        assert read(content, format="distance").tolist() == [[0, 1 + 1e-7, 2], [1 + 1e-7, 0, 3], [2, 3, 0]]
    with pytest.warns(UserWarning):
        assert read("0 1\n1.00001 0\n", format="distance").tolist() == [[0, 1.00001], [1.00001, 0]]
    with pytest.raises(ss.FormatError, match="line 3: this row differs"):
        read("0 1 2\n1.0000001 0 3\n2 3.1 0\n", format="distance")


@pytest.mark.parametrize(("name", "content"), [("a.distmat", "1 3\n3 2\n"), ("a.sparse", "0 0 1\n1 1 2\n0 1 3\n")])
def test_a_diagonal_is_kept_when_asked_for(name, content):
    with pytest.raises(ss.FormatError, match="line 1: .*--vertex-degrees diagonal"):
        read(content, name)
    matrix = read(content, name, vertex_degrees="diagonal")
    space = ss.rips(matrix, 9, metric="precomputed", vertex_degrees="diagonal")
    assert space.barcode(0).tolist() == [[1, float("inf")], [2, 3]]
