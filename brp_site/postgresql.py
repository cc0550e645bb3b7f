"""What BRP needs of PostgreSQL, and the time-outs of its connections."""

from contextlib import closing
from typing import Any

from django.conf import settings
from django.db import connection

# A holder of the write lock may think between two statements, as a large import does.
FROZEN_TIMES_BUSY = 8


def set_time_outs(connection: Any, **_: Any) -> None:
    """A wait for a lock ends, and PostgreSQL drops a connection that froze while holding one."""
    if connection.vendor == "postgresql":
        seconds = settings.BRP_BUSY_SECONDS
        connection.connection.execute(
            f"SET lock_timeout = '{seconds}s';"
            f"SET idle_in_transaction_session_timeout = '{FROZEN_TIMES_BUSY * seconds}s'"
        )


def shortcoming() -> str | None:
    """What makes this database unfit, with the remedy."""
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT current_database(), current_user, current_setting('server_encoding'),
                coalesce(has_schema_privilege(current_schema(), 'CREATE'), false) AND NOT EXISTS (
                    SELECT FROM pg_class WHERE oid = to_regclass('django_migrations')
                    AND NOT pg_has_role(relowner, 'USAGE'))"""
        )
        name, user, encoding, may_alter = cursor.fetchone()
    create = f"createdb --owner {user} --encoding UTF8 --locale C --template template0 NAME"
    if encoding != "UTF8":
        return f'The database "{name}" is in {encoding}, and names need UTF-8. Make one: {create}'
    if not may_alter:
        return (
            f'The user "{user}" does not own the database "{name}" and its tables. '
            f"Connect as their owner, or make a new one: {create}"
        )
    if _connections_are_shared():
        return (
            "DATABASE_URL leads to a pooler in transaction mode, under which locks and time-outs "
            "do not hold. Connect to PostgreSQL itself, or give PgBouncer pool_mode = session."
        )
    return None


def _connections_are_shared() -> bool:
    """Whether two open connections take turns at one server process, or one moves among several."""
    with closing(connection.copy()) as other:
        own, others = zip(*((_process(connection), _process(other)) for _ in range(3)), strict=True)
    return len(set(own)) > 1 or len(set(others)) > 1 or own[0] == others[0]


def _process(database: Any) -> int:
    with database.cursor() as cursor:
        cursor.execute("SELECT pg_backend_pid()")
        return cursor.fetchone()[0]
