"""The `auto` engine: search for a plan, drive it to the bound, finish it exactly, confirm it."""

import contextlib

from solver.diagnosis.clash import proven_clash
from solver.diagnosis.demands import Case
from solver.engines.attempt import Attempt
from solver.milp.models import COUNTING_GOALS
from solver.milp.nearby import fewest_leavers_or_arrivals, fewest_moves_nearby
from solver.milp.program import ModelTooLargeError
from solver.milp.relaxations import rising_bounds
from solver.search.balancing import balance_scores
from solver.search.hometowns import spread_homes
from solver.search.repairing import refine_repair
from solver.search.searcher import ANY_COST, Searcher
from solver.search.sizes import even_sizes

# The most choices at which a goal's full model is quick enough to try for a proof.
WORTH_PROVING = {
    "min": 40_000,
    "repair": 5_000,
    "pairs": 2_000,
    "all": 50,
    "dev": 50,
    "hometown": 50,
}
SMALL = 500
NODES = 2_000
RESTARTS = 3
PROVABLE_GAP = 4  # moves; the slower bound for `repair` does not close a wider one
FRESH_STARTS_TIMES_UNITS = 400  # a small class is cheap to try again, and needs it more


def run_auto(attempt: Attempt) -> None:
    searcher = Searcher(attempt.compiled, attempt.options.seed)
    if not _find_any_plan(attempt, searcher):
        return
    if attempt.options.goal == "repair":
        _fewest_moves(attempt, searcher)
    elif attempt.options.goal in COUNTING_GOALS:
        _reach_bound(attempt, searcher)
    if attempt.options.goal in ("dev", "all", "hometown"):
        _finish(attempt, searcher)
    if not attempt.optimal and _choices(attempt) <= WORTH_PROVING[attempt.options.goal]:
        _try_full_model(attempt, 0.5, NODES)
        if attempt.options.goal == "repair":
            _refine_repair(attempt, searcher)
    attempt.confirm()


def _choices(attempt: Attempt) -> int:
    """How many choices there are beyond the one that each unit must make."""
    return int(attempt.compiled.open.sum()) - len(attempt.compiled.units)


def _target(attempt: Attempt) -> int:
    return int(attempt.bound) if attempt.options.goal in COUNTING_GOALS else ANY_COST


def _search(attempt: Attempt, searcher: Searcher, effort: float) -> bool:
    if searcher.run(_target(attempt), effort, attempt.clock) and attempt.options.goal != "repair":
        even_sizes(searcher)
        return attempt.offer(searcher.state.where)
    return attempt.offer(searcher.best.where)


def _try_full_model(attempt: Attempt, share: float, nodes: int | None) -> None:
    with contextlib.suppress(ModelTooLargeError):
        if attempt.clock.left:
            attempt.solve_full_model(share, nodes)


def _find_any_plan(attempt: Attempt, searcher: Searcher) -> bool:
    """Take turns at finding a plan and at proving that there is none, each time trying harder."""
    clock = attempt.clock
    clock.report("searching")
    if _search(attempt, searcher, 1) or _search(attempt, searcher, 4):
        return True
    clock.report("diagnosing")
    case = Case(attempt.compiled.problem, attempt.options.goal != "min")
    attempt.clash = proven_clash(case, clock.share(0.5))
    attempt.impossible = attempt.clash is not None
    rounds = 0
    while not attempt.impossible and attempt.where is None and clock.left:
        rounds += 1
        if rounds == (1 if _choices(attempt) <= SMALL else RESTARTS + 1):
            _try_full_model(attempt, 0.5, None)
        else:
            clock.report("searching")
            searcher.restart()
            _search(attempt, searcher, 15 * rounds)
    return attempt.where is not None


def _reach_bound(attempt: Attempt, searcher: Searcher) -> None:
    """Where the plan and the bound differ, either may be the one that can be better."""
    if not attempt.meets_bound:
        _search(attempt, searcher, 4)
    _raise_bound(attempt)
    for _ in range(RESTARTS):
        if not attempt.meets_bound and attempt.clock.left:
            searcher.restart()
            _search(attempt, searcher, 15)


def _raise_bound(attempt: Attempt) -> None:
    bounds = rising_bounds(attempt.compiled, attempt.clock.share(0.3))
    while not attempt.meets_bound and (bound := next(bounds, None)) is not None:
        attempt.tighten(bound)


def _fewest_moves(attempt: Attempt, searcher: Searcher) -> None:
    for start in range(RESTARTS):
        before = attempt.value
        if not start:
            _refine_repair(attempt, searcher)
        elif not attempt.meets_bound and attempt.clock.left:
            searcher.restart()
            if searcher.run(ANY_COST, 4, attempt.clock):
                attempt.offer(refine_repair(searcher, int(attempt.bound), attempt.clock))
        if attempt.value and before and (not start or attempt.value.objective < before.objective):
            _bound_moves(attempt, int(attempt.value.objective))
    _raise_bound(attempt)


def _bound_moves(attempt: Attempt, moves: int) -> None:
    for bound, widest in ((fewest_leavers_or_arrivals, moves), (fewest_moves_nearby, PROVABLE_GAP)):
        if 0 < moves - attempt.bound <= widest and attempt.clock.left:
            with contextlib.suppress(ModelTooLargeError):
                attempt.tighten(bound(attempt.compiled, moves, attempt.clock.share(0.5)))


def _resume_from_best(attempt: Attempt, searcher: Searcher) -> None:
    if attempt.where is not None:
        searcher.start_from(attempt.where)


def _refine_repair(attempt: Attempt, searcher: Searcher) -> None:
    _resume_from_best(attempt, searcher)
    attempt.offer(refine_repair(searcher, int(attempt.bound), attempt.clock))


def _finish(attempt: Attempt, searcher: Searcher) -> None:
    """Even out the scores or spread the homes, without breaking a rule or adding a pair."""
    options, clock = attempt.options, attempt.clock
    _resume_from_best(attempt, searcher)
    even_sizes(searcher)
    for start in range(max(1, min(10, FRESH_STARTS_TIMES_UNITS // len(attempt.compiled.units)))):
        if start:
            searcher.restart()
            if not searcher.run(_target(attempt), 1, clock):
                continue
        if options.goal == "hometown":
            spread_homes(searcher, clock)
        else:
            balance_scores(
                searcher, options.balance if options.goal == "dev" else "averages", clock
            )
        attempt.offer(searcher.state.where)
        if attempt.optimal or not clock.left:
            return
