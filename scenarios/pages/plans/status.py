"""Where a plan stands: its verdict, whether it is still current, and whether it is published."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from scenarios.access import Reader, sees_confidential
from scenarios.files import verdicts
from scenarios.models import Plan, Publication
from scenarios.models.recording import confidential_columns
from scenarios.pages.responses import PageRequest
from scenarios.queries.goal_terms import plan_terms
from scenarios.queries.orders import publication_of
from scenarios.queries.plans import audit_for
from scenarios.queries.publications import Override, override_for
from scenarios.queries.redaction import redact_terms, shown_texts
from scenarios.queries.runs import result_for
from scenarios.queries.signoff import new_breaches
from scenarios.queries.snapshots import snapshot_problem
from scenarios.queries.staleness import Staleness, staleness_of
from solver import Audit, Result
from solver.goals import GOALS, GoalInfo
from solver.result import WishResult


def find_plan(pk: int) -> Plan:
    return get_object_or_404(Plan.objects.select_related("run__scenario"), pk=pk)


@dataclass(frozen=True)
class PlanStatus:
    """`publication` is the plan's latest, which a later plan may have superseded."""

    reader: Reader
    plan: Plan
    audit: Audit
    result: Result | None
    staleness: Staleness
    publication: Publication | None
    override: Override | None

    @property
    def goal(self) -> GoalInfo:
        return GOALS[self.plan.run.options.goal]

    @cached_property
    def verdict(self) -> verdicts.PlanVerdict:
        return verdicts.plan_verdict(self.audit)

    @cached_property
    def run_verdict(self) -> verdicts.RunVerdict:
        if self.plan.is_edited:
            return verdicts.EDITED
        if self.result is None:
            return verdicts.UPLOADED
        result = replace(self.result, wishes=self._terms)
        return verdicts.run_verdict(result, self.plan.run.options)

    @cached_property
    def _terms(self) -> tuple[WishResult, ...]:
        terms = plan_terms(self.plan)
        return (
            terms if sees_confidential(self.reader) else redact_terms(terms, confidential_columns())
        )

    @property
    def terms(self) -> list[WishResult]:
        """How the plan does on each part of its goal that this reader may see."""
        return [term for term in self._terms if term.text != term.redacted]

    @property
    def bearing(self) -> str:
        run = self.plan.run
        return verdicts.bearing_text(snapshot_problem(run), None if run.is_upload else run.options)

    @cached_property
    def advice(self) -> str:
        run = self.plan.run
        return verdicts.advice_text(snapshot_problem(run), run.options, self.audit)

    @cached_property
    def broken_now(self) -> list[str]:
        """What later changes have made it break. A superseded plan is not held to them."""
        if not self.staleness or (self.publication and not self.is_final):
            return []
        confidential = sees_confidential(self.reader)
        return shown_texts(new_breaches(self.plan, confidential), confidential)

    @property
    def still_holds(self) -> bool:
        """Whatever has changed since the run, there is nothing to repair."""
        current = self.is_final or not self.publication
        unharmed = current and not self.staleness.roster and not self.broken_now
        return self.audit.keeps_every_rule and unharmed

    @property
    def is_final(self) -> bool:
        return self.publication is not None and self.publication.is_current


def status_of(reader: Reader, plan: Plan) -> PlanStatus:
    audit, publication = audit_for(reader, plan), publication_of(plan)
    return PlanStatus(
        reader,
        plan,
        audit,
        result_for(reader, plan.run),
        staleness_of(plan.run),
        publication,
        override_for(reader, publication) if publication else None,
    )


def render_plan(
    request: PageRequest, tab: str, status: PlanStatus, context: Mapping[str, object]
) -> HttpResponse:
    """A page under the plan's heading and tabs, from the template of the tab's name."""
    frame = {"status": status, "plan": status.plan, "audit": status.audit, "tab": tab}
    return render(request, f"plans/{tab}.html", {**frame, **context})
