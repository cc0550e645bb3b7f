"""Whether anyone is there to solve a run."""

from datetime import timedelta

from django.utils import timezone

from scenarios.models import Worker

SILENT_FOR_AT_MOST = timedelta(seconds=30)


def any_alive() -> bool:
    return Worker.objects.filter(seen_at__gt=timezone.now() - SILENT_FOR_AT_MOST).exists()
