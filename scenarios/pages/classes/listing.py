"""The classes, and each class's list of students."""

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from scenarios.access import Permission
from scenarios.files.schemas import FIELD_LABELS, FLAGS
from scenarios.form_fields import company_choices
from scenarios.models import ClassYear, Sport, Student
from scenarios.operations.records import mark_students, save_record
from scenarios.pages.classes.state import class_states, state_of
from scenarios.pages.fields import matching
from scenarios.pages.responses import POST, PageRequest, page, paged
from scenarios.queries.columns import listed_scores
from scenarios.queries.orders import postings_of
from solver.column_roles import USUAL_SCORES
from solver.columns import fold
from solver.wording import number

OPTIONS_AT_MOST = 12
SCORES_AT_MOST = 5
FLAG_LABELS = {flag: FIELD_LABELS[flag] for flag in FLAGS}
MARKS = {
    f"{field}:{answer}": f"{label}: {answer}"
    for field, label in ({"has_left": "Has left"} | FLAG_LABELS).items()
    for answer in ("yes", "no")
}


def _company_choices() -> list[tuple[int | str, str]]:
    return [("", "Any"), ("none", "None yet"), *company_choices()]


class StudentFilter(forms.Form):
    q = forms.CharField(
        label="Search", required=False, widget=forms.SearchInput({"placeholder": "Alpha or name"})
    )
    company = forms.ChoiceField(required=False, choices=_company_choices)
    group = forms.ChoiceField(required=False, choices={"": "Any"} | FLAG_LABELS)
    sport = forms.ModelChoiceField(Sport.objects.all(), required=False, empty_label="Any")
    show = forms.ChoiceField(
        required=False, choices={"": "In the class", "left": "Those who left", "all": "Everyone"}
    )

    def narrow(self, students: QuerySet[Student]) -> QuerySet[Student]:
        self.full_clean()
        wanted = self.cleaned_data
        if wanted.get("show") != "all":
            students = students.filter(has_left=wanted.get("show") == "left")
        if company := wanted.get("company"):
            students = students.filter(company=None if company == "none" else company)
        if flag := wanted.get("group"):
            students = students.filter(**{flag: True})
        if sport := wanted.get("sport"):
            students = students.filter(sports=sport)
        return matching(students, wanted.get("q", ""))


class MarkForm(forms.Form):
    student = forms.ModelMultipleChoiceField(Student.objects.all())
    mark = forms.ChoiceField(choices=MARKS)


def groups_of(student: Student) -> list[str]:
    flags = (label for flag, label in FLAG_LABELS.items() if getattr(student, flag))
    return [*flags, *(sport.name for sport in student.sports.all())]


def _score_text(student: Student, name: str) -> str:
    if name in USUAL_SCORES:
        value = getattr(student, name)
        return number(value) if value else ""
    return next((text for key, text in student.extra.items() if fold(key) == fold(name)), "")


@page(Permission.READ)
def classes(request: PageRequest) -> HttpResponse:
    context = {"states": class_states()}
    return render(request, "classes/classes.html", context)


@page(Permission.READ)
def one_class(request: PageRequest, year: int) -> HttpResponse:
    state, form = state_of(year), StudentFilter(request.GET)
    students = form.narrow(Student.objects.filter(class_year=year))
    shown = paged(request, students.prefetch_related("sports"))
    postings = postings_of(state.publication.plan) if state.publication else []
    ordered = {each.alpha: each.new_company for each in postings if each.is_due}
    scores = listed_scores(request.user, year)[:SCORES_AT_MOST]
    rows = [
        (each, groups_of(each), ordered.get(each.alpha), [_score_text(each, s) for s in scores])
        for each in shown
    ]
    context = {
        "state": state,
        "scores": [name.upper() if name in USUAL_SCORES else name for name in scores],
        "has_orders": bool(ordered),
        "form": form,
        "page": shown,
        "rows": rows,
        "named": any(student.name for student in shown),
        "marks": MARKS,
    }
    return render(request, "classes/class.html", context)


@page(Permission.CURATE, methods=POST)
def mark(request: PageRequest, year: int) -> HttpResponse:
    form = MarkForm(request.POST)
    if form.is_valid():
        choice, students = form.cleaned_data["mark"], form.cleaned_data["student"]
        field, answer = choice.split(":")
        count = mark_students(request.actor, students, field, answer == "yes")
        messages.success(request, f"{MARKS[choice]}. That changed {count} of {len(students)}.")
    else:
        messages.error(request, "Tick some students, and choose what to record for them.")
    return redirect(reverse("class", args=[year], query=request.GET))


@page(Permission.CURATE, methods=POST)
def graduate(request: PageRequest, year: int) -> HttpResponse:
    graduated = request.POST.get("graduated") == "yes"
    save_record(request.actor, get_object_or_404(ClassYear, pk=year), {"graduated": graduated})
    outcome = "no longer counts" if graduated else "counts again"
    messages.success(request, f"The class of {year} {outcome} in the brigade.")
    return redirect("class", year)


@page(Permission.READ)
def student_options(request: PageRequest) -> HttpResponse:
    """Suggestions for a `StudentField`, which sends its text under its own name."""
    text = " ".join(map(str, request.GET.values()))
    found = matching(Student.objects.filter(has_left=False), text)[:OPTIONS_AT_MOST]
    return render(request, "parts/student_options.html", {"students": found})
