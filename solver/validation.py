"""Refuses input that makes no sense, and warns of input that is probably a slip."""

from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches
from typing import get_args

from solver import rule_checks
from solver.columns import fold
from solver.errors import InputError
from solver.goals import GOALS
from solver.options import Balance, Engine, Formulation, Goal, Options
from solver.problem import Problem
from solver.wishes import check_wishes, wish_warnings
from solver.wording import listing, score_name

MAX_STUDENTS = 50_000
MAX_COMPANIES = 1_000
MAX_RULES = 500
MAX_LIMITS = 1_000
CHOICES = {"goal": Goal, "balance": Balance, "engine": Engine, "formulation": Formulation}


def validate(problem: Problem) -> list[str]:
    """Raise `InputError` for the first fault, or return the warnings."""
    _check_sizes(problem)
    for place, rule in enumerate(problem.rules, 1):
        if fault := rule_checks.rule_fault(rule, problem):
            raise InputError(f"Rule {place} ({rule.measure} of {rule.of}): {fault.text}")
    if len(problem.limits) > MAX_LIMITS:
        raise InputError(
            f"Rules with * cover more than {MAX_LIMITS:,} groups. Use columns with fewer values."
        )
    _check_people(problem)
    check_wishes(problem)
    for score, weight in problem.weights.items():
        if not rule_checks.is_usable(weight) or weight < 0:
            raise InputError(f"The weight of {score} is {weight}. Make it a number, 0 or more.")
        if weight and (blind := rule_checks.blind_fault(score, problem)):
            raise InputError(f"The weight of {score}: {blind}")
    return list(dict.fromkeys(_warnings(problem)))


def validate_options(problem: Problem, options: Options) -> list[str]:
    """Raise `InputError` unless the goal has what it needs, or return the warnings."""
    for name, kind in CHOICES.items():
        if getattr(options, name) not in get_args(kind):
            raise InputError(f"The {name} must be one of: {', '.join(get_args(kind))}.")
    if not options.time_limit > 0:
        raise InputError("The time limit must be more than 0 seconds.")
    if lacks := GOALS[options.goal].lacks(problem.blinded()):
        raise InputError(lacks)
    return list(wish_warnings(problem, options))


def _check_sizes(problem: Problem) -> None:
    if not problem.students:
        raise InputError("There are no students to place. Check the roster and the class year.")
    if not problem.companies:
        raise InputError("There are no companies. Set `companies` in the rules, as in 30.")
    for name, count, most in (
        ("students", len(problem.students), MAX_STUDENTS),
        ("companies", len(problem.companies), MAX_COMPANIES),
        ("rules", len(problem.rules), MAX_RULES),
    ):
        if count > most:
            raise InputError(f"There are {count:,} {name}; the limit is {most:,}. Use fewer.")
    if len(set(problem.companies)) < len(problem.companies):
        raise InputError("A company is listed twice. List each once.")


def _check_people(problem: Problem) -> None:
    counts = Counter(student.alpha for student in (*problem.students, *problem.others))
    if repeated := sorted(alpha for alpha, count in counts.items() if count > 1):
        raise InputError(f"Alpha {listing(repeated)} is used twice. Give each student their own.")
    for place, pair in enumerate(problem.pairs, 1):
        if pair.alpha_1 == pair.alpha_2:
            raise InputError(f"Pair {place} names one student twice. Correct or remove it.")
        if pair.alpha_1 not in counts or pair.alpha_2 not in counts:
            raise InputError(f"Pair {place} names someone not in the roster. Correct or remove it.")
    for place, pin in enumerate(problem.pins, 1):
        if fault := rule_checks.pin_fault(pin, problem):
            raise InputError(f"Pin {place} ({pin.alpha}): {fault.text}")


def _warnings(problem: Problem) -> Iterator[str]:
    columns = problem.columns
    for name in problem.blind:
        if fold(name) == "company" and not columns.has(name):
            yield "The solver cannot be blind to the current company. Leave that column out."
        elif not columns.has(name) and (close := get_close_matches(name, columns.names, n=1)):
            yield f'There is no column "{name}" to be blind to. Did you mean "{close[0]}"?'
    for score, weight in problem.weights.items():
        if weight > 0 and score not in problem.balanced_scores:
            yield f"Nobody has a score for {score_name(score)}, so it is left out of the balance."
    for rule in problem.rules:
        if rule.measure == "average":
            if not columns.score(rule.of).units:
                yield f"Nobody has a score for {score_name(rule.of)}, so its rule has no effect."
        elif not any(columns.group(of) for of in columns.expand(rule.of)):
            yield f'No student matches "{rule.of}". Check the spelling in its rule.'
    sized = [rule.companies or problem.companies for rule in problem.rules if rule.is_size]
    if sized and (unsized := set(problem.companies).difference(*sized)):
        yield (
            f"Nothing limits the size of {problem.names.companies(unsized)}, since a rule on size "
            "takes the place of equal sizes. Add one for all companies."
        )
    flagged = columns.group("stay_in_battalion")
    if free := [s.alpha for s in problem.students if s.company is None and s.alpha in flagged]:
        yield f"No company yet, so no battalion to stay in: {listing(sorted(free))}."
    if gone := {s.company for s in problem.students if s.company is not None} - {
        *problem.companies
    }:
        closed = problem.names.companies(gone)
        yield f"Nobody will be placed in {closed}: not in the list of companies."
