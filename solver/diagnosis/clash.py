"""Finds a set of demands that cannot hold together, and from which none can be left out."""

from collections.abc import Callable
from typing import TypeVar

from solver.clock import Clock
from solver.compiled import Compiled
from solver.diagnosis.counting import count_conflicts
from solver.diagnosis.demands import Case, Demand
from solver.milp.relaxations import has_plan
from solver.search.costs import Costs
from solver.search.searcher import Searcher
from solver.terms.few_stayers import FewStayers

NODES_PER_QUESTION = 200

T = TypeVar("T")


def fails_by_counting(case: Case) -> bool:
    return bool(count_conflicts(case.problem, case.goal))


def search_plan(
    case: Case, clock: Clock, effort: float, cheap: bool = False
) -> dict[str, int] | None:
    """A plan if the search finds one; with `cheap`, one that leaves few students in place."""
    if not clock.left or fails_by_counting(case):
        return None
    compiled = Compiled(case.problem, case.goal)
    goal = [Costs(prices=[FewStayers(case.problem).prices(compiled)])] if cheap else []
    searcher = Searcher(compiled, goal, seed=0)
    searcher.work_on(len(goal), 0)
    searcher.run(effort, clock)
    return compiled.plan(searcher.best.where) if searcher.feasible else None


def likely_clash(case: Case, clock: Clock) -> list[Demand]:
    """Shrink a case that has failed. The search's failure is no proof: see `proven_clash`."""
    if fails_by_counting(case):
        return _shrink(case, fails_by_counting, clock)
    return _shrink(case, lambda part: _fails_by_search(part, clock), clock)


def proven_clash(case: Case, clock: Clock) -> list[Demand] | None:
    """Demands of a case that has failed, which counting or a PuLP model proves impossible."""
    clash = likely_clash(case, clock.share(0.6))
    verdict = _has_plan(case.only(clash), clock, NODES_PER_QUESTION * 10)
    return clash if verdict is False else None


def certain_clash(case: Case, clock: Clock) -> list[Demand]:
    """Shrink a case that is proven impossible, with a proof at every step."""
    return _shrink(
        case,
        lambda part: (
            _fails_by_search(part, clock) and _has_plan(part, clock, NODES_PER_QUESTION) is False
        ),
        clock,
    )


def _fails_by_search(case: Case, clock: Clock) -> bool:
    return search_plan(case, clock, effort=0.3) is None and bool(clock.left)


def _has_plan(case: Case, clock: Clock, nodes: int) -> bool | None:
    if fails_by_counting(case):
        return False
    return has_plan(Compiled(case.problem, case.goal), clock, nodes) if clock.left else None


def _shrink(case: Case, fails: Callable[[Case], bool], clock: Clock) -> list[Demand]:
    return irreducible(case.demands(), lambda demands: fails(case.only(demands)), clock)


def irreducible(items: list[T], enough: Callable[[list[T]], bool], clock: Clock) -> list[T]:
    """Junker's QuickXplain: a part of `items` that is enough, with none to spare if time allows."""

    def needed(kept: list[T], just_grown: bool, rest: list[T]) -> list[T]:
        if just_grown and clock.left and enough(kept):
            return []
        if len(rest) == 1 or not clock.left:
            return rest
        first, second = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        from_second = needed(kept + first, True, second)
        return needed(kept + from_second, bool(from_second), first) + from_second

    return needed([], False, items)
