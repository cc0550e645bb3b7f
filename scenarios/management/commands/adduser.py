import getpass
import sys
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser, call_command

from scenarios.access import COMMAND
from scenarios.models import Role, User
from scenarios.operations.errors import OperationError
from scenarios.operations.records import add_companies
from scenarios.operations.users import save_user


class Command(BaseCommand):
    help = "Add a user. Without --password-stdin it asks for a password on a terminal."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument(
            "--role",
            required=True,
            action="append",
            type=str.lower,
            choices=Role.values,
            help="give it more than once for several roles",
        )
        parser.add_argument(
            "--password-stdin", action="store_true", help="read the password from standard input"
        )
        parser.add_argument("--company", type=int, help="an officer's company")
        parser.add_argument(
            "--confidential", action="store_true", help="may see pairs and each student's race"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        call_command("migrate", verbosity=0, interactive=False)
        password, company = _password(options["password_stdin"]), options["company"]
        values = {"username": options["name"], "roles": sorted(set(options["role"]))}
        values |= {"company": company, "confidential": options["confidential"]}
        try:
            with COMMAND.recording():
                add_companies(COMMAND, [company] if company and company > 0 else [])
                user = save_user(COMMAND, User(), values, password=password)
        except OperationError as error:
            raise CommandError(error, returncode=2) from None
        self.stdout.write(f"Added {user} as {' and '.join(user.roles)}.")
        if password is None:
            self.stderr.write(
                "They have no password: an admin can set one, or `brp token` a token."
            )
        if Role.OFFICER in user.roles and company is None:
            self.stderr.write("An officer sees nothing until an admin gives them a company.")


def _password(from_stdin: bool) -> str | None:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    if not sys.stdin.isatty():
        return None
    password = getpass.getpass("Password: ")
    if password != getpass.getpass("Password again: "):
        raise CommandError("The two passwords differ. Try again.", returncode=2)
    return password
