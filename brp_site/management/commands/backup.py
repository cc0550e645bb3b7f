from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from brp_site.backups.manifest import BackupError
from brp_site.backups.saving import save_backup
from brp_site.database import connect


class Command(BaseCommand):
    help = "Save everything to one file, history included. The portal can go on running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="an earlier backup of this name is replaced")

    def handle(self, *args: Any, **options: Any) -> None:
        connect()
        try:
            manifest = save_backup(options["file"])
        except BackupError as error:
            raise CommandError(error, returncode=2) from None
        self.stdout.write(f"Saved {manifest.rows:,} rows to {options['file']}.")
