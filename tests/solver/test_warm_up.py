import subprocess
import sys

from solver import warm_up

COMPILED_BY_WARM_UP = """
import solver
solver.warm_up()
from solver.search import matching, mending, moves, swaps
kernels = (matching.even_out, mending.mend, moves.place, swaps.exchange, swaps.list_swaps)
print(*(len(kernel.signatures) for kernel in kernels))
"""


def test_warming_up_leaves_no_kernel_to_compile():
    warm_up()
    counts = subprocess.check_output([sys.executable, "-c", COMPILED_BY_WARM_UP], text=True)
    assert counts.split() == ["1"] * 5
