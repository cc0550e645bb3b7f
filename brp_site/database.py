"""What commands need before they touch the schema."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.core.management import CommandError
from django.db import DatabaseError, connection, transaction
from django.db.migrations.loader import MigrationLoader

from brp_site import postgresql
from brp_site.environment import OWNER_ONLY

SCHEMA_LOCK = int.from_bytes(b"BRP ddl")
SECONDS_TO_MIGRATE = 3600
APP = "scenarios"


def connect() -> None:
    try:
        connection.ensure_connection()
    except DatabaseError as error:
        raise CommandError(
            f"Cannot open the database: {str(error).strip()}\nCheck DATABASE_URL and BRP_DATA_DIR.",
            returncode=2,
        ) from None


@contextmanager
def schema_lock() -> Iterator[None]:
    """Let one process at a time migrate. The lock is released if its process dies."""
    if connection.vendor == "postgresql":
        connect()
        if shortcoming := postgresql.shortcoming():
            raise CommandError(shortcoming, returncode=2)
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"SET LOCAL lock_timeout = '{SECONDS_TO_MIGRATE}s'")
            cursor.execute("SELECT pg_advisory_lock(%s)", [SCHEMA_LOCK])
        try:
            yield
        finally:
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [SCHEMA_LOCK])
        return
    # An empty SQLite file is a lock that works alike on every system.
    path = settings.DATA_DIR / "schema.lock"
    if not path.exists():
        path.touch(OWNER_ONLY)
    with closing(sqlite3.connect(path, timeout=SECONDS_TO_MIGRATE, isolation_level=None)) as lock:
        lock.execute("PRAGMA journal_mode=OFF")
        lock.execute("BEGIN EXCLUSIVE")
        connect()
        yield


def applied_migrations() -> list[str]:
    """The names of BRP's applied migrations. Raises if a later release has added any."""
    loader = MigrationLoader(connection)
    applied = sorted(name for app, name in loader.applied_migrations if app == APP)
    if not are_known(applied):
        message = "A newer BRP has upgraded this database. Install that release here too."
        raise CommandError(message, returncode=2)
    return applied


def are_known(migrations: list[str]) -> bool:
    nodes = MigrationLoader(None, replace_migrations=False).graph.nodes
    return all((APP, name) in nodes for name in migrations)
