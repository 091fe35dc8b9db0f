import pytest
from file_samples import CORNERS, TETRAHEDRON, betti, lines, off, read

import specseq as ss

WHOLE = off(CORNERS, TETRAHEDRON)


@pytest.mark.parametrize(
    "content",
    [
        WHOLE.replace(" ", ","),
        WHOLE.replace(" ", ", "),
        WHOLE.replace(lines(CORNERS), lines(CORNERS).replace(" ", ",")),
        WHOLE.replace(lines(CORNERS), lines(CORNERS).replace(" ", ", ")).replace("OFF\n", "OFF "),
        WHOLE.replace(".", ","),
    ],
)
def test_commas(content):
    for name in ("a.off", "a.txt"):
        mesh = read(content, name)
        assert betti(mesh) == [1, 0, 1] and mesh.points.tolist() == CORNERS.tolist()


def test_a_face_that_repeats_a_vertex_is_refused():
    with pytest.raises(ss.FormatError, match="line 8: this face repeats"):
        read(off(CORNERS, [[0, 1, 2], [0, 1, 1]]), "a.off")
