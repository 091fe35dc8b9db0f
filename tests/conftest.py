import os
import signal

import pytest
from seeds import generator

from specseq.spaces.cubical import space as cubical
from specseq.spaces.rips import space as rips_space

# Most tests have small input, which users get interpreted. `tests/base/test_interpreter.py` tests that route.
os.environ["SPECSEQ_ALWAYS_COMPILE"] = "1"


@pytest.fixture(autouse=True, scope="session")
def interruptible():
    """A run that a shell starts in the background ignores Ctrl-C, which some tests send."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def rng(request):
    return generator(getattr(request, "param", 0))


@pytest.fixture
def never_listed(monkeypatch):
    """Every Rips and cubical complex takes the route of large ones."""
    for module in (rips_space, cubical):
        monkeypatch.setattr(module, "FEW_CELLS", 0)
