"""Refuses input that makes no sense, and warns of input that is probably a slip."""

import math
from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches
from typing import get_args

from solver.columns import MAX_WHOLE_DIGITS, SPORT_COLUMNS, fold
from solver.errors import InputError
from solver.options import Balance, Engine, Formulation, Goal, Options
from solver.problem import Problem, Rule
from solver.wording import companies_text, listing, score_name

MAX_STUDENTS = 50_000
MAX_COMPANIES = 1_000
MAX_RULES = 500
MAX_LIMITS = 1_000
CHOICES = {"goal": Goal, "balance": Balance, "engine": Engine, "formulation": Formulation}


def validate(problem: Problem) -> list[str]:
    """Raise `InputError` for the first fault, or return the warnings."""
    _check_sizes(problem)
    for place, rule in enumerate(problem.rules, 1):
        if fault := rule_fault(problem, rule):
            raise InputError(f"Rule {place} ({rule.measure} of {rule.of}): {fault}")
    if len(problem.limits) > MAX_LIMITS:
        raise InputError(
            f"Rules with * cover more than {MAX_LIMITS:,} groups. Use columns with fewer values."
        )
    _check_people(problem)
    for score, weight in problem.weights.items():
        if not _usable(weight) or weight < 0:
            raise InputError(f"The weight of {score} is {weight}. Make it a number, 0 or more.")
    return list(dict.fromkeys(_warnings(problem)))


def validate_options(problem: Problem, options: Options) -> None:
    """Raise `InputError` unless the options make sense, and the goal has what it needs."""
    for name, kind in CHOICES.items():
        if getattr(options, name) not in get_args(kind):
            raise InputError(f"The {name} must be one of: {', '.join(get_args(kind))}.")
    if not options.time_limit > 0:
        raise InputError("The time limit must be more than 0 seconds.")
    if options.goal == "repair" and problem.alphas.isdisjoint(problem.from_plan or ()):
        raise InputError("Repair needs an earlier plan of this class. Give one to start from.")
    homes, needed = sum(1 for s in problem.students if s.home), 2 * len(problem.companies)
    if options.goal == "hometown" and homes < needed:
        raise InputError(
            f"Varied home towns need at least {needed} known ones, two for each company, and the "
            f"class has {homes}. Add US ZIP codes in a home_zip column, or choose another goal."
        )


def rule_fault(problem: Problem, rule: Rule) -> str | None:
    """What is wrong with one rule and how to mend it, or None."""
    ends = [end for end in (rule.min, rule.max) if end is not None]
    if rule.measure not in ("count", "share", "average"):
        return "the measure must be count, share or average."
    if not ends:
        return "give a minimum, a maximum or both."
    if not all(map(_usable, ends)):
        return f"each limit must be a finite number of at most {MAX_WHOLE_DIGITS} digits."
    if ends != sorted(ends):
        return f"the minimum {rule.min:g} is above the maximum {rule.max:g}. Swap them."
    if rule.measure != "average" and ends[0] < 0:
        return "a count or a share cannot be negative."
    if rule.measure == "share" and ends[-1] > 100:
        return "a share is a percentage, from 0 to 100."
    if unknown := set(rule.companies or ()).difference(problem.companies):
        return f"there is no company {min(unknown)}. Correct the rule's companies."
    return _column_fault(problem, rule)


def _usable(value: float) -> bool:
    return abs(value) < 10**MAX_WHOLE_DIGITS and math.isfinite(value)


def _column_fault(problem: Problem, rule: Rule) -> str | None:
    columns = problem.columns
    column, colon, value = rule.of.partition(":")
    if not columns.has(column):
        known = ["students", "sport", *columns.names]
        close = get_close_matches(fold(column), known, n=1)
        remedy = f'Did you mean "{close[0]}"?' if close else f"Use one of {listing(known)}."
        return f'the roster has no column "{column}". {remedy}'
    if colon and (not value.strip() or rule.column == "students"):
        return "write a group as students, a yes/no column, or column:value."
    if rule.measure == "average":
        if colon or rule.column in {"students", *SPORT_COLUMNS}:
            return "an average needs a score column, such as aom."
        try:
            columns.score(column)
        except InputError as error:
            return str(error)
    elif not colon and (
        rule.column in SPORT_COLUMNS or (columns.values(column) and columns.kind(column) != "flag")
    ):
        return f'"{column}" is not a yes/no column. Write {column}:VALUE or {column}:*.'
    return None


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
        where = f"Pin {place} ({pin.alpha})"
        named = {*pin.not_in, *([] if pin.company is None else [pin.company])}
        if pin.alpha not in problem.alphas:
            raise InputError(f"{where}: nobody in this class has that alpha. Correct or remove it.")
        if not named:
            raise InputError(f"{where}: give a company, or the companies to avoid.")
        if unknown := named.difference(problem.companies):
            raise InputError(f"{where}: there is no company {min(unknown)}. Correct the pin.")


def _warnings(problem: Problem) -> Iterator[str]:
    columns = problem.columns
    for score, weight in problem.weights.items():
        if weight > 0 and score not in problem.balanced_scores:
            yield f"Nobody has a score for {score_name(score)}, so it is left out of the balance."
    for rule in problem.rules:
        if rule.measure == "average":
            if not columns.score(rule.of).units:
                yield f"Nobody has a score for {score_name(rule.of)}, so its rule has no effect."
        elif not any(columns.group(of) for of in columns.expand(rule.of)):
            yield f'No student matches "{rule.of}". Check the spelling in its rule.'
    flagged = columns.group("stay_in_battalion")
    if free := [s.alpha for s in problem.students if s.company is None and s.alpha in flagged]:
        yield f"No company yet, so no battalion to stay in: {listing(sorted(free))}."
    if gone := {s.company for s in problem.students if s.company is not None} - {
        *problem.companies
    }:
        yield f"Nobody will be placed in {companies_text(gone)}: not in the list of companies."
