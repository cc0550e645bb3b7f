"""Ranked choices of company. With only sizes to keep, this is a transportation problem."""

from collections import Counter

import numpy as np

from solver.compiled import Compiled
from solver.search.costs import PriceList
from solver.student import Student
from solver.terms.base import PlanView, PricedTerm
from solver.wording import listing, number

ORDINALS = ("first", "second", "third")


class Choices(PricedTerm):
    kind = "choices"
    title = "Choices of company"
    description = "Students get a company as high on their own list as possible."

    def lacks(self) -> str | None:
        chosen = any(student.choices for student in self.problem.students)
        return None if chosen else "Nobody has chosen a company. Add a column called choices."

    def value(self, view: PlanView) -> float:
        return sum(rank_of(each, view.plan[each.alpha]) for each in self.problem.students)

    def span(self) -> float:
        return sum(len(student.choices) for student in self.problem.students)

    def prices(self, compiled: Compiled) -> PriceList:
        ranks = np.zeros(compiled.open.shape, dtype=np.int32)
        for student in compiled.students:
            row, unchosen = ranks[compiled.unit_of[student.alpha]], len(student.choices) + 1
            row += unchosen
            for rank, company in enumerate(student.choices, 1):
                row[compiled.place_of[company]] -= unchosen - rank
        return ranks

    def state(self, view: PlanView) -> str:
        choosers = [student for student in self.problem.students if student.choices]
        got = Counter(_outcome(student, view.plan[student.alpha]) for student in choosers)
        outcomes = (*(f"their {each} choice" for each in ORDINALS), "a later one", "none of theirs")
        parts = listing(f"{number(got[n])} {text}" for n, text in enumerate(outcomes) if got[n])
        total = number(self.value(view))
        return (
            f"Of {number(len(choosers))} who chose, the plan gives {parts}. Ranks add to {total}."
        )


def rank_of(student: Student, company: int) -> int:
    """A first choice is 1, and a company not chosen is one more than the student's last."""
    return (*student.choices, company).index(company) + 1


def _outcome(student: Student, company: int) -> int:
    if company not in student.choices:
        return len(ORDINALS) + 1
    return min(rank_of(student, company) - 1, len(ORDINALS))
