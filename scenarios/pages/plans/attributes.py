"""The columns that a planner has picked to see on the board, for students and for companies."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from django.contrib import messages

from scenarios.files.evenness import by_column, figure_text, short_name
from scenarios.pages.responses import PageRequest
from solver import Audit, Problem, Rule, Student
from solver.columns import ATHLETES, Subject, fold
from solver.evaluator.evenness import Evenness
from solver.evaluator.figures import figure
from solver.spreads import fair_shares
from solver.wording import number, sentence_case

MOST_SHOWN = 4
FORMER = "(former company)"
SESSION_KEY = "board_columns"


@dataclass(frozen=True)
class HeadCount:
    """`mark` is an arrow where the company has more or fewer than its share."""

    label: str
    figure: str
    mark: str = ""


@dataclass(frozen=True)
class Attribute:
    """`lines` come from the reader's audit, so a confidential or blind column never gets here."""

    key: str
    title: str
    problem: Problem
    lines: Sequence[Evenness] = ()

    def of(self, student: Student) -> str:
        """Short, to stand beside a name."""
        if self.key == FORMER:
            old = student.company
            return "" if old is None else f"from {self.problem.names.name(old)}"
        if self.key == "sport":
            return ", ".join(student.sports)
        if self._is_score:
            score = self.problem.columns.score(self.key)
            known = score.units.get(student.alpha)
            return "" if known is None else number(known / score.scale)
        return next((name for name, alphas in self._groups if student.alpha in alphas), "")

    def head_counts(self, company: int, alphas: Sequence[str]) -> list[HeadCount]:
        if self._is_score:
            average = figure(self.problem, Rule("average", self.key), alphas)
            if average is None:
                return []
            line = next(line for line in self.lines if line.kind == "average")
            return [HeadCount(self.title, figure_text(line, float(average)))]
        return [
            HeadCount(self._name(line), number(line.counts[company]), self._mark(line, company))
            for line in self.lines
            if self.key != "sport" or line.key == ATHLETES
        ]

    def _mark(self, line: Evenness, company: int) -> str:
        if company not in line.uneven:
            return ""
        share = sum(line.counts.values()) * self._shares[company]
        return "▲" if line.counts[company] > share else "▼"

    @cached_property
    def _shares(self) -> dict[int, Fraction]:
        return fair_shares(self.problem)

    @cached_property
    def _is_score(self) -> bool:
        return any(line.kind == "average" for line in self.lines)

    @cached_property
    def _groups(self) -> list[tuple[str, frozenset[str]]]:
        return [(self._name(line), self.problem.columns.group(line.key)) for line in self.lines]

    def _name(self, line: Evenness) -> str:
        is_flag = Subject.parse(line.key).value is None
        return short_name(line).removesuffix(" students") if is_flag else short_name(line)


def offered_attributes(problem: Problem, audit: Audit) -> list[Attribute]:
    columns = by_column(line for line in audit.evenness if line.kind != "size")
    found = [
        Attribute(fold(lines[0].column), sentence_case(name), problem, lines)
        for name, lines in columns.items()
    ]
    return [Attribute(FORMER, "Former company", problem), *found]


def picked_attributes(request: PageRequest, offered: Sequence[Attribute]) -> list[Attribute]:
    """The choice lasts as long as the sign-in. At first: gender, and a score that is balanced."""
    if "columns" in request.GET:
        keys = [each.key for each in offered if each.key in request.GET.getlist("show")]
        request.session[SESSION_KEY] = keys[:MOST_SHOWN]
        if keys[MOST_SHOWN:]:
            messages.info(
                request, f"There is room for {MOST_SHOWN} columns, so the first are shown."
            )
    usual = ["gender", *map(fold, list(offered[0].problem.balanced_scores)[:1])]
    keys = request.session.get(SESSION_KEY, usual)
    return [each for each in offered if each.key in keys]
