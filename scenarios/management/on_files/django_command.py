from argparse import Namespace
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from scenarios.management import on_files


class FileCommand(BaseCommand):
    """Lets `call_command` and Django's help reach a command that `brp` runs directly."""

    name: str
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        command = on_files.load(self.name)
        parser.description = command.__doc__
        command.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if status := on_files.run(self.name, Namespace(**options)):
            raise CommandError(f"{self.name} ended with status {status}.", returncode=status)
