from django.db import models

from scenarios.models.history import Event


class RosterImport(models.Model):
    """The handle by which an import is undone. What it did is in its entry in history.

    One that changed nothing has no entry, but still an id: else the id would tell whether a
    guess at a pair was right.
    """

    event = models.OneToOneField(Event, models.PROTECT, null=True, related_name="roster_import")
    undone = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Import {self.pk}"
