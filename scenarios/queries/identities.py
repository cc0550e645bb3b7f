"""Who the students of a run are today. A plan's rows belong to students, whatever their alpha."""

import copy
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple
from uuid import UUID

from scenarios.models import ClassYear, Edit, Plan, Run, Snapshot, Student
from scenarios.models.recording import roster_stamp
from scenarios.queries.snapshots import assignments_of, snapshot_problem
from solver import Pair, Pin, Problem, Waiver
from solver.evaluator.rules import Breach
from solver.result import Move

NAMED_IN_A_CAUSE = re.compile(r"\S+(?=( and \S+)? (must|is pinned|goes to) )")


class Place(NamedTuple):
    company: int | None
    former_companies: tuple[int, ...]


@dataclass(frozen=True)
class Person:
    """A student today. `year` is None once they have left or graduated."""

    id: int
    alpha: str
    name: str
    year: int | None
    place: Place


class Register:
    """Every stored student, until the roster changes."""

    def __init__(self) -> None:
        graduated = set(ClassYear.objects.filter(graduated=True).values_list("pk", flat=True))
        columns = ("pk", "alpha", "name", "class_year", "has_left", "company", "former_companies")
        self.by_id = {
            pk: Person(
                pk, alpha, name, None if left or year in graduated else year, Place(at, (*former,))
            )
            for pk, alpha, name, year, left, at, former in Student.objects.values_list(*columns)
        }
        self.by_alpha = {person.alpha: person for person in self.by_id.values()}
        self._people: dict[UUID, dict[str, Person]] = {}
        self._corrections: dict[UUID, dict[str, str]] = {}

    def people_of(self, run: Run) -> dict[str, Person]:
        """By their alpha in the run. Whoever was deleted and entered again is found by alpha."""
        if run.key not in self._people:
            ids = {alpha: pk for alpha, (pk, _) in starts_of(run).items()}
            found, taken = {}, set(ids.values())
            for alpha, pk in ids.items():
                namesake = self.by_alpha.get(alpha)
                if pk in self.by_id:
                    found[alpha] = self.by_id[pk]
                elif namesake and namesake.id not in taken:
                    found[alpha] = namesake
            self._people[run.key] = found
        return self._people[run.key]

    def corrections(self, run: Run) -> dict[str, str]:
        """Today's alpha for each that differs from the run's. No two students get the same."""
        if run.key not in self._corrections:
            self._corrections[run.key] = self._corrected(run)
        return self._corrections[run.key]

    def _corrected(self, run: Run) -> dict[str, str]:
        people = self.people_of(run)
        changed = {alpha: each.alpha for alpha, each in people.items() if each.alpha != alpha}
        displaced = (starts_of(run).keys() - people.keys()) & set(changed.values())
        return changed | {alpha: f"{alpha} (deleted)" for alpha in displaced}


def register() -> Register:
    stamp = roster_stamp()
    return Register() if stamp is None else _register_at(stamp)


@lru_cache(maxsize=1)
def _register_at(stamp: object) -> Register:
    return Register()


def starts_of(run: Run) -> dict[str, tuple[int, Place]]:
    """By alpha: each student's id, and where they were when the run began."""
    return _starts(run.pk, run.key)


@lru_cache(maxsize=64)
def _starts(run_id: int, key: UUID) -> dict[str, tuple[int, Place]]:
    rows = Snapshot.objects.values_list("students", flat=True).get(pk=run_id)
    return {alpha: (pk, Place(at, tuple(former))) for alpha, (pk, at, former) in rows.items()}


def record_starts(problem: Problem) -> dict[str, tuple[object, ...]]:
    """What `starts_of` reads back."""
    people = register().by_alpha
    return {s.alpha: (people[s.alpha].id, *people[s.alpha].place) for s in problem.students}


def assignments_today(plan: Plan) -> dict[str, int]:
    """Each student's new company, by the alpha that they have today."""
    alphas = register().corrections(plan.run)
    return {alphas.get(alpha, alpha): to for alpha, to in assignments_of(plan).items()}


def snapshot_today(run: Run) -> Problem:
    """The run's problem, with the alphas that its students have today."""
    return with_alphas(snapshot_problem(run), register().corrections(run))


def alpha_in_run(run: Run, alpha: str) -> str:
    """The run's alpha for a student. Today's are shown, so they win where two are the same."""
    return next((old for old, new in register().corrections(run).items() if new == alpha), alpha)


def alpha_today(run: Run, alpha: str) -> str:
    """Today's alpha for a student, who may be given by the run's."""
    return register().corrections(run).get(alpha_in_run(run, alpha), alpha)


def breaches_today(breaches: Iterable[Breach], alphas: Mapping[str, str]) -> tuple[Breach, ...]:
    """With these corrections. The text of a breach begins with its students."""

    def corrected(breach: Breach) -> Breach:
        today = tuple(alphas.get(alpha, alpha) for alpha in breach.alphas)
        rest = breach.text.removeprefix(" and ".join(breach.alphas))
        return replace(breach, alphas=today, text=" and ".join(today) + rest)

    return tuple(
        each if alphas.keys().isdisjoint(each.alphas) else corrected(each) for each in breaches
    )


def edit_today(edit: Edit, alphas: Mapping[str, str]) -> Edit:
    """A copy with these corrections, for reading only."""
    shown = copy.copy(edit)
    shown.alpha, shown.partner = (alphas.get(alpha, alpha) for alpha in (edit.alpha, edit.partner))
    return shown


def move_today(move: Move, alphas: Mapping[str, str]) -> Move:
    """With these corrections, in the places where `solver.causes` names students."""
    text = NAMED_IN_A_CAUSE.sub(lambda found: alphas.get(found[0], found[0]), move.text)
    return replace(move, alpha=alphas.get(move.alpha, move.alpha), text=text)


def with_alphas(problem: Problem, alphas: Mapping[str, str]) -> Problem:
    """In the order in which the portal builds a problem, so that the two can be compared."""
    if not alphas:
        return problem

    def new(alpha: str) -> str:
        return alphas.get(alpha, alpha)

    students = (replace(s, alpha=new(s.alpha)) for s in problem.students)
    pairs = (replace(p, alpha_1=new(p.alpha_1), alpha_2=new(p.alpha_2)) for p in problem.pairs)
    pins = (replace(pin, alpha=new(pin.alpha)) for pin in problem.pins)
    waivers = (Waiver(new(w.alpha), w.partner and new(w.partner)) for w in problem.waivers)
    return replace(
        problem,
        students=tuple(sorted(students, key=lambda student: student.alpha)),
        pairs=tuple(sorted(pairs, key=pair_order)),
        pins=tuple(sorted(pins, key=pin_order)),
        waivers=tuple(sorted(waivers, key=waiver_order)),
        from_plan=problem.from_plan and {new(a): to for a, to in problem.from_plan.items()},
    )


def pair_order(pair: Pair) -> tuple[str, str]:
    return pair.alpha_1, pair.alpha_2


def pin_order(pin: Pin) -> tuple[str, int, tuple[int, ...]]:
    return pin.alpha, pin.company or 0, pin.not_in


def waiver_order(waiver: Waiver) -> tuple[str, str]:
    return waiver.alpha, waiver.partner or ""
