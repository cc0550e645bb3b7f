"""The admin of scenarios, with their rules, pins and waivers inline."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Model, QuerySet
from django.http import HttpRequest

from scenarios.access import Permission, Reader, can
from scenarios.admin.base import EditingAdmin, actor_of
from scenarios.admin.forms import NamedValuesField, PortalForm
from scenarios.files.rule_tables import RULE_KEYS
from scenarios.form_fields import CompaniesField, WishesField
from scenarios.history.log import Timeline, scenario_timeline
from scenarios.models import Pin, Scenario, Tolerance, Waiver
from scenarios.models.scenario import default_weights
from scenarios.operations import scenarios
from scenarios.operations.rule_sync import pin_of, waiver_of
from scenarios.operations.rules import replace_waivers


class PartInline(admin.TabularInline):
    extra = 0

    def has_view_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return can(request.user, Permission.READ)

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return can(request.user, Permission.PLAN)

    has_add_permission = has_delete_permission = has_change_permission


class ToleranceForm(forms.ModelForm):
    of = forms.CharField(max_length=500, help_text="For example students, aom or sport:*.")
    companies = CompaniesField(required=False, help_text="As in 1-5, 7. Blank: every company.")


class ToleranceInline(PartInline):
    model = Tolerance
    form = ToleranceForm
    fields = RULE_KEYS


class PinAdminForm(forms.ModelForm):
    not_in = CompaniesField(required=False, label="Or not in")


class PinInline(PartInline):
    model = Pin
    form = PinAdminForm
    fields = ["student", "company", "not_in"]
    autocomplete_fields = ["student"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Pin]:
        return super().get_queryset(request).select_related("student", "scenario")


class WaiverInline(PartInline):
    """Waivers come from fixes and rules files; here they can only be withdrawn."""

    model = Waiver
    fields = readonly_fields = ("student", "sets_aside")

    def has_add_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Waiver]:
        return Waiver.objects.visible_to(request.user).select_related("student", "partner")

    def sets_aside(self, waiver: Waiver) -> str:
        return f"their pair with {waiver.partner}" if waiver.partner else "their battalion tie"


class ScenarioForm(PortalForm):
    companies = CompaniesField(required=False, help_text="Those to fill. Blank: every active one.")
    weights = NamedValuesField(
        forms.FloatField(), help_text="Each score's name, and its weight.", initial=default_weights
    )
    wishes = WishesField(required=False, help_text="As in a rules file. Priority 1 comes first.")

    class Meta:
        widgets = {"notes": forms.Textarea({"rows": 2})}


class ScenarioAdmin(EditingAdmin):
    change_needs = (Permission.PLAN,)
    form = ScenarioForm
    inlines = [ToleranceInline, PinInline, WaiverInline]
    fieldsets = [
        (None, {"fields": ["name", "class_year", "goal", "notes", "archived"]}),
        ("What to balance", {"fields": ["weights", "balance", "companies", "no_return"]}),
        ("Wishes", {"fields": ["wishes", "may_stay", "earlier_mates"]}),
        (
            "Advanced",
            {
                "classes": ["collapse"],
                "fields": ["engine", "formulation", "solver", "time_limit", "seed", "academy_zip"],
            },
        ),
    ]
    list_display = ["name", "class_year", "goal", "archived", "created_by", "updated_at"]
    list_select_related = ["class_year"]
    list_filter = ["class_year", "goal", "archived"]
    search_fields = ["name"]
    actions = ["clone", "archive"]

    def save_model(self, request: HttpRequest, obj: Scenario, form: Any, change: bool) -> None:
        if change:
            scenarios.update_scenario(actor_of(request), obj, form.values)
        else:
            obj.pk = scenarios.create_scenario(actor_of(request), form.values, rules=()).pk
            obj._state.adding = False

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        """The operations store each list whole, as they do for the pages and REST."""
        formset.save(commit=False)  # only notes what changed, which Django asks for afterwards
        if not formset.has_changed():
            return
        actor, scenario = actor_of(request), form.instance
        filled = [
            *formset.initial_forms,
            *(row for row in formset.extra_forms if row.has_changed()),
        ]
        kept = [row.instance for row in filled if row not in formset.deleted_forms]
        if formset.model is Tolerance:
            scenarios.update_scenario(actor, scenario, rules=[each.entry for each in kept])
        elif formset.model is Pin:
            scenarios.update_scenario(actor, scenario, pins=list(map(pin_of, kept)))
        else:
            replace_waivers(actor, scenario, list(map(waiver_of, kept)))

    def delete_model(self, request: HttpRequest, obj: Scenario) -> None:
        scenarios.delete_scenario(actor_of(request), obj)

    def timeline(self, reader: Reader, obj: Scenario) -> Timeline:
        return scenario_timeline(reader, obj)

    @admin.action(description="Clone", permissions=["add"])
    def clone(self, request: HttpRequest, chosen: QuerySet[Scenario]) -> None:
        for scenario in chosen:
            self.message_user(
                request, f"Made {scenarios.clone_scenario(actor_of(request), scenario)}."
            )

    @admin.action(description="Archive", permissions=["change"])
    def archive(self, request: HttpRequest, chosen: QuerySet[Scenario]) -> None:
        for scenario in chosen:
            self.message_user(
                request, f"Archived {scenarios.archive_scenario(actor_of(request), scenario)}."
            )
