from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser, call_command

from scenarios.access import COMMAND
from scenarios.models import User
from scenarios.operations.users import create_token


class Command(BaseCommand):
    help = "Print a new API token for a user, and nothing else."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")

    def handle(self, *args: Any, **options: Any) -> None:
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        user = User.objects.filter(username=options["name"], is_active=True).first()
        if user is None:
            message = f"There is no active user {options['name']}. Add one with `brp adduser`."
            raise CommandError(message, returncode=2)
        self.stdout.write(create_token(COMMAND, user, "From the command line")[1])
