"""The rosters' extra columns, and which of them are confidential."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from scenarios.access import Permission
from scenarios.operations.columns import mark_column
from scenarios.pages.responses import FORM, PageRequest, page
from scenarios.queries.columns import extra_columns


@page(Permission.READ, methods=FORM)
def columns(request: PageRequest) -> HttpResponse:
    if request.method == "POST":
        name, confidential = request.POST.get("name", ""), request.POST.get("show") is None
        mark_column(request.actor, name, confidential)
        outcome = "is now confidential" if confidential else "is now open to every reader"
        messages.success(request, f"{name} {outcome}.")
        return redirect("columns")
    return render(request, "classes/columns.html", {"columns": extra_columns()})
