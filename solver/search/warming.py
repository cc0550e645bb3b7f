"""A class of four, on which numba compiles the kernels or loads them from disk."""

import math

import numpy as np

from solver.clock import Clock
from solver.compiled import Compiled
from solver.problem import Problem
from solver.search.balancing import balance_scores
from solver.search.searcher import Searcher
from solver.search.swaps import exchange, list_swaps, new_swaps
from solver.student import Student


def call_every_kernel() -> None:
    students = tuple(Student(str(n), values={"aom": str(n)}) for n in range(4))
    searcher = Searcher(Compiled(Problem(students, (1, 2)), "dev"), seed=0)
    data, state = searcher.data, searcher.state
    searcher.start_from(np.array([0, 0, 1, 1], dtype=np.int64))
    balance_scores(searcher, "totals", Clock(math.inf))
    swaps = new_swaps(data, state, data.sizes, np.ones(data.low.shape[1]))
    list_swaps(data, state, swaps, 0, 1)
    exchange(data, state, swaps.sides, 0, 0, 0, 1)
