import numpy as np
import pytest
import samples
from samples import inf, seeded

import specseq as ss


@seeded(21)
@pytest.mark.parametrize("torsion", [False, True])
def test_the_class_of_a_cocycle_ignores_coboundaries(rng, field, torsion):
    chains = (
        ss.relative(*samples.pair(rng), field=field).chains
        if torsion
        else samples.space(rng, count=8, width=3).chains(field)
    )
    for n, module in chains.modules.items():
        cohomology, below = chains.cohomology(n), chains.modules[n - 1]
        births, deaths = cohomology.barcode().T
        for i in range(len(births)):
            assert cohomology.class_of(cohomology.cocycle(i)).to_dict() == {f"h{i}": 1}
        for degree in range(8):
            alive = (births <= degree) & (degree < deaths)
            wanted = samples.matrix(rng, np.where(alive, 0, 1), [0], field, 1)
            outside = ~np.isin(
                np.arange(len(below.generators)), below.matrix.take(columns=below.relations <= degree).indices
            )
            noise = chains.boundaries[n].matrix.T @ samples.matrix(rng, np.where(outside, 0, 1), [0], field, 1)
            found = cohomology.class_of(
                (cohomology.representatives @ wanted + noise).toarray().reshape(len(module.generators)), degree
            )
            assert found.degree == degree and found.coefficients.tolist() == wanted.toarray()[:, 0].tolist()


def test_a_cochain_that_is_no_cocycle_is_refused():
    disc = ss.SimplicialComplex([[0, 1], [1, 2], [0, 2], [0, 1, 2]], [1, 1, 2, 5]).cohomology(1, field=3)
    assert disc.class_of([(1, 0)]).degree == 2 and disc.class_of([(1, 0)]) == disc.class_of([(0, 2)])
    assert disc.class_of([(0, 1)], 1) == 0 and disc.class_of([(0, 1), (0, 2)], 9) == 0
    with pytest.raises(ValueError, match="not a cocycle at degree 5.*lower degree"):
        disc.class_of([(0, 1)], 5)
    with pytest.raises(ValueError, match="not a cocycle at degree 4"):
        ss.SimplicialComplex([[3], [0, 1, 2]], [0, 4]).cohomology(1).class_of([(0, 1)])
    with pytest.raises(ValueError, match="finite"):
        disc.class_of([(0, 1)], inf)
