"""Counting, without the rules whose clashes would tell of a student."""

from collections.abc import Iterator
from dataclasses import replace

from scenarios.queries.inference.steering import is_local
from solver import Problem, Rule
from solver.diagnosis.counting import count_conflicts
from solver.options import Goal
from solver.result import Conflict


def confidential_rules(problem: Problem) -> list[Rule]:
    return [rule for rule in problem.rules if problem.is_confidential(rule.of)]


def without_confidential_columns(problem: Problem) -> Problem:
    """Pairs stay, so what is worked out from this must be recorded: see `operations.glimpses`."""
    is_hidden = problem.is_confidential
    return problem.varied(
        rules=tuple(rule for rule in problem.rules if not is_hidden(rule.of)),
        wishes=tuple(wish for wish in problem.wishes if not is_hidden(wish.of or "")),
        weights={score: each for score, each in problem.weights.items() if not is_hidden(score)},
    )


def without_confidential(problem: Problem) -> Problem:
    """Whatever is worked out from this may be shown to any reader."""
    return without_confidential_columns(problem).varied(pairs=())


def shown_conflicts(problem: Problem, goal: Goal, confidential: bool) -> list[Conflict]:
    """Without the permission, a confidential rule clashes only with the class as a whole."""
    if confidential:
        return count_conflicts(problem, goal)
    hidden = confidential_rules(problem)
    found = list(_numbered_as_in(problem, without_confidential(problem), goal))
    general = (r for r in problem.rules if (r in hidden or r.is_size) and not is_local(problem, r))
    whole_class = tuple(rule for rule in general if not rule.brigade)
    bare = problem.varied(rules=whole_class, pins=(), pairs=())
    for conflict in _numbered_as_in(problem, bare, goal) if hidden else ():
        if not conflict.alphas and any(problem.rules[at] in hidden for at in conflict.rules):
            found.append(conflict)
    return found


def _numbered_as_in(whole: Problem, part: Problem, goal: Goal) -> Iterator[Conflict]:
    places = [at for at, rule in enumerate(whole.rules) if rule in part.rules]
    for conflict in count_conflicts(part, goal):
        yield replace(conflict, rules=tuple(places[at] for at in conflict.rules))
