"""A class's five steps, and the one thing to do next."""

from dataclasses import dataclass
from enum import IntEnum

from django.urls import reverse
from django.utils import dateformat

from scenarios.access import Permission, Reader, can
from scenarios.models import Plan, Publication, Run, Submission
from scenarios.pages.classes.state import ClassState
from scenarios.queries.amendments import CompanyReadings
from scenarios.queries.staleness import Staleness


class ClassStep(IntEnum):
    ROSTER = 0
    RULES = 1
    PLAN = 2
    SIGN_OFF = 3
    ORDERS = 4
    DONE = 5


@dataclass(frozen=True)
class NextStep:
    """Only those who may do what it `needs` get the button; `post` sends it as a form."""

    stage: ClassStep
    text: str
    button: str
    url: str
    needs: Permission = Permission.READ
    post: bool = False


def stages(state: ClassState) -> list[tuple[str, str]]:
    """The name and address of each step."""
    of_class = {"class": state.year}
    latest = state.submission.plan if state.submission else state.draft
    plan = latest or (state.publication.plan if state.publication else None)
    return [
        ("Roster", reverse("class", args=[state.year])),
        ("Rules", reverse("scenarios", query=of_class)),
        ("Plan", reverse("plans", query=of_class)),
        ("Sign-off", reverse("plan-publish", args=[plan.pk]) if plan else ""),
        ("Orders", reverse("publications", args=[state.year])),
    ]


def next_step(reader: Reader, state: ClassState) -> NextStep:
    run, draft, publication = state.latest_run, state.draft, state.publication
    if not state.heads.present:
        url = reverse("import", query={"class_year": state.year})
        text = "A curator imports the roster."
        return NextStep(ClassStep.ROSTER, text, "Import the roster", url, Permission.CURATE)
    if run and run.is_active:
        return NextStep(
            ClassStep.PLAN, "A plan is being solved.", "Watch the run", _url("run", run)
        )
    submitted, has_draft = state.submission, draft and not state.draft_staleness
    if submitted and not (state.submission_staleness and has_draft):
        return _submitted(reader, submitted, state.submission_staleness)
    if draft and has_draft:
        return _to_review(draft, publication)
    # A trial that failed or went out of date does not hold up orders that are in good order.
    if publication and not state.staleness:
        return _ordered(reader, publication, state.readings)
    if run and state.failed_run:
        return NextStep(
            ClassStep.RULES, "The latest run found no plan.", "See why", _url("run", run)
        )
    if draft and (not publication or draft.run.from_plan_id or draft.is_edited):
        return _to_repair(draft, state.draft_staleness)
    return _to_repair(publication.plan, state.staleness) if publication else _to_solve(state)


def _to_solve(state: ClassState) -> NextStep:
    if state.scenarios:
        url = reverse("scenario", args=[state.scenarios[0]])
        text = "A planner checks the rules and solves."
        return NextStep(ClassStep.RULES, text, "Open the scenario", url, Permission.PLAN)
    url = reverse("scenario-new", query={"class": state.year})
    text = "A planner chooses a goal and rules."
    return NextStep(ClassStep.RULES, text, "Make a scenario", url, Permission.PLAN)


def _to_review(plan: Plan, publication: Publication | None) -> NextStep:
    text = f"{plan} is newer than the published plan, and" if publication else str(plan)
    text += " awaits review. Read its audit, then go to Sign-off."
    return NextStep(ClassStep.PLAN, text, "Read the audit", _url("plan", plan))


def _to_repair(plan: Plan, staleness: Staleness) -> NextStep:
    text = f"{plan} is out of date. {staleness.text} A planner repairs it, with the fewest moves."
    url = _url("plan-repair", plan)
    return NextStep(ClassStep.PLAN, text, "Repair the plan", url, Permission.PLAN, post=True)


def _submitted(reader: Reader, submission: Submission, staleness: Staleness) -> NextStep:
    plan, url = submission.plan, _url("plan-publish", submission.plan)
    if submission.state == Submission.State.RETURNED:
        return NextStep(
            ClassStep.PLAN, f"An approver has returned plan {plan.pk}.", "Read why", url
        )
    if staleness:
        return _to_repair(plan, staleness)
    button = "Review and publish" if can(reader, Permission.PUBLISH) else "See the sign-off"
    return NextStep(ClassStep.SIGN_OFF, f"{plan} waits for an approver.", button, url)


def _ordered(
    reader: Reader, publication: Publication, companies: list[CompanyReadings]
) -> NextStep:
    url, day = reverse("publications", args=[publication.class_year_id]), publication.move_date
    unread = sum(not each.read_at for company in companies for each in company.readings)
    reading = f" Officers who have not read theirs: {unread}." if unread else ""
    if publication.in_effect:
        return NextStep(
            ClassStep.DONE, f"The orders are in effect.{reading}", "See the orders", url
        )
    if publication.day_has_come:
        text = "The day of the move has come. An approver puts the plan into effect."
        button = "Put into effect" if can(reader, Permission.PUBLISH) else "See the orders"
        return NextStep(ClassStep.ORDERS, text + reading, button, url)
    when = f"on {dateformat.format(day, 'j F Y')}" if day else "on a day still to be set"
    text = f"The orders are out. The students move {when}.{reading}"
    return NextStep(ClassStep.ORDERS, text, "See the orders", url)


def _url(name: str, record: Plan | Run) -> str:
    return reverse(name, args=[record.pk])
