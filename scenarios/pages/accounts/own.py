"""What every user does for themselves."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from scenarios.models import User
from scenarios.operations import users
from scenarios.pages.responses import FORM, POST, PageRequest, errors_into, page, posted

PASSWORD_ADVICE = "At least 10 characters. Not a common one, not only digits, and unlike the name."


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That username and password do not match. Capitals count in both."
    }


class SignInView(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm
    next_page = "home"

    def get_context_data(self, **given: Any) -> dict[str, Any]:
        return super().get_context_data(has_an_admin=users.has_an_admin(), **given)


sign_in = SignInView.as_view()
sign_out = LogoutView.as_view(next_page="login")


def password_field(label: str, autocomplete: str = "new-password", **more: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, widget=widget, **more)


class NewPasswordForm(forms.Form):
    password = password_field("New password", help_text=PASSWORD_ADVICE)
    again = password_field("The new password again")

    def clean_again(self) -> str:
        again = self.cleaned_data["again"]
        if again != self.cleaned_data.get("password", again):
            raise forms.ValidationError("The two passwords differ. Type them again.")
        return again


class OwnPasswordForm(NewPasswordForm):
    current = password_field("Current password", "current-password")
    field_order = ["current"]

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        self.user = user

    def clean_current(self) -> None:
        if not self.user.check_password(self.cleaned_data["current"]):
            raise forms.ValidationError("That is not your current password.")


class TokenForm(forms.Form):
    name = forms.CharField(label="What is the token for?", max_length=100)
    days = forms.TypedChoiceField(
        label="It works for",
        choices=[(1, "A day"), (30, "30 days"), (365, "A year"), ("", "As long as I like")],
        coerce=int,
        initial=365,
        required=False,
    )
    read_only = forms.BooleanField(label="It may only read", required=False)

    def choices(self) -> dict[str, Any]:
        given = dict(self.cleaned_data)
        days = given.pop("days")
        return given | {"expires_at": timezone.now() + timedelta(days) if days else None}


@page(methods=FORM)
def change_password(request: PageRequest) -> HttpResponse:
    form = OwnPasswordForm(posted(request), request.user)
    if form.is_valid():
        with errors_into(form):
            users.set_password(request.actor, request.user, form.cleaned_data["password"])
            update_session_auth_hash(request, request.user)
            messages.success(request, "Your password is changed. Your other sessions have ended.")
            return redirect("home")
    return render(request, "accounts/password.html", {"form": form})


@page(methods=FORM)
def tokens(request: PageRequest) -> HttpResponse:
    form, secret = TokenForm(posted(request)), None
    if form.is_valid():
        with errors_into(form):
            # Shown in this answer, not after a redirect, so that it never enters the session.
            _, secret = users.create_token(request.actor, request.user, **form.choices())
            form = TokenForm()
    context = {"form": form, "secret": secret, "tokens": request.user.tokens.all()}
    return render(request, "accounts/tokens.html", context)


@page(methods=POST)
def revoke_token(request: PageRequest, pk: int) -> HttpResponse:
    users.revoke_token(request.actor, get_object_or_404(request.user.tokens, pk=pk))
    messages.success(request, "The token is revoked.")
    return redirect("tokens")
