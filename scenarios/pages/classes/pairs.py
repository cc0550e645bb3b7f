"""Who must be apart or together. All of it is confidential."""

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission
from scenarios.models import Pair
from scenarios.operations.records import delete_record, save_record
from scenarios.pages.classes.state import state_of
from scenarios.pages.fields import StudentField
from scenarios.pages.responses import FORM, POST, PageRequest, errors_into, page, paged, posted


class PairForm(forms.Form):
    student_1 = StudentField(label="One student")
    student_2 = StudentField(label="The other")
    kind = forms.ChoiceField(
        label="They must be", choices={"apart": "Apart", "together": "Together"}
    )


@page(Permission.READ, Permission.CONFIDENTIAL, methods=FORM)
def pairs(request: PageRequest, year: int) -> HttpResponse:
    state = state_of(year)
    form = PairForm(posted(request), initial={"student_1": request.GET.get("with")})
    if form.is_bound:
        request.actor.require(Permission.CURATE)
    if form.is_valid():
        with errors_into(form):
            save_record(request.actor, Pair(), form.cleaned_data)
            messages.success(request, "The pair is added.")
            return redirect("pairs", year)
    own = Pair.objects.filter(Q(student_1__class_year=year) | Q(student_2__class_year=year))
    shown = paged(request, own.select_related("student_1", "student_2").order_by("-pk"))
    return render(request, "classes/pairs.html", {"state": state, "form": form, "page": shown})


@page(Permission.CURATE, Permission.CONFIDENTIAL, methods=POST)
def remove_pair(request: PageRequest, year: int, pk: int) -> HttpResponse:
    delete_record(request.actor, get_object_or_404(Pair, pk=pk))
    messages.success(request, "The pair is removed.")
    return redirect("pairs", year)
