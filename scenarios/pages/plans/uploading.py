"""Uploading a plan that was edited in a spreadsheet, or made elsewhere."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission
from scenarios.models import Scenario
from scenarios.operations.plan_files import upload_plan
from scenarios.pages.importing.forms import TableForm, file_errors_into
from scenarios.pages.responses import FORM, PageRequest, page, posted


@page(Permission.PLAN, methods=FORM)
def upload(request: PageRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(Scenario, pk=pk)
    form = TableForm(posted(request), request.FILES or None)
    if form.is_valid():
        with file_errors_into(form):
            plan, warnings = upload_plan(request.actor, scenario, **form.cleaned_data)
            messages.success(request, f"Uploaded as plan {plan.pk}, a draft. This is its audit.")
            for warning in warnings:
                messages.warning(request, warning)
            return redirect("plan", plan.pk)
    return render(request, "scenario/upload_plan.html", {"scenario": scenario, "form": form})
