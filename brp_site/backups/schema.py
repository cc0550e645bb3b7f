"""The tables that a backup holds, and the little about them that the ORM does not reach."""

from django.apps import apps
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import AutoField, Model

from brp_site.database import APP

SHORT_LIVED = ("upload", "worker")


def models_after(migrations: list[str]) -> dict[str, type[Model]]:
    """By table name."""
    if not migrations:
        return {}
    loader = MigrationLoader(None, replace_migrations=False)
    state = loader.project_state([(APP, name) for name in migrations])
    found = state.apps.get_app_config(APP).get_models(include_auto_created=True)
    return {m._meta.db_table: m for m in found if m._meta.model_name not in SHORT_LIVED}


def portal_tables() -> list[str]:
    """A PostgreSQL database may hold others as well."""
    prefixes = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    return [name for name in connection.introspection.table_names() if name.startswith(prefixes)]


def drop_tables() -> None:
    cascade = "CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in portal_tables():
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} {cascade}")


def last_id(model: type[Model]) -> int:
    """The highest id ever given out; 0 for a table without an auto-incrementing key."""
    if not isinstance(model._meta.pk, AutoField):
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))",
                [model._meta.db_table, model._meta.pk.column],
            )
        else:
            cursor.execute(
                "SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table]
            )
        return cursor.fetchone()[0] or 0


def set_last_id(model: type[Model], last: int) -> None:
    if not last:
        return
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                [table, model._meta.pk.column, last],
            )
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
