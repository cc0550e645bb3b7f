"""Users, their passwords and their API tokens."""

import secrets
from datetime import datetime, timedelta

from axes.utils import reset as lift_lock_out
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.utils import timezone

from scenarios.access import Actor, Permission
from scenarios.models import ApiToken, Role, User
from scenarios.operations.busy import unless_busy
from scenarios.operations.checks import Values, assign, check_version, fresh, validate
from scenarios.operations.errors import ConflictError, Invalid

USER_FIELDS = ("username", "full_name", "roles", "company", "confidential", "is_active")
TOKEN_PREFIX_LENGTH = 10


def save_user(
    actor: Actor,
    user: User,
    values: Values,
    *,
    password: str | None = None,
    version: int | None = None,
) -> User:
    """Change a user, or add `User()`. One added without a password cannot log in with one."""
    actor.require(Permission.MANAGE_USERS)
    with actor.recording():
        user = fresh(user)
        adding, was_admin, was_active = user._state.adding, _is_admin(user), user.is_active
        check_version(actor, user, None if adding else version)
        assign(user, values, USER_FIELDS)
        if password is not None:
            _give_password(actor, user, password)
        elif adding:
            user.set_unusable_password()
        validate(user)
        if User.objects.filter(username__iexact=user.username).exclude(pk=user.pk).exists():
            raise Invalid("There is already a user of this name.", field="username")
        user.save()
        is_reset = password is not None and actor.user != user
        # On switching back on as well, for a user whom release 1.0 switched off.
        if not adding and (is_reset or user.is_active != was_active):
            end_access(user)
        if was_admin:
            _keep_an_admin()
    return user


def set_password(actor: Actor, user: User, password: str) -> None:
    """One's own, or anyone's for an admin. It updates `user`, for `update_session_auth_hash`."""
    _require_self_or_admin(actor, user)
    _give_password(actor, user, password)
    with actor.recording(f"Set the password of {user}"):
        user.save(update_fields=["password", "password_set_at"])
        if actor.user != user:
            end_access(user)


def end_access(user: User) -> None:
    """End the user's sessions and revoke their tokens: a step of operations that have the right."""
    user.access_ended_at = timezone.now()
    user.save(update_fields=["access_ended_at"])
    ApiToken.objects.filter(user=user, revoked_at=None).update(revoked_at=user.access_ended_at)


def delete_user(actor: Actor, user: User) -> None:
    """Delete the account. Entries in history keep the user's name."""
    actor.require(Permission.MANAGE_USERS)
    with actor.recording(f"Deleted user {user}"):
        user = fresh(user)
        user.delete()
        if _is_admin(user):
            _keep_an_admin()


def create_token(
    actor: Actor,
    user: User,
    name: str = "",
    *,
    expires_at: datetime | None = None,
    read_only: bool = False,
) -> tuple[ApiToken, str]:
    """The token and its secret, which is not stored and cannot be shown again."""
    _require_self_or_admin(actor, user)
    if expires_at and expires_at <= timezone.now():
        raise Invalid("Give a time that is still to come.", field="expires_at")
    secret = f"brp_{secrets.token_hex(24)}"
    token = ApiToken(
        user=user,
        name=name.strip(),
        prefix=secret[:TOKEN_PREFIX_LENGTH],
        digest=ApiToken.digest_of(secret),
        expires_at=expires_at,
        read_only=read_only,
    )
    with actor.recording():
        validate(token)
        token.save()
    return token, secret


def revoke_token(actor: Actor, token: ApiToken) -> None:
    _require_self_or_admin(actor, token.user)
    with actor.recording(f"Revoked an API token of {token.user}"):
        ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())


def note_use(token: ApiToken) -> None:
    """Coarsely, so that a polling script does not turn every read into a write."""
    now = timezone.now()
    if not token.last_used_at or now - token.last_used_at > timedelta(hours=1):
        with unless_busy():
            ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)


def check_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid(" ".join(error.messages), field="password") from None


def has_an_admin() -> bool:
    return any(map(_is_admin, User.objects.all()))


def _give_password(actor: Actor, user: User, password: str) -> None:
    if not password:
        raise Invalid("The password is empty. Give one.", field="password")
    # Whoever has the command line has the database, and answers for the passwords they choose.
    if actor.user is not None:
        check_password(user, password)
    user.set_password(password)
    lift_lock_out(username=user.username)


def _require_self_or_admin(actor: Actor, user: User) -> None:
    if actor.user != user:
        actor.require(Permission.MANAGE_USERS)


def _is_admin(user: User) -> bool:
    return user.is_active and Role.ADMIN in user.roles


def _keep_an_admin() -> None:
    if not has_an_admin():
        raise ConflictError("This is the only admin. Make someone else an admin first.")
