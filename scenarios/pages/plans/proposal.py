"""The board's side panel: from finding a student to what their move would do."""

from dataclasses import dataclass, field

from django import forms

from scenarios.access import Actor
from scenarios.models import Plan
from scenarios.operations import edits
from scenarios.operations.errors import Invalid, TooManyGlimpses
from scenarios.pages.plans.figures import fine
from scenarios.pages.responses import PageRequest
from scenarios.queries.plans import Assignment, find_students, placements_of
from scenarios.queries.snapshots import snapshot_problem
from scenarios.queries.student_rules import StudentRule, student_report
from solver.evaluator.adjust import Preview
from solver.wording import score_name

MATCHES_AT_MOST = 12
SWAPS_SHOWN = 4


@dataclass(frozen=True)
class Wishes:
    """With a `partner` it is a swap, which needs no `company`."""

    text: str = ""
    alpha: str = ""
    company: int | None = None
    partner: str = ""


class ProposalForm(forms.Form):
    text = forms.CharField(required=False)
    alpha = forms.CharField(required=False)
    company = forms.IntegerField(required=False)
    partner = forms.CharField(required=False)


@dataclass(frozen=True)
class Effect:
    label: str
    before: str
    after: str
    trend: str


@dataclass(frozen=True)
class Suggestion:
    partner: Assignment
    effects: list[Effect]


@dataclass
class Proposal:
    """Filled in as far as the planner has got."""

    text: str = ""
    error: str = ""
    matches: list[Assignment] = field(default_factory=list)
    more_matches: int = 0
    student: Assignment | None = None
    rules: list[StudentRule] = field(default_factory=list)
    companies: list[int] = field(default_factory=list)
    company: int | None = None
    members: list[Assignment] = field(default_factory=list)
    partner: Assignment | None = None
    preview: Preview | None = None
    effects: list[Effect] = field(default_factory=list)
    suggestions: list[Suggestion] = field(default_factory=list)


def wishes_of(request: PageRequest) -> Wishes:
    """Whatever cannot be read counts as not yet chosen."""
    form = ProposalForm(request.GET)
    form.is_valid()
    return Wishes(**form.cleaned_data)


def proposal_for(request: PageRequest, plan: Plan) -> Proposal:
    reader, asked = request.user, wishes_of(request)
    proposal = Proposal(text=asked.text)
    if not (wanted := asked.alpha or asked.text):
        return proposal
    found = find_students(reader, plan, wanted)
    if len(found) != 1:
        proposal.matches = found[:MATCHES_AT_MOST]
        proposal.more_matches = len(found) - len(proposal.matches)
        proposal.error = "" if found else "Nobody in this plan has that alpha or name."
        return proposal
    student = proposal.student = found[0]
    report = student_report(reader, plan, student.alpha)
    proposal.rules = list(report.rules) if report else []
    companies = snapshot_problem(plan.run).companies_in_order
    proposal.companies = [company for company in companies if company != student.new_company]
    if asked.company is not None or asked.partner:
        try:
            _add_preview(proposal, request.actor, plan, student.alpha, asked)
        except (Invalid, TooManyGlimpses) as error:
            proposal.error = str(error)
    return proposal


def _add_preview(proposal: Proposal, actor: Actor, plan: Plan, alpha: str, asked: Wishes) -> None:
    preview = edits.preview_move(actor, plan, alpha, asked.company, asked.partner)
    company = proposal.company = preview.changes[alpha]
    members = {each.alpha: each for each in placements_of(plan) if each.new_company == company}
    proposal.members, proposal.partner = list(members.values()), members.get(asked.partner)
    proposal.preview, proposal.effects = preview, _effects(preview)
    if not asked.partner or preview.broken:
        proposal.suggestions = [
            Suggestion(members[swap.partner], _effects(swap.preview))
            for swap in edits.suggest_swaps(actor, plan, alpha, company, SWAPS_SHOWN)
        ]


def _effects(preview: Preview) -> list[Effect]:
    found = [_effect("Pairs", preview.pairs_before, preview.pairs_after)]
    for score, before in preview.balance_before.items():
        spreads = before.sd_of_averages, preview.balance_after[score].sd_of_averages
        found.append(_effect(f"{score_name(score)} spread", *spreads))
    return found


def _effect(label: str, before: float, after: float) -> Effect:
    trend = "same" if fine(before) == fine(after) else "better" if after < before else "worse"
    return Effect(label, fine(before), fine(after), trend)
