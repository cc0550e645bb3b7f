"""How a plan does on each term of its goal, in figures and in words."""

from collections.abc import Mapping, Sequence

from solver.compiled import Compiled
from solver.goals import stages_of
from solver.options import Options
from solver.problem import Plan, Problem
from solver.result import WishResult
from solver.stages import Stage
from solver.terms.base import PlanView, Term
from solver.terms.wished_rule import WishedRule

HIDDEN = "This concerns confidential data."


def judge(
    problem: Problem, plan: Plan, options: Options, earlier: Sequence[WishResult] = ()
) -> tuple[WishResult, ...]:
    """For any plan, such as one changed by hand. `earlier` are a run's, whose bounds are kept."""
    problem = problem.blinded()
    stages = stages_of(problem, options)
    terms = [term for stage in stages for term in stage.terms]
    if [(each.kind, each.of) for each in earlier] == [(term.kind, term.of) for term in terms]:
        bounds = {term: each.bound for term, each in zip(terms, earlier, strict=True)}
    else:
        compiled = Compiled(problem, options.goal)
        bounds = {term: term.bound(compiled) for term in terms}
    return wish_results(stages, PlanView(problem, plan), bounds)


def wish_results(
    stages: Sequence[Stage], view: PlanView, bounds: Mapping[Term, float | None]
) -> tuple[WishResult, ...]:
    return tuple(_result(s, term, view, bounds[term]) for s in stages for term in s.terms)


def _result(stage: Stage, term: Term, view: PlanView, bound: float | None) -> WishResult:
    value, lacks = term.value(view), term.lacks()
    # A plan that breaks a rule, or gives up an earlier wish, can pass a bound.
    bound = None if bound is not None and term.sense * (value - bound) < 0 else bound
    best_for_sizes = value != bound and term.best_for_sizes(view)
    if value == bound:
        outlook = "That is the best possible."
    elif best_for_sizes:
        outlook = "That is the best for these company sizes."
    else:
        outlook = "" if bound is None else term.outlook(bound)
    return WishResult(
        text=lacks or f"{term.state(view)} {outlook}".strip(),
        redacted=HIDDEN if term.confidential else None,
        kind=term.kind,
        of=term.of,
        priority=stage.priority,
        value=value,
        bound=bound,
        title=term.label,
        from_goal=stage.from_goal,
        rule=term.index if isinstance(term, WishedRule) else None,
        idle=lacks is not None,
        best_for_sizes=best_for_sizes,
    )
