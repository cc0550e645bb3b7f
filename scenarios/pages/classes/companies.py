"""The brigade's companies, and the battalion of each."""

from django import forms
from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission
from scenarios.files.limits import MAX_COMPANY_NUMBER
from scenarios.form_fields import CompaniesField
from scenarios.models import Battalion, Company
from scenarios.operations import records
from scenarios.pages.record_form import RecordForm
from scenarios.pages.responses import FORM, POST, PageRequest, errors_into, page, posted
from solver.problem import COMPANIES_PER_BATTALION


class NewCompaniesForm(forms.Form):
    companies = CompaniesField(label="Company numbers", help_text="For example 1-30, or 31, 32.")
    per_battalion = forms.IntegerField(
        label="Companies in a battalion",
        min_value=1,
        initial=COMPANIES_PER_BATTALION,
        help_text="You can move any company to another battalion later.",
    )


class CompanyForm(RecordForm[Company]):
    name = forms.CharField(label="Name (optional)", required=False, max_length=100)
    battalion = forms.IntegerField(
        min_value=1, max_value=MAX_COMPANY_NUMBER, help_text="A new number makes a new battalion."
    )
    active = forms.BooleanField(required=False, help_text="Plans fill only active companies.")


@page(Permission.READ, methods=FORM)
def companies(request: PageRequest) -> HttpResponse:
    here = Q(students__has_left=False, students__class_year__graduated=False)
    listed = Company.objects.annotate(members=Count("students", filter=here))
    form = NewCompaniesForm(posted(request))
    if form.is_bound:
        request.actor.require(Permission.CURATE)
    if form.is_valid():
        with errors_into(form):
            _add(request, **form.cleaned_data)
            return redirect("companies")
    rows = listed.select_related("battalion").order_by("battalion", "number")
    return render(request, "classes/companies.html", {"companies": rows, "form": form})


@page(Permission.CURATE, methods=FORM)
def company(request: PageRequest, pk: int) -> HttpResponse:
    form, actor = CompanyForm(request, get_object_or_404(Company, pk=pk)), request.actor
    if form.is_valid():
        with form.saving():
            with actor.recording(f"Changed company {pk}"):
                number = form.cleaned_data["battalion"]
                if not Battalion.objects.filter(pk=number).exists():
                    records.save_record(actor, Battalion(), {"number": number})
                records.save_record(actor, form.record, form.changes, version=form.version)
            messages.success(request, f"Saved company {pk}.")
            return redirect("companies")
    return render(request, "classes/company.html", {"form": form, "company": form.record})


@page(Permission.CURATE, methods=POST)
def delete_company(request: PageRequest, pk: int) -> HttpResponse:
    records.delete_record(request.actor, get_object_or_404(Company, pk=pk))
    messages.success(request, f"Deleted company {pk}.")
    return redirect("companies")


def _add(request: PageRequest, companies: list[int], per_battalion: int) -> None:
    new = records.missing_companies(companies)
    records.add_companies(request.actor, new, {n: (n - 1) // per_battalion + 1 for n in new})
    if new:
        messages.success(
            request, f"Added {len(new)} {'company' if len(new) == 1 else 'companies'}."
        )
    else:
        messages.info(request, "Those companies are already there.")
