"""What the user says about their files."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from scenarios.files.limits import CLASS_YEARS, MAX_FILE_BYTES
from scenarios.files.schemas import EXTRA, FIELD_LABELS, IGNORE
from scenarios.files.tables import ReadOptions
from scenarios.operations.errors import OperationError
from scenarios.operations.imports import ImportJob, Source
from scenarios.pages.fields import reason_field
from scenarios.pages.importing.columns import SEPARATOR

TABLE_FILES = {"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.htm,.html,.xml"}
ENCODINGS = {
    "": "Work it out",
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Windows, Western",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "mac-roman": "Old Macintosh",
}


class SourceField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Source | None:
        file: UploadedFile | None = super().clean(data, initial)
        # One byte past the limit is enough for the reader to refuse the file.
        return Source(str(file.name), file.read(MAX_FILE_BYTES + 1)) if file else None


class TextsField(forms.MultipleChoiceField):
    """Headers or values of the file, which the reader checks."""

    def valid_value(self, value: str) -> bool:
        return True


class UploadForm(forms.Form):
    roster = SourceField(
        required=False,
        widget=forms.FileInput(TABLE_FILES),
        help_text="CSV or a workbook, one row a student. Only an id is required.",
    )
    pairs = SourceField(
        label="Pairs (optional)",
        required=False,
        widget=forms.FileInput(TABLE_FILES),
        help_text="Couples to keep apart: two ids a row. A column named kind may say together. "
        "If they are on a sheet of the roster's workbook, leave this empty.",
    )

    def clean(self) -> None:
        if not self.errors and not any(self.cleaned_data.values()):
            self.add_error("roster", "Choose a roster, a file of pairs, or both.")


class TableForm(forms.Form):
    file = SourceField(widget=forms.FileInput(TABLE_FILES), help_text="CSV or a workbook.")
    reason = reason_field()


@contextmanager
def file_errors_into(form: TableForm) -> Iterator[None]:
    """Shows a file's first faults, each with its row, and carries on after the block."""
    try:
        yield
    except OperationError as error:
        form.add_error("file", str(error).splitlines())


class ChoicesForm(forms.Form):
    """These travel in the address, so that tabs, pages and the Back button keep them."""

    encoding = forms.ChoiceField(label="Encoding of a CSV file", choices=ENCODINGS, required=False)
    sheet = forms.CharField(label="Sheet of a workbook", required=False, max_length=200)
    class_year = forms.IntegerField(
        label="Class of new students",
        required=False,
        min_value=CLASS_YEARS[0],
        max_value=CLASS_YEARS[-1],
        help_text="A year such as 2029. Fill it in unless the file has a column for it.",
    )
    overwrite_companies = forms.BooleanField(required=False)
    mark_missing = forms.BooleanField(
        label="This file lists the whole class",
        required=False,
        help_text="Anyone who is missing from it will be marked as having left.",
    )
    column = forms.MultipleChoiceField(choices=FIELD_LABELS, required=False)
    leave_out = TextsField(required=False)
    fill_down = TextsField(required=False)
    confidential = TextsField(required=False)
    skip_hidden = forms.BooleanField(label="Skip hidden rows", required=False)
    number_rows = forms.BooleanField(
        label="The file has no ids: number its rows",
        required=False,
        help_text="Every row is added as a new student. No later file is matched by row number.",
    )
    pairs_sheet = forms.CharField(required=False, max_length=200)

    def applied_to(self, job: ImportJob) -> ImportJob:
        self.is_valid()
        said = self.cleaned_data
        return replace(
            job,
            options=ReadOptions(
                encoding=said.get("encoding") or None,
                sheet=said.get("sheet") or None,
                leave_out=tuple(key.partition(SEPARATOR)[::2] for key in said.get("leave_out", ())),
                fill_down=tuple(said.get("fill_down", ())),
                skip_hidden=said.get("skip_hidden", False),
                number_rows=said.get("number_rows", False),
                pairs_sheet=said.get("pairs_sheet") or None,
            ),
            targets=said.get("column") or None,
            confidential=said.get("confidential", ()),
            class_year=said.get("class_year"),
            overwrite_companies=said.get("overwrite_companies", False),
            mark_missing=said.get("mark_missing", False),
        )

    def clean_column(self) -> list[str]:
        targets = self.cleaned_data["column"]
        if targets and "alpha" not in targets and not self["number_rows"].value():
            message = (
                "Say which column holds the alpha, the id of each student, or number the rows."
            )
            self.add_error(None, message)
        for field, count in Counter(targets).items():
            if count > 1 and field not in (EXTRA, IGNORE):
                self.add_error(None, f'Only one column can be "{FIELD_LABELS[field]}".')
        return targets
