"""A form for one stored record, which never overwrites what a colleague has changed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from django import forms
from django.core import signing
from django.db.models import Model

from scenarios.history.entries import Entry
from scenarios.history.log import open_for_editing
from scenarios.operations.checks import fresh
from scenarios.operations.errors import Stale
from scenarios.pages.responses import PageRequest, errors_into, posted

M = TypeVar("M", bound=Model)


class RecordForm(forms.Form, Generic[M]):
    """Edits one record. The hidden field `opened` has the version and values first shown."""

    opened = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, request: PageRequest, record: M) -> None:
        super().__init__(posted(request))
        self.reader, self.record = request.user, record
        self.adding = record._state.adding
        self.colleagues_changes: list[Entry] | None = None
        self.add_fields()
        self._open(record)

    def add_fields(self) -> None:
        """A hook for subclasses whose fields depend on the user or on the data."""

    def values_of(self, record: M) -> dict[str, Any]:
        stored = (field for field in record._meta.concrete_fields if field.name in self.fields)
        return {field.name: field.value_from_object(record) for field in stored}

    def clean_opened(self) -> None:
        try:
            self.version, self.seen = signing.loads(self.cleaned_data["opened"], salt=__name__)
        except signing.BadSignature:
            self.add_error(None, "This form is out of date or damaged. Open the page again.")

    @property
    def changes(self) -> dict[str, Any]:
        """Everything for a new record; otherwise only what the user has touched."""
        return {
            name: value
            for name, value in self.cleaned_data.items()
            if name in self.seen and (self.adding or value != self.seen[name])
        }

    @contextmanager
    def saving(self) -> Iterator[None]:
        """After a stale save the form shows the user's changes over the colleague's."""
        with errors_into(self):
            try:
                yield
            except Stale as error:
                changes, self.colleagues_changes = self.changes, error.entries
                self._open(fresh(self.record))
                self.initial = {**self.initial, **changes}
                self.is_bound = False

    def _open(self, record: M) -> None:
        self.version = 0 if self.adding else open_for_editing(self.reader, record)
        self.seen = self.values_of(record)
        opened = signing.dumps([self.version, self.seen], salt=__name__)
        self.initial = self.seen | {"opened": opened}
