"""One student's record."""

from typing import cast

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

import solver
from scenarios.access import Permission, sees_confidential
from scenarios.models import ClassYear, Pair, Student
from scenarios.models.recording import marked_columns
from scenarios.operations.records import delete_record, save_record
from scenarios.pages.classes.listing import groups_of
from scenarios.pages.classes.state import state_of
from scenarios.pages.classes.student_form import StudentForm
from scenarios.pages.responses import FORM, POST, PageRequest, page
from scenarios.queries.columns import visible_extras
from scenarios.queries.doubts import class_doubts
from scenarios.queries.identities import assignments_today
from scenarios.queries.publications import current_publication
from solver.columns import fold
from solver.problem import REQUEST_KINDS, PairKind
from solver.terms.friends import is_met


@page(Permission.READ)
def student(request: PageRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Student, pk=pk)
    publication = current_publication(found.class_year_id)
    planned = assignments_today(publication.plan) if publication else {}
    marked = marked_columns() if found.extra else ()
    context = {
        "student": found,
        "groups": groups_of(found),
        "extras": [
            (name, text, fold(name) in marked)
            for name, text in sorted(visible_extras(request.user, found).items())
        ],
        "pins": found.pins.filter(scenario__archived=False).select_related("scenario", "student"),
        "partners": _partners(found) if sees_confidential(request.user) else None,
        "publication": publication,
        "state": state_of(found.class_year_id) if publication else None,
        "goes_to": planned.get(found.alpha),
        "requests": _requests(found, planned) if sees_confidential(request.user) else None,
    }
    return render(request, "classes/student.html", context)


@page(Permission.CURATE, methods=FORM)
def add_student(request: PageRequest, year: int) -> HttpResponse:
    return _edit(request, Student(class_year=get_object_or_404(ClassYear, pk=year)))


@page(Permission.CURATE, methods=FORM)
def edit_student(request: PageRequest, pk: int) -> HttpResponse:
    return _edit(request, get_object_or_404(Student, pk=pk))


@page(Permission.CURATE, methods=POST)
def mark_left(request: PageRequest, pk: int) -> HttpResponse:
    has_left = request.POST.get("has_left") == "yes"
    saved = save_record(request.actor, get_object_or_404(Student, pk=pk), {"has_left": has_left})
    outcome = "has left, and is in no later plan" if has_left else "is back in the class"
    messages.success(request, f"{saved} {outcome}.")
    return redirect("student", pk)


@page(Permission.CURATE, methods=POST)
def delete_student(request: PageRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Student, pk=pk)
    delete_record(request.actor, found)
    messages.success(request, f"Deleted {found}. Past plans keep their own copy.")
    return redirect("class", found.class_year_id)


def _edit(request: PageRequest, record: Student) -> HttpResponse:
    form, year = StudentForm(request, record), record.class_year_id
    if form.is_valid():
        with form.saving():
            reason = form.cleaned_data["reason"]
            saved = save_record(
                request.actor, record, form.values, version=form.version, reason=reason
            )
            messages.success(request, f"Saved {saved}.")
            confidential = sees_confidential(request.user)
            for doubt in class_doubts(saved.class_year_id, confidential, saved.alpha):
                messages.warning(request, doubt)
            return redirect("student", saved.pk)
    context = {"form": form, "student": record, "year": year}
    return render(request, "classes/student_form.html", context)


def _partners(of: Student) -> list[tuple[Student, Pair]]:
    pairs = Pair.objects.filter(Q(student_1=of) | Q(student_2=of)).exclude(kind__in=REQUEST_KINDS)
    return [
        (pair.student_2 if pair.student_1 == of else pair.student_1, pair)
        for pair in pairs.select_related("student_1", "student_2")
    ]


def _requests(of: Student, planned: dict[str, int]) -> list[tuple[Pair, bool | None]]:
    """Each with whether the published plan meets it, or None if it does not place them both."""
    made, found = Pair.objects.filter(student_1=of, kind__in=REQUEST_KINDS), []
    for pair in made.select_related("student_2"):
        asked = solver.Pair(of.alpha, pair.student_2.alpha, cast(PairKind, pair.kind))
        placed = asked.alpha_1 in planned and asked.alpha_2 in planned
        found.append((pair, is_met(asked, planned) if placed else None))
    return found
