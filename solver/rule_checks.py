"""The one check of a rule, and of a pin, for files, pages, the admin, REST and Python alike."""

import math
from dataclasses import dataclass
from difflib import get_close_matches
from typing import get_args

from solver.columns import MAX_WHOLE_DIGITS, SPORT_COLUMNS, Columns, Subject, fold
from solver.errors import InputError
from solver.problem import Measure, Pin, Problem, Rule
from solver.wording import listing

MAX_PRIORITY = 99


@dataclass(frozen=True)
class FieldFault:
    """The field that is wrong. `text` says why and how to mend it, and can follow a colon."""

    field: str
    text: str


def rule_fault(rule: Rule, problem: Problem | None = None) -> FieldFault | None:
    """Without a problem, only what is wrong with the rule in any class."""
    if rule.measure not in get_args(Measure):
        return FieldFault("measure", "the measure must be count, share or average.")
    if rule.never_alone and (rule.measure != "count" or rule.is_size):
        return FieldFault("never_alone", "never_alone is for the count of a group, as in gender:F.")
    if fault := _limits_fault(rule) or priority_fault(rule.priority):
        return fault
    if problem is None:
        return None
    if unknown := set(rule.companies or ()).difference(problem.companies):
        company = problem.names.company(min(unknown))
        return FieldFault("companies", f"there is no {company}. Correct the rule's companies.")
    text = blind_fault(rule.of, problem) or _subject_fault(rule, problem.columns)
    return FieldFault("of", text) if text else None


def pin_fault(pin: Pin, problem: Problem | None = None) -> FieldFault | None:
    """Without a problem, only what is wrong with the pin in any class."""
    if problem and pin.alpha not in problem.alphas:
        return FieldFault("alpha", "nobody in this class has that alpha. Correct or remove it.")
    if pin.company is None and not pin.not_in:
        return FieldFault("company", "give a company, or the companies to avoid.")
    for field, company in (("company", pin.company), *(("not_in", c) for c in pin.not_in)):
        if problem and company is not None and company not in problem.companies:
            text = f"there is no {problem.names.company(company)}. Correct the pin."
            return FieldFault(field, text)
    return None


def priority_fault(priority: int | None) -> FieldFault | None:
    if priority is None or priority in range(1, MAX_PRIORITY + 1):
        return None
    return FieldFault("priority", f"the priority must be a whole number from 1 to {MAX_PRIORITY}.")


def blind_fault(of: str, problem: Problem) -> str | None:
    if not problem.is_blind_to(of):
        return None
    return (
        f'the plan is blind to "{Subject.parse(of).column}", so nothing can ask for it. '
        "Remove this, or take the column off the blind ones."
    )


def column_fault(column: str, columns: Columns) -> str | None:
    if columns.has(column):
        return None
    known = ["students", "sport", *columns.names]
    close = get_close_matches(fold(column), known, n=1)
    remedy = f'Did you mean "{close[0]}"?' if close else f"Use one of {listing(known)}."
    return f'the roster has no column "{column}". {remedy}'


def is_usable(value: float) -> bool:
    return abs(value) < 10**MAX_WHOLE_DIGITS and math.isfinite(value)


def _limits_fault(rule: Rule) -> FieldFault | None:
    ends = {name: end for name, end in (("min", rule.min), ("max", rule.max)) if end is not None}
    if not ends and not rule.never_alone:
        return FieldFault("min", "give a minimum, a maximum or both.")
    for name, end in ends.items():
        if not is_usable(end):
            text = f"each limit must be a finite number of at most {MAX_WHOLE_DIGITS} digits."
            return FieldFault(name, text)
    if len(ends) == 2 and ends["min"] > ends["max"]:
        text = f"the minimum {rule.min:g} is above the maximum {rule.max:g}. Swap them."
        return FieldFault("min", text)
    for name, end in ends.items():
        if rule.measure != "average" and end < 0:
            return FieldFault(name, "a count or a share cannot be negative.")
        if rule.measure == "share" and end > 100:
            return FieldFault(name, "a share is a percentage, from 0 to 100.")
    return None


def _subject_fault(rule: Rule, columns: Columns) -> str | None:
    column, value = rule.subject.column, rule.subject.value
    if fault := column_fault(column, columns):
        return fault
    if value == "" or (value and rule.column == "students"):
        return "write a group as students, a yes/no column, or column:value."
    if rule.measure == "average":
        if value or rule.column in {"students", *SPORT_COLUMNS}:
            return "an average needs a score column, such as aom."
        try:
            columns.score(column)
        except InputError as error:
            return str(error)
    elif not value and (
        rule.column in SPORT_COLUMNS or (columns.values(column) and columns.kind(column) != "flag")
    ):
        return f'"{column}" is not a yes/no column. Write {column}:VALUE or {column}:*.'
    return None
