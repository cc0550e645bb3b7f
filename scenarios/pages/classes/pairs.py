"""Who must be apart or together, and who has asked for whom. All of it is confidential."""

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from scenarios.access import Permission
from scenarios.models import Pair
from scenarios.operations.records import delete_record, save_record
from scenarios.pages.classes.state import state_of
from scenarios.pages.fields import StudentField
from scenarios.pages.responses import FORM, POST, PageRequest, errors_into, page, paged, posted
from solver.problem import REQUEST_KINDS


class PairForm(forms.Form):
    student_1 = StudentField(label="One student")
    student_2 = StudentField(label="The other")
    kind = forms.ChoiceField(
        label="They must be", choices={"apart": "Apart", "together": "Together"}
    )


class RequestForm(forms.Form):
    student_1 = StudentField(label="Who asks")
    kind = forms.ChoiceField(label="They ask to", choices={"friend": "Be with", "avoid": "Avoid"})
    student_2 = StudentField(label="Whom")

    def clean(self) -> None:
        both = (self.cleaned_data.get(name) for name in ("student_1", "student_2"))
        if len({student.class_year_id for student in both if student}) > 1:
            self.add_error(
                "student_2", "A request can be met only within a class. Choose a classmate."
            )


@page(Permission.READ, Permission.CONFIDENTIAL, methods=FORM)
def pairs(request: PageRequest, year: int) -> HttpResponse:
    state, requests = state_of(year), "requests" in request.GET
    form = (RequestForm if requests else PairForm)(
        posted(request), initial={"student_1": request.GET.get("with")}
    )
    if form.is_bound:
        request.actor.require(Permission.CURATE)
    if form.is_valid():
        with errors_into(form):
            save_record(request.actor, Pair(), form.cleaned_data)
            messages.success(request, f"The {'request' if requests else 'pair'} is added.")
            return _list(year, requests)
    own = Pair.objects.filter(Q(student_1__class_year=year) | Q(student_2__class_year=year))
    own = (own.filter if requests else own.exclude)(kind__in=REQUEST_KINDS)
    shown = paged(request, own.select_related("student_1", "student_2").order_by("-pk"))
    context = {"state": state, "form": form, "page": shown, "requests": requests}
    return render(request, "classes/pairs.html", context)


@page(Permission.CURATE, Permission.CONFIDENTIAL, methods=POST)
def remove_pair(request: PageRequest, year: int, pk: int) -> HttpResponse:
    pair = get_object_or_404(Pair, pk=pk)
    delete_record(request.actor, pair)
    is_request = pair.kind in REQUEST_KINDS
    messages.success(request, f"The {'request' if is_request else 'pair'} is removed.")
    return _list(year, is_request)


def _list(year: int, requests: bool) -> HttpResponse:
    return redirect(reverse("pairs", args=[year], query={"requests": 1} if requests else None))
