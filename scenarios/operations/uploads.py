"""Keeps the files of an import between its steps, for their uploader alone."""

from datetime import timedelta
from uuid import UUID

from django.utils import timezone

from scenarios.access import Actor, Permission
from scenarios.files.limits import MAX_FILE_BYTES
from scenarios.models import Upload
from scenarios.operations.errors import ConflictError, Invalid
from scenarios.operations.imports import ImportJob, Source

KEPT_FOR = timedelta(hours=2)
KEPT_PER_USER = 5


def store_upload(actor: Actor, roster: Source | None, pairs: Source | None) -> Upload:
    actor.require(Permission.CURATE)
    upload = Upload(user=actor.user)
    for field, source in (("roster", roster), ("pairs", pairs)):
        if source is None:
            continue
        if len(source.data) > MAX_FILE_BYTES:
            message = (
                f"The file is larger than {MAX_FILE_BYTES >> 20} MB. Remove what you do not need."
            )
            raise Invalid(message, field=field)
        setattr(upload, field, source.data)
        setattr(upload, f"{field}_name", source.name.replace("\0", ""))
    upload.save()
    discard_old_uploads()
    own = Upload.objects.filter(user=upload.user).order_by("-created_at")
    Upload.objects.filter(pk__in=list(own.values_list("pk", flat=True)[KEPT_PER_USER:])).delete()
    return upload


def upload_job(actor: Actor, key: UUID) -> ImportJob:
    """A job for the stored files; `dataclasses.replace` adds the user's choices."""
    actor.require(Permission.CURATE)
    own = Upload.objects.filter(pk=key, user=actor.user, created_at__gt=timezone.now() - KEPT_FOR)
    upload = own.first()
    if upload is None:
        raise ConflictError("This upload has expired or has been imported. Upload the file again.")
    return ImportJob(
        None if upload.roster is None else Source(upload.roster_name, bytes(upload.roster)),
        None if upload.pairs is None else Source(upload.pairs_name, bytes(upload.pairs)),
    )


def discard_upload(actor: Actor, key: UUID) -> None:
    Upload.objects.filter(pk=key, user=actor.user).delete()


def discard_old_uploads() -> None:
    Upload.objects.filter(created_at__lte=timezone.now() - KEPT_FOR).delete()
