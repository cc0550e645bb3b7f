"""The brigade's companies, and the battalion of each."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission
from scenarios.files.company_lists import items_of
from scenarios.files.errors import ReadError
from scenarios.form_fields import CompaniesField
from scenarios.models import Battalion, Company
from scenarios.models.brigade import company_directory, current_names
from scenarios.operations import records
from scenarios.pages.record_form import RecordForm
from scenarios.pages.responses import FORM, POST, PageRequest, errors_into, page, posted
from solver.problem import COMPANIES_PER_BATTALION
from solver.wording import natural_key

NAME_HELP = "Pages, files and messages show it in place of the number."


class NewCompaniesForm(forms.Form):
    companies = CompaniesField(
        label="Company numbers", required=False, help_text="For example 1-30, or 31, 32."
    )
    names = forms.CharField(
        label="Or their names", required=False, help_text="For example Alpha, Bravo, Charlie."
    )
    per_battalion = forms.IntegerField(
        label="Companies in a battalion",
        min_value=1,
        initial=COMPANIES_PER_BATTALION,
        help_text="You can move any company to another battalion later.",
    )

    def clean(self) -> None:
        self.directory = company_directory()
        self.directory.numbers.update(numbers := self.cleaned_data.get("companies", []))
        try:
            self.directory.admit(
                names := items_of(self.cleaned_data.get("names", ""), self.directory)
            )
            self.numbers = [*numbers, *filter(None, map(self.directory.find, names))]
        except ReadError as error:
            self.add_error("names", str(error))
        if not self.errors and not self.numbers:
            self.add_error("companies", "Give their numbers or their names.")


class CompanyForm(RecordForm[Company]):
    name = forms.CharField(
        label="Name (optional)", required=False, max_length=100, help_text=NAME_HELP
    )
    battalion = forms.CharField(
        max_length=100, help_text="Its number or name. A new one makes a new battalion."
    )
    active = forms.BooleanField(required=False, help_text="Plans fill only active companies.")

    def values_of(self, record: Company) -> dict[str, Any]:
        return super().values_of(record) | {
            "battalion": current_names().battalion_name(record.battalion_id)
        }


class BattalionForm(RecordForm[Battalion]):
    name = forms.CharField(
        label="Name (optional)", required=False, max_length=100, help_text=NAME_HELP
    )


@page(Permission.READ, methods=FORM)
def companies(request: PageRequest) -> HttpResponse:
    here = Q(students__has_left=False, students__class_year__graduated=False)
    listed = Company.objects.annotate(members=Count("students", filter=here))
    form = NewCompaniesForm(posted(request))
    if form.is_bound:
        request.actor.require(Permission.CURATE)
    if form.is_valid():
        with errors_into(form):
            _add(request, form)
            return redirect("companies")
    by_number, names = listed.select_related("battalion").in_bulk(), current_names()
    rows = [by_number[number] for number in names.ordered(by_number)]
    rows.sort(key=lambda row: natural_key(names.battalion_name(row.battalion_id)))
    return render(request, "classes/companies.html", {"companies": rows, "form": form})


@page(Permission.CURATE, methods=FORM)
def company(request: PageRequest, pk: int) -> HttpResponse:
    form, actor = CompanyForm(request, get_object_or_404(Company, pk=pk)), request.actor
    if form.is_valid():
        with form.saving():
            with actor.recording(f"Changed {current_names().company(pk)}"):
                if "battalion" in (changes := form.changes):
                    changes["battalion"] = records.battalion_called(actor, changes["battalion"])
                records.save_record(actor, form.record, changes, version=form.version)
            messages.success(request, f"Saved {current_names().company(pk)}.")
            return redirect("companies")
    return render(request, "classes/company.html", {"form": form, "company": form.record})


@page(Permission.CURATE, methods=FORM)
def battalion(request: PageRequest, pk: int) -> HttpResponse:
    form = BattalionForm(request, get_object_or_404(Battalion, pk=pk))
    if form.is_valid():
        with form.saving():
            records.save_record(request.actor, form.record, form.changes, version=form.version)
            messages.success(request, f"Saved {current_names().battalion(pk)}.")
            return redirect("companies")
    return render(request, "classes/company.html", {"form": form})


@page(Permission.CURATE, methods=POST)
def delete_company(request: PageRequest, pk: int) -> HttpResponse:
    named = current_names().company(pk)
    records.delete_record(request.actor, get_object_or_404(Company, pk=pk))
    messages.success(request, f"Deleted {named}.")
    return redirect("companies")


def _add(request: PageRequest, form: NewCompaniesForm) -> None:
    new, size = records.missing_companies(form.numbers), form.cleaned_data["per_battalion"]
    battalions = {number: (number - 1) // size + 1 for number in new}
    records.add_companies(request.actor, new, battalions, form.directory.names)
    if new:
        messages.success(
            request, f"Added {len(new)} {'company' if len(new) == 1 else 'companies'}."
        )
    else:
        messages.info(request, "Those companies are already there.")
