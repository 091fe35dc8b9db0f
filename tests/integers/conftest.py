import pytest

import specseq as ss
from specseq.integers import division, residues


@pytest.fixture(params=["compiled", "overflowing"])
def arithmetic(request, monkeypatch):
    """The second case makes every kernel overflow, and every lift too large, so all work is done again exactly."""
    if request.param == "overflowing":
        monkeypatch.setattr(division, "OVERFLOW_BOUND", 0)
        monkeypatch.setattr(residues, "LARGE_FIELD", ss.Field(3))
