import getpass
from typing import Any

from django.contrib.auth.management.commands import changepassword

from scenarios.access import COMMAND
from scenarios.models import User
from scenarios.operations.users import end_access


class Command(changepassword.Command):
    """Django's. As after an admin's reset, whoever had the old password keeps no token."""

    def handle(self, *args: Any, **options: Any) -> str | None:
        done = super().handle(*args, **options)
        name = options["username"] or getpass.getuser()
        with COMMAND.recording(f"Ended the sessions and tokens of {name}"):
            end_access(User.objects.get(username=name))
        return done
