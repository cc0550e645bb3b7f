from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from scenarios.access import Permission
from scenarios.files.company_lists import companies_as_typed
from scenarios.files.errors import FileError
from scenarios.files.guessing import guess_targets
from scenarios.files.roster_checks import doubts
from scenarios.files.roster_tables import roster_table
from scenarios.files.schemas import FIELD_LABELS
from scenarios.files.tables import ReadOptions
from scenarios.files.templates import template_csv, template_xlsx
from scenarios.operations import uploads
from scenarios.operations.errors import Invalid
from scenarios.operations.import_preview import ImportPreview
from scenarios.operations.imports import import_roster, preview_import
from scenarios.pages.importing.columns import columns_of, name_example
from scenarios.pages.importing.faults import faults_page, without_flags
from scenarios.pages.importing.forms import ChoicesForm, UploadForm
from scenarios.pages.responses import FORM, PageRequest, download, errors_into, page, paged, posted
from scenarios.queries.columns import remembered_targets

TEMPLATES = {
    "csv": (template_csv, "text/csv; charset=utf-8"),
    "xlsx": (template_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}
TAB_LABELS = {
    "new": "New",
    "changed": "Changed",
    "unchanged": "Unchanged",
    "missing": "Missing from the file",
}


@page(Permission.CURATE, methods=FORM)
def upload(request: PageRequest) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        with errors_into(form):
            stored = uploads.store_upload(request.actor, **form.cleaned_data)
            return redirect(reverse("import-columns", args=[stored.pk], query=request.GET))
    return render(request, "importing/upload.html", {"form": form})


@page(Permission.CURATE)
def template(request: PageRequest, suffix: str) -> HttpResponse:
    if suffix not in TEMPLATES:
        raise Http404
    write, content_type = TEMPLATES[suffix]
    return download(write(), f"roster-template.{suffix}", content_type)


@page(Permission.CURATE)
def columns(request: PageRequest, key: UUID) -> HttpResponse:
    return _columns_page(request, key, ChoicesForm(request.GET))


@page(Permission.CURATE, methods=FORM)
def preview(request: PageRequest, key: UUID) -> HttpResponse:
    form = ChoicesForm(request.GET)
    job = form.applied_to(uploads.upload_job(request.actor, key))
    if form.errors and job.roster:
        return _columns_page(request, key, form)
    try:
        if request.method == "POST":
            done = import_roster(request.actor, job, reason=request.POST.get("reason", ""))
            uploads.discard_upload(request.actor, key)
            return _imported(request, done, job.mark_missing)
        found = preview_import(request.actor, job)
    except Invalid as error:
        return faults_page(request, key, error.faults, job.roster is not None)
    counts = found.counts
    liveliest = next((name for name in ("changed", *counts) if counts[name]), "new")
    shown = request.GET["show"] if request.GET.get("show") in counts else liveliest
    context = {
        "key": key,
        "job": job,
        "preview": found,
        "warnings": without_flags(found.warnings),
        "new_companies": companies_as_typed(found.new_companies, found.names),
        "tabs": [(name, TAB_LABELS[name], count) for name, count in counts.items()],
        "shown": shown,
        "page": paged(request, getattr(found, str(shown))),
    }
    return render(request, "importing/preview.html", context)


def _columns_page(request: PageRequest, key: UUID, form: ChoicesForm) -> HttpResponse:
    job = form.applied_to(uploads.upload_job(request.actor, key))
    if job.roster is None:
        return redirect("import-preview", key)
    context: dict[str, object] = {"key": key, "form": form, "name": job.roster.name}
    try:
        # Every row is shown here, so that a choice to leave some out can be taken back.
        whole = ReadOptions(encoding=job.options.encoding, sheet=job.options.sheet)
        table = roster_table(job.roster.data, job.roster.name, whole)
    except FileError as error:
        return render(request, "importing/columns.html", context | {"unreadable": error})
    fitting = job.targets and len(job.targets) == len(table.headers)
    remembered = None if fitting else remembered_targets(table.headers)
    targets = list(job.targets or () if fitting else remembered or guess_targets(table))
    context |= {
        "table": table,
        "targets": targets,
        "remembered": bool(remembered),
        "labels": FIELD_LABELS,
        "columns": columns_of(table, targets, job),
        "warnings": without_flags([*table.warnings, *doubts(table, targets)]),
        "name_example": name_example(table, targets),
        "has_hidden_rows": any(row.hidden for row in table.rows),
        "pairs_sheet": None if job.pairs else table.pairs_sheet,
    }
    return render(request, "importing/columns.html", context)


def _imported(request: PageRequest, done: ImportPreview, marked: bool) -> HttpResponse:
    parts = [f"{len(done.new):,} new", f"{len(done.changed):,} changed"] if done.class_years else []
    if marked and done.missing:
        parts.append(f"{len(done.missing):,} marked as having left")
    if done.pairs:
        parts.append(f"{done.pairs.listed:,} pair{'s' * (done.pairs.listed != 1)}")
    summary = ", ".join(parts) or "the file had no rows"
    messages.success(request, f"Imported: {summary}. Its entry under History can undo it.")
    years = done.class_years
    return redirect("class", years[0]) if len(years) == 1 else redirect("classes")
