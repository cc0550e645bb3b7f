"""Bounds on the fewest moves, from models of just the companies in trouble.

The other companies are taken to accept anyone and to lend anyone. An *arrival* is such a loan:
it has no name, and in each row it counts as whoever would suit that row best.
"""

import math

import numpy as np

from solver.clock import Clock
from solver.compiled import Compiled
from solver.milp.linear import Expression, scaled
from solver.milp.models import choices_of
from solver.milp.placement import Placement
from solver.milp.program import DEFAULT_SOLVER, Program
from solver.rows import Ints, Mask
from solver.search.costs import PriceList

MOST_CHOICES = 15_000
NODES = 500


def fewest_leavers_or_arrivals(
    compiled: Compiled, prices: PriceList, to_beat: int, clock: Clock
) -> int:
    """A move is at most one company's loss and one company's gain. This model is quick."""
    preferred = compiled.cheapest_of(prices)
    troubled = _troubled_companies(compiled, preferred)
    named = (preferred >= 0) & troubled[preferred]
    if named.sum() > MOST_CHOICES:
        return 0
    program, leavers = Program("BRP-RELAXED"), {}
    for unit in np.flatnonzero(named).tolist():
        leavers[unit] = program.variable(f"leaves_{unit}", 0, 1, whole=True)
    for u, v in compiled.apart.tolist():
        if preferred[u] == preferred[v] >= 0:
            program.require(f"apart_{u}_{v}", [(leavers[u], 1), (leavers[v], 1)], low=1)
    arrivals: Expression = []
    for company in np.flatnonzero(troubled).tolist():
        members = np.flatnonzero(preferred == company)
        present: list[Expression] = [
            [(leavers[unit], -row.coefficients[unit]) for unit in members.tolist()]
            + [(program.one, row.coefficients[members].sum())]
            for row in compiled.rows
        ]
        arrivals += _keep_limits(program, compiled, company, present, preferred != company)
    moves = program.variable("moves", whole=True)
    program.require("leavers", [*((each, 1) for each in leavers.values()), (moves, -1)], high=0)
    program.require("arrivals", [*arrivals, (moves, -1)], high=int((preferred < 0).sum()))
    forced = (program.one, int(compiled.least_of(prices).sum()))
    return _least(program, [(moves, 1), forced], to_beat, clock)


def fewest_moves_nearby(compiled: Compiled, prices: PriceList, to_beat: int, clock: Clock) -> int:
    """Slower, but it knows that one move mends two companies only if that student suits both."""
    preferred = compiled.cheapest_of(prices)
    troubled = _troubled_companies(compiled, preferred)
    named = (preferred < 0) | troubled[preferred]
    if named.sum() * troubled.sum() > MOST_CHOICES:
        return 0
    elsewhere = np.where(compiled.open & ~troubled, prices, np.iinfo(np.int32).max)
    choices = choices_of(compiled, elsewhere.argmin(axis=1)) | troubled
    program, copies = Program("BRP-RELAXED"), named.astype(np.int64)
    placement = Placement(program, compiled, choices, copies=copies, rows=(), watched=troubled)
    moves = [*placement.priced(prices), (program.one, int(compiled.least_of(prices)[~named].sum()))]
    for company in np.flatnonzero(troubled).tolist():
        present = [placement.sum_over(company, row.coefficients) for row in compiled.rows]
        moves += _keep_limits(program, compiled, company, present, ~named)
    return _least(program, moves, to_beat, clock)


def _troubled_companies(compiled: Compiled, preferred: Ints) -> Mask:
    """Those that break a rule when everyone who can stays where the earlier plan has them."""
    companies = len(compiled.companies)
    first, second = preferred[compiled.apart].T
    troubled = np.isin(np.arange(companies), first[first == second])
    for row in compiled.rows:
        sums = np.bincount(preferred[preferred >= 0], row.coefficients[preferred >= 0], companies)
        troubled |= (sums < row.low) | (sums > row.high)
    return troubled


def _keep_limits(
    program: Program, compiled: Compiled, company: int, present: list[Expression], pool: Mask
) -> Expression:
    """Each row holds for those `present` and the arrivals from `pool`, whose count is returned."""
    pool = pool & compiled.open[:, company]
    count = program.variable(f"arrivals_{company}", 0, int(pool.sum()), whole=True)
    for place, (row, terms) in enumerate(zip(compiled.rows, present, strict=True)):
        each = row.coefficients[pool] if pool.any() else np.zeros(1)
        most, least = (scaled([*terms, (count, e)], 1 / row.step) for e in (each.max(), each.min()))
        program.require(f"low_{place}_{company}", most, low=row.low[company] / row.step)
        program.require(f"high_{place}_{company}", least, high=row.high[company] / row.step)
    return [(count, 1)]


def _least(program: Program, moves: Expression, to_beat: int, clock: Clock) -> int:
    program.require("fewer", moves, high=to_beat - 1)
    program.minimise(moves)
    outcome = program.solve(DEFAULT_SOLVER, clock.left, NODES, heuristics=False)
    return to_beat if outcome.infeasible else math.ceil(min(max(outcome.bound, 0), to_beat) - 1e-6)
