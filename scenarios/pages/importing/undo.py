from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from scenarios.access import Permission
from scenarios.models import RosterImport
from scenarios.operations.undo_import import undo_import
from scenarios.pages.responses import POST, PageRequest, page


@page(Permission.CURATE, methods=POST)
def undo(request: PageRequest, pk: int) -> HttpResponse:
    roster_import = get_object_or_404(RosterImport, pk=pk)
    done = undo_import(request.actor, roster_import, reason=request.POST.get("reason", "")[:2000])
    return render(request, "importing/undone.html", {"done": done})
