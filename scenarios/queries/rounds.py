"""Where students were before a round: one shuffle of a class, with its edits and repairs.

A round goes by the id of its first run.
"""

from collections import defaultdict
from dataclasses import replace

from scenarios.models import Publication, Run
from scenarios.queries.identities import (
    Place,
    assignments_today,
    register,
    snapshot_today,
    starts_of,
)
from solver import Problem


class Rounds:
    """A class's rounds, in two queries. `publications` leaves out those that were withdrawn."""

    def __init__(self, year: int) -> None:
        repairs = Run.objects.filter(scenario__class_year=year).exclude(from_plan=None)
        self._repaired = dict(repairs.values_list("pk", "from_plan__run"))
        published = Publication.objects.filter(class_year=year).select_related("plan__run")
        self._ever = list(published.order_by("pk"))
        self.publications = [each for each in self._ever if not each.withdrawn_at]
        # Only the current publication can be put into effect, so these are in order of effect.
        self.effects = [each for each in self.publications if each.in_effect]

    def lineage(self, run_id: int) -> list[int]:
        """The run, then each that it repairs."""
        runs = [run_id]
        while runs[-1] in self._repaired:
            runs.append(self._repaired[runs[-1]])
        return runs

    def round_of(self, run_id: int) -> int:
        return self.lineage(run_id)[-1]

    def published_in(self, run_id: int) -> list[Publication]:
        """The publications of the run's round, oldest first."""
        own = self.round_of(run_id)
        return [each for each in self.publications if self.round_of(each.plan.run_id) == own]

    def in_effect(self, run_id: int) -> Publication | None:
        """The publication that last moved the class, if it is of the run's round."""
        return next((each for each in self.effects[-1:] if each in self.published_in(run_id)), None)

    def next_amendment(self, run_id: int) -> int:
        """The count starts again with a new round, once the one before it is in effect."""
        series = self._ever
        if self.effects:
            last = self.effects[-1]
            ongoing, amends = self.round_of(last.plan.run_id), self.in_effect(run_id) is not None
            series = [
                each
                for each in series
                if each.pk >= last.pk and (self.round_of(each.plan.run_id) == ongoing) == amends
            ]
        return max((each.amendment + 1 for each in series), default=0)

    def published_since(self, run: Run) -> list[Publication]:
        """Those of the run, or of runs that it repairs, that could move students after it began."""
        lineage = self.lineage(run.pk)
        return [
            each
            for each in self.publications
            if each.plan.run_id in lineage
            and (each.effective_at > run.created_at if each.effective_at else each.is_current)
        ]

    def moved_otherwise(self, run: Run) -> set[str]:
        """Today's alphas of those who have moved since the run, other than as its plans ask."""
        since, starts = self.published_since(run), starts_of(run)
        places = {pk: person.place for pk, person in register().by_id.items()}
        for step in (step for each in reversed(since) for step in each.effect):
            if step.student_id in places and places[step.student_id].company == step.target:
                places[step.student_id] = Place(step.source, step.former_companies)
        asked, moved = _targets(since), set()
        for alpha, person in register().people_of(run).items():
            start, place = starts[alpha][1], places[person.id]
            went_early = place.company != start.company and place.company in asked[person.alpha]
            if place != start and not went_early:
                moved.add(person.alpha)
        return moved

    def origins(self, run: Run) -> dict[str, Place]:
        """By today's alpha, where those whom the run's round has moved were before it."""
        published, everyone = self.published_in(run.pk), register()
        if not published:
            return {}
        asked, began = _targets(published), self.in_effect(run.pk) is not None
        origins = {
            s.alpha: Place(s.company, s.former_companies)
            for s in snapshot_today(run).students
            if (person := everyone.by_alpha.get(s.alpha))
            and (began or person.place.company in asked[s.alpha])
        }
        # A company that was corrected between the run and the move is the truer one.
        first = next((each.effect for each in published if began and each.in_effect), [])
        for step in first:
            person = everyone.by_id.get(step.student_id)
            if person and step.source not in asked[person.alpha]:
                origins[person.alpha] = Place(step.source, step.former_companies)
        return origins

    def before_round(self, problem: Problem, run: Run) -> Problem:
        """Today's problem, with each student where they were before the run's round.

        Else everyone would have to leave their new company, and would have new old company-mates.
        Whoever joined a class that has moved had no company before.
        """
        origins, began = self.origins(run), self.in_effect(run.pk) is not None
        students = []
        for s in problem.students:
            default = Place(None if began else s.company, s.former_companies)
            company, former = origins.get(s.alpha, default)
            students.append(replace(s, company=company, former_companies=former))
        return replace(problem, students=tuple(students))

    def earlier_companies(self) -> list[dict[str, int]]:
        """For each round in effect, oldest first: the company that each student left, by alpha."""
        last = {self.round_of(each.plan.run_id): each.plan.run for each in self.effects}
        return [
            {s.alpha: s.company for s in snapshot_today(run).students if s.company is not None}
            for run in last.values()
        ]


def _targets(publications: list[Publication]) -> dict[str, set[int]]:
    """By today's alpha, the companies that any of these publications gives a student."""
    targets = defaultdict(set)
    for each in publications:
        for alpha, company in assignments_today(each.plan).items():
            targets[alpha].add(company)
    return targets
