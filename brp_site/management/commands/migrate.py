from typing import Any

from django.core.management.commands import migrate

from brp_site.database import applied_migrations, schema_lock


class Command(migrate.Command):
    """Django's, made safe for hosts that start at the same moment."""

    def execute(self, *args: Any, **options: Any) -> Any:
        with schema_lock():
            applied_migrations()
            return super().execute(*args, **options)
