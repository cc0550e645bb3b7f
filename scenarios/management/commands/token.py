from datetime import timedelta
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.utils import timezone

from scenarios.access import COMMAND
from scenarios.models import User
from scenarios.operations.users import create_token

MOST_DAYS = 3650


class Command(BaseCommand):
    help = "Print a new API token for a user, and nothing else."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--days", type=int, help="how long it works; default: until revoked")
        parser.add_argument("--read-only", action="store_true", help="it may change nothing")

    def handle(self, *args: Any, **options: Any) -> None:
        days = options["days"]
        if days is not None and not 1 <= days <= MOST_DAYS:
            raise CommandError(f"Give --days from 1 to {MOST_DAYS}.", returncode=2)
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        user = User.objects.filter(username=options["name"], is_active=True).first()
        if user is None:
            message = f"There is no active user {options['name']}. Add one with `brp adduser`."
            raise CommandError(message, returncode=2)
        _, secret = create_token(
            COMMAND,
            user,
            "From the command line",
            expires_at=timezone.now() + timedelta(days) if days else None,
            read_only=options["read_only"],
        )
        self.stdout.write(secret)
