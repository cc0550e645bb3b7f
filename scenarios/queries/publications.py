"""Which plans are published, and what was overridden to publish them."""

from dataclasses import dataclass

from django.db.models import QuerySet

from scenarios.access import (
    Permission,
    Reader,
    require,
    sees_confidential,
)
from scenarios.history.entries import WITHHELD
from scenarios.models import Publication
from scenarios.queries.redaction import shown_texts


@dataclass(frozen=True)
class Override:
    reason: str
    warnings: list[str]


def current_publications() -> QuerySet[Publication]:
    """The final plan of each class that has one."""
    current = Publication.objects.filter(superseded_at=None).order_by("class_year")
    return current.select_related("plan__run__scenario")


def current_publication(year: int) -> Publication | None:
    return current_publications().filter(class_year=year).first()


def override_for(reader: Reader, publication: Publication) -> Override | None:
    """Why the plan was published in spite of its warnings; None if it needed no override."""
    require(reader, Permission.READ)
    if not publication.overridden:
        return None
    warnings, confidential = publication.warnings, sees_confidential(reader)
    sensitive = any(warning.redacted for warning in warnings)
    readable = confidential or not sensitive or publication.published_by == str(reader)
    reason = publication.override_reason if readable else WITHHELD
    return Override(reason, shown_texts(warnings, confidential))
