"""Tells a database that is only busy from one that has failed."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import DatabaseError, connection

BUSY = "The database is busy with someone else's change, so nothing was changed. Try again."
SECONDS_BEFORE_RETRY = 10
SQLITE_BUSY = 5
LOCK_NOT_AVAILABLE = "55P03"  # PostgreSQL's lock_timeout


def is_busy(error: BaseException | None) -> bool:
    """Whether the error is, or came from, a wait for a lock that took too long."""
    while error is not None:
        cause = error.__cause__ if isinstance(error, DatabaseError) else None
        # SQLite's extended codes keep the plain one in their last byte.
        if getattr(cause, "sqlite_errorcode", 0) & 0xFF == SQLITE_BUSY:
            return True
        if getattr(cause, "sqlstate", None) == LOCK_NOT_AVAILABLE:
            return True
        error = error.__context__
    return False


@contextmanager
def unless_busy() -> Iterator[None]:
    """For a write that no reader should wait for. On SQLite any writer would keep it waiting."""
    patience = _pragma("busy_timeout")
    _pragma("busy_timeout = 0")
    try:
        yield
    except DatabaseError as error:
        if not is_busy(error):
            raise
    finally:
        _pragma(f"busy_timeout = {patience}")


def _pragma(setting: str) -> int | None:
    if connection.vendor != "sqlite":
        return None
    return connection.connection.execute(f"PRAGMA {setting}").fetchone()[0]
