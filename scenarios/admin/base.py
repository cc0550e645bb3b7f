"""What every model's admin shares: rights from roles, our history, and saves by operations."""

import re
from collections.abc import Iterable
from functools import partial
from typing import Any, ClassVar

from django.contrib import admin, messages
from django.contrib.admin.utils import unquote
from django.contrib.admin.widgets import RelatedFieldWidgetWrapper
from django.core.paginator import Paginator
from django.db.models import Model, ProtectedError
from django.db.models.deletion import Collector
from django.forms import ModelForm
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.template.response import TemplateResponse

from scenarios.access import Actor, Permission, Reader, can, require
from scenarios.admin.forms import PortalForm
from scenarios.history.log import Timeline, open_for_editing, record_timeline, version_of
from scenarios.models import Channel, User
from scenarios.operations.checks import check_version
from scenarios.operations.errors import OperationError

PER_PAGE = 50
_FILTER_ENDINGS = ("", "__exact", "__isnull", "__id__exact", "__number__exact", "__year__exact")


def actor_of(request: HttpRequest) -> Actor:
    assert isinstance(request.user, User)  # an `Actor` without a user may do anything
    return Actor(request.user, Channel.ADMIN)


class ReadOnlyAdmin(admin.ModelAdmin):
    """Name its `fields`: a field that is not named, such as a stored result, is never shown."""

    view_needs: ClassVar[tuple[Permission, ...]] = (Permission.READ,)
    list_per_page = PER_PAGE
    show_facets = admin.ShowFacets.NEVER

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

    def has_view_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return all(can(request.user, permission) for permission in self.view_needs)

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_change_permission(request)

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return self.has_change_permission(request)

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        """Only the filters on the page. Django allows any field, which would let one probe it."""
        filters = self.get_list_filter(request) if request else ()
        names = (getattr(each, "parameter_name", each) for each in filters)
        return any(lookup == f"{name}{ending}" for name in names for ending in _FILTER_ENDINGS)

    def timeline(self, reader: Reader, obj: Any) -> Timeline:
        return record_timeline(reader, obj)

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        obj = self.visible_object(request, object_id)
        timeline = self.timeline(request.user, obj)
        page = Paginator(timeline.events, PER_PAGE).get_page(request.GET.get("p"))
        context = {"title": f"History of {obj}", "entries": timeline.entries(page), "page": page}
        return self.render(request, "admin/timeline.html", obj, context)

    def visible_object(self, request: HttpRequest, object_id: str) -> Any:
        require(request.user, *self.view_needs)
        obj = self.get_object(request, unquote(object_id))
        if obj is None:
            raise Http404
        return obj

    def render(
        self, request: HttpRequest, template: str, obj: Model, context: dict[str, Any]
    ) -> HttpResponse:
        shared = {**self.admin_site.each_context(request), "opts": self.opts, "object": obj}
        return TemplateResponse(request, template, shared | context)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        try:
            return super().changelist_view(request, extra_context)
        except OperationError as refusal:
            return _back_with(request, refusal)


class EditingAdmin(ReadOnlyAdmin):
    """Subclasses save and delete through operations, whose refusals appear on the form."""

    change_needs: ClassVar[tuple[Permission, ...]]
    form: type[ModelForm] = PortalForm

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        needs = (*self.view_needs, *self.change_needs)
        return all(can(request.user, permission) for permission in needs)

    def get_fieldsets(self, request: HttpRequest, obj: Model | None = None) -> Any:
        fieldsets = list(self.fieldsets or [(None, {"fields": self.get_fields(request, obj)})])
        return fieldsets + self.history_fieldsets(request)

    def history_fieldsets(self, request: HttpRequest) -> list[Any]:
        fieldset = ("For the history", {"fields": ["reason", "seen_version"]})
        return [fieldset] if self.has_change_permission(request) else []

    def get_form(
        self, request: HttpRequest, obj: Model | None = None, change: bool = False, **options: Any
    ) -> Any:
        form: Any = super().get_form(request, obj, change, **options)  # a new class each time
        form.refusal = getattr(request, "refusal", None)
        read_version = version_of if request.method == "POST" else open_for_editing
        form.version_now = read_version(request.user, obj) if obj else None
        return form

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        """Beside a student's class, Django's cross looks like "clear" but deletes the class."""
        field = super().formfield_for_dbfield(db_field, request, **options)
        if field and isinstance(field.widget, RelatedFieldWidgetWrapper):
            field.widget.can_delete_related = False
        return field

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **options: Any
    ) -> HttpResponse:
        view = partial(super().changeform_view, request, object_id, *args, **options)
        if request.method != "POST":
            return view()
        actor, seen = actor_of(request), request.POST.get("seen_version", "")
        try:
            with actor.recording(reason=request.POST.get("reason", "")):
                # First, or a row that a colleague deleted would show as a puzzling form error.
                if object_id and re.fullmatch("[0-9]{1,18}", seen):
                    check_version(actor, self.visible_object(request, object_id), int(seen))
                return view()
        except OperationError as refusal:
            request.refusal = refusal  # type: ignore[attr-defined]
            return view()

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        try:
            return super().delete_view(request, object_id, extra_context)
        except OperationError as refusal:
            return _back_with(request, refusal)

    def delete_queryset(self, request: HttpRequest, queryset: Iterable[Model]) -> None:
        with actor_of(request).recording(f"Deleted {self.opts.verbose_name_plural}"):
            for obj in queryset:
                self.delete_model(request, obj)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Only the objects themselves: a list of what goes with a student would name their pair."""
        try:
            Collector(using="default").collect(objs)
            in_the_way = set()
        except ProtectedError as error:
            in_the_way = {f"Its {o._meta.verbose_name_plural}" for o in error.protected_objects}
        counts = {self.opts.verbose_name_plural: len(objs)}
        return [str(obj) for obj in objs], counts, set(), sorted(in_the_way)

    # Django's own log is neither redacted nor append-only, so nothing goes into it.
    def log_addition(self, *args: Any) -> Any: ...

    def log_change(self, *args: Any) -> Any: ...

    def log_deletions(self, *args: Any) -> Any: ...


def _back_with(request: HttpRequest, refusal: OperationError) -> HttpResponse:
    messages.error(request, str(refusal))
    return HttpResponseRedirect(request.get_full_path())
