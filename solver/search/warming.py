"""A class of four, on which numba compiles the kernels or loads them from disk."""

import math

import numpy as np

from solver.clock import Clock
from solver.compiled import Compiled
from solver.problem import Problem
from solver.search.balancing import exchange_scores, harmless_swaps
from solver.search.costs import Costs, Figure
from solver.search.kernels.metropolis import new_walk, sweep
from solver.search.kernels.swaps import exchange, list_swaps
from solver.search.redealing import Dealer
from solver.search.searcher import Searcher
from solver.student import Student


def call_every_kernel() -> None:
    students = tuple(Student(str(n), values={"aom": str(n)}) for n in range(4))
    compiled = Compiled(Problem(students, (1, 2)), "dev")
    figure = Figure(compiled.unit_score(compiled.problem.columns.score("aom")), weight=1)
    searcher = Searcher(compiled, [Costs(figures=[figure])], seed=0)
    searcher.work_on(1, 0, np.array([0, 0, 1, 1], dtype=np.int64))
    exchange_scores(searcher, Clock(math.inf))
    data, state, weights = searcher.data, searcher.state, searcher.weights
    swaps = harmless_swaps(searcher, data.sizes, with_averages=True)
    list_swaps(data, state, weights, swaps, 0, 1)
    exchange(data, state, swaps, 0, 0, 0, 1)
    Dealer(searcher, 1.0).deal(state.where, weights, np.array([[0, 1, 0]], dtype=np.int64), 0.0)
    sweep(data, state, weights, searcher.best, searcher.aim(0), new_walk(1.0, 0.0, 0.0, 0.0), 0)
