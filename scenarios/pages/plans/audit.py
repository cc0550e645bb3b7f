"""The audit of a plan, the search for one of its students, and the brief for leadership."""

from django.http import HttpResponse

from scenarios.access import Permission, Reader, sees_confidential
from scenarios.files.verdicts import provenance
from scenarios.models import Plan, Role, User
from scenarios.pages.charts.flows import heat_map
from scenarios.pages.plans import evenness, figures, metric_charts, rules
from scenarios.pages.plans.comparison import comparison_table
from scenarios.pages.plans.hometowns import home_towns
from scenarios.pages.plans.status import PlanStatus, find_plan, render_plan, status_of
from scenarios.pages.responses import PageRequest, page, paged
from scenarios.queries.identities import move_today, register
from scenarios.queries.plans import edits_for, find_students, hides_race_figures, placements_of
from scenarios.queries.snapshots import snapshot_problem
from scenarios.queries.student_rules import student_report
from solver.goals import has_wishes
from solver.result import Move


@page(Permission.READ)
def audit(request: PageRequest, pk: int) -> HttpResponse:
    status = status_of(request.user, find_plan(pk))
    plan, found = status.plan, status.audit
    problem = snapshot_problem(plan.run)
    grid = paged(request, problem.companies_in_order, rules.GRID_COMPANIES)
    charted = [m for m in found.metrics if m.key not in ("hometown", "published_mates")]
    may_solve = request.actor.can(Permission.PLAN) and not plan.run.scenario.archived
    context = {
        "charts": metric_charts.charts(found, charted),
        "distributions": evenness.distributions(found, list(grid)),
        "provenance": provenance(status.result) if status.result and not plan.is_edited else [],
        "may_repeat": may_solve and not (plan.is_edited or plan.run.is_upload or status.staleness),
        "heat_map": heat_map(found.flows, problem.companies_in_order, problem.names)
        if found.flows
        else None,
        "grid_page": grid,
        "grid": rules.grid_rows(found, list(grid)),
        "tables": figures.summary_tables(found),
        "moves": _repairs(status),
        "race_hidden": hides_race_figures(request.user, plan),
    }
    return render_plan(request, "audit", status, _essentials(request.user, status) | context)


@page(Permission.READ)
def brief(request: PageRequest, pk: int) -> HttpResponse:
    # A brief gets passed on, so it is written for a plain viewer, whoever prints it.
    reader = User(username="(any viewer)", roles=[Role.VIEWER])
    status = status_of(reader, find_plan(pk))
    plan, batch = status.plan, status.plan.run.batch
    alike = Plan.objects.filter(run__batch=batch, parent=None).exclude(run=plan.run_id)
    others = list(alike.select_related("run__scenario").order_by("run_id")) if batch else []
    columns = [status, *(status_of(reader, other) for other in others)]
    context = {"columns": columns, "rows": comparison_table(columns)} if others else {}
    return render_plan(request, "brief", status, _essentials(reader, status) | context)


@page(Permission.READ)
def students(request: PageRequest, pk: int) -> HttpResponse:
    status = status_of(request.user, find_plan(pk))
    plan, text = status.plan, request.GET.get("q", "").strip()
    found = find_students(request.user, plan, text) if text else placements_of(plan)
    report = student_report(request.user, plan, found[0].alpha) if len(found) == 1 else None
    context = {"text": text, "page": paged(request, found), "report": report}
    return render_plan(request, "students", status, context)


def _essentials(reader: Reader, status: PlanStatus) -> dict[str, object]:
    """What both the audit and the brief show."""
    plan, found = status.plan, status.audit
    problem, confidential = snapshot_problem(plan.run), sees_confidential(reader)
    statuses = rules.rule_statuses(problem, found, plan.run.options.goal, confidential)
    return {
        "headlines": figures.headlines(found),
        "panels": evenness.panels(found),
        "terms": status.terms,
        "wished": has_wishes(problem),
        "homes_sought": any(term.kind == "varied_homes" for term in status.terms),
        "homes": home_towns(problem, found, plan.run.options.goal),
        "statuses": sorted(statuses, key=lambda status: not status.broken),
        "edits": [edit for edit in edits_for(reader, plan) if not edit.undone],
    }


def _repairs(status: PlanStatus) -> list[tuple[Move, str]]:
    """Each move of a repair, with its student's name."""
    people = snapshot_problem(status.plan.run).by_alpha
    moves = status.result.moves if status.result else ()
    today = register().corrections(status.plan.run) if moves else {}
    return [
        (move_today(m, today), people[m.alpha].name if m.alpha in people else "") for m in moves
    ]
