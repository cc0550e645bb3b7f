"""The admin of users and their tokens, which only admins can open."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth import update_session_auth_hash
from django.db.models import QuerySet
from django.http import HttpRequest

from scenarios.access import Permission
from scenarios.admin.base import EditingAdmin, ReadOnlyAdmin, actor_of
from scenarios.admin.forms import PortalForm
from scenarios.models import ApiToken, Role, User
from scenarios.operations.users import USER_FIELDS, delete_user, revoke_token, save_user


class UserForm(PortalForm):
    roles = forms.MultipleChoiceField(
        choices=Role.choices, widget=forms.CheckboxSelectMultiple, required=False
    )
    new_password = forms.CharField(
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="Blank: leave it as it is.",
    )

    def clean(self) -> dict[str, Any] | None:
        officer = Role.OFFICER in self.cleaned_data.get("roles", ())
        if officer and not self.cleaned_data.get("company"):
            self.add_error("company", "Choose the officer's company.")
        return super().clean()


class UserAdmin(EditingAdmin):
    view_needs = change_needs = (Permission.MANAGE_USERS,)
    form = UserForm
    fields = [*USER_FIELDS, "new_password", "last_login"]
    readonly_fields = ["last_login"]
    list_display = ["username", "full_name", "their_roles", "company", "confidential", "is_active"]
    list_select_related = ["company"]
    list_filter = ["is_active", "confidential"]
    search_fields = ["username", "full_name"]

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        password = form.cleaned_data["new_password"] or None
        user = save_user(actor_of(request), obj, form.values, password=password)
        if password and user == request.user:
            update_session_auth_hash(request, user)

    def delete_model(self, request: HttpRequest, obj: User) -> None:
        delete_user(actor_of(request), obj)

    @admin.display(description="roles")
    def their_roles(self, user: User) -> str:
        return ", ".join(user.roles)


class ApiTokenAdmin(ReadOnlyAdmin):
    view_needs = (Permission.MANAGE_USERS,)
    fields = ["user", "name", "prefix", "read_only", "created_at", "last_used_at"]
    fields += ["expires_at", "revoked_at"]
    list_display = ["__str__", "user", "created_at", "last_used_at", "expires_at", "revoked_at"]
    list_select_related = ["user"]
    search_fields = ["user__username", "name"]
    actions = ["revoke"]

    @admin.action(description="Revoke", permissions=["view"])
    def revoke(self, request: HttpRequest, tokens: QuerySet[ApiToken]) -> None:
        for token in tokens:
            revoke_token(actor_of(request), token)
        self.message_user(request, "The chosen tokens no longer work.")
