from django.http import HttpResponse
from django.shortcuts import redirect, render

from scenarios.access import Permission, can, require
from scenarios.pages.classes.state import class_states
from scenarios.pages.responses import PageRequest, page
from scenarios.pages.runs.listing import listed_runs, run_rows

RECENT_RUNS = 6


@page()
def home(request: PageRequest) -> HttpResponse:
    require(request.user, Permission.READ_PUBLISHED)
    if not can(request.user, Permission.READ):
        return redirect("rosters")
    context = {
        "states": [state for state in class_states() if not state.graduated],
        "rows": run_rows(listed_runs()[:RECENT_RUNS]),
    }
    return render(request, "home.html", context)
