"""What a new rule can be about, given the class's columns, and the limits that it starts with."""

import math
from dataclasses import dataclass

from scenarios.files.homes import DISTANCE_COLUMN
from scenarios.files.schemas import FLAGS, SCORES
from scenarios.queries.brigade import current_brigade
from solver import Problem, Rule
from solver.column_roles import is_label, score_columns
from solver.columns import Columns
from solver.suggestions import average_band
from solver.wording import group_name, score_name, sentence_case

NO_SUBJECTS = frozenset({"home_zip"})
VALUES_AT_MOST = 100
CODES_AT_MOST = 20
RARE_BELOW = 10
SPARE_POINTS = 10


@dataclass(frozen=True)
class Subjects:
    """Each option is a key such as `group|sport:Rugby` or `score|aom`, and its label."""

    heading: str
    options: list[tuple[str, str]]


def class_scores(year: int) -> list[str]:
    brigade = current_brigade()
    return brigade.keep(("scores", year), lambda: _scores_in(Columns(brigade.students(year))))


def _scores_in(columns: Columns) -> list[str]:
    return score_columns(columns)


def subjects_of(problem: Problem, confidential: bool) -> list[Subjects]:
    columns = problem.columns
    flags = [name for name in columns.names if name in FLAGS or columns.kind(name) == "flag"]
    scores = [(f"score|{name}", f"Average {score_name(name)}") for name in _scores_in(columns)]
    found = [_groups("Groups", ["students", *flags]), Subjects("Scores", scores)]
    for name in ("sport", *columns.names):
        if name not in (*flags, *SCORES, *NO_SUBJECTS, DISTANCE_COLUMN):
            heading = sentence_case(name.replace("_", " "))
            found.append(_groups(heading, _values_of(problem, name, confidential)))
    return [each for each in found if each.options]


def starting_rule(problem: Problem, key: str, share: bool) -> Rule:
    """An even spread with a little room."""
    kind, _, of = key.partition("|")
    if kind == "score":
        usable = of in _scores_in(problem.columns) and problem.companies
        return (average_band(problem, of) if usable else None) or Rule("average", of)
    columns = problem.columns
    sizes = [len(columns.group(each) & problem.alphas) for each in columns.expand(of)] or [0]
    if share:
        low, high = (
            100 * size / max(len(problem.students), 1) for size in (min(sizes), max(sizes))
        )
        low, high = max(round(low) - SPARE_POINTS, 0), min(round(high) + SPARE_POINTS, 100)
        return Rule("share", of, low or None, high)
    return Rule("count", of, max=math.ceil(max(sizes) / max(len(problem.companies), 1)) + 1)


def _groups(heading: str, groups: list[str]) -> Subjects:
    return Subjects(heading, [(f"group|{of}", sentence_case(group_name(of))) for of in groups])


def _values_of(problem: Problem, column: str, confidential: bool) -> list[str]:
    columns = problem.columns
    groups = [f"{column}:{value}" for value in columns.values(column)]
    most = CODES_AT_MOST if columns.kind(column) == "score" else VALUES_AT_MOST
    if not 0 < len(groups) <= most or (column != "sport" and is_label(columns, column)):
        return []
    if problem.is_confidential(column) and not confidential:
        # A rule on a handful of students would point at them.
        groups = [of for of in groups if len(columns.group(of)) >= RARE_BELOW]
    return [f"{column}:*", *groups]
