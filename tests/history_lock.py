from contextlib import contextmanager

from django.db import connections, transaction

from scenarios.history.guard import install_triggers, remove_triggers


@contextmanager
def history_unlocked(using="default"):
    """Lets SQL empty the history tables, as a test database's flush must."""
    connection = connections[using]
    with transaction.atomic(using=using):
        remove_triggers(connection)
        yield
        if connection.vendor == "postgresql":
            connection.check_constraints()  # a table with checks pending cannot take a trigger
        install_triggers(connection)
