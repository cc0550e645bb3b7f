"""An admin's pages: who may sign in, and what each may do."""

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission
from scenarios.models import Role, User
from scenarios.operations import users
from scenarios.pages.accounts.own import NewPasswordForm, password_field
from scenarios.pages.fields import company_choice
from scenarios.pages.record_form import RecordForm
from scenarios.pages.responses import FORM, PageRequest, errors_into, page, paged, posted


class PersonForm(RecordForm[User]):
    username = forms.CharField(max_length=150)
    full_name = forms.CharField(max_length=200, required=False)
    roles = forms.MultipleChoiceField(choices=Role.choices, widget=forms.CheckboxSelectMultiple)
    company = company_choice("Company, for an officer", "None")
    confidential = forms.BooleanField(
        label="May see confidential data",
        required=False,
        help_text="Who is paired with whom, and each student's race. Admins always may.",
    )
    is_active = forms.BooleanField(
        label="Active", required=False, help_text="Switch off to end their sessions and tokens."
    )

    def add_fields(self) -> None:
        if self.adding:
            help_text = "Leave it empty for someone who signs on through your network's proxy."
            self.fields["password"] = password_field(
                "First password", required=False, help_text=help_text
            )
            self.order_fields(["username", "full_name", "password"])

    def values_of(self, record: User) -> dict[str, object]:
        return {name: record.serializable_value(name) for name in users.USER_FIELDS}

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("roles") == [Role.OFFICER] and data.get("company") is None:
            self.add_error("company", "Choose the company whose rosters this officer sees.")


@page(Permission.MANAGE_USERS)
def people(request: PageRequest) -> HttpResponse:
    return render(request, "accounts/people.html", {"page": paged(request, User.objects.all())})


@page(Permission.MANAGE_USERS, methods=FORM)
def person(request: PageRequest, pk: int | None = None) -> HttpResponse:
    form = PersonForm(request, User() if pk is None else get_object_or_404(User, pk=pk))
    if form.is_valid():
        with form.saving():
            password = form.cleaned_data.get("password") or None
            saved = users.save_user(
                request.actor, form.record, form.changes, password=password, version=form.version
            )
            messages.success(request, f"Saved {saved}.")
            return redirect("people" if saved != request.user else "home")
    return render(request, "accounts/person.html", {"form": form, "person": form.record})


@page(Permission.MANAGE_USERS, methods=FORM)
def reset_password(request: PageRequest, pk: int) -> HttpResponse:
    user, form = get_object_or_404(User, pk=pk), NewPasswordForm(posted(request))
    if form.is_valid():
        with errors_into(form):
            users.set_password(request.actor, user, form.cleaned_data["password"])
            update_session_auth_hash(request, user)
            ended = "" if user == request.user else " Their sessions and API tokens have ended."
            messages.success(request, f"{user} has a new password. Pass it on in person.{ended}")
            return redirect("people")
    return render(request, "accounts/password.html", {"form": form, "person": user})
