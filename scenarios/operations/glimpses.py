"""Records and rations what a planner without the confidential permission learns of pairs.

They must be told when a move would put a couple together, and a few such answers name the couple.
"""

from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from scenarios.access import Actor, Permission
from scenarios.models import Glimpse
from scenarios.operations.errors import TooManyGlimpses

MOST_GLIMPSES = 5
WINDOW = timedelta(hours=1)


def check_glimpses(actor: Actor) -> None:
    """Before every try, whatever it touches: to refuse only some would be an answer too."""
    if actor.can(Permission.CONFIDENTIAL):
        return
    times = list(_recent(actor).order_by("-at").values_list("at", flat=True)[:MOST_GLIMPSES])
    if len(times) == MOST_GLIMPSES:
        minutes = (times[-1] + WINDOW - timezone.now()) // timedelta(minutes=1) + 1
        raise TooManyGlimpses(
            f"{MOST_GLIMPSES} of your tries in the last hour touched a confidential rule, and more "
            f"could reveal it. Wait {minutes} min, or ask someone with the confidential permission."
        )


def record_glimpse(actor: Actor, what: str, alpha: str = "") -> None:
    """The same try again tells nothing new, and is not counted again."""
    if actor.user is None or actor.can(Permission.CONFIDENTIAL):
        return
    if _recent(actor).filter(what=what).exists():
        return
    with actor.recording():
        check_glimpses(actor)  # again, now that tries sent together take turns
        Glimpse.objects.create(user_id=actor.user.pk, what=what, alpha=alpha)


def _recent(actor: Actor) -> QuerySet[Glimpse]:
    user = actor.user.pk if actor.user else 0
    return Glimpse.objects.filter(user_id=user, at__gt=timezone.now() - WINDOW)
