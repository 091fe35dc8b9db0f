"""Our shortcuts through Numba's compiler leave it fit for a user's own functions."""

import subprocess
import sys

import pytest

AFTER_A_KERNEL = """
import numba
import numpy as np
from specseq.linalg.kernels.sparse import transpose

transpose.compile()  # this is the first in the process to need np.zeros and min

@numba.njit(error_model="numpy", nogil=True)
def capped(count):
    numbers = np.zeros(count, np.int64)
    for i in range(count):
        numbers[i] = min(i, 2)
    return numbers

print(capped(4).tolist())
try:
    capped(-1)
except ValueError as error:
    print(error)
"""


@pytest.mark.slow
def test_a_user_can_compile_with_what_a_kernel_has_linked_in():
    run = subprocess.run([sys.executable, "-c", AFTER_A_KERNEL], capture_output=True, text=True, check=True)
    assert run.stdout.splitlines() == ["[0, 1, 2, 2]", "negative dimensions not allowed"]
