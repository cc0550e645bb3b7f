"""Puts a backup in place of the database, in one transaction."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import msgspec
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model, QuerySet

from brp_site.backups import schema
from brp_site.backups.manifest import BackupError, Manifest, TableEntry, read_manifest
from brp_site.database import APP, applied_migrations, schema_lock

SIGNS_OF_DAMAGE = (
    *(BadZipFile, EOFError, zlib.error, NotImplementedError, RuntimeError),
    *(msgspec.DecodeError, KeyError, ValueError, ValidationError),
    *(DataError, IntegrityError),
)


def restore_backup(path: Path, overwrite: bool = False) -> Manifest:
    with _reading(path) as archive:
        manifest = read_manifest(archive)
    with schema_lock(), _schema_transaction():
        if not overwrite and _holds_data():
            raise BackupError("This database already holds data. Add --force to replace all of it.")
        schema.drop_tables()
        _migrate([(APP, name) for name in manifest.migrations])
        with _reading(path) as archive:
            _load(archive, manifest)
        _migrate()
    return manifest


@contextmanager
def _reading(path: Path) -> Iterator[ZipFile]:
    try:
        with ZipFile(path) as archive:
            yield archive
    except OSError as error:
        raise BackupError(f"Cannot read {path}: {error.strerror}.") from None
    except SIGNS_OF_DAMAGE as error:
        raise BackupError(
            f"{path} is damaged, or is not a backup of BRP ({type(error).__name__}). "
            "Nothing was changed. Try another copy."
        ) from None


@contextmanager
def _schema_transaction() -> Iterator[None]:
    """SQLite changes its schema inside a transaction only if foreign keys were off before it."""
    connection.disable_constraint_checking()
    try:
        with transaction.atomic():
            yield
    finally:
        connection.enable_constraint_checking()


def _holds_data() -> bool:
    models = schema.models_after(applied_migrations()).values()
    if not models:  # any tables are another Django project's
        return bool(schema.portal_tables())
    return any(QuerySet(model).exists() for model in models)


def _migrate(targets: list[tuple[str, str]] | None = None) -> None:
    """Up to the targets, or else to the latest."""

    def settle(action: str, *_: Any) -> None:
        # PostgreSQL will not alter a table whose deferred checks are pending.
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    executor.migrate(targets or executor.loader.graph.leaf_nodes())


def _load(archive: ZipFile, manifest: Manifest) -> None:
    models = schema.models_after(manifest.migrations)
    if not models or models.keys() != {table.name for table in manifest.tables}:
        raise BadZipFile("tables are missing")
    for table in manifest.tables:
        _load_table(archive, table, models[table.name])
    connection.check_constraints()


def _load_table(archive: ZipFile, table: TableEntry, model: type[Model]) -> None:
    """By plain SQL, so that no default or signal can alter a row."""
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    fields = [by_name[name] for name in table.columns]
    quote, database = connection.ops.quote_name, transaction.get_connection()
    columns = ", ".join(quote(str(field.column)) for field in fields)
    places = ", ".join("%s" for _ in fields)

    def row_of(line: bytes) -> list[Any]:
        cells = zip(fields, json.loads(line), strict=True)
        return [field.get_db_prep_save(field.to_python(cell), database) for field, cell in cells]

    with archive.open(table.member) as lines, database.cursor() as cursor:
        insert = f"INSERT INTO {quote(table.name)} ({columns}) VALUES ({places})"
        cursor.executemany(insert, map(row_of, lines))
    if QuerySet(model).count() != table.rows:
        raise BadZipFile("rows are missing")
    schema.set_last_id(model, table.last_id)
