"""The fix that keeps rules which cannot all hold, as wishes that come before the goal."""

from collections.abc import Collection
from dataclasses import replace

from solver.clock import Clock
from solver.diagnosis.demands import Case
from solver.diagnosis.trimming import works
from solver.evaluator.rules import find_breaches
from solver.goals import stages_of
from solver.options import Options
from solver.problem import Plan, Problem, Wish
from solver.result import Conflict, Fix, RuleChange
from solver.terms import WISH_KINDS
from solver.terms.wished_rule import WishedRule
from solver.wording import figure_name, listing

HIDDEN = "Make some rules wishes, a confidential one among them."


def fix_for_clash(
    case: Case,
    options: Options,
    conflicts: Collection[Conflict],
    fixes: Collection[Fix],
    clock: Clock,
) -> tuple[Fix, ...]:
    """The rules that a fix would loosen or, failing that, all that are named in the clash."""
    loosened = (
        {change.index for change in fix.rules}
        for fix in fixes
        if not (fix.dropped_pins or fix.added_pins or fix.waivers)
    )
    named: set[int | None] = {index for conflict in conflicts for index in conflict.rules}

    def suffices(indexes: set[int | None]) -> bool:
        fixed = _as_wishes(case.problem, options, indexes).apply(case.problem)
        return works(Case(fixed, case.must_leave), clock)

    indexes = next(loosened, named)
    if not indexes or not suffices(indexes):
        return ()
    for index in sorted(indexes, key=str):
        if len(indexes) > 1 and suffices(indexes - {index}):
            indexes = indexes - {index}
    return (_as_wishes(case.problem, options, indexes),)


def fix_for_closest(problem: Problem, options: Options, closest: Plan) -> tuple[Fix, ...]:
    """With these rules as wishes, the closest plan is a plan."""
    limits = [breach.limit for breach in find_breaches(problem, closest, options.goal)]
    if not limits or None in limits:
        return ()
    return (_as_wishes(problem, options, {limit.index for limit in limits if limit}),)


def _as_wishes(problem: Problem, options: Options, indexes: set[int | None]) -> Fix:
    """An index of None is the implied rule on size."""
    places = sorted(indexes, key=lambda index: -1 if index is None else index)
    rules = [problem.limits[0].rule if at is None else problem.rules[at] for at in places]
    changes = [
        RuleChange(at, replace(rule, priority=1)) for at, rule in zip(places, rules, strict=True)
    ]
    one = len(rules) == 1
    fix = Fix(
        text=f"Make the {'rule' if one else 'rules'} on the "
        f"{listing(dict.fromkeys(map(figure_name, rules)))} "
        f"{'a wish' if one else 'wishes'}, to hold as nearly as possible.",
        redacted=HIDDEN if any(problem.is_confidential(rule.of) for rule in rules) else None,
        rules=tuple(changes),
    )
    if problem.must_leave(options.goal) != problem.must_leave("wishes"):
        return fix
    wishes = []
    for priority, stage in enumerate(stages_of(problem, options), 2):
        for term in stage.terms:
            if isinstance(term, WishedRule):
                changes.append(RuleChange(term.index, replace(term.rule, priority=priority)))
            elif term.kind not in WISH_KINDS:
                return fix
            elif not (stage.from_goal and term.lacks()):
                wishes.append(Wish(term.kind, term.of, priority))
    return replace(fix, rules=tuple(changes), goal="wishes", wishes=tuple(wishes))
