from typing import Any

from django.core.management import BaseCommand, call_command


class Command(BaseCommand):
    """Takes the place of django-q's command, whose cluster would have no supervisor or reaper."""

    help = "Run the workers only: the same as serve --no-web."

    def handle(self, *args: Any, **options: Any) -> None:
        call_command("serve", no_web=True)
