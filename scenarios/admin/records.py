"""The admin of pairs, sports, companies, battalions and classes."""

from typing import Any

from django.contrib import admin
from django.db.models import Count, Model, Q, QuerySet
from django.http import HttpRequest

from scenarios.access import Permission
from scenarios.admin.base import EditingAdmin, actor_of
from scenarios.files.company_lists import companies_as_typed
from scenarios.models.brigade import current_names
from scenarios.operations.records import delete_record, delete_records, save_record


class RecordAdmin(EditingAdmin):
    change_needs = (Permission.CURATE,)

    def get_readonly_fields(self, request: HttpRequest, obj: Model | None = None) -> Any:
        key = self.opts.pk
        return [*self.readonly_fields, *([key.name] if obj and not key.auto_created else [])]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        save_record(actor_of(request), obj, form.values)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        delete_record(actor_of(request), obj)

    def delete_queryset(self, request: HttpRequest, queryset: Any) -> None:
        delete_records(actor_of(request), queryset)


class GroupAdmin(RecordAdmin):
    """Something that students belong to, listed with how many do."""

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        here = Count("students", filter=Q(students__has_left=False))
        return super().get_queryset(request).annotate(size=here).order_by(*self.opts.ordering or ())

    @admin.display(description="students", ordering="size")
    def size(self, group: Any) -> int:
        return group.size


class PairAdmin(RecordAdmin):
    view_needs = (Permission.READ, Permission.CONFIDENTIAL)
    fields = ["student_1", "student_2", "kind"]
    autocomplete_fields = ["student_1", "student_2"]
    list_display = ["__str__", "student_1", "student_2", "kind"]
    list_select_related = ["student_1", "student_2"]
    list_filter = ["kind"]
    search_fields = ["student_1__alpha", "student_1__name", "student_2__alpha", "student_2__name"]


class SportAdmin(GroupAdmin):
    fields = ["name"]
    list_display = ["name", "size"]
    search_fields = ["name"]


class CompanyAdmin(GroupAdmin):
    fields = ["number", "name", "battalion", "active"]
    list_display = ["__str__", "number", "battalion", "active", "size"]
    list_select_related = ["battalion"]
    list_filter = ["battalion", "active"]
    search_fields = ["number__exact", "name"]


class ClassYearAdmin(GroupAdmin):
    fields = ["year", "graduated"]
    list_display = ["__str__", "graduated", "size"]


class BattalionAdmin(RecordAdmin):
    fields = ["number", "name"]
    list_display = ["__str__", "number", "its_companies"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("companies")

    @admin.display(description="companies")
    def its_companies(self, battalion: Any) -> str:
        names = current_names()
        return companies_as_typed(
            names.ordered(each.pk for each in battalion.companies.all()), names
        )
