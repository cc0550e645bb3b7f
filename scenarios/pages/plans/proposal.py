"""The board's side panel: from finding a student to what their move would do."""

from dataclasses import dataclass, field

from django import forms

from scenarios.access import Actor, Permission, sees_confidential
from scenarios.models import Plan
from scenarios.operations import edits
from scenarios.operations.errors import Invalid, TooManyGlimpses
from scenarios.pages.responses import PageRequest
from scenarios.queries.board.effects import Effect, effects_of
from scenarios.queries.board.openings import Opening, board_of
from scenarios.queries.identities import alpha_today
from scenarios.queries.inference.moves import MAY_BREAK
from scenarios.queries.plans import Assignment, find_students, placements_of
from scenarios.queries.student_rules import StudentRule, student_report
from solver.evaluator.adjust import Preview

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
class Suggestion:
    partner: Assignment
    more_pairs: int
    does_harm: bool


@dataclass
class Proposal:
    """Filled in as far as the planner has got."""

    text: str = ""
    error: str = ""
    matches: list[Assignment] = field(default_factory=list)
    more_matches: int = 0
    student: Assignment | None = None
    rules: list[StudentRule] = field(default_factory=list)
    openings: list[Opening] = field(default_factory=list)
    company: int | None = None
    members: list[Assignment] = field(default_factory=list)
    partner: Assignment | None = None
    preview: Preview | None = None
    effects: list[Effect] = field(default_factory=list)
    suggestions: list[Suggestion] = field(default_factory=list)

    @property
    def outcome(self) -> str:
        """`breaks`, `may break`, `worse`, `mixed` or `good`."""
        if broken := self.preview.broken if self.preview else ():
            return "may break" if all(each.text == MAY_BREAK for each in broken) else "breaks"
        trends = {effect.trend for effect in self.effects}
        return "good" if "worse" not in trends else "mixed" if "better" in trends else "worse"

    @property
    def listed(self) -> list[Effect]:
        """The pairs, and all that gets worse."""
        return [*self.effects[:1], *(each for each in self.effects[1:] if each.trend == "worse")]

    @property
    def gains(self) -> list[str]:
        return [each.label for each in self.effects[1:] if each.trend == "better"]

    @property
    def tone(self) -> str:
        return {"breaks": "bad", "good": "good"}.get(self.outcome, "warn")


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
    proposal.openings = board_of(plan, sees_confidential(reader)).openings(student.alpha)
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
    partner = alpha_today(plan.run, asked.partner)
    proposal.members, proposal.partner = list(members.values()), members.get(partner)
    board = board_of(plan, actor.can(Permission.CONFIDENTIAL))
    proposal.preview, proposal.effects = preview, effects_of(board, preview)
    if not asked.partner or preview.broken:
        swaps = edits.suggest_swaps(actor, plan, alpha, company, len(members))
        costs = board.swap_costs(alpha)
        swaps.sort(key=lambda swap: (-len(swap.preview.mended), costs[swap.partner]))
        proposal.suggestions = [
            Suggestion(
                members[s.partner],
                s.preview.pairs_after - s.preview.pairs_before,
                costs[s.partner][1] > 0,
            )
            for s in swaps[:SWAPS_SHOWN]
        ]
