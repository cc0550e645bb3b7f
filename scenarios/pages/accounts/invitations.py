"""The first admin's page, officers' accounts from a file, and the page on which they arrive."""

from django import forms
from django.contrib import messages
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from scenarios.access import Permission
from scenarios.models import User
from scenarios.operations import invitations
from scenarios.pages.accounts.own import NewPasswordForm
from scenarios.pages.importing.forms import TableForm, file_errors_into
from scenarios.pages.responses import FORM, PageRequest, errors_into, page, posted


class FirstAdminForm(NewPasswordForm):
    username = forms.CharField(
        max_length=150, widget=forms.TextInput({"autocomplete": "username", "autofocus": True})
    )
    full_name = forms.CharField(label="Full name (optional)", max_length=200, required=False)
    field_order = ["username", "full_name"]


class OfficersForm(TableForm):
    reason = None  # type: ignore[assignment]


@require_http_methods(FORM)
def set_up(request: HttpRequest, key: str) -> HttpResponse:
    if not invitations.opens_set_up(key):
        return render(request, "accounts/spent.html", {"is_set_up": True}, status=404)
    form = FirstAdminForm(posted(request))
    if form.is_valid():
        with errors_into(form):
            given = (form.cleaned_data[name] for name in ("username", "full_name", "password"))
            user = invitations.add_first_admin(key, *given)
            return _sign_in(
                request, user, "Add your colleagues under People and roles, in your menu."
            )
    return render(request, "accounts/set_up.html", {"form": form})


@require_http_methods(FORM)
def welcome(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    user = User.objects.filter(pk=pk).first()
    if user is None or not invitations.is_invited(user, key):
        return render(request, "accounts/spent.html", status=404)
    form = NewPasswordForm(posted(request))
    if form.is_valid():
        with errors_into(form):
            user = invitations.accept_invitation(user, key, form.cleaned_data["password"])
            return _sign_in(request, user, "Next time, sign in with that name and your password.")
    return render(request, "accounts/welcome.html", {"form": form, "person": user})


@page(Permission.MANAGE_USERS, methods=FORM)
def officers(request: PageRequest) -> HttpResponse:
    form = OfficersForm(posted(request), request.FILES or None)
    if form.is_valid():
        with file_errors_into(form):
            accounts, warnings = invitations.import_officers(request.actor, **form.cleaned_data)
            # Shown in this answer, not after a redirect, so that no link enters the session.
            rows = [(each, _link(request, each)) for each in accounts]
            return render(request, "accounts/invited.html", {"rows": rows, "warnings": warnings})
    return render(request, "accounts/officers.html", {"form": form})


def _link(request: HttpRequest, account: invitations.OfficerAccount) -> str | None:
    path = account.key and reverse("welcome", args=(account.user.pk, account.key))
    return path and request.build_absolute_uri(path)


def _sign_in(request: HttpRequest, user: User, advice: str) -> HttpResponse:
    login(request, user, "django.contrib.auth.backends.ModelBackend")
    messages.success(request, f"You are signed in as {user}. {advice}")
    return redirect("home")
