import subprocess
import sys

from solver import warm_up

COMPILED_BY_WARM_UP = """
import solver
solver.warm_up()
from solver.search.kernels import beam_search, local_search, meet_in_middle, metropolis
from solver.search.kernels import moves, swaps
kernels = (local_search.mend, meet_in_middle.even_out, metropolis.sweep, moves.place)
kernels += (swaps.exchange, swaps.list_swaps, beam_search.redeal)
print(*(len(kernel.signatures) for kernel in kernels))
"""


def test_warming_up_leaves_no_kernel_to_compile():
    warm_up()
    counts = subprocess.check_output([sys.executable, "-c", COMPILED_BY_WARM_UP], text=True)
    assert counts.split() == ["1"] * 7
