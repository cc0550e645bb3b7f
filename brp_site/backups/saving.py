"""Writes a backup while the portal goes on working."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import msgspec
from django.db import connection, transaction
from django.db.models import Model, QuerySet
from django.utils import timezone

from brp_site.backups import schema
from brp_site.backups.drafts import replacing
from brp_site.backups.manifest import (
    FORMAT_VERSION,
    MANIFEST_NAME,
    BackupError,
    Manifest,
    TableEntry,
)
from brp_site.database import applied_migrations

ROWS_IN_MEMORY = 100  # a run's snapshot can be megabytes


def save_backup(path: Path) -> Manifest:
    """The file appears whole or not at all, and only its owner can read it."""
    try:
        _refuse_to_replace_other_files(path)
        with replacing(path) as file, ZipFile(file, "w", ZIP_DEFLATED) as archive, _one_moment():
            migrations = applied_migrations()
            if not migrations:
                raise BackupError("This database is empty. Check BRP_DATA_DIR and DATABASE_URL.")
            tables = [_save_table(archive, m) for m in schema.models_after(migrations).values()]
            manifest = Manifest(FORMAT_VERSION, timezone.now(), migrations, tables)
            archive.writestr(MANIFEST_NAME, msgspec.json.encode(manifest))
    except OSError as error:
        raise BackupError(f"Cannot write {path}: {error.strerror}.") from None
    return manifest


def _refuse_to_replace_other_files(path: Path) -> None:
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return
    try:
        with ZipFile(path) as archive:
            archive.getinfo(MANIFEST_NAME)
    except (BadZipFile, KeyError):
        raise BackupError(f"{path} exists and is not a backup. Choose another name.") from None


@contextmanager
def _one_moment() -> Iterator[None]:
    """A read transaction: all its queries see one snapshot, and no writer has to wait."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield
            return
        cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _save_table(archive: ZipFile, model: type[Model]) -> TableEntry:
    columns = [field.attname for field in model._meta.concrete_fields]
    table = TableEntry(model._meta.db_table, columns, rows=0, last_id=schema.last_id(model))
    with archive.open(table.member, "w", force_zip64=True) as lines:
        for row in QuerySet(model).order_by("pk").values_list(*columns).iterator(ROWS_IN_MEMORY):
            # Unlike Django's encoder, msgspec keeps a time's microseconds.
            lines.write(f"{json.dumps(row, default=msgspec.to_builtins)}\n".encode())
            table.rows += 1
    return table
