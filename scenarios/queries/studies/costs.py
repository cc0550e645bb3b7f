"""What each rule and wish of a finished run costs, as a reader may see it.

A study's `details` hold, by question, the `bounds` that arithmetic gives without its subject, and
whether only a user with the confidential permission could have solved it (`guarded`).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from scenarios.access import Permission, Reader, require, sees_confidential
from scenarios.models import Run, Study
from scenarios.queries.goal_terms import plan_terms
from scenarios.queries.inference.runs import run_refusal
from scenarios.queries.runs import solver_plan
from scenarios.queries.snapshots import snapshot_problem
from scenarios.queries.studies.comparing import REPEATS, Evidence, Loss, has_no_room
from scenarios.queries.studies.parts import (
    GoalPart,
    Outcome,
    goal_parts,
    outcome_of,
    shown_parts,
    side_runs,
)
from scenarios.queries.studies.questions import Question, questions_of
from solver.wording import listing

Finding = Literal["costs", "none found", "free", "waiting", "not solved"]

MOST_QUESTIONS = 20
REPEAT_KEYS = tuple(f"repeat {n}" for n in range(1, REPEATS + 1))
BASES = {
    "exact": "Proven: both figures are the best possible.",
    "at least": "Proven: no plan that keeps it comes closer. It may cost more.",
    "about": "Not proven, but far more than repeated solves differ by.",
}
NOTHING_AFTER = "Proven: no other wish comes after it."
BY_COUNTING = "Proven by counting: without it, no plan could be noticeably better."
BY_SOLVING = "Proven: without it, no plan is noticeably better."
WITHIN_NOISE = "any gain without it could be the luck of the search."
ORDER: tuple[Finding, ...] = ("costs", "waiting", "none found", "not solved", "free")


@dataclass(frozen=True)
class Cost:
    """`basis` says how sure `text` is. `kept` and `without` tell how the two plans do."""

    key: str
    finding: Finding
    text: str
    basis: str = ""
    proven: bool = False
    losses: tuple[Loss, ...] = ()
    kept: str = ""
    without: str = ""


def why_no_study(run: Run) -> str | None:
    if run.is_upload:
        return "This plan was uploaded, so there is no solve to compare with. Solve the scenario."
    return None if solver_plan(run) else "This run has no plan to ask about."


class Inquiry:
    """The questions about a run that a reader may ask.

    Without the permission, no confidential rule is asked about, and no confidential part of the
    goal bears on an answer: that the pins cost some spread of race would tell of those pinned.
    """

    def __init__(self, run: Run, confidential: bool) -> None:
        self.run, self.confidential = run, confidential
        self.problem = snapshot_problem(run)
        self.parts = shown_parts(goal_parts(self.problem, run.options), self.confidential)

    @cached_property
    def refusal(self) -> str | None:
        """Why they may not have this run solved again in any form, if so."""
        run = self.run
        if fault := why_no_study(run):
            return fault
        return (
            None
            if self.confidential
            else run_refusal(self.problem, run.options.goal, run.from_plan)
        )

    @cached_property
    def questions(self) -> list[Question]:
        found = [] if self.refusal else questions_of(self.problem, self.parts)
        return [each for each in found if self.confidential or not each.confidential]

    @cached_property
    def kept(self) -> Outcome:
        plan = solver_plan(self.run)
        return outcome_of(plan_terms(plan) if plan else ())

    @property
    def needs_repeats(self) -> bool:
        bounds = {key: each.bound for key, each in self.kept.items()}
        return self.run.status != "optimal" and not has_no_room(self.parts, self.kept, bounds)


def inquiry_for(reader: Reader, run: Run) -> Inquiry:
    require(reader, Permission.READ)
    return Inquiry(run, sees_confidential(reader))


def costs_study(run: Run) -> Study | None:
    return run.studies.filter(kind=Study.Kind.COSTS).first()


def costs_of(inquiry: Inquiry, study: Study) -> list[Cost]:
    """Those that cost something come first."""
    runs = side_runs(study)
    repeats = [runs[key] for key in REPEAT_KEYS if key in runs and inquiry.needs_repeats]
    found = [
        _cost(inquiry, question, study, runs.get(question.key), repeats)
        for question in inquiry.questions
    ]
    return sorted(found, key=lambda cost: ORDER.index(cost.finding))


def _cost(
    inquiry: Inquiry, question: Question, study: Study, side: Run | None, repeats: list[Run]
) -> Cost:
    key, subject, known = question.key, question.subject, study.details.get(question.key, {})
    unknown = f"What it costs to keep {subject} is not known."
    if known.get("guarded") and not inquiry.confidential:
        return Cost(key, "not solved", unknown, "That needs the confidential permission.")
    if has_no_room(question.parts, inquiry.kept, known.get("bounds", {})):
        return _free(question, BY_COUNTING if question.parts else NOTHING_AFTER)
    if side and any(run.is_active for run in (side, *repeats)):
        return Cost(key, "waiting", f"Finding out what it costs to keep {subject}…")
    without = _outcome(side)
    if side is None or not all(part.key in without for part in question.parts):
        return Cost(key, "not solved", unknown, _why_not_solved(side))
    evidence = Evidence(
        inquiry.kept,
        list(filter(None, map(_outcome, repeats))),
        without,
        inquiry.run.status == side.status == "optimal",
    )
    cost = _weighed(question, inquiry.parts, evidence)
    if cost.finding == "none found" and (lost := [run for run in repeats if not run.result]):
        return Cost(key, "not solved", unknown, _why_not_solved(lost[0]))
    return cost


def _weighed(question: Question, parts: list[GoalPart], evidence: Evidence) -> Cost:
    if evidence.is_free(question.parts):
        return _free(question, BY_SOLVING)
    losses = evidence.losses(parts, question.parts)
    if not losses:
        text = f"Keeping {question.subject} showed no cost."
        first = [part for part in question.parts if part.stage == question.parts[0].stage]
        labels = listing(f"“{part.term.label}”" for part in first)
        sure = f"Proven for {labels}. For the rest," if evidence.is_free(first) else "Not proven:"
        return Cost(question.key, "none found", text, f"{sure} {WITHIN_NOISE}")
    weakest = max((loss.certainty for loss in losses), key=list(BASES).index)
    return Cost(
        question.key,
        "costs",
        f"Keeping {question.subject} costs {listing(map(_amount, losses))}.",
        BASES[weakest],
        weakest != "about",
        tuple(losses),
        *(
            " ".join(side[loss.part.key].text for loss in losses)
            for side in (evidence.kept, evidence.without)
        ),
    )


def _amount(loss: Loss) -> str:
    return f"{loss.certainty} {loss.part.amount(loss.amount)}".removeprefix("exact ")


def _free(question: Question, basis: str) -> Cost:
    return Cost(question.key, "free", f"Keeping {question.subject} costs nothing.", basis, True)


def _outcome(side: Run | None) -> Outcome:
    result = side.result if side else None
    return outcome_of(result.wishes if result else ())


def _why_not_solved(side: Run | None) -> str:
    if side is None:
        return f"It was not among the questions, of which {MOST_QUESTIONS} are solved at a time."
    if side.state == Run.State.CANCELLED:
        return "The solving was stopped."
    return side.failure or "No plan was found without it."
