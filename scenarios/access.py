"""Who may do what, and who is acting."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from enum import StrEnum

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied

from scenarios.models import Channel, Role, User
from scenarios.models.recording import Recording, record
from scenarios.models.validators import UNSTORABLE

Reader = User | AnonymousUser


class Permission(StrEnum):
    """Each value completes "You may not ..."."""

    READ = "read rosters, scenarios, runs, audits and history"
    CURATE = "change students, companies and sports"
    PLAN = "change scenarios, start runs or edit plans"
    PUBLISH = "publish plans or put them into effect"
    MANAGE_USERS = "manage users"
    CONFIDENTIAL = "see who is paired with whom, or a student's race"
    READ_PUBLISHED = "read published rosters"


_READING = {Permission.READ, Permission.READ_PUBLISHED}
ROLE_PERMISSIONS: dict[str, set[Permission]] = {
    Role.ADMIN: set(Permission),
    Role.CURATOR: {*_READING, Permission.CURATE},
    Role.PLANNER: {*_READING, Permission.PLAN},
    Role.APPROVER: {*_READING, Permission.PUBLISH},
    Role.VIEWER: _READING,
    Role.OFFICER: {Permission.READ_PUBLISHED},
}


class Forbidden(PermissionDenied):
    """The user's roles do not allow it."""


def can(user: Reader, permission: Permission) -> bool:
    if not isinstance(user, User) or not user.is_active:
        return False
    if permission is Permission.CONFIDENTIAL:
        return user.sees_confidential
    return any(permission in ROLE_PERMISSIONS.get(role, ()) for role in user.roles)


def sees_confidential(user: Reader) -> bool:
    return can(user, Permission.CONFIDENTIAL)


def require(user: Reader, *permissions: Permission) -> None:
    for permission in permissions:
        if not can(user, permission):
            raise Forbidden(f"You may not {permission}. Ask an admin if you need to.")


@dataclass(frozen=True)
class Actor:
    """Who acts, and through what. Without a user it is the portal itself, which may do anything."""

    user: User | None
    channel: Channel

    @property
    def name(self) -> str:
        return self.user.username if self.user else ""

    def can(self, permission: Permission) -> bool:
        return self.user is None or can(self.user, permission)

    def require(self, *permissions: Permission) -> None:
        if self.user is not None:
            require(self.user, *permissions)

    def recording(self, summary: str = "", reason: str = "") -> AbstractContextManager[Recording]:
        """A transaction that holds the write lock. History shows its changes as one entry."""
        user_id = self.user.pk if self.user else None
        summary, reason = (UNSTORABLE.sub("", text).strip() for text in (summary, reason))
        return record(Recording(self.channel, user_id, self.name, summary, reason))


COMMAND = Actor(None, Channel.COMMAND)
WORKER = Actor(None, Channel.WORKER)
