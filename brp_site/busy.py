"""What a browser gets when the database stays busy: a form that sends the same request again."""

import sys
from typing import Any

from django.contrib.sessions.exceptions import SessionInterrupted
from django.contrib.sessions.middleware import SessionMiddleware
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults

from scenarios.operations.busy import SECONDS_BEFORE_RETRY, is_busy

PASSWORD_LABELS = {
    "current": "Current password",
    "password": "Password",
    "new_password": "New password",
    "again": "The password again",
}


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's `handler500`, which sees the errors of middleware as well as those of views."""
    if not is_busy(sys.exception()):
        return defaults.server_error(request)
    typed = [(name, value) for name, values in request.POST.lists() for value in values]
    given = [name for name, value in typed if value]
    context = {
        "method": request.method,
        "kept": [(name, value) for name, value in typed if name not in PASSWORD_LABELS],
        "passwords": [(name, PASSWORD_LABELS[name]) for name in given if name in PASSWORD_LABELS],
        "files": [(name, file.name) for name, files in request.FILES.lists() for file in files],
    }
    # Without the request, so that the page needs nothing from the database.
    page = render_to_string("errors/busy.html", context)
    return HttpResponse(page, status=503, headers={"Retry-After": str(SECONDS_BEFORE_RETRY)})


class PatientSessionMiddleware(SessionMiddleware):
    """The view's work is done by now, so "try again" would have it done twice."""

    def process_response(self, request: HttpRequest, response: Any) -> Any:
        try:
            return super().process_response(request, response)
        except (DatabaseError, SessionInterrupted) as error:
            if not is_busy(error):
                raise
            return response
