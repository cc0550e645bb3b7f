"""Each rule and wish of a run that can be left out, and the problem without it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from scenarios.queries.studies.parts import GoalPart, part_key
from solver import Problem, Rule, Waiver
from solver.columns import SPORT_COLUMNS
from solver.compiled import Compiled
from solver.goals import stages_of
from solver.options import Options
from solver.problem import REQUEST_KINDS
from solver.spreads import fair_shares
from solver.terms.wished_rule import WishedRule
from solver.wording import group_name, score_name

LISTED_ALONE = 3  # more wishes of one kind in one place are left out together


@dataclass(frozen=True)
class Question:
    """What does `subject` cost? Only the `parts` of the goal can gain from leaving it out."""

    key: str
    subject: str
    without: Problem
    parts: tuple[GoalPart, ...]
    confidential: bool = False


def questions_of(problem: Problem, parts: Sequence[GoalPart]) -> list[Question]:
    """Those that are likeliest to cost something come first."""
    return [*_on_students(problem, parts), *_on_wishes(problem, parts), *_on_limits(problem, parts)]


def counted_bounds(question: Question, options: Options) -> dict[str, float]:
    """The best that each part could be without the subject, by arithmetic alone."""
    if not question.parts:
        return {}
    problem, keys = question.without.blinded(), {part.key for part in question.parts}
    compiled = Compiled(problem, options.goal)
    terms = (term for stage in stages_of(problem, options) for term in stage.terms)
    parts = (GoalPart(term, 0, 1, False) for term in terms)
    return {part.key: float(part.term.bound(compiled)) for part in parts if part.key in keys}


def _on_students(problem: Problem, parts: Sequence[GoalPart]) -> Iterator[Question]:
    every = tuple(parts)
    if problem.tied:
        waivers = (*problem.waivers, *map(Waiver, problem.tied))
        yield Question("ties", "the battalion ties", problem.varied(waivers=waivers), every)
    if problem.binding_pairs:
        requests = tuple(pair for pair in problem.pairs if pair.kind in REQUEST_KINDS)
        are_couples = all(pair.kind == "apart" for pair in problem.binding_pairs)
        subject = "couples apart" if are_couples else "pairs of students apart or together"
        yield Question("couples", subject, problem.varied(pairs=requests), every, True)
    if problem.pins:
        yield Question("pins", "the pins", problem.varied(pins=()), every)
    if problem.no_return:
        subject = "students out of their former companies"
        yield Question("no-return", subject, problem.varied(no_return=False), every)


def _on_wishes(problem: Problem, parts: Sequence[GoalPart]) -> Iterator[Question]:
    alike: dict[tuple[int, str, bool], list[GoalPart]] = {}
    for part in parts:
        if not part.from_goal:
            alike.setdefault((part.stage, part.term.kind, part.term.confidential), []).append(part)
    for group in alike.values():
        for some in [group] if len(group) > LISTED_ALONE else ([each] for each in group):
            yield _without_wishes(problem, parts, some)


def _without_wishes(problem: Problem, parts: Sequence[GoalPart], some: list[GoalPart]) -> Question:
    first, keys = some[0], {part.key for part in some}
    rules = {part.term.index for part in some if isinstance(part.term, WishedRule)}
    wishes = tuple(w for w in problem.wishes if part_key(w.kind, w.of, None) not in keys)
    kind = "rules that are wishes" if rules else f"wishes “{first.term.title}”"
    return Question(
        f"wish {first.key}" + (f" and {len(some) - 1} more" if some[1:] else ""),
        f"the {len(some)} {kind}" if some[1:] else f"the wish “{first.term.label}”",
        _loosened(problem, rules).varied(wishes=wishes),
        tuple(part for part in parts if part.stage >= first.stage and part.key not in keys),
        first.term.confidential,
    )


def _on_limits(problem: Problem, parts: Sequence[GoalPart]) -> Iterator[Question]:
    """One question for each column, so the caps on all sports are one."""
    by_column: dict[str, list[int]] = {}
    for index, rule in enumerate(problem.rules):
        if rule.priority is None:
            column = "sport" if rule.column in SPORT_COLUMNS else rule.column
            by_column.setdefault(column, []).append(index)
    for column, indexes in by_column.items():
        rules, without = [problem.rules[at] for at in indexes], _loosened(problem, set(indexes))
        # Other sizes can change what an even spread is, and then its values do not compare.
        same_shares = not rules[0].is_size or fair_shares(without) == fair_shares(problem)
        yield Question(
            f"rules on {column}",
            f"the {'limits' if rules[1:] else 'limit'} on {_limited(column, rules[0])}",
            without,
            tuple(part for part in parts if same_shares or part.term.kind != "spread"),
            problem.is_confidential(column),
        )


def _limited(column: str, rule: Rule) -> str:
    if rule.is_size:
        return "company size"
    if column == "sport":
        return "sports"
    if rule.measure == "average":
        return f"average {score_name(rule.of)}"
    return score_name(rule.subject.column) if rule.subject.value else group_name(rule.of)


def _loosened(problem: Problem, indexes: set[int]) -> Problem:
    """The rules stay, with limits that always hold, since a goal may seek what rules name."""

    def loose(rule: Rule) -> Rule:
        least = int(rule.is_size and bool(rule.min))  # no company is to be left empty
        if rule.measure == "average":
            score = problem.columns.score(rule.of)
            least = math.floor(min(score.units.values(), default=0) / score.scale)
        return replace(rule, min=least, max=None, never_alone=False)

    rules = (loose(rule) if at in indexes else rule for at, rule in enumerate(problem.rules))
    return problem.varied(rules=tuple(rules))
