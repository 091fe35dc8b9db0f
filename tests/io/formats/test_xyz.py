import pytest
from file_samples import read

import specseq as ss

POINTS = [[0, 0.5, 1], [1, 0, 0], [2, 1, 0]]
ATOMS = "O 0 0.5 1\nH 1 0 0\nH 2 1 0\n"
SCAN = "0 0.5 1\n1 0 0\n2 1 0\n"


@pytest.mark.parametrize(
    "content",
    [
        *(f"3\n{comment}\n{ATOMS}\n" for comment in ("", "water; 1,5 | x", "# note", "-76.4", "1 2 3 4", '"')),
        "3\n" + ATOMS,
        "3\n\n" + ATOMS.replace("O", "8").replace("H", "1"),
        '3\nProperties=species:S:1:pos:R:3:forces:R:3 pbc="F F F"\n' + ATOMS.replace("\n", " 9 9 9\n"),
        ATOMS,
        SCAN,
        "3\n" + SCAN,
        SCAN.replace("\n", " 117 73 49\n"),
        "//X,Y,Z,Nx,Ny,Nz\n" + SCAN.replace("\n", " 0 0 1\n").replace(" ", ","),
        "r x y z\n9 " + SCAN.replace("\n", "\n9 ", 2),
    ],
)
def test_molecules_and_scans(content):
    assert read(content, "A.XYZ").tolist() == POINTS


def test_other_coordinates_can_be_chosen():
    content = "5 6 7 8 9\n1 2 3 4 0\n"
    assert read(content, "a.xyz", dimension=4).tolist() == [[5, 6, 7, 8], [1, 2, 3, 4]]
    assert read(content, "a.xyz", columns=[4, 0]).tolist() == [[9, 5], [0, 1]]
    assert read(f"3\n\n{ATOMS}", "a.xyz", columns=[1]).tolist() == [[0], [1], [2]]
    assert read(SCAN.replace(" ", "\n"), "a.xyz", dimension=3).tolist() == POINTS


def test_a_trajectory_gives_its_first_frame():
    with pytest.warns(UserWarning, match="several frames"):
        assert read(f"3\nt=0\n{ATOMS}3\nt=1\n{ATOMS.replace('1', '7')}", "a.xyz").tolist() == POINTS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"4\nwater\n{ATOMS}", "counts 4 atoms or points, but 3"),
        (f"4\nwater at 300 K\n{ATOMS}", "line 2: value 2"),
        (f"3\n\n{ATOMS[:-3]}", "line 5: an atom is"),
        (f"3\n\n{ATOMS.replace('0.5', 'x')}", "line 3: value 3 is 'x'"),
    ],
)
def test_errors(content, message):
    with pytest.raises(ss.FormatError, match=message):
        read(content, "a.xyz")
