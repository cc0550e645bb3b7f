from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from brp_site.backups.manifest import BackupError
from brp_site.backups.restoring import restore_backup


class Command(BaseCommand):
    help = "Bring a backup back, on SQLite or PostgreSQL: all of it, or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--force", "--overwrite", action="store_true", help="replace the data that is there"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            manifest = restore_backup(options["file"], overwrite=options["force"])
        except BackupError as error:
            raise CommandError(error, returncode=2) from None
        except DatabaseError as error:
            raise CommandError(f"The database refused, and nothing was changed: {error}") from None
        made = f"{manifest.made_at:%Y-%m-%d %H:%M %Z}"
        self.stdout.write(f"Restored {manifest.rows:,} rows, as they were at {made}.")
