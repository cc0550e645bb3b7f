"""What is known of rosters' columns: which are confidential, and how each file laid them out."""

from django.db import models
from django.utils import timezone

from scenarios.models.recorded import Recorded


class ConfidentialColumn(Recorded):
    """An extra column that is guarded as race is, in every class."""

    name = models.CharField(max_length=200, unique=True, help_text="As `fold` spells it.")

    history_label = "the mark of {name} as confidential"

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class RosterLayout(models.Model):
    """The columns of the last file with these headers that was imported into a class.

    It holds no student's data. It pre-fills the next import, and shapes the class's exports.
    """

    class_year = models.PositiveIntegerField()
    signature = models.CharField(max_length=64, db_index=True, help_text="A digest of the headers.")
    columns = models.JSONField(help_text="The fields of each `OwnColumn`, in the file's order.")
    imported_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["class_year", "signature"], name="layout_once")
        ]

    def __str__(self) -> str:
        return f"Columns of the class of {self.class_year}"
