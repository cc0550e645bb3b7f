"""One run's page, and its model as a file."""

from pathlib import Path
from tempfile import TemporaryDirectory

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

import solver
from scenarios.access import Permission
from scenarios.files.verdicts import provenance, run_verdict
from scenarios.models import Run
from scenarios.pages.plans.status import status_of
from scenarios.pages.responses import PageRequest, download, page, paged
from scenarios.pages.runs.listing import run_rows
from scenarios.pages.runs.progress import progress_of
from scenarios.queries.runs import (
    may_download_model,
    model_problem,
    result_for,
    solver_plan,
)
from scenarios.queries.snapshots import snapshot_problem
from solver import InputError, Result
from solver.goals import GOALS
from solver.wording import rule_text


@page(Permission.READ)
def run(request: PageRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Run.objects.select_related("scenario"), pk=pk)
    context = {"run": found, "goal": GOALS[found.options.goal], "scenario": found.scenario}
    if found.is_upload:  # nothing was solved, so there is only its plan to show
        return redirect("plan", found.plans.get(parent=None).pk)
    if found.is_active:
        return render(request, "runs/active.html", context | progress_of(found))
    context |= {
        "row": run_rows([found])[0],
        "model": may_download_model(request.user, found),
        "may_solve": request.actor.can(Permission.PLAN) and not found.scenario.archived,
    }
    if plan := solver_plan(found):
        status = status_of(request.user, plan)
        context |= {"status": status, "may_repeat": context["may_solve"] and not status.staleness}
    if result := result_for(request.user, found):
        context |= _outcome(request, found, result)
    return render(request, "runs/ended.html", context)


@page(Permission.READ)
def model_file(request: PageRequest, pk: int, suffix: str) -> HttpResponse:
    if suffix not in ("lp", "mps"):
        raise Http404
    found = get_object_or_404(Run, pk=pk)
    problem = model_problem(request.user, found)
    with TemporaryDirectory() as folder:
        path = Path(folder, f"run-{pk}.{suffix}")
        try:
            solver.write_model(problem, found.options, path)
        except InputError as error:
            messages.warning(request, f"The model cannot be downloaded. {error}")
            return redirect("run", pk)
        return download(path.read_bytes(), path.name, "text/plain; charset=utf-8")


def _outcome(request: PageRequest, ended: Run, result: Result) -> dict[str, object]:
    context: dict[str, object] = {
        "result": result,
        "verdict": run_verdict(result, ended.options),
        "provenance": provenance(result),
    }
    if result.conflicts:
        problem = snapshot_problem(ended)
        # By text, because confidential clashes all read alike to those who may not see them.
        context["conflicts"] = {
            conflict.text: [
                rule_text(problem.rules[index], problem.names) for index in conflict.rules
            ]
            for conflict in result.conflicts
        }.items()
    if result.still_broken:
        context["page"] = paged(request, result.still_broken)
    if result.moves:
        earlier = snapshot_problem(ended.from_plan.run).students if ended.from_plan else ()
        names = {s.alpha: s.name for s in (*earlier, *snapshot_problem(ended).students)}
        context["page"] = paged(request, [(move, names.get(move.alpha)) for move in result.moves])
    return context
