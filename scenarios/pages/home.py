from django.http import HttpResponse
from django.shortcuts import redirect, render

from scenarios.access import Permission, can, require
from scenarios.pages.classes.state import class_states
from scenarios.pages.responses import PageRequest, page
from scenarios.pages.runs.listing import listed_runs, run_rows
from scenarios.queries.submissions import shown_to

RECENT_RUNS = 6


@page()
def home(request: PageRequest) -> HttpResponse:
    require(request.user, Permission.READ_PUBLISHED)
    if not can(request.user, Permission.READ):
        return redirect("rosters")
    states = [state for state in class_states() if not state.graduated]
    context = {
        "states": states,
        "submissions": [
            (shown_to(request.user, each.submission), each.submission_staleness)
            for each in states
            if each.submission
        ],
        "rows": run_rows(listed_runs()[:RECENT_RUNS]),
    }
    return render(request, "home.html", context)
