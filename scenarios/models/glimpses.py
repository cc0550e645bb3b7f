from django.db import models
from django.utils import timezone

from scenarios.models.recorded import Recorded, Row


class Glimpse(Recorded):
    """A user without the confidential permission was told that something they tried touches a pair.

    Enough of these reveal who is paired with whom, so they are recorded and counted.
    """

    user_id = models.BigIntegerField()
    what = models.TextField()
    alpha = models.CharField(max_length=100, blank=True)
    at = models.DateTimeField(default=timezone.now)

    history_label = "a glimpse of a confidential rule: {what}"
    history_alphas = ("alpha",)
    unrecorded = frozenset({"user_id", "at"})

    class Meta:
        verbose_name = "glimpse of a confidential rule"
        verbose_name_plural = "glimpses of confidential rules"
        indexes = [models.Index(fields=["user_id", "at"], name="glimpses_by_user")]

    def __str__(self) -> str:
        return f"Glimpse {self.pk}"

    @classmethod
    def is_confidential(cls, row: Row) -> bool:
        return True
