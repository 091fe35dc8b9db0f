import pytest
from file_samples import npy, read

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
    with pytest.raises(ss.FormatError, match="line 2: an earlier line"):
        read("0 1 1\n1 0 2\n", "a.sparse")


def test_distances_with_rounding_noise_are_not_taken_for_points():
    with pytest.raises(ss.FormatError, match="--format distance"):
        read("1e-9 1 2\n1.000001 -1e-16 3\n2 3 0\n")
