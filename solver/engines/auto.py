"""The `auto` engine: find a plan, serve each priority in turn, then prove and confirm."""

import contextlib
from itertools import takewhile

from solver.diagnosis.clash import proven_clash
from solver.diagnosis.demands import Case
from solver.engines.attempt import Attempt
from solver.engines.modelling import solve_full_model
from solver.engines.priorities import Priorities
from solver.milp.program import ModelTooLargeError
from solver.search import budget
from solver.search.annealing import annealing_rounds
from solver.search.costs import Costs
from solver.search.kernels.arrays import RULES
from solver.stages import Stage

# The most choices at which a full model is quick enough to try for a proof, by what it holds.
MOST_CHOICES_WITH = {
    "prices": 40_000,
    "moves": 5_000,
    "counts": 2_000,
    "requests": 300,
    "figures": 50,
}
SMALL = 500  # choices at which the full model soon tells whether any plan exists
NODES = 300
SHARE_FOR_PROOF = 0.1  # of the time left; a proof that takes longer seldom comes at all
ROUNDS_BEFORE_MODEL = 8


def run_auto(attempt: Attempt) -> None:
    search = Priorities(attempt, attempt.stages)
    if not _find_any_plan(attempt, search):
        return
    search.serve_all()
    _serve_figures_last(attempt, search)
    provable = _worth_proving(attempt, search)
    if not all(map(attempt.is_served, provable)):
        before = attempt.where
        _try_full_model(attempt, provable, SHARE_FOR_PROOF, NODES)
        if attempt.where is not before and len(provable) < len(attempt.stages):
            search.serve_all()  # the model has paid no heed to the later stages


def _choices(attempt: Attempt) -> int:
    """How many choices there are beyond the one that each unit must make."""
    return int(attempt.compiled.open.sum()) - len(attempt.compiled.units)


def _worth_proving(attempt: Attempt, search: Priorities) -> list[Stage]:
    """The first stages, as far as the class is small enough for each."""
    choices = _choices(attempt)
    return list(
        takewhile(
            lambda stage: choices <= MOST_CHOICES_WITH[_hardest(search.costs[stage])],
            attempt.decisive,
        )
    )


def _hardest(costs: Costs) -> str:
    if costs.figures:
        return "figures"
    if costs.has_requests:
        return "requests"
    if costs.old_groups or costs.rows or costs.convex_rows:
        return "counts"
    return "moves" if costs.anchored else "prices"


def _try_full_model(attempt: Attempt, stages: list[Stage], share: float, nodes: int | None) -> None:
    with contextlib.suppress(ModelTooLargeError):
        if attempt.clock.left:
            solve_full_model(attempt, stages, attempt.clock.share(share), nodes)


def _find_any_plan(attempt: Attempt, search: Priorities) -> bool:
    """Take turns at finding a plan and at proving that there is none, each time trying harder."""
    clock, searcher = attempt.clock, search.searcher
    attempt.report("searching")
    if search.first_plan():
        return True
    # Without the goal to serve, the rules alone are easier to keep.
    searcher.work_on(RULES, 0, searcher.best.where)
    searcher.run(2, clock)
    lengths = budget.rounds(searcher, attempt.options.time_limit)
    rounds, broken = annealing_rounds(searcher, clock, lengths), searcher.value
    while next(rounds, None) and 0 < searcher.value < broken:
        broken = searcher.value
    if attempt.offer(searcher.best.where):
        return True
    attempt.report("diagnosing")
    problem = attempt.compiled.problem
    case = Case(problem, problem.must_leave(attempt.options.goal))
    attempt.clash = proven_clash(case, clock.share(0.5))
    attempt.impossible = attempt.clash is not None
    tries = 0
    while not attempt.impossible and attempt.where is None and clock.left:
        tries += 1
        if tries == (1 if _choices(attempt) <= SMALL else ROUNDS_BEFORE_MODEL):
            _try_full_model(attempt, attempt.stages[:1], 0.5, None)
            continue
        attempt.report("searching")
        searcher.run(5 * tries, clock)
        next(rounds, None)
        if not attempt.offer(searcher.best.where) and searcher.feasible:
            searcher.restart()  # only rounding in the rows can have let that plan through
    return attempt.where is not None


def _serve_figures_last(attempt: Attempt, search: Priorities) -> None:
    """Figures that are evened first leave no room for what follows them.

    So try serving them last, together, and then once more in their turn. The result is kept only
    if no earlier priority has given way.
    """
    stages = attempt.stages
    with_figures = [stage for stage in stages if search.costs[stage].figures]
    if attempt.optimal or search.searcher.anchored or with_figures in ([], stages[-1:]):
        return
    merged = Stage(tuple((t, t.per_student()) for stage in with_figures for t in stage.terms))
    other = Priorities(attempt, [*(each for each in stages if each not in with_figures), merged])
    other.serve_all()
    search.serve_all(other.searcher.best.where)
