"""The people who use the portal, and their API tokens."""

import hashlib
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from scenarios.models.brigade import Company
from scenarios.models.recorded import Recorded, RecordedQuerySet


class Role(models.TextChoices):
    ADMIN = "admin", "Admin: does everything and manages users"
    CURATOR = "curator", "Curator: keeps the data"
    PLANNER = "planner", "Planner: makes scenarios, runs and edits"
    APPROVER = "approver", "Approver: publishes"
    VIEWER = "viewer", "Viewer: reads audits"
    OFFICER = "officer", "Officer: sees the published rosters of one company"


def validate_roles(value: object) -> None:
    if not isinstance(value, list) or not all(role in Role.values for role in value):
        raise ValidationError(f"Choose roles from: {', '.join(Role.values)}.")


class UserManager(BaseUserManager["User"]):
    def get_queryset(self) -> RecordedQuerySet["User"]:
        return RecordedQuerySet(self.model, using=self._db)

    def create_user(self, username: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(username=username, **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, username: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(username, password, roles=[Role.ADMIN.value], **fields)


class User(Recorded, AbstractBaseUser):
    """Rights come from `roles` alone: see `scenarios.access`."""

    username = models.CharField(
        max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    full_name = models.CharField(max_length=200, blank=True)
    roles = models.JSONField(default=list, blank=True, validators=[validate_roles])
    company = models.ForeignKey(
        Company,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="officers",
        help_text="The company whose published rosters an officer sees.",
    )
    confidential = models.BooleanField(
        "may see confidential data",
        default=False,
        help_text="Who is paired with whom, and each student's race.",
    )
    is_active = models.BooleanField(
        "active", default=True, help_text="Switch off to end this user's sessions and tokens."
    )
    password_set_at = models.DateTimeField(null=True, editable=False)
    access_ended_at = models.DateTimeField(null=True, editable=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    history_label = "user {username}"
    history_name = "username"
    unrecorded = frozenset({"password", "last_login", "access_ended_at"})

    class Meta:
        ordering = ["username"]

    def __str__(self) -> str:
        return self.username

    def set_password(self, raw_password: str | None) -> None:
        super().set_password(raw_password)
        self.password_set_at = timezone.now()

    def get_session_auth_hash(self) -> str:
        """A session ends when this differs from what it was at sign-in."""
        ended = f":{self.access_ended_at.timestamp()}" if self.access_ended_at else ""
        return super().get_session_auth_hash() + ended

    @property
    def is_staff(self) -> bool:
        """Whether the admin site lets the user in."""
        return self.is_active and not {Role.ADMIN, Role.CURATOR, Role.PLANNER}.isdisjoint(
            self.roles
        )

    @property
    def sees_confidential(self) -> bool:
        return self.is_active and (self.confidential or Role.ADMIN in self.roles)

    def has_perm(self, perm: str, obj: object = None) -> bool:
        """Django's own permissions are not in use, so only an admin has them."""
        return self.is_active and Role.ADMIN in self.roles

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_staff


class ApiToken(Recorded):
    """Only a hash of the secret is kept; `prefix` lets its owner tell tokens apart."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100, blank=True)
    prefix = models.CharField(max_length=12, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    last_used_at = models.DateTimeField(null=True, editable=False)
    revoked_at = models.DateTimeField(null=True, editable=False)
    expires_at = models.DateTimeField(null=True, blank=True)
    read_only = models.BooleanField(default=False)

    history_label = "an API token of {user}"
    unrecorded = frozenset({"prefix", "digest", "last_used_at"})

    class Meta:
        verbose_name = "API token"
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.name or 'Token'} ({self.prefix}…)"

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @staticmethod
    def digest_of(secret: str) -> str:
        # The secret is long and random, so a quick hash is as safe as a slow one.
        return hashlib.sha256(secret.encode(errors="replace")).hexdigest()

    @classmethod
    def authenticate(cls, secret: str) -> "ApiToken | None":
        """The live token with this secret, if its user is active."""
        tokens = cls.objects.filter(digest=cls.digest_of(secret), revoked_at=None)
        token = tokens.filter(user__is_active=True).select_related("user").first()
        return None if token is None or token.has_expired else token
