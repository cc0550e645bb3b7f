"""Whether anyone is there to solve a run."""

from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone

from scenarios.models import Worker


def any_alive() -> bool:
    return Worker.objects.filter(seen_at__gte=silence_began()).exists()


def silence_began() -> datetime:
    """The cut-off time: a worker or a run with no heartbeat since then counts as dead."""
    return timezone.now() - timedelta(seconds=settings.BRP_SILENCE_SECONDS)
