import uuid

from django.db import models
from django.utils import timezone

from scenarios.models.users import User


class Upload(models.Model):
    """Files between the steps of an import, where any host can reach them. Short-lived."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(User, models.CASCADE, related_name="uploads")
    created_at = models.DateTimeField(default=timezone.now)
    roster_name = models.TextField(blank=True)
    roster = models.BinaryField(null=True)
    pairs_name = models.TextField(blank=True)
    pairs = models.BinaryField(null=True)

    def __str__(self) -> str:
        return f"Upload {self.pk}"
